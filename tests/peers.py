"""Independent answers: the models stated afresh for SciPy's linprog, SCIP and a plain grid.

They take a problem's numbers, and none of its methods.
"""

import numpy as np
from scipy.optimize import linprog


def _prices(problem):
    nominal = problem.price[:, None] * problem.band_factor + problem.band_premium
    return nominal * problem.discount[:, None]


def _table(line):
    return line.xs, line.ys


def linprog_plan(problem, efficiency, *, cost=None, at_least=None):
    """Return (objective, columns), or None if infeasible. Columns: volumes, turbined, spilled.

    The lake must be a prism, and the final value concave.
    """
    months, bands = problem.band_share.shape
    eye, count = np.eye(months), months * (2 * bands + 1) + 1
    # Here the spill goes by band too, and the last column is the final value.
    volume, turbined, spilled, final = np.split(
        np.eye(count), months * np.array([1, bands + 1, 2 * bands + 1])
    )
    by_month = np.repeat(eye, bands, axis=1)
    release, change = by_month @ (turbined + spilled), (eye - np.eye(months, k=-1)) @ volume
    first = eye[0] * problem.initial_volume
    lost = problem.evaporation * problem.area.ys[0] if problem.area else 0
    area = np.ptp(problem.end_level.xs) / np.ptp(problem.end_level.ys) if problem.end_level else 1
    benefit = efficiency * _prices(problem).ravel() @ turbined + final[0]

    def shared(limit):
        return (limit[:, None] * np.maximum(problem.band_share, 1e-300)).ravel()

    xs, ys = _table(problem.final_value)
    slopes = np.diff(ys) / np.diff(xs)
    limits = [
        (release, problem.max_release),
        (-release, -problem.min_release),
        (turbined, shared(np.minimum(problem.max_turbined, problem.max_power / efficiency))),
        (spilled, shared(problem.max_spilled)),
        (-turbined - spilled, -shared(problem.min_flow)),
        (-efficiency * by_month @ turbined, -problem.min_energy),
        (change, area * problem.max_rise + first),
        (-change, area * problem.max_fall - first),
        (final - np.outer(slopes, volume[-1]), ys[:-1] - slopes * xs[:-1]),
        (-benefit[None], [np.inf if at_least is None else -at_least]),
    ]
    rows, sides = (np.concatenate(part) for part in zip(*limits, strict=True))
    shown = np.vstack([volume, turbined, by_month @ spilled])
    result = linprog(
        -(benefit if cost is None else cost @ shown),
        rows[np.isfinite(sides)],
        sides[np.isfinite(sides)],
        change + release,
        problem.inflow - lost + first,
        [
            *zip(problem.min_volume, problem.max_volume, strict=True),
            *[(0, None)] * (2 * months * bands),
            (None, None),
        ],
    )
    return (-result.fun, shown @ result.x) if result.success else None


def period_earnings(problem, t, start, end):
    """The best that a period earns between two volumes; −inf where no operation is allowed."""
    mean = (start + end) / 2
    release = start + problem.inflow[t] - end
    if problem.area:
        release = release - problem.evaporation[t] * np.interp(mean, *_table(problem.area))
    efficiency = np.interp(mean, *_table(problem.efficiency))
    if problem.tailwater_loss:
        efficiency -= np.interp(release / problem.hm3_per_m3s[t], *_table(problem.tailwater_loss))
    turbines = np.minimum(problem.max_turbined[t], problem.max_power[t] / efficiency)
    flow, spillway = problem.min_flow[t], problem.max_spilled[t]
    needed = np.maximum(problem.min_energy[t] / efficiency, release - spillway)

    # Every band turbines what the spillway cannot pass of its flow. Then, dearest first, each
    # takes the rest of its own flow and any free water: all of it if it pays, else what is needed.
    forced = max(flow - spillway, 0)
    free, total, revenue = release - flow, forced + 0 * release, 0
    for price, share in sorted(zip(_prices(problem)[t], problem.band_share[t], strict=True))[::-1]:
        own = share * (np.minimum(flow, turbines) - forced)
        more = np.minimum(own + free, share * (turbines - forced))
        if price < 0:
            more = np.clip(needed - total, 0, more)
        free, total = free - np.maximum(more - own, 0), total + more
        revenue += price * (more + share * forced)
    allowed = (total >= needed - 1e-11) & (release >= max(flow, problem.min_release[t]))
    allowed &= (release <= problem.max_release[t]) & (forced <= turbines)
    allowed &= (end >= problem.min_volume[t]) & (end <= problem.max_volume[t])
    if problem.end_level:
        before, after = (np.interp(one, *_table(problem.end_level)) for one in (start, end))
        allowed &= (before - after <= problem.max_fall[t]) & (after - before <= problem.max_rise[t])
    return np.where(allowed, efficiency * revenue, -np.inf)


