"""Reports a unit that is written on a sheet and was not applied."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from alicura_xl.model.cells import Range
from alicura_xl.model.findings import Finding
from alicura_xl.model.inputs import InputRead
from alicura_xl.model.layout import INPUT_SHEETS
from alicura_xl.model.text import Text
from alicura_xl.model.units import WATER, Unit, parse_unit
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.headers import is_unit_header, is_unread_unit
from alicura_xl.read.cells.names import shown
from alicura_xl.read.cells.notes import (
    Statement,
    is_about_source,
    names_field,
    statement,
    units_named,
)
from alicura_xl.read.checks.unread.survey import Place, Survey
from alicura_xl.read.sheets.settings.rows import setting_named


def conflicting_units(survey: Survey, log: Log) -> None:
    """Refuses a note that gives all the values one unit, where their header gives another."""
    if survey.key == "actual":  # nothing on that sheet stops a plan
        return
    for place, text in survey.unit_notes.items():
        said = statement(text, named=False)
        unit = parse_unit(said.unit) if said and said.unit != text.strip("()[]") else None
        if unit is None or _is_agreed(survey, unit) or _labels_other_numbers(survey, place):
            continue
        comparable = _comparable(_within_reach(survey, place), unit)
        if comparable and not any(read.is_assumed or own.same(unit) for read, own in comparable):
            message = Text(
                "This says {unit}, but {name} in {cells} is given in {used}. Leave only the right "
                "unit.",
                "Aquí dice {unit}, pero {name}, en {cells}, figura en {used}. Deje solo la unidad "
                "correcta.",
                unit=shown(unit.symbol),
                name=comparable[0][0].name,
                cells=comparable[0][0].cells.address,
                used=shown(comparable[0][1].symbol),
            )
            log.error(message, survey.block.cell(*place))


def _comparable(inputs: list[InputRead], unit: Unit) -> list[tuple[InputRead, Unit]]:
    """Returns the inputs that could be in this unit, each with the unit that it was read in."""
    family = WATER if unit.quantity in WATER else (unit.quantity,)
    return [(read, read.unit) for read in inputs if read.unit and read.unit.quantity in family]


def unread_units(survey: Survey) -> Iterator[Finding]:
    """Reports the units that were not applied, once for the same words down a column."""
    found: dict[tuple[int, str], list[Finding]] = {}
    for place, text in survey.unit_notes.items():
        findings = (_judge(survey, place, text, unit) for unit in units_named(text))
        if finding := next(filter(None, findings), None) or _unknown(survey, place, text):
            found.setdefault((place[1], text), []).append(finding)
    for first, *others in found.values():
        area = Range.around([finding.cell for finding in (first, *others) if finding.cell])
        quiet = all(finding.quiet for finding in (first, *others))
        yield Finding(first.message, first.cell, area=area, quiet=quiet)


def _judge(survey: Survey, place: Place, text: str, unit: Unit) -> Finding | None:
    if _labels_other_numbers(survey, place) or _is_agreed(survey, unit):
        return None
    cell, inputs = survey.block.cell(*place), _within_reach(survey, place)
    if not inputs:
        return None
    comparable = _comparable(inputs, unit)
    agree = [read for read, own in comparable if own.same(unit)]
    # Where one column is in this unit, only another without any is in doubt.
    differ = [
        (read, own)
        for read, own in comparable
        if not own.same(unit) and (not agree or (read.is_assumed and not agree[0].is_assumed))
    ]
    states = statement(text) is not None
    if differ:
        message = Text(
            "This says {unit}, but {name} in {cells} is read in {used}. If {unit} is right, write "
            "it with that name, as in {name} ({unit}); if not, delete it here.",
            "Aquí dice {unit}, pero {name}, en {cells}, se lee en {used}. Si lo correcto es "
            "{unit}, escríbalo junto a ese nombre, como {name} ({unit}); si no, bórrelo de aquí.",
            unit=shown(unit.symbol),
            name=differ[0][0].name,
            cells=differ[0][0].cells.address,
            used=shown(differ[0][1].symbol),
        )
        remark = not states and (is_about_source(text) or not differ[0][0].is_assumed)
        return Finding(message, cell, quiet=remark)
    if not comparable and states:
        message = Text(
            "The unit {unit} is not applied, since nothing that is read here is measured in it.",
            "La unidad {unit} no se aplica, porque nada de lo que se lee aquí se mide en ella.",
            unit=shown(unit.symbol),
        )
        doubted = statement(text, named=False) and any(read.is_assumed for read in inputs)
        return Finding(message, cell, quiet=not doubted)
    return None


def _is_agreed(survey: Survey, unit: Unit) -> bool:
    """Whether every input is in this unit, so that it does not matter where the text stands."""
    return all(read.unit and read.unit.same(unit) for read, _ in survey.inputs)


def _unknown(survey: Survey, place: Place, text: str) -> Finding | None:
    """Reports a note with a unit that we cannot convert, such as "Values in thousands"."""
    said = statement(text)
    if said is None or parse_unit(said.unit):
        return None
    if said.subject and not (survey.is_series and _scales(said, survey.key)):
        return None
    if _labels_other_numbers(survey, place) or not _within_reach(survey, place):
        return None
    message = Text(
        "“{text}” is not applied. If it is right, convert the numbers; then delete it.",
        "«{text}» no se aplica. Si es correcto, convierta los números; luego bórrelo.",
        text=shown(text),
    )
    return Finding(message, survey.block.cell(*place))


def _scales(said: Statement, key: str) -> bool:
    """Whether it gives a series a multiple, as "Prices in thousands of pesos" does."""
    field = next(sheet.fields[0] for sheet in INPUT_SHEETS if sheet.key == key)
    return names_field(said.subject, field) and is_unread_unit(said.unit.split()[0])


def _labels_other_numbers(survey: Survey, place: Place) -> bool:
    """Whether a text belongs to a side calculation or to a column of totals."""
    (row, column), text = place, survey.texts[place]
    if not survey.numbers:
        return False
    if column in survey.value_lines[1] and row < survey.value_lines[1][column][-1]:
        return False
    if statement(text, named=False) and len(text.split()) > 2:  # "Values in TAF"
        return False
    near = ((row, column + 1), (row, column - 1), (row + 1, column), (row + 2, column))
    return any(other in survey.numbers for other in near)


def _within_reach(survey: Survey, place: Place) -> list[InputRead]:
    """Returns the inputs that a text may speak of. In a row of values, they are that row's."""
    (row, _), text = place, survey.texts[place]
    inputs = [read for read, _ in survey.inputs[:200]]
    by_row = survey.value_lines[0]
    if row in by_row:
        cells = survey.block.cells((row,), by_row[row][:50])
        own = [read for read in inputs if read.unit and any(map(read.cells.holds, cells))]
        return own or (inputs if statement(text, named=False) else [])
    if survey.key == "settings":
        return inputs if _speaks_of_all_settings(survey, place) else []
    return [] if _heads_empty_column(survey, place) else inputs


def _speaks_of_all_settings(survey: Survey, place: Place) -> bool:
    """A note may do so, but not the name or the unit of a setting that was left blank."""
    text = survey.texts[place]
    if setting_named(text) is None and not survey.left(*place):
        return statement(text) is not None
    is_settings_unit = _is_unit_column(survey, place[1]) and parse_unit(text[:40])
    return statement(text, named=False) is not None and not is_settings_unit


def _heads_empty_column(survey: Survey, place: Place) -> bool:
    (row, column), by_column = place, survey.value_lines[1]
    columns = islice(by_column.items(), 50)
    in_header = any(rows[0] > row and survey.block.at(row, other) for other, rows in columns)
    has_name_above = survey.block.at(row - 1, column) is not None
    is_named = has_name_above or not statement(survey.texts[place], named=False)
    return in_header and column not in by_column and is_named


def _is_unit_column(survey: Survey, column: int) -> bool:
    """Whether a column of Settings follows the values, or is headed as the units."""
    if column - 1 in survey.value_lines[1]:
        return True
    top = islice(survey.block.filled.values(), 20)
    return any(is_unit_header(str(cells.get(column))) for cells in top)
