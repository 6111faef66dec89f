"""Tells the codes that records use for "no value" from numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence

from alicura_xl.model.cells import Value
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import Quantity
from alicura_xl.read.cells.names import name_key, shown
from alicura_xl.read.cells.numbers import Numbers
from alicura_xl.read.series.time_series import Missing

_WORDS = re.compile(
    "|n[adeir]|s[adir]|[mx]|nan|nil|null|none|nulo|miss(ing)?|nodata|notavailable|unknown|k?a"
    "|s[ie][nm](datos?|dados?|registro|info|informacion|medicion|lectura)|falta(nte)?|falha"
    "|nodisp(onible)?|ice|eqp"
)
_ALWAYS = re.compile(r"-999+(\.9+)?|-999+[78]|-32768")
_IF_ALONE = re.compile(r"-99(\.9+)?|-888+(\.8+)?|-777+(\.7+)?|999+(\.9+)?")
_PLAIN = re.compile(r"-?[0-9]{1,14}(\.([0-9]{1,2}|[0-9]{4,20}))?")  # has no thousands mark
_APART = 10  # times every other number, for 9999 to be a code


def is_missing_word(value: Value) -> bool:
    """ "NA", "S/D", "sin dato", or only signs, such as "***"."""
    return isinstance(value, str) and len(value) < 20 and bool(_WORDS.fullmatch(name_key(value)))


def read_values(values: Sequence[Value], numbers: Numbers) -> list[float | Text]:
    """−999 and −9999 are always codes; −99 and 9999 only where no number is like them."""
    read = [
        float(value) if isinstance(value, str) and _PLAIN.fullmatch(value) else numbers.read(value)
        for value in values
    ]
    suspects: dict[int, float] = {}
    lowest = highest = 0.0
    for index, number in enumerate(read):
        if isinstance(number, Text):
            if is_missing_word(values[index]):
                read[index] = _code(values[index])
        elif number <= -999 and _is_code(number):
            read[index] = _code(values[index])
        elif (number <= -99 or number >= 999) and _may_be_code(number):
            suspects[index] = number
        elif number > highest:
            highest = number
        elif number < lowest:
            lowest = number
    # A market's cap and floor look like codes, and are real prices.
    if highest and numbers.unit.quantity is not Quantity.PRICE:
        for index, number in suspects.items():
            is_net_inflow = number == -99 and lowest < 0
            if not is_net_inflow and not _APART * lowest <= number <= _APART * highest:
                read[index] = _code(values[index])
    return read


def read_required(value: Value, numbers: Numbers) -> float | Text:
    """The number of a cell that is no part of a series, and so cannot be missing."""
    number = numbers.read(value)
    if isinstance(number, Text) or not _is_code(number):
        return number
    cure = Text("Enter the value, or clear the cell.", "Escriba el valor, o vacíe la celda.")
    return sentences(_code(value), cure)


def _may_be_code(number: float) -> bool:
    return (number < 0 or number % 1000 >= 999) and bool(_IF_ALONE.fullmatch(f"{number:.10g}"))


def _is_code(number: float) -> bool:
    return number < 0 and _ALWAYS.fullmatch(f"{number:.10g}") is not None


def _code(value: Value) -> Missing:
    return Missing(
        "“{code}” is a code for a missing value, not a number.",
        "«{code}» es un código de dato faltante, no un número.",
        code=shown(value),
    )
