"""A river has a plan, or provably none."""

import numpy as np
import pytest

from alicura_xl.model.findings import InfeasibleError
from alicura_xl.solve.cascade.feasibility import Undecided, feasible_plan
from alicura_xl.solve.reservoir.engine import fullest_plan
from alicura_xl.solve.river import RiverProblem
from alicura_xl.solve.solution import solve_case
from tests.cases import altered, make_case, random_plant
from tests.peers import scip_river
from tests.river.rivers import random_river, river_of, run_of_river


@pytest.mark.parametrize(("needed", "has_plan"), [(15, True), (15.0001, False)])
def test_two_lakes_share_a_minimum_below(needed, has_plan):
    lakes = [make_case([1, 1], 0, start, max_turbined=30) for start in (10, 20)]
    below = run_of_river([1, 1], max_turbined=30, min_release=needed)
    case = river_of(*lakes, below, flows_into=[2, 2, None])
    if has_plan:
        assert solve_case(case).linear.plan.releases[2] == pytest.approx([15, 15])
    else:
        with pytest.raises(InfeasibleError):
            solve_case(case)


@pytest.mark.parametrize(("energy", "has_plan"), [(55.9, True), (56.1, False)])
def test_a_minimum_energy_that_only_the_head_denies(energy, has_plan):
    """With 20 from above the best is to release all 40, at a mean volume of 10 and so 1.4."""
    lower = make_case([1], 0, 20, curve=((0, 1.3), (100, 2.3)), max_turbined=99, min_energy=energy)
    river = RiverProblem.of(river_of(make_case([1], 0, 20, max_turbined=30), lower))
    assert (feasible_plan(river) is not None) == has_plan


@pytest.mark.parametrize("seed", range(15))
def test_a_plant_below_an_idle_one_is_decided_as_the_single_lake(seed):
    case = random_plant(seed, feasible=None, months=4)
    river = RiverProblem.of(river_of(run_of_river([1] * 4, max_turbined=1), case))
    assert (feasible_plan(river) is None) == (fullest_plan(river.plants[1]) is None)


@pytest.mark.parametrize("seed", range(12))
def test_drier_and_wetter_rivers_are_decided_as_scip_does(seed):
    pytest.importorskip("pyscipopt")
    river = random_river(seed, months=2, without=["levels"])[1].river
    more = np.random.default_rng(seed).normal(0, 2, (len(river.plants), 2))
    river = river.with_plants(
        [altered(p, inflow=p.inflow + one) for p, one in zip(river.plants, more, strict=True)]
    )
    model = scip_river(river.without_revenue().plants, river.flows_into)
    model.setParam("nlp/disable", True)
    model.optimize()
    assert (feasible_plan(river) is None) == (model.getStatus() == "infeasible")


def test_a_case_too_close_to_call_says_so():
    """The most energy is at the top of an arch, which the chords of the bound overstate."""
    top = (0.2 + 0.036 * 50) ** 2 / (4 * 0.036)
    lower = make_case(
        [1], 0, 0, curve=((0, 0.2), (100, 7.4)), max_turbined=99, min_energy=top + 1e-5
    )
    river = RiverProblem.of(river_of(make_case([1], 0, 50, max_turbined=99), lower))
    with pytest.raises(Undecided, match="not proven that none exists"):
        feasible_plan(river)
