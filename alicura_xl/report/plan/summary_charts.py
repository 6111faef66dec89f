"""The charts of the Summary sheet."""

from __future__ import annotations

from dataclasses import replace
from itertools import cycle

from alicura_xl.drawing import charts, theme
from alicura_xl.drawing.page import Page, Placed
from alicura_xl.drawing.sheet import Series
from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.report.level_chart import level_chart
from alicura_xl.solve.solution import CaseSolution

_CHART_COLUMN = 6
_HALVES = ((1, 4), (5, 10))
_SHARE_A_PAGE = 2  # the most plants whose tables and charts print on one page


def draw_lake_charts(
    page: Page, solution: CaseSolution, plan: Placed, duals: Placed, top: int
) -> None:
    case, problem, language = solution.case, solution.river.plants[0], page.language
    linear, nonlinear = words.LINEAR.render(language), words.NONLINEAR.render(language)
    lower = page.reserve(charts.HEIGHT)
    left, right = page.width_of(1, 4), page.width_of(_CHART_COLUMN, _CHART_COLUMN)

    def models(table: Placed, first: str, second: str) -> list[Series]:
        # The plans often coincide; the wider line shows round the narrower one.
        return [
            Series(linear, table[first], theme.AMBER, width=3.5),
            Series(nonlinear, table[second], theme.NAVY, width=1.5),
        ]

    if case.plant.reservoir.has_levels:
        title = Text("Level and its limits", "Cota y sus límites")
        levels = models(plan, "linear_level", "nonlinear_level")
        page.sheet.charts.append(
            level_chart(title, language, plan, levels, (top, _CHART_COLUMN, right))
        )
    page.sheet.charts += [
        charts.by_month(
            Text("Release and inflow", "Caudal erogado y entrante").render(language),
            plan,
            [
                Series(words.INFLOW.render(language), plan["mean_inflow"], theme.SKY, "column"),
                *models(plan, "linear_mean_flow", "nonlinear_mean_flow"),
            ],
            (lower, 1, left),
            "m³/s",
            [0, *plan.table["linear_mean_flow"]],
        ),
        charts.by_month(
            Text("Water value and price", "Valor del agua y precio").render(language),
            duals,
            [
                Series(words.PRICE.render(language), duals["price"], theme.SKY, "column"),
                *models(duals, "water_price", "nonlinear_water_price"),
            ],
            (lower, _CHART_COLUMN, right),
            f"{case.currency}/MWh",
            [0, *problem.price],
        ),
    ]


def draw_energy(page: Page, solution: CaseSolution, periods: Placed, row: int) -> None:
    names = [plant.name for plant in solution.case.plants]
    series = [
        Series(name, periods[f"energy_of_{name}"], color, "area")
        for name, color in zip(names, cycle(theme.SERIES))
    ]
    title = Text("Energy by plant", "Energía por central").render(page.language)
    place = (row, _HALVES[1][0], page.width_of(*_HALVES[1]))
    span = [0, *periods.table["nonlinear_energy"]]
    page.sheet.charts.append(charts.by_month(title, periods, series, place, "MWh", span))


def draw_levels(page: Page, solution: CaseSolution, plan: Placed) -> None:
    count, row = len(solution.case.spans), page.row
    lakes = [part for part in solution.plants if part.plant.reservoir.has_levels]
    for index, part in enumerate(lakes):
        if index % 4 == 0 and (index or len(solution.plants) > _SHARE_A_PAGE):
            page.sheet.page_breaks.append(page.row)
            page.row += 1  # or the chart's top edge prints on the page before
        if index % 2 == 0:
            row = page.reserve(charts.HEIGHT)
        own, half = plan.part(part.index * count, count), _HALVES[index % 2]
        series = Series(words.NONLINEAR.render(page.language), own["nonlinear_level"], theme.NAVY)
        linear = replace(
            series,
            name=words.LINEAR.render(page.language),
            values=own["linear_level"],
            color=theme.AMBER,
            width=3.5,
        )
        title = Text("Level of {name}", "Cota de {name}", name=part.plant.name)
        place = (row, half[0], page.width_of(*half))
        page.sheet.charts.append(level_chart(title, page.language, own, [linear, series], place))
