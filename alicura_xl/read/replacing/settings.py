"""Types settings into the sheets Settings and Plants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Cell, Grids, Value, put_cell
from alicura_xl.model.formats import with_rows
from alicura_xl.model.layout import PLANTS
from alicura_xl.model.settings import FORMAT_VERSION, PLANT_SETTINGS, SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.read.case_values import CaseValues
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.headers import split_unit
from alicura_xl.read.cells.names import name_key
from alicura_xl.read.cells.sheet_names import find_sheets, sheets_language
from alicura_xl.read.dated_values import is_frame, is_missing, records_of, refusal
from alicura_xl.read.importing.draft import free_column
from alicura_xl.read.replacing.tables import plant_named
from alicura_xl.read.sheets.finding_tables import find_table
from alicura_xl.read.sheets.settings.rows import CHOICES, find_settings, setting_named
from alicura_xl.read.sheets.tables import plant_key
from alicura_xl.read.units.columns import column_unit
from alicura_xl.read.values import cell_value, unknown_name

# Each pair states one thing in two ways, so an old one could overrule or cap a new one.
_EITHER = (
    ("initial_level", "initial_volume"),
    ("spillway_capacity", "maximum_spilled_volume"),
    ("start_month", "start_date"),
    ("months", "periods"),
)
_TIGHTEST = (
    ("minimum_level", "minimum_volume"),
    ("maximum_level", "maximum_volume"),
    ("minimum_final_level", "minimum_final_volume"),
)
_TWINS = {a: b for pair in (*_EITHER, *_TIGHTEST) for a, b in (pair, pair[::-1])}

Place = tuple[str | None, str]  # the plant, or None for the whole case, and the setting's key


class Typed(NamedTuple):
    """A setting's value, and the unit that its key names."""

    value: Value
    unit: str = ""


