"""Automatic differentiation of piecewise-linear formulas, by operator overloading.

The physics and the dispatch are written once, with arithmetic, `minimum`, `maximum` and polylines.
What they return depends on the numbers that they are given:

- arrays give values;
- `Directional` numbers also give one-sided directional derivatives (forward mode), from which
  come the rows of every linear program and the marginal values;
- `AffinePieces` give every affine expression that the result may equal, and the lines on which
  it changes from one to another.

So no derivative and no breakpoint is written by hand, and none can disagree with the physics.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

from alicura_xl.model.curve import Array

Number = Any  # a float, an array, a `Directional` or a `AffinePieces`


def minimum(first: Number, second: Number) -> Number:
    """The elementwise minimum of two numbers of any of these types."""
    if isinstance(first, Directional | AffinePieces):
        return first.minimum(second)
    if isinstance(second, Directional | AffinePieces):
        return second.minimum(first)
    return np.minimum(first, second)


def maximum(first: Number, second: Number) -> Number:
    """The elementwise maximum of two numbers of any of these types."""
    if isinstance(first, Directional | AffinePieces) or isinstance(
        second, Directional | AffinePieces
    ):
        return -minimum(-first, -second)
    return np.maximum(first, second)


def clip(number: Number, low: Number, high: Number) -> Number:
    """min(high, max(low, number)), where `low` is known not to be above `high`."""
    if not isinstance(high, AffinePieces):
        return minimum(high, maximum(low, number))
    high.boundaries += (low - number).pieces + (high - number).pieces
    return AffinePieces(high.pieces + _pieces(low) + _pieces(number), high.boundaries)


def where(condition: np.ndarray, first: Number, second: Number) -> Number:
    """`first` where a fixed condition holds, and `second` elsewhere. Both must be finite."""
    if not isinstance(first, AffinePieces):
        return first * condition + second * ~condition
    pairs = zip_longest(first.pieces, _pieces(second), fillvalue=(np.nan,) * 3)
    pieces: list[Any] = [tuple(map(np.where, [condition] * 3, *pair)) for pair in pairs]
    return AffinePieces(pieces, first.boundaries)


def mapped(linear: Callable[[Array], Array], number: Number) -> Number:
    """Applies a linear function of arrays to an array or a `Directional`."""
    if isinstance(number, Directional):
        slope = number.slope + 0 * number.value  # it may lack an axis along which it is constant
        return Directional(linear(number.value), linear(slope), number.probe)
    return linear(number)


def concave_curves(weights: Array, knots: Array, x: Number, scale: Number) -> Number:
    """Σ weights[k, j] · min(x, scale · knots[j]) over j, for each k. The knots must rise."""
    capped = minimum(x, scale * knots)
    if not isinstance(capped, AffinePieces):
        return mapped(lambda terms: np.einsum("kj...,j...->k...", weights, terms), capped)
    # The minimum has recorded the knots. Between two of them the curve is one of its chords.
    slopes, intercepts = (np.moveaxis(one, 1, 0) for one in chords_of(weights, knots, axis=1))
    chords = [x * a + scale * b for a, b in zip(slopes, intercepts, strict=True)]
    chords.append(x * 0.0 + scale * (weights * knots).sum(axis=1))
    return AffinePieces([piece for chord in chords for piece in chord.pieces], capped.boundaries)


def chords_of(weights: Array, knots: Array, axis: int) -> tuple[Array, Array]:
    """The slope and the intercept of Σ weights · min(x, knots), just below each knot."""
    slopes = np.flip(np.flip(weights, axis).cumsum(axis), axis)
    return slopes, (weights * knots).cumsum(axis) - weights * knots


@dataclass
class BreakpointProbe:
    """Shared by the numbers of one evaluation, to find how far its derivatives hold.

    A breakpoint within `tolerance` counts as reached. If `inverse_step` is given, the evaluation
    leaves in it 1 ÷ the step, along each direction, to the nearest breakpoint that is still ahead.
    """

    tolerance: float
    inverse_step: Array | None = None
    stops_on_smooth_curves: bool = False  # whether a smooth polyline's many breakpoints count

    def record(self, inverse_step: Array) -> None:
        """Takes note of one more breakpoint, at 1 ÷ `inverse_step`. A negative one is behind."""
        assert self.inverse_step is not None
        self.inverse_step = np.maximum(
            self.inverse_step,
            inverse_step.max(axis=0)
            if inverse_step.ndim > self.inverse_step.ndim
            else inverse_step,
        )


class Directional:
    """A value with its one-sided derivative, `slope`, in several directions at once.

    The directions run along the first axis. At a breakpoint the derivative is that of the piece
    into which the direction leads, so the slopes along d and −d need not be opposite.
    """

    __slots__ = ("probe", "slope", "value")
    __array_ufunc__ = None  # so that NumPy leaves the arithmetic to us

    def __init__(self, value: Number, slope: Number, probe: BreakpointProbe) -> None:
        self.value, self.slope, self.probe = value, slope, probe

    @property
    def ndim(self) -> int:
        return int(self.value.ndim)

    def __getitem__(self, key: Any) -> Directional:
        return Directional(self.value[key], self.slope[key], self.probe)

    def sum(self, axis: int) -> Directional:
        return Directional(self.value.sum(axis), self.slope.sum(axis), self.probe)

    def __neg__(self) -> Directional:
        return Directional(-self.value, -self.slope, self.probe)

    def __add__(self, other: Number) -> Directional:
        if isinstance(other, Directional):
            return Directional(self.value + other.value, self.slope + other.slope, self.probe)
        return Directional(self.value + other, self.slope, self.probe)

    def __sub__(self, other: Number) -> Directional:
        if isinstance(other, Directional):
            return Directional(self.value - other.value, self.slope - other.slope, self.probe)
        return Directional(self.value - other, self.slope, self.probe)

    def __rsub__(self, other: Number) -> Directional:
        return Directional(other - self.value, -self.slope, self.probe)

    def __mul__(self, other: Number) -> Directional:
        if isinstance(other, Directional):
            slope = self.slope * other.value + self.value * other.slope
            return Directional(self.value * other.value, slope, self.probe)
        return Directional(self.value * other, self.slope * other, self.probe)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Number) -> Directional:
        return self * (1 / other)

    def __rtruediv__(self, other: Number) -> Directional:
        value = other / self.value
        return Directional(value, self.slope * (-value / self.value), self.probe)

    def minimum(self, other: Number) -> Directional:
        """At a tie the minimum follows whichever of the two falls faster."""
        value, slope = (
            (other.value, other.slope) if isinstance(other, Directional) else (other, 0.0)
        )
        gap, probe = value - self.value, self.probe
        tie = np.abs(gap) <= probe.tolerance
        if probe.inverse_step is not None:
            probe.record((self.slope - slope) / np.where(tie, np.inf, gap))
        chosen = np.where(tie, np.minimum(self.slope, slope), np.where(gap > 0, self.slope, slope))
        return Directional(np.minimum(self.value, value), chosen, probe)


def slope_of(number: Number) -> Number:
    """The derivative, which is zero for a constant."""
    return number.slope if isinstance(number, Directional) else 0.0


AffinePiece = tuple[Number, Number, Number]


class AffinePieces:
    """All the affine expressions a + b·u + c·v, in two unknowns, that a quantity may equal.

    A piece is its coefficients (a, b, c). A minimum may equal any piece of either argument, and
    changes between them only where their difference is zero. Each such difference is added to
    `boundaries`, a list that all the numbers of one evaluation share.
    """

    __array_ufunc__ = None
    ndim = 1  # a coefficient runs by period

    def __init__(self, pieces: list[AffinePiece], boundaries: list[AffinePiece]) -> None:
        self.pieces, self.boundaries = pieces, boundaries

    def __neg__(self) -> AffinePieces:
        return self * -1.0

    def __add__(self, other: Number) -> AffinePieces:
        sums = [(a + d, b + e, c + f) for a, b, c in self.pieces for d, e, f in _pieces(other)]
        return AffinePieces(sums, self.boundaries)

    def __sub__(self, other: Number) -> AffinePieces:
        return self + -other

    def __rsub__(self, other: Number) -> AffinePieces:
        return -self + other

    def __mul__(self, factor: Number) -> AffinePieces:
        return AffinePieces(
            [(a * factor, b * factor, c * factor) for a, b, c in self.pieces], self.boundaries
        )

    __radd__, __rmul__ = __add__, __mul__

    def minimum(self, other: Number) -> AffinePieces:
        self.boundaries += (self - other).pieces
        return AffinePieces(self.pieces + _pieces(other), self.boundaries)


def _pieces(number: Number) -> list[AffinePiece]:
    return number.pieces if isinstance(number, AffinePieces) else [(number, 0.0, 0.0)]
