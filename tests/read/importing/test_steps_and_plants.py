"""Imports into weekly and daily plans and into rivers, with bands, and from several files."""

import csv
from datetime import date, timedelta
from pathlib import Path

import pytest

from alicura_xl.cli.main import main
from alicura_xl.model.findings import InputError
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.spans import Days, Month
from alicura_xl.read.case import read_case
from alicura_xl.read.files.csv_file import read_csv
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.read.importing.edits import KINDS, import_series
from alicura_xl.read.importing.question import Question
from alicura_xl.template.examples import example_grids
from tests.read.books import FOLSOM, needs_folsom, settings, small, to_book, turned
from tests.read.series.tables import days, resampled, times

EXPORTS = Path(__file__).with_name("exports")  # agencies' layouts, with invented numbers
FIRST = date(2023, 1, 2)
DAYS = days(90, date(2023, 1, 1))
HOURS = times(90 * 24, times(1)[0].replace(year=2023))


def weekly(**changed):
    return small(**{"step": "week", "start_date": FIRST, "periods": 12} | changed)


@pytest.fixture
def load(tmp_path):
    def load(grids, kind, *tables, **options):
        paths = [tmp_path / f"in{n}.csv" for n in range(len(tables))]
        for path, rows in zip(paths, tables, strict=True):
            with path.open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(rows)
        imported = import_series(grids, paths, kind, **options)
        assert imported.message.render("es") != str(imported.message)
        return imported.apply(grids), str(imported.message)

    return load


def inflows(case):
    """Of a plant, or of a case that has one."""
    plant = getattr(case, "plant", case)
    return pytest.approx([period.inflow.value for period in plant.periods])


@pytest.mark.parametrize(
    "sheet",
    [
        [["Year", "Jan", "Feb", "Mar", "Total"], [2023, 31, 56, 93, 180], ["A note"]],
        [["Month", "Volume"], ["2023-01", 31], ["2023-02", 56], ["2023-03", 93]],
        [["Year", "Month", "Volume"], [2023, 1, 31], [2023, 2, 56], [2023, 3, 93]],
        turned([["Month", "Volume"], ["2023-01", 31], ["2023-02", 56], ["2023-03", 93]]),
        turned([["Year", "Jan", "Feb", "Mar"], [2023, 31, 56, 93]]),
    ],
)
@pytest.mark.parametrize(("first", "count"), [(40, 10), (31, 28), (45, 1), (20, 70)])
def test_days_go_in_among_months_which_keep_their_other_days(load, sheet, first, count):
    rows = [["Day", "Inflow (hm³)"], *([day, 10] for day in DAYS[first : first + count])]
    grids, _ = load(weekly() | {"III Volumes": sheet}, "volumes", rows)
    daily = [10 if first <= n < first + count else day.month for n, day in enumerate(DAYS)]
    case = read_case(grids)
    assert inflows(case) == [sum(daily[n : n + 7]) for n in range(1, 85, 7)]
    assert not [finding for finding in case.warnings if finding.area]


def test_a_file_keeps_the_resolution_that_the_step_needs(load):
    rows = [[time, time.day] for time in HOURS]
    for grids, count in ((small(), 3), (weekly(), 90), (weekly(bands_from_prices=3), 2160)):
        assert len(load(grids, "prices", rows)[0]["I Prices"]) == 1 + count
    by_week = [[day, n] for n, day in enumerate(days(12, FIRST, 7))]
    grids, message = load(weekly() | {"I Prices": []}, "prices", by_week)
    assert "12 weeks" in message
    assert [period.price.value for period in read_case(grids).plant.periods] == list(range(12))


def test_months_replace_the_days_of_a_list(load):
    grids = small() | {"III Volumes": [["Date", "Volume"], *([day, 1] for day in DAYS)]}
    assert inflows(read_case(load(grids, "volumes", [["2023-02", 56]])[0])) == [31, 56, 31]


