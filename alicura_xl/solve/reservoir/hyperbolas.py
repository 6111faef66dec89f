"""The part of the upper envelope that lies along a stage's hyperbolas.

On a hyperbola a limit on power or energy is just met, so η·(q − q₀) is constant. Along it the total
is affine in m and q, and so an arc lies within the triangle of its two ends and the point where
their tangents cross. docs/proof.md derives that point.
"""

from __future__ import annotations

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.solve import physics
from alicura_xl.solve.reservoir.stage import Crossings, Stage, ValueFunction


class Hyperbolas:
    """A strip is the range of m between two neighbouring breakpoints, in which η is affine.

    An arc is the part of one hyperbola between two neighbouring points of interest in one strip.
    """

    def __init__(self, stage: Stage, inflow: float) -> None:
        self.stage, self.inflow, period = stage, inflow, stage.period
        self._sides = np.concatenate(
            [period.efficiency.xs[:1], stage.mean_breakpoints, period.efficiency.xs[-1:]]
        )
        self._sides.sort()
        self._heads = period.efficiency(self._sides)
        hyperbola, strip, mean, release = np.concatenate(
            [self._in_strips(), self._on_sides()], axis=1
        )
        fall = release - inflow + physics.evaporated(period, mean)
        self._fixed = np.array([hyperbola, strip, mean + fall / 2, mean - fall / 2])

    def cover(
        self,
        crossings: list[Crossings],
        vertices: tuple[Array, Array],
        grid: Array,
        future: ValueFunction,
    ) -> tuple[Array, Array]:
        """Points (x, total) such that any line above them all is above the total on every arc.

        The points include `vertices`, which are further pairs of start and end volumes.
        """
        stage = self.stage
        hyperbola, start, end = (
            np.concatenate(one) for one in list(zip(*crossings, strict=True))[1:]
        )
        strip = self._sides[1:-1].searchsorted((start + end) / 2)
        points = np.concatenate([[hyperbola, strip, start, end], self._fixed], axis=1)
        points = points[:, self._inside(points[2], points[3], grid, future)]
        release, efficiency = stage.state(points[2], points[3], points[2] + self.inflow)
        arc = points[0] * len(self._sides) + points[1]
        order = np.lexsort((release, arc))
        arc, (_, strip, start, end) = arc[order], points[:, order]
        release, root, mean = release[order], np.sqrt(efficiency[order]), (start + end) / 2

        # An arc's shoulder, where it runs parallel to its chord, is at the geometric mean.
        head = stage.period.efficiency(mean)
        first = np.flatnonzero((arc[1:] == arc[:-1]) & (head[1:] != head[:-1]))
        second = first + 1
        share = root[first] / (root[first] + root[second])
        shoulder_release = release[second] + share * (release[first] - release[second])
        if stage.period.tailwater_loss:
            rise = head[second] - head[first]
            loss = rise - (root[second] ** 2 - root[first] ** 2)
            share = share + (1 - 2 * share) * loss / rise
        shoulder_mean = mean[first] + share * (mean[second] - mean[first])
        fall = shoulder_release - self.inflow + physics.evaporated(stage.period, shoulder_mean)
        shoulder = shoulder_mean + fall / 2, shoulder_mean - fall / 2

        sides, slack = (
            self._sides[strip[first].astype(int) + np.array([[0], [1]])],
            stage.period.feasibility_tolerance,
        )
        is_inside = self._inside(*shoulder, grid, future)
        is_inside &= (shoulder_mean >= sides[0] - slack) & (shoulder_mean <= sides[1] + slack)
        first, second, count = first[is_inside], second[is_inside], len(start) + len(vertices[0])
        start = np.concatenate([start, vertices[0], shoulder[0][is_inside]])
        end = np.concatenate([end, vertices[1], shoulder[1][is_inside]])
        points = np.array([start, stage.total(start, end, start + self.inflow, future)])
        chord = (points[:, first] + points[:, second]) / 2
        reach = 1 + 2 / (root[first] / root[second] + root[second] / root[first])
        tangents = chord + reach * (points[:, count:] - chord)
        start, total = np.concatenate([points[:, :count], tangents], axis=1)
        return start, total

    def _inside(self, start: Array, end: Array, grid: Array, future: ValueFunction) -> np.ndarray:
        """Which points (x, y) are decisions that the stage allows, with x within the grid."""
        slack = self.stage.period.feasibility_tolerance
        clip_end = self.stage.clip_end(start, end, start + self.inflow, future)
        return (
            (np.abs(clip_end - end) <= slack)
            & (start >= grid[0] - slack)
            & (start <= grid[-1] + slack)
        )

    def _in_strips(self) -> Array:
        """Where a hyperbola meets another boundary, or turns back in x.

        The result's rows are the hyperbola, the strip, m and q.
        """
        stage, period = self.stage, self.stage.period
        a, b, c = stage.hyperbolas[:, :, None]
        flows, rises = stage.release_breakpoints, np.diff(self._heads)
        d, e, f = np.concatenate([stage.hyperbolas, [-flows, 1 + 0 * flows, 0 * flows]], axis=1)
        widths = np.diff(self._sides)
        with np.errstate(invalid="ignore", divide="ignore"):
            meeting = (c * d - a * f) / (b * f - c * e)
            # The start volume turns back where the efficiency's fall just offsets the release's.
            evaporation_steps = np.diff(physics.evaporated(period, self._sides) + 0 * self._sides)
            losses = (
                period.tailwater_loss.slopes / period.hm3_per_m3s
                if period.tailwater_loss
                else np.zeros(1)
            )
            sensitivity = (rises / (2 * widths + evaporation_steps))[:, None] + losses
            energy = (-c / b)[..., None]
            turning = (-a / b)[..., None] + np.sign(energy) * np.sqrt(energy / sensitivity)
            release = np.concatenate([meeting[:, None] + 0 * widths[:, None], turning], axis=2)
            head = -c[..., None] / (a[..., None] + b[..., None] * release)
            if period.tailwater_loss:
                head = head + period.tailwater_loss(release / period.hm3_per_m3s)
            share = (head - self._heads[:-1, None]) / rises[:, None]
            at = np.nonzero((np.abs(share - 0.5) <= 0.5) & np.isfinite(release))
        hyperbola, strip, _ = at
        return np.array(
            [hyperbola, strip, self._sides[strip] + share[at] * widths[strip], release[at]]
        )

    def _on_sides(self) -> Array:
        """The same rows for where a hyperbola leaves a strip, once for the strip on each side."""
        stage, sides = self.stage, self._sides[:, None]
        falls = stage.release_breakpoints - self.inflow + physics.evaporated(stage.period, sides)
        start = sides + falls / 2
        found = stage.crossings(start, sides - falls / 2, start + self.inflow, stage.hyperbolas)
        release, _ = stage.state(found.start, found.end, found.start + self.inflow)
        points = np.tile([found.hyperbola, found.path, self._sides[found.path], release], 2)
        points[1, : len(release)] -= 1
        return points[:, (points[1] >= 0) & (points[1] < len(sides) - 1)]
