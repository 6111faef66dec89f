"""A simulated operation, which may violate the user's limits: by how much, and the words for it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from alicura_xl.model.case import Limit, PlanningCase, Plant
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding, with_cell
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.span_words import during
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverPlan

_ROOM = 1e-7  # of the largest volume: left round a relaxed limit, so that a solver can find a plan


@dataclass(frozen=True)
class PlantSimulation:
    """One plant's plan. Its problem has the user's limits, which the plan may violate."""

    plan: Plan
    noise: float = 1e-8  # of the largest volume: a smaller violation is none

    @cached_property
    def violations(self) -> dict[LimitKind, Array]:
        """Each period's violations in hm³. Losses from an empty lake count against its minimum."""
        plan, least = self.plan, self.noise * self.plan.problem.volume_scale
        found = {kind: plan.violation(kind) for kind in plan.problem.limits if kind.can_conflict}
        below = np.maximum(plan.violation(LimitKind.MIN_VOLUME), 0)
        found[LimitKind.MIN_VOLUME] = below + plan.imbalance
        return {k: np.where(v > least, v, 0.0) for k, v in found.items() if (v > least).any()}

    @cached_property
    def shortfall(self) -> Array:
        """Each period's shortfall in hm³. Water that violates several limits counts once."""
        none = np.zeros(len(self.plan.problem))
        stored = [amount for kind, amount in self.violations.items() if kind in STORAGE_KINDS]
        moved = [amount for kind, amount in self.violations.items() if kind not in STORAGE_KINDS]
        return np.asarray(np.max([none, *stored], axis=0) + np.max([none, *moved], axis=0))

    def relax(self, own: Problem) -> Problem:
        """The plant's own problem, with just the limits and the water that this plan needs."""
        plan, problem, limits = self.plan, self.plan.problem, {}
        for kind in (kind for kind in problem.limits if kind.can_conflict):
            # Round a violation that is only noise, the room must be noise too. Otherwise another
            # plan that used it would be said to miss a limit that this one meets.
            spare = self.noise - plan.violation(kind) / problem.volume_scale
            share = 0 if kind in STORAGE_KINDS else np.where(spare >= 0, spare / 2, _ROOM)
            room = share * problem.volume_scale / problem.hm3_per_unit(kind)
            needed = np.maximum(plan.activity(kind) + (-room if kind.is_minimum else room), 0)
            is_violated = plan.violation(kind) > problem.zero_tolerance
            limits[kind] = np.where(is_violated, needed, problem.limit(kind))
        added = np.where(plan.imbalance > problem.zero_tolerance, plan.imbalance, 0)
        return own.with_limits(limits, inflow=own.inflow + added)


@dataclass(frozen=True)
class Simulation:
    """The plan of every plant. Its river has the user's limits, which the plan may violate."""

    plan: RiverPlan

    @cached_property
    def plants(self) -> list[PlantSimulation]:
        return [PlantSimulation(plan) for plan in self.plan.plans]

    @property
    def has_violations(self) -> bool:
        return any(plant.violations for plant in self.plants)

    @property
    def shortfall(self) -> Array:
        """Each period's shortfall in hm³, summed over the plants."""
        return np.sum([plant.shortfall for plant in self.plants], axis=0)

    @cached_property
    def relaxed(self) -> RiverPlan:
        """The same plan as a feasible one: in a river whose limits are relaxed as far as needed."""
        river = self.plan.river
        plants = [plant.relax(own) for plant, own in zip(self.plants, river.plants, strict=True)]
        return self.plan.with_river(river.with_plants(plants))

    @property
    def after_first(self) -> Simulation:
        """Returns the simulation without its first period."""
        volumes = self.plan.volumes
        rest = self.plan.river.starting_at(1, volumes[:, 0])
        return Simulation(RiverPlan.from_volumes(rest, volumes[:, 1:]))


class Violation(NamedTuple):
    """The worst violation of one setting or column."""

    limit: Limit
    span: Span
    amount: float  # in the limit's unit
    periods: int  # how many violate it

    @property
    def text(self) -> Text:
        kind, span = self.limit.kind, self.span
        amount = Text("{n} {unit}", "{n} {unit}", n=self.amount, unit=kind.unit)
        if kind.row.as_rate:
            size, unit = (span.hours, "MW") if kind.unit == "MWh" else (span.hm3_per_m3s, "m³/s")
            both = "{n} ({rate} {unit})"
            amount = Text(both, both, n=amount, rate=self.amount / size, unit=unit)
        fields = {"limit": with_cell(self.limit.name, self.limit.cell), "span": during(span)}
        if self.periods == 1:
            return Text("{limit} by {n} {span}", "{limit} por {n} {span}", n=amount, **fields)
        return Text(
            "{limit} by up to {n} {span}", "{limit} por hasta {n} {span}", n=amount, **fields
        )


def violations_of(
    case: PlanningCase, simulations: Iterable[Simulation], first: int = 0
) -> list[Violation]:
    """Gathers each plant's violations over simulations that start in the case's period `first`."""
    simulations, found = list(simulations), []
    for index, plant in enumerate(case.plants):
        for one in plant_violations(plant, [run.plants[index] for run in simulations], first):
            limit = one.limit._replace(name=case.at_plant(one.limit.name, index))
            found.append(one._replace(limit=limit))
    return found


def plant_violations(
    plant: Plant, simulations: Iterable[PlantSimulation], first: int = 0
) -> list[Violation]:
    worst: dict[tuple[LimitKind, str], Violation] = {}
    for simulation in simulations:
        for kind, amounts in simulation.violations.items():
            for index in np.flatnonzero(amounts).tolist():
                period = plant.periods[first + index]
                limit = period.tightest(kind)[0]
                amount = float(amounts[index]) / simulation.plan.problem.hm3_per_unit(kind)
                new, key = Violation(limit, period.span, amount, 0), (kind, limit.name.en)
                known = worst.get(key, new)
                larger = new if amount > known.amount else known
                worst[key] = larger._replace(periods=known.periods + 1)
    return list(worst.values())


class ViolationReport(NamedTuple):
    """Violations as a sentence of a headline, and as warnings. Both are empty if there is none."""

    headline: Text | None
    warnings: list[Finding]

    @classmethod
    def of(cls, who: Text, found: list[Violation], then: Text | None = None) -> ViolationReport:
        """`who` ends in its verb: "The rule misses". `then` is a sentence to follow."""

        def said(what: object) -> Text:
            return sentences(Text("{who} {what}.", "{who} {what}.", who=who, what=what), then)

        warnings = [Finding(said(one.text), one.limit.cell, one.span, one.amount) for one in found]
        return cls(said([one.text for one in found]) if found else None, warnings)

    @classmethod
    def joined(cls, parts: Iterable[ViolationReport]) -> ViolationReport:
        parts = [part for part in parts if part.warnings]
        headline = sentences(*(part.headline for part in parts)) if parts else None
        return cls(headline, [finding for part in parts for finding in part.warnings])
