"""The inputs that differ, as a table, a sheet, lines of text and JSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from alicura_xl.drawing.page import table_page
from alicura_xl.drawing.sheet import Sheet, Style
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.cells import Cell, Range
from alicura_xl.model.text import Language, Text, render, sentences
from alicura_xl.report import words
from alicura_xl.report.comparison.changes import Entry, same
from alicura_xl.report.comparison.differences import Difference
from alicura_xl.report.comparison.figures import SIDES, Comparison
from alicura_xl.report.comparison.verdict import count_of_differences

NAME = Text("Differences", "Diferencias")
_NONE = Text("none", "no hay")
_MOST_CELLS = 3  # that are named one by one


def _numbers(entries: Sequence[Entry]) -> list[float]:
    """The values, if all of them are numbers."""
    numbers = [float(one.value) for one in entries if isinstance(one.value, float | int)]
    return numbers if len(numbers) == len(entries) else []


def _decimals(difference: Difference) -> int:
    """Two, or as many more as it takes to show a small number, or to tell A from B."""
    ours, theirs = (_numbers(difference.entries(side)) for side in SIDES)
    sizes = [abs(number) / 100 for number in (*ours, *theirs) if round(number, 2) != number]
    sizes.append(max((abs(a - b) for a, b in zip(ours, theirs, strict=False)), default=1.0))
    return int(np.clip(np.ceil(-np.log10(min(filter(None, sizes), default=1.0)) - 1e-6), 2, 12))


def _value(difference: Difference, side: str) -> float | Text | str:
    entries = difference.entries(side)
    numbers = _numbers(entries)
    if numbers and not same(min(numbers), max(numbers)):
        low, high = (_written(number, difference) for number in (min(numbers), max(numbers)))
        return Text("{low} to {high}", "{low} a {high}", low=low, high=high)
    return _NONE if entries[0].value is None else entries[0].value


def _written(value: float | Text | str, difference: Difference) -> Text | str:
    if not isinstance(value, float):
        return value
    template = f"{{value:,.{_decimals(difference)}f}}"
    return Text(template, template, value=value)


def _cells(entries: Sequence[Entry]) -> str | None:
    """Plain text and no link, since the cells are in other workbooks."""
    by_sheet: dict[str, dict[Range, None]] = {}
    for entry in entries:
        for cell in entry.cells:
            area = Range(cell, cell) if isinstance(cell, Cell) else cell
            by_sheet.setdefault(area.first.sheet, {})[area] = None
    parts = []
    for sheet, areas in by_sheet.items():
        whole = Range.around([corner for area in areas for corner in area])
        shown = list(areas) if len(areas) <= _MOST_CELLS else [whole]
        parts.append(f"{sheet}!{', '.join(area.address for area in shown)}")
    return "; ".join(parts) or None


def _pattern(difference: Difference) -> Text | None:
    """Says how B follows from A, where the row shows only their ranges."""
    ours, theirs = (np.array(_numbers(difference.entries(side))) for side in SIDES)
    first = difference.changes[0]
    if not (len(ours) and len(theirs)) or str(first.a.unit) != str(first.b.unit):
        return None
    if np.allclose(ours, ours[0], 1e-10, 0) and np.allclose(theirs, theirs[0], 1e-10, 0):
        return None
    steps = theirs - ours
    if np.allclose(steps, steps[0], 1e-6, 0):
        return Text(
            "B − A is {step:+,.6g} throughout.", "B − A es siempre {step:+,.6g}.", step=steps[0]
        )
    if ours.all() and np.allclose(steps / ours, steps[0] / ours[0], 1e-6, 0):
        ratio = theirs[0] / ours[0]
        return Text(
            "B is {ratio:.8g} × A throughout.", "B es siempre {ratio:.8g} × A.", ratio=ratio
        )
    largest = int(np.argmax(np.abs(steps)))
    return Text(
        "B − A is {mean:+,.6g} on average, and {step:+,.6g} at its largest ({span}).",
        "B − A es {mean:+,.6g} en promedio, y {step:+,.6g} en su extremo ({span}).",
        mean=float(steps.mean()),
        step=float(steps[largest]),
        span=difference.spans[largest],
    )


def _note(difference: Difference) -> Text | None:
    spans, some = difference.spans, None
    if spans and (between := spans[-1] - spans[0] + 1) > len(spans):
        some = Text(
            "In {count} of these {between} periods, such as {first}.",
            "En {count} de estos {between} períodos, como {first}.",
            count=len(spans),
            between=between,
            first=spans[:3],
        )
    parts = some, _pattern(difference), difference.note
    return sentences(*parts) if any(parts) else None


def _plants(difference: Difference, comparison: Comparison) -> Text | str:
    if 1 < len(difference.plants) == len(comparison.plants):
        return Text("All", "Todas")
    return ", ".join(difference.plants)


def differences_table(comparison: Comparison) -> Table:
    rows = comparison.differences

    def text(key: str, title: Text, values: Sequence[object], group: Text | None = None) -> Column:
        longest = max((len(render(v, comparison.language)) for v in values if v), default=0)
        return Column(key, title, values, "", None, group, min(max(longest + 3, 9), 52))

    columns = [text("input", Text("Input", "Dato"), [row.name for row in rows])]
    if comparison.is_river:
        columns.append(text("plant", words.PLANT, [_plants(r, comparison) or None for r in rows]))
    for key, title, end in (("first", Text("From", "Desde"), 0), ("last", Text("To", "Hasta"), -1)):
        columns.append(text(key, title, [row.spans[end] if row.spans else None for row in rows]))
    for side in SIDES:
        key, group = side.lower(), Text(side, side)
        values = [_value(row, side) for row in rows]
        written = text(key, words.VALUE, list(map(_written, values, rows)))
        columns += [
            Column(key, words.VALUE, values, group=group, width=written.width),
            text(f"{key}_unit", words.UNIT, [r.entries(side)[0].unit or None for r in rows], group),
            text(f"{key}_cells", words.CELL, [_cells(row.entries(side)) for row in rows], group),
        ]
    return Table([*columns, text("note", words.NOTE, [_note(row) for row in rows])])


def differences_sheet(comparison: Comparison) -> Sheet:
    title = Text("The inputs that differ", "Los datos que difieren")
    table = differences_table(comparison)
    page, placed = table_page(
        "differences", NAME, comparison.language, title, comparison.names, table
    )
    for index, row in enumerate(comparison.differences):
        if (decimals := _decimals(row)) > 2:
            for key in ("a", "b"):
                page.sheet.style(placed.cell(index, key), Style("#,##0." + "0" * decimals))
    if not comparison.differences:
        page.note(count_of_differences(comparison))
    return page.sheet


def difference_line(difference: Difference, comparison: Comparison) -> Text:
    """One line for a terminal: "Price, Aug 1994: 30.00 $/MWh (I Prices!F9) → 45.00 …"."""
    where: list[object] = [difference.name, _plants(difference, comparison)]
    if spans := difference.spans:
        run = Text("{first} to {last}", "{first} a {last}", first=spans[0], last=spans[-1])
        where.append(run if len(spans) > 1 else spans[0])

    def line(language: Language) -> str:
        sides = []
        for side in SIDES:
            entries = difference.entries(side)
            cells = _cells(entries)
            parts = _written(_value(difference, side), difference), entries[0].unit
            shown = [render(part, language) for part in parts] + [f"({cells})" if cells else ""]
            sides.append(" ".join(filter(None, shown)))
        head = ", ".join(render(part, language) for part in where if part)
        note = _note(difference)
        return f"- {head}: {' → '.join(sides)}" + (f". {note.render(language)}" if note else "")

    return Text(line("en"), line("es"))  # with no fields, braces in a user's name stay as they are


def difference_data(difference: Difference, language: Language) -> dict[str, Any]:
    def side_data(entries: Sequence[Entry]) -> dict[str, Any]:
        values = [one.value for one in entries]
        return {
            "values": [one.render(language) if isinstance(one, Text) else one for one in values],
            "unit": render(entries[0].unit, language) or None,
            "cells": [_cells([one]) for one in entries],
        }

    return {
        "input": difference.name.render(language),
        "plants": difference.plants,
        "periods": [span.first.isoformat() for span in difference.spans],
        **{side.lower(): side_data(difference.entries(side)) for side in SIDES},
        "for_studies": difference.for_studies,
        "note": note.render(language) if (note := _note(difference)) else None,
    }
