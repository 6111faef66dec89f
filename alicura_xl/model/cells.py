"""Where a value came from, and the plain grids that the reader is given."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Cell(NamedTuple):
    """Rows and columns count from 1, as in Excel."""

    sheet: str
    row: int
    column: int

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    @property
    def reference(self) -> str:
        """The address with its sheet, as a formula or a hyperlink needs it."""
        return f"{quote_sheet(self.sheet)}!{self.address}"

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address}"


# From (sheet, row, column), without the call in Python that a named tuple's constructor costs.
new_cell: Callable[[tuple[str, int, int]], Cell] = partial(tuple.__new__, Cell)


class Range(NamedTuple):
    first: Cell
    last: Cell

    @classmethod
    def around(cls, cells: Collection[Cell]) -> Range:
        """The smallest that holds these cells of one sheet."""
        sheets, rows, columns = zip(*cells, strict=True)
        return cls(
            Cell(sheets[0], min(rows), min(columns)), Cell(sheets[0], max(rows), max(columns))
        )

    def holds(self, cell: Cell) -> bool:
        (sheet, top, left), (_, bottom, right) = self
        return cell.sheet == sheet and top <= cell.row <= bottom and left <= cell.column <= right

    @property
    def address(self) -> str:
        return self.first.address + (f":{self.last.address}" if self.last != self.first else "")

    def __str__(self) -> str:
        return f"{self.first.sheet}!{self.address}"


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def quote_sheet(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"


@dataclass(frozen=True)
class CellError:
    """A cell that shows an Excel error, such as "#DIV/0!"."""

    code: str


@dataclass(frozen=True)
class UnsavedFormula:
    """A formula whose value the file does not hold."""

    formula: str


Value = (
    str
    | float
    | int
    | bool
    | datetime
    | date
    | time
    | timedelta
    | CellError
    | UnsavedFormula
    | None
)

# A sheet's values by rows, starting at A1; rows may differ in length. A date may arrive as a
# plain serial number (1900 system), because that is how Excel's Value2 gives it.
Grid = Sequence[Sequence[Value]]

# A workbook: sheet name to grid.
Grids = Mapping[str, Grid]


def put_cell(rows: list[list[T | None]], row: int, column: int, value: T | None) -> None:
    """Set a cell, counted from 1, and grow the rows to hold it."""
    rows.extend([] for _ in range(row - len(rows)))
    cells = rows[row - 1]
    cells.extend([None] * (column - len(cells)))
    cells[column - 1] = value
