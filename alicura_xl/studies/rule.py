"""The operating rule: fits a policy to the past inflows, and recommends this period's release."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alicura_xl.model.case import PlanningCase, Plant
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.progress import Progress, silent
from alicura_xl.model.span_words import during, named, of
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.solve.engine import engine_for
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.warnings import name_plants
from alicura_xl.studies.policies.policy import Policy, policy_for
from alicura_xl.studies.prices import with_forecast
from alicura_xl.studies.record import InflowRecord
from alicura_xl.studies.seasons import per_year
from alicura_xl.studies.simulation import (
    PlantSimulation,
    Simulation,
    Violation,
    ViolationReport,
    violations_of,
)
from alicura_xl.studies.warnings import (
    forecast_note,
    input_warnings,
)

_DELIVERIES = {kind for kind in LimitKind if kind.is_minimum and kind not in STORAGE_KINDS}


class PlantDecision(NamedTuple):
    """What one plant does in one period, in hm³. The shortfall is what it misses of its limits."""

    volume: float  # at the end
    turbined: float
    spilled: float
    shortfall: float
    plan: Plan  # of this period alone

    @classmethod
    def of(cls, simulation: PlantSimulation) -> PlantDecision:
        plan = simulation.plan
        turbined, spilled = (
            float(one[0]) if one[0] > plan.problem.zero_tolerance else 0.0
            for one in (plan.turbined, plan.spilled)
        )
        return cls(float(plan.volume[0]), turbined, spilled, float(simulation.shortfall[0]), plan)

    @property
    def release(self) -> float:
        return self.turbined + self.spilled


@dataclass(frozen=True)
class Recommendation:
    """One period's decision at every plant, and the limits that it violates, if any."""

    simulation: Simulation
    violations: ViolationReport

    @property
    def plants(self) -> list[PlantDecision]:
        return [PlantDecision.of(plant) for plant in self.simulation.plants]


@dataclass(frozen=True)
class Rule:
    case: PlanningCase  # with any blank prices forecast
    record: InflowRecord  # what the policy learnt from
    policy: Policy
    warnings: list[Finding]
    forecast: Text | None  # says from when the prices are forecast

    def recommend(
        self,
        month: Span | None = None,
        volume: float | None = None,
        inflow: float | None = None,
        price: float | None = None,
        *,
        plant: int = 0,
        progress: Progress = silent,
    ) -> Recommendation:
        """The decision in the period that holds `month`; by default, the first as it was entered.

        The volume is that at the period's start, and only the first period has a default for it.
        The volume and the inflow are those of `plant`. So is the price, and of all that share it.
        """
        case, own = self.case, self.case.plants[plant]
        index = 0 if month is None else case.spans[0].holding(month.first) - case.spans[0]
        if index and not self.policy.decides_later_periods:
            raise InputError([Finding(_only_the_first(case.spans[0]))], case.language)
        if reason := _refusal(own, index, volume, inflow, price):
            raise InputError([Finding(reason)], case.language)

        volumes = np.array([one.reservoir.initial_volume.value for one in case.plants], dtype=float)
        inflows = np.array([one.periods[index].inflow.value for one in case.plants], dtype=float)
        if volume is not None and own.reservoir.stores:
            volumes[plant] = volume
        if inflow is not None:
            inflows = _with_inflow(case, inflows, plant, inflow)
        prices = {}
        if price is not None:
            entered = [one.periods[index].price for one in case.plants]
            prices = {other: price for other, one in enumerate(entered) if one == entered[plant]}

        decided = self.policy.decide(index, volumes, inflows, prices, progress)
        could_meet = decided.has_violations and bool(
            engine_for(decided.plan.river).search_feasible()
        )
        violations = violations_of(case, [decided], index)
        then = None if case.is_river else _held_back(decided.plants[0])
        return Recommendation(decided, _describe(violations, could_meet=could_meet, then=then))


def fit_rule(given: PlanningCase, progress: Progress = silent) -> Rule:
    case = with_forecast(given)
    policy, record, of_record = policy_for(case).fit_to_operate(case, progress)
    warnings = [
        *of_record,
        *policy.caveats(case),
        *name_plants(case, [_short_horizon(plant) for plant in case.plants]),
        *input_warnings(given),
    ]
    return Rule(case, record, policy, warnings, forecast_note(given))


