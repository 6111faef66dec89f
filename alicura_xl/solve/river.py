"""The problems and the plans of all the plants of a river. A single plant is a river of one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.solve.dispatch import require_physics
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem, Scales


@dataclass(frozen=True)
class RiverProblem:
    """One plant or more, each listed before the one that it flows into.

    Each problem has its plant's own inflow. What a plant releases reaches the next within the same
    period.
    """

    plants: tuple[Problem, ...]
    flows_into: tuple[int | None, ...]

    @classmethod
    def of(cls, case: PlanningCase) -> RiverProblem:
        plants = tuple(Problem.of(case, plant) for plant in range(len(case.plants)))
        for problem in plants:
            for kind in problem.limits:
                require_physics(kind)
        return cls(plants, case.flows_into)

    @classmethod
    def of_one(cls, problem: Problem) -> RiverProblem:
        return cls((problem,), (None,))

    @property
    def periods(self) -> int:
        return len(self.plants[0])

    def above(self, plant: int) -> list[int]:
        """The plants that flow straight into this one."""
        return [other for other, into in enumerate(self.flows_into) if into == plant]

    def below(self, plant: int) -> list[int]:
        """Every plant that this one's water passes, in order."""
        into = self.flows_into[plant]
        return [] if into is None else [into, *self.below(into)]

    @cached_property
    def catchment(self) -> Array:
        """A matrix whose entry (i, j) is 1 if plant j is plant i or lies anywhere above it."""
        table = np.eye(len(self.plants))
        for plant in range(len(self.plants)):
            table[self.below(plant), plant] = 1
        return table

    def with_plants(self, plants: Sequence[Problem]) -> RiverProblem:
        return replace(self, plants=tuple(plants))

    def with_upstream_water(self, plant: int, releases: Sequence[Array]) -> Problem:
        """A plant's problem with the releases of the plants above it added to its inflow.

        `releases` runs by plant, at least as far as the one before this.
        """
        own = self.plants[plant]
        if len(self.plants) == 1:
            return own
        inflow = own.inflow + sum(releases[other] for other in self.above(plant))
        # The river is solved as one, so its plants share one size of rounding.
        return own.changed(inflow=inflow, scales=Scales(self.volume_scale, own.value_scale))

    def with_inflows(self, inflows: Sequence[Array] | Array) -> RiverProblem:
        """Returns a copy with other inflows, by plant and period, already net of losses."""
        pairs = zip(self.plants, inflows, strict=True)
        return self.with_plants([problem.changed(inflow=inflow) for problem, inflow in pairs])

    def without_revenue(self) -> RiverProblem:
        return self.with_plants([problem.without_revenue() for problem in self.plants])

    def starting_at(
        self, first: int, volumes: Sequence[float] | Array, count: int | None = None
    ) -> RiverProblem:
        """The periods from `first` on, or `count` of them, with the lakes at these volumes."""
        periods = slice(first, None if count is None else first + count)
        pairs = zip(self.plants, volumes, strict=True)
        return self.with_plants([p.at(periods).changed(initial_volume=float(v)) for p, v in pairs])

    @cached_property
    def volume_scale(self) -> float:
        """The largest volume of a lake, or natural flow at a plant, in hm³."""
        natural = self.catchment @ np.abs([plant.inflow for plant in self.plants])
        volumes = [max(plant.initial_volume, plant.max_volume.max()) for plant in self.plants]
        return float(max(natural.max(), *volumes)) or 1.0

    @cached_property
    def value_scale(self) -> float:
        """The most that one hm³ can earn or cost on its way down the river, in $."""
        return float(([plant.value_scale for plant in self.plants] @ self.catchment).max())

    @property
    def tolerance(self) -> float:
        """Volumes this close are equal."""
        return 1e-9 * self.volume_scale

    @property
    def benefit_tolerance(self) -> float:
        """Benefits this close are equal."""
        return self.tolerance * self.value_scale * self.periods


@dataclass(frozen=True)
class RiverPlan:
    """A plan for each plant. Each plan's own problem has the water from above in its inflow."""

    river: RiverProblem
    plans: tuple[Plan, ...]

    @classmethod
    def of_one(cls, plan: Plan) -> RiverPlan:
        return cls(RiverProblem.of_one(plan.problem), (plan,))

    @classmethod
    def from_top_down(
        cls, river: RiverProblem, plan_of: Callable[[int, Problem], Plan]
    ) -> RiverPlan:
        """Plans the plants in turn. `plan_of` gets a plant's index, and its problem with the water
        that those above release.
        """
        plans: list[Plan] = []
        for plant in range(len(river.plants)):
            plans.append(
                plan_of(plant, river.with_upstream_water(plant, [plan.release for plan in plans]))
            )
        return cls(river, tuple(plans))

    @classmethod
    def from_volumes(cls, river: RiverProblem, volumes: Array) -> RiverPlan:
        """The plan that has these end volumes, by plant and period, with the best dispatch."""
        return cls.from_top_down(
            river, lambda plant, problem: Plan.from_volumes(problem, volumes[plant])
        )

    @classmethod
    def at_initial_volumes(cls, river: RiverProblem) -> RiverPlan:
        """Holds each lake as near its initial volume as its limits allow. It may be infeasible."""
        volumes = [np.clip(p.initial_volume, p.min_volume, p.max_volume) for p in river.plants]
        return cls.from_volumes(river, np.array(volumes))

    def with_river(self, river: RiverProblem) -> RiverPlan:
        """The same volumes and flows, in a river that has other limits, prices or curves."""
        return self.from_top_down(
            river, lambda plant, problem: replace(self.plans[plant], problem=problem)
        )

    @property
    def volumes(self) -> Array:
        return np.array([plan.volume for plan in self.plans])

    @property
    def releases(self) -> Array:
        return np.array([plan.release for plan in self.plans])

    def from_above(self, plant: int) -> Array:
        """Returns, for each period, the hm³ that reach a plant from the plants straight
        above it.
        """
        return self.releases[self.river.above(plant)].sum(axis=0)

    @property
    def benefit(self) -> float:
        return sum(plan.benefit for plan in self.plans)

    @property
    def max_violation(self) -> float:
        return max(plan.max_violation for plan in self.plans)

    @property
    def is_feasible(self) -> bool:
        return all(plan.is_feasible for plan in self.plans)

    def checked(self) -> RiverPlan:
        """The plan without its rounding errors. Raises `SolverError` if it is not feasible."""
        return self.from_top_down(
            self.river, lambda plant, problem: replace(self.plans[plant], problem=problem).checked()
        )
