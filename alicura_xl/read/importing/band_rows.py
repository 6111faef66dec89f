"""Writes the bands that were made from a file's prices to `Price bands`, as dated rows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain, count

from alicura_xl.model.case import Band
from alicura_xl.model.layout import BANDS, PLANT
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language
from alicura_xl.model.units import Quantity, same_currency
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.dates import day_order, parse_stamp
from alicura_xl.read.cells.numbers import other_currency, plain_number
from alicura_xl.read.importing.draft import (
    NO_ROOM,
    Draft,
    NewValue,
    date_label,
    free_column,
    free_row,
    tidy,
)
from alicura_xl.read.series.time_series import midnight
from alicura_xl.read.sheets.finding_tables import find_table, has_numbers
from alicura_xl.read.sheets.tables import plant_key
from alicura_xl.read.units.columns import column_unit

_KEYS = ("band", "hours_a_day", "price_factor", "month", "premium")


def write_bands(
    draft: Draft,
    bands: Mapping[Span, tuple[Band, ...]],
    plant: str,
    currency: str,
    language: Language,
    log: Log,
) -> None:
    """Writes the bands in place of the rows dated in the same periods. Every other row stays."""
    table = _table(draft, plant, currency, language)
    if table is None:
        log.error(NO_ROOM, draft.block().corner)
        return
    unit, factor = (
        column_unit(table, BANDS.field(key), log) for key in ("premium", "price_factor")
    )
    if unit is None or factor is None:
        return
    if not same_currency(currency, unit.currency):
        log.error(other_currency(unit.currency, currency), table.cell(table.top, "premium"))
    replaced = list(_dated_rows(table, bands, plant))
    for row in replaced:
        for key in table.places:
            draft.write(table.cell(row, key), None)
    rows = chain(replaced, count(free_row(table.block)))
    for span, own in bands.items():
        for band, row in zip(own, rows, strict=False):
            values: dict[str, NewValue] = {
                "band": band.name,
                "hours_a_day": tidy(24 * band.share),
                "price_factor": "100%" if factor.quantity is Quantity.PERCENT else 1.0,
                "month": date_label(midnight(span.first)),
                "premium": tidy(round(band.premium, 10) / unit.factor),
            }
            if plant:
                values["plant"] = plant
            for key, value in values.items():
                draft.write(table.cell(row, key), value)


def _table(draft: Draft, plant: str, currency: str, language: Language) -> Columns | None:
    """Returns the table of bands, after adding the columns that it lacked."""
    block = draft.block()
    table = find_table(block, BANDS)
    if table is None and has_numbers(block):
        return None
    names = {key: BANDS.field(key).label.render(language) for key in _KEYS}
    names["premium"] += f" ({currency or '$'}/MWh)"
    if plant:
        names["plant"] = PLANT.label.render(language)
    block, row = (table.block, table.bottom) if table else (block, free_row(block))
    absent = [name for key, name in names.items() if not table or key not in table.places]
    for column, name in enumerate(absent, free_column(block, table.top if table else row)):
        draft.write(block.cell(row, column), name)
    table = find_table(draft.block(), BANDS)
    return table if table and names.keys() <= table.places.keys() else None


def _dated_rows(table: Columns, bands: Mapping[Span, object], plant: str) -> Iterator[int]:
    """Yields the rows dated in these periods. A blank date continues until its day has 24 hours."""
    anchor, hours, inside = next(iter(bands)), 24.0, False
    order = day_order(table.at(row, "month") for row in table.rows)
    for row in table.rows:
        value, own = table.at(row, "month"), plain_number(table.at(row, "hours_a_day"))
        if own is None:
            continue
        if value is not None or hours > 23.9:
            stamp = parse_stamp(value, order) if table.at(row, "until") is None else None
            inside = stamp is not None and anchor.holding(stamp.date()) in bands
            inside = inside and plant_key(table.at(row, "plant") or "") == plant_key(plant)
            hours = 0.0 if hours > 23.9 else hours
        hours += own
        if inside:
            yield row
