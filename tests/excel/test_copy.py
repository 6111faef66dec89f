"""Solve a copy: the way round a fault in the rest of the add-in."""

import re
import subprocess
import sys
import zipfile

import pytest
from pyopenvba.apps.excel import Workbook
from pyopenvba.interpreter import EMPTY, ModuleRuntime, parse_module

from alicura_xl import jobs
from alicura_xl.excel.setup.modules import vba_modules
from alicura_xl.excel.setup.python import COPY_ARGUMENTS
from alicura_xl.model.findings import Finding, SolverError
from alicura_xl.model.text import Text
from alicura_xl.read.case import read_case
from alicura_xl.template.examples import example_sheets
from alicura_xl.write.file import save_workbook
from tests.excel.desk import PYTHON, contents, find, plain_sheets, small_grids
from tests.excel.emulator import SPANISH_OF_ARGENTINA, gaps
from tests.excel.test_runs import at_request, throw

pytestmark = pytest.mark.slow

MAIN_PATH = [n.partition(".")[0] for n in vba_modules(PYTHON) if n != "AlicuraCopy.bas"]
PAPER = pytest.approx(160_346_912.0396, abs=1e-3)
YES, NO = 6, 7


def click(desk, job="solve"):
    """Returns the workbook that is then active."""
    desk.emulator.callback("AlicuraCopyClick", f"copy_{job}")
    return desk.app.books.active


def leftovers(desk):
    return [path.name for path in desk.folder.rglob("Alicura*")]


def empty_module(excel, name):
    """Nothing in it can be called or read, as if it did not compile."""
    excel.vba.modules[name.lower()] = ModuleRuntime(parse_module("", name=name), excel.vba)


@pytest.mark.parametrize("broken", [*MAIN_PATH, "every_module"])
def test_the_papers_benefit_whichever_module_is_broken(emulated, broken):
    book, excel = emulated.open(example_sheets("paper")), emulated.emulator
    before, file, state = contents(book), emulated.path("case.xlsx").read_bytes(), emulated.state()
    for name in MAIN_PATH if broken == "every_module" else [broken]:
        empty_module(excel, name)

    results = click(emulated)

    assert excel.callback("AlicuraCopyLabel", "copy_solve") == "Solve a copy"
    assert not excel.dialogs and find(results.sheets["Summary"], PAPER)
    assert (contents(book), book.name, book.api.Saved) == (before, "case.xlsx", True)
    assert (emulated.path("case.xlsx").read_bytes(), emulated.state()) == (file, state)
    assert results.api.Path == "" and not leftovers(emulated)


@pytest.mark.parametrize("mac", [False, True])
def test_a_copy_has_the_unsaved_edits_even_under_manual_calculation(emulate, mac):
    desk = emulate(mac=mac)
    book = desk.open({**small_grids(), "Mine": [[10]]}, "año 'b' & c=d %PATH%.xlsx")
    book.sheets["I Prices"]["B2"].formula = "=Mine!A1"
    desk.app.calculation = "manual"
    book.sheets["Mine"]["A1"].value = 15
    assert find(click(desk).sheets["Summary"], 15 * 20 + 20 * 30)
    assert not book.api.Saved and not leftovers(desk)
    for command in desk.emulator.programs.commands:  # none is recorded over real COM
        assert re.fullmatch(r"en solve \d+", " ".join(command[1 + len(COPY_ARGUMENTS) :]))


def test_the_workbooks_links_to_files_stay_as_they_were(emulated):
    emulated.path("sub").mkdir()
    sheet = emulated.open({**small_grids(), "Mine": [[1], [2]]}, "sub/a.xlsx").sheets["Mine"]
    addresses = ["notes.txt", "https://example.com/a"]
    for cell, address in zip(("A1", "A2"), addresses, strict=True):
        sheet.api.Hyperlinks.Add(sheet[cell].api, address)
    sheet.api.Protect()
    assert "Summary" in click(emulated).sheet_names
    assert [link.Address for link in sheet.api.Hyperlinks] == addresses


@pytest.mark.parametrize("job", ["rule", "scenarios", "backtest", "retrospective"])
def test_a_study_gives_the_command_lines_sheets(emulated, job):
    inflows = [20 + 7 * (month * 5 % 11) for month in range(48)]
    grids = small_grids(months=2) | {
        "III Volumes": [("Month", "Inflow")]
        + [(f"{2001 + n // 12}-{n % 12 + 1:02}", inflow) for n, inflow in enumerate(inflows)],
        "Actual": [("Month", "Turbined", "Spilled", "Volume"), ("2001-01", 20, 0, 50)],
    }
    emulated.open(grids)
    results = click(emulated, job)
    expected = jobs.run(job, read_case(grids)).sheets
    assert results.sheet_names[: len(expected)] == [sheet.name for sheet in expected]
    for number in [v for row in expected[0].rows for v in row if isinstance(v, float)][:5]:
        assert find(results.sheets[0], pytest.approx(number))


def test_with_no_workbook_it_can_still_make_one(emulate):
    desk = emulate(language=SPANISH_OF_ARGENTINA)
    desk.emulator.callback("AlicuraCopyClick", "copy_solve")
    assert desk.emulator.dialogs[0].startswith("Abra primero un libro")
    assert "Configuración" in click(desk, "new_blank").sheet_names
    assert "Centrales" in click(desk, "new_blank_river").sheet_names
    assert find(click(desk, "regenerate").sheets["Resumen"], PAPER)
    assert len(desk.emulator.dialogs) == 1 and not leftovers(desk)


