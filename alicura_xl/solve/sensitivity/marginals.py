"""Marginal values: what a little more or less of something is worth at an optimal plan.

A dual solution gives one value where there may be two. With the turbines exactly full, a hm³ gained
and a hm³ lost are worth different amounts. So these are one-sided derivatives of the optimal
benefit. They hold for the plan of either model.

One lake's come from two sweeps over the periods (`reservoir`), and a river's from a linear program
(`cascade`). The two agree on one lake, where the sweeps are far quicker.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.progress import Progress, silent
from alicura_xl.solve.lp.simplex import Ranges
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Change
from alicura_xl.solve.river import RiverPlan
from alicura_xl.solve.sensitivity.draw_curves import reshapes_draw_curves


class WaterValues(NamedTuple):
    """Each period's discounted $ gained per hm³ more of inflow, and lost per hm³ less.

    A value is infinite where that change leaves no feasible plan.
    """

    more: Array
    less: Array

    @property
    def single(self) -> Array:
        """Where one number must do: the value of more water, unless more leaves no plan."""
        return np.where(np.isfinite(self.more), self.more, self.less)


class WaterValueParts(NamedTuple):
    """Which plants earn each period's `WaterValues.single`, in $/hm³. NaN where it is infinite.

    If the river has several equally good uses for the water, these are the parts of one of them.
    """

    here: Array
    below: Array
    elsewhere: Array  # above or on another branch, by plants that are freed to plan otherwise


class Marginals(ABC):
    """The marginal values at one plant. A gain is that of the whole river, with all free to replan.

    Args:
        plan: The plant's part of the optimal plan.
        value_scale: The most that a hm³ can earn in the river, in $.
    """

    def __init__(self, plan: Plan, value_scale: float) -> None:
        self.plan, self._noise = plan, 1e-8 * value_scale

    @abstractmethod
    def gain(self, change: Change) -> Array:
        """Returns, for each period, the derivative of the benefit ($) when that period alone has
        the change.

        It is −inf where the change leaves no feasible plan.
        """

    @abstractmethod
    def joint_gain(self, changes: Mapping[int, Change]) -> float:
        """The derivative of the benefit ($) when these plants have their changes in all periods.

        It can be more than the sum of the periods' gains. To keep more water through two months
        in which the lake is full, for example, the maximum of both must rise.
        """

    @abstractmethod
    def _storage_gain(self, kind: LimitKind) -> Array:
        """Returns, for each period, the gain per hm³ by which a limit on the volume is relaxed."""

    @property
    @abstractmethod
    def optimality_error(self) -> float:
        """What moving a hm³ could still gain, as a share of the most that it can earn.

        It is zero at an exact optimum, and bounds the error of the marginal values.
        """

    @abstractmethod
    def price_ranges(self, *, at_every_plant: bool = False) -> Ranges:
        """Returns, for each period, the prices ($/MWh) between which a plan of the linear model
        stays optimal.

        Only this plant's price moves, unless `at_every_plant` moves them all by the same amount.
        """

    @property
    @abstractmethod
    def water_value_parts(self) -> WaterValueParts: ...

    @property
    @abstractmethod
    def spills_for_next_plant(self) -> np.ndarray:
        """Returns, for each period, whether the plant spills water that the river would miss at the
        next plant.
        """

    @cached_property
    def water_values(self) -> WaterValues:
        one = np.ones(len(self.plan.problem))
        more, less = self.gain({"inflow": one}), -self.gain({"inflow": -one})
        more = np.where(np.abs(more) < self._noise, 0.0, more)
        noise = self._noise + 4 * self.optimality_error * self.plan.problem.value_scale
        return WaterValues(more, np.where(np.isclose(less, more, 0, noise), more, less))

    def limit_values(self, *kinds: LimitKind, sizes: tuple[Array, ...] = ()) -> Array:
        """Returns, for each period, the gain ($) for each unit by which that period's limit alone
        is relaxed.

        Several kinds that one cell sets are relaxed together, each by its size.
        """
        problem = self.plan.problem
        binding = np.any([self.may_gain(kind) for kind in kinds], axis=0)
        if kinds[0] in STORAGE_KINDS:
            gain = self._storage_gain(kinds[0])
        elif binding.any():
            change: Change = {
                kind: problem.is_limited(kind) * (-size if kind.is_minimum else size)
                for kind, size in zip(kinds, sizes or np.ones((len(kinds), 1)), strict=True)
            }
            gain = self.gain(change)
        else:
            return np.zeros(len(problem))
        noise = self._noise * problem.hm3_per_unit(kinds[0])
        return np.where(binding & (gain > noise), gain, 0.0)

    def may_gain(self, kind: LimitKind) -> np.ndarray:
        """Returns, for each period, whether relaxing a limit of this kind could gain anything.

        Within a small pond's band, some hours can be at a limit that the band's mean is not at.
        """
        problem = self.plan.problem
        if not reshapes_draw_curves(problem, [kind]):
            return self.binds(kind)
        is_drawn = problem.has_draw_curve & self.binds(LimitKind.PONDAGE)
        return self.binds(kind) | (is_drawn & problem.is_limited(kind))

    def binds(self, kind: LimitKind) -> np.ndarray:
        """Returns, for each period, whether the plan is at a limit of this kind."""
        problem = self.plan.problem
        binding = np.abs(self.plan.violation(kind)) <= problem.tolerance
        return binding if kind in STORAGE_KINDS else binding & problem.is_limited(kind)


def marginals_at(plan: RiverPlan, progress: Progress = silent) -> Sequence[Marginals]:
    """Returns each plant's marginal values at a plan.

    Each method is imported here, so that one lake never loads the river's code.
    """
    if len(plan.plans) == 1:
        from alicura_xl.solve.sensitivity.reservoir import ReservoirMarginals

        return [ReservoirMarginals(plan.plans[0])]
    from alicura_xl.solve.sensitivity.cascade import cascade_marginals

    return cascade_marginals(plan, progress)
