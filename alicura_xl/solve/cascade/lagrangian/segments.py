"""Vectorised geometry for the cells: many sorted lists of knots, and many straight segments."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array


def counted(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each index repeated as many times as its count, and 0, 1, 2… along each such run."""
    index = np.arange(len(counts)).repeat(counts)
    return index, np.arange(len(index)) - (counts.cumsum() - counts)[index]


def matches(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The indices (i, j) of every pair with first[i] == second[j]."""
    order = second.argsort(kind="stable")
    starts, stops = (second[order].searchsorted(first, side) for side in ("left", "right"))
    index, step = counted(stops - starts)
    return index, order[starts[index] + step]


@dataclass(frozen=True)
class Knots:
    """A rising list of values for each owner, stored one list after another.

    An owner is a node, or a list of the price grid. A list's ends are the range of its variable.
    """

    owner: np.ndarray
    values: Array

    @classmethod
    def within(
        cls, ends: Array, owner: np.ndarray, values: Array, spacing: Array | float, near: float
    ) -> Knots:
        """Lists with these ends, and the values between them that are at least `spacing` apart.

        Two ends within `near` of each other become a single knot.
        """
        spacing = np.broadcast_to(spacing, ends[0].shape)
        inside = (values > (ends[0] + spacing)[owner]) & (values < (ends[1] - spacing)[owner])
        order = np.lexsort((values[inside], owner[inside]))
        owner, values = owner[inside][order], values[inside][order]
        apart = (np.diff(owner, prepend=-1) > 0) | (np.diff(values, prepend=0) > spacing[owner])
        wide = np.flatnonzero(ends[1] - ends[0] > near)
        owner = np.concatenate([np.arange(len(spacing)), owner[apart], wide])
        order = owner.argsort(kind="stable")
        return cls(owner[order], np.concatenate([ends[0], values[apart], ends[1, wide]])[order])

    @classmethod
    def of_ends(cls, ends: Array, near: float) -> Knots:
        return cls.within(ends, np.zeros(0, dtype=int), np.zeros(0), near, near)

    def plus(self, table: Array, near: float) -> Knots:
        """Adds a column of values to each owner's list, or one column to all. NaN adds nothing."""
        table = np.broadcast_to(table, (len(table), self.ends.shape[1]))
        owner = np.append(self.owner, np.indices(table.shape)[1])
        return self.within(self.ends, owner, np.append(self.values, table), near, near)

    @cached_property
    def firsts(self) -> np.ndarray:
        """The index of each owner's first knot, followed by the number of knots."""
        return self.owner.searchsorted(np.arange(self.owner[-1] + 2))

    @cached_property
    def ends(self) -> Array:
        """Each owner's first value, then each owner's last."""
        return self.values[np.array([self.firsts[:-1], self.firsts[1:] - 1])]

    @cached_property
    def pieces(self) -> tuple[np.ndarray, Array]:
        """The owner and the two ends of each interval between knots. A lone knot is one of length
        0.
        """
        last = self.firsts[self.owner + 1] - 1
        index = np.flatnonzero((np.arange(len(last)) < last) | (self.firsts[self.owner] == last))
        return self.owner[index], self.values[np.array([index, np.minimum(index + 1, last[index])])]

    def of(self, owners: np.ndarray) -> Knots:
        """The lists of these owners, renumbered from zero."""
        index, step = counted(np.diff(self.firsts)[owners])
        return Knots(index, self.values[self.firsts[owners][index] + step])

    def search(self, owner: np.ndarray, values: Array) -> np.ndarray:
        """The index of the owner's first knot above each value, or one past its last."""
        return self._keys.searchsorted(self._key(owner, values), "right")

    def locate(self, owner: np.ndarray, values: Array) -> tuple[np.ndarray, Array]:
        """The knot before each value, and the weight of the next in its interpolation."""
        last = self.firsts[owner + 1] - 1
        index = np.maximum(np.minimum(self.search(owner, values), last) - 1, self.firsts[owner])
        width = self.values[np.minimum(index + 1, last)] - self.values[index]
        return index, ((values - self.values[index]) / np.where(width, width, np.inf)).clip(0, 1)

    @cached_property
    def _keys(self) -> Array:
        return self._key(self.owner, self.values)

    def _key(self, owner: np.ndarray, values: Array) -> Array:
        """One sorted key for owner and value, so that a single binary search serves all
        the lists.
        """
        low, width = self.ends[0], self.ends[1] - self.ends[0]
        return 2 * owner + ((values - low[owner]) / (width + (width == 0))[owner]).clip(-0.4, 1.4)


def between(figures: Array, index: np.ndarray, weight: Array) -> Array:
    """Interpolates figures that run by knot, at the places that `Knots.locate` gave."""
    return figures[index] + weight * np.diff(figures, append=0.0)[index]


class Segments(NamedTuple):
    """Straight segments, each of which belongs to a node.

    The methods take a `height`: any quantity that is affine along each segment, given by end and
    segment. A segment along which it changes by no more than `near` is not cut.
    """

    node: np.ndarray
    points: Array  # by coordinate, end and segment

    @classmethod
    def joined(cls, parts: list[Segments]) -> Segments:
        nodes, points = zip(*parts, strict=True)
        return cls(np.concatenate(nodes), np.concatenate(points, axis=-1))

    def only(self, index: np.ndarray) -> Segments:
        return Segments(self.node[index], self.points[..., index])

    def clipped(self, height: Array, ends: Array, near: float) -> Segments:
        """The parts whose height lies between `ends`, which run by segment."""
        low, high = np.minimum(*height), np.maximum(*height)
        kept = np.flatnonzero((high >= ends[0] - near) & (low <= ends[1] + near))
        long = np.flatnonzero((((low < ends[0]) | (high > ends[1])) & (high - low > near))[kept])
        clipped, index = self.only(kept), kept[long]
        stops = height[:, index].clip(*np.broadcast_to(ends, height.shape)[:, index])
        clipped.points[..., long] = self._at(index, height, stops)
        return clipped

    def cut(self, height: Array, knots: Knots, near: float) -> Segments:
        """Cuts each segment wherever its height passes one of its node's knots."""
        low, high = np.minimum(*height), np.maximum(*height)
        first = knots.search(self.node, low + near)
        counts = (knots.search(self.node, high - near) - first) * (high - low > 2 * near)
        if not len(long := np.flatnonzero(counts > 0)):
            return self
        run, step = counted(counts[long] + 1)
        index, knot = long[run], first[long][run] + step
        stops = knots.values.take([knot - 1, knot], mode="clip")
        stops[0, step == 0], stops[1, step == counts[index]] = low[long], high[long]
        pieces = Segments(self.node[index], self._at(index, height, stops))
        return Segments.joined([self.only(np.flatnonzero(counts <= 0)), pieces])

    def cut_at_zero(self, height: Array, near: float) -> Segments:
        """Cuts each segment whose height changes sign."""
        crosses = (np.minimum(*height) < -near) & (np.maximum(*height) > near)
        if not len(long := np.flatnonzero(crosses)):
            return self
        halves = [self._at(long, height, height[:, long] * side) for side in np.eye(2)[..., None]]
        pieces = [Segments(self.node[long], half) for half in halves]
        return Segments.joined([self.only(np.flatnonzero(~crosses)), *pieces])

    def _at(self, index: np.ndarray, height: Array, stops: Array) -> Array:
        """The points at which these segments' heights equal `stops`."""
        first, second = height[:, index]
        points = self.points[..., index]
        share = ((stops - first) / (second - first)).clip(0, 1)
        return points[:, :1] + share * (points[:, 1:] - points[:, :1])


def distinct(node: np.ndarray, points: Array, near: float) -> tuple[np.ndarray, np.ndarray]:
    """Merges the points of a node that are within `near` of each other.

    Returns the index of one point for each distinct place, by node, and each point's number among
    those.
    """
    key = np.sqrt([2.0, 3, 5])[: len(points)] @ points
    order = (node + (key - key.min(initial=0)) / (2 * np.abs(key).max(initial=0) + 1)).argsort()
    new = np.diff(node[order], prepend=-1) > 0
    for axis in points:
        new[1:] |= np.abs(np.diff(axis[order])) > near
    number = np.empty(len(node), dtype=int)
    number[order] = new.cumsum() - 1
    return order[new], number
