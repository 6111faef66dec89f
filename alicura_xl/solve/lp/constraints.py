"""The water balance and the limits as rows of a linear program, linearised at a given plan.

The rows come from running `physics` on `Directional` numbers, with one direction for each variable.
So they are exact at that plan, and exact everywhere if the physics is linear.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.autodiff import BreakpointProbe, Directional
from alicura_xl.solve.lp.highs import LinearProgram
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverPlan


class RowBlock(NamedTuple):
    """Some rows of a linear program. A row's amount is its constant + Σ entry × column."""

    period: np.ndarray  # by row: the period that it belongs to
    share: Array  # of the period's limit that the row gets: less than 1 in a band
    constant: Array  # by row
    rows: np.ndarray  # by entry of the sparse matrix, counted within this block
    columns: np.ndarray
    entries: Array


class LinearisedConstraints:
    """The rows of one plant. `point` is the plan as a vector of the columns.

    The columns are the end volumes, the volumes turbined (by period, then band), and the volumes
    spilled, all in hm³. Where a minimum flow must be met band by band, each band's spill follows as
    a column of its own.
    """

    def __init__(self, plan: Plan) -> None:
        self.problem = problem = plan.problem
        periods, bands = problem.band_share.shape
        self.splits_spill = bands > 1 and problem.has(LimitKind.MIN_FLOW)
        period, cell = np.arange(periods), np.arange(periods * bands).reshape(periods, bands).T
        columns = [period - 1, period, *(periods + cell), periods * (bands + 1) + period]
        values = [plan.start_volume, plan.volume, *plan.turbined_by_band.T, plan.spilled]
        if self.splits_spill:
            columns += [*(periods * (bands + 2) + cell)]
            values += [*plan.spilled_by_band.T]
        # A period's own variables, by variable and period. The initial volume has no column.
        self._columns, self._values = np.array(columns), np.array(values)
        self.point = np.zeros(self._columns.max() + 1)
        self.point[self._columns[1:]] = self._values[1:]

        probe, unit = BreakpointProbe(0.0), np.eye(len(columns))[:, None]
        variables = Directional(self._values.T[None], unit, probe)
        start, end, spilled = (variables[..., index] for index in (0, 1, bands + 2))
        turbined = variables[..., 2 : bands + 2]
        by_band = spilled[..., None] * problem.band_share
        if self.splits_spill:
            by_band = variables[..., bands + 3 :] * (problem.band_share > 0)
        mean, release = (start + end) * 0.5, turbined.sum(-1) + spilled
        efficiency = physics.efficiency(problem, mean, release)
        fall = physics.fall(problem, start, end)
        self.operation = physics.Operation(
            end, fall, release, efficiency, turbined, by_band, problem
        )
        self._imbalance = release - physics.released(problem, start + problem.inflow, mean, end)
        self._unsplit = spilled - by_band.sum(-1)

    @property
    def balances(self) -> RowBlock:
        """Returns, for each period, q − (x + a − y − E), which must be zero."""
        return self.rows(self._imbalance)

    @property
    def spill_links(self) -> RowBlock:
        """Returns, for each period, the spill less the sum of the bands' spills, which must be
        zero.
        """
        return self.rows(self._unsplit, np.full(len(self.problem), self.splits_spill))

    def limit_rows(self, kind: LimitKind, periods: np.ndarray | None = None) -> RowBlock:
        """The amount that a kind of limit restricts; by default, in the periods that have one."""
        periods = self.problem.is_limited(kind) if periods is None else periods
        return self.rows(
            physics.CONSTRAINTS[kind](self.operation), periods, self.problem.shares(kind)
        )

    def rows(
        self, amount: Directional, periods: np.ndarray | None = None, shares: Array | None = None
    ) -> RowBlock:
        """Turns any amount worked out from `operation` into a row for each period.

        `periods` marks the periods to include. With `shares`, a period has a row for each.
        """
        shares = np.ones((len(self.problem), 1)) if shares is None else shares
        value, slope = amount.value, amount.slope
        if amount.ndim == 2:
            value, slope = value[..., None], slope[..., None]
        period, band = np.nonzero(shares * (1 if periods is None else periods[:, None]))
        slope = np.broadcast_to(slope, (len(self._columns), *shares.shape))[:, period, band]
        variable, row = np.nonzero((slope != 0) & (self._columns[:, period] >= 0))
        entries, at = slope[variable, row], (variable, period[row])
        known = np.bincount(row, entries * self._values[at], len(period))
        constant = value[0, period, band] - known
        return RowBlock(period, shares[period, band], constant, row, self._columns[at], entries)


