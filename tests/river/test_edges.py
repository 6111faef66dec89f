"""Rivers that only just have a plan: their gaps, their years, and what is said of both."""

import os
from collections import OrderedDict
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx, mark

from alicura_xl import jobs
from alicura_xl.model.limits import LimitKind
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.report.plan.results import report
from alicura_xl.report.studies import scenarios
from alicura_xl.solve.cascade.engine import CascadeEngine
from alicura_xl.solve.cascade.lagrangian import bound
from alicura_xl.solve.engine import WARNING_GAP
from alicura_xl.solve.infeasible.explain import refuse_contradictions
from alicura_xl.solve.infeasible.feasibility import plans_for
from alicura_xl.solve.infeasible.instance import Instance
from alicura_xl.solve.lp import model
from alicura_xl.solve.river import RiverPlan, RiverProblem
from alicura_xl.solve.solution import solve_case
from alicura_xl.studies.problems import perfect_foresight, under_inflows
from alicura_xl.studies.scenarios import run_scenarios
from alicura_xl.studies.simulation import Simulation
from tests.cases import make_case
from tests.river.edge_rivers import edge_river
from tests.river.rivers import CASES, earnings_of, river_of, run_of_river
from tests.solve.test_cures import typed
from tests.solve.tight_books import tight_book
from tests.studies.studies import with_history
from udfs import functions
from udfs.inputs import from_sheets

pytestmark = pytest.mark.slow

# The seeds, as "first:last". Those of the suite have a rule that is on a limit (46), need very
# steep prices (60), start from steep ones (73), have a first plan that barely passes (76), and
# defeat the dual simplex (115).
_GIVEN = os.environ.get("ALICURA_EDGES")
SEEDS = range(*map(int, _GIVEN.split(":"))) if _GIVEN else (46, 60, 73, 76, 115)


def shared(name):
    return load_grids(CASES / f"{name}.xlsx")


def benefit_by_peers(river, plan):
    """It is −inf if the plan misses a limit. The slack is also in MWh, of which a hm³ has many."""
    return earnings_of(river, plan.volumes, slack=1e-7 * river.volume_scale)[0]


def said(findings):
    return " ".join(finding.render("en") for finding in findings)


@mark.parametrize("seed", SEEDS)
def test_a_river_on_the_edge_has_a_plan_and_a_narrow_gap(seed, record_property):
    case = read_case(edge_river(seed))
    solution = solve_case(case)
    best = solution.nonlinear
    assert report(solution).sheets
    by_slack = 1e3 * solution.river.benefit_tolerance
    assert benefit_by_peers(solution.river, best.plan) == approx(best.benefit, 1e-5, by_slack)
    for plant in solution.plants:
        assert not plant.linear_ramp_excesses or "linear plan breaks" in said(solution.warnings)

    study = run_scenarios(case)
    gaps = best.gap, max(run.gap for run in study.runs)
    record_property("gaps", gaps)
    assert max(gaps) <= 0.02
    [horizon] = [run for run in study.runs if run.start == case.spans[0]]
    assert not horizon.best.has_violations
    for run in study.runs:
        river = under_inflows(case, study.river, run.inflows)
        plans = [one.plan for one in (run.best, run.rule, solution.nonlinear) if one]
        if run.best.has_violations:
            assert all(benefit_by_peers(river, plan) == -np.inf for plan in plans)
        elif run.rule and not run.rule.has_violations:
            assert run.best.plan.benefit >= run.rule.plan.benefit - 1e-6 * abs(best.benefit)


def test_a_cured_river_is_bounded_closely():
    solution = solve_case(read_case(shared("wide_gap")))
    assert solution.nonlinear.gap < WARNING_GAP
    assert "NOT proven" not in said(solution.warnings)


@mark.parametrize(
    ("name", "value", "reason"),
    [
        ("WORK_LIMIT", 1, "the work limit"),
        ("_MOST_VERTICES", 1, "the memory limit"),
        ("_has_stalled", lambda gaps: True, "levelled off"),
    ],
)
def test_a_wide_gap_is_blamed_on_what_stopped_the_proof(monkeypatch, name, value, reason):
    monkeypatch.setattr(bound, name, value)
    monkeypatch.setattr("udfs.inputs._recent", OrderedDict())  # or it would recall the last answer
    inputs = from_sheets(shared("wide_gap"))
    with pytest.raises(functions.Refusal) as refusal:
        functions.solve(inputs, "river")
    for message in (said(inputs.solution.warnings), str(refusal.value)):
        assert reason in message
        assert ("work limit" in message) == (name == "WORK_LIMIT")


def test_a_plant_that_is_left_no_room_still_has_a_baseline():
    grids, error = tight_book(0)
    solution = solve_case(read_case(typed(grids, error.cures)))
    alone = solution.engine.decentralised.plan
    assert benefit_by_peers(solution.river, alone) == approx(alone.benefit, rel=1e-5)
    assert alone.benefit <= solution.nonlinear.benefit * (1 + 1e-7)


