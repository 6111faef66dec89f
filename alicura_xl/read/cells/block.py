"""A rectangle of cells that knows where it lies, and the log of what is wrong in it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, product

from alicura_xl.model.cells import Cell, Grid, Range, Value, new_cell
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.formats import Merge, Serial1904, is_1904, merges_of
from alicura_xl.model.inputs import InputRead
from alicura_xl.model.settings import FORMAT_VERSION
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language, Text
from alicura_xl.model.units import Quantity, Unit
from alicura_xl.read.cells.names import INVISIBLE
from alicura_xl.read.cells.size import MAX_CELLS

MOST_FINDINGS = 200  # more would bury the first
_DASHES = {"", "-", "--", "---", "–", "—", "−"}

Row = dict[int, Value]  # the filled cells, by the sheet's column number


@dataclass(frozen=True)
class Block:
    """A rectangle of values from one sheet. `row` and `column` place its top left cell, from 1."""

    sheet: str
    row: int
    column: int
    rows: Grid

    @cached_property
    def filled(self) -> dict[int, Row]:
        """The rows that hold something, by the sheet's row number. A lone dash is a blank."""
        found = {}
        for number, values in enumerate(self.rows, self.row):
            if values and (cells := _filled(values, self.column)):
                found[number] = cells
        if is_1904(self.rows):  # any plain number may be a date, counted from 1904
            for cells in found.values():
                for column, value in cells.items():
                    if type(value) in (int, float):
                        cells[column] = Serial1904(value)  # type: ignore[arg-type]
        return found

    @property
    def merges(self) -> Sequence[Merge]:
        return merges_of(self.rows)

    @cached_property
    def _merged(self) -> dict[tuple[int, int], tuple[int, int]]:
        """Maps each merged cell to the first cell of its area.

        It covers only the filled rows and columns, since an area may take a whole sheet.
        """
        rows = list(self.filled) if self.merges else []
        last = max((max(self.filled[row]) for row in rows), default=0)
        places = (
            ((row, column), (top, left))
            for top, left, bottom, right in self.merges
            if self.at(top, left) is not None
            for row in rows[bisect_left(rows, top) : bisect_right(rows, bottom)]
            for column in range(left, min(right, last) + 1)
        )
        return dict(islice(places, MAX_CELLS))

    def origin(self, row: int, column: int) -> tuple[int, int]:
        """The place of the value that a cell shows: its own, or its merged area's first."""
        return self._merged.get((row, column), (row, column))

    def at(self, row: int, column: int) -> Value:
        cells = self.filled.get(row)
        return cells.get(column) if cells else None

    def cell(self, row: int, column: int) -> Cell:
        return new_cell((self.sheet, row, column))

    def cells(self, rows: Iterable[int], columns: Iterable[int]) -> list[Cell]:
        """Returns the cells where these rows and columns cross, row by row."""
        return list(map(new_cell, product((self.sheet,), rows, columns)))

    @cached_property
    def corner(self) -> Cell:
        return Cell(self.sheet, self.row, self.column)


def _filled(values: Sequence[Value], first: int) -> Row:
    cells: Row = {}
    for column, value in enumerate(values, first):
        if value is None:
            continue
        if isinstance(value, str):
            value = (value if value.isascii() else value.translate(INVISIBLE)).strip()
            if value in _DASHES:
                continue
        cells[column] = value
    return cells


@dataclass
class Ledger:
    """Records which cells were read. Any other number or unit is reported as not read."""

    used: set[Cell] = field(default_factory=set)
    inputs: list[tuple[InputRead, Collection[Cell]]] = field(default_factory=list)
    limits: list[InputRead] = field(default_factory=list)  # each cell of Limits, in words
    causes: list[Finding] = field(default_factory=list)  # warnings that may explain any error
    # The phrases that the resolver met: each is applied (`None`), or has a warning.
    phrases: dict[tuple[Cell, str], Finding | None] = field(default_factory=dict)
    # The notes that gave an input its unit, and whether each is plain.
    unit_notes: dict[Cell, bool] = field(default_factory=dict)
    version: int = FORMAT_VERSION  # as the workbook states it; 0 if it does not
    needs_format_1: bool = False  # something was let pass that a later format refuses


