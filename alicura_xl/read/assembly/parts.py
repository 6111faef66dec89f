"""Reads each plant's settings and tables, whether they came from sheets or from ranges."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from alicura_xl.model.case import Tailwater
from alicura_xl.model.layout import BANDS, LIMITS, TAILWATER, InputSheet
from alicura_xl.model.settings import PLANT_SETTINGS, SETTINGS
from alicura_xl.model.spans import Span
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.series.time_series import TimeSeries
from alicura_xl.read.sheets import bands
from alicura_xl.read.sheets.actual import open_actual
from alicura_xl.read.sheets.curve import CurveTable, curve_of, open_curve
from alicura_xl.read.sheets.finding_tables import open_table
from alicura_xl.read.sheets.head import with_head
from alicura_xl.read.sheets.limits.table import Limits, needs_dates, read_limits
from alicura_xl.read.sheets.plant import PlantInputs
from alicura_xl.read.sheets.run_of_river import flat_curve, has_lake, refuse_storage
from alicura_xl.read.sheets.settings.rows import SettingRows
from alicura_xl.read.sheets.settings.values import Settings, extents_from_settings, read_settings
from alicura_xl.read.sheets.stations import Station
from alicura_xl.read.sheets.storage_only import refuse_levels, storage_only
from alicura_xl.read.sheets.tables import by_plant


@dataclass
class Records:
    """A plant's prices and inflows. `None` stands for a table that could not be read."""

    prices: TimeSeries | None = None
    inflows: list[TimeSeries | None] = field(default_factory=list)  # volumes before flows
    has_inflow: bool = True


@dataclass
class PlantParts:
    """Everything that was read about one plant. `curve` is `None` after an error."""

    station: Station
    settings: Settings
    curve: CurveTable | None
    tailwater: Tailwater | None
    stores: bool
    tables: dict[str, Columns]  # its own rows of Limits, Price bands and Actual
    records: Records = field(default_factory=Records)
    rules: Limits = field(default_factory=Limits)
    bands: list[bands.Bands] = field(default_factory=list)  # its own, then those of every plant
    plant: PlantInputs | None = None

    def read_rules(self, anchor: Span, spans: Sequence[Span], log: Log) -> None:
        """Reads the plant's limits and price bands.

        This comes after the series: what a dated row covers depends on the day on which weeks
        start, and that may depend on the series.
        """
        if "limits" in self.tables:
            lake = self.curve if self.stores else None
            self.rules = read_limits(self.tables["limits"], self.settings, lake, anchor, spans, log)
        if not self.stores:
            refuse_storage(self.station.name, self.rules, self.curve, log)
        elif self.curve and not self.curve.curve.has_levels:
            refuse_levels(self.station.name, self.curve, self.rules, log)
        currency = self.records.prices.currency if self.records.prices else ""
        for key in ("bands", "shared bands"):
            if key in self.tables:
                own = log if key == "bands" else replace(log, plant="")
                found = bands.read_bands(self.tables[key], anchor, currency, own)
                self.bands += [found] if found.yearly or found.varies else []
        if self.curve:
            self.plant = PlantInputs(
                self.settings, self.curve, self.tailwater, self.rules, self.stores
            )


def read_parts(
    stations: Sequence[Station],
    rows: SettingRows,
    blocks: dict[str, Block],
    log: Log,
    *,
    bare: bool,
) -> tuple[Settings, list[PlantParts]]:
    """Reads the settings of the whole case, and everything about each plant but its series.

    With `bare`, the curve may be a range without a header.
    """
    rows.check(log)
    case_settings = read_settings(
        rows, [key for key in SETTINGS if key not in PLANT_SETTINGS], {}, log
    )
    # What is wrong in the settings is listed before what is wrong in the tables.
    names, tables_log = [station.name for station in stations], log.separate()
    block, is_river = blocks.get("curve"), len(stations) > 1
    table = open_curve(block, tables_log, bare=bare, plants=names) if block else None
    curves = by_plant(table, names, tables_log)
    curves_are_unreadable = bool(tables_log.errors)
    tables = _open_tables(blocks, names, tables_log)
    found = []
    for station in stations:
        settings_log = replace(log, plant=station.name)
        table_log = replace(tables_log, plant=station.name)
        points = curves.get(station.name)
        stores = station.cell is None or has_lake(points)
        if curves_are_unreadable and not stores:
            # Its rows may be among those that were refused, so judge by what else it has.
            stores = station.source.value("efficiency") is None or _has_start(station)
        curve = None
        if points and stores:
            curve = curve_of(
                points, extents_from_settings(station.source), table_log, in_river=is_river
            )
        settings = _plant_settings(station, curve, case_settings, is_river, settings_log)
        own_tables = _tables_of(station.name, tables)
        if station.cell and not stores:
            curve = flat_curve(station.name, station.cell, points, settings, table_log)
        elif curve and is_river:
            curve = storage_only(
                station.name, curve, settings, own_tables.get("tailwater"), table_log
            )
        headed = curve and with_head(curve, own_tables.get("tailwater"), settings, table_log)
        curve, tailwater = headed or (None, None)
        found.append(PlantParts(station, settings, curve, tailwater, stores, own_tables))
    log.errors += tables_log.errors
    log.warnings += tables_log.warnings
    return case_settings, found


def _has_start(station: Station) -> bool:
    return any(station.source.value(key) is not None for key in ("initial_volume", "initial_level"))


def _plant_settings(
    station: Station, curve: CurveTable | None, case_settings: Settings, is_river: bool, log: Log
) -> Settings:
    """Reads a plant's own settings, and adds those of the whole case."""
    settings = read_settings(station.source, PLANT_SETTINGS, curve.extents if curve else {}, log)
    if is_river:
        cell_of = station.source.cell
        settings.shared = {
            key for key in PLANT_SETTINGS if cell_of(key) == case_settings.rows.cell(key)
        }
        # No cure may suggest a number for a cell that all plants share: it would be refused.
        settings.bare |= dict.fromkeys(settings.shared)
    settings.numbers |= case_settings.numbers
    settings.units |= case_settings.units
    settings.bare |= case_settings.bare
    return settings


def _tables_of(plant: str, tables: dict[str, dict[str, Columns]]) -> dict[str, Columns]:
    """Picks a plant's rows of each sheet, and the price bands that name no plant."""
    found = {key: by_name[plant] for key, by_name in tables.items() if plant in by_name}
    if plant and "" in tables.get("bands", {}):
        found["shared bands"] = tables["bands"][""]
    return found


def _open_tables(
    blocks: dict[str, Block], names: list[str], log: Log
) -> dict[str, dict[str, Columns]]:
    """Returns the rows of the optional sheets, keyed by sheet and then by plant."""
    found = {}
    for sheet in (TAILWATER, LIMITS, BANDS):
        if sheet.key in blocks:
            table = open_table(blocks[sheet.key], sheet, partial(_required, sheet), log)
            found[sheet.key] = by_plant(table, names, log, shared=sheet is BANDS)
    if "actual" in blocks:
        found["actual"] = open_actual(blocks["actual"], names, log)
    return found


def _required(sheet: InputSheet, table: Columns) -> tuple[str, ...]:
    if sheet is LIMITS:
        return ("month",) if needs_dates(table) else ()
    if sheet is BANDS:
        return ("band", "hours_a_day", "premium" if "premium" in table.places else "price_factor")
    return "flow", "level"
