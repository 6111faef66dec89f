"""Column generation (Dantzig–Wolfe) for the prices that give the lowest bound on one grid.

A stage is one subproblem of the relaxation: a node or a junction (see `grid`). The master program
mixes each stage's vertices so that neighbours put the same weight on each knot. Its duals are the
prices. Each pass adds the few vertices that gain most at those prices.

The prices are kept in a box round the best so far (box-step stabilisation), without which long
rivers stall. In the master that is a pair of slacks on each knot's row: if a unit of slack costs
the box's half-width, no dual can move by more than that.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.solve.cascade.extensive_form import NodePlan
from alicura_xl.solve.cascade.lagrangian.grid import PriceGrid
from alicura_xl.solve.cascade.lagrangian.segments import between
from alicura_xl.solve.cascade.lagrangian.vertices import SIGNS, Vertices
from alicura_xl.solve.lp.highs import Highs, LinearProgram

_FIRST_COLUMNS, _MORE_COLUMNS = 12, 6  # for each stage
_MOST_PASSES = 40
_ENOUGH = 0.1  # of the gap: the most that better prices on this grid may still take off it
# The widest box that is sought, in a typical node's earnings. Where the limits leave next to no
# room, the best prices can be thousands of times those earnings away from the first.
_REACH = 1e5
# Points within `grid.near` are merged, and vertices may be ten times that outside a limit. The
# bound allows for a vertex being misplaced by this many times that distance.
_ROUNDING = 30
_WORK_AN_ENTRY = 4  # an entry of the master, in one iteration, counts as this many vertices priced


class ColumnGeneration:
    """Lowers the bound on one grid, pass by pass.

    Each of `starts` has prices by knot, and the search begins at the best. `node_earnings` is a
    typical node's, in $. `bound` is the lowest found so far, and `prices` are those that gave it.
    `work` estimates the time spent, in vertices priced, so that a limit on it ends at the same
    point on any machine.
    """

    def __init__(
        self,
        grid: PriceGrid,
        vertices: Vertices,
        plan: NodePlan | None,
        starts: Sequence[Array],
        node_earnings: float,
    ) -> None:
        self.grid, self.vertices, self._node_earnings = grid, vertices, node_earnings
        self.prices, self.bound, self.work = starts[0], np.inf, 0.0
        if len(starts) > 1:
            for prices in starts:
                self._solve_subproblems(prices)
        self._used = np.zeros(len(vertices), dtype=bool)
        self._columns = []
        if plan:  # neighbours agree on it, so the master can do without its slacks
            earnings = np.pad(plan.earnings, (0, len(grid) - len(grid.nodes)))
            self._columns.append(
                Vertices.at(grid, np.arange(len(grid)), grid.places(plan), earnings)
            )
        self.means = np.zeros((len(SIGNS) + 1, len(grid)))  # the mix's x, y, q, u and revenue

    def passes(self, benefit: float, box: float, wide: float) -> Iterator[float]:
        """Yields the bound after each pass. `box` is a share of a typical node's earnings.

        It ends once better prices could take little off the gap to `benefit`. The master's value
        is convex in the width of the box, so a box n times as wide gains at most n times what the
        slacks cost. While the gap is more than `wide`, in $, that must be little too for a box as
        wide as `_REACH`. A narrower gap is not worth those passes.
        """
        self._add_columns(self._solve_subproblems(self.prices)[0], ~self._used, _FIRST_COLUMNS)
        yield self.bound
        for _ in range(_MOST_PASSES):
            if (solved := self._solve_master(box)) is None:
                return
            prices, convexity_duals, value, box_cost = solved
            regret, best = self._solve_subproblems(prices)
            gains = (best - convexity_duals)[
                self.vertices.stage
            ] - regret > 1e-9 * self._node_earnings
            added = self._add_columns(regret, gains & ~self._used, _MORE_COLUMNS)
            yield self.bound
            enough = _ENOUGH * abs(self.bound - benefit)
            if self.bound - value <= enough or not added:
                reach = _REACH if self.bound - benefit > wide else box
                if box_cost * max(reach / box, 1) < enough:
                    return
                box *= 4 if box < reach else 2

    def _solve_subproblems(self, prices: Array) -> tuple[Array, Array]:
        """Returns each vertex's shortfall from its stage's best at these prices, and that best.

        The sum of the bests, with an allowance for rounding, is an upper bound. The lowest is kept.
        """
        grid, priced = self.grid, self.vertices.priced(prices)
        best = np.maximum.reduceat(priced, self.vertices.firsts)
        knots, steepest = grid.knots, np.zeros(len(grid.knots.firsts) - 1)
        inner = np.flatnonzero(np.diff(knots.owner) == 0)
        slopes = np.diff(prices)[inner] / np.diff(knots.values)[inner]
        np.maximum.at(steepest, knots.owner[inner], np.abs(slopes))
        # The most $ that the bound can change for each hm³ by which the vertices move.
        rate = steepest[grid.couplings].sum() + len(best) * grid.nodes.value_scale
        bound = float(best.sum() + _ROUNDING * grid.near * rate)
        if bound < self.bound:
            self.bound, self.prices = bound, prices
        self.work += len(priced)
        return best[self.vertices.stage] - priced, best

    def _add_columns(self, regret: Array, wanted: np.ndarray, most: int) -> int:
        """Adds up to `most` of the wanted vertices for each stage, least regret first."""
        index = np.flatnonzero(wanted)
        stage, own_regret = self.vertices.stage[index], regret[index]
        # The fraction is below 1, so this sorts by stage and then by regret.
        index = index[(2.0 * stage + own_regret / (own_regret + self._node_earnings)).argsort()]
        index = index[np.arange(len(stage)) - stage.searchsorted(stage) < most]
        self._used[index] = True
        self._columns.append(self.vertices.only(index))
        return len(index)

    def _solve_master(self, box: float) -> tuple[Array, Array, float, float] | None:
        """Solves the master by interior point; None if that gives no usable duals.

        Returns the prices, the dual of each stage's convexity row, the master's value, and what the
        slacks cost it.
        """
        count, free = len(self.grid), self.grid.is_free
        mixed, row, rows = Vertices.joined(self._columns), free.cumsum() - 1, int(free.sum())
        # Each column is priced at the box's centre, which leaves the solver only small figures.
        priced, tops = mixed.priced(self.prices), np.full(count, -np.inf)
        np.maximum.at(tops, mixed.stage, priced)
        knots = np.minimum([mixed.knot, mixed.knot + 1], len(row) - 1)
        entries = -SIGNS[:, None] * free[knots] * [1 - mixed.weight, mixed.weight]
        at = np.nonzero(np.abs(entries) > 1e-9)
        slack, size = np.arange(2 * rows), len(mixed) + 2 * rows
        sides = np.append(np.zeros(rows), np.ones(count))
        unit = self._node_earnings * box
        program = LinearProgram(
            np.append((priced - tops[mixed.stage]) / unit, -np.ones(2 * rows)),
            np.zeros(size),
            np.full(size, np.inf),
            sides,
            sides,
            np.concatenate([row[knots[at]], rows + mixed.stage, np.tile(np.arange(rows), 2)]),
            np.concatenate([at[2], np.arange(size)]),
            np.concatenate([entries[at], np.ones(len(mixed)), np.where(slack < rows, 1.0, -1.0)]),
        )
        highs = Highs(
            solver="ipm",
            run_crossover="off",
            ipm_optimality_tolerance=max(1e-4 / max(box, 1), 1e-9),  # the costs' unit is the box
            ipm_iteration_limit=100,
        )
        highs.load(program)
        highs.api.run()  # its status is ignored: any prices give a bound, if only a loose one
        solution = highs.api.getSolution()
        iterations = max(highs.api.getInfo().ipm_iteration_count, 1)
        self.work += _WORK_AN_ENTRY * len(program.entries) * iterations
        duals, shares = -np.array(solution.row_dual) * unit, np.array(solution.col_value).clip(0)
        if not (solution.dual_valid and np.isfinite(duals).all() and np.isfinite(shares).all()):
            return None
        places = between(self.grid.knots.values, mixed.knot, mixed.weight)
        figures = [*places, mixed.value]
        self.means = np.array(
            [np.bincount(mixed.stage, shares[: len(mixed)] * one) for one in figures]
        )
        prices, box_cost = self.prices.copy(), shares[len(mixed) :].sum() * unit
        prices[free] += duals[:rows]
        return prices, tops + duals[rows:], tops.sum() + program.cost @ shares * unit, box_cost
