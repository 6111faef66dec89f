"""Lists what is left on one sheet after it was read, and finds the labels near it."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, time, timedelta
from functools import cached_property

from alicura_xl.model.cells import Cell, CellError, Range, Value
from alicura_xl.model.inputs import InputRead
from alicura_xl.read.cells.block import Block
from alicura_xl.read.cells.numbers import is_numeric, is_words

Place = tuple[int, int]  # row and column
Lines = dict[int, list[int]]

_NO_NUMBERS = (bool, CellError)


def lines(places: Iterable[Place]) -> tuple[Lines, Lines]:
    """The columns of each row and the rows of each column, in order."""
    rows: Lines = defaultdict(list)
    columns: Lines = defaultdict(list)
    for row, column in sorted(places):
        rows[row].append(column)
        columns[column].append(row)
    return dict(rows), dict(columns)


class Survey:
    """The numbers and texts of one sheet that no reader used.

    Most sheets have none, so everything else is computed only when it is asked for.
    """

    def __init__(
        self,
        key: str,
        block: Block,
        inputs: Sequence[tuple[InputRead, Collection[Cell]]],
        accounted: Collection[Cell],
    ) -> None:
        self.key, self.block, self.accounted = key, block, accounted
        width = max(map(len, block.rows), default=0)  # a function's ranges may share a sheet
        end = Cell(block.sheet, block.row + len(block.rows) - 1, block.column + width - 1)
        whole = Range(block.corner, end)
        own = (one for one in inputs if one[0].cells.first.sheet == block.sheet)
        self.inputs = [one for one in own if whole.holds(one[0].cells.first)]
        self.numbers: dict[Place, Value] = {}  # and dates
        self.texts: dict[Place, str] = {}
        self._word_columns: Lines = {}
        sheet = block.sheet
        for row, cells in block.filled.items():
            for column, value in cells.items():
                if (sheet, row, column) in accounted or isinstance(value, _NO_NUMBERS):
                    continue
                if isinstance(value, str) and not is_numeric(value):
                    self.texts[row, column] = value
                else:
                    self.numbers[row, column] = value

    @property
    def is_series(self) -> bool:
        return self.key in ("prices", "flows", "volumes")

    @cached_property
    def values(self) -> set[Place]:
        """The cells that hold an input's values."""
        return {(row, column) for _, cells in self.inputs for _, row, column in cells}

    @cached_property
    def value_lines(self) -> tuple[Lines, Lines]:
        return lines(self.values)

    @cached_property
    def _word_rows(self) -> Lines:
        return lines(
            (row, column)
            for row, cells in self.block.filled.items()
            for column, value in cells.items()
            if is_words(value)
        )[1]

    def left(self, row: int, column: int, reach: int = 16_384) -> list[str]:
        """The nearest two texts to the left, the nearest first."""
        if row not in self._word_columns:
            cells = self.block.filled.get(row, {})
            self._word_columns[row] = [c for c, value in cells.items() if is_words(value)]
        near = _before(self._word_columns[row], column)
        return [str(self.block.at(row, c)) for c in near if column - c <= reach]

    def above(self, row: int, column: int) -> list[str]:
        """The nearest text above, and the one over it where a header has two rows."""
        near = _before(self._word_rows.get(column, []), row)
        return [str(self.block.at(r, column)) for r in near if near[0] - r <= 1]

    def is_date(self, place: Place) -> bool:
        return isinstance(self.block.at(*place), date | time | timedelta)


def _before(places: list[int], place: int) -> list[int]:
    end = bisect_left(places, place)
    return places[max(end - 2, 0) : end][::-1]
