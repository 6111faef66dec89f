"""A small pond limits what the dear bands can draw: by hand, and against an hourly program."""

import math
import os
import re
from datetime import timedelta
from itertools import product

import numpy as np
import pytest
from pytest import approx

from alicura_xl import Case, jobs
from alicura_xl.model.findings import InfeasibleError
from alicura_xl.model.limits import LimitKind
from alicura_xl.read.case import read_case
from alicura_xl.report.plan.binding import binding_limits
from alicura_xl.solve.cascade.engine import CascadeEngine
from alicura_xl.solve.lp.model import solve_linear_river
from alicura_xl.solve.pondage import pond_needed
from alicura_xl.solve.reservoir.proof import prove
from alicura_xl.solve.river import RiverProblem
from alicura_xl.solve.solution import solve_case
from alicura_xl.studies.backtest import backtest
from tests.books import edited, write_book
from tests.ponds import START, Pond

FIRST, LAST = map(int, os.environ.get("ALICURA_PONDS", "0:1").split(":"))
MODELS = "linear", "nonlinear"
DAY = np.repeat([20.0, 100.0], [18, 6])
JANUARY = Pond(np.tile(DAY, 31), [744], np.array([10.0]), 0.1, 40)
BANDS = [
    {"band": "Valley", "hours_a_day": 18, "price_factor": 0.5},
    {"band": "Peak", "hours_a_day": 6, "price_factor": 2.5},
]


def typed_lake(top=0.1, months=1, limits=(), **settings):
    """Case 27: each day has 18 hours at 20 and 6 at 100, and 10 m³/s arrive."""
    return Case.build(
        start="2030-01",
        prices=[40] * months,
        inflows=[0.864 * days for days in (31, 28, 31)[:months]],
        curve=[(100, 0, 100), (101, top, 100)],
        settings={"initial_volume": 0, "maximum_turbined_volume (m³/s)": 40} | settings,
        bands=BANDS,
        limits=limits,
    )


def by_hand(pond, days=31):
    """Each day the peak gets its quarter of the inflow, and one pond."""
    peak = min(0.216 + pond, 0.864)
    return days * 100 * (100 * peak + 20 * (0.864 - peak))


def benefit(grids):
    return solve_case(read_case(grids)).nonlinear.benefit


def test_a_small_lake_with_typed_bands_earns_what_the_hours_allow():
    solution = typed_lake().solve()
    assert solution.proven and solution.nonlinear_benefit == approx(131_936)
    assert solution.linear_benefit == approx(131_936)
    assert by_hand(0.1) == approx(131_936)


def test_the_same_hours_as_hourly_prices_give_the_same():
    assert benefit(JANUARY.grids(2, **{"Initial volume": 0})) == approx(131_936)
    assert benefit(JANUARY.grids(2, lake=False)) == approx(131_936)
    assert benefit(JANUARY.grids(5, lake=False)) == approx(131_936)


@pytest.mark.parametrize(
    ("pond", "inflow"), list(product([0.01, 0.07, 0.2, 0.5], [0.5, 3, 22, 37]))
)
def test_prices_that_repeat_each_day_are_met_exactly_at_any_flow(pond, inflow):
    plant = JANUARY._replace(volume=pond, inflows=np.array([inflow], dtype=float))
    assert benefit(plant.grids(2, lake=False)) == approx(plant.hourly_benefit(False))


def weir(pondage, bands=2):
    """Case 28: a plant without a curve, below one that earns nothing."""
    grids = JANUARY.grids(bands, lake=False)
    header = ["Plant", "Flows into", "Maximum turbined volume (m³/s)", "Efficiency", "Pondage"]
    grids["Plants"] = [header, ["Toma", "Azud", 0, 100, 0], ["Azud", None, 40, 100, pondage]]
    grids["II Flows"][0][1] = "Toma (m³/s)"
    return grids


def test_a_plant_with_no_pond_runs_as_the_water_comes():
    solution = solve_case(read_case(weir(0)))
    assert (solution.linear.benefit, solution.nonlinear.benefit) == approx((107_136, 107_136))
    assert solution.nonlinear.proven and not solution.warnings


def pond_asked_for(solution):
    [warning] = [one for one in solution.warnings if "needs a pond" in str(one.message)]
    return float(re.search(r"pond of ([\d.]+) hm³", str(warning.message))[1]), warning


