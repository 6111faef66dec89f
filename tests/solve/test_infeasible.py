"""The explanation: the period, the amount and the limits that take part."""

import re
from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx, mark, raises

from alicura_xl.model.findings import InfeasibleError
from alicura_xl.solve.bound_propagation import volume_bounds
from alicura_xl.solve.infeasible.explain import explain, refuse_contradictions
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.engine import fullest_plan
from alicura_xl.solve.solution import solve_case
from tests.cases import make_case, random_case, random_plant, with_plant
from tests.peers import linprog_plan
from tests.river.rivers import river_of

infeasible_cases = st.integers(0, 2**32).map(lambda seed: random_case(seed, feasible=False))
RISING = ((0, 1), (100, 2))


def conflict_of(case):
    with raises(InfeasibleError) as raised:
        solve_case(case)
    [conflict] = raised.value.findings
    return conflict


def named(conflict):
    """The cells, with each range spelt out."""
    found = re.findall(r"(\w+)!A(\d+)(?::A(\d+))?", str(conflict.message))
    return {f"{name}{n}" for name, a, b in found for n in range(int(a), int(b or a) + 1)}


def has_plan(problem, months=None):
    return linprog_plan(problem.at(slice(months)).changed(), 1) is not None


@settings(max_examples=60)
@given(infeasible_cases)
def test_the_month_named_is_the_first_without_a_plan(case):
    conflict, problem = conflict_of(case), Problem.of(case)
    month = conflict.month - case.spans[0]
    assert not has_plan(problem, month + 1)
    assert month == 0 or has_plan(problem, month)
    low, high = volume_bounds(problem.at(slice(month + 1)))
    volumes = (problem.min_volume - problem.max_volume)[month]
    releases = (problem.min_release - problem.release_capacity)[month]
    gaps = (volumes, releases, low[-1] - high[-1])
    assert conflict.amount == approx(next(gap for gap in gaps if gap > 1e-9))


@mark.parametrize("seed", range(30))
def test_the_limits_named_are_enough_to_leave_no_plan(seed):
    # Where the lake's area swells and shrinks, a limit far from the nearest plan may matter too.
    case = random_plant(seed, feasible=False, without=["levels"])
    conflict = conflict_of(case)
    cells, periods = named(conflict), []
    for period in case.plant.periods[: conflict.month - case.spans[0] + 1]:
        kept = [x for x in period.limits if f"{x.cell.sheet}{x.cell.row}" in cells]
        ends = [x._replace(value=0.0 if x.kind.is_minimum else 100.0) for x in period.limits[:2]]
        periods.append(replace(period, limits=(*ends, *kept)))
    assert fullest_plan(Problem.of(with_plant(case, periods=tuple(periods)))) is None


def test_a_flood_names_its_inflow_and_the_limits_that_hold_it_back():
    conflict = conflict_of(make_case([1, 1, 1], [0, 150, 0], 10, max_turbined=10, max_release=20))
    assert (str(conflict.cell), conflict.amount) == ("inflows!A2", approx(30))
    assert named(conflict) == {"inflows2", "max_release2", "max_volume2", "min_volume1"}


@mark.parametrize(
    ("inputs", "words", "cells"),
    [
        ({"min_volume": 60, "max_volume": 55}, "5 hm³ above the maximum", "min_volume max_volume"),
        ({"max_volume": 20, "max_fall": 1}, "fall 2 m more", "max_fall max_volume start"),
        ({"min_volume": 90, "max_rise": 1}, "rise 3 m more", "max_rise min_volume start"),
        ({"min_flow": 30, "max_release": 20}, "10 hm³ more than can", "min_flow max_release"),
        (
            {"min_flow": 30, "max_power": 12, "max_spilled": 8},
            "10 hm³ more than can be released",
            "min_flow max_power max_spilled",
        ),
        ({"min_energy": 30, "max_power": 12}, "18 MWh more than can", "min_energy max_power"),
        ({"min_energy": 60}, "10 hm³ short", "min_energy min_volume start"),
        ({"min_release": 25, "max_fall": 1}, "15 hm³ short", "min_release max_fall start"),
        (
            {"evaporation": 0.3, "areas": (10, 10), "min_volume": 49},
            "2 hm³ short",
            "evaporation min_volume start",
        ),
    ],
)
def test_each_rule_takes_its_part(inputs, words, cells):
    conflict = conflict_of(make_case([1], 0, 50, max_turbined=99, **inputs))
    assert words in str(conflict.message)
    assert named(conflict) == {f"{cell}1" for cell in cells.split()}
    assert conflict.cell.sheet == cells.split()[0]
    assert "En conflicto" in conflict.message.render("es")


def test_an_earlier_drought_is_named_for_the_head_that_it_costs():
    # From empty, the mean volume is at most 50, where 10 hm³ give 15 MWh.
    limits = {"min_release": [50, 0], "min_energy": [0, 18], "max_turbined": 10}
    conflict = conflict_of(make_case([1, 1], 0, 50, curve=RISING, **limits))
    assert (conflict.month.number, conflict.amount) == (2, approx(3))
    assert {"min_energy2", "max_turbined2", "min_release1", "start1"} <= named(conflict)


def test_many_cells_of_one_name_are_given_as_a_range():
    conflict = conflict_of(make_case([1] * 9, 0, 50, max_turbined=9, min_release=6))
    assert "since Jan 2001: min_release (9 cells in min_release!A1:A9)" in str(conflict.message)


def test_a_river_names_the_plant_that_fails_and_the_one_that_holds_its_water():
    upper = with_plant(make_case([1, 1], 0, 50, max_turbined=50, max_release=[9, 3]), name="Alto")
    lower = with_plant(make_case([1, 1], 0, 0, max_turbined=50, min_release=[9, 7]), name="Bajo")
    [conflict] = explain(replace(river_of(upper, lower), plants=(upper.plant, lower.plant)))
    assert "in Feb 2001 at Bajo the lake is 4 hm³ short" in str(conflict.message)
    assert "max_release at Alto (max_release!A2)" in str(conflict.message)


def test_only_what_no_inflow_could_meet_is_a_contradiction():
    limits = {"curve": RISING, "max_turbined": 10, "max_rise": 0.1}
    refuse_contradictions(make_case([1, 1], 0, 0, min_energy=[0, 20], min_volume=90, **limits))
    with raises(InfeasibleError, match="in Feb 2001 the minimum energy is 1 MWh more") as raised:
        refuse_contradictions(make_case([1, 1], 0, 0, min_energy=[0, 21], **limits))
    assert raised.value.whatever_inflows
