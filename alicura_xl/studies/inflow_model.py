"""A periodic Markov model of one plant's inflow: the next period's distribution, given this one's.

A season's inflows are the record's own, whatever their shape. Their ranks, taken as normal scores,
follow those of the period before with a correlation (a Gaussian copula).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist
from typing import NamedTuple, Protocol

import numpy as np

from alicura_xl.model.case import PlanningCase, Plant
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.spans import Span, month_name
from alicura_xl.model.text import Text
from alicura_xl.studies.record import InflowRecord, Record
from alicura_xl.studies.seasons import middle, per_year, season_of

_NORMAL = NormalDist()
_EDGES = np.linspace(-2.25, 2.25, 10).tolist()  # the scores between the 11 classes of inflow
_SHARES = np.array([0, *map(_NORMAL.cdf, _EDGES), 1])
_ENOUGH = 20  # inflows in a season; with fewer, a week or a day borrows from its neighbours
_NEAR = 10  # days
_SIGNIFICANCE = 1.645  # one-sided, at 5 %
_PRIOR_YEARS = 10  # the weight of the whole year's correlation in each season's own
_STRONGEST = 0.97


class InflowDistribution(Protocol):
    """What stochastic dynamic programming needs to know of the inflows."""

    def states(self, span: Span) -> Array:
        """The inflows, in hm³, that stand for all that the period may bring."""

    def chances_after(self, span: Span, inflow: float | None) -> Array:
        """The probability of each of the next period's states, given this one's inflow if known."""

    def quantile(self, span: Span, share: float) -> float:
        """The inflow that this share of the years fall below."""


@dataclass(frozen=True)
class KnownInflows:
    """A single sequence, taken as certain."""

    inflows: dict[Span, float]

    def states(self, span: Span) -> Array:
        return np.array([self.inflows[span]])

    def chances_after(self, span: Span, inflow: float | None) -> Array:
        return np.ones(1)

    def quantile(self, span: Span, share: float) -> float:
        return self.inflows[span]


class Season(NamedTuple):
    """The inflows (hm³) seen at one time of the year, and the discrete states made of them."""

    sample: Array  # in order
    distinct: Array
    scores: Array  # of the distinct inflows; equal ones, such as zeros, share their mean score
    variance: float  # of the scores, which ties take below 1
    states: Array  # the mean of each class, so that the states keep the sample's mean
    edges: list[float]  # the scores between the states

    @classmethod
    def of(cls, values: Array) -> Season:
        sample = np.sort(values)
        distinct, firsts, counts = np.unique(sample, return_index=True, return_counts=True)
        densities = _densities(len(sample))
        scores = (densities[firsts] - densities[firsts + counts]) * len(sample) / counts
        sums = np.append(0, (sample - sample[0]).cumsum())
        places = _SHARES * len(sample)
        means = np.diff(np.interp(places, np.arange(len(sums)), sums)) / np.diff(places)
        apart = np.flatnonzero(np.diff(means) > 1e-9 * np.ptp(sample))
        states = sample[0] + means[np.append(0, apart + 1)]
        variance = float(counts @ scores**2) / len(sample)
        return cls(sample, distinct, scores, variance, states, [_EDGES[i] for i in apart])

    def score(self, inflow: Array | float) -> Array:
        """The normal score of an inflow within the season."""
        return np.asarray(np.interp(inflow, self.distinct, self.scores))


@dataclass(frozen=True)
class InflowModel:
    seasons: dict[int, Season]  # those that the record has
    persistence: Array  # by season: the correlation with the period after

    @classmethod
    def fit(cls, record: Record) -> InflowModel:
        count, known = per_year(record.first), np.flatnonzero(np.isfinite(record.values))
        known = known[np.argsort(record.seasons[known], kind="stable")]
        members = np.split(known, record.seasons[known].searchsorted(np.arange(1, count)))
        years = max(len(known) / count, 1)
        reach = min(math.ceil((_ENOUGH / years - 1) / 2), _NEAR // record.first.days)
        seasons, scores = {}, np.full(len(record.values), np.nan)
        for index, own in enumerate(members):
            near = np.concatenate([members[(index + i) % count] for i in range(-reach, reach + 1)])
            if len(near):
                season = seasons[index] = Season.of(record.values[near])
                if len(season.states) > 1:
                    scores[own] = season.score(record.values[own])
        return cls(seasons, _persistence(scores, record.seasons, count))

    def knows(self, span: Span) -> bool:
        return season_of(span) in self.seasons

    def states(self, span: Span) -> Array:
        return self.seasons[season_of(span)].states

    def quantile(self, span: Span, share: float) -> float:
        sample = self.seasons[season_of(span)].sample
        return float(np.interp(share * (len(sample) - 1), np.arange(len(sample)), sample))

    def chances_after(self, span: Span, inflow: float | None) -> Array:
        centre, spread = 0.0, 1.0
        if inflow is not None:
            index = season_of(span)
            season, correlation = self.seasons[index], float(self.persistence[index])
            centre = correlation * float(season.score(inflow))
            spread = math.sqrt(1 - correlation**2 * season.variance)
        edges = self.seasons[season_of(span + 1)].edges
        below = np.array([0.0, *(_NORMAL.cdf((edge - centre) / spread) for edge in edges), 1.0])
        return below[1:] - below[:-1]


def fit_inflows(case: PlanningCase, plant: Plant, record: Record) -> InflowModel:
    """Raises `InputError` if the record lacks some season of the horizon."""
    model = InflowModel.fit(record)
    unknown = next((span for span in case.spans if not model.knows(span)), None)
    if unknown:
        message = Text(
            "The rule needs inflows from other years, and there is no sound one for {month}. Add "
            "past years to the inflow sheet.",
            "La regla necesita aportes de otros años, y no hay ninguno confiable para {month}. "
            "Agregue años anteriores a la hoja de aportes.",
            month=month_name(middle(unknown).month),
        )
        raise InputError([Finding(message, plant.periods[0].inflow.cell)], case.language)
    return model


def median_inflows(case: PlanningCase, record: InflowRecord) -> Array:
    """Returns the record's median inflow in hm³, by plant and period of the horizon."""
    models = [fit_inflows(case, *pair) for pair in zip(case.plants, record.plants, strict=True)]
    return np.array([[model.quantile(span, 0.5) for span in case.spans] for model in models])


