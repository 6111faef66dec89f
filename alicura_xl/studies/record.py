"""The past inflows that the studies learn from, and the runs of them that fit the horizon."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from alicura_xl.model.case import PlanningCase, Plant, Reading
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.studies.seasons import same_time_in, season_of


@dataclass(frozen=True)
class Record:
    """One series, with a value for each period from `first` on; NaN where missing or left out."""

    first: Span
    values: Array

    @classmethod
    def read(cls, readings: Mapping[Span, Reading]) -> Record:
        first = min(readings)
        values = np.full(max(readings) - first + 1, np.nan)
        for span, reading in readings.items():
            values[span - first] = reading.value
        return cls(first, values)

    @property
    def seasons(self) -> np.ndarray:
        """Each period's season of the year."""
        return _seasons(self.first, len(self.values))

    @property
    def count(self) -> int:
        """How many values are known."""
        return int(np.isfinite(self.values).sum())

    def without(self, start: Span, periods: int) -> Record:
        values, offset = self.values.copy(), start - self.first
        values[max(offset, 0) : max(offset + periods, 0)] = np.nan
        return Record(self.first, values)


@dataclass(frozen=True)
class InflowRecord:
    """Each plant's own inflows in hm³, over the periods in which every plant's is known."""

    plants: tuple[Record, ...]

    @classmethod
    def of(cls, case: PlanningCase) -> InflowRecord:
        """Builds the record, with the horizon's inflows. A plant that was given none has zeros."""
        records = [_inflows_of(case, plant) if plant.has_inflow else None for plant in case.plants]
        given = [record for record in records if record]
        first = min(record.first for record in given)
        count = max(record.first - first + len(record.values) for record in given)
        table = np.zeros((len(records), count))
        for row, record in zip(table, records, strict=True):
            if record:
                row[:] = np.nan
                row[record.first - first :][: len(record.values)] = record.values
        table[:, np.isnan(table).any(axis=0)] = np.nan
        return cls(tuple(Record(first, row) for row in table))

    @property
    def count(self) -> int:
        """How many periods are known."""
        return self.plants[0].count

    def without(self, start: Span, periods: int) -> InflowRecord:
        return InflowRecord(tuple(record.without(start, periods) for record in self.plants))

    def windows(self, case: PlanningCase, *, required: bool = True) -> dict[Span, Array]:
        """Every unbroken run of the horizon's length that starts at its time of the year.

        Each is keyed by its first period, and runs by plant and period.
        """
        start, count, first = case.spans[0], len(case.spans), self.plants[0].first
        table, runs = np.array([record.values for record in self.plants]), {}
        for year in range(first.first.year, (first + table.shape[1]).last.year + 1):
            opening = same_time_in(start, year)
            run = table[:, opening - first :][:, :count]
            if first <= opening and np.isfinite(run[0]).sum() == count:
                runs[opening] = run
        if required and not runs:
            message = Text(
                "The inflow record has no unbroken run of {count} {periods} that starts at the "
                "horizon's time of the year. Add past years, shorten the horizon, or correct the "
                "inflows that Checks flags.",
                "El registro de aportes no tiene una serie continua de {count} {periods} que "
                "empiece en la misma época del año que el horizonte. Agregue años anteriores, "
                "acorte el horizonte o corrija los aportes señalados en Controles.",
                count=count,
                periods=start.words.plural,
            )
            raise InputError([Finding(message), *gross_errors(case)], case.language)
        return runs


def driest_to_wettest(windows: dict[Span, Array], count: int) -> list[Span]:
    """The starts of up to `count` windows, evenly spaced by total inflow, in order of time."""
    ranked = sorted(windows, key=lambda start: windows[start].sum())
    ranks = np.linspace(0, len(ranked) - 1, min(count, len(ranked))).round()
    return sorted(ranked[int(rank)] for rank in ranks)


def gross_errors(owner: PlanningCase | Plant) -> list[Finding]:
    """The findings that call an inflow almost surely wrong."""
    return [finding for finding in owner.warnings if finding.gross]


def _inflows_of(case: PlanningCase, plant: Plant) -> Record:
    """Every period that touches a gross error is left out, unless the user asked to keep them."""
    record = Record.read({**plant.history.inflows, **{p.span: p.inflow for p in plant.periods}})
    if case.study.use_flagged_history:
        return record
    for finding in gross_errors(plant):
        if finding.month:
            first, last = map(record.first.holding, (finding.month.first, finding.month.last))
            record = record.without(first, last - first + 1)
    return record


@lru_cache(maxsize=8)
def _seasons(first: Span, count: int) -> np.ndarray:
    """A study asks for the same record's seasons once for every window."""
    return np.array([season_of(first + index) for index in range(count)])
