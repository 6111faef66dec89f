"""The sheets of the scenarios: the spread of the results, a fan chart of levels, and every run."""

from __future__ import annotations

from functools import partial
from itertools import pairwise

import numpy as np

from alicura_xl.drawing import charts, theme
from alicura_xl.drawing.page import Page, Placed, table_page
from alicura_xl.drawing.sheet import Chart, Series, Sheet
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.findings import Finding
from alicura_xl.model.span_words import each
from alicura_xl.model.text import Language, Text, sentences
from alicura_xl.report import words
from alicura_xl.report.by_plant import lakes_of
from alicura_xl.report.level_chart import level_chart
from alicura_xl.report.plan.schedule import level_limit_columns
from alicura_xl.report.studies.page import NO_TRAVEL, at_end, chart_lakes, close_page, study_page
from alicura_xl.studies.scenarios import Scenarios
from alicura_xl.studies.warnings import gap_note

_EDGES = [
    ("lowest", Text("Lowest", "La menor"), 0),
    ("p10", Text("P10", "P10"), 10),
    ("p90", Text("P90", "P90"), 90),
    ("highest", Text("Highest", "La mayor"), 100),
]
_RIVER_METHOD = Text(
    "Each scenario plans the whole river for one past run of all its inflows and one price "
    "factor, with both known in advance. P10 is the value that a tenth of the scenarios fall "
    "below. The rule is fitted without that run, and knows the prices but no later inflow. "
    "Spill and shortfall are summed over the plants. A river's firm energy is not worked out.",
    "Cada escenario planifica todo el río para una serie pasada de todos sus aportes y un "
    "factor de precio, ambos conocidos de antemano. P10 es el valor por debajo del cual queda "
    "un décimo de los escenarios. La regla se ajusta sin esa serie, y conoce los precios pero "
    "ningún aporte posterior. El vertido y el incumplimiento son la suma de las centrales. No "
    "se calcula la energía firme de un río.",
)
_BANDS = [
    ("low_band", Text("Lowest tenth", "Décimo inferior"), "#D7E8F5"),
    ("middle_band", Text("P10 to P90", "P10 a P90"), "#8FBFE3"),
    ("high_band", Text("Highest tenth", "Décimo superior"), "#D7E8F5"),
]


def scenario_sheets(
    result: Scenarios, tables: dict[str, Table], headline: Text, warnings: list[Finding]
) -> list[Sheet]:
    case, language = result.case, result.case.language
    title = Text("How bad it can get", "Qué tan mal puede ir")
    if case.is_river:
        title = Text("How bad it can get for the river", "Qué tan mal puede irle al río")
    name, widths = Text("Scenarios", "Escenarios"), tables["spread"].widths(language)
    page = study_page("scenarios", name, title, case, widths, headline, warnings)
    page.sheet.landscape = False
    fan = _fan_page(case, tables["levels"]) if "levels" in tables else None
    notes = []
    if case.is_river:
        page.table(tables["spread"])
        page.heading(Text("Each plant's benefit", "El beneficio de cada central"))
        page.table(tables["plants"])
        page.note(sentences(_RIVER_METHOD, NO_TRAVEL))
        if fan:
            chart_lakes(page, [*lakes_of(case).values()], fan[1], partial(_fan_chart, language))
    elif fan and case.plant.reservoir.has_levels:
        title = Text("Level across the scenarios", "Cota en los distintos escenarios")
        place = page.reserve(charts.HEIGHT), 1, page.width
        page.sheet.charts.append(_fan_chart(language, title, fan[1], place))
        page.table(tables["spread"])
        notes = _lake_notes(result)
    close_page(page, case, notes, warnings)

    name = Text("Scenario runs", "Corridas de escenarios")
    runs, _ = table_page("scenario_runs", name, language, name, words.horizon(case), tables["runs"])
    others = [fan[0].sheet, runs.sheet] if fan else [runs.sheet]
    for sheet in others:
        sheet.tab_color = theme.GREEN
    return [page.sheet, *others]


def _lake_notes(result: Scenarios) -> list[Text | None]:
    case = result.case
    method = Text(
        "Each scenario is the best plan for one past run of inflows and one price factor, with "
        "both known in advance. P10 is the value that a tenth of the scenarios fall below. Firm "
        "energy is the most that could be delivered {each}, if the plant were run for that "
        "instead of for price, and with foresight.",
        "Cada escenario es el mejor plan para una serie pasada de aportes y un factor de precio, "
        "ambos conocidos de antemano. P10 es el valor por debajo del cual queda un décimo de los "
        "escenarios. La energía firme es lo máximo que se podría entregar {each} si la central se "
        "operara con ese fin, no según el precio, y con previsión.",
        each=each(case.spans[0]),
    )
    rule = Text(
        "The rule's rows are what an operator could earn: it is fitted without that run, and "
        "knows the prices but no later inflow.",
        "Las filas de la regla son lo que podría ganar un operador: se ajusta sin esa serie, y "
        "conoce los precios pero ningún aporte posterior.",
    )
    if not all(run.rule for run in result.runs):
        rule = why_no_rule(result)
    return [method, rule, gap_note([run.gap for run in result.runs])]


def why_no_rule(result: Scenarios) -> Text:
    if result.rule_is_slow:
        return Text(
            "An operator earns less. The rule is too slow to run here: Backtest measures it.",
            "Un operador gana menos. La regla tardaría mucho aquí: la mide la Prueba histórica.",
        )
    return Text(
        "An operator earns less. Add past years of inflows to see what the rule earns.",
        "Un operador gana menos. Agregue años de aportes para ver cuánto gana la regla.",
    )


def fan_table(result: Scenarios, lake: int) -> Table:
    """The spread of one lake's level across the scenarios, with the widths that its
    chart stacks.
    """
    case, plant = result.case, result.case.plants[lake]
    levels = plant.reservoir.curve.level_at([run.best.plan.volumes[lake] for run in result.runs])
    group = at_end(words.LEVEL, case.spans[0])
    edges = [
        Column(key, name, np.percentile(levels, share, axis=0), "m", group=group)
        for key, name, share in _EDGES
    ]
    median = Column("p50", "P50", np.median(levels, axis=0), "m", group=group)
    widths = Text("Width of the chart's bands", "Ancho de las franjas del gráfico")
    bands = [
        Column(key, name, np.asarray(upper.values) - lower.values, "m", group=widths, width=12)
        for (key, name, _), (lower, upper) in zip(_BANDS, pairwise(edges), strict=True)
    ]
    limits = level_limit_columns(plant, result.river.plants[lake])
    return Table([words.month_column(case.spans), *edges[:2], median, *edges[2:], *limits, *bands])


def _fan_page(case: PlanningCase, fan: Table) -> tuple[Page, Placed]:
    name = Text("Scenario levels", "Cotas de escenarios")
    page, placed = table_page(
        "scenario_levels", name, case.language, name, words.horizon(case), fan
    )
    page.sheet.landscape = False
    return page, placed


def _fan_chart(language: Language, title: Text, placed: Placed, place: charts.Place) -> Chart:
    series = [
        Series(_EDGES[0][1].render(language), placed["lowest"], "", "area"),
        *(Series(name.render(language), placed[key], color, "area") for key, name, color in _BANDS),
        Series("P50", placed["p50"], theme.NAVY, width=2.25),
    ]
    return level_chart(title, language, placed, series, place)
