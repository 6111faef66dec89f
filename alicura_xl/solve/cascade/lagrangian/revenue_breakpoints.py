"""The lines in the plane of m and q on which a period's revenue changes formula.

A limit in MWh would make some of them hyperbolas. They are kept straight by replacing 1/η with its
chords between knots. A chord is never below 1/η, so it only relaxes a maximum.
"""

from __future__ import annotations

from inspect import ismethod
from typing import Any

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import HEAD_KINDS, LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.cascade.lagrangian.segments import Knots, Segments, between, matches
from alicura_xl.solve.dispatch import regime_boundaries
from alicura_xl.solve.problem import Problem

_FINEST = 1e-12  # of the efficiency


class _PickedPeriods:
    """Acts as `Problem.at(index)`, but picks an array only when it is used.

    The index has an entry for each of a great many points, and most of the arrays are never needed.
    """

    def __init__(self, problem: Problem, index: np.ndarray) -> None:
        self._problem, self._index, self.has = problem, index, problem.has

    def limit(self, kind: LimitKind) -> Array:
        return self._problem.limit(kind)[self._index]

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._problem, name)
        if ismethod(value) or name == "limits":
            raise AttributeError(f"{name} would give the whole problem's periods, not those picked")
        picked = value[self._index] if isinstance(value, np.ndarray) else value
        setattr(self, name, picked)
        return picked


def pick_periods(problem: Problem, index: np.ndarray) -> Any:
    return _PickedPeriods(problem, index)