class SettingChanges:
    """The settings that differ from a case's."""

    def __init__(self, values: CaseValues, settings: Any, by_plant: Any) -> None:
        self._case, self._old = values.case, _state(values)
        asked: dict[Place, Typed] = {}
        for plant, key, value in (*self._flat(settings), *self._by_plant(by_plant)):
            place, typed = self._entry(plant, key, value)
            if (
                place in asked
                and None not in (asked[place].value, typed.value)
                and asked[place] != typed
            ):
                raise refusal(_said(_TWICE, place))
            if typed.value is not None or place not in asked:
                asked[place] = typed
        self.named = {key for _, key in asked}
        self._changes = {p: typed for p, typed in asked.items() if not self._holds(p, typed)}
        for (plant, key), typed in list(self._changes.items()):
            twin = plant, _TWINS.get(key, "")
            both_apply = twin in asked and any(key in pair for pair in _TIGHTEST)
            if twin[1] and typed.value is not None and not both_apply:
                self._changes.setdefault(twin, Typed(None))
        self._asked = asked

    def _flat(self, settings: Any) -> Iterator[tuple[str | None, str, object]]:
        for key, value in settings.items():
            if not hasattr(value, "items") or key == "price_factors":
                yield None, str(key), value
            elif setting_named(key) and key not in (plant.name for plant in self._case.plants):
                yield from ((plant_named(self._case, p), key, own) for p, own in value.items())
            else:
                yield from self._by_plant({key: value})

    def _by_plant(self, table: Any) -> Iterator[tuple[str | None, str, object]]:
        if is_frame(table):
            rows = records_of(table if "plant" in table.columns else table.rename_axis("plant"))
            table = {row.pop("plant"): row for row in rows}
        below = {
            plant.name: None if into is None else self._case.plants[into].name
            for plant, into in zip(self._case.plants, self._case.flows_into, strict=True)
        }
        for name, own in table.items():
            plant = plant_named(self._case, name)
            for key, value in own.items():
                if key != "flows_into":
                    yield plant, str(key), value
                elif (None if is_missing(value) else value) != below[plant]:
                    raise refusal(_said(_FIXED, (plant, key)))

    def _entry(self, plant: str | None, key: str, value: object) -> tuple[Place, Typed]:
        if (setting := setting_named(key)) is None:
            raise unknown_name(key, SETTINGS)
        place = (plant if self._case.is_river else None), setting.key
        typed = Typed(None) if is_missing(value) else Typed(cell_value(value), split_unit(key)[1])
        if setting.key == "format_version":
            raise refusal(_said(_FIXED, place))
        if place[0] is not None and setting.key not in PLANT_SETTINGS:
            raise refusal(_said(_OF_THE_RIVER, place))
        suits_all = typed.value is None or name_key(str(value)) in CHOICES[setting.key]
        suits_all = suits_all or setting.key == "turbine_efficiency"
        if self._case.is_river and not plant and setting.key in PLANT_SETTINGS and not suits_all:
            raise refusal(_said(_OF_A_PLANT, place))
        return place, typed

    def _places(self, place: Place) -> list[Place]:
        """A plant's setting that names no plant is for all of a river's."""
        if self._case.is_river and place[0] is None and place[1] in PLANT_SETTINGS:
            return [(plant.name, place[1]) for plant in self._case.plants]
        return [place]

    def _holds(self, place: Place, typed: Typed) -> bool:
        return all(self._old.get(one, Typed(None)) == typed for one in self._places(place))

    @property
    def needs_format(self) -> int:
        """The oldest format that has all the settings which get a value."""
        filled = [key for (_, key), typed in self._changes.items() if typed.value is not None]
        return max((SETTINGS[key].since for key in filled), default=1)

    def applied_to(self, grids: Grids) -> Grids:
        """Returns the sheets with the changes typed in. Those for one plant come last, and win."""
        for (plant, key), typed in sorted(self._changes.items(), key=lambda one: bool(one[0][0])):
            grids = self._with(grids, plant, key, typed)
        return grids

    def without_unapplied(self, grids: Grids) -> Grids:
        """Clears the changed settings that the case lacks, whose cells its format may leave out."""
        for place in self._changes:
            if self._old.keys().isdisjoint(self._places(place)):
                grids = self._with(grids, *place, Typed(None))
        return grids

    def _with(self, grids: Grids, plant: str | None, key: str, typed: Typed) -> Grids:
        if plant is not None:
            return _on_plants(grids, plant, key, typed)
        if key in PLANT_SETTINGS:  # a plant's own cell would overrule the sheet Settings
            for cell_owner in (one for one in self._case.plants if one.cell):
                grids = _on_plants(grids, cell_owner.name, key, Typed(None))
        return _on_settings(grids, key, typed)

    def check(self, new: PlanningCase) -> None:
        """Refuses a change that the new case does not show, or that reached another setting."""
        if not self._changes:
            return
        state, wanted = _state(CaseValues(new)), dict[Place, Typed]()
        for place, typed in sorted(self._changes.items(), key=lambda one: bool(one[0][0])):
            wanted |= dict.fromkeys(self._places(place), typed)
        for place in sorted(state.keys() | self._old.keys() | wanted.keys(), key=str):
            if place not in wanted:
                is_right = state.get(place) == self._old.get(place)
            else:
                is_right = (wanted[place].value is not None) == (place in state)
            if not is_right:
                raise refusal(_said(_NOT_APPLIED, place))
        for plant in new.plants:
            own = plant.name if new.is_river else None
            power, turbines = (own, "installed_power"), (own, "maximum_turbined_volume")
            is_idle = plant.reservoir.head_model == "paper" and turbines in state
            if is_idle and power in wanted and power in state and turbines not in self._asked:
                raise refusal(_said(_IDLE_POWER, power))


def _state(values: CaseValues) -> dict[Place, Typed]:
    groups: dict[str | None, dict[str, object]] = {None: values.settings}
    if values.case.is_river:
        groups.update(values.plant_settings.items())
    return {
        (plant, split_unit(key)[0]): Typed(cell_value(value), split_unit(key)[1])
        for plant, own in groups.items()
        for key, value in own.items()
    }


def with_format(grids: Grids) -> Grids:
    """States the newest format."""
    return _on_settings(grids, "format_version", Typed(FORMAT_VERSION))


def _typed_in(grids: Grids, cells: Mapping[Cell, Value]) -> Grids:
    for sheet in {cell.sheet for cell in cells}:
        rows = [list(row) for row in grids[sheet]]
        for cell, value in cells.items():
            put_cell(rows, cell.row, cell.column, value)
        grids = {**grids, sheet: with_rows(grids[sheet], rows)}
    return grids


