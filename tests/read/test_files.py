import zipfile
from datetime import datetime, time

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from alicura_xl.model.cells import CellError, UnsavedFormula
from alicura_xl.model.findings import InputError
from alicura_xl.read.case import read_case
from alicura_xl.read.cells import size
from alicura_xl.read.files import xlsx_sheet
from alicura_xl.read.files.workbook import load_grids
from tests.read.books import ROOT, assert_same, errors, paper, small, to_book

SHEET = "xl/worksheets/sheet2.xml"  # I Prices


@pytest.fixture
def path(tmp_path):
    to_book(small()).save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def rewrite(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


def add_rows(path, xml):
    rewrite(path, SHEET, lambda data: data.replace(b"</sheetData>", xml + b"</sheetData>"))


def refusal(path):
    with pytest.raises(InputError) as caught:
        load_grids(path)
    return str(caught.value)


def filled(rows):
    return {(r, c): v for r, row in enumerate(rows) for c, v in enumerate(row) if v is not None}


def test_the_values_are_those_that_openpyxl_reads():
    path = ROOT / "workbook" / "paper.xlsx"
    expected = {sheet.title: filled(sheet.values) for sheet in openpyxl.load_workbook(path)}
    expected["Formulas"] = {}  # not an input, and so there by name only
    assert {name: filled(rows) for name, rows in load_grids(path).items()} == expected


@pytest.mark.parametrize("name", ["año & 'co'.xlsx", "macros.xlsm"])
def test_a_plain_workbook_is_complete(tmp_path, name):
    to_book(paper() | {"Notes": [["not read"]]}).save(tmp_path / name)
    assert_same(load_grids(tmp_path / name), paper())
    assert load_grids(tmp_path / name)["Notes"] == ()


@pytest.mark.parametrize("mac", [False, True])
def test_kinds_of_value(tmp_path, mac):
    row = [datetime(2023, 2, 1, 13), True, "a\nb & <c>", 1.5, "#N/A", "=1+1", time(6)]
    book = to_book({"Actual": [row]})
    if mac:
        book.epoch = CALENDAR_MAC_1904
    book["Actual"]["D1"].number_format = '[Red]0.0 "days";General'
    book.save(tmp_path / "a.xlsx")
    (found,) = load_grids(tmp_path / "a.xlsx")["Actual"]
    assert found[:6] == [*row[:4], CellError("#N/A"), UnsavedFormula("=1+1")]
    assert found[6].total_seconds() == 6 * 3600


def test_saved_values_of_formulas_and_the_zero_that_a_library_leaves(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet("Actual")
        sheet.write_formula("A1", "=2*3", None, 6)
        sheet.write_formula("B1", "=2*3")
        sheet.write_rich_string("C1", "hm", book.add_format({"font_script": 1}), "3")
    assert load_grids(tmp_path / "a.xlsx")["Actual"] == [[6, UnsavedFormula("=2*3"), "hm3"]]
    rewrite(tmp_path / "a.xlsx", "xl/workbook.xml", lambda d: d.replace(b'fullCalcOnLoad="1"', b""))
    assert load_grids(tmp_path / "a.xlsx")["Actual"] == [[6, 0, "hm3"]]


def test_a_formula_without_a_value_is_named(tmp_path):
    grids = small()
    grids["I Prices"][2][1] = "=B2*2"
    to_book(grids).save(tmp_path / "a.xlsx")
    assert "=B2*2 has no saved value" in errors(load_grids(tmp_path / "a.xlsx"))["I Prices!B3"]


def test_prefixed_names_and_cells_without_addresses(path):
    xml = (
        b'<x:worksheet xmlns:x="urn:x"><x:sheetData><x:row/><x:row><x:c/><x:c t="inlineStr">'
        b"<x:is><x:t>a</x:t></x:is></x:c><x:c><x:v>2</x:v></x:c></x:row></x:sheetData></x:worksheet>"
    )
    rewrite(path, SHEET, lambda _: xml)
    assert load_grids(path)["I Prices"] == [(), [None, "a", 2]]


def test_rows_that_are_only_formatted_are_not_parsed(path, monkeypatch):
    row = b'<row r="%d" s="0" customFormat="1"><c r="A%d" s="0"/><c r="B%d" s="0"/></row>'
    blank = b"".join(row % (n, n, n) for n in range(5, 1_048_576))
    add_rows(path, blank + b'<row r="1048576"><c r="A1048576" t="str"><v>End</v></c></row>')
    parsed, start = [], xlsx_sheet._SheetParser.start
    monkeypatch.setattr(xlsx_sheet._SheetParser, "start", lambda *a: parsed.append(start(*a)))
    grids = load_grids(path)
    assert len(parsed) < 500
    assert grids["I Prices"][-1] == ["End"]
    assert_same(grids, small())


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.xls", OLE, "save it as an Excel Workbook"),
        ("a.xlsx", OLE + "EncryptedPackage".encode("utf-16-le"), "without a password"),
        ("a.xlsx", b"", "empty"),
        ("a.xlsx", b"<html>", "not an .xlsx"),
        ("a.csv", b"Month,Price", "Import it"),
        ("~$a.xlsx", b"\x05owner", "lock file"),
    ],
    ids=range(6),
)
def test_other_files_get_their_cure(tmp_path, name, data, words):
    (tmp_path / name).write_bytes(data)
    assert words in refusal(tmp_path / name)


