"""Finds a list's header, and the columns that date its rows."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime
from itertools import islice, pairwise

from alicura_xl.model.cells import Value
from alicura_xl.read.cells.block import Block
from alicura_xl.read.cells.columns import HEADER_SEARCH, Columns, Heading, find_columns
from alicura_xl.read.cells.dates import (
    day_order,
    month_of_year,
    parse_interval,
    parse_stamp,
    parse_years,
    whole_number,
)
from alicura_xl.read.cells.headers import CellText, looks_like_unit, split_unit
from alicura_xl.read.cells.names import field_names, name_key
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.series.across import TimeHeader, find_time_header
from alicura_xl.read.series.clock import day_clocks, slot_length
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.stamps import MAIN_TIME_KEYS, TIME_FIELDS
from alicura_xl.read.series.time_series import DAY

_SAMPLE = 60  # rows that show what a column holds


def find_list(block: Block) -> DatedList | None:
    """A list under a header that names its dates, or else the first column of dates."""
    table = find_columns(block, TIME_FIELDS, 1)
    if table and (found := listed(table, table.places)):
        return found
    sample = list(islice(block.filled.items(), HEADER_SEARCH))
    for column in sorted({column for _, cells in sample for column in cells})[:50]:
        dates = {
            row: cells[column]
            for row, cells in sample
            if len(cells) > 1 and any_stamp(cells.get(column))
        }
        if dates and _are_dates(list(dates.values())):
            table = _header_above(block, min(dates))
            return listed(
                table, named_times(table, table.headings.keys() - {column}) | {"date": column}
            )
    return None


def bare_list(block: Block) -> DatedList | None:
    """A list's header that has no dates under it yet."""
    table = find_columns(block, TIME_FIELDS, 1)
    if table is None or table.places.keys().isdisjoint(("date", "month", "day", "week")):
        return None
    return DatedList.of(table, table.places) if len(table.headings) > len(table.places) else None


def any_stamp(value: Value) -> datetime | None:
    interval = (
        None if (stamp := parse_stamp(value, "day first")) else parse_interval(value, "day first")
    )
    return interval[0] if interval else stamp


def named_times(table: Columns, columns: set[int]) -> dict[str, int]:
    names = field_names(TIME_FIELDS)
    found = (
        (names.get(name_key(table.headings[c].name)), c) for c in sorted(columns, reverse=True)
    )
    return {known.key: column for known, column in found if known}


def listed(table: Columns, places: dict[str, int]) -> DatedList | None:
    """Makes a list that is dated by the columns in `places`, unless they date no row."""
    across = find_time_header(table.block.filled.get(table.bottom, {}))
    places = dict(places)
    if not _holds(table, places.get("date"), lambda v: any_stamp(v) or month_of_year(v)):
        places.pop("date", None)
    if not _holds(table, places.get("until"), lambda v: any_stamp(v) or not is_numeric(v)):
        places.pop("until", None)
    main = next((key for key in MAIN_TIME_KEYS if key in places), "")
    if not main or not _dates_rows(table, places, main, across):
        return None
    if (
        main == "date"
        and "until" not in places
        and (starts := _start_column(table, places["date"]))
    ):
        places |= {"date": starts, "until": places["date"]}
    if across and (across.kind == "weeks") != (main == "year"):
        across = None
    listing = DatedList.of(_with_names_above(table, set(places.values())), places, ranges=True)
    listing.across = across
    if not across and "hour" not in places and (hours := _hour_column(listing)):
        return DatedList.of(listing.table, places | {"hour": hours}, ranges=True)
    return listing


def _start_column(table: Columns, dates: int) -> int | None:
    """Finds, left of a column of dates that end the rows, another that starts them."""
    at, rows = table.block.at, table.rows[:_SAMPLE]
    for column in (c for c in table.headings if c < dates and not is_numeric(at(rows[0], c))):
        order = day_order(at(row, c) for row in rows for c in (column, dates))
        pairs = [
            (parse_stamp(at(row, column), order), parse_stamp(at(row, dates), order))
            for row in rows
        ]
        runs = sorted({(start, end) for start, end in pairs if start and end})
        follow = [start < end == after - DAY for (start, end), (after, _) in pairwise(runs)]
        if follow and 2 * sum(follow) > len(follow):
            return column
    return None


def _holds(table: Columns, column: int | None, test: Callable[[Value], object]) -> bool:
    """Whether the column exists, and one of its first values passes the test."""
    rows = table.rows[:HEADER_SEARCH]
    return column is not None and any(test(table.block.at(row, column)) for row in rows)