def test_a_blank_pondage_keeps_the_numbers_and_names_the_pond_that_they_need():
    solution = solve_case(read_case(weir(None)))
    pond, warning = pond_asked_for(solution)
    assert solution.nonlinear.benefit == approx(267_840)
    assert (pond, str(warning.cell)) == (0.648, "Plants!A3")  # 18 hours of 10 m³/s
    assert f"earn {267_840 - 107_136:,} $ less" in str(warning.message)
    assert benefit(weir(pond)) == approx(267_840)


@pytest.mark.parametrize("kind", ["smooth", "spiky", "windy"])
def test_the_pond_that_the_warning_names_is_just_enough(kind):
    plant = Pond.seeded(3, kind, "week", 1, periods=3)
    blank = solve_case(read_case(plant._replace(volume=None).grids(6, lake=False)))
    pond, _ = pond_asked_for(blank)
    enough, less = (benefit(plant._replace(volume=pond * f).grids(6, lake=False)) for f in (1, 0.8))
    assert enough == approx(blank.nonlinear.benefit, rel=1e-3) and less < enough


def test_the_usable_volume_is_that_between_the_limits():
    assert typed_lake(50, maximum_volume=0.1).solve().nonlinear_benefit == approx(by_hand(0.1))
    always = [{"month": "All", "minimum_volume": 7, "maximum_volume": 7.1}]
    narrowed = typed_lake(50, 2, always, initial_volume=7)
    assert narrowed.solve().nonlinear_benefit == approx(by_hand(0.1, 59))


def test_a_minimum_at_the_end_does_not_take_the_pond_away():
    full = typed_lake(initial_volume=0.1, minimum_final_volume="initial")
    assert full.solve().nonlinear_benefit == approx(131_936)


def test_a_large_lake_that_must_be_full_by_some_month_still_follows_the_prices():
    target = [{"month": "Feb", "minimum_volume": 50}]
    lake = typed_lake(50, 2, target, initial_volume=50).solve()
    assert lake.nonlinear_benefit == approx(by_hand(50, 59))


def test_a_large_lake_has_no_such_limit_at_all():
    lake = read_case(Pond.seeded(0, "spiky", "month", 24 * 30).grids())
    assert not RiverProblem.of(lake).plants[0].has(LimitKind.PONDAGE)


def test_pondage_beside_a_curve_is_not_used_and_says_so():
    solution = typed_lake(pondage=5).solve()
    assert solution.nonlinear_benefit == approx(131_936)
    assert any("Pondage is not used" in str(warning) for warning in solution.warnings)


@pytest.mark.parametrize("seed", range(FIRST, LAST))
@pytest.mark.parametrize("step", ["month", "week"])
@pytest.mark.parametrize("kind", ["smooth", "spiky"])
@pytest.mark.parametrize("size", [0.5, 3, 12, 72])
def test_seeded_ponds_are_within_two_percent_of_an_hourly_program(size, kind, step, seed):
    plant = Pond.seeded([seed, int(size)], kind, step, size)
    for lake in (True, False):
        assert benefit(plant.grids(lake=lake)) == approx(plant.hourly_benefit(lake), rel=0.02)


def with_every_rule(seed):
    """A pond whose head varies, with a random choice of the other limits, and negative prices."""
    rng = np.random.default_rng(seed)
    plant = Pond.seeded(seed, "windy", "week", rng.choice([0.5, 4, 20, 60]), periods=3)
    plant = plant._replace(
        prices=plant.prices - rng.choice([0, 35]), minimum_flow=rng.choice([0, 3])
    )
    rules = {
        "Installed power": plant.turbines * 0.36 * rng.uniform(0.8, 1.15),
        "Spillway capacity": rng.uniform(0, 8),
        "Final water value": 3000,
    }
    chosen = {name: value for name, value in rules.items() if rng.random() < 0.6}
    grids = plant.grids(int(rng.integers(2, 8)), top_efficiency=115, **chosen)
    grids["Limits"] = [
        ["Month", "Minimum flow (m³/s)", "Minimum energy (MW)"],
        ["All", float(plant.minimum_flow), float(rng.choice([0, 2.4]))],
    ]
    return grids


@pytest.mark.parametrize("seed", range(8 * FIRST, 8 * LAST))
def test_the_closed_form_and_the_rows_give_one_optimum(seed):
    """Dynamic programming knows the pond by `dispatch`, and the linear programs by its rows."""
    solution = solve_case(read_case(with_every_rule(seed)))
    best, linear = solution.nonlinear, solution.linear.plan
    assert best.proven
    assert prove(linear.river.plants[0]).benefit == approx(solve_linear_river(linear).benefit, 1e-6)
    by_rows = CascadeEngine(solution.river).best(1e-3)
    assert by_rows.benefit == approx(best.benefit, rel=1e-3)
    assert by_rows.upper_bound >= best.benefit * (1 - 1e-9) >= by_rows.benefit * (1 - 2e-6)


