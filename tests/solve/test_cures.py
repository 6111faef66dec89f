"""Cures are typed into the workbook, which is then solved."""

import json
import math
import os

import openpyxl
import pytest
from pytest import approx, mark, raises

from alicura_xl import Case, jobs
from alicura_xl.cli.main import main
from alicura_xl.jobs import cure_search
from alicura_xl.jobs.typed_cells import TypedCell, rounded
from alicura_xl.model.cells import put_cell
from alicura_xl.model.findings import InfeasibleError, InputError, SolverError
from alicura_xl.model.formats import Formatted
from alicura_xl.model.progress import Cancelled
from alicura_xl.read.case import read_case
from alicura_xl.read.cells.block import Block
from alicura_xl.solve.cascade.feasibility import search_feasible_plan
from alicura_xl.solve.river import RiverProblem
from alicura_xl.solve.solution import solve_case
from tests.read.books import paper, settings, small
from tests.solve.tight_books import tight_book
from udfs.inputs import from_ranges, from_sheets

pytestmark = pytest.mark.slow

# The seeds, as "first:last".
FAMILY = range(*map(int, os.environ.get("ALICURA_CURES", "0:7").split(":")))


def book(inflows, limits=None, top=100, **changed):
    months = [f"2030-{n:02}" for n in range(1, len(inflows) + 1)]
    return {
        "Settings": settings(**{"initial_volume": 50, "maximum_turbined_volume": 30} | changed),
        "I Prices": [["Month", "Price"], *([month, 10] for month in months)],
        "III Volumes": [["Month", "Volume"], *map(list, zip(months, inflows, strict=True))],
        "IV Curve": [["Level", "Volume", "Efficiency"], [100, 0, 1], [110, top, 1]],
    } | ({"Limits": limits} if limits else {})


def every(column, value):
    return [["Month", column], ["All", value]]


def typed(grids, cures):
    copy = {name: [list(row) for row in grid] for name, grid in grids.items()}
    for cell, value in cures:
        held = grids[cell.sheet][cell.row - 1][cell.column - 1]
        if isinstance(held, Formatted) and type(value) is float:  # a cell keeps its format
            value = Formatted(value, held.code)
        put_cell(copy[cell.sheet], cell.row, cell.column, value)
    return copy


def has_plan(grids):
    try:
        case = read_case(grids)
        if case.is_river:
            return search_feasible_plan(RiverProblem.of(case)) is not None
        return bool(solve_case(case))
    except (InfeasibleError, InputError, SolverError):
        return False


def refusal(grids, job="solve"):
    with raises(InfeasibleError) as raised:
        jobs.check(read_case(grids)) if job == "solve" else jobs.run(job, read_case(grids))
    return raised.value


def cures(grids):
    error = refusal(grids)
    assert has_plan(typed(grids, error.cures))
    return {str(cell): value for cell, value in error.cures}


CASE_21 = book([0] * 12, every("Minimum release", 10), 200, initial_volume=108)


def test_case_8_lowers_the_month_that_fails():
    limits = [["Month", "Minimum release"], ["Jan", 6], ["Feb", 6]]
    error = refusal(book([0, 0], limits, initial_volume=10))
    assert str(error).endswith(
        "Limits!B3: The smallest change that gives a plan: lower Minimum release from 6 to 4 hm³ "
        "for Feb 2030."
    )


def test_case_9_cuts_losses_only_where_no_limit_can_give_way():
    assert cures(book([0], every("Losses", 1), initial_volume=0)) == {"Limits!B2": 0}
    grids = book([0], every("Losses", 1), initial_volume=20, minimum_volume=20)
    assert cures(grids) == {"Settings!B4": 19}


def test_case_10_replaces_a_word_by_a_number():
    grids = paper(start_month="Apr 1988", months=1, release_limit="turbine capacity")
    grids["I Prices"] = [["Month", "Price"], ["1988-04", 30]]
    error = refusal(grids)
    [(cell, value)] = error.cures
    top = read_case(grids).plant.reservoir.curve.volumes[-1]
    assert (str(cell), value) == ("Settings!B6", approx(2824 + 9127.86 - top))
    assert "in place of “turbine capacity”" in str(error)


