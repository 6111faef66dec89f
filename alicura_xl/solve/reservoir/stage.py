"""The stage problem of dynamic programming: the exact best end volume for one period.

It maximises the total, η·R(q, η) + V(y), over the end volume y. R is the revenue per unit of
efficiency from `dispatch`, and V is the value function of the later periods.

The total is piecewise quadratic in y. So it is evaluated at every breakpoint, and each piece
between two of them is searched in closed form. Throughout, `water` is x + a.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.solve import physics
from alicura_xl.solve.autodiff import Number
from alicura_xl.solve.dispatch import dispatch
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.problem import Problem

NO_BULGE = 1e-200  # stands for zero, but can be divided by


@dataclass(frozen=True)
class ValueFunction:
    """What the later periods can earn ($) against the volume stored (hm³).

    It is piecewise linear.
    """

    volumes: Array
    values: Array

    def __call__(self, volume: Number) -> Number:
        return np.interp(volume, self.volumes, self.values)

    @classmethod
    def final(cls, problem: Problem, low: float, high: float) -> ValueFunction:
        """The value of the water left at the end of the horizon, between two volumes."""
        volumes = np.unique(np.clip([low, *problem.final_value.breakpoints, high], low, high))
        return cls(volumes, problem.final_value(volumes))


Paths = tuple[Array, Array, Array]  # start volumes, end volumes and water, by path and point


class Crossings(NamedTuple):
    """The points (x, y) at which some paths cross a stage's hyperbolas, with the index of each.

    A path is a row of points (x, y), joined by straight pieces.
    """

    path: np.ndarray
    hyperbola: np.ndarray
    start: Array
    end: Array


def penalised_revenue(
    problem: Problem, release: Array, efficiency: Number, penalty: float
) -> Array:
    """R(q, η) less `penalty` for each hm³ by which the best split violates a limit.

    Multiplied by η it is in $.
    """
    outlets = dispatch(problem, release, 1 / efficiency)
    value = outlets.revenue_per_efficiency(problem)
    for violation in outlets.violations:
        value -= penalty * np.maximum(violation, 0)
    return value


@dataclass
class Stage:
    """One period, with all the places at which its revenue changes formula. See `build_stages`.

    Those are the breakpoints of q and of m, and the hyperbolas on which a limit in MWh is just met.
    Between them the revenue is a parabola along any straight line in (x, y).

    A decision always meets the limits on release, and those on the level where it can. Other limits
    are not imposed but penalised, since the decisions that meet them need not form an interval.
    """

    period: Problem
    penalty: float
    release_breakpoints: Array  # hm³; the first and the last are the limits on release
    mean_breakpoints: Array  # hm³
    revenue: Polyline | None  # `penalised_revenue` against q, if it does not depend on η
    hyperbolas: Array  # c₀, c₁, c₂ by hyperbola: c₀ + c₁·q + c₂/η = 0
    lowest_end: Polyline | None = None  # against x, as the limits on fall and rise allow
    highest_end: Polyline | None = None

    @cached_property
    def least_release(self) -> float:
        return float(self.release_breakpoints[0])

    @cached_property
    def most_release(self) -> float:
        return float(self.release_breakpoints[-1])

    def clip_end(self, start: Array, end: Array, water: Array, future: ValueFunction) -> Array:
        """Moves end volumes into the range that the limits allow and the value function covers."""
        if self.lowest_end:
            end = np.maximum(end, self.lowest_end(start))
        if self.highest_end:
            end = np.minimum(end, self.highest_end(start))
        end = np.maximum(end, physics.end_volume(self.period, start, water, self.most_release))
        end = np.minimum(end, physics.end_volume(self.period, start, water, self.least_release))
        return np.minimum(np.maximum(end, future.volumes[0]), future.volumes[-1])

    def state(self, start: Array, end: Array, water: Array) -> tuple[Array, Array]:
        """The release q (hm³) and the efficiency η (MWh/hm³) of going from `start` to `end`."""
        mean = (start + end) / 2
        release = physics.released(self.period, water, mean, end)
        return release, physics.efficiency(self.period, mean, release)

    def total(self, start: Array, end: Array, water: Array, future: ValueFunction) -> Array:
        """The period's penalised revenue plus the value of the water left, in $."""
        release, efficiency = self.state(start, end, water)
        return efficiency * self._revenue(release, efficiency) + future(end)

    def best_value(self, start: Array, water: Array, future: ValueFunction) -> Array:
        """The Bellman operator: W(x) = the maximum over y of the total, for each start volume x."""
        ends, _ = self.candidate_ends(start, water, future)
        return np.asarray(peaks(*self.along(start[:, None], ends, water[:, None], future)).max(1))

    def best_decision(
        self, start: Array, water: Array, future: ValueFunction, tie: float
    ) -> tuple[Array, Array]:
        """W(x), and the highest end volume whose total is within `tie` ($) of it."""
        ends, _ = self.candidate_ends(start, water, future)
        totals, bulge = self.along(start[:, None], ends, water[:, None], future)
        tops = peaks(totals, bulge)
        best = tops.max(axis=1)
        piece = tops.shape[1] - 1 - (tops >= best[:, None] - tie)[:, ::-1].argmax(axis=1)
        at = np.arange(len(start)), piece
        below, above, last = ends[at], ends[:, 1:][at], totals[:, 1:][at]
        top = np.minimum(np.maximum(0.5 + (last - totals[at]) / (2 * bulge[at]), 0), 1)
        return best, np.where(last >= best - tie, above, below + top * (above - below))

    def candidate_ends(
        self, start: Array, water: Array, future: ValueFunction, others: Paths | None = None
    ) -> tuple[Array, Crossings | None]:
        """For each start volume, a sorted row of the end volumes at which the total changes
        formula.

        Also returns the crossings of the hyperbolas. Those include the crossings of the paths
        `others`, which is quicker than searching them apart.
        """
        start, water = start[:, None], water[:, None]
        held = physics.end_volume(self.period, start, water, self.release_breakpoints)
        volumes, sums = future.volumes, 2 * self.mean_breakpoints
        # A short period can reach only a few of the breakpoints, and the rest are left out.
        if 2 * (self.most_release - self.least_release) < volumes[-1] - volumes[0]:
            low, high = held[:, -1:], held[:, :1]
            volumes = _near(volumes, low, high)
            if others is None:  # their paths need a point at every breakpoint
                sums = _near(sums, start + low, start + high)
        first = volumes.shape[-1]
        second = first + len(self.release_breakpoints)
        ends = np.empty((len(start), second + sums.shape[-1]))
        ends[:, :first], ends[:, first:second], ends[:, second:] = volumes, held, sums - start
        ends = self.clip_end(start, ends, water, future)
        found = None
        if self.hyperbolas.size:
            own = np.sort(ends[:, first:], axis=1)
            paths = np.empty((3, *own.shape))
            paths[0], paths[1], paths[2] = start, own, water
            if others:
                paths = np.concatenate([paths, others], axis=1)
            found = self.crossings(paths[0], paths[1], paths[2], self.hyperbolas)
            count = found.path.searchsorted(len(start))
            ends = np.concatenate([ends, by_path(found.path[:count], found.end[:count], ends)], 1)
        ends.sort(axis=1)
        return ends, found

    def along(
        self, start: Array, end: Array, water: Array, future: ValueFunction
    ) -> tuple[Array, Array]:
        """The total at each point of some paths, and the bulge of each piece between two points.

        The paths must have a point at every breakpoint. At a share s of a piece, the total is then
        the chord + bulge·s·(1 − s). Only a positive bulge can hide a maximum, so any other is given
        as nearly zero.
        """
        release, efficiency = self.state(start, end, water)
        if self.revenue:
            value = self.revenue(release)
            drop = value[:, :-1] - value[:, 1:]
            bulge = (efficiency[:, 1:] - efficiency[:, :-1]) * drop
            return efficiency * value + future(end), np.maximum(bulge, NO_BULGE)
        count = release.shape[1]
        release, efficiency = (
            np.concatenate([one, (one[:, 1:] + one[:, :-1]) / 2], axis=1)
            for one in (release, efficiency)
        )
        earnings = efficiency * self._revenue(release, efficiency)
        earnings, middle = earnings[:, :count], earnings[:, count:]
        bulge = 4 * middle - 2 * (earnings[:, 1:] + earnings[:, :-1])
        return earnings + future(end), np.maximum(bulge, NO_BULGE)

    def crossings(self, start: Array, end: Array, water: Array, hyperbolas: Array) -> Crossings:
        """Where paths cross hyperbolas. The paths must have a point at every breakpoint.

        η·(c₀ + c₁·q) + c₂ is then a quadratic along each piece, whose roots are the crossings.
        """
        release, efficiency = self.state(start, end, water)
        a, b, c = hyperbolas[:, None, :, None]
        heights = efficiency[:, None] * (a + b * release[:, None]) + c
        steps = (efficiency[:, 1:] - efficiency[:, :-1]) * (release[:, 1:] - release[:, :-1])
        bend = b * steps[:, None]  # the quadratic's coefficient of s², for a share s of the piece
        here, there = heights[..., :-1], heights[..., 1:]
        near = self.period.zero_tolerance * self.period.efficiency_range[1]
        at = np.nonzero((np.abs(here + there) - np.abs(here - there)) <= np.abs(bend) / 2 + near)
        here, bend = here[at], bend[at]
        slope = there[at] - here - bend
        with np.errstate(invalid="ignore", divide="ignore"):
            half = -(slope + np.copysign(np.sqrt(slope * slope - 4 * bend * here), slope)) / 2
            shares = np.array([np.where(np.abs(here) <= near, 0, here / half), half / bend]).T
            root, _ = kept = np.nonzero(np.abs(shares - 0.5) <= 0.5 + 1e-9)
        path, piece, share = at[0][root], at[2][root], shares[kept].clip(0, 1)
        starts, ends = (
            one[path, piece] + share * (one[path, piece + 1] - one[path, piece])
            for one in (start, end)
        )
        return Crossings(path, at[1][root], starts, ends)

    def _revenue(self, release: Array, efficiency: Array) -> Array:
        if self.revenue:
            return self.revenue(release)
        return penalised_revenue(self.period, release, efficiency, self.penalty)


def _near(values: Array, low: Array, high: Array) -> Array:
    """For each interval, a row of the sorted `values` that includes all those inside it."""
    first = values.searchsorted(low)
    places = first + np.arange((values.searchsorted(high) - first).max())
    return values[np.minimum(places, len(values) - 1)]


def by_path(path: np.ndarray, values: Array, points: Array) -> Array:
    """Arranges values in a row for each path, padding short rows with the path's first point."""
    column = np.arange(len(path)) - path.searchsorted(path)
    table = points[:, :1].repeat(column.max(initial=-1) + 1, axis=1)
    table[path, column] = values
    return table


def peaks(totals: Array, bulge: Array) -> Array:
    """The maximum of the total over each piece, from its two ends and its bulge."""
    first, second = totals[:, :-1], totals[:, 1:]
    inside = np.maximum(bulge - np.abs(second - first), 0)
    return np.asarray(np.maximum(first, second) + inside * inside / (4 * bulge))
