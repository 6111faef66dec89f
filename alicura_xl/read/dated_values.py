"""Finds the period that each value of a Python series is for. A doubtful date is refused.

pandas objects are known by their attributes, so that the reader never imports pandas.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language, Text
from alicura_xl.read.cells.dates import parse_month, parse_stamp
from alicura_xl.read.cells.names import shown
from alicura_xl.read.series.time_series import DAY, MONTH, bounds, midnight


class Dated(NamedTuple):
    """A value and its time. `end` is known only where the label is a period, as "1994-08" is."""

    start: datetime
    end: datetime | None
    value: object


def refusal(message: Text, language: Language = "en") -> InputError:
    """The error for a Python value, which has no cell."""
    return InputError([Finding(message)], language)


def is_missing(value: object) -> bool:
    """Whether a value is None, or one of the marks that NumPy and pandas use for none."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return True
    return isinstance(value, Real) and value != value


def is_frame(values: object) -> bool:
    """Whether this is a pandas data frame."""
    return hasattr(values, "columns")


def is_dated(values: Any) -> bool:
    """Whether a series names its periods. The numbers of a default index name none."""
    if isinstance(values, Mapping):
        return True
    return hasattr(values, "items") and any(map(_time_of, values.index))


def _time_of(label: Any) -> tuple[datetime, datetime | None] | None:
    if is_missing(label):
        return None
    if hasattr(label, "start_time"):
        return label.start_time.to_pydatetime(), (label + 1).start_time.to_pydatetime()
    if isinstance(label, datetime):  # a time zone's own clock counts, as it does on a sheet
        return datetime.combine(label.date(), label.time()), None
    if isinstance(label, date):
        return midnight(label), None
    text = str(label) if type(label).__name__ == "datetime64" else label
    if not isinstance(text, str) or text.isdecimal():
        return None
    month, stamp = parse_month(text), parse_stamp(text)
    if month is None or stamp is None:
        return None
    numbers = "".join(c if c.isdecimal() else " " for c in text).split()
    is_month = len(numbers) == (1 if any(map(str.isalpha, text)) else 2)
    return bounds(month) if is_month else (stamp, None)


def dated_items(values: Any, name: str) -> list[Dated]:
    """The values of a mapping or of a dated series, in order of time."""
    found = []
    for label, value in values.items():
        if (when := _time_of(label)) is None:
            message = Text(
                "{name}: “{label}” is not a date. Write it as 1994-08 or 1994-08-15.",
                "{name}: «{label}» no es una fecha. Escríbala como 1994-08 o 1994-08-15.",
                name=name,
                label=shown(str(label)),
            )
            raise refusal(message)
        found.append(Dated(*when, value))
    found.sort(key=lambda one: one.start)
    # Where clocks go back, a time zone tells the two hours of the same name apart.
    index = getattr(values, "index", None)
    may_repeat = getattr(index, "tz", None) is not None and getattr(index, "is_unique", False)
    for one, following in pairwise(found):
        if one.start == following.start and not may_repeat:
            message = Text(
                "{name}: {date} is given twice. Keep one value for each date or hour.",
                "{name}: {date} figura dos veces. Deje un valor por fecha u hora.",
                name=name,
                date=_written(one.start),
            )
            raise refusal(message)
    return found


def _written(stamp: datetime) -> str:
    return stamp.isoformat(" ", "minutes").removesuffix(" 00:00")


def finer_step(items: list[Dated], anchor: Span) -> timedelta | None:
    """The length of the items, if they are days or hours within longer periods."""
    lengths = [one.end - one.start for one in items if one.end]
    step = min(
        lengths or [b.start - a.start for a, b in pairwise(items) if a.start < b.start],
        default=MONTH,
    )
    return step if step <= DAY and step < anchor.days * DAY else None


