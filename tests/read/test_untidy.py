"""Untidy workbooks, each against what was meant; and each refusal's advice, applied."""

from datetime import date, timedelta

import openpyxl
import pytest

from alicura_xl import Case
from alicura_xl.model.formats import Formatted
from alicura_xl.model.limits import LimitKind
from alicura_xl.read.case import read_case
from alicura_xl.read.cells.lookalikes import named_like
from alicura_xl.read.importing.edits import import_series
from tests.read.books import errors, small, to_book, warnings

MONTHS = ["2023-01", "2023-02", "2023-03"]
MONDAYS = [date(2023, 1, 2) + timedelta(7 * week) for week in range(4)]


def weekly(**changed):
    return small(**{"step": "week", "start_date": MONDAYS[0], "periods": 4} | changed)


def limits(grids, bound):
    return [min(x.value for x in p.tightest(bound)) for p in read_case(grids).plant.periods]


def loud(grids):
    return [str(finding.cell) for finding in read_case(grids).warnings if not finding.quiet]


def inflows(grids):
    return [period.inflow.value for period in read_case(grids).plant.periods]


VOLUMES = [["Mes", "Volumen (hm³)"], *([month, 2] for month in MONTHS)]
CONFLICTS = {
    "III Volumes!A1": [["Valores en m³/s"], *VOLUMES],
    "III Volumes!A6": [*VOLUMES, [], ["Unidad: pies³/s"]],
    "Limits!A4": [["Mes", "Erogación mínima (hm³)"], ["Todos", 1], [], ["Valores en m³/s"]],
}


@pytest.mark.parametrize("cell", CONFLICTS)
def test_a_note_against_its_header_is_refused_except_in_format_1(cell):
    sheet, rows = cell.partition("!")[0], CONFLICTS[cell]
    assert "Leave only the right unit" in errors(small() | {sheet: rows})[cell]
    assert list(warnings(small(format_version=1) | {sheet: rows})) == [cell]
    assert not warnings(small() | {sheet: [row for row in rows if len(row) > 1]})


@pytest.mark.parametrize("title", ["Datos originales en m³/s", "Caudales (m³/s) pasados a volumen"])
def test_a_title_that_may_speak_of_the_source_only_warns(title):
    assert loud(small() | {"III Volumes": [[title], *VOLUMES]}) == ["III Volumes!A1"]


def test_a_title_may_name_the_units_of_two_columns():
    rows = [["Caudales (m³/s) y volúmenes (hm³)"], *VOLUMES]
    assert inflows(small() | {"III Volumes": rows}) == [2, 2, 2]


def test_a_unit_spelt_out_in_a_footnote_is_applied():
    rows = [["Mes", "Erogación mínima"], ["Todos", 1], [], ["Expresado en litros por segundo"]]
    found = limits(small() | {"Limits": rows}, LimitKind.MIN_RELEASE)
    assert found == pytest.approx([days * 86_400 / 1e9 for days in (31, 28, 31)])


def test_a_multiple_in_a_title_is_not_passed_over():
    rows = [["Precios en miles de pesos"], ["Mes", "Precio ($/MWh)"], *([m, 1] for m in MONTHS)]
    assert loud(small() | {"I Prices": rows}) == ["I Prices!A1"]


def test_a_known_unit_is_never_advised_away():
    rows = [["Month", "Maximum fall (MW)"], ["All", 3]]
    assert "brackets" not in errors(small() | {"Limits": rows})["Limits!B1"]


@pytest.mark.parametrize("title", [["Erogación máxima"], [None, "Erogación máxima"]])
def test_another_limit_under_the_first_is_a_second_table(title):
    rows = [["Mes", "Erogación mínima"], ["Enero", 1], [], title, ["Marzo", 9]]
    assert "second table" in errors(small() | {"Limits": rows})[f"Limits!{'AB'[len(title) - 1]}4"]


def test_a_section_may_be_titled_like_its_column():
    header = ["Mes", "Erogación mínima", "Erogación máxima"]
    rows = [header, ["Enero", 1], ["Erogación máxima"], ["Todos", None, 9]]
    assert limits(small() | {"Limits": rows}, LimitKind.MAX_RELEASE) == [9, 9, 9]


