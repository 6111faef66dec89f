"""Draws the charts that result sheets declare as a matplotlib figure."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.sheet import Area, Chart, Content, Sheet
from alicura_xl.model.text import Language

_CHART_SIZE = (6.4, 3.5)  # inches
_SPANISH_MARKS = str.maketrans(",.", ".,")


def figure_of(sheets: Sequence[Sheet], language: Language) -> Any:
    """Draws the charts of Summary, or those of a study's sheets, two in a row."""
    try:
        from matplotlib import pyplot
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            "plot() needs matplotlib, which alicura-xl has as its optional extra “plot”. Install "
            "it with: pip install matplotlib",
            name="matplotlib",
        ) from error
    by_key = {sheet.key: sheet for sheet in sheets}
    shown = [by_key["summary"]] if "summary" in by_key else sheets
    charts = [chart for sheet in shown for chart in sheet.charts]
    if not charts:
        raise ValueError("This result has no charts. Its figures are in table().")
    columns = min(len(charts), 2)
    rows = math.ceil(len(charts) / columns)
    size = (columns * _CHART_SIZE[0], rows * _CHART_SIZE[1])
    figure = pyplot.figure(figsize=size, layout="constrained")
    for number, chart in enumerate(charts, 1):
        axes = figure.add_subplot(rows, columns, number)
        _draw_series(axes, chart, by_key[chart.data_sheet])
        _draw_frame(axes, chart, by_key[chart.data_sheet], language)
    return figure


def _cells(sheet: Sheet, area: Area) -> list[Content]:
    rows = sheet.rows[area.top - 1 : area.bottom]
    return [row[area.left - 1] if area.left <= len(row) else None for row in rows]


def _plain(text: str) -> str:
    """matplotlib would take the words between two dollar signs for a formula."""
    return text.replace("$", r"\$")


def _draw_series(axes: Any, chart: Chart, sheet: Sheet) -> None:
    places = np.arange(chart.categories.bottom - chart.categories.top + 1)
    columns = [series for series in chart.series if series.kind == "column"]
    stacked, handles = np.zeros(len(places)), []
    for series in chart.series:
        cells = _cells(sheet, series.values)
        values = np.array([cell if isinstance(cell, int | float) else np.nan for cell in cells])
        look = {"color": series.color, "label": _plain(series.name)}
        if series.kind == "line":
            style = {"linestyle": "--" if series.dashed else "-", "linewidth": series.width}
            marker = "o" if len(places) == 1 else None  # one point makes no line
            handles += axes.plot(places, values, marker=marker, **style, **look)
        elif series.kind == "column":
            width = 0.7 / len(columns)
            offset = width * (columns.index(series) - (len(columns) - 1) / 2)
            handles.append(axes.bar(places + offset, values, width, **look))
        else:
            below, stacked = stacked, stacked + np.nan_to_num(values)
            if series.color:
                handles.append(axes.fill_between(places, below, stacked, linewidth=0, **look))
    axes.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.1),
        ncols=min(len(handles), 4),
        frameon=False,
        fontsize=8,
    )


def _draw_frame(axes: Any, chart: Chart, sheet: Sheet, language: Language) -> None:
    labels = [
        f"{cell:%Y-%m-%d}" if isinstance(cell, date) else _plain(str(cell))
        for cell in _cells(sheet, chart.categories)
    ]
    axes.set_xticks(range(0, len(labels), chart.label_every), labels[:: chart.label_every])
    axes.set_title(_plain(chart.title), color=theme.NAVY, fontsize=11)
    axes.set_ylabel(_plain(chart.y_title), color=theme.GREY)
    if chart.y_range:
        axes.set_ylim(chart.y_range)

    def number(value: float, _: object) -> str:
        text = f"{round(value, 9) + 0.0:,.12g}"
        return text.translate(_SPANISH_MARKS) if language == "es" else text

    axes.yaxis.set_major_formatter(number)
    axes.tick_params(colors=theme.GREY, labelsize=7.5)
    axes.grid(axis="y", color=theme.RULE, linewidth=0.5)
    axes.set_axisbelow(True)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.spines["bottom"].set_color(theme.RULE)
