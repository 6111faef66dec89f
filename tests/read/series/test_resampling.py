import random
from collections import defaultdict
from datetime import date, datetime, timedelta

import pytest

from alicura_xl.model.layout import PRICES, VOLUMES
from alicura_xl.model.spans import Days, Month
from alicura_xl.read.series.resampling import resample
from tests.read.books import by_cell
from tests.read.series.tables import JANUARY, days, entered, read, resampled, times

pytestmark = pytest.mark.slow

WEEK = Days(date(2025, 1, 6), 7)
DAY = Days(date(2025, 1, 1))


def stretch(kind, start):
    """Intervals of one step, from the first of a month to the first of a later one."""
    month = Month(start.year, start.month)
    if kind == "month":
        edges = [datetime.combine((month + n).first, start.time()) for n in range(5)]
    elif kind == "week":
        edges = [start + timedelta(7 * n) for n in range(9)]
    else:
        step = timedelta(minutes={"day": 1440, "hour": 60, "quarter": 15}[kind])
        edges = [start + n * step for n in range(timedelta(month.days) // step + 1)]
    return list(zip(edges, edges[1:], strict=False))  # noqa: RUF007


@pytest.mark.parametrize("seed", range(40))
def test_any_steps_on_any_spans_equal_a_count_by_days(seed):
    rng = random.Random(seed)
    kinds = [*rng.sample(["month", "day", "hour", "quarter"], rng.randint(0, 2))]
    kinds += ["week"] if not kinds or rng.random() < 0.4 else []
    parts = stretch(kinds[0], datetime(rng.choice([2023, 2024]), rng.randint(1, 12), 1))
    for kind in kinds[1:]:
        parts += stretch(kind, parts[-1][1])
    is_volume = rng.random() < 0.5
    rows, daily = [], defaultdict(float)
    for start, end in parts:
        number, length = rng.uniform(1, 90), (end - start) / timedelta(1)
        rows.append([start, number])
        for day in days(max(int(length), 1), start.date()):
            volume = number if is_volume else number * length * 0.0864
            daily[day] += volume / max(length, 1)
    rng.shuffle(rows)
    table = [["Date", "Inflow (hm³)" if is_volume else "Inflow (m³/s)"], *rows]
    for like in (JANUARY, DAY, Days(date(2025, 1, rng.randint(1, 7)), 7)):
        spans = {like.holding(day) for day in daily}
        whole = [span for span in spans if span.first in daily and span.last in daily]
        expected = {span: sum(map(daily.get, days(span.days, span.first))) for span in whole}
        found = resampled(table, like)
        assert {span: one.value for span, one in found.values.items()} == pytest.approx(expected)
        assert found.faults.keys() == found.partial == spans - set(whole)


def test_a_month_holds_for_each_of_its_days_and_a_week_crosses_months():
    table = [["Year", "Jan", "Feb"], [2025, 310, 560]]
    assert entered(table, WEEK, PRICES)["2025-01-27"] == pytest.approx((5 * 310 + 2 * 560) / 7)
    assert entered(table, WEEK, VOLUMES)["2025-01-27"] == 5 * 10 + 2 * 20
    assert resampled(table, WEEK).values[WEEK + 4].cell.address == "C2"


def test_a_volume_a_month_is_a_rate_on_finer_rows():
    table = [["Date", "Inflow (hm³/month)"], *([day, 62] for day in days(31))]
    assert resampled(table).values[JANUARY].value == pytest.approx(62)
    assert resampled(table, WEEK).values[WEEK].value == pytest.approx(14)


def test_a_fault_costs_only_the_spans_that_it_touches():
    rows = [[day, "?!x1" if day == date(2025, 1, 15) else 5] for day in days(59)]
    assert set(resampled(rows).faults) == {JANUARY}
    assert set(resampled(rows, WEEK).faults) - resampled(rows, WEEK).partial == {WEEK + 1}
    assert set(resampled(rows, DAY).faults) == {DAY + 14}


def test_an_allowed_gap_takes_the_mean_of_the_other_days():
    rows = [["Date", "hm3"], *([day, day.day] for day in days(31) if day.day not in (2, 3))]
    assert "2 days missing" in by_cell(resampled(rows, missing=0.06).faults.values())["S!B3"]
    found = resampled(rows, missing=0.07)
    assert found.values[JANUARY].value == pytest.approx((496 - 5) / 29 * 31)
    assert "2025-01-02" in by_cell(found.filled.values())["S!B3"]


@pytest.mark.parametrize(
    "code",
    [-999, -9999, "-999,0", -999.9, -99, 99999, "NA", "S/D", "s.d.", "NaN", "sin dato", "***"],
)
def test_a_code_is_missing_and_is_named(code):
    rows = [["Date", "Flow"], *([day, code if day.day == 9 else 100] for day in days(31))]
    assert "missing value" in by_cell(resampled(rows).faults.values())["S!B10"]
    assert resampled(rows, missing=0.1).as_entered(JANUARY) == pytest.approx(100)


def test_real_negative_prices_and_net_inflows_stay():
    for sheet, values in ((PRICES, [-99, -500, 9999, 40]), (VOLUMES, [-99, -3, 999, 400])):
        rows = [[str(JANUARY + n), value] for n, value in enumerate(values)]
        assert list(entered(rows, sheet=sheet).values()) == values


def test_a_few_rows_at_midnight_are_a_gap_and_no_change_of_step():
    rows = [[time, 5] for time in times(744) if not (10 <= time.day <= 12 and time.hour)]
    assert "2025-01-10 01:00" in str(resampled(rows, sheet=PRICES).faults[JANUARY].message)


def test_hours_stamped_by_their_end_may_turn_into_quarters():
    first = [[time, 10] for time in times(48, datetime(2025, 1, 1, 1))]
    second = [[time, 30] for time in times(192, datetime(2025, 1, 3, 0, 15), 15)]
    assert list(entered(first + second, DAY, PRICES).values()) == [10, 10, 30, 30]


def test_a_stored_volume_is_that_at_the_spans_end():
    series = read([["Date", "hm3"], *([day, day.day] for day in days(31) if day.day != 8)])[0]
    series.stored = True
    assert resample(series, WEEK).values[WEEK].value == 12
    assert DAY + 7 not in resample(series, DAY).values
    monthly = read([["Month", "hm3"], ["2024-12", 100], ["2025-01", 131]])[0]
    monthly.stored = True
    assert resample(monthly, WEEK).values[WEEK].value == pytest.approx(112)


def test_a_week_may_start_in_the_volumes_and_end_in_the_flows():
    volumes = read([["2025-01", 310]], VOLUMES)[0]
    flows = read([["2025-01", 1], ["2025-02", 100]])[0]
    week = resample(volumes.patched(flows), WEEK).values[WEEK + 3]
    assert week.value == pytest.approx(50 + 2 * 8.64)
