"""Warnings about a plan that is optimal for the model but may mislead."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from alicura_xl.model.case import PlanningCase, Plant
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding
from alicura_xl.model.layout import PLANTS, SETTINGS_SHEET
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.span_words import during, of
from alicura_xl.model.text import Text
from alicura_xl.solve.engine import WARNING_GAP, Stop
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.pond_warnings import pond_warnings

if TYPE_CHECKING:
    from alicura_xl.solve.solution import CaseSolution, LinearResult, PlantSolution

_POWER_ROUNDING = 1e-4  # a turbine limit typed to a few decimals is not an excess
_LARGEST_ERROR = 1e-3


def solution_warnings(solution: CaseSolution) -> list[Finding]:
    best = solution.nonlinear
    found = [unproven(best.gap, best.upper_bound, best.stop)] if best.gap > WARNING_GAP else []
    pairs = zip(solution.plants, solution.engine.fullest.plans, strict=True)
    return found + name_plants(solution.case, [_plant_warnings(*pair) for pair in pairs])


def name_plants(case: PlanningCase, findings: Sequence[Iterable[Finding]]) -> list[Finding]:
    """Each plant's findings in one list. In a river each is said once, under its plants' names."""
    if not case.is_river:
        return list(findings[0])
    alike: dict[str, tuple[Finding, list[str]]] = {}
    for plant, own in zip(case.plants, findings, strict=True):
        for finding in own:
            alike.setdefault(finding.render("en"), (finding, []))[1].append(plant.name)
    return [
        replace(one, message=Text("{names}: {it}", "{names}: {it}", names=names, it=one.message))
        for one, names in alike.values()
    ]


def _plant_warnings(solution: PlantSolution, fullest: Plan) -> Iterator[Finding]:
    plant, linear, nonlinear = solution.plant, solution.linear, solution.nonlinear
    yield from emptied(solution.case, plant, [nonlinear.plan, linear.plan], fullest)
    yield from above_power(plant, linear.plan, Text("linear", "lineal"))
    yield from above_power(plant, nonlinear.plan, Text("nonlinear", "no lineal"))
    yield from dry_hours(plant, nonlinear.plan)
    yield from pond_warnings(solution.case, solution.whole.nonlinear.plan, solution.index)
    yield from _short_outages(plant)
    yield from _relaxed_limits(plant, linear)
    yield from _broken_ramps(plant, solution.linear_ramp_excesses)
    if (error := nonlinear.marginals.optimality_error) > _LARGEST_ERROR:
        yield Finding(
            Text(
                "The nonlinear model's water values and limit values may be off by about "
                "{share:.1%} of the most that a hm³ can earn.",
                "Los valores del agua y de los límites del modelo no lineal pueden tener un error "
                "cercano al {share:.1%} de lo máximo que puede ganar un hm³.",
                share=error,
            )
        )


def unproven(gap: float, upper_bound: float, stop: Stop) -> Finding:
    return Finding(
        Text(
            "The nonlinear plan is NOT proven best: {reason} at a gap of {gap:.1e}. No plan can "
            "earn more than {bound:,.0f}.",
            "NO está demostrado que el plan no lineal sea el mejor: {reason} con una brecha de "
            "{gap:.1e}. Ningún plan puede ganar más de {bound:,.0f}.",
            reason=stop.reason,
            gap=gap,
            bound=upper_bound,
        )
    )


def dry_hours(plant: Plant, plan: Plan) -> Iterator[Finding]:
    """Warns of a minimum release that the plan sends through only some of the bands."""
    problem = plan.problem
    shares = np.where(problem.band_share > 0, problem.band_share, np.nan)
    turbined = plan.turbined_by_band
    short = np.fmax(shares * problem.min_release[:, None] - turbined, 0).sum(axis=1)
    uneven = (short > plan.spilled + 1e3 * problem.tolerance) & (problem.min_flow == 0)
    if uneven.any():
        index = int(uneven.argmax())
        period, low = (
            plant.periods[index],
            turbined[index] < shares[index] * problem.min_release[index],
        )
        limit = period.tightest(LimitKind.MIN_RELEASE)[0]
        message = Text(
            "{name} limits only the total {of_the}. The plan runs the river below that flow, or "
            "dry, for {hours} hours a day {span}. If it must hold at every hour, enter it as "
            "Minimum flow.",
            "{name} solo limita el total {of_the}. El plan deja el río por debajo de ese caudal, "
            "o seco, durante {hours} horas por día {span}. Si debe cumplirse a toda hora, "
            "cárguelo como Caudal mínimo.",
            name=limit.name,
            of_the=period.span.words.of_the,
            span=during(period.span),
            hours=float(24 * shares[index][low].sum()),
        )
        yield Finding(message, limit.cell, period.span)


def _short_outages(plant: Plant) -> Iterator[Finding]:
    """Warns where a period's mean capacity hides days on which the minimum flow must be spilled."""
    reported = set()
    for period in plant.periods:
        flows = period.tightest(LimitKind.MIN_FLOW)
        if not (flows and flows[0].value):
            continue
        for whole in period.tightest(LimitKind.MAX_TURBINED):
            for limit in (whole, *whole.others):
                if (
                    whole.value
                    and limit.per_unit
                    and not limit.typed
                    and limit.cell not in reported
                ):
                    reported.add(limit.cell)
                    message = Text(
                        "{name} is zero on only some days {of}, and the plan spreads that over "
                        "{the}. On those days the minimum flow must be spilled, which the plan "
                        "may not show. To see it, set Step to day.",
                        "{name} es cero solo algunos días {of}, y el plan lo promedia en {the}. "
                        "Esos días hay que verter el caudal mínimo, y el plan puede no mostrarlo. "
                        "Para verlo, elija día como Paso.",
                        name=limit.name,
                        of=of(period.span),
                        the=period.span.words.the,
                    )
                    yield Finding(message, limit.cell, period.span)


