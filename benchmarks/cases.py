"""The benchmarks' inputs, all made from the paper's."""

from datetime import date

import numpy as np

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Grids
from alicura_xl.model.spans import Days, Month
from alicura_xl.read.case import read_case
from alicura_xl.read.values import grids_from_values
from alicura_xl.solve.problem import Problem
from alicura_xl.template.examples import example_grids


def for_pypsa(case: PlanningCase) -> dict[str, object]:
    problem = Problem.of(case)
    floor = problem.min_volume[0]
    return {
        "shares": problem.band_share[0].tolist(),
        "earnings": (problem.band_price.T * case.plant.reservoir.efficiency).tolist(),
        "inflow": problem.inflow.tolist(),
        "turbines": problem.max_turbined[0],
        "room": problem.max_volume[0] - floor,
        "start": problem.initial_volume - floor,
    }


def long_grids(months: int, history_years: int = 0) -> Grids:
    """The `plant` example's prices and inflow record, repeated with seeded noise."""
    plant = read_case(example_grids("plant")).plant
    curve, random = plant.reservoir.curve, np.random.default_rng(0)
    record = [reading.value for _, reading in sorted(plant.history.inflows.items())]
    prices = [period.price.value for period in plant.periods]

    def noisy(values: list[float], count: int) -> list[float]:
        return (np.resize(values, count) * random.uniform(0.9, 1.1, count)).tolist()

    return grids_from_values(
        start=Month(2000, 4),
        prices=noisy(prices, months),
        inflows=noisy(record, months),
        history=noisy(record, 12 * history_years),
        curve=zip(curve.levels, curve.volumes, curve.efficiencies, strict=True),
        settings={"initial_level": 699.5, "installed_power": 1000, "spillway_capacity": 3000},
    )


def short_step_grids(count: int, days: int, *, capped: bool, bands: int = 0) -> Grids:
    """The `plant` example's two years by the week or the day, repeated with seeded noise.

    Without the cap, the turbines take the flow that gives the installed power at the mean head.
    """
    plant = read_case(example_grids("plant")).plant
    curve, random = plant.reservoir.curve, np.random.default_rng(0)
    spans = [Days(date(2001, 4, 2), days) + index for index in range(count)]
    months = [plant.periods[(span.month - spans[0].month) % 24] for span in spans]
    flow = {"maximum_turbined_volume (m³/s)": 1000 / curve.mean_efficiency / 0.0036}
    return grids_from_values(
        start=spans[0].first,
        prices=[month.price.value * random.uniform(0.9, 1.1) for month in months],
        inflows=[m.inflow.value * days / m.span.days * random.uniform(0.9, 1.1) for m in months],
        curve=zip(curve.levels, curve.volumes, curve.efficiencies, strict=True),
        settings={"step": spans[0].step, "initial_level": 699.5}
        | ({"installed_power": 1000} if capped else flow),
        bands=[
            {"band": f"Band {index + 1}", "hours_a_day": 24 / bands, "price_factor": factor}
            for index, factor in enumerate(np.linspace(1.4, 0.6, bands).tolist())
        ],
    )
