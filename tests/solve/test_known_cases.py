"""Small cases with answers worked by hand."""

from dataclasses import replace
from datetime import date

import pytest
from pytest import approx

from alicura_xl.model.case import Band, Reading
from alicura_xl.model.findings import InfeasibleError
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.spans import Days
from alicura_xl.report.plan.spill_reasons import spill_reasons
from alicura_xl.solve.reservoir.sqp import solve_sqp
from alicura_xl.solve.solution import solve_case
from tests.cases import make_case, solve_plant, with_plant

# So nearly flat that the answers stay the same, but the proof and not the simplex finds them.
ALMOST_FLAT = ((0, 1), (100, 1 + 1e-10))


@pytest.fixture(params=["linear", "nonlinear"])
def solve(request):
    def solved(*args, **options):
        case = make_case(*args, **{"curve": ALMOST_FLAT} | options)
        solution = getattr(solve_plant(case), request.param)
        solution.reasons = [
            reason and str(reason) for reason in spill_reasons(case.plant, solution.marginals)
        ]
        return solution

    return solved


def test_case_1_no_spill_from_a_lake_with_room(solve):
    solution = solve([10, 10, 10], 20, 0, max_turbined=10)
    assert solution.benefit == approx(300)
    assert list(solution.plan.spilled) == [0, 0, 0]
    assert solution.plan.volume[-1] == approx(30)


@pytest.mark.parametrize(("value", "benefit", "kept"), [(0, 800, 0), (15, 900, 20)])
def test_case_2_final_water_value(solve, value, benefit, kept):
    solution = solve([10, 20], 0, 50, max_turbined=30, final_value=value)
    assert (solution.benefit, solution.plan.volume[-1]) == approx((benefit, kept))


def test_case_3_water_value_has_two_sides(solve):
    values = solve([10, 20], 0, 10, max_turbined=10).water_values
    assert (values.more[0], values.less[0]) == approx((10, 20))


def test_case_4_value_of_the_minimum_volume(solve):
    solution = solve([10], 0, 20, max_turbined=30, min_volume=5)
    assert solution.marginals.limit_values(LimitKind.MIN_VOLUME) == approx([10])


def test_case_5_spills_rather_than_sell_at_a_loss(solve):
    solution = solve([-5, 20], [10, 0], 10, max_volume=10, max_turbined=10)
    assert solution.benefit == approx(200)
    assert solution.plan.spilled == approx([10, 0])
    assert solution.reasons == ["max_volume (max_volume!A1); negative price", None]


def test_case_6_huge_prices(solve):
    solution = solve([10e6, 20e6, 15e6], 0, 15, max_turbined=10)
    assert solution.benefit == approx(275e6)
    poor = replace(solution.plan, volume=solution.plan.volume * 0 + 15)
    poor = replace(poor, turbined_by_band=poor.turbined_by_band * 0)
    assert solve_sqp(poor, poor.problem).benefit == approx(275e6)


def test_case_8_minimum_release_beyond_the_water():
    with pytest.raises(InfeasibleError) as raised:
        solve_case(make_case([10, 10], 0, 10, max_turbined=10, min_release=6))
    [conflict] = raised.value.findings
    assert (conflict.month.number, conflict.amount) == (2, approx(2))
    for cell in ("min_release!A1", "min_release!A2", "min_volume!A2", "start!A1"):
        assert cell in str(conflict.message)


def test_case_9_losses_from_an_empty_lake():
    with pytest.raises(InfeasibleError) as raised:
        solve_case(make_case([10], 0, 0, max_turbined=10, losses=1))
    [conflict] = raised.value.findings
    assert (conflict.month.number, conflict.amount) == (1, approx(1))
    assert str(conflict.cell) == "losses!A1"


def test_case_11_the_proof_passes_the_local_optimum():
    curve = [(0, 100), (40, 110), (60, 190), (100, 200)]
    case = make_case([23, 43, 34, 37], [24, 28, 1, 19], 30, curve=curve, max_turbined=60)
    solution = solve_case(case)
    assert solution.nonlinear.benefit == approx(511_617.75)
    assert solution.nonlinear.proven
    assert solve_sqp(solution.linear.plan.plans[0], solution.river.plants[0]).benefit < 500_000


