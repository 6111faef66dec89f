"""The sheet Inputs by period: the numbers that the solver was given, and the cell of each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from alicura_xl.drawing.page import table_page
from alicura_xl.drawing.sheet import Sheet
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase, Plant
from alicura_xl.model.cells import Cell
from alicura_xl.model.curve import Array
from alicura_xl.model.layout import LIMITS
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.report.by_plant import rule_off_plants, under_each

_SOURCE = Text("Read from", "Leído de")
_NAMES = {  # of the limits that no column of Limits is named after
    LimitKind.MAX_SPILLED: Text("Maximum spilled volume", "Volumen vertido máximo"),
    LimitKind.MAX_POWER: Text("Maximum power", "Potencia máxima"),
    LimitKind.PONDAGE: Text("Pondage", "Volumen de regulación"),
}


class _Input(NamedTuple):
    key: str
    title: Text
    unit: str
    values: Array
    cells: Sequence[Cell | None] = ()  # none for a figure that restates another


def limit_name(kind: LimitKind) -> Text:
    return _NAMES.get(kind) or kind.row.columns[0].label


def by_period_table(case: PlanningCase) -> Table:
    """A row for each period and plant. A limit is the tightest of its kind, or blank for none."""
    tables = [plant_inputs_table(case, plant) for plant in case.plants]
    return under_each(case.plants, tables) if case.is_river else tables[0]


def plant_inputs_table(case: PlanningCase, plant: Plant) -> Table:
    inputs = [*_series(plant, case.currency), *_limits(plant)]
    return Table(
        [
            words.month_column(plant.spans),
            Column(
                "days", Text("Days", "Días"), [span.days for span in plant.spans], "", "0", None, 6
            ),
            *(Column(one.key, one.title, one.values, one.unit) for one in inputs),
            *_bands(plant, case.currency),
            *(
                Column(
                    f"{one.key}_cell", one.title, one.cells, "", None, _SOURCE, _width(one.cells)
                )
                for one in inputs
                if any(one.cells)
            ),
        ]
    )


def _width(cells: Sequence[Cell | None]) -> float:
    return max(len(str(cell)) for cell in set(cells) if cell) + 4


def _series(plant: Plant, currency: str) -> Iterator[_Input]:
    def of(key: str, title: Text, unit: str, scale: float = 1.0) -> _Input:
        values, cells = zip(*(getattr(period, key) for period in plant.periods), strict=True)
        return _Input(key, title, unit, scale * np.array(values), cells)

    yield of("price", words.PRICE, f"{currency}/MWh")
    yield (inflow := of("inflow", words.INFLOW, "hm³"))
    flow = inflow.values / [span.hm3_per_m3s for span in plant.spans]
    yield _Input("mean_inflow", Text("Mean inflow", "Aporte medio"), "m³/s", flow)
    for key, unit, scale in (("losses", "hm³", 1.0), ("evaporation", "mm", 1e3)):
        if any((one := of(key, LIMITS.field(key).label, unit, scale)).cells):
            yield one


def _limits(plant: Plant) -> Iterator[_Input]:
    """Limits that hold at every hour are given as rates, and those on storage also as levels."""
    kinds = {limit.kind for period in plant.periods for limit in period.limits}
    for kind in LimitKind:
        if kind not in kinds or (kind in STORAGE_KINDS and not plant.reservoir.stores):
            continue
        tightest = [next(iter(period.tightest(kind)), None) for period in plant.periods]
        values = np.array([limit.value if limit else np.nan for limit in tightest])
        key, unit = kind.name.lower(), kind.unit
        if kind.row.as_rate:
            unit = "MW" if kind.depends_on_head else "m³/s"
            values /= [s.hours if kind.depends_on_head else s.hm3_per_m3s for s in plant.spans]
        cells = [limit and limit.cell for limit in tightest]
        yield _Input(key, limit_name(kind), unit, values, cells)
        if kind in STORAGE_KINDS:
            levels = plant.reservoir.curve.level_at(values)
            yield _Input(key.replace("volume", "level"), kind.row.columns[1].label, "m", levels)


def _bands(plant: Plant, currency: str) -> Iterator[Column]:
    names = dict.fromkeys(band.name for period in plant.periods for band in period.bands)
    hours = {name: np.full(len(plant.periods), np.nan) for name in names}
    prices = {name: values.copy() for name, values in hours.items()}
    for index, period in enumerate(plant.periods):
        for band in period.bands:
            hours[band.name][index] = band.share * period.span.hours
            prices[band.name][index] = period.price.value * band.price_factor + band.premium
    for key, group, unit, by_band in (
        ("hours", Text("Hours by band", "Horas por banda"), "h", hours),
        ("price", Text("Price by band", "Precio por banda"), f"{currency}/MWh", prices),
    ):
        for name in filter(None, names):
            yield Column(f"band_{key}_{name}", name, by_band[name], unit, group=group)


def by_period_sheet(case: PlanningCase) -> Sheet:
    table = by_period_table(case)
    # Excel is slow to make links, and a cell that shows only where it changes is easier to spot.
    columns = [_without_repeats(c) if c.group is _SOURCE else c for c in table.columns]
    name = Text("Inputs by period", "Datos por período")
    title = Text("What the solver was given", "Con qué datos se resolvió")
    subtitle = Text(
        "Each limit is the tightest in its period. At the right is each number's cell, where it "
        "differs from the row above.",
        "Cada límite es el más exigente de su período. A la derecha está la celda de cada número, "
        "si difiere de la fila anterior.",
    )
    frozen = 2 if case.is_river else 1
    page, _ = table_page(
        "inputs by period",
        name,
        case.language,
        title,
        subtitle,
        Table(columns),
        frozen_columns=frozen,
    )
    if case.is_river:
        rule_off_plants(page, table)
    return page.sheet


def _without_repeats(column: Column) -> Column:
    cells = [cell if cell != before else None for before, cell in pairwise([None, *column.values])]
    return replace(column, values=cells)
