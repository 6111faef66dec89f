"""A plan's sums by calendar month and by year."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from alicura_xl.drawing.page import Page, table_page
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.report import words


def totals_table(plan: Table, spans: Sequence[Span], *, yearly: bool) -> Table:
    """The sums of each column that has a total, except the bands'. A period is shared
    out by days.
    """
    parts = [
        (index, month, days)
        for index, span in enumerate(spans)
        for month, days in span.months.items()
    ]
    periods, days = np.array([(index, days) for index, _, days in parts]).T
    shares = days / np.array([span.days for span in spans])[periods]
    first, last = parts[0][1], parts[-1][1]
    if yearly:
        rows = np.array([month.year - first.year for _, month, _ in parts])
        years = range(first.year, last.year + 1)
        label = Column("year", Text("Year", "Año"), years, number_format=None, width=11)
    else:
        rows = np.array([month - first for _, month, _ in parts])
        label = words.month_column([first + step for step in range(last - first + 1)])
    totals = plan.totals or {}
    sums = [
        replace(column, values=np.bincount(rows, np.asarray(column.values)[periods] * shares))
        for column in plan.columns
        if isinstance(totals.get(column.key), float) and "linear_energy_" not in column.key
    ]
    # Each model's columns together, wherever they stand in the plan.
    groups = list(dict.fromkeys(["None", *(str(column.group) for column in sums)]))
    sums.sort(key=lambda column: groups.index(str(column.group)))
    counted = Column("days", Text("Days", "Días"), np.bincount(rows, days), number_format="0")
    return Table(
        [label, counted, *sums], {**totals, label.key: words.TOTAL, "days": int(days.sum())}
    )


def totals_pages(plan: Table, case: PlanningCase) -> list[Page]:
    """The Totals sheet, for a plan by the week or the day that reaches into a second month."""
    spans = case.spans
    if spans[0].step == "month" or spans[0].month == spans[0].month.holding(spans[-1].last):
        return []
    page, _ = table_page(
        "totals",
        Text("Totals", "Totales"),
        case.language,
        Text("The plan by year and by month", "El plan por año y por mes"),
        words.horizon(case),
        totals_table(plan, spans, yearly=True),
    )
    page.sheet.freeze, page.sheet.repeat_rows = (0, 0), None  # two tables, two headers
    page.table(totals_table(plan, spans, yearly=False))
    note = Text(
        "Only the days inside the horizon count.", "Solo cuentan los días dentro del horizonte."
    )
    if spans[0].step == "week":
        note = Text(
            "{note} A week that crosses into another month is shared between them by days.",
            "{note} Una semana que pasa a otro mes se reparte entre ambos por días.",
            note=note,
        )
    page.note(note)
    return [page]
