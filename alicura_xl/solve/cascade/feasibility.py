"""Decides whether a river has a plan: by searching for one, and else by four proofs of none."""

from __future__ import annotations

import numpy as np

from alicura_xl.model.findings import Finding, SolverError
from alicura_xl.model.limits import HEAD_KINDS, RAMP_KINDS, LimitKind
from alicura_xl.model.progress import Progress, silent
from alicura_xl.model.text import Text
from alicura_xl.solve.bound_propagation import Intervals, river_intervals
from alicura_xl.solve.cascade.extensive_form import ExtensiveForm
from alicura_xl.solve.cascade.lagrangian.bound import LagrangianBound
from alicura_xl.solve.cascade.successive_lp import SuccessiveLP
from alicura_xl.solve.lp.highs import InfeasibleProgram
from alicura_xl.solve.lp.program import RiverProgram
from alicura_xl.solve.lp.simplex import Simplex
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.reservoir.engine import fullest_plan
from alicura_xl.solve.river import RiverPlan, RiverProblem

_UNDECIDED = Text(
    "No plan for the river was found, but it is not proven that none exists. The limits on power, "
    "energy or level, or the evaporation, leave next to no room: ease the tightest a little.",
    "No se encontró un plan para el río, pero no está demostrado que no exista. Los límites de "
    "potencia, energía o cota, o la evaporación, casi no dejan margen: afloje un poco el más "
    "ajustado.",
)


class Undecided(SolverError):
    """Neither a plan nor a proof that there is none was found."""


def search_feasible_plan(
    river: RiverProblem, near: RiverPlan | None = None, progress: Progress = silent
) -> RiverPlan | None:
    """The first feasible plan that successive LP reaches. None proves nothing.

    A plan that passes only by the tolerance is the last resort. It would not confirm a cure, and
    one lake's engine could not take over from it.
    """
    nodes = ExtensiveForm([river])
    problem = nodes.problem
    if (problem.min_volume > problem.max_volume + problem.feasibility_tolerance).any():
        return None
    optimiser, volume = (
        SuccessiveLP(nodes, progress),
        nodes.volumes_of([near or RiverPlan.at_initial_volumes(river)]),
    )
    found = None
    for point in optimiser.iterates(volume, long_first_step=near is None):
        if optimiser.layout.is_feasible(point):
            found = nodes.plans_of(point.volume)[0].checked()
            if optimiser.layout.violations(point).max() <= problem.feasibility_tolerance:
                break
    return found


def feasible_plan(river: RiverProblem, progress: Progress = silent) -> RiverPlan | None:
    """A feasible plan, or None if there is provably none. Raises `Undecided` if it cannot tell.

    There is none if the propagated intervals cross, if a linear relaxation is infeasible, if a
    plant with none above it has no plan, or if the Lagrangian bound is negative with all prices at
    zero.
    """
    if plan := search_feasible_plan(river, progress=progress):
        return plan
    intervals = river_intervals(river)
    if intervals.overlap < -10 * river.tolerance or not _has_relaxed_plan(river, intervals):
        return None
    headwaters = [plant for index, plant in enumerate(river.plants) if not river.above(index)]
    if any(fullest_plan(plant) is None for plant in headwaters):
        return None
    # With no prices every plan earns zero, so a negative bound shows that there is none.
    nodes = ExtensiveForm([river.without_revenue()])
    relaxation = LagrangianBound(nodes, None, progress)
    for _ in relaxation.rounds():
        if relaxation.upper_bound < 0:
            return None
        if relaxation.best:
            return RiverPlan.from_volumes(
                river, relaxation.best.volume.reshape(nodes.shape)
            ).checked()
    raise Undecided([Finding(_UNDECIDED)])


def _has_relaxed_plan(river: RiverProblem, intervals: Intervals) -> bool:
    """Whether a linear relaxation is feasible, with each limit at its most lenient head and area.

    If no limit depends on the head, the level or the area, this decides feasibility.
    """
    plants = []
    for index, plant in enumerate(river.without_revenue().plants):
        low, high = plant.efficiency_range
        limits = {kind: values for kind, values in plant.limits.items() if kind not in RAMP_KINDS}
        limits.pop(LimitKind.PONDAGE, None)
        for kind in filter(plant.has, HEAD_KINDS):
            if not kind.is_minimum:  # at the highest η, it then passes what it would at the lowest
                limits[kind] = limits[kind] * high / low
        limits[LimitKind.MIN_VOLUME], limits[LimitKind.MAX_VOLUME] = intervals.volume[:, index, 1:]
        no_curves = dict.fromkeys(("tailwater_loss", "area", "start_level", "end_level"))
        plants.append(plant.changed(limits=limits, efficiency=Polyline.constant(high), **no_curves))
    relaxed = RiverProgram(river.with_plants(plants))
    balances = relaxed.first_row[:-1, None] + np.arange(river.periods)
    relaxed.program.row_lower[balances] -= intervals.evaporated[1]
    relaxed.program.row_upper[balances] -= intervals.evaporated[0]
    try:
        Simplex(relaxed.program, river.volume_scale)
    except InfeasibleProgram:
        return False
    return True
