"""The rounds of the Lagrangian bound. Each refines the grid, and also tries for a better plan."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.progress import Progress, silent
from alicura_xl.solve.bound_propagation import river_intervals
from alicura_xl.solve.cascade.extensive_form import ExtensiveForm, NodePlan
from alicura_xl.solve.cascade.lagrangian.column_generation import ColumnGeneration
from alicura_xl.solve.cascade.lagrangian.grid import PriceGrid
from alicura_xl.solve.cascade.lagrangian.vertices import BOUNDING, Vertices
from alicura_xl.solve.cascade.successive_lp import SuccessiveLP
from alicura_xl.solve.engine import Stop
from alicura_xl.solve.lp.model import relax_to_plan
from alicura_xl.solve.sensitivity.lp import SensitivityLP

_ROUNDS, _MOST_ROUNDS = 4, 12
_WIDE_GAP = 1e-3
# Counted rather than timed, so that a case always gives the same answer.
WORK_LIMIT = 3e8
_WORK_A_VERTEX = 100  # to find it, against 1 to price it
_MOST_VERTICES = 1.5e6  # a grid with more is not refined, which caps memory
_BOX = 0.03  # the widest box for the prices after the first round, as a share of a node's earnings
# In the first round, the second and the rest: a gap so wide that the box may be its cause.
_DOUBTED_GAPS = (0.2, 0.02, 4e-3)
_BETTER = 1e-7  # of the benefit: a plan is not changed for less


class LagrangianBound:
    """`best` is the best feasible plan known, if any, and `upper_bound` the lowest bound so far.

    The bound is −inf once the river is shown to have no plan. `stop` says why the rounds ended.
    """

    def __init__(
        self, nodes: ExtensiveForm, best: NodePlan | None, progress: Progress = silent
    ) -> None:
        self.nodes, self.best, self.upper_bound, self.work = nodes, best, np.inf, 0.0
        self._progress, self._done, self.stop = progress, 0.0, Stop.AS_ASKED
        self._optimiser = SuccessiveLP(nodes, self._tick)
        self.layout = self._optimiser.layout

    def _tick(self, *_: object) -> None:
        self._progress(min(max(self._done, self.work / WORK_LIMIT), 1.0), BOUNDING)

    @property
    def size(self) -> float:
        """The benefit that the gap is relative to; near zero, the least that can be resolved."""
        river = self.nodes.river
        return max(abs(self.best.benefit) if self.best else 0.0, 1e3 * river.benefit_tolerance)

    @property
    def gap(self) -> float:
        return (self.upper_bound - self.best.benefit) / self.size if self.best else np.inf

    def rounds(self) -> Iterator[None]:
        """Runs the rounds, and yields whenever the bound or the plan may have changed.

        It ends when the gap stalls, or at the limit on work or memory. The caller may stop sooner.
        """
        yield from self._rounds(self.nodes)
        if self.stop is Stop.NO_ROOM and self.best:
            # A bound on the river that is relaxed as far as that plan is one on this river too.
            river, [plan] = self.nodes.river, self.nodes.plans_of(self.best.volume)
            plants = [problem for problem, _ in map(relax_to_plan, river.plants, plan.plans)]
            self.stop = Stop.AS_ASKED
            yield from self._rounds(ExtensiveForm([river.with_plants(plants)]))

    def _rounds(self, nodes: ExtensiveForm) -> Iterator[None]:
        count = len(nodes)
        grid, values, node_earnings = (
            PriceGrid(nodes, river_intervals(nodes.river)),
            np.zeros(count),
            0.0,
        )
        if self.best:
            values = SensitivityLP(self.layout, self.best).duals[:count]
            node_earnings = float(np.abs(self.best.earnings).mean())
        node_earnings = node_earnings or nodes.volume_scale * nodes.value_scale
        # At a plan that has next to no room, a water value can be hundreds of times what a hm³
        # earns. An eased rule may leave more room, which at that price makes a very loose bound.
        capped = values.clip(-nodes.value_scale, nodes.value_scale)
        starts, box, gaps = [grid.at_water_values(one) for one in (values, capped)], 1.0, []
        for turn in range(_MOST_ROUNDS):
            vertices = Vertices.of(grid, self._tick)
            self.work += _WORK_A_VERTEX * len(vertices)
            if len(vertices.firsts) < len(grid):
                # Some node has no feasible point. That proves infeasibility, unless a plan is in
                # hand, which then meets some limit only within the tolerance.
                self.upper_bound = self.upper_bound if self.best else -np.inf
                self.stop = Stop.NO_ROOM
                yield
                return
            master = ColumnGeneration(grid, vertices, self.best, starts, node_earnings)
            yield from self._passes(master, box, turn)
            self.offer(master.means[1, :count])
            yield
            gaps.append(self.gap)
            if stop := self._reason_to_stop(len(vertices), gaps):
                self.stop = stop
                return
            finer = self._refined(grid, master.means) if turn else grid.first_knots(self.best)
            starts, grid = [finer.carried(grid, master.prices)], finer
            box = float(np.clip(30 * self.gap, 1e-4, _BOX)) if turn else _BOX
            del vertices, master

    def _reason_to_stop(self, vertices: int, gaps: list[float]) -> Stop | None:
        """Why no round should follow the one that had so many vertices, if there is a reason."""
        if self.work > WORK_LIMIT:
            return Stop.WORK_LIMIT
        if vertices > _MOST_VERTICES:
            return Stop.MEMORY_LIMIT
        if _has_stalled(gaps):
            return Stop.STALLED
        return Stop.WORK_LIMIT if len(gaps) == _MOST_ROUNDS else None

    def _passes(self, master: ColumnGeneration, box: float, turn: int) -> Iterator[None]:
        """One round's column generation, with its work counted and its progress reported."""
        spent, benefit = self.work, self.best.benefit if self.best else 0.0
        wide = self.size * _DOUBTED_GAPS[: turn + 1][-1] if self.best else np.inf
        for passes, bound in enumerate(master.passes(benefit, box, wide)):
            self.upper_bound, self.work = min(self.upper_bound, bound), spent + master.work
            done = turn + passes / (passes + 5)
            self._done = done / max(_ROUNDS + 0.5, done + 1.5)
            self._tick()
            yield
            if self.work > WORK_LIMIT:
                return

    def offer(self, volume: Array) -> None:
        """Runs successive LP from these end volumes, and keeps the result if it is the
        best plan.
        """
        problem = self.nodes.problem
        point = self._optimiser.optimise(volume.clip(problem.min_volume, problem.max_volume))
        if self.layout.is_feasible(point) and (
            self.best is None or point.benefit > self.best.benefit + _BETTER * self.size
        ):
            self.best = point

    def _refined(self, grid: PriceGrid, means: Array) -> PriceGrid:
        """Adds knots at the nodes where the relaxation is loose.

        Those are where the master's mix of vertices earns more than its own mean point would, or
        where that point violates a limit.
        """
        nodes, (_, end, release, _, value) = self.nodes, means[:, : len(self.nodes)]
        mean = nodes.from_releases(end, release.clip(0))
        if self.best is None:
            return grid.refined(np.ones(len(nodes), dtype=bool), means[:-1])
        share = 0.3 * (self.upper_bound - self.best.benefit) / len(nodes)
        violations = self.layout.violations(mean) * nodes.value_scale
        excess = value - mean.earnings + np.bincount(self.layout.row_node, violations)
        return grid.refined(excess > share, means[:-1], grid.places(self.best))


def _has_stalled(gaps: list[float]) -> bool:
    """After the first rounds, another is worth running only while the gap still narrows."""
    if len(gaps) < _ROUNDS or gaps[-1] == np.inf:
        return False
    if gaps[-1] > _WIDE_GAP:
        return gaps[-1] > 0.95 * gaps[-3]
    return gaps[-1] > 0.8 * gaps[-2] or len(gaps) > _ROUNDS
