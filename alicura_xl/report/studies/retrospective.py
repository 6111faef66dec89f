"""The retrospective test's sheets: the real operation beside the plans."""

from __future__ import annotations

from functools import partial

from alicura_xl.drawing import charts, theme
from alicura_xl.drawing.page import table_page
from alicura_xl.drawing.sheet import Sheet
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.findings import Finding
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.json_data import findings_data
from alicura_xl.report.level_chart import level_chart
from alicura_xl.report.outcome import Outcome
from alicura_xl.report.plan.schedule import level_limit_columns, plan_columns
from alicura_xl.report.studies.page import close_page, level_lines, study_page
from alicura_xl.studies.actual import imbalance_note, imbalance_worth, unbalanced
from alicura_xl.studies.retrospective import Retrospective
from alicura_xl.studies.simulation import ViolationReport
from alicura_xl.studies.warnings import gap_note

_RUNS = {
    "actual": (Text("Real operation", "Operación real"), theme.GREEN),
    "linear": (Text("Linear plan", "Plan lineal"), theme.ORANGE),
    "nonlinear": (Text("Nonlinear plan", "Plan no lineal"), theme.NAVY),
    "rule": (words.RULE, theme.PURPLE),
}
_DETAIL = {
    "month": Text("Retrospective months", "Retrospectiva mensual"),
    "week": Text("Retrospective weeks", "Retrospectiva semanal"),
    "day": Text("Retrospective days", "Retrospectiva diaria"),
}
_SERIES = ("volume", "turbined", "spilled", "revenue")


def report(result: Retrospective) -> Outcome:
    case, actual = result.case, result.benefit("actual")
    verdict = Text(
        "At these prices the real operation earns {actual:,.0f} {money}. Against that: {others}.",
        "A estos precios, la operación real gana {actual:,.0f} {money}. Frente a eso: {others}.",
        actual=actual,
        money=case.currency,
        others=[
            Text(
                "{name} {gain:+,.0f}",
                "{name} {gain:+,.0f}",
                name=_RUNS[key][0].render(case.language).lower(),
                gain=result.benefit(key) - actual,
            )
            for key in list(result.runs)[1:]
        ],
    )
    misses = ViolationReport.joined(_missed(result, key) for key in result.runs)
    message = sentences(verdict, misses.headline, imbalance_note(case, result.recorded))
    warnings = misses.warnings + result.warnings
    runs = {
        key: {
            "benefit": result.benefit(key),
            **{name: getattr(run.plan, name) for name in _SERIES},
            "shortfall": run.shortfall,
        }
        for key, run in result.runs.items()
    }
    data = {
        "status": "done",
        **words.period_keys(case.spans),
        **(dict.fromkeys(_RUNS) | runs),
        "imbalance": result.recorded.imbalance,
        "warnings": findings_data(warnings, case.language),
        "imbalance_worth": imbalance_worth(result.recorded),
        "gap": result.gap,
    }
    tables = {"totals": partial(_totals_table, result), "months": partial(_months_table, result)}
    return Outcome(message, warnings, data, tables, partial(_sheets, result, message, warnings))


def _missed(result: Retrospective, key: str) -> ViolationReport:
    name = _RUNS[key][0]
    article = "El" if key in ("linear", "nonlinear") else "La"
    who = Text(f"The {name.en.lower()} misses", f"{article} {name.es.lower()} incumple")
    then = Text(
        "That is worth up to {worth:,.0f} {money}, and its benefit bears no charge for it.",
        "Eso vale hasta {worth:,.0f} {money}, que no se descuentan de su beneficio.",
        worth=result.shortfall_worth(key),
        money=result.case.currency,
    )
    headline, warnings = ViolationReport.of(who, result.violations(key))
    return ViolationReport(sentences(headline, then), warnings)


