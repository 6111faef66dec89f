"""Reads a cascade's series: a column for each plant, or rows that a column `Plant` divides."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Cell
from alicura_xl.model.field import Field
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.names import (
    closest,
    did_you_mean,
    fold,
    is_summary,
    kinds_in,
    name_key,
    shown,
)
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.layouts import (
    choose_column,
    column_for,
    find_series,
    is_foreign,
    only_series,
    read_selection,
)
from alicura_xl.read.series.quantities import role_of
from alicura_xl.read.series.selection import Layout, SeriesSelection, block_of, header_of
from alicura_xl.read.series.time_series import TimeSeries
from alicura_xl.read.series.year_table import YearTable

EVERY_PLANT = ""


def series_by_plant(
    block: Block, wanted: Field, plants: Sequence[str], log: Log
) -> dict[str, TimeSeries] | None:
    """Reads each plant's series. A plant without data is absent from the result.

    A series that names no plant comes under `EVERY_PLANT`.
    """
    layout, before = find_series(block), len(log.errors)
    selections = selections_by_plant(layout, wanted, plants, log) if layout else None
    if selections is None:
        series = only_series(block, layout, wanted, log)
        return {EVERY_PLANT: series} if series else None
    found = {}
    for plant, selection in selections.items():
        own = log.separate(plant)
        if (series := read_selection(selection, wanted, own)) and (
            series.entries or series.undated_values
        ):
            found[plant] = series
        for findings, added in ((log.errors, own.errors), (log.warnings, own.warnings)):
            said = {(finding.cell, str(finding.message)) for finding in findings}
            findings.extend(f for f in added if (f.cell, str(f.message)) not in said)
    return found if len(log.errors) == before else None


def selections_by_plant(
    layout: Layout, wanted: Field, plants: Sequence[str], log: Log
) -> dict[str, SeriesSelection] | None:
    """Finds each plant's rows or column, or returns `None` if the table names no plants."""
    if place := plant_column(layout):
        column = 0
        if isinstance(layout, DatedList):
            layout.candidates[:] = [c for c in layout.candidates if c != place]
            column = (layout.candidates and choose_column(layout, wanted, log)) or -1
        rows = _rows(layout, place, wanted, plants, log)
        return {
            plant: SeriesSelection(layout, column, own)
            for plant, own in rows.items()
            if column >= 0
        }
    if isinstance(layout, YearTable):
        return None
    if layout.across:  # plants called P1, P2 and so on look like the hours of a day
        if not {name_key(layout.name(c)) for c in layout.candidates} <= set(map(name_key, plants)):
            return None
        layout = replace(layout, across=None)
    return _columns(layout, wanted, plants, log)


def plant_column(layout: Layout) -> int | None:
    block = block_of(layout)
    if isinstance(layout, DatedList):
        headings = layout.table.headings.items()
        names = {column: one.name for column, one in headings if column != layout.stamps.column}
    else:
        cells = block.filled.get(layout.header - 1, {}) | block.filled[header_of(layout)]
        names = {column: str(value) for column, value in cells.items()}
    return next((c for c, name in names.items() if fold(name) in vocabulary.PLANT_HEADERS), None)


def _rows(
    layout: Layout, place: int, wanted: Field, plants: Sequence[str], log: Log
) -> dict[str, list[int]]:
    block, known = block_of(layout), {name_key(plant): plant for plant in plants}
    if role_of(wanted) == "price":
        known = dict.fromkeys(("", *vocabulary.EVERY_PLANT), EVERY_PLANT) | known
    if isinstance(layout, YearTable):
        rows, columns = layout.rows, list(layout.months)
    else:
        rows, columns = layout.table.rows, layout.candidates
    timed = layout.years if isinstance(layout, YearTable) else layout.dated
    found: dict[str, list[int]] = {}
    refused = set()
    for row in rows:
        cells, label = block.filled[row], block.at(*block.origin(row, place))
        name = "" if label is None else label if isinstance(label, str) else shown(label)
        if (plant := known.get(name_key(name))) is not None:
            found.setdefault(plant, []).append(row)
            log.use([block.cell(row, place)])
        elif name not in refused and any(is_numeric(cells.get(column)) for column in columns):
            is_total = is_summary(name) or (
                row not in timed and any(map(is_summary, cells.values()))
            )
            if not is_total and cells != block.filled.get(header_of(layout)):
                refused.add(name)
                _refuse(name, block.cell(row, place), plants, log)
    return found


