"""Tables VII and VIII: how far the linear model's answer holds."""

from __future__ import annotations

import math

import numpy as np

from alicura_xl.drawing.page import Page, table_page
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.span_words import each, of
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.solve.lp.simplex import Ranges
from alicura_xl.solve.solution import PlantSolution

_IN_WORDS = Text("In words", "En palabras")
_NUMBER = Text("No.", "N.º")
_IN_PLAN = Text("In the plan", "En el plan")

_AT_THIS_PLANT = Text(
    "That is if it moves at this plant alone. For all at once, see Whole river.",
    "Eso, si varía solo en esta central. Para todas a la vez, vea Todo el río.",
)
_OWN_PRICE = Text(
    "A price range is for that plant's price alone. Whole river has the range for all at once.",
    "Un rango de precio vale solo para el precio de esa central. Todo el río da el rango para "
    "todas a la vez.",
)


def cost_table(solution: PlantSolution) -> Table:
    case, linear, bands = solution.case, solution.linear, solution.problem.band_names
    plan, months, unit = linear.plan, case.spans, f"{case.currency}/hm³"
    names = [words.VOLUME] * len(months)
    names += [words.in_band(words.TURBINED, band) for band in bands] * len(months)
    names += [words.SPILLED] * len(months)
    by_row = [*months, *(month for month in months for _ in bands), *months]
    amounts = np.concatenate([plan.volume, plan.turbined_by_band.ravel(), plan.spilled])

    # A month's price range stands on its first turbined row.
    lowest, highest = np.full((2, len(names)), np.nan)
    phrases: list[Text | None] = [None] * len(names)
    prices, per_energy = linear.price_ranges, f"{case.currency}/MWh"
    for index, month in enumerate(months):
        row = len(months) + index * len(bands)
        lowest[row], highest[row] = prices.lower[index], prices.upper[index]
        phrases[row] = Text(
            "This plan stays best while the price {month} is {span}.",
            "Este plan sigue siendo el mejor mientras el precio {month} esté {span}.",
            month=of(month),
            span=_span(lowest[row], highest[row], per_energy),
        )
        if case.is_river:  # plants mostly share one price, whose range is another
            phrases[row] = sentences(phrases[row], _AT_THIS_PLANT)
    step = months[0].words
    price = Text(
        "{step}'s price", "Precio {of_the}", step=str(step.name).title(), of_the=step.of_the
    )
    return Table(
        [
            *_labels("variable", Text("Variable", "Variable"), names, by_row),
            Column("value", _IN_PLAN, amounts, "hm³"),
            Column(
                "reduced_cost",
                Text("Reduced cost", "Costo reducido"),
                linear.duals.reduced_costs,
                unit,
            ),
            *_range_columns(linear.cost_ranges, unit, Text("Coefficient", "Coeficiente")),
            Column("lowest_price", Text("Lowest", "Mínimo"), lowest, per_energy, group=price),
            Column("highest_price", Text("Highest", "Máximo"), highest, per_energy, group=price),
            words.text_column("in_words", _IN_WORDS, phrases, 96),
        ]
    )


def rhs_table(solution: PlantSolution) -> Table:
    """Months without a release limit have no row for it."""
    case, linear, problem = solution.case, solution.linear, solution.problem
    months, count = np.array(case.spans), len(problem)
    ranges, release, floored = linear.rhs_ranges, linear.plan.release, problem.min_release > 0
    kept = np.isfinite(ranges.current)
    names = np.repeat(
        np.array(
            [
                Text("Water balance", "Balance de agua"),
                Text("Release limit", "Límite de erogación"),
                Text("Minimum release", "Erogación mínima"),
            ]
        ),
        [count, count, floored.sum()],
    )
    by_row = np.concatenate([months, months, months[floored]])
    activity = np.concatenate([ranges.current[:count], release, release[floored]])
    duals = np.concatenate(
        [
            linear.duals.water_value,
            linear.duals.release_limit_value,
            linear.duals.minimum_release_value[floored],
        ]
    )
    # A balance's right-hand side holds the losses and the initial volume besides the inflow.
    others = ranges.current[:count] - [period.inflow.value for period in solution.plant.periods]
    phrases = [
        Text(
            "The water values hold while the inflow {month} is {span}.",
            "Los valores del agua se mantienen mientras el aporte {month} esté {span}.",
            month=of(month),
            span=_span(low - others[row], high - others[row], "hm³"),
        )
        if row < count
        else Text(
            "The water values hold while this limit is {span}.",
            "Los valores del agua se mantienen mientras este límite esté {span}.",
            span=_span(low, high, "hm³"),
        )
        for row, (month, low, high) in enumerate(
            zip(by_row, ranges.lower, ranges.upper, strict=True)
        )
        if kept[row]
    ]
    shadow, side = Text("Shadow price", "Precio sombra"), Text("Right-hand side", "Lado derecho")
    constraint = Text("Constraint", "Restricción")
    return Table(
        [
            *_labels("constraint", constraint, list(names[kept]), list(by_row[kept])),
            Column("value", _IN_PLAN, activity[kept], "hm³"),
            Column("shadow_price", shadow, duals[kept], f"{case.currency}/hm³"),
            *_range_columns(Ranges(*(values[kept] for values in ranges)), "hm³", side),
            words.text_column("in_words", _IN_WORDS, phrases, 98),
        ]
    )


