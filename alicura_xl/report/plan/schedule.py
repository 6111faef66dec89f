"""Table VI: both models' plans, period by period."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page, Placed, table_page
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase, Plant
from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.report.by_plant import levels_of
from alicura_xl.report.plan.derived import is_from_head
from alicura_xl.report.plan.proofs import is_doubtful
from alicura_xl.report.plan.spill_reasons import spill_reasons
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.solution import PlantResult, PlantSolution
from alicura_xl.solve.warnings import peak_power

_SUMMED = ("inflow", "losses", "turbined", "spilled", "energy", "revenue", "evaporated", "present")


def plan_table(solution: PlantSolution) -> Table:
    """Columns that only some cases have come last, so that the others never move."""
    case, plant, problem = solution.case, solution.plant, solution.problem
    losses = np.array([period.losses.value for period in plant.periods])
    nonlinear = words.NONLINEAR
    if is_doubtful(solution.whole.nonlinear):
        nonlinear = Text("Nonlinear model (not proven best)", "Modelo no lineal (sin demostrar)")
    models: list[tuple[str, Text, PlantResult]] = [
        ("linear", words.LINEAR, solution.linear),
        ("nonlinear", nonlinear, solution.nonlinear),
    ]
    columns = _input_columns(solution)
    for key, name, result in models:
        if case.is_river:
            above = result.from_above
            columns.append(Column(f"{key}_from_above", words.FROM_ABOVE, above, "hm³", group=name))
        columns += plan_columns(key, name, case, plant, result.plan)
    columns += level_limit_columns(plant, problem)
    if losses.any():
        columns.append(Column("losses", Text("Losses", "Pérdidas"), losses, "hm³"))
    for key, name, result in models:
        group = Text("Energy by band: {model}", "Energía por banda: {model}", model=name)
        columns += [
            Column(f"{key}_energy_{band}", band, energy, "MWh", theme.WHOLE, group)
            for band, energy in zip(problem.band_names, result.plan.energy_by_band.T, strict=True)
            if band
        ]
    if any(result.plan.spilled.any() for _, _, result in models):
        why = Text("Why water is spilled", "Por qué se vierte")
        for key, name, result in models:
            reasons = spill_reasons(plant, result.marginals, has_plant_below=result.has_plant_below)
            columns.append(Column(f"{key}_spill_reason", name, reasons, "", None, why, 34))
    for key, name, result in models:
        columns += _optional_columns(key, name, solution, result)
    if any(band.premium for period in plant.periods for band in period.bands):
        columns += _band_columns(case, problem)
    totals: dict[str, object] = {
        column.key: float(np.sum(np.asarray(column.values)))
        for column in columns
        if column.key.removeprefix("linear_").removeprefix("nonlinear_").startswith(_SUMMED)
    }
    return Table(columns, {"month": words.TOTAL, **totals})


def _input_columns(solution: PlantSolution) -> list[Column]:
    case = solution.case
    inflow = np.array([period.inflow.value for period in solution.plant.periods])
    flow = inflow / [span.hm3_per_m3s for span in case.spans]
    as_volume, as_flow = words.INFLOW, Text("Mean inflow", "Caudal entrante")
    if case.is_river:
        as_volume, as_flow = words.OWN_INFLOW, Text("Own mean inflow", "Caudal propio")
    return [
        words.month_column(case.spans),
        Column("price", words.PRICE, solution.problem.price, f"{case.currency}/MWh", width=10),
        Column("inflow", as_volume, inflow, "hm³"),
        Column("mean_inflow", as_flow, flow, "m³/s"),
    ]


def plan_columns(
    key: str, group: Text, case: PlanningCase, plant: Plant, plan: Plan
) -> list[Column]:
    flow = plan.release / [month.hm3_per_m3s for month in case.spans]
    return [
        Column(f"{key}_{name}", title, values, unit, number_format, group)
        for name, title, values, unit, number_format in [
            ("volume", words.VOLUME, plan.volume, "hm³", theme.DECIMAL),
            ("turbined", words.TURBINED, plan.turbined, "hm³", theme.DECIMAL),
            ("spilled", words.SPILLED, plan.spilled, "hm³", theme.DECIMAL),
            ("level", words.LEVEL, levels_of(plant, plan.volume), "m", theme.DECIMAL),
            ("mean_flow", words.MEAN_RELEASE, flow, "m³/s", theme.DECIMAL),
            ("energy", words.ENERGY, plan.energy, "MWh", theme.WHOLE),
            ("revenue", words.REVENUE, plan.revenue, case.currency, theme.WHOLE),
        ]
    ]


def _optional_columns(
    key: str, group: Text, solution: PlantSolution, result: PlantResult
) -> Iterator[Column]:
    """The columns that only some plants need."""
    case, plant, plan = solution.case, solution.plant, result.plan
    problem, tailwater = plan.problem, plant.reservoir.tailwater
    has_bands = len(problem.band_names) > 1

    def column(
        name: str, title: Text, values: Array, unit: str, shown: str = theme.DECIMAL
    ) -> Column:
        return Column(f"{key}_{name}", title, values, unit, shown, group, 11)

    if has_bands or case.spans[0].step != "month":
        prices = result.run_prices
        yield column("run_above_price", words.RUN_ABOVE, prices, f"{case.currency}/MWh")
    if has_bands or problem.has(LimitKind.MAX_POWER):
        yield column("peak_power", Text("Peak power", "Potencia máxima"), peak_power(plan), "MW")
    if problem.evaporation.any():
        yield column("evaporated", Text("Evaporated", "Volumen evaporado"), plan.evaporated, "hm³")
    if key != "linear" and (tailwater or is_from_head(plant)):
        yield column("efficiency", Text("Efficiency", "Rendimiento"), plan.efficiency, "MWh/hm³")
    if key != "linear" and tailwater:
        levels = np.interp(plan.release / problem.hm3_per_m3s, tailwater.flows, tailwater.levels)
        yield column("tailwater_level", Text("Tailwater level", "Cota de restitución"), levels, "m")
    if case.discount_rate:
        title = Text("Discounted revenue", "Ingreso descontado")
        yield column("present_revenue", title, plan.present_revenue, case.currency, theme.WHOLE)


def _band_columns(case: PlanningCase, problem: Problem) -> Iterator[Column]:
    """Bands made from prices have hours and prices that no input sheet shows."""
    hours = problem.band_share * np.array([span.hours for span in case.spans])[:, None]
    prices = np.where(hours > 0, problem.band_price, np.nan)
    for key, group, values, unit in [
        ("hours", Text("Hours by band", "Horas por banda"), hours, "h"),
        ("price", Text("Price by band", "Precio por banda"), prices, f"{case.currency}/MWh"),
    ]:
        for band, column in zip(problem.band_names, values.T, strict=True):
            if band:
                yield Column(f"{key}_{band}", band, column, unit, group=group)


def level_limit_columns(plant: Plant, problem: Problem) -> list[Column]:
    lowest, highest = levels_of(plant, np.array([problem.min_volume, problem.max_volume]))
    limits = Text("Level limits", "Límites de cota")
    return [
        Column("minimum_level", Text("Minimum", "Mínima"), lowest, "m", group=limits),
        Column("maximum_level", Text("Maximum", "Máxima"), highest, "m", group=limits),
    ]


def plan_page(table: Table, case: PlanningCase) -> tuple[Page, Placed]:
    page, placed = table_page(
        "plan",
        Text("VI Plan", "VI Plan"),
        case.language,
        Text("Table VI. The best plan under each model", "Tabla VI. El mejor plan de cada modelo"),
        words.horizon(case),
        table,
        frozen_columns=2 if case.is_river else 1,
    )
    page.note(
        Text(
            "Volumes and levels are those at the end {of_the}. The release is the turbined volume "
            "plus the spilled. Each model's energy uses its own efficiency; Summary compares the "
            "two plans on the real curve.",
            "Los volúmenes embalsados y las cotas son los del final {of_the}. Lo erogado es lo "
            "turbinado más lo vertido. La energía de cada modelo usa su propio rendimiento; el "
            "Resumen compara ambos planes sobre la curva real.",
            of_the=case.spans[0].words.of_the,
        )
    )
    if "nonlinear_run_above_price" in placed.columns:
        template = "{name}… {meaning}"
        page.note(Text(template, template, name=words.RUN_ABOVE, meaning=words.ABOUT_RUN_ABOVE))
    if case.discount_rate:
        page.note(
            Text(
                "Revenue is as it is paid. The benefit adds up the discounted revenue.",
                "El ingreso es el que se cobra. El beneficio suma el ingreso descontado.",
            )
        )
    return page, placed
