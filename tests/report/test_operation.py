"""The sheet Operation, and the cell function that gives one of its figures."""

from datetime import datetime

import openpyxl
import pytest
from alicura_xl.udfs import functions
from alicura_xl.udfs.calls import call
from alicura_xl.udfs.inputs import from_sheets
from pytest import approx

from alicura_xl import Case
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.read.values import grids_from_values

RIVER = {
    "start": "2030-01",
    "prices": [10, 20],
    "inflows": {"Lago": [5, 0], "El Paso": [1, 2]},
    "curve": {"Lago": [(100, 0, 2), (110, 100, 2)]},
    "tailwater": {"Lago": [(0, 60), (99, 60)]},
    "limits": [{"plant": "Lago", "month": "Feb", "losses": 3}],
    "plants": [
        {
            "plant": "Lago",
            "flows_into": "El Paso",
            "initial_volume": 48,
            "maximum_turbined_volume": 30,
        },
        {"plant": "El Paso", "efficiency": 1, "maximum_turbined_volume": 32},
    ],
}
# The lake sells 30 hm³ in February, when it loses 3, and the other 20 in January.
BY_HAND = {
    "inflow": [5, 1, 0, 2],
    "from_above": [0, 20, 0, 30],
    "losses": [0, 0, 3, 0],
    "release": [20, 21, 30, 32],
    "mean_flow": [20 / 2.6784, 21 / 2.6784, 30 / 2.4192, 32 / 2.4192],
    "spilled": [0, 0, 0, 0],
    "volume": [33, 0, 0, 0],
    "level": [103.3, float("nan"), 100, float("nan")],
    "head": [44.05, float("nan"), 41.65, float("nan")],
    "power": [40 / 744, 21 / 744, 60 / 672, 32 / 672],
    "energy": [40, 21, 60, 32],
    "revenue": [400, 210, 1200, 640],
}


def test_each_figure_is_that_worked_by_hand():
    table = Case.build(**RIVER, settings={}).solve().table("operation")
    assert list(table["plant"]) == ["Lago", "El Paso"] * 2
    for key, values in BY_HAND.items():
        assert list(table[key]) == approx(values, nan_ok=True, abs=1e-6), key
    assert list(table["water_value"][:2]) == approx([30, 10])


@pytest.mark.parametrize(("language", "name"), [("en", "Operation"), ("es", "Plan de operación")])
def test_the_sheet_is_a_plain_table_with_real_dates_and_a_filter(tmp_path, language, name):
    Case.build(**RIVER, settings={"language": language}).solve().save(tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")[name]
    header, *rows = ([cell.value for cell in row] for row in sheet[sheet.auto_filter.ref])
    assert len(set(header)) == len(header) and all(header) and len(rows) == 4
    assert rows[2][:3] == [datetime(2030, 2, 1), datetime(2030, 2, 28), "Lago"]
    assert all(area.min_row > 9 for area in sheet.merged_cells.ranges)
    assert sheet.page_setup.fitToWidth in (None, 1) and sheet.sheet_properties.pageSetUpPr.fitToPage
    again = read_case(load_grids(tmp_path / "out.xlsx"))
    assert name not in again.other_sheets and not any(
        name in str(one.cell) for one in again.warnings
    )


def test_a_users_own_sheet_of_that_name_is_still_theirs():
    grids = grids_from_values(**RIVER, settings={}) | {"Operation": [["Mis notas"], [12]]}
    assert read_case(grids).other_sheets == ("Operation",)


def river():
    return from_sheets(grids_from_values(**RIVER, settings={}))


@pytest.mark.parametrize(
    ("key", "names"),
    [
        ("release", ["release", "Release (hm³)", "Volumen erogado", "erogación"]),
        ("mean_flow", ["mean_flow", "Mean release", "release (m3/s)", "caudal erogado"]),
        ("head", ["head", "Salto neto"]),
        ("power", ["Mean power (MW)", "potencia"]),
        ("revenue", ["REVENUE", "ingreso"]),
    ],
)
def test_a_cell_gives_one_figure_by_its_name_in_either_language(key, names):
    for name in names:
        assert functions.value(river(), name, "feb 2030", "lago") == approx(BY_HAND[key][2])
    assert functions.value(river(), "valor del agua", datetime(2030, 1, 20), "El Paso") == approx(
        10
    )


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (("release", "Jan 2030"), "#VALUE!", "Name one of Lago and El Paso"),
        (("relase", "Jan 2030", "Lago"), "#VALUE!", '"release"'),
        (("energy (GWh)", "Jan 2030", "Lago"), "#VALUE!", "is not one of"),
        (("release", "Mar 2030", "Lago"), "#N/A", "outside the horizon"),
        (("level", "Jan 2030", "El Paso"), "#N/A", "not known"),
    ],
)
def test_what_has_no_figure_is_an_error(arguments, code, words):
    with pytest.raises(functions.Refusal) as refusal:
        functions.value(river(), *arguments)
    assert refusal.value.code == code and words in str(refusal.value.reason)


def test_a_serial_of_a_workbook_that_counts_from_1904_is_its_own_day():
    february = (datetime(2030, 2, 1) - datetime(1904, 1, 1)).days
    reply = call("value", river(), [[["release"]], [[float(february)]], [["Lago"]]], True)
    assert reply == [[approx(30)]]


@pytest.mark.parametrize(("example", "is_shown"), [("plant", False), ("paper", True)])
def test_only_the_papers_head_model_gets_words_about_it(tmp_path, example, is_shown):
    Case.example(example).solve().save(tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"]
    rows = {row[0].value: row for row in sheet.iter_rows()}
    shown = [row for row in sheet.iter_rows() if not sheet.row_dimensions[row[0].row].hidden]
    text = " ".join(str(cell.value) for row in shown for cell in row)
    assert [word in text for word in ("paper", "SQP", "Head line", "Head constant")] == [
        is_shown
    ] * 4
    assert rows["Head line: slope a"][1].value == approx(0.0173, abs=1e-3)
