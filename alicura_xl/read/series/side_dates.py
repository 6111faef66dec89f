"""Settles which dates a column of values belongs to, where a list has several columns of dates."""

from __future__ import annotations

from datetime import date
from itertools import islice, pairwise

from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import HEADER_SEARCH, Columns
from alicura_xl.read.cells.dates import (
    month_of_year,
    parse_stamp,
)
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.find_list import any_stamp, listed, named_times

_SAMPLE = 60  # rows that show what a column holds


def own_list(listing: DatedList, column: int, log: Log) -> DatedList | None:
    """Returns the list as dated for one column of values, or `None` after an error."""
    table, main = listing.table, listing.stamps.column
    rows = (table.top, table.bottom, *table.rows[:_SAMPLE])
    filled = {c for row in rows for c in table.block.filled.get(row, ())}
    left, right = _unbroken_run(filled, column)
    others = [c for c in sorted(filled - set(listing.stamps.places.values())) if _dates(listing, c)]
    beside = [c for c in others if left <= c <= right]
    if beside and not left <= main <= right:  # a blank column sets this list apart
        dates = max((c for c in beside if c < column), default=beside[0])
        return _dated_by(listing, dates, left, column)
    between = [c for c in others if main < c < column]
    if not between:
        return listing
    dates = between[-1]
    earlier_values = [c for c in listing.candidates if main < c < dates and c not in others]
    if earlier_values:  # a second list starts right after the first
        return _dated_by(listing, dates, earlier_values[-1] + 1, column)
    return listing if _agree(listing, dates, log) else None


def _unbroken_run(filled: set[int], column: int) -> tuple[int, int]:
    """Returns the first and the last of the filled columns around one."""
    left = right = column
    while left - 1 in filled:
        left -= 1
    while right + 1 in filled:
        right += 1
    return left, right


def _dated_by(listing: DatedList, dates: int, left: int, values: int) -> DatedList:
    """Reads the list again, with the columns of time that lie from `left` to the values."""
    table = listing.table
    times = named_times(table, {c for c in table.headings if left <= c <= max(values, dates)})
    if dates not in times.values():
        times["date"] = dates
    return listed(Columns(table.block, table.top, table.bottom, table.headings), times) or listing


def _dates(listing: DatedList, column: int) -> bool:
    """Whether a column holds dates, or the months of a column of years."""
    table = listing.table
    values = [v for row in table.rows[:_SAMPLE] if (v := table.block.at(row, column)) is not None]
    headed = named_times(table, {column} & table.headings.keys()).keys() & {"date", "month", "week"}
    if headed and "year" in listing.stamps.places and all(map(month_of_year, values)):
        return bool(values)
    dates = [v for v in values if (headed or not is_numeric(v)) and any_stamp(v)]
    return len(dates) > len(values) / 2 and (len(dates) > 1 or isinstance(dates[0], date))


def _agree(listing: DatedList, other: int, log: Log) -> bool:
    """Whether a second column of dates only repeats the first, or gives the rows' ends."""
    block = listing.table.block
    pairs = [
        (stamp, second)
        for row, stamp in islice(listing.dated.items(), HEADER_SEARCH)
        if (second := parse_stamp(block.at(row, other), listing.stamps.order or "day first"))
    ]
    starts = sorted({stamp for stamp, _ in pairs})
    longest = max((b - a for a, b in pairwise(starts)), default=None)
    close = (
        abs(second - stamp).days < 1 or (longest and stamp < second <= stamp + longest)
        for stamp, second in pairs
    )
    if all(close) or len({second for _, second in pairs}) == 1 < len(starts):
        log.use(block.cell(row, other) for row in listing.dated)
        return True
    message = Text(
        "This is a second column of dates, and they differ from those of column {first}. Keep "
        "only the one that dates the values.",
        "Esta es una segunda columna de fechas, distintas de las de la columna {first}. Deje solo "
        "la que corresponde a los valores.",
        first=listing.letter(listing.stamps.column),
    )
    log.error(message, block.cell(max(listing.table.top, 1), other))
    return False
