"""The baseline policies of the backtest: keeping the lakes full, and a fixed guide curve.

Like the rule, they see one period's inflow at a time. They steer clear of the limits ahead as if
every later period brought its median inflow, so a wetter or a drier year can make them miss one.
The baseline of `solve`, which knows every inflow, is `Engine.kept_full`.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from alicura_xl.model.case import Plant
from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.progress import Progress, silent
from alicura_xl.solve import physics
from alicura_xl.solve.bound_propagation import viable_volumes
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.engine import drawdown_periods
from alicura_xl.solve.reservoir.stage import ValueFunction
from alicura_xl.solve.river import RiverPlan, RiverProblem
from alicura_xl.studies.policies.policy import Policy
from alicura_xl.studies.policies.sdp_stage import ForgivingStage, bottom_of
from alicura_xl.studies.problems import under_inflows
from alicura_xl.studies.simulation import Simulation

_OFF_TARGET = 3  # times the most that a hm³ can earn: above any price, and below the penalty


class _Lake(NamedTuple):
    """One lake by itself, and the end volumes from which the expected inflows meet its limits."""

    problem: Problem
    stages: list[ForgivingStage]
    low: Array
    high: Array

    @classmethod
    def of(cls, plant: Plant, expected: Problem) -> _Lake:
        # A high lake reaches its installed power with less water, and so passes less of a flood.
        turbines = expected.turbine_capacity(expected.efficiency_range[1])
        bounds = viable_volumes(expected.with_limits({LimitKind.MAX_TURBINED: turbines}))
        return cls(expected, ForgivingStage.for_each_period(expected, bottom_of(plant)), *bounds)

    def end(self, index: int, volume: float, inflow: float, target: float) -> float:
        """Turbines the water above the target, and below it only what the limits need.

        It spills only to stay below `high`. In the last period it sells what is worth selling.
        """
        stage, high = self.stages[index], self.high[index]
        lowest, highest = self.problem.min_volume[index], self.problem.max_volume[index]
        if index == len(self.stages) - 1:
            future = ValueFunction.final(self.problem, lowest, highest)
        else:
            target = min(max(target, self.low[index]), high)
            ends = np.unique([lowest, target, high, highest])
            apart = np.abs(ends - ends.clip(target, high))
            future = ValueFunction(ends, -_OFF_TARGET * stage.scale * apart)
        return stage.best_end(volume, inflow, future)

    def fullest(self) -> Plan:
        """Returns the plan that keeps it full under the expected inflows."""
        volumes = [self.problem.initial_volume]
        for index, inflow in enumerate(self.problem.inflow.tolist()):
            volumes.append(self.end(index, volumes[-1], inflow, np.inf))
        return Plan.from_volumes(self.problem, np.array(volumes[1:]))


class Baselines:
    """Runs the baselines for a fitted rule. `medians` are inflows by plant and period, in hm³.

    Each lake is steered by itself, from the top down. Where that misses a limit in a river, now or
    under the median inflows, the river as a whole stores all that it can instead.
    """

    def __init__(self, rule: Policy, medians: Array) -> None:
        self._rule, self._medians = rule, medians
        self._lakes: list[_Lake] = []

        def add_lake(plant: int, expected: Problem) -> Plan:
            self._lakes.append(_Lake.of(rule.case.plants[plant], expected))
            return self._lakes[-1].fullest()

        expected = under_inflows(rule.case, rule.river, medians)
        usual = Simulation(RiverPlan.from_top_down(expected, add_lake))
        self._must_cooperate = rule.case.is_river and usual.has_violations

    def keep_full(self, inflows: Array, progress: Progress = silent) -> Simulation:
        return self.follow(np.full(inflows.shape, np.inf), inflows, progress)

    def follow(self, targets: Array, inflows: Array, progress: Progress = silent) -> Simulation:
        """Aims at these end volumes, by plant and period, until the final drawdown.

        A drawdown of several periods must weigh inflows still to come, so it is left to the rule.
        """
        river = under_inflows(self._rule.case, self._rule.river, inflows)
        drawdown = drawdown_periods(river.plants[0])
        path = [np.array([plant.initial_volume for plant in river.plants])]
        for index, now in enumerate(inflows.T):
            is_selling, ends = index >= river.periods - drawdown, None
            if not (self._must_cooperate or (is_selling and drawdown > 1)):
                ends = self._from_top_down(river, index, path[-1], targets[:, index])
            if ends is None:
                policy = self._rule if is_selling else self._whole_river
                ends = policy.decide(index, path[-1], now, progress=progress).plan.volumes[:, 0]
            path.append(ends)
        return Simulation(RiverPlan.from_volumes(river, np.array(path[1:]).T))

    def _from_top_down(
        self, river: RiverProblem, index: int, volumes: Array, targets: Array
    ) -> Array | None:
        """One period's end volumes; None if they miss a limit that other plants might help meet."""
        ends, releases = np.zeros((2, len(volumes)))
        for plant, (lake, start) in enumerate(zip(self._lakes, volumes.tolist(), strict=True)):
            inflow = river.plants[plant].inflow[index] + releases[river.above(plant)].sum()
            end = ends[plant] = lake.end(index, start, inflow, targets[plant])
            period = lake.stages[index].stage.period
            releases[plant] = max(
                physics.released(period, start + inflow, (start + end) / 2, end), 0
            )
        if len(ends) == 1:
            return ends
        plan = RiverPlan.from_volumes(river.starting_at(index, volumes, 1), ends[:, None])
        return None if Simulation(plan).has_violations else ends

    @cached_property
    def _whole_river(self) -> Policy:
        """It is imported here, so that one lake never waits for the river's code to load."""
        from alicura_xl.studies.policies.rolling_horizon import RollingHorizon

        return RollingHorizon.keeping_full(self._rule.case, self._rule.river, self._medians)
