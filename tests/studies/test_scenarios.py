import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from alicura_xl import jobs
from alicura_xl.model.case import Band
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.engine import fullest_plan
from alicura_xl.studies.firm_energy import firm_energy
from tests.cases import altered, make_case, random_case, random_plant
from tests.peers import grid_benefit, linprog_plan
from tests.studies.studies import with_history


def test_the_spread_by_hand():
    case = make_case([10, 20], 30, 0, max_turbined=100, max_volume=50)
    case = with_history(case, [[10] * 12, [200] * 12], price_factors=(1.0, 2.0))
    data = jobs.run("scenarios", case).data
    benefits = [400, 800, 3000, 6000, 1200, 2400]
    assert [run["benefit"] for run in data["runs"]] == approx(benefits)
    assert list(data["benefit"].values()) == approx([2300, 600, 1800, 4500, 400])
    assert (data["firm_energy"], data["spilled"]["worst"]) == approx((10, 150), rel=1e-5)
    assert data["levels"]["p50"][0] == approx(103)


def test_a_sequence_without_a_plan_shows_its_shortfall():
    case = make_case([10, 10], 10, 0, max_turbined=20, min_release=6)
    outcome = jobs.run("scenarios", with_history(case, [[5] * 12]))
    assert [run["shortfall"] for run in outcome.data["runs"]] == approx([2, 0])
    assert [run["rule_shortfall"] for run in outcome.data["runs"]] == approx([2, 0])
    assert "no plan meets the limits: 1" in str(outcome.message)
    assert str(outcome.message).count("min_release (min_release!A") == 2


def test_the_rule_stands_beside_foresight_and_has_not_seen_the_sequence():
    case = make_case([10, 20], 0, 100, max_turbined=100)
    outcome = jobs.run("scenarios", with_history(case, [[0, 100] + [0] * 10], price_factors=(1, 2)))
    runs = outcome.data["runs"]
    assert [run["benefit"] for run in runs] == approx([3000, 6000, 2000, 4000])
    assert [run["rule_benefit"] for run in runs] == approx([2000, 4000, 1000, 2000])
    assert "averages 2,250 $ and earns 1,000 $ at worst" in str(outcome.message)
    assert outcome.tables["spread"]()["worst"][-4:] == approx([1000, 100, 0, 0])
    alone = jobs.run("scenarios", case)
    assert alone.data["rule_benefit"] is None
    assert len(alone.tables["spread"]()) == 5


def test_a_factor_scales_every_hours_price_but_not_the_final_value():
    bands = (Band("peak", 0.5, 1, 4), Band("rest", 0.5, 1, -4))
    case = make_case([10], 0, 20, max_turbined=20, bands=bands, final_value=10)
    runs = jobs.run("scenarios", with_history(case, [0] * 12, price_factors=(0.5, 1, 2))).data[
        "runs"
    ]
    for key in ("benefit", "rule_benefit"):
        assert [run[key] for run in runs[:3]] == approx([200, 140 + 100, 280 + 120])


@pytest.mark.parametrize(
    ("rules", "firm"),
    [
        ({"max_power": [30, 12]}, 12),
        ({"max_fall": 0.8}, 8),
        ({"min_energy": [50, 0]}, 10),
        ({"min_flow": [45, 0]}, 15),
        ({"evaporation": 0.1, "areas": (10, 10)}, 29),
        ({"tailwater": ([0, 1], [0, 0.5])}, 15),
    ],
)
def test_firm_energy_holds_the_plants_rules(rules, firm):
    case = make_case([1, 1], 0, 60, max_turbined=100, **rules)
    assert firm_energy([Problem.of(case)]) == approx([firm], rel=1e-5)


def test_firm_energy_where_a_lower_lake_is_better():
    # Only by spilling down to where efficiency is 2 can the small turbines give 20.
    case = make_case([1, 1], 0, 100, curve=[(0, 2), (70, 2), (100, 1)], max_turbined=10)
    assert firm_energy([Problem.of(case)]) == approx([20], rel=2e-3)


@settings(max_examples=12)
@given(st.integers(0, 2**32).map(lambda seed: Problem.of(random_plant(seed, months=3))))
def test_firm_energy_is_the_largest_minimum_energy_that_has_a_plan(problem):
    def promising(energy):
        return altered(problem, min_energy=np.maximum(problem.min_energy, energy))

    [energy] = firm_energy([problem])
    assert fullest_plan(promising(energy * (1 - 1e-4))) is not None
    assert grid_benefit(promising(energy * 1.002 + 1e-3)) == -np.inf


def test_firm_energy_counts_the_falling_head():
    # Two equal shares of the stored energy, which is 100 hm³ at a mean efficiency of 1.5.
    case = make_case([1, 1], 0, 100, curve=[(0, 1), (100, 2)], max_turbined=100)
    assert firm_energy([Problem.of(case)]) == approx([75], rel=1e-5)


@settings(max_examples=40)
@given(st.integers(0, 2**32).map(lambda seed: Problem.of(random_case(seed))))
def test_firm_energy_is_the_largest_minimum_release_that_the_turbines_can_take(problem):
    def possible(volume):
        firm = altered(problem, min_release=np.maximum(problem.min_release, volume))
        return volume <= problem.max_turbined.min() and linprog_plan(firm, 1) is not None

    [energy] = firm_energy([altered(problem, efficiency=Polyline.constant(2.0))])
    assert possible(max(energy / 2 - 1e-3, 0))
    assert not possible(energy / 2 + 1e-3)
