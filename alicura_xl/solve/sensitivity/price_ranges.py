"""The price ranges of one lake's linear plan, from the network of its outlets."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind

if TYPE_CHECKING:
    from alicura_xl.solve.sensitivity.reservoir import ReservoirMarginals

# The limits that the network below knows of. A problem with any other kind needs another method.
NETWORK_KINDS = {
    *(LimitKind.MIN_VOLUME, LimitKind.MAX_VOLUME, LimitKind.MAX_FALL, LimitKind.MAX_RISE),
    *(LimitKind.MIN_RELEASE, LimitKind.MAX_RELEASE, LimitKind.MIN_FLOW, LimitKind.MIN_ENERGY),
    *(LimitKind.MAX_TURBINED, LimitKind.MAX_SPILLED, LimitKind.MAX_POWER),
}


def price_ranges(marginals: ReservoirMarginals) -> tuple[Array, Array]:
    """Returns, for each period, the lowest and highest price ($/MWh) at which the plan stays
    optimal.

    It stays optimal while no elementary move gains. Such a move opens one band's turbines, closes
    another's, or both, and changes the release by one hm³ or not at all. The spillway makes up the
    difference. Each move's gain is linear in the period's price, and so gives one limit on that
    price.
    """
    plan, problem = marginals.plan, marginals.plan.problem
    efficiency, tolerance, shares = problem.efficiency.ys[0], problem.tolerance, problem.band_share
    turbines = problem.turbine_capacity(efficiency)[:, None]
    needs = shares * problem.min_flow[:, None] - plan.turbined_by_band
    spillway = shares * np.minimum(problem.max_spilled, problem.min_flow)[:, None]

    def by_outlet(values: np.ndarray, none: float = 0) -> np.ndarray:
        """Adds a last column, which stands for no band at all."""
        return np.pad(values, ((0, 0), (0, 1)), constant_values=none)

    def opened_less_closed(opened: np.ndarray, closed: np.ndarray) -> Array:
        return by_outlet(opened)[:, :, None] - by_outlet(closed)[:, None, :]

    # The arrays below run by period, by the band that is opened, and by the band that is closed.
    opens = by_outlet(plan.turbined_by_band < shares * turbines - tolerance, True)
    closes = by_outlet(needs < spillway - tolerance, True) & by_outlet(
        plan.turbined_by_band > tolerance, True
    )
    possible = opens[:, :, None] & closes[:, None, :]
    turbined = opened_less_closed(*[np.ones_like(shares)] * 2)
    possible &= (turbined >= 0) | ~marginals.binds(LimitKind.MIN_ENERGY)[:, None, None]
    # How much less spill the minimum flow then needs.
    relief = opened_less_closed(1.0 * (needs > tolerance), 1.0 * (needs > -tolerance))
    all_needed = (plan.spilled <= needs.clip(0).sum(axis=1) + tolerance)[:, None, None]
    dry = (plan.spilled <= tolerance)[:, None, None]
    full = (plan.spilled >= problem.max_spilled - tolerance)[:, None, None]
    scale = efficiency * problem.discount[:, None]
    slope = opened_less_closed(*[problem.band_factor * scale] * 2)
    premium = opened_less_closed(*[problem.band_premium * scale] * 2)

    one, lowest, highest = np.ones(len(problem)), [], []
    for release, stop in ((1, LimitKind.MAX_RELEASE), (0, None), (-1, LimitKind.MIN_RELEASE)):
        lake = 0 * one
        if stop:
            lake = marginals.gain({"inflow": -release * one}, hold_release=True)
            lake[marginals.binds(stop)] = -inf
        spill = release - turbined
        allowed = possible & ~(full & (spill > 0)) & ~(dry & (spill < 0))
        allowed &= ~(all_needed & (spill + relief < 0))
        # Each condition reads: slope × price ≤ limit.
        limit = np.where(allowed, -lake[:, None, None] - premium, inf)
        price = limit / np.where(slope == 0, 1, slope)
        lowest.append(np.where(slope < 0, price, -inf).max(axis=(1, 2)))
        highest.append(np.where(slope > 0, price, inf).min(axis=(1, 2)))
    return np.max(lowest, axis=0), np.min(highest, axis=0)
