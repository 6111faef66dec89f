"""Reads a unit from its words: a multiplier, a base unit and a time, as in "mil m³ por día".

A text is understood whole or not at all, so that no part of it can be dropped.
"""

from __future__ import annotations

import re
from functools import lru_cache

from alicura_xl.model import vocabulary
from alicura_xl.model.units import (
    AMOUNTS,
    COUNTS,
    PERCENTS,
    Quantity,
    Unit,
    is_currency,
    without_accents,
)

_NAMES = {
    Quantity.VOLUME: vocabulary.VOLUMES,
    Quantity.LEVEL: vocabulary.LEVELS,
    Quantity.POWER: vocabulary.POWERS,
    Quantity.FLOW: vocabulary.FLOWS,
    Quantity.PERCENT: vocabulary.PERCENTS,
    Quantity.HOURS: vocabulary.HOURS,
    Quantity.MONTHS: vocabulary.MONTHS,
    Quantity.FACTOR: vocabulary.FACTORS,
    Quantity.AREA: vocabulary.AREAS,
    Quantity.DEPTH: vocabulary.DEPTHS,
    Quantity.ENERGY: vocabulary.ENERGIES,
}
UNIT_NAMES = frozenset().union(*_NAMES.values())
_LONGEST = 60  # characters
_PER = re.compile(rf"(?i) (?:{'|'.join(vocabulary.PER_AFTER_UNIT)}) (?:la )?")
_MARKS = re.compile(r"[\s^.*·⋅_()\[\]−-]")
_ADJECTIVE = re.compile(rf"(?i)(?<=.)({'|'.join(vocabulary.TIME_ADJECTIVES)})$")
_SUPERSCRIPT = re.compile("10([²³⁴⁵⁶⁷⁸⁹])")
# 10^6, 1e6, 1.000 or '000, with or without a sign of multiplication.
POWER_OF_TEN = r"(?:[x×*] ?)?(?:10\^[2-9]|10[²³⁴⁵⁶⁷⁸⁹]|1e\+?[2-9]|1(?:[.,]?000)+|['’]000s?|000s)"
_MULTIPLIER = rf"{POWER_OF_TEN}|{'|'.join(sorted(vocabulary.MULTIPLIERS, key=len)[::-1])}"
_MULTIPLIED = (
    re.compile(rf"(?i)(?P<times>{_MULTIPLIER}) ?(?:(?:of|de) ?)?\(?(?P<base>[^\d\s].*)"),
    re.compile(rf"(?i)(?P<base>.*?) ?(?=[x×*])(?P<times>{POWER_OF_TEN})"),
)
# "1000 MW" is a plant's size, while nobody measures 1000 m³ of a reservoir.
_TOO_SMALL_TO_MEASURE = re.compile(r"(?i)(m3|ft3|af|ac\w*.?f\w+|cfs)(/(?!s)\w+)?")


@lru_cache(maxsize=2048)
def parse_unit(text: str) -> Unit | None:
    symbol = " ".join(text.split())
    if len(symbol) > _LONGEST:
        return None
    words = without_accents(_SUPERSCRIPT.sub(r"10^\1", symbol))
    unit = _with_time(words) or _multiplied(words)
    return unit and unit._replace(symbol=symbol)


def per_time(unit: Unit, time: str) -> Unit | None:
    """Returns the unit of an amount for each day, week or month, if there can be one."""
    quantity, seconds = unit.quantity, vocabulary.SECONDS.get(time)
    timed = unit._replace(symbol=f"{unit.symbol}/{time}", per=time if seconds != 1 else "")
    if quantity is Quantity.LEVEL:
        quantity, timed = Quantity.DEPTH, timed._replace(factor=1e3 * unit.factor)
    if unit.per or quantity not in (*AMOUNTS, Quantity.PERCENT):
        return None
    if quantity is Quantity.PERCENT:
        return timed._replace(quantity=Quantity.YEARLY) if time in ("month", "year") else None
    if time == "month":
        return timed._replace(quantity=quantity)
    if seconds is None or (seconds == 1 and quantity is not Quantity.VOLUME):
        return None
    rate, size = {
        Quantity.VOLUME: (Quantity.FLOW, 1e6),
        Quantity.ENERGY: (Quantity.POWER, 3600),
        Quantity.DEPTH: (Quantity.RATE, 86.4),
    }[quantity]
    return timed._replace(quantity=rate, factor=timed.factor * size / seconds)


