"""Parametric right-hand sides: one program, solved many times with a few of its bounds shifted.

All the program's finite bounds are zero. A run of HiGHS takes time in proportion to the size of the
program even if it makes no pivot. So the last optimal basis is tried first, and then one pivot of
the dual simplex from it, each with a single solve of the basis.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import count

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.solve.lp.highs import Highs, LinearProgram, accepted

Sides = dict[int, tuple[float, float]]  # a new lower and upper bound, by row or by column
_MET = 1e-9  # a bound that is violated by less is met; the shifts are of about 1


class ParametricLP:
    """A linear program that is solved many times with other bounds.

    Its variables are the columns, followed by the activities of the rows that have entries.
    """

    def __init__(self, program: LinearProgram, value_scale: float) -> None:
        kept, rows = np.unique(program.rows, return_inverse=True)
        self._count = len(program.cost)
        self._variable = dict(zip(kept.tolist(), count(self._count), strict=False))
        sides = program.row_lower[kept], program.row_upper[kept]
        self._program = replace(program, rows=rows, row_lower=sides[0], row_upper=sides[1])
        self._sides = np.hstack([[program.lower, program.upper], sides])
        self._highs = Highs(cost_unit=value_scale / 2**7)
        self._highs.load(self._program)
        self._basic: np.ndarray | None = None
        self._duals = np.zeros(self._sides.shape[1])

    def optimum(self, rows: Sides, columns: Sides | None = None) -> tuple[float, Array]:
        """The objective and the columns with these bounds shifted; −inf if that is infeasible."""
        if any(
            low > 0 or high < 0 for row, (low, high) in rows.items() if row not in self._variable
        ):
            return -np.inf, np.full(self._count, np.nan)
        shifts = {self._variable[row]: rows[row] for row in rows.keys() & self._variable.keys()}
        shifts |= columns or {}
        values = self._from_last_basis(shifts)
        direction = self._run(shifts) if values is None else values[: self._count]
        gain = float(self._program.cost @ direction)
        return -np.inf if np.isnan(gain) else gain, direction

    def _run(self, shifts: Sides) -> Array:
        """Solves with HiGHS, keeps the basis and its duals, and puts the bounds back."""
        highs, direction, self._basic = self._highs.api, np.full(self._count, np.nan), None
        self._set(shifts)
        if self._highs.run():
            solution, (status, basic) = highs.getSolution(), highs.getBasicVariables()
            accepted(status)
            direction = np.array(solution.col_value)
            self._basic = np.where(basic >= 0, basic, self._count - 1 - basic)
            duals = -np.array([*solution.col_dual, *solution.row_dual])
            self._duals = np.where(np.abs(duals) > 1e-7, duals, 0.0)
        self._set({index: tuple(self._sides[:, index]) for index in shifts})
        if any(np.isinf(self._sides[:, index]).all() and self._duals[index] for index in shifts):
            self._run({})  # a free variable with a price: the basis is no longer optimal
        return direction

    def _set(self, shifts: Sides) -> None:
        for index, sides in shifts.items():
            if index < self._count:
                accepted(self._highs.api.changeColBounds(index, *sides))
            else:
                accepted(self._highs.api.changeRowBounds(index - self._count, *sides))

    def _from_last_basis(self, shifts: Sides) -> Array | None:
        """All the variables, if the last basis or one pivot from it is optimal; else None."""
        if (basic := self._basic) is None:
            return None
        lower, upper = self._sides.copy()
        values = np.zeros(len(lower))
        for index, (low, high) in shifts.items():
            dual, lower[index], upper[index] = self._duals[index], low, high
            values[index] = high if dual > 0 else low if dual < 0 else min(max(low, 0), high)
        values = self._with_basic_values(values, basic)
        violations = values.clip(lower, upper) - values
        if np.abs(violations).max() <= _MET:
            return values

        # The dual simplex's ratio test, for the basic variable that is furthest out.
        place = int(np.abs(violations[basic]).argmax())
        worst, program = violations[basic[place]], self._program
        status, row = self._highs.api.getBasisInverseRow(place)
        accepted(status)
        by_column = np.bincount(program.columns, program.entries * row[program.rows], self._count)
        rates = np.append(-by_column, row) * (1 if basic[place] < self._count else -1)
        rates[basic] = 0
        rooms = np.where(rates * worst > 0, upper - values, values - lower)
        if not len(eligible := np.flatnonzero((np.abs(rates) > 1e-7) & (rooms > 0))):
            return None
        entering = eligible[np.abs(self._duals[eligible] / rates[eligible]).argmin()]
        values[entering] += worst / rates[entering]
        values = self._with_basic_values(values, basic)
        return values if np.abs(values.clip(lower, upper) - values).max() <= _MET else None

    def _with_basic_values(self, values: Array, basic: np.ndarray) -> Array:
        """Solves for the basic variables, given the others. HiGHS negates those of rows."""
        program, first = self._program, self._count
        values[basic] = 0
        status, solved = self._highs.api.getBasisSolve(values[first:] - program.activities(values))
        accepted(status)
        values[basic] = np.where(basic < first, solved, -solved)
        return values
