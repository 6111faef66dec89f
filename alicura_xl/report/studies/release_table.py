"""This period's release if the level or the inflow turns out otherwise, and by price band."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page, table_page
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.span_words import during
from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.studies.policies.sdp import StochasticDP
from alicura_xl.studies.rule import PlantDecision

_LEVELS = 9
_INFLOWS = [
    ("lowest", Text("Lowest", "El menor"), 0.0),
    ("dry", Text("Dry", "Seco"), 0.1),
    ("median", Text("Median", "Mediano"), 0.5),
    ("wet", Text("Wet", "Húmedo"), 0.9),
    ("highest", Text("Highest", "El mayor"), 1.0),
]


class Lookup(NamedTuple):
    table: Table
    own_row: int  # of the initial level
    breaking: list[tuple[int, str]]  # the row and column of each release that misses a limit


def release_table(policy: StochasticDP) -> Lookup:
    plant, span = policy.case.plant, policy.case.spans[0]
    curve, initial = plant.reservoir.curve, plant.reservoir.initial_volume.value
    ends = curve.level_at([policy.problem.min_volume[0], policy.problem.max_volume[0]])
    even = curve.volume_at(np.linspace(ends[0], ends[1], _LEVELS))
    volumes = np.sort(np.append(even, initial))[::-1]  # always as many rows
    inflows = [("entered", Text("As entered", "El ingresado"), plant.periods[0].inflow.value)]
    inflows += [(key, name, policy.inflows.quantile(span, share)) for key, name, share in _INFLOWS]
    group = Text("Release (m³/s) if the inflow is", "Caudal a erogar (m³/s) si el aporte es")
    start = Text("At the start", "Al comienzo")
    columns = [
        Column("level", words.LEVEL, curve.level_at(volumes), "m", group=start, width=14),
        Column("volume", words.VOLUME, volumes, "hm³", group=start, width=14),
    ]
    breaking = []
    for key, name, inflow in inflows:
        runs = [policy.decide(0, volume, np.array([inflow])) for volume in volumes[:, None]]
        flows = [float(run.plan.releases[0, 0]) / span.hm3_per_m3s for run in runs]
        flow = Text("{flow:,.1f} m³/s", "{flow:,.1f} m³/s", flow=inflow / span.hm3_per_m3s)
        columns.append(Column(key, name, flows, flow, "#,##0.0", group, 15))
        breaking += [(row, key) for row, run in enumerate(runs) if run.has_violations]
    return Lookup(Table(columns), volumes.tolist().index(initial), breaking)


def release_page(case: PlanningCase, decision: PlantDecision, lookup: Lookup) -> Page:
    span = case.spans[0]
    name = Text("Release table", "Tabla de erogación")
    title = Text("What to release {when}", "Cuánto erogar {when}", when=during(span))
    page, placed = table_page(
        "release_table",
        name,
        case.language,
        title,
        words.horizon(case),
        lookup.table,
        frozen_columns=0,
    )
    page.sheet.tab_color = theme.GREEN
    page.sheet.style(placed.row(lookup.own_row), theme.TOTAL)
    for row, key in lookup.breaking:
        page.sheet.style(placed.cell(row, key), theme.MARKED)
    page.note(
        Text(
            "The mean flow, turbined and spilled, for when the level or the inflow turns out "
            "otherwise. The bold row is the initial level. The other inflows are the record's at "
            "this time of the year. An orange release breaks a limit.",
            "El caudal medio, turbinado y vertido, por si la cota o el aporte resultan otros. La "
            "fila en negrita es la cota inicial. Los demás aportes son los del registro en esta "
            "época del año. Un caudal en naranja incumple un límite.",
        )
    )
    if len(case.plant.periods[0].bands) > 1:
        page.row += 1
        page.heading(Text("The recommended release by band", "La erogación recomendada, por banda"))
        page.table(band_table(case, decision))
    return page


def band_table(case: PlanningCase, decision: PlantDecision) -> Table:
    plan, problem, span = decision.plan, decision.plan.problem, case.spans[0]
    order = [band for band in problem.merit_order[0].tolist() if problem.band_share[0, band]]
    shares = problem.band_share[0, order]
    hours, volume = shares * span.hours, shares * span.hm3_per_m3s
    turbined, spilled = plan.turbined_by_band[0, order], plan.spilled_by_band[0, order]
    return Table(
        [
            words.text_column(
                "band", Text("Band", "Banda"), [problem.band_names[b] for b in order]
            ),
            Column("hours", Text("Hours", "Horas"), hours, "", "#,##0.0"),
            Column("price", words.PRICE, problem.band_price[0, order], f"{case.currency}/MWh"),
            Column("turbined", Text("Turbined", "Turbinado"), turbined / volume, "m³/s", "#,##0.0"),
            Column("spilled", Text("Spilled", "Vertido"), spilled / volume, "m³/s", "#,##0.0"),
            Column("power", Text("Power", "Potencia"), plan.energy_by_band[0, order] / hours, "MW"),
        ]
    )
