"""A series as the paper prints it: a row for each year and a column for each month."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property, lru_cache
from itertools import chain, islice, pairwise, product

from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.findings import Finding
from alicura_xl.model.spans import Month, month_name
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import Quantity, Unit
from alicura_xl.read.cells.block import Block, Log, Row
from alicura_xl.read.cells.columns import HEADER_SEARCH, SECOND_TABLE
from alicura_xl.read.cells.dates import (
    MONTH_NAMES,
    beyond_years,
    month_number,
    month_of_year,
    parse_month,
    parse_years,
)
from alicura_xl.read.cells.headers import split_unit
from alicura_xl.read.cells.names import (
    closest,
    did_you_mean,
    field_names,
    fold,
    is_summary,
    name_key,
    shown,
)
from alicura_xl.read.cells.numbers import Numbers, broken_cell, is_numeric
from alicura_xl.read.series.across import find_time_header
from alicura_xl.read.series.missing import read_values
from alicura_xl.read.series.side_calculations import UndatedRows, merged_cells, refuse_merged
from alicura_xl.read.series.stamps import ANY_YEAR
from alicura_xl.read.series.time_series import Entry, TimeSeries, bounds


@dataclass
class YearTable:
    block: Block
    header: int
    months: dict[int, int]  # month number by column

    @cached_property
    def offsets(self) -> dict[int, int]:
        """Each column's distance in months from the January of the row's first year."""
        first = next(iter(self.months.values()))
        return {c: number - 1 + 12 * (number < first) for c, number in self.months.items()}

    @property
    def spans_two_years(self) -> bool:
        return max(self.offsets.values()) > 11

    @cached_property
    def rows(self) -> list[int]:
        return [row for row in self.block.filled if row > self.header]

    @cached_property
    def year_column(self) -> int:
        """The one headed "Year", or else the nearest to the left that holds years."""
        first = min(self.months)
        for row in (self.header, self.header - 1):
            for column, value in self.block.filled.get(row, {}).items():
                if _is_year_header(value) and column < first:
                    return column
        sample = [self.block.filled[row] for row in self.rows[:HEADER_SEARCH]]
        holding = [c for cells in sample for c in cells if c < first and self._year(cells[c])]
        return max(holding, default=max(first - 1, 1))

    @cached_property
    def years(self) -> dict[int, tuple[int, bool]]:
        """Each row's first year, and whether its label names two."""
        if self.year_column in self.months:
            return {}
        labels = {row: self.block.at(row, self.year_column) for row in self.rows}
        found = {row: year for row, label in labels.items() if (year := self._year(label))}
        plain = set(found.values())
        for row, label in labels.items():
            year = None if row in found else _remarked_year(label)
            is_total = is_summary(label) and year in plain
            if year and not is_total and not self.block.filled[row].keys().isdisjoint(self.months):
                found[row] = year
        return dict(sorted(found.items()))

    def _year(self, label: Value) -> tuple[int, bool] | None:
        if years := parse_years(label):
            return years
        month = parse_month(label)
        if month is None:
            return None
        # Excel turns 2001/02 into February 2001 as it is typed.
        was_retyped = month.number == (month.year + 1) % 100
        starts = month.number == next(iter(self.months.values()))
        return (month.year, self.spans_two_years) if was_retyped or starts else None

    def time_cells(self) -> Iterator[Cell]:
        """Yields the cells that date the values, so that they can be marked as read."""
        block = self.block
        headers = (row for row in self.rows if block.filled[row] == block.filled[self.header])
        yield from block.cells((self.header, *headers), self.months)
        yield from block.cells(self.years, (self.year_column,))

    def check(self, log: Log) -> bool:
        """Whether every month can be placed without guessing."""
        before = len(log.errors)
        for (_, earlier), (column, later) in pairwise(self.offsets.items()):
            if later <= earlier:
                log.error(_DISORDER, self.block.cell(self.header, column))
                return False
        header = self.block.filled[self.header]
        for row in self.rows:
            cells = self.block.filled[row]
            if row not in self.years and len(_month_columns(cells)) > 1 and cells != header:
                log.error(SECOND_TABLE, self.block.cell(row, min(cells)))
        self._check_columns(log)
        self._check_labels(log)
        return len(log.errors) == before

    def _check_columns(self, log: Log) -> None:
        """Refuses an unnamed column of numbers beside the months, if it may be an absent month."""
        if len(self.months) == 12:
            return
        for column in range(max(min(self.months) - 1, self.year_column + 1), max(self.months) + 2):
            name = self.block.at(self.header, column) or self.block.at(self.header - 1, column)
            if column in self.months or is_summary(name):
                continue
            if any(is_numeric(self.block.at(row, column)) for row in self.years):
                near = closest(str(name), MONTH_NAMES, 0.6) if name else None
                hint = did_you_mean(month_name(near)) if near else None
                log.error(sentences(_NO_MONTH, hint), self.block.cell(self.header, column))

    def _check_labels(self, log: Log) -> None:
        starts_in_january = next(iter(self.months.values())) == 1
        name = fold(str(self.block.at(self.header, self.year_column)))
        for row, (year, names_two) in self.years.items():
            cell = self.block.cell(row, self.year_column)
            if names_two and starts_in_january:
                log.error(_WHICH_YEAR, cell)
                return
            if not names_two and self.spans_two_years:
                labels = f"{name} {fold(str(self.block.at(row, self.year_column)))}"
                # American water years go by their end, others by their start.
                report = log.error if re.search("water|wy|hydro", labels) else log.warn
                report(_one_year(year, Month(year, next(iter(self.months.values())))), cell)
                return

    def series(
        self,
        unit: Unit,
        target: Quantity,
        *,
        stored: bool = False,
        rows: Collection[int] | None = None,
    ) -> TimeSeries:
        block, chosen = self.block, set(self.rows if rows is None else rows)
        series = TimeSeries(unit, target, block.cell(self.header, self.year_column), stored)
        own, offsets = [row for row in self.years if row in chosen], tuple(self.offsets.values())
        places = list(product(own, self.months))
        merged = merged_cells(block, places)
        values = [value for row in own for value in map(block.filled[row].get, self.months)]
        if merged:
            values = [merged.get(place, value) for place, value in zip(places, values, strict=True)]
        numbers, entries = Numbers(unit, values, values), []
        times = chain.from_iterable(_months_from(self.years[row][0], offsets) for row in own)
        read = zip(values, read_values(values, numbers), strict=True)
        for (start, end), (value, number), cell in zip(
            times, read, block.cells(own, self.months), strict=True
        ):
            if value is not None:
                entries.append(tuple.__new__(Entry, (start, end, number, cell)))
            else:
                series.blanks.append((start, end, cell))
        series.extend(entries)
        refuse_merged(series, {block.cell(*place) for place in merged})
        undated_rows = UndatedRows(block, self.years, list(self.months))
        for row in sorted(chosen - self.years.keys()):
            cells, label = block.filled[row], block.at(row, self.year_column)
            has_number = any(is_numeric(cells.get(column)) for column in self.months)
            if has_number and cells != block.filled[self.header]:
                fault = Finding(_not_a_year(label), block.cell(row, self.year_column))
                undated_rows.classify(row, label, fault, series)
        series.currency = numbers.currency
        return series


