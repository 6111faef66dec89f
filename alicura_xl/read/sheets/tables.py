"""Opens the table of a sheet with named columns, and splits its rows among a river's plants."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from copy import copy
from functools import cache

from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.field import Field
from alicura_xl.model.layout import ACTUAL, BANDS, CURVE, MONTH, PLANT, YEAR, InputSheet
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
from alicura_xl.read.cells.names import REMARKS, is_summary, name_key, shown
from alicura_xl.read.cells.numbers import is_numeric, is_words
from alicura_xl.read.series.by_plant import unknown_plant

WEEKS = ("week", "semana")
_STARTS = (
    *WEEKS,
    *("from", "desde", "start", "startdate", "startmonth"),
    *("inicio", "fechainicial", "fechadeinicio", "mesinicial"),
)
# Format 1 let columns like these be, so a second one or a near miss must not stop a plan.
_LENIENT = (CURVE.field("area"), ACTUAL.field("level"), BANDS.field("premium"), PLANT)


@cache
def fields_of(sheet: InputSheet) -> tuple[Field, ...]:
    """Returns the columns that a sheet's header may name."""
    more = (YEAR, PLANT) if MONTH in sheet.fields else (PLANT,)
    return tuple(dict.fromkeys((*sheet.fields, *more)))


def find_table(block: Block, sheet: InputSheet) -> Columns | None:
    """Finds a sheet's table, with its names along the top or else down the side."""
    table = find_columns(block, fields_of(sheet))
    table = table and _settled(table, sheet)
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


def _settled(table: Columns, sheet: InputSheet) -> Columns:
    """Takes "From" or "Week" as the dates where there is no Month. A band's "From" is an hour."""
    headings, starts = dict(table.headings), WEEKS if sheet is BANDS else _STARTS
    is_undated = MONTH in sheet.fields and "month" not in table.places
    for column, heading in headings.items():
        if heading.field in _LENIENT and table.places[heading.field.key] != column:
            headings[column] = heading._replace(field=None)
        elif is_undated and name_key(heading.name) in starts:
            headings[column], is_undated = heading._replace(field=MONTH), False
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


def names_month(value: Value) -> bool:
    return bool(month_number(value) or (not is_numeric(value) and parse_month(value, "day first")))


def has_numbers(block: Block) -> bool:
    return any(is_numeric(value) for cells in block.filled.values() for value in cells.values())


def open_table(
    block: Block, sheet: InputSheet, required: tuple[str, ...], log: Log
) -> Columns | None:
    """The table of an optional sheet, unless it has no rows or a fault in its header."""
    table = find_table(block, sheet)
    if table is None:
        if has_numbers(block):
            log.error(no_header(sheet.fields[:3]), block.corner)
        return None
    return table if table.rows and check_header(table, sheet, required, log) else None


def check_header(table: Columns, sheet: InputSheet, required: tuple[str, ...], log: Log) -> bool:
    needless = [known for known in _LENIENT if known.key not in (*table.places, *required)]
    return table.check(tuple(f for f in fields_of(sheet) if f not in needless), required, log)


def entry(table: Columns, row: int, key: str) -> tuple[Value, Cell]:
    """What a cell shows and where that is typed: a merged cell holds in each of its rows."""
    column = table.places.get(key, 0)
    top = _top(table, row, column)
    return table.block.at(top, column), table.block.cell(top, column)


def _top(table: Columns, row: int, column: int) -> int:
    top, left = table.block.origin(row, column)
    return top if left == column and top > table.bottom else row


def filled_rows(table: Columns, rows: Iterable[int], key: str) -> list[int]:
    """Returns the rows that show something in a column, if the table has that column."""
    column, block = table.places.get(key), table.block
    if column is None:
        return []
    if not block.merges:
        return [row for row in rows if column in block.filled.get(row, ())]
    return [row for row in rows if block.at(_top(table, row, column), column) is not None]


def without_side_calculations(table: Columns, belongs: Callable[[int], bool]) -> Columns:
    """Leave out what is worked out under the table: rows after a blank one, labelled in words."""
    rows = table.rows
    last = next((n for n in range(len(rows), 0, -1) if belongs(rows[n - 1])), len(rows))
    gap = next((n for n in range(last, len(rows)) if rows[n] > rows[n - 1] + 1), len(rows))
    worded = (
        n for n in range(gap, len(rows)) if any(map(is_words, table.block.filled[rows[n]].values()))
    )
    return with_rows(table, rows[: next(worded, len(rows))])


