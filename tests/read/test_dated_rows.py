"""Every way of dating a limit, at each step: it holds for the days meant, or says which it took."""

from datetime import date, datetime, timedelta
from itertools import product

import pytest

from alicura_xl.model.limits import LimitKind
from alicura_xl.read.case import read_case
from alicura_xl.read.values import grids_from_values
from tests.read.books import errors, small

START, STEPS = date(2025, 5, 5), {"month": 5, "week": 20, "day": 140}
MONTHS = [f"2025-{month:02d}" for month in range(5, 10)]


def on(month, day):
    return date(2025, month, day)


def days(first, last):
    return {first + timedelta(count) for count in range((last - first).days + 1)}


JUNE_AND_JULY, FORTNIGHT = days(on(6, 1), on(7, 31)), days(on(6, 30), on(7, 13))
ONWARDS = days(on(6, 16), on(12, 31))
# A row's start and end, and the days that the user means. These are clear in every plan.
CLEAR = [
    *((on(6, 30), on(7, 13), FORTNIGHT), ("2025-06-30", "2025-07-13", FORTNIGHT)),
    *(("30/06/2025", "13/07/2025", FORTNIGHT), ("30 de junio de 2025", "13 Jul 2025", FORTNIGHT)),
    *((45_838, 45_851, FORTNIGHT), ("2025-W27", "2025-W28", FORTNIGHT)),
    *((on(6, 30), "2025-S28", FORTNIGHT), ("30 Jun", "13 Jul", FORTNIGHT)),
    *(("Jun 2025", "jul 2025", JUNE_AND_JULY), ("2025-06", "2025-07", JUNE_AND_JULY)),
    *(("June", "Julio", JUNE_AND_JULY), (on(6, 1), on(7, 31), JUNE_AND_JULY)),
    *((on(6, 1), "July", JUNE_AND_JULY), ("1 Jun", "31 de julio", JUNE_AND_JULY)),
    *((on(7, 2), on(7, 2), {on(7, 2)}), (on(6, 30), "2025-07-13 24:00", FORTNIGHT)),
    *((on(6, 16), "onwards", ONWARDS), (on(6, 16), date(9999, 12, 31), ONWARDS)),
    *((on(6, 16), "31/12/9999", ONWARDS), (on(6, 16), "hasta nuevo aviso", ONWARDS)),
]
# These have two natural readings, and the user may mean either.
UNCLEAR = [
    *((on(6, 1), on(7, 1), JUNE_AND_JULY), (on(6, 1), on(7, 1), days(on(6, 1), on(7, 1)))),
    *((on(7, 2), None, {on(7, 2)}), (on(6, 30), None, {on(6, 30)}), (on(6, 16), None, ONWARDS)),
    *(("2025-W27", None, days(on(6, 30), on(7, 6))), ("Jun 2025", None, days(on(6, 1), on(6, 30)))),
    (datetime(2025, 7, 2, 22), datetime(2025, 7, 3, 4), {on(7, 3)}),
]
HEADERS = [("Month", "Until"), ("Date", "Until"), ("From", "To"), ("Desde", "Hasta")]
HEADERS += [("Fecha inicio", "Fecha fin"), ("Start", "End")]


def plan(step, rows):
    start = {"start_month": "May 2025"} if step == "month" else {"start_date": START}
    return small(step=step, periods=STEPS[step], **start) | {
        "I Prices": [["Month", "Price"], *([month, 10] for month in MONTHS)],
        "III Volumes": [["Month", "Volume"], *([month, 5] for month in MONTHS)],
        "Limits": rows,
    }


def days_limited(case):
    """How many days of each period have the minimum flow of 1 m³/s."""
    limits = (period.tightest(LimitKind.MIN_FLOW) for period in case.plant.periods)
    return [round(own[0].value / 0.0864, 6) if own else 0 for own in limits]


def days_meant(case, meant):
    return [len(meant & days(span.first, span.last)) for span in case.spans]


def said(case):
    return [
        str(f.message) for f in case.warnings if case.in_horizon(f) and f.cell.sheet == "Limits"
    ]


@pytest.mark.parametrize(("step", "header"), list(product(STEPS, HEADERS)))
def test_a_clear_row_holds_for_its_days_without_a_word(step, header):
    for start, end, meant in CLEAR:
        case = read_case(plan(step, [[*header, "Minimum flow"], [start, end, 1]]))
        assert (days_limited(case), said(case)) == (days_meant(case, meant), []), (start, end)


