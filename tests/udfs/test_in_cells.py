"""The cell functions, entered in cells."""

from datetime import date, timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from alicura_xl.read.case import read_case
from alicura_xl.report.plan.results import ONLY_OF_A_RIVER, TABLES, solution_table
from alicura_xl.solve import solution
from alicura_xl.studies.rule import fit_rule
from alicura_xl.template.examples import example_grids
from tests.excel.desk import find, shown, small_grids

pytestmark = pytest.mark.slow

# Prices, inflows, curve, settings, limits and bands, side by side.
TABLE = [
    [10, 0, None, 100, 0, 1, None, "Initial volume", 50, None, "Month", "Minimum release"],
    [20, 0, None, 110, 100, 1, None, "Maximum turbined volume", 30, None, "January", 25],
    [*[None] * 7, "Start month", "Jan 2001"],
    ["Band", "Hours a day", "Price factor"],
    ["Peak", 12, 2],
    ["Rest", 12, 0.5],
]
RANGES = "A1:A2,B1:B2,D1:F2,H1:I3"


@pytest.fixture
def desk_with(windows_desk):
    def open_book(grids):
        return windows_desk.open({**grids, "Mine": [[None]]}).sheets["Mine"]

    return open_book


def result(sheet, formula, address="A10"):
    sheet[address].formula2 = formula
    return shown(sheet[address])


def test_the_papers_numbers(desk_with):
    sheet = desk_with(example_grids("paper"))
    assert result(sheet, '=ALICURA_BENEFIT("linear")') == pytest.approx(160_346_912.0396, abs=1e-3)
    assert result(sheet, "=ALICURA_BENEFIT()") == pytest.approx(160_327_309, rel=1e-6)
    november = result(sheet, '=ALICURA_WATER_VALUE(DATE(1995,11,15),"linear")')
    assert november == pytest.approx(7245.83, abs=0.02)
    assert result(sheet, "=ALICURA_VOLUME(699.5)") == pytest.approx(2823.96, abs=0.005)
    assert result(sheet, "=ALICURA_LEVEL(ALICURA_VOLUME(699.5))") == pytest.approx(699.5)


@pytest.mark.parametrize("name", [None, *(name for name in TABLES if name not in ONLY_OF_A_RIVER)])
def test_each_table_spills(desk_with, name):
    sheet = desk_with(small_grids())
    table = solution_table(solution.solve_case(read_case(small_grids())), name or "VI").grid("en")
    sheet["A1"].formula2 = f'=ALICURA_SOLVE("{name}")' if name else "=ALICURA_SOLVE()"
    spilled = sheet["A1"].resize(len(table), len(table[0])).options(ndim=2).value
    for row, expected in zip(spilled, table, strict=True):
        assert row == pytest.approx([None if value == "" else value for value in expected])


def test_it_follows_inputs_that_are_formulas_in_its_own_workbook(windows_desk, desk_with):
    sheet = desk_with(small_grids())
    sheet["A1"].value = 1
    sheet.book.sheets["I Prices"]["B2"].formula = "=10*Mine!A1"
    assert result(sheet, "=ALICURA_BENEFIT()") == pytest.approx(800)
    windows_desk.open(small_grids(initial_volume=0), "other.xlsx")  # now the active one
    sheet["A1"].value = 3
    assert sheet["A10"].value == pytest.approx(30 * 30 + 20 * 20)


def test_an_uncalculated_input_never_passes_for_a_blank(emulated):
    """Read as a blank, this setting would give a wrong number and no error."""
    book = emulated.open({**small_grids(minimum_final_volume=1), "Mine": [[20]]})
    book.sheets["Settings"]["B6"].formula = "=Mine!A1"
    assert book.sheets["Settings"]["A6"].value == "Minimum final volume"
    assert result(book.sheets["Mine"], "=ALICURA_BENEFIT()") == pytest.approx(600)
    assert [early.code for early in emulated.emulator.formulas.too_early] == ["#N/A"]


def test_the_range_form_needs_no_input_sheets(windows_desk):
    sheet = windows_desk.open({"Any": TABLE}).sheets["Any"]
    assert result(sheet, f"=ALICURA_BENEFIT(,{RANGES})") == pytest.approx(800)
    sheet["A1"].value = 15
    assert sheet["A10"].value == pytest.approx(900)
    sheet["A1"].value = 10
    assert result(sheet, f"=ALICURA_BENEFIT(,2*{RANGES})") == pytest.approx(1600)
    assert result(sheet, "=ALICURA_BENEFIT(,{10,20},{0,0},D1:F2,H1:I3)") == pytest.approx(800)
    assert result(sheet, f"=ALICURA_BENEFIT(,{RANGES},K:L)") == pytest.approx(10 * 25 + 20 * 25)
    # 15 hm³ at each of 40, 20 and 10 $/MWh, and the last 5 at 5.
    assert result(sheet, f"=ALICURA_BENEFIT(,{RANGES},,A4:C6)") == pytest.approx(1075)
    assert result(sheet, f'=ALICURA_WATER_VALUE("Feb 2001",,,{RANGES})') == pytest.approx(10)
    assert result(sheet, f"=INDEX(ALICURA_SOLVE(,{RANGES}),3,1)") == "Feb 2001"
    assert result(sheet, f"=ALICURA_RELEASE(,,,,{RANGES})") == pytest.approx(20, abs=0.5)
    sheet["A12"].formula2 = "=ALICURA_LEVEL(A1:A2,D1:F2)"
    assert sheet["A12:A13"].value == pytest.approx([101, 102])


