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
from alicura_xl.read.importing.draft import NO_ROOM, Draft, Written, date_label, free_row, tidy
from alicura_xl.read.importing.resolution import by_day, is_month, with_entries
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.time_series import DAY, Entry, Series, midnight

_LAST_COLUMN = 16_384


@dataclass
class Place:
    """`labels` go into each new row, and `rows` are those that have them: a plant's."""

    listing: DatedList
    column: int
    unit: Unit
    rows: list[int]
    labels: dict[int, Written]

    def read(self, model: Series) -> Series:
        listing, column = self.listing, self.column
        numbers = listing.numbers(column, self.unit)
        found = listing.series(
            column, self.unit, model.target, numbers, stored=model.stored, rows=self.rows
        )
        return found.prorated()


def write_list(
    draft: Draft, place: Place, find: Callable[[Block], Place | None], new: Series, log: Log
) -> int:
    """How many values it replaces. The list is read back, since its step comes from its dates."""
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


def _attempts(kept: list[Entry], new: Series) -> Iterator[tuple[list[Entry], Series]]:
    """Which old entries stay, and what is written: as it is, or by days where steps clash."""
    yield kept, new
    yield kept, _in_days(new)
    long = [e for e in kept if e.length > DAY and not isinstance(e.number, Text)]
    short = [e for e in kept if e.length <= DAY or isinstance(e.number, Text)]
    yield short, _in_days(with_entries(new, [*new.entries, *long]))


def _in_days(series: Series) -> Series:
    long = with_entries(series, (e for e in series.entries if e.length > DAY or series.stored))
    short = [e for e in series.entries if e.length <= DAY and not series.stored]
    return with_entries(series, [*short, *by_day(long).entries])


def _overlaps(new: Series) -> Callable[[datetime, datetime], bool]:
    ends = [entry.end for entry in new.entries]

    def test(start: datetime, end: datetime) -> bool:
        index = bisect_right(ends, start)
        return index < len(ends) and new.entries[index].start < end

    return test


def _split(old: Series, new: Series) -> tuple[list[Entry], list[Entry]]:
    """Those that stay, and those that the new ones overlap."""
    overlaps = _overlaps(new)
    kept = [entry for entry in old.entries if not overlaps(entry.start, entry.end)]
    return kept, [entry for entry in old.entries if overlaps(entry.start, entry.end)]


def _remainders(gone: list[Entry], new: Series) -> Iterator[Entry]:
    """A month that the file covers in part keeps its value in the other days."""
    overlaps, same = _overlaps(new), {entry[:2] for entry in new.entries}
    for entry in gone:
        days = 0 if entry[:2] in same or isinstance(entry.number, Text) else entry.length // DAY
        for start in (entry.start + index * DAY for index in range(days)):
            if not overlaps(start, start + DAY) and (not new.stored or start + DAY == entry.end):
                day = entry._replace(start=start, end=start + DAY)
                yield day.times(1 / days) if new.is_amount else day


def _put(draft: Draft, place: Place, old: Series, staying: list[Entry], coming: Series) -> None:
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


def _row_finder(place: Place, old: Series, kept: set[Cell]) -> Callable[[Entry], int | None]:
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


def _time_labels(listing: DatedList, stamp: datetime) -> dict[int, Written]:
    places = listing.stamps.places
    parts = {"year": stamp.year, "day": stamp.day}
    labels: dict[int, Written] = {
        places[key]: float(n) for key, n in parts.items() if key in places
    }
    return labels | {listing.stamps.column: date_label(stamp)}
