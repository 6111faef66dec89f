"""The knots of the price functions: a list for each volume and each flow between plants."""

from __future__ import annotations

from copy import copy

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import HEAD_KINDS
from alicura_xl.solve import physics
from alicura_xl.solve.bound_propagation import Intervals
from alicura_xl.solve.cascade.extensive_form import ExtensiveForm, NodePlan
from alicura_xl.solve.cascade.lagrangian.cells import Coupling
from alicura_xl.solve.cascade.lagrangian.segments import Knots, between

_SPACING = 2e-4  # the least distance between two knots, as a share of their list's range
_CLOSEST = 1e4  # times the distance within which points are one


class PriceGrid:
    """The lists of knots, and in `couplings` the list that each subproblem uses for x, y, q and u.

    The subproblems, called stages here, are the nodes and then the junctions. A junction stands
    where two rivers meet. It takes their flows as its x and u, and releases their sum.

    `efficiencies` has each node's knots of η, between which 1/η is replaced by chords. Points
    within `near` hm³ of each other count as one.
    """

    def __init__(self, nodes: ExtensiveForm, intervals: Intervals) -> None:
        self.nodes, count, node = nodes, len(nodes), np.arange(len(nodes))
        self.near = 1e-2 * nodes.problem.tolerance
        # The lists: volumes, releases, initial volumes, a zero, and then the junctions' sums.
        zero, by_plant = 3 * count, node.reshape(nodes.shape)
        start = np.where(nodes.before >= 0, nodes.before, 2 * count + node)
        couplings = [np.array(Coupling(start, node, count + node, zero + 0 * node))]
        served = [node]
        self._sums: list[tuple[np.ndarray, np.ndarray]] = []
        for plant, own in enumerate(by_plant):
            flows = [count + by_plant[other] for other in nodes.river.above(plant)]
            while len(flows) > 1:
                total = zero + 1 + len(self._sums) * len(own) + np.arange(len(own))
                self._sums.append((flows.pop(), flows.pop()))
                couplings.append(
                    np.array(Coupling(self._sums[-1][0], zero + 0 * own, total, self._sums[-1][1]))
                )
                served.append(own)
                flows.append(total)
            couplings[0][-1, own] = flows[0] if flows else zero
        self.couplings, self._served = np.hstack(couplings), np.concatenate(served)

        volume, release = intervals.volume[..., 1:].reshape(2, -1), intervals.release.reshape(2, -1)
        self._ends = np.array([*map(self._by_list, volume, release)])
        self.knots = Knots.of_ends(self._ends, self.near)
        taken, given = self.couplings[[0, 3]], self.couplings[[1, 2]]
        lists = np.arange(self._ends.shape[1])
        wide = self._ends[1] - self._ends[0] > _CLOSEST * self.near
        self._is_priced = np.isin(lists, taken) & np.isin(lists, given) & wide

        means = (self._ends[:, start] + volume) / 2
        curves = [plant.efficiency.xs for plant in nodes.river.plants]
        longest = max(map(len, curves))
        breakpoints = np.array([np.pad(xs, (0, longest - len(xs)), "edge") for xs in curves])
        self._means = breakpoints[nodes.plant].T.clip(*means)
        # The tailwater never falls as the flow rises, so the extremes are at its ends.
        every = [self._efficiency(mean, flow) for mean in self._means for flow in release]
        ends = np.array([np.min(every, axis=0), np.max(every, axis=0)])
        self.efficiencies = Knots.of_ends(ends, 1e-12 * ends.max())

    def _efficiency(self, mean: Array, release: Array) -> Array:
        return physics.efficiency(self.nodes.problem, mean, release)

    def _by_list(self, volume: Array, release: Array) -> Array:
        """The figure that each list prices, from the end volumes and releases by node."""
        figures = np.concatenate([volume, release, self.nodes.initial, [0.0]])
        for first, second in self._sums:
            figures = np.append(figures, figures[first] + figures[second])
        return figures

    def __len__(self) -> int:
        return len(self._served)

    def places(self, point: NodePlan) -> Array:
        """A plan's x, y, q and u, by stage."""
        return self._by_list(point.volume, point.release)[self.couplings]

    def first_knots(self, point: NodePlan | None) -> PriceGrid:
        """Adds knots at the middle volumes, at the plan, and at the releases that fill
        each band.
        """
        problem, count = self.nodes.problem, len(self.nodes)
        middles = self._ends.mean(axis=0)
        lists, values = [np.arange(count)], [middles[:count]]
        efficiency = point.efficiency if point else self.efficiencies.ends.mean(axis=0)
        turbines = problem.turbine_capacity(efficiency)
        for hours in problem.merit_table[:, 0].T:
            lists.append(count + lists[0])
            values.append(problem.min_flow * (1 - hours) + turbines.clip(max=1e300) * hours)
        release = point.release if point else middles[count : 2 * count]
        heads = [self._efficiency(mean, release) for mean in self._means]
        grid = self._with(np.concatenate(lists), np.concatenate(values), np.array(heads))
        return grid.refined(np.ones(count, dtype=bool), self.places(point)) if point else grid

    def refined(self, loose: np.ndarray, *places: Array) -> PriceGrid:
        """Adds knots at these `places`, for the nodes marked `loose` and for their junctions."""
        stages = loose[self._served]
        lists = np.tile(self.couplings[:, stages].ravel(), len(places))
        values = np.concatenate([one[:, stages].ravel() for one in places])
        moves = [one[:, : len(loose)] for one in places]
        heads = [self._efficiency((start + end) / 2, release) for start, end, release, _ in moves]
        return self._with(lists, values, np.where(loose, heads, np.nan))

    def _with(self, lists: np.ndarray, values: Array, heads: Array) -> PriceGrid:
        """A copy with knots at `values` in `lists`, and knots of η at `heads`, which
        runs by node.
        """
        grid, problem, priced = copy(self), self.nodes.problem, self._is_priced[lists]
        grid.knots = _added(self.knots, lists[priced], values[priced], self.near)
        limited = np.array([problem.is_limited(kind) for kind in HEAD_KINDS])
        has_minimum = np.asarray(limited[[kind.is_minimum for kind in HEAD_KINDS]].any(axis=0))
        heads = np.where(limited.any(axis=0), heads, np.nan)
        owner, values = np.indices(heads.shape)[1].ravel(), heads.ravel()
        # A minimum energy is relaxed by the error of the worst chord, so all are kept short there.
        node, ends = self.efficiencies.pieces
        long = has_minimum[node] & (ends[1] > 1.01 * ends[0])
        owner, values = np.append(owner, node[long]), np.append(values, ends[:, long].mean(axis=0))
        grid.efficiencies = _added(self.efficiencies, owner, values, 0.0)
        return grid

    @property
    def is_free(self) -> np.ndarray:
        """Returns, for each knot, whether its price is a variable.

        Only differences count, so a list's first is 0.
        """
        return self._is_priced[self.knots.owner] & (np.diff(self.knots.owner, prepend=-1) == 0)

    def at_water_values(self, values: Array) -> Array:
        """Prices by knot that are linear, with each node's water value ($/hm³) as their slope."""
        slopes, knots = np.zeros(len(self._is_priced)), self.knots
        slopes[self.couplings[[0, 3]]] = values[self._served]
        return self.is_free * slopes[knots.owner] * (knots.values - knots.ends[0, knots.owner])

    def carried(self, old: PriceGrid, prices: Array) -> Array:
        """The prices on this grid that give the same functions as `prices` did on a coarser one."""
        return self.is_free * between(
            prices, *old.knots.locate(self.knots.owner, self.knots.values)
        )


def _added(knots: Knots, owner: np.ndarray, values: Array, near: float) -> Knots:
    """Adds knots, leaving out any that is too near an existing one."""
    spacing = np.maximum(
        _SPACING * (knots.ends[1] - knots.ends[0]), _CLOSEST * near + 1e-9 * np.abs(knots.ends[1])
    )
    owner, values = owner[~np.isnan(values)], values[~np.isnan(values)]
    index, _ = knots.locate(owner, values)
    apart = (
        np.abs(knots.values.take([index, index + 1], mode="clip") - values).min(axis=0)
        > spacing[owner]
    )
    owner, values = np.append(knots.owner, owner[apart]), np.append(knots.values, values[apart])
    return Knots.within(knots.ends, owner, values, spacing, near)
