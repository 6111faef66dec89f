"""The river near a plan, as a linear program that is exact there in its value and its slopes.

The argument of each curve is written as its value at the plan + one column − another. Each column
gets the curve's slope on its own side, so a plan at a breakpoint sees both slopes, and each column
ends at the next breakpoint.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.autodiff import BreakpointProbe, Directional
from alicura_xl.solve.cascade.extensive_form import NodePlan
from alicura_xl.solve.cascade.layout import CURVES, ProgramLayout
from alicura_xl.solve.lp.constraints import (
    LinearisedConstraints,
    RowBlock,
    difference,
    limited_block,
    stack_rows,
)
from alicura_xl.solve.lp.highs import LinearProgram
from alicura_xl.solve.polyline import Tangents

_UP_DOWN = np.array([[1.0], [-1.0]])
_FEW_BREAKPOINTS = 8  # a step across the whole lake stops at no more than these


class LinearisedRiver(LinearisedConstraints):
    """The rows and the objective at the plan `point`, in the columns of `layout`.

    Args:
        forced_side: By argument and node. +1 gives both columns the slope above, and −1 the slope
            below; 0 leaves each its own.
        tolerance: A breakpoint within this many hm³ counts as reached.
        step_share: The share of a lake's range that the step may cover. A long step may pass the
            nearer breakpoints of a curve that has many.
    """

    def __init__(
        self,
        layout: ProgramLayout,
        point: NodePlan,
        forced_side: Array,
        tolerance: float,
        step_share: float = 0.0,
    ) -> None:
        self.layout, self.at, self.problem = layout, point, point.problem
        self._probe, bands = BreakpointProbe(tolerance), layout.bands
        spilled = point.spilled_by_band.T if len(layout.spilled) > 1 else [point.spilled]
        own = [point.start_volume, point.volume, *point.turbined_by_band.T, *spilled]
        self._columns, self._values = layout.columns, np.zeros(layout.columns.shape)
        self._values[: len(own)] = own
        self.point = np.zeros(layout.count)
        self.point[layout.columns[1 : len(own)]] = own[1:]

        variables = Directional(
            self._values.T[None], np.eye(len(self._values))[:, None], self._probe
        )
        start, end, turbined = variables[..., 0], variables[..., 1], variables[..., 2 : 2 + bands]
        spill = variables[..., 2 + bands : len(own)]
        mean, release = (start + end) * 0.5, turbined.sum(-1) + spill.sum(-1)
        # Each curve is replaced by its two-sided linearisation, and the physics is run on those.
        curved = {name: getattr(self.problem, name) for names in CURVES for name in names}
        changes: dict[str, Any] = {name: _constant(one) for name, one in curved.items() if one}
        self.links: list[RowBlock] = []
        self.room, self.at_breakpoint = (
            np.zeros(layout.deviations.shape),
            np.zeros(layout.is_curved.shape, bool),
        )
        for index, which in enumerate(layout.arguments):
            argument, first = (mean, release, end)[which], len(own) + 2 * index
            up, down = variables[..., first], variables[..., first + 1]
            self.links.append(
                self.rows(argument - argument.value - up + down, layout.is_curved[index])
            )
            unit = self.problem.hm3_per_m3s if which == 1 else 1.0
            x = argument.value[0] / unit
            self.room[index] = self._room(layout.breakpoints[which], x, step_share) * unit
            for name in CURVES[which]:
                if curves := curved[name]:
                    value, (above, below) = curves(x), self._slopes(curves.lines, x) / unit
                    self.at_breakpoint[index] |= (above != below) & (forced_side[index] == 0)
                    above = np.where(forced_side[index] < 0, below, above)
                    below = np.where(forced_side[index] > 0, above, below)
                    changes[name] = _always(up * above - down * below + value)
        for name, x in (("start_level", point.start_volume), ("end_level", point.volume)):
            if curves := getattr(self.problem, name):
                changes[name] = Tangents(x, curves(x), self._slopes(curves.lines, x).mean(axis=0))

        problem = replace(self.problem, **changes)
        efficiency = physics.efficiency(problem, mean, release)
        by_band = spill if len(layout.spilled) > 1 else spill * problem.band_share
        fall = physics.fall(problem, start, end)
        self.operation = physics.Operation(
            end, fall, release, efficiency, turbined, by_band, self.problem
        )
        self._imbalance = release - physics.released(problem, start + problem.inflow, mean, end)
        self._final = problem.final_value(end) * layout.nodes.is_last

    def _slopes(self, lines: list[Any], x: Array) -> Array:
        """Each plant's curve's slope above x and below x, by node."""
        slopes = np.zeros((2, *self.layout.nodes.shape))
        for plant, (line, row) in enumerate(zip(lines, x.reshape(len(lines), -1), strict=True)):
            if line:
                slopes[:, plant] = line(Directional(row, _UP_DOWN, self._probe)).slope * _UP_DOWN
        return slopes.reshape(2, -1)

    def _room(self, breakpoints: list[Array | None], x: Array, step_share: float) -> Array:
        """Returns, for each node, how far x may move up, and down, before it meets a breakpoint."""
        room, near = np.full((2, *self.layout.nodes.shape), np.inf), self._probe.tolerance
        for plant, (xs, row) in enumerate(
            zip(breakpoints, x.reshape(len(breakpoints), -1), strict=True)
        ):
            if xs is not None and len(xs) > 2:
                passed = (
                    int(step_share * len(xs) / _FEW_BREAKPOINTS)
                    if len(xs) > 2 * _FEW_BREAKPOINTS
                    else 0
                )
                above = xs.take(xs.searchsorted(row + near, "right") + passed, mode="clip")
                below = xs.take(xs.searchsorted(row - near) - 1 - passed, mode="clip")
                room[:, plant] = above - row, row - below
        return room.reshape(2, -1)

    @property
    def balances(self) -> RowBlock:
        """Returns, for each node, the plant's own balance less the releases from above.

        It must be zero.
        """
        passed, below = self.rows(self.operation.release), self.layout.nodes.below
        kept = below[passed.rows] >= 0
        arriving = passed._replace(
            constant=0 * passed.constant,
            rows=below[passed.rows[kept]],
            columns=passed.columns[kept],
            entries=passed.entries[kept],
        )
        return difference(self.rows(self._imbalance), arriving)

    def sales(self, prices: Array) -> Directional:
        """Returns, for each node, η × Σ turbined × price, at prices by node and band."""
        return (self.operation.turbined_by_band * prices).sum(-1) * self.operation.efficiency

    @cached_property
    def earnings(self) -> RowBlock:
        """Returns, for each node, its part of the objective, in $."""
        return self.rows(
            (self.sales(self.problem.discounted_price) + self._final) * self.layout.nodes.weight
        )

    @cached_property
    def limit_blocks(self) -> dict[LimitKind, RowBlock]:
        """The rows of each kind of limit, scaled to about hm³ so that one tolerance serves all."""
        blocks = {}
        for kind, size in self.layout.hm3_per_unit.items():
            rows = self.limit_rows(kind)
            size = size[rows.period]
            blocks[kind] = rows._replace(
                share=rows.share * size,
                constant=rows.constant * size,
                entries=rows.entries * size[rows.rows],
            )
        return blocks

    @cached_property
    def program(self) -> LinearProgram:
        layout, zero = self.layout, np.zeros(len(self.problem))
        blocks = [(self.balances, zero, zero)]
        for kind, rows in self.limit_blocks.items():
            limit = self.problem.limit(kind)[rows.period] * rows.share
            blocks.append(limited_block(kind, rows, limit))
        blocks += [(rows, 0 * rows.share, 0 * rows.share) for rows in self.links]
        upper, used = layout.upper.copy(), layout.deviations >= 0
        upper[layout.deviations[used]] = self.room[used]
        cost = np.bincount(self.earnings.columns, self.earnings.entries, layout.count).astype(float)
        return stack_rows(cost, layout.lower, upper, blocks, float(self.earnings.constant.sum()))

    def nonconvex_breakpoints(self, values: Array, least: float) -> np.ndarray:
        """Returns, for each argument and node, where a solution gains by moving both up and down at
        once.

        No real plan can do that. It happens where the benefit is convex at a breakpoint, and the
        caller must then try one side at a time.
        """
        return (
            self.at_breakpoint
            & self.layout.is_curved
            & (values[self.layout.deviations].min(axis=1) > least)
        )


def _always(value: Directional) -> Callable[[Any], Directional]:
    """A stand-in for a curve that gives this value, whatever its argument."""
    return lambda _: value


def _constant(curves: Any) -> Callable[[Directional], Directional]:
    """A stand-in for a curve that gives its value with no slope."""
    return lambda x: x * 0.0 + curves(x.value[0])
