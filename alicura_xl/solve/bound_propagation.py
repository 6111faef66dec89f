"""Bound propagation: intervals that contain the volumes and releases of every feasible plan.

Each period's water balance and limits carry an interval forwards in time, and then backwards. For
one lake with limits only on volumes and releases, the intervals are exact and decide whether a plan
exists. Otherwise they are necessary conditions, which the engines start from.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverProblem


class _PeriodLimits(NamedTuple):
    """One period's inflow and limits as plain numbers, in hm³, with the fall and the rise in m."""

    problem: Problem  # that of this period alone if the lake evaporates, else the whole one
    inflow: float
    least_release: float
    most_release: float
    min_volume: float
    max_volume: float
    fall: float
    rise: float

    def ends(self, low: float, high: float) -> tuple[float, float]:
        """The lowest end volume from the start `low`, and the highest from the start `high`."""
        lowest = physics.end_volume(self.problem, low, low + self.inflow, self.most_release)
        highest = physics.end_volume(self.problem, high, high + self.inflow, self.least_release)
        return self._within_ramp(max, lowest, low, self.fall), self._within_ramp(
            min, highest, high, -self.rise
        )

    def starts(self, low: float, high: float) -> tuple[float, float]:
        """The lowest start that can reach the end `low`, and the highest that can reach `high`."""
        lowest = physics.start_volume(self.problem, low, self.inflow, self.least_release)
        highest = physics.start_volume(self.problem, high, self.inflow, self.most_release)
        return self._within_ramp(max, lowest, low, self.rise), self._within_ramp(
            min, highest, high, -self.fall
        )

    def _within_ramp(
        self, tighter: Callable[[float, float], float], volume: float, other: float, metres: float
    ) -> float:
        """`volume`, or the volume whose level is `metres` below that of `other` if it
        is tighter.
        """
        if abs(metres) == np.inf:
            return volume
        return tighter(volume, physics.volume_after_fall(self.problem, other, metres))


def volume_bounds(problem: Problem) -> tuple[Array, Array]:
    """The lowest and highest volumes (hm³) of any feasible plan: at the start, then by period.

    If the two cross, the problem has no plan.
    """
    periods = list(_periods(problem))
    low, high = [problem.initial_volume], [problem.initial_volume]
    for period in periods:
        lowest, highest = period.ends(low[-1], high[-1])
        low.append(max(lowest, period.min_volume))
        high.append(min(highest, period.max_volume))
    for index in range(len(periods) - 1, 0, -1):
        lowest, highest = periods[index].starts(low[index + 1], high[index + 1])
        low[index], high[index] = max(low[index], lowest), min(high[index], highest)
    return np.array(low), np.array(high)


def viable_volumes(problem: Problem) -> tuple[Array, Array]:
    """The lowest and highest end volumes (hm³) from which the later limits can still be met.

    They ignore how the lake gets there. Where no volume will do, both are the nearest allowed.
    """
    low, high = problem.min_volume.copy(), problem.max_volume.copy()
    periods = list(_periods(problem))
    for index in range(len(periods) - 1, 0, -1):
        lowest, highest = periods[index].starts(low[index], high[index])
        high[index - 1] = min(max(highest, low[index - 1]), high[index - 1])
        low[index - 1] = min(max(lowest, low[index - 1]), high[index - 1])
    return low, high


def project_volumes(problem: Problem, volumes: Array) -> Plan:
    """The plan that follows these end volumes, moving each as little as the limits require."""
    low, high = volume_bounds(problem)
    path = [problem.initial_volume]
    for index, period in enumerate(_periods(problem), 1):
        lowest, highest = period.ends(path[-1], path[-1])
        end = min(max(volumes[index - 1], lowest), highest)
        path.append(min(max(end, low[index]), high[index]))
    return Plan.from_volumes(problem, np.array(path[1:]))


def _periods(problem: Problem) -> Iterator[_PeriodLimits]:
    columns = (
        *(problem.inflow, problem.least_release, problem.release_capacity),
        *(problem.min_volume, problem.max_volume, problem.max_fall, problem.max_rise),
    )
    for index, row in enumerate(np.column_stack(columns).tolist()):
        yield _PeriodLimits(problem if problem.area is None else problem.at(index), *row)


