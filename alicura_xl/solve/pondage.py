"""The limit that a small pond puts on moving a period's water into its dearest hours.

Let C[k] be what the k dearest bands turbine, H[k] their share of the hours, and P the pond in hm³.
With typed bands the dear hours are one block a day, so

    C[k] ≤ H[k]·q + days·P.

With bands from hourly prices, C[k] is held to the chords of a draw curve (`draw_curves`). Either
way the period's water is taken to arrive evenly. `dispatch` applies the limit in closed form. This
module has its other forms: the rows of a linear program, and the pond that a given plan needs.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from alicura_xl.model.case import Band
from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve.autodiff import Number, chords_of, mapped
from alicura_xl.solve.draw_curves import DrawCurves, Timetable

if TYPE_CHECKING:
    from alicura_xl.solve.plan import Plan
    from alicura_xl.solve.problem import Problem

_ROUNDING = 1e-9  # of a share, or of a slope
_HALVINGS = 24


def with_pond(problem: Problem, bands: Sequence[Sequence[Band]]) -> Problem:
    """Adds the draw curves for these bands, and drops the limit wherever it cannot bind.

    A large lake is thus left with no such limit at all.
    """
    pond, timetable = problem.limit(LimitKind.PONDAGE), Timetable.of(bands, problem.band_names)
    is_hourly, hours = timetable.length.any(axis=1), problem.merit_table[:, 0]
    typed = (hours * (1 - hours)).max(axis=1) / problem.days
    ample = np.where(is_hourly, timetable.ample_pond, typed)
    most = _above_minimum_flow(problem, problem.efficiency_range[0])
    binds = (ample > _ROUNDING) & (pond < ample * most * (1 - _ROUNDING))
    problem = problem.with_limits({LimitKind.PONDAGE: np.where(binds, pond, np.inf)})
    if not (binds & is_hourly).any():
        return problem
    return problem.changed(draw_curves=_curves(problem, timetable, _usual_efficiency(problem)))


def resized(problem: Problem) -> Problem:
    """The problem with its draw curves made afresh, after a change to the pond or the turbines."""
    curves = problem.draw_curves
    assert curves and curves.timetable
    return problem.changed(draw_curves=_curves(problem, curves.timetable, curves.efficiency))


def _curves(problem: Problem, timetable: Timetable, efficiency: float) -> DrawCurves:
    passed = _above_minimum_flow(problem, efficiency).clip(problem.zero_tolerance)
    return DrawCurves.of(timetable, problem.limit(LimitKind.PONDAGE) / passed, efficiency)


def _usual_efficiency(problem: Problem) -> float:
    return float(problem.efficiency((problem.min_volume.min() + problem.max_volume.max()) / 2))


def _above_minimum_flow(problem: Problem, efficiency: Number) -> Array:
    """The hm³ that the turbines can pass in a period, beyond the minimum flow."""
    return problem.turbine_capacity(efficiency) - problem.min_flow


class PondRows(NamedTuple):
    """The rows C[rank] − per_release·q − per_water / η + constant ≤ share·P, by period and row.

    A row with no share is padding.
    """

    rank: np.ndarray
    per_release: Array
    per_water: Array
    constant: Array
    share: Array

    @classmethod
    def of(cls, problem: Problem) -> PondRows:
        hours, has_curve = problem.merit_table[:, 0], problem.has_draw_curve[:, None]
        is_inner = (np.diff(hours, prepend=0.0) > 0) & (hours < 1 - _ROUNDING)
        # The parts run by period, rank and then whatever else tells the rows apart.
        parts = [((is_inner & ~has_curve)[..., None], hours[..., None], 0.0, 0.0)]
        if problem.draw_curves:
            parts += _chord_rows(problem, is_inner & has_curve)
        ranks = np.arange(hours.shape[1])[:, None]
        table = np.concatenate([np.broadcast_arrays(*part, ranks) for part in parts], axis=-1)
        table = table.reshape(len(table), len(problem), -1)
        order = np.argsort(-table[0], axis=1, kind="stable")[:, : int(table[0].sum(1).max()) or 1]
        table = np.take_along_axis(table, order[None], axis=2)
        is_row, per_release, per_water, constant, rank = np.where(table[0], table, 0.0)
        share = is_row * problem.days[:, None]
        return cls(rank.astype(int), per_release, per_water, constant, share)

    def amounts(
        self, problem: Problem, turbined: Number, release: Number, efficiency: Number
    ) -> Number:
        """Each row's left-hand side, in hm³, from the hm³ turbined by period and band."""
        periods = np.arange(len(problem))[:, None]

        def dearest(by_band: Array) -> Array:
            return by_band[..., periods, problem.merit_order].cumsum(-1)[..., periods, self.rank]

        allowed = release[..., None] * self.per_release
        if self.per_water.any():
            allowed = allowed + (1 / efficiency)[..., None] * self.per_water
        return mapped(dearest, turbined) - allowed + self.constant


