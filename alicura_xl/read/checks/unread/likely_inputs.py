"""Tells numbers that look like inputs from a side calculation, by their place and labels."""

from __future__ import annotations

import re
from bisect import bisect_left
from functools import lru_cache
from itertools import islice

from alicura_xl.model import vocabulary
from alicura_xl.model.layout import INPUT_SHEETS
from alicura_xl.read.cells.dates import month_number, parse_month
from alicura_xl.read.cells.names import field_names, fold
from alicura_xl.read.checks.unread.survey import Place, Survey
from alicura_xl.read.checks.unread.totals import input_names, kinds_named

_REMARKS = (*vocabulary.REMARKS, "percentil")
_ONE_YEAR = re.compile(r"\D*(?:18|19|20)\d\d(?: \d\d)?\D*")
_OTHER_VERSION = re.compile(
    r"\b(forecast|pronost|previs|expected|esperad|planned|proje|proye|escen|scen|revis|correc"
    r"|correg|new|nuev|updat|actualiz|adjust|ajust|overrid)"
)


def labels_of(survey: Survey, place: Place) -> list[str]:
    """The texts that may name a number: in a column of values, only its row's."""
    (row, column), (by_row, by_column) = place, survey.value_lines
    if column in by_column:
        return survey.left(row, column)
    near = survey.left(row, column, 2)[:1]
    if near and row in by_row and by_row[row][0] < column:
        last = by_row[row][bisect_left(by_row[row], column) - 1]
        near = survey.left(row, column, min(column - last, 2))[:1]
    above = survey.above(row, column)
    return above + near if row in by_row and survey.key == "plants" else near + above


def is_likely_input(survey: Survey, place: Place) -> bool:
    """Whether a number that was not read seems meant for the plan. The first clue decides."""
    (row, column), (by_row, _) = place, survey.value_lines
    labels = labels_of(survey, place)
    if _labels_a_remark(survey, labels):
        return False
    if any(_names_input(label, survey.key) for label in labels):
        return True
    beside = row in by_row and by_row[row][0] - 2 <= column <= by_row[row][-1] + 1
    if beside and survey.key in ("limits", "plants", "tailwater"):
        return True
    if survey.is_date(place):  # when the sheet was last updated, as a rule
        return False
    if any(_OTHER_VERSION.search(fold(label)) for label in labels):
        return True
    if survey.key == "settings":  # a second value, before or after the unit
        return (row, column - 1) in survey.values or (row, column - 2) in survey.values
    if not by_row:  # an optional sheet of which nothing was read
        return True
    return _continues_column(survey, place, labels)


def _labels_a_remark(survey: Survey, labels: list[str]) -> bool:
    """Whether the labels are those of a note, of a title block or of a series' total."""
    if any(fold(label).startswith(_REMARKS) for label in labels):
        return True
    if survey.key == "settings":
        return bool(labels) and fold(labels[0]) in vocabulary.TITLE_BLOCK
    return survey.is_series and any(map(names_a_summary, labels))


def _continues_column(survey: Survey, place: Place, labels: list[str]) -> bool:
    """Whether a number in a column of values touches them, or has a date of its own."""
    row, column = place
    rows = survey.value_lines[1].get(column)
    if rows is None:
        return False
    touches = rows[0] - 1 <= row <= rows[-1] + 1
    dated = any(map(_is_time, islice(survey.block.filled[row].values(), 3)))
    return touches or dated or any(map(_is_forecast, labels))


def is_a_series(survey: Survey, places: list[Place]) -> bool:
    """Three numbers or more, each with a date or a month of its own that was not read either."""
    dated = 0
    for row, column in places:
        for label in ((row, column - 1), (row - 1, column)):
            value = survey.texts.get(label) or survey.numbers.get(label)
            dated += _is_time(value) and not survey.is_date((row, column))
    return dated >= 3 and not any(map(names_a_summary, labels_of(survey, places[-1])))


def _is_time(value: object) -> bool:
    if isinstance(value, str):
        return bool(month_number(value) or parse_month(value, "day first"))
    return hasattr(value, "month")


def _is_forecast(label: str) -> bool:
    return bool(_ONE_YEAR.fullmatch(fold(label)) or _OTHER_VERSION.search(fold(label)))


def names_a_summary(label: str) -> bool:
    """ "Mean price" is one, but neither "2026 (average)" nor "Minimum volume"."""
    return bool(kinds_named(label)) and not _is_forecast(label)


@lru_cache(maxsize=1024)
def _names_input(label: str, key: str) -> bool:
    """Whether a label starts with an input's name, as "Price revised" does.

    Beside a series, one word such as "Level" is likelier a fact about the gauge.
    """
    words = fold(label).split()[:6]
    fields = next((sheet.fields for sheet in INPUT_SHEETS if sheet.key == key), ())
    starts = ["".join(words[:count]) for count in range(1, len(words) + 1)]
    if (len(fields) == 1 and starts and starts[0] not in field_names(fields)) or (
        len(words) > 1 and words[1] in vocabulary.WORKED_OUT
    ):
        del starts[0]
    return len(label) < 60 and any(start in input_names() for start in starts)