def test_bad_input_shows_the_commands_message_in_the_workbooks_language(emulated):
    book = emulated.open(small_grids(language="Español"))
    book.sheets["I Prices"]["B2"].value = book.sheets["I Prices"]["B3"].value = "carísimo"
    assert click(emulated).name == book.name and not leftovers(emulated)
    (message,) = emulated.emulator.dialogs
    assert message.startswith("I Prices!B2: «carísimo»") and "\n\nI Prices!B3: " in message


def test_a_format_that_the_reader_lacks_is_explained_without_the_copys_name(emulate, monkeypatch):
    def save_as_binary(book, Filename):
        with zipfile.ZipFile(Filename.replace("\\", "/"), "w") as package:
            package.writestr("xl/workbook.bin", "")
        return EMPTY

    gaps.override(monkeypatch, Workbook, "SaveCopyAs", save_as_binary)
    desk = emulate(language=SPANISH_OF_ARGENTINA)
    desk.open()
    click(desk)
    assert desk.emulator.dialogs[0].startswith("No se puede leer este libro. Es un libro binario")


@pytest.mark.parametrize("fault", ["not installed", "window closed"])
def test_a_python_that_leaves_nothing_gets_the_doctors_command(emulated, monkeypatch, fault):
    book, programs = emulated.open(), emulated.emulator.programs
    programs.installed = False
    if fault == "window closed":
        monkeypatch.setattr(programs, "_run_and_wait", lambda command: -1073741510)
    assert click(emulated).name == book.name and not leftovers(emulated)
    assert "-m alicura_xl doctor" in emulated.emulator.dialogs[0]


def test_the_command_needs_neither_xlwings_nor_the_workbooks_folder(tmp_path, monkeypatch):
    save_workbook(plain_sheets(small_grids()), tmp_path / "Alicura_7_copy.xlsx")
    (tmp_path / "numpy.py").write_text("raise SystemExit(9)")
    monkeypatch.setenv("TEMP", str(tmp_path))
    command = [sys.executable, "-X", "importtime", *COPY_ARGUMENTS, "en", "solve", "7"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, input=b"")
    assert done.returncode == 0 and (tmp_path / "Alicura_7.xlsx").exists()
    assert b"numpy" in done.stderr and not re.search(b"xlwings|win32com|pythoncom", done.stderr)


FAULTS = {
    "a crash": lambda desk: at_request(desk, "draw", throw(KeyError("lost"))),
    "the solver": lambda desk: at_request(
        desk, "inputs", throw(SolverError([Finding(Text("no", "no"))]))
    ),
    "protection": lambda desk: desk.app.books.active.api.Protect("", True),
    "the ending": lambda desk: empty_module(desk.emulator, "AlicuraResults"),
    "a request": lambda desk: empty_module(desk.emulator, "AlicuraSnapshot"),
    "the drawing": lambda desk: empty_module(desk.emulator, "AlicuraEdit"),
    "the start": lambda desk: empty_module(desk.emulator, "AlicuraProcess"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_failure_that_is_not_the_inputs_offers_a_copy(emulated, fault):
    excel = emulated.emulator
    emulated.open()
    FAULTS[fault](emulated)
    excel.model.answer_dialogs(YES)
    excel.callback("AlicuraClick", "solve")
    excel.wait(5)
    (offer,) = excel.dialogs
    assert "Try again with “Solve a copy”?" in offer and len(offer) < 1024
    results = emulated.app.books.active
    assert results.name.startswith("Alicura") and find(results.sheets["Summary"], 800)


@pytest.mark.parametrize(
    ("button", "answer", "sheet"),
    [("rule", YES, "Rule"), ("check", YES, "Summary"), ("rule", NO, "Other")],
)
def test_the_offer_is_for_the_job_and_the_workbook_that_failed(emulated, button, answer, sheet):
    def move_on_and_crash():
        emulated.open({"Other": [[1]]}, "other.xlsx")
        raise KeyError

    emulated.open()
    at_request(emulated, "draw", move_on_and_crash)
    emulated.emulator.model.answer_dialogs(answer)
    emulated.emulator.callback("AlicuraClick", button)
    emulated.emulator.wait(2)
    assert emulated.app.books.active.sheet_names[0] == sheet


@pytest.mark.parametrize("fault", ["End", "AlicuraRun", "AlicuraTexts"])
def test_where_the_job_is_no_longer_known_the_button_is_named_and_nothing_is_guessed(
    emulated, fault
):
    excel, book = emulated.emulator, emulated.open()
    at_request(emulated, "inputs", excel.reset) if fault == "End" else empty_module(excel, fault)
    excel.model.answer_dialogs(YES)
    excel.callback("AlicuraClick", "rule")
    excel.wait(5)
    (message,) = excel.dialogs
    assert "Solve a copy" in message and "?" not in message and list(emulated.app.books) == [book]


def test_no_copy_is_offered_of_a_workbook_that_has_been_closed(emulated):
    excel = emulated.emulator
    at_request(emulated, "inputs", emulated.open().api._inner.target.Close)
    excel.callback("AlicuraClick", "solve")
    excel.wait(5)
    (message,) = excel.dialogs
    assert "Solve a copy" not in message


def test_bad_input_and_cancel_offer_nothing(emulated):
    excel = emulated.emulator
    emulated.open().sheets["I Prices"]["B2"].value = "dear"
    excel.callback("AlicuraClick", "solve")
    excel.wait(2)
    excel.callback("AlicuraClick", "solve")
    excel.callback("AlicuraClick", "cancel")
    excel.wait(5)
    (message,) = excel.dialogs
    assert message.startswith("I Prices!B2") and "copy" not in message
