"""Resamples a series to the periods of a plan.

Prices and flows are averaged over time, volumes are added up or shared out, and a stored volume is
taken at the period's end. A fault affects only the periods that it touches.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from math import fsum
from typing import Generic, TypeVar, cast

from alicura_xl.model.case import Reading
from alicura_xl.model.cells import Cell
from alicura_xl.model.findings import Finding
from alicura_xl.model.spans import Days, Month, Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import Quantity, Unit
from alicura_xl.read.series.gaps import Gap, fault_in, gaps_in, given_twice, incomplete
from alicura_xl.read.series.time_series import (
    DAY,
    Entry,
    Missing,
    TimeSeries,
    bounds,
    whole_month,
)

S = TypeVar("S", bound=Span)


@dataclass
class Resampled(Generic[S]):
    """A number for each period, and what is wrong in the periods that lack one.

    Whether a fault is an error or a warning depends on the horizon, which is known only later.
    """

    unit: Unit
    target: Quantity  # `values` are in the model's unit of this
    corner: Cell
    values: dict[S, Reading] = field(default_factory=dict)
    faults: dict[S, Finding] = field(default_factory=dict)
    partial: set[S] = field(default_factory=set)  # faults at the record's ends, or with no value
    blanks: dict[S, Cell] = field(default_factory=dict)
    undated_values: list[Finding] = field(default_factory=list)  # numbers that belong to no span
    currency: str = ""
    dated: bool = True  # False for a bare range
    gaps: set[S] = field(default_factory=set)  # the faults that are only of missing values
    filled: dict[S, Finding] = field(default_factory=dict)  # values made up for an allowed gap
    source: TimeSeries | None = field(default=None, repr=False)

    def put(self, span: S, number: float | Text, cell: Cell) -> None:
        """Enter a number in `unit`, or what is wrong with it."""
        earlier = self.values.get(span) or self.faults.get(span)
        if earlier and earlier.cell:
            number = given_twice(span, earlier.cell)
            self.values.pop(span, None)
        if isinstance(number, Text):
            self.faults[span] = Finding(number, cell, span)
        else:
            self.values[span] = Reading(number * self.unit.scale(self.target, span), cell)

    def as_entered(self, span: S) -> float:
        return self.values[span].value / self.unit.scale(self.target, span)

    @property
    def covered(self) -> set[S]:
        """The spans for which the user gave something, readable or not."""
        return self.values.keys() | (self.faults.keys() - self.partial)


Monthly = Resampled[Month]
A_MONTH = Month(2000, 1)  # every month is in step with it


def resample(series: TimeSeries, anchor: S, missing: float = 0.0) -> Resampled[S]:
    """Resamples the whole record to periods in step with `anchor`.

    `missing` is the share of a period that may lack values.
    """
    series = series.prorated()
    resampled: Resampled[S] = Resampled(series.unit, series.target, series.corner, source=series)
    resampled.undated_values, resampled.currency, resampled.dated = (
        list(series.undated_values),
        series.currency,
        series.dated,
    )
    for start, end, cell in series.blanks:
        for span in _spans(anchor, start, end):
            resampled.blanks.setdefault(span, cell)
    if _resample_months(resampled, series, anchor):
        return resampled
    extent = series.extent
    for span, entries in _by_span(series, anchor).items():
        if fault := fault_in(entries):
            resampled.put(span, *fault)
        elif series.stored:
            if not _closing_in_gap(resampled, series, span, entries, missing):
                _closing_value(resampled, series, span, entries, extent)
        else:
            _aggregate(resampled, series, span, entries, extent, missing)
    return resampled


def _resample_months(resampled: Resampled[S], series: TimeSeries, anchor: S) -> bool:
    """Handles the usual case quickly, a number for each month. Returns false for any other."""
    if anchor.step != "month":
        return False
    values, unit, target = {}, series.unit, series.target
    scales: dict[timedelta, float] = {}  # by the month's length
    for start, end, number, cell in series.entries:
        month = whole_month(start, end)
        if month is None or isinstance(number, Text):
            return False
        scale = scales.get(end - start) or scales.setdefault(end - start, unit.scale(target, month))
        values[month] = tuple.__new__(Reading, (number * scale, cell))
    if len(values) == len(series.entries):
        resampled.values = cast(dict[S, Reading], values)
    return len(values) == len(series.entries)


def _spans(anchor: S, start: datetime, end: datetime) -> Iterator[S]:
    span = anchor.holding(start.date())
    yield span
    while bounds(span)[1] < end:
        span += 1
        yield span


def _by_span(series: TimeSeries, anchor: S) -> dict[S, list[Entry]]:
    found: dict[S, list[Entry]] = {}
    own: list[Entry] = []
    start = end = datetime.min
    for entry in series.entries:
        if start <= entry.start and entry.end <= end:
            own.append(entry)
            continue
        for span in _spans(anchor, entry.start, entry.end):
            own = found.setdefault(span, [])
            own.append(entry)
        start, end = bounds(span)
    return found


def _aggregate(
    resampled: Resampled[S],
    series: TimeSeries,
    span: S,
    entries: list[Entry],
    extent: tuple[datetime, datetime] | None,
    allowed: float,
) -> None:
    """Enters one period's total or mean, or reports its gaps."""
    start, end = bounds(span)
    first, last, only, cell = entries[0]
    if len(entries) == 1 and first <= start and end <= last and isinstance(only, float):
        share = (end - start) / (last - first) if series.is_amount else 1.0
        resampled.put(span, only * share, cell)
        return
    gaps = gaps_in(span, entries)
    absent = sum((gap.end - gap.start for gap in gaps), timedelta()) / (end - start)
    if absent > allowed + 1e-12 or absent == 1:
        _report_gap(resampled, series, span, gaps, extent)
        return
    given = [(e.number, e) for e in entries if not isinstance(e.number, Text)]
    times = [min(entry.end, end) - max(entry.start, start) for _, entry in given]
    pairs = zip(given, times, strict=True)
    if series.is_amount:
        number = fsum(n * (time / entry.length) for (n, entry), time in pairs) / (1 - absent)
    else:
        number = fsum(n * (time / times[0]) for (n, _), time in pairs)
        number /= sum(times, timedelta()) / times[0]
    resampled.put(span, number, given[0][1].cell)
    if gaps:
        taken = Text(
            "The gap was filled with the mean of the rest, as allowed.",
            "Lo faltante se completó con el promedio del resto, como se admite.",
        )
        message = sentences(incomplete(span, gaps), taken)
        resampled.filled[span] = Finding(message, gaps[0].beside.cell, span)