def values_shown(grids, name):
    """What `Limit values` gives for one limit, added over the periods, in each model."""
    solution = solve_case(read_case(grids), gap=math.inf)
    rows = [row for plant in solution.plants for row in binding_limits(plant)]
    return np.sum([(0, 0), *(row.gains for row in rows if row.limit.name.en == name)], axis=0)


def slope(grids_at, step):
    tight, looser = (solve_case(read_case(grids_at(size)), gap=math.inf) for size in (0, step))
    return [(getattr(looser, m).benefit - getattr(tight, m).benefit) / step for m in MODELS]


def test_the_value_of_a_typed_pond_is_a_days_gain_for_each_day():
    table = typed_lake().solve().table("limits").set_index("limit")
    row = table.loc["Usable volume"]
    assert [row[f"{model}_per_hm3"] for model in MODELS] == approx([31 * 100 * (100 - 20)] * 2)


@pytest.mark.parametrize("seed", range(3 * FIRST, 3 * LAST))
def test_the_values_of_the_pond_and_the_turbines_are_what_solving_again_gains(seed):
    plant = Pond.seeded(seed, "spiky", "week", 2, periods=1)._replace(minimum_flow=2)
    for name, field, sign in [
        ("Pondage", "volume", 1),
        ("Maximum turbined volume", "turbines", 1),
        ("Minimum flow", "minimum_flow", -1),
    ]:

        def grids_at(size, field=field, sign=sign):
            return plant._replace(**{field: getattr(plant, field) + sign * size}).grids(
                5, lake=False
            )

        gains = np.maximum(slope(grids_at, 1e-6), 0)
        assert values_shown(grids_at(0), name) == approx(gains, 1e-3, 0.01), name


def test_a_cure_counts_on_no_more_than_the_pond():
    grids = JANUARY._replace(minimum_flow=12).grids(2)
    with pytest.raises(InfeasibleError) as refusal:
        jobs.run("solve", jobs.read_for("solve", grids))
    [(cell, value)] = refusal.value.cures
    assert "Usable" not in str(refusal.value) and value == approx(10.01, abs=0.011)
    assert benefit(edited(grids, {cell: value})) == approx(107_136, rel=0.01)


def test_a_river_of_ponds_is_bounded_and_runs_its_studies():
    plant = Pond.seeded(1, "spiky", "month", 3)
    grids = plant.grids(4, top_efficiency=110)
    grids["Plants"] = [
        [
            "Plant",
            "Flows into",
            "Maximum turbined volume (m³/s)",
            "Initial volume",
            "Efficiency",
            "Pondage",
        ],
        ["Lago", "Azud", plant.turbines, 0.05, None, None],
        ["Azud", None, 30, None, 50, 0],
    ]
    grids["IV Curve"] = [
        [name, *row] for name, row in zip(["Plant", "Lago", "Lago"], grids["IV Curve"], strict=True)
    ]
    grids["II Flows"][0][1] = "Lago (m³/s)"
    solution = solve_case(read_case(grids))
    below = solution.nonlinear.plan.plans[1]
    assert solution.nonlinear.gap < 1e-3
    assert below.turbined_by_band == approx(below.problem.band_share * below.release[:, None])
    [_, decided] = jobs.run("rule", jobs.read_for("rule", grids)).data["plants"].values()
    assert decided["recommendation"]["release"] == approx(below.release[0], rel=1e-3)


@pytest.mark.parametrize("lake", [True, False])
def test_every_run_of_a_backtest_on_hourly_prices_keeps_within_the_pond(lake):
    plant = Pond.seeded(2, "windy", "month", 5, periods=3)
    grids = plant.grids(4, lake=lake, top_efficiency=110)
    past = [START - timedelta(days=day) for day in range(3 * 365 + 1, 0, -1)]
    grids["II Flows"][1:1] = [[day, 6 + day.year % 4 + day.month] for day in past]
    grids["I Prices"][1:1] = [[START - timedelta(hours=h), 40 + h % 24] for h in range(1464, 0, -1)]
    [window, *_] = backtest(read_case(grids)).windows
    for run in (window.rule, window.price_blind, window.guide, window.full):
        [plan] = run.plan.plans
        needed = pond_needed(plan, [period.bands for period in read_case(grids).plant.periods])
        assert not run.has_violations and needed.max() == approx(plant.volume, rel=0.15)


