"""A river's inflows as agencies publish them: each plant's includes those of the plants above."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from alicura_xl.model.case import UNKNOWN, PlanningCase, Plant, Reading
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding
from alicura_xl.model.span_words import during
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.sheets.settings.values import Settings

# A total is at least the sum of those above, but for gauge errors and the water's travel time.
_NEARLY, _MOSTLY = 0.95, 0.8
# It also rises and falls with them. Fewer periods than this could do so by chance.
_CORRELATION, _FEWEST = 0.8, 6
# Agencies give a total for every plant. Where some plant's inflow is missing or too small for one,
# a larger series that follows the one above is likelier a tributary, unless it is nearly the same.
_NEARLY_THE_SAME = 1.25


class _Junction(NamedTuple):
    """A plant's inflows as entered, beside the sum of those entered for the plants next above."""

    plant: Plant
    above: list[str]
    own: Array  # hm³, in the periods that all of them have
    upstream: Array

    @property
    def ratio(self) -> float:
        return float(self.own.sum() / self.upstream.sum())

    @property
    def could_be_total(self) -> bool:
        is_mostly_more = (self.own >= _NEARLY * self.upstream).mean() >= _MOSTLY
        return bool(is_mostly_more and self.ratio >= 0.99)

    @property
    def moves_together(self) -> bool:
        if len(self.own) < _FEWEST or not (np.ptp(self.own) and np.ptp(self.upstream)):
            return False
        return bool(np.corrcoef(self.own, self.upstream)[0, 1] >= _CORRELATION)


def with_local_inflows(case: PlanningCase, settings: Settings) -> PlanningCase:
    """If the inflows are totals, takes from each plant's those of the plants next above it."""
    if not case.is_river or settings.words.get("inflows") != "total":
        return case
    plants = list(case.plants)
    for index, plant in enumerate(case.plants):
        above = [case.plants[other].history.inflows for other in case.gauged_above(index)]
        if plant.has_inflow and above:
            local = _less(plant.history.inflows, above)
            periods = tuple(replace(p, inflow=local.get(p.span, UNKNOWN)) for p in plant.periods)
            history = replace(plant.history, inflows=local)
            plants[index] = replace(plant, periods=periods, history=history)
    return replace(case, plants=tuple(plants), inflows_are_totals=True)


def _less(
    totals: Mapping[Span, Reading], above: list[Mapping[Span, Reading]]
) -> dict[Span, Reading]:
    local = {}
    for span, (total, cell) in totals.items():
        if all(span in other for other in above):
            own = total - sum(other[span].value for other in above)
            local[span] = Reading(own if abs(own) > 1e-12 * abs(total) else 0.0, cell)
    return local


def doubts_about_totals(entered: PlanningCase, settings: Settings) -> list[Finding]:
    """Warns if the inflows, as they were entered, do not look like what `Inflows` says."""
    junctions, stated = list(_junctions(entered)), settings.words.get("inflows")
    if stated == "total":
        return [found for one in junctions for found in _below_those_above(one, entered)]
    fit_all = all(p.has_inflow for p in entered.plants) and all(j.could_be_total for j in junctions)
    telling = [
        one
        for one in junctions
        if one.could_be_total and one.moves_together and (fit_all or one.ratio <= _NEARLY_THE_SAME)
    ]
    if stated or not telling:
        return []
    message = Text(
        "The inflows of “{name}” look like totals: they follow those of {above}, and are "
        "{ratio:,.2f} times as large. They are read as local, so the same water would count "
        "twice. Add the setting Inflows to Settings: “total” if they include the water from "
        "above, or else “local”.",
        "Los aportes de «{name}» parecen totales: siguen a los de {above}, y los multiplican por "
        "{ratio:,.2f}. Se leen como locales, con lo que la misma agua contaría dos veces. Indique "
        "Aportes en Configuración: «totales» si incluyen el agua de arriba, o si no «locales».",
        name=telling[0].plant.name,
        above=telling[0].above,
        ratio=telling[0].ratio,
    )
    newer = Text("Set Format version to 3 as well.", "Ponga además 3 en Versión del formato.")
    advice = sentences(message, newer if settings.number("format_version", 3) < 3 else None)
    return [Finding(advice, telling[0].plant.periods[0].inflow.cell)]


def _junctions(case: PlanningCase) -> Iterator[_Junction]:
    for index, plant in enumerate(case.plants):
        above, totals = [case.plants[i] for i in case.gauged_above(index)], plant.history.inflows
        if not above:
            continue
        local = _less(totals, [other.history.inflows for other in above])
        own = np.array([totals[span].value for span in local])
        upstream = own - [reading.value for reading in local.values()]
        if plant.has_inflow and len(own) and upstream.sum() > 0:
            yield _Junction(plant, [other.name for other in above], own, upstream)


def _below_those_above(junction: _Junction, case: PlanningCase) -> Iterator[Finding]:
    """Warns of the horizon's most negative local inflow."""
    plant = junction.plant
    above = [other for other in case.plants if other.name in junction.above]
    local = _less(plant.history.inflows, [other.history.inflows for other in above])
    span = min(filter(local.__contains__, case.spans), key=local.__getitem__, default=None)
    if span is None or local[span].value >= 0:
        return
    message = Text(
        "The total inflow of “{name}” {when} is {amount} hm³ less than that of {above}. The plan "
        "takes the difference as water lost on the way.",
        "El aporte total de «{name}» {when} es {amount} hm³ menor que el de {above}. El plan toma "
        "la diferencia como agua que se pierde en el camino.",
        name=plant.name,
        when=during(span),
        amount=-local[span].value,
        above=junction.above,
    )
    seem_local = Text(
        "Its inflows do not look like totals. If they leave out the water from above, set Inflows "
        "to “local”.",
        "Sus aportes no parecen totales. Si no incluyen el agua de arriba, elija «locales» en "
        "Aportes.",
    )
    doubt = None if junction.could_be_total else seem_local
    yield Finding(sentences(message, doubt), local[span].cell, span)