_PASSES = 3


class Intervals(NamedTuple):
    """Lower bounds, then upper bounds, by plant and period, in hm³."""

    volume: Array  # with the initial volume first
    release: Array
    evaporated: Array

    @property
    def overlap(self) -> float:
        """The width of the narrowest interval. It is negative only if the river has no plan."""
        return float(min(np.diff(one, axis=0).min() for one in self))


def river_intervals(river: RiverProblem) -> Intervals:
    """Narrows each plant's intervals in turn, then those of each catchment taken as one lake.

    In the interval arithmetic here, `[::-1]` swaps a lower and an upper bound for a subtraction.
    """
    plants, catchment = river.plants, river.catchment
    volume = np.array(
        [[[p.initial_volume, *p.min_volume], [p.initial_volume, *p.max_volume]] for p in plants]
    )
    release = np.array([[p.least_release, p.release_capacity] for p in plants])
    volume, release = volume.swapaxes(0, 1), release.swapaxes(0, 1)
    evaporated, inflow = np.zeros(release.shape), np.array([p.inflow for p in plants])
    for _ in range(_PASSES):
        for index, plant in enumerate(plants):
            above = release[:, river.above(index)].sum(axis=1)
            _narrow_plant(plant, volume[:, index], release[:, index], above)
            evaporated[:, index] = _evaporated(plant, volume[:, index])
        # All the water at and above a plant is one lake, whose inflow is known.
        stored, net = catchment @ volume, catchment @ (inflow - evaporated[::-1])
        _narrow_aggregate(stored, net - release[::-1])
        _narrow(release, net + stored[..., :-1] - stored[::-1, :, 1:])
        _narrow(volume, stored - ((catchment - np.eye(len(plants))) @ volume)[::-1])
        if Intervals(volume, release, evaporated).overlap < -10 * river.tolerance:
            break
        for pair in (volume, release):  # so that rounding cannot grow from pass to pass
            pair.sort(axis=0)
    return Intervals(volume, release, evaporated)


def _narrow_plant(plant: Problem, volume: Array, release: Array, above: Array) -> None:
    """Narrows one plant's intervals in place, given the interval of the water from above.

    The plant is taken alone with the least such water. Getting more is then the same to its lake as
    releasing that much less, so the minimum release is lowered by the interval's width.
    """
    least = release[0] - (above[1] - above[0])
    limits = {
        LimitKind.MIN_VOLUME: volume[0, 1:],
        LimitKind.MAX_VOLUME: volume[1, 1:],
        LimitKind.MIN_RELEASE: least,
        LimitKind.MIN_FLOW: least,
        LimitKind.MAX_RELEASE: release[1],
    }
    alone = plant.with_limits(limits, inflow=plant.inflow + above[0])
    _narrow(volume, np.array(volume_bounds(alone)))
    start, end = volume[:, :-1], volume[::-1, 1:]
    _narrow(release, physics.released(plant, start + plant.inflow + above, (start + end) / 2, end))


def _evaporated(plant: Problem, volume: Array) -> Array:
    """The least and the most that can evaporate in each period, within these volumes."""
    if plant.area is None:
        return np.zeros((2, len(plant)))
    low, high = (volume[:, :-1] + volume[:, 1:]) / 2
    losses = physics.evaporated(plant, plant.area.xs[:, None].clip(low, high))
    return np.array([losses.min(axis=0), losses.max(axis=0)])


def _narrow_aggregate(volume: Array, rise: Array) -> None:
    """Narrows volumes in place, forwards and backwards, by the interval of each period's rise."""
    risen = np.pad(rise.cumsum(axis=-1), ((0, 0), (0, 0), (1, 0)))
    for side, tighter in enumerate((np.maximum, np.minimum)):
        volume[side] = tighter.accumulate(volume[side] - risen[side], axis=-1) + risen[side]
        later = (volume[side] - risen[1 - side])[:, ::-1]
        volume[side] = tighter.accumulate(later, axis=-1)[:, ::-1] + risen[1 - side]


def _narrow(pair: Array, other: Array) -> None:
    """Intersects an interval, in place, with another."""
    pair[0], pair[1] = np.maximum(pair[0], other[0]), np.minimum(pair[1], other[1])
