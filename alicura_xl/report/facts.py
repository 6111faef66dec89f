"""A list of single figures, each with its unit and a sentence about it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page, Placed
from alicura_xl.drawing.sheet import Style
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.text import Text
from alicura_xl.report import words


class Fact(NamedTuple):
    name: Text
    value: object
    unit: str
    note: Text | None = None
    number_format: str = theme.DECIMAL
    is_hidden: bool = False  # it does not bear on this case, but formulas may point at its row


def facts_table(facts: Iterable[Fact], note_title: Text = words.NOTE) -> Table:
    names, values, units, notes, *_ = zip(*facts, strict=True)
    columns = [
        words.text_column("name", Text("Figure", "Concepto"), names, 35),
        Column("value", words.VALUE, values),
        words.text_column("unit", words.UNIT, units, 14),
        words.text_column("note", note_title, notes, 90),
    ]
    return Table(columns)


def draw_facts(page: Page, facts: Iterable[Fact], note_title: Text = words.NOTE) -> Placed:
    facts = list(facts)
    placed = page.table(facts_table(facts, note_title), stretch=True)
    for index, fact in enumerate(facts):
        if fact.number_format != theme.DECIMAL:
            page.sheet.style(placed.cell(index, "value"), Style(number_format=fact.number_format))
        if fact.is_hidden:
            page.sheet.heights[placed.top + index] = 0
    return placed