def test_case_21_a_cell_that_sets_every_month():
    assert cures(CASE_21) == {"Limits!B2": 9}
    # 108 hm³ over 365 days are 3.42466 m³/s.
    as_flow = CASE_21 | {"Limits": every("Minimum release (m³/s)", 4.3)}
    assert cures(as_flow) == {"Limits!B2": 3.424}


def test_case_22_the_month_that_needs_most_decides():
    grids = book([5, 5, 50], every("Minimum volume", 40), initial_volume=20)
    assert cures(grids) == {"Limits!B2": 25}
    assert "from 40 to 25 hm³ for the whole plan" in str(refusal(grids))


@mark.parametrize(
    ("grids", "expected"),
    [
        # 150 hm³ in January are 56.0036 m³/s, or 121.607 TAF.
        (book([200], release_limit="40 m³/s"), {"Settings!B4": "56.01 m³/s"}),
        (book([200], release_limit="40,5 m³/s"), {"Settings!B4": "56,01 m³/s"}),
        (book([200], every("Maximum release (TAF)", 9)), {"Limits!B2": 121.61}),
        (book([200], spillway_capacity=0), {"Settings!B4": 44.81}),
        (book([0], every("Minimum level (ft)", 350)), {"Limits!B2": 344.48}),  # 105 m
        (book([-4], minimum_final_volume="initial"), {"Settings!B4": 46}),
        (book([0], every("Minimum energy (GWh)", 1)), {"Limits!B2": 0.03}),
        (book([9], every("Maximum rise (cm/day)", 1), release_limit=0), {"Limits!B2": 2.904}),
        (book([0], every("Evaporation (mm)", 300), initial_volume=2), {"Limits!B2": 200}),
        (book([-3, 0], initial_volume=1), {"III Volumes!B2": -1}),
    ],
)
def test_the_value_is_in_the_cells_own_unit_and_form(grids, expected):
    assert cures(grids) == expected


@mark.parametrize("held", [Formatted(0.1, "0%"), "10 %"])
def test_a_percentage_is_given_as_one(held):
    # The spillway is shut in all twelve months, so to open it would be the larger change.
    grids = book([71] + [0] * 11, [["Month", "Available power (%)"], ["Jan", held]])
    grids["Settings"].append(["Maximum spilled volume", 0])
    assert cures(grids) == {"Limits!B2": "70%"}
    assert has_plan(typed(grids, [(refusal(grids).cures[0].cell, Formatted(0.7, "0%"))]))


def test_no_more_power_is_made_available_than_is_installed():
    limits = [["Month", "Available power (%)", "Minimum energy"], ["All", 50], ["Jan", None, 0]]
    grids = book([1000], limits, maximum_turbined_volume=None, installed_power=1, top=60)
    grids["Settings"].append(["Spillway capacity", 0, "m³/s"])
    source = jobs.cures.InputCells(
        [Block(name, 1, 1, grid) for name, grid in grids.items()],
        lambda blocks, _: read_case({block.sheet: block.rows for block in blocks}),
    )
    search = cure_search.CureSearch(read_case(grids), source, False, lambda *_: None)
    search._fixed.add(read_case(grids).plant.given["spillway_capacity"].cell)
    found = {str(cell): proposal.number for cell, proposal in search.run().items()}
    assert found == {"Limits!B2": 100, "Settings!B3": 1.331}  # 990 MWh in 744 h


def test_turbines_that_also_set_the_release_limit_are_one_change():
    plant = {"installed_power": 1, "release_limit": "turbine capacity", "spillway_capacity": 0}
    grids = book([3000], maximum_turbined_volume=None, **plant)
    assert cures(grids) == {"Settings!B3": 3.966}  # 2,950 MWh in 744 h


def test_two_days_of_a_week_are_named_and_cured():
    rows = [["Month", "Until", "Minimum flow"], ["All", None, 1], ["2023-01-10", "2023-01-11", 900]]
    grids = small(step="week", start_date="2023-01-02", periods=8) | {"Limits": rows}
    assert "Limits!C3" in str(refusal(grids).findings[0].message)
    assert "Limits!C3" in cures(grids)


def test_a_start_below_the_curve_is_raised_before_any_inflow():
    grids = book([1], initial_volume=15)
    grids["IV Curve"][1][1] = 20
    assert cures(grids) == {"Settings!B2": 19}


