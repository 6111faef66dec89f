"""The one resolver of units, for series, columns and settings alike.

The words nearest to the numbers decide: first a header or a column of units, then a title or a
note, then the number format, and last the input's default. A header must be understood whole, or
the run stops. Any other phrase is either applied, or put to the user in a warning.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Cell
from alicura_xl.model.findings import Finding
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.unit_parser import parse_unit, per_time, without_time
from alicura_xl.model.units import (
    AMOUNTS,
    PERCENTS,
    WATER,
    Quantity,
    Unit,
    is_currency,
    same_currency,
)
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.headers import CellText
from alicura_xl.read.cells.names import fold
from alicura_xl.read.cells.phrases import Phrase, is_foreign_unit, phrases_in
from alicura_xl.read.units.messages import (
    NO_UNIT,
    changes_midway,
    not_applied,
    time_taken,
    two_units,
    unreadable_unit,
)


class Clue(NamedTuple):
    """A phrase that may speak of an input, with its cell."""

    phrase: Phrase
    cell: Cell
    gives_unit: bool = True  # if false it may only agree, as one between the rows does
    is_sheet_name: bool = False


@dataclass
class Evidence:
    """All that a sheet says of one input's unit."""

    name: Text
    quantities: Sequence[Quantity]  # those that the input may be in; the first is the default
    labels: list[CellText] = field(default_factory=list)  # from its header or a column of units
    in_name: list[Clue] = field(default_factory=list)  # the header's other words
    notes: list[Clue] = field(default_factory=list)  # titles, notes and the sheet's name
    number_format: CellText | None = None  # the unit that all its cells show
    # The step of a series' rows. It is their dates, and no word, that say what time they are for.
    step: str = ""
    is_alone: bool = True  # no other input on the sheet could be in the same units


def clues_in(texts: Iterable[CellText], *, gives_unit: bool = True) -> list[Clue]:
    return [Clue(phrase, cell, gives_unit) for text, cell in texts for phrase in phrases_in(text)]


def depends_on_time(quantities: Collection[Quantity]) -> bool:
    """Whether an input's numbers could be a day's, a week's or a month's."""
    timed = (Quantity.ENERGY, Quantity.DEPTH, Quantity.RATE, Quantity.YEARLY)
    return set(WATER) <= set(quantities) or any(one in timed for one in quantities)


def as_one_of(unit: Unit | None, quantities: Sequence[Quantity]) -> Unit | None:
    """Returns the unit as it serves an input of these quantities, if it does."""
    if unit is None or unit.quantity in quantities:
        return unit
    if fold(unit.symbol) in ("pu", "p u") and Quantity.PERCENT in quantities:
        return unit._replace(quantity=Quantity.PERCENT, factor=100.0)
    is_monthly_depth = unit.quantity is Quantity.DEPTH and unit.monthly  # m/month, for a rate
    return unit if is_monthly_depth and Quantity.RATE in quantities else None


def resolve(evidence: Evidence, log: Log) -> Unit | None:
    """Returns the input's unit, or `None` after an error."""
    clues, default = [*evidence.in_name, *evidence.notes], evidence.quantities[0].unit
    if not (evidence.labels or clues or evidence.number_format):
        return default
    labels, times = _read_labels(evidence)
    if depends_on_time(evidence.quantities):
        times += (clue for clue in clues if clue.phrase.time)
    time = next((clue for clue in times if _may_set_time(clue, evidence)), None)
    before = len(log.errors)
    unit, header = (
        _from_labels(labels, time, evidence, log) if labels else _from_notes(evidence, log)
    )
    if len(log.errors) > before:
        return None
    unit = _with_time(unit or default, time, evidence, log)
    for clue in times:
        _settle(clue, agrees_in_time(clue.phrase, unit, evidence.step), unit, evidence, log)
    for clue in (clue for clue in clues if not clue.phrase.time):
        _compare(clue, unit, header, evidence, log)
    return unit if len(log.errors) == before else None


def _read_labels(evidence: Evidence) -> tuple[list[CellText], list[Clue]]:
    """Sorts the labels into units and lone times, as in "Discount rate (monthly)"."""
    labels, times = [], []
    for label in evidence.labels:
        phrases = () if parse_unit(label.text) else phrases_in(label.text)
        if not phrases or any(one.subject or one.rest or not one.is_statement for one in phrases):
            labels.append(label)
        elif all(one.unit or one.time for one in phrases):  # "mean m³/s" or "weekly, hm³"
            labels += [CellText(one.text, label.cell) for one in phrases if one.unit]
            times += [Clue(one, label.cell) for one in phrases if one.time]
        else:
            labels.append(label)
    return labels, times


def _from_labels(
    labels: list[CellText], time: Clue | None, evidence: Evidence, log: Log
) -> tuple[Unit | None, Cell | None]:
    first: tuple[Unit | None, Cell | None] = None, None
    for label in labels:
        if (unit := _read_label(label, time, evidence, log)) is None:
            break
        if first[0] and first[1] and not unit.same(first[0]):
            log.error(two_units(unit, first[0], first[1]), label.cell)
            break
        if first[0] is None or first[0].currency == "$" or unit.monthly:
            first = unit, label.cell
    return first


