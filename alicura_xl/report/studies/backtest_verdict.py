"""The backtest's headline: the shares, what flatters them, and the limits that were missed."""

from __future__ import annotations

import math

import numpy as np

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.studies.backtest import Backtest, Contender
from alicura_xl.studies.simulation import ViolationReport, violations_of

_NOTABLE_SALE = 0.005  # of foresight's gain


def keeping_full(case: PlanningCase) -> Text:
    if case.is_river:
        return Text("keeping the lakes full", "mantener los embalses llenos")
    return Text("keeping the lake full", "mantener el embalse lleno")


def verdict(result: Backtest) -> list[Text | None]:
    rule, blind, guide = (100 * result.share(name) for name in ("rule", "price_blind", "guide"))
    full = keeping_full(result.case)
    count = Text("Windows: {count}.", "Ventanas: {count}.", count=len(result.windows))
    if len(result.windows) < result.in_record:
        count = Text(
            "Windows: {count} of the record's {all}, from the driest to the wettest.",
            "Ventanas: {count} de las {all} del registro, de la más seca a la más húmeda.",
            count=len(result.windows),
            all=result.in_record,
        )
    if math.isnan(rule):
        nothing = Text(
            "Perfect foresight gains nothing over {full}.",
            "La previsión perfecta no gana nada sobre {full}.",
            full=full,
        )
        return [nothing, *worse_than_full(result), count]
    by_guide = Text(
        ", and a fixed guide curve {guide:.1f} %",
        ", y una curva guía fija, el {guide:.1f} %",
        guide=guide,
    )
    known = Text(
        "Knowing all the prices but no later inflow, the rule takes {rule:.1f} % of what perfect "
        "foresight gains over {full}{guide}.",
        "Con todos los precios conocidos y ningún aporte posterior, la regla obtiene el "
        "{rule:.1f} % de lo que la previsión perfecta gana sobre {full}{guide}.",
        rule=rule,
        full=full,
        guide="" if math.isnan(guide) else by_guide,
    )
    unknown = Text(
        "Forecasting the later prices, {who} takes {blind:.1f} %.",
        "Si pronostica los precios posteriores, {who}obtiene el {blind:.1f} %.",
        who=Text("it", "") if math.isnan(guide) else Text("the rule", "la regla "),
        blind=blind,
    )
    shares = [known, None if math.isnan(blind) else unknown]
    return [*shares, _sale_of_stored_water(result), *worse_than_full(result), count]


def _sale_of_stored_water(result: Backtest) -> Text | None:
    """The last month may be too short to sell a full lake's water, which flatters every share."""
    windows = result.windows
    gain = sum(window.foresight.benefit - window.net_benefit("full") for window in windows)
    part = sum(window.sale for window in windows) / gain
    if part < _NOTABLE_SALE:
        return None
    sale = Text(
        "Of foresight's gain, {part:.0f} % is only the sale of {left} hm³ that keeping full leaves "
        "in storage at no value, in the mean window.",
        "El {part:.0f} % de la ganancia de la previsión es solo la venta de {left} hm³ que, al "
        "mantener lleno, quedan embalsados sin valor en la ventana media.",
        part=100 * part,
        left=words.rounded(float(np.mean([window.unsold for window in windows]))),
    )
    if math.isnan(share := result.share("rule", without_sale=True)):
        return sale
    rest = Text(
        "Without that sale, the rule takes {share:.1f} %.",
        "Sin esa venta, la regla obtiene el {share:.1f} %.",
        share=100 * share,
    )
    return sentences(sale, rest)


def worse_than_full(result: Backtest) -> list[Text]:
    name: Contender
    if result.is_worse_than_full("rule"):
        name, when = "rule", Text("On this record", "Con este registro")
    elif result.is_worse_than_full("price_blind"):
        name, when = "price_blind", Text("Without the later prices,", "Sin los precios posteriores")
    else:
        return []
    worse = Text(
        "{when} the rule does WORSE than {full}.",
        "{when}, la regla rinde MENOS que {full}.",
        when=when,
        full=keeping_full(result.case),
    )
    own, full = result.shortfall(name), result.shortfall("full")
    safer = Text(
        "In return it misses the limits by less: {own:,.2f} hm³ over all the windows, against "
        "{full:,.2f}.",
        "A cambio incumple menos los límites: {own:,.2f} hm³ entre todas las ventanas, frente a "
        "{full:,.2f}.",
        own=own,
        full=full,
    )
    return [sentences(worse, safer if round(own, 2) < round(full, 2) else None)]


def missed_limits(result: Backtest) -> ViolationReport:
    names: dict[Contender, Text] = {
        "rule": Text("the rule", "la regla"),
        "price_blind": Text("the rule without later prices", "la regla sin precios posteriores"),
        "guide": Text("the guide curve", "la curva guía"),
        "full": keeping_full(result.case),
    }
    found = []
    for key, name in names.items():
        runs = [run for run in result.runs(key) if run and run.has_violations]
        who = Text(
            "In {failed} of the windows {name} misses",
            "En {failed} de las ventanas, {name} incumple",
            name=name,
            failed=len(runs),
        )
        found.append(ViolationReport.of(who, violations_of(result.case, runs)))
    headline, warnings = ViolationReport.joined(found)
    if any(abs(worth) > 0 for window in result.windows for worth in window.miss_worths.values()):
        evened = Text(
            "The shares allow for what foresight would gain by the same misses.",
            "Los porcentajes descuentan lo que la previsión ganaría con esos incumplimientos.",
        )
        headline = sentences(headline, evened)
    return ViolationReport(headline, warnings)
