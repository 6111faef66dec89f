"""The best plan of one lake under the nonlinear model, with an upper bound that proves it.

The backward and forward passes of `dynamic_program` are repeated, refining the grid round the
trajectory, until the plan and the bound meet. The plan is then polished. docs/proof.md derives it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from alicura_xl.model.progress import Progress, silent
from alicura_xl.model.text import Text
from alicura_xl.solve.engine import TARGET_GAP, BoundedPlan, Stop
from alicura_xl.solve.plan import Plan, solver_failure
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.dynamic_program import DynamicProgram, Trajectory
from alicura_xl.solve.reservoir.polish import ActiveSetPolish

_AIM = 0.99 * TARGET_GAP  # settling ties afterwards may lose a little
# Counted in evaluated decisions rather than seconds, so that a case always gives the same answer.
WORK_LIMIT = 1e8
WORK_A_PERIOD = 3e5  # the limit grows by this with the horizon
# A mild penalty is proven sooner. A steeper one is tried where violating a limit pays even so.
_PENALTIES = (10.0, 300.0, 1e4)

_PROVING = Text("Proving the best plan", "Demostrando el plan óptimo")


def prove(problem: Problem, progress: Progress = silent) -> BoundedPlan[Plan]:
    """The best plan found and its bound. The problem must be feasible.

    If the gap exceeds `TARGET_GAP`, `stop` says why.
    """
    return prove_and_keep(problem, progress)[0]


def prove_and_keep(
    problem: Problem, progress: Progress
) -> tuple[BoundedPlan[Plan], DynamicProgram]:
    """Like `prove`, but also returns the program, whose bounds can answer further questions."""
    # A benefit near zero is measured against the smallest amount that can be resolved.
    smallest = 1e-6 * len(problem) * problem.volume_scale * problem.value_scale
    polisher, upper_bound, best, gap = ActiveSetPolish(problem), np.inf, None, np.inf

    def polished(trajectory: Trajectory) -> Trajectory:
        plan = Plan.from_volumes(problem, polisher.polish(trajectory.volumes[1:]))
        volumes = np.append(problem.initial_volume, plan.volume)
        return (
            Trajectory(volumes, plan.benefit, trajectory.overestimate, True)
            if plan.is_feasible
            else trajectory
        )

    for penalty in _PENALTIES:
        program = DynamicProgram(problem, penalty)
        for bound, trajectory in converge(program, _AIM, smallest, progress, polished):
            upper_bound = min(upper_bound, bound)
            final = trajectory if trajectory.is_polished else polished(trajectory)
            plan = Plan.from_volumes(problem, final.volumes[1:])
            if plan.is_feasible and (best is None or plan.benefit > best.benefit):
                best = plan.checked()
            if best:
                gap = (upper_bound - best.benefit) / max(abs(best.benefit), smallest)
            if gap <= TARGET_GAP or not plan.is_feasible or gap > 20 * TARGET_GAP:
                break
        if gap <= TARGET_GAP or (
            best and Plan.from_volumes(problem, trajectory.volumes[1:]).is_feasible
        ):
            break
    if best is None:
        raise solver_failure("no plan was found within the limits")
    charged = (
        penalty * problem.value_scale * best.violations.clip(0).sum()
    )  # what its rounding errors were charged
    if gap < -TARGET_GAP and best.benefit - upper_bound > 2 * charged:
        raise solver_failure("the plan exceeds its upper bound")
    stop = Stop.WORK_LIMIT if program.work > _work_limit(problem) else Stop.STALLED
    stop = Stop.AS_ASKED if gap <= TARGET_GAP else stop
    return BoundedPlan(best, max(upper_bound, best.benefit), max(gap, 0.0), stop), program


def _work_limit(problem: Problem) -> float:
    return WORK_LIMIT + WORK_A_PERIOD * len(problem)


def converge(
    program: DynamicProgram,
    aim: float,
    smallest: float,
    progress: Progress = silent,
    polished: Callable[[Trajectory], Trajectory] | None = None,
) -> Iterator[tuple[float, Trajectory]]:
    """Repeats the passes, and yields the upper bound with the best trajectory so far.

    It yields when their relative gap is within `aim`. If the caller asks for more, it goes on to a
    gap ten times smaller, twice at most. At the limit on work it yields what it has, and ends.

    Args:
        smallest: The benefit ($) against which the gap is measured when the real one is smaller.
        polished: Improves a trajectory, which may close the gap without another pass.
    """
    work_limit = _work_limit(program.problem)
    bound, previous_gap, finest = program.backward_pass(), np.inf, aim / 99
    best = trajectory = program.forward_pass()
    for passes in count(1):
        size = max(abs(best.value), smallest)
        gap = (bound - best.value) / size
        if gap <= aim or program.work > work_limit:
            yield bound, best
            if min(aim, gap) < finest or program.work > work_limit:
                return
            aim, trajectory = min(aim, gap) / 10, program.forward_pass()
        progress(float(np.log(np.clip(gap, TARGET_GAP, 1)) / np.log(TARGET_GAP)), _PROVING)
        program.refine(trajectory, aim * size, halve=passes > 2 and gap > previous_gap / 2)
        bound, previous_gap = min(bound, program.backward_pass()), gap
        if polished and passes == 1 and aim * size < bound - best.value < 5 * aim * size:
            best = max(best, polished(best), key=lambda one: one.value)  # may spare a forward pass
        if bound - best.value > aim * size:
            trajectory = program.forward_pass()
        best = max(best, trajectory, key=lambda one: one.value)
