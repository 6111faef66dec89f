"""A plant of a river that has a fixed level, and so stores nothing from one period to the next."""

from __future__ import annotations

from alicura_xl.model.case import Reading
from alicura_xl.model.cells import Cell
from alicura_xl.model.curve import Curve
from alicura_xl.model.layout import CURVE, LIMITS
from alicura_xl.model.limits import KIND_OF_COLUMN, RAMP_KINDS, STORAGE_KINDS
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.sheets.curve import KEYS, CurveTable, curve_rows, read_column
from alicura_xl.read.sheets.limits.table import Limits
from alicura_xl.read.sheets.settings.values import Settings
from alicura_xl.read.units.columns import column_unit

_ENDS = ("minimum_volume", "maximum_volume", "minimum_level", "maximum_level")
_START = ("initial_volume", "initial_level", "minimum_final_volume", "minimum_final_level")


def has_lake(points: Columns | None) -> bool:
    """Whether a plant's rows of the curve describe a lake. A single point with an area does not."""
    if points is None:
        return False
    distinct = {tuple(points.at(row, key) for key in KEYS) for row in curve_rows(points)}
    return len(distinct) > (1 if _rows_with(points, "area") else 0)


def _rows_with(points: Columns, key: str) -> list[int]:
    return [row for row in points.rows if is_numeric(points.at(row, key))]


def flat_curve(
    name: str, cell: Cell, points: Columns | None, settings: Settings, log: Log
) -> CurveTable | None:
    """A curve that only carries the efficiency and any area. Its levels mean nothing.

    `points` are the plant's rows of the curve, if it has any.
    """
    area, efficiency = (_single(points, key, log) for key in ("area", "efficiency"))
    if not efficiency and not settings.is_filled("efficiency"):
        message = Text(
            "“{name}” has no rows on the curve's sheet. Add them, or give its Efficiency if it "
            "stores no water.",
            "«{name}» no tiene filas en la hoja de la curva. Agréguelas, o indique su Rendimiento "
            "si no embalsa agua.",
            name=name,
        )
        fixed = Text(
            "“{name}” has a single row on the curve's sheet, so its level is fixed. Give its "
            "Efficiency, or add more rows if it stores water.",
            "«{name}» tiene una sola fila en la hoja de la curva, por lo que su cota es fija. "
            "Indique su Rendimiento, o agregue más filas si embalsa agua.",
            name=name,
        )
        log.error(fixed if area else message, cell)
    if (efficiency := efficiency or settings.numbers.get("efficiency")) is None:
        return None
    for key in (*_START, *_ENDS, "final_water_value"):
        if settings.number(key, 0.0):
            log.error(_needs_lake(name, SETTINGS[key].label), settings.rows.cell(key))
    curve = Curve(
        (0.0, 1.0), (0.0, 1.0), (efficiency.value,) * 2, (area.value,) * 2 if area else ()
    )
    unit = None
    if points and _rows_with(points, "efficiency"):
        unit = column_unit(points, CURVE.field("efficiency"), Log())
    return CurveTable(curve, cell, cell, efficiency.cell or cell, efficiency_unit=unit)


def _single(points: Columns | None, key: str, log: Log) -> Reading | None:
    """The one figure that a plant with a fixed level has in a column of the curve."""
    rows = _rows_with(points, key) if points else []
    if points is None or not rows:
        return None
    # A level and a volume only say where the water stands.
    log.use(points.cell(row, own) for own in KEYS for row in _rows_with(points, own))
    numbers = read_column(points, CURVE.field(key), rows, {}, log)[0]
    if len(set(numbers.values())) > 1:
        message = Text(
            "A plant with a fixed level has a single {name}. Keep one row, or give each its level "
            "and volume.",
            "Una central de cota fija tiene un solo valor de {name}. Deje una fila, o dé a cada "
            "una su cota y su volumen.",
            name=CURVE.field(key).label,
        )
        log.error(message, points.cell(rows[-1], key))
    return next((Reading(number, points.cell(row, key)) for row, number in numbers.items()), None)


def refuse_storage(name: str, limits: Limits, table: CurveTable | None, log: Log) -> None:
    for column in LIMITS.fields:
        if KIND_OF_COLUMN.get(column.key) in STORAGE_KINDS + RAMP_KINDS:
            for cell in limits.cells(column.key)[:1]:
                log.error(_needs_lake(name, column.label), cell)
    for cell in limits.cells("evaporation")[:1] if table and not table.curve.areas else ():
        message = Text(
            "“{name}” has no curve, so its Evaporation needs an area. On the curve's sheet, add "
            "one row with its name and its Area, or else clear this cell.",
            "«{name}» no tiene curva, y su Evaporación necesita un área. En la hoja de la curva, "
            "agregue una fila con su nombre y su Área, o bien vacíe esta celda.",
            name=name,
        )
        log.error(message, cell)


def _needs_lake(name: str, what: Text) -> Text:
    return Text(
        "“{name}” has no curve, so it stores no water and cannot have {what}. Clear the cell, or "
        "add the plant's rows to the curve's sheet.",
        "«{name}» no tiene curva: no embalsa agua y no admite {what}. Vacíe la celda, o agregue "
        "las filas de la central a la hoja de la curva.",
        name=name,
        what=what,
    )