def _closing_in_gap(
    resampled: Resampled[S], series: TimeSeries, span: S, entries: list[Entry], allowed: float
) -> bool:
    """Enters a state whose last reading is missing, straight between the readings around it."""
    start, end = bounds(span)
    gaps = gaps_in(span, entries) if allowed else []
    if not gaps or gaps[-1].end < end or (end - gaps[-1].start) / (end - start) > allowed:
        return False
    known = [
        (e.end, e.number) for e in entries + series.within(span + 1) if isinstance(e.number, float)
    ]
    before = max((one for one in known if one[0] < end), default=None)
    after = min((one for one in known if one[0] > end), default=None)
    if not before or not after or (after[0] - end - DAY) / (end - start) > allowed:
        return False
    share = (end - before[0]) / (after[0] - before[0])
    resampled.put(span, before[1] + share * (after[1] - before[1]), gaps[-1].beside.cell)
    taken = Text(
        "Its last value was taken as straight between the readings around it, as allowed.",
        "Su último valor se interpoló entre las lecturas vecinas, como se admite.",
    )
    message = sentences(incomplete(span, gaps), taken)
    resampled.filled[span] = Finding(message, gaps[-1].beside.cell, span)
    return True


def _closing_value(
    resampled: Resampled[S],
    series: TimeSeries,
    span: S,
    entries: list[Entry],
    extent: tuple[datetime, datetime] | None,
) -> None:
    """Enters the state at a period's end, interpolating between readings that lie further apart."""
    end, last = bounds(span)[1], entries[-1]
    if last.end < end or isinstance(last.number, Text):
        if gaps := gaps_in(span, entries):
            _report_gap(resampled, series, span, gaps, extent)
            return
        last = next(entry for entry in reversed(entries) if not isinstance(entry.number, Text))
    if last.end <= end:
        resampled.put(span, last.number, last.cell)
        return
    earlier = series.within(Days((last.start - DAY).date()))
    before = next((entry.number for entry in earlier if entry.end == last.start), None)
    if isinstance(before, float) and isinstance(last.number, float):
        share = (end - last.start) / last.length
        resampled.put(span, before + share * (last.number - before), last.cell)


def _report_gap(
    resampled: Resampled[S],
    series: TimeSeries,
    span: S,
    gaps: list[Gap],
    extent: tuple[datetime, datetime] | None,
) -> None:
    beside = gaps[0].beside
    code = beside.number if isinstance(beside.number, Missing) else None
    empty = gaps[0][:2] == bounds(span)
    if code and empty:
        message: Text = sentences(code, Text("Enter the value.", "Escriba el valor."))
    else:
        cure = Text(
            "Fill the gap, or set Missing days allowed.",
            "Complete los datos, o indique Días faltantes admitidos.",
        )
        if series.stored:
            cure = Text("Enter the last value.", "Escriba el último valor.")
        message = sentences(code, incomplete(span, gaps), series.doubt or cure)
    resampled.put(span, message, beside.cell)
    resampled.gaps.add(span)
    if series.doubt and span.step == "month":
        return  # so that the doubt is what stops the plan
    if empty or not extent or all(h.end <= extent[0] or h.start >= extent[1] for h in gaps):
        resampled.partial.add(span)
        if span.step == "week" and not code:  # few records start and end with the plan's weeks
            resampled.faults[span] = replace(resampled.faults[span], quiet=True)