def test_a_gap_costs_its_own_period_unless_it_is_allowed(load):
    rows = [["Date", "hm3"], *([day, -999 if day == DAYS[40] else 2] for day in DAYS)]
    grids, message = load(small(), "volumes", rows)
    assert inflows(read_case(grids)) == [62, 2, 62]
    assert "Left out as incomplete: Feb 2023" in message
    assert "in0.csv!B42" in message
    assert inflows(read_case(load(small(), "volumes", rows, missing=4)[0])) == [62, 56, 62]
    allowed = small(missing_days_allowed=4)
    assert inflows(read_case(load(allowed, "volumes", rows)[0])) == [62, 56, 62]
    assert inflows(read_case(load(weekly(), "volumes", rows, missing=15)[0])) == [14] * 12


@pytest.mark.parametrize("book", [small, weekly])
def test_imported_bands_are_those_of_the_pasted_hours(load, book):
    rows = [["Date", "Price"], *([t, (t.hour - 11.5) * t.month] for t in HOURS)]  # a mean of zero
    own = [["Band", "Hours a day", "Price factor"], ["Peak", 4, 2], ["Rest", 20, 0.8]]
    grids = load(book() | {"Price bands": own}, "prices", rows, bands=9)[0]
    grids = load(grids, "prices", rows, bands=4)[0]
    pasted = read_case(book(bands_from_prices=4) | {"I Prices": rows})
    for ours, theirs in zip(read_case(grids).plant.periods, pasted.plant.periods, strict=True):
        assert ours.price.value == pytest.approx(0)
        assert [band.name for band in ours.bands] == [band.name for band in theirs.bands]
        numbers = [[n for band in period.bands for n in band[1:4]] for period in (ours, theirs)]
        assert numbers[0] == pytest.approx(numbers[1])
    assert [row[:3] for row in grids["Price bands"][:3]] == own
    with_setting = read_case(grids | {"Settings": book(bands_from_prices=2)["Settings"]})
    assert with_setting.plant.periods[1].bands[3].premium < 0


@pytest.mark.parametrize(
    ("grids", "kind", "options", "words"),
    [
        (small(), "flows", {"bands": 3}, "made from prices"),
        (small(), "prices", {"bands": 0}, "1 to 48"),
        (small(), "prices", {"bands": 3}, "one price for each period"),
        (weekly(start_date=None), "prices", {"bands": 3}, "Set Start date"),
        (small(), "prices", {"missing": float("nan")}, "0 to 50"),
        (small(), "prices", {"plant": "A"}, "no sheet Plants"),
        (small(step="fortnight"), "prices", {}, "Settings!B4"),
    ],
)
def test_options_that_cannot_be_met_are_refused(load, grids, kind, options, words):
    with pytest.raises(InputError, match=words):
        load(grids, kind, [["2023-01", 5], ["2023-02", 5]], **options)


def test_several_files_make_one_series(load):
    first = [["Date", "hm3"], *([day, 8.64] for day in DAYS[:45])]
    second = [["Date", "m3/s"], *([day, 100] for day in DAYS[45:])]
    grids = load(small(), "volumes", first, second, first[:9])[0]
    assert inflows(read_case(grids)) == [267.84, 241.92, 267.84]
    with pytest.raises(InputError, match=r"in1.csv!B2: 2023-01-01 is given twice"):
        load(small(), "volumes", first, [first[0], [DAYS[0], 1], [DAYS[1], 8.64]])


def test_each_question_can_be_answered(load):
    rows = [["code", "name", "date", "low", "high"]]
    rows += [
        [c, name, d, n, n + 1] for d in DAYS for c, name, n in (("S", "Sul", 1), ("N", "Norte", 3))
    ]
    answers = {}
    for argument, choice in (("column", "N: high"), ("unit", "$/kWh")):
        with pytest.raises(Question) as caught:
            load(small(), "prices", rows, ask_unit=True, **answers)
        assert (caught.value.argument, choice in caught.value.choices) == (argument, True)
        answers[argument] = choice
    for column in ("N: high", "norte high"):
        grids = load(small(), "prices", rows, column=column, unit="$/kWh", ask_unit=True)[0]
        assert read_case(grids).plant.periods[0].price.value == 4000


