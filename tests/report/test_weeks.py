"""Plans by the week and the day, and on hourly prices, through the front ends."""

import re
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from alicura_xl.udfs import functions
from alicura_xl.udfs.inputs import from_sheets
from pytest import approx
from scipy.optimize import linprog

from alicura_xl import jobs
from alicura_xl.read.case import read_case
from alicura_xl.solve.sensitivity.run_price import run_prices
from tests.books import run_json, sheet_text, write_book
from tests.cases import random_plant, solve_plant
from tests.report.plants import CURVE, dated, plant, solved, translated
from tests.report.test_real_plant import ENGLISH

pytestmark = pytest.mark.slow

FIRST = datetime(2029, 12, 13)  # a Thursday, so that weeks cross months and a year
DAYS, POWER, START = 56, 0.1, 50  # MW, at 1 MWh/hm³


def record(seed, hours=24):
    """Prices at this many hours each, and daily flows."""
    rng, count = np.random.default_rng(seed), DAYS * 24 // hours
    daily = 25 * np.sin(np.arange(count) * hours * 2 * np.pi / 24)
    level = np.repeat(rng.uniform(10, 50, DAYS), 24 // hours)
    return (level + daily + rng.normal(0, 8, count)).round(2), rng.uniform(0, 30, DAYS).round(1)


def book(step, prices, flows, **settings):
    def stamps(values):
        return [FIRST + timedelta(days=DAYS * t / len(values)) for t in range(len(values))]

    settings |= {"Step": step, "Initial volume": START, "Installed power": POWER}
    settings |= {"Start date": FIRST, "Minimum final volume": "initial", "Maximum volume": 60}
    return {
        "Settings": [["Setting", "Value"], *map(list, settings.items())],
        "I Prices": dated("Price", prices.tolist(), stamps(prices)),
        "II Flows": dated("Flow (m³/s)", flows.tolist(), stamps(flows)),
        "IV Curve": CURVE,
    }


def best_benefit(prices, flows, periods):
    """By its own LP: a turbined volume for each price, and the lake's limits at periods' ends."""
    stored = START + (flows * 0.0864).reshape(periods, -1).sum(axis=1).cumsum()
    so_far = np.tril(np.ones((periods, periods)))
    gone = np.hstack([np.repeat(so_far, len(prices) // periods, axis=1), so_far])
    floors = np.append(np.zeros(periods - 1), START)
    answer = linprog(
        np.append(-prices, np.zeros(periods)),
        np.vstack([gone, -gone]),
        np.append(stored - floors, 60 - stored),
        bounds=[(0, POWER * 24 * DAYS / len(prices))] * len(prices) + [(0, None)] * periods,
    )
    assert answer.success
    return -answer.fun


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("step", "days"), [("week", 7), ("day", 1)])
def test_the_plan_equals_an_independent_lp(step, days, seed, tmp_path, capsys):
    prices, flows = record(seed)
    path = write_book(tmp_path / "a.xlsx", book(step, prices, flows))
    status, data = run_json(capsys, "solve", path)
    right = best_benefit(prices.reshape(-1, days).mean(axis=1), flows, DAYS // days)
    assert status == 0
    assert [data["linear"]["benefit"], data["nonlinear"]["benefit"]] == approx([right] * 2)
    firsts = [FIRST + timedelta(day) for day in range(0, DAYS, days)]
    assert data["periods"] == [f"{day:%Y-%m-%d}" for day in firsts]
    assert data["months"] == [f"{day:%Y-%m}" for day in firsts]
    sheet = openpyxl.load_workbook(tmp_path / "a-solved.xlsx")["VI Plan"]
    assert [cell.value for cell in sheet["A"][5 : 5 + len(firsts)]] == firsts


@pytest.mark.parametrize("seed", range(3))
def test_twelve_bands_earn_nearly_what_an_hourly_plan_does(seed, tmp_path):
    prices, flows = record(seed, hours=1)
    assert prices.min() < 0
    result = solved(tmp_path, book("week", prices, flows, **{"Bands from prices": 12}))
    assert 0.99 <= result.nonlinear_benefit / best_benefit(prices, flows, 8) <= 1 + 1e-9
    price = result.table("VI")["nonlinear_run_above_price"][0]
    assert f"Run the turbines at prices above {price:.2f} $/MWh." in str(result)


@pytest.mark.parametrize("seed", range(25))
def test_the_price_to_run_above_is_true_of_the_bands_that_run(seed):
    solution = solve_plant(random_plant(seed, without=("tailwater", "evaporation")))
    for model in (solution.linear, solution.nonlinear):
        plan, problem = model.plan, model.plan.problem
        above = run_prices(plan, model.water_values.single)[:, None]
        full = np.minimum(problem.max_turbined, problem.max_power / plan.efficiency)[:, None]
        flow = plan.turbined_by_band / problem.band_share
        assert np.isfinite(above[full > 0]).all()
        assert (flow >= full - 1e-5)[problem.band_price > above].all()
        assert (flow <= problem.min_flow[:, None] + 1e-5)[problem.band_price < above].all()


def test_totals_share_a_week_between_its_months(tmp_path):
    result = solved(tmp_path, book("week", *record(0)))
    plan, months, years = (result.table(name) for name in ("VI", "months", "years"))
    assert plan["month"][0] == pd.Period("2029-12-13", "W-WED")
    assert plan["month"][0].start_time == FIRST
    assert list(months["days"]) == [19, 31, 6]
    assert list(years["year"]) == [2029, 2030]
    for key in ("inflow", "nonlinear_energy", "linear_revenue"):
        daily = np.repeat(plan[key].to_numpy() / 7, 7)
        assert list(months[key]) == approx([daily[:19].sum(), daily[19:50].sum(), daily[50:].sum()])
        assert list(years[key]) == approx([daily[:19].sum(), daily[19:].sum()])


def test_a_cell_function_takes_any_date_in_the_period():
    inputs = from_sheets(book("week", *record(0)))
    values = inputs.solution.plants[0].nonlinear.water_values.more
    for day in range(DAYS):
        assert functions.water_value(inputs, FIRST + timedelta(day)) == values[day // 7]
    label = functions.solve(inputs, "VI")[3][0]
    assert (label, functions.water_value(inputs, label)) == ("27 Dec 2029", values[2])
    for date, code in [
        (FIRST - timedelta(1), "#N/A"),
        ("Jan 2030", "#VALUE!"),
        ("2030-01", "#VALUE!"),
    ]:
        with pytest.raises(functions.Refusal) as refusal:
            functions.water_value(inputs, date)
        assert refusal.value.code == code


def test_an_outage_of_two_days_is_worth_what_its_cell_gains(tmp_path):
    def solve(power):
        outage = [FIRST + timedelta(8), FIRST + timedelta(9), power]
        limits = [["Month", "Until", "Available power"], outage]
        prices = np.where(np.arange(DAYS) // 7 == 1, 50.0, 10.0)
        return solved(tmp_path, book("week", prices, record(0)[1]) | {"Limits": limits})

    limits = solve(0.05).table("limits")
    [row] = limits[limits["limit"] == "Available power"].itertuples()
    gain = (solve(0.051).nonlinear_benefit - solve(0.05).nonlinear_benefit) / 0.001
    assert (row.nonlinear_per_unit, row.limit_in_unit) == approx((gain, 0.05))
    assert row.in_words == "Available power in the week of 20 Dec 2029 costs 1,920 $ per MW."


@pytest.mark.parametrize(("step", "word"), [("week", "semana"), ("day", "día")])
def test_no_result_speaks_of_months(step, word):
    for language, wrong in (
        ("en", r"(?i)\bmonths?\b"),
        ("es", rf"(?i)\bmes(?:es)?\b|{ENGLISH[4:]}"),
    ):
        grids = book(step if language == "en" else word, *record(0))
        outcome = jobs.run("solve", read_case(translated(grids, language)))
        texts = [
            sheet_text(s)
            for s in outcome.sheets
            if s.key not in ("totals", "checks", "inputs read")
        ]
        text = "\n".join([outcome.message.render(language), *texts])
        # A setting's capacity is still that of a month.
        assert not re.findall(wrong, re.sub("whole month|mes entero", "", text))


def test_an_outage_shorter_than_the_step_says_what_becomes_of_the_minimum_flow(tmp_path):
    days = [FIRST + timedelta(day) for day in range(7)]
    limits = [["Month", "Until", "Minimum flow", "Available power"], ["All", None, 10]]
    limits.append([days[2], days[4], None, 0])

    def by(step):
        settings = {"Step": step, "Initial volume": 50, "Installed power": POWER}
        return solved(tmp_path, plant(settings, [10] * 7, dates=days, Limits=limits))

    warning = "Limits!D3: Available power is zero on only some days of the week of 13 Dec 2029"
    assert warning in " ".join(by("week").warnings)
    daily = by("day")
    assert "some days" not in " ".join(daily.warnings)
    assert daily.table("VI")["nonlinear_spilled"].sum() == approx(3 * 0.864)


def test_bands_made_from_prices_show_their_hours_and_prices(tmp_path):
    prices, flows = record(0, hours=1)
    grids = book("week", prices, flows, **{"Bands from prices": 2})
    week, ranked = solved(tmp_path, grids).table("VI").iloc[0], np.sort(prices[:168])[::-1]
    dear = round(week["hours_Band 1"])
    assert week["hours_Band 2"] == approx(168 - dear)
    assert week["price_Band 1"] == approx(ranked[:dear].mean())
    assert week["price_Band 2"] == approx(ranked[dear:].mean())
