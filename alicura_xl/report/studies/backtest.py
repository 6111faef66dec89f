"""The Backtest sheet."""

from __future__ import annotations

import math
from functools import partial
from typing import Any, get_args

import numpy as np

from alicura_xl.drawing import charts, theme
from alicura_xl.drawing.page import Page, Placed
from alicura_xl.drawing.sheet import Series, Sheet
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.findings import Finding
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.by_plant import plant_column
from alicura_xl.report.json_data import findings_data
from alicura_xl.report.outcome import Outcome, ready
from alicura_xl.report.studies.page import (
    FORESIGHT,
    NO_TRAVEL,
    as_if_true,
    close_page,
    counted,
    study_page,
)
from alicura_xl.studies.backtest import Backtest, Contender, share_of_gain
from alicura_xl.studies.simulation import ViolationReport, violations_of
from alicura_xl.studies.warnings import gap_note

_KEEP_FULL = Text("Keep full", "Mantener lleno")
_BLIND = Text("Rule without later prices", "Regla sin los precios posteriores")
_GUIDE = Text("Fixed guide curve", "Curva guía fija")
_OTHERS = {"price_blind": ("without_price_foresight", _BLIND), "guide": ("guide_curve", _GUIDE)}
_TAKEN = Text("Share taken", "Parte obtenida")
_UNPRICED = Text(
    "To test the rule without later prices, enter all the horizon's prices and earlier ones.",
    "Para probar la regla sin los precios posteriores, ingrese todos los precios del horizonte y "
    "otros anteriores.",
)


def report(result: Backtest) -> Outcome:
    case, table = result.case, _windows_table(result)
    violations, worse = _violations(result), _worse_than_full(result)
    warnings = [*violations.warnings, *map(Finding, worse), *result.warnings]
    gaps = [window.gap for window in result.windows]
    message = sentences(
        *_verdict(result),
        violations.headline,
        gap_note(gaps) if case.is_river else None,  # one lake's is rare, and stands at the foot
        as_if_true(result.forecast),
    )
    keys = ["rule", "keep_full", "foresight", "shortfall", "shortfall_months"]
    keys += [_OTHERS[name][0] + end for name in _others(case) for end in ("", "_shortfall")]
    rows = zip(table["month"], *(table[key] for key in keys), strict=True)
    data: dict[str, Any] = {
        "status": "done",
        "runs": [dict(zip(["start", *keys], row, strict=True)) for row in rows],
        "share_of_gain": result.share("rule"),
        "warnings": findings_data(warnings, case.language),
        "share_without_price_foresight": result.share("price_blind"),
        **({} if case.is_river else {"share_of_guide_curve": result.share("guide")}),
        "gap": max(gaps),
    }
    tables = {"runs": table}
    if case.is_river:
        data["windows_in_record"] = result.in_record
        data["plants"] = {
            plant.name: {"runs": _plant_runs(result, index)}
            for index, plant in enumerate(case.plants)
        }
        tables["plants"] = _plants_table(result)
    draw = partial(_sheets, result, tables, message, warnings)
    return Outcome(message, warnings, data, ready(tables), draw)


def _others(case: PlanningCase) -> list[Contender]:
    """The other contenders. A river has no guide curve."""
    return ["price_blind"] if case.is_river else ["price_blind", "guide"]


def _keeping_full(case: PlanningCase) -> Text:
    if case.is_river:
        return Text("keeping the lakes full", "mantener los embalses llenos")
    return Text("keeping the lake full", "mantener el embalse lleno")


def _verdict(result: Backtest) -> list[Text | None]:
    rule, blind, guide = (100 * result.share(name) for name in get_args(Contender))
    full = _keeping_full(result.case)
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
        return [nothing, count]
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
    return [known, None if math.isnan(blind) else unknown, *_worse_than_full(result), count]


def _worse_than_full(result: Backtest) -> list[Text]:
    if result.share("rule") < 0:
        when = Text("On this record", "Con este registro")
    elif result.share("price_blind") < 0:
        when = Text("Without the later prices,", "Sin los precios posteriores")
    else:
        return []
    fields = {"when": when, "full": _keeping_full(result.case)}
    return [
        Text(
            "{when} the rule does WORSE than {full}.",
            "{when}, la regla rinde MENOS que {full}.",
            **fields,
        )
    ]


