"""The least relaxation of the limits, period by period and in hm³, that leaves a river a plan.

The studies use it for a past year that is too dry or too wet for the limits.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.infeasible.elastic import ElasticProgram
from alicura_xl.solve.infeasible.instance import Instance
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverProblem


class Relaxation(NamedTuple):
    """One plant's part of a feasibility relaxation."""

    plan: Plan  # of the relaxed problem; its inflow includes the water from above
    problem: Problem  # relaxed, with the plant's own inflow
    amounts: Mapping[LimitKind, Array]  # by period, in each kind's unit
    added_water: Array  # by period, hm³

    @property
    def shortfall(self) -> Array:
        """The whole relaxation of each period, in hm³."""
        sizes = (amount * self.problem.hm3_per_unit(kind) for kind, amount in self.amounts.items())
        return self.added_water + sum(sizes)


def lateness_weights(count: int) -> Array:
    """Slightly falling costs by period, so that of two equal changes the later is taken."""
    return 1 + 1e-3 * (count - np.arange(count)) / count


def water_cost(instance: Instance) -> float:
    """Nobody can order more inflow, so a hm³ of it costs more than all the limits it
    could spare.
    """
    return 10.0 * (len(instance) + 1) * len(instance.problems)


def least_relaxation(case: PlanningCase, river: RiverProblem, first: int = 0) -> list[Relaxation]:
    """Finds each plant's least relaxation.

    A limit on the volume may move as far as the curve goes; failing that, water is added.

    `first` is the period of the case in which the river starts.
    """
    instance = Instance(case, river)
    elastic, late = ElasticProgram(instance), lateness_weights(river.periods)
    variables: list[dict[LimitKind | None, np.ndarray]] = []  # None is for the added water
    for plant, problem in enumerate(river.plants):
        periods = case.plants[plant].periods[first : first + river.periods]
        has_losses = np.array([period.losses.value > 0 for period in periods])
        water = elastic.add_variables(water_cost(instance) * late * (1.1 - 0.1 * has_losses))
        variables.append({None: water})
        elastic.impose(plant, None).elastics.append((water, 1.0))
        low, high = instance.extents[plant]
        rooms = {
            LimitKind.MIN_VOLUME: problem.min_volume - low,
            LimitKind.MAX_VOLUME: high - problem.max_volume,
        }
        for kind in LimitKind:
            if (problem.has(kind) and kind.can_conflict) or kind in rooms:
                added = elastic.add_variables(kind.row.reluctance * late, rooms.get(kind, np.inf))
                elastic.impose(plant, kind).elastics.append((added, 1 / problem.hm3_per_unit(kind)))
                variables[plant][kind] = added
    solution = elastic.solve()
    done: list[Relaxation] = []

    def with_upstream_water(own: Problem) -> Problem:
        """The next plant's problem, with the releases of those that are done."""
        plant = len(done)
        changed = river.with_plants([*river.plants[:plant], own, *river.plants[plant + 1 :]])
        return changed.with_upstream_water(plant, [one.plan.release for one in done])

    for plan, own in zip(solution.plans, variables, strict=True):
        found = {kind: solution.amounts[indices] for kind, indices in own.items()}
        done.append(_relaxation(plan, found, with_upstream_water, elastic.is_curved))
    return done


def _relaxation(
    plan: Plan,
    found: dict[LimitKind | None, Array],
    with_upstream_water: Callable[[Problem], Problem],
    is_curved: bool,
) -> Relaxation:
    """One plant's relaxation, from its plan and its elastic variables in hm³."""
    problem, water = plan.problem, found[None]
    amounts = {kind: found.get(kind, 0 * water) / problem.hm3_per_unit(kind) for kind in LimitKind}
    own = _relaxed(problem, amounts, water)
    plan = replace(plan, problem=with_upstream_water(own))
    if not is_curved:
        return Relaxation(_within_pond(plan), own, amounts, water)

    # Successive LP leaves a small residual. The balance is closed exactly here, and whatever the
    # plan then violates is relaxed too.
    release = physics.transition(plan.problem, plan.start_volume, plan.volume).release
    spilled, tolerance = np.maximum(release - plan.turbined, 0), plan.problem.feasibility_tolerance
    share = np.clip(release / np.maximum(plan.turbined, problem.zero_tolerance), 0, 1)
    plan = replace(plan, turbined_by_band=plan.turbined_by_band * share[:, None], spilled=spilled)
    water = water + np.where(release < -tolerance, -release, 0)
    for kind in (kind for kind in problem.limits if kind.can_conflict):
        violation = plan.violation(kind)
        amounts[kind] += np.where(violation > tolerance, violation, 0) / problem.hm3_per_unit(kind)
    own = _relaxed(problem, amounts, water)
    plan = _within_pond(replace(plan, problem=with_upstream_water(own)))
    return Relaxation(plan.checked(), own, amounts, water)


def _within_pond(plan: Plan) -> Plan:
    """The relaxation leaves the pond out, so its releases are split between the bands again."""
    has_pond = plan.problem.has(LimitKind.PONDAGE)
    return Plan.from_volumes(plan.problem, plan.volume) if has_pond else plan


def _relaxed(problem: Problem, amounts: Mapping[LimitKind, Array], water: Array) -> Problem:
    limits = {
        kind: np.maximum(problem.limit(kind) + (-amount if kind.is_minimum else amount), 0)
        for kind, amount in amounts.items()
        if amount.any()
    }
    return problem.with_limits(limits, inflow=problem.inflow + water)
