"""The optional sheets: limits, price bands and the actual operation."""

from datetime import date, timedelta

import pytest

from alicura_xl.model.case import ALL_DAY, Band
from alicura_xl.model.formats import Formatted, SheetGrid
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.spans import Month
from alicura_xl.read.case import read_case
from tests.read.books import assert_same, errors, paper, small, warnings

DAYS = [date(2023, 1, 1) + timedelta(days=n) for n in range(90)]


def tightest(grids, bound):
    found = (period.tightest(bound) for period in read_case(grids).plant.periods)
    return [limits[0].value if limits else None for limits in found]


def test_a_date_replaces_the_month_of_every_year_in_its_column_only():
    rows = [["Month", "Maximum volume", "Minimum release"], ["June", 2900, 50], ["Jun 1995", 3000]]
    grids = paper(maximum_volume=3100) | {"Limits": rows}
    assert tightest(grids, LimitKind.MAX_VOLUME)[1:15] == [3100, 2900, *[3100] * 11, 3000]
    assert tightest(grids, LimitKind.MIN_RELEASE)[1:15] == [None, 50, *[None] * 11, 50]


def test_the_settings_still_apply():
    grids = small() | {"Limits": [["Month", "Maximum turbined volume"], ["All", 40], [2, 0]]}
    assert tightest(grids, LimitKind.MAX_TURBINED) == [30, 0, 30]


def test_the_limits_may_be_the_only_turbine_capacity():
    grids = small(maximum_turbined_volume=None)
    grids["Limits"] = [["Month", "Maximum turbined volume"], ["Jan", 1], ["Feb", 2], ["Mar", 3]]
    assert tightest(grids, LimitKind.MAX_TURBINED) == [1, 2, 3]
    grids["Limits"].pop()
    assert "Installed power" in errors(grids)["Settings!A4"]


def test_levels_and_flows_are_converted_and_remembered():
    rows = [["Mes", "Cota máx.", "Erogación mínima (m³/s)", "Pérdidas"], ["feb", "107,5", 10, -1]]
    period = read_case(small() | {"Limits": rows}).plant.periods[1]
    level, flow = (
        period.tightest(LimitKind.MAX_VOLUME)[0],
        period.tightest(LimitKind.MIN_RELEASE)[0],
    )
    assert (level.value, level.entered_as, str(level.cell)) == (75, "level", "Limits!B2")
    assert (flow.value, flow.entered_as) == (pytest.approx(24.192), "flow")
    assert (str(level.name), period.losses.value) == ("Maximum level", -1)


def test_headers_merged_over_minimum_and_maximum():
    rows = [
        ["Month", "Volume", None, "Release (m³/s)"],
        [None, "Min", "Max", "Min", "Max"],
        ["Feb", 5, 90, 1, 10],
    ]
    bounds = (
        LimitKind.MIN_VOLUME,
        LimitKind.MAX_VOLUME,
        LimitKind.MIN_RELEASE,
        LimitKind.MAX_RELEASE,
    )
    found = [tightest(small() | {"Limits": rows}, bound)[1] for bound in bounds]
    assert found == pytest.approx([5, 90, 2.4192, 24.192])


def test_contradictions_are_left_for_the_solver():
    rows = [["Month", "Minimum volume", "Maximum volume"], ["Jan", 80, 20]]
    assert tightest(small() | {"Limits": rows}, LimitKind.MIN_VOLUME)[0] == 80


def test_daily_losses_beside_a_rule_for_every_year():
    rows = [["Date", "Maximum volume", "Losses"], ["Feb", 80], ["Mar", None, 7]]
    rows += [[day, None, 0.5] for day in DAYS[:59]]
    grids = small() | {"Limits": rows}
    assert [period.losses.value for period in read_case(grids).plant.periods] == [15.5, 14, 7]
    del rows[10]
    assert "no value for 2023-01-08" in errors(grids)["Limits!C11"]


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ([["Month", "Maximum volme"], ["Jan", 5]], "B1", "Did you mean “Maximum volume”"),
        ([["Month", "Flood pool"], ["Jan", 5]], "B1", "left out of the plan"),
        ([["Month", "Losses"], ["Jan", 5, 6]], "C2", "no header"),
        ([["Month", "Losses"], ["Jam", 5]], "A2", "not a month"),
        ([["Month", "Losses"], [None, 5]], "A2", "no month"),
        ([["Month", "Losses"], ["Jan", "some"]], "B2", "not a number"),
        ([["Month", "Minimum release"], ["Jan", -5]], "B2", "negative"),
        ([["Month", "Minimum release"], ["Jan", 5], ["enero", 6]], "B3", "already given"),
        ([["Month", "Minimum volume (m³/s)"], ["Jan", 5]], "B1", "m³/s"),
        ([["Losses", "Minimum release", "Season"], [5, 5, "dry"]], "A1", "no column “Month”"),
        ([["Losses", "Minimum release", "Notes"], [5, 5, "in June"]], "A1", "no column “Month”"),
        ([["Jan", 5]], "A1", "No header"),
    ],
)
def test_a_limit_is_never_dropped_silently(rows, cell, words):
    assert words in errors(small() | {"Limits": rows})[f"Limits!{cell}"]


