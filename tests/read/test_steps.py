"""Plans by the week and the day: their horizon, and rules and records shared out by days."""

import random
from datetime import date, datetime, timedelta

import pytest

from alicura_xl.model.case import UNKNOWN, Band
from alicura_xl.model.findings import InputError
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.spans import Days, Month
from alicura_xl.read.case import read_case
from tests.read.books import errors, small, warnings

MONDAY = date(2023, 1, 23)


def weekly(limits=None, **changed):
    """Three weeks, of which the second has two days of January and five of February."""
    grids = small(**{"step": "week", "start_date": MONDAY, "periods": 3} | changed)
    return grids | ({"Limits": limits} if limits else {})


def tightest(grids, bound):
    found = (period.tightest(bound) for period in read_case(grids).plant.periods)
    return pytest.approx([limits[0].value if limits else None for limits in found])


def test_monthly_figures_are_shared_out_by_days():
    case = read_case(
        weekly([["Month", "Losses", "Evaporation (mm)"], ["Jan", 31, 62], ["Feb", 56]])
    )
    assert case.spans == [Days(MONDAY, 7) + n for n in range(3)]
    week = case.plant.periods[1]
    assert (week.price.value, week.inflow.value) == pytest.approx((120 / 7, 2 / 31 + 10 / 28))
    assert (week.losses.value, week.evaporation.value) == pytest.approx((12, 0.004))
    assert str(week.losses.cell) == "Limits!B3"
    assert tightest(weekly(), LimitKind.MAX_TURBINED) == [210 / 31, 60 / 31 + 150 / 28, 7.5]
    assert set(case.plant.history.prices) == set(case.plant.history.inflows) > set(case.spans)


@pytest.mark.parametrize(
    ("settings", "first", "count"),
    [
        ({"step": "week"}, date(2023, 1, 1), 12),
        ({"step": "diario"}, date(2023, 1, 1), 90),
        ({"step": "semana", "start_month": "Feb 2023", "months": 1}, date(2023, 2, 1), 4),
        ({"step": "day", "start_date": "2023-03-30"}, date(2023, 3, 30), 2),
        ({"start_date": date(2023, 2, 1), "periods": 1}, date(2023, 2, 1), 1),
    ],
)
def test_the_horizon(settings, first, count):
    case = read_case(small(**settings))
    assert (case.spans[0].first, len(case.spans)) == (first, count)
    assert not [finding for finding in case.warnings if not finding.quiet]


def test_horizon_faults_speak_of_the_step():
    assert "not what Months says" in warnings(weekly(months=3))["Settings!B7"]
    assert "day or the month first" in errors(weekly(start_date="02/01/2023"))["Settings!B5"]
    assert "has no week" in errors(weekly(start_date=date(2024, 1, 1), periods=None))["Settings!B5"]
    assert "Start date or Periods" in "".join(errors(weekly(periods=20)).values())


def test_the_same_rules_mean_the_same_at_any_step():
    """Against a count of days, on rows that start and end anywhere."""
    rng = random.Random(1)
    for _ in range(20):
        first = date(2023, 1, 1) + timedelta(rng.randrange(80))
        last = first + timedelta(rng.randrange(40))
        rows = [
            ["Month", "Until", "Minimum release (hm³/month)", "Available power (%)"],
            ["All", None, 9],
            ["Feb", None, 14, 80],
            [first.isoformat(), last.isoformat(), 20, 25],
        ]
        for step in ("month", "week", "day"):
            grids = small(step=step, installed_power=1) | {"Limits": rows}
            least, most, energy = [], [], []
            for span in read_case(grids).spans:
                days = [span.first + timedelta(n) for n in range(span.days)]
                rule = [
                    (20, 0.25) if first <= d <= last else (14, 0.8) if d.month == 2 else (9, 1)
                    for d in days
                ]
                lengths = [Month(2023, day.month).days for day in days]
                least.append(sum(r[0] / n for r, n in zip(rule, lengths, strict=True)))
                most.append(sum(30 * r[1] / n for r, n in zip(rule, lengths, strict=True)))
                energy.append(sum(24 * r[1] for r in rule))
            assert tightest(grids, LimitKind.MIN_RELEASE) == least
            assert tightest(grids, LimitKind.MAX_TURBINED) == most
            assert tightest(grids, LimitKind.MAX_POWER) == energy


def test_a_level_holds_on_the_last_day_and_a_mixed_limit_names_its_main_cell():
    rows = [["Month", "Maximum level", "Minimum flow"], ["Jan", 106, 1], ["Feb", 108, 2]]
    assert tightest(weekly(rows), LimitKind.MAX_VOLUME) == [60, 80, 80]
    (flow,) = read_case(weekly(rows)).plant.periods[1].tightest(LimitKind.MIN_FLOW)
    assert (str(flow.cell), flow.typed) == ("Limits!C3", pytest.approx(2))
    assert (flow.value, flow.per_unit) == pytest.approx((12 * 0.0864, 5 * 0.0864))
    assert [(str(x.cell), x.per_unit) for x in flow.others] == [
        ("Limits!C2", pytest.approx(0.1728))
    ]


