"""Works out a column's unit from its header, a column of units, the notes and the formats."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from alicura_xl.model.cells import Cell
from alicura_xl.model.field import Field
from alicura_xl.model.formats import shown_unit
from alicura_xl.model.text import Text
from alicura_xl.model.units import Unit, parse_unit
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.headers import CellText, agreed_unit, is_unit_header, looks_like_unit
from alicura_xl.read.cells.names import shown
from alicura_xl.read.cells.notes import Statement, names_field, statement
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.cells.titles import units_in

if TYPE_CHECKING:
    from alicura_xl.read.cells.columns import Columns, Heading

_MOST_NOTES = 50  # the checks report the rest


class _Note(NamedTuple):
    said: Statement
    row: int
    column: int


class ColumnUnits:
    def __init__(self, table: Columns) -> None:
        self.table, self.block = table, table.block

    def of(self, field: Field, log: Log) -> Unit | None:
        """Returns a column's unit, or `None` after an error.

        A unit in the header comes first. Next come a column of units and the notes, then the number
        formats, and last the column's default. A note that the header overrules is reported by
        `checks`.
        """
        column = self.table.places[field.key]
        heading = self.table.headings[column]
        in_rows, unstated = self._in_rows(field, column)
        if heading.unit:
            return agreed_unit([heading.unit, *in_rows], field.quantities, log)
        default = field.quantities[0].unit
        if not in_rows and (in_title := self._other_unit_in_titles(field)):
            log.error(_unit_elsewhere(heading, *in_title), heading.cell)
            return None
        notes = [note for note in self._notes if self._reaches(note, field, column)]
        for note in notes:
            said = parse_unit(note.said.unit)
            if said and not said.same(default) and self._is_midway(note.row, column):
                log.error(_midway(heading, said), self.block.cell(note.row, note.column))
                return None
        in_notes = [
            CellText(note.said.unit, self.block.cell(note.row, note.column)) for note in notes
        ]
        stated = in_rows + in_notes or self._in_formats(field, column)
        unit = agreed_unit(stated, field.quantities, log)
        if unit and unstated and in_rows and not in_notes and not unit.same(default):
            log.error(_no_unit_in_row(unit), unstated)
            return None
        return unit

    def _other_unit_in_titles(self, field: Field) -> tuple[Unit, Cell] | None:
        """Finds a unit in a title or in the sheet's name that is not the column's default."""
        default = field.quantities[0].unit
        for title in (*self.table.titles, CellText(self.block.sheet, self.block.corner)):
            for unit in units_in(title.text):
                if unit.quantity in field.quantities and not unit.same(default):
                    return unit, title.cell
        return None

    def _reaches(self, note: _Note, field: Field, column: int) -> bool:
        """Whether a note speaks of this column.

        A bare unit belongs to the column that it is in, and a starred note to the starred headers.
        """
        (subject, unit), text = note.said, str(self.block.at(note.row, note.column))
        if not _suits(unit, field) or (subject and not names_field(subject, field)):
            return False
        if note.column in self._measured and text.strip("()[]") == unit:
            return note.column == column
        headers = {c: str(self.block.at(self.table.bottom, c)) for c in self._measured}
        starred = [c for c, header in headers.items() if "*" in header]
        return column in starred if starred and "*" in text[:2] else True

    def _is_midway(self, note: int, column: int) -> bool:
        rows = [row for row in self.table.rows if is_numeric(self.block.at(row, column))]
        return bool(rows) and rows[0] < note < rows[-1]

    def _in_rows(self, field: Field, column: int) -> tuple[list[CellText], Cell | None]:
        """Returns what a column of units says of these values, and a cell that says nothing."""
        table, found, unstated = self.table, [], None
        for place in [c for c, heading in table.headings.items() if is_unit_header(heading.name)]:
            if self._is_anothers(place, column):
                continue
            for row in table.rows:
                cells = self.block.filled[row]
                if not is_numeric(cells.get(column)):
                    continue
                text, cell = cells.get(place), self.block.cell(row, place)
                if not isinstance(text, str):
                    unstated = unstated or cell
                elif looks_like_unit(text):
                    shared = sum(other in cells for other in self._measured) > 1
                    found += [CellText(text, cell)] if _suits(text, field) or not shared else []
        return found, unstated

    def _is_anothers(self, place: int, column: int) -> bool:
        """Whether a column of units is one of several, and not the one right after these values."""
        count = sum(is_unit_header(heading.name) for heading in self.table.headings.values())
        return count > 1 and place != column + 1

    def _in_formats(self, field: Field, column: int) -> list[CellText]:
        """Returns the unit that every number's format shows, if they all show the same."""
        first = None
        for row in self.table.rows:
            if is_numeric(value := self.block.at(row, column)):
                unit = shown_unit(value)
                first = first or CellText(unit, self.block.cell(row, column))
                if unit != first.text or not parse_unit(unit) or not _suits(unit, field):
                    return []
        return [first] if first else []

    @cached_property
    def _measured(self) -> list[int]:
        return [c for c, h in self.table.headings.items() if h.field and h.field.quantities]

    @cached_property
    def _notes(self) -> list[_Note]:
        """The notes that state a unit in rows without numbers, unless they head other numbers."""
        table, block, found = self.table, self.block, []
        for row, cells in block.filled.items():
            if any(map(is_numeric, cells.values())):
                continue
            for column, value in cells.items():
                in_header = table.top <= row <= table.bottom and column in table.places.values()
                heads = is_numeric(block.at(row + 1, column)) and column not in self._measured
                if isinstance(value, str) and not in_header and not heads:
                    said = statement(value, named=not table.top <= row <= table.bottom)
                    found += [_Note(said, row, column)] if said else []
        return found[:_MOST_NOTES]


def _suits(text: str, field: Field) -> bool:
    """Whether a unit could be this column's. An unknown unit could, and is refused later."""
    return (unit := parse_unit(text)) is None or unit.quantity in field.quantities


def _unit_elsewhere(heading: Heading, unit: Unit, cell: Cell) -> Text:
    return Text(
        "{cell} speaks of {unit}, but this header has no unit. Write it here: {name} ({unit}).",
        "{cell} menciona {unit}, pero este encabezado no tiene unidad. Escríbala aquí: "
        "{name} ({unit}).",
        cell=cell.address,
        unit=unit.symbol,
        name=shown(heading.name),
    )


def _midway(heading: Heading, unit: Unit) -> Text:
    return Text(
        "This says {unit} part of the way down, so it is unclear for which rows. Give the whole "
        "column in one unit, write that in its header, as in {name} ({unit}), and delete this.",
        "Aquí dice {unit} en medio de la tabla, y no se sabe para qué filas. Ponga toda la columna "
        "en una unidad, escríbala en su encabezado, como {name} ({unit}), y borre esto.",
        unit=shown(unit.symbol),
        name=shown(heading.name),
    )


def _no_unit_in_row(unit: Unit) -> Text:
    return Text(
        "Other rows of this column say {unit}, and this one says nothing. Write its unit.",
        "Otras filas de esta columna dicen {unit}, y esta no dice nada. Escriba su unidad.",
        unit=shown(unit.symbol),
    )
