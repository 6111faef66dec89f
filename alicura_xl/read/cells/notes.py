"""Finds units in notes, and tells a statement such as "Values in TAF" from a passing remark."""

from __future__ import annotations

import re
from collections.abc import Iterator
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
    | {"tabla", "monthly", "mensuales", "above", "below", "1", "2", "in", "en"}
)
_SPELT = ("cubic", "metros", "hectom", "pies", "lit", "acre", "thousand", "mill", "miles")
_WORDS = {"ha", "af", "gl", "percent"}  # units that prose more often means otherwise


class Statement(NamedTuple):
    subject: str  # folded; empty where it speaks of all the values
    unit: str  # known or not


@lru_cache(maxsize=1024)
def may_name_unit(text: str) -> bool:
    """Rules out most texts quickly, since a long list may have a different remark in every row."""
    words = _GAPS.split(text) if len(text) <= LONGEST_NOTE else []
    return any(_is_unit_word(word) for word in words if not word.isdecimal() or "000" in word)


@lru_cache(maxsize=4096)
def _is_unit_word(word: str) -> bool:
    unit = parse_unit(word[:40])
    return unit.quantity not in COUNTS if unit else looks_like_unit(word) or is_unread_unit(word)


@lru_cache(maxsize=1024)
def statement(text: str, named: bool = True) -> Statement | None:
    """Parses a note that does nothing but give a unit, such as "Volumes in TAF".

    If `named` is false, only a note about all the values counts, such as "Values in TAF".
    """
    if len(text) > LONGEST_NAME or not may_name_unit(text) or is_about_source(text):
        return None
    text = text.removeprefix("(*)").strip("*†. ")
    if _SHARE.match(text):
        return Statement("", "%")
    most_words = 4 if named else 0
    for subject, unit in _subjects_and_units(text):
        words = [word for word in fold(subject).split() if word not in _ANY_SUBJECT]
        if len(words) <= most_words and _is_surely_unit(unit, has_subject=bool(subject)):
            return None if re.search("[0-9]$", subject) else Statement(" ".join(words), unit)
    return None


def _subjects_and_units(text: str) -> Iterator[tuple[str, str]]:
    """Yields the ways to split a note: a unit alone, "Volumes in TAF", and "Volumes (TAF)"."""
    if text[:1] + text[-1:] in ("()", "[]") and not set("()[]") & set(text[1:-1]):
        text = text[1:-1]
    yield "", text
    if match := _STATED.fullmatch(text):
        yield match[1], match[2].strip()
    yield split_unit(text)


def _is_surely_unit(text: str, *, has_subject: bool) -> bool:
    """Whether this is a unit of measure, even one that we cannot convert."""
    if known := parse_unit(text) if len(text) <= 40 else None:
        return known.quantity not in COUNTS
    if MEASUREMENT.match(text):
        return False
    is_money = "/" not in text and is_currency(text.partition(" ")[0])  # "dollars of 2024"
    return is_unread_unit(text) or (has_subject and looks_like_unit(text) and not is_money)


def is_about_source(text: str) -> bool:
    """Whether a note says where numbers came from, as "Converted from flows in m³/s" does."""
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
