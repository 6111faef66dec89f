"""Settles whether a column "Evaporation" is a depth, or the losses that it was in format 1."""

from __future__ import annotations

from alicura_xl.model.layout import FORMAT_1_LIMITS, LIMITS
from alicura_xl.model.text import Text
from alicura_xl.model.units import Quantity, Unit
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.numbers import plain_number
from alicura_xl.read.sheets.curve import CurveTable
from alicura_xl.read.sheets.settings.values import Settings

# Format 1 refused numbers in any of these beside "Evaporation".
_NEWER = (
    "losses",
    *(f.key for f in LIMITS.fields if f.quantities and f.key not in FORMAT_1_LIMITS),
)
_DEEPEST = 3.0  # m in a month, some ten times what a desert lake loses


def evaporation_unit(
    table: Columns, unit: Unit, settings: Settings, curve: CurveTable | None, log: Log
) -> Unit:
    """A stated unit decides. Without one the format does, and the user is told."""
    version = settings.number("format_version", 0)
    if unit is not Quantity.DEPTH.unit or version >= 2:
        return unit
    cell = table.headings[table.places["evaporation"]].cell
    if not version and (_has_newer(table) or (curve and _is_too_deep(table, curve))):
        message = Text(
            "The header has no unit, and the column is read as mm a month over the lake's area. To "
            "confirm it write (mm) in the header, or (hm³) for a volume.",
            "El encabezado no tiene unidad, y la columna se lee como mm por mes sobre el área del "
            "lago. Para confirmarlo escriba (mm) en el encabezado, o (hm³) si es un volumen.",
        )
        log.warn(message, cell)
        return unit
    message = Text(
        "The header has no unit, and the column is read as losses in hm³, as in format 1. To "
        "confirm it write (hm³) in the header, or (mm) for a depth over the lake's area.",
        "El encabezado no tiene unidad, y la columna se lee como pérdidas en hm³, como en el "
        "formato 1. Para confirmarlo escriba (hm³) en el encabezado, o (mm) si es una lámina.",
    )
    log.warn(message, cell)
    return Quantity.VOLUME.unit


def _numbers(table: Columns, key: str) -> list[float]:
    return [n for row in table.rows if (n := plain_number(table.at(row, key))) is not None]


def _has_newer(table: Columns) -> bool:
    return any(_numbers(table, key) for key in _NEWER)


def _is_too_deep(table: Columns, curve: CurveTable) -> bool:
    """Whether the usual number, taken as hm³, is more than any lake of this area could lose."""
    numbers = sorted(_numbers(table, "evaporation")) or [0.0]
    return numbers[len(numbers) // 2] > _DEEPEST * float(curve.curve.row_areas.max())
