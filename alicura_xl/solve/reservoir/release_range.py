"""The range of one lake's first releases that lose little, from the dynamic program of its proof.

The bound on the later periods says which first end volumes could still earn enough. The furthest is
followed by a forward pass, and the grid is refined along that path until the bound is tight there.
"""

from __future__ import annotations

import numpy as np

from alicura_xl.model.progress import Progress
from alicura_xl.solve.engine import RANGING
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.reservoir.dynamic_program import DynamicProgram, Trajectory
from alicura_xl.solve.reservoir.stage import peaks

_PRECISION = 0.02  # of the loss that is allowed
_MOST_PASSES, _HALVINGS = 8, 10


def release_range(
    program: DynamicProgram, best: Plan, loss: float, progress: Progress
) -> tuple[float, float]:
    """The lowest and the highest first release (hm³) of a plan within `loss` ($) of the best."""
    least, own = best.benefit - loss, float(best.volume[0])
    for turn in range(_MOST_PASSES):
        progress(turn / _MOST_PASSES, RANGING)
        program.backward_pass()
        paths = [program.forward_pass(_furthest(program, least, side, own)) for side in (1, -1)]
        loose = [path for path in paths if least - path.value > _PRECISION * loss]
        if not loose or turn == _MOST_PASSES - 1:
            break
        for path in loose:
            program.refine(path, _PRECISION * loss, halve=False)
    releases = []
    for side, path in zip((1, -1), paths, strict=True):
        end = _furthest(program, least + max(least - path.value, 0), side, own)
        path = _feasible_path(program, own, end)
        releases.append(float(Plan.from_volumes(program.problem, path.volumes[1:]).release[0]))
    return releases[0], releases[1]


def _furthest(program: DynamicProgram, least: float, side: int, own: float) -> float:
    """The highest first end volume whose bound reaches `least`, or the lowest if `side` is −1."""
    stage, future = program.nodes[0].envelope.stage, program.future_of(0)
    start = np.array([program.problem.initial_volume])
    water, least = start + program.problem.inflow[0], least - program.offset_after(0)
    ends = stage.candidate_ends(start, water, future)[0]
    reach = peaks(*stage.along(start[:, None], ends, water[:, None], future))[0] >= least
    for piece in np.flatnonzero(reach)[::-side].tolist():
        inner, outer = ends[0, piece : piece + 2][::side]
        found = None
        for _ in range(4):  # each round looks a hundred times closer
            points = np.linspace(inner, outer, 101)
            enough = np.flatnonzero(stage.total(start, points, water, future) >= least)
            if not len(enough):
                break
            found = inner = points[enough[-1]]
            outer = points[min(enough[-1] + 1, len(points) - 1)]
        if found is not None:
            return float(found) if side * (found - own) > 0 else own
    return own


def _feasible_path(program: DynamicProgram, inner: float, outer: float) -> Trajectory:
    """Moves a first end volume back towards the plan's until its path violates no limit.

    The program only charges for some violations, and a small one may cost less than is allowed.
    """

    def is_feasible(path: Trajectory) -> bool:
        return Plan.from_volumes(program.problem, path.volumes[1:]).is_feasible

    if is_feasible(path := program.forward_pass(outer)):
        return path
    for _ in range(_HALVINGS):
        middle = (inner + outer) / 2
        inner, outer = (
            (middle, outer) if is_feasible(program.forward_pass(middle)) else (inner, middle)
        )
    return program.forward_pass(inner)
