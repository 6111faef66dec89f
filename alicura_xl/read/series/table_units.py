"""Settles a series' unit, from its header, its titles, its notes or a column of units."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from alicura_xl.model.field import Field
from alicura_xl.model.units import Unit, is_currency, parse_unit, same_currency
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.columns import Heading
from alicura_xl.read.cells.dates import month_number
from alicura_xl.read.cells.headers import CellText, is_unit_header, looks_like_unit, split_unit
from alicura_xl.read.cells.names import fold, is_summary, name_key
from alicura_xl.read.cells.numbers import other_currency
from alicura_xl.read.cells.titles import texts_in, units_in
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.table_notes import TableNotes, check_headers, is_title
from alicura_xl.read.series.time_series import TimeSeries
from alicura_xl.read.series.year_table import YearTable

_UNIT_WORD = re.compile(r"\b(units?|unidad(es|e)?|unid|uom|einheit|unite)\b")
_CURRENCY = ("currency", "moneda", "divisa", "moeda", "devise", "wahrung")
_CORNERS = ("month", "months", "mes", "meses")


def _heads_units(name: object) -> bool:
    """Whether this heads a column of units. An agency may say more, as in "Discharge unit code"."""
    return isinstance(name, str) and (is_unit_header(name) or bool(_UNIT_WORD.search(fold(name))))


def list_unit(
    listing: DatedList,
    column: int,
    wanted: Field,
    log: Log,
    rows: Sequence[int] | None,
    given: Unit | None,
) -> Unit | None:
    """Returns the unit of a list's column, or `None` after an error."""
    table, block = listing.table, listing.table.block
    rows = list(listing.dated) if rows is None else [row for row in rows if row in listing.dated]
    heading, units = table.headings.get(column), _unit_columns(listing, column)
    headers = _unit_in_heading(heading) + _unit_cells(block, rows, units, log)
    titles = [*table.titles, CellText(block.sheet, block.corner)]
    if heading and not headers:
        titles.append(CellText(heading.name, heading.cell))
    if listing.across:
        titles += [other.unit for other in table.headings.values() if other.unit]
    skip = {*listing.stamps.places.values(), *listing.candidates, *units}
    body = TableNotes(block, rows, listing.undated, listing.columns_of(column), skip)
    unit = body.unit(wanted, headers, titles, given, log)
    if unit is None or not check_headers(listing, column, body, wanted, log):
        return None
    return unit if body.check(wanted, unit, log) else None


def _unit_in_heading(heading: Heading | None) -> list[CellText]:
    """Finds the unit of "Flow (m³/s)", or of a header that is only a unit."""
    if heading and heading.unit:
        return [heading.unit]
    if heading and (parse_unit(heading.name) or _is_ratio(heading.name)):
        return [CellText(heading.name, heading.cell)]
    return []


def _unit_columns(listing: DatedList, column: int) -> list[int]:
    """Finds the column of units nearest to a column of values, if the list has any."""
    headed = [c for c, heading in listing.table.headings.items() if _heads_units(heading.name)]
    units = [c for c in headed if c not in listing.candidates]
    return sorted(units, key=lambda c: (abs(c - column), -c))[:1]


def year_table_unit(
    table: YearTable, wanted: Field, log: Log, rows: Sequence[int] | None, given: Unit | None
) -> Unit | None:
    """Returns the unit of a table of years and months, or `None` after an error."""
    block = table.block
    rows = list(table.years) if rows is None else [row for row in rows if row in table.years]
    others = [row for row in table.rows if row not in table.years]
    units = [c for c, name in block.filled[table.header].items() if _heads_units(name)]
    headers = [
        *_units_in_header(table),
        *_unit_cells(block, rows, units, log),
        *_units_under_header(table),
    ]
    body = TableNotes(block, rows, others, list(table.months), {table.year_column, *units})
    found = body.unit(wanted, headers, _titles_of(table), given, log)
    for row in rows:  # a year's label may give that row another unit
        label = str(block.at(row, table.year_column))
        if units_in(label):
            body.subtitles.append(CellText(label, block.cell(row, table.year_column)))
    return found if found and body.check(wanted, found, log) else None


def _units_in_header(table: YearTable) -> Iterator[CellText]:
    for column, value in table.block.filled[table.header].items():
        if isinstance(value, str) and (text := _unit_among_months(value)):
            yield CellText(text, table.block.cell(table.header, column))


def _units_under_header(table: YearTable) -> Iterator[CellText]:
    row = table.header + 1
    if row in table.block.filled and row not in table.years:
        for text, cell in texts_in(table.block, [row]):
            if parse_unit(text[:40]):
                yield CellText(text.strip("()[]"), cell)


def _titles_of(table: YearTable) -> list[CellText]:
    """Collects the texts above the first year, apart from the header, and the sheet's name."""
    block, first = table.block, min(table.years, default=table.header)
    above = (row for row in block.filled if row < table.header)
    under = (row for row in table.rows if row < first and is_title(block, row))
    return [*texts_in(block, above), *texts_in(block, under), CellText(block.sheet, block.corner)]


@lru_cache(maxsize=256)
def _unit_among_months(header: str) -> str:
    name, unit = split_unit(header)
    text = unit if month_number(name) or name_key(name) in _CORNERS else unit or name
    is_unit = looks_like_unit(text) or (text.isalpha() and text.islower() and unit)
    return text if (is_unit or (unit and month_number(name))) and not is_summary(name) else ""


def adopt_currency(
    listing: DatedList, rows: Sequence[int] | None, series: TimeSeries, log: Log
) -> bool:
    """Takes the currency from a column of currencies. Returns false if the rows disagree."""
    table = listing.table
    columns = [c for c, heading in table.headings.items() if fold(heading.name) in _CURRENCY]
    if len(columns) != 1:
        return True
    for row in listing.dated if rows is None else rows:
        money = table.block.at(row, columns[0])
        if not isinstance(money, str) or not is_currency(money):
            continue
        if not same_currency(money, series.currency):
            log.error(other_currency(money, series.currency), table.block.cell(row, columns[0]))
            return False
        series.currency = money if series.currency in ("", "$") else series.currency
    return True


def _is_ratio(text: str) -> bool:
    return "/" in text and looks_like_unit(text)


def _unit_cells(block: Block, rows: Sequence[int], columns: list[int], log: Log) -> list[CellText]:
    """Returns each distinct spelling in the columns of units, with its first cell."""
    cells = [(row, column) for column in columns for row in reversed(rows)]
    log.use(block.cell(*place) for place in cells)
    texts = {str(value): place for place in cells if (value := block.at(*place))}
    return [
        CellText(text, block.cell(*place))
        for text, place in sorted(texts.items(), key=lambda t: t[1])
    ]
