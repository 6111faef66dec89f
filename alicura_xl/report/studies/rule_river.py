"""A river's rule as sheets: each plant's release in this period, and the levels that may follow."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from alicura_xl.drawing import charts, theme
from alicura_xl.drawing.page import Page, Placed, table_page
from alicura_xl.drawing.sheet import Chart, Sheet
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.findings import Finding
from alicura_xl.model.progress import Progress, part_of
from alicura_xl.model.span_words import during, each
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.by_plant import lakes_of, levels_of, plant_column, under_each
from alicura_xl.report.level_chart import level_chart
from alicura_xl.report.plan.schedule import level_limit_columns
from alicura_xl.report.studies.caution import draw_caution
from alicura_xl.report.studies.page import NO_TRAVEL, at_end, chart_lakes, close_page, level_lines
from alicura_xl.report.studies.release_table import band_table
from alicura_xl.report.studies.rule import FirstPage, RuleDetails, decision_figures
from alicura_xl.studies.caution import price_of_caution
from alicura_xl.studies.policies.rolling_horizon import RollingHorizon
from alicura_xl.studies.policies.sequences import CertainInflows
from alicura_xl.studies.rule import Recommendation, Rule
from alicura_xl.studies.simulation import Simulation, ViolationReport, violations_of

_SEQUENCES = {
    "drought": (Text("Drought", "Sequía"), theme.PURPLE),
    "dry": (Text("Dry", "Seca"), theme.ORANGE),
    "median": (Text("Median", "Mediana"), theme.NAVY),
    "wet": (Text("Wet", "Húmeda"), theme.BLUE),
    "flood": (Text("Flood", "Crecida"), theme.GREEN),
}
_WITHOUT_LATER_INFLOWS = Text(
    "This takes the later prices as given, and uses no later inflow.",
    "Esto toma como dato los precios posteriores, y no usa ningún aporte posterior.",
)
_AS_CERTAIN = Text(
    "This takes the horizon's inflows and prices as certain.",
    "Esto toma como seguros los aportes y los precios del horizonte.",
)
_MOST_NAMED = 5  # lakes in the opening sentence


class RiverDetails(RuleDetails):
    def __init__(self, rule: Rule, recommendation: Recommendation, progress: Progress) -> None:
        super().__init__(rule, recommendation)
        policy = rule.policy
        assert isinstance(policy, RollingHorizon)
        self._is_certain = isinstance(policy.sequences, CertainInflows)
        part = partial(part_of, progress, parts=2, step=Text("Looking ahead", "Mirando adelante"))
        self._ahead = ahead = policy.plan_ahead(recommendation.simulation, part(0))
        self._decisions = _decision_table(rule.case, recommendation)
        self._outlooks = _outlooks(rule.case, ahead)
        self.advice = _advice(rule.case, self._decisions)
        self.basis = _AS_CERTAIN if self._is_certain else _WITHOUT_LATER_INFLOWS
        self.later = _later_violations(rule.case, ahead)
        self.usual_plans = [ahead[key].plan for key in ("median", "dry", "wet")]
        medians = np.array([table["median_inflow"] for table in self._outlooks])
        self.caution = price_of_caution(policy, medians, part(1))

    def data(self) -> dict[str, Any]:
        plants = {}
        for index, (plant, table) in enumerate(zip(self.case.plants, self._outlooks, strict=True)):
            plants[plant.name] = {
                "recommendation": decision_figures(self.recommendation.plants[index]),
                "prices": self.rule.policy.river.plants[index].price,
                "outlook": {
                    key: {"inflows": table[f"{key}_inflow"], "levels": table[f"{key}_level"]}
                    for key in self._ahead
                },
            }
        shortfall = float(self.recommendation.simulation.shortfall[0])
        return {"recommendation": {"shortfall": shortfall}, "plants": plants}

    def tables(self) -> dict[str, Callable[[], Table]]:
        return {
            "recommendation": lambda: self._decisions,
            "bands": self._bands_table,
            "outlook": partial(under_each, self.case.plants, self._outlooks),
        }

    def _bands_table(self) -> Table:
        tables = [band_table(self.case, decision) for decision in self.recommendation.plants]
        return under_each(self.case.plants, tables)

    def sheets(self, first_page: FirstPage, warnings: list[Finding]) -> list[Sheet]:
        case, first, table = self.case, self.case.spans[0], self._decisions
        title = Text(
            "How much each plant should release {this}",
            "Cuánto debe erogar cada central {this}",
            this=first.words.this,
        )
        widths = [max(width, 15) for width in table.widths(case.language)]
        page = first_page(title, widths)
        page.sheet.landscape = False
        page.table(table)
        if any(len(plant.periods[0].bands) > 1 for plant in case.plants):
            page.heading(
                Text("The recommended release by band", "La erogación recomendada, por banda")
            )
            page.table(self._bands_table())
        method = Text(
            "These releases earn the whole river most, on average, over sequences like those on "
            "Outlook, and keep to the limits in its extremes where that is possible. They are a "
            "rule, with no proof that none is better: Backtest measures it. Run it again {each} "
            "with the real volumes.",
            "Estas erogaciones dan a todo el río el mayor beneficio medio en series como las de "
            "la hoja Perspectiva, y respetan los límites en las extremas cuando es posible. Son "
            "una regla, sin demostración de que no haya otra mejor: la Prueba histórica la mide. "
            "Vuelva a correrla {each} con los volúmenes reales.",
            each=each(first),
        )
        page.note(sentences(method, NO_TRAVEL))
        page.row += 1
        draw_caution(page, self.caution, case.currency)
        outlook, placed = self._outlook_page()

        def chart(title: Text, rows: Placed, place: charts.Place) -> Chart:
            lines = level_lines(case.language, rows, _SEQUENCES, bold="median")
            return level_chart(title, case.language, rows, lines, place)

        chart_lakes(page, [*lakes_of(case).values()], placed, chart)
        close_page(page, case, [], warnings)
        return [page.sheet, outlook.sheet]

    def _outlook_page(self) -> tuple[Page, Placed]:
        """The lakes come first, since the charts draw from their rows."""
        case, lakes = self.case, lakes_of(self.case)
        order = [*lakes, *(index for index in range(len(case.plants)) if index not in lakes)]
        table = under_each([case.plants[i] for i in order], [self._outlooks[i] for i in order])
        name = Text("Outlook", "Perspectiva")
        title = Text(
            "The inflows that may follow, and the best levels for each",
            "Los aportes que pueden seguir, y las mejores cotas para cada serie",
        )
        page, placed = table_page(
            "outlook", name, case.language, title, words.horizon(case), table, frozen_columns=2
        )
        page.sheet.tab_color = theme.GREEN
        about = Text(
            "Each past year is replayed at all the plants together, starting from today's wetness "
            "({periods} of inflows used: {count}). The years are gathered into a few sequences, of "
            "which these are the driest, the median and the wettest. Drought has brought the least "
            "water of any year by each date, and Flood, where it could matter, the most. After the "
            "first period, the levels assume that the sequence is known.",
            "Cada año pasado se repite en todas las centrales a la vez, partiendo de la humedad "
            "actual ({periods} de aportes en el registro: {count}). Los años se agrupan en unas "
            "pocas series, de las que se muestran la más seca, la mediana y la más húmeda. Sequía "
            "acumula hasta cada fecha el menor aporte de todos los años, y Crecida, si puede "
            "importar, el mayor. Tras el primer período, las cotas suponen conocida la serie.",
            periods=case.spans[0].words.plural,
            count=self.rule.record.count,
        )
        page.note(_AS_CERTAIN if self._is_certain else about)
        return page, placed


def _advice(case: PlanningCase, table: Table) -> Text:
    lakes, releases = lakes_of(case), []
    for number in [*lakes][:_MOST_NAMED] or [0]:
        level = Text(
            " (to end at {level:,.2f} m)",
            " (hasta la cota {level:,.2f} m)",
            level=table["level"][number],
        )
        release = Text(
            "{flow:,.1f} m³/s at {name}{level}",
            "{flow:,.1f} m³/s en {name}{level}",
            flow=table["mean_flow"][number],
            name=case.plants[number].name,
            level=level if lakes else "",
        )
        releases.append(release)
    if len(lakes) > _MOST_NAMED:
        releases.append(Text("the rest as Rule lists", "el resto como indica la hoja Regla"))
    when = during(case.spans[0])
    spills = [one.name for one, spill in zip(case.plants, table["spilled"], strict=True) if spill]
    return sentences(
        Text("Release {when}: {list}.", "Erogue {when}: {list}.", when=when, list=releases),
        Text("There is spill at {at}.", "Hay vertido en {at}.", at=spills) if spills else None,
    )


def _later_violations(case: PlanningCase, ahead: dict[str, Simulation]) -> ViolationReport:
    failing = {key: run for key, run in ahead.items() if run.shortfall[1:].any()}
    who = Text(
        "Under some of the inflows that may follow ({names}), even the best plan misses",
        "Con algunas de las series que pueden seguir ({names}), aun el mejor plan incumple",
        names=[_SEQUENCES[key][0] for key in failing],
    )
    if len(set(map(id, ahead.values()))) == 1:
        who = Text("Later, even the best plan misses", "Más adelante, aun el mejor plan incumple")
    return ViolationReport.of(
        who, violations_of(case, [run.after_first for run in failing.values()], 1)
    )


def _decision_table(case: PlanningCase, decision: Recommendation) -> Table:
    moves, span = decision.plants, case.spans[0]
    release, turbined, spilled, volume, shortfall = np.array(
        [list(decision_figures(move).values()) for move in moves]
    ).T
    levels = [
        levels_of(one, move.plan.volume)[0] for one, move in zip(case.plants, moves, strict=True)
    ]
    own = [plant.periods[0].inflow.value for plant in case.plants]
    above = [decision.simulation.plan.from_above(number)[0] for number in range(len(moves))]
    return Table(
        [
            plant_column([plant.name for plant in case.plants]),
            Column("mean_flow", words.MEAN_RELEASE, release / span.hm3_per_m3s, "m³/s"),
            Column("release", words.RELEASE, release, "hm³"),
            Column("turbined", words.TURBINED, turbined, "hm³"),
            Column("spilled", words.SPILLED, spilled, "hm³"),
            Column("level", words.END_LEVEL, levels, "m"),
            Column("volume", Text("Volume at the end", "Volumen al final"), volume, "hm³"),
            Column("shortfall", words.SHORTFALL, shortfall, "hm³"),
            Column("inflow", words.OWN_INFLOW, own, "hm³"),
            Column("from_above", words.FROM_ABOVE, above, "hm³"),
        ]
    )


def _outlooks(case: PlanningCase, ahead: dict[str, Simulation]) -> list[Table]:
    tables, group = [], at_end(words.LEVEL, case.spans[0])
    for number, plant in enumerate(case.plants):
        losses, inflows, levels = [period.losses.value for period in plant.periods], [], []
        for key, run in ahead.items():
            name, own = _SEQUENCES[key][0], run.plan.river.plants[number]
            inflow, level = own.inflow + losses, levels_of(plant, run.plan.volumes[number])
            inflows.append(Column(f"{key}_inflow", name, inflow, "hm³", group=words.OWN_INFLOW))
            levels.append(Column(f"{key}_level", name, level, "m", group=group))
        price = Column("price", words.PRICE, own.price, f"{case.currency}/MWh")
        limits = level_limit_columns(plant, own) if plant.reservoir.stores else []
        tables.append(Table([words.month_column(plant.spans), price, *inflows, *levels, *limits]))
    return tables
