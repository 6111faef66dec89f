"""A series as it was given: entries that each cover an interval of time, at any step."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from alicura_xl.model.cells import Cell
from alicura_xl.model.findings import Finding
from alicura_xl.model.spans import WORDS, Days, Month, Span
from alicura_xl.model.text import Text
from alicura_xl.model.units import AMOUNTS, Quantity, Unit

MINUTE, HOUR, DAY, WEEK = (timedelta(minutes=n) for n in (1, 60, 1440, 7 * 1440))
MONTH = 28 * DAY  # stands for any calendar month
_A_DAY = Days(date(2000, 1, 1))
_START, _END = attrgetter("start"), attrgetter("end")


class Missing(Text):
    """The message for a cell that holds a code for "no value"."""

    __slots__ = ()


class Entry(NamedTuple):
    start: datetime
    end: datetime  # the first moment after it
    number: float | Text  # in the series' unit, or what is wrong with the cell
    cell: Cell

    @property
    def length(self) -> timedelta:
        return self.end - self.start

    def times(self, factor: float) -> Entry:
        number = self.number
        return self if isinstance(number, Text) else self._replace(number=number * factor)


@dataclass
class TimeSeries:
    """Values against time, as they were entered. `resample` gives a value for each period."""

    unit: Unit
    target: Quantity  # the quantity that it is resampled to
    corner: Cell
    stored: bool = False  # a state at the end of each entry, rather than an amount or a rate
    entries: list[Entry] = field(default_factory=list)  # by start
    blanks: list[tuple[datetime, datetime, Cell]] = field(default_factory=list)
    undated_values: list[Finding] = field(default_factory=list)  # numbers that belong to no time
    side_calculations: list[Finding] = field(
        default_factory=list
    )  # the same, but likely side calculations
    currency: str = ""
    dated: bool = True  # False for a bare range
    doubt: Text | None = None  # a likely cause of its gaps

    def add(self, span: Span, number: float | Text | None, cell: Cell) -> None:
        """Enter the cell of a span that is later than those so far; `None` is a blank."""
        if number is None:
            self.blanks.append((*bounds(span), cell))
        else:
            self.entries.append(Entry(*bounds(span), number, cell))

    def extend(self, entries: Iterable[Entry]) -> None:
        self.entries = sorted([*self.entries, *entries], key=_START)

    def prorated(self) -> TimeSeries:
        """Turns amounts per month, such as hm³/month, into the amount of each entry's own time."""
        if not self.unit.monthly:
            return self
        symbol = re.sub(
            r"(?i) ?(/|\b(per|por|al?) ) ?(month|mo|mes)$| ?(mensual(es)?|monthly)$",
            "",
            self.unit.symbol,
        )
        entries = [entry.times(_in_months(entry)) for entry in self.entries]
        return replace(self, unit=self.unit._replace(per="", symbol=symbol), entries=entries)

    def converted(self, unit: Unit) -> TimeSeries:
        """Converts to another unit. Between flow and volume it uses each entry's own length."""
        own = self.prorated()
        factor = own.unit.scale(unit.quantity, _A_DAY) / unit.factor
        power = (unit.quantity in AMOUNTS) - (own.unit.quantity in AMOUNTS)
        entries = [entry.times(factor * (entry.length / DAY) ** power) for entry in own.entries]
        if unit.monthly:
            entries = [entry.times(1 / _in_months(entry)) for entry in entries]
        return replace(own, unit=unit, entries=entries)

    def patched(self, other: TimeSeries) -> TimeSeries:
        """Fills this series' gaps from another, for a week that has some days in each."""
        series = self.converted(self.target.unit)
        own = series.entries = [e for e in series.entries if not isinstance(e.number, Missing)]
        added, index = [], 0
        for entry in other.converted(series.unit).entries:
            while index < len(own) and own[index].end <= entry.start:
                index += 1
            if index == len(own) or own[index].start >= entry.end:
                added.append(entry)
        series.extend(added)
        return series

    @property
    def is_amount(self) -> bool:
        """Whether its numbers add up over time, where a price or a flow is averaged."""
        return self.unit.quantity in AMOUNTS and not self.stored

    @property
    def extent(self) -> tuple[datetime, datetime] | None:
        """The time from the start of its first value to the end of its last."""
        given = [entry for entry in self.entries if type(entry.number) is not Missing]
        return (given[0].start, max(map(_END, given))) if given else None

    @property
    def first_day(self) -> date | None:
        return (extent[0] + DAY - MINUTE).date() if (extent := self.extent) else None

    @property
    def last_day(self) -> date | None:
        return (extent[1] - DAY).date() if (extent := self.extent) else None

    def within(self, span: Span) -> list[Entry]:
        """The entries that share some time with a span."""
        start, end = bounds(span)
        first, last = (bisect_left(self.entries, time, key=_START) for time in (start, end))
        while first and self.entries[first - 1].end > start:
            first -= 1
        return self.entries[first:last]

    def is_finer(self, span: Span) -> bool:
        """Whether it has hours in a span, or days that differ: equal ones only repeat its mean."""
        entries = self.within(span)
        varies = len({entry.number for entry in entries}) > 1 and self.is_shorter(span)
        return varies or any(entry.length < DAY for entry in entries)

    def is_shorter(self, span: Span) -> bool:
        return any(entry.length < min(span.days * DAY, MONTH) for entry in self.within(span))

    @property
    def lengths(self) -> list[timedelta]:
        """The distinct lengths of its entries, in the order in which they come."""
        return list(dict.fromkeys([end - start for start, end, _, _ in self.entries]))


def steps_named(lengths: Iterable[timedelta]) -> Text:
    """Names the steps, as in "hour and 15 minutes"."""
    steps = dict.fromkeys(min(length, MONTH) for length in lengths)
    return Text("{steps}", "{steps}", steps=[_step_name(step) for step in steps][:4])


def _in_months(entry: Entry) -> float:
    months, start = 0.0, entry.start
    while start < entry.end:
        first, end = bounds(Month(start.year, start.month))
        months += (min(end, entry.end) - start) / (end - first)
        start = end
    return months


def _step_name(length: timedelta) -> Text:
    names = {MONTH: WORDS["month"].name, WEEK: WORDS["week"].name, DAY: WORDS["day"].name}
    if length in names or length == HOUR:
        return names.get(length) or Text("hour", "hora")
    if length > DAY:
        return Text("{count} days", "{count} días", count=length / DAY)
    if length > HOUR:
        return Text("{count} hours", "{count} horas", count=length / HOUR)
    return Text("{count} minutes", "{count} minutos", count=length // MINUTE)


@lru_cache(maxsize=4096)
def bounds(span: Span) -> tuple[datetime, datetime]:
    start = midnight(span.first)
    return start, start + span.days * DAY


@lru_cache(maxsize=4096)
def whole_month(start: datetime, end: datetime) -> Month | None:
    """Returns the month that an interval covers exactly, if there is one.

    It is cached because a dictionary finds the very same object fastest.
    """
    month = Month(start.year, start.month)
    return month if bounds(month) == (start, end) else None


def midnight(day: date) -> datetime:
    return datetime(day.year, day.month, day.day)
