"""A lake of a river that has no turbines, and so needs neither levels nor an efficiency."""

from __future__ import annotations

from dataclasses import replace

from alicura_xl.model.cells import Cell
from alicura_xl.model.layout import LIMITS
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.model.units import Quantity
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.sheets.curve import CurveTable
from alicura_xl.read.sheets.limits.table import Limits
from alicura_xl.read.sheets.settings.values import Settings
from alicura_xl.read.sheets.tables import cells_of, has_data

_OF_LEVELS = ("minimum_level", "maximum_level", "maximum_fall", "maximum_rise")


def storage_only(
    name: str, table: CurveTable, settings: Settings, tailwater: Columns | None, log: Log
) -> CurveTable | None:
    """Gives the curve a stand-in efficiency if it has no use for one. `None` after an error."""
    curve = table.curve
    if not curve.has_levels and not _can_do_without_levels(name, table, settings, tailwater, log):
        return None
    has_head = settings.is_filled("tailwater_level") or tailwater is not None
    if curve.efficiencies or not _has_no_turbines(settings) or (has_head and curve.has_levels):
        return table
    efficiencies = (settings.number("efficiency", 1.0),) * len(curve.volumes)
    curve = replace(curve, efficiencies=efficiencies)
    return table._replace(curve=curve, has_efficiency="efficiency" in settings.numbers)


def _has_no_turbines(settings: Settings) -> bool:
    return any(
        settings.number(key, 1) == 0 for key in ("maximum_turbined_volume", "installed_power")
    )


def _can_do_without_levels(
    name: str, table: CurveTable, settings: Settings, tailwater: Columns | None, log: Log
) -> bool:
    before = len(log.errors)
    if not _has_no_turbines(settings):
        message = Text(
            "“{name}” has volumes but no levels. Enter a level in each of its rows, or set its "
            "Installed power to 0 if the lake has no plant.",
            "«{name}» tiene volúmenes pero no cotas. Escriba una cota en cada una de sus filas, o "
            "ponga 0 en su Potencia instalada si el embalse no tiene central.",
            name=name,
        )
        log.error(message, table.levels[0])
        return False
    for key in sorted(settings.numbers):
        if Quantity.LEVEL in SETTINGS[key].quantities:
            _refuse(name, SETTINGS[key].label, settings.rows.cell(key), log)
    rows = [row for row in tailwater.rows if has_data(tailwater, row)] if tailwater else []
    for cell in cells_of(tailwater, rows, "level")[:1] if tailwater else ():
        _refuse(name, Text("a tailwater", "una restitución"), cell, log)
    return len(log.errors) == before


def refuse_levels(name: str, table: CurveTable, limits: Limits, log: Log) -> None:
    """Refuses the limits that a lake without levels cannot have."""
    for key in _OF_LEVELS:
        for cell in limits.cells(key)[:1]:
            _refuse(name, LIMITS.field(key).label, cell, log)
    for cell in () if table.curve.areas else limits.cells("evaporation")[:1]:
        message = Text(
            "“{name}” has neither levels nor areas, so its evaporation cannot be worked out. Fill "
            "in the column Area on the curve's sheet, or enter this as Losses.",
            "«{name}» no tiene cotas ni áreas, por lo que no se puede calcular su evaporación. "
            "Complete la columna Área en la hoja de la curva, o cárguela como Pérdidas.",
            name=name,
        )
        log.error(message, cell)


def _refuse(name: str, what: Text, cell: Cell, log: Log) -> None:
    message = Text(
        "“{name}” has no levels on the curve's sheet, so it cannot have {what}. Clear the cell, or "
        "add the levels.",
        "«{name}» no tiene cotas en la hoja de la curva, y no admite {what}. Vacíe la celda, o "
        "agregue las cotas.",
        name=name,
        what=what,
    )
    log.error(message, cell)
