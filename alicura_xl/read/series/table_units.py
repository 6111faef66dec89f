"""Settles a series' unit, from its header, its titles, its notes or a column of units."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from alicura_xl.model.field import Field
from alicura_xl.model.units import Unit, is_currency, parse_unit, same_currency
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.dates import month_number
from alicura_xl.read.cells.headers import Named, is_unit_header, looks_like_unit, split_unit
from alicura_xl.read.cells.names import fold, is_summary, name_key
from alicura_xl.read.cells.numbers import other_currency
from alicura_xl.read.cells.titles import texts_in, units_in
from alicura_xl.read.series.breaks import Body, check_headers, is_title
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.series import Series
from alicura_xl.read.series.year_table import YearTable

_UNIT_WORD = re.compile(r"\b(units?|unidad(es|e)?|unid|uom|einheit|unite)\b")
_CURRENCY = ("currency", "moneda", "divisa", "moeda", "devise", "wahrung")
_CORNERS = ("month", "months", "mes", "meses")


def _heads_units(name: object) -> bool:
    """An agency's header may say more, as "Discharge unit code" does."""
    return isinstance(name, str) and (is_unit_header(name) or bool(_UNIT_WORD.search(fold(name))))


def list_unit(
    listing: DatedList,
    column: int,
    wanted: Field,
    log: Log,
    rows: Sequence[int] | None,
    given: Unit | None,
) -> Unit | None:
    table, block = listing.table, listing.table.block
    rows = list(listing.dated) if rows is None else [row for row in rows if row in listing.dated]
    heading, headers = table.headings.get(column), []
    if heading and heading.unit:
        headers.append(heading.unit)
    elif heading and (parse_unit(heading.name) or _is_ratio(heading.name)):
        headers.append(Named(heading.name, heading.cell))
    units = [place for place, other in table.headings.items() if _heads_units(other.name)]
    units = [place for place in units if place not in listing.candidates]
    if len(units) > 1:  # one for each column of values
        units = [min(units, key=lambda place: (abs(place - column), -place))]
    headers += _unit_cells(block, rows, units, log)
    titles = [*table.titles, Named(block.sheet, block.corner)]
    if heading and not headers:
        titles.append(Named(heading.name, heading.cell))
    if listing.across:
        titles += [other.unit for other in table.headings.values() if other.unit]
    skip = {*listing.stamps.places.values(), *listing.candidates, *units}
    body = Body(block, rows, listing.undated, listing.columns_of(column), skip)
    unit = body.unit(wanted, headers, titles, given, log)
    if unit is None or not check_headers(listing, column, body, wanted, log):
        return None
    return unit if body.check(wanted, unit, log) else None


def year_table_unit(
    table: YearTable, wanted: Field, log: Log, rows: Sequence[int] | None, given: Unit | None
) -> Unit | None:
    block, headers = table.block, []
    rows = list(table.years) if rows is None else [row for row in rows if row in table.years]
    for column, value in block.filled[table.header].items():
        if isinstance(value, str) and (text := _unit_among_months(value)):
            headers.append(Named(text, block.cell(table.header, column)))
    units = [c for c, name in block.filled[table.header].items() if _heads_units(name)]
    headers += _unit_cells(block, rows, units, log)
    others = [row for row in table.rows if row not in table.years]
    for named in texts_in(block, (row for row in others if row == table.header + 1)):
        if parse_unit(named.text[:40]):
            headers.append(Named(named.text.strip("()[]"), named.cell))
    first = min(table.years, default=table.header)
    titles = texts_in(block, (row for row in block.filled if row < table.header))
    titles += texts_in(block, (row for row in others if row < first and is_title(block, row)))
    titles.append(Named(block.sheet, block.corner))
    body = Body(block, rows, others, list(table.months), {table.year_column, *units})
    found = body.unit(wanted, headers, titles, given, log)
    labels = (block.at(row, table.year_column) for row in rows)
    remarks = zip(map(str, labels), (block.cell(r, table.year_column) for r in rows), strict=True)
    body.breaks += [Named(*remark) for remark in remarks if units_in(remark[0])]
    return found if found and body.check(wanted, found, log) else None


@lru_cache(maxsize=256)
def _unit_among_months(header: str) -> str:
    name, unit = split_unit(header)
    text = unit if month_number(name) or name_key(name) in _CORNERS else unit or name
    is_unit = looks_like_unit(text) or (text.isalpha() and text.islower() and unit)
    return text if (is_unit or (unit and month_number(name))) and not is_summary(name) else ""


def adopt_currency(
    listing: DatedList, rows: Sequence[int] | None, series: Series, log: Log
) -> bool:
    """Take that of a column of currencies. False if a row has another."""
    table = listing.table
    columns = [c for c, heading in table.headings.items() if fold(heading.name) in _CURRENCY]
    for row in (listing.dated if rows is None else rows) if len(columns) == 1 else ():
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


def _unit_cells(block: Block, rows: Sequence[int], columns: list[int], log: Log) -> list[Named]:
    """One for each spelling in the columns of units."""
    cells = [(row, column) for column in columns for row in reversed(rows)]
    log.use(block.cell(*place) for place in cells)
    texts = {str(value): place for place in cells if (value := block.at(*place))}
    return [
        Named(text, block.cell(*place)) for text, place in sorted(texts.items(), key=lambda t: t[1])
    ]
