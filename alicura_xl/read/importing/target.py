"""Finds where on a sheet a series goes, making a table or a column for it where there is none."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from alicura_xl.model.cells import Cell
from alicura_xl.model.field import Field
from alicura_xl.model.layout import MONTH, PLANT, InputSheet
from alicura_xl.model.text import Language
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import Unit, same_currency
from alicura_xl.read.cells.block import Block, Log, Transposed
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.headers import CellText, split_unit
from alicura_xl.read.cells.numbers import other_currency
from alicura_xl.read.importing.draft import NO_ROOM, Draft, NewValue, free_column, free_row
from alicura_xl.read.importing.list_target import ListColumn, write_list
from alicura_xl.read.importing.resolution import is_month
from alicura_xl.read.importing.year_target import (
    DATE,
    convert_to_list,
    header,
    sort_list,
    write_years,
)
from alicura_xl.read.series.by_plant import plant_column, selections_by_plant
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.find_list import bare_list
from alicura_xl.read.series.layouts import column_for, find_series
from alicura_xl.read.series.selection import Layout, SeriesSelection, block_of, corner_of
from alicura_xl.read.series.time_series import TimeSeries
from alicura_xl.read.series.year_table import YearTable
from alicura_xl.read.sheets.finding_tables import find_table, has_numbers
from alicura_xl.read.sheets.tables import plant_key
from alicura_xl.read.units.columns import column_unit, texts_in


@dataclass
class Target:
    """The sheet that a series goes into. `plant` is "" for the only plant, or the price of all."""

    draft: Draft
    sheet: InputSheet
    wanted: Field
    plant: str
    plants: tuple[str, ...]
    language: Language
    log: Log
    became_list: bool = False  # whether the sheet's table had to become a list

    def write(self, series: TimeSeries) -> int:
        """Writes the series, and returns how many values it replaced."""
        if len(self.sheet.fields) > 1:
            self._prepare_columns(series)
            return self._write_list(self._in_columns, series)
        layout = self._prepare_series(series)
        if not isinstance(layout, YearTable):
            replaced = self._write_list(self._in_series, series)
            if self.became_list and not self.log.errors:
                sort_list(self.draft)
            return replaced
        rows, labels = self._own_rows(layout.block, layout.rows, plant_column(layout))
        unit = SeriesSelection(layout, 0, rows or None).unit(self.wanted, self.log)
        if not (layout.check(self.log) and unit and self._check_currency(series, unit)):
            return 0
        self._name_currency(series, unit, layout.block, corner_of(layout))
        return write_years(self.draft, layout, rows, labels, series.converted(unit), self.log)

    def _write_list(self, find: Callable[[Block], ListColumn | None], series: TimeSeries) -> int:
        place = None if self.log.errors else find(self.draft.block())
        if place and self._check_currency(series, place.unit):
            table = place.listing.table
            if heading := table.headings.get(place.column):
                cell = heading.unit.cell if heading.unit else heading.cell
                self._name_currency(series, place.unit, table.block, cell)
            return write_list(self.draft, place, find, series, self.log)
        if not self.log.errors:
            self.log.error(NO_ROOM, self.draft.block().corner)
        return 0

    def _check_currency(self, series: TimeSeries, unit: Unit) -> bool:
        if not (same := same_currency(series.currency, unit.currency)):
            self.log.error(other_currency(series.currency, unit.currency), series.corner)
        return same

    def _name_currency(self, series: TimeSeries, unit: Unit, block: Block, head: Cell) -> None:
        """Writes the file's currency into a sheet that says only "$", for the results to show."""
        if series.currency in ("", "$") or unit.currency not in ("", "$"):
            return
        named = f"{series.currency}/{unit.symbol.rpartition('/')[2]}"
        sheet = Block(block.sheet, 1, 1, block.rows)  # upright, as `head` is
        above = texts_in(sheet, (row for row in sheet.filled if row < head.row))
        own = CellText(str(sheet.at(head.row, head.column) or ""), head)
        if stating := next((one for one in (own, *above) if "$/" in one.text), None):
            self.draft.write(stating.cell, stating.text.replace("$/", f"{series.currency}/"))
        elif not split_unit(own.text)[1] and parse_unit(named):
            self.draft.write(head, f"{own.text} ({named})".strip())

    def _own_rows(
        self, block: Block, rows: list[int], column: int | None
    ) -> tuple[list[int], dict[int, NewValue]]:
        if column is None or not self.plants:
            return rows, {}
        key = plant_key(self.plant)
        own = [r for r in rows if plant_key(block.at(*block.origin(r, column)) or "") == key]
        return own, {column: self.plant} if self.plant else {}

    def _header(self, name: str, series: TimeSeries) -> str:
        """A new column keeps the file's unit, and the currency that its cells show."""
        unit = series.unit
        if series.currency and unit.currency != series.currency:
            unit = unit._replace(symbol=f"{series.currency}/{unit.symbol.rpartition('/')[2]}")
        return header(name, unit)

    def _new_table(self, block: Block, series: TimeSeries, names: list[str]) -> None:
        if has_numbers(block):
            self.log.error(NO_ROOM, block.corner)
            return
        when = MONTH.label if all(map(is_month, series.entries)) else DATE
        for column, name in enumerate((when.render(self.language), *names), 1):
            self.draft.write(block.cell(free_row(block), column), name)

    def _add_column(self, table: Columns, name: str) -> None:
        if not table.headings:
            self.log.error(NO_ROOM, table.block.corner)
        self.draft.write(table.block.cell(table.bottom, free_column(table.block, table.top)), name)

    def _prepare_series(self, series: TimeSeries) -> Layout | None:
        block = self.draft.block()
        layout = find_series(block) or bare_list(block)
        name = self._header(self.plant or self.wanted.label.render(self.language), series)
        if layout is None:
            self._new_table(block, series, [name])
            return None
        monthly = all(map(is_month, series.entries))
        if isinstance(layout, YearTable):
            fits = monthly and (not self.plant or plant_column(layout) is not None)
        else:
            fits = not layout.across and (monthly or not isinstance(block_of(layout), Transposed))
        if not fits:
            convert_to_list(self.draft, layout, self.wanted, self.language, self.log)
            self.became_list, block = True, self.draft.block()
            layout = find_series(block) or bare_list(block)
        if isinstance(layout, DatedList) and self.plants and self._column(layout) is None:
            spare = self.plant and not has_numbers(block) and column_for(layout, self.wanted)
            if spare and selections_by_plant(layout, self.wanted, self.plants, Log()) is None:
                self.draft.write(layout.table.headings[spare].cell, name)
            else:
                self._add_column(layout.table, name)
        return layout

    def _column(self, listing: DatedList) -> int | None:
        if not listing.candidates:
            return None
        if not self.plants or plant_column(listing):
            return column_for(listing, self.wanted)
        selections = selections_by_plant(listing, self.wanted, self.plants, Log())
        if selections is None:
            return None if self.plant else column_for(listing, self.wanted)
        return selections[self.plant].column if self.plant in selections else None

    def _in_series(self, block: Block) -> ListColumn | None:
        listing = find_series(block) or bare_list(block)
        if not isinstance(listing, DatedList) or (column := self._column(listing)) is None:
            return None
        selection = SeriesSelection(listing, column).with_own_dates(self.log)
        if selection is None or not isinstance(listing := selection.layout, DatedList):
            return None
        table = listing.table
        rows, labels = self._own_rows(table.block, table.rows, plant_column(listing))
        unit = selection._replace(rows=rows or None).unit(self.wanted, self.log)
        return ListColumn(listing, column, unit, rows, labels) if unit else None

    def _prepare_columns(self, series: TimeSeries) -> None:
        block = self.draft.block()
        table = find_table(block, self.sheet)
        name = self._header(self.wanted.label.render(self.language), series)
        plant = PLANT.label.render(self.language)
        if table is None or "month" not in table.places:
            self._new_table(block, series, [plant, name] if self.plant else [name])
            return
        if self.wanted.key not in table.places:
            self._add_column(table, name)
        if self.plant and "plant" not in table.places:
            self._add_column(find_table(self.draft.block(), self.sheet) or table, plant)

    def _in_columns(self, block: Block) -> ListColumn | None:
        table = find_table(block, self.sheet)
        if table is None or not {"month", self.wanted.key} <= table.places.keys():
            return None
        times: dict[str, int] = {
            key: table.places[key] for key in ("month", "year") if key in table.places
        }
        rows, labels = self._own_rows(table.block, table.rows, table.places.get("plant"))
        unit = column_unit(table, self.wanted, self.log)
        listing, column = DatedList.of(table, times), table.places[self.wanted.key]
        return ListColumn(listing, column, unit, rows, labels) if unit else None
