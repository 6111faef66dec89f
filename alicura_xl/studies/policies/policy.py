"""The interface of the two operating policies, and the choice between them.

One lake is run by stochastic dynamic programming (`sdp`), which gives a release for every volume
and inflow. That does not scale to several lakes, so a river is run on a rolling horizon
(`rolling_horizon`), which solves a small stochastic program in every period.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import ClassVar, Self

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding
from alicura_xl.model.progress import Progress, silent
from alicura_xl.solve.river import RiverProblem
from alicura_xl.studies.record import InflowRecord
from alicura_xl.studies.simulation import Simulation


class Policy(ABC):
    """A rule that decides each period knowing its inflow, but no later one.

    It takes the limits and the prices from `river`, and never that river's inflows. Inflows are in
    hm³ and before losses. Arrays run by plant, and then by period.
    """

    decides_later_periods: ClassVar[bool]  # from one lake's volume, without those of any others

    def __init__(self, case: PlanningCase, river: RiverProblem) -> None:
        self.case, self.river = case, river

    @classmethod
    @abstractmethod
    def fit(
        cls, case: PlanningCase, river: RiverProblem, record: InflowRecord, progress: Progress
    ) -> Self:
        """Raises `InputError` if the record lacks some season of the horizon."""

    @classmethod
    @abstractmethod
    def fit_to_operate(
        cls, case: PlanningCase, progress: Progress
    ) -> tuple[Self, InflowRecord, list[Finding]]:
        """The policy for the horizon itself, the record that it learnt from, and warnings on that.

        With too few past inflows, it takes the horizon's own as certain.
        """

    @classmethod
    @abstractmethod
    def affordable_runs(cls, river: RiverProblem) -> int:
        """How often a study may simulate it.

        Work is counted and not timed, so this never varies.
        """

    @classmethod
    def caveats(cls, case: PlanningCase) -> list[Finding]:
        """Warnings about settings of the case that this policy does not use."""
        return []

    @abstractmethod
    def decide(
        self,
        index: int,
        volumes: Array,
        inflows: Array,
        prices: Mapping[int, float] = {},
        progress: Progress = silent,
    ) -> Simulation:
        """One period's plan, from each plant's start volume and inflow in it.

        `prices` replaces that period's price at some plants, by their index.
        """

    @abstractmethod
    def simulate(self, inflows: Array, progress: Progress = silent) -> Simulation:
        """Runs the whole horizon, seeing these inflows one period at a time."""

    @classmethod
    @abstractmethod
    def forecasting_prices(
        cls, case: PlanningCase, river: RiverProblem
    ) -> Callable[[Self, Array, Progress], Simulation]:
        """A function like `simulate`, for an operator who forecasts the later prices each period.

        The function can be used with any policy that was fitted for this case and river.
        """

    def guide_curve(self) -> Array | None:
        """The end volumes that one lake would follow under mean inflows; None for a river."""
        return None


def policy_for(case: PlanningCase) -> type[Policy]:
    """Each policy is imported here, so that one lake never waits for the river's code to load."""
    if case.is_river:
        from alicura_xl.studies.policies.rolling_horizon import RollingHorizon

        return RollingHorizon
    from alicura_xl.studies.policies.sdp import StochasticDP

    return StochasticDP
