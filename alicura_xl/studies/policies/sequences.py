"""Scenario generation for the rolling horizon: the inflow sequences that may follow this period's.

Each past year gives one sequence. It replays that year's innovations at all the plants together,
starting from today's wetness, which fades as fast as the record says. The years are then reduced to
a few sequences.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.spans import Span
from alicura_xl.studies.inflow_model import InflowModel, fit_inflows
from alicura_xl.studies.policies.blocks import MOST_BLOCKS
from alicura_xl.studies.record import InflowRecord
from alicura_xl.studies.seasons import same_time_in, season_of

_FEWEST, _MOST = 3, 12  # sequences
_SIZE = 600  # plants × blocks × sequences, which sets their number between those
_MEMORY = 180  # days: in sorting the years, water this far ahead counts 1/e as much


def sequence_count(plants: int, periods: int) -> int:
    """The most that a river's rule plans on, apart from the extremes."""
    return min(max(_SIZE // (plants * min(periods, MOST_BLOCKS)), _FEWEST), _MOST)


class Sequences(NamedTuple):
    """Inflows in hm³ by plant and period, from the period being decided, in which all are alike."""

    usual: list[Array]  # from dry to wet, and equally likely
    drought: Array  # up to each period, the least water that any year brings each plant
    flood: Array  # and the most


class SequenceSource(Protocol):
    def after(self, index: int, inflows: Array) -> Sequences:
        """The sequences, given each plant's inflow in this period of the horizon."""


@dataclass(frozen=True)
class CertainInflows:
    """A single sequence, taken as certain."""

    inflows: Array  # by plant and period

    def after(self, index: int, inflows: Array) -> Sequences:
        only = np.column_stack([inflows, self.inflows[:, index + 1 :]])
        return Sequences([only], only, only)


@dataclass(frozen=True)
class PastYears:
    """Sequences from the record, by each plant's `InflowModel`."""

    spans: list[Span]
    models: list[InflowModel]
    innovations: Array  # by plant and period of the record: the score less its forecast
    places: np.ndarray  # by year and period of the horizon: that period of the record, or -1

    @classmethod
    def fit(cls, case: PlanningCase, record: InflowRecord) -> PastYears:
        spans, pairs = case.spans, zip(case.plants, record.plants, strict=True)
        models = [fit_inflows(case, plant, own) for plant, own in pairs]
        like, table = record.plants[0], np.full((len(models), len(record.plants[0].values)), np.nan)
        for row, model, own in zip(table, models, record.plants, strict=True):
            for number, season in model.seasons.items():
                members = (own.seasons == number) & np.isfinite(own.values)
                row[members] = season.score(own.values[members])
            row[1:] -= model.persistence[own.seasons[:-1]] * np.nan_to_num(row[:-1])
        earliest = like.first.first.year - (spans[-1].last.year - spans[0].first.year) - 1
        years = range(earliest, (like.first + len(like.values)).last.year + 1)
        starts = np.array([same_time_in(spans[0], year) - like.first for year in years])
        places = starts[:, None] + np.arange(len(spans))
        known = np.isin(places, np.flatnonzero(np.isfinite(like.values)))
        return cls(spans, models, table, np.where(known, places, -1))

    @staticmethod
    def can_fit(case: PlanningCase, record: InflowRecord) -> bool:
        return all(map(InflowModel.fit(record.plants[0]).knows, case.spans))

    def years(self, index: int, inflows: Array) -> Array:
        """Each past year's sequence, by year, plant and period from this one on."""
        seasons = [season_of(span) for span in self.spans[index:]]
        innovations = self._innovations_after(index)
        table = np.empty((innovations.shape[1], len(self.models), len(seasons)))
        table[..., 0] = inflows
        for plant, model in enumerate(self.models):
            score = model.seasons[seasons[0]].score(inflows[plant])
            for lead, number in enumerate(seasons[1:], 1):
                season, innovation = model.seasons[number], innovations[plant, :, lead - 1]
                score = model.persistence[seasons[lead - 1]] * score + innovation
                table[:, plant, lead] = np.interp(score, season.scores, season.distinct)
        return table

    def after(self, index: int, inflows: Array) -> Sequences:
        years = self.years(index, inflows)
        days = np.cumsum([span.days for span in self.spans[index:]])
        order = np.argsort(years.sum(axis=1) @ np.exp(-days / _MEMORY), kind="stable")
        count = min(sequence_count(len(self.models), len(self.spans)), len(years))
        usual, totals = _reduced(years[order], count), years.cumsum(axis=2)
        usual[..., 0] = inflows
        extremes = [np.diff(total, prepend=0) for total in (totals.min(axis=0), totals.max(axis=0))]
        return Sequences(list(usual), *extremes)

    def _innovations_after(self, index: int) -> Array:
        """Returns the past innovations, by plant, year and later period.

        A year that breaks off continues as the least used one.
        """
        places = self.places[:, index + 1 :]
        known = places >= 0
        count = next((int(size) for size in known.sum(axis=0) if size), 1)
        rows, found = np.full(count, -1), np.zeros((len(self.models), count, places.shape[1]))
        for lead, has in enumerate(known.T):
            if has.any():  # else the season is known only from its neighbours
                lost = (rows < 0) | ~has[rows]
                uses = np.bincount(rows[~lost], minlength=len(has))
                free = np.flatnonzero(has)[np.argsort(uses[has], kind="stable")]
                rows[lost] = np.resize(free, lost.sum())
                found[..., lead] = self.innovations[:, places[rows, lead]]
        return found


def _reduced(years: Array, count: int) -> Array:
    """Scenario reduction: one sequence for each group of neighbouring years.

    A group's mean would smooth away the floods and the dry spells. So in each period the years are
    sorted into classes, and the group with the least water takes the mean of the lowest class.
    """

    def means(table: Array) -> Array:
        """Of equal parts, which may share a year."""
        return np.repeat(table, count, axis=0).reshape(count, *table.shape).mean(axis=1)

    by_water = years.sum(axis=1, keepdims=True).argsort(axis=0, kind="stable")
    ranks = means(years).sum(axis=1, keepdims=True).argsort(axis=0, kind="stable").argsort(axis=0)
    return np.take_along_axis(means(np.take_along_axis(years, by_water, 0)), ranks, 0)
