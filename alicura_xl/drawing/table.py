"""A table of results, described once for sheets, cell functions and pandas."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.sheet import Content
from alicura_xl.model.spans import Days
from alicura_xl.model.text import Language, Text, render


@dataclass(frozen=True)
class Column:
    """Values are numbers, `None`, str, or anything that renders: Text, Month, Cell (a link)."""

    key: str  # its name in pandas, and so public
    title: Text | str
    values: Sequence[object] | np.ndarray
    unit: Text | str = ""
    number_format: str | None = theme.DECIMAL  # None for a column of text
    group: Text | None = None  # a heading above neighbouring columns
    width: float = 9  # characters; a column of numbers grows to fit them

    def header(self, language: Language, separator: str = "\n") -> str:
        title, unit = render(self.title, language), render(self.unit, language)
        return f"{title}{separator}({unit})" if unit else title


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    totals: dict[str, object] | None = None  # a last row on the sheet, by column key

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def __getitem__(self, key: str) -> np.ndarray:
        return np.asarray(next(column.values for column in self.columns if column.key == key))

    def part(self, first: int, count: int) -> Table:
        """Some of the rows, without the totals."""
        return Table([replace(c, values=c.values[first : first + count]) for c in self.columns])

    def widths(self, language: Language) -> list[float]:
        """Wide enough that no number shows as #### and no word of a header breaks."""
        widths = []
        for column in self.columns:
            needed = max(map(len, column.header(language).split()), default=0) * 1.1 + 1.5
            if column.number_format:
                values = [*column.values, (self.totals or {}).get(column.key)]
                sizes = [abs(v) for v in values if isinstance(v, float) and math.isfinite(v)]
                decimals = len(column.number_format.partition(".")[2])
                needed = max(needed, len(f"{max(sizes, default=0):,.{decimals}f}") + 2)
            widths.append(max(column.width, needed))
        for name, places in self.groups(language):
            lacking = 1.1 * len(name) + 1.5 - sum(widths[places])
            widths[places.stop - 1] += max(lacking, 0)
        return [float(math.ceil(width)) for width in widths]

    def groups(self, language: Language) -> list[tuple[str, slice]]:
        """Each heading above a run of columns, and which columns those are."""
        names = [column.group.render(language) if column.group else "" for column in self.columns]
        runs = [(name, list(run)) for name, run in groupby(range(len(names)), names.__getitem__)]
        return [(name, slice(run[0], run[-1] + 1)) for name, run in runs if name]

    def body(self, language: Language, *, dates: bool = False) -> list[list[Content]]:
        """Returns the rows. With `dates`, a week or a day is a real date, for formulas."""
        columns = [
            [v.first if dates and type(v) is Days else content(v, language) for v in column.values]
            for column in self.columns
        ]
        return [list(row) for row in zip(*columns, strict=True)]

    def grid(self, language: Language) -> list[list[Content]]:
        """One header row, then the body: what a cell function spills."""
        headers: list[Content] = [
            (f"{c.group.render(language)}: " if c.group else "") + c.header(language, " ")
            for c in self.columns
        ]
        return [headers, *self.body(language)]


def stacked(tables: Sequence[Table]) -> Table:
    """Puts tables one under another, matching columns by key. An absent column is left blank."""
    keys: list[str] = []
    for table in tables:
        place = len(keys)
        for column in reversed(table.columns):
            if column.key not in keys:
                keys.insert(place, column.key)
            place = keys.index(column.key)
    by_key = [{column.key: column for column in table.columns} for table in tables]
    columns = []
    for key in keys:
        alike = [own[key] for own in by_key if key in own]
        values = [
            value
            for table, own in zip(tables, by_key, strict=True)
            for value in (own[key].values if key in own else [None] * len(table))
        ]
        finest = max(alike, key=lambda column: len(column.number_format or ""))
        columns.append(replace(finest, values=values, width=max(one.width for one in alike)))
    return Table(columns)


def content(value: object, language: Language) -> Content:
    """What a cell shows for a value. Excel has no infinity, so that is text."""
    if isinstance(value, float):
        if math.isfinite(value):
            return float(value) + 0.0
        return None if math.isnan(value) else "∞" if value > 0 else "−∞"
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.integer):
        return int(value)
    return render(value, language)
