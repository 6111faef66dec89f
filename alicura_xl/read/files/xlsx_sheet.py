"""Reads one worksheet's XML into a grid."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from alicura_xl.model.cells import CellError, Grid, UnsavedFormula, Value
from alicura_xl.model.findings import InputError
from alicura_xl.model.formats import Merge, SheetGrid, formatted
from alicura_xl.read.cells import size
from alicura_xl.read.cells.lookalikes import SAMPLE_COLUMNS, SAMPLE_ROWS
from alicura_xl.read.files.xlsx_parts import BROKEN, CHUNK, Attributes, Package, local

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
_CONTENT = re.compile(rb"[<:](?:v|f|is)[ >/]")
_AREA = re.compile("([A-Z]{1,3}[0-9]{1,7}):([A-Z]{1,3}[0-9]{1,7})")
_BLANK_CELL = re.compile(rb'<c r="[^<>/]*(?:/>|></c>)')
_BLANK_ROW = re.compile(rb'<row r="[^<>/]*(?:/>|></row>)')


@dataclass
class SharedParts:
    """What the sheets of one workbook have in common, and a count of the cells read so far."""

    strings: list[str]
    formats: dict[str, str]  # by style, those that show a date or a unit
    is_1904: bool
    uncalculated: bool  # written by a program that left the formulas for Excel to calculate
    cells: int = 0


def unescape(text: str) -> str:
    """Control characters are stored as _x000D_."""
    if "_x" not in text:
        return text
    return re.sub("_x(00[0-9A-Fa-f]{2})_", lambda match: chr(int(match[1], 16)), text)


def read_sheet(package: Package, part: str, book: SharedParts) -> Grid:
    sheet = _SheetParser(package, book)
    package.parse(_without_blanks(package.chunks(part)), sheet.start, sheet.end, sheet.text)
    rows = (sheet.rows.get(row, ()) for row in range(1, max(sheet.rows, default=0) + 1))
    grid = SheetGrid(rows, sheet.merges, book.is_1904)
    grid.formulas = sheet.formulas
    return grid


def sample_sheet(package: Package, part: str, book: SharedParts) -> Grid:
    """The top left corner of a sheet that is no input: whatever is wrong in it stops nothing."""
    sheet = _SheetParser(package, replace(book, cells=0))
    with suppress(InputError, *BROKEN):  # the XML is cut short, as a rule
        package.parse([package.head(part)], sheet.start, sheet.end, sheet.text)
    last = min(max(sheet.rows, default=0), SAMPLE_ROWS)
    return SheetGrid(sheet.rows.get(row, [])[:SAMPLE_COLUMNS] for row in range(1, last + 1))


def _without_blanks(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Drop rows that are only formatted, unparsed: a sheet may have a million of them."""
    held = b""
    for chunk in chunks:
        held += chunk
        first, last = held.find(b'<row r="'), held.rfind(b'<row r="')
        if first < last:
            yield held[:first]
            yield _filled_rows(held[first:last])
            held = held[last:]
        elif len(held) > 4 * CHUNK:
            yield held
            held = b""
    yield held


def _filled_rows(rows: bytes) -> bytes:
    """`rows` is a run of whole rows that carry their numbers."""
    if b"v" not in rows and b"<f" not in rows and b"is>" not in rows:
        return b""
    if not _CONTENT.search(rows):
        return b""
    if rows.count(b"<c") != rows.count(b'<c r="'):  # cells that are placed by counting
        return rows
    return _BLANK_ROW.sub(b"", _BLANK_CELL.sub(b"", rows))


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _place(address: str) -> tuple[int, int]:
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]), _column_number(letters[:4])


class _SheetParser:
    """Collects one sheet's values from the events of the XML parser."""

    def __init__(self, package: Package, book: SharedParts) -> None:
        self.rows: dict[int, list[Value]] = {}
        self.merges: list[Merge] = []
        self.formulas = 0
        self._package, self._book = package, book
        self._row = self._column = 0
        self._cell: Attributes = {}
        self._value: list[str] | None = None
        self._formula: list[str] | None = None
        self._sink: list[str] | None = None
        self._phonetic = False

    def start(self, name: str, attributes: Attributes) -> None:
        name = local(name) if ":" in name else name
        if name == "c":
            self._cell, self._value, self._formula = attributes, None, None
            self._column += 1
            if address := attributes.get("r"):
                self._row, self._column = _place(address)
        elif name == "is":  # some programs write the text in <v> as well
            self._value = None
        elif name == "v":
            self._sink = self._value = []
        elif name == "t" and not self._phonetic:
            self._sink = self._value = self._value or []
        elif name == "f":
            self._sink = self._formula = []
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif name == "rPh":
            self._phonetic = True
        elif name == "mergeCell" and (ends := _AREA.fullmatch(attributes.get("ref", ""))):
            self.merges.append((*_place(ends[1]), *_place(ends[2])))

    def text(self, data: str) -> None:
        if self._sink is not None:
            self._sink.append(data)
            if len(data) > 24:
                self._package.count_text(len(data))

    def end(self, name: str) -> None:
        self._sink = None
        name = local(name) if ":" in name else name
        if name == "c" and (value := self._finish()) is not None:
            self._put(value)
        elif name == "rPh":
            self._phonetic = False

    def _finish(self) -> Value:
        text, kind = "".join(self._value or ()), self._cell.get("t", "n")
        if self._formula is not None:
            self.formulas += 1
            # Libraries leave no value, or a 0; "" is a value that a text formula may well have.
            placeholder = self._book.uncalculated and text in ("0", "")
            if placeholder or not (text or (kind == "str" and self._value is not None)):
                return UnsavedFormula("=" + "".join(self._formula))
        if not text:
            return None
        if kind == "n":
            code = self._book.formats.get(self._cell.get("s", "0"))
            return formatted(float(text), code, self._book.is_1904) if code else float(text)
        if kind == "s":
            return self._book.strings[int(text)]
        if kind == "b":
            return text in ("1", "true")
        if kind == "e":
            return CellError(text)
        return unescape(text)  # also an ISO date, which the reader takes as text

    def _put(self, value: Value) -> None:
        if not (0 < self._row <= LAST_ROW and 0 < self._column <= LAST_COLUMN):
            raise ValueError("a cell outside the sheet")
        cells = self.rows.setdefault(self._row, [])
        if (more := self._column - len(cells)) > 0:
            self._book.cells += more
            if self._book.cells > size.MAX_CELLS:
                size.check_cells(self._book.cells)
            cells += [None] * more
        cells[self._column - 1] = value
