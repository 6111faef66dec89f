"""Macros and cell functions for xlwings' own add-in. They need none of alicura_xl's VBA.

For xlwings' Run main and Import Functions buttons, put this line in a file that is named like the
workbook, such as `plan.py` beside `plan.xlsm`:

    from alicura_xl.udfs.for_xlwings import *

Each macro reads the calling workbook, unsaved edits included, and opens its results as a new
workbook. With no add-in at all, this does the same for the workbook that is active in Excel:

    python -m alicura_xl.udfs.for_xlwings [solve|rule|scenarios|backtest|retrospective]
    python -m alicura_xl.udfs.for_xlwings compare OTHER.xlsx
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import xlwings as xw

from alicura_xl import jobs
from alicura_xl.excel.descriptions import FUNCTIONS
from alicura_xl.excel.failures import explain, listed
from alicura_xl.excel.open_book import chosen_workbook, compare_with_file, run_on_book
from alicura_xl.excel.open_range import read_range
from alicura_xl.excel.values import LONGEST_TEXT
from alicura_xl.model.cells import Grids
from alicura_xl.model.findings import AlicuraError
from alicura_xl.model.formats import is_1904
from alicura_xl.model.text import Language, Text
from alicura_xl.read.cells.sheet_names import sheets_language
from alicura_xl.template.examples import example_grids

from .arguments import Refusal
from .calls import call, described, failure
from .inputs import RANGE_NAMES, from_ranges

__all__ = [
    "ALICURA_BENEFIT",
    "ALICURA_LEVEL",
    "ALICURA_RELEASE",
    "ALICURA_SOLVE",
    "ALICURA_VALUE",
    "ALICURA_VOLUME",
    "ALICURA_WATER_VALUE",
    "backtest",
    "compare",
    "main",
    "regenerate",
    "retrospective",
    "rule",
    "scenarios",
]

F = TypeVar("F", bound=Callable[..., Any])

_LEFT_OUT = object()  # None is a blank cell, which must not pass for the default


# xlwings takes a return annotation for a converter, and has none for `None`.
@xw.sub
def main() -> Any:
    """Find the plan that earns most."""
    _macro("solve")


@xw.sub
def rule() -> Any:
    """Fit the operating rule, and recommend this period's release."""
    _macro("rule")


@xw.sub
def scenarios() -> Any:
    """Solve under every past inflow sequence and price factor."""
    _macro("scenarios")


@xw.sub
def backtest() -> Any:
    """Test the rule against keeping full and against perfect foresight."""
    _macro("backtest")


@xw.sub
def retrospective() -> Any:
    """Set the real operation beside the plans and the rule."""
    _macro("retrospective")


@xw.sub
def compare() -> Any:
    """Compare this workbook with a saved one that you choose."""
    _macro("compare")


@xw.sub
def regenerate() -> Any:
    """Compute the paper's Tables V to VIII from its own inputs."""
    _macro("solve", example_grids("paper", sheets_language(xw.Book.caller().sheet_names)))


def _macro(job: str, grids: Grids | None = None) -> None:
    book = xw.Book.caller()
    if message := _attempt(book, job, grids):
        book.app.alert(message, "Alicurá", mode="critical")


def _attempt(book: xw.Book, job: str, grids: Grids | None = None, other: Path | None = None) -> str:
    """Returns the message of a failure, where xlwings would show a traceback."""
    try:
        if job != "compare":
            run_on_book(book, job, grids)
        elif file := other or chosen_workbook(book, sheets_language(book.sheet_names)):
            compare_with_file(book, file)
    except AlicuraError as error:
        return listed(error.findings, error.language, on_ribbon=False)
    except Exception as error:
        return explain(error, sheets_language(book.sheet_names))
    return ""


def _cell_function(function: F) -> F:
    """Declares a function to xlwings, with the add-in's own descriptions for the wizard."""
    known = FUNCTIONS[function.__name__]
    function.__doc__ = f"{known.description.en.partition(' On bad input')[0]} Give the ranges."
    for argument, words in known.arguments.items():
        name = argument.strip("[]")
        if name in known.ranges:
            xw.arg(name, xw.Range, doc=f"{words.en.partition('. ')[0].rstrip('.')}.")(function)
        else:
            xw.arg(name, "raw", doc=words.en)(function)
    xw.func(category="Alicura")(function)
    return function


@_cell_function
def ALICURA_SOLVE(
    table: Any = _LEFT_OUT,
    prices: Any = _LEFT_OUT,
    inflows: Any = _LEFT_OUT,
    curve: Any = _LEFT_OUT,
    settings: Any = _LEFT_OUT,
    limits: Any = _LEFT_OUT,
    bands: Any = _LEFT_OUT,
    tailwater: Any = _LEFT_OUT,
    plant: Any = _LEFT_OUT,
) -> Any:
    return _answer("solve", locals())


@_cell_function
def ALICURA_BENEFIT(
    model: Any = _LEFT_OUT,
    prices: Any = _LEFT_OUT,
    inflows: Any = _LEFT_OUT,
    curve: Any = _LEFT_OUT,
    settings: Any = _LEFT_OUT,
    limits: Any = _LEFT_OUT,
    bands: Any = _LEFT_OUT,
    tailwater: Any = _LEFT_OUT,
    plant: Any = _LEFT_OUT,
) -> Any:
    return _answer("benefit", locals())


