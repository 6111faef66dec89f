"""The extensive form: every plant in every period as one `Problem`, so the physics runs once.

A node is one plant in one period. With several inflow sequences it is also in one sequence, except
in the first period, which all the sequences share. That makes a two-stage stochastic program. Nodes
run by plant, then by sequence, then by period.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter, methodcaller
from typing import Any

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.dispatch import split_release
from alicura_xl.solve.draw_curves import DrawCurves
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import BY_PERIOD, CURVE_FIELDS, Problem, Scales, in_force
from alicura_xl.solve.river import RiverPlan, RiverProblem


class CurvesByPlant:
    """Stands for one polyline, and looks each node up in its own plant's. A missing one gives 0."""

    def __init__(self, lines: list[Any]) -> None:
        self.lines = lines

    @property
    def ys(self) -> Array:
        return np.concatenate([line.ys for line in self.lines if line])

    def __call__(self, x: Array) -> Array:
        pairs = zip(self.lines, x.reshape(len(self.lines), -1), strict=True)
        return np.concatenate([line(row) if line else 0 * row for line, row in pairs])


class ExtensiveForm:
    """The nodes of one river under one or more sequences, which have the given `weights`.

    The rivers differ only in their arrays, and not in those of the first period.

        plant     by node: its plant
        before    by node: the node of the same plant's previous period, or −1
        below     by node: the node that receives its release, or −1
        weight    by node: its probability
        span      by node: the range of its lake's volumes, in hm³
    """

    def __init__(self, rivers: Sequence[RiverProblem], weights: Array | None = None) -> None:
        self.rivers, self.river = rivers, rivers[0]
        plants, later = self.river.plants, self.river.periods - 1
        # By sequence and period: the place among a plant's nodes.
        self.places = np.zeros((len(rivers), later + 1), dtype=int)
        self.places[:, 1:] = 1 + np.arange(len(rivers) * later).reshape(len(rivers), later)
        self.shape = count, size = len(plants), 1 + len(rivers) * later
        self.plant, place = np.divmod(np.arange(count * size), size)

        before, weight = np.full(size, -1), np.zeros(size)
        before[self.places[:, 1:]] = self.places[:, :-1]
        shares = np.ones(len(rivers)) if weights is None else np.asarray(weights, dtype=float)
        np.add.at(weight, self.places, np.outer(shares / shares.sum(), np.ones(later + 1)))
        into = np.array([-1 if one is None else one for one in self.river.flows_into])[self.plant]
        self.before = np.where(place > 0, self.plant * size + before[place], -1)
        self.below = np.where(into >= 0, into * size + place, -1)
        self.weight, self.is_last = weight[place], np.isin(place, self.places[:, -1])

        self.volume_scale = max(river.volume_scale for river in rivers)
        self.value_scale = max(river.value_scale for river in rivers)
        self.problem = self._stacked()
        self.initial = np.array([plant.initial_volume for plant in plants])[self.plant]
        self.span = np.ptp([self.problem.min_volume, self.problem.max_volume, self.initial], axis=0)
        self.span = self.span.reshape(self.shape).max(axis=1)[self.plant]

    def __len__(self) -> int:
        return len(self.plant)

    def _stacked(self) -> Problem:
        """A problem whose periods are the nodes, and whose curves look up each node's plant."""
        plants = self.river.plants
        bands = max(len(plant.band_names) for plant in plants)

        def by_node(array_of: Callable[[Problem], Array]) -> Array:
            """A plant that has fewer bands than another gets zeros for the rest."""
            table = np.zeros((*self.shape, bands)[: array_of(plants[0]).ndim + 1])
            for river, places in zip(self.rivers, self.places, strict=True):
                for row, values in zip(table, map(array_of, river.plants), strict=True):
                    row[(places, *map(slice, values.shape[1:]))] = values
            return table.reshape(-1, *table.shape[2:])

        fields: dict[str, Any] = {name: by_node(attrgetter(name)) for name in BY_PERIOD}
        for name in CURVE_FIELDS:
            curves = [getattr(plant, name) for plant in plants]
            fields[name] = CurvesByPlant(curves) if any(curves) else None
        return Problem(
            initial_volume=0.0,
            limits=in_force({kind: by_node(methodcaller("limit", kind)) for kind in LimitKind}),
            band_names=("",) * bands,
            scales=Scales(self.volume_scale, self.value_scale),
            draw_curves=self._stacked_draw_curves(bands),
            **fields,
        )

    def _stacked_draw_curves(self, bands: int) -> DrawCurves | None:
        """The sequences share their prices, and so their draw curves."""
        found = {i: one.draw_curves for i, one in enumerate(self.river.plants) if one.draw_curves}
        if not found:
            return None
        count = max(curves.knots.shape[1] for curves in found.values())
        knots, weights = np.ones((*self.shape, count)), np.zeros((*self.shape, bands, count))
        for plant, curves in found.items():
            _, own_bands, own_knots = curves.weights.shape
            knots[plant, self.places, :own_knots] = curves.knots
            weights[plant, self.places, :own_bands, :own_knots] = curves.weights
        return DrawCurves(knots.reshape(-1, count), weights.reshape(-1, bands, count))

    def hm3_per_unit(self, kind: LimitKind) -> Array:
        return np.array([plant.hm3_per_unit(kind) for plant in self.river.plants])[self.plant]

    def start_of(self, volume: Array) -> Array:
        """Returns, for each node, the start volume, given all the end volumes."""
        return np.where(self.before >= 0, volume[self.before], self.initial)

    def from_above(self, release: Array) -> Array:
        """Returns, for each node, the hm³ that arrive from the plants above, given all the
        releases.
        """
        passed = self.below >= 0
        return np.bincount(self.below[passed], release[passed], len(self)).astype(float)

    def from_volumes(self, volume: Array) -> NodePlan:
        """The plan with these end volumes.

        Water that no outlet can pass is left as an imbalance.
        """
        problem, start = self.problem, self.start_of(volume)
        mean = (start + volume) / 2
        own = physics.released(problem, start + problem.inflow, mean, volume)
        return self.from_releases(volume, (self.river.catchment @ own.reshape(self.shape)).ravel())

    def from_releases(self, volume: Array, release: Array) -> NodePlan:
        """The plan with these end volumes and releases, whether or not they balance."""
        problem, mean = self.problem, (self.start_of(volume) + volume) / 2
        turbined, spilled = split_release(
            problem, release, physics.efficiency(problem, mean, release)
        )
        return NodePlan(problem, volume, turbined, np.minimum(spilled, problem.max_spilled), self)

    def point_of(self, plan: RiverPlan) -> NodePlan:
        """A river's plan by node. There must be a single sequence."""
        turbined = np.zeros((*self.shape, self.problem.band_share.shape[1]))
        for row, one in zip(turbined, plan.plans, strict=True):
            row[:, : one.turbined_by_band.shape[1]] = one.turbined_by_band
        outlets = turbined.reshape(len(self), -1), np.ravel([one.spilled for one in plan.plans])
        return NodePlan(self.problem, plan.volumes.ravel(), *outlets, self)

    def volumes_of(self, plans: Sequence[RiverPlan]) -> Array:
        """End volumes by node, within their limits, from a plan for each sequence or
        one for all.
        """
        volume = np.empty(self.shape)
        volume[:, self.places] = np.stack([plan.volumes for plan in plans], axis=1)
        return volume.ravel().clip(self.problem.min_volume, self.problem.max_volume)

    def plans_of(self, volume: Array) -> list[RiverPlan]:
        """The river's plan under each sequence, from the end volumes by node."""
        table = volume.reshape(self.shape)
        pairs = zip(self.rivers, self.places, strict=True)
        return [RiverPlan.from_volumes(river, table[:, places]) for river, places in pairs]


@dataclass(frozen=True, eq=False)
class NodePlan(Plan):
    """A plan whose periods are the nodes. Its benefit is the mean over the sequences."""

    nodes: ExtensiveForm

    @cached_property
    def start_volume(self) -> Array:
        return self.nodes.start_of(self.volume)

    @cached_property
    def earnings(self) -> Array:
        """Returns, for each node, its discounted revenue and any final value, in $, times its
        probability.
        """
        final = self.problem.final_value(self.volume) * self.nodes.is_last
        return (self.present_revenue + final) * self.nodes.weight

    @cached_property
    def benefit(self) -> float:
        return float(self.earnings.sum())

    @property
    def imbalance(self) -> Array:
        return super().imbalance - self.nodes.from_above(self.release)
