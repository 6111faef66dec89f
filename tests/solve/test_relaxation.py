import numpy as np
from pytest import approx, mark

from alicura_xl.model.limits import LimitKind
from alicura_xl.solve.infeasible.relaxation import least_relaxation
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.engine import fullest_plan
from alicura_xl.solve.river import RiverProblem
from tests.cases import make_case, random_plant
from tests.river.rivers import river_of


def eased(case):
    return least_relaxation(case, RiverProblem.of(case))[0]


@mark.parametrize("seed", range(25))
def test_the_eased_problem_has_a_plan_and_none_with_less_easing(seed):
    case = random_plant(seed, feasible=False)
    easing, problem = eased(case), Problem.of(case)
    assert easing.plan.is_feasible
    assert fullest_plan(easing.problem)
    partly = {
        bound: problem.limit(bound) + (-0.9 if bound.is_minimum else 0.9) * amount
        for bound, amount in easing.amounts.items()
    }
    if any(amount.any() for amount in easing.amounts.values()):
        assert fullest_plan(easing.problem.with_limits(partly)) is None


def test_energy_is_counted_at_the_head_that_the_release_leaves():
    # All 40 hm³ leave at a mean volume of 20, where each gives 1.2 MWh.
    case = make_case([1], 0, 40, curve=((0, 1), (100, 2)), max_turbined=99, min_energy=60)
    easing = eased(case)
    assert easing.amounts[LimitKind.MIN_ENERGY] == approx([12])
    assert easing.shortfall == approx([12 / 2])


def test_a_lake_that_evaporates_below_its_curve_gets_water():
    case = make_case([1, 1], 0, 1, max_turbined=9, evaporation=0.1, areas=(10, 10))
    assert eased(case).added_water == approx([0, 1])


def test_a_river_draws_on_the_lake_above_before_it_eases_a_limit():
    upper = make_case([1, 1], 0, 8, max_turbined=50)
    lower = make_case([1, 1], 1, 0, max_turbined=50, min_release=6)
    river = river_of(upper, lower)
    above, below = least_relaxation(river, RiverProblem.of(river))
    assert not above.shortfall.any()
    assert below.amounts[LimitKind.MIN_RELEASE] == approx([0, 2])
    assert below.plan.is_feasible
    assert below.plan.problem.inflow == approx(np.ones(2) + above.plan.release)