def _read_label(label: CellText, time: Clue | None, evidence: Evidence, log: Log) -> Unit | None:
    quantities, unit = evidence.quantities, parse_unit(label.text)
    if unit is None and Quantity.PRICE in quantities and is_currency(label.text):
        unit = parse_unit(f"{label.text}/MWh")
    unit = unit or parse_unit(vocabulary.ONLY_IN_HEADERS.get(label.text.lower(), ""))
    timed = per_time(unit, time.phrase.time) if unit and time else None  # "Weekly fall (m)"
    if found := as_one_of(unit, quantities) or as_one_of(timed, quantities):
        log.use([label.cell])
        return found
    # Without its unit, a number would be read in the default one.
    is_sure = unit is not None or is_foreign_unit(label.text) or re.search("[%/]", label.text)
    log.error(
        sentences(unreadable_unit(label.text, quantities), None if is_sure else NO_UNIT), label.cell
    )
    return None


def _from_notes(evidence: Evidence, log: Log) -> tuple[Unit | None, Cell | None]:
    """Returns the unit of the notes or the format, and the cell of a title that plainly says it."""
    quantities = evidence.quantities
    clues = [c for c in (*evidence.in_name, *evidence.notes) if c.gives_unit and not c.phrase.time]
    clues.sort(key=lambda clue: clue.phrase.is_currency)  # it says less than "$/kWh" does
    for clue in clues:
        phrase, cell = clue.phrase, clue.cell
        if unit := as_one_of(phrase.unit, quantities):
            if (
                clue in evidence.notes
                and not clue.is_sheet_name
                and not unit.same(quantities[0].unit)
            ):
                log.ledger.unit_notes[cell] = phrase.is_plain
            return unit, cell if phrase.is_plain and evidence.step else None
    if foreign := next((c for c in clues if c.phrase.is_plain and not c.phrase.unit), None):
        log.conflict(unreadable_unit(foreign.phrase.text, quantities), foreign.cell)
        log.ledger.phrases[foreign.cell, foreign.phrase.text] = None
    shown_by = evidence.number_format
    return as_one_of(parse_unit(shown_by.text), quantities) if shown_by else None, None


def _may_set_time(clue: Clue, evidence: Evidence) -> bool:
    """A note that says "monthly" repeats the default, and must not stretch a week's row."""
    is_default = clue.phrase.time == "month" and Quantity.YEARLY not in evidence.quantities
    return clue.gives_unit and not evidence.step and not (is_default and clue in evidence.notes)


def _with_time(unit: Unit, time: Clue | None, evidence: Evidence, log: Log) -> Unit:
    """Puts a time that stands apart under the unit, unless that is written with its own."""
    amount = without_time(unit) if unit.is_assumed else unit
    timed = time and as_one_of(per_time(amount, time.phrase.time), evidence.quantities)
    if time and timed and time in evidence.notes:
        log.warn(time_taken(time.phrase, evidence.name, timed), time.cell)
        log.ledger.unit_notes[time.cell] = False
    return timed or unit


def agrees_in_time(phrase: Phrase, unit: Unit, step: str = "") -> bool:
    """Whether a time that stands apart leaves numbers in this unit as they are."""
    if unit.quantity in PERCENTS:
        return phrase.time == (unit.per or "year")
    if unit.quantity in AMOUNTS:
        return phrase.time == (unit.per or step or "month")
    # "Monthly means, in mm/day" agrees, and "mm/day, per week" does not.
    return not unit.per or phrase.time == unit.per or (phrase.is_adjective and not unit.is_assumed)


def _compare(clue: Clue, unit: Unit, header: Cell | None, evidence: Evidence, log: Log) -> None:
    """Accepts a phrase that agrees with the unit, and reports any other."""
    phrase, said = clue.phrase, as_one_of(clue.phrase.unit, evidence.quantities)
    if phrase.unit and not said and clue not in evidence.in_name:
        return  # it is of some other quantity
    agrees = said is not None and _agrees(clue, said, unit, evidence.step)
    is_refused = phrase.is_plain and not (said and (phrase.is_currency or said.same(unit)))
    if is_refused and not clue.gives_unit and (evidence.step or (said and unit.is_assumed)):
        report = log.doubt if evidence.step else log.conflict
        report(changes_midway(phrase, unit), clue.cell)
    elif is_refused and said and header and _is_only_of(clue, evidence):
        log.conflict(two_units(said, unit, header), clue.cell)
    else:
        is_refused = False
    _settle(clue, is_refused or (agrees and not phrase.rest), unit, evidence, log)


def _is_only_of(clue: Clue, evidence: Evidence) -> bool:
    """Whether a note can speak of nothing but this input's numbers, and of all of them."""
    return clue.gives_unit and evidence.is_alone and bool(evidence.step or not clue.phrase.subject)


def _agrees(clue: Clue, said: Unit, unit: Unit, step: str) -> bool:
    if not clue.gives_unit and unit.currency in ("", "$") and said.currency not in ("", "$"):
        return False  # a bare "$" agrees with any currency, but not with a change to one
    if clue.phrase.is_currency:
        return same_currency(said.currency, unit.currency)
    return said.same(unit) and (said.monthly <= unit.monthly or step in ("month", ""))


def _settle(clue: Clue, is_applied: bool, unit: Unit, evidence: Evidence, log: Log) -> None:
    """Records a phrase's fate. One that any input applied is not reported for another."""
    key, fates = (clue.cell, clue.phrase.text), log.ledger.phrases
    if is_applied:
        fates[key] = None
    elif key not in fates:
        message = not_applied(clue.phrase, evidence.name, unit, is_sheet_name=clue.is_sheet_name)
        is_remark = clue.phrase.is_about_source and not unit.is_assumed
        fates[key] = Finding(message, clue.cell, quiet=is_remark)
