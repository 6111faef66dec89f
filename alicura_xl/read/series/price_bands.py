"""Groups a period's hourly prices into the few bands that lose least of what a plant can earn.

With its hours sorted from dear to cheap, a period's revenue is a concave curve of the hours run.
A band replaces a stretch of that curve by its chord, so bands never earn more than the hours do.
The stretches are chosen so that the chords fall short by as small a share as can be, whether the
plant runs for a few hours or for most.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from alicura_xl.model.case import Band
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language, Text
from alicura_xl.read.series.time_series import HOUR, TimeSeries, bounds

Floats = NDArray[np.float64]
_SELDOM = 100  # a plant spills at a negative price unless it must run, so an error there is cheap
_CUTS = 40  # places to try of each of three kinds


def bands_from(series: TimeSeries, span: Span, count: int, language: Language) -> tuple[Band, ...]:
    """Always `count` bands, the dearest first, with premiums about the span's mean price."""
    in_time, lengths = _priced_hours(series, span)
    negated, rank = np.unique(-in_time, return_inverse=True)
    prices, shares = -negated, np.bincount(rank, lengths) / lengths.sum()
    premiums = prices - prices @ shares
    cuts = _best_cuts(prices, shares, count)[:-1]
    widths = np.add.reduceat(shares, cuts)
    means = np.add.reduceat(shares * premiums, cuts) / widths
    parts = np.ones(len(cuts), dtype=int)
    for _ in range(count - len(cuts)):  # too few prices: every period still has every band
        parts[np.argmax(widths / parts)] += 1
    runs = _runs(np.searchsorted(cuts, rank, "right") - 1, lengths, parts)
    bands = zip(np.repeat(widths / parts, parts), np.repeat(means, parts), runs, strict=True)
    names = (Text("Band {n}", "Banda {n}", n=n + 1).render(language) for n in range(count))
    return tuple(
        Band(name, float(share), 1.0, float(premium), own)
        for name, (share, premium, own) in zip(names, bands, strict=True)
    )


def _priced_hours(series: TimeSeries, span: Span) -> tuple[Floats, Floats]:
    """The span's prices in order of time, and the hours that each lasts. Gaps are left out."""
    start, end = bounds(span)
    entries = [
        (number * series.unit.factor, (min(last, end) - max(first, start)) / HOUR)
        for first, last, number, _ in series.within(span)
        if not isinstance(number, Text)
    ]
    prices, lengths = np.array(entries or [(0.0, 1.0)]).T
    return prices, lengths


def _runs(
    group: NDArray[np.intp], lengths: Floats, parts: NDArray[np.intp]
) -> Iterator[tuple[tuple[float, float], ...]]:
    """Yields each band's `Band.runs`, given the group of prices that each stretch of time is in.

    A group that is split into several bands gives each an equal part of every run.
    """
    firsts = np.flatnonzero(np.diff(group, prepend=-1))
    edges = np.append(0, lengths.cumsum())[[*firsts, len(group)]] / lengths.sum()
    for index, count in enumerate(parts.tolist()):
        own = np.flatnonzero(group[firsts] == index)
        marks = np.linspace(edges[own], edges[own + 1], count + 1).tolist()
        yield from (tuple(zip(*pair, strict=True)) for pair in pairwise(marks))


def _best_cuts(prices: Floats, shares: Floats, count: int) -> list[int]:
    """Finds where each band starts among the falling prices, by dynamic programming.

    The last entry is where the last band ends.
    """
    if len(prices) <= count:
        return list(range(len(prices) + 1))
    places = _places(prices, count)
    costs = _shortfalls(prices, shares, places) ** 8  # so that the worst counts most
    best, choices = costs[0], []
    for _ in range(count - 1):
        totals = best[:, None] + costs
        choices.append(totals.argmin(axis=0))
        best = totals.min(axis=0)
    path = [len(places) - 1]
    for choice in reversed(choices):
        path.append(int(choice[path[-1]]))
    return [0, *places[path[::-1]].tolist()]


def _places(prices: Floats, count: int) -> NDArray[np.intp]:
    """Chooses the cuts to try: evenly by rank, closer among the dearest, by price, and at 0."""
    size, tries = len(prices), max(_CUTS, 2 * count)
    levels = np.append(np.linspace(prices[0], prices[-1], tries), 0.0)
    kinds = (
        np.linspace(0, size, tries).round(),
        np.geomspace(1, size, tries).round(),
        np.searchsorted(-prices, -levels),
    )
    return np.array(sorted(set(np.concatenate(kinds).astype(np.intp).tolist())))


def _shortfalls(prices: Floats, shares: Floats, places: NDArray[np.intp]) -> Floats:
    """Returns the worst loss, as a share of the revenue, of a band between each pair of places."""
    sizes = np.where(prices < 0, -_SELDOM * prices, prices)
    time, revenue, size = (
        np.concatenate(([0.0], np.cumsum(shares * weight))) for weight in (1, prices, sizes)
    )
    first, last = (places[index] for index in np.triu_indices(len(places), 1))
    mean = (revenue[last] - revenue[first]) / (time[last] - time[first])
    worst = np.clip(np.searchsorted(-prices, -mean), first, last)  # where prices cross the mean
    # As a share, the loss may be greatest before that.
    points = np.array([first + 1, (first + 1 + worst) // 2, worst])
    loss = revenue[points] - revenue[first] - mean * (time[points] - time[first])
    costs = np.full((len(places), len(places)), np.inf)
    costs[np.triu_indices(len(places), 1)] = (loss / (size[points] + 1e-6 * size[-1])).max(axis=0)
    return costs
