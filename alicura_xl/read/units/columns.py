"""Gathers what a table of named columns says of one column's unit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice, product

from alicura_xl.model.cells import Cell
from alicura_xl.model.field import Field
from alicura_xl.model.formats import Formatted, format_shows, shown_unit
from alicura_xl.model.text import Text
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import Unit
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.headers import CellText, is_unit_header, looks_like_unit
from alicura_xl.read.cells.names import kinds_in, shown
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.cells.phrases import Phrase, phrases_in
from alicura_xl.read.units.resolver import (
    Clue,
    Evidence,
    as_one_of,
    clues_in,
    depends_on_time,
    resolve,
)

_MOST_TEXTS = 500  # the checks report the rest


def texts_in(block: Block, rows: Iterable[int]) -> list[CellText]:
    """The words in some rows, which may be titles or notes."""
    found = (
        CellText(value, block.cell(row, column))
        for row in rows
        for column, value in block.filled[row].items()
        if isinstance(value, str) and not _is_of_a_number(block, row, column)
    )
    return list(islice(found, _MOST_TEXTS))


def _is_of_a_number(block: Block, row: int, column: int) -> bool:
    """A unit after a number is that number's, as in "Total | 3,100 | hm³"."""
    follows = isinstance(block.at(row, column - 1), int | float)
    return follows and parse_unit(str(block.at(row, column))) is not None


def in_sheet_name(block: Block) -> list[Clue]:
    return [Clue(phrase, block.corner, is_sheet_name=True) for phrase in _of_name(block.sheet)]


@lru_cache(maxsize=64)
def _of_name(name: str) -> list[Phrase]:
    """The phrases of a sheet's name, or of an imported file's."""
    phrases = phrases_in(re.sub(r"(?i)\.(csv|txt|tsv|xls.)\b", " ", name))
    return [one._replace(is_whole_text=False) for one in phrases if one.unit or one.time]


def shared_format(block: Block, places: Iterable[tuple[int, int]]) -> CellText | None:
    """Returns the unit that the format of every number shows, if they all show the same."""
    first = None
    for place in places:
        if is_numeric(value := block.at(*place)):
            first = first or CellText(shown_unit(value), block.cell(*place))
            if not first.text or shown_unit(value) != first.text:
                return None
            if isinstance(value, Formatted) and format_shows(value.code).scale < 1:
                return None  # the cell holds another number than it shows
    return first


def is_about(phrase: Phrase, *fields: Field) -> bool:
    """Whether a phrase's subject is all the values, or one of these columns."""
    return any(phrase.speaks_of(one.label.en, one.label.es, one.aliases) for one in fields)


def column_unit(table: Columns, wanted: Field, log: Log) -> Unit | None:
    """Returns a column's unit, or `None` after an error."""
    block, column = table.block, table.places[wanted.key]
    heading = table.headings[column]
    rows = [row for row in table.rows if is_numeric(block.at(row, column))]
    in_rows, unstated = _in_unit_column(table, wanted, rows)
    evidence = Evidence(
        wanted.label,
        wanted.quantities,
        labels=[heading.unit, *in_rows] if heading.unit else in_rows,
        in_name=clues_in([CellText(heading.name, heading.cell)]),
        notes=[
            *in_sheet_name(block),
            *_notes(table, wanted, rows),
            *_row_notes(table, wanted, rows),
        ],
        number_format=shared_format(block, ((row, column) for row in rows)),
    )
    if evidence.notes:
        others = _others_with_numbers(table, wanted)
        evidence.is_alone = all(set(wanted.quantities).isdisjoint(o.quantities) for o in others)
    if heading.implied_unit and not evidence.labels:
        evidence.labels.append(CellText(heading.implied_unit, heading.cell))
    unit = resolve(evidence, log)
    if unit is None or heading.unit or unit.same(wanted.quantities[0].unit):
        return unit
    if unstated and in_rows and not evidence.notes:
        log.error(_no_unit_in_row(unit), unstated)
        return None
    return unit


