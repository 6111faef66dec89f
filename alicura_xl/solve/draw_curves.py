"""How much of a period's release a small pond can move into the hours of its dearest bands.

This is for bands that were made from hourly prices, whose hours come in runs of any length. It is
all in shares of the period, and of what the turbines pass above the minimum flow:

    u       the release, which is taken to arrive evenly
    ρ       the pond
    φ[k]    the most that the k dearest bands can draw

φ[k] comes from one pass over the hours: run flat out in those bands, and store in the others. It is
concave in u. The solvers use its chords between some knots, so each value is a mix of two schedules
that can really be run.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from alicura_xl.model.case import Band
from alicura_xl.model.curve import Array

# Knots that every curve has. They avoid round numbers, at which a curve's own breakpoint could
# hide behind one, and would then not move with the size of the pond.
_GRID = 0.9871 * np.array([7 / 8, 3 / 4, 5 / 8, 3 / 8, 3 / 16, *(0.5**n for n in range(1, 30))])
_CLOSEST = 1e-4  # two knots nearer than this share of their size count as one
_MOST_TRACED = 4  # bands whose first and last breakpoints are knots too


class Timetable(NamedTuple):
    """The runs of hours of some periods, by period and in order of time, padded with empty runs."""

    length: Array  # as a share of the period; all zero in a period with typed bands
    rank: np.ndarray  # of the run's band, from 0 for the dearest
    column: np.ndarray  # by period and rank: the band's place among the problem's bands

    @classmethod
    def of(cls, bands: Sequence[Sequence[Band]], names: Sequence[str]) -> Timetable:
        """`bands` runs by period. Those made from prices are listed with the dearest first."""
        runs = [
            sorted((*run, rank) for rank, band in enumerate(own) for run in band.runs)
            for own in bands
        ]
        table = np.zeros((len(bands), max(1, *map(len, runs)), 3))
        column = np.empty((len(bands), len(names)), dtype=int)
        for index, (own, its_runs) in enumerate(zip(bands, runs, strict=True)):
            table[index, : len(its_runs)] = np.reshape(its_runs, (-1, 3))
            places = [names.index(band.name) for band in own]
            column[index] = list(dict.fromkeys([*places, *range(len(names))]))
        return cls(table[..., 1] - table[..., 0], table[..., 2].astype(int), column)

    def at(self, periods: Any) -> Timetable:
        return Timetable(*(array[periods] for array in self))

    @property
    def is_dear(self) -> np.ndarray:
        """By period, k and run: whether the run is in one of the k dearest bands."""
        return self.rank[:, None] <= np.arange(self.column.shape[1])[:, None]

    @property
    def hours(self) -> Array:
        """H[k], the share of the hours that is in the k dearest bands, by period and k."""
        return np.asarray((self.is_dear * self.length[:, None]).sum(axis=2))

    @property
    def ample_pond(self) -> Array:
        """By period, the least ρ that restricts nothing.

        The pond swings most when the release just fills some of the dearest bands, u = H[k].
        """
        stored = (self.length[:, None] * (self.hours[..., None] - self.is_dear)).cumsum(axis=2)
        return np.asarray(np.ptp(stored, axis=2).max(axis=1))

    def most_drawn(self, pond: Array, releases: Array) -> Array:
        """φ by period, k and release, for a pond by period and some releases by period.

        The pond must end as it began. The first pass finds the best such level, and the second
        counts the draw. If the pond never fills, all of the release is drawn.
        """
        size, flow = pond[:, None, None], releases[:, None, :]
        dear = (self.is_dear * self.length[:, None]).transpose(2, 0, 1)[..., None]
        stored = size + 0 * flow * dear[0]
        for _ in range(2):
            drawn = 0 * stored
            for length, most in zip(self.length.T[..., None, None], dear, strict=True):
                stored += flow * length
                drawn += (taken := np.minimum(stored, most))
                stored = np.minimum(stored - taken, size)
        return np.minimum(drawn, flow)

    def knots(self, pond: Array) -> Array:
        """By period, rising releases that end with one or more of 1.

        They include where φ[k] leaves u, when the pond first overflows between two dear runs, and
        where it reaches H[k], when the pond lasts through the longest. On prices that repeat each
        day, those are its only breakpoints.
        """
        count = self.column.shape[1]
        traced = np.unique(np.linspace(0, max(count - 2, 0), _MOST_TRACED).round().astype(int))
        is_dear, size = self.is_dear[:, traced], pond[:, None]
        first, last = size / self._longest(~is_dear), 1 - size / self._longest(is_dear)
        # Below ρ the whole release fits in the pond, so φ bends only where it fills a band.
        knots = np.hstack([self.hours, first, last, np.where(size <= _GRID, _GRID, 1.0)])
        is_useful = (size > 0) & (knots > 0) & (knots < 1 - _CLOSEST)  # with no pond φ is straight
        knots = np.sort(np.where(is_useful, knots, 1.0), axis=1)
        knots = np.where(np.diff(knots, prepend=0.0) > _CLOSEST * knots, knots, 1.0)
        knots = np.sort(knots, axis=1)[:, : (knots < 1).sum(axis=1).max()]
        return np.hstack([knots, 1 + 0 * size])

    def _longest(self, is_in: np.ndarray) -> Array:
        """The longest unbroken stretch of these runs, as the period repeats, by period and k."""
        is_in, length = np.tile(is_in, 2), np.tile(self.length, 2)[:, None]
        time = (length * is_in).cumsum(axis=2)
        broken = np.maximum.accumulate(np.where(is_in | (length == 0), 0.0, time), axis=2)
        return np.asarray((time - broken).max(axis=2).clip(1e-12, 1))


@dataclass(frozen=True)
class DrawCurves:
    """Each band's draw as Σ weights[j] · min(u, knots[j]). A period with no weight has no curve."""

    knots: Array  # by period and knot
    weights: Array  # by period, band and knot
    # What they were made from, which is needed only to value the pond and the turbines.
    timetable: Timetable | None = None
    efficiency: float = 1.0  # MWh/hm³, at which a cap on power was turned into a flow

    @classmethod
    def of(cls, timetable: Timetable, pond: Array, efficiency: float) -> DrawCurves:
        """`pond` is ρ by period. Where it is infinite, the period gets no curve."""
        limited = np.flatnonzero(np.isfinite(pond) & timetable.length.any(axis=1))
        own = timetable.at(limited)
        releases = own.knots(pond[limited])
        by_rank = np.diff(own.most_drawn(pond[limited], releases), axis=1, prepend=0.0)
        steps = np.diff(releases, prepend=0.0)[:, None]
        slopes = np.diff(by_rank, prepend=0.0) / np.where(steps > 0, steps, np.inf)
        knots = np.ones((len(pond), releases.shape[1]))
        weights = np.zeros((*timetable.column.shape, releases.shape[1]))
        knots[limited] = releases
        weights[limited[:, None], own.column] = -np.diff(slopes, append=0.0)
        return cls(knots, weights, timetable, efficiency)

    def at(self, periods: Any) -> DrawCurves:
        timetable = self.timetable and self.timetable.at(periods)
        knots, weights = self.knots[periods], self.weights[periods]
        return replace(self, knots=knots, weights=weights, timetable=timetable)
