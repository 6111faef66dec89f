"""How a change to the pond, the turbines or the minimum flow moves the rows of a draw curve.

A curve is worked out for one size of each, so its rows' own constants do not show their effect.
The curves are made again after a small change instead. They are piecewise linear in each size, so
that difference is exact.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve.dispatch import most_turbined
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.pondage import resized
from alicura_xl.solve.problem import Change, Problem

_KINDS = (LimitKind.PONDAGE, LimitKind.MAX_TURBINED, LimitKind.MAX_POWER, LimitKind.MIN_FLOW)
# As shares of what the turbines pass: the change to the limits, and the step to either side of the
# plan's release. The step must be much the larger, since the change also moves the knots.
_NUDGE, _STEP = 1e-9, 1e-5


def reshapes_draw_curves(problem: Problem, changed: Collection[object]) -> bool:
    return problem.draw_curves is not None and any(kind in changed for kind in _KINDS)


class CurveShifts(NamedTuple):
    """By period and band: the hm³ that a change adds to what it and the dearer bands can draw.

    At a knot two chords meet, and they may move differently.
    """

    below: Array  # just below the plan's release
    above: Array
    slope: Array  # the mean of the curve's slopes on those two sides

    @classmethod
    def of(cls, plan: Plan, change: Change) -> CurveShifts:
        problem = plan.problem
        passed = problem.turbine_capacity(plan.efficiency).clip(problem.tolerance)
        sizes = {kind: change[kind] for kind in _KINDS if kind in change}
        largest = max(np.abs(size).max() * problem.hm3_per_unit(k) for k, size in sizes.items())
        nudge = _NUDGE * passed.max() / (largest or 1.0)
        limits = {kind: problem.limit(kind) + nudge * size for kind, size in sizes.items()}
        releases = plan.release + _STEP * passed * np.array([[-1], [1]])
        ranks = problem.merit_order.argsort(axis=1)[None]
        before, after = (
            np.take_along_axis(
                most_turbined(one, releases, 1 / plan.efficiency).transpose(1, 2, 0), ranks, 2
            )
            for one in (problem, resized(problem.with_limits(limits)))
        )
        below, above = (after - before) / nudge
        return cls(below, above, (before[1] - before[0]) / (releases[1] - releases[0])[:, None])

    def of_rows(self, period: int, bands: np.ndarray, slopes: Array) -> Array:
        """The shifts of some chords. Of two that meet, the steeper is the one that holds below."""
        below, above, slope = (one[period, bands] for one in self)
        return np.where(slopes > slope, below, above)
