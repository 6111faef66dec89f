"""The price of the rule's caution, against hand calculations and against `solve`."""

from datetime import datetime

import openpyxl
import pytest
from pytest import approx

from alicura_xl import Case
from tests.books import sheet_text
from tests.river.books import book, outcome
from tests.studies.test_baselines import BOOKS, flood_in_february

pytestmark = pytest.mark.slow


def test_a_lake_loses_head_to_make_room_for_a_flood():
    """February's 30 hm³ are sold at 50 from a mean volume of 67.5 hm³, and not of 87.5."""
    result = flood_in_february().rule()
    expected = {"cost": 300, "rule_benefit": 1500 * 1.675, "best_benefit": 1500 * 1.875}
    assert result.to_dict()["caution"] == approx(expected)
    assert "costs 300 $ over the horizon, 11 %" in str(result)


def test_with_nothing_to_guard_against_it_costs_nothing():
    result = flood_in_february(release_limit=100).rule()
    assert result.to_dict()["caution"]["cost"] == 0
    assert "Caution" not in str(result)


def test_a_river_keeps_water_for_a_drought():
    """It keeps 8 hm³ for one February in 36, and both plants sell them at 10 in place of 50."""
    past, limits = [[0, 20]] * 35 + [[0, 1]], [["Paso", datetime(2030, 2, 1), 9, None]]
    result = outcome("rule", book([50, 10], past, below=60, limits=limits))
    assert result.data["caution"]["cost"] == approx(8 * (1 + 3) * (50 - 10))
    [row] = [row for row in result.sheets[0].rows if row[:1] == ["Price of caution"]]
    assert row[1] == approx(1280)


def test_a_river_too_large_to_follow_says_that_it_was_not_measured(monkeypatch):
    monkeypatch.setattr("alicura_xl.studies.policies.rolling_horizon._WORK", 1)
    result = outcome("rule", book([50, 10], [[0, 20], [0, 1]]))
    assert result.data["caution"]["cost"] == approx(float("nan"), nan_ok=True)
    assert "was not measured" in sheet_text(result.sheets[0])


def test_under_a_maximum_release_it_is_that_limit_which_makes_caution_dear(tmp_path):
    def edited(edit):
        workbook = openpyxl.load_workbook(BOOKS / "costly_rule.xlsx")
        edit(workbook)
        workbook.save(tmp_path / "edited.xlsx")
        return Case.load(tmp_path / "edited.xlsx")

    def enter_the_medians(workbook):
        sheet = workbook["III Volumes"]
        [first] = [cell.row for cell in sheet["A"] if cell.value == "2027-07"]
        for column, plant in enumerate(rule["plants"].values(), 2):
            for row, inflow in enumerate(plant["outlook"]["median"]["inflows"], first):
                sheet.cell(row, column, inflow)

    def lift_the_limit(workbook):
        workbook["Limits"]["F6"] = None

    rule = Case.load(BOOKS / "costly_rule.xlsx").rule().to_dict()
    best = edited(enter_the_medians).solve().nonlinear_benefit
    assert rule["caution"]["best_benefit"] == approx(best, rel=1e-4)
    assert rule["caution"]["cost"] > 0.1 * best
    assert edited(lift_the_limit).rule().to_dict()["caution"]["cost"] < 0.03 * best