def test_tables_side_by_side_are_not_advised_to_share_their_months():
    rows = [["Month", "Losses", None, "Month", "Maximum level"], ["All", 1, None, "March", 109]]
    assert "row of its own month" in errors(small() | {"Limits": rows})["Limits!D1"]


def test_missing_value_codes_outside_a_series():
    assert "code" in errors(small() | {"Limits": [["Month", "Losses"], [2, -999]]})["Limits!B2"]
    curve = [*small()["IV Curve"], [-9999, 0, 1]]
    assert "code" in errors(small() | {"IV Curve": curve})["IV Curve!A4"]


@pytest.mark.parametrize("header", ["Semana", "Day", "Período"])
def test_the_number_of_a_week_is_not_a_month(header):
    rows = [[header, "Maximum turbined volume"], [2, 0]]
    assert "Write the date" in errors(weekly() | {"Limits": rows})["Limits!A2"]


@pytest.mark.parametrize("when", [[None, MONDAYS[1]], [2023, 2], [None, "2023-W02"]])
def test_a_limit_for_one_week(when):
    rows = [["Año", "Semana", "Maximum turbined volume"], [*when, 0]]
    found = limits(weekly() | {"Limits": rows}, LimitKind.MAX_TURBINED)
    assert found == pytest.approx([30 * 7 / 31, 0, 30 * 7 / 31, 30 * 7 / 31])


def test_actual_by_the_number_of_its_week():
    rows = [["Year", "Week", "Turbined", "Spilled", "Cota fin de mes"]]
    rows += [[2023, week, week, 0, 105] for week in (1, 2, 3)]
    actual = read_case(weekly() | {"Actual": rows}).plant.history.actual
    found = {span.first: (one.turbined.value, one.volume.value) for span, one in actual.items()}
    assert found == {day: (n, pytest.approx(50)) for n, day in enumerate(MONDAYS[:3], 1)}


@pytest.mark.parametrize("header", ["Hasta", "Fin de semana", "End of week"])
def test_weeks_dated_by_their_last_day(header):
    rows = [[header, "Volume"], *([day + timedelta(6), n] for n, day in enumerate(MONDAYS, 1))]
    assert inflows(weekly() | {"III Volumes": rows}) == [1, 2, 3, 4]


def test_periods_in_another_unit_than_the_step():
    grids = weekly()
    grids["Settings"][-2].append("meses")
    assert "counts weeks" in errors(grids)["Settings!C6"]
    grids["Settings"][-2][-1] = "semanas"
    assert len(read_case(grids).plant.periods) == 4


def test_an_unreadable_start_is_the_only_error():
    assert list(errors(weekly(start_date="02/01/2023"))) == ["Settings!B5"]


def in_column(*moneys):
    return [["Mes", "Precio", "Moneda"], *([m, 9, c] for m, c in zip(MONTHS, moneys, strict=True))]


def in_formats(*moneys):
    cells = (Formatted(9, f"[${money}] 0.00") for money in moneys)
    return [["Mes", "Precio"], *map(list, zip(MONTHS, cells, strict=True))]


@pytest.mark.parametrize("rows", [in_column, in_formats])
def test_the_currency_of_each_row(rows):
    assert read_case(small() | {"I Prices": rows("EUR", "EUR", "€")}).currency == "EUR"
    (message,) = errors(small() | {"I Prices": rows("EUR", "USD", "EUR")}).values()
    assert "one currency" in message


@pytest.mark.parametrize(
    "sheet",
    [
        [["Month", "Price"]],
        [["Month", "Price ($/kWh)"], ["2023-01", 1]],
        [["Prices ($/MWh)"], ["Year", "Jan", "Feb", "Mar"], [2023, 1, 1, 1]],
        [["Year", "Jan", "Feb", "Mar"], [2023, 1, 1, 1]],
    ],
)
def test_imported_prices_keep_their_currency(sheet, tmp_path):
    path, grids = tmp_path / "prices.csv", small() | {"I Prices": sheet}
    path.write_text("Date,Price (EUR/MWh)\n" + "".join(f"{month},40\n" for month in MONTHS))
    case = read_case(import_series(grids, path, "prices").apply(grids))
    assert (case.currency, case.warnings) == ("EUR", ())
    assert [period.price.value for period in case.plant.periods] == pytest.approx([40] * 3)