@dataclass
class Log:
    """Collects errors and warnings.

    Reading goes on after one, so the user gets them all at once.
    """

    errors: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    plant: str = ""  # whose inputs are being read, in a cascade

    def separate(self, plant: str | None = None) -> Log:
        """Returns a log with its own errors and warnings, and the same ledger."""
        return Log(ledger=self.ledger, plant=self.plant if plant is None else plant)

    def use(self, cells: Iterable[Cell]) -> None:
        """Marks as read some cells that hold no values: dates, hours, or an applied unit."""
        self.ledger.used.update(cells)

    def read(
        self,
        name: Text,
        cells: Collection[Cell],
        unit: Unit | None = None,
        *,
        step: Text | None = None,
        spans: Collection[Span] = (),
        note: Text | None = None,
        quantities: Sequence[Quantity] = (),
    ) -> None:
        """Records that these cells of one sheet hold an input's values.

        If `unit` is the very object `quantity.unit`, it was assumed rather than written.
        """
        if cells:
            self.use(cells)
            first, last = (min(spans), max(spans)) if spans else (None, None)
            area = Range.around(cells)
            found = InputRead(name, area, len(cells), unit, step, first, last, note, self.plant)
            self.ledger.inputs.append((found._replace(quantities=tuple(quantities)), cells))

    def leave_unread(self, message: Text, cells: Collection[Cell], *, quiet: bool = False) -> None:
        """Warns once that these cells of one sheet are not read."""
        if cells:
            self.use(cells)
            area = Range.around(cells)
            self.warnings.append(Finding(message, min(cells), area=area, quiet=quiet))

    def error(self, message: Text, cell: Cell | None = None, month: Span | None = None) -> None:
        self.errors.append(Finding(message, cell, month))

    def warn(self, message: Text, cell: Cell | None = None, month: Span | None = None) -> None:
        self.warnings.append(Finding(message, cell, month))

    def conflict(self, message: Text, cell: Cell) -> None:
        """Reports a note on the unit. The first release ignored it, so format 1 gets a warning."""
        self._error_unless(self.ledger.version < 2, message, cell)

    def doubt(self, message: Text, cell: Cell) -> bool:
        """Reports a reading that is almost surely wrong, and returns whether to go on.

        The first release let it pass, so a workbook that states format 1 gets only a warning.
        """
        return self._error_unless(self.ledger.version == 1, message, cell)

    def _error_unless(self, is_format_1: bool, message: Text, cell: Cell) -> bool:
        (self.warn if is_format_1 else self.error)(message, cell)
        self.ledger.needs_format_1 |= is_format_1
        return is_format_1

    def failure(self, language: Language) -> InputError:
        error = InputError(abridged([*self.ledger.causes, *self.errors]), language)
        error.inputs = (*(read for read, _ in self.ledger.inputs), *self.ledger.limits)
        error.unit_notes = self.ledger.unit_notes
        return error


def abridged(findings: Sequence[Finding]) -> list[Finding]:
    """The first findings and a count of the rest. A gross one is never dropped."""
    kept = [f for index, f in enumerate(findings) if index < MOST_FINDINGS or f.gross]
    if len(kept) < len(findings):
        more = Text(
            "{count} more are not listed. Correct these first.",
            "Hay {count} más que no se muestran. Corrija primero los anteriores.",
            count=len(findings) - len(kept),
        )
        kept.append(Finding(more, month=findings[MOST_FINDINGS].month))
    return kept


class Transposed(Block):
    """A block with its rows and columns exchanged, so that one reader serves both orientations."""

    @cached_property
    def filled(self) -> dict[int, Row]:
        transposed: dict[int, Row] = {}
        for row, cells in Block(self.sheet, self.row, self.column, self.rows).filled.items():
            for column, value in cells.items():
                transposed.setdefault(column, {})[row] = value
        return dict(sorted(transposed.items()))

    @property
    def merges(self) -> Sequence[Merge]:
        return [(left, top, right, bottom) for top, left, bottom, right in merges_of(self.rows)]

    def cell(self, row: int, column: int) -> Cell:
        return new_cell((self.sheet, column, row))

    def cells(self, rows: Iterable[int], columns: Iterable[int]) -> list[Cell]:
        return [self.cell(row, column) for row, column in product(rows, columns)]
