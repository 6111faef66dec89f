"""The linearisation of one lake's problem at a path of volumes, and its feasible directions.

Let a period's start and end volumes move by dx and dy. To first order, its revenue is piecewise
linear in (dx, dy), with breaks on a few lines: those that keep a limit binding, or keep a curve at
its breakpoint. A best direction always lies along one of those lines, so only they need trying.
docs/margins.md gives the argument.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import RAMP_KINDS, LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.autodiff import BreakpointProbe, Directional, Number, maximum, slope_of
from alicura_xl.solve.dispatch import dispatch, regime_boundaries, release_violations
from alicura_xl.solve.problem import Change, Problem

_UP_DOWN = np.array([[1.0], [-1.0]])
_NUDGE = 1e-5  # of the largest volume; a boundary's place is linear in each limit


class Derivatives(NamedTuple):
    """One-sided derivatives, by direction and period."""

    benefit: Array  # $
    violation: Array  # hm³, of all the limits but those on the volume
    release: Array  # hm³
    wasted: Array  # hm³


class Boundaries(NamedTuple):
    """The lines by_start·dx + by_end·dy + offset = 0, by line and period; NaN where
    there is none.
    """

    by_start: Array
    by_end: Array
    offset: Array
    # It is the tangent of the curve c₀ + c₁·q + c₂/η + c₃·fall = 0. These are c₀ to c₃.
    curve: Array


class PathLinearisation:
    """A plan's constraints and revenue, linearised at the end volumes `volume`.

    A limit or a breakpoint within `tolerance` hm³ counts as reached.

    `regimes` is the problem's `regime_boundaries`, for a caller that has them already.
    """

    def __init__(
        self, problem: Problem, volume: Array, tolerance: float, regimes: Array | None = None
    ) -> None:
        self.problem, self.end, self.tolerance = problem, volume, tolerance
        self.start = np.append(problem.initial_volume, volume[:-1])
        self.transition = physics.transition(problem, self.start, volume)
        self._regimes = regime_boundaries(problem) if regimes is None else regimes

    def derivatives(
        self,
        dx: Array,
        dy: Array,
        change: Change | None = None,
        probe: BreakpointProbe | None = None,
    ) -> Derivatives:
        """Along the directions (dx, dy), by direction and period, with a change to the
        data if any.
        """
        problem, probe = self.problem, probe or BreakpointProbe(self.tolerance)

        def directional(values: Array, slope: Array) -> Directional:
            return Directional(values[None], slope, probe)

        if change:
            problem = _changed(problem, change, lambda now, size: directional(now, size[None]))
        transition = physics.transition(
            problem, directional(self.start, dx), directional(self.end, dy)
        )
        outlets = dispatch(problem, transition.release, 1 / transition.efficiency)
        violations = [*outlets.violations, *release_violations(problem, transition.release)]
        for kind in filter(problem.has, RAMP_KINDS):
            excess = physics.violation(problem, kind, physics.CONSTRAINTS[kind](transition))
            violations.append(excess * problem.hm3_per_unit(kind))
        violation = sum(maximum(excess, 0.0).slope for excess in violations)
        noise = 1e-9 * (np.abs(dx) + np.abs(dy) + bool(change))
        return Derivatives(
            (outlets.revenue_per_efficiency(problem) * transition.efficiency).slope,
            np.where(np.abs(violation) > noise, violation, 0.0),
            transition.release.slope,
            outlets.wasted(problem, transition.release, transition.efficiency).slope,
        )

    def boundaries(self, change: Change | None = None, *, hold_release: bool = False) -> Boundaries:
        """The lines on which each period's derivatives break. A change to the data shifts them.

        They include dx = 0 and dy = 0, and with `hold_release` the line on which q stays as it is.
        """
        change, zero = change or {}, np.zeros(len(self.problem))
        area, head, tailwater = self._slopes
        at_breakpoint = np.where((area[0] != area[1]) | (head[0] != head[1]), 1.0, np.nan)
        rows = [np.array([[zero + 1, zero], [zero, zero + 1], *[[zero] * 2] * 5])]
        # Where m is at a breakpoint of a curve, dx + dy = 0 keeps it there.
        rows.append(np.array([[at_breakpoint], [at_breakpoint], *[[zero]] * 5]))
        a, b, c, shift = self._active_regimes(change, hold_release | (tailwater[0] != tailwater[1]))
        by_efficiency = -c / self.transition.efficiency**2
        # A boundary has a tangent for each side of a breakpoint of m, and of the tailwater.
        for side, loss in ((0, 0), (1, 0), (0, 1), (1, 1)):
            if (side and np.isnan(at_breakpoint).all()) or (
                loss and np.all(tailwater[0] == tailwater[1])
            ):
                continue
            by_release = b - by_efficiency * tailwater[loss]
            by_mean = (by_efficiency * head[side] - by_release * area[side]) / 2
            offset = shift + by_release * change.get("inflow", 0.0)
            rows.append(
                np.array([by_mean + by_release, by_mean - by_release, offset, a, b, c, 0 * a])
            )
        rows += self._ramp_boundaries(change)
        table = np.concatenate(rows, axis=1)
        size = np.maximum(np.abs(table[0]), np.abs(table[1]))
        table /= np.where(size > 0, size * np.where(table[0] < 0, -1, 1), np.nan)
        table = _packed(table, _distinct(table[:3]))
        return Boundaries(table[0], table[1], table[2], table[3:])

    @cached_property
    def _slopes(self) -> tuple[Array, Array, Array]:
        """The slopes of E and η in m, and of the tailwater loss in q: each above, then below."""
        problem, zero = self.problem, np.zeros((2, len(self.problem)))
        mean = self._both_ways((self.start + self.end) / 2)
        loss = 0.0
        if problem.tailwater_loss:
            loss = problem.tailwater_loss(
                self._both_ways(self.transition.release) / problem.hm3_per_m3s
            )
        slopes = physics.evaporated(problem, mean), problem.efficiency(mean), loss
        area, head, tailwater = (zero + slope_of(one) * _UP_DOWN for one in slopes)
        return area, head, tailwater

    def _both_ways(self, values: Array) -> Directional:
        return Directional(values[None], _UP_DOWN, BreakpointProbe(self.tolerance))

    def _active_regimes(self, change: Change, held: np.ndarray) -> Array:
        """The regime boundaries that the path lies on: their c₀, c₁, c₂, and their shift by the
        change.

        In the periods marked `held`, the line of constant q is added.
        """
        problem, release, table = self.problem, self.transition.release, self._regimes

        def height(boundaries: Array) -> Array:
            return (
                boundaries[0] + boundaries[1] * release + boundaries[2] / self.transition.efficiency
            )

        with np.errstate(invalid="ignore"):
            shift = np.zeros(table.shape[1:])
            limits: Change = {what: size for what, size in change.items() if what != "inflow"}
            if limits:
                nudge = (
                    _NUDGE * problem.volume_scale / max(np.abs(list(limits.values())).max(), 1e-300)
                )
                nudged = _changed(problem, limits, lambda now, size: now + nudge * size)
                shift = height(regime_boundaries(nudged) - table) / nudge
            active = (np.abs(height(table)) <= self.tolerance) & ((table[1] != 0) | (table[2] != 0))
        zero = 0 * release
        level = np.array([[-release], [zero + 1], [zero], [zero]])
        boundaries = np.concatenate([np.concatenate([table, shift[None]]), level], axis=1)
        return _packed(boundaries, np.concatenate([active, held[None]]))

    def _ramp_boundaries(self, change: Change) -> list[Array]:
        """The lines that keep a binding limit on fall or rise binding, for each slope
        of the level.
        """
        problem, rows = self.problem, []
        for kind in filter(problem.has, RAMP_KINDS):
            excess = physics.violation(problem, kind, physics.CONSTRAINTS[kind](self.transition))
            active = np.abs(excess) * problem.hm3_per_unit(kind) <= self.tolerance
            sign = np.where(active, 1.0 if kind is LimitKind.MAX_FALL else -1.0, np.nan)
            limit, zero = np.where(active, problem.limit(kind), 0), 0 * sign
            starts = problem.start_level(self._both_ways(self.start)).slope * _UP_DOWN
            ends = problem.end_level(self._both_ways(self.end)).slope * _UP_DOWN
            offset = zero - change.get(kind, 0.0)
            rows += [
                np.array([sign * start, -sign * end, offset, -limit, zero, zero, sign])[:, None]
                for start in starts
                for end in ends
            ]
        return rows


def _changed(problem: Problem, change: Change, moved: Callable[[Array, Array], Number]) -> Problem:
    """The problem with moved(value, size) in place of each value that the change names."""
    inflow, limits = problem.inflow, {}
    for what, size in change.items():
        if isinstance(what, LimitKind):
            limits[what] = moved(problem.limit(what), size)
        else:
            inflow = moved(inflow, size)
    return problem.perturbed(limits, inflow)


def _distinct(boundaries: Array) -> np.ndarray:
    """Returns, for each line and period, whether the line exists and repeats no other.

    Equal lines sort together.
    """
    order = np.argsort(
        boundaries[0] + np.pi * boundaries[1] + np.e * boundaries[2], axis=0, kind="stable"
    )
    at = order, np.arange(boundaries.shape[2])
    kept = np.empty(order.shape, dtype=bool)
    kept[at] = np.abs(np.diff(boundaries[:, *at], axis=1, prepend=np.inf)).max(axis=0) > 1e-13
    return kept


def _packed(boundaries: Array, kept: np.ndarray) -> Array:
    """Moves each period's kept lines to the front, and drops the rows that are then empty."""
    order = np.argsort(~kept, axis=0, kind="stable")[: kept.sum(axis=0).max()]
    periods = np.arange(kept.shape[1])
    return np.where(kept[order, periods], boundaries[:, order, periods], np.nan)


class Directions(NamedTuple):
    """The directions that run either way along each boundary, by direction and period."""

    dx: Array
    dy: Array

    @classmethod
    def along(cls, boundaries: Boundaries, parallel: float = 1e-12) -> Directions:
        """A line within `parallel` of an axis counts as that axis."""
        dx, dy = np.nan_to_num([-boundaries.by_end, boundaries.by_start])
        dx, dy = (np.where(np.abs(one) > parallel, one, 0.0) for one in (dx, dy))
        return cls(np.concatenate([dx, -dx]), np.concatenate([dy, -dy]))