def test_dates_that_all_miss_the_plan():
    rows = [["Month", "Maximum volume"], [date(2026, 2, 1), 80]]
    assert "outside the plan" in warnings(small() | {"Limits": rows})["Limits!B2"]


BANDS = [["Band", "Hours a day", "Price factor", "Month"], ["Peak", 6, 1.5], ["Media", 18, 0.8]]


def bands(rows):
    return [period.bands for period in read_case(small() | {"Price bands": rows}).plant.periods]


def test_bands_for_all_months_a_month_and_a_date():
    rows = [
        *BANDS,
        ["Total", 24, 1],
        ["Day", 12, 2, "Feb"],
        ["Night", 12, 0],
        ["None", 0, 1, "Feb"],
    ]
    rows.append(["Flat", 24, "90%", "2023-03"])
    assert bands(rows) == [
        (Band("Peak", 0.25, 1.5), Band("Media", 0.75, 0.8)),
        (Band("Day", 0.5, 2), Band("Night", 0.5, 0)),
        (Band("Flat", 1, 0.9),),
    ]
    assert bands([BANDS[0], ["Peak"], ["Rest"]]) == [ALL_DAY] * 3


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (["Rest", 17, 1], "B2", "23 hours"),
        (["Rest", 18], "C3", "blank"),
        ([None, 18, 1], "A3", "no name"),
        (["peak", 18, 1], "A3", "twice"),
        (["Rest", -18, 1], "B3", "negative"),
        (["Rest", 18, 1, "Winter"], "D3", "not a month"),
    ],
)
def test_bad_bands(row, cell, words):
    assert words in errors(small() | {"Price bands": [*BANDS[:2], row]})[f"Price bands!{cell}"]


def test_band_months_under_another_header_are_not_ignored():
    rows = [[*BANDS[0][:3], "When"], ["Flat", 24, 1.1, "Feb"]]
    assert "Month" in errors(small() | {"Price bands": rows})["Price bands!D2"]


def actual(rows):
    study = read_case(small() | {"Actual": rows}).plant.history
    return {month.number: [r.value for r in readings] for month, readings in study.actual.items()}


def test_the_actual_operation_by_month_and_by_day():
    header = ["Month", "Turbined", "Spilled (m³/s)", "Volume"]
    assert actual([header, ["Feb 2023", 20, 1, 40]]) == {2: pytest.approx([20, 2.4192, 40])}
    daily = [header, *([day, 1, 0, day.day] for day in DAYS[:59])]
    assert actual(daily) == {1: [31, 0, 31], 2: [28, 0, 28]}


def test_a_release_fills_the_turbines_first():
    rows = [["Month", "Release", "Volume"], ["2023-01", 20, 5], ["2023-02", 45, 6]]
    assert actual(rows) == {1: [20, 0, 5], 2: [30, 15, 6]}


def test_a_fault_in_the_actual_operation_is_a_warning_and_never_a_zero():
    rows = [
        ["Month", "Turbined", "Spilled", "Volume"],
        ["2023-01", 1, None, 5],
        ["2023-02", "?", 0, 5],
    ]
    case = read_case(small() | {"Actual": [*rows, ["2023-03", 1, 0, 5]]})
    assert list(case.plant.history.actual) == [Month(2023, 3)]
    assert {str(w.cell): w.month.number for w in case.warnings} == {"Actual!C2": 1, "Actual!B3": 2}


def least(rows):
    return tightest(small() | {"Limits": rows}, LimitKind.MIN_RELEASE)


