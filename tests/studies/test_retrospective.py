from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from alicura_xl import jobs
from alicura_xl.model.case import Band, Reading
from alicura_xl.model.findings import InputError
from alicura_xl.read.case import read_case
from alicura_xl.solve.problem import Problem
from alicura_xl.studies.retrospective import retrospective
from alicura_xl.template.examples import example_grids
from alicura_xl.write.file import workbook_bytes
from tests.cases import altered, make_case, with_plant
from tests.peers import grid_benefit
from tests.studies.studies import messages, with_actual, with_history

CASE = with_history(make_case([10, 20], 10, 50, max_turbined=40), [[10] * 12] * 2)


def test_all_end_with_the_real_water():
    outcome = jobs.run("retrospective", with_actual(CASE, [(20, 0, 40), (10, 5, 35)]))
    runs = [outcome.data[name] for name in ("actual", "linear", "nonlinear", "rule")]
    assert [run["benefit"] for run in runs] == approx([400, 700, 700, 700])
    assert [run["volume"][-1] for run in runs] == approx([35] * 4)
    assert "balance" not in messages(outcome)
    assert "implies" not in str(outcome.message)
    assert workbook_bytes(outcome.sheets).startswith(b"PK")


def test_the_real_operation_is_valued_on_the_curve_and_in_the_best_bands():
    bands = (Band("peak", 0.25, 2.0), Band("rest", 0.75, 1.0))
    case = make_case([10], 0, 60, curve=[(0, 1), (100, 2)], max_turbined=40, bands=bands)
    result = retrospective(with_actual(case, [(20, 0, 40)]))
    assert result.benefit("actual") == approx(1.5 * (10 * 20 + 10 * 10))
    assert "rule" not in result.runs
    assert "The rule is left out" in messages(result)


def test_a_balance_that_does_not_close_is_named():
    result = retrospective(with_actual(CASE, [(20, 0, 40), (10, 0, 47)]))
    assert "Actual!D3: The water balance of Feb 2001 is off by +7.00 hm³" in messages(result)


def test_its_power_and_the_minimum_flow_limit_what_the_best_band_takes():
    bands = (Band("peak", 0.25, 2.0), Band("rest", 0.75, -1.0))
    for rules, spilled, peak in [({"max_power": 24}, 0, 6), ({"min_flow": 20}, 2, 7)]:
        case = make_case([10], 0, 60, max_turbined=40, bands=bands, **rules)
        result = retrospective(with_actual(case, [(20, spilled, 40 - spilled)]))
        assert result.benefit("actual") == approx(20 * peak - 10 * (20 - peak))
        assert not result.runs["actual"].violations


@pytest.mark.parametrize("error", [-0.018, 0.018])
def test_a_meters_error_is_nobodys_gain(error):
    example = read_case(example_grids("plant"))
    periods = tuple(replace(period, inflow=Reading(700.0)) for period in example.plant.periods[:12])
    reservoir = replace(example.plant.reservoir, initial_volume=Reading(3100.0))
    case = with_plant(example, periods=periods, reservoir=reservoir)
    true, read = (
        jobs.run("retrospective", with_actual(case, [(700 * (1 + share), 0, 3100)] * 12))
        for share in (0, error)
    )
    gains = [
        one.data["nonlinear"]["benefit"] - one.data["actual"]["benefit"] for one in (true, read)
    ]
    ending = altered(Problem.of(case), min_volume=np.array([2408] * 11 + [3100]))
    on_grid = grid_benefit(ending, 401) - true.data["actual"]["benefit"]
    assert gains[0] == approx(on_grid, rel=0.03)
    assert gains[1] == approx(gains[0], rel=0.01)  # where the error is worth 64 % of the gain
    worth = read.data["imbalance_worth"]
    assert worth == approx(error * true.data["actual"]["benefit"])
    assert f"{12 * 700 * error:+.2f} hm³ against the inflows entered, worth {worth:+,.0f} $" in str(
        read.message
    )
    assert "a meter reads high or low" in messages(read)
    assert "meter" not in messages(true)


def test_a_gain_from_missing_a_limit_is_named_in_the_headline():
    case = make_case([50, 10, 10], [100, 0, 100], 50, max_turbined=150, min_release=[0, 40, 0])
    case = with_actual(with_history(case, [100] * 36), [(100, 0, 50), (40, 0, 10), (60, 0, 50)])
    headline = str(jobs.run("retrospective", case).message)
    assert "rule +2,000. The rule misses min_release (min_release!A2) by 40 hm³ in Feb" in headline
    assert "worth up to 2,000 $" in headline


def test_so_is_a_limit_that_the_real_plant_missed():
    case = make_case([10, 20], 10, 50, max_turbined=40, min_release=5)
    outcome = jobs.run("retrospective", with_actual(case, [(2, 0, 58), (4.995, 0, 63.005)]))
    assert "real operation misses min_release (min_release!A1) by 3 hm³" in str(outcome.message)
    assert outcome.data["actual"]["shortfall"] == approx([3, 0])  # the rest is a gauge's noise


def test_the_rule_cannot_gain_by_ending_lower():
    case = with_history(make_case([20, 10], [10, 0], 50, max_turbined=40), [30] * 24)
    result = retrospective(with_actual(case, [(0, 0, 60), (0, 0, 60)]))
    assert result.runs["rule"].plan.volume == approx([30, 30])
    assert result.benefit("rule") == approx(0)
    [miss] = result.violations("rule")
    assert str(miss.text).startswith("the real final volume (Actual!D3) by 30 hm³")


def test_a_short_or_missing_record():
    assert "no row for Feb 2001" in messages(retrospective(with_actual(CASE, [(20, 0, 40)])))
    with pytest.raises(InputError, match="Actual sheet"):
        retrospective(CASE)


def test_the_power_cap_on_the_real_operation_follows_its_head():
    bands = (Band("peak", 0.25, 2.0), Band("rest", 0.75, 1.0))
    limits = {"max_turbined": 90, "max_power": 48}
    case = make_case([10], 0, 60, curve=[(0, 1), (100, 2)], bands=bands, **limits)
    assert retrospective(with_actual(case, [(20, 0, 40)])).benefit("actual") == approx(
        12 * 20 + 18 * 10
    )


@pytest.mark.parametrize(("error", "is_named"), [(0.009, False), (0.011, True)])
def test_a_still_lake_may_be_off_by_a_ten_thousandth_of_its_volume(error, is_named):
    case = with_actual(make_case([10], 0, 50, max_turbined=40), [(0, 0, 50 + error)])
    assert ("is off by" in messages(retrospective(case))) == is_named
