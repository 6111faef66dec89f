"""Says why a plan spills, in each period that it does."""

from __future__ import annotations

import numpy as np

from alicura_xl.model.case import Plant
from alicura_xl.model.findings import with_cell
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.span_words import named, of
from alicura_xl.model.text import Text
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.sensitivity.marginals import Marginals

_Binding = dict[LimitKind, np.ndarray]
_FEEDS = Text("Feeds a plant below", "Alimenta a una central de aguas abajo")


def spill_reasons(
    plant: Plant, marginals: Marginals, *, has_plant_below: bool = False
) -> list[Text | None]:
    """Says why each period spills. The plan must spill as little and as late as it can."""
    binding = {kind: marginals.binds(kind) for kind in LimitKind}
    reasons: list[Text | None] = [None] * len(plant.periods)
    for index in np.flatnonzero(marginals.plan.spilled > 0).tolist():
        cause = _at_once(plant, marginals.plan.problem, binding, index)
        if cause is None and marginals.spills_for_next_plant[index]:
            cause = _FEEDS
        cause = cause or _for_later(plant, marginals, binding, index, has_plant_below)
        reasons[index] = _with_price(cause, marginals, index)
    return reasons


def _with_price(cause: Text, marginals: Marginals, index: int) -> Text:
    plan, problem = marginals.plan, marginals.plan.problem
    turbines = problem.turbine_capacity(plan.efficiency)[index]
    idle = problem.band_share[index] * turbines - plan.turbined_by_band[index] > problem.tolerance
    if (idle & (problem.band_price[index] < 0)).any():
        return Text("{cause}; negative price", "{cause}; precio negativo", cause=cause)
    return cause


def _at_once(plant: Plant, problem: Problem, binding: _Binding, index: int) -> Text | None:
    """A reason that lies in the period itself, if there is one."""
    if not plant.reservoir.stores:
        return Text("The plant stores nothing", "La central no embalsa")
    if binding[LimitKind.MAX_VOLUME][index]:
        if problem.max_volume[index] >= plant.reservoir.curve.volumes[-1] - problem.tolerance:
            return Text("Lake full", "Embalse lleno")
        return _limit(plant, index, LimitKind.MAX_VOLUME)
    for kind in (LimitKind.MIN_RELEASE, LimitKind.MIN_FLOW, LimitKind.MAX_RISE):
        if binding[kind][index]:
            return _limit(plant, index, kind)
    return None


def _for_later(
    plant: Plant, marginals: Marginals, binding: _Binding, index: int, has_plant_below: bool
) -> Text:
    """A reason that lies in a later period."""
    problem = marginals.plan.problem
    # Water kept instead would have to leave later, at the latest when the lake next fills.
    full = np.flatnonzero((binding[LimitKind.MAX_VOLUME] | binding[LimitKind.MAX_RISE])[index:])
    for later in (index + full).tolist():
        for kind in (LimitKind.MAX_RELEASE, LimitKind.MAX_SPILLED, LimitKind.MAX_FALL):
            if binding[kind][later]:
                return Text(
                    "Makes room for {month}: {limit}",
                    "Hace lugar para {month}: {limit}",
                    month=named(plant.spans[later]),
                    limit=_limit(plant, later, kind),
                )
        if binding[LimitKind.MAX_VOLUME][later]:
            break
    losing = np.flatnonzero(marginals.plan.revenue[index:] < 0)
    if len(losing):
        return Text(
            "Cuts the loss at the negative price {month}",
            "Reduce la pérdida por el precio negativo {month}",
            month=of(plant.spans[index + int(losing[0])]),
        )
    if problem.final_value.slopes.min() < 0 and not len(full):
        return Text("Negative final water value", "Valor final del agua negativo")
    if problem.tailwater_loss:
        return Text("Keeps the tailwater lower later on", "Evita subir después la restitución")
    if len(full) and problem.efficiency.slopes.min() >= 0:
        return Text("It would be spilled later anyway", "Igual se vertería más adelante")
    if has_plant_below and problem.efficiency.slopes.min() >= 0:
        return _FEEDS  # from a lake with water to spare, so the last hm³ has no value
    return Text("A lower level earns more", "Una cota menor rinde más")


def _limit(plant: Plant, index: int, kind: LimitKind) -> Text:
    limit = plant.periods[index].tightest(kind)[0]
    return with_cell(limit.name, limit.cell)
