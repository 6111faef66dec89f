"""One input that differs between the cases A and B, and how their items are paired."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from alicura_xl.model.cells import Cell, Range
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text

T = TypeVar("T")

FOR_STUDIES = Text("Only the studies use it.", "Solo lo usan los estudios.")
YES, NO = Text("yes", "sí"), Text("no", "no")


class Entry(NamedTuple):
    """What one case has for an input. The value is `None` if it has nothing."""

    value: float | Text | str | None = None
    unit: Text | str = ""
    cell: Cell | Range | None = None
    other_cells: tuple[Cell | None, ...] = ()  # of a limit that several rows set in one period

    @property
    def cells(self) -> list[Cell | Range]:
        return [cell for cell in (self.cell, *self.other_cells) if cell]


class Change(NamedTuple):
    name: Text
    a: Entry
    b: Entry
    span: Span | None = None  # None for an input that does not go by period
    note: Text | None = None


def same(a: object, b: object) -> bool:
    """Numbers may differ by the rounding that a change of unit leaves."""
    if isinstance(a, float | int) and isinstance(b, float | int):
        return math.isclose(a, b, rel_tol=1e-11, abs_tol=1e-12)
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) == len(b) and all(map(same, a, b))
    return a == b


def changed(
    name: Text, a: Entry, b: Entry, span: Span | None = None, note: Text | None = None
) -> Iterator[Change]:
    """Yields the change, if there is one. Both entries must be in the same unit."""
    if not same(a.value, b.value):
        yield Change(name, a, b, span, note)


def paired(
    a: Sequence[T], b: Sequence[T], *keys: Callable[[T], object]
) -> list[tuple[T | None, T | None]]:
    """Pairs items by the first key, those that remain by the next, and so on.

    An item that no key pairs comes with `None`.
    """
    partners: dict[int, int] = {}
    free = list(range(len(b)))
    for key in keys:
        for index, item in enumerate(a):
            if index not in partners:
                wanted = key(item)
                found = next((other for other in free if same(wanted, key(b[other]))), None)
                if found is not None:
                    partners[index] = found
                    free.remove(found)
    pairs: list[tuple[T | None, T | None]] = [
        (item, b[partners[index]] if index in partners else None) for index, item in enumerate(a)
    ]
    return pairs + [(None, b[other]) for other in free]


def in_order(_: object) -> None:
    """A last key for `paired`, which pairs whatever remains as it comes."""
