"""What is not read is reported: quietly if it is a side calculation, and never if a true total."""

from datetime import date, timedelta

import pytest

from alicura_xl import jobs
from alicura_xl.model.cells import put_cell
from alicura_xl.model.formats import SheetGrid
from alicura_xl.read.case import read_case
from alicura_xl.read.cells.lookalikes import is_lookalike
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.report.inputs import assumed_units
from alicura_xl.template.examples import example_grids
from tests.read.books import assert_same, errors, paper, small, to_book, turned

YEARS = [["Year", "Jan", "Feb", "Mar"], [2022, 4.0, 5.5, 7.25], [2023, 1, 2, 3]]


def found(grids):
    """Whether each finding reaches Summary, by its range."""
    case = read_case(grids)
    assert all(f.render("en") != f.render("es") for f in case.warnings)
    return {str(f.area or f.cell): case.in_horizon(f) for f in case.warnings}


def pasted(grids, sheet, row, column, block):
    rows = [list(values) for values in grids[sheet]]
    for down, values in enumerate(block):
        for across, value in enumerate(values):
            put_cell(rows, row + down, column + across, value)
    return grids | {sheet: rows}


def every_sheet():
    return small() | {
        "II Flows": [["Month", "Flow"], ["2022-11", 1], ["2022-12", 2]],
        "Limits": [["Month", "Minimum release"], ["Jan", 1], ["Feb", 2]],
        "Price bands": [["Band", "Hours", "Factor"], ["Peak", 6, 2], ["Rest", 18, 0.5]],
        "Actual": [["Month", "Turbined", "Spilled", "Volume"], ["2023-01", 1, 0, 50]],
    }


@pytest.mark.parametrize("sheet", every_sheet())
@pytest.mark.parametrize(("row", "area"), [(2, "I2:I3"), (12, "I12:I13")])
def test_a_side_calculation_costs_one_quiet_line(sheet, row, area):
    grids = pasted(every_sheet(), sheet, row, 8, [["Seconds", 86_400], ["Check", 3.2, "hm³"]])
    assert_same(grids, every_sheet())
    assert found(grids) == {f"{sheet}!{area}": False}


@pytest.mark.parametrize("turn", [list, turned])
def test_true_totals_cost_nothing(turn):
    rows = [
        [*YEARS[0], "Total (hm³)", "Media"],
        [*YEARS[1], 16.75, 5.6],
        [*YEARS[2], 6, 2],
        ["Promedio", 2.5, 3.75, 5.13, 11.375, 3.79],
        ["Max", 4, 5.5, 7.25, 16.75, None],
    ]
    assert found(small() | {"III Volumes": turn(rows)}) == {}


def test_a_sum_needs_no_label():
    prices = small()["I Prices"]
    assert found(small() | {"I Prices": [*prices, [None, 60]]}) == {}
    assert found(small() | {"I Prices": [*prices, [], [None, 20]]}) == {"I Prices!B6": False}


def test_a_mean_by_days_and_the_volume_of_flows():
    rows = [["Year", "Jan", "Feb", "Mar", "Módulo", "Derrame (hm³)"], [2023, 1, 4, 1, 1.933, 15.03]]
    grids = small() | {"II Flows": rows}
    del grids["III Volumes"]
    assert found(grids) == {}


@pytest.mark.parametrize(("label", "number"), [("Total", 17.1), ("Total", 5.58), ("Mean", 16.75)])
def test_a_false_total_is_reported(label, number):
    grids = small() | {"III Volumes": [[*YEARS[0], label], [*YEARS[1], number], YEARS[2]]}
    assert found(grids) == {"III Volumes!E2": False}
    assert "is not that of the numbers read" in str(read_case(grids).warnings[0].message)


@pytest.mark.parametrize(
    ("sheet", "block", "area"),
    [
        ("IV Curve", [["Volumen máximo", 90]], "I9"),
        ("I Prices", [["Jan", "Feb", "Mar"], [11, 21, 31]], "H10:J10"),
        ("Price bands", [["2023-05", 1], ["2023-06", 1], ["2023-07", 2]], "I9:I11"),
    ],
)
def test_numbers_that_look_like_inputs_reach_summary(sheet, block, area):
    assert found(pasted(every_sheet(), sheet, 9, 8, block)) == {f"{sheet}!{area}": True}


def test_a_value_merged_over_two_settings():
    rows = [*small(minimum_volume=5, format_version=None)["Settings"], ["Minimum final volume"]]
    assert found(small() | {"Settings": SheetGrid(rows, [(4, 2, 5, 2)])}) == {
        "Settings!B4:B5": True
    }


@pytest.mark.parametrize(
    ("row", "address"),
    [(["Cota máxima: 108 m en junio"], "A3"), (["Feb", 1, "from February to April"], "C3")],
)
def test_a_limit_in_words(row, address):
    rows = [["Month", "Minimum release", "Notes"], ["Jan", 1, "agreed in May"], row]
    assert found(small() | {"Limits": rows}) == {f"Limits!{address}": True}


@pytest.mark.parametrize("step", ["month", "week", "day"])
def test_one_wild_day_at_any_step(step):
    days = [[date(2023, 1, 2) + timedelta(count - 1), 1 + count % 5] for count in range(90)]
    grids = small(step=step) | {"II Flows": [["Date", "Flow"], *days]}
    del grids["III Volumes"]
    assert "II Flows!B42" not in found(grids)
    days[40][1] = 1000
    assert found(grids)["II Flows!B42"]