def _totals_table(result: Retrospective) -> Table:
    money = result.case.currency
    names = [
        (words.BENEFIT, money),
        (Text("Gain over the real operation", "Ganancia sobre la operación real"), money),
        (words.ENERGY, "MWh"),
        (words.TURBINED, "hm³"),
        (words.SPILLED, "hm³"),
        (Text("Final volume", "Volumen final"), "hm³"),
        (Text("Charge for ending elsewhere", "Cargo por terminar en otro volumen"), money),
        (Text("Outside the limits", "Fuera de los límites"), "hm³"),
        (Text("That water at the highest price", "Esa agua al precio más alto"), money),
    ]
    columns = [words.text_column("figure", Text("Result", "Resultado"), [n for n, _ in names], 35)]
    for key, run in result.runs.items():
        plan, benefit = run.plan, result.benefit(key)
        values = [
            *(benefit, benefit - result.benefit("actual"), plan.energy.sum()),
            *(plan.turbined.sum(), plan.spilled.sum(), plan.volume[-1]),
            *(result.settlement(plan), run.shortfall.sum(), result.shortfall_worth(key)),
        ]
        columns.append(Column(key, _RUNS[key][0], values, width=19))
    return Table([*columns, words.text_column("unit", words.UNIT, [unit for _, unit in names])])


def _months_table(result: Retrospective) -> Table:
    case, actual = result.case, result.recorded
    columns = [
        words.month_column(case.spans),
        Column("price", words.PRICE, actual.problem.price, f"{case.currency}/MWh"),
        Column(
            "inflow", words.INFLOW, [period.inflow.value for period in case.plant.periods], "hm³"
        ),
        Column("imbalance", Text("Balance error", "Error de balance"), actual.imbalance, "hm³"),
        *level_limit_columns(case.plant, actual.problem),
    ]
    for key, run in result.runs.items():
        columns += plan_columns(key, _RUNS[key][0], case, case.plant, run.plan)
    return Table(columns)


def _sheets(result: Retrospective, headline: Text, warnings: list[Finding]) -> list[Sheet]:
    case, totals, months = result.case, _totals_table(result), _months_table(result)
    language = case.language
    title = Text("The real operation beside the plans", "La operación real junto a los planes")
    name = Text("Retrospective", "Retrospectiva")
    page = study_page(
        "retrospective", name, title, case, totals.widths(language), headline, warnings
    )
    page.sheet.style(page.table(totals).row(0), theme.TOTAL)
    chart_row = page.reserve(charts.HEIGHT)
    method = Text(
        "All are valued at the same prices, on the same curve and with the water that the record "
        "implies: the inflow plus the balance error. They must end at the real final volume; "
        "water that one cannot keep is charged at the highest price. The two plans know every "
        "inflow. The rule knows every price, is fitted without these inflows and sees them one at "
        "a time. The real operation is credited with the dearest price bands.",
        "Todos se valúan con los mismos precios, la misma curva y el agua que implica el registro: "
        "el aporte más el error de balance. Deben terminar en el volumen final real; el agua que "
        "alguno no logra reservar se le cobra al precio más alto. Los dos planes conocen todos los "
        "aportes. La regla conoce todos los precios, se ajusta sin estos aportes y los ve uno por "
        "vez. A la operación real se le acreditan las bandas más caras.",
    )
    close_page(page, case, [method, gap_note([result.gap])], warnings)
    page.sheet.landscape = False

    name = _DETAIL[case.spans[0].step]
    each, placed = table_page(
        "retrospective_months", name, language, title, words.horizon(case), months
    )
    each.sheet.tab_color = theme.GREEN
    for index in unbalanced(result.recorded).tolist():
        each.sheet.style(placed.cell(index, "imbalance"), theme.MARKED)
    lines = level_lines(language, placed, _RUNS, bold="actual")
    place = chart_row, 1, page.width
    if case.plant.reservoir.has_levels:
        page.sheet.charts.append(level_chart(words.LEVEL, language, placed, lines, place))
    return [page.sheet, each.sheet]