def _dates_rows(
    table: Columns, places: dict[str, int], main: str, across: TimeHeader | None
) -> bool:
    """Whether the main column of time gives a date, alone or with the year or the header."""
    if main == "year":
        return across is not None and across.kind == "weeks"
    if _holds(table, places[main], any_stamp):
        return True
    return main not in ("day", "hour") and _holds(table, places.get("year"), parse_years)


def _hour_column(listing: DatedList) -> int | None:
    """Whatever it is called: where a date repeats, a column that runs through the day."""
    rows, block = list(islice(listing.dated, 20 * HEADER_SEARCH)), listing.table.block
    days = {listing.dated[row] for row in rows}
    if not rows or len(rows) < 2 * len(days):
        return None
    for column in sorted(block.filled[rows[0]].keys() - listing.stamps.places.values())[:50]:
        values = {block.at(row, column) for row in rows}
        if len(day_clocks(values)) < 0.9 * len(values) or len(values) < 2:
            continue
        numbers = [number for number in map(whole_number, values) if number is not None]
        counted = slot_length(len(numbers)) and max(numbers) - min(numbers) == len(numbers) - 1
        if counted or not any(map(is_numeric, values)):
            return column
    return None


def _with_names_above(table: Columns, times: set[int]) -> Columns:
    """A column that the header leaves blank may be named in the rows just above it."""
    block, headings, top = table.block, dict(table.headings), table.top
    first = block.filled[table.rows[0]] if table.rows else {}
    bare = first.keys() - times - block.filled.get(table.bottom, {}).keys() - headings.keys()
    while bare and all(isinstance(block.at(top - 1, column), str) for column in bare):
        top -= 1
        if len({block.at(top, column) for column in bare}) == len(bare):
            for column in bare:
                own = _heading(str(block.at(top, column)), block, top, column)
                lower = headings.get(column)
                if lower and looks_like_unit(lower.name):
                    own = own._replace(unit=CellText(lower.name, lower.cell))
                headings[column] = own if own.unit or not lower else own._replace(unit=lower.unit)
        elif all(looks_like_unit(str(block.at(top, column))) for column in bare):
            headings |= {c: _heading(str(block.at(top, c)), block, top, c) for c in bare}
    named = len(bare) > 1 and headings != table.headings
    return Columns(block, top, table.bottom, headings) if named else table


def _heading(text: str, block: Block, row: int, column: int) -> Heading:
    (name, unit), cell = split_unit(text), block.cell(row, column)
    return Heading(None, name, cell, CellText(unit, cell) if unit else None)


def _are_dates(values: list[Value]) -> bool:
    """Plain numbers pass for serial dates only if they step by hours, days, weeks or months."""
    numbers = sorted({value for value in values if isinstance(value, int | float)})
    if len(numbers) < len(values) / 2 and not all(isinstance(v, int | float) for v in values):
        return True
    if numbers[0] < 10_000 and len(numbers) < HEADER_SEARCH - 10:  # years, or the values themselves
        return False
    stamps = sorted(stamp for stamp in map(parse_stamp, numbers) if stamp)
    steps = [(b - a).total_seconds() / 86_400 for a, b in pairwise(stamps)]
    regular = sum(step in (1 / 96, 1 / 48, 1 / 24, 1, 7, 28, 29, 30, 31) for step in steps)
    return regular >= 0.7 * len(steps)


def _header_above(block: Block, first: int) -> Columns:
    """Take the words just above the first dated row as its header, with units under names."""
    above = [row for row in block.filled if row < first]
    start = first
    while above and any(map(is_numeric, (cells := block.filled[above[-1]]).values())):
        if len(cells) < 2 or find_time_header(cells):
            break
        start = above.pop()  # a row whose date is unreadable
    date_column = min(block.filled[first])
    if not above or block.filled[above[-1]].keys() <= {date_column}:
        return Columns(block, start, start - 1, {})
    bottom = top = above.pop()
    texts = {c: v for c, v in block.filled[bottom].items() if isinstance(v, str)}
    only_units = all(looks_like_unit(text) for c, text in texts.items() if c != date_column)
    named = above and block.filled[above[-1]].keys() >= texts.keys()
    if only_units and named and not find_time_header(block.filled[bottom]):
        top = above.pop()
        texts = {c: f"{block.at(top, c)} ({text.strip('()[]')})" for c, text in texts.items()}
    headings = {column: _heading(text, block, top, column) for column, text in texts.items()}
    return Columns(block, top, bottom, headings)
