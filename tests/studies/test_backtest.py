from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from alicura_xl import jobs
from alicura_xl.model.case import Reading
from alicura_xl.model.findings import InputError
from alicura_xl.model.spans import Days
from alicura_xl.read.case import read_case
from alicura_xl.solve.solution import solve_case
from alicura_xl.studies.backtest import backtest
from alicura_xl.studies.policies.baselines import Baselines
from alicura_xl.studies.rule import fit_rule
from alicura_xl.template.examples import example_grids
from tests.books import edited, with_settings
from tests.cases import make_case, random_plant, with_plant, with_records
from tests.studies.rivers import RIVERS, river_case, shares
from tests.studies.studies import from_span, inflows_of, messages, with_history

pytestmark = pytest.mark.slow


def test_the_rule_takes_most_of_foresights_gain_on_the_plant_and_less_without_later_prices():
    case = read_case(example_grids("plant"))
    outcome = jobs.run("backtest", case)
    data, blind = outcome.data, outcome.data["share_without_price_foresight"]
    assert len(data["runs"]) == 10
    assert data["runs"][-1]["foresight"] == approx(solve_case(case).nonlinear.benefit)
    assert 0.65 <= blind < data["share_of_guide_curve"] < 0.95 <= data["share_of_gain"]
    assert f"later prices, the rule takes {100 * blind:.1f} %" in str(outcome.message)


def test_and_on_the_papers_head_line():
    grids = example_grids("paper")
    [error] = [finding.cell for finding in read_case(grids).warnings if finding.gross]
    assert backtest(read_case(edited(grids, {error: 186.88}))).share("rule") > 0.95


@pytest.mark.parametrize("kind", RIVERS)
def test_on_any_river_the_rule_beats_keeping_full_and_matches_a_plain_dynamic_program(kind):
    rule, peer = shares(river_case(kind, 0))
    assert rule > max(peer - 0.05, 0)
    assert kind != "often dry" or 0.61 < rule < 0.78


def test_a_windows_own_inflows_reach_the_rule_one_month_at_a_time():
    """Halving the record from month 14 of a window leaves its first 13 decisions as they were."""
    case = read_case(example_grids("plant"))
    recent = {month: r for month, r in case.plant.history.inflows.items() if month.year > 1990}
    case = with_records(case, inflows=recent)
    halved = [replace(p, inflow=Reading(p.inflow.value / 2)) for p in case.plant.periods[13:]]
    original = backtest(case).windows[-1]
    other = backtest(with_plant(case, periods=(*case.plant.periods[:13], *halved))).windows[-1]
    for name in ("rule", "price_blind"):
        volumes, others = (
            list(getattr(window, name).plan.volumes[0]) for window in (original, other)
        )
        assert others[:13] == volumes[:13]
    assert other.rule.plan.benefit < original.rule.plan.benefit


def test_keeping_full_by_hand():
    case = with_history(make_case([30, 10, 20], 20, 90, max_turbined=50), [[20] * 12] * 2)
    data = jobs.run("backtest", case).data
    run = data["runs"][0]
    assert run["keep_full"] == approx(10 * 30 + 20 * 10 + 50 * 20)
    assert [run[key] for key in ("rule", "foresight", "guide_curve")] == approx([3000] * 3)
    assert data["share_of_gain"] == approx(1)
    assert np.isnan(data["share_without_price_foresight"])  # there are no earlier prices


def guided(case, curve):
    """The horizon's inflows are also the ones that are expected."""
    inflows = inflows_of(case)[None]
    return Baselines(fit_rule(case).policy, inflows).follow(curve[None], inflows).plan.plans[0]


def test_a_guide_curve_by_hand():
    """It is held if it can be, with no spill to reach it, and the last month is free."""
    case = make_case([10, 99, 1, 10], [20, 5, 80, 0], 50, max_turbined=30, min_release=[0, 2, 0, 0])
    plan = guided(case, np.array([45, 60, 20, 90]))
    assert plan.volume == approx([45, 48, 98, 68])


def test_by_the_week_the_guide_curve_has_a_month_to_sell_the_lake():
    case = from_span(make_case([10] * 10, 0, 100, max_turbined=20), Days(date(2025, 1, 6), 7))
    plan = guided(case, np.full(10, 100))
    assert plan.volume == approx([100] * 6 + [80, 60, 40, 20])


def test_a_rule_that_does_worse_than_keeping_full_says_so():
    # Each year learns from the other, and a dry February leaves nothing to sell at 20.
    case = make_case([10, 20], [0, 0], 100, max_turbined=100)
    outcome = jobs.run("backtest", with_history(case, [[0, 100] + [0] * 10]))
    assert [run["rule"] for run in outcome.data["runs"]] == approx([2000, 1000])
    assert outcome.data["share_of_gain"] == approx(-1)
    assert "WORSE" in str(outcome.message)


@settings(max_examples=10)
@given(st.integers(0, 2**32))
def test_no_one_beats_foresight_even_when_limits_are_missed(seed):
    rng = np.random.default_rng(seed)
    case = with_history(
        random_plant(seed, months=4), rng.uniform(-5, 70, (2, 12)), rng.uniform(-9, 40, 3)
    )
    windows = backtest(case).windows  # raises if a plan exceeds foresight's upper bound
    own, best = windows[-1], solve_case(case).nonlinear
    assert len(windows) == 3
    assert own.foresight.benefit >= best.benefit - 1e-4 * abs(best.benefit) - 1e-6
    for run in (own.rule, own.price_blind, own.guide):
        assert (
            run.has_violations
            or own.rule.has_violations
            or run.plan.benefit <= best.upper_bound + 1e-5
        )


def test_without_other_years_it_says_what_to_add():
    with pytest.raises(InputError, match="Add past years"):
        backtest(make_case([10, 20], 5, 50, max_turbined=10))
    with pytest.raises(InputError, match="no unbroken run of 2 months"):
        backtest(make_case([10, 20], [5, np.nan], 50, max_turbined=10))


def test_flagged_history_is_used_on_request_and_still_named():
    result = backtest(read_case(with_settings(example_grids("paper"), {"Flagged history": "use"})))
    assert len(result.windows) == 10
    assert "uses it as it stands" in messages(result)
    assert [window.start.year for window in result.windows if window.rule.has_violations] == [
        1987,
        1988,
    ]
