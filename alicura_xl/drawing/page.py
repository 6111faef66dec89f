"""Lays out titles, notes, tables and charts down a result sheet."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle

from alicura_xl.drawing import theme
from alicura_xl.drawing.sheet import LINE, NOTICE_CELL, Area, Content, Sheet, Style
from alicura_xl.drawing.table import Column, Table, content
from alicura_xl.model.cells import Cell
from alicura_xl.model.text import Language, Text, render

_LONG = 500  # rows; a longer table links each cell once, since Excel is slow to make links


@dataclass(frozen=True)
class Placed:
    """Where a table's body landed, for charts and highlights."""

    sheet: str  # the sheet's key
    top: int
    bottom: int
    columns: dict[str, int]
    table: Table

    def __getitem__(self, key: str) -> Area:
        return Area(self.top, self.columns[key], self.bottom, self.columns[key])

    def cell(self, index: int, key: str) -> Area:
        return Area.cell(self.top + index, self.columns[key])

    def part(self, first: int, count: int) -> Placed:
        """Some of the rows, as if they were the whole table."""
        top = self.top + first
        return replace(self, top=top, bottom=top + count - 1, table=self.table.part(first, count))

    def row(self, index: int) -> Area:
        return Area(self.top + index, 1, self.top + index, max(self.columns.values()))


class Page:
    """Rows 1 and 2 hold the title and subtitle, row 3 is kept for a notice, and the rest flows.

    Users' formulas point at result cells, so put what varies in length last.
    """

    def __init__(
        self,
        key: str,
        name: Text,
        language: Language,
        title: Text,
        subtitle: Text,
        widths: Sequence[float],
    ) -> None:
        self.language: Language = language
        self.sheet = Sheet(key, name.render(language), tab_color=theme.BLUE)
        self.sheet.widths = dict(enumerate(widths, 1))
        self.write(1, 1, title, theme.TITLE)
        self.write(2, 1, subtitle, theme.SUBTITLE)
        self.sheet.heights[1] = 24
        self.row = NOTICE_CELL[0] + 1  # the next free row

    def write(self, row: int, column: int, value: object, style: Style | None = None) -> None:
        self.sheet.put(row, column, content(value, self.language))
        if style:
            self.sheet.style(Area.cell(row, column), style)

    def heading(self, text: Text) -> None:
        self.write(self.row, 1, text, theme.HEADING)
        self.sheet.heights[self.row] = 21
        self.row += 1

    def note(self, text: object, style: Style = theme.NOTE, link: Cell | None = None) -> None:
        """A paragraph across the page, after a link if one is given."""
        widths, first = list(self.sheet.widths.values()), 0
        if link:
            first = 1 if widths[0] > len(str(link)) else 2
            self._span(1, first, link, theme.LINK)
            self.sheet.links[self.row, 1] = link
        self._span(first + 1, len(widths), text, style)
        self.sheet.fit(
            self.row, render(text, self.language), sum(widths[first:]) / (1.1 if style.bold else 1)
        )
        self.row += 1

    def table(self, table: Table, *, frozen_columns: int = 0, stretch: bool = False) -> Placed:
        """Draw a table and a blank row. `stretch` widens its last column to the page's edge."""
        columns, first = table.columns, self.row
        edge = len(self.sheet.widths) if stretch else len(columns)
        widths = [self.sheet.widths[index] for index in range(1, edge + 1)]
        widths[len(columns) - 1 :] = [sum(widths[len(columns) - 1 :])]
        self._groups(table)
        header = self.row
        rows: list[list[Content]] = [[c.header(self.language) for c in columns]]
        rows += table.body(self.language, dates=True)
        if table.totals:
            rows.append([content(table.totals.get(c.key), self.language) for c in columns])
        self.sheet.rows.extend([] for _ in range(header - 1 - len(self.sheet.rows)))
        self.sheet.rows.extend(rows)
        last = header + len(rows) - 1

        self.sheet.style(Area(header, 1, header, edge), theme.HEADER)
        if last > header:
            self.sheet.style(Area(header + 1, 1, last, edge), theme.BODY)
        if table.totals:
            self.sheet.style(Area(last, 1, last, edge), theme.TOTAL)
        for index, (column, width) in enumerate(zip(columns, widths, strict=True), 1):
            self.sheet.fit(header, column.header(self.language), width / 1.1)  # bold is wider
            self._column(column, Area(header, index, last, index), width)
        if edge > len(columns):
            self.sheet.merges += [Area(r, len(columns), r, edge) for r in range(header, last + 1)]
        if frozen_columns:
            self.sheet.freeze, self.sheet.repeat_rows = (header, frozen_columns), (first, header)
        self.row = last + 2
        places = {column.key: index for index, column in enumerate(columns, 1)}
        return Placed(self.sheet.key, header + 1, header + len(table), places, table)

    def reserve(self, height: float) -> int:
        """Leave room for a chart of this height, and return its first row."""
        row = self.row
        self.row += math.ceil(height / LINE) + 1
        return row

    @property
    def width(self) -> float:
        return self.width_of(1, len(self.sheet.widths))

    def width_of(self, first: int, last: int) -> float:
        """Returns the width in points that a chart may take over these columns."""
        return sum(7 * self.sheet.widths[c] + 5 for c in range(first, last + 1)) * 0.75 - 2

    def _span(self, left: int, right: int, text: object, style: Style) -> None:
        area = Area(self.row, left, self.row, right)
        self.write(self.row, left, text)
        self.sheet.style(area, theme.NOTE)
        self.sheet.style(area, style)
        if right > left:
            self.sheet.merges.append(area)

    def _groups(self, table: Table) -> None:
        groups = table.groups(self.language)
        for (name, columns), fill in zip(groups, cycle((theme.PALE, theme.SKY))):
            style = theme.GROUP._replace(fill=fill, wrap=False)
            self._span(columns.start + 1, columns.stop, name, style)
        self.row += bool(groups)

    def _column(self, column: Column, area: Area, width: float) -> None:
        """Format a column; `area` includes its header."""
        if column.number_format:
            self.sheet.style(area, Style(number_format=column.number_format, align="right"))
            return
        indent = int(area.left > 1)  # keeps text clear of the numbers to its left
        self.sheet.style(area, Style(align="left", wrap=True, indent=indent))
        linked: set[Cell] = set()
        for row, value in enumerate(column.values, area.top + 1):
            text = self.sheet.rows[row - 1][area.left - 1]
            if isinstance(text, str):
                self.sheet.fit(row, text, width - indent)
            if isinstance(value, Cell) and (area.bottom - area.top < _LONG or value not in linked):
                linked.add(value)
                self.sheet.links[row, area.left] = value
                self.sheet.style(Area.cell(row, area.left), theme.LINK)


def table_page(
    key: str,
    name: Text,
    language: Language,
    title: Text,
    subtitle: Text,
    table: Table,
    *,
    frozen_columns: int = 1,
) -> tuple[Page, Placed]:
    """A sheet that starts with one table, whose headers stay in view."""
    page = Page(key, name, language, title, subtitle, table.widths(language))
    return page, page.table(table, frozen_columns=frozen_columns)
