"""Reads one series out of a table that may hold several, and accounts for its cells."""

from __future__ import annotations

from typing import NamedTuple

from alicura_xl.model.cells import Cell
from alicura_xl.model.field import Field
from alicura_xl.model.spans import Days, Month, Span
from alicura_xl.model.units import Quantity, Unit
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.headers import CellText
from alicura_xl.read.cells.names import kinds_in, name_key
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.groups import Groups, find_groups
from alicura_xl.read.series.misdated import check_dates, months_as_days
from alicura_xl.read.series.quantities import check_name
from alicura_xl.read.series.side_dates import own_list
from alicura_xl.read.series.time_series import MINUTE, MONTH, TimeSeries, steps_named
from alicura_xl.read.series.unit_evidence import adopt_currency, list_evidence, year_table_evidence
from alicura_xl.read.series.year_table import YearTable
from alicura_xl.read.units.columns import texts_in
from alicura_xl.read.units.resolver import Evidence, resolve

Layout = YearTable | DatedList


class SeriesSelection(NamedTuple):
    """One series in a table: a column of values, in all the rows or in those of one label."""

    layout: Layout
    column: int = 0  # of a list
    rows: list[int] | None = None  # all, if None
    label: CellText | None = None  # what those rows are called

    def with_own_dates(self, log: Log) -> SeriesSelection | None:
        """Returns the selection with its own dates, since lists may stand side by side."""
        if isinstance(self.layout, YearTable):
            return self
        listing = own_list(self.layout, self.column, log)
        return self._replace(layout=listing) if listing else None

    def evidence(self, wanted: Field, log: Log) -> Evidence | None:
        if isinstance(self.layout, YearTable):
            return year_table_evidence(self.layout, wanted, log, self.rows)
        return list_evidence(self.layout, self.column, wanted, log, self.rows)

    def unit(self, wanted: Field, log: Log) -> Unit | None:
        """Returns the series' unit, or `None` after an error."""
        evidence = self.evidence(wanted, log)
        return resolve(evidence, log) if evidence else None

    @property
    def name(self) -> CellText | None:
        """The header of a list's column, or a short title of a table that has no such header."""
        layout = self.layout
        if self.label and kinds_in(self.label.text):
            return self.label
        if isinstance(layout, DatedList) and not layout.across:
            heading = layout.table.headings.get(self.column)
            return CellText(heading.name, heading.cell) if heading else None
        block, top = block_of(layout), header_of(layout)
        titles = texts_in(block, (row for row in block.filled if row < top))
        return next((t for t in titles if len(t.text.split()) <= 6 and kinds_in(t.text)), None)

    def check_name(self, wanted: Field, unit: Unit, log: Log, *, sure: bool = True) -> bool:
        titled = isinstance(self.layout, YearTable) or self.layout.across is not None
        if self.name is None or (titled and not unit.is_assumed):
            return True
        return check_name(self.name, wanted, unit, log, sure=sure and not titled)

    def read(
        self, unit: Unit, target: Quantity, log: Log, *, stored: bool = False
    ) -> TimeSeries | None:
        layout = self.layout
        if isinstance(layout, YearTable):
            if not layout.check(log):
                return None
            return layout.series(unit, target, stored=stored, rows=self.rows)
        numbers = layout.numbers(self.column, unit)
        series = layout.series(self.column, unit, target, numbers, stored=stored, rows=self.rows)
        if target is Quantity.PRICE and not adopt_currency(layout, self.rows, series, log):
            return None
        series.doubt = months_as_days(layout)
        if series.doubt and name_key(layout.name(layout.stamps.column)) in ("month", "mes"):
            log.warn(series.doubt, series.corner)
        return series if check_dates(layout, log) else None


def block_of(layout: Layout) -> Block:
    return layout.block if isinstance(layout, YearTable) else layout.table.block


def header_of(layout: Layout) -> int:
    return layout.header if isinstance(layout, YearTable) else layout.table.top


def corner_of(layout: Layout) -> Cell:
    if isinstance(layout, YearTable):
        return layout.block.cell(layout.header, layout.year_column)
    return layout.stamps.cell(layout.table.top)


def groups_of(layout: Layout) -> Groups | None:
    if isinstance(layout, YearTable):
        skip, header = {layout.year_column, *layout.months}, layout.block.filled[layout.header]
        codes = [column for column in header if column < min(layout.months)]
        return find_groups(layout.block, layout.years, skip, codes)
    table, skip = layout.table, {*layout.stamps.places.values(), *layout.candidates}
    return find_groups(table.block, layout.dated, skip, table.headings.keys() - skip)


def account(series: TimeSeries, wanted: Field, log: Log) -> None:
    """Enter a series' values in the ledger, with the step and the span that were understood."""
    cells, lengths = [entry.cell for entry in series.entries], series.lengths
    spans: list[Span] = []
    if extent := series.extent:
        monthly = min(lengths) >= MONTH
        days = (extent[0].date(), (extent[1] - MINUTE).date())
        spans = [Month(day.year, day.month) if monthly else Days(day) for day in days]
    step = steps_named(lengths)
    log.read(wanted.label, cells, series.unit, step=step, spans=spans, quantities=wanted.quantities)