def _remarked_year(label: Value) -> tuple[int, bool] | None:
    """Reads the year in a label such as "2026 (average)", "Forecast 2026" or "1994/95*"."""
    numbers = re.findall(r"\b[0-9]+\b", fold(label)) if isinstance(label, str) else []
    if not numbers or len(numbers[0]) != 4 or parse_month(label):
        return None
    return parse_years(" ".join(numbers))


@lru_cache(maxsize=512)
def _months_from(year: int, offsets: tuple[int, ...]) -> list[tuple[datetime, datetime]]:
    return [bounds(Month(year, 1) + offset) for offset in offsets]


def find_year_table(block: Block) -> YearTable | None:
    best: YearTable | None = None
    for row, cells in islice(block.filled.items(), HEADER_SEARCH):
        if str not in map(type, cells.values()):
            continue
        months = _month_columns(cells)
        enough = len(set(months.values())) > 1 or any(map(_is_year_header, cells.values()))
        if enough and len(months) > (len(best.months) if best else 0):
            best = YearTable(block, row, months)
        if best and len(best.months) >= 12:
            break
    return best


def _month_columns(cells: Row) -> dict[int, int]:
    """Months by name; after a header "Year", also by number or as dates."""
    names = {c: _month_headed(v) for c, v in cells.items() if isinstance(v, str)}
    found = {column: number for column, number in names.items() if number}
    if found or not any(map(_is_year_header, islice(cells.values(), 2))) or find_time_header(cells):
        return found
    others = {c: v.month if isinstance(v, date) else month_of_year(v) for c, v in cells.items()}
    return {column: number for column, number in others.items() if number}


@lru_cache(maxsize=1024)
def _month_headed(header: str) -> int | None:
    return month_number(split_unit(header)[0])


def _is_year_header(value: Value) -> bool:
    return isinstance(value, str) and name_key(split_unit(value)[0]) in field_names((ANY_YEAR,))


_DISORDER = Text(
    "This month is repeated or out of order. Keep one table, with its months in calendar order "
    "from any first month.",
    "Este mes está repetido o fuera de orden. Deje una sola tabla, con los meses en orden a partir "
    "de cualquiera.",
)
_NO_MONTH = Text(
    "This column has numbers, but its header is not a month. Name the month, or “Total”.",
    "Esta columna tiene números, pero su encabezado no es un mes. Escriba el mes, o «Total».",
)
_WHICH_YEAR = Text(
    "The label names two years, but the months start in January, so their year is unclear. Write "
    "the calendar year alone, or start the months where the year starts.",
    "El rótulo nombra dos años, pero los meses empiezan en enero y no se sabe de cuál son. Escriba "
    "solo el año calendario, o empiece los meses donde empieza el año.",
)


def _one_year(year: int, first: Month) -> Text:
    return Text(
        "The row spans two years but names one. Write {label} if it starts in {first}, as a "
        "single year is taken to mean, or else {other}; the same in each row.",
        "La fila abarca dos años pero nombra uno. Escriba {label} si empieza en {first}, como se "
        "entiende un año solo, o si no {other}; igual en cada fila.",
        label=year_label(year),
        first=first,
        other=year_label(year - 1),
    )


def year_label(year: int) -> str:
    return f"{year}/{(year + 1) % 100:02d}"


def _not_a_year(label: Value) -> Text:
    if label is None:
        return Text(
            "This row has numbers but no year. Write its year, such as 1994/95, or “Total”.",
            "Esta fila tiene números pero no año. Escriba su año, como 1994/95, o «Total».",
        )
    return (
        broken_cell(label)
        or beyond_years(f"{shown(label)}-01")
        or Text(
            "“{label}” is not a year. Write it as 1994/95 or 1994, or “Total” to skip the row.",
            "«{label}» no es un año. Escríbalo como 1994/95 o 1994, o «Total» para omitir la fila.",
            label=shown(label),
        )
    )
