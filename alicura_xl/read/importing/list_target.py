"""Writes a series into one column of a list, in place of what it had for the same time."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime

from alicura_xl.model.cells import Cell
from alicura_xl.model.text import Text
from alicura_xl.model.units import Unit
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.importing.draft import NO_ROOM, Draft, NewValue, date_label, free_row, tidy
from alicura_xl.read.importing.resolution import by_day, is_month, with_entries
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.time_series import DAY, Entry, TimeSeries, midnight

_LAST_COLUMN = 16_384


@dataclass
class ListColumn:
    """The column of a list that a series goes into.

    `rows` are those of the plant, and `labels` are written into each new row to mark it as the
    plant's.
    """

    listing: DatedList
    column: int
    unit: Unit
    rows: list[int]
    labels: dict[int, NewValue]

    def read(self, model: TimeSeries) -> TimeSeries:
        listing, column = self.listing, self.column
        numbers = listing.numbers(column, self.unit)
        found = listing.series(
            column, self.unit, model.target, numbers, stored=model.stored, rows=self.rows
        )
        return found.prorated()


def write_list(
    draft: Draft,
    place: ListColumn,
    find: Callable[[Block], ListColumn | None],
    new: TimeSeries,
    log: Log,
) -> int:
    """Writes the series, and returns how many values it replaced.

    A list's step is inferred from its dates, so each attempt is read back before it is accepted.
    """
    old = place.read(new)
    new = new.converted(old.unit)
    kept, gone = _split(old, new)
    wanted = with_entries(new, [*new.entries, *_remainders(gone, new)])
    for staying, coming in _attempts(kept, wanted):
        trial = draft.copy()
        _put(trial, place, old, staying, coming.converted(place.unit))
        after = find(trial.block())
        expected = Counter(entry[:2] for entry in (*staying, *coming.entries))
        fits = max(column for _, column in trial.changes) <= _LAST_COLUMN
        if after and fits and Counter(entry[:2] for entry in after.read(new).entries) == expected:
            draft.changes = trial.changes
            return len(gone)
    log.error(NO_ROOM, old.corner)
    return 0


def _attempts(kept: list[Entry], new: TimeSeries) -> Iterator[tuple[list[Entry], TimeSeries]]:
    """Yields the old entries to keep and the series to write: as it is, and then day by day."""
    yield kept, new
    yield kept, _in_days(new)
    long = [e for e in kept if e.length > DAY and not isinstance(e.number, Text)]
    short = [e for e in kept if e.length <= DAY or isinstance(e.number, Text)]
    yield short, _in_days(with_entries(new, [*new.entries, *long]))


def _in_days(series: TimeSeries) -> TimeSeries:
    long = with_entries(series, (e for e in series.entries if e.length > DAY or series.stored))
    short = [e for e in series.entries if e.length <= DAY and not series.stored]
    return with_entries(series, [*short, *by_day(long).entries])


def _overlaps(new: TimeSeries) -> Callable[[datetime, datetime], bool]:
    ends = [entry.end for entry in new.entries]

    def test(start: datetime, end: datetime) -> bool:
        index = bisect_right(ends, start)
        return index < len(ends) and new.entries[index].start < end

    return test


def _split(old: TimeSeries, new: TimeSeries) -> tuple[list[Entry], list[Entry]]:
    """Returns the old entries that stay, and those that the new ones overlap."""
    overlaps = _overlaps(new)
    kept = [entry for entry in old.entries if not overlaps(entry.start, entry.end)]
    return kept, [entry for entry in old.entries if overlaps(entry.start, entry.end)]


def _remainders(gone: list[Entry], new: TimeSeries) -> Iterator[Entry]:
    """Yields the other days of a month that the file covers in part, with their old value."""
    overlaps, same = _overlaps(new), {entry[:2] for entry in new.entries}
    for entry in gone:
        days = 0 if entry[:2] in same or isinstance(entry.number, Text) else entry.length // DAY
        for start in (entry.start + index * DAY for index in range(days)):
            if not overlaps(start, start + DAY) and (not new.stored or start + DAY == entry.end):
                day = entry._replace(start=start, end=start + DAY)
                yield day.times(1 / days) if new.is_amount else day


def _put(
    draft: Draft, place: ListColumn, old: TimeSeries, staying: list[Entry], coming: TimeSeries
) -> None:
    """Clears the old values that do not stay, and writes the new ones."""
    block, kept = place.listing.table.block, {entry.cell for entry in staying}
    for entry in old.entries:
        if entry.cell not in kept:
            draft.write(entry.cell, None)
    row_for, free, taken = _row_finder(place, old, kept), free_row(block), set()
    for entry in coming.entries:
        row = row_for(entry)
        if row is None or row in taken:
            row, free = free, free + 1
            for column, label in (place.labels | _time_labels(place.listing, entry.start)).items():
                draft.write(block.cell(row, column), label)
        taken.add(row)
        if not isinstance(entry.number, Text):
            draft.write(block.cell(row, place.column), tidy(entry.number))


def _row_finder(
    place: ListColumn, old: TimeSeries, kept: set[Cell]
) -> Callable[[Entry], int | None]:
    """Makes a function that finds the row which the list already has for an entry's time."""
    listing, block = place.listing, place.listing.table.block
    until = listing.table.places.get("until", 0)
    by_cell = {block.cell(row, place.column): row for row in place.rows if row in listing.dated}
    by_interval = {entry[:2]: by_cell[entry.cell] for entry in old.entries}
    usable = [r for cell, r in by_cell.items() if cell not in kept and block.at(r, until) is None]
    by_stamp = {listing.dated[row]: row for row in usable}
    months = Counter(_first(listing.dated[row]) for row in by_cell.values())
    by_month = {_first(stamp): row for stamp, row in by_stamp.items() if months[_first(stamp)] == 1}

    def row_for(entry: Entry) -> int | None:
        row = by_interval.get(entry[:2]) or by_stamp.get(entry.start)
        return row or (by_month.get(entry.start) if is_month(entry) else None)

    return row_for


def _first(stamp: datetime) -> datetime:
    return midnight(stamp).replace(day=1)


def _time_labels(listing: DatedList, stamp: datetime) -> dict[int, NewValue]:
    places = listing.stamps.places
    parts = {"year": stamp.year, "day": stamp.day}
    labels: dict[int, NewValue] = {
        places[key]: float(n) for key, n in parts.items() if key in places
    }
    return labels | {listing.stamps.column: date_label(stamp)}