@pytest.mark.parametrize(("step", "header"), list(product(STEPS, HEADERS)))
def test_an_unclear_row_is_read_as_meant_or_says_which_days_it_took(step, header):
    for start, end, meant in UNCLEAR:
        by_month = header[0] == "Month" and step == "month" and not isinstance(start, datetime)
        if by_month or (meant is ONWARDS and header[0] in ("Month", "Date")):
            continue  # the header itself rules this meaning out
        case = read_case(plan(step, [[*header, "Minimum flow"], [start, end, 1]]))
        [shown] = [read for read in case.inputs if read.is_detail]
        assert days_limited(case) == days_meant(case, days(shown.first.first, shown.last.last))
        if days_limited(case) != days_meant(case, meant):
            reading = str(shown.note).removeprefix("Minimum flow 1 m³/s ")
            assert said(case)[0].startswith(f"This row holds {reading}."), (start, end)


@pytest.mark.parametrize(
    ("header", "typed", "words", "advised", "meant"),
    [
        ("Week", [on(6, 30), on(7, 7)], "last week", [on(6, 30), on(7, 13)], FORTNIGHT),
        (
            "From",
            ["Jun 10", "Jul 31"],
            "as years",
            ["10 Jun", "31 Jul"],
            days(on(6, 10), on(7, 31)),
        ),
    ],
)
def test_an_end_with_two_readings_and_its_advice(header, typed, words, advised, meant):
    names = [header, "Until", "Minimum flow"]
    assert words in said(read_case(plan("week", [names, [*typed, 1]])))[0]
    case = read_case(plan("week", [names, [*advised, 1]]))
    assert (days_limited(case), said(case)) == (days_meant(case, meant), [])


@pytest.mark.parametrize("step", STEPS)
def test_days_of_every_year_may_cross_the_new_year(step):
    case = read_case(plan(step, [["From", "To", "Minimum flow"], ["15 Sep", "20 May", 1]]))
    meant = days(on(1, 1), on(5, 20)) | days(on(9, 15), on(12, 31))
    assert days_limited(case) == days_meant(case, meant)


@pytest.mark.parametrize("order", [1, -1])
def test_a_tighter_row_may_lie_inside_a_longer_one(order):
    rows = [[on(6, 2), on(7, 13), 1], [on(6, 30), on(7, 6), 3]][::order]
    case = read_case(plan("week", [["From", "To", "Minimum flow"], *rows]))
    assert days_limited(case)[3:11] == [0, 7, 7, 7, 7, 21, 7, 0]


@pytest.mark.parametrize("inner", [[on(6, 30), on(7, 6), 750], [on(7, 10), on(7, 20), 0]])
def test_two_outages_that_might_add_up_are_refused(inner):
    rows = [["From", "To", "Available power (MW)"], [on(6, 2), on(7, 13), 750], inner]
    assert "already given" in errors(plan("week", rows))["Limits!C3"]


def test_the_advice_for_two_outages_that_overlap():
    def plan_with(*rows):
        dated = [[on(6, first), on(6, last), flow] for first, last, flow in rows]
        return plan("day", [["Month", "Until", "Minimum flow"], *dated])

    assert "a row of their own" in errors(plan_with((2, 8, 1), (6, 12, 1)))["Limits!C3"]
    case = read_case(plan_with((2, 5, 1), (6, 8, 2), (9, 12, 1)))
    assert days_limited(case)[28:39] == [1] * 4 + [2] * 3 + [1] * 4


def test_words_for_no_limit_cannot_lift_another_rows():
    rows = [["Month", "Minimum flow"], ["All", 1], ["June", "no limit"]]
    assert "only the months or the dates" in errors(plan("month", rows))["Limits!B3"]
    rows = [["Month", "Until", "Minimum flow"], ["July", "May", 1], ["June", None, "no limit"]]
    assert days_limited(read_case(plan("month", rows))) == [31, 0, 31, 31, 30]


def test_a_lone_first_of_a_month_in_a_daily_plan_says_that_it_holds_all_month():
    def days_stopped(header, *row):
        grids = grids_from_values(
            start="2031-03-01",
            prices=[10] * 5,
            inflows=[0] * 5,
            curve=[(100, 0, 1), (110, 100, 1)],
            settings={"step": "day", "initial_volume": 50, "installed_power": 1},
        )
        case = read_case(grids | {"Limits": [[*header, "Available power (%)"], [*row, 0]]})
        stopped = [not p.tightest(LimitKind.MAX_POWER)[0].value for p in case.plant.periods]
        return sum(stopped), " ".join(str(one.message) for one in case.warnings)

    first = datetime(2031, 3, 1)
    days, said = days_stopped(["Month"], first)
    assert days == 5 and "read as its whole month" in said
    assert days_stopped(["Date", "Until"], first, first) == (1, "")
