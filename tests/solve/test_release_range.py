"""The range of first releases that lose at most 0.01 %: by hand, and by solving again."""

import math
import os

import numpy as np
import pytest
from pytest import approx

from alicura_xl import Case, jobs
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve.engine import engine_for
from alicura_xl.solve.solution import solve_case
from tests.cases import make_case, random_plant
from tests.river.rivers import random_river, river_of, run_of_river

SEEDS = range(*map(int, os.environ.get("ALICURA_RANGES", "0:8").split(":")))


@pytest.mark.parametrize("top_efficiency", [1, 1 + 1e-7])  # a linear program, and not quite one
def test_case_34(top_efficiency):
    """Of 50 hm³, 30 sell at 20 and the rest at 10. A hm³ more or less in January loses 10."""
    case = make_case([10, 20], [0, 0], 50, max_turbined=30, curve=((0, 1), (100, top_efficiency)))
    ends = jobs.run("solve", case).data["decision"]["release_range"]
    assert ends == approx([19.992, 20.008], abs=1e-5)


def test_a_river_has_a_range_for_each_plant():
    lake = make_case([10, 20], [0, 0], 50, max_turbined=30)
    plants = jobs.run("solve", river_of(lake, run_of_river([10, 20], 2, max_turbined=99))).data[
        "plants"
    ]
    # The river earns 1,660, and may lose 0.166. A hm³ that waits is spilled above, but earns 10
    # more below, so it loses nothing. One that goes early loses 10 at each plant.
    assert plants["A"]["decision"]["release_range"] == approx([0, 20.0083])
    assert plants["B"]["decision"]["release_range"] == approx([2, 22.0083])


def test_summary_gives_the_range():
    case = Case.build(
        start="2030-01",
        prices=[10, 20],
        inflows=[0, 0],
        curve=[(100, 0, 1), (110, 100, 1)],
        settings={"initial_volume": 50, "maximum_turbined_volume": 30},
    )
    rows = case.solve().table("decision").set_index("name")["value"]
    assert [rows["Lowest good release"], rows["Highest good release"]] == approx([19.992, 20.008])


def loss_at(solution, plant, release):
    """What solving again loses with that first release, as a multiple of the 0.01 %."""
    if release < 0:
        return math.inf
    plants = list(solution.river.plants)
    low, high = plants[plant].min_release.copy(), plants[plant].max_release.copy()
    room = 10 * solution.river.tolerance
    low[0], high[0] = max(low[0], release - room), min(high[0], release + room)
    plants[plant] = plants[plant].with_limits(
        {LimitKind.MIN_RELEASE: low, LimitKind.MAX_RELEASE: high}
    )
    engine, best = engine_for(solution.river.with_plants(plants)), solution.nonlinear.benefit
    if low[0] > high[0] or engine.search_feasible() is None:
        return math.inf
    return (best - engine.best(1e-5).benefit) / (1e-4 * abs(best))


def check_ranges(case, precision):
    solution = solve_case(case)
    if abs(solution.nonlinear.benefit) < 1:
        pytest.skip("a benefit of zero has no share to lose")
    for plant, ends in enumerate(solution.release_ranges):
        own = solution.nonlinear.plan.plans[plant].release[0]
        for end, side in zip(ends, (-1, 1), strict=True):
            beyond = own + (1 + 2 * precision) * (end - own) + side * 1e-4
            assert side * (end - own) >= 0
            assert np.isclose(end, own) or loss_at(solution, plant, end) <= 1 + precision
            assert loss_at(solution, plant, beyond) > 1 - precision


@pytest.mark.parametrize("seed", SEEDS)
def test_a_seeded_lake_loses_that_much_at_each_end_and_more_beyond(seed):
    check_ranges(random_plant(seed), 0.03)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_seeded_river_does_too(seed):
    check_ranges(random_river(seed, plants=2, months=3)[0], 0.1)
