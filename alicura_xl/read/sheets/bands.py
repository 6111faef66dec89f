"""Reads the price bands: for all months, for a month of every year, or for a date."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from alicura_xl.model.case import ALL_DAY, Band
from alicura_xl.model.cells import Cell
from alicura_xl.model.formats import shown_unit
from alicura_xl.model.layout import BANDS
from alicura_xl.model.settings import MAX_BANDS
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.model.units import Quantity, same_currency
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.names import fold, is_summary, name_key, shown
from alicura_xl.read.cells.numbers import broken_cell, is_numeric, other_currency
from alicura_xl.read.sheets.calendar import ALWAYS, Calendar, When, pieces_of
from alicura_xl.read.sheets.finding_tables import names_month, warn_of_text
from alicura_xl.read.sheets.tables import cells_of, entry, without_side_calculations
from alicura_xl.read.sheets.times import Times
from alicura_xl.read.units.columns import column_unit

_NUMBERS = ("hours_a_day", "price_factor")
_SLACK = 0.011  # hours; thirds of an hour are typed with two decimals


class _BandRow(NamedTuple):
    row: int
    name: str
    hours: float
    factor: float
    premium: float


class BandSet(NamedTuple):
    bands: tuple[Band, ...]
    cell: Cell  # of its first name


Bands = Calendar[BandSet]


def bands_of(calendars: Sequence[Bands], span: Span) -> tuple[Band, ...]:
    """Returns a period's bands, from the first calendar that has any.

    A week that falls under two sets of bands has both, weighted by days.
    """
    if not calendars:
        return ALL_DAY
    if not calendars[0].varies and calendars[0].yearly:
        return calendars[0].yearly[0].bands
    parts = []
    for piece in pieces_of(span, calendars):
        found = next(filter(None, (calendar.at(piece.first) for calendar in calendars)), None)
        parts.append((piece.days / span.days, found.bands if found else ALL_DAY))
    if all(bands is parts[0][1] for _, bands in parts):
        return parts[0][1]
    named = defaultdict[str, list[Band]](list)
    for weight, bands in parts:
        for band in bands:
            named[band.name].append(band._replace(share=band.share * weight))
    return tuple(map(_joined, named.values()))


def _joined(bands: list[Band]) -> Band:
    share = sum(band.share for band in bands)
    factor = sum(band.share * band.price_factor for band in bands) / share
    return Band(bands[0].name, share, factor, sum(b.share * b.premium for b in bands) / share)


def read_bands(table: Columns, anchor: Span, currency: str, log: Log) -> Bands:
    """Reads the bands into a calendar. `currency` is that of the prices."""
    before, calendar = len(log.errors), Bands()
    table = _without_side_calculations(table)
    _check_other_columns(table, log)
    groups = _groups(Times(table, anchor), _read_rows(table, currency, log), log)
    if len(log.errors) > before:
        return calendar
    for when, rows in groups.items():
        found = BandSet(_as_bands(table, rows, log), table.cell(rows[0].row, "band"))
        if other := calendar.put(when, found):
            message = Text(
                "The bands from {other} already hold for some of this time. Change the dates.",
                "Las bandas desde {other} ya rigen en parte de estas fechas. Cambie las fechas.",
                other=other.cell.address,
            )
            log.error(message, found.cell)
    return calendar


def _without_side_calculations(table: Columns) -> Columns:
    return without_side_calculations(
        table, lambda row: all(is_numeric(table.at(row, k)) for k in _NUMBERS if k in table.places)
    )


def _is_data(table: Columns, row: int) -> bool:
    """Whether a row is a band. One may be called "Media", so a label alone proves no summary."""
    name, numeric = table.at(row, "band"), [is_numeric(table.at(row, key)) for key in _NUMBERS]
    if is_summary(name) and (not all(numeric) or fold(str(name)).startswith(("tot", "sum"))):
        return False
    return any(numeric)


def _read_rows(table: Columns, currency: str, log: Log) -> list[_BandRow]:
    rows = [row for row in table.rows if _is_data(table, row)]
    hours, factors = _column(table, "hours_a_day", rows, "", log), dict.fromkeys(rows, 1.0)
    if "price_factor" in table.places:
        factors = _column(table, "price_factor", rows, "", log)
    warn_of_text(table, rows, log)
    priced = [row for row in rows if entry(table, row, "premium")[0] is not None]
    premiums = _column(table, "premium", priced, currency, log)
    log.use(cells_of(table, rows, "band", "month", "year"))
    found = []
    for row in rows:
        name = table.at(row, "band")
        if name is None or broken_cell(name):
            message = Text(
                "The band has no name. Enter one, such as Peak, or “Total” to skip the row.",
                "La banda no tiene nombre. Escriba uno, como Pico, o «Total» para omitir la fila.",
            )
            log.error(broken_cell(name) or message, table.cell(row, "band"))
        elif row in hours and row in factors:
            found.append(
                _BandRow(row, shown(name), hours[row], factors[row], premiums.get(row, 0.0))
            )
    return found


def _column(table: Columns, key: str, rows: list[int], currency: str, log: Log) -> dict[int, float]:
    unit = column_unit(table, BANDS.field(key), log) if rows else None
    if unit is None:
        return {}
    percent = unit.quantity is Quantity.PERCENT
    plausible = None if percent or key == "premium" else (0.01, 24)
    numbers, found = table.numbers(key, unit, rows, plausible), {}
    for row in rows:
        number = numbers.read(entry(table, row, key)[0])
        if isinstance(number, float) and number < 0 and key == "hours_a_day":
            number = Text(
                "The hours cannot be negative. Enter 0 to 24.",
                "Las horas no pueden ser negativas. Escriba de 0 a 24.",
            )
        if isinstance(number, Text):
            log.error(number, table.cell(row, key))
        else:
            found[row] = number * unit.factor
    log.read(
        BANDS.field(key).label,
        cells_of(table, rows, key),
        unit,
        quantities=BANDS.field(key).quantities,
    )
    if rows and not same_currency(numbers.currency, currency):
        log.error(other_currency(numbers.currency, currency), table.cell(rows[0], key))
    # Under "(%)" a cell holds 120, or 1.2 if it is a percentage that came without its format.
    shows = percent and any(shown_unit(table.at(row, key)) for row in rows)
    if percent and found and (shows or max(map(abs, found.values())) > 10):
        return {row: number / 100 for row, number in found.items()}
    return found


def _groups(times: Times, rows: list[_BandRow], log: Log) -> dict[When, list[_BandRow]]:
    stated: dict[int, When | date | None] = {
        band.row: times.read(band.row, log)
        for band in rows
        if entry(times.table, band.row, "month")[0] is not None
    }
    settled = times.settle({row: time for row, time in stated.items() if time is not None})
    groups: dict[When, list[_BandRow]] = {}
    when: When | None = ALWAYS
    for band in rows:
        if band.row in stated:
            when = settled.get(band.row)
        elif when is None or sum(other.hours for other in groups.get(when, ())) > 24 - _SLACK:
            when = ALWAYS  # until then, a blank continues the month above it
        if when is not None:
            groups.setdefault(when, []).append(band)
    return groups


def _as_bands(table: Columns, rows: list[_BandRow], log: Log) -> tuple[Band, ...]:
    total = sum(band.hours for band in rows)
    if abs(total - 24) > _SLACK or len(rows) > MAX_BANDS:
        message = Text(
            "The {count} bands of rows {rows} add up to {total} hours a day. A period's must "
            "add up to 24, in at most {most} bands.",
            "Las {count} bandas de las filas {rows} suman {total} horas por día. Las de un período "
            "deben sumar 24, en {most} bandas como máximo.",
            count=len(rows),
            rows=f"{rows[0].row}–{rows[-1].row}",
            total=total,
            most=MAX_BANDS,
        )
        log.error(message, table.cell(rows[0].row, "hours_a_day"))
        return ALL_DAY
    _check_factors(table, rows, log)
    seen = set()
    for band in rows:
        if (key := name_key(band.name) or band.name) in seen:
            message = Text(
                "The band “{name}” is given twice for the same months. Join or rename the rows.",
                "La banda «{name}» figura dos veces para los mismos meses. Una las filas o cambie "
                "un nombre.",
                name=band.name,
            )
            log.error(message, table.cell(band.row, "band"))
        seen.add(key)
    return tuple(Band(e.name, e.hours / total, e.factor, e.premium) for e in rows if e.hours > 1e-9)


def _check_factors(table: Columns, rows: list[_BandRow], log: Log) -> None:
    mean = sum(band.hours * band.factor for band in rows) / 24
    if (
        "price_factor" in table.places
        and not 0.2 < mean < 5
        and not any(band.premium for band in rows)
    ):
        message = Text(
            "These factors average {mean} over the day. They multiply the month's price, so they "
            "should be near 1, not prices or percentages.",
            "Estos factores promedian {mean} en el día. Multiplican el precio del mes: deben "
            "rondar 1, y no ser precios ni porcentajes.",
            mean=mean,
        )
        log.warn(message, table.cell(rows[0].row, "price_factor"))


def _check_other_columns(table: Columns, log: Log) -> None:
    """Refuses months in a column that is not read, since those bands would apply all year."""
    if "month" in table.places:
        return
    for row in table.rows:
        for column, value in table.block.filled[row].items():
            if names_month(value) and column not in table.places.values() and _is_data(table, row):
                message = Text(
                    "This month is in a column that is not read. Head the column “Month”.",
                    "Este mes está en una columna que no se lee. Titule la columna «Mes».",
                )
                log.error(message, table.block.cell(row, column))
                return