def _labels(key: str, title: Text, names: list[Text], months: list[Span]) -> list[Column]:
    return [
        Column("number", _NUMBER, range(1, len(names) + 1), number_format="0", width=6),
        words.text_column(key, title, names, 12 + max(len(str(name)) for name in names)),
        words.month_column(months),
    ]


def _range_columns(ranges: Ranges, unit: str, group: Text) -> list[Column]:
    lower, current, upper = ranges
    allowable = Text("Allowable change", "Cambio admisible")
    return [
        Column("lower", Text("Lower limit", "Cota inferior"), lower, unit, group=group),
        Column("current", Text("Current", "Valor actual"), current, unit, group=group),
        Column("upper", Text("Upper limit", "Cota superior"), upper, unit, group=group),
        Column("decrease", Text("Decrease", "Reducción"), current - lower, unit, group=allowable),
        Column("increase", Text("Increase", "Aumento"), upper - current, unit, group=allowable),
    ]


def _span(low: float, high: float, unit: str) -> Text:
    low, high = round(float(low), 6) + 0.0, round(float(high), 6) + 0.0
    if math.isinf(low) and math.isinf(high):
        return Text("at any value", "en cualquier valor")
    if math.isinf(low):
        return Text("at most {high} {unit}", "en {high} {unit} o menos", high=high, unit=unit)
    if math.isinf(high):
        return Text("at least {low} {unit}", "en {low} {unit} o más", low=low, unit=unit)
    return Text(
        "between {low} and {high} {unit}",
        "entre {low} y {high} {unit}",
        low=low,
        high=high,
        unit=unit,
    )


def cost_page(table: Table, case: PlanningCase) -> Page:
    page, _ = table_page(
        "cost_ranges",
        Text("VII Cost ranges", "VII Rangos de costos"),
        case.language,
        Text(
            "Table VII. How far prices may move before the linear plan changes",
            "Tabla VII. Cuánto pueden variar los precios sin que cambie el plan lineal",
        ),
        Text(
            "{horizon}. The price range of {each} stands on its Turbined row.",
            "{horizon}. El rango del precio de {each} está en su fila de volumen turbinado.",
            each=each(case.spans[0]),
            horizon=words.horizon(case),
        ),
        table,
        frozen_columns=4 if case.is_river else 3,
    )
    page.note(
        Text(
            "Each range is for one change at a time. A coefficient is what one hm³ of the variable "
            "earns: price × efficiency for turbined water. As in Excel Solver, its range keeps the "
            "simplex basis; the range of a period's price keeps the plan, so it can be wider.",
            "Cada rango vale para un cambio por vez. Un coeficiente es lo que gana un hm³ de la "
            "variable: precio × rendimiento para el agua turbinada. Como en Solver de Excel, su "
            "rango conserva la base del símplex; el rango del precio de un período conserva el "
            "plan, por lo que puede ser más amplio.",
        ),
    )
    if case.discount_rate:
        page.note(
            Text(
                "Coefficients and reduced costs are discounted; the ranges of prices are not.",
                "Los coeficientes y los costos reducidos están descontados; los rangos de precios, "
                "no.",
            )
        )
    if case.is_river:
        page.note(_OWN_PRICE)
    return page


def rhs_page(table: Table, case: PlanningCase) -> Page:
    page, _ = table_page(
        "rhs_ranges",
        Text("VIII RHS ranges", "VIII Rangos de recursos"),
        case.language,
        Text(
            "Table VIII. How far inflows and limits may move before the water values change",
            "Tabla VIII. Cuánto pueden variar aportes y límites sin que cambie el valor del agua",
        ),
        words.horizon(case),
        table,
        frozen_columns=4 if case.is_river else 3,
    )
    note = Text(
        "Linear model, one change at a time. The right-hand side of a balance is the inflow less "
        "the losses, plus the initial volume in the first period.",
        "Modelo lineal, un cambio por vez. El lado derecho de un balance es el aporte menos las "
        "pérdidas, más el volumen inicial en el primer período.",
    )
    evaporation = Text(
        "Where the lake evaporates, that counts as a loss, but for the part that grows with the "
        "planned volumes.",
        "Donde hay evaporación, cuenta como pérdida, salvo la parte que crece con los volúmenes "
        "del plan.",
    )
    evaporates = any(period.evaporation.value for period in case.plants[0].periods)
    page.note(sentences(note, evaporation if evaporates else None, words.present_values(case)))
    if case.is_river:
        page.note(words.ABOUT_OWN_INFLOW)
        page.note(words.FOR_THE_RIVER)
    return page
