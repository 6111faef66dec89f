"""What an import needs to know of the workbook, and the changes that it makes to it."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

from alicura_xl.model.cells import Grids
from alicura_xl.model.field import Field
from alicura_xl.model.layout import ACTUAL, LIMITS, InputSheet
from alicura_xl.model.spans import Days, Span
from alicura_xl.model.units import WATER, Quantity
from alicura_xl.read.case import read_language
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.cells.sheet_names import find_sheets, has_numerals, sheets_language
from alicura_xl.read.importing.draft import Draft
from alicura_xl.read.series.resampling import A_MONTH
from alicura_xl.read.sheets.finding_tables import find_table
from alicura_xl.read.sheets.outline import outline
from alicura_xl.read.sheets.settings.rows import find_settings
from alicura_xl.read.sheets.settings.values import read_settings
from alicura_xl.read.units.columns import column_unit

_TABLES = ("prices", "flows", "volumes", "curve")
_A_MONDAY = date(2001, 1, 1)


class TargetWorkbook:
    def __init__(self, grids: Grids) -> None:
        self.grids, self.language, log = grids, read_language(grids), Log()
        self.blocks = find_sheets(grids, log)
        rows = find_settings(self.blocks.get("settings") or Block("", 1, 1, ()))
        own = Log()
        settings = read_settings(rows, ("step", "missing_days", "bands_from_prices"), {}, own)
        # Any other setting may still be wrong or blank.
        cells = {rows.cell(key) for key in settings.unreadable}
        log.errors += [fault for fault in own.errors if fault.cell in cells]
        if log.errors:
            raise log.failure(self.language)
        step, start, self.listed, self.version = outline(grids)
        self.plants = self.listed if len(self.listed) > 1 else ()
        self.anchor: Span = A_MONTH
        if step != "month":
            self.anchor = Days(start or _A_MONDAY, 7 if step == "week" else 1)
        self.is_anchored = step != "week" or start is not None
        self.missing = settings.number("missing_days", 0.0) / 100
        self.makes_bands = "bands_from_prices" in settings.numbers
        self.drafts: dict[str, Draft] = {}

    def draft(self, sheet: InputSheet) -> Draft:
        if sheet.key not in self.drafts:
            block = self.blocks.get(sheet.key)
            own = Draft(block.sheet, block.rows) if block else Draft(self._new_name(sheet), ())
            self.drafts[sheet.key] = own
        return self.drafts[sheet.key]

    def _new_name(self, sheet: InputSheet) -> str:
        """Names a new sheet like the others: in their language, and with a numeral if they have."""
        name = sheet.name.render(sheets_language(block.sheet for block in self.blocks.values()))
        tables = [block.sheet for key, block in self.blocks.items() if key in _TABLES]
        plain = tables and not has_numerals(tables)
        return name.split()[-1] if plain and name.startswith("I") else name

    def column_for(self, sheet: InputSheet, key: str) -> Field:
        """Returns the column to fill.

        A sheet may hold storage as levels, or losses as evaporation.
        """
        block = self.blocks.get(sheet.key)
        table = find_table(block, sheet) if block and sheet in (ACTUAL, LIMITS) else None
        if table and key == "volume" and "level" in table.places:
            by_level = key not in table.places or (_used(table, "level") and not _used(table, key))
            return sheet.field("level" if by_level else key)
        if (
            table
            and key == "losses"
            and table.places.keys() & {key, "evaporation"} == {"evaporation"}
        ):
            unit = column_unit(table, sheet.field("evaporation"), Log())
            if unit and unit.quantity in WATER:
                return sheet.field("evaporation")
            if unit is Quantity.DEPTH.unit and self.version < 2:
                return replace(sheet.field("evaporation"), quantities=WATER)
        return sheet.field(key)


def _used(table: Columns, key: str) -> bool:
    return any(is_numeric(table.at(row, key)) for row in table.rows)
