"""What the reader understood of each input, for the user to confirm."""

from __future__ import annotations

from typing import NamedTuple

from alicura_xl.model.cells import Range
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.model.units import Quantity, Unit


class InputRead(NamedTuple):
    name: Text  # of the setting, the column or the series
    cells: Range
    values: int  # how many
    unit: Unit | None = None
    step: Text | None = None  # of the rows as they were given
    first: Span | None = None
    last: Span | None = None
    note: Text | None = None
    plant: str = ""
    shows: Text | str = ""  # the cell's content, or the least and the greatest of several
    quantities: tuple[Quantity, ...] = ()  # those that its unit may be of; the first is the default
    is_detail: bool = False  # one cell of a column that has its own entry

    @property
    def is_assumed(self) -> bool:
        """Whether the workbook names no unit for it."""
        return self.unit is not None and self.unit.is_assumed