def test_the_tailwater_is_the_last_range(windows_desk):
    """Only a tailwater that was read can be refused for its text."""
    rows = [*TABLE, [], ["Flow", "Level"], [0, 50], [100, "high"]]
    sheet = windows_desk.open({"Any": rows}).sheets["Any"]
    assert result(sheet, f"=ALICURA_SOLVE(,{RANGES},,,A8:B10)", "A12") == "#VALUE!"
    assert sheet["B12"].value.startswith("Any!B10: ")


@pytest.mark.excel
def test_the_range_form_in_a_data_table_and_goal_seek(windows_desk):
    if windows_desk.emulator:
        pytest.skip("the emulator has no Data Tables or Goal Seek")
    sheet = windows_desk.open({"Any": TABLE}).sheets["Any"]
    sheet["B10"].formula = f"=ALICURA_BENEFIT(,{RANGES})"
    sheet["A11"].value = [[5], [15]]
    sheet["A10:B12"].api.Table(ColumnInput=sheet["A1"].api)
    assert sheet["B11:B12"].value == pytest.approx([700, 900])
    assert sheet["B10"].api.GoalSeek(840, sheet["A1"].api)
    assert sheet["A1"].value == pytest.approx(12, abs=1e-3)


def test_a_percentage_is_read_by_its_format(desk_with):
    sheet = desk_with(small_grids(discount_rate=0.1))
    rate = find(sheet.book.sheets["Settings"], "Discount rate").offset(0, 1)
    rate.number_format = "0%"
    expected = 200 / 1.1 ** (31 / 365) + 600 / 1.1 ** (59 / 365)
    assert result(sheet, "=ALICURA_BENEFIT()") == pytest.approx(expected)


def test_the_last_argument_names_a_plant_of_a_river(desk_with):
    grids = example_grids("limay")
    sheet, plant = desk_with(grids), read_case(grids).plants[1]
    level, volume = plant.reservoir.curve.levels[1], plant.reservoir.curve.volumes[1]
    assert result(sheet, f'=ALICURA_VOLUME({level},,"{plant.name}")') == pytest.approx(volume)


def test_the_rules_release(desk_with):
    grids = example_grids("plant")
    sheet, case = desk_with(grids), read_case(grids)
    expected = fit_rule(case).recommend(case.spans[3], 3000, 900, 40).plants[0].release
    assert expected > 0
    assert result(sheet, '=ALICURA_RELEASE("Jul 1994",3000,900,40)') == pytest.approx(expected)


def test_bad_input_is_a_real_error_with_its_reason_beside_it(desk_with):
    sheet = desk_with(small_grids())
    prices = sheet.book.sheets["I Prices"]
    prices["B2"].formula, prices["B3"].value = "=1/0", "dear"
    assert result(sheet, "=ALICURA_SOLVE()") == "#VALUE!"
    assert sheet["B10"].value.startswith("I Prices!B2: ") and "(And 1 more.)" in sheet["B10"].value
    assert result(sheet, '=IFERROR(ALICURA_BENEFIT(),"caught")', "A1") == "caught"
    assert result(sheet, "=ALICURA_LEVEL(50)", "A2") == pytest.approx(105)  # needs only the curve


def test_bad_arguments(windows_desk):
    sheet = windows_desk.open({**small_grids(), "Any": TABLE}).sheets["Any"]
    for formula, error, reason in [
        ('=ALICURA_SOLVE("IX")', "#VALUE!", "“IX” is not one of"),
        (f"=ALICURA_SOLVE({RANGES})", "#VALUE!", "come after"),
        ("=ALICURA_SOLVE(,A1:A2)", "#VALUE!", "Missing: inflows, curve and settings"),
        ("=ALICURA_SOLVE(,A1:A2,A5:A6,D1:F2,H1:I3)", "#VALUE!", "Any!A5"),
        ("=ALICURA_SOLVE(,(A1,A2),B1:B2,D1:F2,H1:I3)", "#VALUE!", "one rectangle"),
        ("=ALICURA_RELEASE(,Z1)", "#VALUE!", ""),  # a blank is neither 0 nor the default
        ("=ALICURA_WATER_VALUE(1)", "#VALUE!", ""),
        ('=ALICURA_WATER_VALUE("Mar 2001")', "#N/A", ""),
        ("=ALICURA_LEVEL(101)", "#NUM!", ""),
        ("=ALICURA_VOLUME(1/0)", "#DIV/0!", ""),
    ]:
        assert result(sheet, formula) == error, formula
        assert reason in (sheet["B10"].value or ""), formula