def _relaxed_limits(plant: Plant, linear: LinearResult) -> Iterator[Finding]:
    """Warns of each limit that the linear model had to relax."""
    for kind in linear.relaxed:
        eased = linear.plan.problem.limit(kind)
        for period, value in zip(plant.periods, eased.tolist(), strict=True):
            if (limits := period.tightest(kind)) and limits[0].value != value:
                message = Text(
                    "At the linear model's constant efficiency no plan meets {name}, so that "
                    "model eases it, first {span}. The nonlinear plan meets it.",
                    "Con el rendimiento constante del modelo lineal ningún plan cumple {name}, "
                    "por lo que ese modelo afloja el límite, por primera vez {span}. El plan "
                    "no lineal lo cumple.",
                    name=limits[0].name,
                    span=during(period.span),
                )
                yield Finding(message, limits[0].cell, period.span)
                break


def _broken_ramps(plant: Plant, excesses: dict[LimitKind, Array]) -> Iterator[Finding]:
    """Warns of each limit on fall or rise that the linear plan breaks on the real lake."""
    for kind, metres in excesses.items():
        period, worst = plant.periods[int(metres.argmax())], float(metres.max())
        limit = period.tightest(kind)[0]
        message = Text(
            "The linear plan breaks {name} by up to {mm:.3g} mm {span}, because that model takes "
            "the lake's shape as straight. The nonlinear plan meets it.",
            "El plan lineal incumple {name} por hasta {mm:.3g} mm {span}, porque ese modelo toma "
            "la forma del embalse como una recta. El plan no lineal lo cumple.",
            name=limit.name,
            mm=1e3 * worst,
            span=during(period.span),
        )
        yield Finding(message, limit.cell, period.span, worst)


def emptied(
    case: PlanningCase, plant: Plant, plans: list[Plan], fullest: Plan
) -> Iterator[Finding]:
    """Warns if the lake ends as low as it may, though it could end higher and has no
    end condition.
    """
    problem, last = fullest.problem, plant.spans[-1]
    if plant.has_end_condition:
        return
    lower = [plan for plan in plans if plan.volume[-1] < fullest.volume[-1] - problem.tolerance]
    if any(plan.volume[-1] <= problem.min_volume[-1] + problem.tolerance for plan in lower):
        what = Text("empties the lake to its minimum", "vacía el embalse hasta su mínimo")
    elif any(plan.violation(LimitKind.MAX_FALL)[-1] >= -problem.tolerance for plan in lower):
        what = Text("lowers the lake as fast as it may", "baja el embalse tan rápido como puede")
    else:
        return
    message = Text(
        "The plan {what} {when} only because the horizon ends there. To keep water for later, "
        "fill in Minimum final volume or Final water value in {sheet}.",
        "El plan {what} {when} solo porque allí termina el horizonte. Para reservar agua, "
        "complete Volumen final mínimo o Valor final del agua en {sheet}.",
        what=what,
        sheet=(PLANTS if case.is_river else SETTINGS_SHEET).name,
        when=during(last),
    )
    yield Finding(message, month=last)


def peak_power(plan: Plan) -> Array:
    """Returns, for each period, the mean MW of the band that runs hardest."""
    return plan.activity(LimitKind.MAX_POWER) / (plan.problem.hm3_per_m3s * 1e6 / 3600)


def above_power(plant: Plant, plan: Plan, model: Text) -> Iterator[Finding]:
    """Warns of more than the installed power, which only the paper's head model allows."""
    installed, power = plant.reservoir.installed_power, peak_power(plan)
    if installed is None or plan.problem.has(LimitKind.MAX_POWER):
        return
    over = np.flatnonzero(power > installed.value * (1 + _POWER_ROUNDING))
    if len(over):
        worst = plant.spans[int(power.argmax())]
        message = Text(
            "The {model} plan's energy implies more than the installed {installed} MW in {count} "
            "of its {periods}, up to {power:,.1f} MW {when}. The paper's model limits only the "
            "turbined volume: to cap the power too, set Head model to curve.",
            "La energía del plan {model} supone más que los {installed} MW instalados en {count} "
            "de sus {periods}, hasta {power:,.1f} MW {when}. El modelo del artículo solo limita el "
            "volumen turbinado: para limitar también la potencia, elija curva como Modelo de "
            "salto.",
            model=model,
            periods=worst.words.plural,
            installed=installed.value,
            count=len(over),
            power=float(power.max()),
            when=during(worst),
        )
        yield Finding(message, installed.cell, worst, float(power.max()) - installed.value)
