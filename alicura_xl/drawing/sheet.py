"""A sheet as plain data. The file writer draws all of it; the live writer leaves out printing."""

from __future__ import annotations

import math
import textwrap
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from alicura_xl.model.cells import Cell, CellError, column_letters, put_cell

# A str is always written as text, whatever it looks like. Results hold no bool or error.
Content = str | float | int | None | bool | date | CellError

# The sheet-scoped defined name that marks a result sheet as ours; see `Sheet.owner_mark`.
OWNER_NAME = "alicura_xl_sheet"
# A later solve in Excel replaces only the cells of this name, and the charts named like this.
EXTENT_NAME = "alicura_xl_cells"
CHART_NAME = "alicura_xl chart {number}"

LINE = 15.0  # points, the height of a row of text
_TALLEST_ROW = 409.0  # Excel's limit
_WIDEST_PAGE = 290  # characters; more would print too small to read


class Area(NamedTuple):
    """A rectangle of cells, counted from 1, ends included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def cell(cls, row: int, column: int) -> Area:
        return cls(row, column, row, column)

    @property
    def address(self) -> str:
        return f"{column_letters(self.left)}{self.top}:{column_letters(self.right)}{self.bottom}"


class Style(NamedTuple):
    """`None` leaves an attribute as an earlier style set it. Colours are "#RRGGBB"."""

    number_format: str | None = None  # in Excel's English notation
    bold: bool | None = None
    italic: bool | None = None
    size: float | None = None
    color: str | None = None
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    valign: Literal["top", "center", "bottom"] | None = None
    wrap: bool | None = None
    indent: int | None = None
    line: str | None = None  # the colour of a thin line under every row
    box: str | None = None  # the colour of a thin line round every cell


DATE_FORMAT = "yyyy-mm-dd"
_DATE = Style(number_format=DATE_FORMAT)  # without a format a date shows as a serial number


@dataclass(frozen=True)
class Series:
    name: str
    values: Area
    color: str
    kind: Literal["line", "column", "area"] = "line"  # areas stack; one with no colour is unseen
    dashed: bool = False
    width: float = 2.0  # of a line, in points


@dataclass(frozen=True)
class Chart:
    """A native chart with its legend below. Columns or areas are listed before lines."""

    title: str
    data_sheet: str  # the key of the sheet that holds the categories and the series
    categories: Area
    series: tuple[Series, ...]
    row: int  # of the top left corner
    column: int
    width: float  # points
    height: float
    y_title: str
    y_format: str = "#,##0"
    y_range: tuple[float, float] | None = None
    label_every: int = 1  # categories between labels
    x_format: str | None = None  # of categories that are dates; that of their cells


@dataclass(frozen=True)
class Validation:
    """A list of choices, or else a number (between the limits, where given)."""

    area: Area
    error: str
    choices: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    whole: bool = False
    strict: bool = True  # False only warns


@dataclass
class Sheet:
    """Printed on A4, `pages_wide`, without gridlines, with its name and page in the footer."""

    key: str  # the same in every language: "summary", "plan"…
    name: str
    is_result: bool = True  # False for input sheets, which belong to the user
    rows: list[list[Content]] = field(default_factory=list)  # from A1; may differ in length
    styles: list[tuple[Area, Style]] = field(default_factory=list)  # later ones win
    widths: dict[int, float] = field(default_factory=dict)  # by column, in characters
    heights: dict[int, float] = field(default_factory=dict)  # by row, in points
    # By row and column, in English. Only our own templates have any; the live writer draws none.
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    links: dict[tuple[int, int], Cell] = field(default_factory=dict)  # (row, column) to target
    heat_maps: list[Area] = field(default_factory=list)  # coloured by value, in `HEAT_COLORS`
    validations: list[Validation] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    filtered: Area | None = None  # a table and its header, which get filter buttons in a file
    freeze: tuple[int, int] = (0, 0)  # rows and columns that stay in view
    repeat_rows: tuple[int, int] | None = None  # first and last, on every printed page
    page_breaks: list[int] = field(default_factory=list)  # rows that start a printed page
    landscape: bool = True
    tab_color: str | None = None

    @property
    def owner_mark(self) -> str:
        """The text of `OWNER_NAME`. It holds the name, so that a user's copy is not ours."""
        return f"{self.key}|{self.name}"

    @property
    def extent(self) -> Area:
        """The rectangle from A1 that holds every cell we draw."""
        areas = [*(area for area, _ in self.styles), *self.merges]
        bottom = max([1, len(self.rows), *(area.bottom for area in areas)])
        right = max([1, *self.widths, *map(len, self.rows), *(area.right for area in areas)])
        return Area(1, 1, bottom, right)

    @property
    def pages_wide(self) -> int:
        """Each page repeats the frozen columns."""
        return math.ceil(sum(self.widths.values()) / _WIDEST_PAGE) if self.freeze[1] else 1

    def put(self, row: int, column: int, value: Content) -> None:
        put_cell(self.rows, row, column, value)

    def style(self, area: Area, style: Style) -> None:
        self.styles.append((area, style))

    def fit(self, row: int, text: str, width: float) -> None:
        """Excel does not fit merged rows to their text, so heights are estimated here."""
        fits = max(int(width * 1.05), 1)
        if len(text) > fits or "\n" in text:
            shown = text[: 30 * fits]  # more would not fit in the tallest row
            lines = sum(len(textwrap.wrap(part, fits)) or 1 for part in shown.split("\n"))
            height = max(self.heights.get(row, 0), lines * LINE + 2)
            self.heights[row] = min(height, _TALLEST_ROW)

    def cell_styles(self) -> dict[tuple[int, int], Style]:
        """Merges each cell's layers of style into one, keyed by row and column."""
        styles = {
            (row, column): _DATE
            for row, values in enumerate(self.rows, 1)
            for column, value in enumerate(values, 1)
            if isinstance(value, date)
        }
        for area, layer in self.styles:
            changes = {name: value for name, value in layer._asdict().items() if value is not None}
            layered: dict[Style | None, Style] = {None: layer}
            for row in range(area.top, area.bottom + 1):
                for column in range(area.left, area.right + 1):
                    below = styles.get((row, column))
                    if below is not None and below not in layered:
                        layered[below] = below._replace(**changes)
                    styles[row, column] = layered[below]
        return styles


# On every result sheet this cell is left empty, for the live writer's "out of date" notice.
NOTICE_CELL = (3, 1)
HEAT_COLORS = ("#F4F9FD", "#A9D0EA", "#F2B36B")  # lowest, median, highest
