"""Reads the operating limits, the losses and the evaporation, by date or by month of every year."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from alicura_xl.model import vocabulary
from alicura_xl.model.case import Reading
from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.layout import LIMITS
from alicura_xl.model.spans import Month, Span
from alicura_xl.model.text import Text
from alicura_xl.model.units import WATER, Quantity
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.dates import month_number
from alicura_xl.read.cells.headers import looks_like_unit
from alicura_xl.read.cells.names import fold
from alicura_xl.read.series.resampling import Resampled
from alicura_xl.read.sheets.amounts import Amount
from alicura_xl.read.sheets.calendar import NO_END, Calendar, DateRange, Piece, When, month_of
from alicura_xl.read.sheets.curve import CurveTable
from alicura_xl.read.sheets.finding_tables import (
    is_remark,
    names_month,
    refuse_unknown,
    warn_of_text,
)
from alicura_xl.read.sheets.limits.column import LOSS_COLUMNS, LimitColumn, sums_up
from alicura_xl.read.sheets.limits.evaporation import evaporation_unit
from alicura_xl.read.sheets.settings.values import Settings
from alicura_xl.read.sheets.tables import cells_of, filled_rows, has_data, without_side_calculations
from alicura_xl.read.sheets.times import Times
from alicura_xl.read.units.columns import column_unit

COLUMNS = tuple(known for known in LIMITS.fields if known.quantities)


@dataclass
class Limits:
    """One plant's limits, keyed by column. Dated losses and evaporation may be a series instead."""

    columns: dict[str, Calendar[Amount]] = field(default_factory=dict)
    series: dict[str, Resampled[Span]] = field(default_factory=dict)

    def at(self, key: str, day: date) -> Amount | None:
        return self.columns[key].at(day) if key in self.columns else None

    def cells(self, key: str) -> list[Cell]:
        """The cells of a column that hold a value."""
        resampled = self.series[key].values.values() if key in self.series else ()
        cells = [amount.cell for amount in self.amounts(key)]
        return cells + [one.cell for one in resampled if one.cell]

    def amounts(self, key: str) -> list[Amount]:
        column = self.columns.get(key) or Calendar()
        return [*column.yearly.values(), *(amount for _, amount in column.dated)]

    def loss_in(self, key: str, span: Span, pieces: Iterable[Piece]) -> Reading:
        """A period's losses in hm³, or its evaporation in m, with the cell of most of its days."""
        if key in self.series and (resampled := self.series[key].values.get(span)):
            return (
                Reading(resampled.value / 1e3, resampled.cell)
                if key == "evaporation"
                else resampled
            )
        parts = [(piece, amount) for piece in pieces if (amount := self.at(key, piece.first))]
        if not parts:
            return Reading(0.0)
        most = max(parts, key=lambda part: part[0].days)[1]
        return Reading(sum(amount.over(piece) for piece, amount in parts), most.cell)

    @property
    def follow_calendar(self) -> bool:
        rates = (Quantity.FLOW, Quantity.POWER, Quantity.RATE)
        return any(series.values for series in self.series.values()) or any(
            column.varies or any(amount.quantity in rates for amount in self.amounts(key))
            for key, column in self.columns.items()
        )


def read_limits(
    table: Columns,
    settings: Settings,
    curve: CurveTable | None,
    anchor: Span,
    spans: Sequence[Span],
    log: Log,
) -> Limits:
    """Reads one plant's rows of the sheet Limits."""
    limits = Limits()
    if all(_is_only_a_label(table, row) for row in table.rows):  # as the template leaves it
        return limits
    times = Times(table, anchor, spans)
    filled = {known.key: filled_rows(table, table.rows, known.key) for known in COLUMNS}
    totals = {row for row in table.rows if sums_up(table.at(row, "month"))}
    when = _rows(times, set().union(*filled.values()) - totals, log)
    _check_other_cells(times, when, log)
    for source in COLUMNS:
        rows = {row: when[row] for row in filled[source.key] if row in when}
        own_totals = sorted(totals.intersection(filled[source.key]))
        unit = column_unit(table, source, log) if rows or own_totals else None
        if unit is None:
            continue
        key = source.key
        if key == "evaporation":
            unit = evaporation_unit(table, unit, settings, curve, log)
            key = "losses" if unit.quantity in WATER else key
        if key in limits.columns:
            log.error(_TWO_LOSSES, table.headings[table.places[source.key]].cell)
            continue
        column = LimitColumn(times, source, unit, log)
        rows = rows or column.whole_year(own_totals)
        log.read(
            source.label,
            cells_of(table, rows, source.key),
            unit,
            spans=_months_of(rows),
            quantities=source.quantities,
        )
        if key in LOSS_COLUMNS and (listed := column.listed(rows, anchor)):
            limits.series[key] = column.resample(listed, anchor, settings.missing_share)
            rows = {row: rows[row] for row in rows.keys() - listed}
        limits.columns[key] = column.read(rows, curve)
    return limits


