"""Finds the row that holds on a day, and cuts a period where that changes."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from alicura_xl.model.spans import Month, Span
from alicura_xl.read.cells.dates import LAST_YEAR

T = TypeVar("T")

DAY = timedelta(days=1)
ALWAYS = (0,)
NO_END = date(LAST_YEAR, 12, 31)


class DateRange(NamedTuple):
    """A run of days, both ends included."""

    first: date
    last: date
    is_single: bool = False  # one week or day, which the row's amounts are for

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def is_months(self) -> bool:
        return self.first.day == 1 == (self.last + DAY).day


@dataclass(frozen=True)
class EveryYear:
    """The same days of each year, as the runs that they make around the plan."""

    runs: tuple[DateRange, ...]


# A tuple is months of every year, by number; `ALWAYS` is all of them.
When = DateRange | EveryYear | tuple[int, ...]


class Piece(NamedTuple):
    """Days of one period that lie in one month, and on which the same rows hold."""

    first: date
    days: int
    month_days: int


def month_of(day: date) -> Month:
    return Month(day.year, day.month)


def pieces_of(span: Span, calendars: Collection[Calendar[T]]) -> list[Piece]:
    first, days = span.first, span.days
    if span.step == "month" and not any(calendar.has_days for calendar in calendars):
        return [Piece(first, days, days)]
    end = first + days * DAY
    cuts = {first, end, max(first, span.last.replace(day=1))}
    for calendar in calendars:
        cuts.update(calendar.changes(first, end))
    return [Piece(a, (b - a).days, month_of(a).days) for a, b in pairwise(sorted(cuts))]


@dataclass
class _DateRanges(Generic[T]):
    """Runs that do not overlap, in order."""

    starts: list[date] = field(default_factory=list)
    held: list[tuple[DateRange, T]] = field(default_factory=list)

    def put(self, run: DateRange, value: T, is_tighter: Callable[[T], bool] | None) -> T | None:
        index, parts = bisect_right(self.starts, run.last), [(run, value)]
        start = index
        if index and self.held[index - 1][0].last >= run.first:
            outer, other = self.held[index - 1]
            is_inside = (
                outer.first <= run.first and run.last <= outer.last and outer.days > run.days
            )
            if not (is_inside and is_tighter and is_tighter(other)):
                return other
            before = outer._replace(last=run.first - DAY), other
            after = outer._replace(first=run.last + DAY), other
            start, parts = index - 1, [one for one in (before, *parts, after) if one[0].days]
        self.starts[start:index] = [one.first for one, _ in parts]
        self.held[start:index] = parts
        return None

    def at(self, day: date) -> T | None:
        index = bisect_right(self.starts, day)
        return self.held[index - 1][1] if index and self.held[index - 1][0].last >= day else None


@dataclass
class Calendar(Generic[T]):
    """Says which row holds on each day.

    The most specific row wins: one for some days, then one for dated months, then one for a month
    of every year, and last the row All.
    """

    yearly: dict[int, T] = field(default_factory=dict)
    _days: _DateRanges[T] = field(default_factory=_DateRanges)
    _months: _DateRanges[T] = field(default_factory=_DateRanges)

    def put(self, when: When, value: T, is_tighter: Callable[[T], bool] | None = None) -> T | None:
        """Enters a row, unless another of its rank holds for some of that time. Returns that other.

        A dated row may lie inside a longer one that was entered before, if `is_tighter` than it.
        """
        if isinstance(when, EveryYear):
            return next(filter(None, [self.put(run, value, is_tighter) for run in when.runs]), None)
        if isinstance(when, DateRange):
            return (self._months if when.is_months else self._days).put(when, value, is_tighter)
        taken = next((self.yearly[number] for number in when if number in self.yearly), None)
        if taken is None:
            self.yearly.update(dict.fromkeys(when, value))
        return taken

    def at(self, day: date) -> T | None:
        dated = self._days.at(day) or self._months.at(day)
        return dated or self.yearly.get(day.month) or self.yearly.get(0)

    def changes(self, first: date, end: date) -> Iterator[date]:
        """The days between these on which a run of days starts or has just ended."""
        starts, held = self._days.starts, self._days.held
        for run, _ in held[max(bisect_left(starts, first) - 1, 0) : bisect_left(starts, end)]:
            yield from (day for day in (run.first, run.last + DAY) if first < day < end)

    @property
    def dated(self) -> list[tuple[DateRange, T]]:
        return self._months.held + self._days.held

    @property
    def has_days(self) -> bool:
        """Whether some row starts or ends within a month."""
        return bool(self._days.held)

    @property
    def varies(self) -> bool:
        return bool(self.dated or self.yearly.keys() - {0})
