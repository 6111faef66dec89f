"""One lake's policy, by stochastic dynamic programming (SDP).

The state is the stored volume and the class of the period's inflow. Going backwards in time, the
Bellman equation gives the value of the water at the end of each period:

    V[t−1](x, a) = max over y of  revenue(x, a, y) + Σ P(a′ | a) · V[t](y, a′)

The policy then takes, in each period, the end volume that attains that maximum.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Self

import numpy as np

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding
from alicura_xl.model.progress import Progress, silent
from alicura_xl.model.text import Text
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.engine import best_plan, fullest_plan
from alicura_xl.solve.reservoir.stage import ValueFunction
from alicura_xl.solve.river import RiverPlan, RiverProblem
from alicura_xl.studies.inflow_model import (
    InflowDistribution,
    KnownInflows,
    fit_inflows,
    mean_inflows,
)
from alicura_xl.studies.policies.policy import Policy
from alicura_xl.studies.policies.sdp_stage import ForgivingStage, bottom_of
from alicura_xl.studies.prices import Forecast, has_premiums, price_record
from alicura_xl.studies.problems import losses_of, study_river, under_inflows, with_water_of
from alicura_xl.studies.record import InflowRecord
from alicura_xl.studies.seasons import per_year
from alicura_xl.studies.simulation import Simulation
from alicura_xl.studies.warnings import guess_warnings, record_warnings

_VOLUMES = 61  # points of the even grid
_PRICE_STATES = 5
_FEWEST_YEARS = 3  # below this, a record that is only the horizon is one sequence, not a sample
_LEVEL_SPACING = 0.3  # between the price levels at which policies are fitted, as a logarithm

FITTING = Text("Fitting the operating rule", "Ajustando la regla de operación")


class StochasticDP(Policy):
    """Runs the backward pass on creation. It can decide the periods from `since` on."""

    decides_later_periods = True

    def __init__(
        self,
        case: PlanningCase,
        river: RiverProblem,
        inflows: InflowDistribution,
        progress: Progress = silent,
        since: int = 0,
    ) -> None:
        super().__init__(case, river)
        self.inflows, self._losses, self._bottom = (
            inflows,
            losses_of(case)[0],
            bottom_of(case.plant),
        )
        self.problem = problem = river.plants[0].changed(inflow=self.quantiles(0.5) - self._losses)
        self._stages = ForgivingStage.for_each_period(problem, self._bottom)
        is_certain = all(len(inflows.states(span)) == 1 for span in case.spans)
        is_certain = is_certain and not case.study.price_uncertainty and bool(fullest_plan(problem))
        self._certain_plan = best_plan(problem) if is_certain else None
        self._grids = self._volume_grids()
        # By period: V, by the state of the next period's inflow and by this period's end volume.
        last = len(problem) - 1
        self._values = {last: problem.final_value(self._grids[-1][None, :])}
        factors = _price_factors(case.study.price_uncertainty)
        for index in range(last, since, -1):
            progress(1 - index / len(problem), FITTING)
            states = inflows.states(case.spans[index])
            futures = [self.value_function(index, inflow) for inflow in states.tolist()]
            net, start = states - self._losses[index], self._grids[index - 1]
            self._values[index - 1] = self._stages[index].values(start, net, futures, factors)

    @classmethod
    def fit(
        cls, case: PlanningCase, river: RiverProblem, record: InflowRecord, progress: Progress
    ) -> Self:
        return cls(case, river, fit_inflows(case, case.plant, record.plants[0]), progress)

    @classmethod
    def fit_to_operate(
        cls, case: PlanningCase, progress: Progress
    ) -> tuple[Self, InflowRecord, list[Finding]]:
        """Any later inflows that are entered for the horizon count as one more year."""
        record, first, count = InflowRecord.of(case), case.spans[0], len(case.spans)
        inflows: InflowDistribution
        is_only_horizon = not record.without(first, count).count
        if is_only_horizon and record.count == count < _FEWEST_YEARS * per_year(first):
            inflows = KnownInflows({p.span: p.inflow.value for p in case.plant.periods})
            message = Text(
                "The workbook has no inflows beyond the horizon, so the rule takes these as "
                "certain. Add past years to the inflow sheet.",
                "El libro no tiene aportes fuera del horizonte, por lo que la regla los toma como "
                "seguros. Agregue años anteriores a la hoja de aportes.",
            )
            warnings = [Finding(message)]
        else:
            inflows = fit_inflows(case, case.plant, record.plants[0])
            warnings = record_warnings(case, record.count) + guess_warnings(case, record.count)
        return cls(case, study_river(case), inflows, progress), record, warnings

    @classmethod
    def affordable_runs(cls, river: RiverProblem) -> int:
        return sys.maxsize

    def quantiles(self, share: float) -> Array:
        """Returns, for each period, the inflow that this share of the years fall below."""
        return np.array([self.inflows.quantile(span, share) for span in self.case.spans])

    def value_function(self, index: int, inflow: float | None) -> ValueFunction:
        """The expected value of the water at a period's end, given its inflow if that is known."""
        values = self._values[index]
        if len(values) == 1:
            return ValueFunction(self._grids[index], values[0])
        chances = self.inflows.chances_after(self.case.spans[index], inflow)
        return ValueFunction(self._grids[index], chances @ values)

    def decide(
        self,
        index: int,
        volumes: Array,
        inflows: Array,
        prices: Mapping[int, float] = {},
        progress: Progress = silent,
    ) -> Simulation:
        volume, inflow, net = float(volumes[0]), float(inflows[0]), inflows - self._losses[index]
        period = self.problem.at(slice(index, index + 1)).changed(initial_volume=volume, inflow=net)
        if prices:
            period = period.changed(price=np.array([prices[0]]))
            [stage] = ForgivingStage.for_each_period(period, self._bottom, self.problem.value_scale)
            end = stage.best_end(volume, net[0], self.value_function(index, inflow))
        else:
            end = self._end(index, volume, inflow)
        return Simulation(RiverPlan.of_one(Plan.from_volumes(period, np.array([end]))))

    def simulate(self, inflows: Array, progress: Progress = silent) -> Simulation:
        volumes = [self.problem.initial_volume]
        for index, inflow in enumerate(inflows[0].tolist()):
            volumes.append(self._end(index, volumes[-1], inflow))
        river = under_inflows(self.case, self.river, inflows)
        return Simulation(RiverPlan.from_volumes(river, np.array([volumes[1:]])))

    @classmethod
    def forecasting_prices(
        cls, case: PlanningCase, river: RiverProblem
    ) -> Callable[[Self, Array, Progress], Simulation]:
        operator = _ForecastingOperator(case, river)
        return lambda policy, inflows, _: operator.simulate(policy.inflows, inflows)

    def guide_curve(self) -> Array:
        return self.simulate(mean_inflows(self.inflows, self.case.spans)[None]).plan.volumes[0]

    def _end(self, index: int, volume: float, inflow: float) -> float:
        net = inflow - self._losses[index]
        if plan := self._certain_plan:
            apart = volume - plan.start_volume[index], net - plan.problem.inflow[index]
            if max(map(abs, apart)) <= self.problem.feasibility_tolerance:
                return float(plan.volume[index])  # exact, where the grid is only close
        return self._stages[index].best_end(volume, net, self.value_function(index, inflow))

    def _volume_grids(self) -> list[Array]:
        """Each period's grid of end volumes. If nothing is uncertain, it has the best plan's."""
        problem = self.problem
        marks = [np.full(len(problem), self._bottom), problem.min_volume, problem.max_volume]
        if self._certain_plan:
            marks.append(self._certain_plan.volume)
        even = np.linspace(problem.min_volume.min(), problem.max_volume.max(), _VOLUMES)
        grids = [np.union1d(even, own) for own in np.array(marks).T]
        return [*grids[:-1], np.union1d(grids[-1], problem.final_value.breakpoints)]


