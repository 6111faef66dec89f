"""The macros and functions for xlwings' own add-in, through the wrappers that xlwings writes."""

import inspect
import runpy
import sys
from datetime import date
from types import SimpleNamespace

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from pyopenvba.apps.excel import Range

from alicura_xl import Case, InputError
from alicura_xl.excel import open_book
from alicura_xl.excel.descriptions import FUNCTIONS
from alicura_xl.excel.open_range import read_range
from alicura_xl.excel.setup.python import FOR_XLWINGS
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.template.examples import example_sheets
from tests.excel.desk import contents, find, small_grids
from tests.excel.emulator import com, gaps
from tests.excel.emulator.typed import refuse
from tests.excel.emulator.xlwings_addin import import_functions
from tests.excel.test_snapshot import awkward, facts
from tests.udfs.test_in_cells import RANGES, TABLE, result

PAPER = pytest.approx(160_346_912.0396, abs=1e-3)


@pytest.fixture
def imported(emulated):
    def open_and_import(sheets=None, **options):
        book = emulated.open(sheets)
        import_functions(emulated.emulator, book.api._inner.target, **options)
        return book

    return open_and_import


@pytest.fixture
def alerts(monkeypatch):
    said = []
    boxes = SimpleNamespace(MessageBox=lambda window, words, *_: said.append(words) or 1)
    monkeypatch.setattr(com.windows, "win32api", boxes)
    return said


def macro(desk, name):
    desk.emulator._enter(name, [])
    return desk.app.books.active


def test_main_gives_the_papers_benefit_in_a_workbook_of_its_own(emulated, imported):
    book = imported(example_sheets("paper"))
    before = contents(book)
    results = macro(emulated, "main")
    assert find(results.sheets["Summary"], PAPER) and results.api.Path == ""
    assert contents(book) == before and book.api.Saved


def test_the_functions_give_the_hand_calculated_answers(imported):
    sheet = imported({"Any": TABLE}).sheets["Any"]
    assert result(sheet, f"=ALICURA_BENEFIT(,{RANGES})") == pytest.approx(800)
    sheet["A1"].value = 15
    assert sheet["A10"].value == pytest.approx(900)
    sheet["A1"].value = 10
    assert result(sheet, f'=ALICURA_BENEFIT("linear",{RANGES},K:L)') == pytest.approx(750)
    assert result(sheet, f"=ALICURA_WATER_VALUE(DATE(2001,2,9),,,{RANGES})") == pytest.approx(10)
    assert result(sheet, f"=INDEX(ALICURA_SOLVE(,{RANGES}),3,1)") == "Feb 2001"
    assert result(sheet, f"=ALICURA_RELEASE(,,,,{RANGES})") == pytest.approx(20, abs=0.5)
    assert result(sheet, "=ALICURA_VOLUME(105,D1:F2)") == pytest.approx(50)
    sheet["A12"].formula2 = "=ALICURA_LEVEL(A1:A2,D1:F2)"
    assert sheet["A12:A13"].value == pytest.approx([101, 102])
    assert result(sheet, "=ALICURA_LEVEL(101,D1:F2)").startswith("#NUM! The value is beyond")


@pytest.mark.parametrize(
    ("name", "sheet"),
    [("rule", "Rule"), ("regenerate", "Paper check")],
)
def test_another_macro_gives_its_sheet(emulated, imported, name, sheet):
    imported()
    assert sheet in macro(emulated, name).sheet_names


def test_compare_asks_for_a_file_and_opens_the_comparison(emulated, imported):
    emulated.open(small_grids(initial_volume=40), "other.xlsx").close()
    book = imported()
    assert macro(emulated, "compare").name == book.name  # the dialog is dismissed
    emulated.emulator.chosen_file = str(emulated.path("other.xlsx"))
    sheet = macro(emulated, "compare").sheets["Comparison"]
    assert sheet["B11:D11"].value == pytest.approx([800, 700, -100])


