"""Reads the table of level and volume, with its efficiency, area and final water value."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Cell
from alicura_xl.model.curve import Curve
from alicura_xl.model.field import Field
from alicura_xl.model.findings import Finding
from alicura_xl.model.layout import CURVE
from alicura_xl.model.text import Text
from alicura_xl.model.units import Quantity, Unit
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.columns import Columns, bare_columns, no_header
from alicura_xl.read.cells.names import fold, is_summary
from alicura_xl.read.cells.numbers import Extent, is_numeric
from alicura_xl.read.cells.size import MAX_CURVE_ROWS, too_many_rows
from alicura_xl.read.series.missing import read_required
from alicura_xl.read.sheets.finding_tables import check_header, find_table
from alicura_xl.read.sheets.tables import (
    cells_of,
    entry,
    filled_rows,
    has_data,
    plant_key,
    without_side_calculations,
)
from alicura_xl.read.units.columns import column_unit

KEYS = ("level", "volume")
Extents = Mapping[Quantity, Extent]


class CurveTable(NamedTuple):
    """A curve and the cells that it came from.

    Without a column of efficiencies it has none, until `head` derives them.
    """

    curve: Curve
    bottom: Cell  # of the lowest volume
    top: Cell
    efficiency: Cell  # the first of its column, or of the levels that it comes from
    levels: tuple[Cell, ...] = ()  # row by row
    areas: tuple[Cell, ...] = ()
    area_faults: tuple[Finding, ...] = ()  # they matter only where something evaporates
    final_value: Cell | None = None  # the lowest row's
    currency: str = ""  # of the final values
    efficiency_unit: Unit | None = None  # of its column, if it has one
    has_efficiency: bool = True  # see `Reservoir.has_efficiency`

    @property
    def extents(self) -> Extents:
        """The plausible range of each quantity, which settles numbers such as "2.824" elsewhere."""
        curve = self.curve
        extents = {Quantity.VOLUME: (curve.volumes[0] / 2, curve.volumes[-1] * 1.5)}
        if curve.has_levels:
            extents[Quantity.LEVEL] = (curve.levels[0] / 2, max(map(abs, curve.levels)) * 1.5)
        if curve.efficiencies:
            extents[Quantity.EFFICIENCY] = (curve.mean_efficiency / 10, curve.mean_efficiency * 10)
        return extents

    def holds(self, volume: float) -> bool:
        low, high = self.curve.volumes[0], self.curve.volumes[-1]
        return low - 1e-9 * high <= volume <= high * (1 + 1e-9)


def find_curve(block: Block, *, bare: bool = False) -> Columns | None:
    """`bare` allows two or three columns without a header."""
    table, widths = find_table(block, CURVE), {len(row) for row in block.rows}
    if table is None and bare and widths in ({2}, {3}):
        words = not all(map(is_numeric, next(iter(block.filled.values()), {}).values()))
        return None if words else bare_columns(block, CURVE.fields[: widths.pop()])
    return table


def open_curve(
    block: Block, log: Log, *, bare: bool = False, plants: Sequence[str] = ()
) -> Columns | None:
    """`plants` are the names of the workbook's plants. A river's table needs no levels."""
    table = find_curve(block, bare=bare)
    if table is None:
        log.error(no_header(CURVE.fields[:3]), block.corner)
    elif len(table.rows) > MAX_CURVE_ROWS:
        log.error(too_many_rows(MAX_CURVE_ROWS), block.corner)
    elif check_header(table, CURVE, _required(table, plants), log):
        return without_side_calculations(table, _is_point(table, plants))
    return None


def _required(table: Columns, plants: Sequence[str]) -> tuple[str, ...]:
    """A column that is not read may be the levels under another name, so they are asked for."""
    is_all_read = all(heading.field for heading in table.headings.values())
    return ("volume",) if len(plants) > 1 and is_all_read else KEYS


def _is_point(table: Columns, plants: Sequence[str]) -> Callable[[int], bool]:
    """A row of the curve has a level and a volume, unless it is of a plant that has no levels."""

    def plant(row: int) -> str:
        return plant_key(entry(table, row, "plant")[0])

    without_levels = set()
    if len(plants) > 1:
        with_levels = {plant(row) for row in table.rows if is_numeric(table.at(row, "level"))}
        without_levels = set(map(plant_key, plants)) - with_levels
    return lambda row: (
        all(is_numeric(table.at(row, key)) for key in KEYS)
        or (bool(without_levels) and plant(row) in without_levels and has_data(table, row))
    )


def curve_rows(table: Columns) -> list[int]:
    """The rows with numbers, but for those that sum the others up."""
    measured = [key for key in (*KEYS, "efficiency") if key in table.places]
    rows = [row for row in table.rows if any(is_numeric(table.at(row, key)) for key in measured)]
    return [row for row in rows if not _is_summary(table, row)]


def _is_summary(table: Columns, row: int) -> bool:
    """Whether a row sums up the others. A real row may be called "Maximum level", too."""
    labels = {c: value for c, value in table.block.filled[row].items() if is_summary(value)}
    labels.pop(table.places.get("plant", 0), None)
    if labels and not all(is_numeric(table.at(row, key)) for key in KEYS):
        return True
    first = min(column for key, column in table.places.items() if key != "plant")
    words = {word for c, label in labels.items() if c < first for word in fold(str(label)).split()}
    return bool(words) and words.isdisjoint(vocabulary.PARTS_OF_A_LAKE)


def read_curve(
    block: Block, extents: Extents, log: Log, *, bare: bool = False
) -> CurveTable | None:
    table = open_curve(block, log, bare=bare)
    return curve_of(table, extents, log) if table else None


def curve_of(
    table: Columns, extents: Extents, log: Log, *, in_river: bool = False
) -> CurveTable | None:
    """Reads one plant's rows of the curve, in any order. Returns `None` after an error.

    In a river, a lake may have no levels at all.
    """
    rows, before = curve_rows(table), len(log.errors)
    has_levels = not in_river or bool(cells_of(table, rows, "level"))
    has_efficiency = bool(cells_of(table, rows, "efficiency"))

    def column(key: str) -> dict[int, float]:
        return read_column(table, CURVE.field(key), rows, extents, log)[0]

    levels = column("level" if has_levels else "volume")
    volumes = column("volume") if has_levels else levels
    efficiencies = column("efficiency") if has_efficiency else {}
    # A row that only repeats another is harmless.
    points = {
        (levels[row], volumes[row], efficiencies.get(row, 0.0)): row
        for row in reversed(rows)
        if row in levels and row in volumes
    }
    ordered = [points[point] for point in sorted(points)]
    _check_rising(table, ordered, levels, volumes, log)
    if len(log.errors) == before and len(ordered) < 2:
        message, key = (_TOO_SHORT, "level") if has_levels else (_ONE_VOLUME, "volume")
        log.error(message, table.cell(max([table.bottom, *rows]) + 1, key))
    if len(log.errors) > before:
        return None

    def in_order(values: dict[int, float]) -> tuple[float, ...]:
        return tuple(values[row] for row in ordered) if values else ()

    def cells(key: str) -> tuple[Cell, ...]:
        return tuple(table.cell(row, key if key in table.places else "volume") for row in ordered)

    area_log = log.separate()
    areas = _areas(table, ordered, in_order(levels), area_log)
    final_values, currency = _final_values(table, ordered, log)
    return CurveTable(
        Curve(
            in_order(levels),
            in_order(volumes),
            in_order(efficiencies),
            areas,
            final_values,
            has_levels,
        ),
        bottom=table.cell(ordered[0], "volume"),
        top=table.cell(ordered[-1], "volume"),
        efficiency=table.cell(
            rows[0], "efficiency" if has_efficiency else "level" if has_levels else "volume"
        ),
        levels=cells("level"),
        areas=cells("area" if areas else "volume"),
        area_faults=tuple(area_log.errors),
        final_value=table.cell(ordered[0], "final_water_value") if final_values else None,
        currency=currency,
        efficiency_unit=column_unit(table, CURVE.field("efficiency"), Log())
        if has_efficiency
        else None,
    )


_TOO_SHORT = Text(
    "The curve needs two rows or more. Enter a level and a volume in each.",
    "La curva necesita dos filas o más. Escriba una cota y un volumen en cada una.",
)


_ONE_VOLUME = Text(
    "The lake needs two rows or more. Enter its least and its greatest volume.",
    "El embalse necesita dos filas o más. Escriba su menor y su mayor volumen.",
)


def _check_rising(
    table: Columns, rows: list[int], levels: dict[int, float], volumes: dict[int, float], log: Log
) -> None:
    for lower, upper in pairwise(rows):
        if levels[upper] - levels[lower] < 1e-9:
            log.error(_same_level(lower), table.cell(upper, "level"))
        elif volumes[upper] - volumes[lower] < 1e-9:
            message = _not_rising(table.cell(lower, "volume"), levels[lower], levels[upper])
            log.error(message, table.cell(upper, "volume"))


def _areas(
    table: Columns, rows: list[int], levels: tuple[float, ...], log: Log
) -> tuple[float, ...]:
    """Returns an area for each row, interpolating between those given. Both ends must be given."""
    filled = set(filled_rows(table, rows, "area"))
    needed = [row for row in rows if filled and (row in filled or row in (rows[0], rows[-1]))]
    areas = read_column(table, CURVE.field("area"), needed, {}, log)[0]
    if log.errors or not areas:
        return ()
    known = [level for row, level in zip(rows, levels, strict=True) if row in areas]
    return tuple(np.interp(levels, known, list(areas.values())).tolist())


def _final_values(table: Columns, rows: list[int], log: Log) -> tuple[tuple[float, ...], str]:
    """Returns each row's final water value, and the currency. A blank repeats the one before."""
    filled = filled_rows(table, rows, "final_water_value")
    needed = list(dict.fromkeys([rows[0], *filled])) if filled else []
    given, currency = read_column(table, CURVE.field("final_water_value"), needed, {}, log)
    if rows[0] not in given:
        return (), currency
    values: list[float] = []
    for row in rows:
        values.append(given[row] if row in given else values[-1])
    if rows[-1] in given and values[-1] != values[-2]:
        message = Text(
            "A final water value holds from its row up to the next, so the top row's is not used. "
            "Clear it, or move the values down a row.",
            "Un valor final del agua rige desde su fila hasta la siguiente, y el de la cota más "
            "alta no se usa. Bórrelo, o pase cada valor a la cota anterior.",
        )
        log.warnings.append(Finding(message, table.cell(rows[-1], "final_water_value"), quiet=True))
    return tuple(values), currency


