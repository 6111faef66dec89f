"""The results of the scenarios: their headline, their tables and their JSON."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.by_plant import lakes_of, plant_column, under_each
from alicura_xl.report.json_data import findings_data
from alicura_xl.report.outcome import Outcome, ready
from alicura_xl.report.studies.page import FORESIGHT, as_if_true
from alicura_xl.report.studies.scenario_sheets import fan_table, scenario_sheets, why_no_rule
from alicura_xl.studies.scenarios import Scenarios
from alicura_xl.studies.simulation import Simulation, ViolationReport, violations_of
from alicura_xl.studies.warnings import gap_note

_FIRM = Text("Firm energy", "Energía firme")
_OF_RULE = {
    "rule_benefit": Text("Benefit of the rule", "Beneficio de la regla"),
    "rule_energy": Text("Energy of the rule", "Energía de la regla"),
    "rule_spilled": Text("Spilled by the rule", "Vertido por la regla"),
    "rule_shortfall": Text("Shortfall of the rule", "Incumplimiento de la regla"),
}
_PERCENTILES = ("lowest", "p10", "p50", "p90", "highest")
_STATISTICS = {
    "mean": Text("Mean", "Media"),
    "p10": Text("P10", "P10"),
    "p50": Text("P50", "P50"),
    "p90": Text("P90", "P90"),
    "worst": Text("Worst", "El peor"),
}


def report(result: Scenarios) -> Outcome:
    case = result.case
    by_plant = [_runs_table(result, index) for index in range(len(case.plants))]
    runs = _summed(by_plant) if case.is_river else by_plant[0]
    fans = {index: fan_table(result, index) for index in lakes_of(case)}
    violations, gaps = _violations(result), [run.gap for run in result.runs]
    warnings = violations.warnings + result.warnings
    message = sentences(
        *_verdict(result, runs),
        violations.headline,
        gap_note(gaps) if case.is_river else None,  # one lake's is rare, and stands at the foot
        as_if_true(result.forecast),
    )
    data = {
        "status": "done",
        **words.period_keys(case.spans),
        **_data(runs),
        "firm_energy": None if case.is_river else float(runs["firm_energy"].min()),
        "warnings": findings_data(warnings, case.language),
        "gap": max(gaps),
    }
    levels = {index: {key: fan[key] for key in _PERCENTILES} for index, fan in fans.items()}
    tables = {"spread": _spread_table(case, runs)}
    if case.is_river:
        data["plants"] = {
            plant.name: _data(by_plant[index]) | {"levels": levels.get(index)}
            for index, plant in enumerate(case.plants)
        }
        tables |= {"runs": runs, "plants": _plants_table(case, by_plant)}
        if fans:
            tables["levels"] = under_each([*lakes_of(case).values()], [*fans.values()])
    else:
        data["levels"] = levels[0]
        tables |= {"levels": fans[0], "runs": runs}
    draw = partial(scenario_sheets, result, tables, message, warnings)
    return Outcome(message, warnings, data, ready(tables), draw)


def _data(runs: Table) -> dict[str, object]:
    keys = ["start", *(column.key for column in runs.columns[1:])]
    rows = zip(*(column.values for column in runs.columns), strict=True)
    return {
        "benefit": _spread_of(runs["benefit"]),
        "spilled": _spread_of(runs["spilled"], more_is_worse=True),
        "runs": [dict(zip(keys, row, strict=True)) for row in rows],
        "rule_benefit": _spread_of(runs["rule_benefit"]) if _has_rule(runs) else None,
    }


def _verdict(result: Scenarios, runs: Table) -> list[Text | None]:
    case, money, ruled = result.case, result.case.currency, np.isfinite(runs["rule_benefit"])
    foreseen = Text(
        "Scenarios: {count}. With foresight {benefit} averages {mean:,.0f} {money} and is "
        "{worst:,.0f} {money} at worst.",
        "Escenarios: {count}. Con previsión, {benefit} es de {mean:,.0f} {money} y el peor, de "
        "{worst:,.0f} {money}.",
        count=len(runs),
        benefit=Text("the river's benefit", "el beneficio medio del río")
        if case.is_river
        else Text("the benefit", "el beneficio medio"),
        money=money,
        **_spread_of(runs["benefit"]),
    )
    if not case.is_river:
        firm = Text(
            "Firm energy: {firm:,.0f} {unit}.",
            "Energía firme: {firm:,.0f} {unit}.",
            firm=float(runs["firm_energy"].min()),
            unit=_firm_unit(case),
        )
        return [foreseen, _by_rule(runs, money) if ruled.all() else None, firm]
    if not ruled.any():
        return [foreseen, why_no_rule(result)]
    some = Text(
        "That is over {count} of the scenarios, taken from the driest up, in which foresight "
        "averages {mean:,.0f} {money}.",
        "Eso es en {count} de los escenarios, tomados a partir del más seco, en los que la "
        "previsión gana en promedio {mean:,.0f} {money}.",
        count=int(ruled.sum()),
        money=money,
        mean=float(runs["benefit"][ruled].mean()),
    )
    return [foreseen, _by_rule(runs, money), None if ruled.all() else some]


def _by_rule(runs: Table, money: str) -> Text:
    benefits = runs["rule_benefit"]
    return Text(
        "The rule, which sees no later inflow, averages {mean:,.0f} {money} and earns "
        "{worst:,.0f} {money} at worst.",
        "La regla, que no ve los aportes posteriores, gana en promedio {mean:,.0f} {money} y "
        "{worst:,.0f} {money} en el peor caso.",
        money=money,
        **_spread_of(benefits[np.isfinite(benefits)]),
    )


def _spread_of(values: Array, *, more_is_worse: bool = False) -> dict[str, float]:
    worst = values.max() if more_is_worse else values.min()
    figures = [values.mean(), *np.percentile(values, [10, 50, 90]), worst]
    return dict(zip(_STATISTICS, map(float, figures), strict=True))


def _firm_unit(case: PlanningCase) -> Text:
    return Text("MWh a {period}", "MWh por {period}", period=case.spans[0].words.name)


def _has_rule(runs: Table) -> bool:
    """Whether it ran in every scenario.

    The spread of only some would not compare with foresight's.
    """
    return bool(np.isfinite(runs["rule_benefit"]).all())


def _violations(result: Scenarios) -> ViolationReport:
    case, runs = result.case, result.runs
    best = {run.start: run.best for run in runs if run.best.has_violations}
    ruled = [(run.start, run.rule) for run in runs if run.rule and run.rule.has_violations]
    foresight = Text(
        "Inflow sequences under which {no_plan} the limits: {count}, the first from {start}. "
        "Eased by the least that gives a plan, they miss",
        "Series de aportes con las que {no_plan} los límites: {count}, la primera desde "
        "{start}. Aflojándolos lo mínimo necesario, se incumple",
        no_plan=Text("no plan was found that meets", "no se encontró un plan que cumpla")
        if result.is_undecided
        else Text("no plan meets", "ningún plan cumple"),
        count=len(best),
        start=next(iter(best), None),
    )
    rule = Text(
        "In {count} of the sequences the rule misses",
        "En {count} de las series, la regla incumple",
        count=len(dict(ruled)),
    )
    sides = (foresight, list(best.values())), (rule, [run for _, run in ruled])
    return ViolationReport.joined(
        ViolationReport.of(who, violations_of(case, plans)) for who, plans in sides
    )


def _runs_table(result: Scenarios, plant: int) -> Table:
    """One plant's figures in each scenario. A river has no firm energy."""
    case, runs = result.case, result.runs

    def totals(simulation: Simulation | None) -> tuple[float, ...]:
        if simulation is None:
            return (np.nan,) * 4
        own, plan = simulation.plants[plant], simulation.plan.plans[plant]
        return plan.benefit, plan.energy.sum(), plan.spilled.sum(), own.shortfall.sum()

    figures = [totals(run.best) + totals(run.rule) for run in runs]
    benefit, energy, spilled, shortfall, *of_rule = np.reshape(figures, (len(runs), 8)).T
    factor, firm = Text("Price factor", "Factor de precio"), [run.firm_energy for run in runs]
    units = [(case.currency, theme.WHOLE), ("MWh", theme.WHOLE), *[("hm³", theme.DECIMAL)] * 2]
    columns = [
        words.month_column([run.start for run in runs], words.INFLOWS_FROM),
        Column("price_factor", factor, [run.price_factor for run in runs]),
        Column("inflow", words.INFLOW, [run.inflows[plant].sum() for run in runs], "hm³"),
        Column("benefit", words.BENEFIT, benefit, case.currency, theme.WHOLE),
        Column("energy", words.ENERGY, energy, "MWh", theme.WHOLE),
        Column("firm_energy", _FIRM, firm, _firm_unit(case), theme.WHOLE, width=17),
        Column("spilled", words.SPILLED, spilled, "hm³"),
        Column("shortfall", words.SHORTFALL, shortfall, "hm³"),
        *(
            Column(key, title, values, *unit)
            for (key, title), values, unit in zip(_OF_RULE.items(), of_rule, units, strict=True)
        ),
    ]
    return Table([c for c in columns if not (case.is_river and c.key == "firm_energy")])


