"""Rivers as agencies publish them: total inflows, lakes with no plant, and fixed levels."""

from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from alicura_xl import Case
from alicura_xl.model.findings import InputError
from alicura_xl.read.case import read_case, read_curve_only
from alicura_xl.solve.solution import solve_case
from alicura_xl.studies.rule import fit_rule
from tests.books import write_book
from tests.read.books import errors, warnings
from tests.report.plants import dated

SEASON = [10, 14, 30, 44, 38, 25, 16, 11, 8, 7, 7, 9] * 2
PLANTS = ["Plant", "Flows into", "Initial volume", "Maximum turbined volume", "Efficiency"]
CURVE = [["Plant", "Level", "Volume", "Efficiency"], ["Lago", 100, 0, 1], ["Lago", 110, 100, 1]]


def river(inflows, prices=None, plants=None, curve=CURVE, start=2030, **settings):
    """`inflows` run by plant from January of `start`, and the horizon from January 2030."""
    count = len(next(iter(inflows.values())))
    months = [datetime(start + t // 12, t % 12 + 1, 1) for t in range(count)]
    plants = plants or [["Lago", "Azud", 0, 500, None], ["Azud", None, None, 500, 1]]
    return {
        "Settings": [["Setting", "Value"], *map(list, settings.items())],
        "Plants": [PLANTS, *plants],
        "I Prices": dated("Price", prices or [10] * (count - 12 * (2030 - start))),
        "III Volumes": [
            ["Month", *inflows],
            *map(list, zip(months, *inflows.values(), strict=True)),
        ],
        "IV Curve": curve,
    }


def case_29(**settings):
    return river({"Lago": SEASON, "Azud": [1.1 * one for one in SEASON]}, **settings)


def benefit(grids):
    return solve_case(read_case(grids)).nonlinear.benefit


def said(grids):
    return " ".join(warnings(grids).values())


@pytest.mark.parametrize("setting", [{"Inflows": "total"}, {"Aportes": "Totales"}])
def test_total_inflows_count_once(setting):
    assert benefit(case_29(**setting)) == approx(9198)
    assert not warnings(case_29(**setting))


def test_totals_that_are_read_as_local_get_a_warning_whose_advice_works():
    assert benefit(case_29()) == approx(13_578)
    assert "look like totals" in warnings(case_29())["III Volumes!C2"]
    assert not warnings(case_29(Inflows="local"))
    assert "Set Format version to 3" in said(case_29(**{"Format version": 2}))
    assert benefit(case_29(Inflows="total", **{"Format version": 3})) == approx(9198)


@pytest.mark.parametrize("own", [[0.3 * one for one in SEASON], [60 - one for one in SEASON[::-1]]])
def test_local_inflows_that_are_smaller_or_move_apart_get_no_warning(own):
    assert "totals" not in said(river({"Lago": SEASON, "Azud": own}))


def test_the_example_of_the_limay_gets_no_such_warning():
    assert "totals" not in " ".join(map(str, Case.example("limay")._case.warnings))


def test_totals_pass_through_junctions_and_plants_that_have_none():
    plants = [
        ["Norte", "Paso", None, 99, 1],
        ["Sur", "Boca", None, 99, 1],
        ["Paso", "Boca", None, 99, 1],
        ["Boca", None, None, 99, 1],
    ]
    inflows = {"Norte": [5, 6], "Sur": [2, 3], "Boca": [10, 9]}
    case = read_case(river(inflows, plants=plants, curve=CURVE[:1], Inflows="total"))
    own = {plant.name: [p.inflow.value for p in plant.periods] for plant in case.plants}
    assert own == {"Norte": [5, 6], "Sur": [2, 3], "Paso": [0, 0], "Boca": [3, 0]}


def test_a_study_of_totals_is_that_of_the_same_river_with_local_inflows(tmp_path):
    rng = np.random.default_rng(0)
    upper, lower = (rng.uniform(0, top, 39).round(1).tolist() for top in (40, 10))
    options = {"prices": [10, 30, 20], "start": 2027}
    totals = river(
        {"Lago": upper, "Azud": np.add(upper, lower).tolist()}, Inflows="total", **options
    )
    local = river({"Lago": upper, "Azud": lower}, **options)
    first, second = (
        Case.load(write_book(tmp_path / name, grids)).scenarios().table("runs")
        for name, grids in (("a.xlsx", totals), ("b.xlsx", local))
    )
    assert list(first["benefit"]) == approx(list(second["benefit"]))


@pytest.mark.parametrize(("plant", "column"), [(0, 1), (1, 2)])
def test_an_inflow_that_is_given_to_the_rule_is_a_total_too(plant, column):
    grids = river({"Lago": [10, 0], "Azud": [15, 0]}, [30, 10], Inflows="total")
    given = fit_rule(read_case(grids)).recommend(inflow=12, plant=plant)
    grids["III Volumes"][1][column] = 12
    typed = fit_rule(read_case(grids)).recommend()
    assert [one.release for one in given.plants] == approx([one.release for one in typed.plants])


def test_a_total_below_those_above_it_is_reported():
    dip = river({"Lago": SEASON, "Azud": [*SEASON[:3], 40, *SEASON[4:]]}, Inflows="total")
    assert "4 hm³ less than that of Lago" in warnings(dip)["III Volumes!C5"]
    local = river({"Lago": SEASON, "Azud": [1] * 24}, Inflows="total")
    assert "set Inflows to “local”" in said(local)


def case_30(curve=None, lake=(10, 0, None), **settings):
    plants = [["Lago", "Azud", *lake], ["Azud", None, None, 10, 1]]
    curve = curve or [["Plant", "Level", "Volume"], ["Lago", None, 0], ["Lago", None, 100]]
    return river({"Lago": [0, 0]}, [10, 20], plants, curve, **settings)


@pytest.mark.parametrize(
    "curve",
    [
        None,
        [["Plant", "Volume"], ["Lago", 0], ["Lago", 100]],
        [["Plant", "Level", "Volume"], ["Lago", 100, 0], ["Lago", 110, 100]],
    ],
)
@pytest.mark.parametrize("turbines", ["Maximum turbined volume", "Installed power"])
def test_a_lake_with_no_plant_needs_only_its_volumes(curve, turbines):
    grids = case_30(curve)
    grids["Plants"] = [[*PLANTS, "Installed power"], *grids["Plants"][1:]]
    if turbines == "Installed power":
        grids["Plants"][1] = ["Lago", "Azud", 10, None, None, 0]
    solution = solve_case(read_case(grids))
    assert (solution.linear.benefit, solution.nonlinear.benefit) == approx((200, 200))
    assert not solution.case.warnings


def test_such_a_lake_shows_no_level_and_runs_every_job(tmp_path):
    grids = case_30(**{"Minimum final level": "initial"})
    grids["III Volumes"] = river({"Lago": SEASON + SEASON[:14]}, start=2027)["III Volumes"]
    case = Case.load(write_book(tmp_path / "river.xlsx", grids))
    solution = case.solve()
    assert solution.table("VI")["nonlinear_level"].isna().all()
    assert solution.table("VI")["nonlinear_volume"][1] >= 10
    for result in (solution, case.rule(), case.scenarios(), case.backtest()):
        result.save(tmp_path / "result.xlsx")
        assert "nan" not in str(result).split()
    with pytest.raises(InputError, match="has no levels"):
        read_curve_only(grids, "Lago")


def test_a_lake_with_turbines_still_needs_levels_and_no_other_plant_is_blamed():
    [(cell, message)] = errors(case_30(lake=(10, 5, None))).items()
    assert cell == "IV Curve!B2" and "set its Installed power to 0" in message
    unreadable = case_30([["Plant", "Hight", "Volume"], ["Lago", 1, 0], ["Lago", 2, 100]])
    assert all(cell.startswith("IV Curve") for cell in errors(unreadable))


@pytest.mark.parametrize("column", ["Minimum level", "Maximum fall", "Evaporation (mm)"])
def test_what_needs_levels_is_refused_by_its_cell(column):
    grids = case_30() | {"Limits": [["Plant", "Month", column], ["Lago", "All", 0.5]]}
    assert list(errors(grids)) == ["Limits!C2"]


def evaporating(*row):
    """150 mm a month evaporate from a weir that gets 10 hm³."""
    curve = [[*CURVE[0], "Area"], *CURVE[1:], *([["Azud", *row]] if row else [])]
    limits = [["Plant", "Month", "Evaporation (mm)"], ["Azud", "All", 150]]
    return river({"Lago": [10, 10]}, curve=curve) | {"Limits": limits}


@pytest.mark.parametrize("row", [(None, None, None, 20), (80, 35, None, 20), (80, 35, 1, 20)])
def test_a_plant_with_a_fixed_level_evaporates_from_its_area(row):
    solution = solve_case(read_case(evaporating(*row)))
    assert solution.nonlinear.plan.plans[1].evaporated == approx([3, 3])  # 20 km² × 0.15 m
    assert (solution.linear.benefit, solution.nonlinear.benefit) == approx((340, 340))
    assert solution.nonlinear.proven and not solution.case.warnings


def test_without_an_area_the_message_says_where_to_give_one():
    assert "one row with its name and its Area" in errors(evaporating())["Limits!C2"]


def test_one_odd_gauge_does_not_hide_a_pair_of_totals():
    plants = [
        ["Lago", "Azud", 0, 500],
        ["Azud", "Boca", None, 500, 1],
        ["Boca", None, None, 500, 1],
    ]
    inflows = {"Lago": SEASON, "Azud": np.multiply(1.1, SEASON).tolist(), "Boca": [9] * 24}
    assert "look like totals" in said(river(inflows, plants=plants))


def test_a_second_column_of_pondage_is_named_as_that():
    grids = case_29()
    ponds = [["Pondage", "Pondage"], [None, None], [None, 1]]
    grids["Plants"] = [[*row, *more] for row, more in zip(grids["Plants"], ponds, strict=True)]
    assert errors(grids) == {"Plants!G1": "Pondage has two columns. Keep one."}
