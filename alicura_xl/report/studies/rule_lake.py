"""One lake's rule as sheets: this period's release, the target levels, and the map of
water values.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from alicura_xl.drawing import charts, theme
from alicura_xl.drawing.page import Page
from alicura_xl.drawing.sheet import Sheet
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.findings import Finding
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.span_words import during, each
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.facts import Fact, draw_facts
from alicura_xl.report.level_chart import level_chart
from alicura_xl.report.plan.schedule import level_limit_columns
from alicura_xl.report.studies.caution import draw_caution
from alicura_xl.report.studies.inflow_model import model_page, model_table
from alicura_xl.report.studies.page import at_end, close_page, counted, level_lines
from alicura_xl.report.studies.release_table import Lookup, release_page, release_table
from alicura_xl.report.studies.rule import FirstPage, RuleDetails, decision_figures
from alicura_xl.report.studies.value_map import value_map, value_map_page, value_map_table
from alicura_xl.solve.sensitivity.run_price import cheapest_running_price, running_bands
from alicura_xl.studies.caution import price_of_caution
from alicura_xl.studies.inflow_model import InflowModel
from alicura_xl.studies.policies.sdp import StochasticDP
from alicura_xl.studies.rule import PlantDecision, Recommendation, Rule
from alicura_xl.studies.simulation import Simulation, ViolationReport, violations_of

_SHARES = {"dry": 0.1, "median": 0.5, "wet": 0.9}  # of the years that bring less
_YEARS = {
    "dry": (Text("Dry", "Seco"), theme.ORANGE),
    "median": (Text("Median", "Mediano"), theme.NAVY),
    "wet": (Text("Wet", "Húmedo"), theme.BLUE),
}


class LakeDetails(RuleDetails):
    def __init__(self, rule: Rule, recommendation: Recommendation) -> None:
        super().__init__(rule, recommendation)
        policy = rule.policy
        assert isinstance(policy, StochasticDP)
        self._policy, self._decision = policy, recommendation.plants[0]
        windows = rule.record.windows(rule.case, required=False)
        past = [policy.simulate(inflows) for inflows in windows.values()]
        years = {key: policy.simulate(policy.quantiles(s)[None]) for key, s in _SHARES.items()}
        self.advice = _advice(rule.case, self._decision)
        self.later = _later_violations(rule.case, years, past)
        self.usual_plans = [years[key].plan for key in ("median", "dry", "wet")]
        medians = np.append(rule.case.plant.periods[0].inflow.value, policy.quantiles(0.5)[1:])
        self.caution = price_of_caution(policy, medians[None])
        self._targets, self._values = _targets_table(policy, years, past), value_map(policy)
        self._model = model_table(policy, rule.record.plants[0])

    @cached_property
    def _lookup(self) -> Lookup:
        return release_table(self._policy)

    def data(self) -> dict[str, Any]:
        return {
            "recommendation": decision_figures(self._decision),
            "target_levels": {key: self._targets[f"{key}_level"] for key in _YEARS},
            "levels": self._values.levels,
            "water_value": self._values.per_volume,
            "shortfall_months": int(self._targets["shortfalls"].sum()),
            "prices": self._policy.problem.price,
            "inflow_model": {column.key: column.values for column in self._model.columns[1:]},
        }

    def tables(self) -> dict[str, Callable[[], Table]]:
        return {
            "targets": lambda: self._targets,
            "water_values": lambda: value_map_table(self.case, self._values),
            "releases": lambda: self._lookup.table,
            "inflow_model": lambda: self._model,
        }

    def sheets(self, first_page: FirstPage, warnings: list[Finding]) -> list[Sheet]:
        pages = [
            self._rule_page(first_page, warnings),
            value_map_page(self.case, self._values),
            release_page(self.case, self._decision, self._lookup),
            model_page(self.case, self._model),
        ]
        return [page.sheet for page in pages]

    def _rule_page(self, first_page: FirstPage, warnings: list[Finding]) -> Page:
        case, first, targets = self.case, self.case.spans[0], self._targets
        title = Text("How much to release {this}", "Cuánto erogar {this}", this=first.words.this)
        widths = [30, *(max(width, 11) for width in targets.widths(case.language)[1:])]
        page = first_page(title, widths)
        draw_facts(page, _facts(self.rule, self._policy, self._decision))
        chart_row = page.reserve(charts.HEIGHT)
        page.sheet.page_breaks.append(page.row)
        placed = page.table(targets)
        page.sheet.repeat_rows = placed.top - 2, placed.top - 1
        note = Text(
            "Targets are the levels that the rule reaches from the initial volume if {each} brings "
            "its dry (10th percentile), median or wet (90th percentile) inflow. Run the rule again "
            "{each} with the real volume.",
            "Las cotas objetivo son las que alcanza la regla desde el volumen inicial si {each} "
            "trae su aporte seco (percentil 10), mediano o húmedo (percentil 90). Vuelva a correr "
            "la regla {each} con el volumen real.",
            each=each(first),
        )
        page.note(note)
        page.row += 1
        draw_caution(page, self.caution, case.currency)
        close_page(page, case, [], warnings)
        lines = level_lines(case.language, placed, _YEARS, bold="median")
        title, place = Text("Target levels", "Cotas objetivo"), (chart_row, 1, page.width)
        if case.plant.reservoir.has_levels:
            page.sheet.charts.append(level_chart(title, case.language, placed, lines, place))
        return page


def _advice(case: PlanningCase, decision: PlantDecision) -> Text:
    span = case.spans[0]
    when = during(span)
    release = Text(
        "{when}, release {release:,.2f} hm³ ({flow:,.1f} m³/s){level}.",
        "{when}, erogue {release:,.2f} hm³ ({flow:,.1f} m³/s){level}.",
        when=Text(when.en.capitalize(), when.es.capitalize(), **when.fields),
        release=decision.release,
        flow=decision.release / span.hm3_per_m3s,
        level=Text(
            " and end at {it:,.2f} m",
            " y termine en la cota {it:,.2f} m",
            it=float(case.plant.reservoir.curve.level_at(decision.volume)),
        )
        if case.plant.reservoir.has_levels
        else "",
    )
    spill = Text(
        "Of that, {spilled:,.2f} hm³ is spilled.",
        "De ese total se vierten {spilled:,.2f} hm³.",
        spilled=decision.spilled,
    )
    return sentences(release, spill if decision.spilled else None, _when_to_run(case, decision))


def _when_to_run(case: PlanningCase, decision: PlantDecision) -> Text | None:
    """Names the price to run at, if some bands run above the minimum flow and others do not."""
    plan, problem = decision.plan, decision.plan.problem
    runs = running_bands(plan)[0]
    if not runs.any() or runs[problem.band_share[0] > 0].all():
        return None
    return Text(
        "Send it through the hours that pay {price:,.2f} {money}/MWh or more{rest}.",
        "Concéntrelo en las horas que pagan {price:,.2f} {money}/MWh o más{rest}.",
        price=float(cheapest_running_price(plan)[0]),
        money=case.currency,
        rest=Text(
            ", and keep the minimum flow in the others", ", y deje el caudal mínimo en las demás"
        )
        if problem.min_flow[0]
        else "",
    )


def _later_violations(
    case: PlanningCase, years: dict[str, Simulation], past: list[Simulation]
) -> ViolationReport:
    """What the rule violates on the past inflows, and any other limit that its targets violate."""
    who = Text(
        "In {failed} of the {count} past inflow sequences the rule misses",
        "En {failed} de las {count} series de aportes del pasado, la regla incumple",
        count=len(past),
        failed=sum(run.has_violations for run in past),
    )
    known = violations_of(case, past)
    named = {one.limit.name.en for one in known}
    others = [m for m in violations_of(case, years.values()) if m.limit.name.en not in named]
    target = Text("The target levels miss", "Las cotas objetivo incumplen")
    return ViolationReport.joined(
        [ViolationReport.of(who, known), ViolationReport.of(target, others)]
    )


def _targets_table(
    policy: StochasticDP, years: dict[str, Simulation], past: list[Simulation]
) -> Table:
    case, plant = policy.case, policy.case.plant
    inflows, levels, flows = [], [], []
    target = at_end(Text("Target level", "Cota objetivo"), case.spans[0])
    released = Text("Mean release", "Caudal erogado")
    for key, (name, _) in _YEARS.items():
        plan = years[key].plan.plans[0]
        level, flow = plant.reservoir.curve.level_at(plan.volume), plan.release
        inflow = policy.quantiles(_SHARES[key])
        inflows.append(Column(f"{key}_inflow", name, inflow, "hm³", group=words.INFLOW))
        levels.append(Column(f"{key}_level", name, level, "m", group=target))
        flow = flow / plan.problem.hm3_per_m3s
        flows.append(Column(f"{key}_mean_flow", name, flow, "m³/s", group=released))
    group = Text("Limits missed in the past", "Incumplimientos en el pasado")
    shortfalls = np.array([run.shortfall for run in past]).reshape(-1, len(plant.periods))
    counts, worst = (shortfalls > 0).sum(axis=0), shortfalls.max(axis=0, initial=0)
    return Table(
        [
            words.month_column(case.spans),
            Column("price", words.PRICE, policy.problem.price, f"{case.currency}/MWh"),
            *inflows,
            *levels,
            *level_limit_columns(plant, policy.problem),
            Column("shortfalls", Text("Sequences", "Series"), counts, "", "0", group),
            Column("worst_shortfall", Text("Worst", "El peor"), worst, "hm³", group=group),
            *flows,
        ]
    )


def _facts(rule: Rule, policy: StochasticDP, decision: PlantDecision) -> list[Fact]:
    case, first, model = rule.case, rule.case.plant.periods[0], policy.inflows
    span, this = first.span, first.span.words.this
    persistence = float(model.persistence.mean()) if isinstance(model, InflowModel) else 0.0
    about = Text(
        "The mean correlation of an inflow's rank with the next one's. The rule uses it.",
        "La correlación media entre el rango de un aporte y el del siguiente. La regla la usa.",
    )
    if not persistence:
        about = Text(
            "The record does not show that wet follows wet.",
            "El registro no muestra que a un aporte alto le siga otro.",
        )
    seen = Text(
        "The rule sees {this}'s figure, and no later one.",
        "La regla ve el dato de {this}, y ninguno posterior.",
        this=this,
    )
    spread = Text(
        "The standard deviation of later prices round those in the table below.",
        "El desvío estándar de los precios posteriores en torno a los de la tabla de abajo.",
    )
    short = Text(
        "What {this} does not meet of the limits.",
        "Lo que {this} no cumple de los límites.",
        this=this,
    )
    used = Text("of inflows used", "de aportes usados")
    uncertainty = case.study.price_uncertainty
    return [
        Fact(Text("Recommended release", "Erogación recomendada"), decision.release, "hm³"),
        Fact(words.TURBINED, decision.turbined, "hm³"),
        Fact(words.SPILLED, decision.spilled, "hm³"),
        Fact(at_end(Text("Volume", "Volumen"), span), decision.volume, "hm³"),
        Fact(words.SHORTFALL, decision.shortfall, "hm³", short),
        Fact(words.INFLOW, first.inflow.value, "hm³", seen),
        Fact(words.PRICE, first.price.value, f"{case.currency}/MWh", rule.forecast),
        Fact(SETTINGS["price_uncertainty"].label, uncertainty, "", spread, "0%"),
        Fact(counted(used, span), rule.record.count, "", None, theme.WHOLE),
        Fact(Text("Persistence of inflows", "Persistencia de los aportes"), persistence, "", about),
    ]
