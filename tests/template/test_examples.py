from dataclasses import replace
from datetime import date, datetime, time

import openpyxl
import pytest
from alicura_xl.workbook.generate import settings_table

from alicura_xl.model.cells import CellError, UnsavedFormula
from alicura_xl.model.formats import Formatted, SheetGrid
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.settings import RIVER_SETTINGS, SETTINGS
from alicura_xl.model.spans import Month
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.read.case import read_case
from alicura_xl.read.cells.headers import split_unit
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.template.examples import example_grids, example_sheets
from alicura_xl.template.inputs import input_sheets
from alicura_xl.write.file import save_workbook
from tests.read.books import ROOT, assert_same, errors, numbers, paper, small
from tests.read.test_case import CURVES
from tests.read.test_series import LAYOUTS

REGENERATE = "run: python -m alicura_xl.workbook.generate"


@pytest.fixture
def save(tmp_path):
    def save(sheets):
        save_workbook(sheets, tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def cells(path):
    return [cell for sheet in openpyxl.load_workbook(path) for row in sheet.rows for cell in row]


def marked(path):
    return {(c.parent.title, c.value) for c in cells(path) if c.fill.fgColor.rgb == "FFFFD9A8"}


@pytest.mark.parametrize("name", ["paper", "printed", "plant"])
def test_an_example_is_the_same_case_in_both_languages_and_from_its_file(name, save):
    for language in ("en", "es"):
        case = read_case(load_grids(save(example_sheets(name, language))))
        assert (case.language, case.example, case.name) == (language, name, "Alicurá")
        assert numbers(case) == numbers(read_case(example_grids(name)))
        assert (case.spans[0], len(case.spans)) == (Month(1994, 4), 24)


def test_printed_is_the_papers_tables_and_constants():
    constants = {"efficiency": 281.61, "head_constant": 0.40309189, "maximum_spilled_volume": 7776}
    constants |= {
        "maximum_turbined_volume": 2556.73,
        "release_limit": 2556.73,
        "head_model": "paper",
    }
    assert_same(example_grids("printed"), paper(**constants))
    assert read_case(example_grids("printed")).plant.reservoir.head_model == "paper"


def test_paper_differs_in_four_marked_cells(save):
    run, printed = (numbers(read_case(example_grids(name))) for name in ("paper", "printed"))
    changed = {(a, b) for a, b in zip(printed, run, strict=True) if a != b}
    assert changed == {(29.61, 28.61), (26.85, 26.86), (288.2, 288.19), (942.8, 942.79)}
    assert {value for _, value in marked(save(example_sheets("paper")))} == {b for _, b in changed}
    assert not marked(save(example_sheets("printed")))


def test_plant_is_corrected_and_modern(save):
    case = read_case(example_grids("plant"))
    assert case.plant.history.inflows[Month(1988, 4)].value == 186.88
    assert (case.plant.reservoir.head_model, case.plant.given["initial_level"].value) == (
        "curve",
        699.5,
    )
    assert not case.plant.periods[0].tightest(LimitKind.MAX_RELEASE)
    assert (
        len({period.tightest(LimitKind.MAX_TURBINED)[0].value for period in case.plant.periods})
        == 4
    )
    assert len(marked(save(example_sheets("plant")))) == 11 + 6


def test_a_mark_goes_when_its_cell_is_edited(save):
    grids = example_grids("paper")
    cell = read_case(grids).plant.periods[16].price.cell
    grids[cell.sheet][cell.row - 1][cell.column - 1] = 40
    assert len(marked(save(input_sheets(grids)))) == 3


def test_the_blank_workbook_asks_for_what_is_required():
    sheets = [cell.split("!")[0] for cell in errors(example_grids("blank"))]
    assert sorted(sheets) == ["I Prices", "III Volumes", "IV Curve", "Settings", "Settings"]


@pytest.mark.parametrize("language", ["en", "es"])
def test_every_setting_has_its_row_and_each_offered_choice_is_read(language):
    sheet = example_sheets("paper", language)[0]
    assert [row[0] for row in sheet.rows[4:] if len(row) > 1] == [
        s.label.render(language) for s in SETTINGS.values() if s not in RIVER_SETTINGS
    ]
    sheet.validations = [rule for rule in sheet.validations if rule.area.left == 2]
    # The name, the two starts and the factors have no rule.
    assert len(sheet.validations) == len(SETTINGS) - len(RIVER_SETTINGS) - 4
    for rule in sheet.validations:
        assert len(rule.error) <= 255  # Excel's limit
        for choice in rule.choices:
            grids = example_grids("paper", language)
            grids[sheet.name][rule.area.top - 1][1] = choice
            assert read_case(grids).plant.periods


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_help_does_not_fight_a_changed_unit(language):
    grids = example_grids("plant", language)
    before = read_case(grids).plant.periods[0]
    grids[before.price.cell.sheet][3][1] = "EUR/kWh"
    grids[before.inflow.cell.sheet][3][1] = "Volume (km³)"
    after = read_case(grids).plant.periods[0]
    assert (after.price.value, after.inflow.value) == (
        before.price.value * 1e3,
        before.inflow.value * 1e3,
    )


@pytest.mark.parametrize(
    ("sheet", "rows"),
    [*(("III Volumes", r) for r in LAYOUTS.values()), *(("IV Curve", r) for r in CURVES.values())],
    ids=[*LAYOUTS, *CURVES],
)
def test_a_copy_keeps_every_value_in_its_cell(sheet, rows, save):
    grids = paper() | {sheet: rows}
    case, again = read_case(grids), read_case(load_grids(save(input_sheets(grids))))
    assert numbers(again) == pytest.approx(numbers(case))
    assert [r.cell for r in again.plant.history.inflows.values()] == [
        r.cell for r in case.plant.history.inflows.values()
    ]
    assert again.plant.given["format_version"].value == 2


def test_odd_cells_survive_a_copy(save):
    odd = [
        "=1+1",
        "007",
        CellError("#N/A"),
        UnsavedFormula("=A1"),
        datetime(2023, 1, 1, 5),
        time(6),
    ]
    path = save(input_sheets(small(plant_name="=HYPERLINK(1)") | {"Actual": [odd], "Mine": [[1]]}))
    grids = load_grids(path)
    assert grids["Actual"][0][:5] == [*odd[:3], "=A1", odd[4]]
    assert read_case(grids).name == "=HYPERLINK(1)"
    assert [cell.value for cell in cells(path) if cell.data_type == "f"] == ["=#N/A"]
    assert "Mine" not in grids


def test_the_committed_workbook_is_in_step(save):
    def content(path):
        looks = [
            (c.parent.title, c.coordinate, c.value, c.number_format, c.fill.fgColor.rgb)
            for c in cells(path)
        ]
        rules = (sheet.data_validations.dataValidation for sheet in openpyxl.load_workbook(path))
        return looks, [(str(rule.sqref), rule.formula1) for sheet in rules for rule in sheet]

    fresh = content(save(example_sheets("paper")))
    assert content(ROOT / "workbook" / "paper.xlsx") == fresh, REGENERATE


@pytest.mark.parametrize("page", ["workbook.md", "weeks.md"])
def test_the_manual_lists_the_settings_as_declared(page):
    manual = (ROOT / "docs" / page).read_text(encoding="utf-8")
    assert settings_table(page) + "\n" in manual, REGENERATE


def test_limay_is_one_river_in_both_languages_with_its_assumptions_marked(save):
    found = []
    for language in ("en", "es"):
        path = save(example_sheets("limay", language))
        river = read_case(load_grids(path))
        assert (river.flows_into, river.warnings, river.language) == (
            (1, 2, 3, 4, None),
            (),
            language,
        )
        assert [plant.reservoir.stores for plant in river.plants] == [
            True,
            True,
            False,
            True,
            False,
        ]
        for plant in river.plants:
            (end, *_) = plant.periods[-1].tightest(LimitKind.MIN_VOLUME)
            assert end.value == plant.reservoir.initial_volume.value
            assert plant.periods[0].tightest(LimitKind.MAX_POWER)
        values = {value for _, value in marked(path)}
        assert values >= {200, 564, 1.35, 73.58, 270.48} and values.isdisjoint({590, 1400, 2824})
        found.append([numbers(replace(river, plants=(plant,))) for plant in river.plants])
    assert found[0] == found[1]


def test_a_copy_keeps_formats_merges_and_the_meaning_of_a_bare_evaporation(save):
    rows = [["Month", "Evaporation"], ["Jan", 2], ["Feb"]]
    grids = small(discount_rate=Formatted(1, "0%"), format_version=None) | {
        "Limits": SheetGrid(rows, [(2, 2, 3, 2)])
    }
    case = read_case(load_grids(save(input_sheets(grids))))
    assert (case.discount_rate, [p.losses.value for p in case.plant.periods]) == (1, [2, 2, 0])


def test_a_copy_of_limits_that_run_across(save):
    grids = small() | {"Limits": [[None, "Jan", "Feb"], ["Minimum release", 1, 2]]}
    assert_same(load_grids(save(input_sheets(grids))), grids)


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("name", ["plant", "limay"])
def test_every_unit_of_a_drop_down_is_read(name, language):
    grids, count = example_grids(name, language), 0
    for sheet in input_sheets(grids):
        for rule in sheet.validations:
            assert len(",".join(rule.choices)) <= 255
            if not rule.strict and "Revisar datos" in rule.error.replace(
                "Check inputs", "Revisar datos"
            ):
                now = grids[sheet.name][rule.area.top - 1][rule.area.left - 1]
                units = [parse_unit(one) or parse_unit(split_unit(one)[1]) for one in rule.choices]
                assert all(units) and now, rule.choices
                count += 1
    assert count > 10


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_example_outage_limits_nothing_until_it_is_typed_over(language):
    grids = example_grids("plant", language)
    rows = grids["Limits" if language == "en" else "Límites"]
    assert rows[3][:2] == (["Month", "Until"] if language == "en" else ["Mes", "Hasta"])
    assert not any(read.is_detail for read in read_case(grids).inputs)
    rows[-1][:3] = [date(1994, 6, 30), date(1994, 7, 13), 0]
    case = read_case(grids)
    assert str(case.inputs[-1].note) == "Available power 0 MW from 30 Jun to 13 Jul 1994, 14 days"
    assert case.warnings == ()
