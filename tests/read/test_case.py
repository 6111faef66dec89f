import pytest

from alicura_xl.model.cells import CellError
from alicura_xl.model.findings import InputError
from alicura_xl.model.formats import Formatted
from alicura_xl.model.limits import LimitKind
from alicura_xl.read.case import read_case, read_curve_only, read_language
from alicura_xl.read.cells.sheet_names import is_input_sheet
from alicura_xl.template.examples import example_grids
from tests.read.books import assert_same, errors, paper, small, table, warnings

HEAD, *CURVE = table("4_curve")


def limit(case, bound, index=0):
    return case.plant.periods[index].tightest(bound)[0]


def test_defaults_come_from_the_curve_and_the_calendar():
    case = read_case(paper(initial_volume=None, initial_level=699.5, spillway_capacity=3000))
    assert case.plant.reservoir.initial_volume.value == pytest.approx(2823.96, abs=0.005)
    assert case.plant.reservoir.efficiency == pytest.approx(281.61, abs=0.005)
    assert case.plant.reservoir.head_constant == pytest.approx(281.61 / 698.5, rel=1e-4)
    low, high = limit(case, LimitKind.MIN_VOLUME), limit(case, LimitKind.MAX_VOLUME)
    assert (low.value, str(low.cell)) == (2408, "IV Curve!B15")
    assert (high.value, str(high.cell)) == (3150, "IV Curve!B2")
    turbines = limit(case, LimitKind.MAX_TURBINED, 1)
    assert turbines.value == pytest.approx(1000 * 744 / 281.61, rel=1e-4)
    assert turbines.cell == case.plant.given["installed_power"].cell
    assert limit(case, LimitKind.MAX_SPILLED).value == pytest.approx(7776)
    assert not case.plant.periods[0].tightest(LimitKind.MAX_RELEASE)
    assert set(case.plant.given) - {"format_version"} == {
        "months",
        "initial_level",
        "installed_power",
        "spillway_capacity",
    }


def test_the_release_limit_and_the_final_volume():
    case = read_case(small(release_limit="Turbine Capacity", minimum_final_volume=5))
    assert limit(case, LimitKind.MAX_RELEASE).value == 30
    assert [limit(case, LimitKind.MIN_VOLUME, index).value for index in range(3)] == [0, 0, 5]
    assert limit(read_case(small(release_limit="100 m³/s")), LimitKind.MAX_RELEASE, 1).value == (
        pytest.approx(241.92)
    )


def test_extreme_but_valid_numbers_read_without_a_warning():
    grids = small(initial_volume=0)
    grids["I Prices"] = [["2023-01", 10e6], ["2023-02", 0], ["2023-03", -5]]
    grids["III Volumes"][1][2] = -2
    case = read_case(grids)
    assert [(p.price.value, p.inflow.value) for p in case.plant.periods] == [
        (10e6, 1),
        (0, -2),
        (-5, 3),
    ]
    assert not case.warnings


def test_every_problem_is_reported_at_once():
    grids = paper(initial_volume="much", installed_power=-1, head_model="curv")
    grids["I Prices"][3][2] = CellError("#N/A")
    grids["III Volumes"][11][1] = None
    grids["IV Curve"][3][1] = 3100
    grids["IV Curve"][8][2] = None
    assert set(errors(grids)) == {
        *("Settings!B4", "Settings!B5", "Settings!B6", "I Prices!C4", "III Volumes!B12"),
        *("IV Curve!B3", "IV Curve!C9"),
    }


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"initial_volume": None}, "Initial level"),
        ({"installed_power": None}, "Installed power"),
        ({"initial_volume": 2.824}, "factor of 1,000"),
        ({"initial_level": 704}, "Clear one"),
        ({"minimum_volume": 3000, "maximum_volume": 2900}, "above Maximum volume"),
        ({"maximum_volume": 3200}, "beyond the curve"),
        ({"efficiency": 0}, "above 0"),
        ({"spillway_capacity": -1}, "0 or more"),
        ({"months": 2.5}, "whole number"),
        ({"months": 1e9}, "6,000"),
        ({"start_month": "01/04/1994"}, "day or the month first"),
        ({"start_month": "Apr 2010", "months": None}, "no month"),
        ({"release_limit": "turbine capasity"}, "Did you mean “turbine capacity”"),
        ({"language": "French"}, "English, Español"),
        ({"price_factors": "0.8; cheap"}, "list of price factors"),
        ({"price_uncertainty": 150}, "0 to 100"),
        ({"final_value_of_water": 9000}, "Did you mean “Final water value”"),
        ({"inital_level": 700}, "Did you mean “Initial level”"),
        ({"volumen_inicial": 2824}, "also given"),
        ({"format_version": 4, "initial_volume": None}, "newer alicura-xl"),
        ({"minimum_volume_(buckets)": 2500}, "buckets"),
    ],
)
def test_bad_settings(changed, words):
    (message,) = errors(paper(**changed)).values()
    assert words in message


