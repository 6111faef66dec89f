"""Finds units in notes, and tells a statement such as "Values in TAF" from a passing remark."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from alicura_xl.model.field import Field
from alicura_xl.model.units import Quantity, Unit, is_currency, parse_unit
from alicura_xl.read.cells.headers import is_unread_unit, looks_like_unit, split_unit
from alicura_xl.read.cells.names import LONGEST_NAME, fold

LONGEST_NOTE = 2 * LONGEST_NAME
COUNTS = (Quantity.MONTHS, Quantity.HOURS, Quantity.FACTOR)
MEASUREMENT = re.compile(r"(?<![\w^/-])[0-9][0-9.,]* ?(?![0-9])[^\s,;()]+")  # "1000 MW"

_GAPS = re.compile(r"[\s,;:=_()\[\]]+")
_SOURCE = re.compile(r"\b(conver|from|calcul|deriv|based|segun\b|partir|obteni|source|fuente)")
_STATED = re.compile(r"(?i)(.*)(?:\b(?:in|en)\s|[:=])\s*([^:=]{1,40})")
_SHARE = re.compile(r"(?i)(?:(?:values |valores )?(?:in|en|as) )?% (?:of|del?) ")
_ANY_SUBJECT = frozenset(
    {"note", "notes", "nota", "notas", "nb", "all", "the", "are", "is", "given", "expressed"}
    | {"values", "value", "data", "figures", "numbers", "unit", "units", "of", "measure"}
    | {"todos", "todas", "los", "las", "el", "la", "valores", "valor", "datos", "cifras", "de"}
    | {"unidad", "unidades", "medida", "estan", "son", "se", "expresan", "expresados", "table"}
    | {"expresadas", "expresado", "expresada", "esta", "dados", "medidos", "measured"}
    | {"tabla", "monthly", "mensuales", "above", "below", "1", "2"}
)
_SPELT = ("cubic", "metros", "hectom", "pies", "lit", "acre", "thousand", "mill", "miles")
_WORDS = {"ha", "af", "gl", "percent"}  # units that prose more often means otherwise


class Statement(NamedTuple):
    subject: str  # folded; empty where it speaks of all the values
    unit: str  # known or not


@lru_cache(maxsize=1024)
def may_name_unit(text: str) -> bool:
    """A quick look, since a long list may have a different remark in every row."""
    words = _GAPS.split(text) if len(text) <= LONGEST_NOTE else []
    return any(_is_unit_word(word) for word in words if not word.isdecimal() or "000" in word)


@lru_cache(maxsize=4096)
def _is_unit_word(word: str) -> bool:
    unit = parse_unit(word[:40])
    return unit.quantity not in COUNTS if unit else looks_like_unit(word) or is_unread_unit(word)


@lru_cache(maxsize=1024)
def statement(text: str, named: bool = True) -> Statement | None:
    """Of a note that only gives a unit. Unless `named`, it may not name what is in that unit."""
    if len(text) > LONGEST_NAME or not may_name_unit(text) or is_about_source(text):
        return None
    text = text.removeprefix("(*)").strip("*†. ")
    if _SHARE.match(text):
        return Statement("", "%")
    if text[:1] + text[-1:] in ("()", "[]") and not set("()[]") & set(text[1:-1]):
        text = text[1:-1]
    splits = [("", text), split_unit(text)]
    if match := _STATED.fullmatch(text):
        splits.insert(1, (match[1], match[2].strip()))
    for subject, unit in splits:
        known = parse_unit(unit) if len(unit) <= 40 else None
        words = [word for word in fold(subject).split() if word not in _ANY_SUBJECT]
        words = [word for word in words if word not in ("in", "en")]
        money = "/" not in unit and is_currency(unit.partition(" ")[0])  # "dollars of 2024"
        unknown = is_unread_unit(unit) or (subject and looks_like_unit(unit) and not money)
        sure = known.quantity not in COUNTS if known else unknown
        if sure and not (MEASUREMENT.match(unit) and not known) and len(words) <= 4 * named:
            return None if re.search("[0-9]$", subject) else Statement(" ".join(words), unit)
    return None


def is_about_source(text: str) -> bool:
    """ "Converted from flows in m³/s" does not give the unit of the volumes below it."""
    return _SOURCE.search(fold(text)) is not None


@lru_cache(maxsize=1024)
def units_named(text: str) -> tuple[Unit, ...]:
    """The known units in a text, apart from those that follow a number."""
    if not may_name_unit(text):
        return ()
    if (stated := statement(text)) and (unit := parse_unit(stated.unit)):
        return (unit,)
    words = re.split(r"[\s,;:()\[\]]+", MEASUREMENT.sub(" ", text))
    found, at = [], 0
    while at < len(words):
        # A unit in words starts with one of a few, so other prose is tried a word at a time.
        sizes = (4, 3, 2, 1) if fold(words[at]).startswith(_SPELT) else (1,)
        phrases = ((size, " ".join(words[at : at + size]).strip(".")) for size in sizes)
        units = ((size, parse_unit(phrase)) for size, phrase in phrases if 1 < len(phrase) < 40)
        size, unit = next((pair for pair in units if pair[1]), (1, None))
        if unit and unit.quantity not in COUNTS and unit.symbol.lower() not in _WORDS:
            found.append(unit)
        at += size
    return tuple(found)


def names_field(subject: str, field: Field) -> bool:
    """Whether a statement's subject is this column, or a kind of column: "volumes", "caudales"."""
    own = set(fold(f"{field.label.en} {field.label.es} {field.aliases}").split())
    return all(word in own or word[:-1] in own or word[:-2] in own for word in subject.split())
