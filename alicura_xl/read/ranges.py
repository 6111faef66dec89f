"""Reads a case from ranges on any sheet, for the cell functions that take their inputs."""

from __future__ import annotations

from datetime import date

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.curve import Curve
from alicura_xl.model.field import Field
from alicura_xl.model.layout import PRICES, VOLUMES
from alicura_xl.model.settings import FORMAT_VERSION, SETTINGS
from alicura_xl.model.spans import WORDS, Span
from alicura_xl.model.text import Text
from alicura_xl.model.units import Quantity
from alicura_xl.read.assembly.cases import assemble
from alicura_xl.read.assembly.parts import PlantParts, Records, read_parts
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.dates import parse_stamp
from alicura_xl.read.cells.headers import CellText, split_unit
from alicura_xl.read.cells.names import field_names, name_key
from alicura_xl.read.cells.numbers import Numbers, is_numeric, plain_number
from alicura_xl.read.cells.size import check_cells
from alicura_xl.read.checks.unread.sweep import with_unread_reported
from alicura_xl.read.series.layouts import series_of
from alicura_xl.read.series.time_series import TimeSeries
from alicura_xl.read.sheets.curve import read_curve
from alicura_xl.read.sheets.settings.horizon import first_day, horizon_keys, span_from
from alicura_xl.read.sheets.settings.rows import find_settings
from alicura_xl.read.sheets.settings.values import Settings, check_version, chosen_language
from alicura_xl.read.sheets.stations import Station
from alicura_xl.read.units.resolver import Evidence, resolve

__all__ = ["Block", "read_curve_range", "read_ranges"]

# Where bare ranges start when the calendar does not matter; it shows only in labels.
NOMINAL_START = date(2001, 1, 1)


def read_curve_range(block: Block) -> Curve:
    """Reads level, volume and perhaps efficiency, by their headers or else in that order."""
    log = Log()
    table = read_curve(block, {}, log, bare=True)
    if table is None:
        raise log.failure("en")
    return table.curve


def read_ranges(
    prices: Block,
    inflows: Block,
    curve: Block,
    settings: Block,
    limits: Block | None = None,
    bands: Block | None = None,
    *,
    open_future: bool = False,
    tailwater: Block | None = None,
) -> PlanningCase:
    """Reads one plant from ranges that are laid out like its sheets.

    Prices and inflows may also be bare: one row or column of numbers, without dates.
    """
    log, rows = Log(), find_settings(settings)
    language = chosen_language(rows, "en")
    given = {"curve": curve, "limits": limits, "bands": bands, "tailwater": tailwater}
    blocks = {key: block for key, block in given.items() if block}
    check_cells(sum(len(r) for b in (prices, inflows, *blocks.values()) for r in b.rows), language)
    if not check_version(rows, log):
        raise log.failure(language)
    # A cell function can show no warning, so ranges are of today's format unless they say not.
    log.ledger.version = log.ledger.version or FORMAT_VERSION
    settings_read, (parts,) = read_parts([Station("", rows)], rows, blocks, log, bare=True)
    day = first_day(settings_read)
    start = span_from(settings_read.step, day or NOMINAL_START)
    series = [
        _read(block, sheet.fields[0], start, log)
        for block, sheet in ((prices, PRICES), (inflows, VOLUMES))
    ]
    parts.records = Records(series[0], series[1:])
    lacks_start = _check_bare_ranges(settings_read, series, log)
    case = assemble(settings_read, [parts], language, log, open_future=open_future)
    if lacks_start and _needs_calendar(parts, case):
        _ask_for_start(settings_read, log)
        raise log.failure(language)
    return with_unread_reported(
        case, {"settings": settings, "prices": prices, "volumes": inflows, **blocks}, log
    )


def _check_bare_ranges(settings: Settings, series: list[TimeSeries | None], log: Log) -> bool:
    """Checks the ranges that have no dates. Returns whether the plan goes on without a start."""
    readable = [one for one in series if one]
    bare = [one for one in readable if not one.dated]
    if len(bare) == 2:
        _check_lengths(settings, bare, log)
    if not bare or settings.is_filled(horizon_keys(settings)[0]):
        return False
    if any(one.dated or one.unit.quantity is Quantity.FLOW for one in readable):
        _ask_for_start(settings, log)
        return False
    return True


