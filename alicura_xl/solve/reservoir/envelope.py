"""An upper envelope of the value function: a polyline above W(x) at every start volume x.

W(x) is the best total of one stage. It is computed exactly at the points of a grid, but between two
of them it can rise above their chord. A finite set of points (x, total) covers all such bulges: any
line above those points and the chord's ends is above W. So each chord is raised until it passes
over them. docs/proof.md, "Why the bound holds", gives the argument.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.dispatch import dispatch
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.reservoir.hyperbolas import Hyperbolas
from alicura_xl.solve.reservoir.stage import (
    NO_BULGE,
    Crossings,
    Stage,
    ValueFunction,
    by_path,
    peaks,
)

_BATCH = 50_000  # decisions evaluated at once, which caps memory

Points = tuple[Array, Array]  # start volumes, and totals or end volumes


class UpperEnvelope:
    """Computes the upper envelope for one stage and its inflow (hm³)."""

    def __init__(self, stage: Stage, inflow: float) -> None:
        self.stage, self.inflow = stage, inflow

    def build(self, grid: Array, future: ValueFunction, rounding: float) -> ValueFunction:
        """The envelope over a grid of start volumes, given the value function of the next period.

        It is exact on the grid, and nowhere more than `rounding` ($) below W.
        """
        stage = self.stage
        rows = max(_BATCH // (len(future.volumes) + len(stage.mean_breakpoints)), 2)
        if len(grid) > rows:
            starts = range(0, len(grid) - 1, rows - 1)
            parts = [self.build(grid[i : i + rows], future, rounding) for i in starts]
            return ValueFunction(
                np.concatenate([grid[:1], *(part.volumes[1:] for part in parts)]),
                np.concatenate([parts[0].values[:1], *(part.values[1:] for part in parts)]),
            )
        water = grid + self.inflow
        # The cover needs the points at which the hyperbolas cross the lines of constant y. If those
        # lines may be concave, `_cover_paths` finds them. If not, they are sought here.
        end_paths = None
        if stage.hyperbolas.size and not self._may_be_concave_in_start and len(grid) > 1:
            start, end = self._constant_end_paths(grid, future, only_corners=True)
            end_paths = start, end, start + self.inflow
        ends, crossed = stage.candidate_ends(grid, water, future, end_paths)
        best = peaks(*stage.along(grid[:, None], ends, water[:, None], future)).max(axis=1)
        if len(grid) == 1:
            return ValueFunction(grid, best)
        (start, end), crossings = self._vertices(grid, future), [crossed] if crossed else []
        points = []
        for paths in self._concave_paths(grid, future):
            points += self._cover_paths(*paths, future, crossings)
        if stage.hyperbolas.size:
            points.append(self._hyperbolas.cover(crossings, (start, end), grid, future))
        else:
            points.append((start, stage.total(start, end, start + self.inflow, future)))
        start, total = np.concatenate(points, axis=1) if len(points) > 1 else points[0]
        return _raise_chords(ValueFunction(grid, best), start, total, rounding)

    @cached_property
    def _hyperbolas(self) -> Hyperbolas:
        return Hyperbolas(self.stage, self.inflow)

    @cached_property
    def _fixed_vertices(self) -> Points:
        """The points (x, y) at which both m and q are at a breakpoint."""
        means = self.stage.mean_breakpoints[:, None]
        falls = (
            self.stage.release_breakpoints
            - self.inflow
            + physics.evaporated(self.stage.period, means)
        )
        return (means + falls / 2).ravel(), (means - falls / 2).ravel()

    def _vertices(self, grid: Array, future: ValueFunction) -> Points:
        """The points (x, y) at which two of y, q and m are at a breakpoint."""
        stage, ends = self.stage, future.volumes[:, None]
        starts = physics.start_volume(stage.period, ends, self.inflow, stage.release_breakpoints)
        start = np.concatenate([starts, 2 * stage.mean_breakpoints - ends], axis=1)
        end, start = ends.repeat(start.shape[1]), start.ravel()
        if len(stage.mean_breakpoints):
            start = np.concatenate([start, self._fixed_vertices[0]])
            end = np.concatenate([end, self._fixed_vertices[1]])
        inside = (start > grid[0]) & (start < grid[-1])
        start = start[inside]
        return start, stage.clip_end(start, end[inside], start + self.inflow, future)

    @cached_property
    def _may_be_concave_in_start(self) -> bool:
        """Whether the total may be concave in x at a constant y.

        That needs more water at the start to lower η, or one more hm³ released to lose money: at a
        negative price or by a penalty, once the spillway is full.
        """
        stage, period = self.stage, self.stage.period
        if period.tailwater_loss or period.efficiency.slopes.min() < 0:
            return True
        if not period.has(LimitKind.MAX_SPILLED):
            return False
        paying = period.band_share[period.discounted_price >= 0].sum()
        if period.has_negative_price and paying <= 1 - 1e-12:
            # Turbining at a loss starts before the penalty does, so this test covers both.
            return bool(stage.most_release > period.max_spilled + period.zero_tolerance)
        largest = dispatch(period, np.array([stage.most_release]), 1 / period.efficiency_range[1])
        return any(np.max(one) > period.zero_tolerance for one in largest.violations)

    def _concave_paths(self, grid: Array, future: ValueFunction) -> list[Points]:
        """The straight lines in (x, y) along which the total may be concave, as paths."""
        stage, paths = self.stage, []
        if self._may_be_concave_in_start:
            paths.append(self._constant_end_paths(grid, future))
        if stage.period.tailwater_loss and len(stage.mean_breakpoints):
            paths.append(self._constant_mean_paths(grid, future))
        for ramp in (stage.lowest_end, stage.highest_end):
            if ramp:
                paths.append(self._ramp_path(ramp, grid, future))
        return paths

    def _constant_end_paths(
        self, grid: Array, future: ValueFunction, *, only_corners: bool = False
    ) -> Points:
        """Returns a path for each breakpoint of y.

        With `only_corners`, its points are the breakpoints of q and m, without those of the grid
        and the ramps.
        """
        stage, end = self.stage, future.volumes[:, None]
        at_releases = physics.start_volume(
            stage.period, end, self.inflow, stage.release_breakpoints
        )
        cuts = [at_releases, 2 * stage.mean_breakpoints - end]
        if not only_corners:
            cuts.append(grid + 0 * end)
            cuts += [ramp.inverse(end) for ramp in (stage.lowest_end, stage.highest_end) if ramp]
        start = np.maximum(
            np.minimum(np.concatenate(cuts, axis=1), at_releases[:, -1:]), at_releases[:, :1]
        )
        start = np.minimum(np.maximum(start, grid[0]), grid[-1])
        start.sort(axis=1)
        return start, end + 0 * start

    def _constant_mean_paths(self, grid: Array, future: ValueFunction) -> Points:
        """A path for each breakpoint of m."""
        stage, sums = self.stage, 2 * self.stage.mean_breakpoints[:, None]  # x + y
        at_releases = self._fixed_vertices[0].reshape(len(sums), -1)
        cuts = [at_releases, sums - future.volumes, grid + 0 * sums]
        for ramp in (stage.lowest_end, stage.highest_end):
            if ramp:
                cuts.append(np.interp(sums, ramp.xs + ramp.ys, ramp.xs))
        start = np.sort(np.concatenate(cuts, axis=1).clip(grid[0], grid[-1]), axis=1)
        return start, sums - start

    def _ramp_path(self, ramp: Polyline, grid: Array, future: ValueFunction) -> Points:
        """The path on which the level falls, or rises, by just as much as it may."""
        stage = self.stage
        means = np.interp(2 * stage.mean_breakpoints, ramp.xs + ramp.ys, ramp.xs)
        start = np.concatenate([ramp.xs, grid, means, ramp.inverse(future.volumes)])
        start = np.sort(start[(start >= grid[0]) & (start <= grid[-1])])[None]
        breakpoints = stage.release_breakpoints
        lines = np.array([-breakpoints, 1 + 0 * breakpoints, 0 * breakpoints])
        found = stage.crossings(start, ramp(start), start + self.inflow, lines)
        start = np.sort(np.append(start, found.start))[None]
        return start, ramp(start)

    def _cover_paths(
        self, start: Array, end: Array, future: ValueFunction, crossings: list[Crossings]
    ) -> list[Points]:
        """Points (x, total) that cover the paths: their own, and one above each concave piece.

        That one is where the tangents at the piece's ends cross. The paths' crossings of the
        hyperbolas are appended to `crossings`.
        """
        stage = self.stage
        if stage.hyperbolas.size:
            found = stage.crossings(start, end, start + self.inflow, stage.hyperbolas)
            crossings.append(found)
            start = np.concatenate([start, by_path(found.path, found.start, start)], axis=1)
            end = np.concatenate([end, by_path(found.path, found.end, end)], axis=1)
            order = np.arange(len(start))[:, None], start.argsort(axis=1)
            start, end = start[order], end[order]
        water = start + self.inflow
        inside = (
            np.abs(stage.clip_end(start, end, water, future) - end)
            <= stage.period.feasibility_tolerance
        )
        totals, bulge = stage.along(start, end, water, future)
        is_concave = inside[:, 1:] & inside[:, :-1] & (bulge > NO_BULGE)
        middles, tops = start[:, 1:] + start[:, :-1], totals[:, 1:] + totals[:, :-1] + bulge
        return [(start[inside], totals[inside]), (middles[is_concave] / 2, tops[is_concave] / 2)]


def _raise_chords(
    chords: ValueFunction, start: Array, total: Array, rounding: float
) -> ValueFunction:
    """Raises a polyline between its points until it is above all the points (`start`, `total`).

    Three lines cover the points over a chord: the flattest through its left end, the flattest
    through its right end, and the lowest parallel to it. The first two meet at an apex. The third
    cuts that off, but only if it lowers it by a tenth, since it costs one more breakpoint in every
    later step.
    """
    excess, grid = total - chords(start), chords.volumes
    above = (excess > rounding) & (start > grid[0]) & (start < grid[-1])
    if not above.any():
        return chords
    start, excess = start[above], excess[above]
    cell = grid.searchsorted(start) - 1
    widths = grid[1:] - grid[:-1]
    share = np.minimum(np.maximum((start - grid[cell]) / widths[cell], 1e-15), 1 - 1e-15)
    # Each line's height above the chord: at the chord's far end, or all along for the parallel.
    from_left, from_right, top = np.zeros((3, len(widths)))
    np.maximum.at(from_left, cell, excess / share)
    np.maximum.at(from_right, cell, excess / (1 - share))
    np.maximum.at(top, cell, excess)
    cell = from_left.nonzero()[0]
    from_left, from_right, top = from_left[cell], from_right[cell], top[cell]
    apex = from_left * from_right / (from_left + from_right)
    cut = top < 0.9 * apex
    top = np.where(cut, top, apex)
    cell = np.concatenate([cell, cell[cut]])
    breakpoints = (
        grid[cell] + np.concatenate([top / from_left, 1 - (top / from_right)[cut]]) * widths[cell]
    )
    volumes = np.concatenate([grid, breakpoints])
    values = np.concatenate([chords.values, chords(breakpoints) + np.concatenate([top, top[cut]])])
    order = volumes.argsort()
    return ValueFunction(volumes[order], values[order])
