"""The time that a period covers: a span of days, of which a calendar month is one kind."""

from __future__ import annotations

import calendar
from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, NamedTuple, Self

from alicura_xl.model.text import Language, Text

Step = Literal["month", "week", "day"]
_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)

NAMES: dict[Language, list[str]] = {
    "en": [
        *("January", "February", "March", "April", "May", "June", "July"),
        *("August", "September", "October", "November", "December"),
    ],
    "es": [
        *("enero", "febrero", "marzo", "abril", "mayo", "junio", "julio"),
        *("agosto", "septiembre", "octubre", "noviembre", "diciembre"),
    ],
}


def month_name(number: int) -> Text:
    return Text(NAMES["en"][number - 1], NAMES["es"][number - 1])


class Words(NamedTuple):
    """A step's name in the phrases where Spanish makes other words agree with it."""

    name: Text
    plural: Text
    the: Text
    of_the: Text
    this: Text
    that: Text
    first: Text


def _words(en: str, es: str, plural: str, feminine: bool = False) -> Words:
    spanish = ("la", "de la", "esta", "esa") if feminine else ("el", "del", "este", "ese")
    pairs = zip(("the", "of the", "this", "that"), spanish, strict=True)
    the, of_the, this, that = (Text(f"{one} {en}", f"{other} {es}") for one, other in pairs)
    first = Text(f"first {en}", f"{'primera' if feminine else 'primer'} {es}")
    return Words(Text(en, es), Text(f"{en}s", plural), the, of_the, this, that, first)


WORDS: dict[Step, Words] = {
    "month": _words("month", "mes", "meses"),
    "week": _words("week", "semana", "semanas", feminine=True),
    "day": _words("day", "día", "días"),
}


class Span(ABC):
    """Adding a number gives a later span of the same kind, and subtracting two counts the steps."""

    __slots__ = ()

    @property
    @abstractmethod
    def step(self) -> Step: ...

    @property
    @abstractmethod
    def first(self) -> date: ...

    @property
    @abstractmethod
    def days(self) -> int: ...

    @property
    @abstractmethod
    def iso(self) -> str: ...

    @abstractmethod
    def render(self, language: Language) -> str:
        """The label for tables and messages: "Apr 1994", "6 ene 2025"."""

    @abstractmethod
    def __add__(self, steps: int) -> Self: ...

    @abstractmethod
    def holding(self, day: date) -> Self:
        """The span in step with this one that holds a day."""

    @abstractmethod
    def __sub__(self, other: Span) -> int: ...

    def __lt__(self, other: Span) -> bool:
        return self.first < other.first

    def __le__(self, other: Span) -> bool:
        return self.first <= other.first

    def __str__(self) -> str:
        return self.iso

    @property
    def last(self) -> date:
        return self.first + timedelta(self.days - 1)

    @property
    def hours(self) -> int:
        return 24 * self.days

    @property
    def hm3_per_m3s(self) -> float:
        """The volume that a flow of 1 m³/s carries in this span."""
        return self.hours * 3600 / 1e6

    @property
    def words(self) -> Words:
        return WORDS[self.step]

    @property
    def month(self) -> Month:
        """The month of its first day."""
        return Month(self.first.year, self.first.month)

    @property
    def months(self) -> dict[Month, int]:
        """How many of its days fall in each month."""
        inside = min(self.days, self.month.days - self.first.day + 1)
        parts = {self.month: inside, self.month + 1: self.days - inside}
        return {month: days for month, days in parts.items() if days}


@dataclass(frozen=True, slots=True)
class Month(Span):
    year: int
    number: int  # 1 is January

    def __hash__(self) -> int:
        return 12 * self.year + self.number

    @property
    def month(self) -> Month:
        return self

    @property
    def step(self) -> Step:
        return "month"

    @property
    def first(self) -> date:
        return date(self.year, self.number, 1)

    @property
    def days(self) -> int:
        return _DAYS[self.number - 1] + (self.number == 2 and calendar.isleap(self.year))

    @property
    def iso(self) -> str:
        return f"{self.year:04d}-{self.number:02d}"

    def render(self, language: Language) -> str:
        return f"{NAMES[language][self.number - 1][:3]} {self.year}"

    def __add__(self, steps: int) -> Month:
        year, index = divmod(self.year * 12 + self.number - 1 + steps, 12)
        return Month(year, index + 1)

    def holding(self, day: date) -> Month:
        return Month(day.year, day.month)

    def __sub__(self, other: Span) -> int:
        month = other if isinstance(other, Month) else other.month
        return (self.year - month.year) * 12 + self.number - month.number


@dataclass(frozen=True, slots=True)
class Days(Span):
    """A day, or a week from any weekday."""

    start: date
    length: Literal[1, 7] = 1

    @property
    def step(self) -> Step:
        return "day" if self.length == 1 else "week"

    @property
    def first(self) -> date:
        return self.start

    @property
    def days(self) -> int:
        return self.length

    @property
    def iso(self) -> str:
        return self.start.isoformat()

    def render(self, language: Language) -> str:
        return f"{self.start.day} {self.month.render(language)}"

    def __add__(self, steps: int) -> Days:
        return Days(self.start + timedelta(steps * self.length), self.length)

    def holding(self, day: date) -> Days:
        return self + (day - self.start).days // self.length

    def __sub__(self, other: Span) -> int:
        return (self.start - other.first).days // self.length
