"""Thins a file's series to what the plan's step needs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta

from alicura_xl.model.spans import Days, Span
from alicura_xl.model.text import Text
from alicura_xl.read.series.gaps import gaps_in
from alicura_xl.read.series.resampling import Resampled, resample
from alicura_xl.read.series.time_series import (
    DAY,
    WEEK,
    Entry,
    TimeSeries,
    bounds,
    midnight,
    whole_month,
)

A_DAY = Days(date(2000, 1, 1))


def by_span(resampled: Resampled[Span], series: TimeSeries) -> TimeSeries:
    """An entry for each span that has a value."""
    entries = [
        Entry(*bounds(span), resampled.as_entered(span), cell or resampled.corner)
        for span, (_, cell) in resampled.values.items()
    ]
    return with_entries(series, entries)


def with_entries(series: TimeSeries, entries: Iterable[Entry]) -> TimeSeries:
    other = replace(series, entries=[], blanks=[])
    other.extend(entries)
    return other


def filled(series: TimeSeries, resampled: Resampled[Span]) -> TimeSeries:
    """Returns the file's values, with the period's mean in each gap that was allowed."""
    entries = [entry for entry in series.entries if not isinstance(entry.number, Text)]
    for span in resampled.filled:
        for gap in gaps_in(span, series.within(span)):
            step = min(gap.beside.length, DAY)
            for start in _times(gap.start, gap.end, step):
                end = min(start + step, gap.end)
                share = (end - start) / (span.days * DAY) if series.is_amount else 1
                entries.append(
                    Entry(start, end, resampled.as_entered(span) * share, gap.beside.cell)
                )
    return with_entries(series, entries)


def _times(start: datetime, end: datetime, step: timedelta) -> Iterator[datetime]:
    return (start + index * step for index in range(-((start - end) // step)))


def by_day_or_coarser(series: TimeSeries) -> TimeSeries:
    """Averages hours into days.

    Whole weeks and months stay, so that any start date can use them.
    """
    kept = [entry for entry in series.entries if entry.length == WEEK or is_month(entry)]
    rest = [entry for entry in series.entries if entry.length != WEEK and not is_month(entry)]
    if kept and rest and series.stored:  # each reading is needed to place the next
        return by_day(series)
    return with_entries(series, [*kept, *by_day(with_entries(series, rest)).entries])


def by_day(series: TimeSeries) -> TimeSeries:
    if all(
        entry.length == DAY and entry.start == midnight(entry.start) for entry in series.entries
    ):
        return series
    day: Span = A_DAY
    return by_span(resample(series, day), series)


def is_month(entry: Entry) -> bool:
    return entry.length > WEEK and whole_month(entry.start, entry.end) is not None