def test_a_minimum_that_is_met_only_to_within_rounding_has_a_linear_plan():
    lake = make_case([1, 2], 0, 30, max_turbined=30, curve=((0, 1), (100, 2)))
    case = river_of(lake, run_of_river([1, 1], max_turbined=30, min_release=15 + 5e-9))
    solution = solve_case(case)
    assert solution.linear.plan.releases[1] == approx([15, 15])
    assert "eases" not in said(solution.warnings)


@mark.parametrize("limit", ["min_release", "min_energy"])
def test_a_minimum_that_is_met_only_to_within_rounding_has_a_bound(limit):
    """The weir earns 5 + 10. The lake stores 25, and sells 30 at 2 with a mean volume of 12.5."""
    weir = run_of_river([1, 2], 5, max_turbined=30, **{limit: 5 + 8e-8})
    lake = make_case([1, 2], 0, 20, max_turbined=30, curve=((0, 1), (100, 2)))
    best = solve_case(river_of(weir, lake)).nonlinear
    assert [best.benefit, best.upper_bound] == approx([15 + 30 * 2 * 1.125] * 2)


def test_limits_that_a_plan_meets_are_no_contradiction():
    """The efficiency has two peaks, and only the higher lake gives the minimum energy."""
    case = read_case(edge_river(69))
    solution = solve_case(case)
    assert benefit_by_peers(solution.river, solution.nonlinear.plan) > -np.inf
    refuse_contradictions(case)
    instance = Instance.of(case)
    dry = replace(instance, river=instance.river.with_inflows(np.zeros((2, len(instance)))))
    assert plans_for(dry, whatever_inflows=True)


def test_years_that_have_a_plan_are_not_said_to_have_none():
    grids = shared("false_misses")
    header, *rows = grids["III Volumes"]
    grids = {**grids, "III Volumes": [header, *rows[-48:]]}  # four of its years are enough
    outcome = jobs.run("scenarios", read_case(grids))
    assert "no plan meets" not in said(outcome.warnings)


@mark.parametrize(("excess", "is_missed"), [(1e-9, False), (9e-7, False), (1e-3, True)])
def test_foresight_from_a_rule_misses_a_limit_only_if_the_rule_does(excess, is_missed):
    """The lake of 100 hm³ would like to release everything at once, and may release 10."""
    lake = make_case([9, 1], 0, 50, max_turbined=60, max_release=10)
    river = RiverProblem.of(river_of(lake, run_of_river([1, 1], max_turbined=60)))
    rule = Simulation(RiverPlan.from_volumes(river, np.array([[40 - excess, 35], [0, 0]])))
    best = perfect_foresight(rule.relaxed, WARNING_GAP).plan
    assert rule.has_violations == Simulation(best.with_river(river)).has_violations == is_missed


def _arch(more):
    """The lower plant gives at most (0.2 + 0.036 × 50)² ÷ (4 × 0.036) MWh, and is asked `more`."""
    energy = (0.2 + 0.036 * 50) ** 2 / (4 * 0.036) + more
    lower = make_case([1], 0, 0, curve=((0, 0.2), (100, 7.4)), max_turbined=99, min_energy=energy)
    plants = make_case([1], 0, 50, max_turbined=99), lower
    return river_of(*(with_history(plant, np.zeros((1, 12))) for plant in plants))


@mark.parametrize(("more", "is_undecided"), [(1e-5, True), (5, False)])
def test_a_year_that_is_too_close_to_call_is_said_to_be(more, is_undecided):
    study = run_scenarios(_arch(more))
    assert all(run.best.has_violations for run in study.runs)
    assert ("NOT proven that none exists" in said(study.warnings)) == is_undecided
    assert ("no plan meets" in str(scenarios.report(study).message)) != is_undecided


def test_a_year_is_not_given_up_after_a_quick_search(monkeypatch):
    """Neither the search nor the relaxation, both local, may have the last word."""
    monkeypatch.setattr(CascadeEngine, "search_feasible", lambda self: None)
    monkeypatch.setattr("alicura_xl.studies.problems.least_relaxation", pytest.fail)
    assert not any(run.best.has_violations for run in run_scenarios(_arch(-1)).runs)


def _excess_fall(solution):
    """In metres, by the curve's own spline."""
    plant, plan = solution.case.plant, solution.linear.plan.plans[0]
    levels = plant.reservoir.curve.level_at(np.append(plan.start_volume[0], plan.volume))
    return (-np.diff(levels) - solution.river.plants[0].limit(LimitKind.MAX_FALL)).max()


def test_a_linear_plan_whose_tangents_cycle_meets_the_limit_on_fall():
    solution = solve_case(read_case(shared("linear_fall")))
    assert _excess_fall(solution) == approx(0, abs=1e-6)
    assert report(solution).data["linear"]["feasible_on_curve"]
    assert "linear plan breaks" not in said(solution.warnings)


def test_a_linear_plan_that_falls_too_fast_is_said_to(monkeypatch):
    monkeypatch.setattr(model, "_MOST_SHIFTS", 0)
    solution = solve_case(read_case(shared("linear_fall")))
    assert _excess_fall(solution) == approx(0.0103, abs=1e-4)
    assert not report(solution).data["linear"]["feasible_on_curve"]
    assert "breaks Maximum fall by up to 10.3 mm" in said(solution.warnings)
