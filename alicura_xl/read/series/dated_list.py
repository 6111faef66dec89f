"""A series as a list: a date and a value in each row, in any order."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Cell, Value, column_letters
from alicura_xl.model.findings import Finding
from alicura_xl.model.text import Text
from alicura_xl.model.units import Quantity, Unit
from alicura_xl.read.cells.block import Transposed
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.names import fold
from alicura_xl.read.cells.numbers import Numbers, is_numeric
from alicura_xl.read.series.across import TimeHeader
from alicura_xl.read.series.clock import are_iso_weeks, week_of
from alicura_xl.read.series.missing import read_values
from alicura_xl.read.series.side_calculations import UndatedRows, merged_cells, refuse_merged
from alicura_xl.read.series.stamps import Stamps
from alicura_xl.read.series.steps import intervals
from alicura_xl.read.series.time_series import DAY, MONTH, WEEK, Entry, Missing, TimeSeries

_IDENTIFIER = re.compile(
    r"(.* )?(id|no|nro|num|number|numero|cod|code|codigo|cd)|(id|cod|codigo|nro) .*|n"
    r"|station|estacion|estacao|site|posto|sensor|node|nodo|zone|zona|region|area|barra|bus"
    r"|sub(mercado|sistema)|gauge|plant|central|usina|scenario|escenario"
)
_WEEK_ENDING = re.compile(
    r"week end(ing|ed|s)?( on)?|end of( the)? week|(fin|cierre) de( la)? semana"
    r"|semana (al|hasta|terminada|finalizada|que termina)( el)?"
)
_NO_SUCH_DAY = Text(
    "The month has no such day. Clear the cell.", "El mes no tiene ese día. Vacíe la celda."
)
_BACKWARDS = Text(
    "The row ends before it starts. Correct its dates.",
    "La fila termina antes de empezar. Corrija sus fechas.",
)


class _Given(NamedTuple):
    stamp: datetime | None
    end: datetime | None
    value: Value
    cell: Cell


@dataclass
class DatedList:
    """A table whose rows are dated. `undated` says, for each other row, why it has no date."""

    table: Columns
    dated: dict[int, datetime]  # by row
    undated: dict[int, Text]
    stamps: Stamps
    across: TimeHeader | None = None
    year_cells: set[Cell] = field(default_factory=set)  # titles that date the rows

    @classmethod
    def of(cls, table: Columns, places: dict[str, int], *, ranges: bool = False) -> DatedList:
        found = cls(table, {}, {}, Stamps(table.block, places, table.rows, ranges=ranges))
        for row, stamp in found.stamps.read().items():
            if isinstance(stamp, Text):
                found.undated[row] = stamp
            else:
                found.dated[row] = stamp
        return found

    @cached_property
    def candidates(self) -> list[int]:
        """The columns that may hold the values: those with numbers, or else with a header."""
        if self.across:
            return list(self.across.offsets)
        table, times = self.table, set(self.stamps.places.values())
        numeric: set[int] = set()
        for row in self.dated:
            cells = table.block.filled[row]
            numeric.update(c for c in cells.keys() - numeric - times if is_numeric(cells[c]))
        values = {column for column in numeric if not self._is_identifier(column)}
        return sorted(values or numeric or table.headings.keys() - times)

    def _is_identifier(self, column: int) -> bool:
        """Whether a column holds a code such as a station's: it is so headed, and it repeats."""
        if not _IDENTIFIER.fullmatch(fold(self.name(column))):
            return False
        return 2 * len({self.table.block.at(row, column) for row in self.dated}) <= len(self.dated)

    def name(self, column: int) -> str:
        heading = self.table.headings.get(column)
        return heading.name if heading and heading.name else self.letter(column)

    def letter(self, column: int) -> str:
        """Returns a column's letter, or the row's number in a list that runs across the sheet."""
        block = self.table.block
        return str(column) if isinstance(block, Transposed) else column_letters(column)

    def columns_of(self, column: int) -> list[int]:
        """A series takes one column, or all those of the hours across."""
        return self.candidates if self.across else [column]

    def numbers(self, column: int, unit: Unit) -> Numbers:
        at = self.table.block.at
        values = [at(row, own) for own in self.columns_of(column) for row in self.dated]
        return Numbers(unit, values, values)

    def time_cells(self) -> Iterator[Cell]:
        """Yields the cells that date the values, so that they can be marked as read."""
        block, columns = self.table.block, set(self.stamps.places.values())
        yield from block.cells(self.dated, columns)
        yield from self.year_cells
        if self.across:
            yield from (block.cell(self.table.bottom, column) for column in self.candidates)

    def series(
        self,
        column: int,
        unit: Unit,
        target: Quantity,
        numbers: Numbers,
        *,
        stored: bool = False,
        rows: Collection[int] | None = None,
    ) -> TimeSeries:
        """Reads the values of one column, in all the rows or in the given ones."""
        series = TimeSeries(unit, target, self.stamps.cell(self.table.top), stored)
        chosen = set(self.table.rows if rows is None else rows)
        block, dated = self.table.block, [row for row in self.dated if row in chosen]
        merged = {}
        if block.merges:
            merged = merged_cells(block, list(product(dated, self.columns_of(column))))
        given = []
        for one in self._cells(column, dated, merged):
            if one.value is not None:
                given.append(one)
            elif one.stamp:
                series.blanks.append((one.stamp, one.end or one.stamp, one.cell))
        self._classify_undated(column, chosen, series)
        if self._add_entries(series, given, numbers):
            refuse_merged(series, {block.cell(*place) for place in merged})
            series.currency = numbers.currency
        return series

    def _add_entries(self, series: TimeSeries, given: list[_Given], numbers: Numbers) -> bool:
        """Gives each value its interval of time. Returns false if the dates show no known step."""
        stamps = sorted({one.stamp for one in given if one.stamp and not one.end})
        found = intervals(stamps, self.lone_step, starts=self.stamps.starts or bool(self.across))
        if isinstance(found, Text):
            series.undated_values.append(Finding(found, given[0].cell))
            return False
        times, entries = dict(zip(stamps, found, strict=True)), []
        read = read_values([one.value for one in given], numbers)
        for (stamp, end, _, cell), number in zip(given, read, strict=True):
            if stamp and not end:
                entries.append(Entry(*times[stamp], number, cell))
            elif stamp and end and stamp < end:
                entries.append(Entry(stamp, end, number, cell))
            elif not isinstance(number, Missing):
                series.undated_values.append(Finding(_BACKWARDS if stamp else _NO_SUCH_DAY, cell))
        series.extend(entries)
        return True

    def _is_weekly(self, rows: list[int]) -> bool:
        days = sorted({self.dated[row] for row in rows})
        return min((later - day for day, later in pairwise(days)), default=None) == WEEK

    def _cells(
        self, column: int, rows: list[int], merged: dict[tuple[int, int], Value]
    ) -> Iterator[_Given]:
        block, across = self.table.block, self.across
        if across and across.kind == "weeks":
            yield from self._weeks_across(across, rows)
            return
        name = fold(self.name(self.stamps.column))
        ending = _WEEK_ENDING.fullmatch(name) or (
            name in vocabulary.END_HEADERS and self._is_weekly(rows)
        )
        for row in rows:
            stamp, end = self.dated[row], self.stamps.ends.get(row)
            if ending:
                stamp, end = stamp + DAY - WEEK, stamp + DAY
            if across is None:
                value = merged.get((row, column), block.filled[row].get(column))
                yield _Given(stamp, end, value, block.cell(row, column))
                continue
            for own, when in across.stamps(stamp):
                yield _Given(
                    when, None, merged.get((row, own), block.at(row, own)), block.cell(row, own)
                )

    def _weeks_across(self, across: TimeHeader, rows: list[int]) -> Iterator[_Given]:
        block = self.table.block
        places = {
            (row, column): (self.dated[row].year, week)
            for row in rows
            for column, week in across.weeks.items()
            if block.at(row, column) is not None
        }
        weeks = set(places.values())
        iso = self.stamps.iso_weeks = are_iso_weeks(weeks)
        for place, week in places.items():
            yield _Given(*week_of(*week, weeks, iso), block.at(*place), block.cell(*place))

    def _classify_undated(self, column: int, chosen: set[int], series: TimeSeries) -> None:
        block, columns = self.table.block, self.columns_of(column)
        header, undated_rows = (
            block.filled.get(self.table.bottom),
            UndatedRows(block, self.dated, columns),
        )
        for row, fault in self.undated.items():
            cells = block.filled[row]
            has_number = row in chosen and any(is_numeric(cells.get(own)) for own in columns)
            if has_number and cells != header:
                undated_rows.classify(
                    row, self._label(row), Finding(fault, self.stamps.cell(row)), series
                )

    def _label(self, row: int) -> Value:
        """Returns whatever a row has in the columns of the date."""
        parts = [
            v
            for c in sorted(self.stamps.places.values())
            if (v := self.table.block.at(row, c)) is not None
        ]
        return " ".join(map(str, parts)) if len(parts) > 1 else next(iter(parts), None)

    @property
    def lone_step(self) -> timedelta:
        """The time that a list of one row covers, judging by its header."""
        name = fold(self.name(self.stamps.column))
        return {"day": DAY, "dia": DAY, "week": WEEK, "semana": WEEK}.get(name, MONTH)