@pytest.mark.parametrize(("area", "cells"), [(10, []), (1000, ["IV Curve!D2"])])
def test_areas_in_hectares_without_saying_so(area, cells):
    curve = [["Level", "Volume", "Efficiency", "Area"], [100, 0, 1, area], [110, 100, 1, area]]
    evaporation = [["Month", "Evaporation (mm)"], ["All", 1]]
    assert loud(small() | {"IV Curve": curve, "Limits": evaporation}) == cells


def test_the_turbines_share_in_the_curves_efficiency():
    curve = [["Level", "Volume", "Efficiency"], [100, 0, 0.88], [110, 100, 0.92]]
    assert "turbines' share" in warnings(small() | {"IV Curve": curve})["IV Curve!C2"]
    cured = small(turbine_efficiency=90, tailwater_level=50) | {"IV Curve": [r[:2] for r in curve]}
    assert read_case(cured).plant.reservoir.curve.efficiencies[0] == pytest.approx(2.725 * 0.9 * 50)


@pytest.mark.parametrize("name", ["Potencia indisponible", "Potencia no disponible"])
def test_power_out_of_service_is_not_taken_for_the_power_available(name):
    assert "Did you" not in errors(small() | {"Limits": [["Mes", name], [1, 5]]})["Limits!B1"]


def test_sheets_named_for_one_limit():
    for name in ("Cotas máximas", "Min levels", "Caudal ecológico", "Evaporación", "Pérdidas"):
        assert named_like(name).key == "limits"
    assert named_like("Cota-volumen").key == "curve"
    assert not any(map(named_like, ("Target levels", "Pérdidas y ganancias", "Energía")))


def test_a_sheet_named_like_an_input_is_still_warned_of_in_the_copy(tmp_path):
    rows = [["Mes", "Cota"], ["Junio", 105]]
    to_book(small() | {"Cotas máximas": rows, "Notas": [[1]]}).save(tmp_path / "0.xlsx")
    for number in (0, 1):
        solution = Case.load(tmp_path / f"{number}.xlsx").solve()
        assert any("“Cotas máximas” is not read" in warning for warning in solution.warnings)
        solution.save(tmp_path / f"{number + 1}.xlsx")
    book = openpyxl.load_workbook(tmp_path / "2.xlsx")
    assert list(map(list, book["Cotas máximas"].values))[:2] == rows
    assert book["Cotas máximas"].max_row == 4
    assert "Notas" not in book


def test_a_plants_sheet_that_was_passed_over_is_named_with_the_errors():
    plants = [["Parámetro", "Alta", "Baja"], ["Volumen inicial", 50, 20]]
    assert "No header row" in errors(small(initial_volume=None) | {"Plants": plants})["Plants!A1"]


def test_what_is_plainly_no_input_stays_off_the_summary():
    grids = small()
    grids["Settings"][:0] = [["Fecha", date(2022, 11, 3)], ["Revisión", 2], []]
    grids["IV Curve"][0] += [None, None, "Volumen útil (hm³)", 100]
    assert warnings(grids)
    assert not loud(grids)


@pytest.mark.parametrize(("last", "cells"), [(2.68, []), (3.0, ["II Flows!C2"])])
def test_the_same_water_as_a_flow_and_as_a_volume(last, cells):
    rows = [["Mes", "Caudal (m³/s)", "Volumen (hm³)"]]
    rows += [[month, 1, volume] for month, volume in zip(MONTHS, (2.68, 2.42, last), strict=True)]
    assert loud(small() | {"III Volumes": [], "II Flows": rows}) == cells


def test_levels_as_argentine_engineers_write_them():
    curve = [["Cota (m IGN)", "Volumen"], [100, 0], [110, 100]]
    tailwater = [["Nivel de restitución", "Caudal erogado"], [50, 0], [52, 10]]
    case = read_case(small(head_loss="2 m.c.a.") | {"IV Curve": curve, "Tailwater": tailwater})
    assert case.plant.reservoir.curve.efficiencies[0] == pytest.approx(2.725 * 0.9 * 48)
