"""Keeps a workbook opening that a release accepted, whatever its own sheets and notes are called.

The first release ignored what it did not know, so a workbook of that time may use a name that has
since become an input's. Such an input is applied if it can be read, and set aside if it cannot. The
user is told either way. A workbook that states no format is of format 1, unless it needs something
newer. In any format, a loosely worded note is set aside if its unit would stop the workbook.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Literal, NamedTuple

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Cell, Grid, Grids, put_cell
from alicura_xl.model.findings import Finding, InputError, with_cell
from alicura_xl.model.formats import Formatted, with_rows
from alicura_xl.model.layout import (
    ACTUAL,
    BANDS,
    CURVE,
    FORMAT_1_LIMITS,
    LIMITS,
    MONTH,
    PLANTS,
    TAILWATER,
    InputSheet,
)
from alicura_xl.model.settings import FORMAT_VERSION, SETTINGS
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import WATER
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.names import closest, field_names, name_key, shown
from alicura_xl.read.cells.numbers import is_numeric, plain_number
from alicura_xl.read.cells.sheet_names import find_sheets, is_input_sheet, nearest_sheet
from alicura_xl.read.cells.size import MAX_SETTINGS_ROWS
from alicura_xl.read.sheets.finding_tables import fields_of, find_table
from alicura_xl.read.sheets.outline import outline
from alicura_xl.read.sheets.settings.rows import (
    SettingRows,
    find_settings,
    nearest_setting,
    setting_named,
)

_COLUMNS = {  # those that the first release read
    CURVE: ("level", "volume", "efficiency"),
    LIMITS: ("month", "year", *FORMAT_1_LIMITS),
    BANDS: ("band", "hours_a_day", "price_factor", "month", "year"),
    ACTUAL: ("month", "year", "turbined", "spilled", "volume"),
}
_NEWER_SHEETS = (PLANTS, TAILWATER)
_MOST_TRIED = 12


class Ignored(NamedTuple):
    """Something that an earlier release did not look at: a sheet, a row, a column or a note."""

    name: str
    cell: Cell
    cells: frozenset[Cell] | None = None  # a whole sheet has none
    kind: Literal["input", "near miss", "note", "formats", "newest"] = "input"

    def holds(self, cell: Cell | None) -> bool:
        if self.cells is None:
            return cell is not None and cell.sheet == self.cell.sheet
        return cell in self.cells

    def is_blamed(self, error: InputError) -> bool:
        return any(self.holds(finding.cell) for finding in error.findings)


def read_leniently(
    grids: Grids, error: InputError, read: Callable[[Grids], PlanningCase]
) -> PlanningCase:
    """Reads a refused workbook again without the least that stops it, or else raises the error."""
    blocks = find_sheets(grids, Log())
    rows = find_settings(blocks.get("settings") or Block("", 1, 1, ()))
    is_format_1 = _is_format_1(grids, blocks, rows)

    def attempt(aside: list[Ignored]) -> PlanningCase | None:
        with suppress(InputError):
            return read(without(grids, aside)) if aside else None
        return None

    suspects = list(_notes(grids, error, every_one=is_format_1))
    suspects += _suspects(grids, blocks, rows, error) if is_format_1 else ()
    # An error is not always in the cell that causes it: a start date shows as a missing price.
    blamed = [one for one in suspects if one.is_blamed(error)]
    others = [one for one in suspects if one not in blamed]
    tries = [blamed, *([*blamed, one] for one in others[:_MOST_TRIED]), others + blamed]
    aside, case = next(((one, found) for one in tries if (found := attempt(one))), ([], None))
    if case is None:
        raise error
    for one in aside[:_MOST_TRIED]:  # put back each that does no harm
        fewer = [other for other in aside if other is not one]
        if found := attempt(fewer):
            case, aside = found, fewer
    return _with_set_aside(case, aside, grids, error, is_format_1)


def _with_set_aside(
    case: PlanningCase, aside: list[Ignored], grids: Grids, error: InputError, is_format_1: bool
) -> PlanningCase:
    warnings = (*(set_aside(one, error.findings) for one in aside), *case.warnings)
    whole = whole_again(case, grids).grids
    return replace(case, warnings=warnings, grids=stamped_as(1, whole) if is_format_1 else whole)


def whole_again(case: PlanningCase, grids: Grids) -> PlanningCase:
    """Gives a case back the cells that were set aside, for any copy of its sheets."""
    whole = {name: grids[name] for name in grids if name in case.grids or is_input_sheet(name)}
    return replace(case, grids=whole)


def _notes(grids: Grids, error: InputError, *, every_one: bool) -> Iterator[Ignored]:
    for cell, is_plain in error.unit_notes.items():
        if every_one or not is_plain:
            text = shown(grids[cell.sheet][cell.row - 1][cell.column - 1])
            yield Ignored(text, cell, frozenset([cell]), "note")


def _suspects(
    grids: Grids, blocks: Mapping[str, Block], rows: SettingRows, error: InputError
) -> Iterator[Ignored]:
    yield from _other_sheets(grids, blocks)
    yield from (
        one for one in _ignored(blocks, rows) if one.kind == "input" or one.is_blamed(error)
    )
    if rows.value("format_version") is not None:
        yield from _formats(blocks)


def with_newer_inputs_noted(
    case: PlanningCase, blocks: Mapping[str, Block], rows: SettingRows
) -> PlanningCase:
    """Warns that the first release gave this workbook other numbers, if it did."""
    is_stamped = rows.value("format_version") is not None
    if not is_stamped and (case.is_river or case.spans[0].step != "month"):
        return case
    read = {one.cells.first.sheet for one in case.inputs}
    applied = [
        one for one in _ignored(blocks, rows) if one.kind == "input" and one.cell.sheet in read
    ]
    if not applied or not (is_stamped or _first_release_opens(blocks)):
        return case
    message = Text(
        "This workbook is of format 1, and the first release of alicura-xl ignored what is now "
        "applied: {names}. If it is only a note of yours, rename it. To confirm it, set Format "
        "version to {version}{before}.",
        "Este libro tiene el formato 1, y la primera versión de alicura-xl ignoraba lo que ahora "
        "se aplica: {names}. Si es solo una nota suya, cámbiele el nombre. Para confirmarlo, "
        "ponga {version} en Versión del formato{before}.",
        names=[with_cell(Text("{name}", "{name}", name=one.name), one.cell) for one in applied],
        version=FORMAT_VERSION,
        before=_UNIT_FIRST if has_bare_evaporation(blocks) else "",
    )
    # A workbook without a stamp is as likely to have been typed today, and a row or a column with
    # an input's very name is seldom a note. A whole sheet often is.
    is_quiet = not is_stamped and all(one.cells for one in applied)
    finding = Finding(message, applied[0].cell, quiet=is_quiet)
    return replace(case, warnings=tuple(case.by_urgency([*case.warnings, finding])))


_UNIT_FIRST = Text(
    ", after writing its unit in the header of Evaporation",
    ", después de escribir su unidad en el encabezado de Evaporación",
)


def has_bare_evaporation(blocks: Mapping[str, Block]) -> bool:
    """Whether Evaporation has no unit. Its meaning then depends on the format version."""
    table = find_table(blocks["limits"], LIMITS) if "limits" in blocks else None
    heading = table.headings.get(table.places.get("evaporation", 0)) if table else None
    return heading is not None and heading.unit is None


def stamped_as(version: int, grids: Grids) -> dict[str, Grid]:
    """States the format, so that a copy is not given a later one that would refuse it."""
    block = find_sheets(grids, Log())["settings"]
    rows, values = find_settings(block), [list(row) for row in block.rows]
    if rows.value("format_version") is None:
        _, row, column = rows.cell("format_version")
        if not rows.has("format_version"):
            put_cell(values, row, column, SETTINGS["format_version"].label.en)
        put_cell(
            values, row, rows.places["value"] if not rows.has("format_version") else column, version
        )
    return {**grids, block.sheet: with_rows(block.rows, values)}


def _is_format_1(grids: Grids, blocks: Mapping[str, Block], rows: SettingRows) -> bool:
    if rows.value("format_version") is not None:
        return plain_number(rows.value("format_version")) == 1
    plants = find_table(blocks["plants"], PLANTS) if "plants" in blocks else None
    is_river = plants is not None and "flows_into" in plants.places
    return not is_river and outline(grids).step == "month" and _first_release_opens(blocks)


def _first_release_opens(blocks: Mapping[str, Block]) -> bool:
    """It needed the curve's efficiencies, and refused a sheet Limits that used anything newer."""
    curve = find_table(blocks["curve"], CURVE) if "curve" in blocks else None
    limits = find_table(blocks["limits"], LIMITS) if "limits" in blocks else None
    if limits and any(_is_newer_limit(limits, column) for column in limits.places.values()):
        return False
    return "settings" in blocks and curve is not None and "efficiency" in curve.places


