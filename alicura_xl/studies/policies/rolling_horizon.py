"""A river's policy, on a rolling horizon: it plans afresh in every period, and keeps that period.

Each plan is a two-stage stochastic program. A few inflow sequences share the first period, and each
then has its own plan with foresight. A drought and a flood are added with little weight, so that
the decision keeps them feasible if it can.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from alicura_xl.model.case import UNKNOWN, PlanningCase, Plant
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.progress import Progress, part_of, silent
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.solve.cascade.extensive_form import ExtensiveForm
from alicura_xl.solve.cascade.successive_lp import SuccessiveLP
from alicura_xl.solve.lp.program import tie_weights
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverPlan, RiverProblem
from alicura_xl.studies.policies.blocks import MOST_BLOCKS, Blocks
from alicura_xl.studies.policies.policy import Policy
from alicura_xl.studies.policies.sequences import (
    CertainInflows,
    PastYears,
    Sequences,
    SequenceSource,
    sequence_count,
)
from alicura_xl.studies.prices import has_premiums, with_forecast
from alicura_xl.studies.problems import (
    attainable,
    losses_of,
    perfect_foresight,
    study_river,
    under_inflows,
    with_water_of,
)
from alicura_xl.studies.record import InflowRecord
from alicura_xl.studies.simulation import Simulation
from alicura_xl.studies.warnings import record_warnings

# Small, so that the extremes hardly sway the benefit; a violation in them outweighs any price.
_EXTREME = 0.01
_CONVERGED = 1e-6  # of the benefit: successive LP stops after a step that gains less
_WORK, _OVERHEAD = 240_000, 100  # plants × blocks × sequences: of a study, and of each decision

_LOOKING = Text("Planning the later periods", "Planificando los períodos siguientes")


class _Foreseen(NamedTuple):
    """The volumes that one decision foresaw, from which the next one's solver starts."""

    periods: np.ndarray  # of the horizon
    volumes: Array  # by sequence, plant and one of those periods

    def at(self, periods: np.ndarray, sequences: int) -> Array:
        """The volumes interpolated to other periods, for this many sequences."""
        table = [[np.interp(periods, self.periods, row) for row in one] for one in self.volumes]
        return np.array(table)[np.minimum(np.arange(sequences), len(table) - 1)]


