"""The headline of a plan: what to do in the first period, and what planning gains."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from alicura_xl.model.span_words import during
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.by_plant import levels_of
from alicura_xl.report.plan.ponds import pond_binds
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.solution import CaseSolution, PlantSolution

_MOST_NAMED = 5  # lakes in a river's opening sentence


class FirstPeriod(NamedTuple):
    """What one plant does in the nonlinear plan's first period. The names are public keys."""

    release: float
    mean_flow: float
    turbined: float
    spilled: float
    end_volume: float
    end_level: float
    run_above_price: float

    @classmethod
    def of(cls, solution: PlantSolution) -> FirstPeriod:
        plan = solution.nonlinear.plan
        return cls(
            release=float(plan.release[0]),
            mean_flow=float(plan.release[0]) / solution.case.spans[0].hm3_per_m3s,
            turbined=float(plan.turbined[0]),
            spilled=float(plan.spilled[0]),
            end_volume=float(plan.volume[0]),
            end_level=float(levels_of(solution.plant, plan.volume[0])),
            run_above_price=float(solution.nonlinear.run_prices[0]),
        )


def decision_data(solution: CaseSolution) -> dict[str, float]:
    """The gains over the baselines, after the first period's figures if there is one plant."""
    best, full = solution.nonlinear.benefit, solution.engine.kept_full.benefit
    gains = {"kept_full_benefit": full, "gain_over_kept_full": gain_over(best, full)}
    if not solution.case.is_river:
        return FirstPeriod.of(solution.plants[0])._asdict() | gains
    alone = solution.engine.decentralised.plan.benefit
    return gains | {"alone_benefit": alone, "gain_over_alone": gain_over(best, alone)}


def headline(solution: CaseSolution) -> Text:
    return _river_headline(solution) if solution.case.is_river else _lake_headline(solution)


def gain_over(benefit: float, other: float) -> float:
    """A plan is best only to within its gap, so another may pass it by a hair."""
    return max(benefit - other, 0.0)


def _lake_headline(solution: CaseSolution) -> Text:
    case, first = solution.case, FirstPeriod.of(solution.plants[0])
    span, spill, run = case.spans[0], None, None
    if first.spilled:
        spill = Text(
            "Of that, spill {spilled} hm³.", "De eso, vierta {spilled} hm³.", spilled=first.spilled
        )
    if len(case.plant.periods[0].bands) > 1 and math.isfinite(first.run_above_price):
        run = Text(
            "Run the turbines at prices above {price:,.2f} {money}/MWh.",
            "Turbine a precios mayores que {price:,.2f} {money}/MWh.",
            price=first.run_above_price,
            money=case.currency,
        )
        if not first.run_above_price:
            run = Text("Run the turbines at any positive price.", "Turbine a todo precio positivo.")
        if pond_binds(solution.plants[0])[0]:
            run = Text(
                "Move into the dearest hours all the water that the pond allows.",
                "Lleve a las horas más caras toda el agua que permita la regulación.",
            )
    order = Text("Release {amount}", "Erogue {amount}", amount=_amount(first))
    level = Text(
        ", and end {the} at {level:,.2f} m",
        " y termine {the} en la cota {level:,.2f} m",
        the=span.words.the,
        level=first.end_level,
    )
    release = Text(
        "{order} {when}{level}.",
        "{order} {when}{level}.",
        order=order if first.release else Text("Release nothing", "No erogue"),
        when=during(span),
        level=level if case.plant.reservoir.has_levels else "",
    )
    full = Text("keeping the lake full", "mantener lleno el embalse")
    gain = _gain_words(
        solution.nonlinear.benefit, solution.engine.kept_full.benefit, full, case.currency
    )
    if not case.plant.reservoir.stores:
        return sentences(release, spill, run)
    return sentences(release, spill, run, gain, left_if_full(solution))


def left_if_full(solution: CaseSolution) -> Text | None:
    return _left_in_lake(solution.engine.kept_full.plans, solution.nonlinear.plan.plans)


