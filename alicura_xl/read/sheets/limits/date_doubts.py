"""Warns of rows whose dates have two natural readings, and says which of them was taken."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from datetime import date, time

from alicura_xl.model import vocabulary
from alicura_xl.model.findings import Finding
from alicura_xl.model.spans import Days, Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.dates import month_of_year, parse_stamp
from alicura_xl.read.cells.names import fold
from alicura_xl.read.series.time_series import DAY
from alicura_xl.read.sheets.calendar import ALWAYS, DateRange, When, month_of
from alicura_xl.read.sheets.limits.in_words import in_words
from alicura_xl.read.sheets.tables import entry
from alicura_xl.read.sheets.times import Times, day_and_month, is_month_text, is_week

_LONGEST_AS_YEARS = 5  # "May 15" to "Aug 31" would be sixteen years


def warn_of_dates(
    times: Times, stated: Mapping[int, When | date], settled: Mapping[int, When], log: Log
) -> None:
    """`stated` is what one column's rows say, and `settled` the days that they were given."""
    lone = {day for day in stated.values() if isinstance(day, date)}
    starts = {when.first for when in settled.values() if isinstance(when, DateRange)}
    for row, when in settled.items():
        until, cell = entry(times.table, row, "until")
        if until is not None:
            cause = _with_end(times, row, when) if isinstance(when, DateRange) else None
        else:
            cell, day = entry(times.table, row, "month")[1], stated.get(row)
            cause = _NO_END if _may_go_on(times, row, when, starts, len(settled)) else None
            if cause is None and isinstance(day, date):
                cause = _lone_date(times, row, day, when, lone, starts)
        if cause:
            reading = Text("This row holds {days}.", "Esta fila rige {days}.", days=in_words(when))
            is_outside = _is_outside(when, times.horizon, goes_on=cause is _NO_END)
            log.warnings.append(Finding(sentences(reading, cause), cell, quiet=is_outside))


def _may_go_on(times: Times, row: int, when: When, starts: Collection[date], rows: int) -> bool:
    """Whether a row that reads as a start stops before the plan ends or another row starts."""
    if isinstance(when, DateRange):
        stops = when.last < times.horizon[-1].last and when.last + DAY not in starts
    else:
        stops = when != ALWAYS and rows < 12
    return stops and (times.header in _FROM or _is_noted_as_for_good(times, row))


def _is_noted_as_for_good(times: Times, row: int) -> bool:
    texts = (text for text in times.table.block.filled[row].values() if isinstance(text, str))
    return any(w.startswith(vocabulary.FOR_GOOD) for text in texts for w in fold(text).split())


def _is_outside(when: When, horizon: Sequence[Span], *, goes_on: bool) -> bool:
    if not isinstance(when, DateRange):
        return False
    return when.first > horizon[-1].last or (when.last < horizon[0].first and not goes_on)


def _with_end(times: Times, row: int, run: DateRange) -> Text | None:
    start, until = (entry(times.table, row, key)[0] for key in ("month", "until"))
    days = [day_and_month(start), day_and_month(until)]
    if days[0] and days[1]:
        is_doubtful = str(start)[0].isdigit() or days[1][0] - days[0][0] > _LONGEST_AS_YEARS
        return _YEARS_OR_DAYS if is_doubtful else None
    first, end = parse_stamp(start, times.order), parse_stamp(until, times.order)
    if end is None or month_of_year(until) or is_week(until) or is_month_text(until):
        return None
    if (first and first.time() != time()) or end.time() not in (time(), time(23, 59)):
        return _HOURS
    if times.header in vocabulary.WEEK_HEADERS and end.weekday() == run.first.weekday():
        return _WEEK_OR_DAY
    return _ends_on_a_first(times, run, end.date(), is_text=isinstance(until, str))


def _ends_on_a_first(times: Times, run: DateRange, end: date, *, is_text: bool) -> Text | None:
    """Excel stores a typed "Jul 2025" as 1 July, so such an end may be a day or a month."""
    if end.day != 1 or not (run.first.day == 1 or times.is_by_month):
        return None
    if end == run.last:  # it was taken as a day
        return None if is_text or run.days == 1 else _first_of_month(end)
    is_plain = times.anchor.step == "month" and (times.is_by_month or end == run.first)
    that_day = _HEAD_AS_DATE if times.anchor.step != "month" else None
    return None if is_plain else sentences(_first_of_month(end), that_day)


