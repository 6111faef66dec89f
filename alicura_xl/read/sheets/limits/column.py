"""Reads one column of Limits: its numbers, and the time for which each holds."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date
from functools import partial

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.field import Field
from alicura_xl.model.formats import shown_unit
from alicura_xl.model.limits import KIND_OF_COLUMN, STORAGE_KINDS
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import AMOUNTS, WATER, Quantity, Unit
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.names import fold, is_summary, shown
from alicura_xl.read.cells.numbers import Numbers, is_numeric, parse_written
from alicura_xl.read.series.missing import read_required
from alicura_xl.read.series.resampling import Resampled, resample
from alicura_xl.read.series.time_series import MINUTE
from alicura_xl.read.sheets.amounts import Amount
from alicura_xl.read.sheets.calendar import ALWAYS, Calendar, DateRange, EveryYear, When
from alicura_xl.read.sheets.curve import CurveTable
from alicura_xl.read.sheets.limits.date_doubts import warn_of_dates
from alicura_xl.read.sheets.limits.in_words import limit_in_words, replaced_rows
from alicura_xl.read.sheets.tables import entry, means_nothing
from alicura_xl.read.sheets.times import Times, month_list

LOSS_COLUMNS = ("losses", "evaporation")  # they limit nothing, and may be negative
_MOST_IN_A_DAY = 20  # mm, more than any lake evaporates


def sums_up(label: Value) -> bool:
    return isinstance(label, str) and (is_summary(label) or fold(label) in vocabulary.WHOLE_YEAR)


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
        return self.unit.quantity in AMOUNTS and not (self._is_stored or self.unit.monthly)

    def whole_year(self, totals: list[int]) -> dict[int, When | date]:
        """Reads a row such as "Annual" in a column that has no other: it was meant as a limit."""
        table, found = self.times.table, dict[int, When | date]()
        for row in (row for row in totals if is_numeric(table.at(row, self.source.key))):
            label = table.at(row, "month")
            ambiguous = self._adds_up or self.unit is Quantity.DEPTH.unit
            if fold(str(label)) in vocabulary.WHOLE_YEAR and not ambiguous:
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
        for start, end, number, cell in series.entries:
            if not isinstance(number, Text):
                run = DateRange(start.date(), (end - MINUTE).date(), is_single=True)
                self._show_back(cell, number, self.unit, run)
        return resample(series, anchor, missing)

    def read(self, stated: dict[int, When | date], curve: CurveTable | None) -> Calendar[Amount]:
        """Reads the column's number in each of these rows, into a calendar."""
        table, source, calendar = self.times.table, self.source, Calendar[Amount]()
        rows = self.times.settle(stated)
        warn_of_dates(self.times, self._open_to_doubt(stated, rows), rows, self.log)
        plausible = curve.extents.get(self.unit.quantity) if curve and self._is_stored else None
        numbers = table.numbers(source.key, self.unit, list(rows), plausible)
        may_be_negative = self.unit.quantity is Quantity.LEVEL or source.key in LOSS_COLUMNS
        unlimited = [row for row in rows if means_nothing(entry(table, row, source.key)[0])]
        by_the_month, replaced = [], replaced_rows(rows)
        for row in sorted(rows.keys() - unlimited, key=lambda row: (-_length(rows[row]), row)):
            if (amount := self._amount(row, rows[row], numbers, row in replaced)) is None:
                continue
            if amount.number < 0 and not may_be_negative:
                self.log.error(_negative(source), amount.cell)
            elif other := calendar.put(rows[row], amount, partial(self._is_tighter, amount)):
                self.log.error(_doubled(source, other), amount.cell)
            elif amount.number and self._adds_up and self._may_not_be_by_month(amount, rows[row]):
                by_the_month.append(amount.cell)
        if by_the_month:
            self.log.warn(by_the_month_warning(self.unit), min(by_the_month))
        for row in unlimited:
            self._check_unlimited(row, rows[row], calendar)
        return calendar

    def _open_to_doubt(
        self, stated: dict[int, When | date], rows: dict[int, When]
    ) -> dict[int, When | date]:
        """The rows for which a day and its whole period would give different plans."""
        if self.source.key in LOSS_COLUMNS and self._adds_up:
            return {}
        if not self._is_stored:
            return stated
        ends = {row: when.last for row, when in rows.items() if isinstance(when, DateRange)}
        return {row: time for row, time in stated.items() if time != ends.get(row)}

    def _may_not_be_by_month(self, amount: Amount, when: When) -> bool:
        """Whether neither a row's dates nor its size show that its amount is a month's."""
        if isinstance(when, DateRange):
            return not (when.is_single or when.is_months)
        if amount.quantity is Quantity.DEPTH and amount.number > _MOST_IN_A_DAY:
            return False
        return isinstance(when, EveryYear) or (when == ALWAYS and self.times.anchor.step != "month")

    def _is_tighter(self, amount: Amount, other: Amount) -> bool:
        kind = KIND_OF_COLUMN.get(self.source.key)
        if self.source.key in LOSS_COLUMNS or amount.days != other.days:
            return False
        if amount.quantity is not other.quantity:
            return not amount.number
        return (
            amount.number > other.number
            if kind and kind.is_minimum
            else amount.number < other.number
        )

    def _check_unlimited(self, row: int, when: When, calendar: Calendar[Amount]) -> None:
        """Words such as "no limit" count as a blank, which cannot lift another row's limit."""
        value, cell = entry(self.times.table, row, self.source.key)
        if isinstance(when, DateRange | EveryYear):
            other = calendar.at((when if isinstance(when, DateRange) else when.runs[0]).first)
        else:
            other = (
                None if when == ALWAYS else calendar.yearly.get(when[0]) or calendar.yearly.get(0)
            )
        if other:
            message = Text(
                "“{text}” cannot lift the limit of {other}, which holds then too. Give that row "
                "only the months or the dates in which it applies.",
                "«{text}» no puede anular el límite de {other}, que también rige entonces. Dé a "
                "esa fila solo los meses o las fechas en que se aplica.",
                text=shown(value),
                other=other.cell.address,
            )
            self.log.error(message, cell)

    def _amount(self, row: int, when: When, numbers: Numbers, is_replaced: bool) -> Amount | None:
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
        self._show_back(cell, number, unit, when, is_replaced=is_replaced)
        return Amount(number * unit.factor, unit.quantity, cell, bare, days)

    def _show_back(
        self, cell: Cell, number: float, unit: Unit, when: When, *, is_replaced: bool = False
    ) -> None:
        name, adds_up = self.source.label, self._adds_up and unit is self.unit
        read = limit_in_words(
            name, cell, number, unit, when, adds_up=adds_up, is_replaced=is_replaced
        )
        self.log.ledger.limits.append(read._replace(plant=self.log.plant))


