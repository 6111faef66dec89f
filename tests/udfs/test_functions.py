"""The Python behind the cell functions, with no Excel."""

import pytest
from alicura_xl.udfs import functions, inputs
from alicura_xl.udfs.functions import Refusal
from alicura_xl.udfs.inputs import from_sheets

from alicura_xl.model.findings import InfeasibleError, InputError
from alicura_xl.template.examples import example_grids
from tests import books
from tests.excel.desk import small_grids


@pytest.fixture(autouse=True)
def forget():
    inputs._recent.clear()


def with_gap(gap):
    given = from_sheets(small_grids())
    best = given.solution.nonlinear
    best.gap, best.upper_bound, best.proven = gap, best.benefit * (1 + gap), False
    return given


def test_a_plan_proven_to_half_a_percent_answers():
    given = with_gap(0.004)
    assert functions.benefit(given) == pytest.approx(800)
    assert functions.solve(given, "summary")[3][:3] == ["Proven best", "yes", "to within 0.4 %"]


def test_a_plan_that_may_be_far_from_the_best_gives_no_bare_number():
    given = with_gap(0.006)
    for ask in (functions.solve, functions.benefit, lambda g: functions.water_value(g, "2001-01")):
        with pytest.raises(Refusal) as refusal:
            ask(given)
        assert refusal.value.code == "#NUM!"
    assert functions.benefit(given, "linear") == pytest.approx(800)
    assert len(functions.solve(given, "summary")) > 1


def test_words_are_read_in_either_language_and_any_case():
    given = from_sheets(small_grids(initial_volume=30))
    assert functions.water_value(given, "ene 2001", "No Lineal", "MÁS") == pytest.approx(10)
    assert functions.water_value(given, "ene 2001", "lineal", "menos") == pytest.approx(20)
    assert functions.solve(given, "Resumen") == functions.solve(given, "summary")


def test_water_that_cannot_be_spared_has_no_value_to_show():
    with pytest.raises(Refusal, match="no plan"):
        functions.water_value(from_sheets(small_grids(initial_volume=0)), "2001-01", side="less")


def test_true_is_not_taken_for_the_one_that_was_solved_before():
    assert functions.benefit(from_sheets(small_grids(initial_volume=1))) == pytest.approx(20)
    with pytest.raises(InputError):
        functions.benefit(from_sheets(small_grids(initial_volume=True)))


def test_a_refusal_is_remembered_too():
    grids = small_grids(minimum_final_volume=60)
    errors = []
    for _ in range(2):
        with pytest.raises(InfeasibleError) as error:
            functions.benefit(from_sheets(grids))
        errors.append(error.value)
    assert errors[0] is errors[1]


def test_memory_is_bounded_and_keeps_what_is_in_use():
    kept = from_sheets(small_grids())
    for volume in range(2 * inputs.REMEMBERED):
        from_sheets(small_grids(initial_volume=volume + 0.5))
        assert from_sheets(small_grids()) is kept
    assert len(inputs._recent) == inputs.REMEMBERED


@pytest.mark.parametrize("step", ["month", "week"])
def test_the_rule_does_not_act_on_a_gross_error(step):
    plant = books.with_settings(example_grids("plant"), {"Step": step, "Months": 3})
    grids = {name: [list(row) for row in rows] for name, rows in plant.items()}
    value, cell = from_sheets(example_grids("plant")).case.plant.periods[0].inflow
    grids[cell.sheet][cell.row - 1][cell.column - 1] = value * 50
    with pytest.raises(Refusal, match="almost surely wrong"):
        functions.release(from_sheets(grids))
    assert functions.release(from_sheets(grids), inflow=value) >= 0


def test_a_release_that_breaks_a_limit_is_no_bare_number():
    settings = {"Initial volume": 90, "Maximum turbined volume": 150, "Start month": "Apr 2010"}
    inflows = [110 + month % 11 for month in range(122)]
    limits = [["Month", "Maximum release"], ["All", 200]]
    given = from_sheets(books.small_grids([10] * 122, inflows, settings, Limits=limits))
    assert functions.release(given) <= 200
    with pytest.raises(Refusal, match=r"Maximum release \(Limits!B2\).* 90") as refusal:
        functions.release(given, inflow=300.0)
    assert refusal.value.code == "#NUM!"
