"""Puts a conflict into words: where a case first fails, by how much, and between which cells."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from alicura_xl.model import span_words
from alicura_xl.model.case import Period, PlanningCase
from alicura_xl.model.cells import Cell, Range
from alicura_xl.model.findings import Finding, InfeasibleError, with_cell
from alicura_xl.model.limits import RAMP_KINDS, STORAGE_KINDS, LimitKind
from alicura_xl.model.text import Text, sentences
from alicura_xl.solve.infeasible.conflict import Conflict, Failure, find_conflict
from alicura_xl.solve.infeasible.cure import LOSS_NAMES, start_name
from alicura_xl.solve.infeasible.feasibility import plans_for
from alicura_xl.solve.infeasible.instance import Instance

_MOST_CELLS = 3  # of one name that are listed singly
_OF_WATER = {
    "shortage": ("the lake is {amount} hm³ short", "faltan {amount} hm³ de agua"),
    "excess": (
        "there is an excess of {amount} hm³ that can be neither stored nor released",
        "sobran {amount} hm³ que no se pueden embalsar ni erogar",
    ),
}
_NO_LAKE = ("the river is {amount} hm³ short", "faltan {amount} hm³ de agua")


class _Party(NamedTuple):
    """A cell that takes part in a conflict."""

    rank: int  # 0 for what gives way, 1 for what passes, and 2 for what is stored
    period: int
    plant: int
    name: Text
    cell: Cell | None


def refuse_contradictions(case: PlanningCase) -> None:
    """Raises `InfeasibleError` if the limits contradict each other, whatever the inflows.

    A study lets a dry or wet year violate the limits, but refuses those that no inflow could meet.
    """
    if plans_for(Instance.of(case), whatever_inflows=True) is None:
        error = InfeasibleError(explain(case, whatever_inflows=True), case.language)
        error.whatever_inflows = True
        raise error


def explain(case: PlanningCase, *, whatever_inflows: bool = False) -> list[Finding]:
    """The conflict of a case that has no plan. `jobs.cures` adds the change that ends it."""
    conflict = find_conflict(Instance.of(case), whatever_inflows)
    spans, parties = case.spans, _parties(case, conflict)
    what = Text(
        "No plan exists: {when} {what}.",
        "No existe un plan: {when} {what}.",
        when=span_words.during(spans[conflict.period]),
        what=[_what(case, failure) for failure in conflict.failures]
        or Text("the limits cannot all be met", "no se pueden cumplir todos los límites"),
    )
    if not parties:
        return [Finding(what, None, spans[conflict.period])]
    since = min(row.period for row in conflict.participants)
    words = ("In conflict: {parties}.", "En conflicto: {parties}.")
    if since < conflict.period:
        words = ("In conflict since {since}: {parties}.", "En conflicto desde {since}: {parties}.")
    who = Text(*words, since=span_words.named(spans[since]), parties=_listed(case, parties))
    cell = next((party.cell for party in parties if party.cell), None)
    return [
        Finding(sentences(what, who), cell, spans[conflict.period], conflict.failures[0].amount)
    ]


def _what(case: PlanningCase, failure: Failure) -> Text:
    plant, cause = case.plants[failure.plant], failure.cause
    if isinstance(cause, LimitKind):
        assert cause.row.conflict  # only such a kind gives way
        words = cause.row.conflict
    else:
        words = _NO_LAKE if cause == "shortage" and not plant.reservoir.stores else _OF_WATER[cause]
    what = Text(*words, amount=failure.amount)
    if not case.is_river:
        return what
    return Text("at {plant} {what}", "en {plant} {what}", plant=plant.name, what=what)


def _parties(case: PlanningCase, conflict: Conflict) -> list[_Party]:
    """The cells that take part in a conflict, with the likeliest culprit first."""
    if not conflict.failures:
        return []
    cause, failing, _ = conflict.failures[0]
    parties, floods = [], []
    for one in conflict.participants:
        plant, place = case.plants[one.plant], (one.period, one.plant)
        period = plant.periods[one.period]
        if one.kind is None and one.lacks_water:
            parties += [_Party(1, *place, name, cell) for name, cell in _drains(period)]
        elif one.kind is None:
            floods.append((period, place))
        elif plant.reservoir.stores or one.kind not in STORAGE_KINDS:
            rank = 2 if one.kind in STORAGE_KINDS else 1
            if one.kind in conflict.elastic_kinds and place == (conflict.period, failing):
                rank = 0
            for limit in period.tightest(one.kind):
                parties += [_Party(rank, *place, x.name, x.cell) for x in (limit, *limit.others)]
        if one.period == 0 and plant.reservoir.stores and one.kind in (None, *RAMP_KINDS):
            cell = plant.reservoir.initial_volume.cell
            parties.append(_Party(2, -1, one.plant, start_name(plant), cell))
    if floods:
        period, place = max(floods, key=lambda flood: flood[0].inflow.value)
        parties.append(_Party(0 if cause == "excess" else 1, *place, *_inflow(period)))
    return sorted(parties, key=lambda party: (party.rank, -party.period, party.plant != failing))


def _drains(period: Period) -> Iterator[tuple[Text, Cell | None]]:
    """What takes water from the lake in a period, whatever the plan and its limits."""
    for key, name in LOSS_NAMES.items():
        if (drain := getattr(period, key)).value > 0:
            yield name, drain.cell
    if period.inflow.value < 0:
        yield Text("Negative inflow", "Aporte negativo"), period.inflow.cell


def _inflow(period: Period) -> tuple[Text, Cell | None]:
    name = Text(
        "the inflow of {volume} hm³ {during}",
        "el aporte de {volume} hm³ {of}",
        volume=period.inflow.value,
        during=span_words.during(period.span),
        of=span_words.of(period.span),
    )
    return name, period.inflow.cell


def _listed(case: PlanningCase, parties: list[_Party]) -> list[Text]:
    """The parties by name. Many cells of one name are given as a count and a range."""
    groups: dict[object, dict[Cell | None, _Party]] = {}
    for party in parties:
        key = str(party.name), party.plant, party.cell and party.cell.sheet
        groups.setdefault(key, {}).setdefault(party.cell, party)
    texts = []
    for group in groups.values():
        first = next(iter(group.values()))
        name, cells = case.at_plant(first.name, first.plant), [cell for cell in group if cell]
        if len(cells) <= _MOST_CELLS:
            texts += [with_cell(name, cell) for cell in group]
        else:
            words = ("{name} ({count} cells in {area})", "{name} ({count} celdas en {area})")
            texts.append(Text(*words, name=name, count=len(cells), area=Range.around(cells)))
    return texts
