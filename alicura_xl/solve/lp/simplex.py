"""Solves one linear program by simplex, with its duals, a choice among ties, and its ranging."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import highspy
import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.solve.lp.highs import Highs, InfeasibleProgram, LinearProgram, accepted
from alicura_xl.solve.plan import solver_failure

_BASIC = highspy.HighsBasisStatus.kBasic
_PRIMAL_SIMPLEX = 4
# After scaling, the largest cost and volume are near this size, and HiGHS's tolerances of 1e-7
# come to about 1e-11 of them.
_SCALED_SIZE = 2.0**13
_ZERO_DUAL = 1e-7


class Ranges(NamedTuple):
    """For each of several figures, the interval within which it may move."""

    lower: Array
    current: Array
    upper: Array

    def part(self, index: slice) -> Ranges:
        return Ranges(*(values[index] for values in self))

    def around_current(self) -> Ranges:
        """Rounding must not put the current value outside its own range."""
        lower, current, upper = self
        return Ranges(np.minimum(lower, current), current, np.maximum(upper, current))


class Simplex:
    """Solves on creation, and raises `InfeasibleProgram` if there is no solution."""

    def __init__(self, program: LinearProgram, volume_scale: float) -> None:
        self.program = program
        self._highs = Highs(_unit(volume_scale), _unit(float(np.abs(program.cost).max())))
        self._solve(program)

    @property
    def values(self) -> Array:
        return self._highs.solution.values

    @property
    def row_duals(self) -> Array:
        """The gain per unit of each row's right-hand side."""
        return self._without_noise(self._highs.solution.duals)

    @property
    def reduced_costs(self) -> Array:
        """They are worked out from the row duals, so that the dual objective checks those."""
        return self._without_noise(self.program.reduced_costs(self.row_duals))

    @property
    def dual_objective(self) -> float:
        """Σ dual × the bound or right-hand side that it belongs to. It equals the optimum."""
        program = self.program
        duals = np.concatenate([self.reduced_costs, self.row_duals])
        lower = np.concatenate([program.lower, program.row_lower])
        upper = np.concatenate([program.upper, program.row_upper])
        sides = np.where(duals > 0, upper, np.where(duals < 0, lower, 0))
        return float(duals @ sides) + program.constant

    def prefer(self, preference: Array) -> None:
        """Lexicographic optimisation: moves to the optimum that maximises preference · x.

        Every variable and row that has a dual is fixed, which keeps the first objective at its
        optimum. The program itself is then solved again from there, for its duals and ranges.
        """
        highs, program, count = self._highs, self.program, len(preference)
        solution, first = highs.api.getSolution(), self._statuses()
        fixed = np.abs([*solution.col_dual, *solution.row_dual]) > _ZERO_DUAL
        at = np.array([*solution.col_value, *solution.row_value]) * highs.volume_unit
        lower = np.where(fixed, at, np.append(program.lower, program.row_lower))
        upper = np.where(fixed, at, np.append(program.upper, program.row_upper))
        among_optima = replace(
            program,
            cost=preference * highs.cost_unit,
            lower=lower[:count],
            upper=upper[:count],
            row_lower=lower[count:],
            row_upper=upper[count:],
        )
        accepted(highs.api.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX))
        self._solve(among_optima, first)
        # From an optimal plan the primal simplex can change the basis, but not the plan.
        statuses = [
            old if was_fixed and new != _BASIC else new
            for old, new, was_fixed in zip(first, self._statuses(), fixed.tolist(), strict=True)
        ]
        self._solve(program, statuses)

    def ranges(self) -> tuple[Ranges, Ranges]:
        """The intervals of the costs, and of the right-hand sides, that keep the basis optimal."""
        program, count = self.program, len(self.program.cost)
        status, ranging = self._highs.api.getRanging()
        if status != highspy.HighsStatus.kOk:
            raise solver_failure("HiGHS gave no ranges")
        fixed = program.lower == program.upper
        low = -np.array(ranging.col_cost_up.value_[:count]) * self._highs.cost_unit
        high = -np.array(ranging.col_cost_dn.value_[:count]) * self._highs.cost_unit
        costs = Ranges(np.where(fixed, -np.inf, low), program.cost, np.where(fixed, np.inf, high))

        # For a row that does not bind HiGHS ranges the activity. Excel Solver ranges the
        # right-hand side, which may go from the activity to any slacker value.
        basic = np.array([status == _BASIC for status in self._statuses()[count:]])
        activity = np.array(self._highs.api.getSolution().row_value) * self._highs.volume_unit
        has_floor = np.isfinite(program.row_lower)
        is_floor = has_floor & np.isinf(program.row_upper)
        low = np.array(ranging.row_bound_dn.value_) * self._highs.volume_unit
        high = np.array(ranging.row_bound_up.value_) * self._highs.volume_unit
        return costs, Ranges(
            np.where(basic, np.where(is_floor, -np.inf, activity), low),
            np.where(has_floor, program.row_lower, program.row_upper),
            np.where(basic, np.where(has_floor, activity, np.inf), high),
        )

    def _statuses(self) -> list[Any]:
        """The basis: the status of each column, and then of each row."""
        basis = self._highs.api.getBasis()
        return [*basis.col_status, *basis.row_status]

    def _solve(self, program: LinearProgram, statuses: list[Any] | None = None) -> None:
        basis, count = None, len(program.cost)
        if statuses:
            basis = highspy.HighsBasis()
            basis.col_status, basis.row_status = statuses[:count], statuses[count:]
            basis.valid, basis.alien = True, False
        self._highs.load(program, basis)
        if not self._highs.run(retry=False):  # a cold start would lose the preferred optimum
            raise InfeasibleProgram(solver_failure("HiGHS: infeasible").findings)

    def _without_noise(self, duals: Array) -> Array:
        return np.where(np.abs(duals) > 2 * _ZERO_DUAL * self._highs.cost_unit, duals, 0.0)


def _unit(size: float) -> float:
    """The unit that scales `size` to about `_SCALED_SIZE`.

    It is a power of two, to round nothing.
    """
    return float(2.0 ** np.round(np.log2(size or 1.0)) / _SCALED_SIZE)
