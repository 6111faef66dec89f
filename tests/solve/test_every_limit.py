"""Every row of the table of limits is obeyed by every solver and study, or else fails loudly.

No kind of limit is named here. Each is set a little tighter than what the plan does without it, so
a new row of the table is tested as it stands.
"""

import math
import pickle
import shutil
import subprocess
import sys
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import alicura_xl
from alicura_xl.model.case import Band
from alicura_xl.model.limits import KIND_OF_COLUMN, RAMP_KINDS, STORAGE_KINDS, LimitKind
from alicura_xl.read.case import read_case
from alicura_xl.read.values import grids_from_values
from alicura_xl.solve.cascade.engine import CascadeEngine
from alicura_xl.solve.dispatch import dispatch, release_violations
from alicura_xl.solve.engine import WARNING_GAP
from alicura_xl.solve.lp.program import plant_program
from alicura_xl.solve.lp.simplex import Simplex
from alicura_xl.solve.physics import CONSTRAINTS, Operation
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.engine import ReservoirEngine
from alicura_xl.solve.river import RiverPlan, RiverProblem
from alicura_xl.solve.solution import solve_case
from alicura_xl.studies.backtest import backtest
from alicura_xl.studies.retrospective import retrospective
from alicura_xl.studies.rule import fit_rule
from alicura_xl.studies.scenarios import run_scenarios
from tests.cases import make_case, solve_plant, with_plant
from tests.river.rivers import river_of, run_of_river
from tests.studies.studies import with_actual, with_history

pytestmark = pytest.mark.slow

PRICES, INFLOWS = [30, 10, 12, 40], [20, 110, 0, 0]
BANDS = Band("peak", 0.25, 1.5), Band("rest", 0.75, 0.8)
WITHIN_A_PERIOD = [kind for kind in LimitKind if kind not in STORAGE_KINDS + RAMP_KINDS]
every_kind = pytest.mark.parametrize("kind", LimitKind, ids=lambda kind: kind.name)
lake_and_river = pytest.mark.parametrize("is_river", [False, True], ids=["lake", "river"])


def case_with(is_river, **limits):
    """The lake runs full, spills, runs only at the peak and is drawn down, so any limit can be
    made to bind.
    """
    options = {"curve": ((0, 1), (100, 1.5)), "efficiency": 1.3, "final_value": 15, "bands": BANDS}
    # A plan works out its fall and rise only where they have some limit, however loose.
    lake = make_case(
        PRICES, INFLOWS, 60, **options, **{"max_turbined": 35, "max_fall": 99} | limits
    )
    # The past repeats the horizon, so that a rule can foresee all that it must. The slight doubt
    # about prices makes the lake's rule use its own tables, and not replay the best plan.
    lake = with_history(lake, [INFLOWS + [0] * 8] * 2, [20] * 12, price_uncertainty=0.01)
    if not is_river:
        return with_actual(lake, [(30, 0, 50), (35, 25, 100), (7, 0, 93), (35, 0, 58)])
    weir = with_history(run_of_river(PRICES, efficiency=0.2, max_turbined=30), [], [20] * 12)
    return river_of(lake, with_plant(weir, has_inflow=False))


def tightened(kind, plan):
    """The period in which the plan leans on this kind most, and a limit there that it violates."""
    activity = plan.activity(kind)[:-1]  # the retrospective test sets the last volume itself
    if kind.is_minimum:
        period = int(activity.argmin())
        return period, activity[period] + 0.2 * activity.mean()
    period = int(activity.argmax())
    return period, 0.85 * activity[period]


def limited(is_river, kind, period, value):
    values = Problem.of(case_with(is_river)).limit(kind).copy()
    values[period] = value
    return case_with(is_river, **{kind.name.lower(): values})


def linear(case):
    return [solve_case(case).linear.plan]


def nonlinear(case):
    engine = solve_case(case).engine
    return [engine.best(WARNING_GAP).plan, engine.kept_full, engine.decentralised.plan]


def rule(case):
    inflows = np.array([[p.inflow.value for p in plant.periods] for plant in case.plants])
    return [fit_rule(case).policy.simulate(inflows).plan]