def _chord_rows(problem: Problem, wanted: np.ndarray) -> list[tuple[Number, ...]]:
    """C[k] ≤ H·F + slope·(q − F) + intercept·(K − F) for each chord, and for each cap on K.

    The pond is already in the chords. It is added to both sides, so that these read as the others.
    """
    weights, knots = problem.draw_table[:, 0], problem.draw_knots[:, None]
    slope, intercept = chords_of(weights, knots, axis=-1)
    is_new = np.diff(slope, prepend=2.0) < -_ROUNDING
    # A slope of 1 or of 0 says only what the release and the turbines say already.
    wanted = wanted[..., None] & is_new & (slope > _ROUNDING) & (slope < 1 - _ROUNDING)

    def by_period(values: Array) -> Array:
        return np.where(np.isfinite(values), values, 0.0)[:, None, None]

    constant = (slope + intercept - problem.merit_table[:, 0, :, None]) * by_period(
        problem.min_flow
    )
    constant += by_period(problem.limit(LimitKind.PONDAGE) * problem.days)
    low, high = problem.efficiency_range
    turbines, power = problem.max_turbined, problem.max_power
    by_flow = (turbines <= power / low)[:, None, None]
    by_power = (power / high < turbines)[:, None, None] & (intercept > _ROUNDING)
    return [
        (wanted & (by_flow | ~by_power), slope, 0.0, constant - intercept * by_period(turbines)),
        (wanted & by_power, slope, intercept * by_period(power), constant),
    ]


def pond_needed(plan: Plan, bands: Sequence[Sequence[Band]]) -> Array:
    """By period, the least pond (hm³) with which a plan's split between the bands can be run."""
    problem, periods = plan.problem, np.arange(len(plan.problem))[:, None]
    turbined = plan.turbined_by_band[periods, problem.merit_order].cumsum(axis=1)
    shifted = turbined - problem.merit_table[:, 0] * plan.release[:, None]
    needed = np.where(shifted > problem.tolerance, shifted, 0.0).max(axis=1) / problem.days
    timetable = Timetable.of(bands, problem.band_names)
    passed = _above_minimum_flow(problem, plan.efficiency)
    at = np.flatnonzero(timetable.length.any(axis=1) & (needed > 0))
    if len(at):
        own, size, flow = timetable.at(at), passed[at, None], problem.min_flow[at, None]
        wanted = plan.turbined_by_band[at[:, None], own.column].cumsum(axis=1) - own.hours * flow
        release = ((plan.release[at, None] - flow) / size).clip(0, 1)
        needed[at] = _least_pond(own, release, wanted / size) * passed[at]
    return np.asarray(needed)


def _least_pond(timetable: Timetable, release: Array, wanted: Array) -> Array:
    """By period, the least ρ at which each φ[k] reaches `wanted`, found by bisection."""
    high = timetable.ample_pond
    low = 0 * high
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        suffices = (timetable.most_drawn(middle, release)[..., 0] >= wanted - _ROUNDING).all(axis=1)
        low, high = np.where(suffices, low, middle), np.where(suffices, middle, high)
    return high
