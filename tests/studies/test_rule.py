from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from alicura_xl import jobs
from alicura_xl.model.case import Band
from alicura_xl.model.findings import InfeasibleError, InputError
from alicura_xl.model.spans import Month
from alicura_xl.read.case import read_case
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverProblem
from alicura_xl.solve.solution import solve_case
from alicura_xl.studies.inflow_model import KnownInflows
from alicura_xl.studies.policies.sdp import StochasticDP
from alicura_xl.studies.rule import fit_rule
from alicura_xl.template.examples import example_grids
from tests.books import sheet_text
from tests.cases import make_case, random_plant, solve_plant, with_records
from tests.studies.studies import inflows_of, messages, with_history


def by_the_tables(rule):
    """Naming the price makes the rule decide from its values, where it would replay a sure plan."""
    case = rule.case
    volumes = [case.plant.reservoir.initial_volume.value]
    for period in case.plant.periods:
        volumes.append(
            rule.recommend(period.span, volumes[-1], price=period.price.value).plants[0].volume
        )
    return Plan.from_volumes(Problem.of(case), np.array(volumes[1:]))


def test_one_known_sequence_gives_the_deterministic_plan():
    case = read_case(example_grids("plant"))
    case = with_records(case, inflows={})
    rule, best = fit_rule(case), solve_plant(case).nonlinear
    assert rule.policy.simulate(inflows_of(case)[None]).plan.volumes[0] == approx(
        best.plan.volume, abs=1e-3
    )
    assert by_the_tables(rule).benefit == approx(best.benefit, rel=1e-5)
    assert "takes these as certain" in messages(rule)


@pytest.mark.parametrize(("months", "certain"), [(35, True), (36, False), (37, False)])
def test_a_horizon_of_three_years_is_a_record_of_its_own(months, certain):
    rule = fit_rule(make_case([10] * months, 5, 0, max_turbined=10))
    assert ("as certain" in messages(rule)) == certain


def test_so_does_a_record_of_identical_years():
    year = [20, 30, 50, 60, 40, 10, 5, 0, 0, 5, 10, 15]
    prices = [10, 12, 9, 8, 15, 20, 25, 18, 30, 12, 14, 11]
    case = make_case(prices, year, 40, curve=[(0, 1), (50, 1.4), (100, 1.5)], max_turbined=45)
    rule, best = fit_rule(with_history(case, [year] * 5)), solve_plant(case).nonlinear
    assert rule.policy.simulate(inflows_of(case)[None]).plan.volumes[0] == approx(
        best.plan.volume, abs=1e-6
    )
    assert by_the_tables(rule).benefit == approx(best.benefit, rel=1e-5)
    assert "as certain" not in messages(rule)


@settings(max_examples=30)
@given(st.integers(0, 2**32).map(random_plant))
@example(random_plant(67))  # a small miss of the level's rise would buy a large sale
@example(random_plant(13872))  # the spillway alone limits the release
def test_with_certainty_the_value_tables_alone_earn_the_optimum_under_all_the_rules(case):
    plan, best = by_the_tables(fit_rule(case)), solve_case(case).nonlinear
    assert plan.checked().benefit == approx(best.benefit, rel=2e-3, abs=1e-6)  # the grid's error


def test_later_inflows_cannot_change_earlier_decisions():
    case = read_case(example_grids("plant"))
    policy, inflows = fit_rule(case).policy, inflows_of(case)
    original = policy.simulate(inflows[None]).plan.volumes[0]
    for month in (1, 4, 13):
        drought = np.where(np.arange(24) < month, inflows, inflows / 5)
        other = policy.simulate(drought[None]).plan.volumes[0]
        assert list(other[:month]) == list(original[:month])
        assert list(other[month:]) != list(original[month:])


class DryOrWet(KnownInflows):
    """February brings nothing with chance 0.3, and otherwise 60."""

    def states(self, span):
        return np.array([0.0, 60.0])

    def chances_after(self, span, inflow):
        return np.array([0.3, 0.7])


def gamble(case):
    return StochasticDP(case, RiverProblem.of(case), DryOrWet(dict.fromkeys(case.spans, 0.0)))


@pytest.mark.parametrize(("price", "release"), [(5.9, 0), (6.1, 60)])
def test_a_two_month_gamble_worked_by_hand(price, release):
    # Kept water sells at 20 only if February is dry, so it is worth 0.3 × 20 = 6.
    policy = gamble(make_case([price, 20], 0, 60, max_turbined=60))
    assert policy.decide(0, np.array([60]), np.zeros(1)).plan.releases[0] == approx([release])


@pytest.mark.parametrize("limit", ["min_release", "min_flow", "min_energy"])
def test_a_drought_is_valued_at_what_is_released_less_the_penalty(limit):
    # From 10, a dry February sells 10 at 20 and lacks 20, each at 10 × 20. A wet one sells 60.
    case = make_case([5, 20], 0, 60, max_turbined=60, **{limit: [0, 30]})
    value = gamble(case).value_function(0, 0)(10.0)
    assert value == approx(0.3 * (10 * 20 - 20 * 200) + 0.7 * 60 * 20)


