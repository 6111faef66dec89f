"""Reads the time of day, and the number of an hour or a week."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from alicura_xl.model.cells import Value
from alicura_xl.read.cells.dates import whole_number
from alicura_xl.read.cells.numbers import plain_number
from alicura_xl.read.series.time_series import DAY, HOUR, WEEK

_CLOCK = re.compile(r"([0-9]{1,2}):([0-9]{2})(?::[0-9]{2})?(?: ?([ap])\.? ?m\.?)?", re.IGNORECASE)
_RANGE = re.compile(r"([0-9:]{1,8})\s*(?:[-–—]|to|a)\s*[0-9:]{1,8}(?: ?hs?)?")
_NUMBERED = re.compile(r"(?i)(?:h|he|hr|hour|hora|values_hour)[ _.]?([0-9]{1,2})|([0-9]{1,2}) ?hs?")
_SLOTS = {24: HOUR, 48: HOUR / 2, 96: HOUR / 4}


@lru_cache(maxsize=1024, typed=True)
def parse_clock(value: Value) -> timedelta | None:
    """Reads 14, 14:00, 2:00 pm, H14 or Excel's fraction of a day. "14 - 15" gives its start."""
    if isinstance(value, time | datetime):
        return timedelta(hours=value.hour, minutes=value.minute)
    if isinstance(value, timedelta):
        return value if timedelta() <= value <= 25 * HOUR else None
    if isinstance(value, str):
        if match := _CLOCK.fullmatch(value):
            hour = int(match[1]) % 12 + 12 * (match[3] in "pP") if match[3] else int(match[1])
            return timedelta(hours=hour, minutes=int(match[2])) if hour <= 25 else None
        if match := _RANGE.fullmatch(value) or _NUMBERED.fullmatch(value):
            return parse_clock(match[1] or match[2])
    number = plain_number(value)
    if number is None or not 0 <= number <= 25:
        return None
    return timedelta(minutes=round(number * (1440 if number < 1 else 60)))


def is_range(value: Value) -> bool:
    return isinstance(value, str) and _RANGE.fullmatch(value) is not None


def slot_length(count: int) -> timedelta | None:
    """Returns the length of each of a day's `count` parts, allowing for a clock change."""
    return next((step for n, step in _SLOTS.items() if abs(count - n) <= n // 24), None)


def day_clocks(values: Collection[Value]) -> Mapping[Value, timedelta]:
    """The start of each time that can be read, among those of one day or of a whole list.

    Markets number a day's hours, halves or quarters from 1, each by its end.
    """
    numbers = {value: whole_number(value) or 0 for value in values}
    most = max(numbers.values(), default=0)
    if most > 25 and (step := slot_length(most)):
        first = min(numbers.values()) > 0
        clocks = {
            value: (n - first) * step for value, n in numbers.items() if whole_number(value) == n
        }
    else:
        clocks = {value: clock for value in values if (clock := parse_clock(value)) is not None}
        if clocks and max(clocks.values()) >= DAY:
            shift = min(*clocks.values(), HOUR)
            clocks = {value: clock - shift for value, clock in clocks.items()}
    # The 25th hour of the day on which clocks go back repeats the last.
    return {value: clock - HOUR * (clock >= DAY) for value, clock in clocks.items()}


def are_iso_weeks(weeks: Collection[tuple[int, int]]) -> bool:
    """Whether years and week numbers fit the ISO calendar, in which only some years have 53."""
    for year, week in weeks:
        long = date(year, 12, 28).isocalendar().week == 53
        if week == 53 and not long:
            return False
        if week == 52 and long and (year, 53) not in weeks and (year + 1, 1) in weeks:
            return False
    return True


def week_of(
    year: int, week: int, weeks: Collection[tuple[int, int]], iso: bool
) -> tuple[datetime, datetime]:
    """Returns a week's start and end.

    Unless `iso` is set, weeks count from 1 January, and the last one runs to the end of the year.
    """
    if iso:
        start = datetime.fromisocalendar(year, week, 1)
        return start, start + WEEK
    start = datetime(year, 1, 1) + (week - 1) * WEEK
    is_last = week == 53 or (week == 52 and (year, 53) not in weeks)
    return start, datetime(year + 1, 1, 1) if is_last else start + WEEK
