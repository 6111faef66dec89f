"""Piecewise-linear functions of one variable, which can be differentiated by `autodiff`."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from alicura_xl.model.curve import Array
from alicura_xl.solve.autodiff import Directional, Number


class Polyline:
    """Linear between the points (`xs`, `ys`), and constant beyond the first and the last.

    A `smooth` one approximates a curve, and so has very many slight breakpoints.
    """

    def __init__(self, xs: ArrayLike, ys: ArrayLike, *, smooth: bool = False) -> None:
        self.xs, self.ys = np.asarray(xs, dtype=float), np.asarray(ys, dtype=float)
        self.smooth = smooth

    @classmethod
    def through(cls, xs: Array, ys: Array) -> Polyline:
        """The polyline through these points, without those at which its slope does not change."""
        slopes = np.diff(ys) / np.diff(xs)
        bends = np.abs(np.diff(slopes)) > 1e-13 * np.abs(ys).max() / np.ptp(xs)
        kept = np.concatenate([[True], bends, [True]])
        return cls(xs[kept], ys[kept])

    @classmethod
    def constant(cls, value: float) -> Polyline:
        return cls([0.0, 1.0], [value, value])

    @cached_property
    def slopes(self) -> Array:
        return np.diff(self.ys) / np.diff(self.xs)

    @cached_property
    def breakpoints(self) -> Array:
        return self.xs[1:-1]

    def __call__(self, x: Number) -> Number:
        """The value at x. For a `Directional` x, also the slope on the side to which x moves."""
        if not isinstance(x, Directional):
            return np.interp(x, self.xs, self.ys)
        probe, rising = x.probe, x.slope > 0
        below = self.breakpoints.searchsorted(x.value - probe.tolerance)
        above = self.breakpoints.searchsorted(x.value + probe.tolerance, "right")
        if (
            probe.inverse_step is not None
            and len(self.breakpoints)
            and (probe.stops_on_smooth_curves or not self.smooth)
        ):
            stops = np.concatenate([[-np.inf], self.breakpoints, [np.inf]])
            probe.record(x.slope / (np.where(rising, stops[above + 1], stops[below]) - x.value))
        slope = np.where(rising, self.slopes[above], self.slopes[below])
        return Directional(self(x.value), slope * x.slope, probe)

    def inverse(self, y: Number) -> Number:
        """The x at which a rising polyline equals y."""
        return np.interp(y, self.ys, self.xs)

    def tangents(self, at: Array) -> Tangents:
        """The straight line that touches the polyline at each of these points."""
        piece = self.breakpoints.searchsorted(at)
        return Tangents(at, self(at), self.slopes[piece])

    def concave_hull(self) -> Polyline:
        """The lowest concave polyline that is nowhere below this one; itself if it is concave."""
        line = self
        while (is_convex := np.diff(line.slopes) > 0).any():
            kept = np.concatenate([[True], ~is_convex, [True]])
            line = Polyline(line.xs[kept], line.ys[kept])
        return line


class Tangents(NamedTuple):
    """One straight line for each period, which stands for a polyline in a linear program."""

    at: Array
    values: Array
    slopes: Array

    def __call__(self, x: Number) -> Number:
        return (x - self.at) * self.slopes + self.values
