"""Several inflow sequences that share their first period."""

import numpy as np
import pytest

from alicura_xl.solve.cascade.extensive_form import ExtensiveForm
from alicura_xl.solve.cascade.successive_lp import SuccessiveLP, local_optimum
from alicura_xl.solve.river import RiverPlan, RiverProblem
from tests.cases import altered, make_case
from tests.river.rivers import random_river, river_of, run_of_river


def shared_first(rivers, weights=None, near=None):
    """A plan for each sequence. They agree in their first period, and earn most on average."""
    nodes = ExtensiveForm(rivers, weights)
    start = nodes.volumes_of(near or [RiverPlan.at_initial_volumes(rivers[0])])
    return nodes.plans_of(SuccessiveLP(nodes).optimise(start, long_first_step=not near).volume)


def valley(later, **limits):
    lake = make_case([2, 3], [0, later], 20, max_turbined=20)
    return RiverProblem.of(river_of(lake, run_of_river([2, 3], max_turbined=20, **limits)))


@pytest.mark.parametrize(("dry", "released"), [(0.6, 20), (0.7, 0)])
def test_water_is_kept_if_a_drought_is_likely_enough(dry, released):
    """A hm³ earns 2 now, or 3 later if it stays dry."""
    plans = shared_first([valley(0), valley(50)], np.array([dry, 1 - dry]))
    assert [plan.checked().releases[0, 0] for plan in plans] == pytest.approx([released] * 2)


def test_a_sequence_without_a_plan_leaves_the_first_period_whole():
    wet, dry = shared_first([valley(later, min_release=15) for later in (50, 0)])
    assert wet.is_feasible and wet.releases[1, 0] == pytest.approx(15)
    assert dry.plans[1].violations == pytest.approx([0, 10], abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_copies_of_one_sequence_give_its_own_plan(seed):
    known = random_river(seed)[1]
    best = local_optimum(known.river, known)
    for plan in shared_first([known.river] * 3, near=[best]):
        assert plan.checked().benefit == pytest.approx(best.benefit, rel=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_no_sequence_could_do_better_after_the_shared_period(seed):
    river = random_river(seed, months=4, without=["evaporation", "min_energy"])[1].river
    free = np.full(4, np.inf)

    def wetter(more):
        limits = {"max_release": free, "max_spilled": free}
        plants = [altered(p, inflow=p.inflow + more * np.arange(4), **limits) for p in river.plants]
        return river.with_plants(plants)

    plans = shared_first([wetter(more) for more in (0, 10, 30)])
    for plan in plans:
        assert plan.checked().volumes[:, 0].tolist() == plans[0].volumes[:, 0].tolist()
        held = [
            altered(
                p,
                min_volume=np.append(v, p.min_volume[1:]),
                max_volume=np.append(v, p.max_volume[1:]),
            )
            for p, v in zip(plan.river.plants, plan.volumes[:, 0], strict=True)
        ]
        assert local_optimum(river.with_plants(held), plan).benefit == pytest.approx(
            plan.benefit, 1e-5
        )
