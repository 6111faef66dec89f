"""Workbooks of both releases keep opening, whatever their users called their own additions."""

from itertools import product
from pathlib import Path

import pytest

from alicura_xl import Case
from alicura_xl.model import layout, vocabulary
from alicura_xl.model.findings import InputError
from alicura_xl.model.formats import formatted
from alicura_xl.model.settings import SETTINGS
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.solve.problem import Problem
from tests.read.books import numbers, small, to_book, warnings

LIMITS = [["Month", "Minimum release"], ["Jan", 1], ["Feb", 2]]
BANDS = [["Band", "Hours", "Factor"], ["Peak", 6, 2], ["Rest", 18, 0.5]]
NEWER_SETTINGS = [
    name
    for setting in SETTINGS.values()
    if setting.since == 2
    for name in (setting.label.en, setting.label.es, *setting.aliases)
]
OWN_TABLES = [
    [["Caudal", 80]],
    [["Central", "Río", "Potencia (MW)"], ["Alicurá", "Limay", 1050], ["Futaleufú", "", 472]],
    [["Date", "Flow", "Level"], ["2023-01", 170, 587.5], ["2023-02", 120, 587.9]],
    [["Q", "H"], [0, 1], [100, 2]],
]


def format_1(version):
    return small(format_version=version) | {"Limits": LIMITS, "Price bands": BANDS}


def with_column(grids, sheet, header, values):
    rows = grids[sheet]
    return grids | {sheet: [[*row, v] for row, v in zip(rows, [header, *values], strict=True)]}


def opens_unchanged_and_says_so(grids, version):
    case = read_case(grids)
    return numbers(case) == numbers(read_case(format_1(version))) and bool(case.warnings)


@pytest.mark.parametrize("version", [1, None])
def test_an_own_sheet_under_a_newer_name(version):
    names = ["Restricción", "Restitución", "Tailwaters", "Centrales", "Plants", "Centrals"]
    for name, rows in product(names, OWN_TABLES[: 4 if version else 3]):
        assert opens_unchanged_and_says_so(format_1(version) | {name: rows}, version), (name, rows)


@pytest.mark.parametrize("version", [1, None])
def test_an_own_row_under_a_newer_name(version):
    for name, value in product(NEWER_SETTINGS, ["see drawing 12-A", "1985-04-01"]):
        grids = format_1(version)
        grids["Settings"].append([name, value])
        assert opens_unchanged_and_says_so(grids, version), (name, value)


@pytest.mark.parametrize("version", [1, None])
@pytest.mark.parametrize("sheet", [layout.LIMITS, layout.CURVE, layout.BANDS], ids=lambda s: s.key)
def test_an_own_column_of_text_under_a_newer_name(version, sheet):
    older = {*layout.FORMAT_1_LIMITS, "month", "level", "volume", "efficiency"}
    older |= {"band", "hours_a_day", "price_factor"}
    fields = [known for known in (*sheet.fields, layout.PLANT) if known.key not in older]
    for name in (name for known in fields for name in (known.label.en, known.label.es)):
        case = read_case(with_column(format_1(version), sheet.name.en, name, ["ok", "pending"]))
        assert numbers(case) == numbers(read_case(format_1(version))), name


def test_only_what_stops_the_workbook_is_set_aside():
    grids = format_1(1)
    grids["Settings"] += [["Discount rate", 10], ["Tailwater", "see drawing 12-A"]]
    case = read_case(grids)
    assert case.discount_rate == 0.1
    assert [str(finding.message)[:24] for finding in case.warnings] == [
        "“Tailwater” is set aside",
        "This workbook is of form",
    ]
    grids["Settings"][-1][0], grids["Settings"][3][1] = "Drawing", 2  # as the two advise
    assert read_case(grids).warnings == ()