class RollingHorizon(Policy):
    """`sequences` gives the inflows that may follow each period.

    With `rewards_storage`, each hm³ in store earns something in every period, upstream most.
    """

    decides_later_periods = False

    def __init__(
        self,
        case: PlanningCase,
        river: RiverProblem,
        sequences: SequenceSource,
        *,
        rewards_storage: bool = False,
    ) -> None:
        super().__init__(case, river)
        self.sequences, self._rewards_storage = sequences, rewards_storage

    @classmethod
    def keeping_full(cls, case: PlanningCase, river: RiverProblem, expected: Array) -> Self:
        """The policy that ignores prices, and stores all that these later inflows would allow."""
        return cls(case, river.without_revenue(), CertainInflows(expected), rewards_storage=True)

    @classmethod
    def fit(
        cls, case: PlanningCase, river: RiverProblem, record: InflowRecord, progress: Progress
    ) -> Self:
        return cls(case, river, PastYears.fit(case, record))

    @classmethod
    def fit_to_operate(
        cls, case: PlanningCase, progress: Progress
    ) -> tuple[Self, InflowRecord, list[Finding]]:
        """The horizon's later inflows are no part of the record, even where they are entered."""
        record = InflowRecord.of(case).without(case.spans[0] + 1, len(case.spans) - 1)
        entered = np.array([[p.inflow.value for p in plant.periods] for plant in case.plants])
        sequences: SequenceSource
        if np.isfinite(entered).all() and not PastYears.can_fit(case, record):
            message = Text(
                "The workbook has too few inflows outside the horizon, so the rule takes the "
                "horizon's as certain. Add past years for every plant that has an inflow.",
                "El libro tiene muy pocos aportes fuera del horizonte, por lo que la regla toma "
                "los del horizonte como seguros. Agregue años anteriores para cada central con "
                "aporte.",
            )
            sequences = CertainInflows(entered)
            warnings = [Finding(message)] if len(case.spans) > 1 else []
        else:
            sequences, warnings = PastYears.fit(case, record), record_warnings(case, record.count)
        return cls(case, study_river(case), sequences), record, warnings

    @classmethod
    def affordable_runs(cls, river: RiverProblem) -> int:
        blocks = np.arange(1, river.periods + 1).clip(max=MOST_BLOCKS)
        width = len(river.plants) * (sequence_count(len(river.plants), river.periods) + 1)
        return int(_WORK // (width * blocks + _OVERHEAD).sum())

    @classmethod
    def caveats(cls, case: PlanningCase) -> list[Finding]:
        message = Text(
            "A river's rule takes the later prices as they stand, and makes no use of {setting}.",
            "La regla de un río toma los precios posteriores tal como están, y no usa {setting}.",
            setting=SETTINGS["price_uncertainty"].label,
        )
        return [Finding(message)] if case.study.price_uncertainty else []

    def decide(
        self,
        index: int,
        volumes: Array,
        inflows: Array,
        prices: Mapping[int, float] = {},
        progress: Progress = silent,
    ) -> Simulation:
        plants, is_now = list(self.river.plants), np.arange(self.river.periods) == index
        for plant, price in prices.items():
            plants[plant] = plants[plant].changed(
                price=np.where(is_now, price, plants[plant].price)
            )
        river = self.river.with_plants(plants)
        return self._decide(river, index, volumes, inflows, None, progress)[0]

    def simulate(self, inflows: Array, progress: Progress = silent) -> Simulation:
        return self._simulate(inflows, progress, lambda _: self.river)

    @classmethod
    def forecasting_prices(
        cls, case: PlanningCase, river: RiverProblem
    ) -> Callable[[Self, Array, Progress], Simulation]:
        believed = partial(_as_seen_from, case, river)
        return lambda policy, inflows, progress: policy._simulate(inflows, progress, believed)

    def plan_ahead(self, decided: Simulation, progress: Progress = silent) -> dict[str, Simulation]:
        """The first period's decision followed by the best plan, under each of a few sequences."""
        case, river, start = self.case, self.river, decided.plan.volumes
        now = np.array([plant.periods[0].inflow.value for plant in case.plants])
        sequences = self.sequences.after(0, now)
        usual = sequences.usual
        named = {"drought": sequences.drought, "dry": usual[0]}
        named |= {"median": usual[len(usual) // 2], "wet": usual[-1]}
        if may_overflow(under_inflows(case, river, sequences.flood)):
            named["flood"] = sequences.flood
        runs: dict[bytes, Simulation] = {}  # sequences that are the same share one
        for index, inflows in enumerate(named.values()):
            if inflows.tobytes() in runs:
                continue
            part, volumes = part_of(progress, index, len(named), _LOOKING), start
            whole = under_inflows(case, river, inflows)
            if river.periods > 1:
                feasible = attainable(case, whole.starting_at(1, start[:, 0]), 1, part)
                later = perfect_foresight(feasible, math.inf, part).plan
                volumes = np.hstack([start, later.volumes])
            runs[inflows.tobytes()] = Simulation(RiverPlan.from_volumes(whole, volumes))
        return {name: runs[inflows.tobytes()] for name, inflows in named.items()}

    def _simulate(
        self, inflows: Array, progress: Progress, believed: Callable[[int], RiverProblem]
    ) -> Simulation:
        """`believed` gives the river with the prices that the operator expects in each period."""
        path, ahead = [np.array([plant.initial_volume for plant in self.river.plants])], None
        for index, now in enumerate(inflows.T):

            def tick(_: float, step: Text, index: int = index) -> None:
                progress(index / self.river.periods, step)

            decided, ahead = self._decide(believed(index), index, path[-1], now, ahead, tick)
            path.append(decided.plan.volumes[:, 0])
        river = under_inflows(self.case, self.river, inflows)
        return Simulation(RiverPlan.from_volumes(river, np.array(path[1:]).T))

    def _decide(
        self,
        river: RiverProblem,
        index: int,
        volumes: Array,
        inflows: Array,
        near: _Foreseen | None,
        progress: Progress,
    ) -> tuple[Simulation, _Foreseen]:
        losses, sequences = losses_of(self.case)[:, index:], self.sequences.after(index, inflows)
        rest = river.starting_at(index, volumes).with_inflows(sequences.usual[0] - losses)
        now = rest.starting_at(0, volumes, 1)
        solve = partial(_two_stage_plan, progress=progress, rewards_storage=self._rewards_storage)
        ahead = solve(rest, sequences, losses, index, near)
        decided = Simulation(RiverPlan.from_volumes(now, ahead.volumes[0, :, :1]))
        if not decided.has_violations:
            return decided, ahead
        # The solver may have made up water. Relax this period by the least, and plan again.
        least = attainable(self.case, now, index)
        relaxed = _opening_with(rest, least.river)
        added = [r.inflow - p.inflow for r, p in zip(relaxed.plants, rest.plants, strict=True)]
        ahead = solve(relaxed, sequences, losses - added, index, ahead)
        plan = RiverPlan.from_volumes(least.river, ahead.volumes[0, :, :1])
        if any(one.imbalance[0] > 10 * one.problem.tolerance for one in plan.plans):
            plan = least
        return Simulation(RiverPlan.from_volumes(now, plan.volumes)), ahead


def may_overflow(river: RiverProblem) -> bool:
    """Whether a lake that is kept full could fail to pass its water."""
    natural = river.catchment @ [
        p.inflow - np.diff(p.max_volume, prepend=p.max_volume[0]) for p in river.plants
    ]
    outlets = [np.minimum(p.max_release, p.max_spilled) for p in river.plants]
    return bool((natural > outlets).any())


def _two_stage_plan(
    rest: RiverProblem,
    sequences: Sequences,
    losses: Array,
    index: int,
    near: _Foreseen | None,
    *,
    progress: Progress,
    rewards_storage: bool,
) -> _Foreseen:
    """Solves the stochastic program for the periods from `index` on, with the later ones merged."""
    blocks, inflows = Blocks.of(rest), [*sequences.usual]
    weights = [1 / len(inflows)] * len(inflows)
    extremes = [sequences.drought]
    if may_overflow(rest.with_inflows(sequences.flood - losses)):
        extremes.append(sequences.flood)
    for extreme in extremes:
        if not any(np.allclose(extreme, one) for one in inflows):
            inflows.append(extreme)
            weights.append(_EXTREME)
    merged = rest.with_plants(list(map(blocks.merged, rest.plants)))
    rivers = [merged.with_inflows(blocks.summed(one - losses)) for one in inflows]
    nodes = ExtensiveForm(rivers, np.array(weights))
    start = nodes.volumes_of([RiverPlan.at_initial_volumes(rivers[0])]).reshape(nodes.shape)
    if near:
        start[:, nodes.places] = near.at(index + blocks.ends, len(rivers)).swapaxes(0, 1)
    start = start.ravel().clip(nodes.problem.min_volume, nodes.problem.max_volume)
    reward = tie_weights(merged)[0][nodes.plant] / merged.periods if rewards_storage else None
    optimiser = SuccessiveLP(nodes, progress, reward)
    volume = _optimise(optimiser, start, long_first_step=near is None, exact=len(rivers) == 1)
    return _Foreseen(
        index + blocks.ends, volume.reshape(nodes.shape)[:, nodes.places].swapaxes(0, 1)
    )


def _optimise(
    optimiser: SuccessiveLP, start: Array, *, long_first_step: bool, exact: bool
) -> Array:
    """The sequences are only a sample, so unless `exact` it stops once the benefit nearly levels
    off.
    """
    if exact:
        return optimiser.optimise(start, long_first_step=long_first_step).volume
    layout, last = optimiser.layout, None
    is_now = optimiser.nodes.before[layout.row_node] < 0
    for point in optimiser.iterates(start, long_first_step=long_first_step):
        violations, tolerance = layout.violations(point), point.problem.tolerance
        if (
            last
            and abs(point.benefit - last.benefit) <= _CONVERGED * abs(point.benefit)
            and abs(violations.sum() - layout.violations(last).sum()) <= 1e3 * tolerance
            and violations[is_now].max() <= tolerance / 10
        ):
            break
        last = point
    return point.volume


def _opening_with(river: RiverProblem, first: RiverProblem) -> RiverProblem:
    """The river with the limits and the inflows of another first period."""
    plants = []
    for whole, one in zip(river.plants, first.plants, strict=True):
        limits = {b: np.append(one.limit(b), whole.limit(b)[1:]) for b in LimitKind}
        inflow = np.append(one.inflow, whole.inflow[1:])
        plants.append(whole.with_limits(limits, inflow=inflow))
    return river.with_plants(plants)


def _as_seen_from(case: PlanningCase, river: RiverProblem, index: int) -> RiverProblem:
    """The river with the prices after this period forecast from those up to it."""
    seen = with_forecast(
        replace(case, plants=tuple(_unpriced_after(p, index) for p in case.plants))
    )
    return river.with_plants(
        [
            with_water_of(problem, Problem.of(seen, plant))
            for plant, problem in enumerate(river.plants)
        ]
    )


def _unpriced_after(plant: Plant, index: int) -> Plant:
    """Blanks the later prices.

    A premium is one too, so this period's bands replace those with one.
    """
    now = plant.periods[index]
    later = [
        replace(period, price=UNKNOWN, bands=now.bands if has_premiums(period) else period.bands)
        for period in plant.periods[index + 1 :]
    ]
    return replace(plant, periods=(*plant.periods[: index + 1], *later))
