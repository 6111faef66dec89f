"""The Paper check sheet: every printed result beside the computed one."""

from __future__ import annotations

from dataclasses import replace

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.text import Text, sentences
from alicura_xl.paper.compare import (
    TOLERANCE,
    Comparison,
    Verdict,
    changed_inputs,
    comparisons,
    printed_nonlinear_plan,
)
from alicura_xl.paper.errata import LINEAR_OBJECTIVE, MISPRINTS, NONLINEAR_OBJECTIVE
from alicura_xl.read.case import read_case
from alicura_xl.report import words
from alicura_xl.solve.solution import CaseSolution
from alicura_xl.template.examples import example_grids

_PRINTED, _COMPUTED = Text("Printed", "Impreso"), Text("Computed", "Calculado")
_MOST_CELLS_NAMED = 8
_NEW_PAGE = ("VI nonlinear", "VII", "VIII")
_SOURCE = (
    "Croceri, Durán, Mosconi, Sottosanto, Maciel: Aplicación de un modelo de optimización en un "
    "proceso de operación de embalse"
)


def paper_page(solution: CaseSolution) -> Page:
    case = solution.case
    page = Page(
        "paper_check",
        Text("Paper check", "Cotejo con el artículo"),
        case.language,
        Text("The paper's results beside ours", "Los resultados del artículo junto a los nuestros"),
        Text(_SOURCE, _SOURCE),
        (38, 17, 17, 12, 12, 12, 12, 58),
    )
    paper = read_case(example_grids("paper"))
    if case.spans != paper.spans or len(solution.river.plants[0].band_names) > 1:
        message = Text(
            "The inputs are no longer the paper's: with other months or with price bands, its "
            "tables cannot be compared.",
            "Los datos ya no son los del artículo: con otros meses o con bandas de precios, sus "
            "tablas no se pueden comparar.",
        )
        page.note(message, theme.ALERT)
        return page
    changed = changed_inputs(case, paper)
    page.note(_about_inputs(changed), theme.ALERT if changed else theme.GOOD)
    page.row += 1
    tables = comparisons(solution)
    _draw_score(page, tables, bool(changed))
    _draw_benefits(page, solution, bool(changed))
    page.sheet.landscape = False
    for comparison in tables:
        if comparison.key in _NEW_PAGE:
            page.sheet.page_breaks.append(page.row)
        _draw_comparison(page, comparison, bool(changed))
    return page


def _about_inputs(changed: list[object]) -> Text:
    if not changed:
        return Text(
            "The inputs are those that the authors ran.",
            "Los datos son los que dieron los resultados del artículo.",
        )
    if len(changed) > _MOST_CELLS_NAMED:
        changed = [*changed[:_MOST_CELLS_NAMED], Text("more", "otros")]
    return Text(
        "The inputs are no longer those behind the paper's results, so differences are to be "
        "expected. They differ in {changed}.",
        "Los datos ya no son los que dieron los resultados del artículo, por lo que cabe esperar "
        "diferencias. Difieren en {changed}.",
        changed=changed,
    )


def _why_different(comparison: Comparison, changed: bool) -> Text:
    if changed:
        return Text("The inputs differ.", "Los datos difieren.")
    if comparison.key == "VI nonlinear":
        return Text("The printed plan is not optimal.", "El plan impreso no es óptimo.")
    return Text("Unexplained.", "Sin explicación.")


def _draw_score(page: Page, tables: list[Comparison], changed: bool) -> None:
    agree = Text("Agree within {t}", "Coinciden a {t}", t=TOLERANCE)
    counts = [
        ("cells", Text("Cells", "Celdas"), [table.printed.size for table in tables]),
        *(
            (verdict.name, title, [table.count(verdict) for table in tables])
            for verdict, title in [
                (Verdict.AGREES, agree),
                (Verdict.MISPRINT, Text("Misprints", "Erratas")),
                (Verdict.DIFFERS, Text("Differ", "Difieren")),
            ]
        ),
    ]
    notes = [_why_different(t, changed) if t.count(Verdict.DIFFERS) else None for t in tables]
    columns = [
        words.text_column("table", Text("Table", "Tabla"), [table.title for table in tables]),
        *(Column(key, title, values, number_format="0") for key, title, values in counts),
        words.text_column("note", words.NOTE, notes),
    ]
    page.table(Table(columns), stretch=True)


