"""Reads the tailwater, and works out what the head does to the efficiency."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from alicura_xl.model.case import Tailwater
from alicura_xl.model.cells import Cell
from alicura_xl.model.layout import TAILWATER
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.names import is_summary
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.sheets.curve import CurveTable, read_column
from alicura_xl.read.sheets.settings.values import Settings
from alicura_xl.read.sheets.tables import has_data, without_side_calculations

PER_METRE = 2.725  # MWh in 1 hm³ that falls 1 m: 9.81 ÷ 3.6


class _TailwaterPoint(NamedTuple):
    flow: float
    level: float
    cell: Cell  # of the level


def with_head(
    table: CurveTable, sheet: Columns | None, settings: Settings, log: Log
) -> tuple[CurveTable, Tailwater | None] | None:
    """The curve with its efficiencies, and the tailwater if it varies. `None` after an error."""
    before = len(log.errors)
    rows = _read_rows(sheet, table, log) if sheet else []
    if len(log.errors) > before or settings.unreadable & set(_HEAD):
        return None
    per_metre = PER_METRE * settings.number("turbine_efficiency", 90.0) / 100
    base = settings.number("tailwater_level", rows[0].level if rows else 0.0)
    if table.curve.efficiencies:
        _warn_unused(settings, ["head_loss"] if rows else _HEAD, log)
    elif not rows and not settings.is_filled("tailwater_level"):
        log.error(_NO_EFFICIENCY, settings.rows.cell("tailwater_level"))
        return None
    else:
        floor = base + settings.number("head_loss", 0.0)
        if per_metre * (table.curve.levels[0] - floor) < 1e-9:
            given = settings.numbers.get("tailwater_level")
            log.error(_no_head(table, floor), given.cell if given else rows[0].cell)
            return None
        derived = tuple(per_metre * (level - floor) for level in table.curve.levels)
        table = table._replace(curve=replace(table.curve, efficiencies=derived))
    if not rows:
        return table, None
    if settings.words.get("head_model") == "paper":
        log.leave_unread(_NOT_IN_PAPER, [row.cell for row in rows])
        return table, None
    losses = tuple(per_metre * (row.level - base) for row in rows)
    least = min(table.curve.efficiencies)
    for row, loss in zip(rows, losses, strict=True):
        if least - loss < 1e-9:
            log.error(_drowned(row, base + least / per_metre), row.cell)
            return None
    return table, Tailwater(tuple(r.flow for r in rows), tuple(r.level for r in rows), losses)


def _read_rows(sheet: Columns, table: CurveTable, log: Log) -> list[_TailwaterPoint]:
    """Reads the tailwater's points, by rising flow. A single point holds at every flow."""
    points_only = without_side_calculations(
        sheet, lambda row: is_numeric(sheet.at(row, "flow")) and is_numeric(sheet.at(row, "level"))
    )
    data = [row for row in points_only.rows if has_data(sheet, row)]
    data = [row for row in data if not is_summary(sheet.block.at(row, min(sheet.places.values())))]
    flows, levels = (read_column(sheet, f, data, table.extents, log)[0] for f in TAILWATER.fields)
    points = {(flows[row], levels[row]): row for row in data if row in flows and row in levels}
    rows = [_TailwaterPoint(*point, sheet.cell(points[point], "level")) for point in sorted(points)]
    for lower, upper in pairwise(rows):
        if upper.flow - lower.flow < 1e-9:
            message = Text(
                "{other} gives another level for the same flow. Keep one row for each flow.",
                "{other} da otra cota para el mismo caudal. Deje una sola fila por caudal.",
                other=lower.cell.address,
            )
            log.error(message, upper.cell)
        elif upper.level < lower.level:
            message = Text(
                "The tailwater cannot fall as the flow rises, but at {upper} m³/s it is below that "
                "at {lower} m³/s in {other}. Correct one of the two.",
                "La restitución no puede bajar cuando crece el caudal, pero con {upper} m³/s queda "
                "por debajo de la de {lower} m³/s, en {other}. Corrija una de las dos.",
                upper=upper.flow,
                lower=lower.flow,
                other=lower.cell.address,
            )
            log.error(message, upper.cell)
    return [*rows, rows[0]._replace(flow=rows[0].flow + 1)] if len(rows) == 1 else rows


_HEAD = ["tailwater_level", "head_loss", "turbine_efficiency"]
_NO_EFFICIENCY = Text(
    "The curve has no column “Efficiency”, and Tailwater level is not given. Enter that level, or "
    "fill in the sheet Tailwater or the column.",
    "La curva no tiene la columna «Rendimiento», y no se indicó Cota de restitución. Escriba esa "
    "cota, o complete la hoja Restitución o la columna.",
)
_NOT_IN_PAPER = Text(
    "The paper's head model has no tailwater, so this is not used. Set Head model to “curve”.",
    "El modelo de salto del artículo no tiene restitución, y esta tabla no se usa. Elija «curva» "
    "en Modelo de salto.",
)


def _warn_unused(settings: Settings, keys: list[str], log: Log) -> None:
    for key in keys:
        if key in settings.numbers and key not in settings.shared:
            message = Text(
                "{name} is not used, because the efficiency is given. Clear it, or clear the "
                "curve's efficiencies to have them worked out from the head.",
                "{name} no se usa, porque el rendimiento está dado. Borre el valor, o borre los "
                "rendimientos de la curva para que se calculen con el salto.",
                name=SETTINGS[key].label,
            )
            log.warn(message, settings.rows.cell(key))


def _no_head(table: CurveTable, floor: float) -> Text:
    return Text(
        "The tailwater plus the head loss is {floor} m, which leaves no head at the curve's "
        "{level} m in {cell}. Correct it, or remove the rows at which the plant cannot run.",
        "La restitución más la pérdida de carga da {floor} m, y no deja salto a los {level} m de "
        "la curva, en {cell}. Corríjala, o quite de la curva las filas en que la central no opera.",
        floor=floor,
        level=table.curve.levels[0],
        cell=table.levels[0],
    )


def _drowned(row: _TailwaterPoint, highest: float) -> Text:
    return Text(
        "A tailwater of {level} m leaves no efficiency at the curve's least. It must stay below "
        "{highest} m: correct it, or remove the rows of flows at which the plant cannot run.",
        "Una restitución de {level} m anula el menor rendimiento de la curva. Debe quedar por "
        "debajo de {highest} m: corríjala, o quite las filas de caudales con que la central no "
        "opera.",
        level=row.level,
        highest=highest,
    )