def test_bands_fill_from_the_dearest(solve):
    bands = (Band("peak", 0.25, 2), Band("rest", 0.75, 1))
    solution = solve([10, 15], 0, 30, max_turbined=40, bands=bands)
    assert solution.plan.turbined_by_band.ravel() == approx([10, 0, 10, 10])
    assert solution.benefit == approx(10 * 20 + 10 * 30 + 10 * 15)


def test_a_flood_is_spilled_from_the_full_lake(solve):
    solution = solve([10, 10, 10], [20, 200, 0], 50, max_turbined=10)
    assert solution.plan.spilled == approx([0, 150, 0])
    assert solution.reasons == [None, "Lake full", None]


def test_a_small_spillway_forces_early_spill(solve):
    solution = solve([10, 10], [0, 100], 90, max_turbined=10, max_spilled=50)
    assert solution.plan.spilled == approx([20, 50])
    assert solution.reasons[0] == "Makes room for Feb 2001: max_spilled (max_spilled!A2)"


def test_a_minimum_release_above_the_turbines_is_spilled(solve):
    solution = solve([10], 0, 50, max_turbined=10, min_release=15)
    assert solution.plan.spilled == approx([5])
    assert solution.reasons == ["min_release (min_release!A1)"]


def test_at_price_zero_water_is_kept_and_then_turbined_before_it_is_spilled(solve):
    solution = solve([0, 0, 0], [0, 45, 0], 70, max_turbined=10)
    assert solution.plan.turbined == approx([5, 10, 0])
    assert list(solution.plan.spilled) == [0, 0, 0]


def test_a_weekly_lake_kept_full_is_free_in_its_last_four_weeks():
    case = make_case([50] * 6 + [10, 10, 20, 30], 0, 100, max_turbined=20)
    weeks = [
        replace(p, span=Days(date(2030, 1, 7), 7) + i) for i, p in enumerate(case.plant.periods)
    ]
    plan = solve_case(with_plant(case, periods=tuple(weeks))).engine.kept_full
    assert plan.benefit == approx(20 * (10 + 10 + 20 + 30))


def test_a_band_that_a_month_lacks_has_no_spillway():
    bands = (Band("peak", 0.5, 2), Band("rest", 0.5, 1))
    case = make_case(
        [-10, 0], [30, 0], 100, max_turbined=40, max_spilled=10, min_flow=4, bands=bands
    )
    first = replace(case.plant.periods[0], bands=(Band("flat", 1, 1),))
    solution = solve_case(with_plant(case, periods=(first, case.plant.periods[1])))
    assert (solution.linear.benefit, solution.nonlinear.benefit) == approx((-200, -200))


def warnings_of(case):
    return " ".join(str(finding.message) for finding in solve_case(case).warnings)


def test_warns_of_emptying_only_when_the_horizon_is_the_cause():
    assert "horizon ends" in warnings_of(make_case([10, 20], 0, 50, max_turbined=30))
    assert not warnings_of(make_case([10, 20], 0, 50, max_turbined=30, final_value=1))
    assert not warnings_of(make_case([10, 20], 0, 50, max_turbined=10))
    assert not warnings_of(make_case([10, 20], 0, 50, max_turbined=30, min_release=25))


@pytest.mark.parametrize(("megawatts", "warned"), [(0.99, True), (1.0, False)])
def test_warns_of_energy_beyond_the_installed_power(megawatts, warned):
    case = make_case([10], 0, 50, max_turbined=10, curve=((0, 74.4), (100, 74.4)))
    reservoir = replace(case.plant.reservoir, installed_power=Reading(megawatts))
    assert (
        "up to 1.0 MW in Jan 2001" in warnings_of(with_plant(case, reservoir=reservoir))
    ) == warned
