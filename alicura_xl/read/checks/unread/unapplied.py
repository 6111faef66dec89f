"""Reports what looks as if it applied and does not: a rule in a note, or a merged value."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Range
from alicura_xl.model.findings import Finding
from alicura_xl.model.text import Text
from alicura_xl.read.cells.dates import month_number
from alicura_xl.read.cells.names import LONGEST_NAME, fold, shown
from alicura_xl.read.cells.numbers import is_numeric, parse_written
from alicura_xl.read.checks.unread.survey import Survey
from alicura_xl.read.checks.unread.totals import input_names
from alicura_xl.read.sheets.settings.rows import setting_named

_MEASUREMENT = re.compile(r"(?<![\w^/-])[0-9][0-9.,]* ?(?![0-9])[^\s,;()]+")  # "1000 MW"


def rules_in_words(survey: Survey) -> Iterator[Finding]:
    """Finds a limit written as a sentence, or a note that qualifies the value beside it."""
    if survey.key not in ("limits", "settings", "plants"):
        return
    for (row, column), text in survey.texts.items():
        if len(text) > LONGEST_NAME:
            continue
        if row in survey.value_lines[0]:
            found = _qualifies(text, survey.key) and not setting_named(text)
        else:
            found = len(survey.block.filled[row]) == 1 and _is_a_rule(text)
        if found:
            message = Text(
                "“{text}” is a note, and is not applied. If the plan must respect it, change the "
                "numbers and dates to match, here or on Limits; then delete it.",
                "«{text}» es una nota, y no se aplica. Si el plan debe respetarla, ajuste los "
                "números y las fechas, aquí o en Límites; luego bórrela.",
                text=shown(text),
            )
            yield Finding(message, survey.block.cell(row, column))


def _qualifies(text: str, sheet: str) -> bool:
    """Whether a note calls its row off, confines it to some time or machine, or sets a limit."""
    words = fold(text).split()
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        is_of_days = before.isdecimal() and after.isdecimal() and max(len(before), len(after)) < 3
        if (
            sheet == "limits"
            and word in vocabulary.RANGE_WORDS
            and (is_of_days or month_number(after))
        ):
            return True
        if word in ("per", "por", "each", "cada") and after in vocabulary.MACHINES:
            return True
    when = vocabulary.PART_OF_THE_TIME + vocabulary.CALLED_OFF
    if sheet == "limits" and any(word.startswith(when) for word in words):
        return True
    obliged = (
        words[at + 1 : at + 4] for at, w in enumerate(words) if w.startswith(vocabulary.OBLIGATIONS)
    )
    return sheet == "plants" and any(
        word.isdecimal() for following in obliged for word in following
    )


@lru_cache(maxsize=256)
def _is_a_rule(text: str) -> bool:
    """Whether it has an input's name, and a number with its unit."""
    amounts = (parse_written(amount.strip(".")) for amount in _MEASUREMENT.findall(text))
    names = map("".join, pairwise(fold(text).split()))
    return any(one and one.unit for one in amounts) and any(n in input_names() for n in names)


def merged_numbers(survey: Survey) -> Iterator[Finding]:
    """Finds values that are merged over other cells of their table, where they do not count."""
    block = survey.block
    merges = [merge for merge in block.merges if is_numeric(block.at(*merge[:2]))]
    rows = list(block.filled) if merges else []
    for top, left, bottom, right in merges:
        if (top, left) not in survey.values:
            continue
        after = bisect_left(rows, top + 1)
        below = [(row, left) for row in rows[after : after + 1] if row <= bottom]
        beside = [(top, left + 1)] if right > left and survey.key != "settings" else []
        beside = [place for place in beside if survey.above(*place)]
        if any(block.cell(*place) not in survey.accounted for place in below + beside):
            area = Range(block.cell(top, left), block.cell(bottom, right))
            message = Text(
                "This value is merged over {area}, but counts only in its first cell. Unmerge the "
                "cells, and type a value in each that needs one.",
                "Este valor está combinado en {area}, pero solo cuenta en su primera celda. Separe "
                "las celdas y escriba un valor en cada una que lo necesite.",
                area=area.address,
            )
            yield Finding(message, area.first, area=area)