SETTINGS = {
    "no header": paper()["Settings"][1:],
    "moved, under a title": [["My plant"], [], *([None, *row] for row in paper()["Settings"])],
    "a heading over the header": [["Values"], *paper()["Settings"]],
    "values first": [row[::-1] for row in paper()["Settings"]],
    "with a gap": [[label, None, value] for label, value in paper()["Settings"]],
    "Spanish, loosely": [
        ["PARAMETRO", "valor"],
        ["Horizonte"],
        ["  mes  INICIAL:", "abril de 1994"],
        ["Meses", "24"],
        ["Embalse"],
        ["Volumen inicial [Mm3]", "2.824"],
        ["potencia instalada", "1.000"],
    ],
    "units": [
        ["Setting", "Unit", "Value", "Source"],
        ["Start month", None, 34425],
        ["Months", "months", 24],
        ["Initial volume", "m³", 2824e6, "AIC"],
        ["Installed power (GW)", None, 1],
    ],
    "units without a header": [
        *paper()["Settings"][:3],
        ["Initial volume", 2.824, "km³"],
        ["Installed power", 1000, "Four turbines"],
    ],
}


@pytest.mark.parametrize("name", SETTINGS)
def test_ordinary_settings_sheets(name):
    assert_same(paper() | {"Settings": SETTINGS[name]}, paper())


def test_a_label_and_a_unit_column_that_disagree():
    rows = [
        ["Setting", "Value", "Unit"],
        ["Initial volume (TAF)", 40, "hm³"],
        ["Installed power", 1],
    ]
    assert "says TAF" in errors(small() | {"Settings": rows})["Settings!C2"]


def test_an_unknown_row_with_a_number_is_not_ignored_silently():
    assert "not used" in warnings(small(dead_storage=5))["Settings!A4"]
    assert "not used" in warnings(small(begins="Feb 2023"))["Settings!A4"]
    assert not warnings(small(prepared_by="Operations"))


@pytest.mark.parametrize(
    "text",
    ["0.8; 1; 1.2", "0,8;1;1,2", "0.8, 1, 1.2", "0.8,1,1.2", "0,8 1 1,2", "80%; 100 %; 120%"],
)
def test_price_factors(text):
    assert read_case(small(price_factors=text)).study.price_factors == (0.8, 1, 1.2)


def test_the_study_settings():
    for value in (10, "10%", 0.1):
        case = read_case(small(price_uncertainty=value, flagged_history="usar"))
        assert (case.study.price_uncertainty, case.study.use_flagged_history) == (0.1, True)
        assert len(case.warnings) == (value == 0.1)


CURVES = {
    "in any order": [HEAD, *CURVE[5:], *CURVE[:5]],
    "columns reordered": [row[::-1] for row in [HEAD, *CURVE]],
    "as the paper prints it": [
        ["TABLA IV : COTA DE EMBALSE /"],
        ["COTA (msnm)", "VOLUMEN EMBALSADO (hm ³)", "CTANTE DE RENDIMIENTO O (MWh/hm ³)"],
        *CURVE,
    ],
    "units below": [
        HEAD,
        ["ft", "(m³)", "GWh/hm³"],
        *([a / 0.3048, b * 1e6, c / 1e3] for a, b, c in CURVE),
    ],
    "units after the names": [
        ["level_ft", "Volume in km3", "Efficiency"],
        *([a / 0.3048, b / 1e3, c] for a, b, c in CURVE),
    ],
    "merged header": [["Reservoir", None, "Efficiency"], ["Level", "Volume"], *CURVE],
    "a mean and a note": [HEAD, *CURVE, ["Mean", None, 281.61], [], ["From the AIC, 1996"]],
    "a labelled mean": [[None, *HEAD], *([None, *r] for r in CURVE), ["Mean", 698.5, 2771, 281.6]],
    "labelled rows": [
        [None, *HEAD],
        ["Maximum level", *CURVE[0]],
        *([None, *r] for r in CURVE[1:]),
    ],
    "another column": [[*HEAD, "Area (km²)"], *([*row, 65] for row in CURVE)],
    "a repeated row": [HEAD, *CURVE, CURVE[3]],
}


@pytest.mark.parametrize("name", CURVES)
def test_ordinary_curves(name):
    assert_same(paper() | {"IV Curve": CURVES[name]}, paper())


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ([HEAD, CURVE[0]], "A3", "two rows"),
        ([HEAD, *CURVE, [705, 3151, 296]], "A16", "same level"),
        ([HEAD, *CURVE, [706, 3150, 296]], "B16", "must rise"),
        ([HEAD, *CURVE, [706, 3200, 0]], "C16", "above zero"),
        ([["Level", "Volume", "Eficiency"], *CURVE], "C1", "Did you mean “Efficiency”"),
        ([row[1:] for row in [HEAD, *CURVE]], "A1", "no column “Level”"),
        ([["Level (fathoms)", *HEAD[1:]], *CURVE], "A1", "fathoms"),
        ([HEAD, ["m", "buckets", "MWh/hm³"], *CURVE], "B2", "buckets"),
        (CURVE, "A1", "No header"),
    ],
)
def test_bad_curves(rows, cell, words):
    assert words in errors(paper() | {"IV Curve": rows})[f"IV Curve!{cell}"]


