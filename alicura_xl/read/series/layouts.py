"""Reads prices or inflows in whichever layout they have."""

from __future__ import annotations

from math import isclose

from alicura_xl.model.field import Field
from alicura_xl.model.spans import Month
from alicura_xl.model.text import Text
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import WATER, Quantity
from alicura_xl.read.cells.block import Block, Log, Transposed
from alicura_xl.read.cells.columns import HEADER_SEARCH
from alicura_xl.read.cells.dates import beyond_years
from alicura_xl.read.cells.names import field_names, is_summary, kinds_in, name_key, shown
from alicura_xl.read.cells.numbers import is_numeric, plain_number
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.find_list import find_list
from alicura_xl.read.series.quantities import is_other, may_be, role_of
from alicura_xl.read.series.selection import (
    Layout,
    SeriesSelection,
    account,
    block_of,
    corner_of,
    groups_of,
    header_of,
)
from alicura_xl.read.series.time_series import TimeSeries
from alicura_xl.read.series.year_table import YearTable, find_year_table
from alicura_xl.read.series.yearbook import as_yearbook


def find_series(block: Block) -> Layout | None:
    """Finds the table of a series: a yearbook, a table of years or a list, either way round."""
    table = find_year_table(block)
    if table and (yearbook := as_yearbook(table)):
        return yearbook
    if table and table.years:
        return table
    listing = find_list(block)
    if len(block.filled) > HEADER_SEARCH:  # too tall to be a table on its side
        return listing or table
    transposed = Transposed(block.sheet, block.row, block.column, block.rows)
    down = find_year_table(transposed)
    if down and down.years:
        return down
    if listing and listing.across:
        return listing
    lists = [found for found in (listing, find_list(transposed)) if found]
    return max(lists, key=_list_score, default=table or down)


def _list_score(listing: DatedList) -> tuple[int, int]:
    """Ranks a list by its dated rows that have a number, and then by all its dated rows."""
    rows = (listing.table.block.filled[row] for row in listing.dated)
    columns = set(listing.candidates)
    valued = sum(any(is_numeric(cells[c]) for c in cells.keys() & columns) for cells in rows)
    return valued, len(listing.dated)


def target_of(wanted: Field) -> Quantity:
    return Quantity.PRICE if Quantity.PRICE in wanted.quantities else Quantity.VOLUME


def no_series(block: Block, wanted: Field) -> TimeSeries:
    return TimeSeries(wanted.quantities[0].unit, target_of(wanted), block.corner)


def series_of(block: Block, wanted: Field, log: Log) -> TimeSeries | None:
    """Prices or inflows; `None` after an error that spoils the whole table."""
    return only_series(block, find_series(block), wanted, log)


def only_series(block: Block, layout: Layout | None, wanted: Field, log: Log) -> TimeSeries | None:
    if layout is None:
        return no_series(block, wanted) if _check_empty(block, log) else None
    if isinstance(layout, DatedList) and not layout.candidates:
        return no_series(block, wanted)
    column = 0 if isinstance(layout, YearTable) else choose_column(layout, wanted, log)
    return None if column is None else read_selection(SeriesSelection(layout, column), wanted, log)


def read_selection(chosen: SeriesSelection, wanted: Field, log: Log) -> TimeSeries | None:
    if (selection := chosen.with_own_dates(log)) is None:
        return None
    if selection.rows is None and not _check_single(selection.layout, log):
        return None
    unit = selection.unit(wanted, log)
    if unit is None or not selection.check_name(wanted, unit, log):
        return None
    if series := selection.read(unit, target_of(wanted), log):
        log.use(selection.layout.time_cells())
        account(series, wanted, log)
    return series


def column_for(listing: DatedList, wanted: Field) -> int | None:
    """The only column of numbers, or the only one that its header calls this quantity."""
    columns = listing.candidates
    if len(columns) == 1 or listing.across:
        return columns[0]
    names = {*field_names((wanted,)), "value", "valor"}
    named = [column for column in columns if name_key(listing.name(column)) in names]
    possible = [column for column in columns if not is_foreign(listing, column, wanted)]
    if len(named) != 1:
        return possible[0] if len(possible) == 1 and listing.table.headings else None
    # Beside "Net inflow", a "Volume" is likelier the lake's.
    kinds = {column: kinds_in(listing.name(column)) for column in (*possible, named[0])}
    is_lakes = any("inflow" in own for own in kinds.values()) and kinds[named[0]] == {"volume"}
    return None if is_lakes else named[0]


