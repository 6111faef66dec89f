"""Seeded workbooks of rivers that only just have a plan, each with two past years of inflows."""

import random

import numpy as np

from alicura_xl.jobs.cures import check
from alicura_xl.model.findings import InfeasibleError
from alicura_xl.read.case import read_case
from tests.solve.test_cures import has_plan, typed
from tests.solve.tight_books import tight_book

_DAYS = 30.4
_HM3_A_MONTH = 2.63  # of 1 m³/s
# The columns of Limits, and whether a larger value is the tighter.
_RULES = {
    "Minimum flow (m³/s)": True,
    "Minimum energy (MW)": True,
    "Maximum fall (m/day)": False,
    "Maximum rise (m/day)": False,
    "Maximum release (m³/s)": False,
}


def edge_river(seed):
    """A cured river of any step and unit, a cured lifelike one, or one within 1 % of no plan."""
    rng = random.Random(seed)
    if seed % 3 == 0:
        grids, error = tight_book(seed, plants=rng.choice([2, 3]))
        grids = typed(grids, error.cures)
    else:
        grids = _cured(rng) if seed % 3 == 1 else _nearly_infeasible(rng)
    return _with_past_years(rng, grids)


def _cured(rng):
    while True:
        grids = _lifelike(rng, tightness=rng.uniform(1, 2))
        try:
            check(read_case(grids))
        except InfeasibleError as error:
            assert error.cures
            return typed(grids, error.cures)


def _nearly_infeasible(rng):
    """Bisects one limit between a value that has a plan and one that has none."""
    while True:
        grids = _lifelike(rng, tightness=rng.uniform(0.4, 1))
        header, *rows = grids["Limits"]
        cells = [(row, header.index(name)) for row in rows for name in _RULES]
        cells = [(row, column) for row, column in cells if row[column]]
        if not cells or not has_plan(grids):
            continue
        row, column = rng.choice(cells)
        easy = row[column]
        hard = row[column] = easy * (16 if _RULES[header[column]] else 1 / 16)
        if has_plan(grids):
            continue
        nearness = rng.choice([1e-2, 1e-3, 1e-5])
        while abs(hard / easy - 1) > nearness:
            middle = row[column] = (easy * hard) ** 0.5
            easy, hard = (middle, hard) if has_plan(grids) else (easy, middle)
        row[column] = easy
        return grids


def _lifelike(rng, tightness):
    """Two to four plants by the month, with curved lakes and rules in proportion to their flows."""
    names, count = [f"P{n}" for n in range(rng.choice([2, 2, 3, 3, 4]))], rng.choice([6, 9, 12])
    months = [f"2023-{n + 1:02}" for n in range(count)]
    season = 1 + 0.6 * np.sin(np.pi * np.arange(count) / 6 + rng.uniform(0, 6.3))
    columns = "Maximum turbined volume (m³/s)", "Installed power", "Spillway capacity (m³/s)"
    columns += "Initial volume", "Minimum final volume", "Efficiency"
    grids = {
        "Settings": [["Setting", "Value"], ["Start month", months[0]], ["Months", count]],
        "Plants": [["Plant", "Flows into", *columns]],
        "I Prices": [["Month", "Price"], *([month, rng.randint(20, 80)] for month in months)],
        "III Volumes": [["Month", *(f"{name} (hm³)" for name in names)], *([m] for m in months)],
        "IV Curve": [["Plant", "Level", "Volume", "Efficiency"]],
        "Tailwater": [["Plant", "Flow (m³/s)", "Level (m)"]],
        "Limits": [["Plant", "Month", *_RULES, "Evaporation (mm/month)"]],
    }
    if rng.random() < 0.4:
        bands = [["Peak", 6, 1.6], ["Rest", 18, 0.8]]
        grids["Price bands"] = [["Band", "Hours a day", "Price factor"], *bands]
    flows = dict.fromkeys(names, 0.0)  # the mean at each plant, in m³/s
    for index, name in enumerate(names):
        below = rng.choice(names[index + 1 : index + 3] or [None])
        own = rng.uniform(5, 40) if flows[name] else rng.uniform(30, 120)
        flows[name] += own
        flows[below] = flows.get(below, 0) + flows[name]
        for row, share in zip(grids["III Volumes"][1:], season.tolist(), strict=True):
            row.append(round(own * _HM3_A_MONTH * share * rng.uniform(0.7, 1.3), 2))
        stores = not index or rng.random() < 0.7
        _add_plant(rng, grids, name, below, flows[name], stores, tightness)
    return grids


def _add_plant(rng, grids, name, below, flow, stores, tightness):
    def maybe(chance, low, high, size):
        return float(f"{rng.uniform(low, high) * size:.4g}") if rng.random() < chance else None

    head, depth = rng.uniform(40, 130), rng.uniform(8, 25)
    efficiency, turbines = 2.4 * head, maybe(1, 1.2, 2.2, flow)
    megawatts = efficiency * 3.6e-3  # of 1 m³/s
    works = [turbines, maybe(0.7, 0.8, 1, turbines * megawatts), maybe(0.4, 0.3, 1, flow)]
    rules = [maybe(0.7, 0.2, 0.5, flow * tightness)]
    rules.append(maybe(0.6, 0.25, 0.6, flow * megawatts * tightness))
    release = maybe(0.25, 1.3, 2, flow / tightness**0.5)
    if not stores:
        grids["Plants"].append([name, below, *works, None, None, round(efficiency, 1)])
        grids["Limits"].append([name, "All", *rules, None, None, release, None])
        return
    top = flow * _HM3_A_MONTH * rng.uniform(1, 8)
    for share in np.linspace(0, 1, rng.choice([3, 5, 8])).tolist():
        level, volume = 500 - depth * (1 - share), top * (0.55 + 0.45 * share) ** 2.5
        point = level, volume, 2.4 * (head + level - 500)
        grids["IV Curve"].append([name, *(round(figure, 2) for figure in point)])
    if rng.random() < 0.4:
        for share in (0, 0.5, 1, 2):
            level = 500 - head + 2 * share**0.6
            grids["Tailwater"].append([name, round(share * turbines, 1), round(level, 2)])
    start = maybe(1, 0.4, 0.95, top)
    grids["Plants"].append([name, below, *works, start, rng.choice([start, start, None]), None])
    rules += [maybe(chance, 0.08, 0.3, depth / _DAYS / tightness) for chance in (0.6, 0.4)]
    grids["Limits"].append([name, "All", *rules, release, maybe(0.4, 30, 170, 1)])


def _with_past_years(rng, grids):
    """2021 repeats the months of the horizon's year, and 2022 is within 3 % of them."""
    header, *rows = grids["III Volumes"]
    past = []
    for year, spread in ((2021, 0), (2022, 0.03)):
        for month in range(12):
            inflows = rows[month % len(rows)][1:]
            inflows = [float(one) * (1 + rng.uniform(-spread, spread)) for one in inflows]
            past.append([f"{year}-{month + 1:02}", *inflows])
    return grids | {"III Volumes": [header, *past, *rows]}
