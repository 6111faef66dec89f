"""Tells a side calculation from a row whose date is mistyped, and a merged total from a value."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from math import fsum, isclose

from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.findings import Finding
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Block
from alicura_xl.read.cells.dates import MONTH_NAMES
from alicura_xl.read.cells.names import closest, fold, is_summary
from alicura_xl.read.cells.numbers import plain_number
from alicura_xl.read.series.time_series import TimeSeries

_MERGED_AMOUNT = Text(
    "This volume is merged over several dates, and may be that of each or their total. Unmerge it "
    "and give each its own.",
    "Este volumen está combinado sobre varias fechas, y puede ser el de cada una o su total. "
    "Separe las celdas y escriba el de cada una.",
)


class UndatedRows:
    """Sorts the rows that have numbers and no date into side calculations and undated values.

    An undated value may stop the plan. A side calculation does not: `checks` later verifies it as a
    total, or reports it as not read.
    """

    def __init__(self, block: Block, dated: Collection[int], columns: Sequence[int]) -> None:
        self._block, self._dated, self._columns = block, dated, columns
        self._first, self._last = min(dated, default=0), max(dated, default=0)
        self._totals: dict[int, tuple[float, float]] = {}

    def classify(self, row: int, label: Value, fault: Finding, series: TimeSeries) -> None:
        """Adds one such row to the right list of the series, unless it is labelled as a total."""
        cells = self._block.filled[row]
        if not any(is_summary(value) for c, value in cells.items() if c not in self._columns):
            (
                series.side_calculations
                if self._is_side_calculation(row, label)
                else series.undated_values
            ).append(fault)

    def _is_side_calculation(self, row: int, label: Value) -> bool:
        cells = self._block.filled[row]
        if not self._dated or self._first < row < self._last:
            return False
        if label is not None:
            return isinstance(label, str) and not _may_be_a_date(label)
        between = range(self._last + 1, row) if row > self._last else range(row + 1, self._first)
        apart = any(other not in self._block.filled for other in between[:50])
        return apart or all(self._is_total(c, cells[c]) for c in self._columns if c in cells)

    def _is_total(self, column: int, value: Value) -> bool:
        if column not in self._totals:
            read = (plain_number(self._block.at(row, column)) for row in self._dated)
            numbers = [number for number in read if number is not None]
            self._totals[column] = fsum(numbers), fsum(numbers) / max(len(numbers), 1)
        number = plain_number(value)
        return number is not None and any(
            isclose(number, n, rel_tol=1e-4) for n in self._totals[column]
        )


def _may_be_a_date(label: str) -> bool:
    words = re.findall(r"[^\W\d]{3,}", fold(label))
    if not words or re.search("[0-9]{3}|[0-9] [0-9]", fold(label)):
        return True
    return any(word in MONTH_NAMES or closest(word, MONTH_NAMES, 0.8) for word in words[:3])


def merged_cells(block: Block, places: Collection[tuple[int, int]]) -> dict[tuple[int, int], Value]:
    """Returns the value of each of these places that is merged with another of them."""
    origins = {place: block.origin(*place) for place in places} if block.merges else {}
    shared = {own for place, own in origins.items() if own != place and own in origins}
    return {place: block.at(*own) for place, own in origins.items() if own in shared}


def refuse_merged(series: TimeSeries, cells: Collection[Cell]) -> None:
    """Refuses a merged volume, which may be a total. A merged price or flow holds in each cell."""
    if cells and series.is_amount and not series.unit.monthly:
        series.entries = [
            e._replace(number=_MERGED_AMOUNT) if e.cell in cells else e for e in series.entries
        ]
