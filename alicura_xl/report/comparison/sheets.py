"""The sheet Comparison with its charts, and the sheet of both plans by period that feeds them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.charts import HEIGHT, by_month
from alicura_xl.drawing.page import Page, Placed, table_page
from alicura_xl.drawing.sheet import Series, Sheet, Style
from alicura_xl.drawing.table import Column, Table, stacked
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding
from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.report.by_plant import levels_of, plant_column, rule_off_plants
from alicura_xl.report.comparison import verdict
from alicura_xl.report.comparison.difference_table import NAME as DIFFERENCES
from alicura_xl.report.comparison.difference_table import differences_sheet
from alicura_xl.report.comparison.figures import SIDES, Comparison, PlantPair, Totals
from alicura_xl.solve.solution import PlantSolution

_CHANGE = Text("B − A", "B − A")
_SIGNED = "+#,##0.00;-#,##0.00;0.00"
_STORED = Text("Volume at the end", "Volumen al final")


def totals_table(comparison: Comparison) -> Table:
    """A row for each plant, and for a river their sum."""
    pairs, (ours, theirs) = comparison.plants, comparison.totals
    figures = (
        ("benefit", words.BENEFIT, comparison.a.case.currency),
        ("energy", words.ENERGY, "MWh"),
        ("spilled", words.SPILLED, "hm³"),
        ("final_volume", words.FINAL_VOLUME, "hm³"),
    )
    parts = (
        ("a", "A", [pair.a and Totals.of([pair.a]) for pair in pairs], ours),
        ("b", "B", [pair.b and Totals.of([pair.b]) for pair in pairs], theirs),
        ("change", _CHANGE, [pair.change for pair in pairs], comparison.change),
    )
    columns = [plant_column([pair.name for pair in pairs])]
    sums: dict[str, object] = {"plant": words.TOTAL}
    for figure, group, unit in figures:
        for suffix, title, rows, whole in parts:
            values = [getattr(row, figure) if row else np.nan for row in rows]
            columns.append(Column(f"{figure}_{suffix}", title, values, unit, group=group, width=11))
            sums[f"{figure}_{suffix}"] = getattr(whole, figure)
    return Table(columns, sums if comparison.is_river else None)


def _series(part: PlantSolution | None, periods: int) -> dict[str, Array]:
    if part is None:
        keys = ("level", "volume", "release", "spilled", "energy", "revenue")
        return dict.fromkeys(keys, np.full(periods, np.nan))
    plan = part.nonlinear.plan
    return {
        "level": levels_of(part.plant, plan.volume),
        **{k: getattr(plan, k) for k in ("volume", "release", "spilled", "energy", "revenue")},
    }


def periods_table(comparison: Comparison) -> Table:
    """Both nonlinear plans, with a row for each period and plant."""
    spans, tables = comparison.a.case.spans, []
    figures = (
        ("level", words.END_LEVEL, "m"),
        ("volume", _STORED, "hm³"),
        ("release", words.RELEASE, "hm³"),
        ("spilled", words.SPILLED, "hm³"),
        ("energy", words.ENERGY, "MWh"),
        ("revenue", words.REVENUE, comparison.a.case.currency),
    )
    for pair in comparison.plants:
        series = _series(pair.a, len(spans)), _series(pair.b, len(spans))
        columns = [plant_column([pair.name] * len(spans))] if comparison.is_river else []
        columns.append(words.month_column(spans))
        for key, group, unit in figures:
            for side, own in zip(SIDES, series, strict=True):
                columns.append(Column(f"{key}_{side.lower()}", side, own[key], unit, group=group))
        tables.append(Table(columns))
    return stacked(tables)


def comparison_sheets(comparison: Comparison, warnings: Sequence[Finding]) -> list[Sheet]:
    table = periods_table(comparison)
    page, placed = table_page(
        "comparison by period",
        Text("Both plans", "Ambos planes"),
        comparison.language,
        Text("Both plans, period by period", "Ambos planes, período por período"),
        comparison.names,
        table,
        frozen_columns=2 if comparison.is_river else 1,
    )
    if comparison.is_river:
        rule_off_plants(page, table)
    return [_summary(comparison, placed, warnings), differences_sheet(comparison), page.sheet]


def _summary(comparison: Comparison, periods: Placed, warnings: Sequence[Finding]) -> Sheet:
    table, language = totals_table(comparison), comparison.language
    name, widths = Text("Comparison", "Comparación"), table.widths(language)
    widths[0] = max(widths[0], 20)  # it also holds the warnings' cells
    page = Page("comparison", name, language, name, words.horizon(comparison.a.case), widths)
    page.note(comparison.names, Style(color=theme.NAVY))
    page.note(verdict.headline(comparison), theme.DECISION)
    page.note(verdict.about_gaps(comparison), theme.ALERT if comparison.is_doubtful else theme.NOTE)
    page.note(_pointers(comparison, len(warnings)))
    page.row += 1
    placed = page.table(_without_dust(table))
    for column in table.columns:
        if column.key.endswith("_change"):
            area = placed[column.key]._replace(bottom=placed.bottom + bool(table.totals))
            page.sheet.style(area, Style(_SIGNED, bold=True))
    page.row -= 1
    for caveat in verdict.caveats(comparison):
        page.note(caveat, theme.WARNING)
    page.note(_about_table(comparison))
    page.row += 1
    _draw_charts(page, comparison, periods)
    if warnings:
        page.heading(Text("Warnings", "Advertencias"))
    for finding in warnings:  # with no links, since the cells are in other workbooks
        page.note(finding, theme.WARNING)
    for assumed in verdict.assumptions(comparison):
        page.note(assumed)
    return page.sheet


def _without_dust(table: Table) -> Table:
    """Zeroes what is too small to show, which would otherwise appear as +0.00 or -0.00."""

    def cleaned(value: object) -> object:
        return 0.0 if isinstance(value, float) and abs(value) < 0.005 else value

    columns = [replace(one, values=list(map(cleaned, one.values))) for one in table.columns]
    return Table(columns, table.totals and {k: cleaned(v) for k, v in table.totals.items()})


def _pointers(comparison: Comparison, warnings: int) -> Text:
    return Text(
        "{differences}{where}{warnings}",
        "{differences}{where}{warnings}",
        differences=verdict.count_of_differences(comparison),
        where=Text(" See the sheet {name}.", " Vea la hoja {name}.", name=DIFFERENCES)
        if comparison.differences
        else "",
        warnings=Text(
            " Warnings, below: {count}.", " Advertencias, abajo: {count}.", count=warnings
        )
        if warnings
        else "",
    )


def _about_table(comparison: Comparison) -> Text:
    river = Text(
        " Water that is spilled at several plants counts at each.",
        " El agua que se vierte en varias centrales cuenta en cada una.",
    )
    return Text(
        "The figures are those of the nonlinear plans. The gaps bound only the total benefit: "
        "plans that earn almost the same may differ in the rest.{river}",
        "Las cifras son las de los planes no lineales. Las brechas solo acotan el beneficio total: "
        "planes que ganan casi lo mismo pueden diferir en lo demás.{river}",
        river=river if comparison.is_river else "",
    )


def _draw_charts(page: Page, comparison: Comparison, periods: Placed) -> None:
    """One chart for each lake, two to a row."""
    count, last = len(comparison.a.case.spans), len(page.sheet.widths)
    lakes = [
        (pair, periods.part(index * count, count))
        for index, pair in enumerate(comparison.plants)
        if any(part and part.plant.reservoir.stores for part in (pair.a, pair.b))
    ]
    middle = min(range(1, last), key=lambda c: abs(page.width_of(1, c) - page.width / 2))
    halves = [(1, last)] if len(lakes) == 1 else [(1, middle), (middle + 1, last)]
    for number, (pair, rows) in enumerate(lakes):
        left, right = halves[number % len(halves)]
        if left == 1:
            row = page.reserve(HEIGHT)
            if number and number % 4 == 2:  # or a printed page would end within a chart
                page.sheet.page_breaks.append(row - 1)
        key, figure, unit = _charted(pair)
        series = [
            Series(side, rows[f"{key}_{side.lower()}"], color, dashed=side == "B")
            for side, part, color in (("A", pair.a, theme.NAVY), ("B", pair.b, theme.ORANGE))
            if part and part.plant.reservoir.stores
        ]
        span = [rows.table[f"{key}_{one.name.lower()}"] for one in series]
        title = figure.render(page.language)
        title = f"{title}: {pair.name}" if comparison.is_river and pair.name else title
        place = row, left, page.width_of(left, right)
        page.sheet.charts.append(by_month(title, rows, series, place, unit, span, fixed_axis=True))


def _charted(pair: PlantPair) -> tuple[str, Text, str]:
    """A lake that is known by its volumes alone has no level to draw."""
    lakes = [part.plant.reservoir for part in (pair.a, pair.b) if part]
    if all(lake.has_levels for lake in lakes if lake.stores):
        return "level", words.END_LEVEL, "m"
    return "volume", _STORED, "hm³"
