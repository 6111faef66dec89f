"""What the plant really did, as a plan that can be valued and checked."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

import numpy as np

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.limits import Restricts, kinds_restricting
from alicura_xl.model.span_words import named, of
from alicura_xl.model.text import Text, sentences
from alicura_xl.solve import physics
from alicura_xl.solve.dispatch import split_release
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.studies.simulation import PlantSimulation

# Gauges are not exact: a balance closes within this share of the period's inflow and release.
_BALANCE_TOLERANCE = 0.01
_DRIFT_TOLERANCE = 0.005  # and the whole record within this share of its inflow
_MOST_NAMED = 5


def recorded_part(case: PlanningCase) -> PlanningCase:
    """The case cut to the periods, from its start, that the Actual sheet covers."""
    periods = tuple(
        takewhile(lambda period: period.span in case.plant.history.actual, case.plant.periods)
    )
    if not periods:
        first = case.spans[0]
        message = Text(
            "The retrospective test needs what the plant really did. In the Actual sheet, fill in "
            "Month, Turbined, Spilled and Volume from {span} on, or change {start}.",
            "La prueba retrospectiva necesita lo que la central hizo en realidad. En la hoja "
            "Operación real, complete el mes y los volúmenes turbinado, vertido y embalsado desde "
            "{span}, o cambie {start}.",
            span=first,
            start=Text("Start month", "el Mes inicial")
            if first.step == "month"
            else Text("Start date", "la Fecha inicial"),
        )
        raise InputError([Finding(message, month=first)], case.language)
    return replace(case, plants=(replace(case.plant, periods=periods),))


def actual_plan(case: PlanningCase, problem: Problem) -> Plan:
    """The recorded volumes and flows, as a plan.

    The record does not say in which bands the plant ran, so it is credited with the dearest that
    its power and the minimum flow allow.
    """
    rows = [[reading.value for reading in case.plant.history.actual[span]] for span in case.spans]
    turbined, spilled, volume = np.array(rows, dtype=float).T
    mean = (np.append(problem.initial_volume, volume[:-1]) + volume) / 2
    efficiency = physics.efficiency(problem, mean, turbined + spilled)
    # The plant did turbine this much, so no maximum and no negative price may hold the split back.
    did = physics.Operation(volume, 0.0, turbined + spilled, efficiency, turbined[:, None])
    limits = {
        kind: np.maximum(problem.limit(kind), physics.CONSTRAINTS[kind](did).ravel())
        for kind in kinds_restricting(Restricts.TURBINED, Restricts.ENERGY)
        if not kind.is_minimum
    }
    premium = problem.band_premium + np.abs(problem.band_price).max()
    willing = problem.with_limits(limits, band_premium=premium)
    order = problem.merit_order
    most = np.take_along_axis(split_release(willing, turbined + spilled, efficiency)[0], order, -1)
    running = np.minimum(most.cumsum(axis=1), turbined[:, None])
    by_band = np.empty_like(most)
    np.put_along_axis(by_band, order, np.diff(running, prepend=0.0), -1)
    return Plan(problem, volume, by_band, spilled)


def unbalanced(plan: Plan) -> np.ndarray:
    """The periods whose balance does not close."""
    moved = np.abs(plan.problem.inflow) + plan.release
    allowed = _BALANCE_TOLERANCE * moved + 1e-4 * plan.problem.volume_scale
    return np.flatnonzero(np.abs(plan.imbalance) > allowed)


def imbalance_worth(plan: Plan) -> float:
    """What the water that the inflows do not explain is worth, at each period's mean price."""
    problem = plan.problem
    worth = (problem.discounted_price * problem.band_share).sum(axis=1) * plan.efficiency
    return float(worth @ plan.imbalance)


def imbalance_note(case: PlanningCase, plan: Plan) -> Text | None:
    if np.abs(plan.imbalance).sum() <= 1e-4 * plan.problem.volume_scale:
        return None
    return Text(
        "The record implies {total:+,.2f} hm³ against the inflows entered, worth {worth:+,.0f} "
        "{money}. All are compared on the water that it implies.",
        "El registro implica {total:+,.2f} hm³ respecto de los aportes ingresados, que valen "
        "{worth:+,.0f} {money}. Todos se comparan con el agua que implica.",
        total=float(plan.imbalance.sum()),
        worth=imbalance_worth(plan),
        money=case.currency,
    )


def balance_warnings(case: PlanningCase, plan: Plan) -> Iterator[Finding]:
    errors, failing = plan.imbalance, unbalanced(plan)
    for index in sorted(failing.tolist(), key=lambda i: -abs(errors[i]))[:_MOST_NAMED]:
        span = case.spans[index]
        message = Text(
            "The water balance {span} is off by {amount:+,.2f} hm³. Check this row, the "
            "volume before it, the inflow and the losses.",
            "El balance de agua {span} no cierra por {amount:+,.2f} hm³. Revise esta fila, el "
            "volumen anterior, el aporte y las pérdidas.",
            span=of(span),
            amount=float(errors[index]),
        )
        yield Finding(
            message, case.plant.history.actual[span].volume.cell, span, float(errors[index])
        )
    note, words = imbalance_note(case, plan), case.spans[0].words
    if len(failing):
        count = Text(
            "The balance does not close in {count} of the {total} {periods}.",
            "El balance no cierra en {count} de {total} {periods}.",
            count=len(failing),
            total=len(errors),
            periods=words.plural,
        )
        yield Finding(sentences(count, note))
    elif note and abs(errors.sum()) > _DRIFT_TOLERANCE * np.abs(plan.problem.inflow).sum():
        drift = Text(
            "The balance errs to one side, as it does when a meter reads high or low.",
            "El balance yerra hacia un mismo lado, como cuando un medidor marca de más o de menos.",
        )
        yield Finding(sentences(drift, note), amount=float(errors.sum()))
    rows = [case.plant.history.actual[span] for span in case.spans]
    if any(row.turbined.cell == row.spilled.cell for row in rows):
        message = Text(
            "The record gives only the total release. It counts as turbined up to the turbines' "
            "capacity, so the real plant may have earned less than is shown.",
            "El registro solo da el total erogado. Se toma como turbinado hasta la capacidad de "
            "las turbinas, por lo que la central pudo haber ganado menos que lo indicado.",
        )
        yield Finding(message)


def outside_warning(case: PlanningCase, actual: PlantSimulation) -> Iterator[Finding]:
    """Warns that the real operation violates the limits, and points at its row of the record."""
    if len(beyond := np.flatnonzero(actual.shortfall)):
        span = case.spans[int(beyond[0])]
        message = Text(
            "The real operation is outside the workbook's limits in {count} of the {total} "
            "{periods}, from {span}. The plans are held to those limits, so it may earn more than "
            "they do.",
            "La operación real sale de los límites del libro en {count} de {total} {periods}, "
            "desde {span}. Los planes respetan esos límites, por lo que aquella puede ganar más "
            "que ellos.",
            count=len(beyond),
            total=len(case.spans),
            periods=span.words.plural,
            span=named(span),
        )
        yield Finding(message, case.plant.history.actual[span].volume.cell, span)
