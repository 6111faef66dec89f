"""Splits a header or a label into its name and its unit."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Cell
from alicura_xl.model.unit_parser import POWER_OF_TEN, parse_unit
from alicura_xl.model.units import COUNTS, Quantity
from alicura_xl.read.cells.names import LONGEST_NAME, fold, split_brackets
from alicura_xl.read.cells.phrases import is_foreign_unit, phrases_in

_MULTIPLIER = re.compile(
    rf"(?i)(?:[\s_,]+(?:(?:in|en)\s+)?|^)((?:{'|'.join(vocabulary.MULTIPLIERS)})\b|{POWER_OF_TEN})"
)
_GAP = re.compile(r"(?i)[\s_,]+(?:(?:in|en)\s+)?")
_LEAD_IN = re.compile(r"(?i) (in|en) ")
_UNIT_HEADER = re.compile(r"(\w+)( (of )?measure(ment)?| (de )?medida)?")
_RATE = re.compile(r"(?i)[^\s/]*[^\W\d] ?/ ?(s|sec|seg|min|h|hr|d|day|d[ií]a|yr)|.{0,4}[$€£¢].*")


class CellText(NamedTuple):
    """Some of a cell's words: a unit, a title or a note."""

    text: str
    cell: Cell


@lru_cache(maxsize=4096)
def split_unit(header: str) -> tuple[str, str]:
    """The name and the unit of "Level (m)", "Level in m", "level_m" or "Level, m"."""
    name, unit = split_brackets(header)
    if len(header) > LONGEST_NAME:
        return name, ""
    if unit:
        unit = re.sub(r"(?i)^(in|en) ", "", unit)
        bare, other = _split_words(name)
        first, second = parse_unit(other), parse_unit(unit)
        if first and second and not first.same(second) and first.quantity is not Quantity.LEVEL:
            return bare, f"{other} ({unit})"  # two units, and so none that can be read
    else:
        name, unit = _split_words(name)
    # A multiplier belongs to the unit: "Volume in millions (m³)".
    multiplier = _MULTIPLIER.search(name) if not unit or looks_like_unit(unit) else None
    if multiplier and (unit or multiplier.end() == len(name)):
        return name[: multiplier.start()], f"{name[multiplier.start(1) :]} {unit}".strip()
    return name, unit


def _split_words(name: str) -> tuple[str, str]:
    if _LEAD_IN.search(name) and any(phrase.rest for phrase in phrases_in(name)):
        return name, ""  # "Inflow in lakhs of m³" is left whole, to be reported
    for gap in _GAP.finditer(name):
        rest = name[gap.end() :]
        for spelling in (rest, rest.replace("_", "/")):
            if (found := parse_unit(spelling)) and found.quantity not in COUNTS:
                return name[: gap.start()], spelling
        if 2 < len(rest) < 20 and rest[0].islower() and is_foreign_unit(rest):
            return name[: gap.start()], rest
    return name, ""


@lru_cache(maxsize=1024)
def looks_like_unit(text: str) -> bool:
    """Whether a text is a unit, known or not, rather than a name or a remark."""
    if parse_unit(text):
        return True
    return len(text) <= 30 and (
        bool(_RATE.fullmatch(text))
        or any(not (phrase.time or phrase.subject) for phrase in phrases_in(text))
    )


def is_unit_header(text: str) -> bool:
    """Whether this heads a column of units."""
    match = _UNIT_HEADER.fullmatch(fold(text).replace("u m", "um"))
    return match is not None and match[1] in vocabulary.UNIT_HEADERS
