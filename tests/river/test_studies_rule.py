"""A river's rule against hand calculations and the deterministic plan, and what it may not see."""

from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from alicura_xl import jobs
from alicura_xl.model.case import Band
from alicura_xl.solve.cascade.successive_lp import local_optimum
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverProblem
from alicura_xl.studies.policies.blocks import MOST_BLOCKS, Blocks
from alicura_xl.studies.policies.rolling_horizon import RollingHorizon
from alicura_xl.studies.policies.sequences import CertainInflows, PastYears
from alicura_xl.studies.problems import study_river
from alicura_xl.studies.record import InflowRecord
from alicura_xl.studies.rule import fit_rule
from tests.cases import altered, make_case
from tests.river.books import book, data, newsvendor, outcome, release
from tests.river.rivers import random_river, river_of, run_of_river

JANUARY, FEBRUARY = datetime(2030, 1, 1), datetime(2030, 2, 1)


def wavy(seed, years=12):
    """Years in which wet follows wet."""
    scores = np.random.default_rng(seed).normal(size=12 * years)
    for index in range(1, len(scores)):
        scores[index] = 0.8 * scores[index - 1] + 0.6 * scores[index]
    return (10 * np.exp(0.4 * scores)).reshape(years, 12).tolist()


def certain(case):
    inflows = np.array([[p.inflow.value for p in plant.periods] for plant in case.plants])
    return RollingHorizon(case, study_river(case), CertainInflows(inflows)).simulate(inflows)


def test_the_release_weighs_each_past_year_and_the_plant_below():
    """On the mean February, 10 hm³, it would release 10; the lake for itself, nothing."""
    assert [release(newsvendor()), release(newsvendor(), "Paso")] == approx([7, 7])


@pytest.mark.parametrize("february", [0, 40])
def test_later_inflows_that_are_entered_change_nothing(february):
    entered, blank = (data("rule", newsvendor(now=now)) for now in ([0, february], [0]))
    assert entered["plants"] == blank["plants"]


def test_a_run_is_the_same_until_its_inflows_differ():
    policy = fit_rule(jobs.read_for("rule", book([9, 12, 10, 20, 15], wavy(1)))).policy
    dry, wet = (
        policy.simulate(np.array([[10, 8, later, later, later], [0] * 5])).plan.releases
        for later in (2.0, 30.0)
    )
    assert (dry[:, :2] == wet[:, :2]).all()
    assert abs(dry - wet)[0, 2] > 1


def test_without_a_past_it_gives_the_best_plan_and_says_so():
    result = outcome("rule", book([12, 20], [], now=[0, 4]))
    assert result.data["plants"]["Lago"]["recommendation"]["release"] == approx(6)
    assert "as certain" in str(result.message)
    assert any("too few inflows" in str(one.message) for one in result.warnings)


@pytest.mark.parametrize("seed", range(8))
def test_certain_inflows_give_the_deterministic_plan(seed):
    case, _ = random_river(seed, plants=2, months=3)
    run = certain(case)
    assert not run.has_violations
    assert run.plan.benefit == approx(local_optimum(RiverProblem.of(case)).benefit, rel=1e-6)


def test_wet_follows_wet_at_each_plant_and_dry_years_come_together():
    grids = book([10] * 6, wavy(2, 30), now=[10])
    header, *rows = grids["III Volumes"]
    grids["III Volumes"] = [[*header, "Paso"], *([*row, 2 * row[1]] for row in rows)]
    case = jobs.read_for("rule", grids)
    outlook = PastYears.fit(case, InflowRecord.of(case))
    usual = outlook.years(0, np.array([10.0, 20.0]))
    assert usual[:, 1] == approx(2 * usual[:, 0])
    apart = outlook.years(0, np.array([20.0, 10.0])).mean(axis=0) / usual.mean(axis=0)
    # A score of 0.69 / 0.4 fades by 0.8 a month, so the next inflow is 2 ** 0.8 times the usual.
    assert apart[:, 1] == approx([2**0.8, 2**-0.8], rel=0.2)
    assert apart[0, 1] > apart[0, 3] > apart[0, 5] > 1


def test_the_sequences_keep_each_periods_mean_and_spread():
    past = np.random.default_rng(0).choice([0.0, 30.0], (40, 12))
    case = jobs.read_for("rule", book([10] * 6, past.tolist()))
    usual = np.array(fit_rule(case).policy.sequences.after(0, np.zeros(2)).usual)[:, 0, 1:]
    assert len(usual) < len(past)
    assert usual.mean(axis=0) == approx(past[:, 1:6].mean(axis=0))
    assert usual.std(axis=0) == approx(past[:, 1:6].std(axis=0), rel=0.06)