def _summed(by_plant: list[Table]) -> Table:
    """The whole river's runs. The first two columns name the scenario, and the rest add up."""
    labels, figures = by_plant[0].columns[:2], by_plant[0].columns[2:]
    sums = [replace(c, values=np.sum([one[c.key] for one in by_plant], axis=0)) for c in figures]
    return Table([*labels, *sums])


def _plants_table(case: PlanningCase, runs: list[Table]) -> Table:
    money = partial(Column, unit=case.currency, number_format=theme.WHOLE)
    spreads = [_spread_of(own["benefit"]) for own in runs]
    columns = [
        money(key, title, [spread[key] for spread in spreads], group=FORESIGHT)
        for key, title in _STATISTICS.items()
    ]
    by_rule = [float(own["rule_benefit"].mean()) for own in runs]  # blank unless it ran in all
    mean = money("rule_mean", _STATISTICS["mean"], by_rule, group=words.RULE)
    return Table([plant_column([plant.name for plant in case.plants]), *columns, mean])


def _spread_table(case: PlanningCase, runs: Table) -> Table:
    every: list[tuple[object, object, dict[str, float]]] = [
        (c.title, c.unit, _spread_of(runs[c.key], more_is_worse=c.unit == "hm³"))
        for c in runs.columns[3:]
    ]
    rows, of_rule = every[: -len(_OF_RULE)], every[-len(_OF_RULE) :]
    factors = list(dict.fromkeys(runs["price_factor"].tolist()))
    if len(factors) > 1:
        for factor in factors:
            name = Text(
                "Benefit at prices × {factor}", "Beneficio con precios × {factor}", factor=factor
            )
            benefits = runs["benefit"][runs["price_factor"] == factor]
            rows.append((name, case.currency, _spread_of(benefits)))
    if _has_rule(runs):
        rows += of_rule
    return Table(
        [
            words.text_column("figure", Text("Result", "Resultado"), [r[0] for r in rows], 30),
            *(
                Column(key, title, [row[2][key] for row in rows], width=17)
                for key, title in _STATISTICS.items()
            ),
            words.text_column("unit", words.UNIT, [row[1] for row in rows], 16),
        ]
    )