@pytest.mark.parametrize("name", ["scenarios", "backtest", "retrospective"])
def test_each_study_is_run_by_its_own_macro(emulated, imported, monkeypatch, name):
    imported()
    jobs = []
    monkeypatch.setattr(sys.modules[FOR_XLWINGS], "run_on_book", lambda _, j, g: jobs.append(j))
    macro(emulated, name)
    assert jobs == [name]


def test_the_line_that_the_manual_gives_serves_both_of_xlwings_buttons(
    emulated, imported, monkeypatch
):
    emulated.path("plan.py").write_text("from alicura_xl.udfs.for_xlwings import *\n")
    monkeypatch.syspath_prepend(emulated.folder)
    book = imported({**small_grids(), "Any": TABLE}, module_name="plan")
    assert result(book.sheets["Any"], f"=ALICURA_BENEFIT(,{RANGES})") == pytest.approx(800)

    # Run main starts a Python with these arguments.
    told = [f"--wb={book.name}", "--from_xl=1", f"--hwnd={emulated.emulator.programs.window}"]
    monkeypatch.setattr(com.windows, "BOOK_CALLER", None)
    monkeypatch.setattr(sys, "argv", ["-c", *told])
    book.sheets["I Prices"]["B2"].value = 15
    sys.modules.pop("plan").main()
    assert find(emulated.app.books.active.sheets["Summary"], 900)


def test_bad_input_is_a_dialog_that_names_the_cell(emulated, imported, alerts):
    book = imported()
    book.sheets["I Prices"]["B2"].value = "dear"
    assert macro(emulated, "main") == book
    (message,) = alerts
    assert message.startswith("I Prices!B2: ")


def test_from_a_terminal_it_solves_the_active_workbook(emulated, monkeypatch):
    def run(*words):
        sys.modules.pop(FOR_XLWINGS, None)
        monkeypatch.setattr(sys, "argv", ["", *words])
        with pytest.raises(SystemExit) as stop:
            runpy.run_module(FOR_XLWINGS, run_name="__main__")
        return stop.value.code

    assert "Open the workbook in Excel first" in run()
    book = emulated.open()
    assert run() is None and find(emulated.app.books.active.sheets["Summary"], 800)
    book.activate()
    assert "Actual" in run("retrospective")


def test_the_functions_take_the_add_ins_arguments_in_its_order(imported):
    imported()
    for name, (_, arguments) in FUNCTIONS.items():
        declared = inspect.signature(getattr(sys.modules[FOR_XLWINGS], name)).parameters.values()
        given = [p.name if p.default is p.empty else f"[{p.name}]" for p in declared]
        assert given == list(arguments)


def test_what_xlwings_would_misread_is_refused_or_read_in_full(imported):
    rows = [*TABLE[:2], [*TABLE[2]], [*[None] * 7, "Discount rate", 1.5]]
    sheet = imported({"Any": rows}).sheets["Any"]
    for formula, words in [
        ("=ALICURA_BENEFIT()", "#VALUE! Give the inputs as ranges"),
        (f"=ALICURA_BENEFIT(,{RANGES},2*K1:L2)", "#VALUE! Give limits as one rectangle"),
        ("=ALICURA_BENEFIT(,(A1,A2),B1:B2,D1:F2,H1:I3)", "#VALUE! Give prices as one rectangle"),
        (f"=ALICURA_BENEFIT(Z1,{RANGES})", "#VALUE! “” is not one of"),
        (f"=ALICURA_BENEFIT(1/0,{RANGES})", "#DIV/0! "),
    ]:
        assert result(sheet, formula).startswith(words), formula
    sheet["I4"].number_format = "0%"  # 150 %, and not 1.5 %
    sheet["A1"].value, sheet["A1"].number_format = 19.00004, '"$"#,##0.00'
    expected = 30 * 19.00004 / 2.5 ** (31 / 365) + 20 * 20 / 2.5 ** (59 / 365)
    formula = "=ALICURA_BENEFIT(,A1:A2,B1:B2,D1:F2,H1:I4)"
    assert result(sheet, formula) == pytest.approx(expected, rel=1e-9)
    sheet["B2"].formula = "=NA()"
    assert sheet["A10"].value.startswith("#VALUE! Any!B2: ")


