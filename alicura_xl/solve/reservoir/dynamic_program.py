"""Dynamic programming over the stored volume, on a grid that is refined where it matters.

The backward pass builds an upper bound on each period's value function. The forward pass takes the
best decision against those bounds, which gives a plan and shows where they are loose. `proof`
repeats the two until they meet.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.solve import physics
from alicura_xl.solve.bound_propagation import volume_bounds
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.build_stages import build_stages
from alicura_xl.solve.reservoir.envelope import UpperEnvelope
from alicura_xl.solve.reservoir.stage import Stage, ValueFunction

_FIRST_GRID = 33
_AROUND = np.array([1 / 2, 1 / 4, 1 / 16])  # new points, as shares of the way to each neighbour
_STAGE_OVERHEAD = 5000  # the fixed cost of one stage, in evaluated decisions


class Trajectory(NamedTuple):
    """The result of a forward pass."""

    volumes: Array  # hm³, starting with the initial one
    value: float  # $, with the penalties
    overestimate: Array  # $ by period: the bound less the best total, at this volume
    is_polished: bool = False


@dataclass
class _Node:
    """What the passes keep for one period."""

    envelope: UpperEnvelope
    grid: Array  # of start volumes
    start_penalty: ValueFunction | None  # on the start volumes that have no feasible decision
    stale: bool = True  # whether the grid has changed since the bound was built
    bound: ValueFunction = field(init=False)  # on this and all later periods, less their offsets
    offset: float = 0.0  # taken out of the bound to keep its values small, and so precise
    decisions: dict[float, tuple[float, float]] = field(default_factory=dict)  # x: y, total


class DynamicProgram:
    """Each hm³ of a violation costs `penalty` times the most that a hm³ can earn.

    No feasible plan pays that, so the bound holds whatever the penalty. `work` counts the decisions
    evaluated so far.
    """

    def __init__(self, problem: Problem, penalty: float) -> None:
        self.problem, self.work = problem, 0.0
        low, high = volume_bounds(problem)
        low = np.minimum(low, high)
        most_release = physics.transition(problem, high[:-1], low[1:]).release + problem.tolerance
        stages = build_stages(problem, penalty, most_release)
        steepest = penalty if any(not stage.revenue for stage in stages) or problem.end_level else 1
        self.rounding = 1e-13 * problem.volume_scale * problem.value_scale * max(steepest / 10, 1)
        grids = np.linspace(low, high, _FIRST_GRID, axis=1)[:-1]
        self.nodes = [
            _Node(
                UpperEnvelope(stage, inflow),
                self._distinct(grid),
                _start_penalty(stage, inflow, grid[0], grid[-1], penalty * problem.value_scale),
            )
            for stage, inflow, grid in zip(stages, problem.inflow.tolist(), grids, strict=True)
        ]
        self.last = ValueFunction.final(problem, low[-1], high[-1])

    def backward_pass(self) -> float:
        """Returns an upper bound on the benefit, in $.

        A period is redone only if its grid or the shape of the next value function has changed.
        """
        future, changed, allowance = self.last, False, 0.0
        for node in reversed(self.nodes):
            if changed:
                node.decisions.clear()
            if changed or node.stale:
                fresh = node.envelope.build(node.grid, future, self.rounding)
                if node.start_penalty:
                    volumes = np.union1d(fresh.volumes, node.start_penalty.volumes)
                    fresh = ValueFunction(volumes, fresh(volumes) - node.start_penalty(volumes))
                node.offset = float(fresh.values.max())
                fresh = ValueFunction(fresh.volumes, fresh.values - node.offset)
                changed = node.stale or not self._is_same(node.bound, fresh)
                if changed:
                    node.bound = fresh
                node.stale = False
                stage = node.envelope.stage
                decisions = len(node.grid) * (len(future.volumes) + len(stage.mean_breakpoints))
                self.work += (_STAGE_OVERHEAD + decisions) * (1 if stage.revenue else 3)
            future = node.bound
            allowance += 3 * self.rounding  # for points left out, a bound kept, and arithmetic
        return sum(node.offset for node in self.nodes) + allowance

    def future_of(self, index: int) -> ValueFunction:
        """The bound on the periods after this one, less `offset_after`."""
        return self.nodes[index + 1].bound if index + 1 < len(self.nodes) else self.last

    def offset_after(self, index: int) -> float:
        return sum(node.offset for node in self.nodes[index + 1 :])

    def forward_pass(self, first_end: float | None = None) -> Trajectory:
        """From the initial volume, takes each period's best decision against the bound.

        With `first_end`, the first period ends at that volume instead.
        """
        trajectory, overestimate = [self.problem.initial_volume], []
        for index, node in enumerate(self.nodes):
            start, future, stage = (
                np.array(trajectory[-1:]),
                self.future_of(index),
                node.envelope.stage,
            )
            water = start + node.envelope.inflow
            if first_end is not None and not index:
                end_volume = first_end
                total = float(stage.total(start, np.array([first_end]), water, future)[0])
            else:
                if trajectory[-1] not in node.decisions:
                    value, end = stage.best_decision(start, water, future, self.rounding)
                    charge = node.start_penalty(start)[0] if node.start_penalty else 0.0
                    node.decisions[trajectory[-1]] = float(end[0]), float(value[0] - charge)
                end_volume, total = node.decisions[trajectory[-1]]
            overestimate.append(float(node.bound(start)[0]) + node.offset - total)
            trajectory.append(end_volume)
        self.work += _STAGE_OVERHEAD * len(self.nodes) / 10
        earned = sum(node.offset for node in self.nodes) - sum(overestimate)
        return Trajectory(np.array(trajectory), earned, np.array(overestimate))

    def refine(self, trajectory: Trajectory, allowed: float, *, halve: bool) -> None:
        """Adds grid points round the trajectory where the bound is loose by its share of `allowed`
        ($).

        With `halve` it also splits the widest cells, which is all that helps where many plans tie.
        """
        for index in np.flatnonzero(trajectory.overestimate > allowed / (4 * len(self.nodes))):
            node, volume = self.nodes[index], trajectory.volumes[index]
            grid = node.grid
            near = self.problem.feasibility_tolerance
            below, above = grid.searchsorted([volume - near, volume + near]).tolist()
            sides = grid[[max(below - 1, 0), min(above, len(grid) - 1)]]
            points = [
                grid,
                np.array([volume]),
                (volume + np.outer(sides - volume, _AROUND)).ravel(),
            ]
            if halve and len(grid) > 1:
                widths = np.diff(grid)
                points.append((grid[1:] - widths / 2)[widths > 0.6 * widths.max()])
            node.grid = self._distinct(np.sort(np.concatenate(points).clip(grid[0], grid[-1])))
            node.stale = True

    def _is_same(self, old: ValueFunction, new: ValueFunction) -> bool:
        """Whether two value functions are equal, apart from rounding."""
        if len(old.volumes) != len(new.volumes):
            return False
        both = np.concatenate([old.volumes, new.volumes])
        return bool(np.abs(old(both) - new(both)).max() <= self.rounding)

    def _distinct(self, grid: Array) -> Array:
        """Drops the points that are too near a neighbour, but keeps both ends."""
        if grid[0] == grid[-1]:
            return grid[:1]
        near = self.problem.zero_tolerance
        kept = (grid[1:-1] - grid[:-2] > near) & (grid[-1] - grid[1:-1] > near)
        return np.concatenate([grid[:1], grid[1:-1][kept], grid[-1:]])


def _start_penalty(
    stage: Stage, inflow: float, low: float, high: float, price: float
) -> ValueFunction | None:
    """A penalty ($) on start volumes from which every allowed release moves the level too fast.

    It is `price` for each hm³ of distance to the nearest volume that has a feasible decision. If no
    volume has one, it is `price` for each hm³ of the smallest violation.
    """
    ramps = [ramp for ramp in (stage.lowest_end, stage.highest_end) if ramp]
    if not ramps:
        return None
    starts = np.concatenate([[low, high], *(ramp.xs for ramp in ramps)])
    if stage.period.area is not None:
        means = stage.mean_breakpoints[:, None]
        falls = (
            stage.release_breakpoints[[0, -1]] - inflow + physics.evaporated(stage.period, means)
        )
        starts = np.append(starts, means + falls / 2)
    starts = np.unique(starts.clip(low, high))
    lowest, highest = (
        physics.end_volume(stage.period, starts, starts + inflow, release)
        for release in (stage.most_release, stage.least_release)
    )
    excesses = [stage.lowest_end(starts) - highest] if stage.lowest_end else []
    excesses += [lowest - stage.highest_end(starts)] if stage.highest_end else []
    parts = [
        _distance_penalty(starts, excess - stage.period.zero_tolerance)
        for excess in excesses
        if excess.max() > stage.period.zero_tolerance
    ]
    if not parts:
        return None
    volumes = np.unique(np.concatenate([charge.volumes for charge in parts]))
    return ValueFunction(volumes, price * np.sum([charge(volumes) for charge in parts], axis=0))


def _distance_penalty(starts: Array, excess: Array) -> ValueFunction:
    """The distance (hm³) from each start volume to the nearest whose excess is not positive."""
    is_infeasible = excess > 0
    if is_infeasible.all():
        return ValueFunction(starts[[0, -1]], np.full(2, excess.min()))
    at = np.flatnonzero(is_infeasible[1:] != is_infeasible[:-1])
    borders = starts[at] + (starts[at + 1] - starts[at]) * excess[at] / (
        excess[at] - excess[at + 1]
    )
    volumes = np.unique(
        np.concatenate([starts[[0, -1]], borders, (borders[1:] + borders[:-1]) / 2])
    )
    distance = np.abs(volumes[:, None] - borders).min(axis=1)
    return ValueFunction(volumes, distance * (np.interp(volumes, starts, excess) > 0))
