"""Builds rivers directly, without the reader."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from alicura_xl.model.case import Band, Reading
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve.river import RiverPlan, RiverProblem
from tests.cases import make_case, random_plant, with_plant
from tests.peers import period_earnings

CASES = Path(__file__).with_name("cases")  # rivers with their best known benefits


def river_of(*cases, flows_into=None):
    """Joins cases of one plant, in a chain unless `flows_into` says otherwise."""
    named = [replace(case.plant, name=chr(ord("A") + i)) for i, case in enumerate(cases)]
    flows_into = tuple(flows_into or [*range(1, len(cases)), None])
    return replace(cases[0], plants=tuple(named), flows_into=flows_into)


def run_of_river(prices, inflows=0, *, efficiency=1.0, **options):
    curve = (0, efficiency), (1, efficiency)
    case = make_case(
        prices, inflows, 0, curve=curve, efficiency=efficiency, max_volume=0, **options
    )
    return with_plant(case, reservoir=replace(case.plant.reservoir, stores=False))


def random_river(seed, *, plants=None, months=None, without=()):
    """Random plants with any of the rules, and a plan that meets them all.

    The plan is drawn first, and each limit that it would break is eased as far as the plan.
    """
    rng = np.random.default_rng([seed, 2])
    count, months = plants or int(rng.integers(2, 5)), months or int(rng.integers(1, 6))
    cases, volumes = [], []
    for plant in range(count):
        case = random_plant(100 * seed + plant, months=months, feasible=None, without=without)
        if plant and rng.random() < 0.25:
            prices = [period.price.value for period in case.plant.periods]
            bands, turbines = case.plant.periods[0].bands, rng.choice([20, 60])
            case = run_of_river(prices, bands=bands, max_turbined=turbines, min_flow=5)
        water = [
            p.inflow.value - p.losses.value - 50 * p.evaporation.value for p in case.plant.periods
        ]
        path = [case.plant.reservoir.initial_volume.value]
        for inflow in water:
            path.append(np.clip(path[-1] + inflow - rng.integers(1, 9) * 5, 0, 100))
        cases.append(case)
        volumes.append(np.array(path[1:]) * case.plant.reservoir.stores)
    into = [int(rng.integers(i + 1, min(i + 3, count))) for i in range(count - 1)]
    case, volumes = river_of(*cases, flows_into=[*into, None]), np.array(volumes)
    for plant in range(count):
        for step in (_watered, _eased, _eased):
            plan = RiverPlan.from_volumes(RiverProblem.of(case), volumes).plans[plant]
            changed = replace(case.plants[plant], periods=step(case.plants[plant].periods, plan))
            case = replace(case, plants=(*case.plants[:plant], changed, *case.plants[plant + 1 :]))
    return case, RiverPlan.from_volumes(RiverProblem.of(case), volumes).checked()


def _watered(periods, plan):
    return tuple(
        replace(period, inflow=Reading(period.inflow.value + lack))
        for period, lack in zip(periods, plan.imbalance.clip(0), strict=True)
    )


def _eased(periods, plan):
    used = {bound: plan.activity(bound) for bound in LimitKind}

    def eased(limit, t):
        looser = min if limit.kind.is_minimum else max
        return limit._replace(value=max(looser(limit.value, float(used[limit.kind][t])), 0.0))

    return tuple(
        replace(period, limits=tuple(eased(limit, t) for limit in period.limits))
        for t, period in enumerate(periods)
    )


def known_figures(name):
    return json.loads((CASES / f"{name}.json").read_text())


def river_from(figures, megawatts=None):
    """From the form of the files in cases/, optionally with each plant's installed power."""
    shares, factors = figures["band_share"], figures["band_factor"]
    bands = tuple(Band(str(i), *band) for i, band in enumerate(zip(shares, factors, strict=True)))
    hours = np.array([span.hours for span in make_case(figures["price"], 0, 0).spans])
    plants = []
    for index, plant in enumerate(figures["plants"]):
        curve = list(zip(plant["curve_volume"], plant["curve_efficiency"], strict=True))
        if len(curve) == 1:
            curve = [(0, curve[0][1]), (np.max(plant["max_volume"]) or 1, curve[0][1])]
        names = "min_volume", "max_volume", "min_release", "max_turbined", "max_spilled"
        case = make_case(
            plant.get("price", figures["price"]),
            plant["inflow"],
            plant["initial_volume"],
            curve=curve,
            efficiency=float(np.mean(plant["curve_efficiency"])),
            bands=bands,
            max_power=megawatts[index] * hours if megawatts else np.inf,
            **{name: plant[name] for name in names},
        )
        plants.append(case)
    return river_of(*plants, flows_into=[plant["downstream"] for plant in figures["plants"]])


def earnings_of(river, volumes, slack=0.0):
    """The benefit and the releases by the peers' physics; −inf if a limit is missed by `slack`."""
    arriving, benefit, releases = np.array([plant.inflow for plant in river.plants]), 0.0, []
    for index, (plant, end) in enumerate(zip(river.plants, volumes, strict=True)):
        eased = {b: plant.limit(b) + (-slack if b.is_minimum else slack) for b in LimitKind}
        fed = replace(plant.with_limits(eased), inflow=arriving[index])
        start = np.append(plant.initial_volume, end[:-1])
        benefit += sum(period_earnings(fed, t, start[t], end[t]) for t in range(len(end)))
        benefit += np.interp(end[-1], plant.final_value.xs, plant.final_value.ys)
        area = np.interp((start + end) / 2, plant.area.xs, plant.area.ys) if plant.area else 0
        releases.append(start + arriving[index] - end - area * plant.evaporation)
        if river.flows_into[index] is not None:
            arriving[river.flows_into[index]] += releases[-1]
    return benefit, np.array(releases)
