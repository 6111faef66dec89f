"""Cuts a node's feasible (x, y, q) into cells, and lists their edges.

The water from above, u, follows from x, y and q by the balance. Three families of planes make the
cuts: the breakpoints of x and y, those of the revenue in m and q, and the knots of u. Within a cell
the prices, η and the dispatch are all affine.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.solve import physics
from alicura_xl.solve.cascade.lagrangian.revenue_breakpoints import RevenueBreakpoints, pick_periods
from alicura_xl.solve.cascade.lagrangian.segments import Knots, Segments, distinct, matches
from alicura_xl.solve.cascade.lagrangian.storage_breakpoints import StorageBreakpoints
from alicura_xl.solve.problem import Problem


class Coupling(NamedTuple):
    """Something for each of the four variables that a node shares with its neighbours."""

    start: Any
    end: Any
    release: Any
    above: Any


class Cells:
    """The cells of one plant in some periods, between the knots of each coupling variable.

    Points within `near` hm³ are one.
    """

    def __init__(self, problem: Problem, knots: Coupling, efficiencies: Knots, near: float) -> None:
        self.problem, self._knots, self._near = problem, knots, near
        means = (knots.start.ends + knots.end.ends) / 2
        self.revenue = RevenueBreakpoints(problem, means, knots.release, efficiencies, near)
        self._storage = StorageBreakpoints(problem, knots.start, knots.end, near)

    def edges(self) -> Segments:
        """Every edge of every cell, in (x, y, q).

        An edge lies where two planes meet. The lines of each pair of families are found first, and
        are then cut by all the other planes.
        """
        storage, revenue, above = self._storage.lines(), self.revenue.lines(), self._knots.above
        seeds = [self._along_release(storage), self._on_storage_planes(revenue, storage)]

        revenue = revenue.cut(revenue.points[0], self.revenue.means, self._near)
        index, knot = matches(revenue.node, above.owner)
        node, (mean, release) = revenue.only(index)
        fall = release - above.values[knot] - self._released(node, mean, mean)
        seeds.append(Segments(node, np.array([mean + fall / 2, mean - fall / 2, release])))

        storage = storage.cut(storage.points.mean(axis=0), self.revenue.means, self._near)
        index, knot = matches(storage.node, above.owner)
        node, (start, end) = storage.only(index)
        release = above.values[knot] + self._released(node, start, end)
        seeds.append(Segments(node, np.array([start, end, release])))
        return self._cut(Segments.joined(seeds))

    def above(self, node: np.ndarray, points: Array) -> Array:
        """The water from above, u, at the points (x, y, q)."""
        return points[2] - self._released(node, points[0], points[1])

    def _released(self, node: np.ndarray, start: Array, end: Array) -> Array:
        """Returns what the node would release if no water came from above."""
        periods = pick_periods(self.problem, node)
        return physics.released(periods, start + periods.inflow, (start + end) / 2, end)

    def _cut(self, lines: Segments) -> Segments:
        """Clips lines to the feasible box and cuts them at every plane.

        The order matters: each quantity must be affine along the segments before it cuts them.
        """
        near, knots = self._near, self._knots
        for axis, one in enumerate(knots[:3]):
            lines = lines.clipped(lines.points[axis], one.ends[:, lines.node], near)
        lines = lines.cut((lines.points[0] + lines.points[1]) / 2, self.revenue.means, near)
        lines = lines.clipped(self.above(*lines), knots.above.ends[:, lines.node], near)
        lines = self._storage.cut(lines)
        return self.revenue.cut(lines.cut(self.above(*lines), knots.above, near))

    def _along_release(self, storage: Segments) -> Segments:
        """The lines on which two storage planes meet. Only q varies along them."""
        storage = self._storage.cut(storage)
        node, points = np.tile(storage.node, 2), storage.points.reshape(2, -1)
        kept, _ = distinct(node, points, self._near)
        start, end = points[:, None, kept].repeat(2, axis=1)
        return Segments(
            node[kept], np.array([start, end, self.revenue.releases.ends[:, node[kept]]])
        )

    def _on_storage_planes(self, revenue: Segments, storage: Segments) -> Segments:
        """The lines on which a plane of the revenue meets a storage plane."""
        index, plane = matches(revenue.node, storage.node)
        means = storage.points.mean(axis=0)
        pairs = Segments(plane, revenue.points[..., index])
        plane, (mean, release) = pairs.clipped(
            pairs.points[0], np.sort(means, 0)[:, plane], self._near
        )
        length = (means[1] - means[0])[plane]
        share = ((mean - means[0, plane]) / np.where(length, length, np.inf)).clip(0, 1)
        node, points = storage.only(plane)
        start, end = points[:, :1] + share * (points[:, 1:] - points[:, :1])
        return Segments(node, np.array([start, end, release]))
