"""A second real reservoir, entered as a user would: its own units, and its daily CSV file.

The record has no prices and no efficiency. Assumed here: a made-up seasonal price, 88 % of the
head above the turbines at 134 ft, and each month's flood limit taken on its last day.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from alicura_xl import jobs
from alicura_xl.read.case import read_case
from alicura_xl.read.importing.edits import import_series
from alicura_xl.solve.solution import solve_case
from tests.cases import with_plant, with_records
from tests.peers import grid_benefit, linprog_plan
from tests.studies.rivers import shares

DAILY = Path(__file__).parents[2] / "shared" / "data" / "folsom-daily-w2016.csv"
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not DAILY.exists(), reason="the Folsom record is not here"),
]

TAF = 1.23348  # hm³
STORAGE = [0, 48, 93, 142, 192, 240, 288, 386, 678, 977]
LEVEL = [210, 305, 332, 351, 365, 376, 385, 401, 437, 466]
FLOOD_RULE = [0, 50, 151, 200, 243, 366], [975, 400, 400, 750, 975, 975]
PRICE = [42, 38, 33, 30, 30, 36, 50, 55, 48, 42, 43, 45]  # from January


def folsom_grids(months=732, weeks=None, start="1955-10-01"):
    ends = pd.date_range("2001-10-31", periods=12, freq="ME")
    flood = np.interp((ends - pd.Timestamp("2001-10-01")).days, *FLOOD_RULE)
    per_foot = 0.88 * 9.81 * 0.3048 / 3.6  # MWh/hm³
    storage = pd.read_csv(DAILY, index_col=0)["storage"].dropna()
    horizon = [["Start month", start[:7]], ["Months", months]]
    if weeks:
        horizon = [["Step", "week"], ["Start date", start], ["Periods", weeks]]
    grids = {
        "Settings": [
            ["Setting", "Value", "Unit"],
            ["Plant name", "Folsom"],
            *horizon,
            ["Initial volume", float(storage[:start].iloc[-2:].iloc[0]), "TAF"],
            ["Maximum volume", 975, "TAF"],
            ["Maximum turbined volume", 8600, "cfs"],
        ],
        "I Prices": [
            ["Month", "Price"],
            *(
                [str(m), PRICE[m.month - 1]]
                for m in pd.period_range("1955-10", "2016-09", freq="M")
            ),
        ],
        "IV Curve": [
            ["Level (ft)", "Volume (TAF)", "Efficiency"],
            *([h, v, per_foot * (h - 134)] for h, v in zip(LEVEL, STORAGE, strict=True)),
        ],
        "Limits": [
            ["Month", "Maximum volume (TAF)"],
            *zip(ends.month_name(), flood.tolist(), strict=True),
        ],
    }
    for kind, column, unit in [
        ("volumes", "inflow", "TAF/day"),
        ("losses", "evap", "TAF/day"),
        ("release", "outflow", "TAF/day"),
        ("storage", "storage", "TAF"),
    ]:
        grids = import_series(grids, DAILY, kind, column=column, unit=unit).apply(grids)
    return grids


@pytest.fixture(scope="module")
def case():
    return read_case(folsom_grids())


def test_the_61_observed_years_are_solved_and_proven(case):
    solution = solve_case(case)
    problem, best = solution.river.plants[0], solution.nonlinear
    daily = pd.read_csv(DAILY, index_col=0).loc["1955-10-01":]
    assert len(problem) == 732
    assert problem.inflow.sum() == approx((daily["inflow"] - daily["evap"]).sum() * TAF, rel=1e-5)
    assert best.proven
    assert best.plan.volumes[0][2::12].max() == approx(
        400 * TAF, rel=1e-5
    )  # December's flood limit
    on_grid = grid_benefit(problem)
    assert 0.99 * best.benefit < on_grid <= best.upper_bound
    assert solution.linear.benefit == approx(
        linprog_plan(problem, case.plant.reservoir.efficiency)[0]
    )
    for plan in (*best.plan.plans, *solution.linear.plan.plans):
        spilling = plan.spilled > 0
        assert spilling.any()
        assert plan.volume[spilling] == approx(problem.max_volume[spilling])


def test_the_retrospective_test_on_the_observed_operation(case):
    data = jobs.run("retrospective", case).data
    actual, rule, best = (data[name] for name in ("actual", "rule", "nonlinear"))
    assert actual["volume"][-1] == best["volume"][-1] == approx(305.974 * TAF, rel=1e-5)
    assert actual["benefit"] < rule["benefit"] < best["benefit"]
    assert np.median(np.abs(data["imbalance"])) < 1


@pytest.fixture(scope="module")
def weekly():
    """The water year 2011, a wet one."""
    return read_case(folsom_grids(weeks=52, start="2010-10-01"))


def since(case, year):
    inflows = {
        span: it for span, it in case.plant.history.inflows.items() if span.first.year >= year
    }
    return with_records(case, inflows=inflows)


def test_a_year_by_the_week_is_solved_and_proven(weekly):
    solution = solve_case(weekly)
    problem, best = solution.river.plants[0], solution.nonlinear
    daily = pd.read_csv(DAILY, index_col=0).loc["2010-10-01":].iloc[:364]
    net = (daily["inflow"] - daily["evap"]).to_numpy().reshape(52, 7).sum(axis=1)
    assert problem.inflow == approx(net * TAF, rel=1e-5)
    assert best.proven
    assert 0.98 * best.benefit < grid_benefit(problem) <= best.upper_bound
    assert solution.linear.benefit == approx(
        linprog_plan(problem, weekly.plant.reservoir.efficiency)[0]
    )


def test_the_retrospective_test_by_the_week(weekly):
    data = jobs.run("retrospective", weekly).data
    actual, rule, best = (data[name] for name in ("actual", "rule", "nonlinear"))
    stored = pd.read_csv(DAILY, index_col=0).loc["2010-10-07":, "storage"].iloc[:358:7]
    assert actual["volume"] == approx(stored.to_numpy() * TAF, rel=1e-5)
    assert best["volume"][-1] == approx(actual["volume"][-1])
    assert actual["benefit"] < best["benefit"] > rule["benefit"]


def test_the_backtest_by_the_week_on_the_last_years(weekly):
    data = jobs.run("backtest", since(weekly, 2008)).data
    assert [run["start"].first.year for run in data["runs"]] == list(range(2008, 2016))
    assert data["share_of_gain"] > 0.3


def test_the_monthly_rule_matches_a_plain_dynamic_program(case):
    rule, peer = shares(since(with_plant(case, periods=case.plant.periods[660:672]), 2000))
    assert rule > max(peer - 0.05, 0)
