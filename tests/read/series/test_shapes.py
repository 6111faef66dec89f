"""Tables as markets, agencies and engineers keep them."""

from datetime import date, datetime, time, timedelta

import pytest

from alicura_xl.model.formats import SheetGrid
from alicura_xl.model.layout import FLOWS, PRICES, VOLUMES
from alicura_xl.model.spans import Days
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.series.by_plant import series_by_plant
from alicura_xl.read.series.resampling import resample
from tests.read.books import by_cell, turned
from tests.read.series.tables import JANUARY, days, entered, read, refusal, resampled, times

HOUR, QUARTER = timedelta(hours=1), timedelta(minutes=15)
DAYS, HOURS = days(31), times(744)
MONTHS = [(JANUARY + n).first for n in range(12)]
NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def price(stamp):
    return 100 * stamp.day + stamp.hour


def across(header, first=None):
    rows = ([day, *(100 * day.day + hour for hour in range(24))] for day in DAYS)
    return [[first, *header], *rows]


def hourly(header, *parts):
    return [[*header, "Price"], *([*(part(t) for part in parts), price(t)] for t in HOURS)]


def quarters(day):
    return times(96, datetime(2025, 1, day), 15)


DAY_FIRST = "{:%d/%m/%Y}".format
BY_HOUR = {
    "across from 0": across(range(24), "Fecha"),
    "across from 1, no corner": across(range(1, 25)),
    "across as H01": across([f"H{n:02}" for n in range(1, 25)], "Data"),
    "across as Hora 1": across([f"Hora {n}" for n in range(1, 25)], "Día"),
    "across as times": across([time(n) for n in range(24)], "Date"),
    "across as ends": across([f"{n % 24:02}:00" for n in range(1, 25)], "Date"),
    "across as ranges": across([f"{n:02}-{n + 1:02}" for n in range(24)], "Datum"),
    "across with a mean": [
        [*row, "Mean" if row[0] == "Date" else 1] for row in across(range(24), "Date")
    ],
    "hours down, days across": turned(across(range(1, 25), "Hour")),
    "intervals": hourly(
        ["MTU (CET/CEST)"], lambda t: f"{t:%d.%m.%Y %H:%M} - {t + HOUR:%d.%m.%Y %H:%M}"
    ),
    "intervals with zones": hourly(
        ["MTU"], lambda t: f"{t:%d/%m/%Y %T} (CET) - {t + HOUR:%d/%m/%Y %T} (CET)"
    ),
    "short intervals": hourly(["When"], lambda t: f"{t:%Y-%m-%d %H:%M} – {t + HOUR:%H:%M}"),
    "ISO intervals": hourly(["t"], lambda t: f"{t:%Y-%m-%dT%H:%M}Z/{t + HOUR:%Y-%m-%dT%H:%M}Z"),
    "start and end": hourly(["Datum von", "Datum bis"], lambda t: t, lambda t: t + HOUR),
    "from and to": hourly(["From", "To"], lambda t: t, lambda t: t + HOUR),
    "hour ranges": hourly(["Date", "Hours"], DAY_FIRST, lambda t: f"{t:%H} - {t + HOUR:%H}"),
    "in Portuguese": hourly(["Data", "Hora"], DAY_FIRST, lambda t: t.hour),
    "in German": hourly(["Liefertag", "Stunde"], DAY_FIRST, lambda t: t.hour + 1),
    "compact": hourly(["DATE TIME"], "{:%Y%m%d %H%M}".format),
    "compact numbers": hourly(["Date"], lambda t: int(f"{t:%Y%m%d%H}")),
    "numbered halves": [
        ["Trading date", "Trading period", "Price"],
        *([t.date(), 2 * t.hour + half, price(t)] for t in HOURS for half in (1, 2)),
    ],
    "numbered hours, then quarters": [
        ["Fecha", "Periodo", "Precio"],
        *([t.date(), t.hour + 1, price(t)] for t in HOURS if t.day < 4),
        *([t.date(), n, price(t)] for d in range(4, 32) for n, t in enumerate(quarters(d), 1)),
    ],
}


@pytest.mark.parametrize("name", BY_HOUR)
def test_every_hour_gets_its_own_price(name):
    series = read(BY_HOUR[name], PRICES)[0]
    assert all(entry.number == price(entry.start) for entry in series.entries)
    assert resample(series, JANUARY).values[JANUARY].value == pytest.approx(1611.5)


