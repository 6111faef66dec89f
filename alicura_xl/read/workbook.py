"""Reads the input sheets as one plant or as a river."""

from __future__ import annotations

from functools import partial

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Curve
from alicura_xl.model.layout import CURVE, FLOWS, PRICES, VOLUMES, InputSheet
from alicura_xl.model.text import Language, Text
from alicura_xl.read.assembly.cases import assemble
from alicura_xl.read.assembly.parts import PlantParts, Records, read_parts
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.sheet_names import missing_sheet
from alicura_xl.read.series.by_plant import series_by_plant, unknown_plant
from alicura_xl.read.series.cache import ByPlant, SeriesCache
from alicura_xl.read.series.layouts import series_of
from alicura_xl.read.series.time_series import TimeSeries
from alicura_xl.read.sheets.curve import curve_of, open_curve
from alicura_xl.read.sheets.run_of_river import has_lake
from alicura_xl.read.sheets.settings.rows import SettingRows
from alicura_xl.read.sheets.settings.values import extents_from_settings
from alicura_xl.read.sheets.stations import read_plants
from alicura_xl.read.sheets.tables import by_plant, plant_key


def read_sheets(
    rows: SettingRows,
    blocks: dict[str, Block],
    language: Language,
    log: Log,
    *,
    open_future: bool,
    cache: SeriesCache | None,
) -> PlanningCase:
    stations = read_plants(blocks.get("plants"), rows, log)
    if not stations:  # no other sheet can be read without the plants' names
        raise log.failure(language)
    if "plants" in blocks and not stations[0].name:
        own = blocks["plants"].sheet
        log.ledger.causes += [f for f in log.warnings if f.cell and f.cell.sheet == own]
    if "curve" not in blocks and "plants" in blocks and not stations[0].name and not log.errors:
        log.error(missing_sheet(CURVE))
    case_settings, parts = read_parts(stations, rows, blocks, log, bare=False)
    _read_records(parts, blocks, log, cache)
    return assemble(case_settings, parts, language, log, open_future=open_future)


def _series(block: Block, sheet: InputSheet, names: list[str], log: Log) -> ByPlant:
    if names != [""]:
        return series_by_plant(block, sheet.fields[0], names, log)
    series = series_of(block, sheet.fields[0], log)
    return {"": series} if series else None


def _read_records(
    parts: list[PlantParts], blocks: dict[str, Block], log: Log, cache: SeriesCache | None
) -> None:
    """Reads the prices and the inflows, and gives each plant its own."""
    names = [one.station.name for one in parts]

    def read(sheet: InputSheet) -> ByPlant:
        if (block := blocks.get(sheet.key)) is None:
            return None
        anew = partial(_series, block, sheet, names)
        return cache.series(sheet.key, block, names, anew, log) if cache else anew(log)

    prices = read(PRICES)
    tables = [read(sheet) for sheet in (VOLUMES, FLOWS) if sheet.key in blocks]
    for index, table in enumerate(tables):
        if table and len(parts) > 1 and (shared := table.pop("", None)) and shared.entries:
            log.error(_BY_PLANT, shared.corner)
            tables[index] = None
    receiving = {one.station.flows_into for one in parts}
    for one in parts:
        name = one.station.name
        one.records = Records(_series_for(name, prices))
        if prices is not None and one.records.prices is None:
            log.error(_no_series(name, Text("prices", "precios")), blocks["prices"].corner)
        _add_inflows(one, tables, name in receiving, log)


def _series_for(plant: str, table: ByPlant) -> TimeSeries | None:
    """Returns a plant's own series, or else the one that names no plant."""
    return table.get(plant) or table.get("") if table else None


def _add_inflows(
    parts: PlantParts, tables: list[ByPlant], is_fed_from_above: bool, log: Log
) -> None:
    """Gives a plant its inflows. Only a plant that has another above it may go without."""
    name, records = parts.station.name, parts.records
    for table in tables:
        series = _series_for(name, table)
        if series or table is None:
            records.inflows.append(series)
    has_none = name and tables and all(one and not one.entries for one in records.inflows)
    if has_none and is_fed_from_above:
        records.inflows, records.has_inflow = [], False
    elif has_none:
        log.error(_no_series(name, Text("inflows", "aportes")), parts.station.cell)
        records.inflows = [None]


_BY_PLANT = Text(
    "The river has several plants, and these inflows name none. Head each column with its plant's "
    "name, or add a column “Plant”. If they include the water from the plants above, set "
    "Inflows to “total”.",
    "El río tiene varias centrales, y estos aportes no indican ninguna. Titule cada columna con el "
    "nombre de su central, o agregue una columna «Central». Si incluyen el agua de las de "
    "arriba, elija «totales» en Aportes.",
)


def _no_series(plant: str, what: Text) -> Text:
    return Text(
        "No {what} were found for “{plant}”. Add a column or rows with its name, with 0 where it "
        "is zero.",
        "No se encontraron {what} para «{plant}». Agregue una columna o filas con su nombre, con 0 "
        "donde sea cero.",
        what=what,
        plant=plant,
    )


def plant_curve(
    rows: SettingRows, blocks: dict[str, Block], plant: str | None, language: Language
) -> Curve:
    """Reads one plant's curve. Only a river needs `plant`.

    Efficiencies that would come from the head are left out.
    """
    log = Log()
    stations = read_plants(blocks.get("plants"), rows, log)
    names = [station.name for station in stations]
    named = [one for one in stations if plant and plant_key(one.name) == plant_key(plant)]
    chosen = stations if names == [""] or not plant else named
    if "curve" not in blocks:
        log.error(missing_sheet(CURVE))
    elif len(chosen) > 1:
        message = Text(
            "The river has several plants. Name one of {names}.",
            "El río tiene varias centrales. Indique una entre {names}.",
            names=names,
        )
        log.error(message)
    elif chosen:
        table = by_plant(open_curve(blocks["curve"], log, plants=names), names, log).get(
            chosen[0].name
        )
        if table and (names == [""] or has_lake(table)):
            extents = extents_from_settings(chosen[0].source)
            found = curve_of(table, extents, log, in_river=len(names) > 1)
            if found and found.curve.has_levels:
                return found.curve
            if found:
                message = Text(
                    "“{name}” has no levels on the curve's sheet.",
                    "«{name}» no tiene cotas en la hoja de la curva.",
                    name=chosen[0].name,
                )
                log.error(message, found.bottom)
        elif not log.errors:
            message = Text(
                "“{name}” has no curve: it stores no water.",
                "«{name}» no tiene curva: no embalsa agua.",
                name=chosen[0].name,
            )
            log.error(message, chosen[0].cell)
    elif stations:
        log.error(unknown_plant(plant or "", names))
    raise log.failure(language)
