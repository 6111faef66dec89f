"""Opens a file to import, and finds in it the series that the user means."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from alicura_xl.model.layout import InputSheet
from alicura_xl.model.text import Language, Text
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.headers import CellText
from alicura_xl.read.cells.names import fold, name_key
from alicura_xl.read.cells.sheet_names import match_sheet
from alicura_xl.read.files.csv_file import read_csv
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.read.importing.question import Question
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.layouts import check_years, find_series, headers
from alicura_xl.read.series.selection import (
    Layout,
    SeriesSelection,
    block_of,
    corner_of,
    groups_of,
    header_of,
)

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_NO_DATES = Text(
    "No dates were found. The file needs a column of dates or months and one of values, or a "
    "table of years and months.",
    "No se encontraron fechas. El archivo necesita una columna de fechas o meses y otra de "
    "valores, o una tabla de años y meses.",
)


class SeriesChoice(NamedTuple):
    label: str
    names: tuple[str, ...]  # others that it answers to
    selection: SeriesSelection


def open_file(path: Path, into: InputSheet, sheet: str | None, language: Language) -> Layout:
    """Finds the file's table of values.

    In a workbook it is on the sheet that is asked for, or else on the one named like `into`, or
    else on the only one that has a series.
    """
    if path.suffix.lower() in _WORKBOOKS:
        grids = load_grids(path, every_sheet=True)
        blocks = {name: Block(f"[{path.name}]{name}", 1, 1, grid) for name, grid in grids.items()}
    else:
        blocks = {"": read_csv(path, language)}
    layouts = {name: found for name, block in blocks.items() if (found := find_series(block))}
    log = Log()
    if not layouts:
        block = next(iter(blocks.values()), Block(path.name, 1, 1, ()))
        if not check_years(block, log):
            log.error(_NO_DATES, block.corner)
        raise log.failure(language)
    if "" in layouts:
        _check_width(layouts[""], log)
        if log.errors:
            raise log.failure(language)
        return layouts[""]
    if sheet is not None:
        names = [name for name in layouts if name_key(name) == name_key(sheet)]
    else:
        names = [name for name in layouts if (match := match_sheet(name)) and match.sheet is into]
        names = names or list(layouts)
    if len(names) != 1:
        raise Question("sheet", layouts, language, refused=sheet)
    return layouts[names[0]]


def _check_width(layout: Layout, log: Log) -> None:
    """Refuses a row that is longer than the header, as when the decimal comma also separates."""
    block, top = block_of(layout), header_of(layout)
    if type(block) is not Block or (isinstance(layout, DatedList) and not layout.table.headings):
        return
    bottom = layout.table.bottom if isinstance(layout, DatedList) else top
    width = max(len(row) for row in block.rows[top - 1 : bottom])
    for row in layout.dated if isinstance(layout, DatedList) else layout.years:
        if (last := max(block.filled[row])) > width:
            message = Text(
                "The row has more fields than the header. If commas are decimal or thousands "
                "marks, separate the fields with semicolons or put the numbers in quotes.",
                "La fila tiene más campos que el encabezado. Si las comas son decimales o de "
                "miles, separe los campos con punto y coma o ponga los números entre comillas.",
            )
            log.error(message, block.cell(row, last))
            return


def choices_in(layout: Layout) -> list[SeriesChoice]:
    """Lists the series: each column of numbers, for each region or station that the rows name."""
    columns: dict[int, tuple[str, ...]] = {0: ("",)}
    if isinstance(layout, DatedList):
        named = headers(layout)
        columns = {
            column: (
                label,
                layout.name(column),
                str(layout.table.block.at(layout.table.top, column)),
            )
            for column, label in list(named.items())[: 1 if layout.across else None]
        }
    found = groups_of(layout)
    if found is None:
        return [
            SeriesChoice(names[0], names, SeriesSelection(layout, c))
            for c, names in columns.items()
        ]
    choices = []
    for group in found.groups:
        label = CellText(group.names[0], block_of(layout).cell(group.rows[0], found.column))
        for column, own in columns.items():
            names = [f"{name}: {own[0]}" for name in group.names]
            names = [*group.names, *names] if len(columns) == 1 else names
            choices.append(
                SeriesChoice(
                    names[0], tuple(names), SeriesSelection(layout, column, group.rows, label)
                )
            )
    return choices


def choose(layout: Layout, column: str | None, language: Language) -> SeriesSelection | None:
    """Selects the series that `column` names, or the only one. Otherwise it raises `Question`."""
    choices = choices_in(layout)
    if not choices:
        return None
    has_named_columns = isinstance(layout, DatedList) and not layout.across
    if len(choices) == 1 and (column is None or not has_named_columns):
        return choices[0].selection
    if column is not None and len(found := _matching(choices, column, layout)) == 1:
        return found[0].selection
    raise Question("column", (one.label for one in choices), language, corner_of(layout), column)


def _matching(choices: list[SeriesChoice], asked: str, layout: Layout) -> list[SeriesChoice]:
    """Matches by the exact label, or else by a name, by words in a name, or by a column letter."""
    key, words = name_key(asked), f" {fold(asked)} "
    letter = layout.letter if isinstance(layout, DatedList) else str
    return (
        [one for one in choices if one.label == asked]
        or [one for one in choices if key in map(name_key, one.names)]
        or [one for one in choices if any(words in f" {fold(name)} " for name in one.names)]
        or [
            one
            for one in choices
            if one.selection.rows is None and letter(one.selection.column) == asked
        ]
    )