def _left_in_lake(full: Sequence[Plan], best: Sequence[Plan]) -> Text | None:
    """The last month may be too short to sell a full lake's water, which flatters the plan."""
    left = sum(
        float(one.volume[-1] - other.volume[-1])
        for one, other in zip(full, best, strict=True)
        if not one.problem.final_value.slopes.any()
    )
    if left <= 1e-6 * best[0].problem.volume_scale:
        return None
    return Text(
        "Part of that gain is {left} hm³ that would otherwise end in storage, at no value.",
        "Parte de esa ganancia son {left} hm³ que de otro modo quedarían embalsados, sin valor.",
        left=words.rounded(left),
    )


def _amount(decision: FirstPeriod) -> Text:
    template = "{volume} hm³ ({flow} m³/s)"
    return Text(template, template, volume=decision.release, flow=decision.mean_flow)


def _gain_words(benefit: float, other: float, baseline: Text, money: str) -> Text:
    gain = gain_over(benefit, other)
    if gain <= 1e-6 * abs(benefit):
        return Text(
            "The plan earns the same as {baseline}.",
            "El plan gana lo mismo que {baseline}.",
            baseline=baseline,
        )
    share = Text(" ({share} %)", " ({share} %)", share=words.percent(gain / (other or 1)))
    return Text(
        "Over the horizon, the plan earns {gain} {money}{share} more than {baseline}.",
        "En todo el horizonte, el plan gana {gain} {money}{share} más que {baseline}.",
        gain=words.rounded(gain),
        money=money,
        share=share if other > 0 else "",
        baseline=baseline,
    )


def _river_headline(solution: CaseSolution) -> Text:
    lakes = [part for part in solution.plants if part.plant.reservoir.stores] or solution.plants[:1]
    releases = [_release(part) for part in lakes[:_MOST_NAMED]]
    if len(lakes) > _MOST_NAMED:
        releases.append(Text("the rest as Summary lists", "el resto como indica el Resumen"))
    release = Text(
        "Release {when}: {releases}.",
        "Erogue {when}: {releases}.",
        when=during(solution.case.spans[0]),
        releases=releases,
    )
    best, money, alone = (
        solution.nonlinear.benefit,
        solution.case.currency,
        solution.engine.decentralised.plan.benefit,
    )
    baseline = Text("each plant planning for itself", "si cada central planificara por sí misma")
    gain = _gain_words(best, alone, baseline, money)
    return sentences(release, _spill(lakes[:_MOST_NAMED]), gain, left_if_alone(solution))


def _spill(lakes: list[PlantSolution]) -> Text | None:
    spills = [
        Text(
            "{flow} m³/s at {name}",
            "{flow} m³/s en {name}",
            flow=words.rounded(spilled / part.plant.spans[0].hm3_per_m3s),
            name=part.plant.name,
        )
        for part in lakes
        if (spilled := FirstPeriod.of(part).spilled) > part.problem.tolerance
    ]
    if not spills:
        return None
    return Text("Of that, spill {spills}.", "De eso, vierta {spills}.", spills=spills)


def left_if_alone(solution: CaseSolution) -> Text | None:
    """A plant for itself keeps the water that it cannot sell, which flatters the joint plan."""
    best, alone = solution.nonlinear, solution.engine.decentralised
    if best.benefit - alone.plan.benefit <= 1e-6 * abs(best.benefit):
        return None
    return _left_in_lake(alone.plan.plans, best.plan.plans)


def _release(part: PlantSolution) -> Text:
    first = FirstPeriod.of(part)
    level = Text(
        " (to end at {level:,.2f} m)", " (hasta la cota {level:,.2f} m)", level=first.end_level
    )
    return Text(
        "{flow} m³/s at {name}{level}",
        "{flow} m³/s en {name}{level}",
        flow=words.rounded(first.mean_flow),
        name=part.plant.name,
        level=level if part.plant.reservoir.has_levels else "",
    )
