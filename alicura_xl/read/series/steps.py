"""Works out from a list's dates what time each row covers. The step may change on the way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import groupby, pairwise

from alicura_xl.model.spans import Month
from alicura_xl.model.text import Text
from alicura_xl.read.series.time_series import DAY, MINUTE, MONTH, WEEK, bounds, midnight

Interval = tuple[datetime, datetime]

# How many equal gaps in a row show a new step, where fewer are only missing rows.
_RUNS = {MONTH: 2, WEEK: 3, DAY: 6} | {n * MINUTE: 1440 // n - 1 for n in (5, 10, 15, 30, 60)}


def intervals(
    stamps: Sequence[datetime], lone: timedelta = MONTH, *, starts: bool = False
) -> list[Interval] | Text:
    """Returns the interval that each of these sorted, distinct times stands for, or a message.

    `lone` is the step to assume for a single time. With `starts`, each is known to start its
    interval.
    """
    steps = _steps(stamps) if len(stamps) > 1 else [lone] * len(stamps)
    if isinstance(steps, Text):
        return steps
    if not starts and steps and max(steps) < DAY and _stamped_by_ends(stamps, steps[0]):
        earlier = zip(pairwise(stamps), pairwise(steps), strict=True)
        steps = [steps[0], *(old if b - a == old else new for (a, b), (old, new) in earlier)]
        return [(stamp - step, stamp) for stamp, step in zip(stamps, steps, strict=True)]
    return list(map(_interval, stamps, steps))


def _stamped_by_ends(stamps: Sequence[datetime], step: timedelta) -> bool:
    """Whether each time ends its interval, as in a list that runs from 01:00 to midnight."""
    return stamps[0] - midnight(stamps[0]) == step and stamps[-1] == midnight(stamps[-1])


def _interval(stamp: datetime, step: timedelta) -> Interval:
    if step == MONTH:
        return bounds(Month(stamp.year, stamp.month))
    start = stamp - (stamp - midnight(stamp)) % step
    return start, start + step


def _steps(stamps: Sequence[datetime]) -> list[timedelta] | Text:
    months = Counter((stamp.year, stamp.month) for stamp in stamps)
    if len(months) == len(stamps) and (len(stamps) > 2 or stamps[1] - stamps[0] > WEEK):
        return [MONTH] * len(stamps)
    days = Counter(stamp.toordinal() for stamp in stamps)
    gaps = [  # a daily reading may be taken at any hour
        b.date() - a.date() if days[a.toordinal()] == days[b.toordinal()] == 1 else b - a
        for a, b in pairwise(stamps)
    ]
    counts = Counter(min(gap, MONTH) for gap in gaps)
    usual = max(counts, key=lambda gap: (counts[gap], gap))
    if usual not in (MONTH, WEEK) and DAY % usual:
        return Text(
            "The dates are mostly {days:g} days apart. Give one row a month, a week, a day or an "
            "hour, or add a column Until with each row's last day.",
            "Las fechas distan en general {days:g} días. Use una fila por mes, semana, día u hora, "
            "o agregue una columna Hasta con el último día de cada fila.",
            days=usual / DAY,
        )
    alone = [months[stamp.year, stamp.month] == 1 for stamp in stamps]
    shown = _shown_steps(stamps, gaps, alone, usual)
    if set(shown) <= {usual, None}:
        return [usual] * len(stamps)
    return _spread(shown, gaps, alone, MONTH if usual in shown else usual)


def _shown_steps(
    stamps: Sequence[datetime], gaps: list[timedelta], alone: list[bool], usual: timedelta
) -> list[timedelta | None]:
    """Returns a step for each gap between dates that belongs to a long enough run of equal gaps."""
    kinds = [
        (MONTH if _a_month_on(a, b) else None) if gap >= MONTH else gap
        for (a, b), gap in zip(pairwise(stamps), gaps, strict=True)
    ]
    shown: list[timedelta | None] = []
    for kind, run in groupby(kinds):
        count, first = len(list(run)), len(shown)
        least = _RUNS.get(kind, 6 if kind == usual else len(stamps)) if kind else len(stamps)
        two_months = kind == MONTH and alone[first] and alone[first + 1]
        shown += [kind if count >= least or two_months else None] * count
    return shown


def _a_month_on(first: datetime, second: datetime) -> bool:
    follows = (second.year - first.year) * 12 + second.month - first.month == 1
    return follows and (first.day == second.day or (first + DAY).day == (second + DAY).day == 1)


def _spread(
    shown: list[timedelta | None], gaps: list[timedelta], alone: list[bool], longest: timedelta
) -> list[timedelta]:
    """Gives every row a step. One outside any run takes the finer step around it.

    That way a doubt shows as a gap, and no value is stretched over it.
    """
    following: list[timedelta | None] = [None] * (len(shown) + 1)
    for index in reversed(range(len(shown))):
        following[index] = shown[index] or following[index + 1]
    steps: list[timedelta] = []
    earlier: timedelta | None = None
    for index, own in enumerate([*shown, None]):
        ending = shown[index - 1] if index else None
        if ending == MONTH and alone[index]:
            step = MONTH
        elif own:
            step = own
        elif ending and (index == len(gaps) or gaps[index] >= ending):
            step = ending if ending < MONTH or not following[index] else following[index] or MONTH
        else:
            step = min(filter(None, (earlier, following[index], longest)))
        steps.append(step)
        earlier = own or earlier
    return steps