def test_on_an_input_sheet_it_does_not_read_itself(windows_desk):
    settings = windows_desk.open().sheets["Settings"]
    assert result(settings, "=ALICURA_SOLVE()", "H1") == "#VALUE!"
    assert "would read itself" in settings["I1"].value
    assert result(settings, "=ALICURA_VOLUME(105)", "H1") == pytest.approx(50)


def test_dates_of_the_1904_system(windows_desk):
    file = openpyxl.Workbook()
    file.epoch = CALENDAR_MAC_1904
    for name, rows in small_grids(initial_volume=30).items():
        sheet = file.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file["I Prices"]["A2"], file["I Prices"]["A3"] = date(2001, 1, 1), date(2001, 2, 1)
    file.save(windows_desk.path("old.xlsx"))
    sheet = windows_desk.app.books.open(windows_desk.path("old.xlsx")).sheets["Sheet"]
    serial = (date(2001, 2, 1) - date(1904, 1, 1)).days
    for month in ("'I Prices'!A3", serial):
        assert result(sheet, f'=ALICURA_WATER_VALUE({month},"linear")') == pytest.approx(10)
        assert result(sheet, f'=ALICURA_WATER_VALUE({month},"linear","less")') == pytest.approx(20)


def test_many_cells_cost_one_solve_and_one_transfer_of_the_inputs(emulated, monkeypatch):
    solved, solve_case = [], solution.solve_case
    monkeypatch.setattr(
        solution, "solve_case", lambda c, gap: solved.append(c) or solve_case(c, gap=gap)
    )
    book, programs = emulated.open({**small_grids(), "Mine": [[1]]}), emulated.emulator.programs
    sheet = book.sheets["Mine"]

    def transfers():
        return sum(len(call) > 2 and call[-1] is not None for call in programs.calls)

    for row in range(1, 6):
        assert result(sheet, '=ALICURA_WATER_VALUE("Jan 2001")', f"A{row}") == pytest.approx(10)
    assert (len(solved), transfers()) == (1, 1)

    book.sheets["I Prices"]["B2"].value = 12
    assert sheet["A1:A5"].value == pytest.approx([12] * 5)
    assert (len(solved), transfers()) == (2, 2)

    programs.serving = False  # Python dies, and the DLL starts another that holds nothing
    emulated.app.calculate()
    assert sheet["A1:A5"].value == pytest.approx([12] * 5)
    assert (len(solved), transfers()) == (3, 3)


def test_only_the_workbook_form_is_volatile(emulated):
    sheet = emulated.open({**small_grids(), "Any": TABLE}).sheets["Any"]
    result(sheet, "=ALICURA_BENEFIT()", "A10")
    result(sheet, f"=ALICURA_BENEFIT(,{RANGES})", "A11")
    assert [cell.first.top for cell in emulated.emulator.formulas.volatile.values()] == [10]


def test_a_python_that_will_not_start_is_not_tried_for_every_cell(emulated):
    sheet, excel = emulated.open({**small_grids(), "Mine": [[1]]}).sheets["Mine"], emulated.emulator
    excel.programs.installed = False
    assert result(sheet, "=ALICURA_BENEFIT()", "A1") == result(sheet, "=ALICURA_SOLVE()") == "#N/A"
    assert "-m alicura_xl doctor" in sheet["B10"].value and len(excel.programs.commands) == 1
    excel.programs.installed = True
    excel.wait(31)
    emulated.app.calculate()
    assert sheet["A1"].value == pytest.approx(800)


def test_a_start_that_fails_slowly_is_tried_again_only_by_a_button(emulated):
    sheet, excel = emulated.open({**small_grids(), "Mine": [[1]]}).sheets["Mine"], emulated.emulator

    def time_out(command):
        excel.vba.freeze(excel.vba.clock() + timedelta(minutes=2))
        del excel.programs.activate
        return "Could not activate Python COM server"

    excel.programs.activate = time_out
    assert result(sheet, "=ALICURA_BENEFIT()") == "#N/A"
    excel.wait(60)
    assert result(sheet, "=ALICURA_SOLVE()", "A12") == "#N/A"
    assert "then press Repair links" in sheet["B12"].value
    emulated.succeed("repair")
    assert sheet["A10"].value == pytest.approx(800)
