"""The Inputs read sheet: what was understood of each input, linked to its cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import table_page
from alicura_xl.drawing.sheet import Sheet
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.inputs import InputRead
from alicura_xl.model.text import Language, Text, render
from alicura_xl.model.units import Quantity, unit_words
from alicura_xl.report import words
from alicura_xl.report.inputs_by_period import by_period_sheet, by_period_table
from alicura_xl.report.outcome import Outcome

# No other unit could have been meant for these.
_SELF_EVIDENT = (Quantity.MONTHS, Quantity.HOURS, Quantity.FACTOR, Quantity.PERCENT)
_MOST_NAMED, _MOST_SHEETS = 6, 30
_MOST_LINKS = 500  # Excel is slow to make them


def _is_assumed(read: InputRead) -> bool:
    return read.is_assumed and read.unit is not None and read.unit.quantity not in _SELF_EVIDENT


def _symbol(read: InputRead) -> Text | str | None:
    if read.unit is None or read.unit.quantity in (Quantity.MONTHS, Quantity.FACTOR):
        return None
    symbol = read.unit.symbol
    return unit_words(symbol) if read.is_assumed else symbol


def _unit(read: InputRead) -> Text | str | None:
    if _is_assumed(read):
        return Text("{unit} (assumed)", "{unit} (supuesta)", unit=_symbol(read))
    return _symbol(read)


def inputs_table(inputs: Sequence[InputRead]) -> Table:
    def text(key: str, title: Text, values: Sequence[object], least: float) -> Column:
        sizes = (len(render(v, language)) for v in values if v for language in ("en", "es"))
        return words.text_column(key, title, values, min(max(least, max(sizes, default=0) + 3), 72))

    columns = [
        text("input", Text("Input", "Dato"), [read.name for read in inputs], 16),
        text("cells", Text("Cells", "Celdas"), [read.cells for read in inputs], 16),
        Column("values", Text("Count", "Cantidad"), [r.values for r in inputs], "", "#,##0"),
        text("shows", Text("In the cells", "En las celdas"), [r.shows or None for r in inputs], 14),
        text("unit", words.UNIT, [_unit(read) for read in inputs], 12),
        text("step", Text("Step", "Paso"), [read.step for read in inputs], 10),
        text("first", Text("From", "Desde"), [read.first for read in inputs], 11),
        text("last", Text("To", "Hasta"), [read.last for read in inputs], 11),
        text("note", words.NOTE, [read.note for read in inputs], 24),
    ]
    if any(read.plant for read in inputs):
        columns.insert(1, text("plant", Text("Plant", "Central"), [r.plant for r in inputs], 12))
    return Table(columns)


def inputs_sheet(
    inputs: Sequence[InputRead], language: Language, others: Sequence[str] = ()
) -> Sheet:
    name = Text("Inputs read", "Datos leídos")
    title = Text("What was read, and how", "Qué se leyó y cómo")
    subtitle = Text(
        "Click a range to go to it. A unit is assumed where the workbook names none.",
        "Haga clic en un rango para ir a él. Una unidad es supuesta si el libro no indica ninguna.",
    )
    page, placed = table_page("inputs read", name, language, title, subtitle, inputs_table(inputs))
    if others:
        names = [*others[:_MOST_SHEETS], *(["…"] if others[_MOST_SHEETS:] else [])]
        page.note(
            Text(
                "Sheets that are not read: {names}.",
                "Hojas que no se leen: {names}.",
                names=", ".join(names),
            )
        )
    for index, read in enumerate(inputs[:_MOST_LINKS]):
        link = placed.cell(index, "cells")
        page.sheet.links[link.top, link.left] = read.cells.first
        page.sheet.style(link, theme.LINK)
        if _is_assumed(read):
            page.sheet.style(placed.cell(index, "unit"), theme.WARNING)
    return page.sheet


def input_reports(case: PlanningCase) -> list[Sheet]:
    """The two sheets that show the user what was understood."""
    if not case.inputs:
        return []
    return [inputs_sheet(case.inputs, case.language, case.other_sheets), by_period_sheet(case)]


def assumed_units(inputs: Sequence[InputRead]) -> Text | None:
    """A sentence for a result, if the workbook names no unit for some input."""
    named = {
        str(read.name): Text("{name} in {unit}", "{name} en {unit}", name=read.name, unit=symbol)
        for read in sorted(inputs, key=lambda read: -read.values)
        if _is_assumed(read) and not read.is_detail and (symbol := _symbol(read))
    }
    items = list(named.values())
    if len(items) > _MOST_NAMED + 1:
        more = Text("{count} more", "{count} más", count=len(items) - _MOST_NAMED)
        items[_MOST_NAMED:] = [more]
    if not items:
        return None
    return Text(
        "Units assumed, as none is written: {items}.",
        "Unidades supuestas, por no estar escritas: {items}.",
        items=items,
    )


def with_inputs(outcome: Outcome, case: PlanningCase) -> Outcome:
    """Any job's result ends with what it was computed from."""
    message, inputs = outcome.message, case.inputs
    tables = {
        "inputs": partial(inputs_table, inputs),
        "inputs_by_period": partial(by_period_table, case),
    }
    if assumed := assumed_units(inputs):
        message = Text(
            "{result}\n{assumed}", "{result}\n{assumed}", result=message, assumed=assumed
        )
    return replace(
        outcome,
        message=message,
        data={**outcome.data, "inputs": _inputs_data(inputs, case.language)},
        tables={**outcome.tables, **(tables if inputs else {})},
        draw=lambda: [*outcome.sheets, *input_reports(case)],
    )


def _inputs_data(inputs: Sequence[InputRead], language: Language) -> list[dict[str, Any]]:
    """Returns the same as data, for `--json`."""
    return [
        {
            "input": read.name.render(language),
            "cells": str(read.cells),
            "values": read.values,
            "unit": read.unit.symbol if read.unit and _symbol(read) else None,
            "unit_assumed": _is_assumed(read),
            "step": read.step.render(language) if read.step else None,
            "first": read.first.iso if read.first else None,
            "last": read.last.iso if read.last else None,
            "note": read.note.render(language) if read.note else None,
            "plant": read.plant or None,
        }
        for read in inputs
    ]
