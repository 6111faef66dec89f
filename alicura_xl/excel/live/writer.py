"""Writes result sheets, or edits to input sheets, into the open workbook, and ends the run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING

from alicura_xl.drawing.sheet import Content, Sheet
from alicura_xl.excel.live.areas import rectangles
from alicura_xl.excel.live.drawing import Drawing, Ending, finish
from alicura_xl.excel.live.looks import Placement, look_steps
from alicura_xl.excel.live.places import find_places, in_the_way
from alicura_xl.excel.snapshot import Snapshot
from alicura_xl.model.cells import Cell, Value

if TYPE_CHECKING:
    from alicura_xl.excel.link import Link

Edits = Mapping[str, Mapping[tuple[int, int], Content]]  # by sheet, then by row and column


def write_results(
    link: Link, book: Snapshot, sheets: Sequence[Sheet], ending: Ending, show: int = 0
) -> None:
    """`show` is the index of the sheet to show, unless the user is looking at one of them."""
    drawing, placed, extents = Drawing(book.is_1904), [], {}
    for sheet, (old_name, name) in zip(sheets, find_places(book, sheets), strict=True):
        source = drawing.add_source(sheet)
        step = "results", name, "", source, sheet.extent.address, old_name, sheet.key
        drawing.values.append(step)
        extents[old_name] = sheet.extent
        placed.append(Placement(sheet, name, not old_name, source))
    drawing.looks += look_steps(placed, link.language)
    if book.shown not in extents:
        drawing.show = placed[show].name
    if cell := finish(link, ending, drawing):
        raise in_the_way(cell, extents[cell.sheet])


def write_edits(link: Link, book: Snapshot, edits: Edits, ending: Ending) -> None:
    """A sheet that is not there is added. `None` clears a cell, and other cells stay."""
    drawing = Drawing(book.is_1904)
    for name, values in edits.items():
        sheet = Sheet(name, name)
        for (row, column), value in values.items():
            sheet.put(row, column, value)
        source = drawing.add_source(sheet)
        drawing.values.append(("edit", name, "", "", "", name if name in book.grids else ""))
        formats = {
            place: _format_for(value, book.value_at(Cell(name, *place)))
            for place, value in values.items()
        }
        for code, areas in rectangles(formats).items():
            drawing.values += [("cells", name, "", source, area.address, code) for area in areas]
    finish(link, ending, drawing)


def _format_for(new: Content, old: Value) -> str:
    """Returns a format only if the cell's own would show a date as a number, or the reverse."""
    if isinstance(new, datetime):
        return "yyyy-mm-dd hh:mm"
    if isinstance(new, date):
        return "" if isinstance(old, date) else "yyyy-mm-dd"
    return "General" if isinstance(old, date | timedelta) else ""
