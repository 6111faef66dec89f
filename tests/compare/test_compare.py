"""A comparison's figures, refusals and files, on the command line and in Python."""

import openpyxl
import pytest

from alicura_xl import Case, InfeasibleError, InputError
from alicura_xl.cli.main import main
from alicura_xl.model.cells import Cell
from tests.books import edited, run_json, small_grids, write_book
from tests.compare.books import seeded_book
from tests.river.books import book as river_book

SETTINGS = {"Initial volume": 50, "Maximum turbined volume": 30}


@pytest.fixture
def books(tmp_path):
    def write(a, b):
        return write_book(tmp_path / "a.xlsx", a), write_book(tmp_path / "b.xlsx", b)

    return write


def small(prices=(10, 20), inflows=(0, 0), **settings):
    return small_grids(prices, inflows, SETTINGS | settings)


def test_a_hand_answer(books, capsys):
    """A turbines 20 and 30. B must pass 100 more, so it turbines 30 and 30 and spills the rest."""
    a, b = books(small(), small([15, 20], [100, 0], **{"Maximum volume": 50}))
    status, data = run_json(capsys, "compare", a, b)
    assert (status, data["status"], data["within_gaps"]) == (0, "optimal", False)
    assert data["benefit_change"] == pytest.approx(30 * 15 + 30 * 20 - 800)
    assert data["energy_change"] == pytest.approx(10)
    assert data["spilled_change"] + data["final_volume_change"] == pytest.approx(90)
    assert data["plants"][""]["a"]["level"] == pytest.approx([103, 100])
    assert data["differences"][0]["b"] == {
        "values": [15],
        "unit": "$/MWh",
        "cells": ["I Prices!B2"],
    }
    written = openpyxl.load_workbook(a.with_name("a-compared.xlsx"))
    assert written.sheetnames == ["Comparison", "Differences", "Both plans"]
    assert [cell.value for cell in written["Comparison"][11][1:4]] == [800, 1050, 250]
    [chart] = written["Comparison"]._charts
    assert [one.val.numRef.f for one in chart.series] == [
        "'Both plans'!$B$6:$B$7",
        "'Both plans'!$C$6:$C$7",
    ]


@pytest.mark.parametrize(("seed", "plants"), [(1, 1), (2, 1), (3, 1), (4, 2), (6, 3)])
def test_it_agrees_with_two_separate_solves(books, capsys, seed, plants):
    grids = seeded_book(seed, plants=plants)
    prices = {Cell("I Prices", row, 2): (row * 37) % 50 for row in range(2, 15)}
    paths = books(grids, edited(grids, prices))
    a, b = (run_json(capsys, "solve", path)[1] for path in paths)
    data = run_json(capsys, "compare", *paths)[1]

    change = b["nonlinear"]["benefit"] - a["nonlinear"]["benefit"]
    assert data["benefit_change"] == pytest.approx(change, rel=1e-9) and change
    parts = [one.get("plants", {"": one}) for one in (a, b)]
    for key in ("energy", "spilled"):
        total = 0
        for name, plant in data["plants"].items():
            ours, theirs = (one[name]["nonlinear"] for one in parts)
            total += (own := sum(theirs[key]) - sum(ours[key]))
            assert plant[f"{key}_change"] == pytest.approx(own, abs=1e-6)
            assert plant["benefit_change"] == pytest.approx(theirs["benefit"] - ours["benefit"])
            assert (plant["a"]["volume"], plant["b"]["volume"]) == (
                ours["volume"],
                theirs["volume"],
            )
        assert data[f"{key}_change"] == pytest.approx(total, abs=1e-6)
    for side, alone in (("A", a), ("B", b)):
        cells = [one["cell"] for one in data["warnings"] if one["side"] == side]
        assert cells == [one["cell"] for one in alone["warnings"]]


def test_a_plant_that_one_case_lacks_counts_as_nothing(books, capsys):
    """The lake's 12 hm³ earn 20 each, and 10 of them 60 more at the plant below."""
    river = river_book([20], [])
    lake = {**river, "Plants": [river["Plants"][0], ["LAGO", None, 12, 60]]}
    data = run_json(capsys, "compare", *books(lake, river))[1]
    changes = {name: plant["benefit_change"] for name, plant in data["plants"].items()}
    assert changes == pytest.approx({"LAGO": 0, "Paso": 600})
    assert data["plants"]["Paso"]["a"] is None and data["benefit_change"] == pytest.approx(600)


