"""Warnings about a plan that may need more of a pond than its plant has."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from alicura_xl.model.case import PlanningCase, Plant
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding
from alicura_xl.model.layout import PLANTS, SETTINGS_SHEET
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.span_words import during
from alicura_xl.model.text import Text, sentences
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.pondage import pond_needed
from alicura_xl.solve.river import RiverPlan

_NOTABLE = 0.005  # of the water that a plant turbines


def pond_warnings(case: PlanningCase, whole: RiverPlan, index: int) -> list[Finding]:
    plant, plan = case.plants[index], whole.plans[index]
    if len(plan.problem.band_names) == 1 and not whole.river.above(index):
        return []
    if plant.reservoir.stores:
        return [*_held_level(case, plant, plan), *_overflow(case, whole, index)]
    if "pondage" in plant.given:
        return list(_overflow(case, whole, index))
    return list(_unknown_pond(case, whole, index))


class _Arrivals(NamedTuple):
    """A plant's flows if the water from above arrives within the hours in which it is released.

    They run by period and by slice of its hours, dearest first, and are in hm³.
    """

    arriving: Array
    released: Array  # as the plan has it
    capacity: Array

    @classmethod
    def at(cls, case: PlanningCase, whole: RiverPlan, index: int) -> _Arrivals:
        catchment = [whole.plans[i] for i in np.flatnonzero(whole.river.catchment[index])]
        ends = np.sort(np.hstack([one.problem.merit_table[:, 0] for one in catchment]), axis=1)
        return cls._in_slices(case, whole, index, ends)

    @classmethod
    def _in_slices(cls, case: PlanningCase, whole: RiverPlan, index: int, ends: Array) -> _Arrivals:
        """`ends` are the shares of the hours at which the slices end."""
        plan, hours = whole.plans[index], np.diff(ends, prepend=0.0)
        problem, periods = plan.problem, np.arange(len(ends))[:, None]
        rank = (problem.merit_table[:, 0, None] < (ends - hours / 2)[..., None]).sum(axis=2)
        band = problem.merit_order[periods, rank.clip(max=problem.band_share.shape[1] - 1)]
        flows = (plan.turbined_by_band + plan.spilled_by_band) / problem.band_share.clip(1e-12)
        arriving = (plan.release - whole.from_above(index))[:, None] * hours
        for other in whole.river.above(index):
            above = cls._in_slices(case, whole, other, ends)
            arriving += above.passed_on(
                _ponds(case.plants[other], whole.plans[other]) * problem.days
            )
        capacity = problem.turbine_capacity(plan.efficiency)[:, None] * hours
        return cls(arriving, flows[periods, band] * hours, capacity)

    def passed_on(self, stored: Array) -> Array:
        """The release, with the part of a peak from above that so much storage cannot even out."""
        ahead = self.arriving - self.released
        peak = ahead.cumsum(axis=1).max(axis=1).clip(1e-300)
        return self.released + (1 - np.minimum(stored, peak) / peak)[:, None] * ahead


def _unknown_pond(case: PlanningCase, whole: RiverPlan, index: int) -> Iterator[Finding]:
    """Warns of the pond that a plan needs at a plant that has neither a curve nor `Pondage`."""
    plant, plan = case.plants[index], whole.plans[index]
    needed = pond_needed(plan, [period.bands for period in plant.periods])
    no_pond = plan.problem.with_limits({LimitKind.PONDAGE: 0 * needed})
    loss = plan.benefit - Plan.from_volumes(no_pond, plan.volume).benefit
    if not needed.any() or loss <= plan.problem.benefit_tolerance:
        return
    message = Text(
        "The plan moves water into the dearest hours, which needs a pond of {pond} hm³ {when}. "
        "With no pond the same releases would earn {loss:,.0f} {money} less. On {sheet}, fill in "
        "a column Pondage with the hm³ that the plant can store between hours, or 0.",
        "El plan lleva agua a las horas más caras, lo que exige regular {pond} hm³ {when}. Sin "
        "regulación, las mismas erogaciones ganarían {loss:,.0f} {money} menos. En {sheet}, "
        "complete una columna Volumen de regulación con los hm³ que la central puede embalsar de "
        "unas horas a otras, o 0.",
        pond=_rounded_up(needed.max()),
        when=during(plant.spans[int(needed.argmax())]),
        loss=loss,
        money=case.currency,
        sheet=PLANTS.name,
    )
    flows = _Arrivals.at(case, whole, index)
    swing = np.abs((flows.arriving - flows.released).cumsum(axis=1)).max(axis=1) / plan.problem.days
    in_step = Text(
        "That takes the water from above as arriving evenly. If it arrives within the hours in "
        "which it is released, about {less} hm³ will do. In that case, if the plant has so much, "
        "enter {pond} to keep this plan.",
        "Eso supone que el agua de arriba llega en forma pareja. Si llega dentro de las horas en "
        "que se eroga, bastan unos {less} hm³. En ese caso, si la central los tiene, escriba "
        "{pond} para conservar este plan.",
        less=_rounded_up(swing.max()) if swing.max() > plan.problem.tolerance else 0,
        pond=_rounded_up(needed.max()),
    )
    larger = Text(
        "If the peak of the plant above arrives within the same hours, the plan needs about "
        "{more} hm³ instead.",
        "Si el pico de la central de arriba llega dentro de las mismas horas, el plan necesita en "
        "cambio unos {more} hm³.",
        more=_rounded_up(max(swing.max(), needed.max())),
    )
    if whole.river.above(index) and not 0.8 <= swing.max() / needed.max() <= 1.1:
        message = sentences(message, in_step if swing.max() < needed.max() else larger)
    yield Finding(message, plant.cell, amount=float(needed.max()))


def _overflow(case: PlanningCase, whole: RiverPlan, index: int) -> Iterator[Finding]:
    """Warns where the peak of the plant above is more than the turbines and the pond can take."""
    if not whole.river.above(index):
        return
    plant, plan = case.plants[index], whole.plans[index]
    pond = _ponds(plant, plan)
    flows = _Arrivals.at(case, whole, index)
    excess = (flows.arriving - flows.capacity).clip(0).sum(axis=1) - pond * plan.problem.days
    lost = (excess - plan.spilled).clip(0)
    if lost.sum() <= max(_NOTABLE * plan.turbined.sum(), plan.problem.tolerance):
        return
    per_hm3 = plan.present_revenue / plan.turbined.clip(plan.problem.tolerance)
    message = Text(
        "In the dear hours more water comes from above than these turbines and this pond can take. "
        "The plan counts on that water arriving evenly. If it arrives within those hours, about "
        "{lost} hm³ more is spilled ({share:.0%} of what the plan turbines here). At this plant's "
        "mean price, that is {worth:,.0f} {money} of the benefit.",
        "En las horas caras llega de arriba más agua que la que admiten estas turbinas y esta "
        "regulación. El plan supone que esa agua llega en forma pareja. Si llega dentro de esas "
        "horas, se vierten unos {lost} hm³ más (el {share:.0%} de lo que el plan turbina aquí). Al "
        "precio medio de esta central, son {worth:,.0f} {money} del beneficio.",
        lost=_rounded_up(lost.sum()),
        share=float(lost.sum() / max(plan.turbined.sum(), lost.sum())),
        worth=float(f"{np.minimum(lost, plan.turbined) @ per_hm3:.2g}"),
        money=case.currency,
    )
    yield Finding(message, plant.cell, plant.spans[int(lost.argmax())], float(lost.sum()))


def _held_level(case: PlanningCase, plant: Plant, plan: Plan) -> Iterator[Finding]:
    """Warns where a large lake's limits, at both ends of a period, leave less than its swing."""
    problem = plan.problem
    low = np.minimum(problem.min_volume, np.append(problem.initial_volume, problem.min_volume[:-1]))
    high = np.maximum(
        problem.max_volume, np.append(problem.initial_volume, problem.max_volume[:-1])
    )
    is_narrowed = high - low < _ponds(plant, plan) - problem.tolerance
    if not is_narrowed[:-1].any():
        return
    needed = pond_needed(plan, [period.bands for period in plant.periods])
    # The last period is left out, since a minimum final volume says nothing of the days before.
    short = np.where(is_narrowed, needed - (high - low), 0.0)[:-1]
    if short.max() <= problem.tolerance:
        return
    index = int(short.argmax())
    message = Text(
        "The limits leave the lake {room} hm³ of room {when}, but only at the end of each period. "
        "In between, the plan needs {pond} hm³ to follow the prices. If the limits hold at every "
        "hour, the benefit is too high: plan those periods apart, with the limits on {sheet}.",
        "Los límites le dejan al embalse {room} hm³ de margen {when}, pero solo al final de cada "
        "período. Entre medio, el plan necesita {pond} hm³ para seguir los precios. Si los límites "
        "rigen a toda hora, el beneficio queda sobrestimado: planifique esos períodos aparte, con "
        "los límites en {sheet}.",
        room=float(high[index] - low[index]),
        when=during(plant.spans[index]),
        pond=_rounded_up(needed[index]),
        sheet=(PLANTS if case.is_river else SETTINGS_SHEET).name,
    )
    limits = (plant.periods[index].tightest(kind)[0] for kind in STORAGE_KINDS)
    cell = next((limit.cell for limit in limits if limit.unit), None)
    yield Finding(message, cell, plant.spans[index])


def _ponds(plant: Plant, plan: Plan) -> Array:
    """The pond by period, in hm³. A plant without bands has no such limit, but still has a pond."""
    whole = float(np.ptp([plan.problem.min_volume, plan.problem.max_volume]))
    if not plant.reservoir.stores:
        whole = plant.given["pondage"].value if "pondage" in plant.given else np.inf
    limits = (period.tightest(LimitKind.PONDAGE) for period in plant.periods)
    return np.array([own[0].value if own else whole for own in limits])


def _rounded_up(volume: float) -> float:
    """To three figures."""
    last_digit = 10 ** (np.floor(np.log10(volume)) - 2)
    return float(np.ceil(volume / last_digit - 1e-6) * last_digit)
