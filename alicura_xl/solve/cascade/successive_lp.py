"""Successive linear programming with a trust region: from any volumes to a local optimum.

Each step solves the river's linearisation at the current plan, with no volume allowed to move by
more than a radius. Any balance or limit may be violated at a high cost, so the start need not be
feasible. A step is judged by its true benefit less its weighted violations (an exact penalty), and
the radius shrinks or grows with how well the program predicted that.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.progress import Progress, silent
from alicura_xl.model.text import Text
from alicura_xl.solve.cascade.extensive_form import ExtensiveForm, NodePlan
from alicura_xl.solve.cascade.layout import ProgramLayout
from alicura_xl.solve.cascade.linearisation import LinearisedRiver
from alicura_xl.solve.lp.highs import LinearProgram, LPSolution, WarmStartLP
from alicura_xl.solve.plan import solver_failure
from alicura_xl.solve.river import RiverPlan, RiverProblem

_MOST_STEPS = 300
_CONVERGED = 1e-9  # of the benefit: a step that predicts less only tidies up
_SHORTEST = 1e-6  # of a lake's range: the square of such a step is rounding
_VIOLATION_COST = 1e3  # times the most that a hm³ earns
_PLANNING = Text("Planning the river", "Planificando el río")


def local_optimum(
    river: RiverProblem, near: RiverPlan | None = None, progress: Progress = silent
) -> RiverPlan:
    """A locally best plan, from `near` if it is given. If it finds none feasible, one nearly so."""
    nodes = ExtensiveForm([river])
    volume = nodes.volumes_of([near or RiverPlan.at_initial_volumes(river)])
    best = SuccessiveLP(nodes, progress).optimise(volume, long_first_step=not near)
    return nodes.plans_of(best.volume)[0]


class _TrialStep(NamedTuple):
    local: LinearisedRiver
    solution: LPSolution
    gain: float  # that the program predicts, in $, apart from violations
    violations: Array  # that the program leaves, by row


class SuccessiveLP:
    """Maximises the benefit, plus `storage_reward` ($/hm³ by node) for the water kept in store.

    An `lp` that has solved programs of the same shape gives a warm start.
    """

    def __init__(
        self,
        nodes: ExtensiveForm,
        progress: Progress = silent,
        storage_reward: Array | None = None,
        lp: WarmStartLP | None = None,
    ):
        self.nodes, self.layout, self._progress = nodes, ProgramLayout(nodes), progress
        self._storage_reward = np.zeros(len(nodes)) if storage_reward is None else storage_reward
        self._lp = lp or WarmStartLP(nodes.volume_scale, nodes.value_scale)
        self._tolerance = nodes.problem.tolerance

    def optimise(self, volume: Array, *, long_first_step: bool = False) -> NodePlan:
        """The best feasible iterate, or the last one if none is feasible."""
        best = None
        for point in self.iterates(volume, long_first_step=long_first_step):
            if self.layout.is_feasible(point) and (
                best is None or self._value(point) >= self._value(best) - self._noise(best)
            ):
                best = point
        return best or point

    def iterates(self, volume: Array, *, long_first_step: bool = False) -> Iterator[NodePlan]:
        """Yields each plan that is reached, starting from these end volumes by node.

        A `long_first_step` ignores the trust region and the curves' breakpoints, which suits a poor
        start. The radius is a share of each lake's range.
        """
        nodes, point = self.nodes, self.nodes.from_volumes(volume)
        forced_side = np.zeros(self.layout.is_curved.shape)
        if long_first_step:
            step = self._step(point, forced_side + 1, np.inf)
            point = nodes.from_volumes(self.layout.point_of(step.solution.values).volume)
        yield point
        radius, side, has_switched = 0.5, 1.0, False
        weights = floor = 0.05 * nodes.value_scale * nodes.weight[self.layout.row_node]
        for count in range(_MOST_STEPS):
            self._progress(count / (count + 15), _PLANNING)
            step = self._step(point, forced_side, radius)
            while (
                convex := step.local.nonconvex_breakpoints(step.solution.values, self._tolerance)
            ).any():
                forced_side = np.where(convex, side, forced_side)
                step = self._step(point, forced_side, radius)
            # A violation weighs more than its row's dual, so that no step gains by it.
            duals = 2 * np.abs(step.solution.duals[: len(floor)]) + floor
            weights = np.maximum(duals, (weights + duals) / 2)
            predicted = step.gain + weights @ (self.layout.violations(point) - step.violations)
            reached, gain, share = self._line_search(point, step, weights, predicted)
            moves = np.abs(step.solution.values[: len(nodes)] - point.volume)
            length = float((moves / (nodes.span + self._tolerance)).max())
            if gain > 0:
                point = reached
                yield point
            # Adjust the trust region by how much of the predicted gain the step really made.
            if predicted > self._noise(point):
                has_switched = False
                if share < 0.25:
                    radius = min(radius, length) / 2
                elif share > 0.75:
                    radius = min(2 * radius, 1.0)
            elif (
                forced_side.any() and not has_switched
            ):  # the other side of a convex breakpoint may gain
                has_switched, side, forced_side = True, -side, -forced_side
                continue
            elif length <= _SHORTEST and (self.layout.is_feasible(point) or gain <= 0):
                return
            else:
                radius = min(radius, length) / 30
            if radius < 1e-11:
                return
            if gain > 0 and not has_switched:
                forced_side = forced_side * self._is_still(step.local, point)

    def _is_still(self, local: LinearisedRiver, point: NodePlan) -> np.ndarray:
        """Returns, for each argument and node, whether it is still where it was at the
        linearisation.
        """
        now, then = ([one.mean_volume, one.release, one.volume] for one in (point, local.at))
        return (np.abs(np.subtract(now, then)) <= self._tolerance)[self.layout.arguments]

    def _step(self, point: NodePlan, forced_side: Array, radius: float) -> _TrialStep:
        """Solves the linearisation at a plan, within the trust region."""
        nodes, layout, count = self.nodes, self.layout, len(self.nodes)
        local = LinearisedRiver(layout, point, forced_side, self._tolerance, min(radius, 1))
        program = local.program
        cost, lower, upper = program.cost.copy(), program.lower.copy(), program.upper.copy()
        cost[:count] += self._storage_reward
        if np.isinf(radius):
            upper = layout.upper
        else:
            lower[:count] = np.maximum(lower[:count], point.volume - radius * nodes.span)
            upper[:count] = np.minimum(upper[:count], point.volume + radius * nodes.span)
            # Going both ways at once must stay finite, until it is noticed.
            moves = layout.deviations[layout.deviations >= 0]
            upper[moves] = np.minimum(
                upper[moves], 1e2 * len(nodes.river.plants) * nodes.volume_scale
            )
        solution = self._lp.solve(
            self._elastic(replace(program, cost=cost, lower=lower, upper=upper))
        )
        if solution is None:
            raise solver_failure("HiGHS: infeasible")
        slacks = solution.values[layout.count :].clip(0)
        slacks[:count] += slacks[-count:]
        gain = cost @ (solution.values[: layout.count] - local.point)
        return _TrialStep(local, solution, float(gain), slacks[:-count])

    def _elastic(self, program: LinearProgram) -> LinearProgram:
        """Adds a costly elastic column for each limit's row, and two for each balance.

        Balances cost more to violate than limits, and the first period more than the later ones.
        """
        nodes, count = self.nodes, len(self.nodes)
        rows = np.append(np.arange(len(self.layout.row_node)), np.arange(count))
        entries = np.where(np.isinf(program.row_upper[rows]), 1.0, -1.0)
        entries[-count:] = 1
        node = self.layout.row_node[rows]
        cost = _VIOLATION_COST * nodes.value_scale * nodes.weight[node]
        cost *= np.where(rows < count, 10, 1) * np.where(nodes.before[node] < 0, 10, 1)
        return replace(
            program,
            cost=np.append(program.cost, -cost),
            lower=np.append(program.lower, 0 * cost),
            upper=np.append(program.upper, np.full(len(cost), np.inf)),
            rows=np.append(program.rows, rows),
            columns=np.append(program.columns, len(program.cost) + np.arange(len(rows))),
            entries=np.append(program.entries, entries),
        )

    def _line_search(
        self, point: NodePlan, step: _TrialStep, weights: Array, predicted: float
    ) -> tuple[NodePlan, float, float]:
        """The best plan tried along a step, its gain, and the whole step's gain ÷ the predicted
        one.
        """
        before = self._value(point) - weights @ self.layout.violations(point)

        def tried(other: NodePlan) -> tuple[float, NodePlan]:
            return float(
                self._value(other) - weights @ self.layout.violations(other) - before
            ), other

        own = self.layout.point_of(step.solution.values)
        trials = [tried(self.nodes.from_volumes(own.volume))]
        if trials[0][0] < 0.75 * predicted and not self.layout.is_feasible(trials[0][1]):
            trials.append(tried(own))  # which may share out its violations better
        share = max(gain for gain, _ in trials) / max(predicted, 1e-300)
        if share < 0.5:  # the top of the parabola through what is known
            part = max(1 / (2 * (1 - share)), 0.05)
            volume = point.volume + part * (own.volume - point.volume)
            trials.append(tried(self.nodes.from_volumes(volume)))
        gain, best = max(trials, key=lambda trial: trial[0])
        return best, gain, share

    def _value(self, point: NodePlan) -> float:
        return point.benefit + float(self._storage_reward @ point.volume)

    def _noise(self, point: NodePlan) -> float:
        """A gain ($) too small to be worth a step."""
        smallest = 1e-3 * self.nodes.volume_scale * self.nodes.value_scale
        return _CONVERGED * max(abs(self._value(point)), smallest)
