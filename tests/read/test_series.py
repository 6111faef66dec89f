import random
from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from alicura_xl.model.cells import CellError, UnsavedFormula
from alicura_xl.model.spans import Month
from alicura_xl.read.case import read_case
from tests.read.books import assert_same, each, errors, paper, small, table, turned, warnings

TAF = 1.23348183754752
SPANISH = "ABRIL MAYO JUNIO JULIO AGOSTO SETIEMBRE OCTUBRE NOVIEMBRE DICIEMBRE ENERO FEBRERO MARZO"
HEAD, *BODY = table("3_volumes")
PAIRS = [(Month(int(r[0][:4]), 4) + i, v) for r in BODY for i, v in enumerate(r[1:])]
IN_TAF = each(BODY, lambda value: value / TAF)


def listed(label, header=("Month", "Volume")):
    rows = [[label(month), value] for month, value in PAIRS]
    random.Random(1).shuffle(rows)
    return [list(header), *rows] if header else rows


def first_day(month):
    return date(month.year, month.number, 1)


def serial(month):
    return (first_day(month) - date(1899, 12, 30)).days


def from_month(number):
    values, years = dict(PAIRS), range(1984, 1997)
    names = [HEAD[1 + (number - 4 + index) % 12] for index in range(12)]
    labels = [year if number == 1 else f"{year}-{year + 1}" for year in years]
    rows = ([values.get(Month(year, number) + i) for i in range(12)] for year in years)
    return [["Year", *names], *([label, *row] for label, row in zip(labels, rows, strict=True))]