@pytest.mark.parametrize(("part", "words"), [("content.xml", ".ods"), ("xl/workbook.bin", ".xlsb")])
def test_other_archives(tmp_path, part, words):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr(part, "")
    assert words in refusal(tmp_path / "a.xlsx")


def test_missing_and_locked_files(path, monkeypatch):
    assert "no such file" in refusal(path.with_name("other.xlsx"))
    assert "folder" in refusal(path.parent)

    def locked(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("alicura_xl.read.files.workbook.open", locked, raising=False)
    assert "Close it" in refusal(path)


def test_damage_anywhere_gives_a_message_or_the_right_case(path):
    data, refused = path.read_bytes(), 0
    for position in range(0, len(data), 23):
        for damaged in (data[:position], data[:position] + b"\xff" + data[position + 1 :]):
            path.write_bytes(damaged)
            try:
                assert_same(load_grids(path), small())
            except InputError:
                refused += 1
    assert refused > len(data) // 23


@pytest.mark.parametrize(
    "change",
    [
        lambda data: b'<!DOCTYPE a [<!ENTITY b "c">]>' + data,
        lambda data: data.replace(b'r="B2"', b'r="B9999999"'),
        lambda data: data.replace(b"<v>10</v>", b"<v>ten</v>"),
        lambda data: data.replace(b'r="B2"', b'r="B2" x="' + b"a" * 6_000_000 + b'"'),
        lambda data: data.replace(
            b"<sheetData>", b"<a>" * 200_000 + b"</a>" * 200_000 + b"<sheetData>"
        ),
    ],
)
def test_xml_that_no_spreadsheet_writes(path, change):
    rewrite(path, SHEET, change)
    assert "damaged" in refusal(path)


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ("MAX_FILE_BYTES", "a file of more than"),
        ("MAX_UNPACKED_BYTES", "unpacked"),
        ("MAX_CELLS", "cells"),
        ("MAX_TEXT", "of text"),
    ],
)
def test_each_size_limit(path, monkeypatch, limit, words):
    monkeypatch.setattr(size, limit, 20)
    assert words in refusal(path)


def test_a_few_far_cells_cannot_fill_the_memory(path):
    row = b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>'
    add_rows(path, b"".join(row % (n, n) for n in range(5, 5000)))
    assert "1,000,000 cells" in refusal(path)


def test_the_cell_limit_holds_for_grids_from_excel():
    with pytest.raises(InputError, match="too large"):
        read_case(small() | {"Actual": [(None,) * 1000] * 1001})


def test_the_limits_on_rows():
    grids = small()
    grids["Settings"] += [["A note"]] * 1000
    grids["IV Curve"] += [[110 + n, 100 + n, 1] for n in range(20_000)]
    found = errors(grids)
    assert "1,000 rows" in found["Settings!A1"]
    assert "20,000 rows" in found["IV Curve!A1"]
