from datetime import date

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_matrix

from alicura_xl.model.layout import PRICES
from alicura_xl.model.spans import Days
from alicura_xl.read.series.price_bands import bands_from
from alicura_xl.read.series.resampling import resample
from tests.read.series.tables import JANUARY, read, times

WEEK = Days(date(2025, 1, 1), 7)


def market(kind, count):
    rng, hour = np.random.default_rng(7), np.arange(count)
    daily = np.sin(hour * np.pi / 12)
    if kind == "solar":  # negative at noon, and nothing on average
        prices = 60 * daily + rng.normal(0, 15, count)
        return prices - prices.mean()
    prices = 50 + 20 * daily + 10 * np.sin(hour / 300) + rng.normal(0, 8, count)
    return prices + (rng.random(count) < 0.02) * rng.pareto(1.2, count) * 300 * (kind == "spiky")


def best(periods, inflow, room):
    """A plant of 1 MW that sells in blocks of (hours, price), with limits at each period's end."""
    own = [(n, hours, price) for n, blocks in enumerate(periods) for hours, price in blocks]
    index, hours, prices = map(np.array, zip(*own, strict=True))
    count = len(periods)
    released = np.hstack([index <= np.arange(count)[:, None], np.tri(count)])  # with the spills
    come = np.cumsum(np.bincount(index, hours)) * inflow
    found = linprog(
        np.append(-prices, np.zeros(count)),
        csr_matrix(np.vstack([released, -released])),
        np.append(come, room - come),
        bounds=[*((0, most) for most in hours), *[(0, None)] * count],
    )
    return -found.fun


@pytest.mark.parametrize("kind", ["smooth", "spiky", "solar"])
@pytest.mark.parametrize("first", [JANUARY, WEEK])
def test_twelve_bands_earn_nearly_what_the_hours_do_and_never_more(kind, first):
    prices = market(kind, 24 * 91)
    series = read(
        [[*pair] for pair in zip(times(len(prices)), prices.tolist(), strict=True)], PRICES
    )[0]
    means = resample(series, first).values
    hourly = [[(1, entry.number) for entry in series.within(span)] for span in means]
    banded = [
        [
            (band.share * span.hours, mean + band.premium)
            for band in bands_from(series, span, 12, "en")
        ]
        for span, (mean, _) in means.items()
    ]
    for inflow, room in ((0.01, 0), (0.05, 20), (0.3, 0), (0.3, 200), (0.7, 50), (1.2, 50)):
        assert 0.99 <= best(banded, inflow, room) / best(hourly, inflow, room) <= 1 + 1e-9


def test_every_period_has_the_same_bands_even_with_few_prices():
    series = read([[time, 20 if time.hour < 6 else 60] for time in times(168)], PRICES)[0]
    bands = bands_from(series, WEEK, 4, "es")
    assert [band.name for band in bands] == ["Banda 1", "Banda 2", "Banda 3", "Banda 4"]
    assert [n for band in bands for n in band[1:4]] == pytest.approx(
        [0.25, 1, 10] * 3 + [0.25, 1, -30]
    )
    flat = bands_from(read([["2025-01", 0]], PRICES)[0], WEEK, 2, "en")
    assert [band[1:4] for band in flat] == [(0.5, 1, 0)] * 2
