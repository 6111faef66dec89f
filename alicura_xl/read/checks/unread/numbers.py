"""Reports the numbers that were not read, by range."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

from alicura_xl.model.cells import Range, UnsavedFormula
from alicura_xl.model.findings import Finding
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.cells.names import shown
from alicura_xl.read.checks.unread.likely_inputs import (
    is_a_series,
    is_likely_input,
    labels_of,
    names_a_summary,
)
from alicura_xl.read.checks.unread.survey import Place, Survey
from alicura_xl.read.checks.unread.totals import verified_totals

_GAP = 3  # rows or columns between numbers that still belong together
_SAMPLE = 60  # cells of a range whose labels are looked at

_LIKE_INPUT = Text(
    "If the plan should use this, put it in the sheet's own table; if not, move it to another "
    "sheet.",
    "Lo que el plan deba usar va en la tabla de la hoja; lo demás, en otra hoja.",
)
_HARMLESS = Text(
    "Nothing needs doing if it is a side calculation.",
    "Si es un cálculo auxiliar, no hace falta hacer nada.",
)
_NO_TOTAL = Text(
    "It is labelled as a total, a mean or the like, but is not that of the numbers read.",
    "Lleva el rótulo de un total, un promedio o similar, pero no es el de los números leídos.",
)


def unread_numbers(survey: Survey) -> Iterator[Finding]:
    if not survey.numbers:
        return
    totals = verified_totals(survey)
    loose = [place for place in survey.numbers if place not in totals]
    for places in _ranges(survey, loose):
        yield _finding(survey, places)


def _ranges(survey: Survey, loose: list[Place]) -> Iterator[list[Place]]:
    """Groups of neighbours, none of whose ranges takes in a value that was read."""
    by_row, by_column = survey.value_lines
    rows, columns = sorted(by_row), sorted(by_column)
    groups: dict[tuple[str, int, int], list[Place]] = defaultdict(list)
    # A row that starts at the table's edge stays whole, with its label and its total.
    across = {r for r, c in loose if r not in by_row and c in by_column}
    for row, column in loose:
        if row in across:
            key = "rows", bisect_left(rows, row), 0
        elif column not in by_column:
            key = "columns", bisect_left(columns, column), 0
        else:
            key = "cells", bisect_left(by_column[column], row), column
        groups[key].append((row, column))
    for group in groups.values():
        for band in _split(group, 1):
            yield from map(sorted, _split(band, 0))


def _split(places: list[Place], axis: int) -> Iterator[list[Place]]:
    run: list[Place] = []
    for place in sorted(places, key=lambda place: place[axis]):
        if run and place[axis] - run[-1][axis] > _GAP:
            yield run
            run = []
        run.append(place)
    yield run


def _finding(survey: Survey, places: list[Place]) -> Finding:
    cells = [survey.block.cell(*place) for place in places]
    area = Range.around(cells)
    sample = places[: _SAMPLE // 2] + places[_SAMPLE // 2 :][-_SAMPLE // 2 :]
    label = next(iter(labels_of(survey, places[0])), "")
    loud = any(is_likely_input(survey, place) for place in sample) or is_a_series(survey, sample)
    named = Text(" (“{label}”)", " («{label}»)", label=shown(label)) if label else ""
    what = (
        Text(
            "The number in {area}{named} is not read.",
            "El número de {area}{named} no se lee.",
            area=area.address,
            named=named,
        )
        if len(places) == 1
        else Text(
            "The {count:,} numbers in {area}{named} are not read.",
            "Los {count:,} números de {area}{named} no se leen.",
            count=len(places),
            area=area.address,
            named=named,
        )
    )
    claims = names_a_summary(label) and not isinstance(survey.numbers[places[0]], UnsavedFormula)
    message = sentences(what, _NO_TOTAL if claims else None, _LIKE_INPUT if loud else _HARMLESS)
    return Finding(message, cells[0], area=area, quiet=not loud)