def _with_inflow(case: PlanningCase, local: Array, plant: int, inflow: float) -> Array:
    """Each plant's local inflow, when one plant's is given anew in the workbook's own terms."""
    changed = local.copy()
    changed[plant] = inflow
    if case.inflows_are_totals:
        changed[plant] -= _total_above(case, local, plant)
        for other, below in enumerate(case.plants):  # the next total down stays as it was entered
            if below.has_inflow and plant in case.gauged_above(other):
                changed[other] -= changed[plant] - local[plant]
    return changed


def _total_above(case: PlanningCase, local: Array, plant: int) -> float:
    above = case.gauged_above(plant)
    return float(sum(local[other] + _total_above(case, local, other) for other in above))


def _held_back(run: PlantSimulation) -> Text | None:
    """Says how much water is left, if too little is delivered.

    Keeping it may be the rule's choice.
    """
    problem = run.plan.problem
    spare = float(run.plan.volume[0] - problem.min_volume[0])
    if spare <= problem.tolerance or not run.violations.keys() & _DELIVERIES:
        return None
    return Text(
        "It leaves {spare:,.2f} hm³ above the lake's minimum.",
        "Deja {spare:,.2f} hm³ sobre el mínimo del embalse.",
        spare=spare,
    )


def _describe(
    violations: list[Violation], *, could_meet: bool, then: Text | None = None
) -> ViolationReport:
    """The words for a release that violates limits, which another release perhaps could meet."""
    why = Text(
        "No release meets every limit with this volume and inflow.",
        "Con este volumen y este aporte, ninguna erogación cumple todos los límites.",
    )
    if could_meet:
        why = Text(
            "Meeting it now would risk a larger miss later.",
            "Cumplirlo ahora arriesgaría un incumplimiento mayor más adelante.",
        )
    return ViolationReport.of(
        Text("This release BREAKS", "Esta erogación INCUMPLE"), violations, sentences(why, then)
    )


def _short_horizon(plant: Plant) -> list[Finding]:
    last = plant.spans[-1]
    if (
        not plant.reservoir.stores
        or plant.has_end_condition
        or len(plant.periods) >= per_year(last)
    ):
        return []
    message = Text(
        "The horizon ends {span}, and the rule keeps no water for later. Raise {length}, or "
        "fill in Minimum final volume or Final water value.",
        "El horizonte termina {span}, y la regla no reserva agua para después. Aumente "
        "{length}, o complete Volumen final mínimo o Valor final del agua.",
        span=during(last),
        length=Text("Months", "Meses") if last.step == "month" else Text("Periods", "Períodos"),
    )
    return [Finding(message)]


def _refusal(
    plant: Plant, index: int, volume: float | None, inflow: float | None, price: float | None
) -> Text | None:
    """Why these arguments of `Rule.recommend` cannot be used, if they cannot."""
    lowest, highest = plant.reservoir.curve.volumes[0], plant.reservoir.curve.volumes[-1]
    words = plant.spans[0].words
    if not 0 <= index < len(plant.periods):
        return Text(
            "Choose a {period} of the horizon, from {first} to {last}.",
            "Elija {the} dentro del horizonte, de {first} a {last}.",
            period=words.name,
            the=words.the,
            first=plant.periods[0].span,
            last=plant.periods[-1].span,
        )
    if not math.isfinite(
        (plant.periods[index].inflow.value if inflow is None else inflow) + (price or 0)
    ):
        return Text(
            "Give the inflow and the price {span} as numbers.",
            "Indique con números el aporte y el precio {span}.",
            span=of(plant.spans[index]),
        )
    if (volume is None and index) or (volume is not None and not lowest <= volume <= highest):
        return Text(
            "Give the volume at the start {of_the}, between {lowest} and {highest} hm³.",
            "Indique el volumen al comienzo {of_the}, entre {lowest} y {highest} hm³.",
            of_the=words.of_the,
            lowest=lowest,
            highest=highest,
        )
    return None


def _only_the_first(first: Span) -> Text:
    return Text(
        "In a river only {first} can be decided, since a release depends on every lake's volume. "
        "For a later {period}, move the horizon's start and enter the volumes in Plants.",
        "En un río solo se puede decidir {first}, porque una erogación depende del volumen de "
        "todos los embalses. Para decidir más adelante, mueva el inicio del horizonte e ingrese "
        "los volúmenes en Centrales.",
        first=named(first),
        period=first.words.name,
    )
