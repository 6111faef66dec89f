"""Reads a CSV file into a block, whatever its encoding and separator."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from alicura_xl.model.text import Language, Text
from alicura_xl.read.cells.block import Block
from alicura_xl.read.cells.size import check_cells
from alicura_xl.read.files.workbook import read_bytes, unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Bytes that are not UTF-8 are taken as Windows' Western code page, even in a file that mixes both.
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_SEPARATORS = "\t;|, "  # a comma or a space may also be part of a number or a date
_FIGURES = re.compile(r"[-+$€(]*[0-9][-0-9.,:/ )]*")  # a number or a date
_NOT_TEXT = Text(
    "It is not a CSV text file. Save it from Excel as CSV, or paste its cells into the workbook.",
    "No es un archivo de texto CSV. Guárdelo desde Excel como CSV, o pegue sus celdas en el libro.",
)


_NOT_A_TABLE = Text(
    "It is a JSON, XML or web file, and not a table. Download the data as CSV or Excel instead.",
    "Es un archivo JSON, XML o web, y no una tabla. Descargue los datos como CSV o Excel.",
)


def read_csv(path: str | Path, language: Language = "en") -> Block:
    """Rows are numbered as Excel would show them, and the block is named after the file."""
    text = _decode(read_bytes(path, language))
    if text is None:
        raise unreadable(path, _NOT_TEXT, language)
    if re.match(r'\ufeff?\s*(\{\s*"|\[\s*[\[{]|<[?!a-zA-Z])', text):
        raise unreadable(path, _NOT_A_TABLE, language)
    text = re.sub(r"\r+\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a")
    if declared := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    check_cells(text.count("\n") + (text.count(separator) if separator != " " else 0), language)
    try:
        rows = [[_plain(value) for value in row] for row in _rows(text, separator, strict=True)]
    except (csv.Error, ValueError) as error:
        reason = Text(
            "A quotation mark is not closed, or a field is too long. Correct the file.",
            "Hay comillas sin cerrar, o un campo demasiado largo. Corrija el archivo.",
        )
        raise unreadable(path, reason, language) from error
    check_cells(sum(map(len, rows)), language)
    return Block(Path(path).name, 1, 1, rows)


def _decode(data: bytes) -> str | None:
    """Decodes the file, or returns `None` if it is not text.

    A wrong guess of the code page can only garble a header, and a garbled unit is refused.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding) if encoding else data.decode("utf-8", "surrogateescape")
    except UnicodeDecodeError:
        return None
    return None if "\x00" in text else text.translate(_WESTERN)


def _rows(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    text = re.sub(r'(?<=") +(?=[,;|\t\n])', "", text) if strict and separator != " " else text
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _separator(text: str) -> str:
    """The first that sets a number apart in most lines with digits, or else that splits them."""
    splitting = []
    for separator in _SEPARATORS:
        try:
            rows = list(islice(_rows(text[:100_000], separator), 500))
        except csv.Error:
            continue
        rows = [row for row in rows if re.search("[0-9]", "".join(row))]
        split = [row for row in rows if len(row) > 1]
        if split and 2 * len(split) >= len(rows):
            numbered = sum(any(map(_FIGURES.fullmatch, row)) for row in split)
            if 2 * numbered >= len(split) and separator != " ":
                return separator
            splitting.append(separator)
    return splitting[0] if splitting else ","


def _plain(value: str) -> str:
    """Exports guard a field from Excel as ="1994-04" or '1994-04."""
    value = value.strip()
    return value[2:-1] if value.startswith('="') and value.endswith('"') else value.strip("'")
