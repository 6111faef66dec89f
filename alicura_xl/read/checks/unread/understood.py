"""Completes the record of what was understood, from the cells that were read."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from datetime import date

from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.formats import Formatted, format_shows
from alicura_xl.model.inputs import InputRead
from alicura_xl.model.layout import INPUT_SHEETS
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.cells.block import Block
from alicura_xl.read.cells.names import shown
from alicura_xl.read.checks.unread.survey import Survey

_NUMBERS = (float, int)


def understood(surveys: Mapping[str, Survey]) -> Iterator[InputRead]:
    """Yields what was read, in the order of the sheets and from the top of each."""
    for survey in (surveys[sheet.key] for sheet in INPUT_SHEETS if sheet.key in surveys):
        note = _overruled(surveys) if survey.key == "flows" else None
        cells_of = dict(survey.inputs)  # a setting that several plants read is listed once
        for read in sorted(cells_of, key=lambda read: read.cells.first):
            yield read._replace(
                shows=_shows(survey.block, cells_of[read]),
                note=sentences(read.note, note) if note else read.note,
            )


def _overruled(surveys: Mapping[str, Survey]) -> Text | None:
    if "volumes" not in surveys or not surveys["volumes"].inputs:
        return None
    return Text(
        "Used where “{sheet}” has no value.",
        "Se usa donde «{sheet}» no tiene valor.",
        sheet=surveys["volumes"].block.sheet,
    )


def _shows(block: Block, cells: Collection[Cell]) -> Text | str:
    filled = block.filled
    values = [filled[row].get(column) if row in filled else None for _, row, column in cells]
    if len(values) == 1:
        return _one(values[0])
    numbers = [value for value in values if isinstance(value, _NUMBERS)]
    if len(numbers) < len(values) / 2:  # numbers in text: their extremes would mislead
        return ""
    low, high = min(numbers), max(numbers)
    if low == high:
        return _one(low)
    return Text("{low} to {high}", "{low} a {high}", low=_one(low), high=_one(high))


def _one(value: Value) -> Text | str:
    if isinstance(value, Formatted) and format_shows(value.code).scale == 100:
        return Text("{number} %", "{number} %", number=100 * value)
    if isinstance(value, int | float):
        return Text("{number}", "{number}", number=value)
    if isinstance(value, date):
        return value.isoformat()[:10]
    return "" if value is None else shown(value)
