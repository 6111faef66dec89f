"""The buttons that write no plan."""

import csv
from datetime import datetime, timedelta
from importlib import resources

import pytest
from pyopenvba.formula._calc import registry

from alicura_xl.excel.descriptions import FUNCTIONS
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.template.examples import example_grids, example_sheets
from alicura_xl.write.file import save_workbook
from tests.excel.desk import NOTICE, contents, find, plain_sheets, shown, small_grids
from tests.excel.emulator import SPANISH_OF_ARGENTINA
from tests.excel.emulator.com import to_vba
from tests.excel.saved import assert_same_sheets

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("example", ["blank", "blank-river"])
def test_a_new_workbook_equals_the_command_lines(desk, example):
    desk.succeed(f"new_{example.replace('-', '_')}")
    book, sheets = desk.app.books.active, example_sheets(example)
    assert book.sheet_names == [sheet.name for sheet in sheets]
    book.save(desk.path("live.xlsx"))
    save_workbook(sheets, desk.path("file.xlsx"))
    assert_same_sheets(desk.path("live.xlsx"), desk.path("file.xlsx"), book.sheet_names)


@pytest.mark.parametrize("example", ["paper", "printed", "plant"])
def test_a_spanish_excel_gets_its_examples_in_spanish(emulate, example):
    desk = emulate(language=SPANISH_OF_ARGENTINA)
    desk.succeed(f"new_{example}")
    desk.app.books.active.save(desk.path("new.xlsx"))
    case = read_case(load_grids(desk.path("new.xlsx")))
    expected = read_case(example_grids(example))
    assert case.language == "es"
    for one, other in zip(case.plant.periods, expected.plant.periods, strict=True):
        assert (one.price.value, one.inflow.value) == (other.price.value, other.inflow.value)


def test_a_new_workbook_has_no_file_and_leaves_no_other_behind(emulated):
    emulated.succeed("new_blank")
    (book,) = emulated.app.books
    assert book.api.Path == "" and not list(emulated.folder.iterdir())


def test_regenerate_solves_the_paper_in_a_new_workbook(desk):
    mine = desk.open()
    before = contents(mine)
    assert "160,346,912.04" in desk.succeed("regenerate")
    assert {"I Prices", "VI Plan", "Paper check"} < set(desk.app.books.active.sheet_names)
    assert contents(mine) == before


def test_check_goes_to_the_first_bad_cell_and_lists_them_all(desk):
    book = desk.open()
    assert desk.succeed("check").startswith("No problem was found in the inputs.")

    book.sheets["I Prices"]["B3"].value = "dear"
    book.sheets["III Volumes"]["B2"].value = "wet"
    message = desk.fail("check")

    assert "I Prices!B3" in message and "III Volumes!B2" in message
    selected = desk.app.selection
    assert message.startswith(f"{selected.sheet.name}!{selected.address.replace('$', '')}:")
    assert find(book.sheets["Checks"], "III Volumes!B2")


def test_check_shows_the_printed_tables_errors(desk):
    book = desk.open(example_grids("printed"))
    assert "Apr 1988" in desk.succeed("check")
    assert book.sheets.active.name in ("II Flows", "III Volumes")


def test_somebody_elses_workbook_gains_no_sheet(desk):
    book = desk.open({"Budget": [[1]]})
    assert "There is no sheet" in desk.fail("check")
    assert book.sheet_names == ["Budget"]


def test_import_replaces_and_extends_a_series_and_marks_the_results(desk):
    book = desk.open()
    desk.succeed("rule")
    file = desk.path("precios & más = 1.csv")
    file.write_text("mes;precio\n2001-02;25,5\n2001-03;30\n", encoding="cp1252")
    assert "Imported 2 months" in desk.succeed("import_prices", str(file))
    assert book.sheets["I Prices"]["B2:B4"].value == [10, 25.5, 30]
    assert book.sheets["Rule"][NOTICE].value.startswith("Out of date")


