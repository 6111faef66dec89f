"""The real plant's rules, from a workbook to what each front end shows."""

import re
from types import SimpleNamespace

import openpyxl
import pytest
from alicura_xl.udfs import functions
from alicura_xl.udfs.inputs import from_ranges, from_sheets
from pytest import approx

from alicura_xl import jobs
from alicura_xl.read.case import read_case
from alicura_xl.read.cells.block import Block
from alicura_xl.report.plan.proofs import verdict
from tests.books import run_json, sheet_text, write_book
from tests.report.plants import BANDS, plant, solved, translated

pytestmark = pytest.mark.slow

ENGLISH = r"(?i)\b(?:the|and|of|month|week|day|volume|level|Jan|Apr|Aug|nan)\b"
TURBINES, START = "Maximum turbined volume", "Initial volume"
FULL = {START: 100, "Minimum final volume": "initial"}
RISING = [["Level", "Volume", "Efficiency"], [100, 0, 50], [110, 100, 150]]
LEVELS = [["Level", "Volume"], [100, 0], [110, 100]]
AREAS = [["Level", "Volume", "Efficiency", "Area"], [100, 0, 1, 10], [110, 100, 1, 10]]
VALUED = [
    ["Level", "Volume", "Efficiency", "Final water value"],
    *([100, 0, 1, 30], [105, 50, 1, 5], [110, 100, 1, 5]),
]
TAILWATER = [["Flow", "Level"], [0, 60], [10, 65]]
HEAD = FULL | {TURBINES: 50, "Tailwater level": 60}
PEAKING = {"settings": {START: 0, TURBINES: 107.136}, "inflows": [26.784], "Price_bands": BANDS}
CASES = {
    "power": (plant(FULL | {"Installed power": 10}, [10], [200], RISING), 74_400),
    "flow": (plant(**PEAKING, limits={"Minimum flow": 10}), 267.84),
    "release": (plant(**PEAKING, limits={"Minimum release": 10}), 669.60),
    "head": (plant(HEAD, [10], [10], LEVELS), 12_262.5),
    "tailwater": (plant(HEAD, [10], [26.784], LEVELS, Tailwater=TAILWATER), 29_559.49),
    "fall": (plant({START: 100, TURBINES: 100}, limits={"Maximum fall": 0.1}), 310),
    "evaporation": (
        plant({START: 50, TURBINES: 100}, curve=AREAS, limits={"Evaporation": 100}),
        490,
    ),
    "energy": (
        plant({START: 10, TURBINES: 10}, [10, 20], limits={"Month": 1, "Minimum energy": 4}),
        160,
    ),
    "discount": (plant({START: 10, TURBINES: 10, "Discount rate": 100}, [10, 10.5]), 94.28),
    "final value": (plant({START: 80, TURBINES: 100}, curve=VALUED), 1800),
}


def summary_text(grids):
    return sheet_text(jobs.run("solve", read_case(grids)).sheets[0])


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("name", CASES)
def test_known_answers_at_every_front_end(name, language, tmp_path, capsys):
    grids, right = translated(CASES[name][0], language), approx(CASES[name][1], abs=0.005)
    status, data = run_json(capsys, "solve", write_book(tmp_path / "a.xlsx", grids))
    assert (status, data["status"], data["nonlinear"]["benefit"]) == (0, "optimal", right)
    assert functions.benefit(from_sheets(grids)) == right
    book = openpyxl.load_workbook(tmp_path / "a-solved.xlsx")
    assert book.worksheets[0]["C8"].value == right
    if language == "es":
        results = [sheet for sheet in book if sheet.title not in grids]
        cells = [value for sheet in results for row in sheet.values for value in row]
        assert not re.findall(ENGLISH, " ".join(v for v in cells if isinstance(v, str)))


@pytest.mark.parametrize(
    ("name", "column", "values"),
    [
        ("power", "peak_power", [10]),
        ("release", "peak_power", [107.136 / 744]),
        ("head", "efficiency", [122.625]),
        ("tailwater", "tailwater_level", [65]),
        ("evaporation", "evaporated", [1]),
        ("discount", "revenue", [100, 0]),
        ("discount", "present_revenue", [100 * 2 ** (-31 / 365), 0]),
        ("final value", "volume", [50]),
    ],
)
def test_the_plan_shows_what_applies(name, column, values, tmp_path):
    plan = solved(tmp_path, CASES[name][0]).table("VI")
    assert list(plan[f"nonlinear_{column}"]) == approx(values)


