"""The units that a workbook may use, and how each converts to the model's."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from alicura_xl.model import vocabulary
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text


class Quantity(Enum):
    """Each value lists units to suggest, the model's own first."""

    VOLUME = ("hm³", "Mm³", "m³", "TAF")
    FLOW = ("m³/s", "ft³/s", "TAF/day")
    LEVEL = ("m", "ft")
    EFFICIENCY = ("MWh/hm³", "GWh/hm³", "kWh/m³", "MWh/TAF")
    PRICE = ("$/MWh", "$/kWh", "USD/MWh")
    POWER = ("MW", "kW", "GW")
    WATER_VALUE = ("$/hm³", "$/m³", "$/TAF")
    HEAD_CONSTANT = ("MWh/(hm³·m)", "MWh/(TAF·ft)")
    PERCENT = ("%",)
    HOURS = ("h",)
    MONTHS = ("months",)
    FACTOR = ("p.u.", "%")
    AREA = ("km²", "ha", "acres")
    DEPTH = ("mm/month", "mm")  # of evaporation
    ENERGY = ("MWh", "GWh", "kWh")
    RATE = ("m/day", "cm/day", "mm/day", "ft/day", "cm/week", "m/month")  # of a level
    YEARLY = ("%/year", "%/month")

    @property
    def unit(self) -> Unit:
        """The model's unit: always the same object, unlike one that a user names."""
        return _MODEL_UNITS[self]


WATER = (Quantity.VOLUME, Quantity.FLOW)  # what passes in a month may be given as either
PERCENTS = (Quantity.PERCENT, Quantity.YEARLY)

COUNTS = (Quantity.MONTHS, Quantity.HOURS, Quantity.FACTOR)  # prose is full of their words
AMOUNTS = (Quantity.VOLUME, Quantity.ENERGY, Quantity.DEPTH)  # they add up over time
# What a rate of 1 comes to in a day, in millionths.
_IN_A_DAY = {
    (Quantity.FLOW, Quantity.VOLUME): 86_400,
    (Quantity.POWER, Quantity.ENERGY): 24_000_000,
    (Quantity.RATE, Quantity.DEPTH): 1_000_000_000,
}


class Unit(NamedTuple):
    quantity: Quantity
    factor: float  # model units in one of these
    symbol: str  # as the user wrote it
    currency: str = ""
    per: str = ""  # the time that it is written for: "week" in hm³/week, and none in m³/s

    @property
    def monthly(self) -> bool:
        """Whether it is the amount of a whole month, as hm³/month is, whatever a row covers."""
        return self.per == "month"

    @property
    def is_assumed(self) -> bool:
        """Whether it is a column's default, rather than a unit that the user wrote."""
        return self is self.quantity.unit

    def to_model(self, number: float) -> float:
        """Converts a number. A monthly rate of interest compounds into a yearly one."""
        if self.quantity is Quantity.YEARLY and self.monthly:
            return 100 * ((1 + number / 100) ** 12 - 1)
        return number * self.factor

    def same(self, other: Unit) -> bool:
        alike = self.quantity is other.quantity and abs(self.factor / other.factor - 1) < 1e-12
        if self.quantity is Quantity.YEARLY and self.monthly != other.monthly:
            return False
        return alike and same_currency(self.currency, other.currency)

    def scale(self, target: Quantity, span: Span) -> float:
        """The factor to the model's unit of `target`, where an amount is that of this span.

        It turns flow into volume, power into energy and a level's rate into depth, and back.
        """
        factor = self.factor
        if self.monthly and span.step != "month":
            factor *= sum(days / month.days for month, days in span.months.items())
        if self.quantity is target:
            return factor
        if daily := _IN_A_DAY.get((self.quantity, target)):
            return factor * (span.days * daily / 1e6)
        return factor / (span.days * _IN_A_DAY[target, self.quantity] / 1e6)


_DEFAULT_TIMES = {Quantity.DEPTH: "month", Quantity.RATE: "day", Quantity.YEARLY: "year"}
_MODEL_UNITS = {
    quantity: Unit(quantity, 1.0, quantity.value[0], per=_DEFAULT_TIMES.get(quantity, ""))
    for quantity in Quantity
}


CURRENCY = (
    r"(?:U\$[SsDd]|u\$[sd]|(?:[A-Z]{1,2}|us|ar)?\$|[€£¥₹₲₡₩₺₽]|S/\.?|[A-Z]{3}"
    r"|(?i:usd|ars|eur|brl|clp|uyu|pesos?|d[oó]lar(?:es)?|dollars?|euros?))"
)


def is_currency(text: str) -> bool:
    other = text.upper() in vocabulary.NOT_MONEY or text.lower() in vocabulary.VOLUMES
    return not other and re.fullmatch(CURRENCY, text) is not None


@lru_cache(maxsize=256)
def same_currency(first: str, second: str) -> bool:
    """A bare "$" or no sign at all agrees with any currency."""
    codes = {
        vocabulary.CURRENCIES.get(name, name)
        for name in (without_accents(first).upper(), without_accents(second).upper())
    }
    return len(codes - {"", "$"}) <= 1


def without_accents(text: str) -> str:
    if text.isascii():
        return text
    return "".join([c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)])


_IN_SPANISH = {
    "/day": "/día",
    "/week": "/semana",
    "/month": "/mes",
    "/year": "/año",
    " a month": " por mes",
}


def symbols_of(quantities: Iterable[Quantity]) -> list[str]:
    """The units to suggest for an input of these quantities."""
    return [symbol for quantity in quantities for symbol in quantity.value]


def unit_words(symbol: str) -> Text:
    """A unit as a message shows it: only its words for time differ in Spanish."""
    spanish = re.sub("|".join(_IN_SPANISH), lambda found: _IN_SPANISH[found[0]], symbol)
    return Text(symbol, spanish)
