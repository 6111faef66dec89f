from datetime import date

import numpy as np
import pytest
from pytest import approx

from alicura_xl import jobs
from alicura_xl.model.findings import Finding
from alicura_xl.model.spans import Days, Month
from alicura_xl.model.text import Text
from alicura_xl.studies.inflow_model import InflowModel
from alicura_xl.studies.record import InflowRecord, Record
from alicura_xl.studies.seasons import per_year, season_of
from tests.cases import make_case, with_plant
from tests.studies.rivers import RIVERS, river_case
from tests.studies.studies import from_span, with_history

JUNE, JULY = Month(2000, 6), Month(2000, 7)


@pytest.mark.parametrize("kind", RIVERS)
def test_the_model_keeps_the_records_mean_and_extremes(kind):
    years = RIVERS[kind](np.random.default_rng(0))
    shown = jobs.run("rule", river_case(kind, 0)).data["inflow_model"]
    for name, figure in [("lowest", np.min), ("highest", np.max)]:
        assert shown[f"record_{name}"] == approx(figure(years, axis=0))
        assert shown[f"model_{name}"] == approx(figure(years, axis=0))
    assert shown["record_mean"] == approx(years.mean(axis=0))
    assert shown["model_mean"] == approx(years.mean(axis=0), rel=0.04)


@pytest.mark.parametrize("true", [0.0, 0.7])
@pytest.mark.parametrize("dry", [0, 100])
def test_wet_follows_wet_only_where_the_record_shows_it(true, dry):
    scores = np.random.default_rng(4).normal(size=12 * 400)
    for index in range(1, len(scores)):
        scores[index] = true * scores[index - 1] + np.sqrt(1 - true**2) * scores[index]
    inflows = np.maximum(100 * np.exp(0.4 * scores) - dry, 0)  # half are zero, or none
    model = InflowModel.fit(Record(Month(1900, 1), inflows))
    assert model.persistence.mean() == approx(true, abs=0.1 * true)
    june, july = inflows[5::12], inflows[6::12]
    for half in (june <= np.median(june), june > np.median(june)):
        expected = [model.chances_after(JUNE, x) @ model.states(JULY) for x in june[half]]
        assert np.mean(expected) == approx(july[half].mean(), abs=5)


def test_a_season_with_few_years_leans_on_the_others():
    scores = np.random.default_rng(0).normal(size=(4, 1)) + np.zeros(12)
    scores[:, 6] *= -1  # in these four years July happens to go against June and August
    model = InflowModel.fit(Record(Month(1900, 1), 10 + scores.ravel()))
    assert 0 < model.persistence[5] < model.persistence[2] < 1


@pytest.mark.parametrize("length", [1, 7])
@pytest.mark.parametrize("day", [1, 4, 7])
def test_every_year_has_every_season_though_some_have_53_weeks(length, day):
    spans = [Days(date(2000, 12, day), length) + i for i in range(2700 // length)]
    seasons = np.array([season_of(span) for span in spans])
    assert set(np.diff(seasons) % per_year(spans[0])) == {0, 1}
    years = np.diff(np.flatnonzero(np.diff(seasons) < 0))
    assert set(years) == ({52, 53} if length == 7 else {365, 366})


@pytest.mark.parametrize("first", [date(2025, 1, 6), date(2024, 12, 30), date(2024, 2, 26)])
def test_weekly_windows_are_in_step_with_the_horizon_and_nearest_to_its_dates(first):
    case = from_span(make_case([10] * 60, 1, 50, max_turbined=10), Days(first, 7))
    case = with_history(case, np.arange(-530, 0))
    windows = InflowRecord.of(case).windows(case)
    assert len(windows) == 11
    for years, (start, [inflows]) in enumerate(reversed(windows.items())):
        assert start.first.weekday() == first.weekday()
        assert abs((first - start.first).days - 365.25 * years) < 4.5
        assert inflows[0] == ((start - case.spans[0]) or 1)


def test_a_gross_month_takes_out_every_week_that_touches_it():
    case = from_span(make_case([10], 1, 50, max_turbined=10), Days(date(2025, 3, 10), 7))
    gross = Finding(Text("", ""), month=Month(2025, 2), gross=True)
    [record] = InflowRecord.of(with_plant(with_history(case, np.ones(9)), warnings=(gross,))).plants
    assert record.first.first == date(2025, 1, 6)
    assert list(np.isnan(record.values)) == [0, 0, 0, 1, 1, 1, 1, 1, 0, 0]


def test_a_week_borrows_its_neighbours_inflows_only_from_a_short_record():
    def extremes(years):
        spans = [Days(date(1990, 1, 1), 7) + i for i in range(53 * years)]
        model = InflowModel.fit(Record(spans[0], np.array([*map(season_of, spans)], float)))
        return [model.quantile(spans[20], share) for share in (0, 1)]

    assert (extremes(5), extremes(25)) == ([19, 21], [20, 20])
