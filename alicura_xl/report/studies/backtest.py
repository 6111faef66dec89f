"""The Backtest sheet."""

from __future__ import annotations

from functools import partial
from typing import Any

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
from alicura_xl.report.studies.backtest_verdict import (
    keeping_full,
    missed_limits,
    verdict,
    worse_than_full,
)
from alicura_xl.report.studies.page import (
    FORESIGHT,
    NO_TRAVEL,
    as_if_true,
    close_page,
    counted,
    study_page,
)
from alicura_xl.studies.backtest import Backtest, Contender
from alicura_xl.studies.warnings import gap_note

_KEEP_FULL = Text("Keep full", "Mantener lleno")
_BLIND = Text("Rule without later prices", "Regla sin los precios posteriores")
_GUIDE = Text("Fixed guide curve", "Curva guía fija")
_OTHERS = {"price_blind": ("without_price_foresight", _BLIND), "guide": ("guide_curve", _GUIDE)}
_MEAN = Text("Mean", "Media")
_TAKEN = Text("Share taken", "Parte obtenida")
_UNPRICED = Text(
    "To test the rule without later prices, enter all the horizon's prices and earlier ones.",
    "Para probar la regla sin los precios posteriores, ingrese todos los precios del horizonte y "
    "otros anteriores.",
)
_ADJUSTMENTS = Text(
    "Unsold water is what keeping full leaves in storage beyond foresight, at no value. Its worth "
    "is what foresight would lose by leaving it too, and only the share without that sale leaves "
    "it out. The worth of a policy's misses is what foresight would gain if it were allowed them "
    "in place of the rule's. It is deducted in every share, but not in the benefits and gains.",
    "El agua sin vender es la que mantener lleno deja embalsada, sin valor, por encima de la "
    "previsión. Su valor es lo que la previsión perdería si también la dejara, y solo se descuenta "
    "en el porcentaje sin esa venta. El valor de lo incumplido es lo que la previsión ganaría si "
    "se le permitieran esos incumplimientos en lugar de los de la regla. Se descuenta en todos los "
    "porcentajes, pero no en los beneficios ni en las ganancias.",
)


