"""Tells a misspelt name from a name that means something else.

"Minimum level" is close to "Maximum level" in its letters, but is no misspelling of it. So both
names are reduced to the quantities and qualifiers that they mention, and those are compared.
"""

from __future__ import annotations

from functools import lru_cache

# Each meaning with the starts of the words that carry it, as `fold` spells them.
_QUANTITIES = {
    "volume": "volum storage",
    "level": "level cota nivel elevation",
    "flow": "flow caudal inflow aporte afluente",
    "release": "release eroga outflow efluente",
    "power": "power potencia",
    "energy": "energ",
    "price": "price precio",
    "cost": "costs costo coste",
    "efficiency": "efficien eficien rendimiento",
    "area": "area superficie",
    "loss": "loss perdida",
    "rate": "rate tasa",
}
_QUALIFIERS = {
    "minimum": "min lowest least lower",
    "maximum": "max highest upper",
    "mean": "mean average media medio promedio",
    "initial": "initial inicial start inicio",
    "final": "final end ultimo",
    "rise": "rise ascenso subida",
    "fall": "fall descenso bajada",
    "turbined": "turbin",
    "spilled": "spill vert",
    "tailwater": "tailwater restitucion",
    "live": "live util dead muerto",
    "installed": "install instalad",
    "available": "available disponib",
    "unavailable": "unavail indisponib",
}
_NEGATIONS = ("no", "not", "non", "sin")
_STARTS = {
    start: meaning
    for meaning, starts in (_QUANTITIES | _QUALIFIERS).items()
    for start in starts.split()
}
_SPELT = (*_STARTS.keys() - {"min", "max"}, "minimum", "maximum", "minimo", "maximo")


def may_mean(words: list[str], key: str) -> bool:
    """Whether the name with this key says all that these words do, and of the same quantity."""
    said, offered = {meaning for word in words for meaning in _of_word(word, key)}, _of_key(key)
    if any(word in _NEGATIONS for word in words):
        return False
    quantities = said & _QUANTITIES.keys()
    return said <= offered and (not quantities or quantities == offered & _QUANTITIES.keys())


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
