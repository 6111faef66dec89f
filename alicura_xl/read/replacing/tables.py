"""Puts new rows in place of a table of named columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Grids
from alicura_xl.model.layout import InputSheet
from alicura_xl.model.spans import Step
from alicura_xl.read.case_values import CaseValues
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.headers import split_unit
from alicura_xl.read.cells.names import split_brackets
from alicura_xl.read.cells.sheet_names import find_sheets, sheets_language
from alicura_xl.read.dated_values import is_missing, refusal
from alicura_xl.read.series.by_plant import unknown_plant
from alicura_xl.read.sheets.tables import plant_key
from alicura_xl.read.values import Record, cell_value, table_records, table_rows


def plant_named(case: PlanningCase, name: object) -> str:
    """A plant's name as the case spells it. Any other name is refused."""
    names = {plant_key(plant.name): plant.name for plant in case.plants}
    if plant_key(str(name)) not in names:
        raise refusal(unknown_plant(str(name), list(names.values())))
    return names[plant_key(str(name))]


def with_table(
    values: CaseValues, grids: Grids, sheet: InputSheet, given: Any, step: Step
) -> Grids:
    """Replaces the whole table, or only the rows of the plants that a mapping names."""
    case, old, records = values.case, values.table(sheet), table_records(sheet, given)
    if isinstance(given, Mapping):
        named = {plant_named(case, name) for name in given}
        others = [row for row in old if row.get("plant", case.plants[0].name) not in named]
        records = [*others, *(_keyed_like(row, others) for row in records)]
    if not case.is_river:  # a lake's reader passes over the column of plants
        for name in {row["plant"] for row in records if not is_missing(row.get("plant"))}:
            plant_named(case, name)
    if _cells(records) == _cells(old):
        return grids
    block, rows = find_sheets(grids, Log()).get(sheet.key), table_rows(sheet, records, step)
    kept = {name: grid for name, grid in grids.items() if not block or name != block.sheet}
    # A unit in the sheet's name would apply to the new numbers.
    name = split_brackets(block.sheet)[0] if block else sheet.name.render(sheets_language(grids))
    return {**kept, name: rows} if records else kept


def _keyed_like(row: Record, others: Sequence[Record]) -> Record:
    """A curve's rows in order get keys with units, which the other plants' rows do not have."""
    plain = others[0].keys() if others else set()
    defaults = ("m", "hm³", "MWh/hm³", "km²", "$/hm³")

    def key_for(key: str) -> str:
        name, unit = split_unit(key)
        is_default = unit in defaults or (name, unit) == ("flow", "m³/s")
        return name if name in plain and is_default else key

    return {key_for(key): value for key, value in row.items()}


def _cells(records: Sequence[Record]) -> list[dict[str, object]]:
    return [{k: cell_value(v) for k, v in row.items() if not is_missing(v)} for row in records]
