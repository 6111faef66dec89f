"""Every study names each limit that it misses, and passes on the warnings of `solve`."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from alicura_xl import jobs
from alicura_xl.model.case import Band, Reading
from alicura_xl.model.findings import Finding
from alicura_xl.model.spans import Month
from alicura_xl.model.text import Text
from alicura_xl.solve.problem import Problem
from alicura_xl.studies.rule import fit_rule
from alicura_xl.studies.warnings import gap_note, gap_warnings
from tests.cases import make_case, random_plant, with_plant
from tests.peers import period_earnings
from tests.studies.studies import messages, with_actual, with_history

USUAL = np.random.default_rng(0).uniform(110, 120, (10, 12))
STUDIES = ["rule", "scenarios", "backtest"]


def test_a_flood_that_breaks_the_maximum_release_is_in_the_headline():
    case = make_case([10] * 2, [300, 115], 90, max_turbined=150, max_release=200)
    outcome = jobs.run("rule", with_history(case, USUAL))
    assert "release 290.00 hm³" in str(outcome.message)
    assert "BREAKS max_release (max_release!A1) by 90 hm³ in Jan 2001" in str(outcome.message)
    assert "No release meets every limit" in str(outcome.message)
    first = outcome.warnings[0]
    assert (str(first.cell), first.month, first.amount) == ("max_release!A1", Month(2001, 1), 90)
    assert outcome.data["recommendation"]["shortfall"] == approx(90)


@pytest.mark.parametrize(
    ("limits", "inflow", "release", "said", "shortfall"),
    [
        ({"min_release": 50}, 5, 15, "min_release!A1) by 35 hm³", 35),
        ({"min_flow": 50}, 5, 15, "min_flow!A1) by 35 hm³", 35),
        ({"min_energy": 60}, 5, 15, "min_energy!A1) by 30 MWh", 15),
        ({"min_volume": 40, "min_release": 2}, 5, 0, "min_volume!A1) by 25 hm³", 27),
        ({"min_release": 8, "max_fall": 0.5}, 0, 8, "max_fall!A1) by 0.3 m", 3),
        ({"max_release": 8, "max_rise": 0.5}, 20, 8, "max_rise!A1) by 0.7 m", 7),
        ({"max_spilled": 20, "max_power": 20}, 150, 60, "max_spilled!A1) by 30 hm³", 30),
        ({"losses": 18}, 5, 0, "min_volume!A1) by 3 hm³", 3),
    ],
)
def test_so_is_any_other_limit(limits, inflow, release, said, shortfall):
    case = make_case([10], inflow, 10, max_turbined=100, curve=[(0, 2), (100, 2)], **limits)
    decision = fit_rule(case).recommend()
    assert (decision.plants[0].release, decision.plants[0].shortfall) == approx(
        (release, shortfall)
    )
    assert said in str(decision.violations.warnings[0].message)
    for job in STUDIES:
        outcome = jobs.run(job, with_history(case, [[inflow] * 12] * 2))
        assert said.split(")")[0] in str(outcome.message)
        assert said.split(")")[0] in messages(outcome, "es")


def test_a_miss_that_is_chosen_says_so():
    # Each hm³ that is kept now meets both the minimum release and the minimum energy later.
    case = make_case([0, 10], 0, 5, max_turbined=10, min_energy=5, min_release=[0, 5])
    decision = fit_rule(case).recommend()
    assert (decision.plants[0].release, decision.plants[0].shortfall) == approx((0, 5))
    assert "larger miss later" in str(decision.violations.headline)


def test_a_dry_year_is_counted_not_refused():
    case = make_case([10, 10], 0, 10, max_turbined=10, min_release=6)
    outcome = jobs.run("rule", case)
    assert list(outcome.tables["targets"]()["worst_shortfall"]) == approx([0, 2])
    assert outcome.data["shortfall_months"] == 1
    said = "In 1 of the 1 past inflow sequences the rule misses min_release (min_release!A2) by 2"
    assert said in str(outcome.message)
    assert "BREAKS" not in str(outcome.message)
    assert "keeps no water for later" in messages(outcome)


def test_the_worst_miss_is_the_one_named():
    case = make_case([10] * 3, [5, 1, 3], 0, max_turbined=10, min_release=6)
    assert "(min_release!A2) by up to 5 hm³ in Feb" in str(jobs.run("rule", case).message)


def test_target_levels_that_miss_a_limit_which_no_past_year_does():
    years = [[0, 20] * 6, [20, 0] * 6] * 2
    case = make_case([10, 10], 20, 0, max_turbined=10, min_volume=[0, 15])
    assert "The target levels miss min_volume" in str(
        jobs.run("rule", with_history(case, years)).message
    )


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_a_miss_is_reported_exactly_where_independent_physics_allows_no_such_move(seed):
    rng = np.random.default_rng(seed)
    case = with_history(random_plant(seed), rng.uniform(-5, 70, (3, 12)))
    [run] = fit_rule(case).policy.simulate(rng.uniform(-5, 90, (1, len(case.spans)))).plants
    plan, strict = run.plan, replace(Problem.of(case), inflow=run.plan.problem.inflow)
    nudges = np.array([0, -1e-9, 1e-9])
    for t, (start, end) in enumerate(zip(plan.start_volume, plan.volume, strict=True)):
        earned = period_earnings(strict, t, start, end + nudges).max()
        if run.shortfall[t]:
            assert earned == -np.inf
        elif earned > -np.inf:
            assert earned == approx(plan.present_revenue[t], abs=1e-5)
        else:  # two limits leave one move, which rounding hides from the peer
            assert plan.violations[t] < 1e-9
    assert replace(plan, problem=run.relax(plan.problem)).is_feasible


@pytest.mark.parametrize("job", STUDIES)
def test_the_studies_give_the_warnings_of_solve(job):
    bands = (Band("peak", 0.25, 2.5), Band("rest", 0.75, 0.5))
    case = make_case([10] * 12, 10, 50, max_turbined=100, min_release=5, bands=bands)
    reservoir = replace(case.plant.reservoir, installed_power=Reading(0.01))
    case = replace(
        with_plant(with_history(case, [[9] * 12, [11] * 12]), reservoir=reservoir),
        warnings=(Finding(Text("An old doubt.", "Una duda."), month=Month(1999, 5)),),
    )
    said = messages(jobs.run(job, case))
    for warning in ("empties the lake", "18 hours a day", "more than the installed", "old doubt"):
        assert said.count(warning) == 1
    valued = with_plant(case, reservoir=replace(case.plant.reservoir, final_water_value=1.0))
    assert "empties" not in messages(jobs.run(job, valued))


@pytest.mark.parametrize(("months", "is_short"), [(94, True), (95, False)])
def test_a_gross_error_comes_first_and_under_eight_years_is_a_short_record(months, is_short):
    gross = Finding(Text("Far out.", "Absurdo."), month=Month(2000, 5), gross=True)
    case = with_history(make_case([10], 5, 50, max_turbined=100), [5] * (months + 1))
    outcome = jobs.run("rule", replace(with_plant(case, warnings=(gross,)), warnings=(gross,)))
    assert outcome.warnings[0].gross
    assert ("rests on only 95 months" in messages(outcome)) == is_short


def test_so_does_the_retrospective_test_but_for_the_end_which_is_the_real_one():
    bands = (Band("peak", 0.25, 2.5), Band("rest", 0.75, 0.5))
    case = make_case([10], 10, 0, max_turbined=100, min_release=5, bands=bands)
    said = messages(jobs.run("retrospective", with_actual(case, [(10, 0, 0)])))
    assert "18 hours a day" in said
    assert "empties" not in said


def test_a_gap_is_told_past_the_proof_and_warned_of_past_half_a_percent():
    assert gap_note([0, 1e-6]) is None
    assert "best: 1. Another plan could earn up to 0.4 % more" in str(gap_note([1e-7, 4e-3]))
    assert [len(gap_warnings([gap])) for gap in (4e-3, 6e-3)] == [0, 1]
