"""Plans against independent physics, and every rate against solving again."""

from math import inf

import numpy as np
import pytest

from alicura_xl.model.limits import LimitKind
from alicura_xl.solve.cascade.feasibility import search_feasible_plan
from alicura_xl.solve.cascade.successive_lp import local_optimum
from alicura_xl.solve.lp.model import LinearModel
from alicura_xl.solve.sensitivity.cascade import cascade_marginals
from alicura_xl.solve.sensitivity.reservoir import ReservoirMarginals
from alicura_xl.solve.solution import solve_case
from tests.cases import altered, random_plant, values_of
from tests.river.rivers import earnings_of, random_river

pytestmark = pytest.mark.slow

STEP = 1e-3
CURVED = ["evaporation", "max_fall", "max_rise"]


def nudged(river, plant, name, period, size):
    plants, values = list(river.plants), values_of(river.plants[plant], name).copy()
    values[period] += size
    plants[plant] = altered(plants[plant], **{name: values})
    return river.with_plants(plants)


def rate(plan, *change):
    other = local_optimum(nudged(plan.river, *change), plan)
    return (other.benefit - plan.benefit) / STEP if other.is_feasible else -inf


def relinear(plan, *change):
    river = nudged(plan.river, *change)
    feasible = search_feasible_plan(river)
    return LinearModel(feasible, [plant.efficiency.ys[0] for plant in river.plants]).plan


@pytest.mark.parametrize("seed", range(20))
def test_every_plan_balances_and_meets_every_limit(seed):
    case, known = random_river(seed)
    solution = solve_case(case)
    for plan in (
        solution.engine.best(inf).plan,
        solution.engine.kept_full,
        solution.engine.decentralised.plan,
    ):
        benefit, releases = earnings_of(known.river, plan.volumes, slack=1e-6)
        assert benefit == pytest.approx(plan.benefit, abs=1e-2)
        assert releases == pytest.approx(plan.releases, abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_water_values_and_limit_values_by_solving_again(seed):
    solution = solve_case(random_river(seed, months=3)[0], gap=inf)
    best = solution.nonlinear
    rng, near = np.random.default_rng(seed), {"abs": 0.05, "rel": 2e-3}
    for index, plant in enumerate(one.nonlinear for one in solution.plants):
        period, (more, less) = rng.integers(3), plant.water_values
        assert more[period] == pytest.approx(rate(best.plan, index, "inflow", period, STEP), **near)
        assert -less[period] == pytest.approx(
            rate(best.plan, index, "inflow", period, -STEP), **near
        )
        parts = (
            plant.marginals.water_value_parts.here
            + plant.marginals.water_value_parts.below
            + plant.marginals.water_value_parts.elsewhere
        )
        single = plant.water_values.single
        assert parts[np.isfinite(single)] == pytest.approx(single[np.isfinite(single)], abs=1e-4)
        for bound in LimitKind:
            # A curve is level beyond its ends, where the margins take it to go on straight.
            if plant.marginals.binds(bound)[period] and not (
                bound.name.lower().endswith("volume") and plant.plan.volume[period] % 100 < 1e-6
            ):
                gain = rate(
                    best.plan,
                    index,
                    bound.name.lower(),
                    period,
                    -STEP if bound.is_minimum else STEP,
                )
                assert plant.marginals.limit_values(bound)[period] == pytest.approx(gain, **near)


@pytest.mark.parametrize("seed", range(8))
def test_linear_duals_hold_over_their_ranges(seed):
    solution = solve_case(random_river(seed, months=3, without=CURVED)[0])
    linear = solution.linear
    period = seed % 3
    for index, plant in enumerate(one.linear for one in solution.plants):
        low, side, high = (one[period] for one in plant.rhs_ranges)
        assert plant.water_values.more[period] - 1e-6 <= plant.duals.water_value[period]
        assert plant.duals.water_value[period] <= plant.water_values.less[period] + 1e-6
        for size in 0.99 * np.clip([low - side, high - side], -50, 50):
            gain = relinear(linear.plan, index, "inflow", period, size).benefit - linear.benefit
            assert gain == pytest.approx(size * plant.duals.water_value[period], abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_the_linear_plan_is_best_just_within_its_price_ranges(seed):
    solution = solve_case(random_river(seed, months=3, without=CURVED)[0])
    linear = solution.linear
    plan, period, index = linear.plan, seed % 3, seed % len(solution.plants)
    every = range(len(solution.plants))

    def loss(plants, size):
        river = plan.river
        for plant in plants:
            river = nudged(river, plant, "price", period, size)
        efficiencies = [plant.efficiency.ys[0] for plant in river.plants]
        return (
            LinearModel(plan.with_river(river), efficiencies).plan.benefit
            - plan.with_river(river).benefit
        )

    for plants, ranges in (
        ([index], solution.plants[index].linear.price_ranges),
        (every, linear.price_ranges),
    ):
        low, price, high = (one[period] for one in ranges)
        for end, outward in ((low - price, -0.01), (high - price, 0.01)):
            assert loss(plants, np.clip(end, -500, 500)) == pytest.approx(0, abs=1e-5)
            assert np.isinf(end) or loss(plants, end + outward) > 1e-7


@pytest.mark.parametrize("seed", range(15))
def test_the_two_methods_of_sensitivity_agree_on_one_lake(seed):
    plan = solve_case(random_plant(seed, without=CURVED)).linear.plan
    [by_lp], by_sweeps = cascade_marginals(plan), ReservoirMarginals(plan.plans[0])

    def figures(marginals):
        of_limits = map(marginals.limit_values, LimitKind)
        return np.array([*marginals.water_values, *marginals.price_ranges(), *of_limits])

    assert figures(by_lp) == pytest.approx(figures(by_sweeps), abs=1e-5)