def _is_newer_limit(table: Columns, column: int) -> bool:
    known, name, _, named, _ = table.headings[column]
    unit = parse_unit(named.text) if named else None
    if known is None or known is MONTH:
        return name_key(name) not in field_names((MONTH,))
    is_depth = known.key == "evaporation" and unit is not None and unit.quantity not in WATER
    is_newer = is_depth or known.key not in _COLUMNS[LIMITS]
    return is_newer and any(is_numeric(table.block.at(row, column)) for row in table.rows)


def _other_sheets(grids: Grids, blocks: Mapping[str, Block]) -> Iterator[Ignored]:
    """Yields the sheets whose names are near to a newer input's, or are a second one."""
    used = {block.sheet for block in blocks.values()}
    for name in grids.keys() - used:
        if nearest_sheet(name) in _NEWER_SHEETS:
            yield Ignored(name, Cell(name, 1, 1), kind="near miss")


def _formats(blocks: Mapping[str, Block]) -> Iterator[Ignored]:
    for block in blocks.values():
        cells = [
            block.cell(row, column)
            for row, values in block.filled.items()
            for column, value in values.items()
            if isinstance(value, Formatted)
        ]
        if cells:
            yield Ignored(block.sheet, cells[0], frozenset(cells), "formats")


def _ignored(blocks: Mapping[str, Block], rows: SettingRows) -> Iterator[Ignored]:
    for block in (blocks[sheet.key] for sheet in _NEWER_SHEETS if sheet.key in blocks):
        yield Ignored(block.sheet, block.corner)
    for own in (rows, *rows.beside):
        yield from _ignored_settings(own)
    for sheet in (sheet for sheet in _COLUMNS if sheet.key in blocks):
        if table := find_table(blocks[sheet.key], sheet):
            yield from _ignored_columns(table, sheet)


