"""The backtest's baselines, and what the shares make of their misses and their unsold water."""

from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

from alicura_xl import Case
from tests.river.books import book, data

pytestmark = pytest.mark.slow

BOOKS = Path(__file__).with_name("books")


def lake(prices, years, top_efficiency=1, limits=(), **settings):
    """A full lake of 100 hm³. Each year starts in January, and the last one is the horizon."""
    *past, last = ([*year, *[0] * 12][:12] for year in years)
    return Case.build(
        start="2030-01",
        prices=prices,
        inflows=last[: len(prices)],
        history=np.ravel(past).tolist(),
        curve=[(100, 0, 1), (110, 100, top_efficiency)],
        settings={"initial_volume": 100, "maximum_turbined_volume": 30} | settings,
        limits=limits,
    )


def flood_in_february(prices=(0, 50, 0), **settings):
    """Two Februaries in five bring 50 hm³, and only 30 may leave. Making room costs head."""
    years = [[0, 5], [0, 5], [0, 50], [0, 50], [0, 5]]
    return lake(list(prices), years, top_efficiency=2, **{"release_limit": 30} | settings)


def column(result, key):
    return [run[key] for run in result.to_dict()["runs"]]


def test_keeping_full_does_not_see_a_flood_coming():
    years = [[10] * 6] * 2 + [[10] * 4 + [120, 120]] + [[10] * 6] * 2
    prices = [50, 55, 48, 60, 0, 0]
    result = lake(prices, years, release_limit=70, maximum_turbined_volume=70).backtest()
    assert column(result, "keep_full") == approx([10 * sum(prices)] * 5)
    assert column(result, "keep_full_shortfall") == approx([0, 0, 2 * (120 - 70), 0, 0])
    assert "In 1 of the windows keeping the lake full misses Release limit" in str(result)


def test_keeping_full_makes_room_for_the_flood_of_a_median_year():
    result = lake([7, 50, 0], [[0, 50]] * 3, release_limit=30).backtest()
    assert column(result, "keep_full") == approx([20 * 7 + 30 * 50] * 3)
    assert "misses" not in str(result)


def test_a_lake_kept_full_makes_that_room_for_the_plant_below():
    limits = [["Paso", datetime(2030, 2, 1), None, 30]]
    grids = book([7, 50, 0], [[0, 50]] * 3, start=100, below=60, limits=limits)
    for run in data("backtest", grids)["runs"]:
        assert [run["keep_full"], run["keep_full_shortfall"]] == approx([4 * (140 + 1500), 0])


def test_a_lake_kept_full_feeds_the_plant_below_in_a_drought_that_it_did_not_expect():
    limits = [["Paso", datetime(2030, 2, 1), 8, None]]
    grids = book([7, 50, 0], [[0, 9]] * 3 + [[0, 1]], start=100, limits=limits)
    run = data("backtest", grids)["runs"][-1]
    assert [run["keep_full"], run["keep_full_shortfall"]] == approx([4 * 8 * 50, 0])


def test_a_share_allows_for_what_a_baseline_gains_by_a_miss():
    """In February's flood the full lake gives 2 MWh/hm³, and one that made room 1.9."""
    result = flood_in_february().backtest()
    assert column(result, "keep_full") == approx([500, 500, 3000, 3000, 500])
    assert column(result, "foresight") == approx([2812.5, 2812.5, 2850, 2850, 2812.5])
    assert column(result, "rule") == approx([2512.5, 2512.5, 2850, 2850, 2512.5])
    assert column(result, "keep_full_shortfall") == approx([0, 0, 20, 20, 0])
    assert column(result, "keep_full_miss_worth") == approx([0, 0, 150, 150, 0], abs=0.01)
    assert result.to_dict()["share_of_gain"] == approx(2012.5 / 2312.5, rel=1e-5)
    assert "The shares allow for" in str(result)


def test_a_cautious_rule_is_called_worse_even_where_foresight_gains_nothing():
    result = flood_in_february(prices=(0, 50), final_water_value=200).backtest()
    assert result.to_dict()["share_of_gain"] is None
    assert "WORSE" in str(result)
    assert "by less: 0.00 hm³ over all the windows, against 40.00" in str(result)


def test_the_sale_of_stored_water_by_hand():
    """Keeping full sells 30 hm³ at 10. Foresight sells 90, or else those same 30 at 20."""
    result = lake([10, 20, 10], [[0]] * 2).backtest()
    assert column(result, "keep_full_unsold") == approx([60, 60])
    assert column(result, "keep_full_unsold_worth") == approx([600, 600])
    assert "67 % is only the sale of 60 hm³" in str(result)


@pytest.mark.parametrize("end", [{"minimum_final_volume": 70}, {"final_water_value": 5}])
def test_water_that_must_stay_or_has_a_value_flatters_no_share(end):
    result = lake([10, 20, 10], [[0]] * 2, **end).backtest()
    assert column(result, "keep_full_unsold_worth") == [0, 0]
    assert "sale" not in str(result)


def test_a_rivers_share_without_that_sale_agrees_with_solving_to_the_same_end(tmp_path):
    case = Case.load(BOOKS / "no_end_condition.xlsx")
    result, free = case.backtest(), case.solve()
    # The last window is the horizon. Kept full, the lake turbines its 70 hm³ in December.
    workbook = openpyxl.load_workbook(BOOKS / "no_end_condition.xlsx")
    december = next(row[1] for row in workbook["III Volumes"].values if row[0] == "2030-12")
    header = next(cell.row for cell in workbook["Plants"]["A"] if cell.value == "Plant")
    workbook["Plants"].cell(header, 6, "Minimum final volume")
    workbook["Plants"].cell(header + 1, 6, 450 + december - 70)
    workbook.save(tmp_path / "held.xlsx")
    held = Case.load(tmp_path / "held.xlsx").solve()
    keys = "rule", "keep_full", "foresight", "keep_full_unsold_worth"
    rule, full, best, sale = (np.array(column(result, key)) for key in keys)
    assert sale[-1] == approx(free.nonlinear_benefit - held.nonlinear_benefit, rel=2e-3)
    share = result.to_dict()["share_without_sale"]
    assert share == approx((rule - full - sale).sum() / (best - full - sale).sum())
    assert share < result.to_dict()["share_of_gain"] - 0.05
    assert f"Without that sale, the rule takes {100 * share:.1f} %" in str(result)
