"""Reads an open workbook, and opens results beside it, through xlwings alone and with no VBA.

Excel saves the workbook to a file, and the command line's own reader reads that file. `book` is an
`xlwings.Book` throughout, and only xlwings' documented API is used.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from alicura_xl import jobs
from alicura_xl.excel.failures import without_the_copys_name
from alicura_xl.excel.folders import temporary_workbook
from alicura_xl.excel.labels import MESSAGES
from alicura_xl.jobs import comparing
from alicura_xl.model.cells import Grids
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.text import Language, Text
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.write.file import save_workbook
from alicura_xl.write.output import free_path, save_output

_ON_MAC = sys.platform == "darwin"


def load_open_book(book: Any) -> Grids:
    """The input sheets as they stand, unsaved edits included. On a Mac this saves the workbook."""
    if book.app.calculation == "manual":
        book.app.calculate()
    if _ON_MAC:  # xlwings has no way to save a copy there
        path = _saved_file(book)
        book.save()
        return load_grids(path)
    with temporary_workbook() as copy:
        with _file_links_kept(book):
            book.api.SaveCopyAs(str(copy))
        try:
            return load_grids(copy)
        except InputError as error:
            raise without_the_copys_name(error, copy, error.language) from None


def file_of(book: Any) -> Path | None:
    """Returns the workbook's file, or `None` if it was never saved or is only on the web."""
    with suppress(Exception):  # xlwings raises if it cannot place a OneDrive address on the disk
        if (path := Path(book.fullname)).is_absolute() and path.is_file():
            return path.resolve()
    return None


def run_on_book(book: Any, job: str, grids: Grids | None = None) -> None:
    """Opens the job's results as a new workbook. `grids` takes the place of the book's inputs."""
    case = jobs.read_for(job, load_open_book(book) if grids is None else grids)
    sheets = jobs.run(job, case).sheets
    _open_results(
        book,
        jobs.output_suffix(job),
        lambda path: save_output(sheets, case.grids, path, None, case.language),
    )


def compare_with_file(book: Any, file: Path) -> None:
    """Opens the comparison of the workbook, A, with a file, B, as a new workbook."""
    ours = comparing.Workbook(book.name, lambda: load_open_book(book))
    a, b = comparing.read_both(ours, comparing.on_disk(file, Path(book.name)))
    sheets = comparing.compare(a, b).sheets
    _open_results(book, "compared", lambda path: save_workbook(sheets, path, a.case.language))


def chosen_workbook(book: Any, language: Language) -> Path | None:
    """Asks for the file to compare with. Returns `None` if the user cancels."""
    if _ON_MAC:  # xlwings has no dialog for files, and Excel's own is reached here through COM
        message = Text(
            "On a Mac, use Compare on the Alicurá tab, or name the other workbook in a terminal.",
            "En Mac, use Comparar en la pestaña Alicurá, o indique el otro libro en una terminal.",
        )
        raise InputError([Finding(message)], language)
    title = MESSAGES["choose other"].render(language)
    chosen = book.app.api.GetOpenFilename("Excel,*.xlsx;*.xlsm", 1, title)
    return Path(chosen) if isinstance(chosen, str) else None


def _open_results(book: Any, suffix: str, save: Callable[[Path], None]) -> None:
    if _ON_MAC:  # xlwings cannot open a file as a template there, so the results get one that stays
        path = free_path(_saved_file(book), suffix)
        save(path)
        book.app.books.open(path)
        return
    with temporary_workbook("Alicura") as path:
        save(path)
        book.app.books.api.Add(str(path))


def _saved_file(book: Any) -> Path:
    if path := file_of(book):
        return path
    message = Text(
        "Save the workbook on this computer first.", "Guarde primero el libro en este equipo."
    )
    raise InputError([Finding(message)])


@contextmanager
def _file_links_kept(book: Any) -> Iterator[None]:
    """SaveCopyAs points the open workbook's own hyperlinks to files at the copy's folder."""
    links = [link for sheet in book.sheets for link in sheet.api.Hyperlinks]
    addresses = [(link, address) for link in links if (address := link.Address)]
    try:
        yield
    finally:
        for link, address in addresses:
            if link.Address != address:
                link.Address = address
