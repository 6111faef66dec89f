"""Reads the Plants sheet: a river's plants, what flows into what, and each plant's settings."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.layout import LIMITS, PLANTS
from alicura_xl.model.settings import MAX_PLANTS, PLANT_SETTINGS, SETTINGS
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.columns import Columns, no_header
from alicura_xl.read.cells.headers import CellText
from alicura_xl.read.cells.names import field_names, fold, name_key, shown
from alicura_xl.read.cells.numbers import broken_cell, is_numeric
from alicura_xl.read.series.by_plant import unknown_plant
from alicura_xl.read.sheets.finding_tables import (
    adjoining,
    check_header,
    find_table,
    has_numbers,
    is_remark,
    refuse_unknown,
    warn_of_text,
)
from alicura_xl.read.sheets.settings.rows import CHOICES, SettingRows, Source, setting_named
from alicura_xl.read.sheets.tables import cells_of, entry, has_data, means_nothing, plant_key
from alicura_xl.read.units.columns import column_unit

_FOR_ANY_SIZE = ("turbine_efficiency", "head_model")


@dataclass
class PlantRow:
    """A plant's settings: those of its row, and else those of the Settings sheet."""

    table: Columns
    row: int
    sheet: SettingRows
    is_alone: bool

    @cached_property
    def _inherited(self) -> set[str]:
        """The plant's settings that come from the sheet Settings."""
        given = (key for key in PLANT_SETTINGS if self.sheet.value(key) is not None)
        return set(filter(self._takes_from_sheet, given))

    def _inherits(self, key: str) -> bool:
        return key not in PLANT_SETTINGS or key in self._inherited

    def _takes_from_sheet(self, key: str) -> bool:
        shared = self.is_alone or _suits_all(self.sheet, key)
        own = ("minimum_final_volume", "minimum_final_level") if "minimum_final" in key else (key,)
        return shared and all(self._own(one) is None for one in own)

    def _own(self, key: str) -> Value:
        value = entry(self.table, self.row, key)[0]
        return None if means_nothing(value) and name_key(str(value)) not in CHOICES[key] else value

    def value(self, key: str) -> Value:
        return self.sheet.value(key) if self._inherits(key) else self._own(key)

    def cell(self, key: str) -> Cell:
        if self._inherits(key):
            return self.sheet.cell(key)
        return entry(self.table, self.row, key if self.has(key) else "plant")[1]

    def units(self, key: str) -> list[CellText]:
        if self._inherits(key):
            return self.sheet.units(key)
        heading = self.table.headings.get(self.table.places.get(key, 0))
        return [heading.unit] if heading and heading.unit else []

    def has(self, key: str) -> bool:
        return key in self.table.places


@dataclass
class Station:
    """A plant as the sheet Plants lists it. Without that sheet there is one, with no name."""

    name: str
    source: Source
    cell: Cell | None = None
    flows_into: str | None = None


def _suits_all(sheet: SettingRows, key: str) -> bool:
    """Whether a setting can hold for plants of any size, as the word "initial" does."""
    return key in _FOR_ANY_SIZE or name_key(str(sheet.value(key))) in CHOICES[key]


def read_plants(block: Block | None, sheet: SettingRows, log: Log) -> list[Station]:
    """Returns the plants, each before the one that it flows into, or none after an error."""
    table = _open(block, sheet, log) if block else None
    rows = [row for row in table.rows if _is_plant(table, row)] if table else []
    if table is None or not rows:
        return [Station("", sheet)]
    before = len(log.errors)
    if len(rows) > MAX_PLANTS:
        message = Text(
            "A river may have {most} plants, and this is one more. Plan it in parts.",
            "Un río admite {most} centrales, y esta es una más. Planifíquelo por tramos.",
            most=MAX_PLANTS,
        )
        log.error(message, table.cell(rows[MAX_PLANTS], "plant"))
        return []
    if _check_columns(table, rows, log):
        stations = _stations(table, rows, sheet, log)
    if len(log.errors) == before:
        stations = _downstream(stations, table, rows, log)
        log.read(PLANTS.name, cells_of(table, rows, "plant", "flows_into"))
    if len(log.errors) > before:
        return []
    _check_shared(stations, sheet, log)
    return stations