class RiverConstraints:
    """The rows of every plant, in columns that run plant after plant, from `firsts[plant]`.

    A program may add columns of its own after `len(point)`. The plan need not be feasible.
    """

    def __init__(self, plan: RiverPlan) -> None:
        self.river = river = plan.river
        self.plants = [
            LinearisedConstraints(replace(one, problem=own))
            for one, own in zip(plan.plans, river.plants, strict=True)
        ]
        self.firsts = np.cumsum([0, *(len(own.point) for own in self.plants)])
        self.point = np.concatenate([own.point for own in self.plants])

    def balances(self, plant: int) -> RowBlock:
        """A plant's water balances, with the releases of those above it. Each must be zero."""
        rows = self.placed(plant, self.plants[plant].balances)
        for other in self.river.above(plant):
            own = self.plants[other]
            rows = difference(rows, self.placed(other, own.rows(own.operation.release)))
        return rows

    def spill_links(self, plant: int) -> RowBlock:
        return self.placed(plant, self.plants[plant].spill_links)

    def limit_rows(
        self, plant: int, kind: LimitKind, periods: np.ndarray | None = None
    ) -> RowBlock:
        return self.placed(plant, self.plants[plant].limit_rows(kind, periods))

    def placed(self, plant: int, rows: RowBlock) -> RowBlock:
        """Moves rows from a plant's own columns to the river's."""
        return rows._replace(columns=rows.columns + self.firsts[plant])


def difference(first: RowBlock, second: RowBlock) -> RowBlock:
    """first − second, row by row, for two blocks that share no entry."""
    return first._replace(
        constant=first.constant - second.constant,
        rows=np.append(first.rows, second.rows),
        columns=np.append(first.columns, second.columns),
        entries=np.append(first.entries, -second.entries),
    )


def limited_block(kind: LimitKind, rows: RowBlock, limit: Array) -> tuple[RowBlock, Array, Array]:
    """The rows with their lower and upper limits, for `stack_rows`. `limit` runs by row."""
    free = np.full(len(limit), np.inf)
    return (rows, limit, free) if kind.is_minimum else (rows, -free, limit)


def stack_rows(
    cost: Array,
    lower: Array,
    upper: Array,
    blocks: list[tuple[RowBlock, Array, Array]],
    constant: float = 0.0,
) -> LinearProgram:
    """A program from blocks of rows, each given with the lower and upper limits of its amounts."""
    firsts = np.cumsum([0, *(len(rows.period) for rows, _, _ in blocks)])
    return LinearProgram(
        cost,
        lower,
        upper,
        np.concatenate([least - rows.constant for rows, least, _ in blocks]),
        np.concatenate([most - rows.constant for rows, _, most in blocks]),
        np.concatenate(
            [first + rows.rows for first, (rows, _, _) in zip(firsts, blocks, strict=False)]
        ),
        np.concatenate([rows.columns for rows, _, _ in blocks]),
        np.concatenate([rows.entries for rows, _, _ in blocks]),
        constant,
    )


def plan_from_columns(problem: Problem, values: Array) -> Plan:
    """The plan that the first columns of a solution describe."""
    periods, bands = problem.band_share.shape
    volume, turbined, spilled, _ = np.split(values, periods * np.array([1, bands + 1, bands + 2]))
    return Plan(problem, volume, turbined.reshape(periods, bands), spilled)
