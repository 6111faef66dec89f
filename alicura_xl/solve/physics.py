"""The physics of one period, and the quantity that each kind of limit restricts.

Every solver and study takes them from here. The functions accept a whole `Problem` or a part of
it, and arrays or any of the numbers of `autodiff`. The package's docstring has the notation.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from alicura_xl.model.limits import LimitKind
from alicura_xl.solve.autodiff import Number
from alicura_xl.solve.problem import Problem


class Operation(NamedTuple):
    """What a plant does in a period: all that a limit can restrict. Bands are the last axis."""

    volume: Number  # at the end, hm³
    fall: Number  # of the level, m
    release: Number  # hm³
    efficiency: Number  # MWh/hm³
    turbined_by_band: Number = None  # hm³
    spilled_by_band: Number = None  # hm³
    problem: Any = None  # for a limit that depends on the merit order


# The left-hand side of each limit's constraint, in the limit's unit. A kind that holds by band
# gives an amount for each band. Each amount is held to the limit times its `Problem.shares`.
CONSTRAINTS: dict[LimitKind, Callable[[Operation], Number]] = {
    LimitKind.MIN_VOLUME: lambda it: it.volume,
    LimitKind.MAX_VOLUME: lambda it: it.volume,
    LimitKind.MIN_RELEASE: lambda it: it.release,
    LimitKind.MAX_RELEASE: lambda it: it.release,
    LimitKind.MAX_TURBINED: lambda it: it.turbined_by_band,
    LimitKind.MAX_SPILLED: lambda it: it.spilled_by_band,
    LimitKind.MAX_POWER: lambda it: it.efficiency[..., None] * it.turbined_by_band,
    LimitKind.MIN_FLOW: lambda it: it.turbined_by_band + it.spilled_by_band,
    LimitKind.MIN_ENERGY: lambda it: it.efficiency * it.turbined_by_band.sum(-1),
    LimitKind.MAX_FALL: lambda it: it.fall,
    LimitKind.MAX_RISE: lambda it: -it.fall,
    LimitKind.PONDAGE: lambda it: it.problem.pond_rows.amounts(
        it.problem, it.turbined_by_band, it.release, it.efficiency
    ),
}


def violation(problem: Problem, kind: LimitKind, amount: Number) -> Number:
    """limit − amount for a minimum, or amount − limit for a maximum, in the limit's unit.

    It is negative where the limit leaves room.
    """
    limit = problem.limit(kind)
    return limit - amount if kind.is_minimum else amount - limit


def evaporated(problem: Problem, mean: Number) -> Number:
    """E(m) = area(m) × depth, in hm³, with the area in km² and the period's depth in m."""
    return 0.0 if problem.area is None else problem.area(mean) * problem.evaporation


def released(problem: Problem, water: Number, mean: Number, end: Number) -> Number:
    """The water balance, q = (x + a) − y − E(m), in hm³. `water` is x + a."""
    return water - end if problem.area is None else water - end - evaporated(problem, mean)


def efficiency(problem: Problem, mean: Number, release: Number) -> Number:
    """η = curve(m) − tailwater loss(q as a mean flow), in MWh/hm³, from m and q in hm³."""
    if problem.tailwater_loss is None:
        return problem.efficiency(mean)
    return problem.efficiency(mean) - problem.tailwater_loss(release / problem.hm3_per_m3s)


def fall(problem: Problem, start: Number, end: Number) -> Number:
    """level(x) − level(y), in m. It is given as zero in a problem with no limit on it."""
    if problem.end_level is None:
        return 0.0 * end
    return problem.start_level(start) - problem.end_level(end)


def transition(problem: Problem, start: Number, end: Number) -> Operation:
    """The fall, q and η of going from x to y. How q is split is left to `dispatch`."""
    mean = (start + end) * 0.5
    release = released(problem, start + problem.inflow, mean, end)
    return Operation(end, fall(problem, start, end), release, efficiency(problem, mean, release))


def end_volume(period: Problem, start: Number, water: Number, release: Number) -> Number:
    """The balance of one period solved for y = (x + a) − q − E(m), in hm³. `water` is x + a."""
    if period.area is None:
        return water - release
    return water - release - _implied_evaporation(period, start + water - release, 1)


def start_volume(period: Problem, end: Number, inflow: Number, release: Number) -> Number:
    """The balance of one period solved for x = y + q − a + E(m), in hm³."""
    start = end + release - inflow
    return start if period.area is None else start + _implied_evaporation(period, start + end, -1)


def volume_after_fall(problem: Problem, volume: Number, metres: Number) -> Number:
    """The volume (hm³) whose level is level(volume) − metres, as far as the curve goes."""
    return problem.end_level.inverse(problem.end_level(volume) - metres)


def _implied_evaporation(period: Problem, total: Number, sign: int) -> Number:
    """E(m) at the m for which 2·m + sign·E(m) = total.

    E depends on the unknown volume through m. The left-hand side is piecewise linear and rising in
    m, so interpolating it backwards solves the balance exactly.
    """
    losses = period.area.ys * period.evaporation
    return np.interp(total, 2 * period.area.xs + sign * losses, losses)