BY_DAY = {
    "Chilean": [["agno", "mes", "dia", "valor"], *([2025, 1, d.day, d.day] for d in DAYS)],
    "French": [
        ["Année", "Mois", "Jour", "Débit"],
        *([2025, "janvier", d.day, d.day] for d in DAYS),
    ],
    "a month and a day": [["Month", "Day", "Q"], *(["Jan 2025", d.day, d.day] for d in DAYS)],
    "days across": [["Year", "Month", *range(1, 32)], [2025, 1, *range(1, 32)]],
    "days across, Brazilian": [
        ["Data", "Maxima", *(f"Vazao{n:02}" for n in range(1, 32))],
        ["01/01/2025", 31, *range(1, 32)],
    ],
    "a yearbook": [["Río Limay, 2025"], ["Día", *NAMES], *([d.day, d.day] for d in DAYS)],
    "a yearbook with its years": [["Year", "Day", *NAMES], *([2025, d.day, d.day] for d in DAYS)],
    "weekdays": [[f"{d:%a, %d %b %Y}", d.day] for d in DAYS],
    "a station's number": [["Station", "Date", "Q"], *([2004, d, d.day] for d in DAYS)],
    "read at any hour": [[datetime(2025, 1, d.day, 7 + d.day % 3), d.day] for d in DAYS],
    "a date of revision": [
        ["Date", "Flow", "Revised"],
        *([d, d.day, d + 900 * HOUR] for d in DAYS),
    ],
    "beside a list of rain": [
        ["Date", "Rain (mm)", "Date", "Flow"],
        *([d - timedelta(200), 3, d, d.day] for d in DAYS),
    ],
    "values before dates": [
        ["Date", "Rain (mm)", None, "Flow", "When"],
        *([d - timedelta(200), 3, None, d.day, d] for d in DAYS),
    ],
    "a header on each page": [
        row for d in DAYS for row in ([["Date", "Flow (m³/s)"]] * (d.day % 10 == 1) + [[d, d.day]])
    ],
}


@pytest.mark.parametrize("name", BY_DAY)
def test_every_day_gets_its_own_flow(name):
    assert entered(BY_DAY[name], Days(DAYS[0])) == {str(day): day.day for day in DAYS}


MONDAYS = days(5, date(2024, 12, 30), 7)
BY_WEEK = {
    "first days": [[day, n] for n, day in enumerate(MONDAYS)],
    "last days": [["Week ending", "Flow"], *([d + timedelta(6), n] for n, d in enumerate(MONDAYS))],
    "ISO labels": [["Week", "Flow"], *([f"2025-W{n + 1:02}", n] for n in range(5))],
    "year and week": [["Año", "Semana", "Caudal"], *([2025, n + 1, n] for n in range(5))],
    "from and until": [
        ["Desde", "Hasta", "Caudal"],
        *([day, day + timedelta(6), n] for n, day in enumerate(MONDAYS)),
    ],
    "weeks across": [["Año", *range(1, 53)], [2025, *range(5)]],
}


@pytest.mark.parametrize("name", BY_WEEK)
def test_every_week_gets_its_own_flow(name):
    assert entered(BY_WEEK[name], Days(MONDAYS[0], 7)) == {str(d): n for n, d in enumerate(MONDAYS)}


def test_years_of_52_weeks_leave_no_day_out_and_say_how():
    rows = [["Year", "Week", "hm3"], *([y, w, 1] for y in (2020, 2021) for w in range(1, 53))]
    assert sum(entered(rows).values()) == pytest.approx(104)
    assert "1 January" in read(rows)[1]["S!B1"]


def test_one_row_may_cover_a_stretch():
    rows = [["Date", "Until", "Price"], [date(2025, 1, 1), date(2025, 2, 28), 30]]
    assert entered(rows, sheet=PRICES) == {"2025-01": 30, "2025-02": 30}
    rows[1:] = [*([t, t + HOUR, 61] for t in HOURS[:24]), [HOURS[24], datetime(2025, 2, 1), 30]]
    assert entered(rows, sheet=PRICES) == {"2025-01": 31}


def test_a_yearbook_has_a_title_for_each_year():
    pages = [
        [
            ["Año", year],
            ["Día", "Ene", "Feb"],
            *([n, year, 5 if n < 29 else None] for n in range(1, 32)),
        ]
        for year in (2025, 2026)
    ]
    expected = {"2025-01": 2025, "2025-02": 5, "2026-01": 2026, "2026-02": 5}
    assert entered(pages[0] + pages[1]) == expected
    assert "year of these days" in str(
        read([["2025/26"], *pages[0][1:]])[0].undated_values[0].message
    )


def test_some_of_the_hours_across_are_a_gap_and_no_choice_of_columns():
    rows = [["Date", *range(6, 22)], *([day, *[5] * 16] for day in DAYS)]
    assert "2025-01-01 00:00" in str(resampled(rows, sheet=PRICES).faults[JANUARY].message)


