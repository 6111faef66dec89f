"""The price above which a plan runs its turbines.

Solve and the operating rule both take it here.
"""

from __future__ import annotations

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.solve.plan import Plan


def as_price(plan: Plan, water_value: Array) -> Array:
    """water value ÷ (η × discount): from discounted $/hm³ to $/MWh of the value's own period."""
    return water_value / (plan.efficiency * plan.problem.discount)


def running_bands(plan: Plan) -> np.ndarray:
    """Returns, for each period and band, whether the turbines pass more than the band's minimum
    flow.
    """
    problem = plan.problem
    least = problem.band_share * problem.min_flow[:, None]
    return plan.turbined_by_band > least + 10 * problem.tolerance


def cheapest_running_price(plan: Plan) -> Array:
    """Returns, for each period, the price of the cheapest band that runs, in $/MWh; infinite if
    none does.
    """
    return np.where(running_bands(plan), plan.problem.band_price, np.inf).min(axis=1)


def run_prices(plan: Plan, water_value: Array) -> Array:
    """Returns each period's price ($/MWh) above which the turbines run at full output.

    It is the water value as a price, unless a limit on the period's release or energy makes the
    plan stop elsewhere. It is then the nearest price that is true of the plan. A period with no
    turbines has NaN.
    """
    problem, tolerance = plan.problem, 10 * plan.problem.tolerance
    capacity = problem.turbine_capacity(plan.efficiency)
    with np.errstate(invalid="ignore"):  # unlimited turbines in a band of no hours
        has_room = plan.turbined_by_band < problem.band_share * capacity[:, None] - tolerance
    lowest = np.where(has_room, problem.band_price, -np.inf).max(axis=1)
    highest = cheapest_running_price(plan)
    price = as_price(plan, water_value)
    # Water that only raises the tailwater is worth less than nothing, but spilling it is free.
    price = np.where(plan.spilled < problem.max_spilled - tolerance, np.maximum(price, 0.0), price)
    price = np.clip(price, lowest, highest)
    price = np.where(np.isfinite(price), price, np.where(price > 0, lowest, highest))
    return np.where(np.isfinite(price) & (capacity > tolerance), price, np.nan)