def scenarios(case):
    run = run_scenarios(case).runs[0]
    return [run.best.plan, run.rule.plan]


def backtested(case):
    window = backtest(case).windows[0]
    others = [run.plan for run in (window.price_blind, window.guide) if run]
    return [window.rule.plan, window.foresight, window.kept_full, *others]


def looked_back(case):
    runs = retrospective(case).runs
    return [RiverPlan.of_one(runs[name].plan) for name in ("nonlinear", "linear", "rule")]


@cache
def unlimited(job, is_river):
    return job(case_with(is_river))[0].plans[0]


JOBS = [
    *product([linear, nonlinear, rule, scenarios, backtested], [False, True]),
    (looked_back, False),
]


@every_kind
@pytest.mark.parametrize(("job", "is_river"), JOBS)
def test_it_changes_the_answer_and_every_plan_meets_it(kind, job, is_river):
    before = unlimited(job, is_river)
    period, value = tightened(kind, before)
    sign = 1 if kind.is_minimum else -1
    assert sign * (before.activity(kind)[period] - value) < -0.01
    for plan in job(limited(is_river, kind, period, value)):
        assert sign * (plan.plans[0].activity(kind)[period] - value) > -1e-5


@every_kind
def test_the_dispatch_and_the_rows_of_a_program_give_one_optimum(kind):
    """Dynamic programming knows a limit by `dispatch`, and successive LP by `CONSTRAINTS`."""
    river = RiverProblem.of(limited(False, kind, *tightened(kind, unlimited(nonlinear, False))))
    proof, by_rows = ReservoirEngine(river).best(), CascadeEngine(river).best(1e-4)
    assert proof.proven and proof.benefit == approx(by_rows.benefit, rel=1e-6)
    assert by_rows.upper_bound >= proof.benefit - 1e-6


def best_split(period, release, efficiency):
    """One period's revenue by SciPy's LP, with a row for each limit; None if there is no split."""
    each = np.eye(2 * len(period.band_share[0]))
    turbined, spilled = np.hsplit(each, 2)
    column = Operation(0, 0, each.sum(1), np.full(len(each), efficiency), turbined, spilled)
    column = column._replace(problem=period.at(np.zeros(len(each), dtype=int)))
    rows, sides = [], []
    for kind in period.limits.keys() & WITHIN_A_PERIOD:
        sign = -1 if kind.is_minimum else 1
        rows += list(sign * np.atleast_2d(CONSTRAINTS[kind](column).T))
        sides += list(sign * period.limit(kind) * period.shares(kind)[0])
    price = efficiency * turbined @ period.discounted_price[0]
    found = linprog(-price, rows, sides, [each.sum(1)], [release])
    return -found.fun if found.success else None


def test_the_dispatch_is_the_best_split_under_any_mix_of_limits():
    rng, outcomes = np.random.default_rng(20), []
    for _ in range(600):
        limits = {"max_turbined": 30} | {
            kind.name.lower(): rng.uniform(0, 15 if kind.is_minimum else 40)
            * (1 if kind.can_conflict else 1 / 200)  # a pond is filled every day
            for kind in WITHIN_A_PERIOD
            if rng.random() < 0.5
        }
        shares, factors = rng.dirichlet([2, 2, 2]), rng.uniform(-1, 2, 3)
        bands = tuple(map(Band, "abc", shares, factors))
        period = Problem.of(make_case([10], [0], 50, bands=bands, **limits))
        release, efficiency = rng.uniform(0, 40, 1), rng.uniform(0.5, 1.5, 1)
        split = dispatch(period, release, 1 / efficiency)
        violation = max(map(np.max, [*split.violations, *release_violations(period, release)]))
        revenue = best_split(period, release[0], efficiency[0])
        assert (revenue is None) == (violation > 0), limits
        if revenue is not None:
            assert efficiency * split.revenue_per_efficiency(period) == approx([revenue], abs=1e-7)
        outcomes.append(revenue is None)
    assert 100 < sum(outcomes) < 500