def without_time(unit: Unit) -> Unit:
    """Returns mm for mm/month."""
    return (unit.per and parse_unit(unit.symbol.partition("/")[0])) or unit


def _multiplied(words: str) -> Unit | None:
    for pattern in _MULTIPLIED:
        if not (match := pattern.fullmatch(words)) or not (base := match["base"]):
            continue
        unit, size = _with_time(base) or _multiplied(base), _size_of(match["times"].lower())
        is_a_number = re.fullmatch("[0-9.,]+", match["times"])
        if is_a_number and not _TOO_SMALL_TO_MEASURE.fullmatch(base):
            continue
        if unit and size and unit.quantity not in (*COUNTS, *PERCENTS, Quantity.LEVEL):
            return unit._replace(factor=unit.factor * size)
    return None


def _size_of(multiplier: str) -> float | None:
    if multiplier in vocabulary.MULTIPLIERS:
        return vocabulary.MULTIPLIERS[multiplier]
    is_exponent = "^" in multiplier or "e" in multiplier
    return 10.0 ** (int(multiplier[-1]) if is_exponent else multiplier.count("0"))


def _with_time(words: str) -> Unit | None:
    name = _MARKS.sub("", _PER.sub("/", words))
    if unit := _base(name):
        return unit
    if time := vocabulary.EFFECTIVE_RATES.get(name.lower()):
        return Unit(Quantity.YEARLY, 1.0, name, per=time)
    if adjective := _ADJECTIVE.search(name):
        name, time = name[: adjective.start()], vocabulary.TIME_ADJECTIVES[adjective[1].lower()]
    else:
        name, _, noun = name.rpartition("/")
        time = vocabulary.TIME_NOUNS.get(noun.lower())
    unit = _with_time(vocabulary.ONLY_IN_HEADERS.get(name, name)) if time else None
    if not unit or not time or unit.quantity in COUNTS:
        return None
    # The monthly mean of a flow or a price is still a flow or a price.
    is_a_mean = unit.quantity not in (*AMOUNTS, *PERCENTS, Quantity.LEVEL)
    return unit if is_a_mean and (adjective or time == "month") else per_time(unit, time)


def _base(name: str) -> Unit | None:
    for quantity, names in _NAMES.items():
        if name.lower() in names:
            return Unit(quantity, names[name.lower()], name)
    above, _, below = name.replace("S//", "PEN/").partition("/")
    money = above if below and is_currency(above) else ""
    found = _priced(below.lower()) if money else _efficiency(above.lower(), below.lower())
    return None if found is None else Unit(*found, name, money)


def _priced(below: str) -> tuple[Quantity, float] | None:
    if below in vocabulary.ENERGIES:
        return Quantity.PRICE, 1 / vocabulary.ENERGIES[below]
    volume = parse_unit(below)
    if volume and volume.quantity is Quantity.VOLUME and not volume.per:
        return Quantity.WATER_VALUE, 1 / volume.factor
    return None


def _efficiency(above: str, below: str) -> tuple[Quantity, float] | None:
    """Reads power per flow, energy per volume, or energy per volume and metre of head."""
    power, energy = vocabulary.POWERS.get(above), vocabulary.ENERGIES.get(above)
    water = parse_unit(below) if power or energy else None
    if power and water and water.quantity is Quantity.FLOW:
        return Quantity.EFFICIENCY, power / (water.factor * 3600 / 1e6)
    if energy and water and water.quantity is Quantity.VOLUME and not water.per:
        return Quantity.EFFICIENCY, energy / water.factor
    for level in ("m", "ft"):
        volume = vocabulary.VOLUMES.get(below.removesuffix(level).removesuffix("/"))
        if energy and volume and below.endswith(level):
            return Quantity.HEAD_CONSTANT, energy / volume / vocabulary.LEVELS[level]
    return None
