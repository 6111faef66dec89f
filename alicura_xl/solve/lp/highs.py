"""A linear program as plain arrays, and the one wrapper through which HiGHS is called."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import highspy
import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.findings import SolverError
from alicura_xl.solve.plan import solver_failure

# So that HiGHS's tolerances of 1e-7 are a few 1e-11 of the largest volume and cost.
_SCALED_SIZE = 2.0**12
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


@dataclass(frozen=True)
class LinearProgram:
    """Maximise cost · x + constant, with lower ≤ x ≤ upper and row_lower ≤ A x ≤ row_upper.

    A is sparse: A[rows[i], columns[i]] = entries[i].
    """

    cost: Array
    lower: Array
    upper: Array
    row_lower: Array
    row_upper: Array
    rows: np.ndarray
    columns: np.ndarray
    entries: Array
    constant: float = 0.0

    def activities(self, point: Array) -> Array:
        """A x, at the point x."""
        terms = self.entries * point[self.columns]
        return np.asarray(np.bincount(self.rows, terms, len(self.row_lower)), dtype=float)

    def reduced_costs(self, duals: Array) -> Array:
        """cost − Aᵀ y, for the row duals y."""
        return self.cost - np.bincount(
            self.columns, self.entries * duals[self.rows], len(self.cost)
        )

    def earning_at_least(self, least: float, scale: float) -> LinearProgram:
        """The program with one more row, cost · x ≥ least, divided through by `scale`."""
        paid = np.flatnonzero(self.cost)
        return replace(
            self,
            row_lower=np.append(self.row_lower, least / scale),
            row_upper=np.append(self.row_upper, np.inf),
            rows=np.append(self.rows, np.full(len(paid), len(self.row_lower))),
            columns=np.append(self.columns, paid),
            entries=np.append(self.entries, self.cost[paid] / scale),
        )


class InfeasibleProgram(SolverError):
    """The linear program has no solution."""


class LPSolution(NamedTuple):
    values: Array
    duals: Array  # the gain per unit of each row's right-hand side


class Highs:
    """One instance of HiGHS, silent and without presolve. `api` is highspy's own object.

    HiGHS gets volumes divided by `volume_unit` and costs divided by `cost_unit`, since its
    tolerances are absolute. It minimises, so it gets the costs negated. `solution` undoes both.
    """

    def __init__(self, volume_unit: float = 1.0, cost_unit: float = 1.0, **options: Any) -> None:
        self.volume_unit, self.cost_unit = volume_unit, cost_unit
        self.api: Any = highspy.Highs()
        defaults = {"output_flag": False, "presolve": "off", "solver": "simplex"}
        for option, value in (defaults | options).items():
            accepted(self.api.setOptionValue(option, value))

    def load(self, program: LinearProgram, basis: Any = None) -> None:
        """Replaces the program. The next run starts from `basis`, if one is given."""
        count, order = len(program.cost), np.argsort(program.columns, kind="stable")
        bounds = program.lower, program.upper, program.row_lower, program.row_upper
        starts = np.searchsorted(program.columns[order], np.arange(count)).astype(np.int32)
        status = self.api.passModel(
            *(count, len(program.row_lower), len(order)),
            *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
            -program.cost / self.cost_unit,
            *(one / self.volume_unit for one in bounds),
            *(starts, program.rows[order].astype(np.int32), program.entries[order]),
            np.zeros(count, dtype=np.int32),  # no column is an integer
        )
        accepted(status)
        if basis is not None:
            accepted(self.api.setBasis(basis))

    def run(self, *, retry: bool = True) -> bool:
        """Whether the program is feasible. With `retry`, a failed warm start is run again cold.

        If that fails too, the primal simplex is tried. The dual one can give up in its first phase
        on a program that has next to no room.
        """
        for attempt in range(3 if retry else 1):
            if attempt == 2:
                accepted(self.api.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX))
            self.api.run()
            if attempt == 2:
                accepted(self.api.setOptionValue("simplex_strategy", _DUAL_SIMPLEX))
            status = self.api.getModelStatus()
            if status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible):
                return bool(status == highspy.HighsModelStatus.kOptimal)
            accepted(self.api.clearSolver())
        raise solver_failure(f"HiGHS: {self.api.modelStatusToString(status)}")

    @property
    def solution(self) -> LPSolution:
        found = self.api.getSolution()
        values, duals = np.array(found.col_value, dtype=float), np.array(found.row_dual)
        return LPSolution(values * self.volume_unit, -duals * self.cost_unit)


class WarmStartLP:
    """Solves a series of programs of one shape, each from the optimal basis of the last."""

    def __init__(self, volume_scale: float, value_scale: float) -> None:
        self._highs = Highs(volume_scale / _SCALED_SIZE, value_scale / _SCALED_SIZE)
        self._basis = None

    def solve(self, program: LinearProgram) -> LPSolution | None:
        """Solves the program, or returns `None` if it is infeasible."""
        self._highs.load(program, self._basis)
        if not self._highs.run():
            return None
        self._basis = self._highs.api.getBasis()
        return self._highs.solution


def accepted(status: Any) -> None:
    """HiGHS reports a refused call only by its return value. It warns of dropping a tiny entry."""
    if status == highspy.HighsStatus.kError:
        raise solver_failure("HiGHS refused the model")