def grid_benefit(problem, points=201):
    """The best plan whose volumes lie on an even grid; −inf if there is none."""
    grid = np.linspace(problem.efficiency.xs[0], problem.efficiency.xs[-1], points)
    starts, best = np.array([problem.initial_volume]), np.zeros(1)
    for t in range(len(problem)):
        best = (best[:, None] + period_earnings(problem, t, starts[:, None], grid)).max(axis=0)
        starts = grid
    return (best + np.interp(grid, *_table(problem.final_value))).max()


def scip_model(problem, gap=1e-6):
    return scip_river([problem], [None], gap)


def scip_river(problems, flows_into, gap=1e-6):
    from pyscipopt import Model

    model = Model()
    model.hideOutput()
    model.setParam("limits/gap", gap)
    inflows, benefit = [list(problem.inflow) for problem in problems], 0
    for problem, inflow, into in zip(problems, inflows, flows_into, strict=True):
        own, releases = _scip_plant(model, problem, inflow)
        benefit += own
        if into is not None:
            inflows[into][:] = [sum(pair) for pair in zip(inflows[into], releases, strict=True)]
    model.setObjective(benefit, "maximize")
    return model


def _scip_plant(model, problem, inflow):
    """Its benefit and releases. A table is an SOS2 set, or a straight line if it has two rows."""
    from pyscipopt import quicksum

    def look_up(line, x, extend=0):
        xs, ys = _table(line)
        if len(xs) == 2:
            return ys[0] + (ys[1] - ys[0]) / (xs[1] - xs[0]) * (x - xs[0])
        if extend:
            xs, ys = np.append(xs, xs[-1] + extend), np.append(ys, ys[-1])
        y = model.addVar(lb=min(ys), ub=max(ys))
        weights = np.array([model.addVar(ub=1) for _ in xs])
        model.addConsSOS2(list(weights), list(xs))
        model.addCons(quicksum(weights) == 1)
        model.addCons(quicksum(weights * xs) == x)
        model.addCons(quicksum(weights * ys) == y)
        return y

    def at_most(amount, limit):
        if np.isfinite(limit):
            model.addCons(amount <= limit)

    start, revenues, releases = problem.initial_volume, [], []
    for t, (shares, prices) in enumerate(zip(problem.band_share, _prices(problem), strict=True)):
        end = model.addVar(lb=problem.min_volume[t], ub=problem.max_volume[t])
        turbined = [model.addVar(ub=share * problem.max_turbined[t]) for share in shares]
        spilled = [model.addVar() for _ in shares]
        release, mean = quicksum(turbined + spilled), (start + end) / 2
        lost = problem.evaporation[t] * look_up(problem.area, mean) if problem.area else 0
        model.addCons(end - start + release + lost == inflow[t])
        releases.append(release)
        at_most(-release, -problem.min_release[t])
        at_most(release, problem.max_release[t])
        efficiency = look_up(problem.efficiency, mean)
        if problem.tailwater_loss:
            loss = look_up(problem.tailwater_loss, release / problem.hm3_per_m3s[t], 1000)
            efficiency = efficiency - loss
        for share, band, spill in zip(shares, turbined, spilled, strict=True):
            at_most(spill, share * problem.max_spilled[t])
            at_most(efficiency * band, share * problem.max_power[t])
            if problem.min_flow[t]:
                at_most(-band - spill, -share * problem.min_flow[t])
        if problem.min_energy[t]:
            at_most(-efficiency * quicksum(turbined), -problem.min_energy[t])
        if problem.end_level:
            fall = look_up(problem.end_level, start) - look_up(problem.end_level, end)
            at_most(fall, problem.max_fall[t])
            at_most(-fall, problem.max_rise[t])
        revenues.append(model.addVar(lb=None))
        model.addCons(revenues[-1] <= efficiency * quicksum(np.array(turbined) * prices))
        start = end
    return quicksum(revenues) + look_up(problem.final_value, start), releases
