"""A river's marginal values, by shifting right-hand sides of its sensitivity LP one at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.progress import Progress, silent
from alicura_xl.model.text import Text
from alicura_xl.solve.cascade.extensive_form import ExtensiveForm
from alicura_xl.solve.cascade.layout import COLUMN_KINDS, ProgramLayout
from alicura_xl.solve.lp.constraints import RowBlock
from alicura_xl.solve.lp.parametric import ParametricLP, Sides
from alicura_xl.solve.lp.simplex import Ranges
from alicura_xl.solve.problem import Change
from alicura_xl.solve.river import RiverPlan
from alicura_xl.solve.sensitivity.draw_curves import CurveShifts, reshapes_draw_curves
from alicura_xl.solve.sensitivity.lp import SensitivityLP
from alicura_xl.solve.sensitivity.marginals import Marginals, WaterValueParts

_VALUING = Text("Valuing the water", "Valorizando el agua")


def cascade_marginals(plan: RiverPlan, progress: Progress = silent) -> list[CascadeMarginals]:
    """Returns each plant's marginals. They share one sensitivity LP, built on first use."""
    river = _RiverSensitivity(plan, progress)
    return [CascadeMarginals(river, plant) for plant in range(len(plan.plans))]


class _NodeChange(NamedTuple):
    node: int
    inflow: float = 0.0
    limits: Mapping[LimitKind, float] = {}
    curve_shifts: CurveShifts | None = None  # how far those move its draw curve, if it has one


class _RiverSensitivity:
    """The derivatives of the river's benefit, by node of its extensive form."""

    def __init__(self, plan: RiverPlan, progress: Progress) -> None:
        self.plan, self._progress = plan, progress
        self._traced: dict[int, tuple[float, Array]] = {}

    @cached_property
    def layout(self) -> ProgramLayout:
        return ProgramLayout(ExtensiveForm([self.plan.river]))

    @cached_property
    def lp(self) -> SensitivityLP:
        return SensitivityLP(self.layout, self.layout.nodes.point_of(self.plan))

    def nodes_of(self, plant: int) -> Iterator[int]:
        """A plant's nodes in order of time, with the progress reported at each."""
        periods = self.plan.river.periods
        for node in range(plant * periods, (plant + 1) * periods):
            self._progress(node / len(self.layout.nodes), _VALUING)
            yield node

    def gain(self, changes: Sequence[_NodeChange]) -> float:
        """The derivative of the benefit ($) when all these nodes have their changes at once."""
        lp, program = self.lp, self.lp.program
        rows: Sides = {one.node: (one.inflow, one.inflow) for one in changes if one.inflow}
        columns: Sides = {}
        at_duals, only_relaxes = 0.0, not rows
        for kind, indices, shifts in (shift for one in changes for shift in self._shifts(one)):
            sides, lower, upper, duals = rows, program.row_lower, program.row_upper, lp.duals
            if kind in COLUMN_KINDS:
                sides, lower, upper, duals = columns, program.lower, program.upper, lp.reduced_costs
            for index, shift in zip(indices.tolist(), shifts.tolist(), strict=True):
                low, high = sides.get(index, (lower[index], upper[index]))
                sides[index] = (low + shift, high) if kind.is_minimum else (low, high + shift)
                at_duals += max(duals[index] * shift, 0)
                only_relaxes &= shift <= 0 if kind.is_minimum else shift >= 0
        # Relaxing a limit gains no more than any dual solution says, so a zero dual settles it.
        return 0.0 if only_relaxes and not at_duals else lp.parametric.optimum(rows, columns)[0]

    def changes_of(self, plant: int, change: Change) -> list[_NodeChange]:
        """A change to a plant, by period."""
        plan, count = self.plan.plans[plant], self.plan.river.periods
        sizes = {what: np.broadcast_to(size, count).tolist() for what, size in change.items()}
        inflow, has_curve = sizes.get("inflow", [0.0] * count), plan.problem.has_draw_curve
        shifts = (
            CurveShifts.of(plan, change) if reshapes_draw_curves(plan.problem, change) else None
        )
        return [
            _NodeChange(
                plant * count + period,
                inflow[period],
                {k: size[period] for k, size in sizes.items() if k != "inflow" and size[period]},
                shifts if has_curve[period] else None,
            )
            for period in range(count)
        ]

    def _shifts(self, change: _NodeChange) -> Iterator[tuple[LimitKind, np.ndarray, Array]]:
        """Yields each kind of limit that moves, with its columns or rows and their shifts."""
        layout, (node, _, limits, curve_shifts) = self.layout, change
        if curve_shifts and limits:
            limits = {**limits, LimitKind.PONDAGE: 1.0}
        for kind, size in limits.items():
            if kind in COLUMN_KINDS:
                indices, shares = (one[:, node] for one in layout.limited(kind))
                yield kind, indices, shares * size
            elif kind in layout.row_kinds:
                own = slice(*layout.cells[kind][0].searchsorted([node, node + 1]))
                shifts = self.lp.local.limit_blocks[kind].share[own] * size
                if kind is LimitKind.PONDAGE and curve_shifts:
                    shifts = self._moved_chords(node, layout.cells[kind][1][own], curve_shifts)
                yield kind, layout.rows[kind][own], shifts

    def _moved_chords(self, node: int, rows: np.ndarray, shifts: CurveShifts) -> Array:
        problem = self.layout.nodes.problem
        bands = problem.merit_order[node, problem.pond_rows.rank[node, rows]]
        slopes = problem.pond_rows.per_release[node, rows]
        return shifts.of_rows(node % self.plan.river.periods, bands, slopes)

    def traced(self, node: int) -> tuple[float, Array]:
        """The gain from one more hm³ at a node, and each plant's part of it.

        If one more leaves no plan, the parts are those of the loss from one less.
        """
        if node not in self._traced:
            gain, direction = self.lp.parametric.optimum({node: (1, 1)})
            if np.isinf(gain):
                direction = -self.lp.parametric.optimum({node: (-1, -1)})[1]
            parts = np.bincount(self.layout.plant, self.lp.program.cost * direction)
            self._traced[node] = gain, parts.astype(float)
        return self._traced[node]

    def price_ranges(self, plant: int, at_every_plant: bool) -> Ranges:
        """A price may rise until some direction's extra sales pay for what that direction loses.

        So the range is the least loss along any direction that sells one unit more, or one less.
        """
        price = self.plan.plans[plant].problem.price
        block = len(self.plan.plans) if at_every_plant else plant
        first = len(self.lp.program.row_lower) + block * len(price)
        gains = [
            [self._with_sales.optimum({first + period: (size, size)})[0] for size in (-1, 1)]
            for period, _ in enumerate(self.nodes_of(plant))
        ]
        less, more = np.transpose(gains).clip(max=0)
        return Ranges(price + less, price, price - more)

    @cached_property
    def _with_sales(self) -> ParametricLP:
        """The LP with rows for the revenue per 1 $/MWh of price: by node, then by period."""
        local, count, periods = self.lp.local, len(self.layout.nodes), self.plan.river.periods
        own = local.rows(local.sales(local.problem.band_factor * local.problem.discount[:, None]))
        zero = np.zeros(count + periods)
        rows = np.append(own.rows, count + own.rows % periods)
        columns, entries = np.tile(own.columns, 2), np.tile(own.entries, 2)
        return self.lp.with_rows(RowBlock(zero, zero, zero, rows, columns, entries))


