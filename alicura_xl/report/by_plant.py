"""Tables of a river: each plant's own table, one under another."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page
from alicura_xl.drawing.sheet import Area, Style
from alicura_xl.drawing.table import Column, Table, stacked
from alicura_xl.model.case import PlanningCase, Plant
from alicura_xl.model.curve import Array
from alicura_xl.report import words


def plant_column(names: list[str]) -> Column:
    width = min(max(map(len, ["Central", *names])) + 3, 32)
    return words.text_column("plant", words.PLANT, names, width)


def under_each(plants: Sequence[Plant], tables: Sequence[Table]) -> Table:
    """The plants' tables as one, with the plant as its first column and no totals."""
    pairs = zip(plants, tables, strict=True)
    names = [plant.name for plant, table in pairs for _ in range(len(table))]
    return Table([plant_column(names), *stacked(tables).columns])


def of_all_plants(case: PlanningCase, tables: Sequence[Table]) -> Table:
    """A single plant's table as it is, or a river's one under another.

    The same water passes several plants, so a river has totals only of energy and money.
    """
    if not case.is_river:
        return tables[0]
    whole = under_each(case.plants, tables)
    sums = {
        column.key: float(np.nansum(np.asarray(column.values, dtype=float)))
        for column in whole.columns
        if any(column.key in (table.totals or {}) for table in tables)
        and column.unit in ("MWh", case.currency)
    }
    return Table(whole.columns, {"plant": words.TOTAL, **sums} if sums else None)


def lakes_of(case: PlanningCase) -> dict[int, Plant]:
    """The plants that have a level to show, by their index. A single plant always counts."""
    if not case.is_river:
        return {0: case.plant}
    return {index: plant for index, plant in enumerate(case.plants) if plant.reservoir.has_levels}


def levels_of(plant: Plant, volumes: Array) -> Array:
    """Returns the levels in m. They are NaN for a plant that has none."""
    return plant.reservoir.curve.level_at(volumes) if plant.reservoir.stores else volumes * np.nan


def rule_off_plants(page: Page, table: Table) -> None:
    """A dark line under each plant's last row. The table's header is the last frozen row."""
    assert page.sheet.freeze
    for row, (name, following) in enumerate(pairwise(table["plant"]), page.sheet.freeze[0] + 1):
        if name != following:
            page.sheet.style(Area(row, 1, row, len(table.columns)), Style(line=theme.NAVY))
