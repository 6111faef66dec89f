"""Says each limit back to the user in words, for the sheet Inputs read."""

from __future__ import annotations

from datetime import date
from itertools import pairwise

from alicura_xl.model.cells import Cell, Range
from alicura_xl.model.inputs import InputRead
from alicura_xl.model.spans import NAMES, Days, month_name
from alicura_xl.model.text import LANGUAGES, Text
from alicura_xl.model.units import Unit, unit_words
from alicura_xl.read.sheets.calendar import ALWAYS, NO_END, DateRange, EveryYear, When

_UNLESS = Text(", unless another row replaces it", ", salvo que otra fila lo reemplace")


def limit_in_words(
    name: Text,
    cell: Cell,
    number: float,
    unit: Unit,
    when: When,
    *,
    adds_up: bool,
    is_replaced: bool,
) -> InputRead:
    """`adds_up` says that the unit is an amount, such as hm³, without a time of its own."""
    run = when if isinstance(when, DateRange) else None
    each = Text(" in all", " en total") if run and run.is_single else Text(" a month", " por mes")
    amount = Text("{number:.10g}", "{number:.10g}", number=number)
    sentence = Text(
        "{name} {amount} {unit}{each} {when}{unless}",
        "{name} {amount} {unit}{each} {when}{unless}",
        name=name,
        amount=amount,
        unit=unit_words(unit.symbol),
        each=each if adds_up else "",
        when=in_words(when),
        unless=_UNLESS if is_replaced else "",
    )
    return InputRead(
        Text("Limit in {cell}", "Límite de {cell}", cell=cell.address),
        Range(cell, cell),
        1,
        unit,
        first=run and Days(run.first),
        last=Days(run.last) if run and run.last != NO_END else None,
        note=sentence,
        shows=amount,
        is_detail=True,
    )


def replaced_rows(rows: dict[int, When]) -> set[int]:
    """The rows that a more specific one may replace for some of their time."""
    runs = sorted((when, row) for row, when in rows.items() if isinstance(when, DateRange))
    found = {
        max(pair, key=lambda one: one[0].days)[1]
        for pair in pairwise(runs)
        if pair[1][0].first <= pair[0][0].last
    }
    months = {month for run, _ in runs for month in (run.first.month, run.last.month)}
    for row, when in rows.items():
        if isinstance(when, DateRange | EveryYear):
            continue
        if len(rows) > 1 if when == ALWAYS else not months.isdisjoint(when):
            found.add(row)
    return found


def in_words(when: When) -> Text:
    """Says when a row holds: "from 30 Jun to 13 Jul 2025, 14 days"."""
    if isinstance(when, EveryYear):
        first, last = (_day_and_month(day) for day in when.runs[0][:2])
        return Text("from {a} to {b} of every year", "del {a} al {b} de cada año", a=first, b=last)
    if not isinstance(when, DateRange):
        return _months_in_words(when)
    start, end = Days(when.first), Days(when.last)
    if when.last == NO_END:
        return Text("from {first} onwards", "del {first} en adelante", first=start)
    if when.days == 1:
        return Text("on {day}, 1 day", "el {day}, 1 día", day=start)
    return Text(
        "from {first} to {last}, {days} days",
        "del {first} al {last}, {days} días",
        first=_day_and_month(when.first) if when.first.year == when.last.year else start,
        last=end,
        days=when.days,
    )


def _day_and_month(day: date) -> Text:
    return Text(*(f"{day.day} {NAMES[language][day.month - 1][:3]}" for language in LANGUAGES))


def _months_in_words(months: tuple[int, ...]) -> Text:
    if months == ALWAYS:
        return Text("all year round", "todo el año")
    first, last = month_name(months[0]), month_name(months[-1])
    if len(months) == 1:
        return Text("in {month} of every year", "en {month} de cada año", month=first)
    return Text("from {a} to {b} of every year", "de {a} a {b} de cada año", a=first, b=last)
