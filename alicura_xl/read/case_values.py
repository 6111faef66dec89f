"""A case's inputs as plain Python values, in the form that `values` lays out as sheets."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.field import Field
from alicura_xl.model.formats import Formatted, shown_unit
from alicura_xl.model.layout import BANDS, CURVE, MONTH, TAILWATER, InputSheet
from alicura_xl.model.settings import PLANT_SETTINGS, SETTINGS
from alicura_xl.model.spans import Span
from alicura_xl.model.units import PERCENTS, WATER, Quantity, Unit
from alicura_xl.read.assembly.parts import PlantParts, read_parts
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.names import field_names, name_key
from alicura_xl.read.cells.sheet_names import find_sheets
from alicura_xl.read.sheets.actual import read_actual
from alicura_xl.read.sheets.curve import open_curve
from alicura_xl.read.sheets.finding_tables import fields_of
from alicura_xl.read.sheets.limits.evaporation import evaporation_unit
from alicura_xl.read.sheets.settings.rows import find_settings
from alicura_xl.read.sheets.settings.values import Settings, check_version
from alicura_xl.read.sheets.stations import read_plants
from alicura_xl.read.sheets.tables import by_plant, entry, has_data, means_nothing
from alicura_xl.read.units.columns import column_unit
from alicura_xl.read.values import OTHER_DATES

Record = dict[str, object]
ByPlant = dict[str, dict[Span, float]]


def price_record(case: PlanningCase) -> ByPlant:
    """Every period's mean price, by plant."""
    return {
        plant.name: {span: one.value for span, one in plant.history.prices.items()}
        for plant in case.plants
    }


def inflow_record(case: PlanningCase) -> ByPlant:
    """Every period's inflow in hm³, by plant: as totals, if that is how they were entered."""
    record: ByPlant = {}
    for index, plant in enumerate(case.plants):
        gauged = case.gauged_above(index) if case.inflows_are_totals else []
        above = [record[case.plants[other].name] for other in gauged]
        record[plant.name] = {
            span: one.value + sum(other[span] for other in above)
            for span, one in plant.history.inflows.items()
            if all(span in other for other in above)
        }
    return record


class CaseValues:
    """The settings and the tables of a case, read again from the sheets that were applied.

    The case itself has only what follows from them, such as each period's limits.
    """

    def __init__(self, case: PlanningCase) -> None:
        self.case, self._log = case, Log()
        self._blocks = find_sheets(case.applied_grids, self._log)
        rows = find_settings(self._blocks["settings"])
        check_version(rows, self._log)
        stations = read_plants(self._blocks.get("plants"), rows, self._log)
        self._whole, self._parts = read_parts(stations, rows, self._blocks, self._log, bare=False)

    @property
    def version(self) -> int:
        """The format that the workbook states, or 0."""
        return self._log.ledger.version

    @property
    def settings(self) -> Record:
        """The settings that are filled in. A river's are only those of the whole river."""
        whole = _filled(self._whole, [key for key in SETTINGS if key not in PLANT_SETTINGS])
        whole.pop("format_version", None)
        return whole if self.case.is_river else self.plant_settings[self.case.plant.name] | whole

    @property
    def plant_settings(self) -> dict[str, Record]:
        """Each plant's own settings, with those that it takes from the sheet Settings."""
        pairs = zip(self.case.plants, self._parts, strict=True)
        return {plant.name: _filled(one.settings, list(PLANT_SETTINGS)) for plant, one in pairs}

    def table(self, sheet: InputSheet) -> list[Record]:
        """The rows that were read from a sheet. A river's name their plant."""
        records: list[Record] = []
        for plant, table, parts in self._tables(sheet):
            named: Record = {"plant": plant} if self.case.is_river else {}
            records += [named | record for record in self._rows(sheet, table, parts)]
        keys = list(dict.fromkeys(key for record in records for key in record))
        keys = [key for key in keys if any(record.get(key) is not None for record in records)]
        return [{key: record.get(key) for key in keys} for record in records]

    def _tables(self, sheet: InputSheet) -> Iterator[tuple[str | None, Columns, PlantParts]]:
        names, curves = [parts.station.name for parts in self._parts], {}
        if sheet is CURVE and "curve" in self._blocks:
            curves = by_plant(open_curve(self._blocks["curve"], Log(), plants=names), names, Log())
        if sheet is BANDS and (shared := self._parts[0].tables.get("shared bands")):
            yield None, shared, self._parts[0]
        for name, parts in zip(names, self._parts, strict=True):
            if table := curves.get(name) or parts.tables.get(sheet.key):
                yield name, table, parts

    @cached_property
    def _used(self) -> set[Cell]:
        """The cells that the reader took, which leaves out totals and side calculations."""
        spans = self.case.spans
        for parts in self._parts:
            parts.read_rules(spans[0], spans, self._log)
            if parts.plant and "actual" in parts.tables:
                read_actual(parts.tables["actual"], parts.plant, spans[0], self._log)
        return {cell for _, cells in self._log.ledger.inputs for cell in cells}

    def _rows(self, sheet: InputSheet, table: Columns, parts: PlantParts) -> list[Record]:
        rows = [
            row
            for row in table.rows
            if not self._used.isdisjoint(table.block.cells([row], table.measured))
            and has_data(table, row)
        ]
        fields = [one for one in fields_of(sheet) if one.key in table.places and one.key != "plant"]
        columns: dict[str, list[object]] = {}
        for known in sorted(fields, key=lambda one: bool(one.quantities)):
            if not known.quantities:
                columns[_label_key(table, known)] = [entry(table, r, known.key)[0] for r in rows]
            elif unit := column_unit(table, known, Log()):
                if known.key == "evaporation":
                    unit = evaporation_unit(table, unit, parts.settings, parts.curve, Log())
                key, values = _measured(sheet, table, known, unit, rows, parts)
                columns[key] = values
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _label_key(table: Columns, known: Field) -> str:
    """The header of the dates is kept, since it says whether a day stands for its month."""
    name = table.headings[table.places[known.key]].name
    if known is not MONTH or name_key(name) in ("month", "mes"):
        return known.key
    return name.lower() if name_key(name) in {*field_names((MONTH,)), *OTHER_DATES} else "from"