def test_it_keeps_water_for_the_worst_drought_on_record():
    """One February in 36 brings 1 hm³ instead of 20, and the plant below must pass 9."""
    past, limits = [[0, 20]] * 35 + [[0, 1]], [["Paso", FEBRUARY, 9, None]]
    assert release(book([50, 10], past, below=60)) == approx(12)
    assert release(book([50, 10], past, below=60, limits=limits)) == approx(4)


def test_it_makes_room_for_the_worst_flood_on_record():
    past, limits = [[0, 5]] * 35 + [[0, 50]], [["Paso", FEBRUARY, None, 30]]
    grids = book([1, 50], past, start=95, below=60, limits=limits)
    grids["Plants"][0].append("Final water value")
    grids["Plants"][1].append(100)
    assert release(grids) == approx(95 + 50 - 30 - 100)


def test_a_release_that_breaks_a_limit_names_the_plant_and_the_cell():
    result = outcome("rule", newsvendor(limits=[["Paso", JANUARY, 15, None]]))
    assert "BREAKS Minimum release at Paso (Limits!C2) by 3 hm³ in Jan 2030" in str(result.message)
    lake, below = (plant["recommendation"] for plant in result.data["plants"].values())
    assert [lake["release"], lake["volume"], below["shortfall"]] == approx([12, 0, 3])
    assert str(result.warnings[0].cell) == "Limits!C2"


def test_a_limit_that_a_drought_would_break_later_is_in_the_headline():
    result = outcome("rule", newsvendor(limits=[["Paso", FEBRUARY, 15, None]]))
    assert result.data["plants"]["Lago"]["recommendation"]["release"] == approx(0)
    assert "Minimum release at Paso (Limits!C2) by up to 3 hm³ in Feb 2030" in str(result.message)
    assert "BREAKS" not in str(result.message)


def test_a_final_volume_out_of_reach_is_missed_and_no_water_is_made_up():
    result = outcome("rule", book([10], [[5], [6]], now=[3], final=20))
    move = result.data["plants"]["Lago"]["recommendation"]
    assert [move["release"], move["volume"], move["shortfall"]] == approx([0, 15, 5])
    assert "Minimum final volume at Lago (Plants!F2) by 5 hm³" in str(result.message)


def test_blank_prices_are_forecast():
    """At January's price, February is worth a hm³ only where every year leaves room below."""
    result = outcome("rule", book([12, None], [[0, 5], [0, 25], [0, 0]]))
    assert "Prices after Jan 2030 are forecast" in str(result.message)
    assert list(result.data["plants"]["Paso"]["prices"]) == approx([12, 12])
    assert result.data["plants"]["Lago"]["recommendation"]["release"] == approx(10)


def test_the_warnings_of_solve_are_kept():
    found = [str(one.message) for one in outcome("rule", newsvendor()).warnings]
    assert any(
        one.startswith("Lago: The plan empties the lake") and "in Plants" in one for one in found
    )


def test_a_gap_at_one_plant_is_a_gap_for_the_river():
    grids = newsvendor()
    header, *rows = grids["III Volumes"]
    grids["III Volumes"] = [[*header, "Paso"], *([*row, 1] for row in rows)]
    grids["III Volumes"][14][2] = None
    case = jobs.read_for("scenarios", grids)
    windows = InflowRecord.of(case).windows(case)
    assert {start.iso: run.tolist() for start, run in windows.items()} == {
        "2027-01": [[0, 5], [1, 1]],
        "2029-01": [[0, 0], [1, 1]],
    }


def test_merged_periods_keep_the_water_the_limits_and_the_money():
    rng, floor = np.random.default_rng(0), np.zeros(200)
    floor[150] = 70
    bands = Band("peak", 0.25, 2.0), Band("rest", 0.75, 0.5)
    prices = rng.uniform(5, 50, 200)
    case = make_case(prices, 10, 50, bands=bands, min_volume=floor, discount_rate=0.1)
    problem = Problem.of(case)
    problem = altered(problem, inflow=4 * problem.hm3_per_m3s, max_turbined=4 * problem.hm3_per_m3s)
    blocks = Blocks.of(RiverProblem((problem,), (None,)))
    merged = blocks.merged(problem)
    assert len(merged) <= MOST_BLOCKS + 1 and merged.min_volume.max() == 70
    flat_out = [
        Plan.from_volumes(one, np.full(len(one), 50.0)).benefit for one in (problem, merged)
    ]
    assert flat_out[1] == approx(flat_out[0])


def test_a_long_certain_horizon_loses_little_by_merging():
    prices = 30 + 15 * np.sin(np.arange(48) / 2) + np.random.default_rng(1).uniform(0, 10, 48)
    lake = make_case(prices, 10, 50, curve=[(0, 1), (100, 1.3)], max_turbined=25)
    case = river_of(lake, run_of_river(prices, max_turbined=18, min_release=2))
    run = certain(case)
    assert not run.has_violations
    assert run.plan.benefit == approx(local_optimum(RiverProblem.of(case)).benefit, rel=1e-3)
