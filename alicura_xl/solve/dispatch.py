"""Economic dispatch within a period: how a given release is split to earn most.

The release goes through the turbines in the dearest price bands first (the merit order), and the
rest over the spillway. The split is in closed form, and respects every limit that does not concern
the stored volume. docs/proof.md derives it.

The nonlinear solvers and the marginal values know of those limits only through `dispatch` and
`release_violations`. Both must stay piecewise linear in q and 1/η, and use only the operations of
`autodiff`.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import HEAD_KINDS, LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.autodiff import (
    AffinePieces,
    Number,
    clip,
    concave_curves,
    maximum,
    minimum,
    where,
)
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.problem import Problem

_UNLIMITED = 1e6  # times the largest volume: stands for infinity, which a zero share would spoil
_HOURS, _PAYING_HOURS, _PRICE_STEP = range(3)  # the rows of `Problem.merit_table`


class Dispatch(NamedTuple):
    """The best split of a release, in hm³.

    `turbined` is cumulative along its first axis: C[k] is what the k dearest bands turbine, so the
    last is the period's total. Each of `violations` is positive where no split of this release can
    meet some limit, and is the water by which the best one fails.
    """

    turbined: Number
    violations: list[Number]

    def revenue_per_efficiency(self, problem: Problem) -> Number:
        """R = Σ (p[k] − p[k+1]) · C[k], with p the discounted prices. The revenue is η·R, in $."""
        steps, turbined = problem.merit_table[..., _PRICE_STEP, :], self.turbined
        if steps.ndim == 1:  # one period at many releases, which is most of the proof's work
            return (steps @ turbined.reshape(len(steps), -1)).reshape(turbined.shape[1:])
        return (turbined * _merit_row(problem, _PRICE_STEP, turbined.ndim - 1)).sum(0)

    def wasted(self, problem: Problem, release: Number, efficiency: Number) -> Number:
        """The hm³ released for nothing, by which ties between plans are settled.

        It is the spill. Under a cap on power or energy a lower lake passes more water through the
        turbines for the same energy, so that extra water counts too.
        """
        if not problem.has(*(kind for kind in HEAD_KINDS if not kind.is_minimum)):
            return release - self.turbined[-1]
        return release - self.turbined[-1] * efficiency * (1 / problem.efficiency_range[1])


def dispatch(problem: Problem, release: Number, water_per_mwh: Number) -> Dispatch:
    """C[k] = min(H[k]·K, q − (1 − H[k])·F) is the most that the k dearest bands can turbine.

    H[k] is their share of the hours. K = min(max_turbined, max_power / η) is what the turbines pass
    in the whole period, and F is the minimum flow, which the other hours must keep; both are in
    hm³. A small pond lowers C[k] further (see `pondage`). Bands with a negative price turbine only
    what the limits force on them.

    Args:
        release: q, in hm³.
        water_per_mwh: 1/η, in hm³/MWh. It turns a limit in MWh into one in hm³.
    """
    unlimited = _UNLIMITED * problem.volume_scale
    flow, spillway = problem.min_flow, problem.max_spilled
    capacity = _capacity(problem, water_per_mwh)

    violations, least_turbined = [], 0.0
    if problem.has(LimitKind.MAX_SPILLED):
        violations.append(release - spillway - capacity)
    if problem.has(LimitKind.MIN_ENERGY):
        least_turbined = water_per_mwh * problem.min_energy
        violations.append(least_turbined - minimum(release, capacity))

    turbined = _most_turbined(problem, _HOURS, release, capacity)
    if problem.has_negative_price:
        hours, paying = (_merit_row(problem, row, release.ndim) for row in (_HOURS, _PAYING_HOURS))
        # At every hour the turbines pass the part of the minimum flow that the spillway cannot.
        forced = maximum(flow - spillway, 0.0)
        # In all they pass what the spillway cannot, and what the minimum energy asks.
        needed = maximum(release - spillway, least_turbined) - forced * (1 - hours)
        wanted = _most_turbined(problem, _PAYING_HOURS, release, capacity)
        wanted = wanted + forced * (hours - paying)
        # The bands that pay turbine all that they can anyway, which spares many boundaries.
        turbined = clip(needed - unlimited * (hours == paying), wanted, turbined)
    return Dispatch(turbined, violations)


def most_turbined(problem: Problem, release: Number, water_per_mwh: Number) -> Number:
    """The most that the k dearest bands can turbine, in hm³, whatever the sign of their prices."""
    return _most_turbined(problem, _HOURS, release, _capacity(problem, water_per_mwh))


def _capacity(problem: Problem, water_per_mwh: Number) -> Number:
    unlimited = _UNLIMITED * problem.volume_scale
    capacity = minimum(problem.max_turbined, unlimited)
    if not problem.has(LimitKind.MAX_POWER):
        return capacity
    power = minimum(problem.max_power, unlimited * problem.efficiency_range[1])
    return minimum(water_per_mwh * power, capacity)


def _most_turbined(problem: Problem, row: int, release: Number, capacity: Number) -> Number:
    """The most that the hours of a row of the merit table can turbine, in hm³."""
    hours, flow = _merit_row(problem, row, release.ndim), problem.min_flow
    most = minimum(release - flow * (1 - hours), capacity * hours)
    if not problem.has(LimitKind.PONDAGE):
        return most
    unlimited, has_curve = _UNLIMITED * problem.volume_scale, problem.has_draw_curve
    pond = minimum(problem.limit(LimitKind.PONDAGE), unlimited) + unlimited * has_curve
    most = minimum(most, release * hours + pond * problem.days)
    if not has_curve.any():
        return most
    weights = _before_axes(problem.draw_table[..., row, :, :], 2, release.ndim)
    knots = _before_axes(problem.draw_knots, 1, release.ndim)
    drawn = concave_curves(weights, knots, release - flow, capacity - flow) + flow * hours
    return where(has_curve, drawn, most)


def release_violations(problem: Problem, release: Number) -> list[Number]:
    """The hm³ by which q is below its minimum, and above its maximum; negative within them."""
    return [problem.least_release - release, release - problem.max_release]


def split_release(problem: Problem, release: Array, efficiency: Array) -> tuple[Array, Array]:
    """The dispatch as a plan has it: the hm³ turbined by period and band, and the hm³ spilled.

    A release below the minimum flow is spread evenly over the hours.
    """
    release = np.maximum(release, 0)
    if (release < problem.min_flow).any():
        problem = problem.perturbed({LimitKind.MIN_FLOW: np.minimum(problem.min_flow, release)})
    cumulative = dispatch(problem, release, 1 / efficiency).turbined
    turbined = np.empty_like(cumulative.T)
    np.put_along_axis(turbined, problem.merit_order, np.diff(cumulative.T, prepend=0.0), -1)
    return turbined, release - cumulative[-1]


def regime_boundaries(problem: Problem) -> Array:
    """Every line c₀ + c₁·q + c₂/η = 0 across which the dispatch may change its formula.

    Between these lines the dispatch and its violations are affine in q and 1/η. The result's axes
    are the coefficient, the line and the period. A line that a period lacks is not finite.
    """
    release = AffinePieces([(0.0, 1.0, 0.0)], [])
    water_per_mwh = AffinePieces([(0.0, 0.0, 1.0)], release.boundaries)
    with np.errstate(invalid="ignore"):
        violations = dispatch(problem, release, water_per_mwh).violations
        violations += release_violations(problem, release)
    lines = []
    for piece in release.boundaries + [piece for one in violations for piece in one.pieces]:
        line = np.empty((3, *np.broadcast_shapes((1, len(problem)), *map(np.shape, piece))))
        line[0], line[1], line[2] = piece
        lines.append(line)
    return np.concatenate(lines, axis=1)


# The solvers apply these four to the volumes themselves. Any other kind is the dispatch's to apply.
_OF_THE_VOLUMES = (
    LimitKind.MIN_VOLUME,
    LimitKind.MAX_VOLUME,
    LimitKind.MAX_FALL,
    LimitKind.MAX_RISE,
)


@cache
def require_physics(kind: LimitKind) -> None:
    """Raises `NotImplementedError` for a kind of limit that some solver would ignore.

    A limit that the dispatch applies moves one of its boundaries when it changes. That is tried on
    a made-up period with two price bands.
    """
    if kind not in physics.CONSTRAINTS:
        raise NotImplementedError(f"{kind} has no line in CONSTRAINTS, in solve/physics.py")
    if kind in _OF_THE_VOLUMES:
        return
    one, halves = np.ones(1), np.full((1, 2), 0.5)
    period = Problem(
        initial_volume=0.0,
        inflow=one,
        limits={LimitKind.MAX_VOLUME: one, LimitKind.MAX_TURBINED: one},
        price=one,
        band_names=("peak", "valley"),
        band_share=halves,
        band_factor=np.array([[2.0, 1.0]]),
        band_premium=0 * halves,
        discount=one,
        hm3_per_m3s=one,
        evaporation=0 * one,
        efficiency=Polyline.constant(1),
        final_value=Polyline.constant(0),
    )
    first, second = (regime_boundaries(period.with_limits({kind: x * one})) for x in (0.2, 0.3))
    if np.array_equal(first, second, equal_nan=True):
        raise NotImplementedError(f"{kind} has no effect on dispatch, in solve/dispatch.py")


def _merit_row(problem: Problem, row: int, axes: int) -> Array:
    """A row of the merit table, shaped so that the band comes before that many other axes."""
    return _before_axes(problem.merit_table[..., row, :], 1, axes)


def _before_axes(table: Array, count: int, axes: int) -> Array:
    """Puts a table's last `count` axes before so many others, which end with its periods if any."""
    periods, own = table.shape[:-count], table.shape[-count:]
    if periods:
        table = table.transpose(*range(1, count + 1), 0)
    return table.reshape(*own, *[1] * (axes - len(periods)), *periods)
