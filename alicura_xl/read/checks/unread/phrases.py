"""Reports each unit, multiplier or time that is written on a sheet and was not applied."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from alicura_xl.model.cells import Cell, Range
from alicura_xl.model.findings import Finding
from alicura_xl.model.formats import Formatted, format_shows
from alicura_xl.model.inputs import InputRead
from alicura_xl.model.text import Text
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import COUNTS, WATER, Quantity, Unit, is_currency, unit_words
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.headers import is_unit_header
from alicura_xl.read.cells.names import fold, is_summary, shown
from alicura_xl.read.cells.numbers import format_differs
from alicura_xl.read.cells.phrases import Phrase, is_foreign_unit, phrases_in
from alicura_xl.read.checks.unread.survey import Place, Survey
from alicura_xl.read.sheets.settings.rows import setting_named
from alicura_xl.read.units.messages import not_applied
from alicura_xl.read.units.resolver import agrees_in_time, as_one_of, depends_on_time


def unapplied_phrases(survey: Survey, log: Log) -> Iterator[Finding]:
    """Judges the phrases that the resolver never met, once for the same words down a column."""
    found: dict[tuple[int, str], list[Finding]] = {}
    for place, text in survey.texts.items() if survey.inputs else ():
        cell = survey.block.cell(*place)
        for phrase in phrases_in(text):
            if log.ledger.phrases.get((cell, phrase.text)):
                break  # one warning is enough for a cell
            is_new = (cell, phrase.text) not in log.ledger.phrases
            if is_new and (finding := _judge(survey, place, phrase)):
                found.setdefault((place[1], text), []).append(finding)
                break
    for first, *others in found.values():
        area = Range.around([finding.cell for finding in (first, *others) if finding.cell])
        quiet = all(finding.quiet for finding in (first, *others))
        yield Finding(first.message, first.cell, area=area, quiet=quiet)
    yield from _in_formats(survey)


def _judge(survey: Survey, place: Place, phrase: Phrase) -> Finding | None:
    inputs = [read for read in _within_reach(survey, place, phrase) if read.unit]
    if not inputs or _labels_other_numbers(survey, place, phrase):
        return None
    cell, unit = survey.block.cell(*place), phrase.unit
    is_beside = place[0] in survey.value_lines[0]
    if unit is None:
        if is_beside and phrase.time:
            phrase = phrase._replace(subject=())  # any time beside a value may be that value's
        doubted = _doubted_by_words(phrase, inputs)
    elif comparable := [read for read in inputs if _is_comparable(read, unit)]:
        doubted = _doubted_by_unit(phrase, unit, comparable)
    elif phrase.is_statement and not phrase.is_currency and unit.quantity not in COUNTS:
        return _of_no_input(phrase, unit, inputs, cell)
    else:
        return None
    if doubted is None or doubted.unit is None:
        return None
    is_remark = not doubted.is_assumed and _is_a_remark(phrase, is_beside_a_value=is_beside)
    return Finding(not_applied(phrase, doubted.name, doubted.unit), cell, quiet=is_remark)


def _is_a_remark(phrase: Phrase, *, is_beside_a_value: bool) -> bool:
    """Whether a unit is only mentioned in passing. One that opens a value's note is not."""
    opens_a_note = is_beside_a_value and not (phrase.subject or phrase.is_about_source)
    return phrase.unit is not None and not (phrase.is_statement or opens_a_note)


def _of_no_input(phrase: Phrase, unit: Unit, inputs: list[InputRead], cell: Cell) -> Finding:
    message = Text(
        "The unit {unit} is not applied, since nothing that is read here is measured in it.",
        "La unidad {unit} no se aplica, porque nada de lo que se lee aquí se mide en ella.",
        unit=shown(unit.symbol),
    )
    named = [read for read in inputs if phrase.speaks_of(read.name.en, read.name.es)]
    return Finding(message, cell, quiet=not any(read.is_assumed for read in named))


def _is_comparable(read: InputRead, unit: Unit) -> bool:
    """Whether an input could be in this unit."""
    return as_one_of(unit, read.quantities) is not None or (
        unit.quantity in WATER and read.quantities[0] in WATER
    )


def _doubted_by_unit(phrase: Phrase, unit: Unit, inputs: list[InputRead]) -> InputRead | None:
    """Where one column is in the phrase's unit, only another that has none is in doubt."""
    agree = [read for read in inputs if read.unit and read.unit.same(unit)]
    if agree and phrase.rest:
        return agree[0]
    others = (read for read in inputs if read not in agree)
    is_stated = bool(agree) and not agree[0].is_assumed
    return next((read for read in others if not agree or (read.is_assumed and is_stated)), None)


def _doubted_by_words(phrase: Phrase, inputs: list[InputRead]) -> InputRead | None:
    """Finds an input that a time, a bare multiplier or an unknown unit could change."""
    is_vague = phrase.is_adjective or not (phrase.time or is_foreign_unit(phrase.text))
    for read in inputs:
        own = set(fold(f"{read.name.en} {read.name.es}").split())
        is_named = any(own & {word, word[:-1], word[:-2]} for word in phrase.subject)
        if is_vague and "/" not in phrase.text and phrase.subject and not is_named:
            continue  # "Annual overhaul"
        if not phrase.time:
            return read
        is_timed, step = depends_on_time(read.quantities), str(read.step or "")
        if is_timed and read.unit and not agrees_in_time(phrase, read.unit, step):
            return read
    return None


