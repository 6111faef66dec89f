"""Reads the saved values of an .xlsx or .xlsm workbook.

Importing openpyxl takes longer than a whole solve, and it needs two passes to tell a formula
without a saved value from a blank. This reads the few parts that hold values, with expat.
"""

from __future__ import annotations

import zipfile

from alicura_xl.model.cells import Grid
from alicura_xl.model.formats import is_telling
from alicura_xl.read.cells.lookalikes import is_lookalike
from alicura_xl.read.cells.sheet_names import is_input_sheet
from alicura_xl.read.files.xlsx_parts import Attributes, Package, local
from alicura_xl.read.files.xlsx_sheet import SharedParts, read_sheet, sample_sheet, unescape

_MOST_SAMPLED = 20
_TRUE = ("1", "true")
_DATES = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59))
_BUILT_IN = {9: "0%", 10: "0.00%"} | dict.fromkeys(_DATES, "yyyy-mm-dd")


def read_archive(archive: zipfile.ZipFile, every_sheet: bool = False) -> dict[str, Grid]:
    """Reads the input sheets, or every sheet. Of one named like an input, it reads a corner."""
    package = Package(archive)
    main = dict(package.related("").values())["officeDocument"]
    related = package.related(main)
    listing = package.elements(main, "sheet", "workbookPr", "calcPr")
    sheets = {one["name"]: related.get(one.get("id", "")) for tag, one in listing if tag == "sheet"}
    paths = {name: part[1] for name, part in sheets.items() if part and part[0] == "worksheet"}
    wanted = {name: path for name, path in paths.items() if every_sheet or is_input_sheet(name)}
    if len(set(wanted.values())) < len(wanted):
        raise ValueError("two sheets in one part")
    package.expect(wanted.values())
    book = _shared_parts(package, dict(related.values()), [one for _, one in listing])
    grids: dict[str, Grid] = dict.fromkeys(sheets, ())
    for name, path in wanted.items():
        grids[name] = read_sheet(package, path, book)
    alike = [name for name in sheets if name not in wanted and is_lookalike(name)]
    for name in alike[:_MOST_SAMPLED]:
        if name in paths:
            grids[name] = sample_sheet(package, paths[name], book)
    return grids


def _shared_parts(
    package: Package, paths: dict[str, str], options: list[Attributes]
) -> SharedParts:
    return SharedParts(
        _shared_strings(package, paths["sharedStrings"]) if "sharedStrings" in paths else [],
        _formats(package, paths["styles"]) if "styles" in paths else {},
        is_1904=any(one.get("date1904") in _TRUE for one in options),
        uncalculated=any(one.get("fullCalcOnLoad") in _TRUE for one in options),
    )


def _shared_strings(package: Package, part: str) -> list[str]:
    strings: list[str] = []
    pieces: list[str] = []
    inside = {"t": False, "rPh": False}  # rPh is a phonetic guide, not the text

    def start(name: str, _: Attributes) -> None:
        if (name := local(name)) in inside:
            inside[name] = True

    def end(name: str) -> None:
        if (name := local(name)) == "si":
            strings.append(unescape("".join(pieces)))
            pieces.clear()
        elif name in inside:
            inside[name] = False

    def text(data: str) -> None:
        if inside["t"] and not inside["rPh"]:
            package.count_text(len(data))
            pieces.append(data)

    package.parse(package.chunks(part), start, end, text)
    return strings


def _formats(package: Package, part: str) -> dict[str, str]:
    """Returns the number formats that show a date, a time or a unit, keyed by cell style."""
    codes, found = dict(_BUILT_IN), {}
    index: int | None = None
    for tag, one in package.elements(part, "numFmt", "cellXfs", "xf", "dxfs"):
        if tag == "dxfs":
            break
        if tag == "numFmt":
            codes[int(one["numFmtId"])] = one["formatCode"][:255]
        elif tag == "cellXfs":
            index = 0
        elif index is not None:
            if is_telling(code := codes.get(int(one.get("numFmtId", 0)), "")):
                found[str(index)] = code
            index += 1
    return found