def _on_settings(grids: Grids, key: str, typed: Typed) -> Grids:
    """Writes the row's label and unit too, since the old ones may name another unit."""
    found, setting = find_settings(find_sheets(grids, Log())["settings"]), SETTINGS[key]
    cells: dict[Cell, Value] = {}
    if found.value(key) is not None:
        listed = found.listed(key) if setting.kind == "list" else [(None, found.cell(key))]
        cells = dict.fromkeys(cell for _, cell in listed)
    if typed.value is None:
        return _typed_in(grids, cells)
    rows = next((one for one in found.beside if one.cell(key) == found.cell(key)), found)
    rows = rows if found.has(key) else found
    row, language = found.cell(key).row, sheets_language(grids)
    label, unit = setting.label.render(language), typed.unit or setting.unit.render(language)
    if found.has(key):
        cells |= dict.fromkeys(one.cell for one in found.units(key))
    if "unit" in rows.places:
        cells[rows.block.cell(row, rows.places["unit"])] = unit or None
    elif unit:
        label += f" ({unit})"
    cells[rows.block.cell(row, rows.places["setting"])] = label
    cells[rows.block.cell(row, rows.places["value"])] = typed.value
    return _typed_in(grids, cells)


def _on_plants(grids: Grids, plant: str, key: str, typed: Typed) -> Grids:
    table = find_table(find_sheets(grids, Log())["plants"], PLANTS)
    assert table is not None  # the plant's name was read from it
    row = next(r for r in table.rows if plant_key(table.at(r, "plant")) == plant_key(plant))
    if key in table.places:
        return _typed_in(grids, {table.cell(row, key): _in_column_unit(table, key, typed)})
    if typed.value is None:
        return grids
    language, column = sheets_language(grids), free_column(table.block, table.top)
    unit = typed.unit or SETTINGS[key].unit.render(language)
    header = SETTINGS[key].label.render(language) + (f" ({unit})" if unit else "")
    cells = {table.block.cell(table.bottom, column): header}
    return _typed_in(grids, {**cells, table.block.cell(row, column): typed.value})


def _in_column_unit(table: Columns, key: str, typed: Typed) -> Value:
    """The column's unit stays, for the other plants. A number that cannot take it names its own."""
    value, field = typed.value, PLANTS.field(key)
    if isinstance(value, bool) or not isinstance(value, int | float) or not field.quantities:
        return value
    symbol = typed.unit or field.quantities[0].unit.symbol
    own, column = parse_unit(symbol), column_unit(table, field, Log())
    if own and column and own.quantity is column.quantity and not own.currency.strip("$"):
        return value * own.factor / column.factor
    return f"{value:.10f} {symbol}"


def _said(words: tuple[str, str], place: Place) -> Text:
    plant, key = place
    return Text(*words, name=f"{key} ({plant})" if plant else key, key=key)


_TWICE = ("{name} is given twice. Keep one.", "{name} figura dos veces. Deje uno solo.")
_FIXED = (
    "{name} cannot be replaced. Change it in the workbook, or build a new case.",
    "{name} no se puede reemplazar. Cámbielo en el libro, o arme un caso nuevo.",
)
_OF_THE_RIVER = (
    "{key} holds for the whole river. Give it in settings, without a plant.",
    "{key} rige para todo el río. Indíquelo en settings, sin una central.",
)
_OF_A_PLANT = (
    "{name} belongs to one plant. Give it in settings, in a mapping under that plant's name.",
    "{name} es propio de cada central. Indíquelo en settings, en un diccionario bajo el nombre "
    "de la central.",
)
_NOT_APPLIED = (
    "{name} would not be as asked, since its cell is shared by several plants or is not applied. "
    "Change it for the whole river, or in the workbook.",
    "{name} no quedaría como se pide, porque su celda es común a varias centrales o no se aplica. "
    "Cámbielo para todo el río, o en el libro.",
)
_IDLE_POWER = (
    "{name} would not limit the plan: under the “paper” head model, maximum_turbined_volume takes "
    "its place. Give that too, or clear it with None.",
    "{name} no limitaría el plan: con el modelo de salto «artículo», lo reemplaza "
    "maximum_turbined_volume. Indique también ese, o bórrelo con None.",
)