def _in_unit_column(
    table: Columns, wanted: Field, rows: list[int]
) -> tuple[list[CellText], Cell | None]:
    """Returns what a column of units says of these values, and a cell that says nothing."""
    block, found, unstated = table.block, [], None
    places = [c for c, heading in table.headings.items() if is_unit_header(heading.name)]
    if len(places) > 1:  # each belongs to the values just before it
        places = [place for place in places if place == table.places[wanted.key] + 1]
    for place, row in product(places, rows):
        text, cell = block.at(row, place), block.cell(row, place)
        if not isinstance(text, str):
            unstated = unstated or cell
        elif looks_like_unit(text):
            unit = parse_unit(text)
            is_shared = sum(other in block.filled[row] for other in table.measured) > 1
            if not is_shared or unit is None or as_one_of(unit, wanted.quantities):
                found.append(CellText(text, cell))
    return found, unstated


def _notes(table: Columns, wanted: Field, rows: list[int]) -> Iterator[Clue]:
    """Yields the phrases of the titles and notes that speak of a column."""
    block, column = table.block, table.places[wanted.key]
    starred = [c for c in table.measured if "*" in str(block.at(table.bottom, c))]
    for (row, place), text in table.notes.items():
        if starred and "*" in text[:2] and column not in starred:
            continue
        is_midway = bool(rows) and rows[0] < row < rows[-1]
        for phrase in phrases_in(text):
            # A unit alone belongs to the column that it is in.
            is_anothers = text.strip("()[]") == phrase.text and place in table.measured
            if (place == column or not is_anothers) and _speaks_of(phrase, row, table, wanted):
                is_clear = not is_midway and not _is_a_shared_time(phrase, table, wanted)
                yield Clue(phrase, block.cell(row, place), is_clear)


def _speaks_of(phrase: Phrase, row: int, table: Columns, wanted: Field) -> bool:
    is_a_header = table.top <= row <= table.bottom and phrase.subject  # of a column not read
    if is_a_header or not phrase.is_statement:
        return False
    # A title may name the plant or the table, as "Curve of Alicurá (ft)" does.
    is_title = row < table.top and phrase.unit and not kinds_in(" ".join(phrase.subject))
    fields = filter(None, (heading.field for heading in table.headings.values()))
    return is_about(phrase, wanted) or bool(is_title and not is_about(phrase, *fields))


def _is_a_shared_time(phrase: Phrase, table: Columns, wanted: Field) -> bool:
    """Whether a note such as "Daily values" could be meant for another column instead."""
    others = _others_with_numbers(table, wanted) if phrase.time and not phrase.subject else []
    return any(depends_on_time(one.quantities) for one in others)


def _others_with_numbers(table: Columns, wanted: Field) -> list[Field]:
    """The other columns that a note could speak of."""
    fields = {column: table.headings[column].field for column in table.measured}
    return [
        one
        for column, one in fields.items()
        if one and one.key != wanted.key
        if any(is_numeric(table.block.at(row, column)) for row in table.rows)
    ]


def _row_notes(table: Columns, wanted: Field, rows: list[int]) -> Iterator[Clue]:
    """Yields a unit or a time that a column of notes gives in each of these rows alike."""
    block = table.block
    for place in block.filled[rows[0]].keys() - table.places.values() if rows else ():
        text = block.at(rows[0], place)
        is_noted = isinstance(text, str) and place in table.headings
        if not is_noted or any(block.at(row, place) != text for row in rows):
            continue
        is_alone = all(sum(c in block.filled[row] for c in table.measured) == 1 for row in rows)
        for phrase in phrases_in(str(text)):
            is_clear = phrase.is_whole_text and phrase.is_statement and not phrase.is_adjective
            is_own = is_about(phrase, wanted) and (is_alone or phrase.subject)
            if is_clear and is_own and (phrase.unit or phrase.time):
                yield from (Clue(phrase, block.cell(row, place)) for row in rows)


def _no_unit_in_row(unit: Unit) -> Text:
    return Text(
        "Other rows of this column say {unit}, and this one says nothing. Write its unit.",
        "Otras filas de esta columna dicen {unit}, y esta no dice nada. Escriba su unidad.",
        unit=shown(unit.symbol),
    )