def _ignored_settings(rows: SettingRows) -> Iterator[Ignored]:
    for row in islice(rows.block.filled, MAX_SETTINGS_ROWS):
        label = rows.at(row, "setting")
        if not isinstance(label, str) or rows.at(row) is None or row == rows.header:
            continue
        setting = setting_named(label)
        meant = setting or nearest_setting(label)
        if meant and meant.since == 2:
            cells = frozenset(rows.block.cells([row], rows.places.values()))
            cell = rows.block.cell(row, rows.places["value"])
            yield Ignored(shown(label), cell, cells, "input" if setting else "near miss")


def _ignored_columns(table: Columns, sheet: InputSheet) -> Iterator[Ignored]:
    older = field_names(tuple(known for known in fields_of(sheet) if known.key in _COLUMNS[sheet]))
    block = table.block
    for column, heading in table.headings.items():
        is_known = heading.field and heading.field.key in _COLUMNS[sheet]
        if sheet is BANDS and heading.field is MONTH:  # "Week" dates the bands only since then
            is_known = name_key(heading.name) in older
        is_older = is_known or (not heading.field and closest(heading.name, older, 0.8))
        filled = [row for row in table.rows if column in block.filled[row]]
        is_refused = sheet is LIMITS and any(is_numeric(block.at(row, column)) for row in filled)
        if not is_older and not is_refused:
            cells = frozenset(
                block.cells([*range(table.top, table.bottom + 1), *table.rows], [column])
            )
            yield Ignored(
                shown(heading.name),
                heading.cell,
                cells,
                "input" if heading.field and filled else "near miss",
            )


def without(grids: Grids, aside: list[Ignored]) -> Grids:
    sheets = {one.cell.sheet for one in aside if one.cells is None}
    left = {name: grid for name, grid in grids.items() if name not in sheets}
    for one in (one for one in aside if one.cells and one.cell.sheet in left):
        rows = [list(values) for values in left[one.cell.sheet]]
        for _, row, column in one.cells or ():
            value = next(iter(rows[row - 1][column - 1 :]), None)
            plain = float(value) if isinstance(value, float) and one.kind == "formats" else None
            put_cell(rows, row, column, plain)
        left[one.cell.sheet] = with_rows(left[one.cell.sheet], rows)
    return left


def set_aside(one: Ignored, errors: Sequence[Finding]) -> Finding:
    cause = next((finding for finding in errors if one.holds(finding.cell)), errors[0])
    what = {
        "note": (
            "The note “{name}” is not applied, since the workbook cannot be read in its unit. If "
            "it is wrong, delete it; if not, this is what stops it:",
            "La nota «{name}» no se aplica, porque el libro no se puede leer en su unidad. Si es "
            "incorrecta, bórrela; si no, esto es lo que lo impide:",
        ),
        "newest": (
            "“{name}” is set aside and not applied, since this workbook states no format and may "
            "be older than that input. If it is a note of yours, give it another name. If it is an "
            "input, this is what stops it:",
            "«{name}» se deja de lado y no se aplica, porque este libro no indica su formato y "
            "puede ser anterior a ese dato. Si es una nota suya, póngale otro nombre. Si es un "
            "dato, esto es lo que lo impide:",
        ),
        "formats": (
            "The number formats of “{name}” are set aside, as in the first release, since this "
            "workbook is of format 1. Each cell counts by the number that it holds.",
            "Los formatos de número de «{name}» se dejan de lado, como en la primera versión, "
            "porque este libro tiene el formato 1. Cada celda vale por el número que contiene.",
        ),
    }.get(one.kind, _NEWER_INPUT)
    cited = cause.message
    if cause.cell not in (None, one.cell):
        cited = Text("({cell}) {cause}", "({cell}) {cause}", cell=cause.cell, cause=cited)
    return Finding(sentences(Text(*what, name=one.name), cited), one.cell)


_NEWER_INPUT = (
    "“{name}” is set aside and not applied, as in the first release, since this workbook is of "
    "format 1. If it is a note of yours, give it another name. If it is an input, this is what "
    "stops it:",
    "«{name}» se deja de lado y no se aplica, como en la primera versión, porque este libro tiene "
    "el formato 1. Si es una nota suya, póngale otro nombre. Si es un dato, esto es lo que lo "
    "impide:",
)
