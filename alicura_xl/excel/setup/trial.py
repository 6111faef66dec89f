"""Does in Excel what a new user does first, in each way, and checks the numbers it gets."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import numpy as np

from alicura_xl import jobs
from alicura_xl.drawing.sheet import Area, Sheet
from alicura_xl.excel.folders import temporary_workbook
from alicura_xl.excel.open_book import run_on_book
from alicura_xl.excel.setup.drive import Driver
from alicura_xl.excel.setup.machine import Diagnosis
from alicura_xl.excel.setup.python import Python
from alicura_xl.excel.xlwings_adapter import patiently
from alicura_xl.model.cells import Cell, Grid, Grids
from alicura_xl.model.text import Language, Text
from alicura_xl.read.case import read_case
from alicura_xl.report.plan.results import solution_table
from alicura_xl.solve.solution import solve_case
from alicura_xl.template.examples import example_grids, example_sheets
from alicura_xl.write.file import save_workbook

_LOADING = 20  # seconds that Excel may take over the add-in, once it shows a workbook
_OURS = re.compile(r"Alicura[_\d]+|alicura_xl_.*")  # the names of the workbooks that a trial opens


def try_ribbon(driver: Driver, python: Python) -> Iterator[Diagnosis]:
    facts = driver.wait_for(lambda: _facts(driver), _LOADING)
    yield _loaded(facts)
    if facts is None:
        return
    yield _ribbon(driver)
    language: Language = "es" if facts[1] == "es" else "en"
    subject = Text("New workbook opens the example", "Libro nuevo abre el ejemplo")
    with _closing_new_books(driver):
        outcome, message = driver.press("new_paper")
        if outcome != "done":
            yield Diagnosis(subject, _excel_said(message))
            return
        book = patiently(lambda: driver.app.books.active)
        yield Diagnosis(subject, _compare(book, example_sheets("paper", language), python))
        yield _solve(driver, book, example_grids("paper", language), python)


def try_formulas(driver: Driver, python: Python) -> Iterator[Diagnosis]:
    with _paper(driver) as book:
        yield from _formula(driver, book, example_grids("paper"), python)


def try_copy(driver: Driver, python: Python) -> Iterator[Diagnosis]:
    subject = Text(
        "Solve a copy gives the right sheets for an unsaved edit",
        "Resolver una copia da las hojas correctas tras un cambio sin guardar",
    )
    yield _solve_an_edit(
        subject, driver, python, lambda _: driver.run("AlicuraCopyMessage", "solve")
    )


def try_xlwings(driver: Driver, python: Python) -> Iterator[Diagnosis]:
    subject = Text(
        "xlwings gives the right sheets for an unsaved edit, with none of our VBA",
        "xlwings da las hojas correctas tras un cambio sin guardar, sin usar nuestro VBA",
    )
    yield _solve_an_edit(
        subject, driver, python, lambda book: patiently(lambda: run_on_book(book, "solve"))
    )


def _solve_an_edit(
    subject: Text, driver: Driver, python: Python, solve: Callable[[Any], str | None]
) -> Diagnosis:
    """`solve` opens a workbook's results as a new one, or returns the message of its failure."""
    with _paper(driver) as book:
        grids = _halve_a_price(book, example_grids("paper"), "={price}/2")
        if message := solve(book):
            return Diagnosis(subject, _excel_said(message.strip()))
        results = patiently(lambda: driver.app.books.active)
        expected = jobs.run("solve", read_case(grids)).sheets
        return Diagnosis(subject, _compare(results, expected, python))


@contextmanager
def _closing_new_books(driver: Driver) -> Iterator[None]:
    """Only our own are closed: Windows may hand this Excel a file that the user opens."""
    before = patiently(lambda: [book.name for book in driver.app.books])
    try:
        yield
    finally:
        for book in patiently(lambda: list(driver.app.books)):
            name = patiently(partial(getattr, book, "name"))
            if name not in before and _OURS.fullmatch(name):
                patiently(book.close if driver.mac else partial(_close, book))


def _close(book: Any) -> None:
    book.api.Close(False)  # xlwings' own names the argument, which needs Excel's type library


@contextmanager
def _paper(driver: Driver) -> Iterator[Any]:
    """The paper's example, opened without the ribbon's help."""
    with temporary_workbook(mac=driver.mac) as path, _closing_new_books(driver):
        save_workbook(example_sheets("paper"), path)
        yield patiently(lambda: driver.app.books.open(path))


def _halve_a_price(book: Any, grids: Grids, formula: str) -> Grids:
    """Enters a formula that gives half of the first `{price}`, and returns the inputs it makes."""
    price, cell = read_case(grids).plant.periods[0].price
    assert cell is not None
    _enter(book, cell, formula.format(price=price))
    rows = [list(row) for row in grids[cell.sheet]]
    rows[cell.row - 1][cell.column - 1] = price / 2
    return {**grids, cell.sheet: rows}


def _facts(driver: Driver) -> list[str] | None:
    """Whether Excel has loaded the ribbon, its language and version. None without the add-in."""
    with suppress(Exception):
        return driver.run("AlicuraFacts").split("|", 2)
    return None


