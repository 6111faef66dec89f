"""Reads when a row of Limits or Price bands holds.

There is one rule. A row holds from the first day that its start names to the last day that its end
names, and each may name a day, a week or a month. Without an end it holds for the week or the month
that it names, or else for the plan's period that has its date. `date_doubts` warns where the same
cells have a second natural reading.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from datetime import date
from itertools import pairwise

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Value
from alicura_xl.model.spans import Days, Month, Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.dates import (
    date_parts,
    day_order,
    month_number,
    month_of_year,
    not_a_month,
    parse_month,
    parse_stamp,
    whole_number,
)
from alicura_xl.read.cells.names import fold, name_key
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.sheets.calendar import DAY, NO_END, DateRange, EveryYear, When, month_of
from alicura_xl.read.sheets.tables import entry

_ISO_WEEK = re.compile(r"(?i)[0-9]{4}\W?[ws][0-9]{1,2}")
_FAR_END = re.compile(r"\b9999\b|^2958465")  # 31 Dec 9999, also as a serial number
_A_RUN = Text(
    "A week is written as 2026-W28. For several days, weeks or months, keep the first here, and "
    "put the last in a column “Until”.",
    "Una semana se escribe 2026-S28. Para varios días, semanas o meses, deje aquí el primero, y "
    "ponga el último en una columna «Hasta».",
)
_NO_MONTH = Text(
    "A number does not say which days these are. Write the date; or head the column “Month”, if "
    "it numbers the months.",
    "Un número no dice de qué días se trata. Escriba la fecha; o titule la columna «Mes», si "
    "numera los meses.",
)


def _header(table: Columns) -> str:
    heading = table.headings.get(table.places.get("month", 0))
    return fold(heading.name) if heading else ""


def month_list(table: Columns) -> DatedList:
    places = {key: column for key, column in table.places.items() if key in ("month", "year")}
    if _header(table) in vocabulary.WEEK_HEADERS:  # a number there is a week's
        places["week"] = places.pop("month")
    return DatedList.of(table, places)


class Times:
    """When each row of a table holds, in a plan whose periods are in step with `anchor`."""

    def __init__(self, table: Columns, anchor: Span, horizon: Sequence[Span] = ()) -> None:
        self.table, self.anchor = table, anchor
        self.horizon = horizon or [anchor]
        self.listing = month_list(table) if "month" in table.places else None
        self.header = _header(table)
        self.is_by_month = self.header in ("month", "mes")
        values = (table.at(row, key) for row in table.rows for key in ("month", "until"))
        self.order = day_order(values)
        self._starts: dict[int, int | date | None] = {}

    def read(self, row: int, log: Log) -> When | date | None:
        """A lone date is left for `settle`. `None` comes with an error."""
        start = self.start(row)
        if start is not None and "until" not in self.table.places:
            return start if isinstance(start, date) else (start,)
        (value, cell), (until, until_cell) = (entry(self.table, row, k) for k in ("month", "until"))
        if every_year := self._every_year(value, until):
            return every_year
        if start is None:
            typed = cell == self.table.block.cell(row, self.table.places.get("month", 0))
            fault = self.listing.undated.get(row) if self.listing and typed else None
            fault = _NO_MONTH if self._is_count(value) else fault
            hint = (
                _A_RUN if isinstance(value, str) and not parse_stamp(value, "day first") else None
            )
            log.error(sentences(fault or not_a_month(value), hint), cell)
            return None
        if until is None:
            return start if isinstance(start, date) else (start,)
        if self._is_count(until):
            log.error(_NO_MONTH, until_cell)
            return None
        found = self._run(start, until) if isinstance(start, date) else _months(start, until)
        if isinstance(found, Text):
            log.error(found, until_cell)
            return None
        return found

    def start(self, row: int) -> int | date | None:
        """A date, or a month of every year; 0 is every month."""
        if row not in self._starts:
            self._starts[row] = self._start(row)
        return self._starts[row]

    def _start(self, row: int) -> int | date | None:
        value, column = entry(self.table, row, "month")[0], self.table.places.get("month", 0)
        if not column or (isinstance(value, str) and name_key(value) in vocabulary.EVERY_MONTH):
            return 0
        if (number := month_of_year(value)) and entry(self.table, row, "year")[0] is None:
            return None if self._is_count(value) else number
        dated = self.listing.dated if self.listing and value is not None else {}
        stamp = dated.get(row) or dated.get(self.table.block.origin(row, column)[0])
        if stamp is None and parse_month(value, self.order):  # Until may show the order
            stamp = parse_stamp(value, self.order)
        return stamp.date() if stamp else None

    def _is_count(self, value: Value) -> bool:
        """Whether a number counts weeks, days or the plan's periods, and so is no month's."""
        periods = self.header in ("period", "periodo") and self.anchor.step != "month"
        return (periods or self.header in (*vocabulary.WEEK_HEADERS, "day", "dia")) and 0 < (
            whole_number(value) or 0
        ) < 400

    def is_label(self, row: int) -> bool:
        """Whether a row's time is one even with nothing beside it, as a stray number is not."""
        value = self.table.at(row, "month")
        is_number = isinstance(value, int | float) and value > 12
        return not is_number and self.start(row) is not None

    def _every_year(self, start: Value, until: Value) -> When | None:
        """Reads "15 May" to "31 Aug". Two digits that follow each other may be years instead."""
        first, last = day_and_month(start), day_and_month(until)
        if not first or not last:
            return None
        is_day_first = str(start)[0].isdigit() and last[0] - first[0] not in (0, 1)
        if not is_day_first and parse_month(start) and parse_month(until):
            return None
        years = range(self.horizon[0].first.year - 1, self.horizon[-1].last.year + 1)
        wraps = last[::-1] < first[::-1]
        runs = [DateRange(_on(year, *first), _on(year + wraps, *last)) for year in years]
        if first[0] == 1 and last[0] >= Month(2001, last[1]).days:
            return _months_between(first[1], last[1])
        return EveryYear(tuple(runs))

    def _run(self, first: date, until: Value) -> DateRange | Text:
        last = self._last_day(first, until)
        if last is None:
            return not_a_month(until)
        if last < first:
            return Text(
                "Until is before the row's start, {first}. Correct one of the two.",
                "«Hasta» es anterior al inicio de la fila, {first}. Corrija uno de los dos.",
                first=Days(first),
            )
        return DateRange(first, last)

    def _last_day(self, first: date, until: Value) -> date | None:
        """Returns the last day of what an end names: a day, a week or a month."""
        is_far = until.year == 9999 if isinstance(until, date) else _FAR_END.search(str(until))
        if is_far or name_key(str(until)) in vocabulary.ONWARDS:
            return NO_END
        if number := month_of_year(until):
            return (month_of(first) + (number - first.month) % 12).last
        stamp = parse_stamp(until, self.order) if parse_month(until, self.order) else None
        if stamp is None:
            return None
        last = stamp.date() - DAY * ("24:00" in str(until))
        if is_week(until):
            return last + 6 * DAY
        as_months = self.anchor.step == "month" or self._is_typed_month(until)
        if is_month_text(until) or (as_months and first.day == 1 == last.day):
            return month_of(last).last
        return last

    def _is_typed_month(self, value: Value) -> bool:
        """Excel holds a typed "Jun 1995" as the first of June."""
        return not isinstance(value, str) and self.is_by_month

    def is_daily(self, days: Collection[date]) -> bool:
        """Whether these dates are a list of days, rather than one for each of some periods."""
        pairs = [(a, b) for a, b in pairwise(sorted(set(days))) if b - a == DAY]
        return any(self.anchor.step != "month" or a.month == b.month for a, b in pairs)

    def settle(self, rows: dict[int, When | date]) -> dict[int, When]:
        """Gives each lone date of one column its days."""
        lone = {row: day for row, day in rows.items() if isinstance(day, date)}
        days = {day for row, day in lone.items() if not self.names_month(row)}
        daily, monthly = self.is_daily(days), _is_monthly(days)
        found = {row: when for row, when in rows.items() if not isinstance(when, date)}
        for row, day in lone.items():
            value = entry(self.table, row, "month")[0]
            alone = days.isdisjoint(day + n * DAY for n in (-7, -1, 1, 7))
            span: Span = Days(day) if daily else self.anchor.holding(day)
            if self.names_month(row) or monthly:
                span = month_of(day)
            elif is_week(value) or (self.header in vocabulary.WEEK_HEADERS and not daily):
                span = Days(day, 7)
            elif day.day == 1 and alone and self._is_typed_month(value):
                span = month_of(day)
            found[row] = DateRange(span.first, span.last, span.step != "month")
        return dict(sorted(found.items()))

    def names_month(self, row: int) -> bool:
        value = entry(self.table, row, "month")[0]
        is_month = month_of_year(value) is not None or is_month_text(value)
        return is_month and not (self._is_count(value) or is_week(value))