def by_period(values: Any, anchor: Span, name: str) -> dict[Span, object]:
    """Gives each value of a dated series its period, in step with `anchor`."""
    items = dated_items(values, name)
    spans = [anchor.holding(one.start.date()) for one in items]
    shortest = min(anchor.days * DAY, MONTH)
    is_spaced = all(b.start.date() - a.start.date() >= shortest for a, b in pairwise(items))
    # pandas labels a week or a month by its last day, and some agencies a month by its middle.
    is_series = not isinstance(values, Mapping)
    by_last = is_series and all(a.start.date() == b.last for a, b in zip(items, spans, strict=True))
    by_any = is_series and len(items) > 1 and anchor.step != "week"
    found: dict[Span, object] = {}
    for one, span in zip(items, spans, strict=True):
        fits = by_last or by_any or one.start == midnight(span.first)
        if one.end:
            fits = (one.start, one.end) == bounds(span)
        if not fits or not is_spaced or span in found:
            raise refusal(_not_a_period(name, one, span))
        found[span] = one.value
    return found


def _not_a_period(name: str, one: Dated, span: Span) -> Text:
    return Text(
        "{name}: the dates are not the plan's {steps}. Give one value for each, dated by its first "
        "day, or change the setting step. Near {date}, the plan has {first} to {last}.",
        "{name}: las fechas no coinciden con el plan, que es por {steps}. Dé un valor por período, "
        "con la fecha de su primer día, o cambie el parámetro step. Cerca de {date}, el plan tiene "
        "del {first} al {last}.",
        name=name,
        steps=span.words.plural,
        date=_written(one.start),
        first=span.first.isoformat(),
        last=span.last.isoformat(),
    )


def first_date(values: Any, name: str, step: str) -> date | None:
    """The first whole day of a dated series, or `None` for any other."""
    items = dated_items(values, name) if is_dated(values) else []
    if not items:
        return None
    frequency = getattr(getattr(values, "index", None), "freqstr", None)
    if step == "week" and frequency == "W-SUN" and items[0].end is None:
        message = Text(
            "{name}: pandas dates a week by its last day, so these Sundays may be ends or starts. "
            "Give start, or use to_period().",
            "{name}: pandas fecha cada semana por su último día, y estos domingos pueden ser su "
            "fin o su comienzo. Indique start, o use to_period().",
            name=name,
        )
        raise refusal(message)
    start = items[0].start
    is_part_of_a_day = start.time() != time() and items[1:] and items[1].start - start < DAY
    return (start + DAY).date() if is_part_of_a_day else start.date()


def records_of(rows: Any) -> list[Any]:
    """The rows of a table. A data frame's become mappings, with its index if that says anything."""
    if not is_frame(rows):
        return list(rows)
    if any(rows.index.names):
        rows = rows.reset_index()
    elif is_dated(rows):
        start, end = next(filter(None, map(_time_of, rows.index)))
        rows = rows.rename_axis("month" if end and end - start >= MONTH else "date").reset_index()
    if not all(isinstance(column, str) for column in rows.columns):
        return list(rows.itertuples(index=False, name=None))
    return list(rows.to_dict("records"))


def only_column(values: Any, name: str) -> Iterable[object]:
    """One plant's series, which may come as a data frame of one column."""
    if not is_frame(values) and isinstance(values, Iterable) and not isinstance(values, str):
        return values
    if is_frame(values) and len(values.columns) == 1:
        return values[values.columns[0]]
    message = Text(
        "{name} must be one series: a list, a pandas series, or a mapping by date.",
        "{name} debe ser una sola serie: una lista, una serie de pandas o un diccionario por "
        "fecha.",
        name=name,
    )
    raise refusal(message)


def is_by_plant(values: Any) -> bool:
    """Whether a river's series come by plant, rather than as one series or a mapping by date."""
    if isinstance(values, Mapping):
        are_series = (isinstance(v, Iterable) and not isinstance(v, str) for v in values.values())
        return not values or any(are_series)
    return is_frame(values)
