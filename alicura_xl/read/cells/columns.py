"""Finds a table of named columns wherever it lies, and reads its numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice, zip_longest
from typing import NamedTuple

from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.field import Field
from alicura_xl.model.layout import MONTH
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import Quantity, Unit
from alicura_xl.read.cells.block import Block, Log, Row
from alicura_xl.read.cells.dates import month_number, parse_stamp
from alicura_xl.read.cells.headers import CellText, looks_like_unit, split_unit
from alicura_xl.read.cells.names import closest, did_you_mean, field_names, name_key, shown
from alicura_xl.read.cells.numbers import Extent, Numbers, is_numeric
from alicura_xl.read.cells.phrases import phrases_in

HEADER_SEARCH = 200  # filled rows in which a header is looked for
_MOST_NOTES = 50  # the checks report the rest


class Heading(NamedTuple):
    field: Field | None
    name: str
    cell: Cell
    unit: CellText | None
    implied_unit: str = ""  # by its name, as "Maximum flow" implies m³/s


@dataclass
class Columns:
    """A table of named columns.

    Its header takes the rows `top` to `bottom`; a bare range has none.
    """

    block: Block
    top: int
    bottom: int
    headings: dict[int, Heading]
    places: dict[str, int] = field(init=False)  # column by field key
    rows: list[int] = field(init=False)  # the filled ones below the header

    def __post_init__(self) -> None:
        named = [(h.field.key, column) for column, h in self.headings.items() if h.field]
        self.places = dict(reversed(named))
        self.rows = [row for row in self.block.filled if row > self.bottom]

    def at(self, row: int, key: str) -> Value:
        return self.block.at(row, self.places.get(key, 0))

    def cell(self, row: int, key: str) -> Cell:
        return self.block.cell(row, self.places[key])

    @cached_property
    def measured(self) -> list[int]:
        """The columns that are read as numbers with a unit."""
        return [c for c, h in self.headings.items() if h.field and h.field.quantities]

    @cached_property
    def notes(self) -> dict[tuple[int, int], str]:
        """The titles and notes: texts in rows without numbers, unless they head other numbers."""
        block, found = self.block, {}
        for row, cells in block.filled.items():
            if any(map(is_numeric, cells.values())):
                continue
            for column, value in cells.items():
                in_header = self.top <= row <= self.bottom and column in self.places.values()
                heads = is_numeric(block.at(row + 1, column)) and column not in self.measured
                if isinstance(value, str) and not in_header and not heads and phrases_in(value):
                    found[row, column] = value
        return dict(islice(found.items(), _MOST_NOTES))

    def numbers(
        self, key: str, unit: Unit, rows: list[int], extent: Extent | None = None
    ) -> Numbers:
        """Returns a reader for a column. `extent` is its plausible range, in the model's unit."""
        peers = (self.at(row, key) for row in rows)
        table = (self.block.at(row, column) for row in rows for column in self.measured)
        scaled = (extent[0] / unit.factor, extent[1] / unit.factor) if extent else None
        return Numbers(unit, peers, table, scaled)

    def check(self, fields: tuple[Field, ...], required: tuple[str, ...], log: Log) -> bool:
        """Report columns that are missing, doubled or misspelt, and a second, different header."""
        before = len(log.errors)
        absent = {k: f for k, f in field_names(fields).items() if f.key not in self.places}
        meant = set()
        for column, heading in self.headings.items():
            if heading.field and self.places[heading.field.key] != column:
                log.error(_doubled(heading), heading.cell)
            elif not heading.field and (near := closest(heading.name, absent, 0.8)):
                is_empty = all(self.block.at(row, column) is None for row in self.rows)
                if is_empty and near.key not in required:
                    continue
                log.error(
                    sentences(unknown_column(heading), did_you_mean(near.label)), heading.cell
                )
                meant.add(near.key)
        for wanted in fields:
            if wanted.key in required and wanted.key not in {*self.places, *meant}:
                log.error(_missing(wanted), self.block.cell(self.top, min(self.headings)))
        for row in self._other_headers(fields):
            log.doubt(SECOND_TABLE, self.block.cell(row, min(self.block.filled[row])))
        return len(log.errors) == before

    def _other_headers(self, fields: tuple[Field, ...]) -> Iterator[int]:
        """Yields the rows that start another table. A header may repeat, as on a PDF's pages."""
        names = field_names(fields)
        own = [self.block.filled.get(row) for row in (self.top, self.bottom)]
        for row, after in zip_longest(self.rows, self.rows[1:], fillvalue=0):
            cells = self.block.filled[row]
            if cells in own or not _may_head(cells):
                continue
            keys = {column: name_key(split_unit(str(text))[0]) for column, text in cells.items()}
            found = {column: names[key] for column, key in keys.items() if key in names}
            if len(found) > 1 or any(self._retitles(*pair, after) for pair in found.items()):
                yield row

    def _retitles(self, column: int, named: Field, row: int) -> bool:
        """Whether a name stands over a row of the table whose numbers are another column's."""
        if not named.quantities or column not in self.places.values() or not self.measured:
            return False
        is_dated = self.at(row, "month") is not None
        others = any(is_numeric(self.block.at(row, other)) for other in self.measured)
        return is_dated and others and self.at(row, named.key) is None


