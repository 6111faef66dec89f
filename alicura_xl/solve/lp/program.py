"""The linear model as a linear program, in the layout of the paper's Tables VII and VIII."""

from __future__ import annotations

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind, Restricts
from alicura_xl.solve.lp.constraints import (
    LinearisedConstraints,
    RowBlock,
    limited_block,
    plan_from_columns,
    stack_rows,
)
from alicura_xl.solve.lp.highs import LinearProgram
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverPlan, RiverProblem

# Every program has rows for the maximum release, limited or not, right after the balances. They
# state each period's release, and Table VIII lists them and then the minimum releases.
_FIRST_KINDS = (LimitKind.MAX_RELEASE, LimitKind.MIN_RELEASE)


def plant_program(problem: Problem) -> LinearProgram:
    """Maximise Σ η × price × turbined + final value, under the balances and the limits.

    The problem must be linear: η is constant, and any other curve is a tangent or concave.

    The columns are those of `LinearisedConstraints`, then one for each piece of the final value if
    it has several. The rows are the balances, the maximum releases, the minimum releases of the
    periods that have one, and then the other limits that involve more than one column.
    """
    periods, bands = problem.band_share.shape
    zero = np.zeros(periods)
    constraints = LinearisedConstraints(Plan(problem, zero, np.zeros((periods, bands)), zero))
    final, count = problem.final_value, len(constraints.point)
    widths = np.diff(final.xs) if len(final.breakpoints) else np.zeros(0)
    cost, lower = np.zeros((2, count + len(widths)))
    upper = np.append(np.full(count, np.inf), widths)
    turbined = slice(periods, periods * (bands + 1))
    cost[turbined] = problem.efficiency.ys[0] * problem.discounted_price.ravel()
    upper[turbined][problem.band_share.ravel() == 0] = 0

    blocks: list[tuple[RowBlock, Array, Array]] = [(constraints.balances, zero, zero)]
    for kind in dict.fromkeys([*_FIRST_KINDS, *problem.limits]):
        every_period = np.full(periods, True) if kind is LimitKind.MAX_RELEASE else None
        rows = constraints.limit_rows(kind, every_period)
        limit = problem.limit(kind)[rows.period]
        if _is_column_bound(kind):
            # The share is divided first, so that a limit on a whole period stays exact.
            bounds = limit[rows.rows] * (rows.share[rows.rows] / rows.entries)
            if kind.is_minimum:
                np.maximum.at(lower, rows.columns, bounds)
            else:
                np.minimum.at(upper, rows.columns, bounds)
        else:
            blocks.append(limited_block(kind, rows, limit * rows.share))
    if constraints.splits_spill:
        blocks.append((constraints.spill_links, zero, zero))

    if len(widths):
        # The final volume is the sum of the pieces, which fill in order since the value is concave.
        cost[count:] = final.slopes
        columns = np.append(periods - 1, count + np.arange(len(widths)))
        entries = np.append(1.0, -np.ones(len(widths)))
        last = np.array([periods - 1])
        link = RowBlock(last, np.ones(1), -final.xs[:1], 0 * columns, columns, entries)
        blocks.append((link, zero[:1], zero[:1]))
        constant = float(final.ys[0])
    else:
        cost[periods - 1] = final.slopes[0]
        constant = float(final.ys[0] - final.slopes[0] * final.xs[0])
    return stack_rows(cost, lower, upper, blocks, constant)


def _is_column_bound(kind: LimitKind) -> bool:
    """Whether each row of this kind has a single column, and so can be that column's bound."""
    is_one_outlet = kind.by_band and kind.restricts is not Restricts.RELEASE
    return is_one_outlet or kind.restricts is Restricts.STORAGE


class RiverProgram:
    """The plants' programs side by side, with each release entered in the balance below it.

    A plant's columns start at `first_column[plant]`, and its rows at `first_row[plant]`.
    """

    def __init__(self, river: RiverProblem) -> None:
        self.river, periods = river, river.periods
        parts = [plant_program(plant) for plant in river.plants]
        self.first_column = np.cumsum([0, *(len(part.cost) for part in parts)])
        self.first_row = np.cumsum([0, *(len(part.row_lower) for part in parts)])
        matrices = []
        for plant, (part, below) in enumerate(zip(parts, river.flows_into, strict=True)):
            columns = part.columns + self.first_column[plant]
            matrices.append((part.rows + self.first_row[plant], columns, part.entries))
            if below is not None:  # the rows of the maximum release state the release
                is_release = (periods <= part.rows) & (part.rows < 2 * periods)
                balances = part.rows[is_release] - periods + self.first_row[below]
                matrices.append((balances, columns[is_release], -part.entries[is_release]))
        vectors = [(p.cost, p.lower, p.upper, p.row_lower, p.row_upper) for p in parts]
        cost, lower, upper, row_lower, row_upper = map(np.concatenate, zip(*vectors, strict=True))
        rows, columns, entries = map(np.concatenate, zip(*matrices, strict=True))
        constant = sum(part.constant for part in parts)
        self.program = LinearProgram(
            cost, lower, upper, row_lower, row_upper, rows, columns, entries, constant
        )

    def plan_of(self, values: Array) -> RiverPlan:
        def plant_plan(plant: int, problem: Problem) -> Plan:
            return plan_from_columns(problem, values[self.first_column[plant] :])

        return RiverPlan.from_top_down(self.river, plant_plan)

    @property
    def preference(self) -> Array:
        """The second objective, by column, which chooses among equally good plans."""
        stored, spilled = tie_weights(self.river)
        preference, periods = np.zeros(len(self.program.cost)), self.river.periods
        for first, plant, weight in zip(self.first_column, self.river.plants, stored, strict=False):
            preference[first:][:periods] = weight
            preference[first + periods * (len(plant.band_names) + 1) :][:periods] = spilled
        return preference


def tie_weights(river: RiverProblem) -> tuple[Array, float]:
    """What a hm³ stored for a period counts at each plant, and what a hm³ spilled counts.

    Less spill comes first, and then fuller lakes, upstream first. One hm³ of spill can change the
    water in store by at most one hm³ in each period, so these weights keep that order.
    """
    stored = 1 + np.array([len(river.below(plant)) for plant in range(len(river.plants))]) / 32
    return stored, -float(stored.max() * (river.periods + 1))