@every_kind
@lake_and_river
@pytest.mark.parametrize("model", ["linear", "nonlinear"])
def test_its_value_is_what_solving_again_gains(kind, is_river, model):
    period, value = tightened(kind, unlimited(linear if model == "linear" else nonlinear, is_river))
    step = -1e-3 if kind.is_minimum else 1e-3
    tight, looser = (
        getattr(solve_case(limited(is_river, kind, period, limit), gap=math.inf), model)
        for limit in (value, value + step)
    )
    gain = (looser.benefit - tight.benefit) / abs(step)
    assert tight.marginals[0].limit_values(kind)[period] == approx(gain, rel=1e-3, abs=0.01)


@every_kind
def test_the_linear_plan_is_best_just_as_far_as_its_price_ranges_say(kind):
    case = limited(False, kind, *tightened(kind, unlimited(linear, False)))
    result = solve_plant(case).linear
    problem = result.plan.problem

    def regret(period, price):
        other = problem.changed(price=np.where(np.arange(4) == period, price, problem.price))
        kept = RiverPlan.of_one(replace(result.plan, problem=other))
        return Simplex(plant_program(other), other.volume_scale).dual_objective - kept.benefit

    for period, (low, _, high) in enumerate(zip(*result.price_ranges, strict=True)):
        for end, outward in ((low, -0.1), (high, 0.1)):
            assert regret(period, np.clip(end, -500, 500)) == approx(0, abs=1e-5)
            assert np.isinf(end) or regret(period, end + outward) > 1e-6


@pytest.mark.parametrize(("column", "kind"), KIND_OF_COLUMN.items())
def test_its_column_reaches_the_problem(column, kind):
    def limit(**row):
        grids = grids_from_values(
            start="2030-01",
            prices=[10, 20],
            inflows=[0, 0],
            curve=[(0, 0, 1), (10, 100, 1)],
            settings={"initial_volume": 50, "maximum_turbined_volume": 30},
            limits=[{"month": "Feb", **row}] if row else (),
        )
        return Problem.of(read_case(grids)).limit(kind)

    assert (limit(**{column: 4}) != limit()).tolist() == [False, True]


@every_kind
def test_it_survives_pickling(kind):
    assert pickle.loads(pickle.dumps(kind)) is kind


NEW_ROW = """    MIN_SPILLED = LimitRow(
        "minimum",
        Restricts.SPILLED,
        columns=(Field("minimum_spill", Text("Minimum spill", "Vertido mínimo"), WATER),),
    )
    MAX_RISE = LimitRow("""
NEW_LINE = """    LimitKind.MIN_SPILLED: lambda it: it.spilled_by_band.sum(-1),
    LimitKind.MAX_RISE:"""
EVERY_JOB = """
from alicura_xl import Case
case = Case.build(
    start="2030-01", prices=[10, 20], inflows=[0, 0], history=[0] * 24,
    curve=[(100, 0, 1), (110, 100, 1)], limits=[{"month": "All", "minimum_spill": 1}],
    settings={"initial_volume": 50, "maximum_turbined_volume": 30},
    actual=[{"month": "2030-01", "turbined": 10, "spilled": 0, "volume": 40}],
)
for job in (case.solve, case.rule, case.scenarios, case.backtest, case.retrospective):
    try:
        job()
    except NotImplementedError as error:
        print(error)
"""


def test_a_limit_that_lacks_its_physics_stops_every_job(tmp_path):
    """It follows the recipe of docs/architecture.md in a copy of the package, but stops short."""
    package = tmp_path / "alicura_xl"
    shutil.copytree(Path(alicura_xl.__file__).parent, package)

    def complaints_after(file, old, new):
        text = (package / file).read_text(encoding="utf-8")
        assert text.count(old) == 1
        (package / file).write_text(text.replace(old, new), encoding="utf-8")
        command = [sys.executable, "-c", EVERY_JOB]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        return done.stdout.splitlines()

    said = complaints_after("model/limits.py", "    MAX_RISE = LimitRow(", NEW_ROW)
    assert said == ["LimitKind.MIN_SPILLED has no line in CONSTRAINTS, in solve/physics.py"] * 5
    said = complaints_after("solve/physics.py", "    LimitKind.MAX_RISE:", NEW_LINE)
    assert said == ["LimitKind.MIN_SPILLED has no effect on dispatch, in solve/dispatch.py"] * 5
