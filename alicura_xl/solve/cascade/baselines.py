"""Baselines for a river: what it earns with each plant planning for itself, or kept full."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.findings import SolverError
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.progress import Progress, part_of, silent
from alicura_xl.model.text import Text
from alicura_xl.solve.cascade.extensive_form import ExtensiveForm
from alicura_xl.solve.cascade.feasibility import search_feasible_plan
from alicura_xl.solve.cascade.successive_lp import SuccessiveLP, local_optimum
from alicura_xl.solve.engine import DecentralisedPlan
from alicura_xl.solve.lp.program import tie_weights
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.engine import (
    best_plan,
    drawdown_periods,
    fullest_plan,
    with_final_drawdown,
)
from alicura_xl.solve.river import RiverPlan, RiverProblem

_ALONE = Text("Planning each plant for itself", "Planificando cada central por separado")


def decentralised_plan(feasible: RiverPlan, progress: Progress = silent) -> DecentralisedPlan:
    """Each plant's proven best plan for the water that reaches it, from the top down.

    An obliged plant's plan comes from successive LP instead, and is only a local optimum.
    """
    river, count = feasible.river, len(feasible.plans)
    own: dict[tuple[int, bytes], Plan | None] = {}

    def best_for_itself(plant: int, problem: Problem) -> Plan | None:
        if (key := (plant, problem.inflow.tobytes())) not in own:
            own[key] = _proven_plan(problem, part_of(progress, plant, count, _ALONE))
        return own[key]

    plans, stranded = _top_down(river, best_for_itself)
    if not stranded:
        return DecentralisedPlan(RiverPlan(river, plans))
    # Fix the plants from the top down, each at its own best plan if the rest then still has one.
    plan, obliged = feasible, []
    for plant in range(count):
        volumes = plan.volumes
        if own_best := best_for_itself(plant, plan.plans[plant].problem):
            volumes[plant] = own_best.volume
        if own_best and (
            rest := search_feasible_plan(
                _with_fixed_volumes(river, volumes, np.s_[: plant + 1]), plan
            )
        ):
            plan = rest.with_river(river)
            continue
        if river.below(plant):
            obliged.append(plant)
        paid = [*river.without_revenue().plants]
        paid[plant] = river.plants[plant]
        best = local_optimum(
            _with_fixed_volumes(river.with_plants(paid), plan.volumes, np.s_[:plant]), plan
        )
        plan = RiverPlan.from_volumes(river, best.volumes)
    return DecentralisedPlan(
        RiverPlan.from_volumes(river, plan.volumes).checked(), stranded, tuple(obliged)
    )


def _proven_plan(problem: Problem, progress: Progress) -> Plan | None:
    """One plant's best plan. None if it has no plan, or has one only to within rounding.

    An obliged plant gives up no more than it must, which leaves the plant below on that very edge.
    One lake's engine may fail there, since its tolerance is finer than the river's.
    """
    try:
        return fullest_plan(problem) and best_plan(problem, progress)
    except SolverError:
        return None


def kept_full_plan(feasible: RiverPlan) -> RiverPlan:
    """Each lake as high as its limits allow, from the top down, until its `drawdown_periods`.

    If that leaves a plant below without a plan, the river as a whole stores all that it can, and
    then does its best in those periods.
    """
    river = feasible.river
    plans, stranded = _top_down(
        river, lambda _, problem: (it := fullest_plan(problem)) and with_final_drawdown(it)
    )
    if not stranded:
        return RiverPlan(river, plans)
    fullest = fullest_river(feasible)
    fixed = np.s_[:, : -drawdown_periods(river.plants[0])]
    return (
        local_optimum(_with_fixed_volumes(river, fullest.volumes, fixed), fullest)
        .with_river(river)
        .checked()
    )


def fullest_river(feasible: RiverPlan) -> RiverPlan:
    """The plan that stores most over all the periods, upstream first; a local optimum."""
    river = feasible.river
    nodes = ExtensiveForm([river.without_revenue()])
    storage_reward = tie_weights(river)[0][nodes.plant] / river.periods
    point = SuccessiveLP(nodes, storage_reward=storage_reward).optimise(feasible.volumes.ravel())
    return RiverPlan.from_volumes(river, point.volume.reshape(nodes.shape)).checked()


def _top_down(
    river: RiverProblem, plan_of: Callable[[int, Problem], Plan | None]
) -> tuple[tuple[Plan, ...], tuple[int, ...]]:
    """Plans each plant whose water is known. Returns the plans, and the plants that have none."""
    plans: dict[int, Plan] = {}
    releases, stranded = np.zeros((len(river.plants), river.periods)), []
    for plant in range(len(river.plants)):
        if plans.keys() >= set(river.above(plant)):
            if plan := plan_of(plant, river.with_upstream_water(plant, list(releases))):
                plans[plant], releases[plant] = plan, plan.release
            else:
                stranded.append(plant)
    return tuple(plans.values()), tuple(stranded)


def _with_fixed_volumes(river: RiverProblem, volumes: Array, where: Any) -> RiverProblem:
    """The river with some volumes, by plant and period, as both their minimum and maximum."""
    limits = np.array([[plant.min_volume, plant.max_volume] for plant in river.plants])
    limits[:, 0][where] = limits[:, 1][where] = volumes[where]
    pairs = zip(river.plants, limits, strict=True)
    return river.with_plants(
        [
            p.with_limits({LimitKind.MIN_VOLUME: low, LimitKind.MAX_VOLUME: high})
            for p, (low, high) in pairs
        ]
    )
