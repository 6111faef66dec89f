"""Seeded workbooks that have no plan, in every step, rule, unit and way of writing a number."""

import random
from datetime import date, timedelta

from alicura_xl.jobs.cures import check
from alicura_xl.model.findings import InfeasibleError, InputError
from alicura_xl.model.formats import Formatted
from alicura_xl.model.vocabulary import FOOT, TAF
from alicura_xl.read.case import read_case

START = date(2023, 1, 1)
STORED = {"hm³": 1, "TAF": TAF, "m³": 1e-6, "km³": 1e3}
FLOW = {"m³/s": 2.6, "ft³/s": 2.6 * FOOT**3}  # about, in hm³ a month
WATER = {"hm³": 1, "hm³/month": 1, "TAF": TAF, **FLOW}
LEVEL = {"m": 1, "ft": FOOT}
POWER = {"MW": 1, "kW": 1e-3}
# Each with its units, and its range in the first of them. Water is in hm³ a month.
COLUMNS = {
    "Minimum volume": (STORED, 25, 110),
    "Maximum volume": (STORED, 40, 120),
    "Minimum level": (LEVEL, 101, 109),
    "Maximum level": (LEVEL, 103, 110),
    "Minimum release": (WATER, 5, 70),
    "Maximum release": (WATER, 10, 70),
    "Maximum turbined volume": (WATER, 5, 60),
    "Minimum flow": (FLOW, 5, 60),
    "Minimum energy": ({"MWh": 1, "GWh": 1e3}, 500, 9000),
    "Maximum fall": ({"m/day": 1, "cm/day": 0.01, "ft/day": FOOT}, 0, 0.1),
    "Maximum rise": ({"m/day": 1, "cm/day": 0.01}, 0, 0.1),
    "Available power": ({"%": 1, "MW": 20}, 0, 100),
    "Losses": (WATER, 0, 45),
    "Evaporation": ({"mm": 1, "mm/day": 30}, 30, 300),
}


def tight_book(seed, **forced):
    """The grids, and their refusal."""
    rng = random.Random(seed)
    while True:
        grids = _book(rng, **forced)
        try:
            check(read_case(grids))
        except InputError:
            continue
        except InfeasibleError as error:
            return grids, error


def _figure(rng, low, high, size=1):
    return float(f"{rng.uniform(low, high) / size:.{rng.choice([2, 3, 6])}g}")


def _book(rng, step=None, plants=None):
    step = step or rng.choice(["month", "month", "week", "day"])
    names = ["Alto", "Medio", "Bajo"][: plants or rng.choice([1, 1, 1, 2, 3])]
    count = rng.randint(2, 12) if step != "day" else rng.randint(5, 40)
    first = START + timedelta(0 if step == "month" else rng.randrange(40))
    days = count * {"month": 30, "week": 7, "day": 1}[step]
    lakes = [name for name in names if name == "Alto" or rng.random() < 0.6]
    own = {name: _settings(rng, name in lakes) for name in names}
    settings = [["Setting", "Value", "Unit"], ["Step", step], ["Start date", first]]
    settings += [["Periods", count], ["Language", rng.choice(["English", "Español"])]]
    unit, size = rng.choice([("hm³", 1), ("m³/s", 2.6), ("TAF", TAF)])
    low, high = rng.choice([(0, 30), (0, 80), (-25, 20), (40, 150)])
    months = [f"{2023 + n // 12}-{n % 12 + 1:02}" for n in range(13)]
    heads = [f"{name if len(names) > 1 else 'Inflow'} ({unit})" for name in names]
    grids = {
        "Settings": settings,
        "I Prices": [["Month", "Price"], *([m, rng.randint(-5, 60)] for m in months)],
        "III Volumes": [
            ["Month", *heads],
            *([m, *(_figure(rng, low, high, size) for _ in names)] for m in months),
        ],
    }
    curve = [[100, 20, 100], [104, 50, rng.choice([108, 125])], [107, 80, 118], [110, 120, 125]]
    tables = {"IV Curve": (["Level", "Volume", "Efficiency"], dict.fromkeys(lakes, curve))}
    if rng.random() < 0.25:
        tables["Tailwater"] = ["Flow", "Level"], dict.fromkeys(lakes, ([0, 60], [9, 62], [30, 63]))
    tables["Limits"] = _limits(rng, names, lakes, first, days)
    for sheet, (header, rows) in tables.items():
        lead = (lambda name: [name]) if len(names) > 1 else (lambda name: [])
        grids[sheet] = [[*lead("Plant"), *header]]
        grids[sheet] += [[*lead(name), *row] for name in rows for row in rows[name]]
    if rng.random() < 0.3:
        bands = [["Peak", 6, 1.6], ["Rest", 18, 0.8]]
        grids["Price bands"] = [["Band", "Hours a day", "Price factor"], *bands]
    if len(names) == 1:
        settings += [[label, *_written(rng, *entry)] for label, entry in own["Alto"].items()]
        return grids
    headers = list(dict.fromkeys((k, u) for one in own.values() for k, (_, u) in one.items()))
    headers = list({label: (label, unit) for label, unit in headers}.values())
    grids["Plants"] = [["Plant", "Flows into", *(f"{label} ({unit})" for label, unit in headers)]]
    for name in names:
        below = None if name == names[-1] else rng.choice(names[names.index(name) + 1 :])
        entries = ((own[name].get(label, (None, unit)), unit) for label, unit in headers)
        cells = [v if u == unit or isinstance(v, str) else f"{v} {u}" for (v, u), unit in entries]
        grids["Plants"].append([name, below, *cells])
    return grids