def find_columns(block: Block, fields: tuple[Field, ...], least: int = 2) -> Columns | None:
    """The first header, of one row or two, that names `least` of the fields, or else the best."""
    names = field_names(fields)
    best: tuple[int, int, int, dict[int, Heading]] | None = None
    read: dict[int, dict[int, Heading]] = {}
    for row, cells in islice(block.filled.items(), HEADER_SEARCH):
        below = block.filled.get(row + 1, {})
        if not any(isinstance(value, str) for value in cells.values()):
            continue
        headings, bottom = read.get(row) or _one_row(block, row, names), row
        if below and _may_head(below):
            alone = read[row + 1] = _one_row(block, row + 1, names)
            joined = _two_rows(block, row, headings, alone, names)
            if _header_score(joined) > max(_header_score(headings), _header_score(alone)):
                headings, bottom = joined, row + 1
            elif _header_score(alone) > _header_score(headings):
                continue
        count = _header_score(headings)[0]
        if count > (best[0] if best else 0):
            best = count, row, bottom, headings
        if count >= least:
            break
    return Columns(block, *best[1:]) if best else None


def _may_head(cells: Row) -> bool:
    return all(isinstance(value, str) and _is_name(value[:200]) for value in cells.values())


@lru_cache(maxsize=1024)
def _is_name(text: str) -> bool:
    return not (is_numeric(text) or month_number(text) or parse_stamp(text, "day first"))


def _header_score(headings: dict[int, Heading]) -> tuple[int, int]:
    """Ranks a header by the columns that it names, and then by the units that it gives."""
    known = [heading for heading in headings.values() if heading.field]
    return len(known), sum(heading.unit is not None for heading in headings.values())


def _heading(text: str, cell: Cell, names: dict[str, Field]) -> Heading:
    if (known := names.get(name_key(text))) and "%" not in text:
        return Heading(known, text, cell, None)
    name, unit = split_unit(text)
    return Heading(names.get(name_key(name)), name, cell, CellText(unit, cell) if unit else None)


def _one_row(block: Block, row: int, names: dict[str, Field]) -> dict[int, Heading]:
    return {
        column: _heading(value, block.cell(row, column), names)
        for column, value in block.filled[row].items()
        if isinstance(value, str)
    }