def test_a_unit_that_is_given_overrules_none(load):
    with pytest.raises(InputError, match="kWh"):
        load(small(), "volumes", [["Date", "Inflow (kWh)"], ["2023-01", 5]], unit="hm3")
    grids = load(small(), "volumes", [["Date", "Caudal"], ["2023-02", 100]], unit="m3/s")[0]
    assert inflows(read_case(grids)) == [1, 241.92, 3]


def test_storage_goes_through_the_curve_either_way(load):
    actual = [["Month", "Turbined", "Spilled", "Volume"], ["2023-01", 1, 0], ["2023-02", 1, 0]]
    rows = [["Fecha", "Cota lago"], ["2023-01", 104], ["2023-02", 140]]
    grids, message = load(small() | {"Actual": actual}, "storage", rows)
    assert [row[3:] for row in grids["Actual"][1:]] == [[40], []]
    assert "in0.csv!B3: 140 m is beyond the curve" in message
    actual[0][3] = "Level"
    grids, _ = load(small() | {"Actual": actual}, "storage", [["2023-01", 70]])
    assert grids["Actual"][1][3] == 107


def test_daily_losses_leave_a_months_limit_whole(load):
    limits = [["Month", "Maximum volume"], [date(2023, 1, 1), 90], ["February", 80]]
    grids = load(weekly() | {"Limits": limits}, "losses", [[day, 0.1] for day in DAYS])[0]
    before, after = read_case(weekly() | {"Limits": limits}), read_case(grids)
    assert [period.losses.value for period in after.plant.periods] == pytest.approx([0.7] * 12)
    tightest = [
        [p.tightest(LimitKind.MAX_VOLUME) for p in case.plant.periods] for case in (before, after)
    ]
    assert tightest[0] == tightest[1]


def river(volumes):
    curve = [[name, *row] for name in ("Alta", "Baja") for row in small()["IV Curve"][1:]]
    return small() | {
        "Settings": settings(months=3),
        "Plants": [
            ["Plant", "Flows into", "Initial volume", "Maximum turbined volume"],
            ["Alta", "Baja", 50, 30],
            ["Baja", None, 50, 30],
        ],
        "IV Curve": [["Plant", "Level", "Volume", "Efficiency"], *curve],
        "III Volumes": volumes,
    }


@pytest.mark.parametrize(
    "sheet",
    [
        [["Plant", "Year", "Jan", "Feb", "Mar"], ["Alta", 2023, 1, 2, 3]],
        [["Month", "Alta"], ["2023-01", 1], ["2023-02", 2], ["2023-03", 3]],
        [["Month", "Plant", "Volume"], *([f"2023-0{n}", "Alta", n] for n in (1, 2, 3))],
    ],
)
def test_a_plant_takes_its_own_series(load, sheet):
    rows = [["2023-01", 7], ["2023-02", 8], ["2023-03", 9]]
    with pytest.raises(Question, match="“Alta”, “Baja”"):
        load(river(sheet), "volumes", rows)
    grids = load(river(sheet), "volumes", rows, plant="baja")[0]
    grids = load(grids, "losses", [["2023-02", 0.5]], plant="Baja")[0]
    grids = load(grids, "prices", [[t, t.hour] for t in HOURS], plant="Baja", bands=2)[0]
    upper, lower = read_case(grids).plants
    assert (inflows(upper), inflows(lower)) == ([1, 2, 3], [7, 8, 9])
    second = [plant.periods[1] for plant in (upper, lower)]
    assert [(p.losses.value, p.price.value, len(p.bands)) for p in second] == [
        (0, 20, 1),
        (0.5, 11.5, 2),
    ]


def test_a_file_by_plant_fills_every_plant(load):
    rows = [["Date", "Baja", "Alta"], *([day, 2, 1] for day in DAYS)]
    empty = [["Year", "Jan", "Feb", "Mar"]]
    upper, lower = read_case(load(river(empty), "volumes", rows)[0]).plants
    assert (inflows(upper), inflows(lower)) == ([31, 28, 31], [62, 56, 62])


