"""The Solve button, and the other jobs that write result sheets."""

from datetime import date

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from alicura_xl import jobs
from alicura_xl.cli.main import main
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.read.values import grids_from_values
from alicura_xl.template.examples import example_sheets
from alicura_xl.write.file import save_workbook
from tests.excel.desk import NOTICE, contents, find, plain_sheets, small_grids
from tests.excel.saved import assert_same_sheets

pytestmark = pytest.mark.slow

FIRST_PRICE = "B2"


def command_line_sheets(path, job="solve"):
    return jobs.run(job, read_case(load_grids(path))).sheets


def assert_as_command_line(desk, book, sheets):
    """`sheets` go through the file writer, as the command line sends them."""
    save_workbook(sheets, desk.path("file.xlsx"))
    book.save(desk.path("live.xlsx"))
    names = [sheet.name for sheet in sheets]
    assert_same_sheets(desk.path("live.xlsx"), desk.path("file.xlsx"), names)


def chart_names(sheet):
    return sorted(frame.Name for frame in sheet.api.ChartObjects())


def test_the_papers_sheets_equal_the_command_lines_cell_for_cell(desk):
    book = desk.open(example_sheets("paper"))
    expected, state = command_line_sheets(desk.path("case.xlsx")), desk.state()
    names = [sheet.name for sheet in expected]
    assert main(["solve", str(desk.path("case.xlsx")), "-o", str(desk.path("out.xlsx"))]) == 0
    assert "160,346,912.04" in desk.succeed("solve")
    assert book.sheet_names[-len(expected) :] == names
    assert book.sheets.active.name == "Summary"
    assert desk.state() == state
    book.save(desk.path("live.xlsx"))
    assert_same_sheets(desk.path("live.xlsx"), desk.path("out.xlsx"), names)
    if not desk.mac:
        for sheet in expected:
            frames = book.sheets[sheet.name].api.ChartObjects()
            drawn = [
                (f.Chart.ChartTitle.Text, [series.Name for series in f.Chart.SeriesCollection()])
                for f in frames
            ]
            assert drawn == [(c.title, [series.name for series in c.series]) for c in sheet.charts]


def test_the_studies_equal_the_command_lines(desk):
    inflows = [20 + 7 * (month * 5 % 11) for month in range(48)]
    grids = grids_from_values(
        prices=[10, 30, 20],
        inflows=inflows,
        curve=[(100, 0, 1), (110, 200, 1.2)],
        start="2001-01",
        settings={"initial_volume": 100, "maximum_turbined_volume": 90, "months": 3},
    )
    header = ("Month", "Turbined", "Spilled", "Volume")
    real = [(date(2001, 1, 1), 30, 0, 90), (date(2001, 2, 1), 60, 0, 85)]
    book = desk.open({**grids, "Actual": [header, *real, (date(2001, 3, 1), 80, 0, 95)]})
    expected = {}  # each job rewrites the sheet of the inputs that it read
    for job in ("rule", "scenarios", "backtest", "retrospective"):
        desk.succeed(job)
        expected |= {sheet.key: sheet for sheet in command_line_sheets(desk.path("case.xlsx"), job)}
    assert_as_command_line(desk, book, list(expected.values()))


def test_a_second_solve_reads_unsaved_edits_and_spares_the_users_work(windows_desk):
    desk, book = windows_desk, windows_desk.open()
    desk.succeed("solve")
    summary, mine = book.sheets["Summary"], book.sheets.add("Mine", after=book.sheets[-1])
    mine["A1"].formula = f"=2*Summary!{find(summary, 800).address}"
    summary["Z2"].value = "my note"
    ours = chart_names(summary)
    frame = summary.api.ChartObjects().Add(900, 10, 200, 100)
    frame.Name = "my chart"
    series = frame.Chart.SeriesCollection().NewSeries()
    series.Values = find(summary, 800).api
    names = book.sheet_names

    book.sheets["I Prices"][FIRST_PRICE].value = 15
    desk.succeed("solve")

    assert book.sheet_names == names
    assert mine["A1"].value == pytest.approx(2 * (15 * 20 + 20 * 30))
    assert series.Values == pytest.approx((900,))
    assert summary["Z2"].value == "my note"
    assert ours and chart_names(summary) == [*ours, "my chart"]


def test_a_users_sheets_are_never_overwritten(desk):
    book = desk.open({**small_grids(), "summary": [["mine"]]})
    desk.succeed("solve")
    book.sheets["VI Plan"].name = "Plan of Monday"  # renamed, and so the user's
    kept = contents(book, "summary", "Plan of Monday")
    book.sheets["I Prices"][FIRST_PRICE].value = 15
    desk.succeed("solve")
    assert contents(book, *kept) == kept
    assert [n for n in book.sheet_names if "ummary" in n] == ["summary", "Summary (Alicurá)"]
    assert find(book.sheets["Summary (Alicurá)"], 900)
    assert "VI Plan" in book.sheet_names