def _two_rows(
    block: Block,
    row: int,
    upper: dict[int, Heading],
    lower: dict[int, Heading],
    names: dict[str, Field],
) -> dict[int, Heading]:
    """Reads a header of two rows: names over units, or "Volume" over "Minimum" and "Maximum"."""
    is_title = len(upper) == 1 and min(upper) <= min(lower)
    has_units = any(parse_unit(str(value)) for value in block.filled[row + 1].values())
    joined, group = {}, None
    for column in sorted({*upper, *lower}):
        group = upper.get(column, group)
        own = lower.get(column)
        text = str(block.at(row + 1, column))
        if own is None or group is None:
            joined[column] = own or upper[column]
        elif column in upper and not own.field and _is_unit(text, has_units and not is_title):
            unit = CellText(split_unit(text)[1] if text[0] in "([" else text, own.cell)
            joined[column] = Heading(group.field, group.name, group.cell, unit)
        else:
            joined[column] = _under(group, own, names, inherit=not is_title)
            if column in upper and group.field and not joined[column].field:
                joined[column] = group
    return joined


def _is_unit(text: str, among_units: bool) -> bool:
    return looks_like_unit(text) or text[0] in "([" or (among_units and len(text) < 20)


def _under(group: Heading, own: Heading, names: dict[str, Field], inherit: bool) -> Heading:
    spellings = (own.name + " " + group.name, group.name + " " + own.name, own.name)
    found = next((names[key] for key in map(name_key, spellings) if key in names), None)
    unit = own.unit
    if unit is None and group.unit and (inherit or found is not own.field):
        known = parse_unit(group.unit.text)
        suits = known is None or found is None or known.quantity in found.quantities
        unit = group.unit if suits and looks_like_unit(group.unit.text) else None
    return Heading(found, own.name, own.cell, unit)


def bare_columns(block: Block, fields: tuple[Field, ...]) -> Columns:
    """A range without a header, whose columns are the fields in order."""
    headings = {
        column: Heading(known, known.label.en, block.cell(block.row, column), None)
        for column, known in enumerate(fields, block.column)
    }
    return Columns(block, block.row, block.row - 1, headings)


def with_unit_of(quantity: Quantity, wanted: Field, table: Columns) -> Columns:
    """Take the only column in a unit of this quantity for `wanted`, whatever it is called."""
    units = {
        c: parse_unit(h.unit.text) for c, h in table.headings.items() if h.unit and not h.field
    }
    found = [column for column, unit in units.items() if unit and unit.quantity is quantity]
    if wanted.key in table.places or len(found) != 1:
        return table
    old = table.headings[found[0]]
    headings = table.headings | {found[0]: Heading(wanted, old.name, old.cell, old.unit)}
    return Columns(table.block, table.top, table.bottom, headings)


SECOND_TABLE = Text(
    "A second table starts here, with another header. Keep one table on the sheet.",
    "Aquí empieza otra tabla, con otro encabezado. Deje una sola tabla en la hoja.",
)


def no_header(fields: tuple[Field, ...]) -> Text:
    return Text(
        "No header row was found. Put {names} above the columns.",
        "No se encontró la fila de encabezados. Escriba {names} sobre las columnas.",
        names=[known.label for known in fields],
    )


def unknown_column(heading: Heading) -> Text:
    return Text(
        "The column “{name}” is not known.",
        "No se reconoce la columna «{name}».",
        name=shown(heading.name),
    )


def _missing(wanted: Field) -> Text:
    return Text(
        "The table has no column “{name}”. Add it, or give its column that header.",
        "La tabla no tiene la columna «{name}». Agréguela, o titule así la que corresponda.",
        name=wanted.label,
    )


def _doubled(heading: Heading) -> Text:
    if heading.field is MONTH:  # without it, the rows beside it would take the other's months
        return Text(
            "There are two columns for “{name}”. Make one table, with each value in the row of "
            "its own month.",
            "Hay dos columnas para «{name}». Arme una sola tabla, con cada valor en la fila de "
            "su propio mes.",
            name=shown(heading.name),
        )
    return Text(
        "There are two columns for “{name}”. Keep one.",
        "Hay dos columnas para «{name}». Deje una sola.",
        name=shown(heading.name),
    )
