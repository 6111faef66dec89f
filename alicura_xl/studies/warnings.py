"""The warnings that the studies share: about the record, the prices, the plans and the proofs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from alicura_xl.model.case import PlanningCase, Plant
from alicura_xl.model.findings import Finding, with_cell
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.span_words import named
from alicura_xl.model.text import Text, sentences
from alicura_xl.solve.bound_propagation import volume_bounds
from alicura_xl.solve.engine import TARGET_GAP, WARNING_GAP
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.pond_warnings import pond_warnings
from alicura_xl.solve.river import RiverPlan
from alicura_xl.solve.warnings import above_power, dry_hours, emptied, name_plants
from alicura_xl.studies.prices import known_prices, price_record
from alicura_xl.studies.record import gross_errors
from alicura_xl.studies.seasons import per_year

_SHORT_RECORD = 8  # years


def input_warnings(case: PlanningCase) -> list[Finding]:
    """All that `solve` says of the inputs, and what the study does with each gross error."""
    setting = SETTINGS["flagged_history"].label
    fate = Text(
        "This study leaves that month out of the record, with every window that holds it. "
        "Correct the cell, or set {setting} to use.",
        "Este estudio omite ese mes del registro, junto con toda ventana que lo contenga. "
        "Corrija la celda, o elija usar en {setting}.",
        setting=setting,
    )
    if case.study.use_flagged_history:
        fate = Text(
            "This study uses it as it stands, because {setting} says so.",
            "Este estudio lo usa tal como está, porque así lo indica {setting}.",
            setting=setting,
        )
    own = Text(
        "As the horizon's own inflow, it is taken as entered.",
        "Como aporte del propio horizonte, se toma tal como se ingresó.",
    )
    return [
        *(
            replace(f, message=sentences(f.message, fate, own if case.in_horizon(f) else None))
            for f in gross_errors(case)
        ),
        *_forecast_warning(case),
        *case.by_urgency(f for f in case.warnings if not f.gross and not f.quiet),
    ]


def gross_notes(case: PlanningCase) -> list[Text]:
    """Returns a sentence for the headline about each first inflow that is a gross error."""
    if case.study.use_flagged_history:
        return []
    notes = []
    for plant in case.plants:
        if errors := [one for one in gross_errors(plant) if one.month in case.spans[0].months]:
            note = Text(
                "Do NOT act on this before checking {inflow}, which seems a gross error.",
                "NO actúe sin antes revisar {inflow}, que parece un error grave.",
                inflow=with_cell(Text("the inflow", "el aporte"), errors[0].cell),
            )
            notes.append(note)
    return notes


def in_order(case: PlanningCase, findings: Iterable[Finding]) -> list[Finding]:
    """One plant's gross errors come first. A river's stay where scripts have come to find them."""
    if case.is_river:
        return list(findings)
    return sorted(findings, key=lambda finding: not finding.gross)


def forecast_note(case: PlanningCase) -> Text | None:
    """A sentence for a headline, if the case has blank prices."""
    known = min(map(known_prices, case.plants))
    if known == len(case.spans):
        return None
    return Text(
        "Prices after {span} are forecast.",
        "Los precios se conocen hasta {span}; los demás son pronosticados.",
        span=named(case.spans[known - 1]),
    )


def _forecast_warning(case: PlanningCase) -> list[Finding]:
    if not (note := forecast_note(case)):
        return []
    plant = min(case.plants, key=known_prices)
    known = known_prices(plant)
    count, last = price_record(plant, known).count, plant.periods[known - 1]
    message = Text(
        "They are blank, so they follow the last year's mean (prices on the sheet: {count}), "
        "with no trend and no inflation. Enter any later prices that you know.",
        "Están en blanco, por lo que siguen la media del último año (precios en la hoja: {count}), "
        "sin tendencia ni inflación. Ingrese los precios posteriores que conozca.",
        count=count,
    )
    more = Text(
        "Add earlier ones too: the sheet has less than a year.",
        "Agregue también los anteriores: la hoja tiene menos de un año.",
    )
    is_short = count < per_year(last.span)
    return [Finding(sentences(note, message, more if is_short else None), last.price.cell)]


def record_warnings(case: PlanningCase, count: int) -> list[Finding]:
    """Warns of a short or a coarse record. `count` is how many periods the rule learns from."""
    span, found = case.spans[0], []
    if count < _SHORT_RECORD * per_year(span):
        message = Text(
            "The rule rests on only {count} {periods} of inflows, so it knows little of dry and "
            "wet years.",
            "La regla se basa en solo {count} {periods} de aportes, por lo que sabe poco de años "
            "secos y húmedos.",
            count=count,
            periods=span.words.plural,
        )
        found.append(Finding(message))
    if span.step != "month" and any(map(_has_coarse_record, case.plants)):
        message = Text(
            "Most of the inflow record is coarser than a {period}, so it hides short floods and "
            "the rule looks safer than it is. Enter daily inflows if you have them.",
            "La mayor parte del registro de aportes no llega al detalle {of_the}, por lo que "
            "oculta las crecidas breves y la regla parece más segura de lo que es. Ingrese aportes "
            "diarios si los tiene.",
            period=span.words.name,
            of_the=span.words.of_the,
        )
        found.append(Finding(message))
    return found


def _has_coarse_record(plant: Plant) -> bool:
    """Whether the same cell gives the inflow of several periods, in most of the record."""
    cells = [reading.cell for reading in plant.history.inflows.values() if reading.cell]
    return 2 * len(set(cells)) < len(cells)


def guess_warnings(case: PlanningCase, count: int) -> list[Finding]:
    """Warns that the horizon's later inflows sway the rule, if the record is short."""
    later = [p.inflow for p in case.plant.periods[1:] if not math.isnan(p.inflow.value)]
    if not later or count >= _SHORT_RECORD * per_year(case.spans[0]):
        return []
    message = Text(
        "The rule counts the horizon's later inflows as one more year of the record, and they "
        "sway its release. Clear them if they are guesses.",
        "La regla cuenta los aportes posteriores del horizonte como un año más del registro, e "
        "influyen en su erogación. Bórrelos si son supuestos.",
    )
    return [Finding(message, later[0].cell)]


