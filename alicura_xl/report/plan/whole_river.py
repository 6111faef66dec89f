"""The tables and sheets that only a river has: by plant, by period, and the values used."""

from __future__ import annotations

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page, Placed, table_page
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.report.by_plant import plant_column, rule_off_plants, under_each
from alicura_xl.report.facts import facts_table
from alicura_xl.report.plan.derived import river_plant_facts
from alicura_xl.solve.solution import CaseSolution

_ALL_PRICES = Text(
    "Revenue is as it is paid. The linear plan stays best while one period's price moves within "
    "the last two columns, at all the plants at once.",
    "El ingreso es el que se cobra. El plan lineal sigue siendo el mejor mientras el precio de un "
    "período varíe dentro de las dos últimas columnas, en todas las centrales a la vez.",
)


def plants_table(solution: CaseSolution) -> Table:
    """The nonlinear plan, beside each plant planning for itself."""
    money, alone, plans = (
        solution.case.currency,
        solution.engine.decentralised,
        solution.nonlinear.plan.plans,
    )
    names = [plant.name for plant in solution.case.plants]
    levels = [
        float(part.plant.reservoir.curve.level_at(plan.volume[-1]))
        if part.plant.reservoir.stores
        else None
        for part, plan in zip(solution.plants, plans, strict=True)
    ]
    own = [plan.benefit for plan in alone.plan.plans]
    gains = alone.gains(solution.nonlinear.plan)
    by_itself = Text("Benefit, each for itself", "Beneficio, cada una por sí")
    together = Text("Gain from planning together", "Ganancia por planificar juntas")
    columns = [
        plant_column(names),
        Column("benefit", words.BENEFIT, [plan.benefit for plan in plans], money, theme.WHOLE),
        Column("benefit_alone", by_itself, own, money, theme.WHOLE),
        Column("gain", together, gains, money, theme.WHOLE),
        Column("energy", words.ENERGY, [p.energy.sum() for p in plans], "MWh", theme.WHOLE),
        Column("turbined", words.TURBINED, [plan.turbined.sum() for plan in plans], "hm³"),
        Column("spilled", words.SPILLED, [plan.spilled.sum() for plan in plans], "hm³"),
        Column("final_volume", words.FINAL_VOLUME, [plan.volume[-1] for plan in plans], "hm³"),
        Column("final_level", words.FINAL_LEVEL, levels, "m"),
    ]
    sums = {c.key: float(np.sum(np.array(c.values, dtype=float))) for c in columns[1:5]}
    return Table(columns, {"plant": words.TOTAL, **sums})


def periods_table(solution: CaseSolution) -> Table:
    case, linear, best = solution.case, solution.linear.plan, solution.nonlinear.plan
    names = [plant.name for plant in case.plants]
    inflow = np.sum(
        [[p.inflow.value for p in part.plant.periods] for part in solution.plants], axis=0
    )
    outflow = best.releases[[part.index for part in solution.plants if not part.below]].sum(axis=0)
    columns = [words.month_column(case.spans), Column("inflow", words.INFLOW, inflow, "hm³")]
    for key, group, river in (
        ("linear", words.LINEAR, linear),
        ("nonlinear", words.NONLINEAR, best),
    ):
        energy, revenue = np.sum([(plan.energy, plan.revenue) for plan in river.plans], axis=0)
        columns += [
            Column(f"{key}_energy", words.ENERGY, energy, "MWh", theme.WHOLE, group),
            Column(f"{key}_revenue", words.REVENUE, revenue, case.currency, theme.WHOLE, group),
        ]
    leaves = Text("Leaves the last plant", "Sale de la última central")
    columns.append(Column("outflow", leaves, outflow, "hm³", group=words.NONLINEAR))
    for key, title, unit in (
        ("energy", words.ENERGY, "MWh"),
        ("revenue", words.REVENUE, case.currency),
    ):
        group = Text(
            "{title} by plant: nonlinear model",
            "{title} por central: modelo no lineal",
            title=title,
        )
        columns += [
            Column(f"{key}_of_{name}", name, getattr(plan, key), unit, theme.WHOLE, group, 12)
            for name, plan in zip(names, best.plans, strict=True)
        ]
    sums = {column.key: float(np.sum(np.asarray(column.values))) for column in columns[1:]}
    return Table(columns, {"month": words.TOTAL, **sums})


def _with_price_ranges(periods: Table, solution: CaseSolution) -> Table:
    """How far a period's price may move at all the plants at once."""
    lower, current, upper = solution.linear.price_ranges
    group = Text("All prices may…", "Los precios pueden…")
    unit = f"{solution.case.currency}/MWh"
    ranges = [
        Column(
            "price_decrease",
            Text("fall by up to", "bajar hasta"),
            current - lower,
            unit,
            group=group,
        ),
        Column(
            "price_increase",
            Text("rise by up to", "subir hasta"),
            upper - current,
            unit,
            group=group,
        ),
    ]
    return Table([*periods.columns, *ranges], periods.totals)


def river_table(solution: CaseSolution) -> Table:
    return _with_price_ranges(periods_table(solution), solution)


def periods_page(solution: CaseSolution) -> tuple[Page, Placed]:
    name, case = Text("Whole river", "Todo el río"), solution.case
    title = Text("Energy and revenue of the whole river", "Energía e ingreso de todo el río")
    page, placed = table_page(
        "whole river", name, case.language, title, words.horizon(case), river_table(solution)
    )
    page.note(_ALL_PRICES)
    return page, placed


def values_page(case: PlanningCase) -> Page:
    name, source = (
        Text("Values used", "Valores usados"),
        Text("Where it came from", "De dónde sale"),
    )
    tables = [facts_table(river_plant_facts(plant), source) for plant in case.plants]
    table = under_each(case.plants, tables)
    page, _ = table_page("values used", name, case.language, name, words.horizon(case), table)
    page.note(words.ABOUT_OWN_INFLOW)
    rule_off_plants(page, table)
    return page
