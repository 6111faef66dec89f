"""Whether a case has a plan, by the solvers' own test, and the first period that has none.

With `whatever_inflows`, the question is whether the limits agree with each other if the plant may
have any water that it needs. The studies ask that, since they let a dry year violate a limit.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from alicura_xl.model.findings import SolverError
from alicura_xl.model.limits import RAMP_KINDS, LimitKind
from alicura_xl.solve.engine import engine_for
from alicura_xl.solve.infeasible.elastic import ElasticProgram
from alicura_xl.solve.infeasible.instance import Instance
from alicura_xl.solve.plan import Plan


def kinds_imposed(whatever_inflows: bool) -> list[LimitKind]:
    """How fast the level must move depends on the inflows, so without them it is left free."""
    free = RAMP_KINDS if whatever_inflows else ()
    return [kind for kind in LimitKind if kind.can_conflict and kind not in free]


def plans_for(
    instance: Instance, whatever_inflows: bool, *, quickly: bool = False
) -> Sequence[Plan] | None:
    """A feasible plan for each plant, or None if there is none or that cannot be told.

    `quickly` only searches, and does not try to prove that there is none.
    """
    try:
        if whatever_inflows:
            # That search is local, and a plan under the case's own inflows would refute it.
            return _with_any_water(instance) or plans_for(instance, False, quickly=True)
        engine = engine_for(instance.river)
        found = engine.search_feasible() if quickly else engine.feasible
    except SolverError:
        return None
    return found.plans if found else None


def is_cured(instance: Instance, whatever_inflows: bool) -> bool:
    """A plan that passes only by the solvers' tolerance does not count: its proof would fail."""
    plans = plans_for(instance, whatever_inflows, quickly=True)
    if plans is None:
        return False
    tolerance = 1e-2 * instance.river.tolerance
    return whatever_inflows or all(plan.max_violation <= tolerance for plan in plans)


def first_failure(instance: Instance, whatever_inflows: bool) -> tuple[int, Sequence[Plan] | None]:
    """The first period by which no plan exists, and plans for the periods before it, if any.

    It is found by bisection, and the instance as a whole must have no plan.
    """
    good, bad, plans = 0, len(instance), None
    while bad - good > 1:
        count = min(2 * good + 1, (good + bad) // 2)  # a long horizon is slow to refute
        if found := plans_for(instance.until(count), whatever_inflows):
            good, plans = count, found
        else:
            bad = count
    return good, plans


def _with_any_water(instance: Instance) -> Sequence[Plan] | None:
    """Drops the water balances, and asks whether any minimum must then be relaxed."""
    elastic = ElasticProgram(instance)
    for plant, problem in enumerate(instance.problems):
        for kind in kinds_imposed(True):
            if problem.has(kind) or kind is LimitKind.MIN_VOLUME:
                constraint = elastic.impose(plant, kind)
                if kind.is_minimum:
                    variables = elastic.add_variables(np.ones(len(instance)))
                    constraint.elastics.append((variables, 1 / problem.hm3_per_unit(kind)))
    # An efficiency that rises and falls could trap the search, so it starts at either extreme, and
    # then stays near full lakes.
    for extreme in (np.argmax, np.argmin, None) if elastic.is_curved else (np.argmax,):
        starts = []
        for problem in instance.problems:
            volume = problem.efficiency.xs[extreme(problem.efficiency.ys)] if extreme else np.inf
            volumes = np.clip(volume, problem.min_volume, problem.max_volume)
            starts.append(Plan(problem, volumes, 0 * problem.band_share, 0 * volumes))
        solution = elastic.solve(starts, stay_near=extreme is None)
        if solution.amounts.max() <= 1e-2 * instance.river.tolerance:
            return solution.plans
    return None
