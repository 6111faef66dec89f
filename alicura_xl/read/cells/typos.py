"""Tells a misspelt name from a name that means something else.

"Minimum level" is close to "Maximum level" in its letters, but is no misspelling of it. So both
names are reduced to the quantities and qualifiers that they mention, and those are compared.
"""

from __future__ import annotations

from functools import lru_cache

from alicura_xl.model import vocabulary

_STARTS = {
    start: meaning
    for meaning, starts in (vocabulary.QUANTITY_STEMS | vocabulary.QUALIFIER_STEMS).items()
    for start in starts.split()
}
_SPELT = (*_STARTS.keys() - {"min", "max"}, "minimum", "maximum", "minimo", "maximo")


def may_mean(words: list[str], key: str) -> bool:
    """Whether the name with this key says all that these words do, and of the same quantity."""
    said, offered = {meaning for word in words for meaning in _of_word(word, key)}, _of_key(key)
    if any(word in vocabulary.NEGATIONS for word in words):
        return False
    quantities = said & vocabulary.QUANTITY_STEMS.keys()
    return said <= offered and (
        not quantities or quantities == offered & vocabulary.QUANTITY_STEMS.keys()
    )


@lru_cache(maxsize=1024)
def _of_key(key: str) -> frozenset[str]:
    """Returns the meanings in a name from which the spaces were removed."""
    key = key.replace("outflow", "release").replace("rendimiento", "efficien")
    return frozenset(meaning for start, meaning in _STARTS.items() if start in key)


def _of_word(word: str, key: str) -> frozenset[str]:
    """Returns a word's meanings, allowing for a misspelling."""
    from difflib import get_close_matches

    if word.startswith(tuple(_STARTS)):
        return _of_key(word)
    sizes = range(len(word) - 1, len(word) + 2)
    pieces = {key[at : at + size] for at in range(len(key)) for size in sizes}
    near = get_close_matches(word, [*pieces, *_SPELT], 1, 0.7)
    return _of_key(near[0]) if near and near[0] not in pieces else frozenset()