def test_the_command_takes_workbooks_and_says_what_it_left(tmp_path, capsys):
    book, source, out = (tmp_path / f"{name}.xlsx" for name in ("book", "source", "out"))
    to_book(small() | {"My notes": [["mine"]]}).save(book)
    tables = {"Read me": [["Prices"]], "North": [[DAYS[0], 5]], "South": [[DAYS[0], 6]]}
    to_book(tables).save(source)
    command = ["import", str(book), "prices", str(source), "-o", str(out)]
    assert main(command) == 2
    assert "--sheet on the command line): “North”, “South”" in capsys.readouterr().err
    assert main([*command, "--sheet", "south"]) == 0
    assert "the sheet “My notes”" in capsys.readouterr().out
    assert read_case(load_grids(out)).plant.periods[0].price.value == 6
    assert main([*command[:-1], str(source), "--sheet", "south"]) == 2


@pytest.mark.parametrize(
    ("name", "kind", "options", "expected"),
    [
        ("missing_code", "flows", {"missing": 5}, [100]),
        ("gap", "flows", {}, [100] * 2),
        ("na", "volumes", {}, [40] * 24),
        ("portuguese", "volumes", {}, [40] * 12),
        ("two_regions", "prices", {"column": "B"}, [200]),
        *((name, "prices", {}, [50]) for name in ("hours_across", "intervals", "hour_ranges")),
        ("step_change", "prices", {}, [50] * 2),
        ("long_names", "prices", {"column": "North coast and islands"}, [50]),
        *((name, "flows", {}, [28.316846592]) for name in ("compact_time", "unit_column")),
        ("agno", "flows", {}, [100]),
        ("weekly", "flows", {}, [100] * 2),
    ],
)
def test_agencies_files_imported_or_pasted(name, kind, options, expected):
    sheet, path = KINDS[kind][0], EXPORTS / f"{name}.csv"
    imported = import_series({}, path, kind, **options)
    tables = [imported.apply({})[imported.sheet]] + [read_csv(path).rows] * (not options)
    for rows in tables:
        found = resampled(rows, sheet=sheet)
        per = {month: month.hm3_per_m3s if kind == "flows" else 1 for month in found.values}
        assert [one.value / per[m] for m, one in found.values.items()] == pytest.approx(expected)


@needs_folsom
def test_folsom_by_the_week(tmp_path):
    lines, path = FOLSOM.read_text().splitlines(), tmp_path / "last-years.csv"
    path.write_text("\n".join([lines[0], *lines[-2000:]]))
    taf, start, grids = 1.23348183754752, date(2013, 10, 3), dict(example_grids("blank"))
    grids["Settings"] = settings(
        step="week", start_date=start, periods=104, initial_volume=440, maximum_turbined_volume=600
    )
    grids["I Prices"] = [[str(Month(2013, 1) + n), 30] for n in range(48)]
    grids["IV Curve"] = [["Level", "Volume", "Efficiency"], [64, 0, 60], [143, 1300, 250]]
    for kind, column in {"volumes": "inflow", "losses": "evap", "release": "outflow"}.items():
        grids = import_series(grids, path, kind, column=column, unit="TAF/day").apply(grids)
    grids = import_series(grids, path, "storage", column="storage", unit="TAF").apply(grids)
    case = read_case(grids)
    with path.open() as file:
        record = {date.fromisoformat(row[""]): row for row in csv.DictReader(file)}
    assert len(case.plant.history.inflows) == (len(record) - (start - min(record)).days % 7) // 7
    for period in case.plant.periods:
        week = [record[period.span.first + timedelta(n)] for n in range(7)]
        sums = [sum(float(day[name]) for day in week) for name in ("inflow", "evap", "outflow")]
        turbined, spilled, volume = (one.value for one in case.plant.history.actual[period.span])
        found = [period.inflow.value, period.losses.value, turbined + spilled, volume]
        assert found == pytest.approx([taf * n for n in (*sums, float(week[-1]["storage"]))])
    assert all(one.quiet for one in case.warnings if "incomplete" in str(one.message))
    assert case.plant.periods[0].span == Days(start, 7)