def _lone_date(
    times: Times, row: int, day: date, when: When, lone: Collection[date], starts: set[date]
) -> Text | None:
    """Doubts a date that stands for more than its day, unless the rows list whole periods."""
    value = entry(times.table, row, "month")[0]
    if not isinstance(when, DateRange) or when.days == 1 or times.names_month(row):
        return None
    if is_week(value) or times.header in (*vocabulary.WEEK_HEADERS, "period", "periodo"):
        return None
    if when.is_months and times.anchor.step != "month":
        is_mixed = any(other.day != 1 and (other + DAY).day != 1 for other in lone)
        is_alone = starts.isdisjoint((when.last + DAY, month_of(when.first - DAY).first))
        return _MONTH_OR_DAY if is_mixed or (is_alone and times.anchor.step == "day") else None
    return None if _is_clear(day, when, starts, is_by_month=times.is_by_month) else _PERIOD_OR_DAY


def _is_clear(day: date, period: DateRange, starts: Collection[date], *, is_by_month: bool) -> bool:
    """Whether a date's place in its period, or a row for the next one, shows that all is meant."""
    is_an_end = day in (period.first, period.last)
    before = period.first - period.days * DAY
    if period.is_months:
        before = month_of(period.first - DAY).first
    has_neighbour = period.last + DAY in starts or before in starts
    if period.is_months and is_by_month:
        return is_an_end or has_neighbour
    return (period.is_months and day == period.first) or (is_an_end and has_neighbour)


_FROM = (*vocabulary.START_HEADERS, *vocabulary.SECOND_CHANCE["limits", "month"])
_NO_END = Text(
    "It has no end, so it does not go on after that. Enter its last day in a column Until, or "
    "“onwards” if it has none.",
    "No tiene fin, y por eso no sigue después. Escriba su último día en una columna Hasta, o «en "
    "adelante» si no lo tiene.",
)
_PERIOD_OR_DAY = Text(
    "A date alone stands for the plan's whole period. For that day only, repeat the date in a "
    "column Until; for other days, enter the first here and the last there.",
    "Una fecha sola vale por todo el período del plan. Para ese único día, repita la fecha en una "
    "columna Hasta; para otros días, escriba aquí el primero y allí el último.",
)
_MONTH_OR_DAY = Text(
    "The date is read as its whole month. If it means a day or a week, head the column “Date”. "
    "Either way, enter the row's last day in a column Until.",
    "La fecha se lee como todo su mes. Si es un día o una semana, titule la columna «Fecha». En "
    "todo caso, escriba el último día de la fila en una columna Hasta.",
)
_HEAD_AS_DATE = Text(
    "For that very day, head the first column “Date”.",
    "Si es justo ese día, titule «Fecha» la primera columna.",
)
_WEEK_OR_DAY = Text(
    "Until is taken as the last day, and not as the start of the last week. To include that whole "
    "week, enter its last day.",
    "«Hasta» se toma como el último día, y no como el inicio de la última semana. Para incluir "
    "toda esa semana, escriba su último día.",
)
_HOURS = Text(
    "Its hours are not read, so it takes those whole days. Enter the dates alone, and the mean of "
    "the limit over those days.",
    "Sus horas no se leen, y abarca esos días completos. Escriba solo las fechas, y el promedio "
    "del límite en esos días.",
)
_YEARS_OR_DAYS = Text(
    "Its numbers are taken as years. For the same days of every year, write the day first, as in "
    "15 May and 31 Aug; for dates, write them in full.",
    "Sus números se toman como años. Para los mismos días de cada año, escriba primero el día, "
    "como 15 may y 31 ago; si son fechas, escríbalas completas.",
)


def _first_of_month(day: date) -> Text:
    return Text(
        "Until is the first of a month, which may mean that day or all of {month}. Enter the row's "
        "last day instead, such as {before} or {last}.",
        "«Hasta» es el primero de un mes, y puede ser ese día o todo {month}. Escriba en su lugar "
        "el último día de la fila, como el {before} o el {last}.",
        month=month_of(day),
        before=Days(day - DAY),
        last=Days(month_of(day).last),
    )
