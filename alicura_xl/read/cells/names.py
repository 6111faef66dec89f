"""Compares names as people write them: in any case, with or without accents and stray spaces."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import permutations
from typing import TypeVar

from alicura_xl.model import vocabulary
from alicura_xl.model.field import Field
from alicura_xl.model.text import Text
from alicura_xl.model.units import without_accents
from alicura_xl.read.cells.typos import may_mean

T = TypeVar("T")

LONGEST_NAME = 120  # characters; anything longer is a note
INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff"))
_SHORT_FORMS = {
    **dict.fromkeys(("minimum", "minimo", "minima"), "min"),
    **dict.fromkeys(("maximum", "maximo", "maxima"), "max"),
}
_SUMMARY = frozenset({"annual", "anual", "yearly"}).union(*vocabulary.STATISTICS.values())
_PATTERNS = {kind: re.compile(rf"\b({w})\b") for kind, w in vocabulary.QUANTITY_PATTERNS.items()}
_WORD = re.compile(r"[^\W_]+")
_BRACKETS = re.compile(r"([^(\[]*)[(\[](.*)[)\]][\s*:.]*", re.DOTALL)


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    text = text[: 4 * LONGEST_NAME]
    plain = text if text.isascii() else without_accents(text.translate(INVISIBLE))
    return " ".join([_SHORT_FORMS.get(word, word) for word in _WORD.findall(plain.casefold())])


@lru_cache(maxsize=4096)
def name_key(text: str) -> str:
    """Returns a key that is the same for every spelling of a name."""
    return fold(text).replace(" ", "")


def split_brackets(text: str) -> tuple[str, str]:
    """Splits "Level (m)" into "Level" and "m"."""
    match = _BRACKETS.fullmatch(text) if len(text) <= LONGEST_NAME else None
    return (match[1].strip(), match[2].strip()) if match else (text.strip(), "")


def is_summary(value: object) -> bool:
    """Whether this labels a row or column of totals, means or the like."""
    return isinstance(value, str) and not _SUMMARY.isdisjoint(fold(value).split())


@lru_cache(maxsize=1024)
def kinds_in(text: str) -> frozenset[str]:
    """Returns the quantities that some words name: "price", "flow", "level" and so on."""
    words = fold(text)
    return frozenset(kind for kind, pattern in _PATTERNS.items() if pattern.search(words))


def spellings(label: Text, aliases: Iterable[str]) -> list[str]:
    return [name_key(name) for name in (label.en, label.es, *aliases) if name.strip()]


@lru_cache(maxsize=64)
def field_names(fields: tuple[Field, ...]) -> dict[str, Field]:
    return {
        name: field
        for field in fields
        for name in spellings(field.label, [field.key, *field.aliases.split(",")])
    }


def closest(text: str, known: Mapping[str, T], cutoff: float = 0.75) -> T | None:
    """Finds the entry that `text` may be a misspelling of. `known` is keyed by `name_key`."""
    from difflib import get_close_matches  # only a mistake pays for the import

    words = [word for word in fold(text).split() if word not in vocabulary.LINKING_WORDS]
    matches = get_close_matches(name_key(text)[:LONGEST_NAME], known, 5, cutoff)
    matches = [key for key in matches if may_mean(words, key)]
    if not matches and len(words) <= 4:  # the right words in another order
        matches = [key for key in map("".join, permutations(words)) if key in known]
    return known[matches[0]] if matches else None


def did_you_mean(name: object) -> Text:
    return Text("Did you mean “{name}”?", "¿Quiso decir «{name}»?", name=name)


def shown(value: object) -> str:
    """A cell's content for a message: short, and on one line."""
    text = f"{value:.12g}" if isinstance(value, float) else str(value)[:200]
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return text if len(text) <= 40 else text[:39] + "…"
