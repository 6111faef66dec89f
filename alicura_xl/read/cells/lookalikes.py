"""Sheets that are not inputs but are named like one, so that a user may expect them to count."""

from __future__ import annotations

from datetime import date
from functools import cache, lru_cache

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Grid
from alicura_xl.model.layout import INPUT_SHEETS, LIMITS, InputSheet
from alicura_xl.read.cells.names import fold
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.cells.sheet_names import is_input_sheet

# The corner of such a sheet in which numbers are looked for.
SAMPLE_ROWS, SAMPLE_COLUMNS = 200, 50

_OTHER_NAMES = {"actual operation": "actual", "actuals": "actual", "operacion historica": "actual"}


def _stems(name: str) -> frozenset[str]:
    """The same in the singular and the plural, and in any order."""
    words = (fold(word.removesuffix("s")).rstrip("aeo") for word in fold(name).split())
    return frozenset(words) - {"d", "of"}


@cache
def _limit_columns() -> list[frozenset[str]]:
    """A sheet may be named for one limit, as "Cotas máximas" is."""
    fields = (one for one in LIMITS.fields if one.quantities)
    names = (
        name for one in fields for name in (one.label.en, one.label.es, *one.aliases.split(","))
    )
    return [_stems(name) for name in names if name]


@lru_cache(maxsize=512)
def named_like(name: str) -> InputSheet | None:
    """The input whose word is in a sheet's name, as in "Operating limits" or "Precios 2026"."""
    folded = fold(name)
    is_unrelated = any(f" {words}" in f" {folded}" for words in vocabulary.UNRELATED_SHEETS)
    if is_result_sheet(name) or is_unrelated:
        return None
    words = {word.rstrip("0123456789") for word in folded.split()}
    key = next((key for key, own in vocabulary.SHEET_WORDS.items() if words & own), None)
    stems = _stems(folded)
    if any(column <= stems for column in _limit_columns()):
        key = "limits"
    elif key == "volumes" and stems & _stems("level elevation cota nivel"):
        key = "curve"
    if folded.startswith(("actual ", "operacion real")):
        key = key or "actual"
    key = key or _OTHER_NAMES.get(folded)
    return next((sheet for sheet in INPUT_SHEETS if sheet.key == key), None)


def looks_like_input(name: str, grid: Grid) -> bool:
    """Whether a sheet that is not read is named like an input, and has numbers or dates."""
    if not grid or named_like(name) is None:
        return False
    return any(is_numeric(v) or isinstance(v, date) for row in grid[:SAMPLE_ROWS] for v in row)


def is_lookalike(name: str) -> bool:
    return named_like(name) is not None and not is_input_sheet(name)


def is_result_sheet(name: str) -> bool:
    """Whether we wrote a sheet. Its name has brackets if the user's workbook already had it."""
    return fold(name.partition("(")[0]) in vocabulary.RESULT_SHEETS


def is_ours(name: str, grid: Grid) -> bool:
    """Like `is_result_sheet`. "Operation" is a likely name for a user's sheet, so its title tells.

    Excel sends only the cells of input sheets, so there the name must do.
    """
    if fold(name.partition("(")[0]) not in ("operation", "plan de operacion"):
        return is_result_sheet(name)
    return not grid or (bool(grid[0]) and fold(str(grid[0][0])) in vocabulary.OPERATION_TITLES)
