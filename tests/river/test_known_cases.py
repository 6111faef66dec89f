"""Published optima, hand calculations, and the cases with a best known plan."""

from dataclasses import replace
from datetime import date, timedelta
from math import inf

import numpy as np
import pytest

from alicura_xl.model.case import Band
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.spans import Days
from alicura_xl.solve.solution import solve_case
from tests.cases import make_case, with_plant
from tests.river.rivers import known_figures, river_from, river_of, run_of_river


def test_the_hydro_valley_of_sddp_jl():
    """Its turbine curve, 55, 65 and 70 for 50, 60 and 70 of water, is written as bands."""
    bands = Band("a", 5 / 7, 1.1), Band("b", 1 / 7, 1.0), Band("c", 1 / 7, 0.5)
    lake = make_case(
        [1, 2, 3], 0, 200, curve=((0, 1), (200, 1)), bands=bands, max_turbined=70, max_spilled=0
    )
    solution = solve_case(river_of(lake, lake))
    assert solution.linear.benefit == pytest.approx(835)
    assert solution.linear.dual_objective == pytest.approx(835)
    assert solution.nonlinear.benefit == pytest.approx(835) and solution.nonlinear.proven


def test_larsons_four_reservoirs():
    power = np.array([1.1, 1, 1, 1.2, 1.8, 2.5, 2.2, 2, 1.8, 2.2, 1.8, 1.4])
    last = [2.6, 2.9, 3.6, 4.4, 4.2, 4, 3.8, 4.1, 3.6, 3.1, 2.7, 2.5]

    def lake(prices, inflow, size, turbines, end):
        limits = {"min_volume": [0] * 11 + [end], "max_turbined": turbines, "max_spilled": 0}
        return make_case(prices, inflow, 5, curve=((0, 1), (size, 1)), **limits)

    lakes = lake(power, 2, 10, 3, 5), lake(np.roll(power, 1), 3, 10, 4, 5)
    lakes += lake(np.roll(power, -1), 0, 10, 4, 5), lake(last, 0, 15, 7, 7)
    solution = solve_case(river_of(*lakes, flows_into=[3, 2, 3, None]))
    assert solution.nonlinear.benefit == pytest.approx(401.3) and solution.nonlinear.proven


@pytest.mark.parametrize("name", ["limay24", "limay24b", "limay120b", "r2s24", "r5s24", "r10s24"])
def test_the_best_known_plans(name):
    figures = known_figures(name)
    best = solve_case(river_from(figures)).engine.best(inf)
    assert best.benefit == pytest.approx(figures["best_benefit"], rel=1e-6)
    assert best.upper_bound == inf and not best.proven


@pytest.mark.parametrize("name", ["r2s24", "r5s24"])
def test_their_bounds(name):
    figures = known_figures(name)
    best = solve_case(river_from(figures)).engine.best(1e-3)
    assert figures["best_benefit"] <= best.upper_bound <= 1.001 * figures["best_benefit"]


def test_the_limay_with_its_installed_powers():
    figures = known_figures("limay24b")
    solution = solve_case(river_from(figures, [1000, 1400, 261, 1260, 127.8]), gap=1e-3)
    best = solution.nonlinear
    assert 0 < best.gap <= 1e-3
    assert best.benefit < 0.999 * figures["best_benefit"]
    assert best.marginals[1].limit_values(LimitKind.MAX_POWER).max() > 0


def test_a_lake_spills_to_feed_the_plant_below():
    """Its turbines pass 10 a month. The next hm³ earns 3 × 2 below now, or 1 + 2 later."""
    lake = make_case([3, 1], 0, 35, max_turbined=10)
    solution = solve_case(river_of(lake, run_of_river([3, 1], efficiency=2, max_turbined=30)))
    upper, lower = (plant.nonlinear for plant in solution.plants)
    assert upper.plan.spilled.tolist() == [20, 0]
    assert upper.marginals.spills_for_next_plant.tolist() == [True, False]
    assert (upper.benefit, lower.benefit) == (30 + 5, 180 + 10)
    # One more hm³ waits for the second month.
    assert upper.water_values.single == pytest.approx([3, 3])
    assert upper.marginals.water_value_parts.here == pytest.approx([1, 1])
    assert upper.marginals.water_value_parts.below == pytest.approx([2, 2])
    # Water that reaches the lower plant by itself lets the upper one keep as much.
    assert lower.marginals.water_value_parts.here[0] == pytest.approx(2)
    assert lower.marginals.water_value_parts.elsewhere == pytest.approx([1, 0])
    assert [plan.benefit for plan in solution.engine.decentralised.plan.plans] == [30 + 10, 60 + 20]
    assert solution.engine.decentralised.gains(solution.nonlinear.plan) == [-5, 110]
    assert not solution.engine.decentralised.stranded


def test_a_plant_above_is_obliged_to_leave_the_one_below_a_plan():
    lake = make_case([1, 5], 0, 30, max_turbined=30)
    solution = solve_case(river_of(lake, run_of_river([9, 1], max_turbined=30, min_release=8)))
    alone = solution.engine.decentralised
    assert (alone.stranded, alone.obliged) == ((1,), (0,))
    assert alone.plan.releases[0] == pytest.approx([8, 22])
    assert solution.nonlinear.plan.releases[0] == pytest.approx([22, 8])
    assert alone.gains(solution.nonlinear.plan) == pytest.approx([-56, 112])
    assert solution.engine.kept_full.volumes[0] == pytest.approx([22, 0])


def test_full_lakes_pass_on_their_inflow_until_the_last_month():
    lake = make_case([1, 5, 2], 10, 90, max_turbined=30)
    full = solve_case(river_of(lake, lake)).engine.kept_full
    assert full.volumes.tolist() == [[100, 100, 80], [100, 100, 100]]


@pytest.mark.parametrize("head", [1, 2])
def test_ties_spill_least_and_last(head):
    """The turbines are always full, so it is all one when the upper lake spills."""
    upper = make_case([1] * 4, 40, 50, max_turbined=10)
    lower = make_case([1] * 4, 20, 100, curve=((0, 1), (100, head)), max_turbined=10)
    solution = solve_case(river_of(upper, lower))
    for model in (solution.linear, solution.nonlinear):
        assert model.plan.plans[0].spilled == pytest.approx([0, 10, 30, 30])
        assert model.plan.plans[1].spilled == pytest.approx([20, 30, 50, 50])


def test_a_warning_names_its_plant():
    lake = make_case([1, 2], 0, 30, max_turbined=30)
    [warning] = solve_case(river_of(lake, run_of_river([1, 2], max_turbined=30))).warnings
    assert warning.render("en").startswith("A: The plan empties the lake")


def test_a_daily_river_kept_full_is_free_for_half_of_a_short_plan():
    def daily(case):
        days = [Days(date(2025, 1, 6) + timedelta(day)) for day in range(4)]
        periods = [
            replace(one, span=day) for one, day in zip(case.plant.periods, days, strict=True)
        ]
        return with_plant(case, periods=tuple(periods))

    lake = make_case([9, 9, 3, 2], 0, 100, max_turbined=30)
    below = run_of_river([1] * 4, max_turbined=30, min_release=5)
    full = solve_case(river_of(daily(lake), daily(below))).engine.kept_full
    assert full.volumes[0] == pytest.approx([95, 90, 60, 30])
