"""The vertices of each subproblem: a finite set of points at which its payment can be largest.

Within a cell the payment is largest on an edge, and along an edge it is a parabola. So each edge
gives its two ends and, if the parabola is concave, the point above it where their tangents cross.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import HEAD_KINDS
from alicura_xl.model.progress import Progress
from alicura_xl.model.text import Text
from alicura_xl.solve.cascade.lagrangian.cells import Cells, Coupling
from alicura_xl.solve.cascade.lagrangian.grid import PriceGrid
from alicura_xl.solve.cascade.lagrangian.revenue_breakpoints import pick_periods
from alicura_xl.solve.cascade.lagrangian.segments import Knots, between, distinct, matches
from alicura_xl.solve.dispatch import dispatch
from alicura_xl.solve.problem import Problem

BOUNDING = Text("Bounding what any plan could earn", "Acotando lo que podría ganar cualquier plan")
_BATCH = 20_000  # of a period's knots multiplied together, added over periods; it caps memory
_MOST_WEIGHTS = 2_000_000  # of draw curves that are picked at once, which caps memory too
SIGNS = np.array(Coupling(start=-1.0, end=1.0, release=1.0, above=-1.0))


@dataclass(frozen=True)
class Vertices:
    """The vertices of all the stages, sorted by stage. Each has a revenue, and an x, y, q and u."""

    stage: np.ndarray
    value: Array  # the revenue there, in $
    knot: np.ndarray  # by coupling and vertex, as `Knots.locate` gives them
    weight: Array

    @classmethod
    def of(cls, grid: PriceGrid, progress: Progress) -> Vertices:
        nodes, parts = grid.nodes, []
        sizes = np.diff(grid.knots.firsts)[grid.couplings[:, : len(nodes)]].prod(axis=0)
        batch = nodes.plant * len(nodes) * _BATCH + sizes.cumsum() // _BATCH
        for own in np.split(np.arange(len(nodes)), np.flatnonzero(np.diff(batch)) + 1):
            progress(own[0] / len(nodes), BOUNDING)
            parts.append(cls.at(grid, *_node_vertices(grid, own)))
        if len(grid) > len(nodes):
            parts.append(cls.at(grid, *_junction_vertices(grid)))
        return cls.joined(parts)

    @classmethod
    def joined(cls, parts: list[Vertices]) -> Vertices:
        arrays = [(part.stage, part.value, part.knot, part.weight) for part in parts]
        return cls(*(np.concatenate(one, axis=-1) for one in zip(*arrays, strict=True)))

    @classmethod
    def at(cls, grid: PriceGrid, stage: np.ndarray, places: Array, value: Array) -> Vertices:
        """Builds the vertices from their x, y, q and u, which `places` has by coupling
        and vertex.
        """
        knot, weight = grid.knots.locate(grid.couplings[:, stage], places)
        return cls(stage.astype(np.int32), value, knot.astype(np.int32), weight)

    def __len__(self) -> int:
        return len(self.stage)

    @cached_property
    def firsts(self) -> np.ndarray:
        """The index of each stage's first vertex. A stage with no feasible point has none."""
        return np.flatnonzero(np.diff(self.stage, prepend=-1))

    def only(self, index: np.ndarray) -> Vertices:
        return Vertices(
            self.stage[index], self.value[index], self.knot[:, index], self.weight[:, index]
        )

    def priced(self, prices: Array) -> Array:
        """The payment f + P(y) − P(x) + P(q) − P(u) at each vertex, in $, given P by knot."""
        total = self.value.copy()
        for sign, knot, weight in zip(SIGNS, self.knot, self.weight, strict=True):
            total += between(sign * prices, knot, weight)
        return total