def cells_of(table: Columns, rows: Collection[int], *keys: str) -> list[Cell]:
    """The filled cells of those of these columns that the table has, merged ones whole."""
    return [table.cell(row, key) for key in keys for row in filled_rows(table, rows, key)]


def has_data(table: Columns, row: int) -> bool:
    """Whether a row has a number under a header that measures something."""
    for column, heading in table.headings.items():
        is_measured = heading.field is not None and bool(heading.field.quantities)
        if is_measured and is_numeric(table.block.at(_top(table, row, column), column)):
            return True
    return False


def with_rows(table: Columns, rows: Iterable[int]) -> Columns:
    part = copy(table)
    part.rows = list(rows)
    return part


def refuse_unknown(table: Columns, rows: Sequence[int], cure: Text, log: Log) -> None:
    """Refuses numbers or months in an unknown column, which the plan would ignore."""
    known = set(table.places.values())
    others = {
        column: row
        for row in reversed(rows)
        for column, value in table.block.filled[row].items()
        if column not in known and (is_numeric(value) or month_number(value))
    }
    reach = set(range(min(known), max(known)))
    for step, column in ((-1, min(known)), (1, max(known))):
        while column in table.headings:
            column += step
            reach.add(column)
    for column, row in sorted(others.items()):
        heading, cell = table.headings.get(column), table.block.cell(row, column)
        if column not in reach:
            continue  # a side calculation, which the checks mention
        if heading is None and is_numeric(table.block.at(row, column)):
            nameless = Text("This column has no header.", "Esta columna no tiene encabezado.")
            log.error(sentences(nameless, cure), cell)
        elif heading and not name_key(heading.name).startswith(REMARKS):
            log.error(sentences(unknown_column(heading), cure), heading.cell)


def plant_key(name: Value) -> str:
    """Returns a key that is the same for every spelling of a plant's name."""
    text = name if isinstance(name, str) else shown(name)
    return name_key(text) or text


def by_plant(
    table: Columns | None, plants: Sequence[str], log: Log, *, shared: bool = False
) -> dict[str, Columns]:
    """Splits a table into each plant's rows. `plants` is `[""]` without a sheet Plants.

    In a `shared` table, the rows that name no plant come under "".
    """
    if table is None:
        return {}
    if plants == [""]:
        _refuse_several(table, log)
        return {"": table}
    data = [row for row in table.rows if has_data(table, row)]
    # The rows that name no plant belong to this one, if they are allowed at all.
    default = "" if shared else plants[0] if len(plants) == 1 else None
    if "plant" in table.places:
        log.use(cells_of(table, data, "plant"))
        rows = _rows_by_plant(table, plants, default, log)
        return {plant: with_rows(table, own) for plant, own in rows.items()}
    if not data:
        return {}
    if default is None:
        message = Text(
            "The river has several plants. Add a column “Plant”, and name one in each row.",
            "El río tiene varias centrales. Agregue una columna «Central» e indique una en "
            "cada fila.",
        )
        log.error(message, table.block.cell(table.top, min(table.headings)))
        return {}
    return {default: table}


def _rows_by_plant(
    table: Columns, plants: Sequence[str], default: str | None, log: Log
) -> dict[str, list[int]]:
    names, rows, refused = {plant_key(p): p for p in plants}, dict[str, list[int]](), set[str]()
    for row in table.rows:
        name, cell = entry(table, row, "plant")
        plant = default if name is None else names.get(plant_key(name))
        if plant is not None:
            rows.setdefault(plant, []).append(row)
        elif not has_data(table, row):
            continue
        elif name is None:
            if not any(map(is_summary, table.block.filled[row].values())):
                message = Text(
                    "This row names no plant. Enter the plant that it is for.",
                    "Esta fila no indica una central. Escriba la que corresponde.",
                )
                log.error(message, cell)
        elif plant_key(name) not in refused:
            refused.add(plant_key(name))
            log.error(unknown_plant(shown(name), plants), cell)
    return rows


def _refuse_several(table: Columns, log: Log) -> None:
    rows = [row for row in filled_rows(table, table.rows, "plant") if has_data(table, row)]
    named = {plant_key(name): row for row in rows if (name := table.at(row, "plant")) is not None}
    if len(named) > 1:
        message = Text(
            "This table names several plants, but the workbook lists none. Add a sheet “Plants” "
            "with a row for each, or keep one plant's rows.",
            "Esta tabla nombra varias centrales, pero el libro no lista ninguna. Agregue una hoja "
            "«Centrales» con una fila por cada una, o deje las filas de una sola.",
        )
        log.error(message, table.cell(list(named.values())[1], "plant"))
