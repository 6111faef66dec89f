"""The interface of the two engines that solve the nonlinear model, and the choice between them.

One lake is solved by dynamic programming, which finds the global optimum and proves it
(`reservoir`). That does not scale to several lakes, so a river is solved by successive linear
programming, and its plan is judged against a Lagrangian bound (`cascade`).
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import ClassVar, Generic, NamedTuple, TypeVar

from alicura_xl.model.progress import Progress, silent
from alicura_xl.model.text import Text
from alicura_xl.solve.lp.model import is_linear, solve_linear_river
from alicura_xl.solve.lp.release_range import LinearReleaseRanges
from alicura_xl.solve.plan import Plan, solver_failure
from alicura_xl.solve.river import RiverPlan, RiverProblem

TARGET_GAP = 1e-6  # a plan within this relative gap of its upper bound is called proven
WARNING_GAP = 5e-3  # a plan that is not proven gets a warning only beyond this
FIRM_LOSS = 1e-4  # of the benefit: what a first release may lose and still count as nearly as good
RANGING = Text("Finding how firm the decision is", "Buscando cuán firme es la decisión")

AnyPlan = TypeVar("AnyPlan", Plan, RiverPlan)


class Stop(Enum):
    """Why the search for a lower bound ended."""

    AS_ASKED = auto()
    WORK_LIMIT = auto()
    MEMORY_LIMIT = auto()
    STALLED = auto()
    NO_ROOM = auto()

    @property
    def reason(self) -> Text:
        """A clause that says so, for a message about a plan that is not proven."""
        return _REASONS[self]


_REASONS = {
    Stop.AS_ASKED: Text("no closer proof was asked for", "no se pidió una demostración más fina"),
    Stop.WORK_LIMIT: Text(
        "the work limit stopped the proof", "el límite de cálculo detuvo la demostración"
    ),
    Stop.MEMORY_LIMIT: Text(
        "the memory limit stopped the proof", "el límite de memoria detuvo la demostración"
    ),
    Stop.STALLED: Text("the proof levelled off", "la demostración se estancó"),
    Stop.NO_ROOM: Text(
        "a limit that is met only to within rounding stopped the proof",
        "un límite que solo se cumple dentro del redondeo detuvo la demostración",
    ),
}


@dataclass(frozen=True)
class BoundedPlan(Generic[AnyPlan]):
    """A feasible plan, and a benefit that no feasible plan exceeds."""

    plan: AnyPlan
    upper_bound: float  # $; infinite if none was sought
    gap: float  # (upper bound − benefit) ÷ benefit
    stop: Stop = Stop.AS_ASKED

    @property
    def benefit(self) -> float:
        return self.plan.benefit

    @property
    def proven(self) -> bool:
        return self.gap <= TARGET_GAP


def relative_gap(plan: RiverPlan, upper_bound: float) -> float:
    """A benefit near zero is measured against the smallest amount that can be resolved."""
    size = max(abs(plan.benefit), 1e3 * plan.river.benefit_tolerance)
    return max(upper_bound - plan.benefit, 0) / size


class DecentralisedPlan(NamedTuple):
    """What the plants do if each plans for itself, from the top of the river down.

    A `stranded` plant could not meet its limits with what those above it would like to release. The
    `obliged` plants then take their best plan among those that leave the rest of the river a plan.
    """

    plan: RiverPlan
    stranded: tuple[int, ...] = ()
    obliged: tuple[int, ...] = ()

    def gains(self, joint: RiverPlan) -> list[float]:
        """Returns, for each plant, what it gains by the joint plan, in $; negative where it gives
        something up.
        """
        gains = [a.benefit - b.benefit for a, b in zip(joint.plans, self.plan.plans, strict=True)]
        return [gain if abs(gain) > self.plan.river.benefit_tolerance else 0.0 for gain in gains]


class Engine(ABC):
    """Solves one river problem. Each answer is computed on first use, and kept.

    Only the first two methods may be called before the river is known to have a plan.

    Args:
        start: A feasible plan of the river, if one is known.
    """

    uses_start: ClassVar[bool]  # whether a better start can lead to a better plan

    def __init__(
        self, river: RiverProblem, progress: Progress = silent, start: RiverPlan | None = None
    ) -> None:
        self.river, self._progress, self._start = river, progress, start
        self._best: dict[float, BoundedPlan[RiverPlan]] = {}

    @abstractmethod
    def search_feasible(self) -> RiverPlan | None:
        """A feasible plan if a quick search finds one. None need not mean that there is none."""

    @property
    @abstractmethod
    def feasible(self) -> RiverPlan | None:
        """A feasible plan, or None if it is proven that there is none.

        Raises `SolverError` if the limits are too nearly in conflict to tell.
        """

    def best(self, gap: float = TARGET_GAP) -> BoundedPlan[RiverPlan]:
        """The best plan found. The engine may stop once its bound is within `gap`.

        With an infinite gap it need not seek a bound. The same gap always gives the same answer.
        """
        if gap not in self._best:
            if all(map(is_linear, self.river.plants)):
                plan = solve_linear_river(self.known_plan)
                self._best[gap] = BoundedPlan(plan, plan.benefit, 0.0)
            else:
                self._best[gap] = self._optimise(gap)
        return self._best[gap]

    @abstractmethod
    def _optimise(self, gap: float) -> BoundedPlan[RiverPlan]: ...

    def release_ranges(self, best: RiverPlan) -> list[tuple[float, float]]:
        """By plant, the lowest and highest first release (hm³) that lose at most `FIRM_LOSS`.

        Every other release, at that plant and at the rest, is free to adjust.
        """
        loss = max(FIRM_LOSS * abs(best.benefit), 1e-3 * self.river.benefit_tolerance)
        search: Callable[[int], tuple[float, float]]
        if all(map(is_linear, self.river.plants)):
            search = LinearReleaseRanges(self.river, best.benefit - loss).of_plant
        else:
            search = self._range_search(best, loss)
        ranges: list[tuple[float, float]] = []
        for plant, plan in enumerate(best.plans):
            own, above = float(plan.release[0]), self.river.above(plant)
            if len(above) <= 1 and plan.problem.min_volume[0] >= plan.problem.max_volume[0]:
                # With no room to store, it passes on whatever the plant above releases.
                moves = [r - best.plans[i].release[0] for i in above for r in ranges[i]] or [0, 0]
                low, high = own + moves[0], own + moves[1]
            else:
                low, high = search(plant)
            ranges.append((float(max(min(low, own), 0.0)), float(max(high, own))))
        return ranges

    @abstractmethod
    def _range_search(self, best: RiverPlan, loss: float) -> Callable[[int], tuple[float, float]]:
        """A function that gives a plant's range, for a `loss` in $."""

    @property
    @abstractmethod
    def fullest(self) -> RiverPlan:
        """The plan that keeps the lakes as high as the limits allow, to the end."""

    @property
    @abstractmethod
    def kept_full(self) -> RiverPlan:
        """A baseline: the lakes are kept as high as they may be, and sold in the last month."""

    @property
    @abstractmethod
    def decentralised(self) -> DecentralisedPlan:
        """A baseline: each plant earns the most that it can from the water that reaches it."""

    @property
    def known_plan(self) -> RiverPlan:
        """`feasible`, for a river that is known to have a plan."""
        if self.feasible is None:
            raise solver_failure("no plan was found for limits that have one")
        return self.feasible


def engine_for(
    river: RiverProblem, progress: Progress = silent, start: RiverPlan | None = None
) -> Engine:
    """Each engine is imported here, so that one lake never waits for the river's code to load."""
    if len(river.plants) == 1:
        from alicura_xl.solve.reservoir.engine import ReservoirEngine

        return ReservoirEngine(river, progress, start)
    from alicura_xl.solve.cascade.engine import CascadeEngine

    return CascadeEngine(river, progress, start)