def _violations(result: Backtest) -> ViolationReport:
    names: dict[Contender, Text] = {
        "rule": Text("the rule", "la regla"),
        "price_blind": Text("the rule without later prices", "la regla sin precios posteriores"),
        "guide": Text("the guide curve", "la curva guía"),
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
    return ViolationReport.joined(found)


def _windows_table(result: Backtest) -> Table:
    case, windows = result.case, result.windows
    rule, full, foresight = np.array(
        [(w.rule.plan.benefit, w.kept_full.benefit, w.foresight.benefit) for w in windows]
    ).T
    shortfalls = np.array([window.rule.shortfall for window in windows])
    gain = Text("Gain over keeping full", "Ganancia sobre mantener lleno")
    money = partial(Column, unit=case.currency, number_format=theme.WHOLE, width=13)
    short = counted(Text("short", "incumplidos"), case.spans[0])
    if case.spans[0].step == "week":
        short = Text("Weeks short", "Semanas incumplidas")
    taken = Text("Taken by the rule", "Parte de la regla")
    shares = list(map(share_of_gain, rule, full, foresight))
    columns = [
        words.month_column([window.start for window in windows], words.INFLOWS_FROM),
        money("rule", words.RULE, rule, group=words.BENEFIT),
        money("keep_full", _KEEP_FULL, full, group=words.BENEFIT),
        money("foresight", FORESIGHT, foresight, group=words.BENEFIT),
        money("rule_gain", words.RULE, rule - full, group=gain),
        money("foresight_gain", FORESIGHT, foresight - full, group=gain),
        Column("share", taken, shares, "", theme.PERCENT, gain, 10),
        Column("shortfall", words.SHORTFALL, shortfalls.sum(axis=1), "hm³"),
        Column("shortfall_months", short, (shortfalls > 0).sum(axis=1), "", "0"),
    ]
    totals: dict[str, object] = {"month": Text("Mean", "Media"), "share": result.share("rule")}
    for name in _others(case):
        (key, group), runs = _OTHERS[name], result.runs(name)
        benefit, shortfall = np.array(
            [(run.plan.benefit, run.shortfall.sum()) if run else (np.nan, np.nan) for run in runs]
        ).T
        shares = list(map(share_of_gain, benefit, full, foresight))
        columns += [
            money(key, words.BENEFIT, benefit, group=group),
            money(f"{key}_gain", Text("Gain", "Ganancia"), benefit - full, group=group),
            Column(f"{key}_share", _TAKEN, shares, "", theme.PERCENT, group),
            Column(f"{key}_shortfall", words.SHORTFALL, shortfall, "hm³", group=group),
        ]
        totals[f"{key}_share"] = result.share(name)
    sums = [column for column in columns if column.unit == case.currency]
    return Table(columns, totals | {c.key: float(np.mean(np.asarray(c.values))) for c in sums})


def _plant_runs(result: Backtest, plant: int) -> list[dict[str, object]]:
    return [
        {
            "start": window.start,
            "rule": window.rule.plan.plans[plant].benefit,
            "keep_full": window.kept_full.plans[plant].benefit,
            "foresight": window.foresight.plans[plant].benefit,
            "shortfall": float(window.rule.plants[plant].shortfall.sum()),
        }
        for window in result.windows
    ]


def _plants_table(result: Backtest) -> Table:
    plants, keys = result.case.plants, ("rule", "keep_full", "foresight", "shortfall")
    figures = [
        [[run[k] for k in keys] for run in _plant_runs(result, n)] for n in range(len(plants))
    ]
    rule, full, foresight, shortfall = np.array(figures, dtype=float).mean(axis=1).T
    money = partial(Column, unit=result.case.currency, number_format=theme.WHOLE)
    gain = Text("Gain over keeping full", "Ganancia sobre mantener lleno")
    columns = [
        money("rule", words.RULE, rule, group=words.BENEFIT),
        money("keep_full", _KEEP_FULL, full, group=words.BENEFIT),
        money("foresight", FORESIGHT, foresight, group=words.BENEFIT),
        money("rule_gain", words.RULE, rule - full, group=gain),
        money("foresight_gain", FORESIGHT, foresight - full, group=gain),
        Column("shortfall", words.SHORTFALL, shortfall, "hm³"),
    ]
    totals = {column.key: float(np.sum(np.asarray(column.values))) for column in columns}
    names = plant_column([plant.name for plant in plants])
    return Table([names, *columns], {"plant": words.TOTAL, **totals})


def _sheets(
    result: Backtest, tables: dict[str, Table], headline: Text, warnings: list[Finding]
) -> list[Sheet]:
    case, name = result.case, Text("Backtest", "Prueba histórica")
    title = Text("The rule on past inflows", "La regla frente a los aportes del pasado")
    widths = tables["runs"].widths(case.language)
    if case.is_river:
        title = Text("The river's rule on past inflows", "La regla del río frente al pasado")
        for index, width in enumerate(tables["plants"].widths(case.language)):
            widths[index] = max(widths[index], width)
    page = study_page("backtest", name, title, case, widths, headline, warnings)
    row, placed = page.reserve(charts.HEIGHT), page.table(tables["runs"])
    gain = Text("Gain over {full}", "Ganancia sobre {full}", full=_keeping_full(case))
    _draw_gains(page, placed, row, gain, case.currency)
    unpriced = _UNPRICED if result.windows[0].price_blind is None else None
    if case.is_river:
        page.sheet.landscape = False
        page.heading(Text("Each plant, in the mean window", "Cada central, en la ventana media"))
        page.table(tables["plants"])
        notes = [_river_method(case), NO_TRAVEL, unpriced]
    else:
        notes = [_lake_method(case), unpriced, gap_note([window.gap for window in result.windows])]
    close_page(page, case, notes, warnings)
    return [page.sheet]


def _lake_method(case: PlanningCase) -> Text:
    return Text(
        "Each window runs the horizon's prices and limits on a past run of inflows. The rule is "
        "fitted without that window and sees one {period} at a time. Keep full holds the lake as "
        "high as the limits allow, and the guide curve holds it at the rule's levels for mean "
        "inflows; both are free only {end}. Where the rule misses a limit, these "
        "and foresight may miss it by as much.",
        "Cada ventana aplica los precios y límites del horizonte a una serie pasada de aportes. La "
        "regla se ajusta sin esa ventana y ve cada {period} recién cuando llega. Mantener lleno "
        "deja el embalse tan alto como permiten los límites, y la curva guía, en las cotas de la "
        "regla para aportes medios; ambos solo son libres {end}. Donde la regla "
        "incumple un límite, ellos y la previsión pueden incumplirlo en igual medida.",
        period=case.spans[0].words.name,
        end=Text("in the last month", "en el último mes")
        if case.spans[0].step == "month"
        else Text("in the last 30 days at most", "en los últimos 30 días como máximo"),
    )


def _river_method(case: PlanningCase) -> Text:
    return Text(
        "Each window runs the horizon's prices and limits on a past run of all the plants' "
        "inflows. The rule is fitted without that window, and plans the river afresh as it sees "
        "each {period}. Keep full holds each lake as high as the limits allow, and is free only "
        "in the last month. Where the rule misses a limit, that and foresight may miss it by "
        "as much. A plant may earn less so that the river earns more.",
        "Cada ventana aplica los precios y límites del horizonte a una serie pasada de los aportes "
        "de todas las centrales. La regla se ajusta sin esa ventana, y vuelve a planificar el río "
        "al ver cada {period}. Mantener lleno deja cada embalse tan alto como permiten los "
        "límites, y solo es libre en el último mes. Donde la regla incumple un límite, ese "
        "plan y la previsión pueden incumplirlo en igual medida. Una central puede ganar menos "
        "para que el río gane más.",
        period=case.spans[0].words.name,
    )


def _draw_gains(page: Page, placed: Placed, row: int, title: Text, money: str) -> None:
    """A column for each contender that was tested."""
    table, language = placed.table, page.language
    every = [
        ("guide_curve_gain", _GUIDE, theme.AMBER),
        ("without_price_foresight_gain", _BLIND, theme.PURPLE),
        ("rule_gain", words.RULE, theme.NAVY),
        ("foresight_gain", FORESIGHT, theme.SKY),
    ]
    shown = [one for one in every if one[0] in placed.columns and np.isfinite(table[one[0]]).all()]
    series = [Series(name.render(language), placed[key], hue, "column") for key, name, hue in shown]
    span, place = np.concatenate([[0], *(table[key] for key, *_ in shown)]), (row, 1, page.width)
    page.sheet.charts.append(
        charts.by_month(title.render(language), placed, series, place, money, span, fixed_axis=True)
    )