def _node_vertices(grid: PriceGrid, own: np.ndarray) -> tuple[np.ndarray, Array, Array]:
    """The stage, the places and the revenue of the vertices of some nodes of one plant."""
    nodes, near = grid.nodes, grid.near
    problem = nodes.river.plants[nodes.plant[own[0]]].at(own % nodes.river.periods)
    efficiencies = grid.efficiencies.of(own)
    cells = Cells(
        _with_relaxed_minima(problem, efficiencies),
        Coupling(*(grid.knots.of(coupling[own]) for coupling in grid.couplings)),
        efficiencies,
        near,
    )
    lines = cells.edges()
    node, points = np.tile(lines.node, 2), lines.points.reshape(3, -1)
    kept, ends = distinct(node, points, near)
    node, points, ends = node[kept], points[:, kept], ends.reshape(2, -1)

    efficiency = cells.revenue.efficiency(node, points[:2].mean(axis=0), points[2])
    water = cells.revenue.water_per_mwh(node, efficiency)
    violation, per_efficiency = _dispatched(cells.problem, node, points[2], water)
    allowed = violation <= 10 * near
    value = efficiency * per_efficiency + problem.final_value(points[1]) * nodes.is_last[own[node]]
    table = np.vstack([points, cells.above(node, points), value])

    bulge = -np.subtract(*efficiency[ends]) * np.subtract(*per_efficiency[ends])
    concave = np.flatnonzero((bulge > near * problem.value_scale) & allowed[ends].all(axis=0))
    _, once = np.unique(
        len(node) * ends[:, concave].min(axis=0) + ends[:, concave].max(axis=0), True
    )
    concave = concave[once]
    tops = table[:, ends[:, concave]].mean(axis=1)
    tops[-1] += bulge[concave] / 2
    node, table = (
        np.append(node[allowed], node[ends[0, concave]]),
        np.hstack([table[:, allowed], tops]),
    )
    order = node.argsort(kind="stable")
    return own[node[order]], table[:-1, order], table[-1, order]


def _dispatched(problem: Problem, node: np.ndarray, release: Array, water_per_mwh: Array) -> Array:
    """The largest violation at each point, and then its revenue per unit of efficiency."""
    weights = problem.draw_curves.weights[0].size if problem.draw_curves else 0
    parts = []
    for own in np.array_split(np.arange(len(node)), 1 + len(node) * weights // _MOST_WEIGHTS):
        periods = pick_periods(problem, node[own])
        outlets = dispatch(periods, release[own], water_per_mwh[own])
        violation = reduce(np.maximum, outlets.violations, 0 * release[own])
        parts.append([violation, outlets.revenue_per_efficiency(periods)])
    return np.hstack(parts)


def _junction_vertices(grid: PriceGrid) -> tuple[np.ndarray, Array, Array]:
    """A junction earns nothing, so its vertices are where two of its three flows are at knots."""
    stage = np.arange(len(grid.nodes), len(grid))
    first, _, total, second = (grid.knots.of(coupling[stage]) for coupling in grid.couplings)
    found = []
    for one, other in ((first, second), (first, total), (second, total)):
        index, match = matches(one.owner, other.owner)
        own, rest = one.values[index], other.values[match] - one.values[index] * (other is total)
        found.append([one.owner[index], *((own, rest) if one is first else (rest, own))])
    owner, *flows = np.hstack(found)
    owner, places = owner.astype(int), np.array(Coupling(flows[0], 0 * owner, sum(flows), flows[1]))
    low, high = grid.knots.ends[:, grid.couplings[:, stage[owner]]]
    inside = np.flatnonzero(
        ((places >= low - 3 * grid.near) & (places <= high + 3 * grid.near)).all(axis=0)
    )
    kept = inside[distinct(owner[inside], np.array(flows)[:, inside], grid.near)[0]]
    return stage[owner[kept]], places[:, kept], np.zeros(len(kept))


def _with_relaxed_minima(problem: Problem, efficiencies: Knots) -> Problem:
    """Lowers each minimum in MWh, so that the chords of 1/η cut off no feasible plan.

    A chord between the efficiencies a and b overstates 1/η by at most a factor of (a + b)² ÷ 4ab.
    """
    period, (low, high) = efficiencies.pieces
    share = np.ones(len(problem))
    np.minimum.at(share, period, 4 * low * high / (low + high) ** 2)
    minima = [kind for kind in HEAD_KINDS if kind.is_minimum]
    return problem.perturbed({kind: problem.limit(kind) * share for kind in minima})
