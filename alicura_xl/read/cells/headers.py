"""Reads the unit that a header or a label carries."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from alicura_xl.model.cells import Cell
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import Quantity, Unit, is_currency, parse_unit
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.names import LONGEST_NAME, fold, shown, split_brackets

_UNIT_WORDS = re.compile(
    r"\b(thousands?|millions?|billions?|miles|millones|x ?10+|000s?|cents?|centavos|mills|gal"
    r"|gallons?|galones|l|ml|lit(re|er|ro)s?|barrels?|barriles|bbl|acres?|cubic|cubicos|mgd|gpm"
    r"|mm(?! (yy|aa|dd))|cm|km|inch(es)?|yards?|[a-z]{1,3}3|[kmgt]wh?|gj|btu|mmbtu|therms?"
    r"|usd|eur|ars|dolares|dollars|euros|pesos)\b"
)
_MULTIPLE = re.compile(
    r"(?i)(?:[\s_,]+(?:(?:in|en)\s+)?|^)((?:thousands?|[mb]illions?|[mb]ill[oó]n(?:es)?|miles|mil"
    r"|hundreds|cientos|cents|centavos)\b"
    r"|[x×*] ?10[0-9,.^³⁶]*|10(?:[³⁶]|\^[36])|1[.,]?000\b|'000s?)"
)
_UNKNOWN_UNIT = re.compile(
    r"(?i)(gallons?|galones|barrels|barriles|bbl|mgd|gpm|(mm)?btu|therms?)(\b.{0,12})?"
    r"|(c\$|¢|ct[sv]*|cents?|centavos|k\$|mills) ?(/|per |por ) ?[kmg]wh"
)
_UNIT_HEADER = re.compile(
    r"(units?|unidad(es)?|unid|uds?|um|uom)( (of )?measure(ment)?| (de )?medida)?|u m"
)
_RATE = re.compile(r"(?i)[^\s/]*[^\W\d] ?/ ?(s|sec|seg|min|h|hr|d|day|d[ií]a|yr)|.{0,4}[$€£¢].*")
_NO_UNIT = Text(
    "If it is no unit, take it out of the brackets.",
    "Si no es una unidad, quítele los paréntesis.",
)


class CellText(NamedTuple):
    """A unit as it stands in a cell."""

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
    # A multiple belongs to the unit: "Volume in millions (m³)".
    multiple = _MULTIPLE.search(name) if not unit or looks_like_unit(unit) else None
    if multiple and (unit or multiple.end() == len(name)):
        return name[: multiple.start()], f"{name[multiple.start(1) :]} {unit}".strip()
    return name, unit


def _split_words(name: str) -> tuple[str, str]:
    for gap in re.finditer(r"(?i)[\s_,]+(?:(?:in|en)\s+)?", name):
        rest = name[gap.end() :]
        for spelling in (rest, rest.replace("_", "/")):
            found = parse_unit(spelling)
            if found and found.quantity not in (Quantity.MONTHS, Quantity.HOURS, Quantity.FACTOR):
                return name[: gap.start()], spelling
        if _UNKNOWN_UNIT.fullmatch(rest):
            return name[: gap.start()], rest
    return name, ""


@lru_cache(maxsize=1024)
def looks_like_unit(text: str) -> bool:
    """Whether a text is a unit, known or not, rather than a remark."""
    if len(text) > 30:
        return False
    return bool(parse_unit(text) or _RATE.fullmatch(text) or _UNIT_WORDS.search(fold(text)))


def is_unread_unit(text: str) -> bool:
    """Whether this is surely a unit or a multiple, though not one that we convert."""
    multiple = _MULTIPLE.match(text)
    return bool(_UNKNOWN_UNIT.fullmatch(text) or (multiple and multiple.end() == len(text)))


def is_unit_header(text: str) -> bool:
    """Whether this heads a column of units."""
    return _UNIT_HEADER.fullmatch(fold(text)) is not None


def read_unit(named: CellText, quantities: Sequence[Quantity], log: Log) -> Unit | None:
    """The unit, if it is one that measures this; otherwise an error."""
    unit = parse_unit(named.text) if len(named.text) <= LONGEST_NAME else None
    if unit is None and Quantity.PRICE in quantities and is_currency(named.text):
        unit = parse_unit(f"{named.text}/MWh")
    if unit and unit.quantity in quantities:
        log.use([named.cell])
        return unit
    message = Text(
        "The unit “{unit}” is not one that can be read here. Use one of: {units}, and give the "
        "numbers in it.",
        "La unidad «{unit}» no se puede leer aquí. Use una de estas: {units}, y exprese en ella "
        "los números.",
        unit=shown(named.text),
        units=", ".join(symbol for quantity in quantities for symbol in quantity.value),
    )
    # Without its unit, a number would be read in the default one.
    is_sure = unit is not None or is_unread_unit(named.text) or re.search("[%/]", named.text)
    log.error(message if is_sure else sentences(message, _NO_UNIT), named.cell)
    return None


def agreed_unit(names: Iterable[CellText], quantities: Sequence[Quantity], log: Log) -> Unit | None:
    """The one unit that all these name, or the default if there are none; `None` on an error."""
    first: tuple[Unit, Cell] | None = None
    for named in names:
        unit = read_unit(named, quantities, log)
        if unit is None:
            return None
        if first and not unit.same(first[0]):
            log.error(two_units(unit, *first), named.cell)
            return None
        if first is None or first[0].currency == "$" or unit.monthly:
            first = unit, named.cell
    return first[0] if first else quantities[0].unit


def two_units(unit: Unit, other: Unit, cell: Cell) -> Text:
    return Text(
        "This says {unit}, but {cell} says {other}. Leave only the right unit.",
        "Aquí dice {unit}, pero {cell} dice {other}. Deje solo la unidad correcta.",
        unit=shown(unit.symbol),
        other=shown(other.symbol),
        cell=cell.address,
    )