def plan_warnings(case: PlanningCase, plans: Sequence[RiverPlan]) -> list[Finding]:
    """Each warning that `solve` would give of such a plan, from the first of which it is true."""
    by_plant = [_plant_warnings(case, index, plans) for index in range(len(case.plants))]
    return name_plants(case, by_plant)


def _plant_warnings(
    case: PlanningCase, index: int, rivers: Sequence[RiverPlan]
) -> Iterator[Finding]:
    plant, plans = case.plants[index], [whole.plans[index] for whole in rivers]
    model = Text("nonlinear", "no lineal")
    if not plant.has_end_condition:
        yield from islice((f for p in plans for f in emptied(case, plant, [p], _highest(p))), 1)
    yield from islice((f for p in plans for f in above_power(plant, p, model)), 1)
    yield from islice((f for p in plans for f in dry_hours(plant, p)), 1)
    yield from next(filter(None, (pond_warnings(case, whole, index) for whole in rivers)), [])


def gap_note(gaps: Sequence[float]) -> Text | None:
    """A sentence about the plans with foresight, unless all are proven."""
    if max(gaps, default=0) <= TARGET_GAP:
        return None
    if max(gaps) == math.inf:
        return Text(
            "The plans with foresight are NOT proven best: bounding them would take too long, so "
            "another plan could earn more.",
            "NO está demostrado que los planes con previsión sean los mejores: acotarlos llevaría "
            "demasiado tiempo, por lo que otro plan podría ganar más.",
        )
    return Text(
        "Plans with foresight that are not proven best: {count}. Another plan could earn up to "
        "{gap:.2g} % more.",
        "Planes con previsión cuyo óptimo no está demostrado: {count}. Otro plan podría ganar "
        "hasta un {gap:.2g} % más.",
        count=sum(gap > TARGET_GAP for gap in gaps),
        gap=100 * max(gaps),
    )


def gap_warnings(gaps: Sequence[float]) -> list[Finding]:
    note = gap_note(gaps)
    return [Finding(note)] if note and max(gaps) > WARNING_GAP else []


def _highest(plan: Plan) -> Plan:
    return Plan.from_volumes(plan.problem, volume_bounds(plan.problem)[1][1:])