@pytest.mark.parametrize(
    ("limit", "wet"),
    [
        ({"max_release": 20}, 50 * 20 - 30 * 200),  # the lake is full after storing 10
        ({"max_release": 70, "max_turbined": 20, "max_spilled": 5}, 20 * 20 - 25 * 200),
        ({"max_release": 70, "max_rise": 0}, 70 * 20),
        ({"max_release": 55, "max_rise": 0.2}, 55 * 20 - 3 * 2000),  # 0.2 m is 2 hm³
    ],
)
def test_so_is_a_flood(limit, wet):
    case = make_case([5, 20], 0, 60, **{"max_turbined": 100} | limit)
    dry = 20 * min(limit["max_release"], limit.get("max_turbined", 100))
    assert gamble(case).value_function(0, 0)(90.0) == approx(0.3 * dry + 0.7 * wet)


def test_price_uncertainty_adds_the_value_of_choosing():
    # Water kept for February is sold at its price or, failing that, is worth 10 at the end.
    case = make_case([10.5, 10], 0, 50, max_turbined=100, final_value=10)
    risky = fit_rule(replace(case, study=replace(case.study, price_uncertainty=0.3)))
    spread = np.sqrt(np.log(1.09))
    prices = np.random.default_rng(1).lognormal(np.log(10) - spread**2 / 2, spread, 200_000)
    worth = np.diff(risky.policy.value_function(0, 0)(np.array([40.0, 41.0])))[0]
    assert worth == approx(np.maximum(prices, 10).mean(), rel=0.02)
    assert (
        fit_rule(case).recommend().plants[0].release,
        risky.recommend().plants[0].release,
    ) == approx((50, 0))


def test_limits_that_contradict_each_other_are_refused():
    for limits in ({"min_release": 8}, {"min_flow": 8}, {"min_volume": 60, "max_volume": 55}):
        with pytest.raises(InfeasibleError):
            fit_rule(make_case([10], 0, 50, max_turbined=10, max_release=5, **limits))


def test_recommend_follows_the_price_and_refuses_what_it_cannot_answer():
    case = make_case([10, 20], 0, 30, max_turbined=30)
    rule = fit_rule(case)
    assert [rule.recommend(price=price).plants[0].release for price in (None, 25, -5)] == approx(
        [0, 30, 0]
    )
    assert rule.recommend(case.spans[1], 12).plants[0].release == approx(12)
    refused = [{"month": Month(2000, 12), "volume": 1}, {"month": Month(2001, 3), "volume": 1}]
    refused += [{"volume": 101}, {"volume": -1}, {"month": case.spans[1]}, {"inflow": np.nan}]
    for arguments in refused:
        with pytest.raises(InputError):
            rule.recommend(**arguments)


def test_no_price_is_so_low_that_it_buys_a_miss():
    rule = fit_rule(make_case([10, 20], 0, 30, max_turbined=30, min_energy=[4, 0]))
    assert rule.recommend(price=0.01).plants[0].turbined == approx(4)


def test_the_map_holds_the_price_that_stored_water_will_fetch():
    case = make_case([10, 20], 0, 30, max_turbined=50, curve=[(0, 2), (100, 2)], discount_rate=1)
    outcome = jobs.run("rule", case)
    assert outcome.data["water_value"][0] == approx([40 * 2 ** (-59 / 365)] * 7 + [0] * 7)
    as_price = next(row for row in outcome.sheets[1].rows[10:] if row and row[0] == "Jan 2001")
    assert as_price[2] == approx(20 * 2 ** (-28 / 365))  # in January's money


def test_the_release_by_band_and_for_other_levels_and_inflows():
    bands = (Band("peak", 0.25, 2.5), Band("rest", 0.75, 0.5))
    case = make_case([10], 10, 10, max_turbined=80, min_flow=8, bands=bands, final_value=6)
    outcome = jobs.run("rule", with_history(case, [[0] * 12, [60] * 12]))
    assert "hours that pay 25.00 $/MWh or more, and keep the minimum flow" in str(outcome.message)
    per_flow, table = 2.6784, outcome.tables["releases"]()
    at = list(table["volume"]).index
    assert table["entered"][at(10)] == approx(20 / per_flow)
    assert table["lowest"][at(0)] == 0
    assert table["highest"][at(100)] == approx(60 / per_flow)
    assert table["highest"][at(25)] == approx(26 / per_flow)  # the peak in full, and 6 besides
    peak, rest = outcome.sheets[2].rows[-2:]
    assert peak[1:] == approx([186, 25, 56 / per_flow, 0, 14 / 186])
    assert rest[1:] == approx([558, 5, 8 / per_flow, 0, 6 / 558])
    assert "Release (m³/s) if the inflow is" in sheet_text(outcome.sheets[2])
