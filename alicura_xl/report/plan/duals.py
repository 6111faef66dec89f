"""Table V: the water values, and the rest of the linear model's dual solution."""

from __future__ import annotations

from functools import partial

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page, Placed, table_page
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.solve.sensitivity.run_price import as_price
from alicura_xl.solve.solution import LinearSolution, PlantResult, PlantSolution

_MORE = Text("For more water", "Con más agua")
_LESS = Text("For less water", "Con menos agua")
_PER_ENERGY = Text("Water value as a price", "Valor del agua como precio")

EARNED = {
    "here": Text("Earned here", "Ganado aquí"),
    "below": Text("Earned below", "Ganado aguas abajo"),
    "elsewhere": Text("Earned elsewhere", "Ganado en otras"),
}
ABOUT_SPLIT = Text(
    "A water value is the whole river's gain. Part of it is earned at the lake's own plant, final "
    "water included, and part at the plants below. Plants above or on another branch may also "
    "change their plans: that part is earned elsewhere.",
    "Un valor del agua es la ganancia de todo el río. Una parte se gana en la propia central, con "
    "su agua final, y otra en las de aguas abajo. Las de aguas arriba o de otra rama también "
    "pueden cambiar su plan: esa parte se gana en otras.",
)
_AS_PRICE = Text(
    "The parts add up to the value for more water. As a price, a water value is first reduced by "
    "that of the plant below, which gets the water once it is released.",
    "Las partes suman el valor con más agua. Como precio, al valor del agua se le resta antes el "
    "de la central de abajo, que recibe el agua una vez erogada.",
)


def duals_table(solution: PlantSolution) -> Table:
    case, linear, nonlinear = solution.case, solution.linear, solution.nonlinear
    per_volume, per_energy = f"{case.currency}/hm³", f"{case.currency}/MWh"
    below = solution.below.linear.duals.water_value if solution.below else 0
    limit = Text("Release limit value", "Valor del límite de erogación")

    def one_sided(prefix: str, group: Text, result: PlantResult, cost: Array) -> list[Column]:
        """`cost` is what a hm³ loses by being released."""
        values = [
            ("more", _MORE, result.water_values.more),
            ("less", _LESS, result.water_values.less),
        ]
        if case.is_river:
            parts = result.marginals.water_value_parts._asdict()
            values += [(key, title, parts[key]) for key, title in EARNED.items()]
        price = as_price(result.plan, cost) * (
            1 if solution.plant.reservoir.has_efficiency else np.nan
        )
        return [
            *(
                Column(f"{prefix}water_value_{k}", t, v, per_volume, group=group)
                for k, t, v in values
            ),
            Column(f"{prefix}water_price", _PER_ENERGY, price, per_energy, group=group),
        ]

    dual = partial(Column, unit=per_volume, group=words.LINEAR)
    return Table(
        [
            words.month_column(case.spans),
            Column("price", words.PRICE, solution.problem.price, per_energy),
            dual("water_value", words.WATER_VALUE, linear.duals.water_value),
            dual("release_limit_value", limit, linear.duals.release_limit_value),
            *one_sided("", words.LINEAR, linear, linear.duals.water_value - below),
            *one_sided("nonlinear_", words.NONLINEAR, nonlinear, nonlinear.release_cost),
            *_bound_columns(solution, per_volume),
        ]
    )


def _bound_columns(solution: PlantSolution, unit: str) -> list[Column]:
    months, linear = len(solution.problem), solution.linear
    by_band = linear.duals.reduced_costs[months:-months].reshape(months, -1).T
    variables = [
        ("volume", words.VOLUME, linear.duals.reduced_costs[:months]),
        ("spilled", words.SPILLED, linear.duals.reduced_costs[-months:]),
        *(
            (f"turbined_{band}".rstrip("_"), words.in_band(words.TURBINED, band), values)
            for band, values in zip(solution.problem.band_names, by_band, strict=True)
        ),
    ]
    lower = Text("Value of lower bound", "Valor del límite inferior")
    upper = Text("Value of upper bound", "Valor del límite superior")
    columns = [
        Column(f"{key}_{side}_value", title, part(values, 0), unit, group=name)
        for key, name, values in variables
        for side, title, part in (("lower", lower, np.minimum), ("upper", upper, np.maximum))
    ]
    minimum = linear.duals.minimum_release_value
    return [*columns, Column("minimum_release_value", lower, minimum, unit, group=words.RELEASE)]


def duals_page(table: Table, case: PlanningCase, linear: LinearSolution) -> tuple[Page, Placed]:
    page, placed = table_page(
        "duals",
        Text("V Duals", "V Duales"),
        case.language,
        Text("Table V. What the water is worth", "Tabla V. Cuánto vale el agua"),
        Text(
            "{horizon}. Linear model: dual objective {dual:,.2f} {currency}, benefit "
            "{primal:,.2f} {currency}",
            "{horizon}. Modelo lineal: objetivo dual {dual:,.2f} {currency}, beneficio "
            "{primal:,.2f} {currency}",
            horizon=words.horizon(case),
            dual=linear.dual_objective,
            primal=linear.benefit,
            currency=case.currency,
        ),
        table,
        frozen_columns=2 if case.is_river else 1,
    )
    for key in ("water_value", "nonlinear_water_value"):
        for row in np.flatnonzero(table[f"{key}_more"] != table[f"{key}_less"]).tolist():
            area = placed.cell(row, f"{key}_more")
            page.sheet.style(area._replace(right=area.right + 1), theme.MARKED)
    page.note(
        Text(
            "The water value is what one more hm³ of inflow in {that} adds to the benefit. Shaded "
            "cells mark where gaining water and losing it are worth different amounts; ∞ means "
            "that the change would leave no plan. As a price, it is divided by the efficiency: "
            "turbining pays at any price above it, as far as the limits and the tailwater allow.",
            "El valor del agua es lo que un hm³ más de aporte en {that} agrega al beneficio. Las "
            "celdas sombreadas marcan dónde ganar agua y perderla valen distinto; ∞ indica que el "
            "cambio no dejaría ningún plan. Como precio, está dividido por el rendimiento: "
            "conviene turbinar a cualquier precio mayor, mientras lo permitan los límites y la "
            "restitución.",
            that=case.spans[0].words.that,
        )
    )
    page.note(
        Text(
            "The value of a bound or a limit is the linear model's change in benefit when it rises "
            "by one hm³, so that of a lower bound is negative.",
            "El valor de un límite es el cambio del beneficio del modelo lineal cuando ese límite "
            "sube un hm³; por eso el de un límite inferior es negativo.",
        )
    )
    if case.discount_rate:
        undiscounted = Text(
            "As a price, the water value is in money of its own period, like the price beside it.",
            "Como precio, el valor del agua está en moneda de su propio período, igual que el "
            "precio que lo acompaña.",
        )
        page.note(sentences(words.present_values(case), undiscounted))
    if case.is_river:
        page.note(ABOUT_SPLIT)
        page.note(_AS_PRICE)
    return page, placed
