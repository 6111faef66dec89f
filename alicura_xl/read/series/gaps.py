"""Finds what is missing, doubled or unreadable among the entries of one period."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import NamedTuple

from alicura_xl.model.cells import Cell
from alicura_xl.model.spans import Month, Span
from alicura_xl.model.text import Text
from alicura_xl.read.series.time_series import (
    DAY,
    HOUR,
    MONTH,
    Entry,
    Missing,
    bounds,
)

_SATURDAY, _SUNDAY = 5, 6


class Gap(NamedTuple):
    start: datetime
    end: datetime
    beside: Entry


def fault_in(entries: list[Entry]) -> tuple[Text, Cell] | None:
    """A cell that cannot be read, or a time that is given twice."""
    doubled, reached, holder = [], datetime.min, entries[0]
    for entry in entries:
        if isinstance(entry.number, Missing):
            continue
        if isinstance(entry.number, Text):
            return entry.number, entry.cell
        if entry.start < reached:
            doubled.append((entry, holder))
        if entry.end > reached:
            reached, holder = entry.end, entry
    if not doubled:
        return None
    entry, other = doubled[0]
    in_all = sum((again.length for again, _ in doubled), timedelta())
    if in_all == HOUR and _is_clock_change(entry.start, doubled[-1][0].end):
        return None
    if entry.length >= MONTH and entry[:2] == other[:2]:
        return given_twice(Month(entry.start.year, entry.start.month), other.cell), entry.cell
    message = Text(
        "{stamp} is given twice, or is out of step with the other rows. Keep one row for it.",
        "{stamp} figura dos veces, o no sigue el paso de las demás filas. Deje una sola fila.",
        stamp=_label(entry.start, entry.length),
    )
    return message, entry.cell


def _is_clock_change(start: datetime, end: datetime) -> bool:
    """Whether this is one hour of a weekend night, in a month when clocks may change."""
    night = start.hour >= 23 or start.hour <= 3
    weekend = start.weekday() in (_SATURDAY, _SUNDAY)
    return end - start == HOUR and night and weekend and start.month not in (1, 6, 7)


def gaps_in(span: Span, entries: list[Entry]) -> list[Gap]:
    """The times without a value, each with its own row or else the next. A clock change is none."""
    (reached, end), gaps = bounds(span), []
    code: Entry | None = None
    for entry in entries:
        if isinstance(entry.number, Missing):
            code = code or entry
            continue
        if entry.start > reached:
            gaps.append(Gap(reached, entry.start, code or entry))
        reached, code = max(reached, entry.end), None
    if reached < end:
        gaps.append(Gap(reached, end, code or entries[-1]))
    change = next((gap for gap in gaps if _is_clock_change(gap.start, gap.end)), None)
    return [gap for gap in gaps if gap is not change]


def incomplete(span: Span, gaps: list[Gap]) -> Text:
    absent = sum((gap.end - gap.start for gap in gaps), timedelta())
    if absent % DAY:
        amount = Text("{count} h", "{count} h", count=absent / HOUR)
    elif absent == DAY:
        amount = Text("1 day", "1 día")
    else:
        amount = Text("{count} days", "{count} días", count=absent.days)
    week = Text("The week of {day}", "El período semanal del {day}", day=span)
    return Text(
        "{span} is incomplete: there is no value for {stamp} ({amount} missing in all).",
        "{span} está incompleto: no hay valor para {stamp} (faltante total: {amount}).",
        span=week if span.step == "week" else span,
        stamp=_label(gaps[0].start, gaps[0].beside.length),
        amount=amount,
    )


def _label(stamp: datetime, step: timedelta) -> str:
    return stamp.strftime("%Y-%m-%d" if step >= DAY else "%Y-%m-%d %H:%M")


def given_twice(span: Span, other: Cell) -> Text:
    return Text(
        "{month} is given twice, here and in {other}. Keep one.",
        "{month} figura dos veces, aquí y en {other}. Deje una sola.",
        month=span,
        other=other.address,
    )