def _draw_benefits(page: Page, solution: CaseSolution, changed: bool) -> None:
    printed, best = printed_nonlinear_plan(solution), solution.best_on_curve
    rows = [
        (
            Text("Linear objective", "Objetivo lineal"),
            LINEAR_OBJECTIVE,
            solution.linear.benefit,
            None,
        ),
        (
            Text("Nonlinear objective", "Objetivo no lineal"),
            NONLINEAR_OBJECTIVE,
            solution.nonlinear.benefit,
            Text(
                "The printed figure is not what the printed plan earns. The printed k, 40.309189, "
                "is 100 times too large: k × level must be the efficiency.",
                "La cifra impresa no es lo que gana el plan impreso. El k impreso, 40,309189, es "
                "100 veces mayor que el correcto: k × cota debe ser el rendimiento.",
            ),
        ),
        (
            Text("What the nonlinear plan earns", "Lo que gana el plan no lineal"),
            printed.benefit,
            solution.nonlinear.benefit,
            Text(
                "The printed plan and ours, both valued by this workbook's head model.",
                "El plan impreso y el nuestro, valuados con el modelo de salto de este libro.",
            ),
        ),
        (
            Text("The same on the real curve", "Lo mismo sobre la curva real"),
            best and replace(printed, problem=best.plan.river.plants[0]).benefit,
            best and best.benefit,
            Text(
                "The printed plan, and the best plan for the efficiencies of Table IV.",
                "El plan impreso y el mejor plan para los rendimientos de la Tabla IV.",
            ),
        ),
    ]
    # With other inputs the printed plan may not even be possible, so it is not valued.
    names, theirs, ours, notes = zip(*(rows[:2] if changed else rows), strict=True)
    money = solution.case.currency
    columns = [
        words.text_column("name", words.BENEFIT, names),
        Column("printed", _PRINTED, theirs, money),
        Column("computed", _COMPUTED, ours, money),
        words.text_column("note", words.NOTE, notes),
    ]
    page.table(Table(columns), stretch=True)


def _draw_comparison(page: Page, comparison: Comparison, changed: bool) -> None:
    page.heading(comparison.title)
    if comparison.key == "VIII":
        page.note(
            Text(
                "The paper heads these columns as limits, but prints the allowable changes.",
                "El artículo titula estas columnas como cotas, pero da los cambios admisibles.",
            )
        )
    columns = [words.text_column("row", Text("Row", "Fila"), comparison.labels)]
    for index, heading in enumerate(comparison.headings):
        columns += [
            Column(f"printed{index}", _PRINTED, comparison.printed[:, index], group=heading),
            Column(f"computed{index}", _COMPUTED, comparison.computed[:, index], group=heading),
        ]
    notes, marks, other = [], [], _why_different(comparison, changed)
    for row in range(len(comparison.labels)):
        reasons = []
        for index in range(len(comparison.headings)):
            verdict = comparison.verdict(row, index)
            if verdict is not Verdict.AGREES:
                marks.append((row, f"printed{index}"))
                known = verdict is Verdict.MISPRINT
                reasons.append(MISPRINTS[comparison.key, row + 1, index].reason if known else other)
        notes.append(sentences(*dict.fromkeys(reasons)) if reasons else None)
    columns.append(words.text_column("note", Text("Why they differ", "Por qué difieren"), notes))
    placed = page.table(Table(columns), stretch=True)
    for row, key in marks:
        page.sheet.style(placed.cell(row, key), theme.MARKED)