def report(result: Backtest) -> Outcome:
    case, table = result.case, _windows_table(result)
    violations, worse = missed_limits(result), worse_than_full(result)
    warnings = [*violations.warnings, *map(Finding, worse), *result.warnings]
    gaps = [window.gap for window in result.windows]
    message = sentences(
        *verdict(result),
        violations.headline,
        gap_note(gaps) if case.is_river else None,  # one lake's is rare, and stands at the foot
        as_if_true(result.forecast),
    )
    keys = ["rule", "keep_full", "foresight", "shortfall", "shortfall_months"]
    keys += [_OTHERS[name][0] + end for name in _others(case) for end in ("", "_shortfall")]
    adjustments = _adjustments_table(result)
    columns = {"start": table["month"]} | {key: table[key] for key in keys}
    columns |= {column.key: adjustments[column.key] for column in adjustments.columns[1:]}
    data: dict[str, Any] = {
        "status": "done",
        "runs": [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ],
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
    data["share_without_sale"] = result.share("rule", without_sale=True)
    tables["adjustments"] = adjustments
    draw = partial(_sheets, result, tables, message, warnings)
    return Outcome(message, warnings, data, ready(tables), draw)


def _others(case: PlanningCase) -> list[Contender]:
    """The other contenders. A river has no guide curve."""
    return ["price_blind"] if case.is_river else ["price_blind", "guide"]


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
    shares = [window.share("rule") for window in windows]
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
    totals: dict[str, object] = {"month": _MEAN, "share": result.share("rule")}
    for name in _others(case):
        (key, group), runs = _OTHERS[name], result.runs(name)
        benefit, shortfall = np.array(
            [(run.plan.benefit, run.shortfall.sum()) if run else (np.nan, np.nan) for run in runs]
        ).T
        shares = [window.share(name) for window in windows]
        columns += [
            money(key, words.BENEFIT, benefit, group=group),
            money(f"{key}_gain", Text("Gain", "Ganancia"), benefit - full, group=group),
            Column(f"{key}_share", _TAKEN, shares, "", theme.PERCENT, group),
            Column(f"{key}_shortfall", words.SHORTFALL, shortfall, "hm³", group=group),
        ]
        totals[f"{key}_share"] = result.share(name)
    sums = [column for column in columns if column.unit == case.currency]
    return Table(columns, totals | {c.key: float(np.mean(np.asarray(c.values))) for c in sums})


def _adjustments_table(result: Backtest) -> Table:
    """What sets the shares apart from the ratios of the gains, by window."""
    case, windows = result.case, result.windows
    money = partial(Column, unit=case.currency, number_format=theme.WHOLE)
    water = partial(Column, unit="hm³", group=_KEEP_FULL)
    misses = Text("Worth of the misses", "Valor de lo incumplido")
    unsold, sale = Text("Unsold water", "Agua sin vender"), Text("Its worth", "Su valor")
    shortfalls = [float(window.full.shortfall.sum()) for window in windows]
    columns = [
        water("keep_full_unsold", unsold, [window.unsold for window in windows]),
        money("keep_full_unsold_worth", sale, [w.sale for w in windows], group=_KEEP_FULL),
        water("keep_full_shortfall", words.SHORTFALL, shortfalls),
    ]
    titles = {"full": ("keep_full", _KEEP_FULL), **_OTHERS}
    names: list[Contender] = ["full", *_others(case)]
    for name in names:
        (key, title), worths = titles[name], [window.miss_worths[name] for window in windows]
        columns.append(money(f"{key}_miss_worth", title, worths, group=misses))
    means = {column.key: float(np.mean(np.asarray(column.values))) for column in columns}
    starts = words.month_column([window.start for window in windows], words.INFLOWS_FROM)
    return Table([starts, *columns], {"month": _MEAN, **means})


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
    adjustments = tables["adjustments"]
    is_adjusted = any(np.nan_to_num(adjustments[c.key]).any() for c in adjustments.columns[1:])
    for key, table in tables.items():
        if is_adjusted or key != "adjustments":
            for index, width in enumerate(table.widths(case.language)):
                widths[index] = max(widths[index], width)
    page = study_page("backtest", name, title, case, widths, headline, warnings)
    row, placed = page.reserve(charts.HEIGHT), page.table(tables["runs"])
    gain = Text("Gain over {full}", "Ganancia sobre {full}", full=keeping_full(case))
    _draw_gains(page, placed, row, gain, case.currency)
    unpriced = _UNPRICED if result.windows[0].price_blind is None else None
    if case.is_river:
        page.sheet.landscape = False
        page.heading(Text("Each plant, in the mean window", "Cada central, en la ventana media"))
        page.table(tables["plants"])
        notes = [_river_method(case), NO_TRAVEL, unpriced]
    else:
        notes = [_lake_method(case), unpriced, gap_note([window.gap for window in result.windows])]
    if is_adjusted:
        page.heading(Text("What the shares allow for", "Ajustes de los porcentajes"))
        page.table(adjustments)
        page.note(_ADJUSTMENTS)
    close_page(page, case, notes, warnings)
    return [page.sheet]


def _lake_method(case: PlanningCase) -> Text:
    return Text(
        "Each window runs the horizon's prices and limits on a past run of inflows. The rule and "
        "the baselines are fitted without that window and see one {period} at a time. Keep full "
        "holds the lake as high as the limits would allow with median inflows to come, and the "
        "guide curve holds it at the rule's levels for mean inflows. {end} Where the rule misses a "
        "limit, foresight may miss it by as much.",
        "Cada ventana aplica los precios y límites del horizonte a una serie pasada de aportes. La "
        "regla y las referencias se ajustan sin esa ventana y ven cada {period} recién cuando "
        "llega. Mantener lleno deja el embalse tan alto como permitirían los límites si siguieran "
        "aportes medianos, y la curva guía, en las cotas de la regla para aportes medios. {end} "
        "Donde la regla incumple un límite, la previsión puede incumplirlo en igual medida.",
        period=case.spans[0].words.name,
        end=_drawdown(case),
    )


def _river_method(case: PlanningCase) -> Text:
    return Text(
        "Each window runs the horizon's prices and limits on a past run of all the plants' "
        "inflows. The rule and Keep full are fitted without that window and see one {period} at a "
        "time. The rule plans the river afresh each time, and Keep full holds each lake as high as "
        "the limits would allow with median inflows to come. {end} Where the rule misses a limit, "
        "foresight may miss it by as much. A plant may earn less so that the river earns more.",
        "Cada ventana aplica los precios y límites del horizonte a una serie pasada de los aportes "
        "de todas las centrales. La regla y Mantener lleno se ajustan sin esa ventana y ven cada "
        "{period} recién cuando llega. La regla vuelve a planificar el río cada vez, y Mantener "
        "lleno deja cada embalse tan alto como permitirían los límites si siguieran aportes "
        "medianos. {end} Donde la regla incumple un límite, la previsión puede incumplirlo en "
        "igual medida. Una central puede ganar menos para que el río gane más.",
        period=case.spans[0].words.name,
        end=_drawdown(case),
    )


def _drawdown(case: PlanningCase) -> Text:
    if case.spans[0].step == "month":
        return Text(
            "A baseline is free to sell its water only in the last month.",
            "Una referencia solo puede vender libremente su agua en el último mes.",
        )
    return Text(
        "A baseline is free to sell its water only in the last 30 days at most, as the rule would.",
        "Una referencia solo puede vender libremente su agua en los últimos 30 días como máximo, "
        "como lo haría la regla.",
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
