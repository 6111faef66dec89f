"""The head-dependent plan and its bound, against a grid, SCIP and re-solves."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from alicura_xl.model.limits import LimitKind
from alicura_xl.solve.bound_propagation import volume_bounds
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir import dynamic_program, proof
from alicura_xl.solve.reservoir.build_stages import build_stages
from alicura_xl.solve.reservoir.engine import best_plan, fullest_plan
from alicura_xl.solve.reservoir.envelope import UpperEnvelope
from alicura_xl.solve.reservoir.stage import ValueFunction
from alicura_xl.solve.solution import solve_case
from tests.cases import (
    PLANT_RULES,
    altered,
    make_case,
    random_case,
    random_plant,
    solve_plant,
    values_of,
)
from tests.peers import grid_benefit, period_earnings, scip_model

pytestmark = pytest.mark.slow

seeds = st.integers(0, 2**32)


def resolved(problem):
    return best_plan(problem).benefit if fullest_plan(problem) else -np.inf


@settings(max_examples=150)
@example(random_plant(1649))  # its optimum is where the power's edge turns back
@given(seeds.map(random_case) | seeds.map(random_plant))
def test_proven_and_never_beaten_by_a_fine_grid(case):
    solution = solve_case(case)
    answer, problem = solution.nonlinear, solution.river.plants[0]
    assert answer.plan.max_violation < 1e-8
    assert answer.proven
    assert answer.marginals[0].optimality_error < 1e-4
    assert 0 <= answer.upper_bound - answer.benefit <= 1e-6 * abs(answer.benefit) + 1e-7
    assert grid_benefit(problem) <= answer.upper_bound + 1e-9
    assert solution.engine.kept_full.benefit <= answer.upper_bound + 1e-7

    # The plan's own volumes earn its benefit by the peer's physics, with a hair of room.
    hair = {b: problem.limit(b) + (-1e-9 if b.is_minimum else 1e-9) for b in LimitKind}
    eased, plan = problem.with_limits(hair), answer.plan.plans[0]
    moves = enumerate(zip(plan.start_volume, plan.volume, strict=True))
    earned = sum(period_earnings(eased, t, *move) for t, move in moves)
    assert answer.benefit == approx(earned + problem.final_value(plan.volume[-1]), abs=1e-5)


@pytest.mark.parametrize("seed", [*range(7), 8, 9, *range(11, 25)])
def test_scip_finds_the_same_optimum(seed):
    rules = [(), [rule for rule in PLANT_RULES if rule != "levels"]][seed % 3 > 0]
    solution = solve_case(random_case(seed, months=3 if rules else 4, rules=rules))
    model = scip_model(solution.river.plants[0])
    model.optimize()
    slack = 3e-3  # SCIP may break each constraint by 1e-6, which earns this much
    assert model.getObjVal() <= solution.nonlinear.upper_bound + slack
    assert solution.nonlinear.benefit <= model.getDualbound() + slack
    assert model.getObjVal() == approx(solution.nonlinear.benefit, rel=3e-6, abs=slack)


@settings(max_examples=300)
@given(seeds)
def test_the_envelope_covers_every_move_even_on_a_coarse_grid(seed):
    """The step that the proof rests on, for any future, and far from any optimum."""
    problem = Problem.of(random_plant(seed, months=2))
    low, high = volume_bounds(problem)
    rng = np.random.default_rng(seed)
    ends = np.unique([low[2], *rng.uniform(*sorted([low[2], high[2]]), rng.integers(4)), high[2]])
    future = ValueFunction(
        ends, np.cumsum(np.diff(ends, prepend=0) * rng.uniform(-20, 60, len(ends)))
    )
    grid = np.unique(np.linspace(low[1], high[1], rng.integers(2, 5)))
    bound = UpperEnvelope(build_stages(problem, 10)[1], problem.inflow[1]).build(grid, future, 1e-9)

    start, end = np.linspace(low[1], high[1], 250)[:, None], np.linspace(low[2], high[2], 250)
    assert np.all(period_earnings(problem, 1, start, end) + future(end) <= bound(start) + 1e-7)


@settings(max_examples=150)
@given(seeds)
def test_a_case_is_refused_only_if_the_grid_has_no_plan_either(seed):
    problem = Problem.of(random_plant(seed, feasible=None))
    if plan := fullest_plan(problem):
        assert plan.max_violation < 1e-8
    else:
        assert grid_benefit(problem) == -np.inf


def on_every_corner(**rules):
    """Held at 50 hm³ the plant gives exactly its 30 MWh, at a corner of each table."""
    return make_case(
        [10, 10.1, 10],
        20,
        50,
        curve=[(0, 1), (50, 1.5), (100, 1.6)],
        max_turbined=40,
        max_power=30,
        min_volume=[0, 0, 50],
        **rules,
    )


@settings(max_examples=30)
@example(on_every_corner())
@example(on_every_corner(tailwater=([0, 20 / 2.6784, 30], [-0.02, 0, 0.3])))
@example(on_every_corner(areas=[5, 10, 30], evaporation=0.1, losses=-1))
@example(make_case([10, 12, 9], 0, 130, curve=[(0, 1), (100, 2)], max_turbined=40))
@given(seeds.map(lambda seed: random_plant(seed, months=3, without=["levels"])))
def test_water_values_and_limit_values_are_the_rates_of_a_resolve(case):
    solution = solve_plant(case)
    problem, answer, step = solution.problem, solution.nonlinear, 1e-5

    def rate(name, month, change):
        values = values_of(problem, name) + change * (np.arange(3) == month)
        return (resolved(altered(problem, **{name: values})) - answer.benefit) / step

    for month in range(3):
        more, less = (side[month] for side in answer.water_values)
        assert more == approx(rate("inflow", month, step), rel=1e-3, abs=1e-2)
        assert less == approx(-rate("inflow", month, -step), rel=1e-3, abs=1e-2)
    for bound in problem.limits.keys() - {LimitKind.MIN_VOLUME, LimitKind.MAX_VOLUME}:
        gains = answer.marginals.limit_values(bound)
        for month in np.flatnonzero(answer.marginals.binds(bound)):
            gain = rate(bound.name.lower(), month, -step if bound.is_minimum else step)
            assert gains[month] == approx(gain, rel=1e-3, abs=1e-2), bound


def test_the_level_keeps_to_its_limit_on_the_spline_itself():
    curve = [(0, 1), (20, 1.2), (50, 1.3), (100, 1.4)]
    case = make_case(
        [30, 20, 10], 0, 95, curve=curve, levels=[0, 4, 8, 12], max_turbined=90, max_fall=3
    )
    plan = solve_plant(case).nonlinear.plan
    levels = case.plant.reservoir.curve.level_at([95, *plan.volume])
    assert case.plant.reservoir.curve.is_spline
    assert -np.diff(levels) == approx([3, 3, 3], abs=1e-6)


@pytest.mark.parametrize("rule", ["min_energy", "max_fall"])
@pytest.mark.parametrize("beyond", [-1e-6, 0, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6])
def test_a_case_on_the_edge_of_a_rule_is_solved_or_refused_but_never_fails(rule, beyond):
    # All 20 hm³ must go, which lowers the level by 2 m and gives 20 × 1.1 MWh.
    edge = {"min_energy": 22 + beyond, "max_fall": 2 - beyond}[rule]
    limits = {"min_release": 20, "max_turbined": 50, rule: edge}
    case = make_case([0.001], 0, 20, curve=[(0, 1), (100, 2)], efficiency=1.1, **limits)
    if fullest_plan(Problem.of(case)):
        solution = solve_case(case)
        assert beyond < 1e-8
        assert (solution.linear.benefit, solution.nonlinear.benefit) == approx((0.022, 0.022))
    else:
        assert beyond > 0


def test_no_plan_passes_where_the_lake_is_too_narrow_for_its_minimum_release():
    # From 40 to 60 hm³ the lake is a gorge, where February's 10 hm³ would lower it by 5 m.
    curve, levels = [(0, 1), (40, 1.4), (60, 1.6), (100, 2)], [0, 2, 12, 14]
    limits = {"min_release": [0, 10], "max_fall": [np.inf, 1], "max_turbined": [50, 10]}
    solution = solve_case(make_case([20, 10], 0, 100, curve=curve, levels=levels, **limits))
    # January's turbines would leave it at 50, so it spills down to d above the gorge's foot,
    # where (10 − d) ÷ 20 + d ÷ 2 = 1 m.
    assert solution.nonlinear.plan.volumes[0] == approx([40 + 10 / 9, 30 + 10 / 9])
    assert solution.nonlinear.proven


def test_a_case_in_which_all_plans_tie_is_proven():
    # At one price, with no inflow and a straight curve, any way down earns the stored energy.
    case = make_case([10] * 3, 0, 90, curve=[(0, 1), (100, 2)], max_turbined=60)
    answer = solve_case(case).nonlinear
    assert answer.proven
    assert answer.benefit == approx(10 * 90 * 1.45)


@pytest.mark.parametrize(("points", "warned"), [(33, False), (2, True)])
def test_a_stopped_proof_keeps_a_true_bound_and_warns_only_of_a_wide_gap(
    monkeypatch, points, warned
):
    monkeypatch.setattr(proof, "WORK_LIMIT", 0)
    monkeypatch.setattr(proof, "WORK_A_PERIOD", 0)
    monkeypatch.setattr(dynamic_program, "_FIRST_GRID", points)
    case = make_case([10] * 3, 0, 90, curve=[(0, 1), (100, 2)], max_turbined=60, final_value=0.1)
    solution = solve_case(case)
    assert not solution.nonlinear.proven
    assert solution.nonlinear.upper_bound > 1305 * (1 + 1e-6)
    assert any("NOT proven" in str(finding.message) for finding in solution.warnings) == warned