def test_the_curve_alone_ignores_the_other_sheets():
    assert read_curve_only({"IV Curve": [HEAD, *CURVE]}).volumes[-1] == 3150
    with pytest.raises(InputError, match="no sheet “IV Curve”"):
        read_curve_only({"Settings": []})


def renamed(*names):
    return dict(zip(names, paper().values(), strict=True))


@pytest.mark.parametrize(
    ("names", "language"),
    [
        ((" settings", "i  prices ", "III_VOLUMES", "IV. Curve"), "en"),
        (("CONFIGURACION", "Tabla I Precios", "iii volumenes", "4 Curva"), "es"),
        (("Parámetros", "Precios", "Volúmenes (hm³)", "Curva"), "es"),
    ],
)
def test_sheet_names(names, language):
    assert_same(renamed(*names), paper())
    assert read_language(renamed(*names)) == language
    assert all(map(is_input_sheet, names))


def test_the_language_setting_wins_and_reaches_the_errors():
    with pytest.raises(InputError, match="No se indicó Volumen inicial"):
        read_case(paper(language="espanol", initial_volume=None))


def test_a_mistyped_sheet_stops_the_run_even_if_optional():
    found = errors(renamed("Setings", "I Prises", "III Volumes", "IV Curve") | {"Limts": ()})
    assert list(found) == ["Setings!A1", "I Prises!A1", "Limts!A1"]
    assert "Did you mean “Limits”" in found["Limts!A1"]


def test_the_users_own_sheets_are_left_alone():
    own = {"Summary": (), "VI Plan": (), "Notes": (), "Prices": [["Year", "Jan"], [1995, 9]]}
    assert list(warnings(small() | own)) == ["Prices!A1"]  # not read, and it holds prices
    assert list(warnings(small() | {"Limits old": (), "Flows": ()})) == [
        "Limits old!A1",
        "Flows!A1",
    ]


def test_a_sheet_that_is_set_aside_is_offered_for_a_missing_one():
    found = errors(renamed("Settings", "Price", "III Volumes", "IV Curve"))
    assert "Did you mean “I Prices”" in found["Price!A1"]
    assert list(warnings(small() | {"Flow": ()})) == ["Flow!A1"]


def test_missing_and_doubled_sheets():
    assert "“II Flows” or “III Volumes”" in errors({})["None"]
    assert "same input" in errors(small() | {"I Precios": ()})["I Precios!A1"]


def test_a_value_that_spells_a_settings_name_may_stand_left_of_its_label():
    grids = example_grids("plant")  # its Example is "plant"
    mirrored = [[*row, *[None] * (5 - len(row))][::-1] for row in grids["Settings"]]
    assert read_case({**grids, "Settings": mirrored}).example == "plant"


def test_a_second_block_of_settings_is_read_under_its_header_and_named_without():
    rows = [
        ["Setting", "Value", None, "Parámetro", "Valor", "Unidad de medida"],
        ["Initial volume", 50, None, "Minimum final volume", 0.02, "km³"],
        ["Maximum turbined volume", 30],
    ]
    assert_same(small() | {"Settings": rows}, small(minimum_final_volume=20))
    rows[2] += [None, "Initial volume", 40]
    assert "also given in B2" in errors(small() | {"Settings": rows})["Settings!E3"]
    rows[0] = rows[0][:2]
    assert "outside the column" in warnings(small() | {"Settings": rows})["Settings!D2"]


def test_price_factors_in_several_cells():
    grids = small()
    grids["Settings"].append(["Price factors", 0.8, 1, "1,2"])
    assert read_case(grids).study.price_factors == (0.8, 1, 1.2)


def test_a_setting_means_what_its_format_shows():
    flow = small(maximum_turbined_volume=Formatted(10, '0 "m³/s"'))
    assert_same(flow, small(maximum_turbined_volume="10 m³/s"))
    assert "80 %" in errors(small(initial_volume=Formatted(0.8, "0%")))["Settings!B2"]


@pytest.mark.parametrize("label", ["Total storage", "Capacidad total", "Nivel medio"])
def test_a_row_of_the_curve_may_be_named_like_a_total(label):
    rows = [[None, *HEAD], [label, *CURVE[0]], *([None, *row] for row in CURVE[1:])]
    assert_same(paper() | {"IV Curve": rows}, paper())


def test_what_format_1_let_be_does_not_meet_the_new_names():
    bands = [["Band", "Hours", "Factor"], ["Day", 12, 1.5], ["Night", 12, 0.5]]
    hours = [
        [*row, *more]
        for row, more in zip(bands, [("Desde", "Hasta"), (6, 18), (18, 6)], strict=True)
    ]
    curve = [[*HEAD, "Area (km²)", "Area (ha)"], *([*row, 65, 6500] for row in CURVE)]
    grids = paper(format_version=1, caso="base", period=24) | {
        "IV Curve": curve,
        "Price bands": hours,
    }
    assert_same(grids, paper() | {"Price bands": bands})
    assert "Did you mean “Periods”" in errors(paper(period=24))["Settings!A6"]
