"""Reads numbers, including those that are stored as text.

The text "2.824" may mean 2.824 or 2,824. The plant's size or the other cells decide; if they do
not, the cell is refused.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date, time, timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple

from alicura_xl.model.cells import CellError, UnsavedFormula, Value
from alicura_xl.model.formats import Formatted, format_shows
from alicura_xl.model.text import Text
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import CURRENCY, PERCENTS, Quantity, Unit, is_currency, same_currency
from alicura_xl.read.cells.names import shown

LARGEST = 1e15

Extent = tuple[float, float]  # the magnitudes that are plausible

_NUMERIC = (float, int, CellError, UnsavedFormula)
_PRICED = (Quantity.PRICE, Quantity.WATER_VALUE)
_MINUS = str.maketrans("−–‒", "---")
_SHAPE = re.compile(
    rf"(?P<sign>[-+]?)\s*(?P<money>{CURRENCY}?)\s*(?P<inner>[-+]?)\s*"
    r"(?P<digits>[0-9.,](?:[0-9.,'’\s]*[0-9.,])?)(?P<power>[eE][-+]?[0-9]{1,3})?\s*(?P<rest>.*)"
)
_BY_MARK = {
    mark: re.compile(
        rf"(?:[1-9][0-9]{{0,2}}([{other}'’\s])[0-9]{{3}}(?:\1[0-9]{{3}})*|[0-9]*)(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}


class NumberText(NamedTuple):
    """A number in text. `readings` has its value for each decimal mark that makes sense."""

    readings: dict[str, float]
    currency: str
    unit: str

    @property
    def is_clear(self) -> bool:
        return len(set(self.readings.values())) == 1


@lru_cache(maxsize=4096)
def parse_written(text: str) -> NumberText | None:
    if len(text) > 60:
        return None
    text = text.translate(_MINUS).strip().removeprefix("'")
    bracketed = text.startswith("(") and text.endswith(")")  # an accountant's minus
    match = _SHAPE.fullmatch(text[1:-1].strip() if bracketed else text)
    if not match or not re.search("[0-9]", match["digits"]):
        return None
    money, rest, signs = match["money"], match["rest"], match["sign"] + match["inner"]
    if not money and is_currency(rest):
        money, rest = rest, ""
    if (money and not is_currency(money)) or (rest and not parse_unit(rest)):
        return None
    readings = _readings(
        match["digits"], match["power"] or "", -1 if bracketed or signs == "-" else 1
    )
    return NumberText(readings, money, rest) if readings and len(signs) + bracketed < 2 else None


def _readings(digits: str, power: str, sign: int) -> dict[str, float]:
    """The value for each decimal mark that fits. Scientific notation has no thousands mark."""
    marks = [mark for mark, shape in _BY_MARK.items() if shape.fullmatch(digits)]
    marks = [mark for mark in marks if power and mark in digits] or marks
    plain = {mark: re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".") for mark in marks}
    return {mark: sign * float(number + power) for mark, number in plain.items()}


def plain_number(value: Value) -> float | None:
    """The value of a cell whose number needs no settling."""
    if isinstance(value, str):
        written = parse_written(value)
        if written is None or not written.is_clear:
            return None
        value = next(iter(written.readings.values()))
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < LARGEST:
        return float(value)
    return None


def is_numeric(value: Value) -> bool:
    """Whether a cell is meant as a number, even if it cannot be read."""
    if isinstance(value, str):
        return parse_written(value) is not None
    return isinstance(value, _NUMERIC)


def is_words(value: Value) -> bool:
    return isinstance(value, str) and not is_numeric(value)


class Numbers:
    """Reads the cells of one column or table, and uses the others to settle a doubtful one.

    `extent` is the plausible range in `unit`, and decides first. Next comes the decimal mark that
    the cells of `table` show, and last the size of `peers`, which are the cells of the same
    quantity.
    """

    def __init__(
        self,
        unit: Unit,
        peers: Iterable[Value],
        table: Iterable[Value],
        extent: Extent | None = None,
    ) -> None:
        self.unit, self.currency = unit, unit.currency
        self._peers, self._table, self._extent = peers, table, extent

    def read(self, value: Value) -> float | Text:
        """The number in `unit`, or what is wrong with the cell."""
        if type(value) is float and -LARGEST < value < LARGEST:
            return value
        if isinstance(value, str):
            written = parse_written(value)
            number = self._from_text(value, written) if written else None
            if isinstance(number, Text):
                return number
            value = value if number is None else number
        elif isinstance(value, Formatted) and abs(value) < LARGEST:
            return self._from_format(value)
        if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < LARGEST:
            return float(value)
        return not_a_number(value)

    def _from_format(self, value: Formatted) -> float | Text:
        """A cell means what it shows, so a unit in its format must agree with the column's."""
        text, scale = format_shows(value.code)
        if is_currency(text):
            if self.currency and not same_currency(text, self.currency):
                return other_currency(text, self.currency)
            if self.currency in ("", "$") and self.unit.quantity in _PRICED:
                self.currency = text
        unit = parse_unit(text)
        if unit and unit.quantity in PERCENTS and self.unit.quantity in PERCENTS:
            return float(f"{value * scale / self.unit.factor:.15g}")
        if unit and unit.quantity is Quantity.PERCENT and self.unit.quantity is Quantity.FACTOR:
            return value * (scale / 100)
        # Other words in a format are judged by the checks.
        if unit is None or unit._replace(factor=unit.factor * scale).same(self.unit):
            return float(value)
        return format_differs(value, self.unit)

    def _from_text(self, text: str, written: NumberText) -> float | Text:
        unit = parse_unit(written.unit) if written.unit else None
        if unit and unit.quantity is Quantity.PERCENT and self.unit.quantity is Quantity.YEARLY:
            unit = None
        percent = unit and (unit.quantity, self.unit.quantity) == (
            Quantity.PERCENT,
            Quantity.FACTOR,
        )
        money = written.currency or (unit.currency if unit else "")
        priced = self.unit.quantity in _PRICED
        if (unit and not percent and not unit.same(self.unit)) or (money and not priced):
            return Text(
                "“{text}” is not in {unit}. Write the number alone, and the unit in the header.",
                "«{text}» no está en {unit}. Escriba solo el número, y la unidad en el encabezado.",
                text=shown(text),
                unit=self.unit.symbol,
            )
        if not same_currency(money, self.currency):
            return other_currency(money, self.currency)
        if self.currency in ("", "$"):
            self.currency = money or self.currency
        number = self._settle(text, written)
        return number / 100 if percent and isinstance(number, float) else number

    def _settle(self, text: str, written: NumberText) -> float | Text:
        readings = written.readings
        if written.is_clear:
            return next(iter(readings.values()))
        if (number := _within(readings, self._extent)) is not None:
            return number
        if self._mark:
            return readings[self._mark]
        if (number := _within(readings, self._peer_extent)) is not None:
            return number
        return Text(
            "“{text}” is text that may mean {small:g} or {large:.0f}, and nothing else settles it. "
            "Retype it as a number, without a thousands mark.",
            "«{text}» es un texto que puede valer {small:g} o {large:.0f}, y nada permite "
            "decidirlo. Escríbalo como número, sin separador de miles.",
            text=shown(text),
            small=min(readings.values(), key=abs),
            large=max(readings.values(), key=abs),
        )

    @cached_property
    def _mark(self) -> str | None:
        """The decimal mark, if all the texts that show one agree."""
        texts = (parse_written(value) for value in self._table if isinstance(value, str))
        marks = {next(iter(w.readings)) for w in texts if w and len(w.readings) == 1}
        return marks.pop() if len(marks) == 1 else None

    @cached_property
    def _peer_extent(self) -> Extent | None:
        sizes = [abs(number) for number in map(plain_number, self._peers) if number]
        return (min(sizes) / 10, max(sizes) * 10) if sizes else None


