"""The stage problem of the stochastic policy, in which a flood or a drought may force a violation.

The limits on the volume hold first, then those on release, and then those on the level. Where they
conflict the decision is forced, and its violation is charged.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from alicura_xl.model.case import Plant
from alicura_xl.model.curve import Array
from alicura_xl.model.limits import RAMP_KINDS, STORAGE_KINDS, LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.dispatch import release_violations
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.build_stages import build_stages
from alicura_xl.solve.reservoir.stage import Stage, ValueFunction, penalised_revenue

# Each hm³ of a violation costs this many times the most that a hm³ can earn.
SHORTFALL_PENALTY = 10
# It can take many hm³ of storage to slow the level by one hm³, so violating its rate weighs more.
_WEIGHTS = dict.fromkeys(STORAGE_KINDS, 1) | dict.fromkeys(RAMP_KINDS, 10)


def weighted_violation(period: Problem, start: Array, end: Array, release: Array) -> Array:
    """The weighted hm³ by which decisions violate the limits on volume, level and release."""
    move = physics.Operation(end, physics.fall(period, start, end), release, None)
    excesses = [
        physics.violation(period, kind, physics.CONSTRAINTS[kind](move))
        * period.hm3_per_unit(kind)
        * weight
        for kind, weight in _WEIGHTS.items()
        if period.has(kind)
    ]
    return np.asarray(
        sum(np.maximum(excess, 0) for excess in [*excesses, *release_violations(period, release)])
    )


@dataclass(frozen=True)
class ForgivingStage:
    """A `Stage` that gives a decision even where none is feasible. `water` is x + a, in hm³."""

    stage: Stage
    scale: float  # the most that a hm³ can earn, now or later
    bottom: float  # the least that the lake can hold

    @classmethod
    def for_each_period(
        cls, problem: Problem, bottom: float, scale: float = 0.0
    ) -> list[ForgivingStage]:
        """`scale` is the most that a hm³ can earn in any later periods that the problem
        leaves out.
        """
        scale = max(scale, problem.value_scale)
        stages = build_stages(problem, SHORTFALL_PENALTY * scale / problem.value_scale)
        return [cls(stage, scale, bottom) for stage in stages]

    def best_end(self, volume: float, inflow: float, future: ValueFunction) -> float:
        """The best end volume from one start volume, with this inflow net of losses."""
        start = np.array([volume])
        forced, _, end = self._forced(start, start + inflow)
        if not forced[0]:
            tie = 1e-13 * self.stage.period.volume_scale * self.scale
            _, end = self.stage.best_decision(start, start + inflow, self._within(future), tie)
        return float(end[0])

    def values(
        self,
        start: Array,
        inflows: Array,
        futures: list[ValueFunction],
        factors: list[tuple[float, float]],
    ) -> Array:
        """The best total ($) by inflow and start volume. Each inflow has its own value function.

        It is the mean over some factors on this period's prices, each given with its probability.
        """
        waters = start + inflows[:, None]
        forced, violation, ends = self._forced(start, waters)
        values = np.zeros(waters.shape)
        for row, water, future in zip(values, waters, map(self._within, futures), strict=True):
            # A price f times as high ranks the decisions as a future 1/f times as valuable does.
            for f, chance in factors:
                cheaper = ValueFunction(future.volumes, future.values / f)
                row += chance * f * self.stage.best_value(start, water, cheaper)
        if forced.any():
            later = np.array([future(end) for future, end in zip(futures, ends, strict=True)])
            earned = self._earned((start + 0 * ends)[forced], ends[forced], waters[forced])
            values[forced] = earned + (later - SHORTFALL_PENALTY * self.scale * violation)[forced]
        return values

    @cached_property
    def _limits(self) -> ValueFunction:
        period = self.stage.period
        return ValueFunction(np.array([period.min_volume, period.max_volume]), np.zeros(2))

    def _within(self, future: ValueFunction) -> ValueFunction:
        """The value function, cut to the volumes that this period's limits allow."""
        low, high = self._limits.volumes
        kept = (future.volumes >= low) & (future.volumes <= high)
        return ValueFunction(future.volumes[kept], future.values[kept])

    def _forced(self, start: Array, water: Array) -> tuple[np.ndarray, Array, Array]:
        """Where no decision is feasible; and there, the violation and the end volume of the least
        bad.
        """
        period = self.stage.period
        shut = np.maximum(physics.end_volume(period, start, water, 0.0), self.bottom)
        end = np.minimum(self.stage.clip_end(start, water, water, self._limits), shut)
        release, _ = self.stage.state(start, end, water)
        violation = weighted_violation(period, start, end, release)
        return (
            np.maximum(violation, release - self.stage.most_release) > period.feasibility_tolerance,
            violation,
            end,
        )

    def _earned(self, start: Array, end: Array, water: Array) -> Array:
        """The revenue of forced decisions, whose releases lie outside the range that `Stage`
        values.
        """
        period = self.stage.period
        release, efficiency = self.stage.state(start, end, water)
        release = np.maximum(release, 0)
        if period.min_flow:  # too small a release runs evenly
            period = period.with_limits({LimitKind.MIN_FLOW: np.minimum(period.min_flow, release)})
        return efficiency * penalised_revenue(period, release, efficiency, self.stage.penalty)


def bottom_of(plant: Plant) -> float:
    """The least that the lake can hold, in hm³."""
    return float(min(plant.reservoir.curve.volumes[0], plant.reservoir.initial_volume.value))