def _written(rng, value, unit):
    """A setting's value and unit cells."""
    way = rng.random() if isinstance(value, float) else 1
    if way < 0.2:
        return [f"{value:.4f} {unit}".replace(".", rng.choice(".,"))]
    return [Formatted(value, f'0.0 "{unit}"')] if way < 0.3 else [value, unit]


def _settings(rng, stores):
    found = {}

    def maybe(chance, label, units, low, high, word=None):
        if rng.random() < chance:
            unit, size = rng.choice(list(units.items()))
            found[label] = word or _figure(rng, low, high, size), unit

    maybe(0.7, "Installed power", POWER, 5, 14)
    maybe(0.5 if found else 1, "Maximum turbined volume", WATER, 20, 80)
    maybe(0.4, *rng.choice([("Spillway capacity", FLOW), ("Maximum spilled volume", WATER)]), 0, 30)
    maybe(0.35, "Release limit", WATER, 20, 70, rng.choice([None, "turbine capacity"]))
    if not stores:
        return found | {"Efficiency": (60.0, "MWh/hm³")}
    start = rng.choice([("Initial volume", STORED, 20, 120), ("Initial level", LEVEL, 100, 110)])
    maybe(1, *(start if rng.random() < 0.95 else ("Initial volume", STORED, 5, 19)))
    maybe(
        0.4, *rng.choice([("Minimum volume", STORED, 21, 50), ("Minimum level", LEVEL, 101, 104)])
    )
    maybe(
        0.4, *rng.choice([("Maximum volume", STORED, 70, 119), ("Maximum level", LEVEL, 106, 109)])
    )
    ends = [("Minimum final volume", STORED, 40, 110), ("Minimum final level", LEVEL, 103, 109)]
    maybe(0.5, *rng.choice(ends), rng.choice([None, "initial"]))
    return found


def _limits(rng, names, lakes, first, days):
    chance = rng.choice([0.15, 0.3, 0.5])
    chosen = [
        (k, *rng.choice(list(v[0].items()))) for k, v in COLUMNS.items() if rng.random() < chance
    ]
    of_lakes = ("volume", "level", "fall", "rise", "Evaporation")

    def value(name, label, unit, size):
        needs_lake = label.endswith(of_lakes) and "turbined" not in label
        if rng.random() < 0.4 or (needs_lake and name not in lakes):
            return None
        number = _figure(rng, *COLUMNS[label][1:], size)
        if label == "Available power" and rng.random() < 0.5:
            percent = rng.randrange(0, 101, 5)
            return rng.choice([Formatted(percent / 100, "0%"), f"{percent} %"])
        return rng.choice([number] * 8 + [f"{number:.4f}", f"{number:.4f} {unit}"])

    rows = {}
    for name in names:
        day = first + timedelta(rng.randrange(days))
        run = [day.isoformat(), (day + timedelta(rng.choice([1, 4, 20, 70]))).isoformat()]
        dated = rng.choice([run, [f"{day:%Y-%m}", None]])
        times = [["All", None], ["Jan", None], ["Feb", None], ["Mar", None], dated]
        times = [time for time in times if rng.random() < 0.6]
        rows[name] = [[*time, *(value(name, *column) for column in chosen)] for time in times]
    return ["Month", "Until", *(f"{label} ({unit})" for label, unit, _ in chosen)], rows
