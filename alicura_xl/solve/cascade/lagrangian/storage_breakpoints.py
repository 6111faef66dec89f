"""Breakpoints of the start and end volumes, and a linear relaxation of the limits on the level.

A limit on fall or rise is a curve of y against x. It is replaced by a polyline on the knots of x,
moved outwards by its largest error so that it cuts off no feasible plan.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import RAMP_KINDS
from alicura_xl.solve import physics
from alicura_xl.solve.cascade.lagrangian.segments import Knots, Segments, between
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.problem import Problem


class StorageBreakpoints:
    """The lines that cut one plant's plane of x and y, in some periods, at the given knots.

    Points within `near` hm³ are one.
    """

    def __init__(self, problem: Problem, start: Knots, end: Knots, near: float) -> None:
        self._start, self._near = start, near
        self._end = end.plus(problem.final_value.breakpoints[:, None], near)
        self._ramps = [
            (sign, self._relaxed_ramp(problem, sign, sign * problem.limit(kind)))
            for kind, sign in zip(RAMP_KINDS, (1, -1), strict=True)
            if problem.has(kind)
        ]

    def lines(self) -> Segments:
        """The lines of constant x, of constant y, and of the relaxed limits, as
        segments in (x, y).
        """
        start, end = self._start, self._end
        lines = [
            Segments(start.owner, np.array([[start.values] * 2, end.ends[:, start.owner]])),
            Segments(end.owner, np.array([start.ends[:, end.owner], [end.values] * 2])),
        ]
        node, starts = start.pieces
        for _, ramp in self._ramps:
            ends = between(ramp, *start.locate(node, starts))
            line = Segments(node, np.array([starts, ends]))
            lines.append(line.clipped(ends, end.ends[:, node], self._near))
        return Segments.joined(lines)

    def cut(self, lines: Segments) -> Segments:
        """Cuts segments whose first coordinates are x and y, and drops what is beyond a limit."""
        lines = lines.cut(lines.points[0], self._start, self._near)
        for sign, ramp in self._ramps:
            ends = between(ramp, *self._start.locate(lines.node, lines.points[0]))
            room = sign * (lines.points[1] - ends)
            lines = lines.clipped(room, np.array([[0], [np.inf]]), self._near)
        return lines.cut(lines.points[1], self._end, self._near)

    def _relaxed_ramp(self, problem: Problem, sign: int, drops: Array) -> Array:
        """Returns, for each knot of x, an end volume that no plan is below (`sign` 1) or above
        (`sign` −1).

        `drops` is the fall of the level at the limit, in m by period; a rise is negative.
        """
        start, limited = self._start, np.isfinite(drops)
        # The level is extended so that the curve's ends add no breakpoint. The limits on the
        # volumes already keep a plan within them. The extra metre is only a margin.
        level = _extended(problem.end_level, np.abs(drops[limited]).max(initial=0) + 1)
        problem = replace(problem, end_level=level)
        # A period without a limit gets a line far beyond its end volumes, which cuts off nothing.
        lowest, highest = self._end.ends[:, start.owner]
        ramp = lowest - problem.volume_scale if sign > 0 else highest + problem.volume_scale
        for period in np.flatnonzero(limited).tolist():
            own = slice(*start.firsts[period : period + 2])
            knots, drop = start.values[own], drops[period]
            starts = np.append(level.xs, physics.volume_after_fall(problem, level.xs, -drop))
            starts = starts[(starts > knots[0]) & (starts < knots[-1])]
            ends = physics.volume_after_fall(problem, knots, drop)
            errors = np.interp(starts, knots, ends) - physics.volume_after_fall(
                problem, starts, drop
            )
            worst = np.zeros(len(knots) + 1)
            np.maximum.at(worst, knots.searchsorted(starts), sign * errors)
            ramp[own] = ends - sign * np.maximum(worst[:-1], worst[1:])
        return ramp


def _extended(level: Polyline, metres: float) -> Polyline:
    """The level curve, continued in a straight line by this much beyond each end."""
    xs, ys, slopes = level.xs, level.ys, level.slopes
    return Polyline(
        np.concatenate([[xs[0] - metres / slopes[0]], xs, [xs[-1] + metres / slopes[-1]]]),
        np.concatenate([[ys[0] - metres], ys, [ys[-1] + metres]]),
    )
