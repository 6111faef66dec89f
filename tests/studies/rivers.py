"""Seeded kinds of river, and a plain dynamic program that shares no code with the rule."""

import numpy as np

from alicura_xl.solve.problem import Problem
from alicura_xl.studies.backtest import backtest, share_of_gain
from tests.cases import altered, make_case
from tests.peers import period_earnings
from tests.studies.studies import with_history

SEASONAL_PRICES = [46, 42, 36, 32, 34, 44, 52, 48, 38, 33, 35, 41]
_MELT = np.array([25, 25, 35, 70, 150, 170, 100, 50, 30, 25, 25, 25])
_RAINS = np.array([160, 170, 120, 40, 0, 0, 0, 0, 0, 20, 70, 130])


def _lognormal(rng, years, spread, persistence):
    scores = rng.normal(size=12 * years)
    for index in range(1, len(scores)):
        scores[index] = (
            persistence * scores[index - 1] + np.sqrt(1 - persistence**2) * scores[index]
        )
    return np.exp(spread * scores - spread**2 / 2).reshape(years, 12)


def _often_dry(rng, years=21):
    return np.where(rng.random((years, 12)) < 0.5, 0, rng.uniform(50, 150, (years, 12)))


RIVERS = {
    "steady": lambda rng: 60 * _lognormal(rng, 21, 0.15, 0.5),
    "snowmelt": lambda rng: _MELT * _lognormal(rng, 21, 0.35, 0.7),
    "flashy": lambda rng: 60 * _lognormal(rng, 21, 1.2, 0.1),
    "seasonally dry": lambda rng: np.maximum(_RAINS * _lognormal(rng, 21, 0.6, 0.4) - 15, 0),
    "often dry": _often_dry,
    "five years": lambda rng: _MELT * _lognormal(rng, 5, 0.4, 0.6),
}


def river_case(kind, seed, prices=40, years=21):
    """The last year of the river is the horizon."""
    *past, last = RIVERS[kind](np.random.default_rng(seed))[-years:]
    case = make_case(
        np.broadcast_to(prices, 12),
        last,
        300,
        curve=[(0, 200), (400, 280)],
        max_turbined=100,
        final_value=9600,
    )
    return with_history(case, past)


def shares(case, every=1):
    """Of foresight's gain: the rule's and the peer's, over every so many windows."""
    windows = backtest(case).windows[::every]
    rule, full, best = np.sum(
        [(w.rule.plan.benefit, w.kept_full.benefit, w.foresight.benefit) for w in windows], 0
    )
    peer = sum(peer_benefit(case, window.start) for window in windows)
    return share_of_gain(rule, full, best), share_of_gain(peer, full, best)


def peer_benefit(case, start, points=41):
    """A month brings any of its recorded inflows but the window's, by equal chances."""
    problem, count = Problem.of(case), len(case.plant.periods)
    record = {
        **case.plant.history.inflows,
        **{period.span: period.inflow for period in case.plant.periods},
    }
    others = [(span, it.value) for span, it in record.items() if not 0 <= span - start < count]
    grid = np.linspace(problem.min_volume.min(), problem.max_volume.max(), points)

    def totals(t, volume, inflow, later):
        net = inflow - case.plant.periods[t].losses.value
        water = volume[:, None] + net
        own = water - [1e-9, problem.max_turbined[t]]
        ends = np.hstack([grid + 0 * water, own]).clip(grid[0], problem.max_volume[t])
        flowing = altered(problem, inflow=np.full(count, net))
        earned = np.maximum(period_earnings(flowing, t, volume[:, None], ends), -1e9)
        return ends, earned, earned + np.interp(ends, grid, later)

    values = [problem.final_value(grid)]
    for t in range(count - 1, 0, -1):
        states = [value for span, value in others if span.number == case.spans[t].number]
        best = [totals(t, grid, inflow, values[0])[2].max(axis=1) for inflow in states]
        values.insert(0, np.mean(best, axis=0))
    volume, benefit = np.array([problem.initial_volume]), 0.0
    for t, later in enumerate(values):
        ends, earned, total = totals(t, volume, record[start + t].value, later)
        volume, benefit = ends[:, total.argmax()], benefit + max(earned[0, total.argmax()], 0)
    return benefit + float(problem.final_value(volume[0]))