class RevenueBreakpoints:
    """Where one plant's revenue changes formula. Points within `near` hm³ count as one.

    Args:
        means: The lowest and the highest m, by period.
        releases: The knots of the release's price, which cut the plane too.
        efficiencies: The knots of the chords of 1/η.
    """

    def __init__(
        self, problem: Problem, means: Array, releases: Knots, efficiencies: Knots, near: float
    ) -> None:
        self._problem, self._efficiencies, self._near = problem, efficiencies, near
        self._fine = _FINEST * problem.efficiency_range[1]
        self._depends_on_head = problem.has(*HEAD_KINDS)
        breakpoints = [line.breakpoints for line in (problem.efficiency, problem.area) if line]
        self.means = Knots.of_ends(means, near).plus(np.concatenate(breakpoints)[:, None], near)
        flows = problem.tailwater_loss.breakpoints if problem.tailwater_loss else np.zeros(0)
        flows = np.outer(flows, problem.hm3_per_m3s)
        self._flows = Knots.of_ends(releases.ends, near).plus(flows, near)
        table = regime_boundaries(problem)
        with np.errstate(invalid="ignore", divide="ignore"):
            level = np.where(table[2] == 0, -table[0] / table[1], np.nan)
        self.releases = releases.plus(np.vstack([flows, level]), near)
        self._head_boundaries = self._within_reach(table)

    def efficiency(self, node: np.ndarray, mean: Array, release: Array) -> Array:
        return physics.efficiency(pick_periods(self._problem, node), mean, release)

    def water_per_mwh(self, node: np.ndarray, efficiency: Array) -> Array:
        """1/η by its chords, in hm³/MWh."""
        knots = self._efficiencies
        return between(1 / knots.values, *knots.locate(node, efficiency))

    def lines(self) -> Segments:
        """All the lines, as segments in (m, q)."""
        means, releases = self.means, self.releases
        inner = (means.values != means.ends[:, means.owner]).all(axis=0)
        node, mean = means.owner[inner], means.values[inner]
        across = np.array([means.ends[:, releases.owner], [releases.values] * 2])
        lines = [
            Segments(node, np.array([[mean] * 2, releases.ends[:, node]])),
            Segments(releases.owner, across),
        ]
        return Segments.joined(lines + (self._head_lines() if self._depends_on_head else []))

    def cut(self, moves: Segments) -> Segments:
        """Cuts segments in (x, y, q) at every line. They must already be cut at `means`."""

        def efficiency(lines: Segments) -> Array:
            return self.efficiency(lines.node, lines.points[:2].mean(axis=0), lines.points[2])

        moves = moves.cut(moves.points[2], self.releases, self._near)
        if not self._depends_on_head:
            return moves
        moves = moves.cut(efficiency(moves), self._efficiencies, self._fine)
        water = self.water_per_mwh(moves.node, efficiency(moves))
        moves = moves._replace(points=np.concatenate([moves.points, water[None]]))
        for boundary in self._head_boundaries.swapaxes(0, 1):
            a, b, c = boundary[:, moves.node]
            moves = moves.cut_at_zero(a + b * moves.points[2] + c * moves.points[3], self._near)
        return moves._replace(points=moves.points[:3])

    def _head_lines(self) -> list[Segments]:
        """The contours of η at its knots, and the dispatch's boundaries that depend on η.

        They are found box by box, in the rectangles of (m, q) within which η is affine.
        """
        (node, means), (owner, flows) = self.means.pieces, self._flows.pieces
        strip, layer = matches(node, owner)
        boxes = Segments(node[strip], np.array([means[:, strip], flows[:, layer]]))
        mean, release = boxes.points[0, [0, 1, 0, 1]], boxes.points[1, [0, 0, 1, 1]]
        corners, knots = self.efficiency(boxes.node, mean, release), self._efficiencies
        low, high = corners.min(axis=0) + self._fine, corners.max(axis=0) - self._fine

        box, knot = matches(boxes.node, knots.owner)
        kept = (knots.values[knot] > low[box]) & (knots.values[knot] < high[box])
        box, value = box[kept], knots.values[knot[kept]]
        contours = _zeros(boxes.only(box), corners[:, box] - value)

        owner, chords = knots.pieces
        box, piece = matches(boxes.node, owner)
        margin = np.where(high - low > 2 * self._fine, 0, 4 * self._fine)[
            box
        ]  # where η is constant
        kept = (chords[1, piece] + margin > low[box]) & (chords[0, piece] - margin < high[box])
        box, chords = box[kept], chords[:, piece[kept]]
        water = (chords.sum(axis=0) - corners[:, box]) / chords.prod(axis=0)
        a, b, c = self._head_boundaries[:, :, None, boxes.node[box]]
        heights = a + b * release[:, box] + c * water
        boundary, pair = np.nonzero((heights.min(axis=1) < 0) & (heights.max(axis=1) > 0))
        lines = _zeros(Segments(pair, boxes.points[..., box[pair]]), heights[boundary, :, pair].T)
        # A chord holds only between its own knots.
        efficiency = self.efficiency(boxes.node[box[lines.node]], *lines.points)
        lines = lines.clipped(efficiency, chords[:, lines.node], self._fine)
        return [contours, lines._replace(node=boxes.node[box[lines.node]])]

    def _within_reach(self, table: Array) -> Array:
        """The distinct regime boundaries that depend on η and that some period can reach."""
        a, b, c = table[:, :, None, None]
        with np.errstate(invalid="ignore"):
            heights = a + b * self.releases.ends[:, None] + c / self._efficiencies.ends
            kept = (table[2] != 0) & (heights.min(axis=(1, 2)) < 0) & (heights.max(axis=(1, 2)) > 0)
        lines = np.where(kept, table, 0.0)[:, kept.any(axis=1)]
        return np.unique(lines * np.sign(lines[2]), axis=1)


def _zeros(boxes: Segments, heights: Array) -> Segments:
    """The segment on which an affine function is zero, in each box.

    A box is given by its diagonal. `heights` has the function at its first corner, at the next
    along m, and at the next along q.
    """
    rises = heights[1:3] - heights[0]
    steep = np.abs(rises[0]) >= np.abs(rises[1])
    free = np.array([[0.0], [1.0]]) + 0 * steep
    held = -(heights[0] + np.where(steep, rises[1], rises[0]) * free) / np.where(steep, *rises)
    shares = np.where(steep, [held, free], [free, held])
    points = boxes.points[:, :1] + shares * np.diff(boxes.points, axis=1)
    return Segments(boxes.node, points).clipped(held, np.array([[0.0], [1.0]]), 1e-12)