def _length(when: When) -> int:
    run = when.runs[0] if isinstance(when, EveryYear) else when
    return run.days if isinstance(run, DateRange) else 0


def _percent(value: Value) -> Unit | None:
    """The unit of a cell that shows a percentage."""
    written = parse_written(value) if isinstance(value, str) else None
    unit = parse_unit(written.unit if written else shown_unit(value))
    return unit if unit and unit.quantity is Quantity.PERCENT else None


def by_the_month_warning(unit: Unit) -> Text:
    return Text(
        "This is read as {unit} a month, shared out by days. To confirm it, write the unit as "
        "{unit}/month; {unit}/week and {unit}/day work too.",
        "Se lee como {unit} por mes, repartidos por días. Para confirmarlo, escriba la unidad como "
        "{unit}/mes; también sirven {unit}/semana y {unit}/día.",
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
        "{name} is already given for this time in {other}, and two rows are never added up. Keep "
        "one; or, where both apply, give the days that they share a row of their own, with the "
        "value that results, and take those days out of the other two.",
        "{name} ya figura para estas fechas en {other}, y dos filas nunca se suman. Deje una; o, "
        "si rigen las dos, dé a los días que comparten una fila propia, con el valor que resulte, "
        "y quite esos días de las otras dos.",
        name=source.label,
        other=other.cell.address,
    )
