"""How a change to the pond, the turbines or the minimum flow moves the rows of a draw curve.

A curve is worked out for one size of each, so its rows' own constants do not show their effect.
The curves are made again after a small change instead. They are piecewise linear in each size, so
that difference is exact.
"""

from __future__ import annotations

from collections.abc import Collection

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


def row_shifts(plan: Plan, change: Change) -> Array:
    """By period and row of `PondRows`, the hm³ by which the change raises what the row allows."""
    problem, rows = plan.problem, plan.problem.pond_rows
    passed = problem.turbine_capacity(plan.efficiency)
    sizes = {kind: change[kind] for kind in _KINDS if kind in change}
    largest = max(np.abs(size).max() * problem.hm3_per_unit(kind) for kind, size in sizes.items())
    nudge = _NUDGE * passed.max() / (largest or 1.0)
    limits = {kind: problem.limit(kind) + nudge * size for kind, size in sizes.items()}
    periods = np.arange(len(problem))[:, None]
    releases = plan.release + _STEP * passed * np.array([[-1], [1]])
    before, after = (
        most_turbined(one, releases, 1 / plan.efficiency).T[periods, :, rows.rank]
        for one in (problem, resized(problem.with_limits(limits)))
    )
    # At a knot two chords meet, and the steeper is the one that holds below it.
    rise = before[..., 1] - before[..., 0]
    is_below = rows.per_release * (releases[1] - releases[0])[:, None] > rise
    shifts = (after - before) / nudge
    return np.where(is_below, shifts[..., 0], shifts[..., 1])