def _loaded(facts: list[str] | None) -> Diagnosis:
    subject = Text(
        "Excel loads the add-in from its start-up folder{version}",
        "Excel carga el complemento desde su carpeta de inicio{version}",
        version=f" ({facts[2]}, {facts[1]})" if facts else "",
    )
    cure = Text(
        "Enable macros if Excel asks, and look in File > Options, under Add-ins > Disabled Items "
        "and under Trust Center > Trusted Locations.",
        "Habilite las macros si Excel lo pide, y revise Archivo > Opciones, en Complementos > "
        "Elementos deshabilitados y en Centro de confianza > Ubicaciones de confianza.",
    )
    return Diagnosis(subject, None if facts else cure)


def _ribbon(driver: Driver) -> Diagnosis:
    subject = Text(
        "Excel builds the Alicurá tab and calls its macros",
        "Excel arma la pestaña Alicurá y llama a sus macros",
    )
    cure = Text(
        "Excel did not load the tab. Look for the tab under File > Options > Customize Ribbon.",
        "Excel no cargó la pestaña. Búsquela en Archivo > Opciones > "
        "Personalizar cinta de opciones.",
    )
    loaded = driver.wait_for(lambda: (_facts(driver) or [""])[0], _LOADING)
    return Diagnosis(subject, None if loaded else cure)


def _solve(driver: Driver, book: Any, grids: Grids, python: Python) -> Diagnosis:
    subject = Text("The Solve button gives the right sheets", "Resolver da las hojas correctas")
    outcome, message = driver.press("solve")
    if outcome not in ("done", "inform"):
        return Diagnosis(subject, _excel_said(message))
    if wrong := _compare(book, jobs.run("solve", read_case(grids)).sheets, python):
        return Diagnosis(subject, wrong)
    # Excel may have refused a chart or a format.
    return Diagnosis(subject, _excel_said(message) if outcome == "inform" else None, certain=False)


def _formula(driver: Driver, book: Any, grids: Grids, python: Python) -> Iterator[Diagnosis]:
    subject = Text(
        "Insert formula gives the whole table of =ALICURA_SOLVE()",
        "Insertar fórmula da toda la tabla de =ALICURA_SOLVE()",
    )
    try:
        outcome, message = driver.press("insert_VI")  # on an input sheet, it takes a new sheet
    except Exception as error:
        outcome, message = "broken", str(error)
    if outcome != "done":  # the functions may work though the button does not
        yield Diagnosis(subject, _excel_said(message), certain=False)
        subject = Text(
            "=ALICURA_SOLVE() works when typed", "=ALICURA_SOLVE() funciona al escribirla"
        )
        cells = patiently(lambda: book.sheets.add().range(_plan("", grids).extent.address))
        patiently(lambda: setattr(cells, "formula_array", "=ALICURA_SOLVE()"))
    name = patiently(lambda: book.sheets.active.name)
    corner, reason = _values(book, name, Area(1, 1, 2, 2))[0]
    if not isinstance(corner, str):  # an error, with its reason beside it
        yield Diagnosis(subject, _excel_said(str(reason)))
        return
    yield Diagnosis(subject, _compare(book, [_plan(name, grids)], python))

    # A price that is itself a formula tests the order in which Excel calculates.
    factor = Cell(name, 1, 60)
    edited = _halve_a_price(book, grids, f"={{price}}*(1-{factor.reference})")
    _enter(book, factor, "=0.5")
    patiently(driver.app.calculate)
    subject = Text("The formula follows an edit", "La fórmula sigue los cambios")
    yield Diagnosis(subject, _compare(book, [_plan(name, edited)], python))


def _enter(book: Any, cell: Cell, formula: str) -> None:
    patiently(lambda: setattr(book.sheets[cell.sheet].range(cell.address), "formula", formula))


def _plan(name: str, grids: Grids) -> Sheet:
    return Sheet(name, name, rows=solution_table(solve_case(read_case(grids)), "VI").grid("en"))


def _values(book: Any, sheet: str, area: Area) -> Grid:
    return patiently(lambda: book.sheets[sheet].range(area.address).options(ndim=2).value)


def _compare(book: Any, sheets: list[Sheet], python: Python) -> Text | None:
    for sheet in sheets:
        if not _same_numbers(sheet.rows, _values(book, sheet.name, sheet.extent)):
            return Text(
                "The numbers on “{sheet}” differ from Python's own. Do not rely on the add-in "
                "here. Save your workbook and use: {command}",
                "Los números de «{sheet}» difieren de los de Python. No confíe en el complemento "
                "en este equipo. Guarde su libro y use: {command}",
                sheet=sheet.name,
                command=python.command("solve", "BOOK.xlsx"),
            )
    return None


def _same_numbers(expected: Grid, shown: Grid) -> bool:
    pairs = [
        (value, shown[row][column])
        for row, values in enumerate(expected)
        for column, value in enumerate(values)
        if isinstance(value, float)
    ]
    return all(isinstance(b, float) and np.isclose(a, b, rtol=1e-9, atol=1e-6) for a, b in pairs)


def _excel_said(message: str) -> Text:
    return Text(
        "Excel answered: {message} See docs/troubleshooting.md.",
        "Excel respondió: {message} Consulte docs/troubleshooting.md.",
        message=message,
    )
