"""Writes months into a table of years, or turns a table into a list that can hold any dates."""

from __future__ import annotations

from itertools import zip_longest

from alicura_xl.model.field import Field
from alicura_xl.model.layout import PLANT
from alicura_xl.model.text import Language, Text
from alicura_xl.model.units import Unit
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.names import is_summary, name_key, shown
from alicura_xl.read.cells.phrases import phrases_in
from alicura_xl.read.importing.draft import NO_ROOM, Draft, NewValue, date_label, free_row, tidy
from alicura_xl.read.series.by_plant import plant_column
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.layouts import find_series, target_of
from alicura_xl.read.series.selection import Layout, SeriesSelection, block_of, corner_of, header_of
from alicura_xl.read.series.time_series import TimeSeries
from alicura_xl.read.series.year_table import YearTable, year_label

DATE = Text("Date", "Fecha")


def write_years(
    draft: Draft,
    table: YearTable,
    own: list[int],
    labels: dict[int, NewValue],
    new: TimeSeries,
    log: Log,
) -> int:
    """Writes the months, and returns how many values they replaced.

    `own` are the plant's rows, and `labels` mark a new row as the plant's.
    """
    block, replaced, free = table.block, 0, free_row(table.block)
    columns = {number: column for column, number in table.months.items()}
    years = [(table.years[row][0], row) for row in own if row in table.years]
    rows = dict(years)
    if len(rows) < len(years) or any(entry.start.month not in columns for entry in new.entries):
        log.error(NO_ROOM, corner_of(table))
        return 0
    for start, _, number, _ in new.entries:
        column = columns[start.month]
        year = start.year - table.offsets[column] // 12
        if year not in rows:
            rows[year], free = free, free + 1
            name = year_label(year) if table.spans_two_years else float(year)
            for place, label in (labels | {table.year_column: name}).items():
                draft.write(block.cell(rows[year], place), label)
        if not isinstance(number, Text):
            draft.write(block.cell(rows[year], column), tidy(number))
            replaced += block.at(rows[year], column) is not None
    return replaced


def convert_to_list(
    draft: Draft, layout: Layout, wanted: Field, language: Language, log: Log
) -> None:
    """Rewrites a table as a list with a row for each value. The table's totals are dropped."""
    block, plants = block_of(layout), plant_column(layout)
    selection = SeriesSelection(
        layout, layout.candidates[0] if isinstance(layout, DatedList) else 0
    )
    unit = selection.unit(wanted, log)
    series = unit and selection.read(unit, target_of(wanted), log)
    if unit is None or series is None or series.undated_values or _has_more(layout):
        log.errors += series.undated_values if series else []
        log.error(NO_ROOM, corner_of(layout))
        return
    places = {block.cell(row, c): (row, c) for row, cells in block.filled.items() for c in cells}
    rows: list[list[NewValue]] = [
        [DATE.render(language), header(wanted.label.render(language), unit)]
    ]
    if plants:
        rows[0].append(PLANT.label.render(language))
    for entry in series.entries:
        row, column = places.get(entry.cell, (0, 0))
        typed = block.at(row, column)
        if not isinstance(entry.number, Text):
            rows.append([date_label(entry.start), entry.number])
        elif isinstance(typed, str | int | float):
            rows.append([date_label(entry.start), typed])
        else:
            log.error(entry.number, entry.cell)
            return
        if plants:
            plant = block.at(*block.origin(row, plants))
            rows[-1].append(plant if plant is None or isinstance(plant, str) else shown(plant))
    _clear(draft, layout)
    first = corner_of(layout)
    top = max(free_row(draft.block()), first.row)
    for row, values in enumerate(rows, top):
        for column, value in enumerate(values, first.column):
            draft.changes[row, column] = value


def sort_list(draft: Draft) -> None:
    """Sorts a list that we wrote by plant and date, and drops the rows that were emptied."""
    listing = find_series(draft.block())
    if not isinstance(listing, DatedList):
        return
    plants, columns = plant_column(listing) or 0, list(listing.table.headings)
    rows = {row: {c: draft.changes.get((row, c)) for c in columns} for row in listing.dated}
    order = sorted(rows, key=lambda row: (str(rows[row].get(plants)), listing.dated[row]))
    kept = [rows[row] for row in order if any(rows[row][c] is not None for c in listing.candidates)]
    for row, values in zip_longest(rows, kept):
        draft.changes |= {(row, column): values[column] if values else None for column in columns}


def _has_more(layout: Layout) -> bool:
    """Whether a list holds other series, which one column could not take."""
    return isinstance(layout, DatedList) and not layout.across and len(layout.candidates) > 1


def _clear(draft: Draft, layout: Layout) -> None:
    block, top = block_of(layout), header_of(layout)
    rows = layout.years if isinstance(layout, YearTable) else layout.dated
    bottom = top if isinstance(layout, YearTable) else layout.table.bottom
    head = {column for row in range(top, bottom + 1) for column in block.filled.get(row, ())}
    if isinstance(layout, YearTable):
        head.add(layout.year_column)
    else:
        head |= {layout.stamps.column, *layout.candidates}
    for row, cells in block.filled.items():
        own = top <= row <= bottom or row in rows or cells == block.filled.get(top)
        total = row > top and len(cells) > 1 and any(map(is_summary, cells.values()))
        # A caption over the months goes too, since the new header repeats its unit.
        captions = (
            name_key(str(v)) in _CORNERS
            or (c > min(head) and any(one.unit for one in phrases_in(str(v))))
            for c, v in cells.items()
        )
        band = row == top - 1 and all(captions)
        if own or total or band:
            for column in cells.keys() & head:
                draft.write(block.cell(row, column), None)


_CORNERS = ("month", "months", "mes", "meses", "year", "ano")


def header(name: str, unit: Unit) -> str:
    return f"{name} ({unit.symbol})"