def _within(readings: dict[str, float], extent: Extent | None) -> float | None:
    inside = [n for n in readings.values() if extent and extent[0] <= abs(n) <= extent[1]]
    return inside[0] if len(inside) == 1 else None


def format_differs(value: Formatted, unit: Unit) -> Text:
    text, scale = format_shows(value.code)
    return Text(
        "The cell's format shows “{shown}”, but it holds {number:g}, which would be read in "
        "{unit}. Set its format to General, and type the number in {unit}.",
        "El formato de la celda muestra «{shown}», pero contiene {number:g}, que se leería en "
        "{unit}. Póngale formato General y escriba el número en {unit}.",
        shown=shown(f"{value * scale:g} {text}"),
        number=float(value),
        unit=unit.symbol,
    )


def other_currency(found: str, expected: str) -> Text:
    return Text(
        "This is in {found}, but the prices are in {expected}. Use one currency throughout.",
        "Esto está en {found}, pero los precios están en {expected}. Use una sola moneda.",
        found=found,
        expected=expected,
    )


def broken_cell(value: Value) -> Text | None:
    """Returns a message if a cell shows an error, or has a formula without a saved value."""
    if isinstance(value, CellError):
        return Text(
            "The cell shows the error {code}. Correct its formula, or type the value.",
            "La celda muestra el error {code}. Corrija su fórmula o escriba el valor.",
            code=shown(value.code),
        )
    if isinstance(value, UnsavedFormula):
        return Text(
            "The formula {formula} has no saved value. Open the workbook in Excel and save it.",
            "La fórmula {formula} no tiene un valor guardado. Abra el libro en Excel y guárdelo.",
            formula=shown(value.formula),
        )
    return None


def not_a_number(value: Value) -> Text:
    if value is None:
        return Text(
            "The cell is blank. Enter a number, or 0 if it is zero.",
            "La celda está vacía. Escriba un número, o 0 si es cero.",
        )
    if isinstance(value, date | time | timedelta):
        return Text(
            "The cell holds a date or time, not a number. Set its format to General and retype it.",
            "La celda tiene una fecha u hora, no un número. Póngale formato General y reescríbala.",
        )
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Text(
            "The number is out of range. Enter one below 10¹⁵.",
            "El número está fuera de rango. Escriba uno menor que 10¹⁵.",
        )
    return broken_cell(value) or Text(
        "“{text}” is not a number. Enter a number, or clear the cell.",
        "«{text}» no es un número. Escriba un número o vacíe la celda.",
        text=shown(value),
    )
