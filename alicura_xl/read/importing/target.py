"""Finds where on a sheet a series goes, making a table or a column for it where there is none."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from alicura_xl.model.cells import Cell
from alicura_xl.model.field import Field
from alicura_xl.model.layout import MONTH, PLANT, InputSheet
from alicura_xl.model.text import Language
from alicura_xl.model.units import Unit, parse_unit, same_currency
from alicura_xl.read.cells.block import Block, Log, Turned
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.headers import Named, split_unit
from alicura_xl.read.cells.numbers import other_currency
from alicura_xl.read.cells.titles import texts_in
from alicura_xl.read.importing.draft import NO_ROOM, Draft, Written, free_column, free_row
from alicura_xl.read.importing.list_target import Place, write_list
from alicura_xl.read.importing.resolution import is_month
from alicura_xl.read.importing.year_target import DATE, header, relist, sort_list, write_years
from alicura_xl.read.series.by_plant import plant_column, plant_picks
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.find_list import bare_list
from alicura_xl.read.series.layouts import column_for, find_series
from alicura_xl.read.series.selection import Layout, Pick, block_of, corner_of
from alicura_xl.read.series.time_series import Series
from alicura_xl.read.series.year_table import YearTable
from alicura_xl.read.sheets.tables import find_table, has_numbers, plant_key


@dataclass
class Target:
    """`plant` is "" for the only plant, or for the price of all."""

    draft: Draft
    sheet: InputSheet
    wanted: Field
    plant: str
    plants: tuple[str, ...]
    language: Language
    log: Log
    relisted: bool = False  # whether the sheet's table had to become a list

    def write(self, series: Series) -> int:
        """How many values this replaces."""
        if len(self.sheet.fields) > 1:
            self._prepare_columns(series)
            return self._write_list(self._in_columns, series)
        layout = self._prepare_series(series)
        if not isinstance(layout, YearTable):
            replaced = self._write_list(self._in_series, series)
            if self.relisted and not self.log.errors:
                sort_list(self.draft)
            return replaced
        rows, labels = self._own_rows(layout.block, layout.rows, plant_column(layout))
        unit = Pick(layout, 0, rows or None).unit(self.wanted, self.log)
        if not (layout.check(self.log) and unit and self._check_currency(series, unit)):
            return 0
        self._name_currency(series, unit, layout.block, corner_of(layout))
        return write_years(self.draft, layout, rows, labels, series.converted(unit), self.log)

    def _write_list(self, find: Callable[[Block], Place | None], series: Series) -> int:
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

    def _check_currency(self, series: Series, unit: Unit) -> bool:
        if not (same := same_currency(series.currency, unit.currency)):
            self.log.error(other_currency(series.currency, unit.currency), series.corner)
        return same

    def _name_currency(self, series: Series, unit: Unit, block: Block, head: Cell) -> None:
        """Where the sheet says only "$", or nothing, the results would not show the file's."""
        if series.currency in ("", "$") or unit.currency not in ("", "$"):
            return
        named = f"{series.currency}/{unit.symbol.rpartition('/')[2]}"
        sheet = Block(block.sheet, 1, 1, block.rows)  # upright, as `head` is
        above = texts_in(sheet, (row for row in sheet.filled if row < head.row))
        own = Named(str(sheet.at(head.row, head.column) or ""), head)
        if stating := next((one for one in (own, *above) if "$/" in one.text), None):
            self.draft.write(stating.cell, stating.text.replace("$/", f"{series.currency}/"))
        elif not split_unit(own.text)[1] and parse_unit(named):
            self.draft.write(head, f"{own.text} ({named})".strip())

    def _own_rows(
        self, block: Block, rows: list[int], column: int | None
    ) -> tuple[list[int], dict[int, Written]]:
        if column is None or not self.plants:
            return rows, {}
        key = plant_key(self.plant)
        own = [r for r in rows if plant_key(block.at(*block.origin(r, column)) or "") == key]
        return own, {column: self.plant} if self.plant else {}

    def _header(self, name: str, series: Series) -> str:
        """A new column keeps the file's unit, and the currency that its cells show."""
        unit = series.unit
        if series.currency and unit.currency != series.currency:
            unit = unit._replace(symbol=f"{series.currency}/{unit.symbol.rpartition('/')[2]}")
        return header(name, unit)

    def _new_table(self, block: Block, series: Series, names: list[str]) -> None:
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

    def _prepare_series(self, series: Series) -> Layout | None:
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
            fits = not layout.across and (monthly or not isinstance(block_of(layout), Turned))
        if not fits:
            relist(self.draft, layout, self.wanted, self.language, self.log)
            self.relisted, block = True, self.draft.block()
            layout = find_series(block) or bare_list(block)
        if isinstance(layout, DatedList) and self.plants and self._column(layout) is None:
            spare = self.plant and not has_numbers(block) and column_for(layout, self.wanted)
            if spare and plant_picks(layout, self.wanted, self.plants, Log()) is None:
                self.draft.write(layout.table.headings[spare].cell, name)
            else:
                self._add_column(layout.table, name)
        return layout

    def _column(self, listing: DatedList) -> int | None:
        if not listing.candidates:
            return None
        if not self.plants or plant_column(listing):
            return column_for(listing, self.wanted)
        picks = plant_picks(listing, self.wanted, self.plants, Log())
        if picks is None:
            return None if self.plant else column_for(listing, self.wanted)
        return picks[self.plant].column if self.plant in picks else None

    def _in_series(self, block: Block) -> Place | None:
        listing = find_series(block) or bare_list(block)
        if not isinstance(listing, DatedList) or (column := self._column(listing)) is None:
            return None
        pick = Pick(listing, column).with_own_dates(self.log)
        if pick is None or not isinstance(listing := pick.layout, DatedList):
            return None
        table = listing.table
        rows, labels = self._own_rows(table.block, table.rows, plant_column(listing))
        unit = pick._replace(rows=rows or None).unit(self.wanted, self.log)
        return Place(listing, column, unit, rows, labels) if unit else None

    def _prepare_columns(self, series: Series) -> None:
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

    def _in_columns(self, block: Block) -> Place | None:
        table = find_table(block, self.sheet)
        if table is None or not {"month", self.wanted.key} <= table.places.keys():
            return None
        times: dict[str, int] = {
            key: table.places[key] for key in ("month", "year") if key in table.places
        }
        rows, labels = self._own_rows(table.block, table.rows, table.places.get("plant"))
        unit = table.unit(self.wanted, self.log)
        listing, column = DatedList.of(table, times), table.places[self.wanted.key]
        return Place(listing, column, unit, rows, labels) if unit else None
