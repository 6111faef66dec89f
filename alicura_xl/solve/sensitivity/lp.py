"""The sensitivity LP: the feasible directions at a river's optimal plan, and what each gains.

It is the linearisation at that plan with only the binding limits kept, each with a right-hand side
of zero. Its optimum is therefore zero. With one side shifted by a unit, its optimum is the exact
one-sided derivative of the benefit with respect to that side.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.solve.cascade.extensive_form import NodePlan
from alicura_xl.solve.cascade.layout import ProgramLayout
from alicura_xl.solve.cascade.linearisation import LinearisedRiver
from alicura_xl.solve.lp.constraints import RowBlock
from alicura_xl.solve.lp.highs import LinearProgram, WarmStartLP
from alicura_xl.solve.lp.parametric import ParametricLP
from alicura_xl.solve.plan import solver_failure

_NOISE = 1e-9  # of the most that a hm³ earns


class SensitivityLP:
    """`duals` (by row) and `reduced_costs` (by column) are one dual solution at the
    plan, in $/hm³.
    """

    def __init__(self, layout: ProgramLayout, point: NodePlan) -> None:
        self.value_scale = layout.nodes.value_scale
        tolerance, forced_side = 10 * point.problem.tolerance, np.zeros(layout.is_curved.shape)
        lp = WarmStartLP(1.0, self.value_scale)
        while True:
            self.local = LinearisedRiver(layout, point, forced_side, tolerance)
            program = _binding(self.local.program, self.local.point, tolerance)
            # Away from a breakpoint one free column serves for both ways, which saves many pivots.
            up, down = layout.deviations.swapaxes(0, 1)[
                :, layout.is_curved & ~self.local.at_breakpoint
            ]
            program.lower[up], program.upper[up], program.upper[down] = -np.inf, np.inf, 0
            boxed = replace(program, lower=program.lower.clip(-1), upper=program.upper.clip(max=1))
            if (solution := lp.solve(boxed)) is None:
                raise solver_failure("HiGHS: infeasible")
            if not (convex := self.local.nonconvex_breakpoints(solution.values, 1e-6)).any():
                break
            forced_side[convex] = 1
        reduced = program.reduced_costs(solution.duals)
        # Successive LP stops just short of the optimum. The slope that is left is taken out of the
        # costs, so that no direction gains and the program is bounded.
        residual = np.where(
            np.isinf(np.where(reduced > 0, program.upper, program.lower)), reduced, 0
        )
        self.optimality_error = float(np.abs(residual).max()) / self.value_scale
        self.program = replace(program, cost=program.cost - residual, constant=0.0)
        self.reduced_costs, self.duals = (
            np.where(np.abs(one) > _NOISE * self.value_scale, one, 0.0)
            for one in (reduced, solution.duals)
        )

    @cached_property
    def parametric(self) -> ParametricLP:
        return ParametricLP(self.program, self.value_scale)

    def with_rows(self, added: RowBlock) -> ParametricLP:
        """The same program with further rows after its own. They restrict nothing until shifted."""
        program, free = self.program, np.full(len(added.period), np.inf)
        longer = replace(
            program,
            row_lower=np.append(program.row_lower, -free),
            row_upper=np.append(program.row_upper, free),
            rows=np.append(program.rows, added.rows + len(program.row_lower)),
            columns=np.append(program.columns, added.columns),
            entries=np.append(program.entries, added.entries),
        )
        return ParametricLP(longer, self.value_scale)


def _binding(program: LinearProgram, point: Array, tolerance: float) -> LinearProgram:
    """The program of directions at `point`.

    Rows keep their numbers, but slack ones become empty.
    """
    activity = program.activities(point)
    row_lower = np.where(activity - program.row_lower <= tolerance, 0, -np.inf)
    row_upper = np.where(program.row_upper - activity <= tolerance, 0, np.inf)
    kept = ((row_lower == 0) | (row_upper == 0))[program.rows]
    return LinearProgram(
        program.cost,
        np.where(point - program.lower <= tolerance, 0, -np.inf),
        np.where(program.upper - point <= tolerance, 0, np.inf),
        row_lower,
        row_upper,
        program.rows[kept],
        program.columns[kept],
        program.entries[kept],
    )
