"""Reads an open workbook, and opens results beside it, through xlwings alone and with no VBA.

Excel saves the workbook to a file, and the command line's own reader reads that file. `book` is an
`xlwings.Book` throughout, and only xlwings' documented API is used.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from alicura_xl import jobs
from alicura_xl.excel.failures import without_the_copys_name
from alicura_xl.excel.folders import temporary_workbook
from alicura_xl.model.cells import Grids
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.text import Text
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.write.output import save_output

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
    if _ON_MAC:  # nor can it open a file as a template, so the results get a file that stays
        path = jobs.default_output(job, _saved_file(book))
        save_output(sheets, case.grids, path, None, case.language)
        book.app.books.open(path)
        return
    with temporary_workbook("Alicura") as path:
        save_output(sheets, case.grids, path, None, case.language)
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
