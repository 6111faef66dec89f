"""The paper's examples against its printed tables, and against optima proven with SCIP."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.findings import InfeasibleError
from alicura_xl.paper.check import paper_page
from alicura_xl.paper.compare import Verdict, comparisons, printed_nonlinear_plan
from alicura_xl.read.case import read_case
from alicura_xl.report.json_data import plain
from alicura_xl.report.plan.json_keys import solution_data
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.reservoir.engine import best_plan
from alicura_xl.solve.solution import solve_case
from alicura_xl.template.examples import example_grids
from tests.books import edited, sheet_text, with_settings
from tests.cases import paper_table, with_plant


@pytest.fixture(scope="module")
def paper():
    return solve_case(read_case(example_grids("paper")))


def line(case: PlanningCase, values):
    ends = np.array(case.plant.reservoir.curve.volumes)[[0, -1]]
    return Polyline.through(ends, np.polyval(values, ends))


def test_benefits(paper):
    assert paper.linear.benefit == approx(160_346_912.0396, abs=1e-4)
    assert paper.nonlinear.benefit == approx(160_327_309, rel=1e-6)
    assert paper.sqp.benefit == approx(160_327_309, rel=1e-6)
    assert paper.best_on_curve.benefit == approx(162_588_552, abs=1)
    assert paper.nonlinear.proven and paper.best_on_curve.proven
    assert paper.linear_on_curve.benefit == approx(160_104_676, abs=1)
    printed = solve_case(read_case(example_grids("printed")))
    assert printed.linear.benefit == approx(160_797_125.86, abs=0.01)


def test_the_rounded_head_line_of_the_paper_gives_its_optimum_to_the_unit(paper):
    head = line(paper.case, 0.40309189 * np.array([0.0175230, 649.93489]))
    assert best_plan(paper.river.plants[0].changed(efficiency=head)).benefit == approx(
        160_327_309, abs=1
    )
    printed = replace(
        printed_nonlinear_plan(paper), problem=paper.river.plants[0].changed(efficiency=head)
    )
    assert printed.benefit == approx(154_227_785, abs=3)


def test_the_least_squares_line_of_efficiency(paper):
    curve = paper.case.plant.reservoir.curve
    head = line(paper.case, np.polyfit(curve.volumes, curve.efficiencies, 1))
    assert best_plan(paper.river.plants[0].changed(efficiency=head)).benefit == approx(
        162_886_099, abs=1
    )


def test_table_vi(paper):
    printed = np.array([row[1::2] for row in paper_table("table_6_plans")], dtype=float)
    [plan] = paper.linear.plan.plans
    assert np.column_stack([plan.volume, plan.turbined, plan.spilled]) == approx(printed, abs=0.02)


def test_the_json_matches_390_printed_cells_and_the_rest_are_the_misprints(paper):
    linear = plain(solution_data(paper))["linear"]

    def limits(rows):
        table = np.array([list(row.values()) for row in rows], dtype=float)
        return np.where(np.isnan(table), [-np.inf, 0, np.inf], table)

    lower, current, upper = limits(linear["rhs_ranges"]).T
    computed = {
        "table_5_duals": np.column_stack([linear["water_value"], linear["release_limit_value"]]),
        "table_7_cost_ranges": limits(linear["cost_ranges"]),
        "table_8_rhs_ranges": np.column_stack([current - lower, current, upper - current]),
    }
    wrong_rows = [
        (
            np.nonzero(~np.isclose(values, np.array(paper_table(name), float), 0, 0.02))[0] + 1
        ).tolist()
        for name, values in computed.items()
    ]
    assert sum(values.size for values in computed.values()) == 408
    assert wrong_rows == [
        [20],
        [10, 14, 17, 26, 32, 49, 50],
        [1, 1, 4, 12, 13, 14, 17, 18, 19, 43],
    ]


def test_paper_check_explains_every_difference(paper):
    tables = [table for table in comparisons(paper) if "VI " not in table.key]
    assert [sum(table.count(verdict) for table in tables) for verdict in Verdict] == [390, 18, 0]
    text = sheet_text(paper_page(paper).sheet)
    assert "those that the authors ran" in text
    assert "Unexplained" not in text


def test_paper_check_would_show_a_wrong_result(paper):
    wrong = solve_case(paper.case)
    linear = wrong.plants[0].linear
    linear.duals = linear.duals._replace(water_value=linear.duals.water_value + 1)
    assert sheet_text(paper_page(wrong).sheet).count("Unexplained") == 1 + 24


def test_paper_check_says_when_the_inputs_changed(paper):
    def text_for(grids):
        return sheet_text(paper_page(solve_case(read_case(grids))).sheet)

    cell, grids = paper.case.plant.periods[4].price.cell, example_grids("paper")
    assert f"They differ in {cell}." in text_for(edited(grids, {cell: 45.0}))
    assert "the plant's data" in text_for(with_settings(grids, {"Initial volume": 2900}))
    assert "cannot be compared" in text_for(with_settings(grids, {"Months": 12}))
    assert "no longer" in text_for(example_grids("printed"))


def test_case_10_april_1988_as_printed(paper):
    april = paper.case.spans[0] + -72
    inflow = paper.case.plant.history.inflows[april]
    first = replace(paper.case.plant.periods[0], span=april, inflow=inflow)
    with pytest.raises(InfeasibleError) as raised:
        solve_case(with_plant(paper.case, periods=(first,)))
    [conflict] = raised.value.findings
    assert (conflict.month.iso, conflict.cell) == ("1988-04", inflow.cell)
    assert conflict.amount == approx(2824 + 9127.86 - 2556.73 - 3150)
    assert "Release limit" in str(conflict.message)
