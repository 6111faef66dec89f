"""Each cell's value over the horizon, against typing another value in it and solving again."""

import math
import os
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from alicura_xl import Case
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.read.values import grids_from_values
from alicura_xl.report.plan.limit_totals import limit_totals_table
from alicura_xl.report.plan.limit_values import limits_table
from alicura_xl.solve.solution import solve_case
from alicura_xl.template.examples import example_grids
from tests.books import edited, with_settings
from tests.ponds import Pond

BOOKS = Path(__file__).parents[1] / "release" / "books"
SEEDS = range(*map(int, os.environ.get("ALICURA_TOTALS", "0:4").split(":")))


def full_lake(**settings):
    """It is full for two months that pay 10, and then sells all at 30."""
    return {
        "start": "2030-01",
        "prices": [10, 10, 30],
        "inflows": [20, 0, 0],
        "curve": [(100, 0, 100), (110, 100, 100)],
        "settings": {"initial_volume": 50, "maximum_turbined_volume": 500} | settings,
    }


def test_the_total_is_that_of_easing_every_period_at_once():
    """One more metre is 10 hm³ that earn 100 × (30 − 10) more, but only if both months have it."""
    grids = grids_from_values(**full_lake(maximum_level=105))
    solution = solve_case(read_case(grids))
    totals, rows = limit_totals_table(solution), limits_table(solution.plants[0])
    at = [str(name) for name in totals["limit"]].index("Maximum level")
    assert (totals["nonlinear_per_unit"][at], totals["periods"][at]) == (approx(20_000), 2)
    assert str(totals["in_words"][at]) == "A maximum level 1 m higher would earn about 20,000 $."
    of_level = [str(name) == "Maximum level" for name in rows["limit"]]
    assert rows["nonlinear_per_unit"][of_level].sum() < 20_000


def test_two_limits_that_coincide_say_what_easing_both_would_earn():
    lake = full_lake(maximum_level=105, maximum_volume=50)
    totals = Case.build(**lake).solve().table("limit_totals").set_index("limit")
    assert totals.loc["Maximum level", "nonlinear_per_unit"] == 0
    assert totals.loc["Maximum level", "in_words"].endswith("would earn about 20,000 $.")


def test_the_top_of_the_curve_is_valued_by_the_metre():
    totals = Case.build(**full_lake(initial_volume=90)).solve().table("limit_totals")
    assert "A maximum level 1 m higher would earn about 20,000 $." in list(totals["in_words"])


def test_it_is_in_the_cells_own_unit_and_language():
    settings = {"maximum_level (ft)": 105 / 0.3048, "language": "es"}
    totals = Case.build(**full_lake(**settings)).solve().table("limit_totals").set_index("limit")
    assert totals.loc["Cota máxima", "nonlinear_per_unit"] == approx(20_000 * 0.3048)
    assert totals.loc["Cota máxima", "in_words"] == "Subir Cota máxima en 1 ft daría unos 6.100 $."


def test_a_volume_is_also_given_by_the_metre_and_a_large_sum_in_millions():
    lake = full_lake(maximum_volume=50) | {"prices": [10, 10, 1110]}
    totals = Case.build(**lake).solve().table("limit_totals").set_index("limit")
    assert totals.loc["Maximum volume", "in_words"] == (
        "A maximum volume 1 hm³ higher would earn about 110,000 $. "
        "That is 1.1 M$ for each metre of level."
    )


def check_totals(grids):
    solution = solve_case(read_case(grids), gap=math.inf)
    totals, tried = limit_totals_table(solution), 0
    for at, cell in enumerate(next(one.values for one in totals.columns if one.key == "cell")):
        typed = grids[cell.sheet][cell.row - 1][cell.column - 1]
        if type(typed) not in (int, float) or "Curv" in cell.sheet:
            continue
        step = 1e-3 * totals["step"][at]
        is_minimum = "lower" in str(totals["in_words"][at]).partition("would")[0]
        eased = read_case(edited(grids, {cell: typed - step if is_minimum else typed + step}))
        again, tried = solve_case(eased, gap=math.inf), tried + 1
        for model in ("linear", "nonlinear"):
            gain = (getattr(again, model).benefit - getattr(solution, model).benefit) / step
            noise = 1e-8 * abs(solution.nonlinear.benefit) / step
            shown = totals[f"{model}_per_unit"][at]
            assert shown == approx(max(gain, 0), rel=0.01, abs=noise), (
                model,
                cell,
                totals["limit"][at],
            )
    assert tried


@pytest.mark.slow
@pytest.mark.parametrize("name", ["real_plant", "weeks", "river"])
def test_the_totals_of_the_frozen_workbooks_are_what_solving_again_gains(name):
    check_totals(load_grids(BOOKS / f"{name}.xlsx"))


@pytest.mark.parametrize("example", ["paper", "plant"])
def test_so_are_those_of_the_examples(example):
    """In the paper's case the release limit is the turbines' capacity, and rises with it."""
    limits = {"Maximum volume": 3100, "Minimum volume": 2450, "Maximum turbined volume": 1200}
    check_totals(with_settings(example_grids(example, "en"), limits))


def test_a_small_lakes_maximum_includes_what_its_pond_gains():
    plant = Pond.seeded(0, "spiky", "week", 6, periods=3)
    check_totals(plant.grids(4, top_efficiency=110, **{"Maximum volume": 0.8 * plant.volume}))


def seeded(seed, is_river):
    """Limits in several units, with an outage and a maximum release on only some days."""
    rng, names = np.random.default_rng(seed), ["A", "B"] if is_river else ["A"]
    plants, limits = [], []
    for name in names:
        plants.append(
            {"plant": name, "flows_into": "B" if name != names[-1] else None}
            | {
                "initial_level": 105,
                "maximum_level": rng.uniform(106, 109),
                "minimum_volume": rng.uniform(5, 30),
            }
            | {
                "installed_power": rng.uniform(4, 9),
                "maximum_turbined_volume (m³/s)": rng.uniform(12, 25),
            }
        )
        share = rng.random() < 0.5
        limits += [
            {
                "plant": name,
                "month": "All",
                "minimum_flow": rng.uniform(0, 3),
                "maximum_fall (cm/day)": rng.uniform(4, 15),
            },
            {
                "plant": name,
                "month": date(2030, 2, 5),
                "until": date(2030, 3, 20),
                "available_power": f"{rng.uniform(30, 90):.0f} %" if share else rng.uniform(1, 3.5),
            },
        ]
    return grids_from_values(
        start="2030-01",
        prices=rng.uniform(10, 80, 6),
        inflows={name: rng.uniform(10, 45, 6) for name in names},
        curve={name: [(100, 0, 90), (105, 40, 102), (110, 100, 115)] for name in names},
        settings={},
        plants=plants,
        limits=limits,
        bands=[
            {"band": "Peak", "hours_a_day": 6, "price_factor": 1.6},
            {"band": "Rest", "hours_a_day": 18, "price_factor": 0.8},
        ],
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("is_river", [False, True], ids=["lake", "river"])
def test_seeded_totals_are_what_solving_again_gains(seed, is_river):
    check_totals(seeded(seed, is_river))
