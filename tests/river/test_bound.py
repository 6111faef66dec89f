"""No plan, and no move of any one plant, ever gets above the bound."""

from math import inf

import numpy as np
import pytest
from scipy.optimize import linprog

from alicura_xl.model.progress import Cancelled, silent
from alicura_xl.solve.bound_propagation import river_intervals
from alicura_xl.solve.cascade.engine import CascadeEngine
from alicura_xl.solve.cascade.extensive_form import ExtensiveForm
from alicura_xl.solve.cascade.lagrangian import bound
from alicura_xl.solve.cascade.lagrangian.grid import PriceGrid
from alicura_xl.solve.cascade.lagrangian.vertices import BOUNDING, Vertices
from alicura_xl.solve.reservoir.engine import ReservoirEngine
from alicura_xl.solve.river import RiverProblem
from alicura_xl.solve.solution import solve_case
from tests.cases import altered, random_plant
from tests.peers import period_earnings, scip_river
from tests.river.rivers import earnings_of, random_river

pytestmark = pytest.mark.slow


def random_moves(rng, plant, period, lists, count):
    """Start, end, release, water from above and value. Many are on knots, where it is tight."""
    draws = [
        np.where(rng.random(3000) < 0.5, rng.choice(one, 3000), rng.uniform(one[0], one[-1], 3000))
        for one in lists
    ]
    start, end, _, above = draws
    fed = altered(plant, inflow=plant.inflow[:, None] + above)
    value = period_earnings(fed, period, start, end)
    value += plant.final_value(end) * (period == len(plant) - 1)
    lost = plant.evaporation[period] * plant.area((start + end) / 2) if plant.area else 0
    release = start + fed.inflow[period] - end - lost
    kept = np.isfinite(value) & (release >= lists[2][0]) & (release <= lists[2][-1])
    return np.array([start, end, release, above, value]).T[kept][:count]


@pytest.mark.parametrize("seed", range(8))
def test_corners_cover_every_move(seed, count=6):
    """Some mixture has a move's weight on every knot and earns as much. So no prices favour it."""
    _, plan = random_river(seed, plants=2, months=3)
    nodes, rng = ExtensiveForm([plan.river]), np.random.default_rng(seed)
    grid = PriceGrid(nodes, river_intervals(plan.river))
    grid = grid.first_knots(nodes.point_of(plan)) if seed % 4 else grid
    corners, knots = Vertices.of(grid, silent), grid.knots

    def weights(lists, places):
        pairs = zip(lists, places, strict=True)
        return [np.interp(at, one, hat) for one, at in pairs for hat in np.eye(len(one))]

    for node in range(len(nodes)):
        own = corners.only(corners.stage == node)
        lists = [knots.values[knots.owner == port[node]] for port in grid.couplings]
        after = knots.values.take(own.knot + 1, mode="clip")
        table = weights(lists, knots.values[own.knot] * (1 - own.weight) + after * own.weight)
        plant, period = divmod(node, plan.river.periods)
        for *places, value in random_moves(rng, plan.river.plants[plant], period, lists, count):
            mixed = linprog(-own.value, A_eq=table, b_eq=weights(lists, places))
            assert mixed.success and -mixed.fun >= value - 1e-5


@pytest.mark.parametrize("seed", range(12))
def test_no_random_plan_leaves_the_reach_or_beats_the_bound(seed):
    case, known = random_river(seed)
    best, reach = solve_case(case).engine.best(5e-3), river_intervals(known.river)
    rng, found = np.random.default_rng(seed), 0
    for volumes in (known.volumes, best.plan.volumes):
        for size in np.geomspace(1e-3, 30, 60):
            share = rng.random()
            moves = rng.normal(0, size, volumes.shape) * (rng.random(volumes.shape) < 0.3)
            other = volumes + share**4 * (known.volumes - volumes) + moves
            benefit, releases = earnings_of(known.river, other, slack=1e-9)
            if benefit > -inf:
                found += 1
                assert benefit <= best.upper_bound + 1e-5
                for (low, high), one in ((reach.volume[..., 1:], other), (reach.release, releases)):
                    assert (low - 1e-6 <= one).all() and (one <= high + 1e-6).all()
    assert found


@pytest.mark.parametrize("seed", range(8))
def test_scip_is_between_the_plan_and_the_bound(seed):
    pytest.importorskip("pyscipopt")
    case, known = random_river(seed, plants=2 + seed % 2, months=2, without=["levels"])
    best = solve_case(case).engine.best(1e-3)
    model = scip_river(known.river.plants, known.river.flows_into, 1e-4)
    model.setParams({"limits/nodes": 2000, "nlp/disable": True})
    model.optimize()
    slack = 1e-5 * abs(best.benefit) + 1e-3
    assert model.getPrimalbound() <= best.upper_bound + slack
    assert best.benefit <= model.getDualbound() + slack
    assert best.benefit >= model.getPrimalbound() - 1e-3 * abs(best.benefit)


@pytest.mark.parametrize("seed", range(10))
def test_the_two_engines_agree_on_one_lake(seed):
    river = RiverProblem.of(random_plant(seed))
    proof, engine = ReservoirEngine(river).best(), CascadeEngine(river)
    assert engine.best().benefit == pytest.approx(proof.benefit, rel=2e-6, abs=1e-6)
    assert engine.best().gap < 5e-3
    # This one never sees the single lake's plan.
    unaided = engine.best(1e-4)
    assert unaided.upper_bound >= proof.benefit - 1e-6 >= unaided.benefit - 1e-3
    assert unaided.benefit == pytest.approx(proof.benefit, rel=1e-4, abs=1e-6)


def test_a_wider_gap_takes_less_work_and_none_takes_none():
    case, steps = random_river(2)[0], []
    solution = solve_case(case, lambda done, step: steps.append((done, step)))
    counts = []
    for gap in (inf, 0.05, 1e-3):
        steps.clear()
        assert solution.engine.best(gap).gap <= gap
        shares = [done for done, step in steps if step is BOUNDING]
        assert shares == sorted(shares) and all(0 <= done <= 1 for done in shares)
        counts.append(len(shares))
    assert 0 == counts[0] < counts[1] < counts[2]
    assert solve_case(case).engine.best(1e-3).upper_bound == solution.engine.best(1e-3).upper_bound


def test_cancel_stops_the_bound():
    def cancel(done, step):
        if step is BOUNDING and done > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        solve_case(random_river(2)[0], cancel).engine.best(1e-5)


def test_the_work_limit_leaves_a_valid_bound_and_a_warning(monkeypatch):
    case = random_river(2)[0]
    best = solve_case(case).engine.best(1e-3)
    monkeypatch.setattr(bound, "WORK_LIMIT", 1)
    stopped = solve_case(case)
    assert inf > stopped.nonlinear.upper_bound > best.upper_bound
    assert any("NOT proven" in warning.render("en") for warning in stopped.warnings)
