"""Calls a cell function with arguments as Excel gives them, and words its failures.

The add-in's server and `for_xlwings` both answer through this module.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from alicura_xl.excel.descriptions import FUNCTIONS, Function
from alicura_xl.excel.failures import explain
from alicura_xl.excel.values import LONGEST_TEXT, plain_grid
from alicura_xl.model.cells import Grid, Value
from alicura_xl.model.findings import AlicuraError, InputError, speaking
from alicura_xl.model.text import Language, Text

from . import functions
from .functions import Refusal
from .inputs import Inputs

Reply = list[list[Any]]

_DAYS_TO_1904 = 1462
_SERIALS = range(10_000, 100_000)  # the dates of 1931 to 2177, and no year or 199408


def described(name: str) -> Function:
    return FUNCTIONS[f"ALICURA_{name.upper()}"]


def call(name: str, inputs: Inputs, arguments: Sequence[Any], in_1904: bool) -> Reply:
    """`arguments` has rows of cells for each of the function's own, or None if it was left out."""
    with speaking(lambda: inputs.open_case.language):
        return _call(name, inputs, arguments, in_1904)


def failure(error: Exception, language: Language) -> tuple[str, str]:
    """The Excel error that stands for an exception, such as "#NUM!", and its reason."""
    if isinstance(error, Refusal):
        return error.code, error.reason.render(language)
    if isinstance(error, AlicuraError):
        return "#VALUE!" if isinstance(error, InputError) else "#NUM!", _first(error)
    return "#VALUE!", explain(error, language)


def _call(name: str, inputs: Inputs, arguments: Sequence[Any], in_1904: bool) -> Reply:
    names = described(name).values
    grids = {n: plain_grid(a) for n, a in zip(names, arguments, strict=False) if a is not None}
    function: Callable[..., Any] = getattr(functions, name)
    if name in ("level", "volume"):
        many = grids.pop(names[0], [[None]])
        result = function(inputs, many, **{n: _single(grid) for n, grid in grids.items()})
    else:
        values = {argument: _single(grid) for argument, grid in grids.items()}
        for key in ("month", "period"):
            serial = values.get(key)
            if in_1904 and isinstance(serial, float) and int(serial) in _SERIALS:
                values[key] = serial + _DAYS_TO_1904
        if name == "water_value":
            values.setdefault("month", None)
        result = function(inputs, **values)
    if not isinstance(result, list):
        return [[result]]
    # Excel shows an empty item as 0, and may refuse an array that holds a long text.
    return [
        ["" if v is None else v[:LONGEST_TEXT] if isinstance(v, str) else v for v in row]
        for row in result
    ]


def _single(grid: Grid) -> Value:
    if len(grid) > 1 or len(grid[0]) > 1:
        reason = Text(
            "A range was given where one value belongs. The input ranges come after the "
            "function's own arguments.",
            "Se indicó un rango donde va un solo valor. Los rangos de datos van después de los "
            "argumentos propios de la función.",
        )
        raise Refusal("#VALUE!", reason)
    return grid[0][0]


def _first(error: AlicuraError) -> str:
    reason, others = error.findings[0].render(error.language), len(error.findings) - 1
    more = Text(" (And {count} more.)", " (Y {count} más.)", count=others)
    tail = more.render(error.language) if others else ""
    room = LONGEST_TEXT - len(tail)
    return (reason if len(reason) <= room else reason[: room - 1] + "…") + tail
