"""The look of an input sheet: what is a title, a header, a note or a cell to fill in."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from itertools import groupby

from alicura_xl.drawing import theme
from alicura_xl.drawing.sheet import Area, Content, Sheet, Style, Validation
from alicura_xl.model.cells import UnsavedFormula, Value
from alicura_xl.model.formats import Formatted, merges_of
from alicura_xl.model.text import Language, Text
from alicura_xl.read.cells.block import Block
from alicura_xl.read.cells.size import MAX_CELLS

MONTH_FORMAT = "mmm yyyy"
ANY_NUMBER = Text(
    "Enter a number, or leave the cell blank.", "Escriba un número o deje la celda vacía."
)


class SheetStyler:
    """Copies a block cell for cell, and styles the copy.

    Rows and columns are those of `block`, even if it is transposed.
    """

    def __init__(self, key: str, block: Block, language: Language) -> None:
        self.block, self.language = block, language
        self.sheet = Sheet(f"input {key}", block.sheet, is_result=False, tab_color=theme.ORANGE)
        self.sheet.rows = [[_content(value) for value in row] for row in block.rows]
        self._merged: set[tuple[int, int]] = set()
        self._format_times()
        self._copy_merges()

    def finished(self) -> Sheet:
        """A format that shows a unit is part of the value, so it goes over all our styles."""
        formats: dict[tuple[int, str], list[int]] = {}
        for row, values in enumerate(self.block.rows, 1):
            for column, value in enumerate(values, 1):
                if isinstance(value, Formatted):
                    formats.setdefault((column, value.code), []).append(row)
        self._apply(formats)
        return self.sheet

    def merge(self, area: Area) -> None:
        """Merges an area, unless it overlaps another or would hide a value."""
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        if not 1 < len(rows) * len(columns) <= MAX_CELLS - len(self._merged):
            return
        cells = [(row, column) for row in rows for column in columns]
        hidden = (
            self.sheet.rows[r - 1][c - 1 : c] for r, c in cells[1:] if r <= len(self.sheet.rows)
        )
        if self._merged.isdisjoint(cells) and all(value in ([], [None]) for value in hidden):
            self._merged.update(cells)
            self.sheet.merges.append(area)

    def _copy_merges(self) -> None:
        rows = self.sheet.rows
        width = max(map(len, rows), default=0)
        for top, left, bottom, right in merges_of(self.block.rows):
            if top <= len(rows) and rows[top - 1][left - 1 : left] not in ([], [None]):
                self.merge(Area(top, left, min(bottom, len(rows)), min(right, width)))

    def area(self, top: int, left: int, bottom: int, right: int) -> Area:
        first, last = self.block.cell(top, left), self.block.cell(bottom, right)
        return Area(first.row, first.column, last.row, last.column)

    def style(self, rows: Iterable[int], left: int, right: int, style: Style) -> None:
        for top, bottom in runs(rows):
            self.sheet.style(self.area(top, left, bottom, right), style)

    def width(self, column: int, width: float) -> None:
        cell = self.block.cell(0, column)
        if cell.column:
            self.sheet.widths[cell.column] = width

    def spare(self, after: int, count: int) -> list[int]:
        """Blank rows under the table, to invite more."""
        rows = range(after + 1, min(after + count, 1_048_576) + 1)
        taken = next((row for row in rows if row in self.block.filled), rows.stop)
        return list(range(after + 1, taken))

    def header(self, top: int, bottom: int, left: int, right: int) -> None:
        area = self.area(top, left, bottom, right)
        self.sheet.style(area, theme.HEADER)
        if area.top == top and area.left == left and area.bottom == bottom:
            for row in range(top, bottom + 1):
                for column, value in self.block.filled.get(row, {}).items():
                    self.sheet.fit(row, str(value), self.sheet.widths.get(column, 9) / 1.15)
            if bottom <= 10:
                self.sheet.freeze, self.sheet.repeat_rows = (bottom, 0), (top, bottom)

    def numbers(
        self,
        rows: Sequence[int],
        left: int,
        right: int,
        least: float | None = None,
        *,
        validate: bool = True,
    ) -> None:
        """Input cells for numbers, with as many decimals as they need."""
        values = [self.block.at(row, c) for row in rows[:200] for c in range(left, right + 1)]
        self.style(
            rows, left, right, theme.INPUT._replace(number_format=_format(values), align="right")
        )
        if not validate:
            return
        for top, bottom in runs(rows):
            error = ANY_NUMBER.render(self.language)
            area = self.area(top, left, bottom, right)
            self.sheet.validations.append(Validation(area, error, minimum=least))

    def labels(self, rows: Sequence[int], column: int, number_format: str | None = None) -> None:
        self.style(
            rows,
            column,
            column,
            theme.INPUT._replace(align="left", indent=1, number_format=number_format),
        )

    def texts(self, header: int, used: set[int], right: int) -> None:
        """The first lone text above the header is the title, and the other lone texts are notes."""
        titled = False
        for row, cells in self.block.filled.items():
            column, value = next(iter(cells.items()))
            if row in used or len(cells) > 1 or not isinstance(value, str):
                continue
            if self.block.cell(1, 2).row != 1:
                return
            if row < header and not titled and len(value) < 60:
                self.sheet.style(Area.cell(row, column), theme.TITLE)
                self.sheet.heights[row], titled = 24, True
                continue
            area = Area(row, column, row, max(right, column))
            self.merge(area)
            self.sheet.style(area, theme.NOTE)
            self.sheet.fit(
                row, value, sum(self.sheet.widths.get(c, 9) for c in range(column, area.right + 1))
            )

    def _format_times(self) -> None:
        formats: dict[tuple[int, str], list[int]] = {}
        for row, values in enumerate(self.block.rows, 1):
            for column, value in enumerate(values, 1):
                if isinstance(value, time | timedelta):
                    formats.setdefault((column, "[h]:mm"), []).append(row)
                elif isinstance(value, datetime) and value.time() != time():
                    formats.setdefault((column, "yyyy-mm-dd hh:mm"), []).append(row)
        self._apply(formats)

    def _apply(self, formats: dict[tuple[int, str], list[int]]) -> None:
        for (column, code), rows in formats.items():
            for top, bottom in runs(rows):
                self.sheet.style(Area(top, column, bottom, column), Style(number_format=code))


def runs(rows: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last of each run of consecutive rows."""
    groups = (list(g) for _, g in groupby(enumerate(sorted(rows)), lambda pair: pair[1] - pair[0]))
    return [(group[0][1], group[-1][1]) for group in groups]


def _content(value: Value) -> Content:
    if isinstance(value, UnsavedFormula):
        return value.formula  # as text: a blank would hide that the value is unknown
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return value / timedelta(days=1)
    if isinstance(value, date) and value.year < 1901:  # before Excel's calendar
        return value.isoformat()
    if isinstance(value, float | str):  # writers go by the exact type
        return float(value) if isinstance(value, float) else str(value)
    return value


def _format(values: Iterable[Value]) -> str | None:
    given = [value for value in values if value is not None]
    if any(isinstance(value, date | time | timedelta) for value in given):
        return None  # shown as the dates that they wrongly are, so that they stay refused
    numbers = [abs(v) for v in given if isinstance(v, int | float) and 0 < abs(v) < 1e15]
    if not numbers:
        return None
    places = max(len(f"{number:.6f}".rstrip("0").partition(".")[2]) for number in numbers)
    places = min(places, 2 if max(numbers) >= 100 else 3 if max(numbers) >= 1 else 6)
    # A whole-number format would show a fraction that is typed later as if it were rounded.
    return "#,##0." + "0" * max(places, 2)
