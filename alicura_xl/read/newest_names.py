"""Keeps the names that format 3 added from changing or refusing an older workbook.

Earlier releases passed over a row of Settings, or a column of Plants, that had such a name. In a
workbook that states an older format it is therefore left out, with a warning. In one that states no
format it is applied, unless it would stop the workbook.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Grids
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.layout import PLANTS
from alicura_xl.model.settings import FORMAT_VERSION, SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.names import shown
from alicura_xl.read.cells.numbers import is_numeric, plain_number
from alicura_xl.read.cells.sheet_names import find_sheets
from alicura_xl.read.compatibility import Ignored, set_aside, stamped_as, whole_again, without
from alicura_xl.read.sheets.finding_tables import adjoining, find_table
from alicura_xl.read.sheets.settings.rows import SettingRows, find_settings, setting_named

_NEWEST = {key for key, setting in SETTINGS.items() if setting.since == 3}


def read_with_newest_names(grids: Grids, read: Callable[[Grids], PlanningCase]) -> PlanningCase:
    blocks = find_sheets(grids, Log())
    rows = find_settings(blocks.get("settings") or Block("", 1, 1, ()))
    version = plain_number(rows.value("format_version"))
    names = [] if (version or 0) >= 3 else [*_in_settings(rows), *_in_plants(blocks)]
    if not names:
        return read(grids)
    if version:
        case = whole_again(read(without(grids, names)), grids)
        return replace(case, warnings=(*(_too_new(one, version) for one in names), *case.warnings))
    try:
        return read(grids)
    except InputError as error:
        blamed = [one for one in names if one.is_blamed(error)]
        with suppress(InputError):
            if blamed:
                case = whole_again(read(without(grids, blamed)), grids)
                warnings = (*(set_aside(one, error.findings) for one in blamed), *case.warnings)
                # A copy is stamped with the newest format, which would refuse it.
                return replace(case, warnings=warnings, grids=stamped_as(2, case.grids))
        raise


def _in_settings(rows: SettingRows) -> Iterator[Ignored]:
    for own in (rows, *rows.beside):
        for row in sorted(row for key in _NEWEST for row in own.rows.get(key, ())):
            value = own.places["value"]
            if own.at(row) is not None or any(
                is_numeric(own.block.at(row, value + n)) for n in (-1, 1)
            ):
                cells = frozenset(own.block.cells([row], {*own.places.values(), value + 1}))
                name = shown(own.at(row, "setting"))
                yield Ignored(name, own.block.cell(row, value), cells, "newest")


def _in_plants(blocks: Mapping[str, Block]) -> Iterator[Ignored]:
    """A column of numbers within the table is no old workbook's, since it was refused."""
    table = find_table(blocks["plants"], PLANTS) if "plants" in blocks else None
    if table is None:
        return
    named = [
        column
        for column, heading in table.headings.items()
        if (setting := setting_named(heading.name)) and setting.key in _NEWEST
    ]
    older = {c: h._replace(field=None) if c in named else h for c, h in table.headings.items()}
    as_before = type(table)(table.block, table.top, table.bottom, older)
    for column in named if as_before.places else ():
        values = [table.block.at(row, column) for row in table.rows]
        was_refused = column in adjoining(as_before) and any(map(is_numeric, values))
        is_harmless = table.headings[column].field and all(value is None for value in values)
        if not was_refused and not is_harmless:
            heading, rows = (
                table.headings[column],
                [*range(table.top, table.bottom + 1), *table.rows],
            )
            cells = frozenset(table.block.cells(rows, [column]))
            yield Ignored(shown(heading.name), heading.cell, cells, "newest")


def _too_new(one: Ignored, version: float) -> Finding:
    message = Text(
        "“{name}” is not applied, since it is an input only from format {newest} on, and this "
        "workbook states format {version}. To apply it, set Format version to {newest}. If it is a "
        "note of yours, give it another name.",
        "«{name}» no se aplica, porque es un dato solo desde el formato {newest}, y este libro "
        "indica el formato {version}. Para aplicarlo, ponga {newest} en Versión del formato. Si es "
        "una nota suya, póngale otro nombre.",
        name=one.name,
        newest=FORMAT_VERSION,
        version=version,
    )
    return Finding(message, one.cell)
