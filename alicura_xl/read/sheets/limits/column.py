"""Reads one column of Limits: its numbers, and the time for which each holds."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date

from alicura_xl.model.cells import Value
from alicura_xl.model.field import Field
from alicura_xl.model.formats import shown_unit
from alicura_xl.model.limits import KIND_OF_COLUMN, STORAGE_KINDS
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.model.units import WATER, Quantity, Unit, parse_unit
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.names import fold, is_summary
from alicura_xl.read.cells.numbers import Numbers, is_numeric, parse_written
from alicura_xl.read.series.missing import read_required
from alicura_xl.read.series.resampling import Resampled, resample
from alicura_xl.read.sheets.amounts import Amount
from alicura_xl.read.sheets.calendar import ALWAYS, Calendar, DateRange, When
from alicura_xl.read.sheets.curve import CurveTable
from alicura_xl.read.sheets.tables import entry
from alicura_xl.read.sheets.times import Times, month_list

LOSS_COLUMNS = ("losses", "evaporation")  # they limit nothing, and may be negative
_WHOLE_YEAR = {"annual", "anual", "yearly", "year", "all year", "todo el ano"}


def sums_up(label: Value) -> bool:
    return isinstance(label, str) and (is_summary(label) or fold(label) in _WHOLE_YEAR)


@dataclass
class LimitColumn:
    times: Times
    source: Field
    unit: Unit
    log: Log

    @property
    def _is_stored(self) -> bool:
        return KIND_OF_COLUMN.get(self.source.key) in STORAGE_KINDS

    @property
    def _adds_up(self) -> bool:
        """Whether its numbers depend on the time that they are for."""
        amounts = (Quantity.VOLUME, Quantity.ENERGY, Quantity.DEPTH)
        return self.unit.quantity in amounts and not (self._is_stored or self.unit.monthly)

    def whole_year(self, totals: list[int]) -> dict[int, When | date]:
        """Reads a row such as "Annual" in a column that has no other: it was meant as a limit."""
        table, found = self.times.table, dict[int, When | date]()
        for row in (row for row in totals if is_numeric(table.at(row, self.source.key))):
            label = table.at(row, "month")
            ambiguous = self._adds_up or self.unit is Quantity.DEPTH.unit
            if fold(str(label)) in _WHOLE_YEAR and not ambiguous:
                found[row] = ALWAYS
            elif table.at(row, self.source.key) != 0:  # the sum of an empty column
                message = Text(
                    "This row would be skipped as a summary, but {name} has no other. To apply it "
                    "every month, write All here, and give one month's value.",
                    "Esta fila se omitiría por ser un resumen, pero {name} no tiene otra. Para que "
                    "rija todos los meses, escriba aquí Todos y dé el valor de un mes.",
                    name=self.source.label,
                )
                self.log.error(message, table.cell(row, "month"))
        return found

    def listed(self, rows: dict[int, When | date], anchor: Span) -> list[int]:
        """The dated rows, where they make a series."""
        table, key = self.times.table, self.source.key
        dated = self.times.listing.dated if self.times.listing else {}
        lone = {row: day for row, day in rows.items() if isinstance(day, date) and row in dated}
        own = [row for row in lone if table.at(row, key) is not None]
        is_list = anchor.step == "month" or self.times.is_daily(lone.values())
        return own if is_list and len(own) == len(lone) else []

    def resample(self, rows: list[int], anchor: Span, missing: float) -> Resampled[Span]:
        table, key = self.times.table, self.source.key
        listing = replace(self.times.listing or month_list(table), undated={})
        target = Quantity.VOLUME if self.unit.quantity in WATER else Quantity.DEPTH
        numbers = table.numbers(key, self.unit, rows)
        series = listing.series(table.places[key], self.unit, target, numbers, rows=rows)
        self.log.errors += series.undated_values
        return resample(series, anchor, missing)

    def read(self, rows: dict[int, When], curve: CurveTable | None) -> Calendar[Amount]:
        """Reads the column's number in each of these rows, into a calendar."""
        table, source, calendar = self.times.table, self.source, Calendar[Amount]()
        plausible = curve.extents.get(self.unit.quantity) if curve and self._is_stored else None
        numbers, shared_out = table.numbers(source.key, self.unit, list(rows), plausible), []
        may_be_negative = self.unit.quantity is Quantity.LEVEL or source.key in LOSS_COLUMNS
        for row, when in rows.items():
            amount = self._amount(row, when, numbers)
            if amount is None:
                continue
            is_several_days = isinstance(when, DateRange) and not (when.is_single or when.is_months)
            if amount.number < 0 and not may_be_negative:
                self.log.error(_negative(source), amount.cell)
            elif other := calendar.put(when, amount):
                self.log.error(_doubled(source, other), amount.cell)
            elif is_several_days and amount.number:
                shared_out.append(amount.cell)
        if shared_out and self._adds_up:
            self.log.warn(_by_the_month(self.unit), shared_out[0])
        return calendar

    def _amount(self, row: int, when: When, numbers: Numbers) -> Amount | None:
        """Reads one cell. A percentage in it overrules the column's unit, where one is allowed."""
        table, key = self.times.table, self.source.key
        value, cell = entry(table, row, key)
        unit = bare = self.unit
        if Quantity.PERCENT in self.source.quantities and (percent := _percent(value)):
            unit, numbers = percent, table.numbers(key, percent, [row])
            if shown_unit(value):  # the cell's format would apply to a new number too
                bare = percent
        number = read_required(value, numbers)
        if isinstance(number, Text):
            self.log.error(number, cell)
            return None
        days = when.days if isinstance(when, DateRange) and when.is_single and self._adds_up else 0
        return Amount(number * unit.factor, unit.quantity, cell, bare, days)


def _percent(value: Value) -> Unit | None:
    """The unit of a cell that shows a percentage."""
    written = parse_written(value) if isinstance(value, str) else None
    unit = parse_unit(written.unit if written else shown_unit(value))
    return unit if unit and unit.quantity is Quantity.PERCENT else None


def _by_the_month(unit: Unit) -> Text:
    return Text(
        "This is read as {unit} a month, shared out over the row's days. To confirm it, write "
        "{unit}/month in the header; {unit}/week and {unit}/day work too.",
        "Se lee como {unit} por mes, repartidos en los días de la fila. Para confirmarlo, escriba "
        "{unit}/mes en el encabezado; también sirven {unit}/semana y {unit}/día.",
        unit=unit.symbol,
    )


def _negative(source: Field) -> Text:
    return Text(
        "{name} cannot be negative. Enter 0 or more, or clear the cell for no limit.",
        "{name} no admite negativos. Escriba 0 o más, o vacíe la celda si no hay límite.",
        name=source.label,
    )


def _doubled(source: Field, other: Amount) -> Text:
    return Text(
        "{name} is already given for this time in {other}. Keep one, or end the earlier row with "
        "Until.",
        "{name} ya figura para estas fechas en {other}. Deje un solo valor, o cierre la fila "
        "anterior con Hasta.",
        name=source.label,
        other=other.cell.address,
    )
