"""Reads the rows of a table of named columns, and splits them among a river's plants."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from copy import copy

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import (
    Columns,
)
from alicura_xl.read.cells.names import is_summary, name_key, shown
from alicura_xl.read.cells.numbers import is_numeric, is_words
from alicura_xl.read.series.by_plant import unknown_plant

_OF_ONE_PLANT = ("level", "turbined", "release")  # no row of a curve or of Actual is for all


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


def means_nothing(value: Value) -> bool:
    """Whether a cell says in words that it is blank: "none", "n/a" or "no limit"."""
    return isinstance(value, str) and name_key(value) in vocabulary.NOTHING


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
        elif (
            table.places.keys().isdisjoint(_OF_ONE_PLANT)
            and plant_key(name) in vocabulary.EVERY_PLANT
        ):
            for each in [""] if default == "" else plants:
                rows.setdefault(each, []).append(row)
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
