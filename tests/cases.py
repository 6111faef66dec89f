"""Builds cases directly, without the reader, so that solver tests stand alone."""

import csv
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from alicura_xl.model.case import (
    ALL_DAY,
    Band,
    Limit,
    Period,
    PlanningCase,
    Plant,
    Reading,
    Reservoir,
    Tailwater,
)
from alicura_xl.model.cells import Cell
from alicura_xl.model.curve import Curve
from alicura_xl.model.findings import SolverError
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.spans import Month
from alicura_xl.model.text import Text
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.engine import fullest_plan
from alicura_xl.solve.solution import (
    solve_case,
)

DATA = Path(__file__).parents[1] / "workbook" / "data"


def make_case(
    prices,
    inflows,
    start,
    *,
    curve=((0, 1), (100, 1)),
    efficiency=1.0,
    losses=0.0,
    bands=ALL_DAY,
    final_value=0.0,
    evaporation=0.0,
    levels=None,
    areas=(),
    final_values=(),
    tailwater=None,
    discount_rate=0.0,
    **bounds,
):
    """`curve` is (volume, efficiency) rows; `bounds` are limits by name, one or one a month.

    `tailwater` is flows, and the efficiency that is lost at each.
    """
    volumes, efficiencies = (tuple(map(float, column)) for column in zip(*curve, strict=True))
    bounds = {"min_volume": volumes[0], "max_volume": volumes[-1]} | bounds
    series = {
        name: np.broadcast_to(np.array(values, dtype=float), len(prices)).tolist()
        for name, values in (
            bounds | {"inflows": inflows, "losses": losses, "evaporation": evaporation}
        ).items()
    }
    periods = tuple(
        Period(
            Month(2001, 1) + t,
            Reading(float(price), Cell("prices", t + 1, 1)),
            Reading(series["inflows"][t], Cell("inflows", t + 1, 1)),
            tuple(
                Limit(kind_named(name), series[name][t], Text(name, name), Cell(name, t + 1, 1))
                for name in bounds
                if np.isfinite(series[name][t])
            ),
            Reading(series["losses"][t], Cell("losses", t + 1, 1)),
            bands,
            Reading(series["evaporation"][t], Cell("evaporation", t + 1, 1)),
        )
        for t, price in enumerate(prices)
    )
    levels = tuple(levels or (100 + volume / 10 for volume in volumes))
    reservoir = Reservoir(
        Curve(levels, volumes, efficiencies, tuple(areas), tuple(final_values)),
        Reading(float(start), Cell("start", 1, 1)),
        efficiency,
        final_water_value=final_value,
        tailwater=tailwater and Tailwater(*map(tuple, (tailwater[0], tailwater[1], tailwater[1]))),
    )
    return PlanningCase((Plant(reservoir, periods),), discount_rate=discount_rate)


def kind_named(name):
    return LimitKind[name.upper()]


def with_plant(case, **fields):
    """A case of one plant, with other values in that plant's fields."""
    return replace(case, plants=(replace(case.plant, **fields),))


def with_records(case, **records):
    return with_plant(case, history=replace(case.plant.history, **records))


def altered(problem, **fields):
    """As `Problem.changed`, and it also takes limits by name, such as `min_release`."""
    names = [name for name in fields if name.upper() in LimitKind.__members__]
    return problem.with_limits({kind_named(name): fields.pop(name) for name in names}, **fields)


def values_of(problem, name):
    """A field of the problem, or a limit by its name."""
    is_limit = name.upper() in LimitKind.__members__
    return problem.limit(kind_named(name)) if is_limit else getattr(problem, name)


def solve_plant(case):
    """The solution of a case of one plant, as that plant sees it."""
    return solve_case(case).plants[0]


PLANT_RULES = (
    *("max_power", "min_flow", "min_energy", "max_fall", "max_rise"),
    *("evaporation", "tailwater", "final_values", "discount_rate", "levels"),
)


def random_case(seed, *, months=None, feasible=True, rules=()):
    """Every limit on volumes and releases at once, with any of `PLANT_RULES`.

    Half the cases use round numbers, which breed ties and degeneracy.
    """
    rng = np.random.default_rng(seed)
    while True:
        case = _draw(rng, months or int(rng.integers(1, 9)), rules)
        with suppress(SolverError):  # about one in 10,000 is too near the edge to tell
            if feasible is None or (fullest_plan(Problem.of(case)) is not None) == feasible:
                return case


def random_plant(seed, *, without=(), **options):
    """A third of the cases have all the rules, and the others some."""
    rng = np.random.default_rng([seed, 1])
    chance = rng.choice([0.25, 0.6, 1])
    rules = [rule for rule in PLANT_RULES if rng.random() < chance and rule not in without]
    return random_case(seed, rules=rules, **options)


def _draw(rng, months, rules):
    grain = rng.choice([5, 0.001])

    def draw(low, high, share=1.0, otherwise=np.inf):
        values = np.round(rng.uniform(low, high, months) / grain) * grain
        return np.where(rng.random(months) < share, values, otherwise)

    volumes = [0, *np.sort(rng.choice(np.arange(5, 100, 5), rng.integers(0, 6), False)), 100]
    share = np.array(volumes) / 100
    efficiencies = [
        1 + np.sqrt(share),
        1 + 1 / (1 + np.exp(6 - 12 * share)),
        rng.uniform(0.5, 2, len(share)),
        np.ones(len(share)),
    ][rng.integers(4)]
    bands = (Band("peak", 0.25, 1.5), Band("rest", 0.5, 1.0), Band("valley", 0.25, 0.5))
    heights = np.diff(volumes, prepend=0) / (8 + 4 * share)
    makers = {
        "max_power": lambda: draw(10, 60, 0.3, rng.choice([30, 50, 150])),
        "min_flow": lambda: draw(0, 20, 0.5),
        "min_energy": lambda: draw(0, 30, 0.3),
        "max_fall": lambda: draw(0, 40, 0.6) / 10,
        "max_rise": lambda: draw(0, 40, 0.4) / 10,
        "evaporation": lambda: draw(-5, 30, 0.8, 0) / 100,
        "tailwater": lambda: ([2, 8, 25], np.sort(rng.uniform(-0.05, 0.3, 3))),
        "final_values": lambda: rng.choice([0, 15, 30, 60], len(volumes)),
        "discount_rate": lambda: rng.choice([0.1, 1.0]),
        "levels": lambda: list(100 + heights.cumsum()),
    }
    plant = {rule: makers[rule]() for rule in rules}
    if "evaporation" in rules and "levels" in rules:
        plant["areas"] = 2 + np.cumsum(
            np.diff(volumes, prepend=0) * rng.uniform(0, 0.4, len(share))
        )
    return make_case(
        draw(rng.choice([-15, 10]), 40),
        draw(-5, 60),
        draw(0, 100)[0],
        curve=list(zip(volumes, efficiencies, strict=True)),
        efficiency=float(np.mean(efficiencies)),
        losses=draw(0, 5, 0.3, 0),
        bands=bands if rng.random() < 0.4 else ALL_DAY,
        final_value=rng.choice([0, 0, 20, 45]),
        min_volume=draw(0, 40, 0.3, 0),
        max_volume=draw(40, 100, 0.3, 100),
        min_release=draw(0, 25, 0.3),
        max_release=draw(20, 70, 0.3),
        max_turbined=draw(0, 40, 0.2, rng.choice([20, 40, 150])),
        max_spilled=draw(0, 30, rng.choice([0, 0.8])),
        **plant,
    )


def paper_table(name):
    with (DATA / f"{name}.csv").open() as file:
        return list(csv.reader(file))[1:]