def read_column(
    table: Columns, source: Field, rows: list[int], extents: Extents, log: Log
) -> tuple[dict[int, float], str]:
    """The numbers that can be read, by row and in the model's unit, and their currency."""
    unit = column_unit(table, source, log) if rows else None
    if unit is None:
        return {}, ""
    numbers, found = table.numbers(source.key, unit, rows, extents.get(unit.quantity)), {}
    for row in rows:
        value, cell = entry(table, row, source.key)
        number = read_required(value, numbers)
        if isinstance(number, Text):
            log.error(number, cell)
        elif source.key == "efficiency" and number * unit.factor < 1e-9:
            message = Text(
                "The efficiency must be above zero. Enter the energy that the water gives here.",
                "El rendimiento debe ser mayor que cero. Escriba la energía que da el agua aquí.",
            )
            log.error(message, cell)
        elif source.key in ("volume", "area", "flow") and number < 0:
            message = Text(
                "{name} cannot be negative. Correct it.",
                "{name} no admite negativos. Corrija el valor.",
                name=source.label,
            )
            log.error(message, cell)
        else:
            found[row] = number * unit.factor
    log.read(source.label, cells_of(table, rows, source.key), unit, quantities=source.quantities)
    return found, numbers.currency


def _same_level(row: int) -> Text:
    return Text(
        "Row {row} has the same level. Keep one row for each level.",
        "La fila {row} tiene la misma cota. Deje una sola fila por cota.",
        row=row,
    )


def _not_rising(other: Cell, lower: float, upper: float) -> Text:
    return Text(
        "The volume must rise with the level, but at {upper} m it is not above that at {lower} m "
        "in {other}. Correct one of the two.",
        "El volumen debe crecer con la cota, pero a {upper} m no supera al de {lower} m, en "
        "{other}. Corrija uno de los dos.",
        upper=upper,
        lower=lower,
        other=other.address,
    )