class CascadeMarginals(Marginals):
    """One plant's view of the river's sensitivity LP."""

    def __init__(self, river: _RiverSensitivity, plant: int) -> None:
        super().__init__(river.plan.plans[plant], river.plan.river.value_scale)
        self._river, self._plant, self._below = river, plant, river.plan.river.below(plant)

    def gain(self, change: Change) -> Array:
        river = self._river
        pairs = zip(river.nodes_of(self._plant), river.changes_of(self._plant, change), strict=True)
        return np.array(
            [
                river.traced(node)[0] if one.inflow == 1 and not one.limits else river.gain([one])
                for node, one in pairs
            ]
        )

    def joint_gain(self, changes: Mapping[int, Change]) -> float:
        river = self._river
        gain = river.gain([one for item in changes.items() for one in river.changes_of(*item)])
        return gain if abs(gain) > self._noise else 0.0

    def _storage_gain(self, kind: LimitKind) -> Array:
        return self.gain({kind: np.array(-1.0 if kind.is_minimum else 1.0)})

    @property
    def optimality_error(self) -> float:
        lp = self._river.lp
        return lp.optimality_error * lp.value_scale / self.plan.problem.value_scale

    def price_ranges(self, *, at_every_plant: bool = False) -> Ranges:
        return self._river.price_ranges(self._plant, at_every_plant)

    @cached_property
    def water_value_parts(self) -> WaterValueParts:
        nodes = self._river.nodes_of(self._plant)
        parts = np.array([self._river.traced(node)[1] for node in nodes]).T  # by plant and period
        parts = np.where(np.abs(parts) <= self._noise, 0.0, parts)
        elsewhere = np.delete(parts, [self._plant, *self._below], axis=0).sum(axis=0)
        return WaterValueParts(parts[self._plant], parts[self._below].sum(axis=0), elsewhere)

    @cached_property
    def spills_for_next_plant(self) -> np.ndarray:
        count = len(self.plan.problem)
        is_needed = np.zeros(count, dtype=bool)
        if self._below:
            for period in np.flatnonzero(self.plan.spilled > 0).tolist():
                loss = -self._river.gain([_NodeChange(self._below[0] * count + period, -1)])
                is_needed[period] = loss > self._noise
        return is_needed
