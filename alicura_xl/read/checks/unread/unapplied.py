"""Reports what looks as if it applied and does not: a rule in a note, or a merged value."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from alicura_xl.model.cells import Range
from alicura_xl.model.findings import Finding
from alicura_xl.model.text import Text
from alicura_xl.read.cells.dates import month_number
from alicura_xl.read.cells.names import LONGEST_NAME, fold, shown
from alicura_xl.read.cells.numbers import is_numeric, parse_written
from alicura_xl.read.checks.unread.survey import Survey
from alicura_xl.read.checks.unread.totals import input_names

_MEASUREMENT = re.compile(r"(?<![\w^/-])[0-9][0-9.,]* ?(?![0-9])[^\s,;()]+")  # "1000 MW"
_UNTIL = ("until", "till", "to", "through", "hasta", "a")


def rules_in_words(survey: Survey) -> Iterator[Finding]:
    """Finds a limit or a setting written as a sentence, or a limit's end given only in a note."""
    if survey.key not in ("limits", "settings"):
        return
    for (row, column), text in survey.texts.items():
        if len(text) > LONGEST_NAME:
            continue
        if row in survey.value_lines[0]:
            found = survey.key == "limits" and _gives_an_end(text)
        else:
            found = len(survey.block.filled[row]) == 1 and _is_a_rule(text)
        if found:
            message = Text(
                "“{text}” is a note, and is not applied. If the plan must respect it, enter it in "
                "the table.",
                "«{text}» es una nota, y no se aplica. Si el plan debe respetarla, cárguela en la "
                "tabla.",
                text=shown(text),
            )
            yield Finding(message, survey.block.cell(row, column))


def _gives_an_end(text: str) -> bool:
    return any(word in _UNTIL and month_number(end) for word, end in pairwise(fold(text).split()))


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