def test_what_the_first_release_refused_is_still_refused():
    grids = format_1(1) | {"Restricción": OWN_TABLES[0], "I Prices": [["Month", "Price"]]}
    with pytest.raises(InputError, match="No price was found"):
        read_case(grids)
    with pytest.raises(InputError, match="negative"):
        read_case(with_column(format_1(1), "Limits", "Minimum flow", [-1, 1]))


def test_format_2_and_python_set_nothing_aside():
    with pytest.raises(InputError, match="Discount rate cannot be"):
        read_case(small(discount_rate=-5))
    settings = {"initial_volume": 1, "maximum_turbined_volume": 1, "discount_rate": -5}
    with pytest.raises(InputError, match="Discount rate cannot be"):
        Case.build(
            start="2030-01",
            prices=[1],
            inflows=[1],
            curve=[(0, 0, 1), (1, 9, 1)],
            settings=settings,
        )


def test_the_copy_of_an_unstamped_workbook_opens_too(tmp_path):
    grids = format_1(None) | {"Centrales": OWN_TABLES[1]}
    grids["Settings"].append(["Start date", "1985-04-01"])
    to_book(grids).save(tmp_path / "a.xlsx")
    Case.load(tmp_path / "a.xlsx").solve().save(tmp_path / "b.xlsx")
    copy = load_grids(tmp_path / "b.xlsx")
    assert opens_unchanged_and_says_so(copy, None) and len(copy["Centrales"]) == 3


@pytest.mark.parametrize("name", ["format_1_es", "format_2_plant_en", "format_2_river_es"])
def test_names_that_are_read_since_change_no_workbook_of_either_release(name):
    """They stand as a sheet, as a side table and as an empty column, all of which were let be."""
    grids = load_grids(Path(__file__).with_name(f"{name}.xlsx"))
    sheet = next(sheet for sheet in grids if sheet in ("Limits", "Límites"))
    width = max(map(len, grids[sheet]))
    headers = [
        name for key, own in vocabulary.SECOND_CHANCE.items() if "until" not in key for name in own
    ]

    def given(grids):
        case = read_case(grids)
        return repr([Problem.of(case, plant).limits for plant in range(len(case.plants))])

    expected = given(grids)
    for header in (*headers, "Evaporación neta por día"):
        rows = [[*row, *[None] * (width - len(row))] for row in grids[sheet]]
        rows[3] += [header, None, header]
        rows[4] += [None, None, 7]
        assert given(grids | {sheet: rows, "Tailrace": OWN_TABLES[3]}) == expected, header


@pytest.mark.parametrize(
    ("version", "note"), [(2, "Fuente: AIC. Volumen en m3"), (None, "Volumen en m3")]
)
def test_a_note_that_was_passed_over_stops_nothing_now(version, note):
    grids = format_1(version)
    grids["IV Curve"] += [[], [note]]
    assert opens_unchanged_and_says_so(grids, version)


def test_a_number_format_stops_no_workbook_that_states_format_1():
    grids = format_1(1)
    grids["Settings"][1][1] = formatted(50.0, '0 "m"')
    assert opens_unchanged_and_says_so(grids, 1)


def test_a_workbook_stamped_1_keeps_the_newer_input_that_it_needs():
    grids = small(format_version=1, tailwater_level=60)
    grids["IV Curve"] = [row[:2] for row in grids["IV Curve"]]
    expected = numbers(read_case(grids))
    grids["Settings"] += [["Paso", "Paso Flores"], ["Start date", "1985-04-01"]]
    assert numbers(read_case(grids)) == expected


def test_a_loose_note_beside_a_table_stops_nothing():
    limits = [["Month", "Minimum release (hm³)", None, "Volumen: lts/seg"], ["Jan", 1]]
    assert read_case(small(format_version=1) | {"Limits": limits}).plant.periods
    limits = [["Month", "Minimum release (hm³)", "Notes"], ["Jan", 1, "m3/seg, para riego"]]
    assert "is not applied" in warnings(small(format_version=2) | {"Limits": limits})["Limits!C2"]
