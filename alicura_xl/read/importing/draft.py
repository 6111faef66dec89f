"""The changes to one sheet, as they pile up."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date, datetime, time

from alicura_xl.model.cells import Cell, Grid, Value, put_cell
from alicura_xl.model.formats import with_rows
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Block

NewValue = float | str | date | None  # None clears the cell
Change = tuple[int, int, NewValue]  # row, column, value
_FIRST_EXCEL_DATE = datetime(1904, 2, 1)  # in both of Excel's date systems

NO_ROOM = Text(
    "The sheet's layout has no clear place for the imported values. Give it one row for each date "
    "or all twelve month columns, or clear it, and import again.",
    "La hoja no tiene un lugar claro para los valores importados. Déjele una fila por fecha o las "
    "doce columnas de meses, o vacíela, y vuelva a importar.",
)


@dataclass
class Draft:
    name: str
    grid: Grid
    changes: dict[tuple[int, int], NewValue] = field(default_factory=dict)

    def write(self, cell: Cell, value: NewValue) -> None:
        self.changes[cell.row, cell.column] = value

    def copy(self) -> Draft:
        return Draft(self.name, self.grid, dict(self.changes))

    @property
    def cells(self) -> tuple[Change, ...]:
        return tuple((*place, value) for place, value in self.changes.items())

    def block(self) -> Block:
        """The sheet as it would now be."""
        return Block(self.name, 1, 1, edited(self.grid, self.cells))


def edited(grid: Grid, cells: tuple[Change, ...]) -> Grid:
    rows: list[list[Value]] = [list(row) for row in grid]
    for row, column, value in cells:
        put_cell(rows, row, column, value)
    return with_rows(grid, rows)


def free_row(block: Block) -> int:
    """New rows go below everything on the sheet, so nothing of the user's is overwritten."""
    return max(block.filled, default=0) + 1


def free_column(block: Block, top: int) -> int:
    return max((max(cells) for row, cells in block.filled.items() if row >= top), default=0) + 1


def date_label(stamp: datetime) -> str | date:
    has_clock = stamp.time() != time()
    if stamp < _FIRST_EXCEL_DATE:
        return stamp.isoformat(" ", "minutes") if has_clock else stamp.date().isoformat()
    return stamp if has_clock else stamp.date()


def tidy(number: float) -> float:
    """Removes the rounding noise that converting there and back leaves."""
    return float(f"{number:.13g}")
