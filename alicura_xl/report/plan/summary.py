"""The Summary sheet."""

from __future__ import annotations

from alicura_xl.drawing import charts, theme
from alicura_xl.drawing.page import Page, Placed
from alicura_xl.drawing.sheet import LINE
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.findings import Finding, grouped, ungrouped
from alicura_xl.model.span_words import of
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.checks import list_warnings
from alicura_xl.report.facts import draw_facts
from alicura_xl.report.inputs import assumed_units
from alicura_xl.report.plan.approximations import list_approximations
from alicura_xl.report.plan.decision import headline
from alicura_xl.report.plan.decision_tables import decision_facts, gain_facts, river_decisions
from alicura_xl.report.plan.derived import derived_facts
from alicura_xl.report.plan.duals import ABOUT_SPLIT
from alicura_xl.report.plan.figures import comparison_facts, summary_table
from alicura_xl.report.plan.firmness import draw_river_ranges
from alicura_xl.report.plan.ponds import list_ponds
from alicura_xl.report.plan.proofs import is_doubtful, verdict
from alicura_xl.report.plan.summary_charts import draw_energy, draw_lake_charts, draw_levels
from alicura_xl.report.plan.whole_river import plants_table
from alicura_xl.solve.solution import CaseSolution

_LAKE_WIDTHS = (35, 20, 20, 13, 2, 86)
_RIVER_WIDTHS = (35, 20, 20, 15, 15, 15, 15, 15, 15, 15)
_MEANING = Text("What it means", "Qué significa")
_HOW_GOOD = Text("How good the plans are", "Qué tan buenos son los planes")


def summary_page(solution: CaseSolution, plan: Placed, by_period: Placed) -> Page:
    """The charts draw from `plan`, and from `by_period`: Table V, or a river's totals."""
    case = solution.case
    page = _titled_page(case)
    warnings = _opening(page, solution)
    top = page.row
    results = page.table(summary_table(solution))
    page.sheet.style(results.row(0), theme.TOTAL)
    rows = range(top, results.bottom + 1)  # a chart stands beside them, and they share its height
    page.sheet.heights |= dict.fromkeys(rows, charts.HEIGHT / len(rows))
    if case.is_river:
        draw_energy(page, solution, by_period, top)
        _river_sections(page, solution)
        draw_river_ranges(page, solution)
        draw_levels(page, solution, plan)
    else:
        draw_lake_charts(page, solution, plan, by_period, top)
        _lake_sections(page, solution)
    list_ponds(page, solution)
    list_approximations(page, solution.river.plants)
    list_warnings(page, warnings)
    return page


def _titled_page(case: PlanningCase) -> Page:
    name, horizon = Text("Summary", "Resumen"), words.horizon(case)
    if case.is_river:
        title = Text(
            "The plan that earns most for the whole river",
            "El plan de mayor beneficio para todo el río",
        )
        subtitle = Text(
            "{horizon}. The nonlinear model is the one to operate by.",
            "{horizon}. El modelo no lineal es el que se opera.",
            horizon=horizon,
        )
        return Page("summary", name, case.language, title, subtitle, _RIVER_WIDTHS)
    title = Text("The plan that earns most", "El plan de mayor beneficio")
    subtitle = Text(
        "{horizon}. The nonlinear model, the one to operate by, uses {head}.",
        "{horizon}. El modelo no lineal, que es el que se opera, usa {head}.",
        horizon=horizon,
        head=words.head_model(case),
    )
    return Page("summary", name, case.language, title, subtitle, _LAKE_WIDTHS)


def _opening(page: Page, solution: CaseSolution) -> list[Finding]:
    """Always three rows, since formulas point at what follows. Returns the warnings it counts."""
    case, best, findings = solution.case, solution.nonlinear, solution.warnings
    warnings = [finding for finding in findings if case.in_horizon(finding)]
    elsewhere = ungrouped(finding for finding in findings if not case.in_horizon(finding))
    page.note(headline(solution), theme.DECISION)
    page.sheet.heights[page.row - 1] = page.sheet.heights.get(page.row - 1, LINE) + 12
    proof = sentences(verdict(best, case.currency), words.present_values(case))
    page.note(proof, theme.ALERT if is_doubtful(best) else theme.GOOD)
    counts = sentences(_count(len(grouped(warnings)), len(elsewhere)), assumed_units(case.inputs))
    page.note(counts, theme.WARNING if warnings else theme.NOTE)
    page.sheet.heights[page.row - 1] = page.sheet.heights.get(page.row - 1, LINE) + 10
    return warnings


def _lake_sections(page: Page, solution: CaseSolution) -> None:
    page.sheet.page_breaks.append(page.row)
    page.heading(_HOW_GOOD)
    draw_facts(page, comparison_facts(solution), _MEANING)
    page.heading(Text("Values used", "Valores usados"))
    draw_facts(
        page, derived_facts(solution.case.plant), Text("Where it came from", "De dónde sale")
    )
    page.heading(_the_decision(solution.case))
    draw_facts(page, decision_facts(solution), _MEANING)


def _river_sections(page: Page, solution: CaseSolution) -> None:
    page.heading(Text("What the plan gains", "Cuánto gana el plan"))
    draw_facts(page, gain_facts(solution), _MEANING)
    page.heading(_HOW_GOOD)
    draw_facts(page, comparison_facts(solution), _MEANING)
    page.sheet.page_breaks.append(page.row)
    page.heading(_the_decision(solution.case))
    page.table(river_decisions(solution))
    page.heading(Text("Each plant over the horizon", "Cada central en todo el horizonte"))
    page.table(plants_table(solution))
    _river_notes(page, solution)


def _the_decision(case: PlanningCase) -> Text:
    return Text("The decision {of}", "La decisión {of}", of=of(case.spans[0]))


def _river_notes(page: Page, solution: CaseSolution) -> None:
    page.note(
        Text(
            "What a plant releases reaches the one below within the same {step}: the time that "
            "the water takes to travel is left out.",
            "Lo que eroga una central llega a la de aguas abajo dentro {of_the} en curso: no se "
            "considera el tiempo de viaje del agua.",
            step=solution.case.spans[0].words.name,
            of_the=solution.case.spans[0].words.of_the,
        )
    )
    if dry := [part.plant.name for part in solution.plants if not part.plant.has_inflow]:
        page.note(
            Text(
                "No inflow was given for {names}: only the water from above arrives there.",
                "No se indicó aporte propio para {names}: allí solo llega el agua de arriba.",
                names=dry,
            )
        )
    if solution.case.inflows_are_totals:
        page.note(
            Text(
                "The inflows were entered as totals. The results show each plant's own, which is "
                "its total less those of the plants next above it.",
                "Los aportes se ingresaron como totales. Los resultados muestran el propio de cada "
                "central: su total menos los de las centrales inmediatamente superiores.",
            )
        )
    page.note(ABOUT_SPLIT)
    page.row += 1


def _count(pressing: int, others: int) -> Text:
    if not pressing and not others:
        return Text("No warnings.", "Sin advertencias.")
    here = Text(
        "Warnings about this plan: {count}, at the foot of this sheet.",
        "Advertencias sobre este plan: {count}, al pie de esta hoja.",
        count=pressing,
    )
    elsewhere = Text(
        "Findings that do not bear on this plan: {count}, on Checks.",
        "Observaciones que no afectan a este plan: {count}, en Controles.",
        count=others,
    )
    return sentences(here if pressing else None, elsewhere if others else None)