def _columns(
    listing: DatedList, wanted: Field, plants: Sequence[str], log: Log
) -> dict[str, SeriesSelection] | None:
    """Gives each plant the column that its name heads. Returns `None` for a plain list."""
    table, known = listing.table, {name_key(plant): plant for plant in plants}
    columns = sorted({*listing.candidates, *table.headings} - set(listing.stamps.places.values()))
    named = {column: _plant_of(listing, column, known) for column in columns}
    if not any(named.values()) and (len(listing.candidates) < 2 or column_for(listing, wanted)):
        return None
    selections: dict[str, SeriesSelection] = {}
    for column, plant in named.items():
        name, cell = listing.name(column), table.block.cell(table.top, column)
        if not _holds_values(listing, column, wanted, plant, known):
            continue
        if plant is None and role_of(wanted) == "price" and not _without_quantity(name):
            plant = EVERY_PLANT
        if plant is None:
            if column in table.headings:
                _refuse(name, cell, plants, log)
        elif plant in selections:
            message = Text(
                "There are two columns for “{name}”. Keep one.",
                "Hay dos columnas para «{name}». Deje una sola.",
                name=shown(plant or name),
            )
            log.error(message, cell)
        else:
            _keep_brackets(listing, column, plant)
            selections[plant] = SeriesSelection(listing, column)
    return selections


def _holds_values(
    listing: DatedList, column: int, wanted: Field, plant: str | None, known: dict[str, str]
) -> bool:
    """Whether a column may hold the wanted series, rather than another quantity or a total."""
    name = listing.name(column)
    if plant and name_key(name) in known:  # a plant's name may sound like another quantity
        return True
    if is_foreign(listing, column, wanted):
        return False
    return plant is not None or (column in listing.candidates and not is_summary(name))


def _plant_of(listing: DatedList, column: int, known: dict[str, str]) -> str | None:
    """Finds the plant in "Alicurá (m³/s)", "Inflow Alicurá" or "Inflow (Alicurá)"."""
    heading = listing.table.headings.get(column)
    if heading is None:
        return None
    full = f"{heading.name} {heading.unit.text}" if heading.unit else heading.name
    keys = (name_key(full), name_key(heading.name), _without_quantity(heading.name))
    return next((known[key] for key in keys if key in known), None)


def _keep_brackets(listing: DatedList, column: int, plant: str) -> None:
    """Stops the brackets in a plant's own name from being read as a unit."""
    heading = listing.table.headings.get(column)
    own = map(fold, re.findall(r"[(\[](.*?)[)\]]", plant))
    if heading and heading.unit and fold(heading.unit.text) in own:
        listing.table.headings[column] = heading._replace(unit=None)


def _without_quantity(name: str) -> str:
    words = [word for word in fold(name).split() if not kinds_in(word)]
    return "".join(words[1:] if words and words[0] in ("de", "of", "at", "en") else words)


def _refuse(name: str, cell: Cell, plants: Sequence[str], log: Log) -> None:
    if not name:
        message = Text(
            "This row has numbers but no plant. Write its plant's name.",
            "Esta fila tiene números pero no central. Escriba el nombre de su central.",
        )
    else:
        message = unknown_plant(name, plants)
    log.error(message, cell)


def unknown_plant(name: str, plants: Sequence[str]) -> Text:
    near = closest(name, {name_key(plant): plant for plant in plants})
    message = Text(
        "“{name}” is not a plant of the sheet Plants. Use one of: {names}.",
        "«{name}» no es una central de la hoja Centrales. Use una de estas: {names}.",
        name=shown(name),
        names=", ".join(map(shown, plants)),
    )
    return sentences(message, did_you_mean(shown(near)) if near else None)
