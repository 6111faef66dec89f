"""Reads a case from a workbook's grids."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Grids
from alicura_xl.model.curve import Curve
from alicura_xl.model.findings import InputError
from alicura_xl.model.text import Language
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.lookalikes import is_ours, looks_like_input
from alicura_xl.read.cells.sheet_names import find_sheets, report_missing, sheets_language
from alicura_xl.read.cells.size import check_cells
from alicura_xl.read.checks.unread.sweep import with_unread_reported
from alicura_xl.read.compatibility import (
    read_leniently,
    stamped_as,
    with_newer_inputs_noted,
)
from alicura_xl.read.newest_names import read_with_newest_names
from alicura_xl.read.series.cache import SeriesCache
from alicura_xl.read.sheets.settings.rows import SettingRows, find_settings
from alicura_xl.read.sheets.settings.values import check_version, chosen_language
from alicura_xl.read.workbook import plant_curve, read_sheets


def _open(grids: Grids, log: Log) -> tuple[dict[str, Block], SettingRows, Language]:
    blocks = find_sheets(grids, log)
    rows = find_settings(blocks.get("settings") or Block("", 1, 1, ()))
    language = sheets_language(block.sheet for block in blocks.values())
    return blocks, rows, chosen_language(rows, language)


def read_language(grids: Grids) -> Language:
    """Returns the language that is set, or else that of the sheet names. It never raises."""
    return _open(grids, Log())[2]


def read_case(
    grids: Grids, *, open_future: bool = False, cache: SeriesCache | None = None
) -> PlanningCase:
    """Reads the case, or raises `InputError` with every problem found.

    With `open_future`, inflows and prices may end after the first period, and the rest are
    `UNKNOWN`. A `cache` speeds up reading again after an edit.
    """
    read = partial(_read, open_future=open_future, cache=cache)
    read = partial(read_with_newest_names, read=read)
    try:
        return read(grids)
    except InputError as error:
        return read_leniently(grids, error, read)


def _read(grids: Grids, *, open_future: bool, cache: SeriesCache | None) -> PlanningCase:
    log = Log()
    blocks, rows, language = _open(grids, log)
    check_cells(sum(len(row) for block in blocks.values() for row in block.rows), language)
    if not check_version(rows, log):
        raise log.failure(language)
    report_missing(grids, blocks, log)
    case = read_sheets(rows, blocks, language, log, open_future=open_future, cache=cache)
    used = {block.sheet for block in blocks.values()}
    kept = {n: grid for n, grid in grids.items() if n in used or looks_like_input(n, grid)}
    others = tuple(n for n, grid in grids.items() if n not in used and not is_ours(n, grid))
    if log.ledger.needs_format_1:
        kept = stamped_as(1, kept)
    case = replace(case, grids=kept, applied_grids=kept, other_sheets=others)
    case = with_unread_reported(case, blocks, log, grids)
    return with_newer_inputs_noted(case, blocks, rows) if log.ledger.version < 2 else case


def read_curve_only(grids: Grids, plant: str | None = None) -> Curve:
    """Reads a plant's levels and volumes, whatever is wrong on the other sheets."""
    blocks, rows, language = _open(grids, Log())
    return plant_curve(rows, blocks, plant, language)


def with_format_stated(grids: Grids) -> Grids:
    """Returns the grids to copy: stamped as format 1, if they open only as that."""
    if _open(grids, Log())[1].value("format_version") is None:
        with suppress(InputError):
            return {**grids, **read_case(grids, open_future=True).grids}
    return grids