@_cell_function
def ALICURA_WATER_VALUE(
    month: Any,
    model: Any = _LEFT_OUT,
    side: Any = _LEFT_OUT,
    prices: Any = _LEFT_OUT,
    inflows: Any = _LEFT_OUT,
    curve: Any = _LEFT_OUT,
    settings: Any = _LEFT_OUT,
    limits: Any = _LEFT_OUT,
    bands: Any = _LEFT_OUT,
    tailwater: Any = _LEFT_OUT,
    plant: Any = _LEFT_OUT,
) -> Any:
    return _answer("water_value", locals())


@_cell_function
def ALICURA_RELEASE(
    month: Any = _LEFT_OUT,
    volume: Any = _LEFT_OUT,
    inflow: Any = _LEFT_OUT,
    price: Any = _LEFT_OUT,
    prices: Any = _LEFT_OUT,
    inflows: Any = _LEFT_OUT,
    curve: Any = _LEFT_OUT,
    settings: Any = _LEFT_OUT,
    limits: Any = _LEFT_OUT,
    bands: Any = _LEFT_OUT,
    tailwater: Any = _LEFT_OUT,
    plant: Any = _LEFT_OUT,
) -> Any:
    return _answer("release", locals())


@_cell_function
def ALICURA_LEVEL(
    volume: Any,
    curve: Any = _LEFT_OUT,
    plant: Any = _LEFT_OUT,
) -> Any:
    return _answer("level", locals())


@_cell_function
def ALICURA_VOLUME(
    level: Any,
    curve: Any = _LEFT_OUT,
    plant: Any = _LEFT_OUT,
) -> Any:
    return _answer("volume", locals())


@_cell_function
def ALICURA_VALUE(
    column: Any,
    period: Any,
    plant: Any = _LEFT_OUT,
    prices: Any = _LEFT_OUT,
    inflows: Any = _LEFT_OUT,
    curve: Any = _LEFT_OUT,
    settings: Any = _LEFT_OUT,
    limits: Any = _LEFT_OUT,
    bands: Any = _LEFT_OUT,
    tailwater: Any = _LEFT_OUT,
) -> Any:
    return _answer("value", locals())


def _answer(name: str, given: Mapping[str, Any]) -> Any:
    """xlwings has no error values, so a failure is a text that starts with the error's code."""
    function, inputs = described(name), None
    try:
        ranges = {one: given[one] for one in function.ranges if given[one] is not _LEFT_OUT}
        _require_cells(ranges)
        blocks = [read_range(ranges[one]) if one in ranges else None for one in RANGE_NAMES]
        inputs = from_ranges(blocks)
        arguments = [_rows(given[one]) for one in function.values]
        in_1904 = is_1904(next(filter(None, blocks)).rows)
        return call(name, inputs, arguments, in_1904)
    except Exception as error:
        language: Language = "en"
        with suppress(AlicuraError):
            language = inputs.open_case.language if inputs else language
        return " ".join(failure(error, language))[:LONGEST_TEXT]


def _require_cells(ranges: Mapping[str, Any]) -> None:
    """xlwings gives None for an argument that is not a reference to cells."""
    if not ranges:
        reason = Text(
            "Give the inputs as ranges. Through xlwings, a function does not read the workbook's "
            "input sheets by itself.",
            "Indique los datos como rangos. A través de xlwings, una función no lee por sí sola "
            "las hojas de datos del libro.",
        )
        raise Refusal("#VALUE!", reason)
    for name, cells in ranges.items():
        if cells is None or "," in cells.address or ";" in cells.address:
            reason = Text(
                "Give {name} as one rectangle of cells, and not as a computed value.",
                "Indique {name} como un solo rectángulo de celdas, y no como un valor calculado.",
                name=name,
            )
            raise Refusal("#VALUE!", reason)


def _rows(argument: Any) -> Any:
    """A raw argument is a single value, a row or a table."""
    if argument is _LEFT_OUT:
        return None
    if not isinstance(argument, tuple):
        return [[argument]]
    return argument if isinstance(argument[0], tuple) else [argument]


def _from_a_terminal() -> str | None:
    """Returns the message to exit with."""
    import alicura_xl.excel.xlwings_adapter  # noqa: F401 (or at exit xlwings kills any Excel without a book)

    parser = argparse.ArgumentParser(
        description="Run a job on the workbook that is active in Excel."
    )
    parser.add_argument("job", nargs="?", choices=[*jobs.NAMES, "compare"], default="solve")
    parser.add_argument("other", nargs="?", type=Path, help="the workbook to compare with")
    args = parser.parse_args()
    job = args.job
    if args.other and job != "compare":
        parser.error("only compare takes another workbook")
    try:
        book = xw.books.active
        print(f"{job}: {book.name}", flush=True)
    except Exception:
        return "Open the workbook in Excel first. / Abra primero el libro en Excel."
    return _attempt(book, job, other=args.other) or None


if __name__ == "__main__":
    sys.exit(_from_a_terminal())
