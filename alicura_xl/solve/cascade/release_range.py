"""The range of a plant's first releases that lose little of a river's benefit.

A linear program at the best plan gives a first guess of each end. The river is then planned again
with the release held there, and the guess is corrected from the loss that results. These plans are
local optima, so the true range can be wider.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.progress import Progress, silent
from alicura_xl.solve.cascade.extensive_form import ExtensiveForm, NodePlan
from alicura_xl.solve.cascade.layout import ProgramLayout
from alicura_xl.solve.cascade.linearisation import LinearisedRiver
from alicura_xl.solve.cascade.successive_lp import SuccessiveLP
from alicura_xl.solve.engine import RANGING
from alicura_xl.solve.lp.highs import WarmStartLP
from alicura_xl.solve.river import RiverPlan, RiverProblem

_PRECISION = 0.05  # of the loss that is allowed, or of the distance from the plan's release
_MOST_TRIALS = 14


class _Trial(NamedTuple):
    distance: float  # of the release from the plan's, hm³
    loss: float  # $; infinite if no plan was found


class CascadeReleaseRanges:
    """`loss` is in $."""

    def __init__(self, best: RiverPlan, loss: float, progress: Progress = silent) -> None:
        self._best, self._loss, self._progress = best, loss, progress
        river = best.river
        self._guessing, self._trying = (
            WarmStartLP(river.volume_scale, size) for size in (1.0, river.value_scale)
        )
        self._layout = layout = ProgramLayout(ExtensiveForm([river]))
        point, one_side = layout.nodes.point_of(best), np.ones(layout.is_curved.shape)
        local = LinearisedRiver(layout, point, one_side, river.tolerance)
        # A guess may pass the curves' breakpoints.
        program = replace(local.program, upper=layout.upper)
        least = program.cost @ local.point - loss
        self._nearly_best = program.earning_at_least(float(least), river.value_scale)

    def of_plant(self, plant: int) -> tuple[float, float]:
        own = float(self._best.plans[plant].release[0])
        return own - self._reach(plant, -1), own + self._reach(plant, 1)

    def _reach(self, plant: int, side: int) -> float:
        """How far the release can move to one side, in hm³."""
        self._progress(plant / len(self._best.plans), RANGING)
        river, own = self._best.river, float(self._best.plans[plant].release[0])
        trial, volume = self._guess(plant, side), self._best.volumes.ravel()
        inner, outer = _Trial(0.0, 0.0), _Trial(np.inf, np.inf)
        for turn in range(_MOST_TRIALS):
            if trial <= 10 * river.tolerance:
                break
            point, is_feasible = self._held(plant, side, own + side * trial, volume)
            lost = self._best.benefit - point.benefit if is_feasible else np.inf
            if abs(lost - self._loss) <= _PRECISION * self._loss:
                return trial * min(self._loss / lost, 1.0)
            if lost <= self._loss:
                inner, volume = _Trial(trial, lost), point.volume
            else:
                outer = _Trial(trial, lost)
            if inner.distance >= (1 - _PRECISION) * outer.distance:
                break
            # Where a limit stops the release, the plan that failed is usually just at that limit.
            reached = side * (point.release[plant * river.periods] - own) * (1 - 1e-6)
            is_at_limit = not is_feasible and inner.distance < reached < 0.999 * trial
            trial = reached if is_at_limit else self._next_trial(inner, outer, turn)
        return inner.distance

    def _next_trial(self, inner: _Trial, outer: _Trial, turn: int) -> float:
        """Interpolates, and halves on every other turn, since the loss can bend sharply."""
        if np.isinf(outer.distance):
            return inner.distance * min(self._loss / max(inner.loss, 1e-300), 3.0)
        share = 0.5
        if turn % 2 == 0 and np.isfinite(outer.loss):
            share = float(
                np.clip((self._loss - inner.loss) / (outer.loss - inner.loss), 0.02, 0.97)
            )
        return inner.distance + share * (outer.distance - inner.distance)

    def _guess(self, plant: int, side: int) -> float:
        node, layout = plant * self._best.river.periods, self._layout
        release = np.zeros(layout.count)
        release[layout.turbined[:, node]] = release[layout.spilled[:, node]] = 1
        solution = self._guessing.solve(replace(self._nearly_best, cost=side * release))
        own = self._best.plans[plant].release[0]
        return float(side * (release @ solution.values - own)) if solution else 0.0

    def _held(self, plant: int, side: int, release: float, start: Array) -> tuple[NodePlan, bool]:
        """A nearly best plan whose first release is that far out, and whether it is feasible."""
        nodes = ExtensiveForm([_with_first_release(self._best.river, plant, side, release)])
        optimiser, last = SuccessiveLP(nodes, lp=self._trying), -np.inf
        for point in optimiser.iterates(start):
            if optimiser.layout.is_feasible(point):
                if abs(point.benefit - last) <= _PRECISION * self._loss / 5:
                    break
                last = point.benefit
        return point, optimiser.layout.is_feasible(point)


def _with_first_release(river: RiverProblem, plant: int, side: int, release: float) -> RiverProblem:
    """Every plant gets both limits, if only loose ones, so that all the programs have one shape."""
    plants = []
    for index, problem in enumerate(river.plants):
        low, high = problem.min_release.copy(), problem.max_release.copy()
        low[0] = max(low[0], 1e-300, release if (index, side) == (plant, 1) else 0.0)
        most = release if (index, side) == (plant, -1) else 100 * river.volume_scale
        high[0] = min(high[0], max(most, 0.0))
        plants.append(
            problem.with_limits({LimitKind.MIN_RELEASE: low, LimitKind.MAX_RELEASE: high})
        )
    return river.with_plants(plants)