def test_the_studies_warn_of_a_blank_pondage_too():
    warnings = jobs.run("rule", jobs.read_for("rule", weir(None))).warnings
    assert any("needs a pond of 0.648 hm³" in str(one.message) for one in warnings)


@pytest.mark.parametrize("inflow", [9.3, 10, 14, 38])
def test_a_larger_pond_never_earns_less_even_when_little_is_above_the_minimum_flow(inflow):
    plant = Pond.seeded(4, "spiky", "week", 1, periods=1)
    plant = plant._replace(inflows=np.array([inflow]), turbines=40, minimum_flow=9)
    ponds = [plant._replace(volume=volume) for volume in (0, 0.02, 0.2, 0.6, 1.5, 2, 4)]
    earned = np.array([benefit(one.grids(lake=False)) for one in ponds])
    assert (np.diff(earned) > -1e-4 * earned[1:]).all()
    assert earned == approx([one.hourly_benefit(False) for one in ponds], rel=0.02)


def warning_with(words, grids):
    found = [str(one.message) for one in solve_case(read_case(grids)).warnings]
    return next((one for one in found if words in one), "")


def below_a_peaking_lake(turbines, pondage, above=40):
    """The lake gets 10 m³/s, and releases it all at 40 m³/s in the six dear hours."""
    grids = weir(pondage)
    grids["Plants"] = [
        [*grids["Plants"][0], "Initial volume"],
        ["Toma", "Azud", above, None, None, 0],
        ["Azud", None, turbines, 100, pondage],
    ]
    grids["IV Curve"] = [
        ["Plant", "Level", "Volume", "Efficiency"],
        ["Toma", 1, 0, 100],
        ["Toma", 9, 99, 100],
    ]
    return grids


def test_a_peak_that_the_plant_below_cannot_take_gets_a_warning():
    # 30 of the 40 m³/s overflow for a quarter of January.
    assert "about 20.1 hm³ more is spilled (75%" in warning_with(
        "is spilled", below_a_peaking_lake(10, 0)
    )
    assert not warning_with("more is spilled", below_a_peaking_lake(10, 0, above=10))
    assert not warning_with("more is spilled", below_a_peaking_lake(10, 0.648))


def test_a_plant_that_passes_the_peak_on_is_told_that_it_may_need_no_pond():
    advice = warning_with("needs a pond", below_a_peaking_lake(40, None))
    assert "about 0 hm³ will do" in advice and "enter 0.648 to keep this plan" in advice
    assert benefit(below_a_peaking_lake(40, 0.648)) == approx(2 * 267_840)


def test_a_large_lake_that_limits_hold_at_one_level_keeps_its_plan_with_a_warning():
    held = [{"month": "All", "minimum_volume": 20, "maximum_volume": 20}]
    solution = typed_lake(50, 3, held, initial_volume=20).solve()
    assert solution.nonlinear_benefit == approx(by_hand(50, 90))
    assert any("needs 0.648 hm³ to follow the prices" in str(one) for one in solution.warnings)
    always = typed_lake(50, 3, initial_volume=20, minimum_volume=20, maximum_volume=20).solve()
    assert always.nonlinear_benefit == approx(by_hand(0, 90))


def test_a_pondage_that_may_be_in_cubic_metres_is_doubted():
    assert warning_with("more than the turbines pass in a week", weir(100_000))


@pytest.mark.parametrize("job", ["solve", "rule", "scenarios", "backtest"])
def test_a_single_plant_with_a_fixed_level_runs_and_names_no_level(job, tmp_path):
    grids = JANUARY.grids(2, lake=False)
    grids["II Flows"][1:1] = [[START - timedelta(days=day), 10] for day in range(1096, 0, -1)]
    result = getattr(Case.load(write_book(tmp_path / "weir.xlsx", grids)), job)()
    result.save(tmp_path / "result.xlsx")
    assert not re.search(r"(nan|0\.00) m\b", str(result))


def test_a_peak_passes_through_a_plant_that_has_no_pond_to_the_next():
    grids = below_a_peaking_lake(10, 0)
    grids["Plants"][1][1] = "Paso"
    grids["Plants"].append(["Paso", "Azud", 40, 100, 0])
    assert "20.1 hm³ more is spilled" in warning_with("Azud: In the dear", grids)


def test_the_overflow_is_given_in_money_too():
    # The weir earns 4,000 $ a hm³ on average, and 20.09 hm³ overflow.
    assert "80,000 $ of the benefit" in warning_with("is spilled", below_a_peaking_lake(10, 0))
