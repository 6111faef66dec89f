"""A daily record as yearbooks print it: a row for each day and a column for each month."""

from __future__ import annotations

import re
from datetime import datetime

from alicura_xl.model.cells import Cell
from alicura_xl.model.text import Text
from alicura_xl.read.cells.columns import Columns, Heading
from alicura_xl.read.cells.dates import not_a_month, parse_years, whole_number
from alicura_xl.read.cells.names import field_names, name_key
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.series.across import TimeHeader
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.stamps import TIME_FIELDS, Stamps
from alicura_xl.read.series.time_series import DAY
from alicura_xl.read.series.year_table import YearTable

_NO_YEAR = Text(
    "The year of these days is unclear. Put the months in order from January, and add a column "
    "Year with each row's calendar year.",
    "No está claro el año de estos días. Ordene los meses desde enero, y agregue una columna Año "
    "con el año calendario de cada fila.",
)


def as_yearbook(table: YearTable) -> DatedList | None:
    """Reads a table of months as a yearbook, if it has a column of days.

    The year is in a column, or else alone in the title just above each year's days.
    """
    block, names = table.block, field_names(TIME_FIELDS)
    headings = {
        column: Heading(names.get(name_key(name)), name, block.cell(table.header, column), None)
        for column, name in block.filled[table.header].items()
        if isinstance(name, str)
    }
    columns = Columns(block, table.header, table.header, headings)
    if "day" not in columns.places:
        return None
    places = {key: column for key, column in columns.places.items() if key in ("day", "year")}
    across = TimeHeader(
        "months", {column: offset * DAY for column, offset in table.offsets.items()}
    )
    found = DatedList(columns, {}, {}, Stamps(block, places, ()), across)
    _date_rows(found, table)
    return found


def _date_rows(listing: DatedList, table: YearTable) -> None:
    """Dates each row as its day of January. The header then moves it to each month."""
    places = listing.stamps.places
    titled: dict[int, Cell] = {}  # the years of the latest title
    for row, cells in table.block.filled.items():
        is_below = row > table.header
        day = whole_number(cells.get(places["day"])) if is_below else None
        if day and day <= 31:
            years = _year_in_column(table, row, places["year"]) if "year" in places else [*titled]
            if len(years) != 1 or table.spans_two_years:
                listing.undated[row] = _NO_YEAR
                continue
            listing.dated[row] = datetime(years[0], 1, day)
            if "year" not in places:
                listing.year_cells.update(titled.values())
        elif (named := _years_in(table, row)) and sum(map(is_numeric, cells.values())) <= 1:
            titled = named if is_below else titled | named
        elif is_below:
            listing.undated[row] = not_a_month(cells.get(places["day"]))


def _year_in_column(table: YearTable, row: int, column: int) -> list[int]:
    """Returns the row's year, or nothing if its label is no single year."""
    label = parse_years(table.block.at(*table.block.origin(row, column)))
    return [label[0]] if label and not label[1] else []


def _years_in(table: YearTable, row: int) -> dict[int, Cell]:
    """Finds the years in a row. "1994/95" gives two, and so leaves the year unclear."""
    years: dict[int, Cell] = {}
    for column, value in table.block.filled[row].items():
        text = value if isinstance(value, str) else str(whole_number(value))
        for year, second in re.findall(r"\b(1[89][0-9]{2}|20[0-9]{2})\b([-/][0-9])?", text[:240]):
            years |= dict.fromkeys(
                (int(year), int(year) + bool(second)), table.block.cell(row, column)
            )
    return years
