"""Finds lists whose dates can all be read, and yet are not those that were meant."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from alicura_xl.model.text import Text, sentences
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.dates import month_of_year
from alicura_xl.read.cells.names import fold
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.time_series import WEEK

_OTHER_YEAR = re.compile(r"water|\bwy\b|h[iy]dro|fiscal")
_LEFT_AS_TEXT = re.compile(r"([0-9]{1,2}[-/.])?(1[3-9]|[23][0-9])[-/.]([0-9]{1,2}[-/.])?[0-9]{2}")
_SWAP_CURE = Text(
    "Bring the original file in with Import, or write the dates year first, as in 1994-04-01.",
    "Traiga el archivo original con Importar, o escriba primero el año, como en 1994-04-01.",
)


def check_dates(listing: DatedList, log: Log) -> bool:
    before = len(log.errors)
    _check_water_years(listing, log)
    _check_half_swapped(listing, log)
    if not listing.stamps.iso_weeks:
        message = Text(
            "These are not ISO weeks, so they are counted from 1 January, and each year's last "
            "runs to 31 December. If that is wrong, give each week's first day instead.",
            "Estas no son semanas ISO: se cuentan desde el 1 de enero, y la última de cada año "
            "llega al 31 de diciembre. Si no es así, indique el primer día de cada semana.",
        )
        log.warn(message, listing.stamps.cell(listing.table.top))
    return len(log.errors) == before


def _check_water_years(listing: DatedList, log: Log) -> None:
    """Refuses water years, known by their header or by a January after the same year's December."""
    table, stamps = listing.table, listing.stamps
    column = stamps.places.get("year")
    if column is None:
        return
    by_year = [
        (row, stamp)
        for row, stamp in listing.dated.items()
        if row in stamps.ends or month_of_year(table.block.at(row, stamps.column))
    ]
    if not by_year:
        return
    turns = [
        (first.year == second.year, row)
        for (_, first), (row, second) in pairwise(by_year)
        if (first.month, second.month) == (12, 1) and 0 <= second.year - first.year <= 1
    ]
    distinct = len({stamp for _, stamp in by_year}) > 0.9 * len(by_year)
    if _OTHER_YEAR.search(fold(listing.name(column))):
        row = table.top
    elif turns and all(same for same, _ in turns) and distinct and not stamps.ends:
        row = turns[0][1]
    else:
        return
    message = Text(
        "These seem to be water years, which some name by their start and others by their end. "
        "Give each row its calendar year, under the header Year, and sort the rows by date.",
        "Parecen años hidrológicos, que unos nombran por su inicio y otros por su fin. Ponga en "
        "cada fila su año calendario, bajo el encabezado Año, y ordene las filas por fecha.",
    )
    log.doubt(message, table.block.cell(row, column))


def _check_half_swapped(listing: DatedList, log: Log) -> None:
    """Refuses dates that Excel read in the wrong order.

    With another region's settings it turns 02/01 into 1 February, and leaves 13/01 as text.
    """
    block, column = listing.table.block, listing.stamps.column
    swapped = {
        row: _swapped(stamp)
        for row, stamp in listing.dated.items()
        if not isinstance(block.at(row, column), str)
    }
    texts = (str(block.at(row, column)) for row in listing.dated if row not in swapped)
    if not (swapped and all(swapped.values()) and any(map(_LEFT_AS_TEXT.match, texts))):
        return
    meant = [swapped.get(row) or stamp for row, stamp in listing.dated.items()]
    if _jumps(meant) < _jumps(list(listing.dated.values())):
        row = next(row for row, stamp in swapped.items() if stamp != listing.dated[row])
        message = Text(
            "Excel seems to have swapped day and month in the dates that it could, such as this "
            "one, and left the others as text.",
            "Excel parece haber invertido día y mes en las fechas en que pudo, como esta, y dejó "
            "las demás como texto.",
        )
        log.doubt(sentences(message, _SWAP_CURE), listing.stamps.cell(row))


def _swapped(stamp: datetime) -> datetime | None:
    return stamp.replace(month=stamp.day, day=stamp.month) if stamp.day <= 12 else None


def _jumps(stamps: Sequence[datetime]) -> int:
    return sum(abs(second - first) > WEEK for first, second in pairwise(stamps))


def months_as_days(listing: DatedList) -> Text | None:
    """Returns a message if the dates may be the firsts of months, with day and month swapped."""
    stamps = set(listing.dated.values())
    if len(stamps) < 3 or any(s.month > 1 or s.day > 12 or s.hour for s in stamps):
        return None
    message = Text(
        "All the dates are in the first 12 days of January: if they are months, Excel has swapped "
        "day and month.",
        "Todas las fechas son de los primeros 12 días de enero: si son meses, Excel invirtió día y "
        "mes.",
    )
    return sentences(message, _SWAP_CURE)
