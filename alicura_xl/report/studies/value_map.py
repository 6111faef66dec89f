"""The operating rule's water value by period and level, as a heat map."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page, Placed, table_page
from alicura_xl.drawing.sheet import Area
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.solve import physics
from alicura_xl.studies.policies.sdp import StochasticDP
from alicura_xl.studies.policies.sdp_stage import SHORTFALL_PENALTY

_LEVELS = 14


class ValueMap(NamedTuple):
    """Water values at each period's end, by level.

    They are NaN at levels that the limits forbid.
    """

    levels: Array
    per_volume: Array
    per_energy: Array  # in the money of that period, like its price


def value_map(policy: StochasticDP) -> ValueMap:
    problem, curve = policy.problem, policy.case.plant.reservoir.curve
    low, high = problem.min_volume.min(), problem.max_volume.max()
    lowest, highest = curve.level_at([low, high]).tolist()
    levels = np.unique(np.linspace(lowest, highest, _LEVELS))
    volumes = curve.volume_at(levels)
    reach = (high - low) / 60
    below, above = np.maximum(volumes - reach, low), np.minimum(volumes + reach, high)
    futures = [policy.value_function(index, None) for index in range(len(problem))]
    values = np.array([future(above) - future(below) for future in futures])
    values /= np.where(above > below, above - below, np.nan)
    values[volumes < problem.min_volume[:, None] - problem.tolerance] = np.nan
    values[volumes > problem.max_volume[:, None] + problem.tolerance] = np.nan
    efficiency = physics.efficiency(problem, volumes[:, None], problem.inflow).T  # usual release
    return ValueMap(levels, values, values / (efficiency * problem.discount[:, None]))


def value_map_table(case: PlanningCase, values: ValueMap, *, as_price: bool = False) -> Table:
    unit = f"{case.currency}/MWh" if as_price else f"{case.currency}/hm³"
    span = case.spans[0]
    group = Text(
        "Water value ({unit}) at each end-of-{period} level",
        "Valor del agua ({unit}) en cada cota "
        + ("de fin de mes" if span.step == "month" else "al final {of_the}"),
        unit=unit,
        period=span.words.name,
        of_the=span.words.of_the,
    )
    cells = values.per_energy if as_price else values.per_volume
    is_large = np.nanmax(np.abs(cells), initial=0) >= 1000
    number_format = theme.WHOLE if is_large else theme.DECIMAL
    prices = [period.price.value for period in case.plant.periods]
    columns = [
        Column(f"{level:.3f}", title, column, "", number_format, group, 11)
        for level, column in zip(values.levels.tolist(), cells.T, strict=True)
        for title in [Text("{level:,.2f} m", "{level:,.2f} m", level=level)]
    ]
    price = Column("price", words.PRICE, prices, f"{case.currency}/MWh")
    return Table([words.month_column(case.spans), price, *columns])


def value_map_page(case: PlanningCase, values: ValueMap) -> Page:
    page, placed = table_page(
        "value_map",
        Text("Water value map", "Mapa del valor del agua"),
        case.language,
        Text("What stored water is worth", "Cuánto vale el agua embalsada"),
        words.horizon(case),
        value_map_table(case, values),
        frozen_columns=0,
    )
    page.sheet.tab_color = theme.GREEN
    step = case.spans[0].words
    page.note(
        Text(
            "The worth of one more hm³ at the end {of_the}, over all the inflows that may come"
            "{today}. Where a limit is at risk it includes the rule's penalty, {penalty} times the "
            "most that a hm³ can earn. A blank level is outside {that}'s limits.",
            "Lo que vale un hm³ más al final {of_the}, sobre todos los aportes posibles{today}. "
            "Donde peligra un límite incluye la penalidad de la regla, {penalty} veces lo máximo "
            "que puede ganar un hm³. Una cota en blanco está fuera de los límites de {that}.",
            of_the=step.of_the,
            that=step.that,
            today=Text(", as a present value", ", en valor actual") if case.discount_rate else "",
            penalty=SHORTFALL_PENALTY,
        )
    )
    page.sheet.page_breaks.append(page.row)
    page.heading(Text("The same as a price", "Lo mismo, como precio"))
    as_price = page.table(value_map_table(case, values, as_price=True))
    page.note(
        Text(
            "Divided by the efficiency at that level. Turbining pays, roughly, while the price "
            "{of_the} or of the hour is above it.",
            "Dividido por el rendimiento en esa cota. Conviene turbinar, aproximadamente, mientras "
            "el precio {of_the} o de la hora sea mayor.",
            of_the=step.of_the,
        )
    )
    page.sheet.heat_maps += [_cells(placed), _cells(as_price)]
    return page


def _cells(table: Placed) -> Area:
    """The last period holds only the final water value, which would flatten the colours."""
    bottom = max(table.bottom - 1, table.top)
    return Area(table.top, table.columns["price"] + 1, bottom, len(table.columns))
