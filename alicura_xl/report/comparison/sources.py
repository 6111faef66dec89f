"""One plant of a case, with the cells of those inputs that the model keeps as bare numbers."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from alicura_xl.model.case import PlanningCase, Plant
from alicura_xl.model.cells import Cell, Range, Value
from alicura_xl.model.layout import BANDS, PLANTS, InputSheet
from alicura_xl.model.settings import SETTINGS
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.sheet_names import find_sheets


@dataclass
class Source:
    case: PlanningCase
    index: int = 0
    _columns: dict[tuple[str, str], Range | None] = field(default_factory=dict)
    _band_cells: dict[tuple[str, str], Cell | Range | None] = field(default_factory=dict)

    @property
    def plant(self) -> Plant:
        return self.case.plants[self.index]

    @property
    def below(self) -> Plant | None:
        into = self.case.flows_into[self.index]
        return None if into is None else self.case.plants[into]

    @property
    def below_cell(self) -> Cell | None:
        """The plant's cell under Flows into. The reader notes that column and the names as one."""
        cell, both = self.plant.cell, self._read(PLANTS.name.en, None)
        if cell is None or both is None:
            return cell
        left, right = both.first.column, both.last.column
        return cell._replace(column=right if cell.column == left else left)

    def setting(self, key: str) -> Cell | Range | None:
        if given := self.plant.given.get(key):
            return given.cell
        return self._read(SETTINGS[key].label.en, None)

    def column(self, sheet: InputSheet, key: str) -> Range | None:
        """All the cells that this plant took from a column."""
        if (sheet.key, key) not in self._columns:
            name = self._sheet_names.get(sheet.key, "")
            self._columns[sheet.key, key] = self._read(sheet.field(key).label.en, name)
        return self._columns[sheet.key, key]

    def sorted_cells(
        self, sheet: InputSheet, key: str, by: str, count: int
    ) -> list[Cell | Range | None]:
        """A column's cell for each row of a table that the reader has sorted by the column `by`.

        Where the rows cannot be told apart, each gets the whole column.
        """
        cells, order = self.column(sheet, key), self.column(sheet, by)
        if cells is None or order is None or cells.first.column != cells.last.column:
            return [cells] * count
        values = [(self._at(cell), cell.row) for cell in _down(order)]
        rows = sorted((value, row) for value, row in values if isinstance(value, float | int))
        if len(rows) != count or len(values) != count:
            return [cells] * count
        return [cells.first._replace(row=row) for _, row in rows]

    def band_cell(self, key: str, band: str) -> Cell | Range | None:
        """The cell in the band's row, or the whole column if the band has several rows."""
        if (key, band) not in self._band_cells:
            cells = self.column(BANDS, key)
            grid = self.case.grids.get(cells.first.sheet, ()) if cells else ()
            rows = [cell for cell in _down(cells) if band in grid[cell.row - 1]] if cells else []
            self._band_cells[key, band] = rows[0] if len(rows) == 1 else cells
        return self._band_cells[key, band]

    @cached_property
    def _sheet_names(self) -> dict[str, str]:
        return {key: block.sheet for key, block in find_sheets(self.case.grids, Log()).items()}

    def _read(self, name: str, sheet: str | None) -> Range | None:
        """Without `sheet`, it looks among the settings."""
        sheets = (
            [sheet] if sheet is not None else map(self._sheet_names.get, ("settings", "plants"))
        )
        wanted = set(sheets)
        found = (
            read.cells
            for read in self.case.inputs
            if read.name.en == name
            and read.cells.first.sheet in wanted
            and read.plant in ("", self.plant.name)
        )
        return next(found, None)

    def _at(self, cell: Cell) -> Value:
        row = self.case.grids[cell.sheet][cell.row - 1]
        return row[cell.column - 1] if cell.column <= len(row) else None


def _down(cells: Range) -> list[Cell]:
    return [cells.first._replace(row=row) for row in range(cells.first.row, cells.last.row + 1)]