def _ask_for_start(settings: Settings, log: Log) -> None:
    key = horizon_keys(settings)[0]
    message = Text(
        "A range without dates runs from {start}, and this case depends on the calendar. Add "
        "{start} to the settings.",
        "Un rango sin fechas empieza en {start}, y este caso depende del calendario. Agregue "
        "{start} a la configuración.",
        start=SETTINGS[key].label,
    )
    log.error(message, settings.rows.cell(key))
    settings.unreadable.add(key)


def _needs_calendar(parts: PlantParts, case: PlanningCase) -> bool:
    plant = parts.plant
    by_days = case.spans[0].step != "month" or bool(case.discount_rate)
    return (
        by_days or any(one.varies for one in parts.bands) or bool(plant and plant.follows_calendar)
    )


def _check_lengths(settings: Settings, series: list[TimeSeries], log: Log) -> None:
    """Refuses bare ranges of unequal length, which are more likely a mistake than intended."""
    prices, inflows = (len(one.entries) + len(one.blanks) for one in series)
    ends, key = [one.last_day for one in series], horizon_keys(settings)[1]
    if ends[0] != ends[1] and all(ends) and not settings.is_filled(key):
        message = Text(
            "The prices and the inflows do not end in the same {step} (the ranges have {prices} "
            "and {inflows} cells). Make them equal, or set {length}.",
            "Los precios y los aportes no terminan en el mismo período (los rangos tienen {prices} "
            "y {inflows} celdas). Iguálelos o complete {length}.",
            step=WORDS[settings.step].name,
            prices=prices,
            inflows=inflows,
            length=SETTINGS[key].label,
        )
        log.error(message, series[0].corner)


def _read(block: Block, wanted: Field, start: Span, log: Log) -> TimeSeries | None:
    if len(block.rows) > 1 and any(len(row) > 1 for row in block.rows):
        return series_of(block, wanted, log)
    cells = [
        (block.cell(row, column), block.at(row, column))
        for row, values in enumerate(block.rows, block.row)
        for column in range(block.column, block.column + max(len(values), 1))
    ]
    if len(block.rows) == 1 and len(cells) == 2 and _is_month(cells[0][1]):
        return series_of(block, wanted, log)
    return _read_bare(block, cells, wanted, start, log)


def _is_month(value: Value) -> bool:
    """Whether a cell is a date. A plain number counts only as the first day of a recent month."""
    stamp = parse_stamp(value)
    serial = plain_number(value) is not None
    return stamp is not None and (not serial or (stamp.day == 1 and 1980 <= stamp.year <= 2100))


def _read_bare(
    block: Block, cells: list[tuple[Cell, Value]], wanted: Field, start: Span, log: Log
) -> TimeSeries | None:
    unit = wanted.quantities[0].unit
    series = TimeSeries(unit, unit.quantity, block.corner, dated=False)
    if cells and isinstance(text := cells[0][1], str) and not is_numeric(text):
        name, stated = split_unit(text)
        words = {*field_names((wanted,)), "flow", "flows", "caudal", "caudales"}
        # Any other text is a bad first value; skipping it would shift every month.
        if stated or name_key(name) in words:
            cell = cells.pop(0)[0]
            if not stated and name_key(name).startswith(("flow", "caudal")):
                stated = "m³/s"
            labels = [CellText(stated, cell)] if stated else []
            found = resolve(Evidence(wanted.label, wanted.quantities, labels), log)
            if found is None:
                return None
            series.unit = found
    values = [value for _, value in cells]
    numbers = Numbers(series.unit, values, values)
    last = max((index for index, value in enumerate(values) if value is not None), default=-1)
    for index, (cell, value) in enumerate(cells[: last + 13]):
        series.add(start + index, numbers.read(value) if index <= last else None, cell)
    read = [cell for cell, _ in cells[: last + 1]]
    log.read(wanted.label, read, series.unit, quantities=wanted.quantities)
    series.currency = numbers.currency
    return series