@pytest.mark.parametrize(
    ("header", "first", "last", "expected"),
    [
        (("Month", "Until"), "Feb", "Mar", [None, 5, 5]),
        (("Mes", "Hasta"), "nov", "feb", [5, 5, None]),
        (("From", "To"), "Dec 2022", "January", [5, None, None]),
        (("Date", "End date"), date(2023, 2, 1), date(2023, 3, 31), [None, 5, 5]),
        (("Month", "Until"), date(2023, 1, 1), date(2023, 2, 1), [5, 5, None]),
        (("Desde", "Fecha final"), "01/02/2023", "14/02/2023", [None, 2.5, None]),
    ],
)
def test_a_row_may_span_several_months(header, first, last, expected):
    assert least([[*header, "Minimum release"], [first, last, 5]]) == expected


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ([["2023-03", "2023-02", 1]], "B2", "before the row's start"),
        ([["Feb", "2023-03", 1]], "B2", "both ends"),
        ([["2023-01", "later", 1]], "B2", "not a month"),
        ([["2023-01", "2023-03", 1], ["2023-02", None, 0.5]], "C3", "already given"),
        ([["May to July", None, 1]], "A2", "column “Until”"),
        ([["Annual", None, 1200]], "A2", "one month's value"),
        ([["Mean", None, 5]], "A2", "write All"),
    ],
)
def test_times_that_cannot_be_followed(rows, cell, words):
    grids = small() | {"Limits": [["Month", "Until", "Minimum release"], *rows]}
    assert words in errors(grids)[f"Limits!{cell}"]


@pytest.mark.parametrize("corner", ["Month", "Límite", None])
def test_months_across(corner):
    rows = [[corner, "Jan", "Feb", "Mar"], ["Minimum release", 1, None, 3], ["Losses", 0, 0, 0]]
    assert least(rows) == least(rows[:2]) == [1, None, 3]
    limit = (
        read_case(small() | {"Limits": rows}).plant.periods[2].tightest(LimitKind.MIN_RELEASE)[0]
    )
    assert str(limit.cell) == "Limits!D2"


def test_a_rate_for_the_whole_year_is_a_rule_and_a_total_is_not():
    rows = [["Mes", "Erogación mínima (m³/s)"], ["Anual", 10]]
    assert least(rows) == pytest.approx([26.784, 24.192, 26.784])
    assert least([["Month", "Minimum release"], ["Jan", 1], ["Feb", 2], ["Annual", 3]]) == [
        1,
        2,
        None,
    ]


def test_a_merged_cell_holds_in_each_of_its_rows():
    rows = [["Month", "Minimum release", "Losses"], ["Jan", 4], ["Feb"], [None, None, 2]]
    case = read_case(small() | {"Limits": SheetGrid(rows, [(2, 2, 3, 2), (3, 1, 4, 1)])})
    assert [[x.value for x in p.tightest(LimitKind.MIN_RELEASE)] for p in case.plant.periods] == [
        [4],
        [4],
        [],
    ]
    assert [period.losses.value for period in case.plant.periods] == [0, 2, 0]


@pytest.mark.parametrize(
    "rows",
    [
        [["Month", "Minimum release", "Unit"], ["All", 10, "m³/s"]],
        [["Month", "Minimum release"], ["All", 10], [], ["Values in m³/s"]],
        [["Month", "Minimum release"], ["All", Formatted(10, '0 "m³/s"')]],
    ],
)
def test_a_unit_beside_the_column(rows):
    assert least(rows)[0] == pytest.approx(26.784)


@pytest.mark.parametrize(
    ("sheet", "rows"),
    [
        ("IV Curve", small()["IV Curve"]),
        ("Tailwater", [["Flow", "Level"], [0, 60], [9, 60.1]]),
        ("Limits", [["Month", "Losses"], ["Jan", 1]]),
        ("Price bands", BANDS),
        ("Actual", [["Month", "Release", "Volume"], ["2023-01", 20, 5]]),
    ],
)
def test_a_side_calculation_under_or_beside_a_table_stops_nothing(sheet, rows):
    beside = [rows[0], [*rows[1], *[None] * 5, 77], *rows[2:]]
    assert_same(small() | {sheet: [*beside, [], ["Volumen útil", 1150]]}, small() | {sheet: rows})


def test_a_percentage_is_no_volume():
    rows = [["Month", "Maximum turbined volume"], ["Feb", Formatted(0.5, "0%")]]
    assert "50 %" in errors(small() | {"Limits": rows})["Limits!B2"]
