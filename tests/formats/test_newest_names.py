"""The names that format 3 added neither change nor refuse a workbook that is older."""

import pytest
from pytest import approx

from alicura_xl import Case
from tests.books import write_book
from tests.read.books import errors, warnings
from tests.river.test_as_published import benefit, case_29

OWN_ROWS = [
    [["Inflows", "measured at the bridge"]],
    [["Aportes", 250]],
    [["Inflows", "AIC"], ["Inflows", "1990 to 2020"]],
    [["Pondage", 12]],
    [["Pondage", None, 12]],
    [["Inflow", 12]],
    [["Volumen de regulación", "ver plano"]],
]


def old(version, rows=(), column=None):
    grids = case_29(**({"Format version": version} if version else {}))
    grids["Settings"] += rows
    if column:
        pairs = zip(grids["Plants"], column, strict=True)
        grids["Plants"] = [[*row, *cells] for row, cells in pairs]
    return grids


@pytest.mark.parametrize("version", [None, 2])
@pytest.mark.parametrize("rows", OWN_ROWS, ids=str)
def test_a_row_of_the_users_own_changes_nothing_and_is_kept_in_a_copy(version, rows, tmp_path):
    assert benefit(old(version, rows)) == approx(13_578)
    assert any(cell.startswith("Settings") for cell in warnings(old(version, rows)))
    Case.load(write_book(tmp_path / "old.xlsx", old(version, rows))).save(tmp_path / "copy.xlsx")
    copy = Case.load(tmp_path / "copy.xlsx")
    assert copy.solve().nonlinear_benefit == approx(13_578)
    assert rows[0][0] in [row[0] for row in copy._case.grids["Settings"] if row]


@pytest.mark.parametrize("version", [None, 2])
@pytest.mark.parametrize("name", ["Pondage", "Inflows", "Pondages"])
def test_a_column_of_notes_on_plants_changes_nothing(version, name):
    assert benefit(old(version, column=[[name], ["large"], ["small"]])) == approx(13_578)


def test_a_stated_older_format_leaves_the_setting_out_until_the_advice_is_taken():
    total = [["Inflows", "total"]]
    assert benefit(old(2, total)) == approx(13_578)
    assert "set Format version to 3" in warnings(old(2, total))["Settings!B3"]
    assert benefit(old(3, total)) == benefit(old(None, total)) == approx(9198)


def test_in_format_3_a_bad_value_is_refused():
    assert list(errors(old(3, [["Inflows", "totl"]]))) == ["Settings!B3"]
    for version in (None, 2, 3):  # the releases refused a column of numbers that they did not know
        assert list(errors(old(version, column=[["Pondage"], [None], [-1]]))) == ["Plants!F3"]
