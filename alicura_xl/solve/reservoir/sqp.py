"""The paper's method for the nonlinear model: sequential quadratic programming (SQP).

It finds only a local optimum, and is run only to compare with the paper.
"""

from __future__ import annotations

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve.bound_propagation import project_volumes
from alicura_xl.solve.lp.constraints import plan_from_columns
from alicura_xl.solve.lp.program import plant_program
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem

# SLSQP works on dense matrices, so its time grows with the cube of the variables.
MOST_VARIABLES = 200
_PAPER_KINDS = {
    *(LimitKind.MIN_VOLUME, LimitKind.MAX_VOLUME, LimitKind.MIN_RELEASE, LimitKind.MAX_RELEASE),
    *(LimitKind.MAX_TURBINED, LimitKind.MAX_SPILLED),
}


def suits_sqp(problem: Problem) -> bool:
    """Whether the problem has only what the paper's has, so that its constraints are linear."""
    is_curved = problem.tailwater_loss or problem.area or len(problem.final_value.breakpoints)
    return not is_curved and problem.limits.keys() <= _PAPER_KINDS


def solve_sqp(start: Plan, problem: Problem) -> Plan | None:
    """Maximises Σ η(m) × price × turbined + final value by SciPy's SLSQP, from a feasible plan.

    Returns None if the problem does not suit it or is too large, or if its answer violates a limit.
    """
    curve, periods = problem.efficiency, len(problem)
    if not suits_sqp(problem) or periods * (len(problem.band_names) + 2) > MOST_VARIABLES:
        return None
    from scipy.optimize import Bounds, LinearConstraint, minimize  # slow to import

    # SLSQP starts from a unit Hessian and tests absolute changes, so both axes are scaled. A
    # steep objective suits this nearly linear problem: the first steps reach the bounds.
    program = plant_program(problem.changed(efficiency=start.problem.efficiency))
    unit = problem.volume_scale
    money = unit * problem.value_scale / 100

    def loss(point: Array) -> tuple[float, Array]:
        """The negated benefit and its gradient, both scaled."""
        plan = plan_from_columns(problem, point * unit)
        slope = curve.tangents(plan.mean_volume).slopes
        by_mean = slope * (plan.turbined_by_band * problem.discounted_price).sum(axis=1)
        by_volume = (by_mean + np.append(by_mean[1:], 2 * problem.final_value.slopes[0])) / 2
        by_turbined = plan.efficiency[:, None] * problem.discounted_price
        gradient = np.concatenate([by_volume, by_turbined.ravel(), np.zeros(periods)])
        return -plan.benefit / money, -gradient * unit / money

    matrix = np.zeros((len(program.row_lower), len(program.cost)))
    matrix[program.rows, program.columns] = program.entries
    is_balance = np.arange(len(matrix)) < periods
    is_limit = ~is_balance & (np.isfinite(program.row_lower) | np.isfinite(program.row_upper))
    result = minimize(
        loss,
        np.concatenate([start.volume, start.turbined_by_band.ravel(), start.spilled]) / unit,
        jac=True,
        method="SLSQP",
        bounds=Bounds(program.lower / unit, program.upper / unit),
        constraints=[
            LinearConstraint(matrix[r], program.row_lower[r] / unit, program.row_upper[r] / unit)
            for r in (is_balance, is_limit)
            if r.any()
        ],
        options={"maxiter": 200, "ftol": 1e-8},
    )
    reached = plan_from_columns(problem, result.x * unit)
    if not reached.max_violation <= 1e-6 * unit:
        return None
    # SLSQP leans on its tolerance, which would let it earn more than any true plan.
    return project_volumes(problem, reached.volume).checked()
