"""The sheet that an operator would print: the nonlinear plan, a row for each period and plant."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page, table_page
from alicura_xl.drawing.sheet import DATE_FORMAT, LINE, Area, Style
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import Plant
from alicura_xl.model.curve import Array
from alicura_xl.model.spans import Days
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.by_plant import levels_of, plant_column
from alicura_xl.report.plan.proofs import is_doubtful, verdict
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.solution import CaseSolution, PlantSolution

TITLE = Text("The plan to operate by", "El plan de operación")


def plant_operation(part: PlantSolution) -> Table:
    """Every case has the same columns, so that formulas and pivot tables suit them all."""
    case, plant, result = part.case, part.plant, part.nonlinear
    plan, spans, money = result.plan, part.case.spans, part.case.currency
    inflow = np.array([period.inflow.value for period in plant.periods])
    lost = inflow - part.problem.inflow + plan.evaporated
    power = plan.energy / [span.hours for span in spans]
    first, last = Text("From", "Desde"), Text("Until", "Hasta")
    columns = [
        Column("date", first, [Days(span.first) for span in spans], "", DATE_FORMAT, width=12),
        Column("until", last, [Days(span.last) for span in spans], "", DATE_FORMAT, width=12),
        plant_column([plant.name] * len(spans)),
        Column("inflow", words.OWN_INFLOW if case.is_river else words.INFLOW, inflow, "hm³"),
        Column("from_above", words.FROM_ABOVE, result.from_above, "hm³"),
        Column("losses", Text("Losses", "Pérdidas"), lost, "hm³"),
        Column("release", words.RELEASE, plan.release, "hm³"),
        Column("mean_flow", words.MEAN_RELEASE, plan.release / plan.problem.hm3_per_m3s, "m³/s"),
        Column("turbined", words.TURBINED, plan.turbined, "hm³"),
        Column("spilled", words.SPILLED, plan.spilled, "hm³"),
        Column("volume", words.VOLUME, plan.volume, "hm³"),
        Column("level", words.LEVEL, levels_of(plant, plan.volume), "m"),
        Column("head", Text("Net head", "Salto neto"), _net_head(plant, plan), "m"),
        Column("power", Text("Mean power", "Potencia media"), power, "MW"),
        Column("energy", words.ENERGY, plan.energy, "MWh", theme.WHOLE),
        Column("price", words.PRICE, part.problem.price, f"{money}/MWh"),
        Column("revenue", words.REVENUE, plan.revenue, money, theme.WHOLE),
        Column("water_value", words.WATER_VALUE, result.water_values.single, f"{money}/hm³"),
    ]
    return Table(columns)


def _net_head(plant: Plant, plan: Plan) -> Array:
    """The level at the mean volume, less the tailwater and the head loss; NaN if one is unknown."""
    table, given = plant.reservoir.tailwater, plant.given
    tailwater: float | Array = (
        given["tailwater_level"].value if "tailwater_level" in given else np.nan
    )
    if table:
        tailwater = np.interp(plan.release / plan.problem.hm3_per_m3s, table.flows, table.levels)
    loss = given["head_loss"].value if "head_loss" in given else 0.0
    return levels_of(plant, plan.mean_volume) - tailwater - loss


def operation_table(solution: CaseSolution) -> Table:
    """By period, and within it from the top of the river down."""
    columns = []
    for alike in zip(*(plant_operation(part).columns for part in solution.plants), strict=True):
        values = [
            value for row in zip(*(one.values for one in alike), strict=True) for value in row
        ]
        columns.append(replace(max(alike, key=lambda one: one.width), values=values))
    return Table(columns)


def operation_page(solution: CaseSolution) -> Page:
    case, best, table = solution.case, solution.nonlinear, operation_table(solution)
    subtitle = Text(
        "{horizon}. Nonlinear model.", "{horizon}. Modelo no lineal.", horizon=words.horizon(case)
    )
    if is_doubtful(best):
        subtitle = sentences(subtitle, verdict(best, case.currency))
    name = Text("Operation", "Plan de operación")  # "Operación" is too like "Operación real"
    page, placed = table_page(
        "operation", name, case.language, TITLE, subtitle, table, frozen_columns=3
    )
    page.sheet.filtered = Area(placed.top - 1, 1, placed.bottom, len(table.columns))
    # The filter's buttons would cover the end of each header.
    page.sheet.heights[placed.top - 1] = page.sheet.heights.get(placed.top - 1, LINE) + LINE
    page.sheet.style(placed.row(-1), Style(valign="top"))
    for key in ("date", "until", "plant"):
        page.sheet.style(placed[key]._replace(top=placed.top - 1), Style(align="left"))
    if case.is_river:
        for index in range(len(case.plants) - 1, len(table), len(case.plants)):
            page.sheet.style(placed.row(index), Style(line=theme.NAVY))
    page.note(
        Text(
            "The plan assumes that the horizon's inflows and prices come true. The volume and the "
            "level are those at the end {of_the}. The release is turbined plus spilled, and the "
            "losses include evaporation. The net head is given where the tailwater level is. The "
            "water value is what one more hm³ of inflow would earn.",
            "El plan supone que se cumplen los aportes y los precios del horizonte. El volumen y "
            "la cota son los del final {of_the}. Lo erogado es lo turbinado más lo vertido, y las "
            "pérdidas incluyen la evaporación. El salto neto figura si se indicó la cota de "
            "restitución. El valor del agua es lo que rendiría un hm³ más de aporte.",
            of_the=case.spans[0].words.of_the,
        )
    )
    if case.discount_rate:
        page.note(
            Text(
                "Revenue is as it is paid, and the water value is a present value.",
                "El ingreso es el que se cobra, y el valor del agua es un valor presente.",
            )
        )
    return page
