"""The reservoir's curve: level and efficiency against stored volume."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Curve:
    """Two rows or more, with levels (m) and volumes (hm³) both strictly rising.

    Volume follows level by a not-a-knot cubic spline, MATLAB's, as in the paper. Where the rows
    are so uneven that this spline would turn back, straight lines are used throughout. Level from
    volume is the exact inverse. Beyond the ends both continue the end rows' straight line.
    """

    levels: tuple[float, ...]
    volumes: tuple[float, ...]
    efficiencies: tuple[float, ...]  # MWh/hm³
    areas: tuple[float, ...] = ()  # km², where they are given
    final_values: tuple[float, ...] = ()  # per hm³, from each row up to the next, where given
    # False for a lake that is known by its volumes alone. `levels` then only repeats them, and
    # `level_at` gives NaN.
    has_levels: bool = True

    @cached_property
    def mean_efficiency(self) -> float:
        return float(np.mean(self.efficiencies))

    @cached_property
    def mean_level(self) -> float:
        return float(np.mean(self.levels))

    @cached_property
    def head_line(self) -> tuple[float, float]:
        """Slope and intercept of the least-squares line of level on volume."""
        volumes = np.array(self.volumes)
        offsets = volumes - volumes.mean()
        slope = float(offsets @ self.levels / (offsets @ offsets))
        return slope, self.mean_level - slope * float(volumes.mean())

    @property
    def is_spline(self) -> bool:
        return bool(self._cubics[1:].any())

    @cached_property
    def row_areas(self) -> Array:
        """Each row's area in km²: as given, or else the slope of volume against level."""
        if self.areas:
            return np.array(self.areas)
        steps = np.diff(self.levels)
        chords = np.diff(self.volumes) / steps
        if self.is_spline:
            return _spline_slopes(steps, chords)
        return np.concatenate([chords[:1], (chords[1:] + chords[:-1]) / 2, chords[-1:]])

    def volume_at(self, level: ArrayLike) -> Array:
        piece, along = _locate(self.levels, level)
        share = self._share(piece, along)
        volumes = np.array(self.volumes)
        return np.asarray(volumes[piece] + share * np.diff(volumes)[piece])

    def level_at(self, volume: ArrayLike) -> Array:
        piece, share = _locate(self.volumes, volume)
        if not self.has_levels:
            return share * np.nan
        low, high = np.zeros_like(share), np.ones_like(share)
        along = share
        for _ in range(60):  # Newton's method, kept inside a bracket
            miss = self._share(piece, along) - share
            if np.all(np.abs(miss) < 1e-14):
                break
            low, high = np.where(miss < 0, along, low), np.where(miss > 0, along, high)
            first, second, third = self._cubics[:, piece]
            guess = along - miss / (first + along * (2 * second + 3 * third * along))
            kept = (miss == 0) | ((low <= guess) & (guess <= high))
            along = np.where(kept, guess, (low + high) / 2)
        levels = np.array(self.levels)
        return np.asarray(levels[piece] + along * np.diff(levels)[piece])

    def _share(self, piece: NDArray[np.intp], along: Array) -> Array:
        """The share of a piece's volume that lies below a share of its height."""
        first, second, third = self._cubics[:, piece]
        inside = (along > 0) & (along < 1)
        return np.where(inside, along * (first + along * (second + along * third)), along)

    @cached_property
    def _cubics(self) -> Array:
        """Each piece's coefficients of t, t² and t³, scaled to the unit square."""
        steps = np.diff(self.levels)
        chords = np.diff(self.volumes) / steps
        slopes = _spline_slopes(steps, chords)
        start, end = slopes[:-1] / chords, slopes[1:] / chords
        # Fritsch and Carlson's condition for a cubic that keeps rising.
        if len(steps) > 1 and np.all((start > 0) & (start < 3) & (end > 0) & (end < 3)):
            return np.array([start, 3 - 2 * start - end, start + end - 2])
        return np.array([np.ones_like(steps), np.zeros_like(steps), np.zeros_like(steps)])


def _locate(rows: tuple[float, ...], value: ArrayLike) -> tuple[NDArray[np.intp], Array]:
    knots, values = np.array(rows), np.asarray(value, dtype=float)
    piece = np.clip(np.searchsorted(knots, values, side="right") - 1, 0, len(knots) - 2)
    return piece, (values - knots[piece]) / np.diff(knots)[piece]


def _spline_slopes(steps: Array, chords: Array) -> Array:
    """The not-a-knot spline's slope at each row.

    SciPy's CubicSpline gives the same, but importing it takes longer than a whole solve.
    """
    count = len(steps) + 1
    if count == 2:
        return np.repeat(chords, 2)
    if count == 3:  # the parabola through the three rows
        bend = (chords[1] - chords[0]) / steps.sum()
        return np.asarray(chords[[0, 0, 1]] + bend * np.array([-steps[0], steps[0], steps[1]]))
    # Equal second derivatives at the inner rows. The end slopes are eliminated through the
    # equal third derivatives at the second row from each end, which leaves a tridiagonal system.
    below, above = steps[1:], steps[:-1]
    diagonal = 2 * (below + above)
    right = 3 * (below * chords[:-1] + above * chords[1:])
    ends = []
    for near, far in ((0, 1), (-1, -2)):
        span = steps[near] + steps[far]
        weighted = (steps[near] + 2 * span) * steps[far] * chords[near]
        known = (weighted + steps[near] ** 2 * chords[far]) / span
        diagonal[near] -= span
        right[near] -= known
        ends.append((known, span, steps[far]))
    for row in range(1, count - 2):
        factor = below[row] / diagonal[row - 1]
        diagonal[row] -= factor * above[row - 1]
        right[row] -= factor * right[row - 1]
    inner = right / diagonal
    for row in range(count - 4, -1, -1):
        inner[row] = (right[row] - above[row] * inner[row + 1]) / diagonal[row]
    first, last = (
        (known - span * slope) / step
        for (known, span, step), slope in zip(ends, inner[[0, -1]], strict=True)
    )
    return np.concatenate([[first], inner, [last]])