def test_rounding_is_to_the_safe_side_and_no_further():
    assert rounded(9 - 1e-13, 10, 0)[0] == 9
    assert [rounded(3.42466, 4.3, 0)[0], rounded(3.42466, 1, 9)[0]] == [3.424, 3.425]
    assert repr(rounded(-6.854e-16, 4.3, 0)[0]) == "0.0"
    assert rounded(41_666_666.7, 5e7, 0)[0] == 41_666_660
    assert rounded(20.0041, 30, 20.004)[0] == 20.004  # 20.00 would be below the curve
    assert TypedCell("1 m³/s").to_type(3.424, "es") == "3,4240 m³/s"


def test_a_value_rounded_the_other_way_leaves_no_plan():
    grids = CASE_21 | {"Limits": every("Minimum release (m³/s)", 4.3)}
    [(cell, value)] = refusal(grids).cures
    assert has_plan(typed(grids, [(cell, value)]))
    assert not has_plan(typed(grids, [(cell, value + 0.001)]))


@mark.parametrize("seed", [*FAMILY, 278])  # in the last, all the power is not enough
def test_a_cure_works_as_typed_and_none_of_it_can_be_noticeably_smaller(seed):
    grids, error = tight_book(seed)
    assert error.cures
    assert [finding.cell for finding in error.findings[1:]] == [cell for cell, _ in error.cures]
    cured = typed(grids, error.cures)
    case = read_case(cured)
    solution = solve_case(case, gap=math.inf)
    assert solution.nonlinear.plan.is_feasible and solution.linear.plan.is_feasible
    for cell, value in error.cures:
        old, new = TypedCell(grids[cell.sheet][cell.row - 1][cell.column - 1]), TypedCell(value)
        digit = max(0.01 if abs(new.number) >= 10 else 0, 1e-3 * abs(new.number))
        change = old.number - new.number
        back = max(0.05 * abs(change), 2 * digit)
        if not old.is_word and back < abs(change):
            nearer = new.to_type(round(new.number + back * change / abs(change), 9), "en")
            assert not has_plan(typed(cured, [(cell, nearer)])), cell


def test_a_cure_that_the_reader_does_not_confirm_is_not_offered():
    case = read_case(CASE_21)
    blocks = [Block(name, 1, 1, grid) for name, grid in CASE_21.items()]
    deaf = jobs.cures.InputCells(blocks, lambda *_: case)
    with raises(InfeasibleError) as raised, jobs.curing(case, source=deaf):
        solve_case(case)
    assert raised.value.cures == ()
    assert "No change could be confirmed" in str(raised.value)


def test_the_search_can_be_cancelled():
    def cancel(done, step):
        raise Cancelled

    with raises(Cancelled):
        jobs.check(read_case(CASE_21), cancel)


def test_the_command_lines_cure_is_typed_into_the_file(tmp_path, capsys):
    path = tmp_path / "lake.xlsx"
    Case(CASE_21).save(path)
    assert main(["solve", str(path), "--json"]) == 3
    [cure] = json.loads(capsys.readouterr().out)["cures"]
    assert cure == {"cell": "Limits!B2", "value": 9}
    workbook, (sheet, address) = openpyxl.load_workbook(path), cure["cell"].split("!")
    workbook[sheet][address] = cure["value"]
    workbook.save(path)
    assert main(["solve", str(path), "--json"]) == 0


def test_the_api_and_the_cell_functions_give_the_same_cure():
    def moved(name):
        return Block("Data", 20 * list(CASE_21).index(name) + 1, 3, CASE_21[name])

    names = "I Prices", "III Volumes", "IV Curve", "Settings", "Limits"
    for solve, cell in (
        (Case(CASE_21).solve, "Limits!B2"),
        (lambda: from_sheets(CASE_21).solution, "Limits!B2"),
        (lambda: from_ranges([*map(moved, names), None]).solution, "Data!D82"),
    ):
        with raises(InfeasibleError) as raised:
            solve()
        assert [(str(at), value) for at, value in raised.value.cures] == [(cell, 9)]


def test_a_study_is_cured_of_the_contradiction_and_not_of_the_drought():
    grids = book([0, 0, 0], every("Minimum release", 40), release_limit=35, language="Español")
    error = refusal(grids, "rule")
    assert [(str(cell), value) for cell, value in error.cures] in (
        [("Limits!B2", 35)],
        [("Settings!B4", 40)],
    )
    assert "El menor cambio que resuelve el conflicto" in str(error)
    assert jobs.run("rule", read_case(typed(grids, error.cures)))
