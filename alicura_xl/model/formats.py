"""What a sheet says beside its values: a number's format, merged cells and the date system."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple, Self

from alicura_xl.model.cells import Grid, Value
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import Quantity, is_currency

Merge = tuple[int, int, int, int]  # top, left, bottom, right, counted from 1

_TOKEN = re.compile(r'"([^"]*)"?|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|general|(.)', re.I)
_LITERALS = re.compile(r'"[^"]*"|\[(?![hms]+\])[^\]]*\]|[\\_*].|general|e[-+]', re.IGNORECASE)
_SCALED = re.compile(r"[0#?](,+)(?![0#?,])")


class Shows(NamedTuple):
    """What a format adds to the digits."""

    unit: str = ""  # "%", "m³/s", "€", or words that may be a unit
    scale: float = 1.0  # shown ÷ held: 100 for a percentage, 0.001 for `#,##0,`


@lru_cache(maxsize=1024)
def format_shows(code: str) -> Shows:
    """Says what a format adds to a positive number. The format is in Excel's English notation."""
    words, digits = "", ""
    for match in _TOKEN.finditer(code[:255]):
        plain = match[4]
        if plain == ";":
            break
        if plain and plain in "0123456789#?.,%@Ee+":
            digits += plain
            words += "%" if plain == "%" else ""
        else:
            words += match[1] or match[2] or match[3] or plain or ""
    commas = _SCALED.search(digits)
    scale = 100.0 ** digits.count("%") / 1000.0 ** (len(commas[1]) if commas else 0)
    words = " ".join(words.split()).strip("()- ")
    unit = parse_unit(words)
    is_multiple = commas and re.fullmatch("(?i)[kb]|mm?", words)  # 442 M
    if is_multiple or (unit and unit.quantity is Quantity.FACTOR):  # 1.2×
        words, unit = "", None
    says = unit or is_currency(words) or re.search(r"[^\W\d_]", words)
    return Shows(words if says else "", scale)


class Formatted(float):
    """A number whose format shows a unit or a multiple. 80% is 0.8, as Excel holds it."""

    __slots__ = ("code",)
    code: str

    def __new__(cls, number: float, code: str) -> Self:
        self = super().__new__(cls, number)
        self.code = code
        return self

    def __reduce__(self) -> tuple[type[Self], tuple[float, str]]:
        return type(self), (float(self), self.code)

    def __repr__(self) -> str:
        return f"Formatted({float(self)!r}, {self.code!r})"

    def __str__(self) -> str:
        return str(float(self))


@lru_cache(maxsize=1024)
def _shows_date(code: str) -> bool:
    code = _LITERALS.sub("", code[:255])
    return bool(re.search("(?i)[dmyhs]", code)) and not re.search("#|(?<![.,0])0", code)


@lru_cache(maxsize=1024)
def is_telling(code: str) -> bool:
    """Whether a format makes a number anything but a plain one."""
    return _shows_date(code) or format_shows(code) != Shows()


def formatted(number: float, code: str, is_1904: bool = False) -> Value:
    """What a cell with this number and format holds: a date, a time, `Formatted` or the number."""
    if not _shows_date(code):
        return Formatted(number, code) if is_telling(code) else number
    if not 0 <= number < 2_900_000:
        return number
    span = timedelta(seconds=round(number * 86_400))
    if number < 2:
        return span  # a time of day, or "24:00"
    return (datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)) + span


def shown_unit(value: Value) -> str:
    """The unit that a number's format shows, such as "%" or "m³/s". A currency alone is none."""
    unit = format_shows(value.code).unit if isinstance(value, Formatted) else ""
    return "" if is_currency(unit) else unit


class Serial1904(float):
    """A number of a workbook that counts days from 1904. As a date, it is 1,462 days later."""

    __slots__ = ()


class SheetGrid(list[Sequence[Value]]):
    """A grid that also knows its merged areas and its workbook's date system."""

    formulas = 0  # how many of the values a file held as formulas
    lacks_formats = False  # Excel gave the values, but not all their formats and merges

    def __init__(
        self, rows: Iterable[Sequence[Value]], merges: Iterable[Merge] = (), is_1904: bool = False
    ) -> None:
        super().__init__(rows)
        self.merges, self.is_1904 = tuple(sorted(merges)), is_1904

    def __repr__(self) -> str:
        lack = ", without formats" if self.lacks_formats else ""
        return f"SheetGrid({super().__repr__()}, {self.merges!r}, {self.is_1904!r}{lack})"


def merges_of(grid: Grid) -> tuple[Merge, ...]:
    return grid.merges if isinstance(grid, SheetGrid) else ()


def is_1904(grid: Grid) -> bool:
    return isinstance(grid, SheetGrid) and grid.is_1904


def lacks_formats(grid: Grid) -> bool:
    return isinstance(grid, SheetGrid) and grid.lacks_formats


def with_rows(grid: Grid, rows: Iterable[Sequence[Value]]) -> Grid:
    """An edited copy that keeps what the grid knows."""
    return SheetGrid(rows, merges_of(grid), is_1904(grid))