def test_the_result_shows_what_was_understood():
    grids = small(initial_volume="0.05 km3") | {"Notes": [[1]]}
    outcome = jobs.run("solve", read_case(pasted(grids, "I Prices", 9, 5, [[7]])))
    sheets = {sheet.name: sheet for sheet in outcome.sheets}
    shown = sheets["Inputs read"]
    row = next(n for n, cells in enumerate(shown.rows, 1) if cells[:1] == ["Price"])
    assert shown.rows[row - 1][1:8] == [
        *("I Prices!B2:B4", 3, "10 to 30", "$/MWh (assumed)", "month", "Jan 2023", "Mar 2023")
    ]
    assert str(shown.links[row, 2]) == "I Prices!B2"
    assumed = {one["input"]: one["unit_assumed"] for one in outcome.data["inputs"]}
    assert (assumed["Price"], assumed["Initial volume"]) == (True, False)
    summary, checks = (str(sheets[name].rows) for name in ("Summary", "Checks"))
    assert "Price in $/MWh" in summary and "Price in $/MWh" in str(outcome.message)
    assert "E9" in checks and "E9" not in summary


@pytest.mark.parametrize("name", ["Operating limits", "Restricciones", "Precios 2026", "Curve (2)"])
def test_a_sheet_named_like_an_input_counts_if_it_holds_numbers(tmp_path, name):
    for rows, expected in ([["Jan", 5]], {f"{name}!A1": True}), ([["See the contract"]], {}):
        to_book(small() | {name: rows, "Notes": [[1]]}).save(tmp_path / "a.xlsx")
        assert found(load_grids(tmp_path / "a.xlsx")) == expected


@pytest.mark.parametrize("language", ["en", "es"])
def test_no_result_is_named_like_an_input(language):
    grids = paper(months=3, language=language, example="paper")
    sheets = [s for job in ("solve", "scenarios") for s in jobs.run(job, read_case(grids)).sheets]
    assert [sheet.name for sheet in sheets if is_lookalike(sheet.name)] == []


@pytest.mark.parametrize(
    "rows",
    [
        [["Month", "Minimum release", "Unidad de medida"], ["Jan", 1, "m3/s"]],
        [["Month", "Minimum release"], ["Jan", 1], [], ["Nota: valores expresados en m³/s."]],
        [["Month", "Minimum release"], ["Jan", 1], ["* Releases in m³/s"]],
        [["Month", "Minimum release", None, "(m³/s)"], ["Jan", 1]],
    ],
)
def test_a_unit_beside_a_table_is_applied(rows):
    grids = small() | {"Limits": rows}
    assert_same(grids, small() | {"Limits": [["Month", "Minimum release"], ["Jan", 31 * 0.0864]]})
    assert found(grids) == {}


@pytest.mark.parametrize(
    ("rows", "address"),
    [
        ([["Month", "Minimum release (hm³)", "Unit"], ["Jan", 1, "m³/s"]], "C2"),
        ([["Month", "Minimum release", "Unit"], ["Jan", 1, "m³/s"], ["Feb", 1, "hm³"]], "C3"),
        ([["Month", "Minimum release", "Unit"], ["Jan", 1, "m³/s"], ["Feb", 1]], "C3"),
        ([["Month", "Minimum release", "Unit"], ["Jan", 1, "MW"]], "C2"),
        ([["Month", "Minimum release"], ["Jan", 1], ["Values in thousands"]], "A3"),
        ([["Month", "Minimum release"], ["Jan", 1], ["Values in m³/s"], ["Feb", 1]], "A3"),
        ([["Month", "Minimum release in billions (ft³)"], ["Jan", 1]], "B1"),
        ([["Month", "Minimum release in cfs (hm³)"], ["Jan", 1]], "B1"),
    ],
)
def test_a_unit_that_conflicts_or_is_unknown_is_refused(rows, address):
    assert list(errors(small() | {"Limits": rows})) == [f"Limits!{address}"]


@pytest.mark.parametrize(("star", "note"), [("", [None, "m³/s"]), (" *", ["* en m³/s"])])
def test_a_note_on_one_column_leaves_the_other(star, note):
    rows = [["Month", "Minimum release" + star, "Maximum release"], ["Jan", 1, 40], note]
    meant = [["Month", "Minimum release (m³/s)", "Maximum release (hm³)"], ["Jan", 1, 40]]
    assert_same(small() | {"Limits": rows}, small() | {"Limits": meant})


def test_a_unit_whose_reach_is_unclear_reaches_summary_and_its_advice_works():
    rows = [["Month", "Minimum release", "Notes"], ["Jan", 1, "ecological flow, m³/s"]]
    (finding,) = read_case(small() | {"Limits": rows}).warnings
    assert (str(finding.cell), finding.quiet) == ("Limits!C2", False)
    assert "as in Minimum release (m³/s)" in str(finding.message)
    rows[0][1] = "Minimum release (m³/s)"
    assert found(small() | {"Limits": rows}) == {}


def test_a_measurement_in_a_note_is_no_unit():
    rows = [*YEARS, ["The flood of 1993 reached 2,000 m³/s; the plant has 4 × 250 MW."]]
    assert found(small() | {"III Volumes": rows}) == {}


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize(("name", "count"), [("paper", 7), ("printed", 7), ("plant", 0)])
def test_the_examples_raise_no_new_finding_and_assume_no_unit(name, count, language):
    case = read_case(example_grids(name, language))
    assert len(case.warnings) == count
    assert assumed_units(case.inputs) is None
