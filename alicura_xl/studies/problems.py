"""The problems that the studies solve: the horizon under other inflows and other prices."""

from __future__ import annotations

import math

import numpy as np

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.progress import Progress, silent
from alicura_xl.solve.engine import WARNING_GAP, BoundedPlan, engine_for
from alicura_xl.solve.infeasible.explain import refuse_contradictions
from alicura_xl.solve.infeasible.relaxation import least_relaxation
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverPlan, RiverProblem

_MOST_BOUNDED = 8000  # plants × periods, over all of a study's plans; beyond, no bound is sought


def study_river(case: PlanningCase) -> RiverProblem:
    """The horizon's problem. An inflow that is still to come is zero, until a study sets it.

    A dry or wet year may violate the limits, but limits that contradict each other are refused.
    """
    refuse_contradictions(case)
    river, plants = RiverProblem.of(case), []
    for problem in river.plants:
        lowest = {LimitKind.MIN_VOLUME: np.minimum(problem.min_volume, problem.max_volume)}
        plants.append(problem.with_limits(lowest, inflow=np.nan_to_num(problem.inflow)))
    return river.with_plants(plants)


def losses_of(case: PlanningCase) -> Array:
    """Returns the losses in hm³, by plant and period."""
    return np.array([[period.losses.value for period in plant.periods] for plant in case.plants])


def under_inflows(case: PlanningCase, river: RiverProblem, inflows: Array) -> RiverProblem:
    """The horizon's prices, limits and losses, under these inflows by plant and period."""
    return river.with_inflows(inflows - losses_of(case))


def with_water_of(problem: Problem, repriced: Problem) -> Problem:
    """Gives a problem that has other prices and bands the inflows and the limits of this one.

    It keeps its own limit on the pond, which goes with its bands.
    """
    limits = {kind: values for kind, values in problem.limits.items() if kind.can_conflict}
    return repriced.with_limits(limits, inflow=problem.inflow)


def at_prices(river: RiverProblem, factor: float) -> RiverProblem:
    """Returns a copy in which every hour's price is this many times as high."""
    return river.with_plants(
        [
            p.changed(price=p.price * factor, band_premium=p.band_premium * factor)
            for p in river.plants
        ]
    )


def attainable(
    case: PlanningCase, river: RiverProblem, first: int = 0, progress: Progress = silent
) -> RiverPlan:
    """A feasible plan of the river, or else of the river with its limits relaxed by the least.

    `first` is the period of the case in which the river starts.
    """
    if plan := engine_for(river, progress).search_feasible():
        return plan
    return least_relaxed(case, river, first)


def least_relaxed(case: PlanningCase, river: RiverProblem, first: int = 0) -> RiverPlan:
    """A plan of the river with its limits relaxed by the least. See `attainable`."""
    parts = least_relaxation(case, river, first)
    relaxed = river.with_plants([part.problem for part in parts])
    return RiverPlan(relaxed, tuple(part.plan for part in parts))


def perfect_foresight(
    feasible: RiverPlan, gap: float, progress: Progress = silent
) -> BoundedPlan[RiverPlan]:
    """The best plan of that plan's river, with all its inflows and prices known."""
    return engine_for(feasible.river, progress, feasible).best(gap)


def affordable_gap(river: RiverProblem, plans: int) -> float:
    """The gap that a study of so many plans asks for. One lake is proven whatever is asked."""
    size = plans * len(river.plants) * river.periods
    return WARNING_GAP if size <= _MOST_BOUNDED else math.inf