@pytest.mark.parametrize(
    ("kind", "sheet"),
    [
        ("flows", "II Flows"),
        ("volumes", "III Volumes"),
        ("losses", "Limits"),
        *((kind, "Actual") for kind in ("turbined", "spilled", "release", "storage")),
    ],
)
def test_each_import_reaches_its_sheet(desk, kind, sheet):
    book = desk.open()
    desk.path("series.csv").write_text("month,value\n2001-01,1.25\n2001-02,2.5\n")
    desk.succeed(f"import_{kind}", str(desk.path("series.csv")))
    assert find(book.sheets[sheet], 1.25) and find(book.sheets[sheet], 2.5)


def test_a_bad_file_imports_nothing(desk):
    book = desk.open()
    before = contents(book)
    assert "absent.csv" in desk.fail("import_prices", str(desk.path("absent.csv")))
    assert contents(book) == before


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize(("answer", "price"), [(6, 12), (7, 10)], ids=["yes", "no"])
def test_import_asks_for_the_file_the_column_and_leave_to_replace(emulate, mac, answer, price):
    desk = emulate(mac=mac)
    book, excel = desk.open(), desk.emulator
    excel.callback("AlicuraClick", "import_prices")  # the Open dialog is dismissed
    assert not excel.programs.commands
    desk.path("two.csv").write_text("month,north,south\n2001-01,11,12\n2001-02,21,22\n")
    excel.chosen_file = str(desk.path("two.csv"))
    excel.model.answer_dialogs("2", "$/MWh", answer)
    excel.callback("AlicuraClick", "import_prices")
    excel.wait()
    assert "2. south" in excel.dialogs[0] and "unit" in excel.dialogs[1]
    assert "Replace them?" in excel.dialogs[2]
    assert book.sheets["I Prices"]["B2"].value == price


def test_import_takes_several_files_in_the_unit_that_is_typed(emulated):
    book, excel = emulated.open(), emulated.emulator
    files = [emulated.path("a.csv"), emulated.path("b.xlsx")]
    files[0].write_text("month,value\n2001-03,0.03\n")
    save_workbook(plain_sheets({"Data": [["month", "value"], ["2001-04", 0.04]]}), files[1])
    excel.chosen_file = to_vba(list(map(str, files)))
    excel.model.answer_dialogs("$/kWh")
    excel.callback("AlicuraClick", "import_prices")
    excel.wait()
    rows = [[datetime(2001, 3, 1), 30], [datetime(2001, 4, 1), 40]]
    assert book.sheets["I Prices"]["A4:B5"].value == rows


def test_hourly_prices_can_come_in_as_bands(emulated):
    """12 hours a day at 30 and 12 at 10, in both months: 15 hm³ fit in each dear band."""
    book, excel = emulated.open(), emulated.emulator
    hours = [datetime(2001, 1, 1) + timedelta(hours=hour) for hour in range(59 * 24)]
    lines = [f"{hour:%Y-%m-%d %H:%M},{30 if hour.hour < 12 else 10}" for hour in hours]
    emulated.path("hours.csv").write_text("\n".join(["time,price ($/MWh)", *lines]))
    excel.chosen_file = str(emulated.path("hours.csv"))
    excel.model.answer_dialogs("many", "2", 6)
    excel.callback("AlicuraClick", "import_prices")
    excel.wait()
    assert excel.dialogs[0] == excel.dialogs[1] and "how many bands" in excel.dialogs[0]
    assert book.sheets["I Prices"]["B2:B3"].value == [20, 20]
    assert f"{30 * 30 + 20 * 10:,.2f}" in emulated.succeed("solve")


def test_an_import_into_cells_formatted_as_text_gives_dates_and_numbers(emulated):
    sheet = emulated.open().sheets["I Prices"]
    sheet["A4:B4"].number_format = "@"
    emulated.path("one.csv").write_text("month,price ($/MWh)\n2001-03,30\n")
    emulated.succeed("import_prices", str(emulated.path("one.csv")))
    assert sheet["A4:B4"].value == [datetime(2001, 3, 1), 30]
    assert sheet["B4"].number_format == "General"


