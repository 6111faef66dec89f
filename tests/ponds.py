"""Plants with a small pond on hourly prices, and the same plants as an hourly linear program."""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

START, HOUR = datetime(2030, 1, 1), 0.0036  # hm³ that 1 m³/s carries in an hour
MONTH_HOURS = [744, 672, 744, 720]


def hourly_prices(kind, hours, rng):
    """Two peaks a day, cheap weekends and a slow drift; with spikes, or with long windy spells."""
    time, drift = np.arange(hours), np.zeros(hours)
    for hour, shock in enumerate(rng.normal(size=hours - 1), 1):
        drift[hour] = 0.97 * drift[hour - 1] + shock
    daily = 15 * np.sin((time - 8) * np.pi / 12) + 10 * np.sin((time - 5) * np.pi / 6)
    usual = 50 + daily - 12 * (time // 24 % 7 >= 5)
    if kind == "smooth":
        return usual + 1.5 * drift
    if kind == "windy":  # some hours are negative
        return usual + 7 * drift + 3 * rng.normal(size=hours)
    spikes = (rng.random(hours) < 0.03) * rng.exponential(250, hours)
    return (usual + 2 * drift) * np.exp(0.15 * rng.normal(size=hours)) + spikes


class Pond(NamedTuple):
    prices: np.ndarray  # by hour
    hours: list  # of each period
    inflows: np.ndarray  # m³/s, by period
    volume: float  # hm³
    turbines: float  # m³/s
    minimum_flow: float = 0.0

    @classmethod
    def seeded(cls, seed, kind, step, size, periods=None):
        """`size` is the pond in hours of the mean inflow."""
        rng = np.random.default_rng(seed)
        hours = MONTH_HOURS[: periods or 2] if step == "month" else [168] * (periods or 6)
        inflows = 10 * rng.uniform(0.7, 1.3, len(hours))
        prices = hourly_prices(kind, sum(hours), rng).round(2)
        return cls(prices, hours, inflows, size * 10 * HOUR, 10 * rng.uniform(1.4, 4))

    def hourly_benefit(self, carries_over=True):
        """A lake starts half full. Without `carries_over`, each period ends as it began."""
        count, firsts = len(self.prices), np.cumsum([0, *self.hours])
        before = np.arange(count) - 1
        if not carries_over:
            before[firsts[:-1]] = firsts[1:] - 1
        each, kept = sparse.eye(count), np.flatnonzero(before >= 0)
        previous = sparse.coo_matrix((np.ones(len(kept)), (kept, before[kept])), (count, count))
        water = np.repeat(self.inflows, self.hours) * HOUR
        water[0] += carries_over * self.volume / 2
        found = linprog(
            np.append(-100 * self.prices, np.zeros(2 * count)),
            A_ub=-sparse.hstack([each, each, 0 * each]),
            b_ub=np.full(count, -self.minimum_flow * HOUR),
            A_eq=sparse.hstack([each, each, each - previous]),
            b_eq=water,
            bounds=np.repeat([(0, self.turbines * HOUR), (0, np.inf), (0, self.volume)], count, 0),
        )
        return -found.fun

    def grids(self, bands=12, *, lake=True, top_efficiency=100, **plant):
        """A workbook of one plant with 100 MWh/hm³: a lake, or else a plant with `Pondage`."""
        starts = [START + timedelta(hours=int(h)) for h in np.cumsum([0, *self.hours[:-1]])]
        step = "week" if self.hours[0] == 168 else "month"
        plant = {"Plant": "Azud", "Maximum turbined volume (m³/s)": self.turbines} | plant
        if lake:
            plant.setdefault("Initial volume", self.volume / 2)
        else:
            plant |= {"Efficiency": 100, "Pondage": self.volume}
        settings = {"Step": step, "Start date": START, "Periods": len(starts)}
        settings |= {"Bands from prices": bands, "Format version": 3}
        days = [START + timedelta(days=day) for day in range(sum(self.hours) // 24)]
        flows = np.repeat(self.inflows, np.array(self.hours) // 24).tolist()
        hours = [START + timedelta(hours=hour) for hour in range(len(self.prices))]
        grids = {
            "Settings": [["Setting", "Value"], *map(list, settings.items())],
            "Plants": [list(plant), list(plant.values())],
            "I Prices": [
                ["Date", "Price"],
                *map(list, zip(hours, self.prices.tolist(), strict=True)),
            ],
            "II Flows": [["Date", "Flow (m³/s)"], *map(list, zip(days, flows, strict=True))],
        }
        if lake:
            header = ["Level", "Volume", "Efficiency (MWh/hm³)"]
            grids["IV Curve"] = [header, [100, 0, 100], [101, self.volume, top_efficiency]]
        if self.minimum_flow:
            grids["Limits"] = [["Month", "Minimum flow (m³/s)"], ["All", self.minimum_flow]]
        return grids