def test_a_serial_date_of_a_1904_workbook(emulated):
    file = openpyxl.Workbook()
    file.epoch = CALENDAR_MAC_1904
    for row in TABLE:
        file.active.append(row)
    file.save(emulated.path("old.xlsx"))
    book = emulated.app.books.open(emulated.path("old.xlsx"))
    import_functions(emulated.emulator, book.api._inner.target)
    serial = (date(2001, 2, 1) - date(1904, 1, 1)).days
    formula = f'=ALICURA_WATER_VALUE({serial},"linear","less",{RANGES})'
    assert result(book.sheets[0], formula) == pytest.approx(10)


@pytest.mark.parametrize("in_1904", [False, True])
def test_a_range_is_read_as_the_file_reader_reads_it(emulated, in_1904):
    awkward(emulated.path("awkward.xlsx"), in_1904)
    sheet = emulated.app.books.open(emulated.path("awkward.xlsx")).sheets["I Prices"]
    file = load_grids(emulated.path("awkward.xlsx"))["I Prices"]
    assert facts(read_range(sheet["A:E"]).rows) == facts(file)
    assert read_range(sheet["C6:E9"]).merges == ((7, 3, 7, 5),)


def test_formats_that_excel_withholds_cost_a_warning(imported, monkeypatch):
    sheet = imported({"Any": TABLE}).sheets["Any"]
    gaps.override(monkeypatch, Range, "MergeCells", lambda cells: refuse("Withheld"))
    assert result(sheet, f"=ALICURA_BENEFIT(,{RANGES})") == pytest.approx(800)
    sheet["A12"].formula2 = f'=ALICURA_SOLVE("checks",{RANGES})'
    assert "only the values were read" in str(sheet["A12:F20"].value)


def test_case_load_takes_an_open_workbook_and_leaves_it_as_it_was(emulated):
    book = emulated.open({**small_grids(), "Mine": [[10]]})
    mine, file = book.sheets["Mine"], emulated.path("case.xlsx").read_bytes()
    mine.api.Hyperlinks.Add(mine["B1"].api, "notes.txt")
    book.sheets["I Prices"]["B2"].formula = "=Mine!A1"
    emulated.app.calculation = "manual"
    mine["A1"].value = 15

    solution = Case.load(book).solve()

    assert solution.nonlinear_benefit == pytest.approx(15 * 20 + 20 * 30)
    assert mine.api.Hyperlinks(1).Address == "notes.txt" and not book.api.Saved
    with pytest.raises(InputError, match="never overwritten"):
        solution.save(emulated.path("case.xlsx"))
    assert [path.name for path in emulated.folder.iterdir()] == ["case.xlsx"]
    assert emulated.path("case.xlsx").read_bytes() == file


def test_case_load_takes_a_workbook_that_was_never_saved(emulated):
    emulated.succeed("new_paper")
    assert Case.load(emulated.app.books.active).solve().linear_benefit == PAPER


def test_on_a_mac_the_workbook_is_saved_and_the_results_go_beside_it(emulated, monkeypatch):
    monkeypatch.setattr(open_book, "_ON_MAC", True)
    with pytest.raises(InputError, match="Save the workbook"):
        Case.load(emulated.app.books.add())
    book = emulated.open()
    book.sheets["I Prices"]["B2"].value = 15
    open_book.run_on_book(book, "solve")
    results = emulated.app.books.active
    assert results.name == "case-solved.xlsx" and find(results.sheets["Summary"], 900)