def test_check_shows_what_was_understood(desk):
    book = desk.open()
    desk.succeed("check")
    assert find(book.sheets.active, "I Prices!B2:B3")


@pytest.mark.parametrize("table", ["VI", "summary", "V", "VII", "VIII"])
def test_insert_formula_uses_the_selected_cell(windows_desk, table):
    book = windows_desk.open({**small_grids(), "Mine": [["title"]]})
    book.sheets["Mine"].activate()
    book.sheets["Mine"]["B3"].select()
    windows_desk.succeed(f"insert_{table}")
    cell = book.sheets["Mine"]["B3"]
    assert cell.formula2 == ("=ALICURA_SOLVE()" if table == "VI" else f'=ALICURA_SOLVE("{table}")')
    assert not shown(cell).startswith("#") and cell.offset(1, 0).value


@pytest.mark.parametrize("active", ["Mine", "I Prices"])
def test_insert_formula_overwrites_nothing(windows_desk, active):
    book = windows_desk.open({**small_grids(), "Mine": [[], [None, "in the way"]]})
    before = contents(book)
    book.sheets[active].activate()
    windows_desk.succeed("insert_VI")
    assert contents(book, *before) == before
    assert book.sheets[-1]["A2:A3"].value == ["Jan 2001", "Feb 2001"]


def test_without_spilling_the_table_is_an_array_formula(emulated):
    emulated.emulator.application.spills = False
    book = emulated.open()
    emulated.succeed("insert_VI")
    assert book.sheets[-1]["A3"].formula_array == "=ALICURA_SOLVE()"
    assert book.sheets[-1]["A3"].value == "Feb 2001"


def test_repair_points_only_our_links_at_this_addin(emulated):
    book = emulated.open()
    assert emulated.succeed("repair") == "No ALICURA formula needs repair."
    others = [r"C:\data\prices.xlsx", r"C:\data\not_alicura_xl.xlam"]
    model = book.api._inner.target
    model.links = [r"C:\Users\ana\XLSTART\Alicura_XL.xlam", *others]
    assert "now use this computer's add-in" in emulated.succeed("repair")
    assert model.links == [emulated.emulator.addin.vba_get("FullName"), *others]


def test_repair_enters_again_a_formula_that_shows_name(emulated, monkeypatch):
    book = emulated.open({**small_grids(), "Mine": [[1]]})
    cell = book.sheets["Mine"]["A1"]
    with monkeypatch.context() as without_addin:
        without_addin.delitem(registry.FUNCTIONS, "ALICURA_BENEFIT")
        cell.formula2 = "=ALICURA_BENEFIT()"
        assert shown(cell) == "#NAME?"
    assert shown(cell) == "#NAME?"
    emulated.succeed("repair")
    assert cell.value == pytest.approx(800)


def test_help_needs_no_workbook_and_names_every_function(desk):
    desk.succeed("help")
    sheet = desk.app.books.active.sheets[0]
    for topic in ("Solve", "Repair links", *FUNCTIONS):
        assert len(find(sheet, topic).offset(0, 1).value) > 20


def test_a_first_visit_gives_the_papers_figures_at_every_step(windows_desk):
    desk, benefit = windows_desk, pytest.approx(160_346_912.0396, abs=1e-3)
    desk.succeed("new_paper")
    book = desk.app.books.active
    desk.succeed("solve")
    assert find(book.sheets["Summary"], benefit)

    book.sheets["Formulas"]["A20"].formula2 = "=ALICURA_SOLVE()"
    header, *months = book.sheets["Formulas"]["A20"].resize(25, 12).value
    column = next(n for n, name in enumerate(header) if "turbined" in str(name).lower())
    table = resources.files("alicura_xl.workbook") / "data" / "table_6_plans.csv"
    printed = [
        float(row["turbined_linear"])
        for row in csv.DictReader(table.read_text("utf-8").splitlines())
    ]
    assert [month[column] for month in months] == pytest.approx(printed, abs=0.02)

    desk.succeed("regenerate")
    assert desk.app.books.active != book and find(desk.app.books.active.sheets["Summary"], benefit)
