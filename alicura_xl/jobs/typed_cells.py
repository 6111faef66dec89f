"""A number as it is typed in one of the user's cells, and a copy of the inputs to type it in."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TypeGuard

from alicura_xl.model.case import Limit, PlanningCase, Plant
from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.formats import Formatted, format_shows, with_rows
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language, Text
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import Quantity
from alicura_xl.read.cells.block import Block
from alicura_xl.read.cells.numbers import is_numeric, parse_written

Blocks = Sequence[Block | None]


@dataclass(frozen=True)
class InputCells:
    """The cells that a case was read from, and the reader, whose second argument is
    `open_future`.
    """

    blocks: Blocks
    reader: Callable[[Blocks, bool], PlanningCase]

    def at(self, cell: Cell) -> Value:
        values = (block.at(cell.row, cell.column) for block in self.blocks if _has(block, cell))
        return next(values, None)

    def typed(self, values: Mapping[Cell, Value]) -> InputCells:
        """A copy with these values typed in."""
        return replace(self, blocks=[block and _typed(block, values) for block in self.blocks])


def _has(block: Block | None, cell: Cell) -> TypeGuard[Block]:
    if block is None or block.sheet != cell.sheet:
        return False
    row, column = cell.row - block.row, cell.column - block.column
    return 0 <= row < len(block.rows) and 0 <= column < len(block.rows[row])


def _typed(block: Block, values: Mapping[Cell, Value]) -> Block:
    own = {cell: value for cell, value in values.items() if _has(block, cell)}
    rows = list(block.rows)
    for cell, value in own.items():
        row = rows[cell.row - block.row] = list(rows[cell.row - block.row])
        row[cell.column - block.column] = value
    return replace(block, rows=with_rows(block.rows, rows)) if own else block


@dataclass(frozen=True)
class TypedCell:
    """What a cell holds now, which says how another number is to be written in it."""

    held: Value

    @property
    def is_word(self) -> bool:
        return not is_numeric(self.held)

    @property
    def unit(self) -> str:
        """The unit that is written after the number, or that a percent format adds."""
        if isinstance(self.held, Formatted):
            return "%" if format_shows(self.held.code).scale == 100 else ""
        written = parse_written(self.held) if isinstance(self.held, str) else None
        return written.unit if written else ""

    @property
    def number(self) -> float:
        """The number as it is typed. For text that can be read in two ways, it is the smaller."""
        if isinstance(self.held, str):
            written = parse_written(self.held)
            return min(written.readings.values()) if written else 0.0
        return (
            float(self.held) * (100 if self.unit else 1)
            if isinstance(self.held, int | float)
            else 0.0
        )

    def to_type(self, number: float, language: Language) -> float | str:
        """What to type for another number, with the cell's own unit and decimal mark."""
        if not self.unit:
            return number
        written = parse_written(self.held) if isinstance(self.held, str) else None
        mark = "," if language == "es" else "."
        if written and len(written.readings) == 1:  # the cell shows which mark its author uses
            [mark] = written.readings
        figures = digits(number).render("en")
        if len(figures.partition(".")[2]) == 3:  # "1.234" might be read as thousands
            figures += "0"
        return figures.replace(".", mark) + ("%" if self.unit == "%" else f" {self.unit}")

    def holding(self, number: float, language: Language) -> Value:
        """What the cell holds once that is typed."""
        if isinstance(self.held, Formatted):
            return Formatted(number / 100 if self.unit else number, self.held.code)
        return self.to_type(number, language)

    def number_for(self, plant: Plant, span: Span, limit: Limit, value: float) -> float:
        """The number that would give one of this cell's limits another value."""
        bare = parse_unit(limit.unit or "")
        own = parse_unit(self.unit) or bare
        if math.isinf(value) or bare is None or own is None:
            return value
        if limit.entered_as == "level":
            return float(plant.reservoir.curve.level_at(value)) / own.factor
        number = limit.typed + (value - limit.value) / (limit.per_unit or 1.0)
        if own.quantity is bare.quantity:
            return number * bare.factor / own.factor
        if own.quantity is Quantity.PERCENT:
            installed = plant.reservoir.installed_power
            return 100 * number * bare.factor / (installed.value if installed else math.nan)
        return number * bare.scale(own.quantity, span.month) / own.factor


def digits(number: float) -> Text:
    """Every digit that is to be typed, with no mark for thousands."""
    figures = format(Decimal(f"{number + 0.0:.12g}"), "f")
    return Text(figures, figures.replace(".", ","))


def rounded(number: float, old: float, furthest: float) -> tuple[float, int]:
    """Rounds away from the old number, and gives the decimals kept: two, but four to seven figures.

    It keeps more where rounding would pass the furthest number that the cell admits.
    """
    sign, size = 1 if furthest > old else -1, max(abs(number), 1e-3 * abs(old))
    whole = math.floor(math.log10(size)) + 1 if size else 2
    first = min(max(2, 4 - whole), 7 - whole)
    for decimals in range(first, 12 - whole):
        # A millionth of the last digit is the solver's rounding, and no reason for one more.
        steps = math.ceil(round(sign * number * 10.0**decimals, 6))
        safe = round(sign * steps / 10.0**decimals, decimals) + 0.0
        if sign * (safe - furthest) <= 1e-12 * size:
            return safe, first
    return round(furthest, 12 - whole) + 0.0, first
