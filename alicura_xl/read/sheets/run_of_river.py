"""A plant of a river that has no curve, and so stores nothing."""

from __future__ import annotations

from alicura_xl.model.cells import Cell
from alicura_xl.model.curve import Curve
from alicura_xl.model.layout import LIMITS
from alicura_xl.model.limits import KIND_OF_COLUMN, RAMP_KINDS, STORAGE_KINDS
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Log
from alicura_xl.read.sheets.curve import CurveTable
from alicura_xl.read.sheets.limits.table import Limits
from alicura_xl.read.sheets.settings.values import Settings

_ENDS = ("minimum_volume", "maximum_volume", "minimum_level", "maximum_level")
_START = ("initial_volume", "initial_level", "minimum_final_volume", "minimum_final_level")


def flat_curve(name: str, cell: Cell, settings: Settings, log: Log) -> CurveTable | None:
    """A curve that only carries the efficiency. Its levels mean nothing."""
    if not settings.is_filled("efficiency"):
        message = Text(
            "“{name}” has no rows on the curve's sheet. Add them, or give its Efficiency if it "
            "stores no water.",
            "«{name}» no tiene filas en la hoja de la curva. Agréguelas, o indique su Rendimiento "
            "si no embalsa agua.",
            name=name,
        )
        log.error(message, cell)
    if "efficiency" not in settings.numbers:
        return None
    for key in (*_START, *_ENDS, "final_water_value"):
        if settings.number(key, 0.0):
            log.error(_needs_lake(name, SETTINGS[key].label), settings.rows.cell(key))
    efficiency = settings.numbers["efficiency"].value
    curve = Curve((0.0, 1.0), (0.0, 1.0), (efficiency, efficiency))
    return CurveTable(curve, cell, cell, settings.rows.cell("efficiency"))


def refuse_storage(name: str, limits: Limits, log: Log) -> None:
    of_lake = [
        f.key for f in LIMITS.fields if KIND_OF_COLUMN.get(f.key) in STORAGE_KINDS + RAMP_KINDS
    ]
    for key in (*of_lake, "evaporation"):
        resampled = limits.series[key].values.values() if key in limits.series else ()
        cells = [*(amount.cell for amount in limits.amounts(key)), *(one.cell for one in resampled)]
        if cells:
            log.error(_needs_lake(name, LIMITS.field(key).label), cells[0])


def _needs_lake(name: str, what: Text) -> Text:
    return Text(
        "“{name}” has no curve, so it stores no water and cannot have {what}. Clear the cell, or "
        "add the plant's rows to the curve's sheet.",
        "«{name}» no tiene curva: no embalsa agua y no admite {what}. Vacíe la celda, o agregue "
        "las filas de la central a la hoja de la curva.",
        name=name,
        what=what,
    )
