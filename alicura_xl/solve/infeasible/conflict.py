"""Finds what fails in the first period that has no plan, by how much, and which limits take part.

That period's limits are imposed a few at a time, and at each step one group of them is elastic. The
first group that has to give way is the conflict. The constraints that have a dual in that program
are the ones that take part in it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from alicura_xl.model.findings import SolverError
from alicura_xl.model.limits import RAMP_KINDS, STORAGE_KINDS, LimitKind
from alicura_xl.solve.infeasible.elastic import ElasticProgram
from alicura_xl.solve.infeasible.feasibility import first_failure, kinds_imposed
from alicura_xl.solve.infeasible.instance import Instance
from alicura_xl.solve.plan import Plan

_FAINT = 1e-5  # a dual below this, in hm³ of the amount for each hm³ of its row, is rounding


class Failure(NamedTuple):
    """A limit that has to give way, or water that is lacking or in excess."""

    cause: LimitKind | Literal["shortage", "excess"]
    plant: int
    amount: float  # in the unit of the limit, or in hm³


class Participant(NamedTuple):
    """A limit that takes part in a conflict, or a water balance if `kind` is None."""

    plant: int
    period: int
    kind: LimitKind | None
    lacks_water: bool  # for a balance; otherwise it has too much


class Conflict(NamedTuple):
    period: int
    failures: list[Failure]  # empty if the amount is too small to measure
    participants: list[Participant]
    elastic_kinds: tuple[LimitKind, ...] = ()  # the group that gave way


def find_conflict(instance: Instance, whatever_inflows: bool = False) -> Conflict:
    """The instance must have no plan."""
    period, before = first_failure(instance, whatever_inflows)
    instance = instance.until(period + 1)
    plans: Sequence[Plan] | None = before and [_one_period_longer(plan) for plan in before]
    imposed = kinds_imposed(whatever_inflows)
    present = {k for k in imposed for problem in instance.problems if problem.is_limited(k)[-1]}
    for elastic_kinds, kinds in _steps(with_balances=not whatever_inflows):
        if elastic_kinds and present.isdisjoint(elastic_kinds):
            continue
        elastic, variables = _program(instance, elastic_kinds, kinds, whatever_inflows)
        try:
            solution = elastic.solve(plans)
        except SolverError:
            break
        plans = solution.plans
        failures = [
            failure._replace(amount=failure.amount * float(solution.amounts[variable]))
            for failure, variable in variables
            if solution.amounts[variable] > 1e-2 * instance.river.tolerance
        ]
        if failures:
            participants = [
                Participant(constraint.plant, index, constraint.kind, bool(duals[index] > 0))
                for constraint, duals in zip(elastic.constraints, solution.duals, strict=True)
                for index in np.flatnonzero(np.abs(duals) > _FAINT).tolist()
            ]
            return Conflict(period, failures, participants, elastic_kinds)
    return Conflict(period, [], [])


def _steps(*, with_balances: bool) -> Iterator[tuple[tuple[LimitKind, ...], set[LimitKind]]]:
    """For each step, the kinds that are elastic, and all the kinds imposed so far.

    The limits on the volume come first, then those on the level, and then those on the outflow.
    Kinds that have the same words for a conflict give way together, and a kind with none never
    does. In the last step no kind is elastic, but the water balances are.
    """
    imposed: set[LimitKind] = set()
    of_outflow = [kind for kind in LimitKind if kind not in STORAGE_KINDS + RAMP_KINDS]
    for kinds in (STORAGE_KINDS, RAMP_KINDS, of_outflow):
        imposed |= {kind for kind in kinds if not kind.row.conflict}
        for words in dict.fromkeys(kind.row.conflict for kind in kinds if kind.row.conflict):
            group = tuple(kind for kind in kinds if kind.row.conflict == words)
            imposed |= set(group)
            yield group, set(imposed)
    if with_balances:
        yield (), imposed


def _program(
    instance: Instance,
    elastic_kinds: tuple[LimitKind, ...],
    kinds: set[LimitKind],
    whatever_inflows: bool,
) -> tuple[ElasticProgram, list[tuple[Failure, int]]]:
    """One step's program, and each elastic variable with the failure that one unit of it means.

    The periods before the last have all their limits, and the last has only `kinds`.
    """
    elastic, variables = ElasticProgram(instance), []
    earlier = np.arange(len(instance)) < len(instance) - 1

    def in_last_period(failure: Failure) -> np.ndarray:
        # Water that is missing at a plant is added there, and not at one above it.
        [variable] = elastic.add_variables(1 - 1e-3 * failure.plant / len(instance.problems))
        variables.append((failure, int(variable)))
        return np.where(earlier, -1, variable)

    for plant, problem in enumerate(instance.problems):
        elastics = []
        if elastic_kinds:
            rate = 1 / problem.hm3_per_unit(elastic_kinds[0])
            elastics = [(in_last_period(Failure(elastic_kinds[0], plant, rate)), rate)]
        for kind in kinds_imposed(whatever_inflows):
            if problem.has(kind) or kind is LimitKind.MIN_VOLUME:
                constraint = elastic.impose(plant, kind, earlier | (kind in kinds))
                if kind in elastic_kinds:
                    constraint.elastics += elastics
        if not whatever_inflows:
            balances = elastic.impose(plant, None, earlier | (not elastic_kinds))
            if not elastic_kinds:
                balances.elastics.append((in_last_period(Failure("shortage", plant, 1.0)), 1.0))
                balances.elastics.append((in_last_period(Failure("excess", plant, 1.0)), -1.0))
    return elastic, variables


def _one_period_longer(plan: Plan) -> Plan:
    """The plan with its last period repeated, as a place to start from."""
    parts = plan.volume, plan.turbined_by_band, plan.spilled
    return Plan(plan.problem, *(np.concatenate([part, part[-1:]]) for part in parts))