def is_week(value: Value) -> bool:
    return isinstance(value, str) and _ISO_WEEK.fullmatch(value) is not None


def day_and_month(value: Value) -> tuple[int, int] | None:
    """Reads a day without its year: "1 May", "May 1" or "31 de agosto"."""
    parts = date_parts(value) if isinstance(value, str) else []
    months = [number for part in parts if (number := month_number(part))]
    days = [int(part) for part in parts if part.isdecimal() and len(part) <= 2]
    if len(parts) != 2 or len(months) != 1 or len(days) != 1:
        return None
    return (days[0], months[0]) if 1 <= days[0] <= Month(2000, months[0]).days else None


def _on(year: int, day: int, month: int) -> date:
    return date(year, month, min(day, Month(year, month).days))


def is_month_text(value: Value) -> bool:
    """Whether a date is written without a day: "Jun 1995", "1995-06" or 199506."""
    if not isinstance(value, str):
        return isinstance(value, int | float) and 180_000 < value < 300_000
    numbers = re.findall("[0-9]+", value)
    if any(map(month_number, re.findall(r"[^\W\d]+", value))):
        return len(numbers) < 2
    return len(numbers) == 2 or len(value) == 6


def _is_monthly(days: Collection[date]) -> bool:
    """Whether dates are the first, or the last, days of months that follow each other."""
    ends = all(day.day == 1 for day in days) or all((day + DAY).day == 1 for day in days)
    return ends and any((b - a).days <= 31 for a, b in pairwise(sorted(days)))


def _months_between(first: int, last: int) -> tuple[int, ...]:
    return tuple((first - 1 + index) % 12 + 1 for index in range((last - first) % 12 + 1))


def _months(start: int, until: Value) -> tuple[int, ...] | Text:
    last = month_of_year(until)
    if start and last:
        return _months_between(start, last)
    return Text(
        "This row starts without a date, so it holds every year. Give both ends as dates, or both "
        "as months' names.",
        "Esta fila empieza sin fecha, y rige todos los años. Escriba ambos extremos como fechas, o "
        "ambos como nombres de mes.",
    )
