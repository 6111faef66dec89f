"""The baseline policy of a fixed guide curve. That of a full lake is `Engine.kept_full`."""

from __future__ import annotations

import numpy as np

from alicura_xl.model.case import Plant
from alicura_xl.model.curve import Array
from alicura_xl.solve.bound_propagation import volume_bounds
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.engine import with_final_drawdown
from alicura_xl.solve.reservoir.stage import ValueFunction
from alicura_xl.studies.policies.sdp_stage import ForgivingStage, bottom_of

_BELOW_GUIDE = 3  # times the most that a hm³ can earn: above any price, and below the penalty


def follow_guide_curve(plant: Plant, problem: Problem, guide: Array) -> Plan:
    """Turbines the water above a fixed curve of end volumes, and below it only what the limits
    need.

    Like keeping the lake full, it steers clear of the limits ahead and is free in the last month.
    """
    low, high = (
        np.clip(one[1:], problem.min_volume, problem.max_volume) for one in volume_bounds(problem)
    )
    low, volumes = np.minimum(low, high), [problem.initial_volume]
    for index, stage in enumerate(ForgivingStage.for_each_period(problem, bottom_of(plant))):
        ends = np.unique(np.clip([-np.inf, guide[index], np.inf], low[index], high[index]))
        future = ValueFunction(
            ends, _BELOW_GUIDE * stage.scale * np.minimum(ends - guide[index], 0)
        )
        if index == len(problem) - 1:
            future = ValueFunction.final(problem, low[-1], high[-1])
        volumes.append(stage.best_end(volumes[-1], problem.inflow[index], future))
    plan = Plan.from_volumes(problem, np.array(volumes[1:]))
    return with_final_drawdown(plan) if plan.is_feasible else plan