def test_ranges_take_a_tailwater():
    grids = CASES["tailwater"][0]
    names = ("I Prices", "III Volumes", "IV Curve", "Settings", None, None, "Tailwater")
    inputs = from_ranges([name and Block(name, 1, 1, grids[name]) for name in names])
    assert functions.benefit(inputs) == approx(CASES["tailwater"][1], abs=0.005)


def test_a_plain_plant_gains_no_column(tmp_path):
    plan = solved(tmp_path, plant({START: 50, TURBINES: 30})).table("VI")
    assert plan.columns[-1] == "maximum_level"


def test_a_minimum_release_that_leaves_the_river_dry_is_a_warning(tmp_path):
    assert "18 hours a day" in " ".join(solved(tmp_path, CASES["release"][0]).warnings)
    assert "hours a day" not in " ".join(solved(tmp_path, CASES["flow"][0]).warnings)


def test_a_lake_drawn_down_at_its_fastest_for_the_horizons_sake_is_a_warning(tmp_path):
    assert "as fast as it may" in " ".join(solved(tmp_path, CASES["fall"][0]).warnings)


def test_the_decision_comes_first(tmp_path):
    # Kept full, the lake passes January's 10 hm³ and February's turbines take 30: 500.
    result = solved(tmp_path, plant({START: 100, TURBINES: 30}, [20, 10], [10, 0]))
    decision = result.to_dict()["decision"]
    assert [decision[key] for key in ("release", "end_level")] == approx([30, 108])
    assert [decision["kept_full_benefit"], decision["gain_over_kept_full"]] == approx([500, 400])
    words = (
        "Release 30 hm³ (11.2 m³/s) in Jan 2030, and end the month at 108.00 m. Over the horizon, "
        "the plan earns 400 $ (80 %) more than keeping the lake full. Part of that gain is 20 hm³ "
        "that would otherwise end in storage, at no value."
    )
    assert str(result).splitlines()[1] == words
    result.save(tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"]["A4"].value == words


def test_a_discounted_water_value_compares_with_its_periods_price(tmp_path):
    result = solved(tmp_path, plant({START: 15, TURBINES: 10, "Discount rate": 100}, [30, 10]))
    duals = result.table("V")
    assert duals["water_value"][1] == approx(10 * 2 ** (-59 / 365))
    assert [duals["water_price"][1], duals["nonlinear_water_price"][1]] == approx([10, 10])
    assert "present values on 1 Jan 2030, at 100 % a year" in str(result)


_MORE = {"prices": [2, 40, 10], "inflows": [40, 5, 20], "curve": RISING}
_TWO = {START: 60, "Installed power": 4}
_AMPLE = {START: 60, "Installed power": 20}


@pytest.mark.parametrize(
    ("name", "month", "value", "unit", "settings"),
    [
        ("Available power", 2, 3, "MW", _TWO),
        ("Available power (%)", 2, 50, "%", _TWO),
        ("Available power", 2, 3, "MW", _TWO | {"Head model": "paper"}),
        ("Minimum flow", 1, 12, "m³/s", _AMPLE),
        ("Minimum energy", 1, 3000, "MWh", _AMPLE),
        ("Maximum fall", 2, 0.1, "m/day", _AMPLE),
        ("Maximum rise", 1, 0.05, "m/day", _AMPLE),
        ("Maximum level", 1, 107, "m", _AMPLE),
    ],
)
def test_a_limit_is_worth_what_changing_its_cell_gains(
    name, month, value, unit, settings, tmp_path
):
    def solve(number):
        limits = {"Month": month, name: number}
        return solved(tmp_path, plant(settings, **_MORE, limits=limits, Price_bands=BANDS))

    step = 1e-4 * value * (-1 if name.startswith("Minimum") else 1)
    base, eased = solve(value), solve(value + step)
    limits = base.table("limits")
    [row] = limits[limits["limit"] == name.removesuffix(" (%)")].itertuples()
    assert (row.unit, row.limit_in_unit) == (unit, approx(value))
    for model in ("linear", "nonlinear"):
        gain = getattr(eased, f"{model}_benefit") - getattr(base, f"{model}_benefit")
        assert gain > 1e-4
        assert getattr(row, f"{model}_per_unit") == approx(gain / abs(step), rel=2e-3)


@pytest.mark.parametrize("head", ["curve", "paper"])
@pytest.mark.parametrize("start", [30, 90])  # the turbines' flow binds, or the generators
def test_installed_power_is_valued_by_the_megawatt(head, start, tmp_path):
    def solve(power):
        settings = {START: start, "Installed power": power, "Head model": head}
        return solved(tmp_path, plant(settings, curve=RISING))

    base, limits = solve(2), solve(2).table("limits")
    gain = (solve(2.0001).nonlinear_benefit - base.nonlinear_benefit) / 1e-4
    [words] = limits[limits["limit"] == "Installed power"]["in_words"]
    assert float(re.search(r"costs (.*) \$ per MW", words)[1].replace(",", "")) == approx(
        gain, abs=1
    )


def test_summary_says_where_the_linear_model_approximates():
    assert "approximates" not in summary_text(CASES["energy"][0])
    assert "counts power and energy at that efficiency" in summary_text(CASES["power"][0])
    assert "straight at its own plan" in summary_text(CASES["evaporation"][0])
    text = summary_text(CASES["tailwater"][0])
    assert "leaves out the rise of the tailwater" in text
    assert "2.725 × 90 % × (level − 60 m of tailwater − 0 m of head loss)" in text
    rising = [VALUED[0], [100, 0, 1, 5], [105, 50, 1, 30], [110, 100, 1, 30]]
    assert "rises with the volume" in summary_text(plant({START: 80, TURBINES: 9}, curve=rising))


def test_summary_says_that_the_linear_plan_cannot_be_run():
    # The linear model takes 100 MWh/hm³, where the low lake gives 60.
    limits = {"Month": 1, "Minimum energy": 500}
    text = summary_text(plant({START: 20, TURBINES: 50}, [10, 30], curve=RISING, limits=limits))
    assert "it breaks the minimum energy, first in Jan 2030" in text
    assert "Only plans that can be run compare" in text


def test_summary_says_what_the_papers_model_cannot_do():
    settings, limits = {START: 10, TURBINES: 50, "Head model": "paper"}, {"Minimum energy": 800}
    text = summary_text(plant(settings, curve=RISING, limits=limits))
    assert "There is none. To see why, set Head model to curve." in text
    assert "Not run: the paper's method takes only limits on volumes" in text


@pytest.mark.parametrize(("gap", "alarms"), [(1e-3, False), (1e-2, True)])
def test_a_gap_is_told_in_money_and_only_a_wide_one_alarms(gap, alarms):
    best = SimpleNamespace(benefit=1e6, upper_bound=1e6 * (1 + gap), gap=gap, proven=False)
    words = str(verdict(best, "$"))
    assert f"{1e6 * gap:,.0f} $" in words
    assert ("NOT" in words) == alarms


def test_a_lake_is_not_held_low_to_pass_more_water_for_the_same_power(tmp_path):
    """Either way the plant runs at its 10 MW, and a low head would only use more water for it."""
    grids = plant({START: 60, "Installed power": 10, TURBINES: 500}, [10, 10], [80, 400], RISING)
    plan = solved(tmp_path, grids).table("VI")
    kept = 60 + 80 - plan["nonlinear_turbined"][0]
    assert list(plan["nonlinear_energy"]) == approx([7440, 6720])
    assert list(plan["nonlinear_volume"]) == approx([kept, 100])
    assert plan["nonlinear_spilled"][0] == 0


def test_a_flood_that_raises_the_tailwater_is_no_reason_to_run_at_a_loss(tmp_path):
    grids = plant(HEAD | {TURBINES: 10}, [10], [20], LEVELS, Tailwater=TAILWATER, Price_bands=BANDS)
    result = solved(tmp_path, grids)
    assert result.table("V")["nonlinear_water_price"][0] < 0
    assert result.table("VI")["nonlinear_run_above_price"][0] == 0


def test_the_subtitle_claims_no_measurement_and_names_one_month_once(tmp_path):
    solved(tmp_path, CASES["head"][0]).save(tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"]["A2"].value == (
        "Jan 2030. The nonlinear model, the one to operate by, uses the efficiency at each level."
    )
