"""The Compare button: the open workbook against a file."""

import pytest

from alicura_xl.write.file import save_workbook
from tests.excel.desk import NOTICE, contents, find, plain_sheets, small_grids
from tests.excel.emulator import SPANISH_OF_ARGENTINA

pytestmark = pytest.mark.slow


def other_file(desk, **settings):
    save_workbook(plain_sheets(small_grids(**settings)), desk.path("otro & más.xlsx"))
    return str(desk.path("otro & más.xlsx"))


def test_unsaved_edits_are_compared_in_a_new_workbook(desk):
    """A earns 20 × 15 + 30 × 20, and B 40 × 20."""
    book = desk.open({**small_grids(), "Comparison": [["mine"]]})
    book.sheets["I Prices"]["B2"].value = 15
    before = contents(book)
    desk.succeed("compare", other_file(desk, maximum_turbined_volume=40, initial_volume=40))
    results = desk.app.books.active
    assert results.sheet_names == ["Comparison", "Differences", "Both plans"]
    sheet = results.sheets["Comparison"]
    assert sheet["B11:D11"].value == pytest.approx([900, 800, -100])
    assert find(sheet, "A is case.xlsx, and B is otro & más.xlsx.") and not sheet[NOTICE].value
    assert contents(book) == before


@pytest.mark.parametrize("mac", [False, True])
def test_the_dialog_chooses_the_file(emulate, mac):
    desk = emulate(mac=mac, language=SPANISH_OF_ARGENTINA)
    desk.open(small_grids(language="Español"))
    desk.emulator.callback("AlicuraClick", "compare")  # the dialog is dismissed
    assert not desk.emulator.programs.commands
    desk.emulator.chosen_file = other_file(desk)
    desk.emulator.callback("AlicuraClick", "compare")
    desk.emulator.wait()
    assert "Comparación" in desk.app.books.active.sheet_names


def test_the_other_files_error_leaves_this_workbook_alone(desk):
    book = desk.open()
    desk.succeed("solve")
    message = desk.fail("compare", other_file(desk, initial_volume="full"))
    assert "In B (otro & más.xlsx): " in message
    assert book.sheets.active.name == "Summary" and not book.sheets["Summary"][NOTICE].value


def test_this_workbooks_error_goes_to_its_cell(desk):
    book = desk.open()
    book.sheets["I Prices"]["B3"].value = "dear"
    assert desk.fail("compare", other_file(desk)).startswith("I Prices!B3: In A (case.xlsx): ")
    assert book.sheets.active.name == "I Prices"
