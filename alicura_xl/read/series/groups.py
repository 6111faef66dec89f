"""Finds the column of labels by which one table holds several series: regions, stations, plants."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from typing import NamedTuple

from alicura_xl.read.cells.block import Block
from alicura_xl.read.cells.names import shown
from alicura_xl.read.cells.numbers import is_numeric

_REPEATS = 0.2  # the share of repeated dates from which they are no mistake
_MOST_COLUMNS = 30


class Group(NamedTuple):
    names: tuple[str, ...]  # the first is the one to show
    rows: list[int]


class Groups(NamedTuple):
    column: int
    groups: list[Group]


def find_groups(
    block: Block, times: Mapping[int, Hashable], skip: Collection[int], codes: Collection[int] = ()
) -> Groups | None:
    """`times` is by row. A label is a text, or a number in one of the columns `codes`."""
    repeats = len(times) - len(set(times.values()))
    if repeats <= _REPEATS * len(times):
        return None
    columns = sorted({column for row in times for column in block.filled[row]} - set(skip))
    labels = {}
    for column in columns[:_MOST_COLUMNS]:
        values = {row: block.at(*block.origin(row, column)) for row in times}
        distinct = set(values.values())
        if len(distinct) > 1 and (column in codes or not any(map(is_numeric, distinct))):
            labels[column] = {row: _label(value) for row, value in values.items()}
    keys: dict[int, tuple[str, ...]] = dict.fromkeys(times, ())
    chosen = []
    while labels and repeats > _REPEATS * len(times) / 4:
        left = {c: _repeats(times, keys, own) for c, own in labels.items()}
        best = min(left, key=lambda c: (left[c], len(set(labels[c].values()))))
        if left[best] > 0.9 * repeats or len(set(labels[best].values())) == len(times) > 12:
            break
        repeats, own = left[best], labels.pop(best)
        keys = {row: (*key, own[row]) for row, key in keys.items()}
        chosen.append(best)
    if not chosen:
        return None
    members: dict[tuple[str, ...], list[int]] = {}
    for row, key in keys.items():
        members.setdefault(key, []).append(row)
    groups = [
        Group((" / ".join(key), *_other_names(labels, rows)), rows) for key, rows in members.items()
    ]
    return Groups(chosen[0], groups)


def _label(value: object) -> str:
    return value if isinstance(value, str) else "–" if value is None else shown(value)


def _repeats(
    times: Mapping[int, Hashable], keys: Mapping[int, Hashable], labels: Mapping[int, str]
) -> int:
    return len(times) - len({(time, keys[row], labels[row]) for row, time in times.items()})


def _other_names(labels: Mapping[int, Mapping[int, str]], rows: list[int]) -> list[str]:
    """A region may have a name beside its code."""
    return [own[rows[0]] for own in labels.values() if len({own[row] for row in rows}) == 1]
