"""Among a river's equally good plans, finds the one that spills least and stores most."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alicura_xl.model.limits import LimitKind
from alicura_xl.solve.cascade.extensive_form import NodePlan
from alicura_xl.solve.cascade.layout import ProgramLayout
from alicura_xl.solve.cascade.linearisation import LinearisedRiver
from alicura_xl.solve.lp.highs import WarmStartLP
from alicura_xl.solve.lp.program import tie_weights
from alicura_xl.solve.sensitivity.lp import SensitivityLP

_MOST_STEPS = 30


def settle_ties(layout: ProgramLayout, best: NodePlan) -> NodePlan:
    """Maximises `tie_weights` from a local optimum, without losing any benefit.

    Every column and row that has a dual there is fixed. The linearisation is then solved repeatedly
    for the second objective, and a result is kept only if it is feasible and earns as much.
    """
    nodes, tolerance = layout.nodes, best.problem.tolerance
    sensitivity = SensitivityLP(layout, best)
    fixed, tight = sensitivity.reduced_costs != 0, sensitivity.duals != 0
    # Revenue is η × turbined, so where η may move the turbined volume is fixed. The exception is a
    # band at its power limit, whose revenue stays the same. Under any other cap on energy the
    # volume
    # stays fixed, which is safe but may leave a tie unsettled.
    capped = np.zeros(best.turbined_by_band.shape, dtype=bool)
    if LimitKind.MAX_POWER in layout.row_kinds:
        capped[layout.cells[LimitKind.MAX_POWER][:2]] = tight[layout.rows[LimitKind.MAX_POWER]]
    fixed[
        layout.turbined[~capped.T & sensitivity.local.operation.efficiency.slope.any(axis=(0, 1))]
    ] = True
    stored, spilled = tie_weights(nodes.river)
    cost = np.zeros(layout.count)
    cost[: len(nodes)] = stored[nodes.plant]
    # A higher head lets a capped plant turbine less, which is no waste.
    cost[layout.spilled] = cost[layout.turbined[capped.T]] = spilled

    lp, point, local = WarmStartLP(nodes.volume_scale, -spilled), best, sensitivity.local
    least = best.benefit - 1e-3 * nodes.river.benefit_tolerance
    for _ in range(_MOST_STEPS):
        program = local.program
        side = np.where(np.isfinite(program.row_upper), program.row_upper, program.row_lower)
        solution = lp.solve(
            replace(
                program,
                cost=cost,
                lower=np.where(fixed, sensitivity.local.point, program.lower),
                upper=np.where(fixed, sensitivity.local.point, program.upper),
                row_lower=np.where(tight, side, program.row_lower),
                row_upper=np.where(tight, side, program.row_upper),
            )
        )
        if (
            solution is None
            or np.abs(solution.values[: len(nodes)] - point.volume).max() <= tolerance
        ):
            break
        point = nodes.from_volumes(layout.point_of(solution.values).volume)
        if point.benefit >= least and layout.is_feasible(point):
            best = point
        local = LinearisedRiver(layout, point, np.zeros(layout.is_curved.shape), tolerance)
    return best