def _is_only_a_label(table: Columns, row: int) -> bool:
    label = table.at(row, "month")
    return len(table.block.filled[row]) == 1 and isinstance(label, str) and label.isalpha()


def _check_other_cells(times: Times, dated: Collection[int], log: Log) -> None:
    """Refuses values in unknown columns, and marks the rows' dates as read."""
    table = times.table
    cure = Text(
        "Its values would be left out of the plan. Head it with one of: {names}; or “Notes”. A "
        "duration is entered as the row's last day, under Until.",
        "Sus valores quedarían fuera del plan. Titúlela con uno de estos: {names}; o «Notas». Una "
        "duración se carga como el último día de la fila, en «Hasta».",
        names=Text(
            *(", ".join(f.label.render(x) for f in LIMITS.fields[1:]) for x in ("en", "es"))
        ),
    )
    labelled = [row for row in table.rows if times.is_label(row)]
    refuse_unknown(table, sorted({*dated, *labelled}), cure, log)
    warn_of_text(table, sorted(dated), log)
    log.use(cells_of(table, dated, "month", "year", "until"))
    log.use(cells_of(table, labelled, "month", "year"))


def _months_of(rows: dict[int, When | date]) -> list[Month]:
    """Returns the first and the last month that the dated rows reach, if any row is dated."""
    days: list[date] = []
    for time in rows.values():
        if isinstance(time, DateRange):
            days += [time.first, time.last if time.last != NO_END else time.first]
        elif isinstance(time, date):
            days.append(time)
    return [month_of(min(days)), month_of(max(days))] if days else []


def _rows(times: Times, filled: set[int], log: Log) -> dict[int, When | date]:
    """Returns when each row holds. A row without a time is a note, unless it has numbers."""
    table, when = times.table, {}
    for row in without_side_calculations(
        times.table, lambda row: times.start(row) is not None
    ).rows:
        is_rule = row in filled and (times.start(row) is not None or has_data(table, row))
        if is_rule and (time := times.read(row, log)) is not None:
            when[row] = time
        elif not is_rule and row in filled and _is_typed_as_text(table, row):
            log.warn(_ALL_TEXT, table.cell(row, "month"))
    return when


def _is_typed_as_text(table: Columns, row: int) -> bool:
    """Whether a row has its date and its limit among words, as an edited example may."""
    values = [table.at(row, key) for key in ("month", "until")]
    values += [table.block.at(row, column) for column in table.measured]
    texts = [text for text in values if isinstance(text, str) and not looks_like_unit(text)]
    figures = tuple(found[0] for text in texts if (found := re.search(r"[0-9][0-9.,/-]*", text)))
    return values[0] in texts and len(figures) > 1 and figures != vocabulary.EXAMPLE_OUTAGE


_ALL_TEXT = Text(
    "This row is all text, and is not applied. If it is a limit, leave only the date or the number "
    "in each cell.",
    "Esta fila es solo texto, y no se aplica. Si es un límite, deje solo la fecha o el número en "
    "cada celda.",
)
_TWO_LOSSES = Text(
    "This column is read as losses, and there is a column Losses too. Add the two up in one, or "
    "write (mm) in this header if it is a depth.",
    "Esta columna se lee como pérdidas, y también hay una columna Pérdidas. Súmelas en una sola, "
    "o escriba (mm) en este encabezado si es una lámina.",
)


def needs_dates(table: Columns) -> bool:
    """Whether a table needs a column Month. One that speaks of no time holds all year round."""
    if table.places.keys() & {"month", "until", "year"}:
        return True
    others = [heading for heading in table.headings.values() if not heading.field]
    values = (value for row in table.rows for value in table.block.filled[row].values())
    return not all(is_remark(heading.name) for heading in others) or any(map(_names_a_time, values))


def _names_a_time(value: Value) -> bool:
    words = fold(value).split() if isinstance(value, str) else []
    return isinstance(value, date) or names_month(value) or any(map(month_number, words))
