"""A solution's tables by their public names, and all its sheets."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from alicura_xl.drawing.sheet import Sheet
from alicura_xl.drawing.table import Table
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.by_plant import of_all_plants, rule_off_plants
from alicura_xl.report.checks import checks_sheet, findings_table
from alicura_xl.report.inputs import inputs_table
from alicura_xl.report.inputs_by_period import by_period_table, plant_inputs_table
from alicura_xl.report.outcome import Outcome
from alicura_xl.report.plan.decision import headline
from alicura_xl.report.plan.decision_tables import decision_table
from alicura_xl.report.plan.duals import duals_page, duals_table
from alicura_xl.report.plan.figures import summary_table
from alicura_xl.report.plan.json_keys import solution_data
from alicura_xl.report.plan.limit_totals import limit_totals_table
from alicura_xl.report.plan.limit_values import limits_page, limits_table
from alicura_xl.report.plan.operation import operation_page, operation_table, plant_operation
from alicura_xl.report.plan.proofs import verdict
from alicura_xl.report.plan.ranges import cost_page, cost_table, rhs_page, rhs_table
from alicura_xl.report.plan.river_diagram import diagram_page
from alicura_xl.report.plan.schedule import plan_page, plan_table
from alicura_xl.report.plan.summary import summary_page
from alicura_xl.report.plan.totals import totals_pages, totals_table
from alicura_xl.report.plan.whole_river import (
    periods_page,
    periods_table,
    plants_table,
    river_table,
    values_page,
)
from alicura_xl.solve.solution import CaseSolution, PlantSolution

# Each plant has these, and a river's are its plants' one under another.
_OF_A_PLANT: dict[str, Callable[[PlantSolution], Table]] = {
    "V": duals_table,
    "VI": plan_table,
    "VII": cost_table,
    "VIII": rhs_table,
    "limits": limits_table,
}


def _of_all_plants(name: str, solution: CaseSolution) -> Table:
    return of_all_plants(solution.case, list(map(_OF_A_PLANT[name], solution.plants)))


def _totals(solution: CaseSolution, *, yearly: bool) -> Table:
    case = solution.case
    by_period = periods_table(solution) if case.is_river else plan_table(solution.plants[0])
    return totals_table(by_period, case.spans, yearly=yearly)


TABLES: dict[str, Callable[[CaseSolution], Table]] = {
    "summary": summary_table,
    **{name: partial(_of_all_plants, name) for name in _OF_A_PLANT},
    "checks": lambda solution: findings_table(solution.case.warnings),
    "inputs": lambda solution: inputs_table(solution.case.inputs),
    "decision": decision_table,
    "months": partial(_totals, yearly=False),
    "years": partial(_totals, yearly=True),
    "plants": plants_table,
    "river": river_table,
    "inputs_by_period": lambda solution: by_period_table(solution.case),
    "operation": operation_table,
    "limit_totals": limit_totals_table,
}
ONLY_OF_A_RIVER = ("plants", "river")


def solution_table(solution: CaseSolution, name: str) -> Table:
    return TABLES[name](solution)


def plant_table(solution: CaseSolution, name: str, plant: int) -> Table | None:
    """One plant's rows of a river's table; None if that table has no rows by plant."""
    if name in _OF_A_PLANT:
        return _OF_A_PLANT[name](solution.plants[plant])
    if name == "operation":
        return plant_operation(solution.plants[plant])
    if name == "inputs_by_period":
        return plant_inputs_table(solution.case, solution.case.plants[plant])
    return TABLES[name](solution).part(plant, 1) if name in ("plants", "decision") else None


def solution_sheets(solution: CaseSolution) -> list[Sheet]:
    case = solution.case
    tables = {name: solution_table(solution, name) for name in _OF_A_PLANT}
    duals, duals_at = duals_page(tables["V"], case, solution.linear)
    plan, plan_at = plan_page(tables["VI"], case)
    sensitivity = [
        cost_page(tables["VII"], case),
        rhs_page(tables["VIII"], case),
        limits_page(tables["limits"], limit_totals_table(solution), case),
    ]
    if case.is_river:
        for page, table in zip((duals, plan, *sensitivity), tables.values(), strict=True):
            rule_off_plants(page, table)
        periods, periods_at = periods_page(solution)
        pages = [summary_page(solution, plan_at, periods_at), diagram_page(solution), duals, plan]
        pages += [periods, *totals_pages(periods_at.table, case), *sensitivity, values_page(case)]
    else:
        pages = [summary_page(solution, plan_at, duals_at), duals, plan]
        pages += [*totals_pages(plan_at.table, case), *sensitivity]
    pages.insert(1, operation_page(solution))
    return [*(page.sheet for page in pages), checks_sheet(case.warnings, case.language)]


def _message(solution: CaseSolution) -> Text:
    case, best = solution.case, solution.nonlinear
    return Text(
        "{horizon}\n{decision}\nLinear model: benefit {linear:,.2f} {money}\n"
        "Nonlinear model: benefit {nonlinear:,.2f} {money}\n{verdict}",
        "{horizon}\n{decision}\nModelo lineal: beneficio de {linear:,.2f} {money}\n"
        "Modelo no lineal: beneficio de {nonlinear:,.2f} {money}\n{verdict}",
        horizon=words.horizon(case),
        decision=headline(solution),
        linear=solution.linear.benefit,
        nonlinear=best.benefit,
        money=case.currency,
        verdict=sentences(verdict(best, case.currency), words.present_values(case)),
    )


def report(solution: CaseSolution) -> Outcome:
    case = solution.case
    names = [name for name in TABLES if case.is_river or name not in ONLY_OF_A_RIVER]
    return Outcome(
        _message(solution),
        [finding for finding in solution.warnings if case.in_horizon(finding)],
        solution_data(solution),
        {name: partial(TABLES[name], solution) for name in names},
        partial(solution_sheets, solution),
    )