def _open(block: Block, sheet: SettingRows, log: Log) -> Columns | None:
    """Finds the table of plants. Where no format is stated, the sheet may be the user's own."""
    table = find_table(block, PLANTS)
    if table and "plant" in table.places:
        return table
    if table or has_numbers(block):
        report = log.warn if sheet.value("format_version") is None else log.error
        report(no_header(PLANTS.fields[:2]), block.corner)
    return None


def _is_plant(table: Columns, row: int) -> bool:
    """Whether a row lists a plant. A lone text is a note if it looks like one, or stands apart."""
    name, cells = table.at(row, "plant"), table.block.filled[row]
    if fold(str(name)) in ("total", "totals", "totales", "sum", "suma"):
        return False
    if name is None:
        return has_data(table, row) or table.at(row, "flows_into") is not None
    if len(cells) > 1:
        return True
    is_note = len(table.rows) > 1 and (re.search(r"^\W|:", str(name)) or is_remark(str(name)))
    is_named = any(
        plant_key(table.at(other, "flows_into")) == plant_key(name) for other in table.rows[:50]
    )
    return row - 1 in table.block.filled and len(str(name)) <= 40 and (is_named or not is_note)


def _check_columns(table: Columns, rows: list[int], log: Log) -> bool:
    before = len(log.errors)
    for column, heading in table.headings.items():
        if not heading.field and (setting := setting_named(heading.name)):
            message = Text(
                "{name} holds for the whole river. Move it to the Settings sheet.",
                "{name} rige para todo el río. Lleve el dato a la hoja Configuración.",
                name=setting.label,
            )
            twice = Text(
                "{name} has two columns. Keep one.",
                "{name} tiene dos columnas. Deje una sola.",
                name=setting.label,
            )
            log.error(twice if setting.key in table.places else message, heading.cell)
        elif not heading.field and _is_a_limit(table, column, rows):
            message = Text(
                "“{name}” is a column of the sheet Limits. Move it there, beside a column Plant.",
                "«{name}» es una columna de la hoja Límites. Llévela allí, junto a una columna "
                "Central.",
                name=shown(heading.name),
            )
            log.error(message, heading.cell)
    required = ("plant", "flows_into") if len(rows) > 1 else ("plant",)
    if len(log.errors) == before and check_header(table, PLANTS, required, log):
        cure = Text(
            "Its values would be left out of the plan. Head it with a setting's name, or “Notes”. "
            "A power or a flow must be that of all the plant's turbines together.",
            "Sus valores quedarían fuera del plan. Titúlela como un parámetro, o «Notas». Una "
            "potencia o un caudal debe ser el de todas las turbinas de la central juntas.",
        )
        refuse_unknown(table, rows, cure, log)
        warn_of_text(table, rows, log)
        for known in PLANTS.fields:  # a unit that only a title or a note gives
            if known.quantities and cells_of(table, rows, known.key):
                _adopt_unit(table, known.key, log)
    return len(log.errors) == before


def _is_a_limit(table: Columns, column: int, rows: list[int]) -> bool:
    is_named = name_key(table.headings[column].name) in field_names(LIMITS.fields[1:])
    has_values = any(is_numeric(table.block.at(row, column)) for row in rows)
    return is_named and has_values and column in adjoining(table)


def _adopt_unit(table: Columns, key: str, log: Log) -> None:
    heading = table.headings[table.places[key]]
    unit = None if heading.unit else column_unit(table, PLANTS.field(key), log)
    if unit and not unit.is_assumed:
        named = CellText(unit.symbol, heading.cell)
        table.headings[table.places[key]] = heading._replace(unit=named)


