"""What the add-in's VBA calls through xlwings' COM server. See AlicuraServer.bas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from alicura_xl.excel.values import classic_error, plain_grid, sheet_grid, unpacked_layout
from alicura_xl.excel.xlwings_adapter import xlwings
from alicura_xl.model.cells import Grid
from alicura_xl.model.text import Language
from alicura_xl.read.cells.sheet_names import match_sheet
from alicura_xl.read.ranges import Block

from .calls import call, described, failure
from .inputs import RANGE_NAMES, Inputs, from_ranges, from_sheets

# The inputs that VBA sent last, by form: "case sheets", "curve ranges"…
_held: dict[str, Inputs] = {}


def sheets_to_read(request: Any) -> Any:
    """Takes and returns sheet names between slashes."""
    part, names = request
    matches = {name: match for name in names.split("/") if (match := match_sheet(name))}
    keys = ("curve", "plants")
    wanted = [name for name, m in matches.items() if part == "case" or m.sheet.key in keys]
    return [["/".join(["", *wanted, ""])]]


def answer(request: Any) -> Any:
    """A number or a table; False to ask for the inputs; or an error's number and its reason."""
    name, arguments, language, in_1904, form, blocks = request
    try:
        if blocks is not None:
            _held.pop(form, None)
            _held[form] = _inputs(name, form, blocks, language, in_1904)
        if form not in _held:
            return [[False]]
        return call(name, _held[form], arguments, in_1904)
    except Exception as error:
        code, reason = failure(error, language)
        return [[f"{classic_error(code)}{reason}"]]


for _entry in (sheets_to_read, answer):
    xlwings.ret("raw")(xlwings.arg("request", "raw")(xlwings.func(_entry)))


def _inputs(
    name: str, form: str, blocks: Sequence[Any], language: Language, in_1904: bool
) -> Inputs:
    def grid(row: int, column: int, rows: Any, layout: str = "") -> Grid:
        if not rows:
            return ()
        return sheet_grid(plain_grid(rows), unpacked_layout(layout), in_1904, (row, column))

    if form.endswith("sheets"):
        return from_sheets({sheet: grid(*cells) for sheet, *cells in blocks})
    given = {
        argument: Block(sheet or argument, cells[0], cells[1], grid(*cells))
        for argument, (sheet, *cells) in zip(described(name).ranges, blocks, strict=False)
        if cells[2] is not None
    }
    return from_ranges([given.get(argument) for argument in RANGE_NAMES], language)
