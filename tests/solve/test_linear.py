"""Random cases with every rule at once, against re-solves of an independent statement."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from alicura_xl.model.findings import SolverError
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.progress import silent
from alicura_xl.solve.lp.model import LinearModel
from alicura_xl.solve.lp.program import plant_program
from alicura_xl.solve.lp.simplex import Simplex
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverPlan
from alicura_xl.solve.solution import LinearResult, LinearSolution, solve_case
from tests.cases import altered, make_case, random_case, random_plant, values_of
from tests.peers import linprog_plan

pytestmark = pytest.mark.slow

seeds = st.integers(0, 2**32)
EFFICIENCY = 1.5
FAR = 500  # stands for an infinite end of a range
STEP = 1e-4  # below the grain of the random data, so no corner lies within it


def straight(case):
    """With a constant efficiency, in a lake with upright sides."""
    problem = Problem.of(case)
    return replace(
        problem,
        efficiency=Polyline.constant(EFFICIENCY),
        final_value=problem.final_value.concave_hull(),
    )


plants = seeds.map(lambda seed: random_plant(seed, without=["levels", "tailwater"]))
problems = (seeds.map(random_case) | plants).map(straight).filter(lambda p: best(p) > -np.inf)


def linear_model(problem, efficiency=EFFICIENCY):
    return LinearModel(
        RiverPlan.of_one(Plan.from_volumes(problem, problem.max_volume)), [efficiency]
    )


def solved(problem, efficiency=EFFICIENCY):
    return LinearResult(LinearSolution(linear_model(problem, efficiency), silent), 0)


def changed(problem, name, index, by):
    values = values_of(problem, name).copy()
    values[index] += by
    return altered(problem, **{name: values})


def best(problem):
    result = linprog_plan(problem, EFFICIENCY)
    return result[0] if result else -np.inf


def columns(plan):
    return np.concatenate([plan.volume, plan.turbined_by_band.ravel(), plan.spilled])


def ends(ranges, index):
    lower, current, upper = (values[index] for values in ranges)
    return max(lower, current - FAR) - current, min(upper, current + FAR) - current


@given(problems)
def test_balance_bounds_and_strong_duality(problem):
    solution = solved(problem)
    plan = solution.plan
    kept = problem.initial_volume + np.cumsum(
        problem.inflow - plan.evaporated - plan.turbined - plan.spilled
    )
    assert plan.volume == approx(kept, abs=1e-8)
    for low, value, high in [
        (problem.min_volume, plan.volume, problem.max_volume),
        (problem.min_release, plan.release, problem.max_release),
        (0, plan.turbined_by_band, problem.band_share * problem.max_turbined[:, None]),
        (0, plan.spilled, problem.max_spilled),
    ]:
        assert np.all((low - 1e-8 <= value) & (value <= high + 1e-8))
    assert solution.benefit == approx(best(problem), abs=1e-6)
    assert linear_model(problem).dual_objective == approx(solution.benefit, abs=1e-6)


@given(problems)
def test_no_equally_good_plan_spills_less_or_later(problem):
    solution = solved(problem)
    months = len(problem)
    cost = np.zeros(len(columns(solution.plan)))
    cost[-months:] = -np.linspace(2, 1, months)
    least, _ = linprog_plan(problem, EFFICIENCY, cost=cost, at_least=solution.benefit - 1e-9)
    assert cost @ columns(solution.plan) == approx(least, abs=1e-4)


@settings(max_examples=20)
@given(problems.filter(lambda problem: not len(problem.final_value.breakpoints)))
def test_the_plan_stays_best_at_the_ends_of_each_cost_range(problem):
    solution = solved(problem)
    for index in range(len(solution.duals.reduced_costs)):
        for change in ends(solution.cost_ranges, index):
            cost = plant_program(solution.plan.problem).cost[: len(solution.duals.reduced_costs)]
            cost[index] += change
            optimum, _ = linprog_plan(problem, EFFICIENCY, cost=cost)
            assert cost @ columns(solution.plan) == approx(optimum, abs=1e-5)


@settings(max_examples=30)
@given(problems)
def test_each_dual_holds_at_the_ends_of_its_range(problem):
    solution = solved(problem)
    months = range(len(problem))
    rows = [("inflow", t, solution.duals.water_value[t]) for t in months]
    rows += [("max_release", t, solution.duals.release_limit_value[t]) for t in months]
    rows += [
        ("min_release", t, solution.duals.minimum_release_value[t])
        for t in months
        if problem.min_release[t] > 0
    ]
    for index, (name, month, dual) in enumerate(rows):
        if np.isfinite(solution.rhs_ranges.current[index]):
            for change in ends(solution.rhs_ranges, index):
                expected = solution.benefit + dual * change
                assert best(changed(problem, name, month, change)) == approx(expected, abs=1e-5)


@settings(max_examples=30)
@given(problems)
def test_price_ranges_are_exact(problem):
    solution = solved(problem)

    def regret(month, change):
        other = changed(problem, "price", month, change)
        return best(other) - replace(solution.plan, problem=other).benefit

    for month in range(len(problem)):
        for change, outward in zip(ends(solution.price_ranges, month), (-1, 1), strict=True):
            assert regret(month, change) == approx(0, abs=1e-5)
            if abs(change) < FAR - 1:
                assert regret(month, change + outward) > 1e-5


@settings(max_examples=25)
@given(problems)
def test_water_values_and_limit_values_are_the_rates_of_a_resolve(problem):
    solution = solved(problem)

    def rate(name, month, by):
        return (best(changed(problem, name, month, by)) - solution.benefit) / STEP

    for month in range(len(problem)):
        more, less = (side[month] for side in solution.water_values)
        assert more == approx(rate("inflow", month, STEP), abs=1e-3)
        assert less == approx(-rate("inflow", month, -STEP), abs=1e-3)
        assert more - 1e-6 <= solution.duals.water_value[month] <= less + 1e-6
        for bound in LimitKind:
            gain = 0
            if problem.is_limited(bound)[month] or bound is LimitKind.MIN_VOLUME:
                gain = rate(bound.name.lower(), month, -STEP if bound.is_minimum else STEP)
            assert solution.marginals.limit_values(bound)[month] == approx(gain, abs=1e-3)


@pytest.mark.parametrize(("volume", "price"), [(1e-6, 1e9), (1e6, 1e-6)])
def test_scale_does_not_matter(volume, price):
    case = make_case(
        np.array([10, 20, 15]) * price,
        0,
        15 * volume,
        curve=((0, 1), (100 * volume, 1)),
        max_turbined=10 * volume,
    )
    assert solved(Problem.of(case), 1).benefit == approx(275 * volume * price, rel=1e-12)


def test_a_model_that_highs_refuses_is_an_error():
    program = plant_program(straight(make_case([10], 0, 50, max_turbined=10)))
    with pytest.raises(SolverError, match="refused"):
        Simplex(replace(program, entries=program.entries * 1e30), 1)


def test_the_plan_is_true_of_a_lake_that_widens():
    case = make_case(
        [30, 20, 10], 5, 95, curve=[(0, 1), (20, 1), (50, 1), (100, 1)], levels=[0, 4, 8, 12],
        max_turbined=90, max_fall=3, evaporation=0.2,
    )  # fmt: skip
    problem = Problem.of(case)
    plan = replace(solved(problem, 1).plan, problem=problem)
    assert plan.max_violation < 1e-6
    assert plan.activity(LimitKind.MAX_FALL) == approx([3, 3, 3])


def test_a_minimum_energy_that_only_the_real_head_meets_is_eased_and_said():
    case = make_case([10], 10, 100, curve=[(0, 1), (100, 2)], max_turbined=10, min_energy=19)
    solution = solve_case(case)
    assert (solution.linear.benefit, solution.nonlinear.benefit) == approx((100, 200))
    assert "min_energy!A1: At the linear model's" in solution.warnings[0].render("en")


def test_a_plan_that_breaks_a_limit_is_refused():
    plan = solved(Problem.of(make_case([10], 0, 50, max_turbined=10)), 1).plan
    with pytest.raises(SolverError, match=r"broken by 0\.001"):
        replace(plan, volume=plan.volume + 1e-3).checked()