@pytest.mark.parametrize(
    ("header", "dates", "expected"),
    [
        ("Month", [date(2023, 1, 25)], [28, None, None]),  # the week that holds it
        ("Month", ["Feb 2023"], [None, 5, 7]),
        ("Month", [date(2023, 2, 1)], [None, 5, 7]),  # as Excel holds "Feb 2023"
        ("Date", [date(2023, 2, 1)], [None, 28, None]),
        ("Date", [date(2023, 2, 1), date(2023, 3, 1)], [None, 5, 7]),
        ("Date", [date(2023, 1, 29), date(2023, 1, 30), date(2023, 1, 31)], [28, 56, None]),
    ],
)
def test_what_a_lone_date_covers(header, dates, expected):
    rows = [[header, "Minimum release"], *([day, 28] for day in dates)]
    assert tightest(weekly(rows), LimitKind.MIN_RELEASE) == expected


def test_what_is_unclear_or_too_fine_is_said():
    rows = [["Month", "Minimum flow"], [date(2023, 2, 1), 1], [date(2023, 1, 24), 2]]
    assert "from 1 Feb to 28 Feb 2023" in warnings(weekly(rows))["Limits!A2"]
    rows = [["Date", "Minimum flow", "Until"], [*rows[1], date(2023, 2, 1)]]
    assert not any(cell.startswith("Limits") for cell in warnings(weekly(rows)))
    rows = [["Date", "Until", "Minimum release", "Maximum level"], [MONDAY, "2023-01-25", 31, 105]]
    said = warnings(weekly(rows))
    assert "hm³ a month" in said["Limits!C2"]
    assert "only some days of the week" in said["Limits!D2"]
    rows[0][2] = "Minimum release (hm³/month)"
    assert tightest(weekly(rows), LimitKind.MIN_RELEASE) == [3, None, None]
    assert "Limits!C2" not in warnings(weekly(rows))


def test_a_maximum_on_a_few_days_is_named_where_it_cannot_act():
    across = [["Date", "Until", "Maximum fall"], ["2023-01-28", "2023-01-31", 0.1]]
    assert "no effect" in warnings(weekly(across))["Limits!C2"]
    listed = [["Date", "Maximum level"], *([MONDAY + timedelta(n), 105] for n in range(10))]
    assert [cell for cell in warnings(weekly(listed)) if "Limits" in cell] == ["Limits!B9"]


def test_a_week_in_two_tables_of_inflows():
    grids = weekly()
    grids["III Volumes"] = [["Year", "Jan", "Feb"], [2023, 31]]
    grids["II Flows"] = [["Year", "Jan", "Feb"], [2023, None, 10]]
    inflows = [period.inflow.value for period in read_case(grids).plant.periods]
    assert inflows == pytest.approx([7, 2 + 5 * 0.864, 7 * 0.864])


def test_bands_by_month_serve_weeks():
    rows = [["Band", "Hours a day", "Price factor", "Month", "Premium"]]
    rows += [["Peak", 6, 2], ["Rest", 18, 1], ["Peak", 12, 1, "Feb", 7], ["Rest", 12, 1]]
    first, mixed, last = (
        p.bands for p in read_case(weekly() | {"Price bands": rows}).plant.periods
    )
    assert (first[0], last[0]) == (Band("Peak", 0.25, 2), Band("Peak", 0.5, 1, 7))
    assert mixed[0][1:4] == pytest.approx((3 / 7, 7 / 6, 35 / 6))


def hourly(**settings):
    hours = (datetime(2023, 1, 23) + timedelta(hours=n) for n in range(21 * 24))
    prices = [["Date", "Price"], *([hour, 50 if hour.hour >= 18 else 10] for hour in hours)]
    return weekly(**settings) | {"I Prices": prices}


def test_bands_from_prices():
    assert "Set Bands from prices" in warnings(hourly())["I Prices!A1"]
    case = read_case(hourly(bands_from_prices=2))
    week = case.plant.periods[1]
    sold = [(band.share, week.price.value + band.premium) for band in week.bands]
    assert sold == [pytest.approx((0.25, 50)), pytest.approx((0.75, 10))]
    assert not [finding for finding in case.warnings if not finding.quiet]
    assert "no finer" in warnings(weekly(bands_from_prices=2))["Settings!B7"]


def test_the_actual_operation_by_the_week():
    days = [MONDAY + timedelta(n) for n in range(-2, 16)]
    rows = [["Date", "Turbined", "Spilled", "Volume"], *([day, 1, 0, day.day] for day in days)]
    case = read_case(weekly() | {"Actual": rows})
    found = {
        span.first: [one.value for one in read] for span, read in case.plant.history.actual.items()
    }
    assert found == {MONDAY: [7, 0, 29], date(2023, 1, 30): [7, 0, 5]}
    assert not [finding for finding in case.warnings if finding.cell.sheet == "Actual"]


def test_later_prices_may_be_unknown_but_not_the_first():
    grids = small(start_month="Jan 2023", months=3)
    del grids["I Prices"][2:]
    case = read_case(grids, open_future=True)
    assert ([period.price for period in case.plant.periods][1:], case.is_open) == (
        [UNKNOWN] * 2,
        True,
    )
    assert "no price for Feb 2023 to Mar 2023" in errors(grids)["I Prices!B2"]
    grids["I Prices"][1][0] = "2022-12"
    with pytest.raises(InputError, match=r"no price for Jan 2023\."):
        read_case(grids, open_future=True)