def _stations(table: Columns, rows: list[int], sheet: SettingRows, log: Log) -> list[Station]:
    found: dict[str, Station] = {}
    for row in rows:
        name, cell = table.at(row, "plant"), table.cell(row, "plant")
        if name is None or broken_cell(name):
            message = Text(
                "The plant has no name. Enter one.", "La central no tiene nombre. Escriba uno."
            )
            log.error(broken_cell(name) or message, cell)
        elif other := found.get(plant_key(name)):
            message = Text(
                "“{name}” is also in {other}. Give each plant one row and a name of its own.",
                "«{name}» también figura en {other}. Dé a cada central su fila y su nombre.",
                name=shown(name),
                other=other.cell and other.cell.address,
            )
            log.error(message, cell)
        else:
            text = " ".join(name.split())[:100] if isinstance(name, str) else shown(name)
            source = PlantRow(table, row, sheet, len(rows) == 1)
            found[plant_key(name)] = Station(text, source, cell)
    return list(found.values())


def _downstream(
    stations: list[Station], table: Columns, rows: list[int], log: Log
) -> list[Station]:
    """Links the plants, and sorts them so that each comes before the one that it flows into."""
    cells = _link(stations, table, rows, log)
    ordered, left = [], list(stations)
    while top := next((s for s in left if all(o.flows_into != s.name for o in left)), None):
        ordered.append(top)
        left = [station for station in left if station is not top]
    if left:  # only a loop has no top
        _refuse_loop(left, cells, log)
    ends = [station for station in ordered if station.flows_into is None]
    if len(ends) > 1 and not log.errors:
        message = Text(
            "{names} each flow into no other plant, so they are planned as separate rivers. If "
            "they are one, fill in Flows into.",
            "{names} no descargan en otra central, y se planifican como ríos separados. Si son "
            "uno solo, complete Descarga en.",
            names=[shown(station.name) for station in ends],
        )
        log.warn(message, cells[ends[0].name])
    return ordered


def _link(stations: list[Station], table: Columns, rows: list[int], log: Log) -> dict[str, Cell]:
    """Sets what each plant flows into. Returns the cell that says so, by the plant's name."""
    names, cells = {plant_key(one.name): one.name for one in stations}, {}
    for station, row in zip(stations, rows, strict=True):
        below, cells[station.name] = entry(table, row, "flows_into")
        station.flows_into = None if below is None else names.get(plant_key(below))
        if below is not None and station.flows_into is None and not means_nothing(below):
            last = Text("For the last plant, leave it blank.", "En la última, déjelo vacío.")
            unknown = unknown_plant(shown(below), list(names.values()))
            log.error(sentences(unknown, last), cells[station.name])
    return cells


def _refuse_loop(stations: list[Station], cells: dict[str, Cell], log: Log) -> None:
    below_of, loop = {one.name: one.flows_into or "" for one in stations}, [stations[0].name]
    while len(loop) == 1 or loop[-1] != loop[0]:
        loop.append(below_of[loop[-1]])
    message = Text(
        "The water runs in a loop: {loop}. Correct Flows into, and leave it blank for the last "
        "plant.",
        "El agua corre en círculo: {loop}. Corrija Descarga en, y déjelo vacío en la última "
        "central.",
        loop=" → ".join(map(shown, loop)),
    )
    log.error(message, cells[loop[-2]])


def _check_shared(stations: list[Station], sheet: SettingRows, log: Log) -> None:
    """Reports a plant's setting on the sheet Settings that no plant takes."""
    for key in PLANT_SETTINGS:
        cell, cells = sheet.cell(key), [station.source.cell(key) for station in stations]
        if sheet.value(key) is None or cell in cells:
            continue
        message = Text(
            "{name} belongs to one plant, and the workbook has a sheet of plants. Give it there, "
            "as a column, and clear this cell.",
            "{name} es propio de cada central, y el libro tiene una hoja de centrales. Indíquelo "
            "allí, como columna, y vacíe esta celda.",
            name=SETTINGS[key].label,
        )
        if _suits_all(sheet, key):
            log.leave_unread(message, [cell], quiet=True)
        else:
            log.error(message, cell)
