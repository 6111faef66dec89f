"""Recognises a total, a mean or the like, but only where it does equal what its label says."""

from __future__ import annotations

import math
import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Value
from alicura_xl.model.layout import INPUT_SHEETS
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.spans import Month
from alicura_xl.read.cells.dates import month_number
from alicura_xl.read.cells.headers import split_unit
from alicura_xl.read.cells.names import field_names, fold, name_key, spellings
from alicura_xl.read.cells.numbers import LARGEST, parse_written
from alicura_xl.read.checks.outliers import median
from alicura_xl.read.checks.unread.survey import Lines, Place, Survey, lines

_SUM = frozenset({"sum"})
_YEARLY = {"annual", "anual", "yearly", "year", "ano"}
_MARKS = ".,"  # a number in text is tried with each as its decimal mark

Figures = dict[str, list[tuple[float, float]]]  # by kind: a value, and what rounding may add


@cache
def input_names() -> frozenset[str]:
    fields = tuple(field for sheet in INPUT_SHEETS for field in sheet.fields if field.quantities)
    settings = (name for s in SETTINGS.values() for name in spellings(s.label, s.aliases))
    return frozenset((*field_names(fields), *settings))


@lru_cache(maxsize=1024)
def kinds_named(label: str) -> frozenset[str]:
    """Returns the statistics that a label names.

    An input's name, as "Minimum volume", names none.
    """
    words = set() if name_key(split_unit(label)[0]) in input_names() else set(fold(label).split())
    kinds = frozenset(kind for kind, own in vocabulary.STATISTICS.items() if words & own)
    return kinds or frozenset(("sum", "mean") if words & _YEARLY else ())


def verified_totals(survey: Survey) -> set[Place]:
    """Finds the totals that are right: those of the values, and then those of the totals."""
    first = _Pool(survey, survey.value_lines).verify(list(survey.numbers))
    rest = [place for place in survey.numbers if place not in first]
    return first | (_Pool(survey, lines(first)).verify(rest) if first else set())


class _Pool:
    """The numbers that a total may be of. Each line is summed once, so the work is linear."""

    def __init__(self, survey: Survey, pool: tuple[Lines, Lines]) -> None:
        self.survey, (self.rows, self.columns) = survey, pool
        self._known: dict[tuple[str, int], Figures] = {}
        self._last: dict[int, int] = {}  # by column, the row of the latest subtotal

    def verify(self, places: list[Place]) -> set[Place]:
        found = set()
        for place in places:
            readings = {_number(self.survey.block.at(*place), mark) for mark in _MARKS}
            for kinds, figures in self._claims(*place):
                pairs = [pair for kind in kinds for pair in figures.get(kind, ())]
                if any(_equals(n, *pair) for n in readings if n is not None for pair in pairs):
                    found.add(place)
                    break
        return found

    def _claims(self, row: int, column: int) -> Iterator[tuple[frozenset[str], Figures]]:
        survey = self.survey
        value_rows, value_columns = survey.value_lines
        heads = _kinds(survey.above(row, column) if column not in value_columns else [])
        if heads and row in self.rows:
            yield heads, self._figures("row", row)
        leads = _kinds(survey.left(row, column) if row not in value_rows else [])
        # Without a label, only a sum at the end of its line is beyond coincidence.
        line = self.rows.get(row, [])
        if len(line) > 2 and column > line[-1] and not survey.above(row, column):
            yield _SUM, self._figures("row", row)
        line = self.columns.get(column, [])
        if (
            len(line) > 2
            and row > line[-1]
            and next(iter(survey.block.filled[row])) in self.columns
        ):
            yield _SUM, self._figures("column", column)
        if leads and column in self.columns:
            rows = self.columns[column]
            run = rows[bisect_left(rows, self._last.get(column, 0)) : bisect_left(rows, row)]
            self._last[column] = row
            yield leads, self._figures("column", column)
            yield leads, _figures(survey, [(above, column) for above in run])
        if kinds := heads | leads | _kinds(survey.left(row, column, 2)[:1]):
            for index, (read, _) in enumerate(survey.inputs[:50]):
                if read.values > 1:
                    yield kinds, self._figures("input", index)

    def _figures(self, line: str, index: int) -> Figures:
        if (line, index) not in self._known:
            if line == "row":
                places = [(index, column) for column in self.rows[index]]
            elif line == "column":
                places = [(row, index) for row in self.columns[index]]
            else:
                places = [(row, column) for _, row, column in self.survey.inputs[index][1]]
            self._known[line, index] = _figures(self.survey, places)
        return self._known[line, index]


def _kinds(labels: Sequence[str]) -> frozenset[str]:
    return frozenset().union(*map(kinds_named, labels))


def _figures(survey: Survey, places: list[Place]) -> Figures:
    found: Figures = {kind: [] for kind in vocabulary.STATISTICS}
    cells = [survey.block.at(*place) for place in places]
    marks = _MARKS if any(isinstance(value, str) for value in cells) else "."
    for mark in marks:
        numbers = [n for value in cells if (n := _number(value, mark)) is not None]
        if not numbers:
            continue
        count, total = len(numbers), math.fsum(numbers)
        step = min(map(_half_digit, numbers[:24]))
        squares = math.fsum((number - total / count) ** 2 for number in numbers)
        found["sum"].append((total, step * math.sqrt(count)))
        found["mean"].append((total / count, step))
        found["median"].append((median(numbers), 0))
        found["min"].append((min(numbers), 0))
        found["max"].append((max(numbers), 0))
        found["deviation"] += [(math.sqrt(squares / n), step) for n in (count, count - 1) if n]
        found["count"].append((count, 0))
        if count < len(places) or count > 12:
            continue
        for days in _month_lengths(survey, places):
            weighted = math.fsum(n * d for n, d in zip(numbers, days, strict=True))
            found["mean"].append((weighted / sum(days), step))
            found["sum"].append((weighted * 0.0864, step * 0.0864 * sum(days)))  # flows, in hm³
    return found


def _month_lengths(survey: Survey, places: list[Place]) -> Iterator[list[int]]:
    """Yields the days of these cells' months, in a common and in a leap year, if they have any."""
    for labels in (survey.above, survey.left):
        months = [month_number((labels(*place) or [""])[0]) or 0 for place in places]
        if all(months) and len(set(months)) == len(months):
            yield from ([Month(year, number).days for number in months] for year in (2001, 2004))


def _number(value: Value, mark: str) -> float | None:
    if isinstance(value, str):
        readings = written.readings if (written := parse_written(value)) else {}
        value = readings.get(mark, next(iter(readings.values()), None))
    return float(value) if isinstance(value, int | float) and abs(value) < LARGEST else None


def _half_digit(number: float) -> float:
    return 0.5 * 10.0 ** -len(re.sub(r".*\.|0+$", "", f"{number:.6f}"))


def _equals(number: float, figure: float, rounding: float) -> bool:
    """Whether a number is a figure but for rounding, which never excuses more than 1 %."""
    allowed = min(_half_digit(number) + rounding, 0.01 * abs(figure))
    return abs(number - figure) <= allowed + 1e-9 * max(abs(figure), 1)