class _ForecastingOperator:
    """Runs the lake on the true price of each period, and a fresh forecast of the later ones.

    Only the forecast's level changes from period to period. So policies are fitted at a few levels,
    and their value functions are interpolated.
    """

    def __init__(self, case: PlanningCase, river: RiverProblem) -> None:
        self._case, self._river = case, river
        plant, problem = case.plant, river.plants[0]
        earlier = price_record(plant, 1)
        forecast = Forecast.fit(earlier)
        self._levels = forecast.levels(price_record(plant, len(problem)))[-len(problem) :].tolist()
        self._factors = forecast.factors(case.spans)
        self._unit = float(np.nanmean(np.abs(earlier.values))) / 10 or 1.0
        # A premium is a later price too, so those of the first period stand for them all.
        first = plant.periods[0].bands
        periods = tuple(replace(p, bands=first) if has_premiums(p) else p for p in plant.periods)
        unpriced = Problem.of(replace(case, plants=(replace(plant, periods=periods),)))
        self._unpriced = with_water_of(problem, unpriced)
        # If nothing else is worth money, the value function is proportional to the level.
        self._scales = not (problem.final_value.slopes.any() or unpriced.band_premium.any())
        self._stages = []
        for index, level in enumerate(self._levels):
            period = problem.at(slice(index, index + 1)).changed()  # with scales of its own
            scale = self._at(level).value_scale
            self._stages += ForgivingStage.for_each_period(period, bottom_of(plant), scale)

    def simulate(self, model: InflowDistribution, inflows: Array) -> Simulation:
        river = under_inflows(self._case, self._river, inflows)
        problem = river.plants[0]
        volumes, policies = [problem.initial_volume], {}
        for index, (stage, inflow) in enumerate(
            zip(self._stages, inflows[0].tolist(), strict=True)
        ):
            parts = []
            for level, weight in self._neighbours(self._levels[index]):
                if level not in policies:
                    forecast = RiverProblem.of_one(self._at(level))
                    policies[level] = StochasticDP(self._case, forecast, model, since=index)
                parts.append((policies[level].value_function(index, inflow), weight))
            grid = np.unique(np.concatenate([part.volumes for part, _ in parts]))
            values = np.sum([weight * part(grid) for part, weight in parts], axis=0)
            future = ValueFunction(grid, values)
            volumes.append(stage.best_end(volumes[-1], problem.inflow[index], future))
        return Simulation(RiverPlan.from_volumes(river, np.array([volumes[1:]])))

    def _at(self, level: float) -> Problem:
        return self._unpriced.changed(price=level * self._factors)

    def _neighbours(self, level: float) -> list[tuple[float, float]]:
        """The fitted levels whose value functions, with these weights, stand for this level's."""
        first = self._levels[0]
        if level == first or (self._scales and level * first > 0):
            return [(first, level / first if first else 1.0)]
        origin = math.asinh(first / self._unit)  # a logarithm that passes through zero
        below = math.floor((math.asinh(level / self._unit) - origin) / _LEVEL_SPACING)
        low, high = (
            self._unit * math.sinh(origin + _LEVEL_SPACING * n) if n else first
            for n in (below, below + 1)
        )
        share = (level - low) / (high - low)
        return [(low, 1 - share), (high, share)]


def _price_factors(deviation: float) -> list[tuple[float, float]]:
    """Lognormal factors with mean 1, and their chances, by Gauss–Hermite quadrature."""
    if not deviation:
        return [(1.0, 1.0)]
    scores, weights = np.polynomial.hermite_e.hermegauss(_PRICE_STATES)
    chances = weights / weights.sum()
    factors = np.exp(np.sqrt(np.log1p(deviation**2)) * scores)
    return list(zip((factors / (chances @ factors)).tolist(), chances.tolist(), strict=True))
