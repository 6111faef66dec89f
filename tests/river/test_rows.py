"""A river's plan, and its rows at that plan."""

import numpy as np
import pytest

from alicura_xl.solve.lp.constraints import RiverConstraints, plan_from_columns
from alicura_xl.solve.river import RiverPlan, RiverProblem
from tests.cases import make_case
from tests.river.rivers import random_river, river_of, run_of_river


def test_tributaries_join():
    lake = make_case([1, 2], [10, 0], 50, max_turbined=15)
    case = river_of(lake, lake, run_of_river([1, 2], 1, max_turbined=30), flows_into=[2, 2, None])
    plan = RiverPlan.from_volumes(RiverProblem.of(case), np.array([[40.0, 40], [45, 30], [0, 0]]))
    assert plan.from_above(2).tolist() == [35, 15]
    assert plan.plans[2].spilled.tolist() == [6, 0]
    assert plan.checked().benefit == 15 + (15 + 30) + (30 + 32)


@pytest.mark.parametrize("seed", range(10))
def test_rows_give_the_imbalance_of_any_other_plan(seed):
    _, plan = random_river(seed, without=["evaporation"])
    tangent = RiverConstraints(plan)
    values = tangent.point + np.random.default_rng(seed).random(len(tangent.point))
    moved = RiverPlan.from_top_down(
        plan.river,
        lambda plant, problem: plan_from_columns(problem, values[tangent.firsts[plant] :]),
    )
    for plant, other in enumerate(moved.plans):
        rows = tangent.balances(plant)
        amounts = rows.constant + np.bincount(rows.rows, rows.entries * values[rows.columns])
        assert amounts == pytest.approx(other.imbalance)
