"""Lays a series on the spans of a plan. A fault costs only the spans that it touches."""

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
from alicura_xl.read.series.gaps import Hole, fault_in, given_twice, holes_in, incomplete
from alicura_xl.read.series.time_series import (
    DAY,
    Entry,
    Missing,
    Series,
    bounds,
    whole_month,
)

S = TypeVar("S", bound=Span)


@dataclass
class Laid(Generic[S]):
    """Whether a fault is an error or a warning depends on the horizon, which is known later."""

    unit: Unit
    target: Quantity  # `values` are in the model's unit of this
    corner: Cell
    values: dict[S, Reading] = field(default_factory=dict)
    faults: dict[S, Finding] = field(default_factory=dict)
    partial: set[S] = field(default_factory=set)  # faults at the record's ends, or with no value
    blanks: dict[S, Cell] = field(default_factory=dict)
    strays: list[Finding] = field(default_factory=list)  # numbers that belong to no span
    currency: str = ""
    dated: bool = True  # False for a bare range
    gaps: set[S] = field(default_factory=set)  # the faults that are only of missing values
    filled: dict[S, Finding] = field(default_factory=dict)  # values made up for an allowed gap
    source: Series | None = field(default=None, repr=False)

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


Monthly = Laid[Month]
A_MONTH = Month(2000, 1)  # every month is in step with it


def lay(series: Series, like: S, missing: float = 0.0) -> Laid[S]:
    """The whole record, in step with `like`. `missing` is the share of a span that may lack values.

    Prices and flows are averaged over time, and volumes are added up or shared out.
    """
    series = series.prorated()
    laid: Laid[S] = Laid(series.unit, series.target, series.corner, source=series)
    laid.strays, laid.currency, laid.dated = list(series.strays), series.currency, series.dated
    for start, end, cell in series.blanks:
        for span in _spans(like, start, end):
            laid.blanks.setdefault(span, cell)
    if _lay_months(laid, series, like):
        return laid
    extent = series.extent
    for span, entries in _by_span(series, like).items():
        if fault := fault_in(entries):
            laid.put(span, *fault)
        elif series.stored:
            _close_stored(laid, series, span, entries, extent)
        else:
            _close(laid, series, span, entries, extent, missing)
    return laid


def _lay_months(laid: Laid[S], series: Series, like: S) -> bool:
    """The usual case, which a cell function meets at every edit: a number for each month."""
    if like.step != "month":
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
        laid.values = cast(dict[S, Reading], values)
    return len(values) == len(series.entries)


def _spans(like: S, start: datetime, end: datetime) -> Iterator[S]:
    span = like.holding(start.date())
    yield span
    while bounds(span)[1] < end:
        span += 1
        yield span


def _by_span(series: Series, like: S) -> dict[S, list[Entry]]:
    found: dict[S, list[Entry]] = {}
    own: list[Entry] = []
    start = end = datetime.min
    for entry in series.entries:
        if start <= entry.start and entry.end <= end:
            own.append(entry)
            continue
        for span in _spans(like, entry.start, entry.end):
            own = found.setdefault(span, [])
            own.append(entry)
        start, end = bounds(span)
    return found


def _close(
    laid: Laid[S],
    series: Series,
    span: S,
    entries: list[Entry],
    extent: tuple[datetime, datetime] | None,
    allowed: float,
) -> None:
    start, end = bounds(span)
    holes = holes_in(span, entries)
    absent = sum((hole.end - hole.start for hole in holes), timedelta()) / (end - start)
    if absent > allowed + 1e-12 or absent == 1:
        _report_gap(laid, series, span, holes, extent)
        return
    given = [(e.number, e) for e in entries if not isinstance(e.number, Text)]
    times = [min(entry.end, end) - max(entry.start, start) for _, entry in given]
    pairs = zip(given, times, strict=True)
    if series.is_amount:
        number = fsum(n * (time / entry.length) for (n, entry), time in pairs) / (1 - absent)
    else:
        number = fsum(n * (time / times[0]) for (n, _), time in pairs)
        number /= sum(times, timedelta()) / times[0]
    laid.put(span, number, given[0][1].cell)
    if holes:
        taken = Text(
            "The gap was filled with the mean of the rest, as allowed.",
            "Lo faltante se completó con el promedio del resto, como se admite.",
        )
        message = sentences(incomplete(span, holes), taken)
        laid.filled[span] = Finding(message, holes[0].beside.cell, span)


def _close_stored(
    laid: Laid[S],
    series: Series,
    span: S,
    entries: list[Entry],
    extent: tuple[datetime, datetime] | None,
) -> None:
    """Between two readings that are further apart than the spans, the lake moves evenly."""
    end, last = bounds(span)[1], entries[-1]
    if last.end < end or isinstance(last.number, Text):
        if holes := holes_in(span, entries):
            _report_gap(laid, series, span, holes, extent)
            return
        last = next(entry for entry in reversed(entries) if not isinstance(entry.number, Text))
    if last.end <= end:
        laid.put(span, last.number, last.cell)
        return
    earlier = series.within(Days((last.start - DAY).date()))
    before = next((entry.number for entry in earlier if entry.end == last.start), None)
    if isinstance(before, float) and isinstance(last.number, float):
        share = (end - last.start) / last.length
        laid.put(span, before + share * (last.number - before), last.cell)


def _report_gap(
    laid: Laid[S],
    series: Series,
    span: S,
    holes: list[Hole],
    extent: tuple[datetime, datetime] | None,
) -> None:
    beside = holes[0].beside
    code = beside.number if isinstance(beside.number, Missing) else None
    empty = holes[0][:2] == bounds(span)
    if code and empty:
        message: Text = sentences(code, Text("Enter the value.", "Escriba el valor."))
    else:
        cure = Text(
            "Fill the gap, or set Missing days allowed.",
            "Complete los datos, o indique Días faltantes admitidos.",
        )
        if series.stored:
            cure = Text("Enter the last value.", "Escriba el último valor.")
        message = sentences(code, incomplete(span, holes), series.doubt or cure)
    laid.put(span, message, beside.cell)
    laid.gaps.add(span)
    if series.doubt and span.step == "month":
        return  # so that the doubt is what stops the plan
    if empty or not extent or all(h.end <= extent[0] or h.start >= extent[1] for h in holes):
        laid.partial.add(span)
        if span.step == "week" and not code:  # few records start and end with the plan's weeks
            laid.faults[span] = replace(laid.faults[span], quiet=True)