def _in_formats(survey: Survey) -> Iterator[Finding]:
    """Finds number formats that add words, or that show thousands of what the cell holds."""
    values = list(chain.from_iterable(survey.block.rows))
    has_formats = Formatted in set(map(type, values))
    codes = {v.code for v in values if isinstance(v, Formatted)} if has_formats else set()
    for read, cells in survey.inputs if codes else ():
        for cell in cells:
            value = survey.block.at(cell.row, cell.column)
            if not (isinstance(value, Formatted) and value.code in codes and read.unit):
                continue
            codes.remove(value.code)
            text, scale = format_shows(value.code)
            phrases = () if parse_unit(text) or is_currency(text) else phrases_in(text)
            if scale < 1:
                is_doubtful = read.is_assumed and not parse_unit(text)
            else:
                is_doubtful = any(
                    _doubted_by_unit(one, one.unit, [read])
                    if one.unit
                    else _doubted_by_words(one, [read])
                    for one in phrases
                )
            if is_doubtful:
                yield Finding(format_differs(value, read.unit), cell)


def _labels_other_numbers(survey: Survey, place: Place, phrase: Phrase) -> bool:
    """Whether a text belongs to a side calculation or to a column of totals."""
    (row, column), text = place, survey.texts[place]
    if not survey.numbers:
        return False
    if column in survey.value_lines[1] and row < survey.value_lines[1][column][-1]:
        return False
    if not phrase.subject and len(text.split()) > 2 and not is_summary(text):  # "Values in TAF"
        return False
    near = ((row, column + 1), (row, column - 1), (row + 1, column), (row + 2, column))
    return any(other in survey.numbers for other in near)


def _within_reach(survey: Survey, place: Place, phrase: Phrase) -> list[InputRead]:
    """Returns the inputs that a text may speak of. In a row of values, they are that row's."""
    row, by_row = place[0], survey.value_lines[0]
    inputs = [read for read, _ in survey.inputs[:200]]
    is_general = phrase.is_statement and not phrase.subject
    if row in by_row:
        cells = survey.block.cells((row,), by_row[row][:50])
        own = [read for read in inputs if read.unit and any(map(read.cells.holds, cells))]
        return own or (inputs if is_general and not phrase.time else [])
    if survey.key == "settings":
        return inputs if _speaks_of_all_settings(survey, place, phrase) else []
    return [] if _heads_empty_column(survey, place, is_general) else inputs


def _speaks_of_all_settings(survey: Survey, place: Place, phrase: Phrase) -> bool:
    """A note may do so, but not the name or the unit of a setting that was left blank."""
    text = survey.texts[place]
    if setting_named(text) is None and not survey.left(*place):
        return phrase.is_statement
    is_settings_unit = _is_unit_column(survey, place[1]) and parse_unit(text)
    return phrase.is_statement and not phrase.subject and not is_settings_unit


def _heads_empty_column(survey: Survey, place: Place, is_general: bool) -> bool:
    (row, column), by_column = place, survey.value_lines[1]
    columns = islice(by_column.items(), 50)
    in_header = any(rows[0] > row and survey.block.at(row, other) for other, rows in columns)
    is_named = survey.block.at(row - 1, column) is not None or not is_general
    is_sentence = len(survey.texts[place].split()) > 3 and "(" not in survey.texts[place]
    return in_header and column not in by_column and is_named and not is_sentence


def _is_unit_column(survey: Survey, column: int) -> bool:
    """Whether a column of Settings follows the values, or is headed as the units."""
    if column - 1 in survey.value_lines[1]:
        return True
    top = islice(survey.block.filled.values(), 20)
    return any(is_unit_header(str(cells.get(column))) for cells in top)


def units_unlike_neighbours(log: Log) -> Iterator[Finding]:
    """Finds an input without a unit, where another of its kind names an unusual one."""
    inputs = list(dict.fromkeys(read for read, _ in log.ledger.inputs if read.unit))
    unusual = [
        r for r in inputs if r.unit and r.quantities and not r.unit.same(r.quantities[0].unit)
    ]
    for read in (read for read in inputs if read.is_assumed and read.unit):
        for other in unusual:
            if read.unit and other.unit and _is_unlike(read, other):
                message = Text(
                    "{name} has no unit here, and is read in {used}, but in {cells} the unit is "
                    "{unit}. Write the right unit beside the name, in brackets.",
                    "{name} no tiene unidad aquí, y se lee en {used}, pero en {cells} la unidad es "
                    "{unit}. Escriba la unidad correcta junto al nombre, entre paréntesis.",
                    name=read.name,
                    used=unit_words(read.unit.symbol),
                    cells=other.cells,
                    unit=shown(other.unit.symbol),
                )
                yield Finding(message, read.cells.first, area=read.cells)
                break


def _is_unlike(read: InputRead, other: InputRead) -> bool:
    """Another sheet says little of a series, or of an input whose name says that it is a volume."""
    is_same = read.unit is not None and other.unit is not None and read.unit.same(other.unit)
    if read.cells.first.sheet != other.cells.first.sheet:
        is_named = other.unit and other.unit.quantity is Quantity.FLOW and "volume" in read.name.en
        if read.step or other.step or is_named:
            return False
    return set(other.quantities) == set(read.quantities) and not is_same
