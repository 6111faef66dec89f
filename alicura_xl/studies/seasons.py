"""Where a span falls in the year. Weeks drift against the calendar, and a year may hold 53."""

from __future__ import annotations

from datetime import date, timedelta

from alicura_xl.model.spans import Span

_SEASONS = {"month": 12, "week": 52, "day": 365}
_PLAIN_YEAR = 2001


def per_year(span: Span) -> int:
    """How many seasons the year has at this step."""
    return _SEASONS[span.step]


def middle(span: Span) -> date:
    return span.first + timedelta(span.days // 2)


def season_of(span: Span) -> int:
    """Numbers the seasons from 0 in January. A year has a period in each, and now and then two."""
    if span.step == "month":
        return span.first.month - 1
    day = _in_year(middle(span), _PLAIN_YEAR) - date(_PLAIN_YEAR, 1, 1)
    return day.days * per_year(span) // 365


def same_time_in(span: Span, year: int) -> Span:
    """The span in step with this one that is nearest to its dates in another year."""
    return span if year == middle(span).year else span.holding(_in_year(middle(span), year))


def _in_year(day: date, year: int) -> date:
    return date(year, day.month, min(day.day, 28) if day.month == 2 else day.day)
