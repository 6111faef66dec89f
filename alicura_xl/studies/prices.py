"""Forecasts the later prices from the earlier ones, as a level times a seasonal shape."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from alicura_xl.model.case import Period, PlanningCase, Plant, Reading
from alicura_xl.model.curve import Array
from alicura_xl.model.spans import Span
from alicura_xl.studies.record import Record
from alicura_xl.studies.seasons import middle, per_year

_FEWEST_YEARS = 4  # of prices, before they can tell a lasting change from a passing one
_FEWEST_REPEATS = 6  # monthly changes seen in a second year, before the year has a shape


@dataclass(frozen=True)
class Forecast:
    shape: Array  # by calendar month, with mean 1

    @classmethod
    def fit(cls, prices: Record) -> Forecast:
        return cls(_shape(prices))

    def levels(self, prices: Record) -> Array:
        """The level expected after each period of the record, from the prices up to it.

        That is the last year's mean. Once there are a few years, it moves towards the last price by
        as much as such departures have lasted through the quarter that followed them.
        """
        year, quarter = per_year(prices.first), per_year(prices.first) // 4
        plain = prices.values / self.shape[_months(prices) % 12]
        means = _trailing_mean(plain, year)
        departures, lasting = plain - means, np.zeros(len(plain))
        now = departures[:-quarter]
        later = _trailing_mean(plain, quarter)[quarter:] - means[:-quarter]
        sizes = np.nancumsum(now * now + 0 * later)
        lasting[quarter:] = np.nancumsum(now * later) / np.where(sizes > 0, sizes, np.inf)
        lasting[np.isfinite(plain).cumsum() < _FEWEST_YEARS * year] = 0
        return np.asarray(means + lasting.clip(0, 1) * departures)

    def factors(self, spans: list[Span]) -> Array:
        return self.shape[[middle(span).month - 1 for span in spans]]


def known_prices(plant: Plant) -> int:
    """How many of the horizon's periods have a price, from its start."""
    blank = (i for i, period in enumerate(plant.periods) if math.isnan(period.price.value))
    return next(blank, len(plant.periods))


def price_record(plant: Plant, known: int) -> Record:
    """The prices before the horizon, and those of its first periods."""
    earlier = {span: price for span, price in plant.history.prices.items() if span < plant.spans[0]}
    return Record.read(earlier | {period.span: period.price for period in plant.periods[:known]})


def with_forecast(case: PlanningCase) -> PlanningCase:
    """The case with every plant's blank prices forecast."""
    return replace(case, plants=tuple(map(forecast_plant, case.plants)))


def can_test_forecasts(case: PlanningCase) -> bool:
    """Whether there are earlier prices to forecast from, and prices for the whole horizon."""
    return all(
        known_prices(plant) == len(plant.periods) and price_record(plant, 1).count > 1
        for plant in case.plants
    )


def forecast_plant(plant: Plant) -> Plant:
    """The plant with its blank prices forecast."""
    known = known_prices(plant)
    if known == len(plant.periods):
        return plant
    record = price_record(plant, known)
    forecast = Forecast.fit(record)
    prices = forecast.levels(record)[-1] * forecast.factors(plant.spans)
    last, periods = plant.periods[known - 1], list(plant.periods)
    for index, period in enumerate(periods):
        if math.isnan(period.price.value):
            # Bands made from hourly prices stop with them, but peaks do not.
            bands = last.bands if has_premiums(last) and not has_premiums(period) else period.bands
            periods[index] = replace(period, price=Reading(float(prices[index])), bands=bands)
    return replace(plant, periods=tuple(periods))


def has_premiums(period: Period) -> bool:
    """Whether the period's bands were made from hourly prices, which makes them prices too."""
    return any(band.premium for band in period.bands)


def _months(prices: Record) -> np.ndarray:
    """Each period's month, counted from the first year's January."""
    days = [middle(prices.first + index) for index in range(len(prices.values))]
    return np.array([12 * (day.year - days[0].year) + day.month - 1 for day in days])


def _trailing_mean(values: Array, count: int) -> Array:
    """The mean of the known values among each value and the `count` − 1 before it."""
    known, window = np.isfinite(values), np.ones(count)
    sums, counts = (np.convolve(one, window) for one in (np.where(known, values, 0), known))
    return (sums / np.where(counts > 0, counts, np.nan))[: len(values)]


def _shape(prices: Record) -> Array:
    """The twelve monthly factors, shrunk towards 1 by their scatter from year to year.

    They are estimated from the ratios of neighbouring months, which inflation hardly changes.
    """
    known = np.isfinite(prices.values)
    months = _months(prices)[known]
    means = np.bincount(months, prices.values[known]) / np.maximum(np.bincount(months), 1)
    changes = np.diff(np.log(np.where(means > 0, means, np.nan)))
    into = np.flatnonzero(np.isfinite(changes)) + 1
    changes, into = changes[into - 1], into % 12
    counts = np.bincount(into, minlength=12)
    if not counts.all() or len(changes) < 12 + _FEWEST_REPEATS:
        return np.ones(12)
    usual = np.bincount(into, changes) / counts
    scatter = np.sum((changes - usual[into]) ** 2) / (len(changes) - 12)
    usual -= usual.mean()
    signal = counts @ usual**2 / 11
    shape = np.exp(usual.cumsum() * (1 - scatter / signal if signal > scatter else 0))
    return np.asarray(shape / shape.mean())
