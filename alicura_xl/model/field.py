"""The declaration of one column of an input sheet."""

from __future__ import annotations

from dataclasses import dataclass

from alicura_xl.model.text import Text
from alicura_xl.model.units import Quantity


@dataclass(frozen=True, eq=False)
class Field:
    """A column, with its header in both languages and the other headers that are accepted.

    Its numbers may come in a unit of any of `quantities`. The first gives the default unit.
    """

    key: str
    label: Text
    quantities: tuple[Quantity, ...] = ()
    aliases: str = ""  # separated by commas
