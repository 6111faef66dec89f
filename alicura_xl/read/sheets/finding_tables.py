"""Finds the table of a sheet with named columns, and says what becomes of the other columns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Value
from alicura_xl.model.field import Field
from alicura_xl.model.layout import (
    ACTUAL,
    BANDS,
    CURVE,
    LIMITS,
    MONTH,
    PLANT,
    PLANTS,
    TAILWATER,
    YEAR,
    InputSheet,
)
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import Quantity
from alicura_xl.read.cells.block import Block, Log, Transposed
from alicura_xl.read.cells.columns import (
    HEADER_SEARCH,
    Columns,
    Heading,
    find_columns,
    no_header,
    unknown_column,
    with_unit_of,
)
from alicura_xl.read.cells.dates import month_number, parse_month
from alicura_xl.read.cells.headers import is_unit_header, looks_like_unit
from alicura_xl.read.cells.names import field_names, fold, name_key, shown, split_brackets
from alicura_xl.read.cells.numbers import is_numeric, is_words

# Older formats let columns like these be, so a second one or a near miss must not stop a plan.
_LENIENT = (
    CURVE.field("area"),
    ACTUAL.field("level"),
    BANDS.field("premium"),
    PLANT,
    PLANTS.field("pondage"),
)
_STEP_WORDS = {
    word
    for word, time in (vocabulary.TIME_ADJECTIVES | vocabulary.TIME_NOUNS).items()
    if time in ("day", "week", "month")
}
_NO_PART_OF_A_NAME = _STEP_WORDS | vocabulary.PER | vocabulary.HEADER_QUALIFIERS


@cache
def fields_of(sheet: InputSheet) -> tuple[Field, ...]:
    """Returns the columns that a sheet's header may name."""
    more = (YEAR, PLANT) if MONTH in sheet.fields else (PLANT,)
    return tuple(dict.fromkeys((*sheet.fields, *more)))


def find_table(block: Block, sheet: InputSheet) -> Columns | None:
    """Finds a sheet's table, with its names along the top or else down the side."""
    table = find_columns(block, fields_of(sheet))
    table = table and _with_other_names(_with_starts(table, sheet), sheet)
    if (table is None or len(table.places) < 2) and len(block.filled) <= HEADER_SEARCH:
        transposed = Transposed(block.sheet, block.row, block.column, block.rows)
        across = find_columns(transposed, fields_of(sheet))
        if across and MONTH in sheet.fields:
            across = _with_months(across)
        if across and len(across.places) >= 2:
            table = across
    if table and sheet is CURVE:
        return with_unit_of(Quantity.EFFICIENCY, CURVE.field("efficiency"), table)
    return table


def open_table(
    block: Block, sheet: InputSheet, required: Callable[[Columns], tuple[str, ...]], log: Log
) -> Columns | None:
    """The table of an optional sheet, unless it has no rows or a fault in its header."""
    table = find_table(block, sheet)
    # Format 1 passed over a sheet Tailwater with other headers, and a new name must not alter that.
    if sheet is TAILWATER and log.ledger.version != 1 and not (table and len(table.places) > 1):
        table = find_columns(block, _with_aliases(sheet)) or table
    if table is None:
        if has_numbers(block):
            log.error(no_header(sheet.fields[:3]), block.corner)
        return None
    return table if table.rows and check_header(table, sheet, required(table), log) else None


def check_header(table: Columns, sheet: InputSheet, required: tuple[str, ...], log: Log) -> bool:
    needless = [known for known in _LENIENT if known.key not in (*table.places, *required)]
    return table.check(tuple(f for f in fields_of(sheet) if f not in needless), required, log)


def has_numbers(block: Block) -> bool:
    return any(is_numeric(value) for cells in block.filled.values() for value in cells.values())


def names_month(value: Value) -> bool:
    return bool(month_number(value) or (not is_numeric(value) and parse_month(value, "day first")))


def _with_starts(table: Columns, sheet: InputSheet) -> Columns:
    """Takes "From" or "Week" as the dates where there is no Month. A band's "From" is an hour."""
    starts = (*vocabulary.WEEK_HEADERS, *(() if sheet is BANDS else vocabulary.START_HEADERS))
    headings, is_undated = (
        dict(table.headings),
        MONTH in sheet.fields and "month" not in table.places,
    )
    for column, heading in headings.items():
        if heading.field in _LENIENT and table.places[heading.field.key] != column:
            headings[column] = heading._replace(field=None)
        elif is_undated and name_key(heading.name) in map(name_key, starts):
            headings[column], is_undated = heading._replace(field=MONTH), False
    return Columns(table.block, table.top, table.bottom, headings)


