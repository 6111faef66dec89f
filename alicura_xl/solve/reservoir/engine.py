"""The engine for one lake: whether it has a plan, its best plan, and the baseline of a
full lake.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from alicura_xl.model.progress import Progress, silent
from alicura_xl.solve.bound_propagation import volume_bounds
from alicura_xl.solve.engine import BoundedPlan, DecentralisedPlan, Engine
from alicura_xl.solve.plan import Plan, solver_failure
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.build_stages import build_stages
from alicura_xl.solve.reservoir.dynamic_program import DynamicProgram
from alicura_xl.solve.reservoir.polish import ActiveSetPolish
from alicura_xl.solve.reservoir.proof import converge, prove, prove_and_keep
from alicura_xl.solve.reservoir.release_range import release_range
from alicura_xl.solve.reservoir.stage import ValueFunction
from alicura_xl.solve.river import RiverPlan, RiverProblem


class ReservoirEngine(Engine):
    """Solves one lake. It always seeks the target gap, and needs no plan to start from."""

    uses_start = False

    def search_feasible(self) -> RiverPlan | None:
        return self.feasible

    @cached_property
    def feasible(self) -> RiverPlan | None:
        plan = fullest_plan(self.river.plants[0])
        return RiverPlan(self.river, (plan,)) if plan else None

    def _optimise(self, gap: float) -> BoundedPlan[RiverPlan]:
        proof = self._proof[0]
        plan = RiverPlan(self.river, (proof.plan,))
        return BoundedPlan(plan, proof.upper_bound, proof.gap, proof.stop)

    @cached_property
    def _proof(self) -> tuple[BoundedPlan[Plan], DynamicProgram]:
        return prove_and_keep(self.river.plants[0], self._progress)

    def _range_search(self, best: RiverPlan, loss: float) -> Callable[[int], tuple[float, float]]:
        return lambda _: release_range(self._proof[1], best.plans[0], loss, self._progress)

    @property
    def fullest(self) -> RiverPlan:
        return self.known_plan

    @cached_property
    def kept_full(self) -> RiverPlan:
        return RiverPlan(self.river, (with_final_drawdown(self.fullest.plans[0]),))

    @property
    def decentralised(self) -> DecentralisedPlan:
        return DecentralisedPlan(self.best().plan)


def best_plan(problem: Problem, progress: Progress = silent) -> Plan:
    """The optimum of one feasible problem."""
    return ReservoirEngine(RiverProblem.of_one(problem), progress).best().plan.plans[0]


def fullest_plan(problem: Problem) -> Plan | None:
    """The plan that keeps the lake as high as the limits allow; None if there is provably no plan.

    The top of `volume_bounds` is tried first. If that violates a limit on power, energy or level,
    the dynamic program is run with no prices. Only its penalties are then left, so a negative upper
    bound shows that every plan violates something.
    """
    low, high = volume_bounds(problem)
    tolerance = problem.feasibility_tolerance
    if max(*low - high, *problem.least_release - problem.release_capacity) > tolerance:
        return None
    strict = 2 * tolerance  # tighter than a plan's own check, so that every solver finds one too
    if (plan := Plan.from_volumes(problem, high[1:])).max_violation <= strict:
        return plan.checked()

    unpriced = problem.without_revenue()
    polisher = ActiveSetPolish(unpriced, minds_spill=False)
    for aim in (1e-2, 1e-5):  # of the least violation, or of a thousandth of the largest volume
        passes = converge(DynamicProgram(unpriced, 1.0), aim, 1e-3 * problem.volume_scale)
        for upper_bound, trajectory in passes:
            if upper_bound < -tolerance:
                return None
            plan = Plan.from_volumes(problem, polisher.polish(trajectory.volumes[1:]))
            if plan.max_violation <= strict:
                return plan.checked()
    raise solver_failure("the limits are too nearly in conflict to tell whether a plan exists")


def with_final_drawdown(plan: Plan) -> Plan:
    """A feasible plan as it is, but with the best operation in its last `drawdown_periods`."""
    problem, count = plan.problem, drawdown_periods(plan.problem)
    last, start = problem.at(slice(-count, None)), plan.start_volume[-count:]
    if count > 1:
        ends = prove(last.changed(initial_volume=float(start[0]))).plan.volume
    else:
        final = ValueFunction.final(problem, problem.min_volume[-1], problem.max_volume[-1])
        _, ends = build_stages(last, 1e4)[0].best_decision(start, start + last.inflow, final, 0)
    drawn = Plan.from_volumes(problem, np.append(plan.volume[:-count], ends))
    return drawn.checked() if drawn.is_feasible else plan


def drawdown_periods(problem: Problem) -> int:
    """How many periods a baseline has to sell its water: the last month, or half a shorter plan."""
    days = round(problem.hm3_per_m3s[-1] / 0.0864)
    return max(min(30 // days, len(problem) // 2), 1)
