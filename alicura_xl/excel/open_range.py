"""Reads an `xlwings.Range` with its number formats and merged cells, which can carry meaning.

Excel answers None for a range that is not alike throughout, so only such a range is halved and
asked again. AlicuraLayout.bas does the same for the add-in's own functions.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from alicura_xl.excel.values import Layout, plain_grid, sheet_grid
from alicura_xl.model.cells import Value
from alicura_xl.model.formats import Merge
from alicura_xl.read.cells.block import Block
from alicura_xl.read.cells.size import check_cells

_FEW_CELLS = 5000  # not worth trimming


def read_range(cells: Any) -> Block:
    sheet, corner = cells.sheet, (cells.row, cells.column)
    height, width = cells.shape
    if height * width > _FEW_CELLS:  # whole columns, say
        last = sheet.used_range.last_cell
        height = max(1, min(height, last.row - corner[0] + 1))
        width = max(1, min(width, last.column - corner[1] + 1))
        check_cells(height * width)
        cells = cells.resize(height, width)
    # xlwings' own `value` cuts a currency to four decimals, and gives an error as a blank.
    values = cells.api.Value2
    rows = plain_grid(values if height * width > 1 else [[values]])
    layout = Layout([], [])
    try:
        for column in range(1, width + 1):
            layout.formats.extend(_formats(cells, rows, 1, height, column))
        layout.merges.extend(_merges(cells, corner))
    except Exception:  # it costs the formats and not the answer, and the reader warns of it
        layout = layout._replace(is_whole=False)
    return Block(sheet.name, *corner, sheet_grid(rows, layout, sheet.book.api.Date1904, corner))


def _formats(
    cells: Any, rows: list[list[Value]], first: int, last: int, column: int
) -> Iterator[tuple[int, int, int, str]]:
    numbers = [row for row in range(first, last + 1) if type(rows[row - 1][column - 1]) is float]
    if not numbers:
        return
    first, last = numbers[0], numbers[-1]
    code = cells[first - 1 : last, column - 1].number_format
    if code is not None:
        yield first, last, column, code
    elif first < last:
        middle = (first + last) // 2
        yield from _formats(cells, rows, first, middle, column)
        yield from _formats(cells, rows, middle + 1, last, column)


def _merges(cells: Any, corner: tuple[int, int]) -> Iterator[Merge]:
    """Returns the merged areas that start in the range, counted from `corner`."""
    if cells.merge_cells is False:
        return
    height, width = cells.shape
    if height > 1:
        yield from _merges(cells[: height // 2, :], corner)
        yield from _merges(cells[height // 2 :, :], corner)
    elif width > 1:
        yield from _merges(cells[:, : width // 2], corner)
        yield from _merges(cells[:, width // 2 :], corner)
    elif ((merged := cells.merge_area).row, merged.column) == (cells.row, cells.column):
        top, left = merged.row - corner[0] + 1, merged.column - corner[1] + 1
        yield top, left, top + merged.shape[0] - 1, left + merged.shape[1] - 1
