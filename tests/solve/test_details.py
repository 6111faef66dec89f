"""Small behaviours that a slip in the solvers could change without failing a property test."""

import numpy as np
from pytest import approx

from alicura_xl.report.plan.spill_reasons import spill_reasons
from alicura_xl.solve.bound_propagation import volume_bounds
from alicura_xl.solve.infeasible.relaxation import least_relaxation
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverProblem
from alicura_xl.solve.sensitivity.run_price import run_prices
from alicura_xl.solve.solution import solve_case
from tests.cases import make_case, solve_plant


def test_a_thousandth_of_a_hm3_is_water_and_not_rounding():
    solution = solve_plant(make_case([10], 1e-3, 100, max_turbined=5e-4))
    for plan in (solution.linear.plan, solution.nonlinear.plan):
        assert (plan.turbined, plan.spilled) == (approx([5e-4]), approx([5e-4]))


def test_the_smallest_negative_price_is_not_sold_at():
    case = make_case([-0.5], 10, 100, max_turbined=20, curve=[(0, 1), (100, 2)])
    plan = solve_plant(case).nonlinear.plan
    assert (plan.turbined, plan.spilled) == (approx([0]), approx([10]))


def test_a_limit_in_the_last_period_narrows_every_earlier_one():
    case = make_case([1] * 4, 10, 50, max_turbined=99, min_volume=[0, 0, 0, 75])
    assert volume_bounds(Problem.of(case))[0] == approx([50, 45, 55, 65, 75])


def test_water_that_an_empty_lake_cannot_give_is_added_and_no_more():
    case = make_case([10, 10], 0, 2, max_turbined=10, losses=[5, 1])
    [easing] = least_relaxation(case, RiverProblem.of(case))
    assert easing.added_water == approx([3, 1])
    assert easing.plan.is_feasible


def test_a_plan_stops_exactly_where_the_power_cap_binds():
    # January gives 30 MWh at the mean head, r × (2 − r ÷ 200) = 30, and February takes the rest.
    curve = [(0, 1), (100, 2)]
    case = make_case([20, 10], 0, 100, curve=curve, max_turbined=100, max_power=[30, np.inf])
    best = solve_plant(case).nonlinear
    release = 200 - np.sqrt(34_000)
    assert best.plan.volume == approx([100 - release, 0], abs=1e-7)


def test_the_water_value_knows_that_the_level_may_fall_no_faster():
    # January's turbines are full. One more hm³ stays, and lifts the 20 and the 10 that are sold.
    curve = [(0, 1), (100, 2)]
    case = make_case([10, 10], [20, 0], 80, curve=curve, max_turbined=20, max_fall=[np.inf, 1])
    best = solve_plant(case).nonlinear
    assert best.plan.volume == approx([80, 70])
    assert best.water_values.more[0] == approx(10 * (20 * 0.005 + 10 * 0.01))


def test_a_lake_that_starts_above_its_curve_keeps_the_last_efficiency():
    case = make_case([10], 0, 120, curve=[(0, 1), (100, 2)], max_turbined=20, final_value=1)
    plan = solve_plant(case).nonlinear.plan
    assert (plan.volume[0], plan.efficiency[0]) == approx((100, 2))
    assert plan.problem.final_value(120) == approx(120)


def test_why_water_is_spilled_at_a_negative_price_or_final_value():
    def reason(price, **options):
        case = make_case([price], 30, 100, curve=[(0, 2), (100, 2)], max_turbined=40, **options)
        return str(spill_reasons(case.plant, solve_plant(case).nonlinear.marginals)[0])

    assert reason(-5) == "Lake full; negative price"
    assert reason(-5, max_power=20, min_energy=20) == "Lake full"  # the turbines are not idle
    assert reason(5, final_value=-1) == "Negative final water value"


def test_the_price_to_run_above_may_be_negative_where_the_outlets_are_full():
    plan = solve_plant(make_case([10], 30, 100, max_turbined=20, max_spilled=10)).nonlinear.plan
    assert run_prices(plan, np.array([-3.0])) == approx([-3])


def test_no_warning_of_emptying_where_the_lake_could_end_no_higher():
    case = make_case([10], 0, 15, max_turbined=20, min_release=10, min_volume=5)
    assert not any("empties" in str(finding.message) for finding in solve_case(case).warnings)
