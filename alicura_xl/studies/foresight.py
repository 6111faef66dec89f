"""Perfect foresight as the yardstick of a simulated run, on that run's own terms.

A run may earn more by missing a limit, or less by leaving water in store. What either is worth is
measured by how much it changes the best plan's benefit, so it needs no assumed price.
"""

from __future__ import annotations

import numpy as np

from alicura_xl.model.limits import LimitKind
from alicura_xl.model.progress import Progress, silent
from alicura_xl.solve.engine import relative_gap
from alicura_xl.solve.plan import solver_failure
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverPlan
from alicura_xl.studies.problems import perfect_foresight
from alicura_xl.studies.simulation import Simulation

_SAME = 1e-6  # of the largest volume: misses or final volumes this close are equal


def foresight_over(
    run: Simulation, gap: float, progress: Progress = silent, rival: RiverPlan | None = None
) -> tuple[RiverPlan, float]:
    """The best plan that violates no limit by more than the run does, and its gap.

    It never earns less than the run, nor than a `rival` that keeps within those limits.
    """
    better = run.relaxed
    if rival and rival.benefit > better.benefit:
        within = rival.with_river(better.river)
        better = within if within.is_feasible else better
    best = perfect_foresight(better, gap, progress)
    if better.benefit > best.upper_bound + better.river.benefit_tolerance:
        raise solver_failure("a plan exceeds the upper bound of foresight")
    # Foresight could follow the other plan, should that fall inside its gap.
    foresight = max(best.plan, better, key=lambda plan: plan.benefit)
    return foresight, relative_gap(foresight, best.upper_bound)


def miss_worth(
    run: Simulation, rule: Simulation, best: RiverPlan, gap: float, progress: Progress = silent
) -> float:
    """What foresight gains, in $, if it is allowed the run's misses in place of the rule's.

    `best` is foresight's plan with the rule's. The worth is negative if the run misses less.
    """
    if _miss_alike(run, rule):
        return 0.0
    worth = foresight_over(run, gap, progress, rival=best)[0].benefit - best.benefit
    return worth if abs(worth) > _SAME * abs(best.benefit) else 0.0


def unsold_water(run: RiverPlan, best: RiverPlan) -> float:
    """The hm³ by which a run ends above the best plan, in lakes that give them no final value."""
    left = sum(
        max(float(own.volume[-1] - other.volume[-1]), 0.0)
        for own, other in zip(run.plans, best.plans, strict=True)
        if not _has_final_value(own.problem)
    )
    return left if left > _SAME * best.river.volume_scale else 0.0


def sale_worth(run: Simulation, best: float, gap: float, progress: Progress = silent) -> float:
    """What foresight loses of its benefit `best`, in $, if it must end with as much as the run.

    Lakes that have a final value are left free, since their water is already paid for.
    """
    plan, plants = run.relaxed, []
    for problem, volumes in zip(plan.river.plants, plan.volumes, strict=True):
        lowest = problem.min_volume.copy()
        if not _has_final_value(problem):
            lowest[-1] = max(lowest[-1], volumes[-1] - plan.river.tolerance)
        plants.append(problem.with_limits({LimitKind.MIN_VOLUME: lowest}))
    held = perfect_foresight(plan.with_river(plan.river.with_plants(plants)), gap, progress)
    return max(best - max(held.benefit, plan.benefit), 0.0)


def _has_final_value(problem: Problem) -> bool:
    return bool(problem.final_value.slopes.any())


def _miss_alike(one: Simulation, other: Simulation) -> bool:
    near = _SAME * one.plan.river.volume_scale
    return all(
        np.allclose(a.violations.get(kind, 0), b.violations.get(kind, 0), rtol=0, atol=near)
        for a, b in zip(one.plants, other.plants, strict=True)
        for kind in a.violations.keys() | b.violations.keys()
    )
