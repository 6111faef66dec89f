"""A drawing: all that a button changes in the open workbook, and how its run ends.

It travels as a workbook from the file writer, whose first sheet lists the steps and whose others
hold the cells. The add-in applies it within one call; see AlicuraDrawing.bas.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from alicura_xl.drawing.sheet import Content, Sheet
from alicura_xl.excel.folders import temporary_workbook
from alicura_xl.model.cells import Cell
from alicura_xl.write.file import workbook_bytes

if TYPE_CHECKING:
    from alicura_xl.excel.link import Link

# A verb, a sheet's name, what the user lacks if Excel refuses the step, and up to five arguments.
Step = tuple[Content, ...]
_STEP_WIDTH = 8
_LONGEST_MESSAGE = 1000  # that a dialog shows


class Ending(NamedTuple):
    """The message goes to the status bar if done or cancelled, and otherwise to a dialog.

    A run has "failed" if the user's inputs are at fault. Otherwise it is "broken", and the dialog
    offers Solve a copy.
    """

    outcome: Literal["done", "inform", "cancelled", "failed", "broken"]
    message: str = ""
    go_to: Cell | None = None
    inputs: str = ""  # their fingerprint, if it is no longer the one that the add-in was told


@dataclass
class Drawing:
    # As the open workbook: between two date systems, a Mac converts what Windows copies as it is.
    is_1904: bool
    values: list[Step] = field(default_factory=list)  # all or nothing
    looks: list[Step] = field(default_factory=list)  # each as far as Excel allows
    sources: list[Sheet] = field(default_factory=list)
    show: str = ""  # a sheet to show, unless the user has moved on

    def add_source(self, sheet: Sheet) -> int:
        """Keeps a sheet's cells, and returns its number in the file."""
        number = len(self.sources) + 2
        name = f"cells {number}"
        self.sources.append(
            replace(sheet, key=name, name=name, is_result=False, charts=[], links={}, filtered=None)
        )
        return number


def finish(link: Link, ending: Ending, drawing: Drawing | None = None) -> Cell | None:
    """Ends the run, unless a cell of the user's is in the drawing's way: that cell is returned."""
    sheet, address = (ending.go_to.sheet, ending.go_to.address) if ending.go_to else ("", "")
    message = ending.message[:_LONGEST_MESSAGE]
    if drawing is None:
        link.ask("end", ending.outcome, message, sheet, address)
        return None
    head = [ending.outcome, message, ending.inputs, sheet or drawing.show, address]
    head += ["-"] * (_STEP_WIDTH - len(head))  # so that Excel reads every column
    rows = [
        [None if v == "" else v for v in row] for row in (head, *drawing.values, *drawing.looks)
    ]
    script = Sheet("steps", "steps", is_result=False, rows=rows)
    with temporary_workbook(mac=link.mac) as path:
        path.write_bytes(workbook_bytes([script, *drawing.sources], is_1904=drawing.is_1904))
        obstacle = link.ask("draw", str(path))
    return Cell(obstacle[0], int(obstacle[1]), int(obstacle[2])) if obstacle else None


def open_as_new(link: Link, sheets: Sequence[Sheet]) -> None:
    """The rest of the run is on that workbook."""
    with temporary_workbook("Alicura", mac=link.mac) as path:
        path.write_bytes(workbook_bytes(sheets))
        link.ask("open", str(path))
