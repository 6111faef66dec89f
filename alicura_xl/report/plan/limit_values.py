"""What each binding limit costs."""

from __future__ import annotations

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page, table_page
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase, Plant
from alicura_xl.model.findings import with_cell
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.span_words import during
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import unit_words
from alicura_xl.report import words
from alicura_xl.report.plan.binding import Binding, binding_limits, is_turbine_size
from alicura_xl.report.plan.limit_totals import draw_limit_totals
from alicura_xl.solve.solution import PlantSolution

_UNITS_IN_WORDS = {
    "m": Text("metre", "metro"),
    "m/day": Text("metre a day", "metro por día"),
    "%": Text("percentage point", "punto porcentual"),
}


def limits_table(solution: PlantSolution) -> Table:
    case, rows = solution.case, binding_limits(solution)
    is_water = np.array([row.limit.kind.unit == "hm³" for row in rows])
    volumes = np.where(is_water, [row.limit.value for row in rows], np.nan)
    sizes = np.where(is_water, [row.size for row in rows], np.nan)
    columns = [
        words.month_column([row.span for row in rows], words.STEPS[case.spans[0].step]),
        words.text_column("limit", Text("Limit", "Límite"), [r.limit.name for r in rows], 27),
        words.text_column("cell", words.CELL, [row.limit.cell for row in rows], 18),
        Column("value", words.VALUE, volumes, "hm³"),
    ]
    for index, (key, model) in enumerate(
        [("linear", words.LINEAR), ("nonlinear", words.NONLINEAR)]
    ):
        costs = np.array([row.gains[index] for row in rows])
        per_volume, per_unit = Text("Per hm³", "Por hm³"), Text("Per unit", "Por unidad")
        shown = theme.DECIMAL if ((costs > 0) & (costs < 100)).any() else theme.WHOLE
        columns += [
            Column(f"{key}_per_hm3", per_volume, costs / sizes, case.currency, group=model),
            Column(f"{key}_per_unit", per_unit, costs, case.currency, shown, model),
        ]
    with_pond = {row.span for row in rows if row.limit.kind is LimitKind.PONDAGE}
    notes = [_in_words(row, case, solution.plant, row.span in with_pond) for row in rows]
    stated = Text("Limit in that unit", "Límite en esa unidad")
    return Table(
        [
            *columns,
            words.text_column("unit", words.UNIT, [unit_words(r.unit) for r in rows], 9),
            words.text_column("in_words", Text("In words", "En palabras"), notes, 84),
            Column("limit_in_unit", stated, [row.stated for row in rows], width=11),
        ]
    )


def _in_words(row: Binding, case: PlanningCase, plant: Plant, pond_binds: bool) -> Text:
    if pond_binds and row.limit.kind in STORAGE_KINDS:
        return Text(
            "This is for the volume at the end. Easing it also gains the value of Usable volume.",
            "Vale para el volumen al final. Aflojarlo suma además el valor de Volumen útil.",
        )
    if row.coinciding:
        return Text(
            "Coincides with {others}: their values add up, and they must be eased together.",
            "Coincide con {others}: sus valores se suman y hay que aflojarlos a la vez.",
            others=[with_cell(other.name, other.cell) for other in row.coinciding],
        )
    cost, unit = row.gains[1], _UNITS_IN_WORDS.get(row.unit, row.unit)
    if not cost:
        return Text(
            "Easing this limit alone adds nothing to the nonlinear plan.",
            "Aflojar solo este límite no agrega nada al plan no lineal.",
        )
    if row.limit.kind is LimitKind.PONDAGE:
        return Text(
            "A larger pond {when} would earn {gain} {currency} per hm³.",
            "Un mayor volumen de regulación {when} rendiría {gain} {currency} por hm³.",
            when=during(row.span),
            gain=words.rounded(cost),
            currency=case.currency,
        )
    if is_turbine_size(row.limit) and row.unit != "MW":
        cost, unit = cost / row.size * row.span.hours / plant.reservoir.efficiency, "MW"
    return Text(
        "{name} {when} costs {cost} {currency} per {unit}.",
        "{name} {when} cuesta {cost} {currency} por {unit}.",
        name=row.limit.name,
        when=during(row.span),
        cost=words.rounded(cost),
        currency=case.currency,
        unit=unit,
    )


def limits_page(table: Table, totals: Table, case: PlanningCase) -> Page:
    page, _ = table_page(
        "limit_values",
        Text("Limit values", "Valor de los límites"),
        case.language,
        Text("What each binding limit costs", "Cuánto cuesta cada límite activo"),
        words.horizon(case),
        table,
        frozen_columns=2 if case.is_river else 1,
    )
    step = case.spans[0].words
    note = Text(
        "The cost is the rate at which the benefit grows when {that}'s limit alone is eased a "
        "little. For a large change, or for several {plural} at once, solve again. The words give "
        "the nonlinear model's figure.",
        "El costo es la tasa a la que crece el beneficio cuando se afloja un poco solo el límite "
        "de {that}. Para un cambio grande, o de más de un período a la vez, resuelva de nuevo. El "
        "texto da la cifra del modelo no lineal.",
        that=step.that,
        plural=step.plural,
    )
    page.note(sentences(note, words.present_values(case)))
    if case.is_river:
        page.note(words.FOR_THE_RIVER)
    below = Text(
        "{horizon}. The totals over the horizon start in row {row}.",
        "{horizon}. Los totales del horizonte empiezan en la fila {row}.",
        horizon=words.horizon(case),
        row=str(page.row + 1),
    )
    page.write(2, 1, below)
    draw_limit_totals(page, totals)
    return page
