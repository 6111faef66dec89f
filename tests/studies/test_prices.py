"""The rule without later prices."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from alicura_xl import jobs
from alicura_xl.model.case import Band, Reading
from alicura_xl.model.progress import silent
from alicura_xl.studies.policies.sdp import StochasticDP
from alicura_xl.studies.prices import price_record, with_forecast
from alicura_xl.studies.problems import study_river
from alicura_xl.studies.rule import fit_rule
from tests.books import run_json, small_grids, write_book, year_rows
from tests.cases import make_case, with_plant, with_records
from tests.studies.rivers import SEASONAL_PRICES, river_case
from tests.studies.studies import before, inflows_of, messages, with_history, with_prices

BLANK = [np.nan] * 11


def forecast(earlier, now):
    case = with_history(make_case([now, *BLANK], 0, 0, max_turbined=1), [], earlier)
    return np.array([period.price.value for period in with_forecast(case).plant.periods])


def test_blank_prices_are_the_last_years_mean():
    assert forecast([500, *[10] * 11], 34) == approx([34] + [12] * 11)
    assert forecast([], -5) == approx([-5] * 12)


def test_a_gap_among_the_earlier_prices_counts_for_nothing():
    assert forecast([10, np.nan, 20], 30) == approx([30] + [20] * 11)


def test_the_year_has_a_shape_only_where_the_prices_repeat_it():
    assert forecast(SEASONAL_PRICES * 2, 46) == approx(SEASONAL_PRICES)
    spreads = [
        np.ptp(forecast(np.random.default_rng(s).normal(40, 4, 36), 40)[1:]) for s in range(9)
    ]
    assert np.median(spreads) < 1


def test_with_years_of_prices_a_change_that_lasts_is_followed():
    doubling = 2 ** (np.arange(61) / 12)
    assert forecast(doubling[:-1], doubling[-1]) == approx([32] * 12)
    last_year = doubling[25:37].mean()  # three years are too few to tell
    assert np.mean(forecast(doubling[:36], doubling[36])[1:]) == approx(last_year)
    passing = np.random.default_rng(0).normal(40, 1, 600)
    assert forecast(passing, 52)[1:] == approx([41] * 11, abs=1.5)


def test_bands_that_were_made_from_prices_go_on_after_them():
    case = make_case([10, np.nan], 0, 10, max_turbined=40)
    peaky = (Band("Band 1", 0.25, 1, 30), Band("Band 2", 0.75, 1, -10))
    case = with_plant(
        case, periods=(replace(case.plant.periods[0], bands=peaky), case.plant.periods[1])
    )
    assert with_forecast(case).plant.periods[1].bands == peaky


@pytest.mark.parametrize(("price", "release"), [(19, 0), (21, 30)])
def test_a_workbook_with_blank_later_prices_gets_a_release(price, release, tmp_path, capsys):
    settings = {"Start month": "Apr 2001", "Months": 2, "Initial volume": 30}
    grids = small_grids([20] * 12 + [price], [0] * 13, settings | {"Maximum turbined volume": 30})
    book = write_book(tmp_path / "open.xlsx", grids | {"I Prices": year_rows([20] * 12 + [price])})
    status, data = run_json(capsys, "rule", book)
    assert (status, data["recommendation"]["release"]) == (0, approx(release))
    assert data["prices"] == approx([price, (220 + price) / 12])
    assert any("after Apr 2001 are forecast" in w["message"] for w in data["warnings"])


@pytest.mark.parametrize("job", ["rule", "scenarios", "backtest"])
def test_every_headline_says_that_prices_are_forecast(job):
    case = with_history(make_case([10, np.nan], 5, 30, max_turbined=30), [[4] * 12], [12])
    outcome = jobs.run(job, case)
    assert "Prices after Jan 2001 are forecast" in str(outcome.message)
    assert "less than a year" in messages(outcome)
    assert np.isnan(outcome.data.get("share_without_price_foresight", np.nan))


def priced_river(final_value):
    rng = np.random.default_rng(2)
    case = river_case("snowmelt", 0, rng.uniform(20, 70, 12))
    case = with_records(case, prices=before(case, rng.uniform(30, 50, 14)))
    return with_plant(case, reservoir=replace(case.plant.reservoir, final_water_value=final_value))


def blind_volumes(case):
    blind = StochasticDP.forecasting_prices(case, study_river(case))
    return list(blind(fit_rule(case).policy, inflows_of(case)[None], silent).plan.volumes[0])


@pytest.mark.parametrize("final_value", [0, 9600])
def test_the_backtests_rule_without_later_prices_sees_none(final_value):
    case = priced_river(final_value)
    prices, original = np.array([p.price.value for p in case.plant.periods]), blind_volumes(case)
    for month, factor in [(1, 50), (4, 0.1), (8, -1)]:
        other = with_prices(case, np.where(np.arange(12) < month, prices, prices * factor))
        peaky = (Band("", 0.5, 1, 900), Band("valley", 0.5, 1, -900))
        later = [replace(period, bands=peaky) for period in other.plant.periods[month:]]
        if month > 1:
            other = with_plant(other, periods=(*other.plant.periods[:month], *later))
        volumes = blind_volumes(other)
        assert volumes[:month] == approx(original[:month], abs=1e-9)
        assert volumes != approx(original)


@pytest.mark.parametrize(("earlier", "now", "kept"), [(5, 9, 0), (5, 7.5, 30), (-5, 7.5, 30)])
def test_a_final_value_does_not_move_with_the_level_of_prices(earlier, now, kept):
    # February's price lifts the forecast, but not above the 8 that water is worth at the end.
    case = make_case([earlier, now, 0], 0, 30, max_turbined=30, final_value=8)
    assert blind_volumes(with_history(case, [0] * 12, [earlier]))[1] == approx(kept)


def test_it_keeps_water_for_the_season_that_has_paid_best():
    case = make_case([10, 10, 30], 0, 30, max_turbined=30)
    case = with_history(case, [0] * 12, [10, 10, 30, *[10] * 9] * 2)
    assert blind_volumes(case) == approx([30, 30, 0])


@pytest.mark.parametrize(("now", "kept"), [(33, 30), (35, 0)])
def test_between_the_levels_that_it_is_fitted_at_it_follows_the_forecast(now, kept):
    # By March the year's mean has fallen from 50 to 34, give or take a quarter.
    case = make_case([50, 2, now, 0], [0, 0, 30, 0], 0, max_turbined=30, final_value=1)
    assert blind_volumes(with_history(case, [0] * 12, [50]))[2] == approx(kept)


@pytest.mark.parametrize(("final_value", "near"), [(0, 1e-6), (9600, 15)])
def test_it_decides_as_a_user_who_runs_the_rule_each_month_with_blank_prices(final_value, near):
    case = priced_river(final_value)
    volumes = [300, *blind_volumes(case)]
    for month in (0, 3, 6, 9):
        past = case.plant.periods[:month]
        history = replace(
            case.plant.history,
            inflows={**case.plant.history.inflows, **{p.span: p.inflow for p in past}},
            prices={**case.plant.history.prices, **{p.span: p.price for p in past}},
        )
        reservoir = replace(case.plant.reservoir, initial_volume=Reading(volumes[month]))
        now = with_plant(
            case, periods=case.plant.periods[month:], history=history, reservoir=reservoir
        )
        now = with_prices(now, [case.plant.periods[month].price.value, *BLANK[month:]])
        assert fit_rule(now).recommend().plants[0].volume == approx(volumes[month + 1], abs=near)


def test_the_workbooks_whole_price_record_shows_it_no_later_price():
    case = make_case([10] * 12, 0, 30, max_turbined=30)
    case = with_history(case, [0] * 12, [10] * 24)
    whole = {**case.plant.history.prices, **dict.fromkeys(case.spans[1:], Reading(99.0))}
    record = price_record(with_records(case, prices=whole).plant, 1)
    assert list(record.values) == [10] * 25