@cache
def _second_chance(sheet: InputSheet) -> dict[str, tuple[Field, str]]:
    """Maps the other names of a sheet's columns to each one's field and the unit it implies."""
    names = {
        name_key(name): (sheet.field(key), unit)
        for (own, key), headers in vocabulary.SECOND_CHANCE.items()
        if own == sheet.key
        for name, unit in map(split_brackets, headers)
    }
    return names | {name: (known, "") for name, known in field_names(sheet.fields).items()}


@cache
def _with_aliases(sheet: InputSheet) -> tuple[Field, ...]:
    names = _second_chance(sheet)
    return tuple(
        replace(known, aliases=",".join(name for name in names if names[name][0] is known))
        for known in sheet.fields
    )


def _with_other_names(table: Columns, sheet: InputSheet) -> Columns:
    """Reads headers such as "Net evaporation" or "Daily minimum release".

    A name gets this second chance only where the table would be refused without it. A workbook
    that opens with such a column as its own is thus never changed.
    """
    unknown = [c for c in adjoining(table) if c in table.headings and not table.headings[c].field]
    if sheet not in (LIMITS, PLANTS) or not unknown:
        return table
    headings, taken = dict(table.headings), set(table.places)
    for column in unknown:
        words = (
            word for word in fold(headings[column].name).split() if word not in _NO_PART_OF_A_NAME
        )
        known, unit = _second_chance(sheet).get("".join(words), (None, ""))
        if known is None or known.key in taken:
            continue
        if known.quantities:
            is_needed = any(is_numeric(table.block.at(row, column)) for row in table.rows)
        else:
            is_needed = "flows_into" in taken if sheet is PLANTS else "month" not in table.places
        if is_needed:
            headings[column] = headings[column]._replace(field=known, implied_unit=unit)
            taken.add(known.key)
    return Columns(table.block, table.top, table.bottom, headings)


def _with_months(table: Columns) -> Columns:
    """Months across a sheet need no name in the corner."""
    if "month" in table.places or not table.rows:
        return table
    last, block = table.rows[-12:], table.block
    for column in sorted({column for row in last for column in block.filled[row]}):
        if 2 * sum(names_month(block.at(row, column)) for row in last) > len(last):
            heading = Heading(MONTH, MONTH.label.en, block.cell(table.top, column), None)
            return Columns(block, table.top, table.bottom, table.headings | {column: heading})
    return table


def adjoining(table: Columns) -> list[int]:
    """The columns that are not read, within the table or next to it. Others are side work."""
    known = set(table.places.values())
    left, right = min(known), max(known)
    while left in table.headings:
        left -= 1
    while right in table.headings:
        right += 1
    return [column for column in range(left, right + 1) if column not in known]


def is_remark(header: str) -> bool:
    return name_key(header).startswith(vocabulary.REMARKS + vocabulary.DESCRIPTIONS)


def refuse_unknown(table: Columns, rows: Sequence[int], cure: Text, log: Log) -> None:
    """Refuses numbers or months in an unknown column, which the plan would ignore."""
    for column in adjoining(table):
        values = {row: table.block.at(row, column) for row in rows}
        filled = [row for row, value in values.items() if is_numeric(value) or month_number(value)]
        heading, cells = table.headings.get(column), table.block.cells(filled, [column])
        if not filled or (heading and name_key(heading.name).startswith(vocabulary.REMARKS)):
            continue
        if heading and (name_key(heading.name) or "n") in vocabulary.ROW_NUMBERS:
            log.use(cells)
        elif heading:
            log.error(sentences(unknown_column(heading), cure), heading.cell)
        elif is_numeric(values[filled[0]]):
            nameless = Text("This column has no header.", "Esta columna no tiene encabezado.")
            log.error(sentences(nameless, cure), cells[0])


def warn_of_text(table: Columns, rows: Sequence[int], log: Log) -> None:
    """Warns of a column of text, such as "Spills into", that a user may expect to count."""
    for column in adjoining(table):
        heading = table.headings.get(column)
        if heading is None or is_remark(heading.name):
            continue
        texts = [text for row in rows if is_words(text := table.block.at(row, column))]
        if is_unit_header(heading.name):
            texts = [text for text in texts if not looks_like_unit(str(text))]
        if texts:
            message = Text(
                "The column “{name}” is not applied, so the plan takes no account of “{text}”. If "
                "that limits a plant, enter it as numbers on Limits. Then head the column “Notes”.",
                "La columna «{name}» no se aplica, y el plan no tiene en cuenta «{text}». Si eso "
                "limita una central, cárguelo con números en Límites. Luego titule «Notas» la "
                "columna.",
                name=shown(heading.name),
                text=shown(min(texts, key=texts.count)),
            )
            log.warn(message, heading.cell)