def is_foreign(listing: DatedList, column: int, wanted: Field) -> bool:
    heading = listing.table.headings.get(column)
    unit = parse_unit(heading.unit.text[:40]) if heading and heading.unit else None
    if unit and (unit.quantity not in wanted.quantities or role_of(wanted) == "price"):
        return unit.quantity not in wanted.quantities
    return is_other(listing.name(column), wanted)


def headers(listing: DatedList) -> dict[int, str]:
    """A distinct name for each column of numbers: its header, in full if need be, or its letter."""
    block, found = listing.table.block, {}
    for column in listing.candidates:
        heading = listing.table.headings.get(column)
        unit = f" ({heading.unit.text})" if heading and heading.unit else ""
        full = str(block.at(listing.table.bottom, column) or listing.name(column))
        found[column] = (
            listing.name(column),
            listing.name(column) + unit,
            full,
            listing.letter(column),
        )
    for level in range(4):
        names = {column: own[level] for column, own in found.items()}
        if len(set(map(name_key, names.values()))) == len(names):
            break
    return names


def choose_column(listing: DatedList, wanted: Field, log: Log) -> int | None:
    column = column_for(listing, wanted)
    if column is None:
        message = Text(
            "The list has several columns of numbers ({names}). Head the one to use “{name}”, and "
            "give the others another name.",
            "La lista tiene varias columnas de números ({names}). Titule «{name}» la que se debe "
            "usar, y póngales otro nombre a las demás.",
            names=", ".join(map(shown, list(headers(listing).values())[:12])),
            name=Text("Inflow", "Aporte") if role_of(wanted) == "inflow" else wanted.label,
        )
        log.error(message, corner_of(listing))
        return None
    if listing.across:
        return column
    block = listing.table.block
    for other in listing.candidates:
        name = listing.name(other)
        if other != column and may_be(name, wanted) and not is_summary(name):
            message = Text(
                "The column “{other}” is not read; “{used}” is. To use it instead, swap their "
                "headers.",
                "La columna «{other}» no se lee; se lee «{used}». Para usarla, intercambie sus "
                "encabezados.",
                other=shown(name),
                used=shown(listing.name(column)),
            )
            rows = (row for row in listing.dated if is_numeric(block.at(row, other)))
            cells = [block.cell(row, other) for row in rows]
            log.leave_unread(message, cells, quiet=_is_converted(listing, column, other))
    return column


def _is_converted(listing: DatedList, column: int, other: int) -> bool:
    """Whether two columns hold the same months' water within 1 %, as a flow and as a volume."""
    headings = (listing.table.headings.get(place) for place in (column, other))
    units = [parse_unit(one.unit.text[:40]) for one in headings if one and one.unit]
    water = [unit for unit in units if unit and unit.quantity in WATER]
    if len(water) < 2:
        return False
    for row, stamp in listing.dated.items():
        first, second = (plain_number(listing.table.block.at(row, c)) for c in (column, other))
        scales = [unit.scale(Quantity.VOLUME, Month(stamp.year, stamp.month)) for unit in water]
        if not isclose((first or 0) * scales[0], (second or 0) * scales[1], rel_tol=0.01):
            return False
    return True


def _check_single(layout: Layout, log: Log) -> bool:
    found = groups_of(layout)
    if found:
        message = Text(
            "This column divides the table into several series ({names}). Keep the rows of one, or "
            "import the file and choose it.",
            "Esta columna divide la tabla en varias series ({names}). Deje las filas de una, o "
            "importe el archivo y elíjala.",
            names=", ".join(shown(group.names[0]) for group in found.groups[:12]),
        )
        log.error(message, block_of(layout).cell(header_of(layout), found.column))
    return found is None


def check_years(block: Block, log: Log) -> bool:
    """Whether it is the limit on years that hides the dates; if so, say it."""
    for row, cells in list(block.filled.items())[:HEADER_SEARCH]:
        for column, value in cells.items():
            if message := beyond_years(value):
                log.error(message, block.cell(row, column))
                return True
    return False


def _check_empty(block: Block, log: Log) -> bool:
    for row, cells in block.filled.items():
        for column, value in cells.items():
            if is_numeric(value):
                message = Text(
                    "The months of these numbers were not found. Use a header of Year and month "
                    "names, or a list with the columns Date and Value.",
                    "No se encontraron los meses de estos números. Use un encabezado con Año y los "
                    "nombres de los meses, o una lista con las columnas Fecha y Valor.",
                )
                if not check_years(block, log):
                    log.error(message, block.cell(row, column))
                return False
    return True
