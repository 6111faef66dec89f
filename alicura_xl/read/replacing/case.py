"""Makes the edits of `Case.replace` in order, and reads the result."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from itertools import zip_longest
from typing import Any

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Cell, Grids
from alicura_xl.model.findings import InputError
from alicura_xl.model.layout import INPUT_SHEETS
from alicura_xl.model.settings import FORMAT_VERSION
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.read.case import read_case
from alicura_xl.read.case_values import CaseValues
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.sheet_names import find_sheets
from alicura_xl.read.dated_values import refusal
from alicura_xl.read.replacing.series import SeriesChange
from alicura_xl.read.replacing.settings import SettingChanges, with_format
from alicura_xl.read.replacing.tables import with_table
from alicura_xl.read.sheets.settings.horizon import KEYS, first_day, span_from
from alicura_xl.read.sheets.settings.rows import find_settings
from alicura_xl.read.sheets.settings.values import read_settings


def replaced(
    case: PlanningCase, grids: Grids, given: Mapping[str, Any]
) -> tuple[Grids, PlanningCase]:
    """Returns the edited sheets and their case. `given` has the arguments of `Case.replace`."""
    try:
        return _replaced(case, grids, given)
    except InputError as error:
        error.language = case.language
        raise


def _replaced(
    case: PlanningCase, old: Grids, given: Mapping[str, Any]
) -> tuple[Grids, PlanningCase]:
    values = CaseValues(case)
    settings = SettingChanges(values, given.get("settings", {}), given.get("plant_settings", {}))
    tables = [sheet for sheet in INPUT_SHEETS if sheet.key in given and sheet.key in _TABLES]
    grids = settings.applied_to(old)
    first = _first_period(case, grids)
    for sheet in tables:
        grids = with_table(values, grids, sheet, given[sheet.key], first.step)
    changes = [SeriesChange(case, first, values.version, name, given) for name in _SERIES]
    if settings.needs_format > max(values.version, 1):
        grids = _in_newest_format(case, old, grids, settings)
    for change in changes:
        grids = change.applied_to(grids)
    new = read_case(grids, open_future=True)
    _check_nothing_set_aside(case, new)
    settings.check(new)
    moves_horizon = not settings.named.isdisjoint(KEYS)
    for change in changes:
        change.check(new, new.spans if moves_horizon else case.spans)
    if not moves_horizon and new.spans != case.spans:
        raise refusal(_OTHER_HORIZON)
    return grids, new


_TABLES = ("curve", "tailwater", "limits", "bands", "actual")
_SERIES = ("prices", "inflows")
_OTHER_HORIZON = Text(
    "This would change the plan's periods, which follow the data. Give the plan's start and its "
    "length in settings as well.",
    "Esto cambiaría los períodos del plan, que dependen de los datos. Indique además en settings "
    "el comienzo del plan y su duración.",
)


def _first_period(case: PlanningCase, grids: Grids) -> Span:
    """Where the new plan starts. Its series may not be in place yet, so only settings can say."""
    log, rows = Log(), find_settings(find_sheets(grids, Log())["settings"])
    settings, old = read_settings(rows, sorted(KEYS), {}, log), case.spans[0]
    applied = find_settings(find_sheets(case.applied_grids, Log())["settings"])
    whole = find_settings(find_sheets(case.grids, Log())["settings"])
    if all(rows.value(key) == whole.value(key) for key in KEYS):
        return old
    if log.errors and all(applied.value(key) == whole.value(key) for key in KEYS):
        raise log.failure(case.language)
    return span_from(settings.step, first_day(settings) or old.first)


def _in_newest_format(
    case: PlanningCase, old: Grids, grids: Grids, settings: SettingChanges
) -> Grids:
    """States the format that a new setting needs, if the other inputs keep their meaning in it."""
    with suppress(InputError):
        stamped = read_case(with_format(settings.without_unapplied(old)), open_future=True)
        # Format 1 warns of a note that is applied as an input, and stating a format would hide it.
        keeps_warnings = len(stamped.warnings) == len(case.warnings) or settings.needs_format > 2
        if keeps_warnings and _meaning(stamped) == _meaning(case):
            return with_format(grids)
    if settings.needs_format < 3:  # these apply in format 1 too, with a warning
        return grids
    message = Text(
        "This setting needs format {version}, in which other inputs of this workbook would be read "
        "differently. Settle its warnings, and set Format version to {version} in it.",
        "Este parámetro requiere el formato {version}, en el que otros datos de este libro se "
        "leerían de otro modo. Resuelva sus advertencias, y ponga {version} en Versión del "
        "formato.",
        version=FORMAT_VERSION,
    )
    raise refusal(message)


def _meaning(case: PlanningCase) -> object:
    plants = [(plant.reservoir, plant.periods, plant.history) for plant in case.plants]
    return plants, case.discount_rate, case.study, case.inflows_are_totals


def _set_aside(case: PlanningCase) -> set[Cell]:
    found = set()
    for name, grid in case.grids.items():
        applied = case.applied_grids.get(name, ())
        pairs = zip_longest(grid, applied, fillvalue=()) if grid is not applied else ()
        for row, (whole, left) in enumerate(pairs, 1):
            for column, (value, kept) in enumerate(zip_longest(whole, left), 1):
                if value is not None and kept is None:
                    found.add(Cell(name, row, column))
    return found


def _check_nothing_set_aside(old: PlanningCase, new: PlanningCase) -> None:
    """An older workbook opens without an input that is faulty, but a change must not be lost."""
    lost = _set_aside(new) - _set_aside(old)
    if findings := [finding for finding in new.warnings if finding.cell in lost]:
        raise InputError(findings)