def mean_inflows(model: InflowDistribution, spans: list[Span]) -> Array:
    """What the model expects of each period, stepping from state to state as the rule does."""
    chances, means = model.chances_after(spans[0] + -1, None), []
    for span in spans:
        states = model.states(span)
        means.append(chances @ states)
        if span != spans[-1]:
            chances = chances @ [model.chances_after(span, state) for state in states.tolist()]
    return np.array(means)


@cache
def _densities(count: int) -> Array:
    """The normal density at the edges between that many equally likely ranks."""
    inner = [_NORMAL.pdf(_NORMAL.inv_cdf(rank / count)) for rank in range(1, count)]
    return np.array([0.0, *inner, 0.0])


def _persistence(scores: Array, seasons: np.ndarray, count: int) -> Array:
    """The lag-one correlation of the scores, by season. It is zero unless it is significant
    overall.

    A few years say little about one season, so each is shrunk towards the figure for all of them.
    """
    paired = np.flatnonzero(np.isfinite(scores[:-1] + scores[1:]))
    first, second, season = scores[paired], scores[paired + 1], seasons[paired]
    products = np.bincount(season, first * second, count)
    sizes = np.bincount(season, (first**2 + second**2) / 2, count)
    # Scores are ranks within a season, which uses up one year of each.
    evidence = len(paired) - len(np.unique(season))
    overall = products.sum() / (sizes.sum() or 1)
    if overall * math.sqrt(evidence) <= _SIGNIFICANCE:
        return np.zeros(count)
    return np.clip((products + _PRIOR_YEARS * overall) / (sizes + _PRIOR_YEARS), 0, _STRONGEST)