def _measured(
    sheet: InputSheet, table: Columns, known: Field, unit: Unit, rows: list[int], parts: PlantParts
) -> tuple[str, list[object]]:
    """Returns a column's key and its numbers. A unit that depends on time stays as it was typed."""
    is_stored = known.quantities in ((Quantity.LEVEL,), (Quantity.VOLUME,))
    extent = parts.curve.extents.get(unit.quantity) if parts.curve and is_stored else None
    numbers = table.numbers(known.key, unit, rows, None if sheet is TAILWATER else extent)
    is_default = unit.quantity is known.quantities[0] and known.key != "evaporation"
    converts = is_default and unit.per == unit.quantity.unit.per
    converts = converts and (is_stored or sheet in (CURVE, TAILWATER) or unit.factor == 1)

    def read(value: Value) -> object:
        if value is None or means_nothing(value):
            return None
        if isinstance(value, Formatted) and shown_unit(value) == "%":
            return f"{100 * value:.10f}".rstrip("0").rstrip(".") + "%"
        number = numbers.read(value)
        if not isinstance(number, float) or (isinstance(value, str) and "%" in value):
            return value
        return number * unit.factor if converts else number

    key = known.key if converts else f"{known.key} ({unit.symbol})"
    return key, [read(entry(table, row, known.key)[0]) for row in rows]


def _filled(settings: Settings, keys: list[str]) -> Record:
    found: Record = {}
    others: Record = {
        "start_month": settings.start and settings.start.iso,
        "start_date": settings.start_date and settings.start_date.isoformat(),
        "price_factors": settings.price_factors if settings.is_filled("price_factors") else None,
    }
    for key in keys:
        if key in settings.numbers:
            found |= _number(key, settings.numbers[key].value, settings.units[key])
        elif value := settings.words.get(key) or others.get(key):
            found[key] = value
    return found


def _number(key: str, number: float, unit: Unit) -> Record:
    if SETTINGS[key].kind == "whole":
        return {key: round(number)}
    if SETTINGS[key].quantities == WATER and unit.quantity is Quantity.FLOW:
        return {f"{key} (m³/s)": number}
    if unit.quantity in PERCENTS and 0 < number < 1:  # alone, it would be read as a share
        return {key: f"{number:.12g} %"}
    return {key: number}