def test_a_file_from_the_command_line_is_solved_in_place_in_another_language(windows_desk):
    desk, grids = windows_desk, small_grids(language="English")
    english = jobs.run("solve", read_case(grids)).sheets
    spanish = jobs.run("solve", read_case(small_grids(language="Español") | {"Mine": ()})).sheets
    book = desk.open([*plain_sheets(grids), *english])
    mine = book.sheets.add("Mine", after=book.sheets[-1])
    mine["A1"].formula = f"=Summary!{find(book.sheets['Summary'], 800).address}"
    find(book.sheets["Settings"], "English").value = "Español"

    assert "no lineal 800,00" in desk.succeed("solve")

    assert book.sheet_names == [*grids, *(sheet.name for sheet in spanish), "Mine"]
    assert mine["A1"].value == pytest.approx(800)
    assert len(chart_names(book.sheets["Resumen"])) == len(spanish[0].charts) > 0
    assert_as_command_line(desk, book, spanish)


def test_a_shorter_plan_leaves_nothing_behind_and_other_results_are_marked(desk):
    book = desk.open(small_grids(example="paper"))
    desk.succeed("rule")
    desk.succeed("solve")
    assert book.sheets["Rule"][NOTICE].value is None

    settings = book.sheets["Settings"]
    find(settings, "Months").offset(0, 1).value = 1
    find(settings, "paper").value = None
    desk.succeed("solve")

    for name in ("Rule", "Paper check"):
        assert book.sheets[name][NOTICE].value.startswith("Out of date")
    book.save(desk.path("edited.xlsx"))
    assert_as_command_line(desk, book, command_line_sheets(desk.path("edited.xlsx")))


def test_bad_input_leaves_the_results_whole_and_marked(desk):
    book = desk.open()
    desk.succeed("solve")
    results = book.sheet_names[len(small_grids()) :]
    before, state = contents(book, *results), desk.state()
    book.sheets["I Prices"][FIRST_PRICE].formula = "=1/0"

    assert desk.fail("solve").startswith(f"I Prices!{FIRST_PRICE}: ")

    assert (desk.state(), desk.app.status_bar) == (state, False)
    assert (book.sheets.active.name, desk.app.selection.address) == ("I Prices", "$B$2")
    for name, rows in contents(book, *results).items():
        assert rows[2][0].startswith("Out of date"), name
        rows[2][0] = None
        assert rows == before[name]

    book.sheets["I Prices"][FIRST_PRICE].value = 10  # as it was, so the results hold again
    desk.succeed("check")
    assert book.sheets["Summary"][NOTICE].value is None


def test_a_study_that_fails_does_not_discredit_a_current_plan(desk):
    book = desk.open()
    desk.succeed("solve")
    assert "Actual" in desk.fail("retrospective")
    assert book.sheets["Summary"][NOTICE].value is None


def test_an_infeasible_case_names_the_month(desk):
    desk.open({**small_grids(), "Limits": [("Month", "Minimum release"), ("February", 60)]})
    assert "Feb 2001" in desk.fail("solve")


def test_protection_and_the_users_cells_stop_the_run_before_any_change(windows_desk):
    desk, grids = windows_desk, small_grids()
    book = desk.open([*plain_sheets(grids), *jobs.run("solve", read_case(grids)).sheets])
    plan = book.sheets["VI Plan"]

    plan.api.Protect()
    message = desk.break_down("solve")
    assert "“VI Plan” is protected" in message and "could not be marked: VI Plan" in message
    plan.api.Unprotect()

    plan["C2"].formula = "=1+1"
    assert desk.break_down("solve").startswith("VI Plan!C2: The results would overwrite")
    assert plan["C2"].formula == "=1+1"

    book.api.Protect("", True)
    assert "The workbook is protected" in desk.break_down("rule")


def test_a_longer_plan_does_not_grow_over_the_users_cells(desk):
    grids = small_grids(months=1)
    sheets = jobs.run("solve", read_case(grids)).sheets
    below = next(sheet.extent.bottom for sheet in sheets if sheet.name == "VI Plan") + 1
    book = desk.open([*plain_sheets(grids), *sheets])
    book.sheets["VI Plan"].range((below, 2)).value = "mine"
    find(book.sheets["Settings"], "Months").offset(0, 1).value = 2
    assert desk.break_down("solve").startswith(f"VI Plan!B{below}: ")


def test_awkward_workbooks_give_the_same_benefit(desk):
    """1904 dates, formats down to the last row, currency cells and manual calculation."""
    file = openpyxl.Workbook()
    file.epoch = CALENDAR_MAC_1904
    for name, rows in small_grids().items():
        sheet = file.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file["I Prices"]["A2"], file["I Prices"]["A3"] = date(2001, 1, 1), date(2001, 2, 1)
    file["I Prices"][FIRST_PRICE] = "=Sheet!A1"
    file["I Prices"][FIRST_PRICE].number_format = '"$"#,##0.00'
    file["I Prices"]["F1048576"].number_format = "0.0"
    file.save(desk.path("awkward.xlsx"))
    book = desk.app.books.open(desk.path("awkward.xlsx"))
    desk.app.calculation = "manual"
    book.sheets["Sheet"]["A1"].value = 10.00004

    assert "Jan 2001 to Feb 2001" in desk.succeed("solve")

    assert find(book.sheets["Summary"], pytest.approx(800.0008, abs=1e-7))
    assert desk.app.calculation == "manual"