def test_a_lake_without_levels_is_charted_by_its_volume(tmp_path):
    a = river_book([20, 10], [], [0, 0])
    a["Plants"][1][3] = 0
    a["IV Curve"] = [["Plant", "Volume"], ["Lago", 0], ["Lago", 100]]
    Case(a).compare(Case(river_book([20, 10], [], [0, 0]))).save(tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    [chart] = book["Comparison"]._charts
    assert chart.series[0].val.numRef.f == "'Both plans'!$E$6:$E$7"
    assert book["Both plans"]["E4"].value == "Volume at the end"


def test_a_change_within_the_gaps_is_said_to_be():
    a = Case.example("plant")
    alone = a.solve()
    gap, energy = alone.upper_bound - alone.nonlinear_benefit, alone.table("VI")["nonlinear_energy"]
    month = int(energy[:12].argmax())
    price = Cell("I Prices", 8, 2 + month)
    old = a._grids[price.sheet][price.row - 1][price.column - 1]
    for share, is_within in ((0.5, True), (5, False)):
        result = a.compare(Case(edited(a._grids, {price: old + share * gap / energy[month]})))
        assert result.benefit_change == pytest.approx(share * gap, rel=0.05)
        assert result.within_gaps == is_within == ("smaller than the two plans'" in str(result))


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (small([10, 20, 30], [0, 0, 0]), "B (b.xlsx) runs from 1 Apr 2000 to 30 Jun 2000"),
        (small(Step="day"), "by the day"),
        (small() | {"I Prices": [["Price (EUR/MWh)"], *small()["I Prices"]]}, "B (b.xlsx) in EUR"),
    ],
)
def test_cases_that_cannot_be_compared_are_refused(books, capsys, other, words):
    a, b = books(small(), other)
    status, data = run_json(capsys, "compare", a, b)
    assert status == 2 and words in data["errors"][0]["message"]
    assert sorted(path.name for path in a.parent.iterdir()) == ["a.xlsx", "b.xlsx"]


@pytest.mark.parametrize("side", ["A", "B"])
@pytest.mark.parametrize(
    ("bad", "status"), [(small(["dear", 20]), 2), (small(**{"Minimum final volume": 60}), 3)]
)
def test_an_error_says_whose_it_is(books, capsys, side, bad, status):
    paths = books(*([bad, small()] if side == "A" else [small(), bad]))
    code, data = run_json(capsys, "compare", *paths)
    assert (code, data["side"], bool(data.get("cures"))) == (status, side, status == 3)
    lead = f"In {side} ({side.lower()}.xlsx): "
    assert all(error["message"].startswith(lead) for error in data["errors"])


def test_bs_error_is_in_as_language():
    with pytest.raises(InfeasibleError, match="En B: ") as raised:
        Case(small(Language="Español")).compare(Case(small(**{"Minimum final volume": 60})))
    assert raised.value.side == "B"


def test_no_input_is_overwritten(books, capsys):
    paths = books(small(), small([15, 20]))
    before = [path.read_bytes() for path in paths]
    result = Case.load(paths[0]).compare(Case.load(paths[1]))
    for path in paths:
        assert run_json(capsys, "compare", *paths, "-o", path)[0] == 2
        with pytest.raises(InputError, match="never overwritten"):
            result.save(path)
    assert [path.read_bytes() for path in paths] == before


def test_both_cases_warnings_are_printed_and_written(books, capsys):
    kept = {"Minimum final volume": 10}
    a, b = books(
        small(), small(**kept, **{"Maximum volume": 90, "Pondage": 3, "Format version": 3})
    )
    assert main(["compare", str(a), str(b)]) == 0
    sheet = openpyxl.load_workbook(a.with_name("a-compared.xlsx"))["Comparison"]
    for text in (capsys.readouterr().out, "\n".join(str(cell.value) for cell in sheet["A"])):
        assert "In A: The plan empties the lake" in text and "In B: Pondage is not used" in text


def test_a_name_that_looks_like_a_formula_stays_text(tmp_path):
    name = "=1+{x}"
    a, b = (river_book([price], []) for price in (20, 30))
    for grids in (a, b):
        grids["Plants"][1][1] = grids["Plants"][2][0] = name
    Case(a).compare(Case(b)).save(tmp_path / "out.xlsx")
    cells = [c for s in openpyxl.load_workbook(tmp_path / "out.xlsx") for r in s.rows for c in r]
    assert name in {cell.value for cell in cells} and "f" not in {cell.data_type for cell in cells}
