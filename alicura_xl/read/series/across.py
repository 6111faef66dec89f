"""Recognises a header that numbers the hours of a day, the days of a month or a year's weeks."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Value
from alicura_xl.model.settings import MAX_PLANTS
from alicura_xl.read.cells.block import Row
from alicura_xl.read.cells.dates import whole_number
from alicura_xl.read.cells.names import fold
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.series.clock import day_clocks, slot_length
from alicura_xl.read.series.time_series import DAY, WEEK, midnight

_FEWEST = 4  # times of day; bare numbers must be more than a year's months
_NUMBERED = re.compile(r"([^0-9]{0,20})([0-9]{1,3})")


class TimeHeader(NamedTuple):
    """A header whose columns are times: the hours of a day, for example."""

    kind: Literal["hours", "days", "weeks", "months"]
    offsets: dict[int, timedelta]  # by column, from the start of the row's day, month or year

    def stamps(self, first: datetime) -> Iterator[tuple[int, datetime | None]]:
        """Yields each column's time in a row, or `None` for a day that its month lacks."""
        for column, offset in self.offsets.items():
            month = datetime(first.year, first.month, 1)
            if self.kind == "months":  # a day of offset stands for a month
                month, offset = month.replace(month=offset.days + 1), (first.day - 1) * DAY
            stamp = (midnight(first) if self.kind == "hours" else month) + offset
            yield column, stamp if stamp.month == month.month else None

    @property
    def weeks(self) -> dict[int, int]:
        return {column: offset // WEEK + 1 for column, offset in self.offsets.items()}


def find_time_header(header: Row) -> TimeHeader | None:
    if len(header) < _FEWEST:
        return None
    numbers = _numbered(header)
    counts = list(numbers.values())
    if counts and counts == list(range(counts[0], counts[0] + len(counts))):
        if counts[0] == 1 and 28 <= len(counts) <= 31:
            return TimeHeader("days", {column: (n - 1) * DAY for column, n in numbers.items()})
        if counts[0] == 1 and len(counts) in (52, 53):
            return TimeHeader("weeks", {column: (n - 1) * WEEK for column, n in numbers.items()})
        if counts[-1] <= 25 or (counts[0] <= 1 and slot_length(len(counts))):
            return _hours(numbers)
    return _hours({c: value for c, value in header.items() if not is_numeric(value)})


def _numbered(header: Row) -> dict[int, int]:
    """The first run of 1, 2, 3 or of Q01, Q02, Q03."""
    runs: dict[str, dict[int, int]] = {}
    for column, value in header.items():
        if (number := whole_number(value)) is not None:
            runs.setdefault("", {})[column] = number
        elif isinstance(value, str) and (match := _NUMBERED.fullmatch(value)):
            runs.setdefault(match[1], {})[column] = int(match[2])
    # "Plant 1" to "Plant 13" are no hours, while "V1" to "V24" are.
    fewest = {word: 13 if _is_a_time(word) else MAX_PLANTS + 1 for word in runs}
    return next((run for word, run in runs.items() if len(run) >= fewest[word]), {})


def _is_a_time(word: str) -> bool:
    return len(word) <= 2 or not vocabulary.TIME_NOUNS.keys().isdisjoint(fold(word).split())


def _hours(labels: Mapping[int, Value]) -> TimeHeader | None:
    clocks = day_clocks(set(labels.values()))
    offsets = {column: clocks[label] for column, label in labels.items() if label in clocks}
    times, step = list(offsets.values()), slot_length(len(offsets))
    if step and times[0] == step and not times[-1]:  # from 01:00 to 00:00
        offsets = {column: (time - step) % DAY for column, time in offsets.items()}
    steps = [later - earlier for earlier, later in pairwise(offsets.values())]
    # With only some of the hours it is still one series, whose gaps will be named.
    regular = steps.count(step) >= len(steps) - 2 if step else len(set(steps)) == 1
    rising = len(offsets) >= _FEWEST and steps[0] > timedelta()
    return TimeHeader("hours", offsets) if regular and rising else None