def test_seasons_hold_from_their_first_month_to_their_last():
    rows = [["From", "To", "Price"], ["Jan 2025", "Apr 2025", 30], ["May 2025", "Jun 2025", 50]]
    assert list(entered(rows, sheet=PRICES).values()) == [30, 30, 30, 30, 50, 50]


def renamed(**others):
    return [(others | {"May": "Mai"}).get(name, name) for name in NAMES]


TWELVE = {str(JANUARY + n): n for n in range(12)}
BY_MONTH = {
    "Portuguese": [
        [
            "ANO",
            *["JAN", "FEV", "MAR", "ABR", "MAI", "JUN", "JUL", "AGO", "SET", "OUT", "NOV", "DEZ"],
        ],
        [2025, *range(12)],
    ],
    "German": [
        [
            "Jahr",
            *["Jan", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"],
        ],
        [2025, *range(12)],
    ],
    "turned under Mes": turned([["Mes", *NAMES], [2025, *range(12)]]),
    "a remark on the year": [["Year", *NAMES], ["2025 (average)", *range(12)]],
    "a word before the year": [["Year", *NAMES], ["Pronóstico 2025*", *range(12)]],
    "a year's own mean": [["Year", *NAMES], [2025, *range(12)], ["Mean 2025", *range(12)]],
    "a forecast in the same unit": [
        ["Month", "Flow (m³/s)"],
        *([month, n] for n, month in enumerate(MONTHS[:6])),
        ["Month", "Forecast (m3/s)"],
        *([month, n] for n, month in enumerate(MONTHS[6:], 6)),
    ],
}


@pytest.mark.parametrize("name", BY_MONTH)
def test_every_month_gets_its_own_flow(name):
    assert entered(BY_MONTH[name]) == TWELVE


def broken_by(*row, header=("Month", "Flow")):
    return [list(header), *([m, 5] for m in MONTHS[:6]), list(row), *([m, 5] for m in MONTHS[6:])]


def swapped(day):
    return datetime(day.year, day.day, day.month) if day.day <= 12 else f"{day:%d/%m/%Y}"


WATER_YEAR = [[2025, name, 5] for name in (*NAMES[9:], *NAMES[:9])]
REFUSED = {
    "a second header": (broken_by("Mes", "Pronóstico (hm³)"), "B8", "second table"),
    "a second header without a unit": (broken_by("Month", "Volume"), "B8", "second table"),
    "a second quantity": (broken_by("Month", "Cota"), "B8", "second table"),
    "a title half way": (broken_by("Values in cfs"), "A8", "second table"),
    "a unit half way": (broken_by(None, "TAF"), "B8", "second table"),
    "a note half way": (broken_by(date(2026, 1, 1), 5, "hm³"), "C8", "second table"),
    "columns that move": (
        [
            ["Date", "Flow", "Other"],
            [MONTHS[0], 1, 2],
            ["Date", "Other", "Flow"],
            [MONTHS[1], 2, 1],
        ],
        "B3",
        "second table",
    ),
    "a second table of years": (
        [["Year", *NAMES], [2024, *range(12)], ["Forecast (hm³)"], [2025, *range(12)]],
        "A3",
        "second table",
    ),
    "a year in another unit": (
        [["Year", *NAMES], [2024, *range(12)], ["2025 (hm³)", *range(12)]],
        "A3",
        "second table",
    ),
    "two dates": (
        [["Issued", "Valid", "Flow"], *([m, m + timedelta(400), 5] for m in MONTHS)],
        "B1",
        "second column",
    ),
    "water years": ([["Año hidrológico", "Mes", "Caudal"], *WATER_YEAR], "A1", "water years"),
    "water years called years": ([["Year", "Month", "Flow"], *WATER_YEAR], "A5", "water years"),
    "half swapped": ([["Date", "Flow"], *([swapped(d), 5] for d in days(59))], "A3", "swapped"),
    "a level": ([["Fecha", "Nivel del lago"], [MONTHS[0], 700]], "B1", "another quantity"),
    "a volume": ([["Fecha", "Volumen"], [MONTHS[0], 700]], "B1", "another quantity"),
    "the storage": ([["Date", "Storage (hm³)"], [MONTHS[0], 700]], "B1", "another quantity"),
    "a rival": ([["Date", "Net inflow", "Caudal", "Flow"], [MONTHS[0], 1, 2, 3]], "A1", "several"),
    "two stations": (
        [["Date", "Site", "Q"], *([d, s, 5] for d in DAYS for s in "AB")],
        "B1",
        "(A, B)",
    ),
    "an early year": ([["Month", "Flow"], ["1799-01", 5]], "A2", "1800 to 2999"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_would_be_misread_is_refused_by_its_cell(name):
    rows, address, words = REFUSED[name]
    assert words in refusal(rows)[f"S!{address}"]


def test_the_cure_for_another_quantity_works():
    assert (
        "“Volume” with their unit"
        in refusal([["Mes", "Caudal"], ["2025-01", 100]], VOLUMES)["S!B1"]
    )
    found = resampled([["Mes", "Volume (m³/s)"], ["2025-01", 100]], sheet=VOLUMES)
    assert found.values[JANUARY].value == pytest.approx(267.84)


def test_a_note_beside_the_list_gives_its_unit_but_a_side_sum_does_not():
    rows = [["Month", "Inflow"], [MONTHS[0], 5], [MONTHS[1], 5]]
    assert read([rows[0], [*rows[1], "Values in hm³"], rows[2]])[0].unit.symbol == "hm³"
    assert read([rows[0], [*rows[1], None, "Lake", "hm³"], rows[2]])[0].unit.symbol == "m³/s"


def test_a_column_that_is_passed_over_is_named():
    rows = [["Month", "Price", "Price revised"], [MONTHS[0], 5, 6]]
    assert "“Price revised” is not read" in read(rows, PRICES)[1]["S!C2"]


def test_months_that_excel_made_into_days_are_named():
    rows = [["Month", "Flow"], *([day, 5] for day in days(12))]
    assert "swapped" in str(resampled(rows).faults[JANUARY].message)


PLANTS = ("Alicurá", "Piedra del Águila", "Arroyito")
BY_PLANT = {
    "columns": [
        ["Month", "alicura (m³/s)", "Caudal Piedra del Aguila", "Total"],
        [MONTHS[0], 1, 2, 3],
    ],
    "rows": [["Central", "Mes", "Caudal"], [PLANTS[0], MONTHS[0], 1], [PLANTS[1], MONTHS[0], 2]],
    "years": [["Plant", "Year", "Jan", "Feb"], [PLANTS[0], 2025, 1], [PLANTS[1], 2025, 2]],
    "merged": SheetGrid(
        [
            ["Year", "Plant", "Jan", "Feb"],
            [2024, PLANTS[0], 7],
            [2025, None, 1],
            [2025, PLANTS[1], 2],
        ],
        [(2, 2, 3, 2)],
    ),
}


def by_plant(rows, sheet=FLOWS):
    log = Log()
    found = series_by_plant(Block("S", 1, 1, rows), sheet.fields[0], PLANTS, log) or {}
    values = {plant: resample(one, JANUARY).as_entered(JANUARY) for plant, one in found.items()}
    return by_cell(log.errors) or pytest.approx(values)


@pytest.mark.parametrize("name", BY_PLANT)
def test_a_series_may_come_by_plant(name):
    assert by_plant(BY_PLANT[name]) == {PLANTS[0]: 1, PLANTS[1]: 2}


def test_a_price_for_no_plant_is_for_all():
    assert by_plant([["Month", "Price", "Arroyito"], [MONTHS[0], 1, 2]], PRICES) == {
        "": 1,
        "Arroyito": 2,
    }
    assert by_plant([["Month", "Price"], [MONTHS[0], 1]], PRICES) == {"": 1}


def test_an_unknown_plant_is_refused_by_its_cell():
    assert "“Arroyito”?" in by_plant([["Month", "Alicurá", "Aroyito"], [MONTHS[0], 1, 2]])["S!C1"]
    assert "Chocón" in by_plant([*BY_PLANT["rows"], ["Chocón", MONTHS[0], 3]])["S!A4"]
    assert "no plant" in by_plant([*BY_PLANT["rows"], [None, MONTHS[1], 3]])["S!A4"]


@pytest.mark.parametrize(
    ("below", "is_stray"),
    [
        ([[], ["Tipo de cambio", 1050]], False),
        ([["Percentil 10", 4]], False),
        ([[None, 66]], False),
        ([[], [None, 7]], False),
        ([[None, 7]], True),
        ([["Enro 26", 7]], True),
        ([["2026-13", 7]], True),
    ],
)
def test_a_side_calculation_is_no_row_with_a_mistyped_date(below, is_stray):
    rows = [["Month", "Flow"], *([month, n] for n, month in enumerate(MONTHS))]
    assert bool(read(rows + below)[0].undated_values) is is_stray


def test_a_merged_flow_holds_in_each_month_but_a_merged_volume_is_unclear():
    rows = SheetGrid([["Year", *NAMES[:3]], [2025, 5, None, 7]], [(2, 2, 2, 3)])
    assert list(entered(rows).values()) == [5, 5, 7]
    assert set(by_cell(resampled(rows, sheet=VOLUMES).faults.values())) == {"S!B2", "S!C2"}