LAYOUTS = {
    "titles and notes": [["Table III"], ["Source: AIC (1996)"], [], HEAD, *BODY, [], ["See p. 4"]],
    "a title about the plant": [["Alicurá (1000 MW), río Limay (1985/96)"], HEAD, *BODY],
    "a flow in a note": [HEAD, *BODY, ["Converted from the flows in m³/s"]],
    "a measurement in a title": [["Capacity 975 TAF"], ["Inflows (monthly)"], HEAD, *BODY],
    "a split corner": [["Source (AIC/ORSEP)"], ["Año/Mes", *HEAD[1:]], *BODY],
    "a source and a unit": [["Volumes (hm³)"], ["From Table II (m³/s)"], HEAD, *BODY],
    "millions": [["Aportes en millones de m3"], HEAD, *BODY],
    "moved": [[], [], *([None, None, *row] for row in [HEAD, *BODY])],
    "blank rows and columns": [x for r in [HEAD, *BODY] for x in ([*r[:5], None, *r[5:]], [])],
    "totals": [[*HEAD, "Total", "Media"], *([*r, 1, 2] for r in BODY), ["Promedio", *[5] * 14]],
    "a total in the middle": [
        [*r[:7], "Subtotal" if r is HEAD else 9, *r[7:]] for r in [HEAD, *BODY]
    ],
    "as the paper prints it": [["VOLUMENES (hm³)"], [None, *SPANISH.split()], *BODY],
    "stray spaces": [[f" {name.lower()}.\u00a0" for name in HEAD], *BODY],
    "merged header": [["Year", "Month"], [None, *HEAD[1:]], *BODY],
    "header on each page": [HEAD, *BODY[:5], HEAD, *BODY[5:]],
    "newest first": [HEAD, *BODY[::-1]],
    "numbered rows": [["No.", *HEAD], *([n, *row] for n, row in enumerate(BODY, 1))],
    "months by number": [["Año", *range(4, 13), 1, 2, 3], *BODY],
    "months as dates": [["Year", *(first_day(month) for month, _ in PAIRS[:12])], *BODY],
    "months down": turned([HEAD, *BODY]),
    "calendar years": from_month(1),
    "from October": from_month(10),
    "unit by the year": [["Year (TAF)", *HEAD[1:]], *IN_TAF],
    "unit by the months": [["Year", *(f"{name} [TAF]" for name in HEAD[1:])], *IN_TAF],
    "unit in the title": [["Inflow volumes (TAF), 1985 to 1996"], HEAD, *IN_TAF],
    "unit in words": [["Aportes en TAF"], HEAD, *IN_TAF],
    "unit in a cell of its own": [["Unit", "TAF"], HEAD, *IN_TAF],
    "unit under the months": [HEAD, [None, *["(TAF)"] * 12], *IN_TAF],
    "unit in a note": [HEAD, *IN_TAF, ["Note: values in TAF."]],
    "list of dates": listed(first_day),
    "list of serials": listed(serial),
    "list of serials, no header": listed(serial, None),
    "list of names": listed(lambda month: month.render("es"), ("Mes", "Aporte")),
    "list, day first": listed(lambda month: f"01/{month.number:02}/{month.year}"),
    "list, month first": listed(lambda month: f"{month.number}/1/{month.year}", ("When", "Q")),
    "list with a total": [["Inflows"], *listed(str), ["Total", 1e5]],
    "list with a unit": [["When", "Q (TAF)"], *([str(m), v / TAF] for m, v in PAIRS)],
    "list with a unit row": [["Date", "Q"], [None, "TAF"], *([str(m), v / TAF] for m, v in PAIRS)],
    "list with a unit column": [
        ["Date", "Q", "Unit"],
        *([str(m), v / TAF, "TAF"] for m, v in PAIRS),
    ],
    "list of flows": [["Date", "m3/s"], *([str(m), v / m.days / 0.0864] for m, v in PAIRS)],
    "list with other columns": [["Date", "Level", "Volume"], *([str(m), 7, v] for m, v in PAIRS)],
    "year and month": [["Year", "Month", "Value"], *([m.year, m.number, v] for m, v in PAIRS)],
    "short list under a dated title": [["Issued", date(1996, 5, 2)], *listed(first_day)],
    "list across": turned(listed(first_day)),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_any_ordinary_layout_gives_the_same_case(name):
    assert_same(paper() | {"III Volumes": LAYOUTS[name]}, paper())


@given(st.data(), st.sampled_from([(0, 1), (360, 380), (1990, 2010), (34_000, 34_100)]))
def test_values_that_look_like_years_or_dates_stay_values(data, span):
    values = data.draw(st.lists(st.integers(*span), min_size=24, max_size=24))
    months = [Month(1994, 4) + index for index in range(24)]
    years = [HEAD, ["1994/95", *values[:12]], ["1995/96", *values[12:]]]
    label = data.draw(st.sampled_from([str, serial]))
    pairs = [[label(month), value] for month, value in zip(months, values, strict=True)]
    headed = [["Month", "Volume"], *pairs]
    for rows in (years, turned(years), pairs, headed, turned(headed)):
        case = read_case(paper() | {"III Volumes": rows})
        assert [period.inflow.value for period in case.plant.periods] == values


REFUSED = {
    "unknown unit in the header": ([["Year (gallons)", *HEAD[1:]], *BODY], "A1", "gallons"),
    "unknown unit in a list": (listed(str, ("Month", "Volume (buckets)")), "B1", "buckets"),
    "unknown unit, unbracketed": (listed(str, ("Month", "Volume in gallons")), "B1", "gallons"),
    "unknown unit, one word on": (listed(str, ("Month", "Volume gal/min")), "B1", "gal/min"),
    "a multiplier of nothing": ([["Volumes (thousands)"], HEAD, *BODY], "A1", "thousands"),
    "two units": ([["Inflow (TAF)"], ["Volume (hm³)"], HEAD, *BODY], "A2", "A1 says TAF"),
    "mistyped month": ([[*HEAD[:5], "Agsto", *HEAD[6:]], *BODY], "F1", "August"),
    "repeated month": ([[*HEAD[:5], "Jul", *HEAD[6:]], *BODY], "F1", "repeated"),
    "repeated year": ([HEAD, *BODY, BODY[-1]], "B13", "twice"),
    "mistyped year": ([HEAD, *BODY[:-1], ["1995/97", *BODY[-1][1:]]], "A12", "not a year"),
    "two years from January": ([from_month(1)[0], *BODY], "A2", "unclear"),
    "water years": ([["Water year", *HEAD[1:]], [1995, *BODY[0][1:]]], "A2", "1994/95"),
    "a second table": ([HEAD, *BODY, [], from_month(1)[0]], "A14", "second table"),
    "two columns": ([["Date", "A", "B"], *([str(m), 7, v] for m, v in PAIRS)], "A1", "(A, B)"),
    "no months": ([[value] for _, value in PAIRS], "A1", "not found"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_an_ambiguous_layout_is_refused_by_its_cell(name):
    rows, address, word = REFUSED[name]
    assert word in errors(paper() | {"III Volumes": rows})[f"III Volumes!{address}"]


def test_a_single_year_over_two_is_its_start_and_says_so():
    grids = paper() | {"III Volumes": [HEAD, *([int(row[0][:4]), *row[1:]] for row in BODY)]}
    assert_same(grids, paper())
    assert "1985/86" in warnings(grids)["III Volumes!A2"]


def test_a_year_label_that_excel_turned_into_a_date():
    grids = small() | {"III Volumes": [HEAD, [datetime(2001, 2, 1), *BODY[0][1:]]]}
    grids["I Prices"] = [["2001-04", 5]]
    assert read_case(grids).plant.periods[0].inflow.value == 551.84


def test_flows_fill_blank_volumes_by_the_calendar():
    grids = small() | {
        "I Prices": [["2023-01", 1], ["2023-02", 1], ["2023-03", 1]],
        "II Flows": [["Year", "Jan", "Feb", "Mar"], [2023, 100, 100, 100], [2024, None, 100]],
        "III Volumes": [["Year", "Jan", "Feb", "Mar"], [2023, None, None, 0]],
    }
    record = read_case(grids).plant.history.inflows
    assert [r.value for r in record.values()] == pytest.approx([267.84, 241.92, 0, 250.56])
    assert [r.cell.sheet for r in record.values()][1:3] == ["II Flows", "III Volumes"]


@pytest.mark.parametrize(
    ("value", "word"),
    [
        (None, "no inflow"),
        ("s/d", "not a number"),
        (True, "not a number"),
        (CellError("#DIV/0!"), "#DIV/0!"),
        (UnsavedFormula("=A1*2"), "no saved value"),
        (datetime(2024, 5, 3), "date"),
    ],
)
def test_a_bad_cell_stops_the_plan_only_inside_the_horizon(value, word):
    grids = paper()
    grids["III Volumes"][2][3] = value
    found = [w for w in read_case(grids).warnings if w.cell.address == "D3"]
    assert [w.month for w in found] == ([] if value is None else [Month(1986, 6)])
    assert Month(1986, 6) not in read_case(grids).plant.history.inflows
    grids["III Volumes"][10][3] = value
    assert word in errors(grids)["III Volumes!D11"]


def test_an_unreadable_volume_does_not_fall_back_on_the_flow():
    grids = paper() | {"II Flows": table("2_flows")}
    grids["III Volumes"][10][3] = "12 or 13"
    assert list(errors(grids)) == ["III Volumes!D11"]


def test_the_default_horizon_is_what_both_series_cover():
    months = read_case(paper(start_month=None, months=None)).spans
    assert (months[0], months[-1]) == (Month(1993, 1), Month(1996, 3))
    assert len(read_case(paper(months=None)).spans) == 24


def test_a_gap_never_shortens_the_default_horizon():
    grids = paper(start_month=None, months=None)
    grids["I Prices"][3][2] = None
    assert list(errors(grids)) == ["I Prices!C4"]


def test_months_beyond_the_table_are_named_once():
    found = errors(paper(months=30))
    assert "Apr 1996 to Sep 1996" in found.pop("III Volumes!M12")
    assert not found


def days(first=date(2023, 1, 1), count=90):
    return [first + timedelta(days=n) for n in range(count)]


def hours(count=90 * 24):
    return [datetime(2023, 1, 1) + timedelta(hours=n) for n in range(count)]


def prices(rows, header=("Date", "Price")):
    case = read_case(small() | {"I Prices": [list(header), *rows]})
    return [period.price.value for period in case.plant.periods]


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("hm³", [62, 56, 62]),
        ("m³/s", [5.3568, 4.8384, 5.3568]),
        ("TAF/day", [62 * TAF, 56 * TAF, 62 * TAF]),
    ],
)
def test_daily_volumes_are_summed_and_rates_averaged(unit, expected):
    rows = [["Date", f"Inflow ({unit})"], *([day, 2] for day in days())]
    case = read_case(small() | {"III Volumes": rows})
    assert [period.inflow.value for period in case.plant.periods] == pytest.approx(expected)


def test_hourly_prices_in_each_market_layout():
    means = [16, 14.5, 16]
    assert prices([[t, t.day] for t in hours()]) == means
    assert prices([[t + timedelta(hours=1), t.day] for t in hours()]) == means
    assert prices([[44927 + n / 24, t.day] for n, t in enumerate(hours())]) == means
    for clock in (
        lambda t: t.hour,
        lambda t: t.hour + 1,
        lambda t: time(t.hour),
        "{:%H:%M}".format,
    ):
        rows = [[f"{t:%d/%m/%Y}", clock(t), t.day] for t in hours()]
        assert prices(rows, ("Fecha", "Hora", "Precio")) == means
    rows = [[t.year, t.month, t.day, t.hour + 1, t.day] for t in hours()]
    assert prices(rows, ("Año", "Mes", "Día", "Hora", "Precio")) == means


def test_a_clock_change_is_not_an_error():
    change = datetime(2023, 3, 26, 2)
    assert prices([[t, 7] for t in hours() if t != change]) == [7, 7, 7]
    assert prices([[t, 7] for t in [*hours(), change]]) == [7, 7, 7]
    for length in (23, 25):
        counts = {day: length if day == change.date() else 24 for day in days()}
        rows = [[day, hour + 1, 7] for day, count in counts.items() for hour in range(count)]
        assert prices(rows, ("Date", "Hour", "Price")) == [7, 7, 7]


@pytest.mark.parametrize(
    ("stamps", "words"),
    [
        ([d for d in days() if d != date(2023, 2, 10)], "no value for 2023-02-10"),
        ([*days(), date(2023, 2, 10)], "2023-02-10 is given twice"),
        ([t for t in hours() if t != datetime(2023, 3, 22, 2)], "2023-03-22 02:00"),
        ([t for t in hours() if t != datetime(2023, 3, 26, 14)], "2023-03-26 14:00"),
        ([*hours(), datetime(2023, 2, 7, 9)], "2023-02-07 09:00 is given twice"),
        (days()[::10], "10 days apart"),
        (["2023-01", "2023-02", "2023-03", "Feb 2023"], "Feb 2023 is given twice"),
        (["2023-01", "2023-03"], "no price for Feb 2023"),
    ],
)
def test_gaps_and_duplicates_are_reported(stamps, words):
    found = errors(small() | {"I Prices": [["Date", "Price"], *([stamp, 7] for stamp in stamps)]})
    assert words in " ".join(found.values())


def test_a_list_that_ends_in_mid_month_leaves_that_month_out_and_says_so():
    grids = small() | {"I Prices": [["Date", "Price"], *([day, 7] for day in days(count=60))]}
    assert len(read_case(grids).plant.periods) == 2
    assert "Mar 2023 is incomplete" in warnings(grids)["I Prices!B61"]
    assert "incomplete" in errors(grids | {"Settings": small(months=3)["Settings"]})["I Prices!B61"]


@pytest.mark.parametrize(
    "title", ["Volumes (furlongs)", "Volumes (m)", "Converted from flows in m³/s"]
)
def test_a_title_that_is_not_understood_reaches_summary(title):
    case = read_case(paper() | {"III Volumes": [[title], HEAD, *BODY]})
    assert {str(f.cell) for f in case.warnings if case.in_horizon(f)} == {"III Volumes!A1"}
