"""The river to fill in, filled in as its notes say."""

from datetime import datetime

import openpyxl
import pytest

from alicura_xl.cli.main import main
from alicura_xl.model import layout
from alicura_xl.model.settings import SETTINGS
from tests.books import run_json


@pytest.fixture(params=["en", "es"])
def blank(request, tmp_path):
    path = tmp_path / "river.xlsx"
    assert main(["new", str(path), "--example", "blank-river", "--language", request.param]) == 0
    return path, request.param


def test_untouched_it_says_what_to_fill_in(blank, capsys):
    path, language = blank
    status, data = run_json(capsys, "solve", path)
    said = " ".join(error["message"] for error in data["errors"])
    wanted = {
        "en": ("“Upper” has no rows on the curve's", "No inflows", "No price", "Installed power"),
        "es": ("«Superior» no tiene filas", "aportes", "ningún precio", "Potencia instalada"),
    }
    assert status == 2 and all(words in said for words in wanted[language])
    assert all(error["cell"] for error in data["errors"])


@pytest.mark.parametrize("table", [layout.VOLUMES, layout.FLOWS])
@pytest.mark.parametrize("are_totals", [False, True])
def test_filled_in_it_gives_the_hand_answer(blank, capsys, table, are_totals):
    """The lake must end as it starts, so it releases its 40 hm³ of inflow: 10 at 10 $/MWh and 30 at
    20. Each gives 100 MWh there and 50 below, where 4 hm³ more arrive in the first month.
    """
    path, language = blank
    book = openpyxl.load_workbook(path)

    def fill(sheet, rows, top=5):
        for row, values in enumerate(rows, top):
            for column, value in enumerate(values, 1):
                book[sheet.name.render(language)].cell(row, column).value = value

    def set_plant(row, **values):
        sheet = book[layout.PLANTS.name.render(language)]
        for key, value in values.items():
            label = f"{SETTINGS[key].label.render(language)} ("
            [header] = [cell for cell in sheet[4] if cell.value.startswith(label)]
            sheet.cell(row, header.column).value = value

    fill(layout.PLANTS, [["Lago", "Paso"], ["Paso"]])
    set_plant(5, maximum_turbined_volume=30, initial_level=105)
    set_plant(6, maximum_turbined_volume=60, efficiency=50, pondage=1)
    fill(layout.PRICES, [["2030/31", 10, 20]], top=6)
    fill(layout.CURVE, [["Lago", 100, 0, 100], ["Lago", 110, 100, 100]])
    unit, size = ("hm³", 1) if table is layout.VOLUMES else ("m³/s", 30 * 0.0864)
    below = 44 if are_totals else 4
    months = [[datetime(2030, 4, 1), 40 / size, below / size], [datetime(2030, 5, 1), 0, 0]]
    header = [layout.MONTH.label.render(language), f"Lago ({unit})", f"Paso ({unit})"]
    fill(table, [header, *months], top=4)
    if are_totals:
        settings, inflows = book.worksheets[0], SETTINGS["inflows"]
        [row] = [c.row for c in settings["A"] if c.value == inflows.label.render(language)]
        settings.cell(row, 2).value = inflows.choices[1].label.render(language)
    book.save(path)

    status, data = run_json(capsys, "solve", path)
    assert status == 0, data
    assert data["nonlinear"]["benefit"] == pytest.approx(150 * (10 * 10 + 30 * 20) + 4 * 50 * 10)
    assert data["warnings"] == []
