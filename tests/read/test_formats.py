"""Number formats, merged cells and the 1904 date system, from the file to the number read."""

import copy
import zipfile
from datetime import date, datetime, timedelta

import pytest

from alicura_xl.model.formats import Formatted, SheetGrid, formatted, shown_unit
from alicura_xl.model.spans import Days, Month
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import Quantity
from alicura_xl.read.case import read_case
from alicura_xl.read.cells.block import Block, Transposed
from alicura_xl.read.files.workbook import load_grids
from tests.read.books import assert_same, errors, small, to_book
from tests.read.test_files import add_rows


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        ("0.0%", "%"),
        ('#,##0 "m³/s"', "m³/s"),
        (r"0\ \h\m\3;[Red]0", "hm3"),
        ('"$"0.00"/MWh"', "$/MWh"),
        ("[$€-C0A] 0.00", ""),
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', ""),
        ("General", ""),
        ("0.00E+00", ""),
        ("# ?/?", ""),
        ('0.0"×"', ""),
    ],
)
def test_the_unit_that_a_format_shows(code, unit):
    assert shown_unit(formatted(5.0, code)) == unit


def test_a_date_format_gives_a_date_in_either_system():
    assert formatted(45658.0, "d/m/yyyy") == datetime(2025, 1, 1)
    assert formatted(44196.0, "mmm-yy", True) == datetime(2025, 1, 1)
    assert formatted(0.25, "h:mm") == timedelta(hours=6)


def test_a_cache_key_tells_grids_apart():
    share = formatted(0.5, "0%")
    grids = [[[0.5]], [[share]], [[formatted(0.5, '0 "m"')]]]
    grids += [SheetGrid([[0.5]], [(1, 1, 2, 1)]), SheetGrid([[0.5]], is_1904=True)]
    assert len(set(map(repr, grids))) == len(grids)
    assert repr(copy.deepcopy(grids)) == repr(grids)


def test_a_file_keeps_formats_and_merges(tmp_path):
    book = to_book({"Limits": [["a", 0.5, 2], ["b"]]})
    book["Limits"]["B1"].number_format = "0%"
    book["Limits"].merge_cells("B1:B2")
    book.save(tmp_path / "a.xlsx")
    grid = load_grids(tmp_path / "a.xlsx")["Limits"]
    assert [isinstance(value, Formatted) for value in grid[0]] == [False, True, False]
    assert Block("Limits", 1, 1, grid).origin(2, 2) == (1, 2)
    assert Transposed("Limits", 1, 1, grid).origin(2, 2) == (2, 1)


@pytest.mark.parametrize("code", ["0%", '0 "MW"', '#,##0, "hm³"'])
def test_a_format_that_contradicts_the_unit_is_refused(code):
    curve = [["Level", "Volume (hm³)", "Efficiency"], [100, 0, 1], [110, formatted(100.0, code), 1]]
    assert "format" in errors(small() | {"IV Curve": curve})["IV Curve!B3"]


@pytest.mark.parametrize("code", ['0 "hm³"', '0 "approx."', "#,##0,", '0,, "M"', '"$"0.00'])
def test_a_format_that_changes_nothing(code):
    curve = [["Level", "Volume (hm³)", "Efficiency"], [100, 0, 1], [110, formatted(100.0, code), 1]]
    assert_same(small() | {"IV Curve": curve}, small())


def test_a_format_that_a_whole_column_shows_is_its_unit():
    limits = [["Month", "Minimum release"], ["Jan", formatted(1.0, '0 "m³/s"')]]
    same = [["Month", "Minimum release"], ["Jan", 31 * 0.0864]]
    assert_same(small() | {"Limits": limits}, small() | {"Limits": same})


def test_a_value_written_twice_in_a_cell_is_read_once(tmp_path):
    to_book(small()).save(path := tmp_path / "a.xlsx")
    for inside in (b"<v>42</v><is><t>42</t></is>", b"<is><t>42</t></is><v>42</v>"):
        add_rows(path, b'<row r="4"><c r="B4" t="inlineStr">' + inside + b"</c></row>")
        assert read_case(load_grids(path)).plant.periods[2].price.value == 42


def test_an_archive_with_backslashes(tmp_path):
    to_book(small()).save(tmp_path / "a.xlsx")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as old, zipfile.ZipFile(tmp_path / "b", "w") as new:
        for name in old.namelist():
            new.writestr(name.replace("/", "\\"), old.read(name))
    assert_same(load_grids(tmp_path / "b"), small())


WEEK = Days(date(2025, 1, 29), 7)  # three days of January and four of February


@pytest.mark.parametrize(
    ("text", "target", "span", "factor"),
    [
        ("m³/s", Quantity.VOLUME, WEEK, 0.6048),
        ("hm³", Quantity.FLOW, WEEK, 1 / 0.6048),
        ("hm³/week", Quantity.VOLUME, WEEK, 1),
        ("hm³ a month", Quantity.VOLUME, WEEK, 3 / 31 + 4 / 28),
        ("hm³/mes", Quantity.VOLUME, Month(2025, 2), 1),
        ("mm/día", Quantity.DEPTH, Month(2025, 2), 28),
        ("in/month", Quantity.DEPTH, Month(2025, 2), 25.4),
        ("MW", Quantity.ENERGY, WEEK, 168),
        ("GWh", Quantity.ENERGY, WEEK, 1000),
        ("cm a day", Quantity.RATE, WEEK, 0.01),
        ("ha", Quantity.AREA, WEEK, 0.01),
        ("% anual", Quantity.YEARLY, WEEK, 1),
    ],
)
def test_units_over_any_span(text, target, span, factor):
    assert parse_unit(text).scale(target, span) == pytest.approx(factor)
