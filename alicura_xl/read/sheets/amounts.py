"""What a typed number comes to over some days, and the limit of a period made of several parts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from math import fsum
from typing import Literal, NamedTuple

from alicura_xl.model.case import Limit
from alicura_xl.model.cells import Cell
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.text import Text
from alicura_xl.model.units import Quantity, Unit
from alicura_xl.read.sheets.calendar import Piece

_A_DAY = {Quantity.FLOW: 86_400, Quantity.POWER: 24e6, Quantity.RATE: 1e6}  # in millionths
_ENTERED: dict[Quantity, Literal["volume", "level", "flow", "power", "energy", "rate"]] = {
    Quantity.VOLUME: "volume",
    Quantity.LEVEL: "level",
    Quantity.FLOW: "flow",
    Quantity.POWER: "power",
    Quantity.PERCENT: "power",
    Quantity.ENERGY: "energy",
    Quantity.RATE: "rate",
    Quantity.DEPTH: "rate",
}


class Amount(NamedTuple):
    """A number in the model's unit of its `quantity`."""

    number: float
    quantity: Quantity
    cell: Cell
    bare: Unit | None  # what a number typed alone in that cell would be in
    days: int = 0  # that a volume, an energy or a depth is for; 0 is a month

    def over(self, piece: Piece) -> float:
        """Returns what this comes to over a piece's days, in hm³, MWh or m."""
        return self.number * self._scale(self.quantity, piece)

    def _scale(self, quantity: Quantity, piece: Piece) -> float:
        if quantity in _A_DAY:
            return piece.days * _A_DAY[quantity] / 1e6
        share = piece.days / (self.days or piece.month_days)
        return share / 1e3 if quantity is Quantity.DEPTH else share

    def passing(self, kind: LimitKind, name: Text, piece: Piece, times: float = 1.0) -> Limit:
        """A limit on what passes in these days, multiplied by `times`."""
        each = self.bare.factor * self._scale(self.bare.quantity, piece) if self.bare else 0.0
        return self.limit(kind, name, self.over(piece) * times, each * times)

    def stored(self, kind: LimitKind, name: Text, volume: float) -> Limit:
        is_volume = self.bare is not None and self.bare.quantity is Quantity.VOLUME
        return self.limit(kind, name, volume, self.bare.factor if self.bare and is_volume else 0.0)

    def limit(self, kind: LimitKind, name: Text, value: float, per_unit: float) -> Limit:
        unit = self.bare or self.quantity.unit
        typed = value / per_unit if per_unit else self.number / unit.factor
        symbol = self.bare.symbol if self.bare else None
        return Limit(kind, value, name, self.cell, _ENTERED[unit.quantity], symbol, typed, per_unit)


def combined(parts: Sequence[tuple[Piece, list[Limit]]]) -> tuple[Limit, ...]:
    """Joins the limits of a period's pieces. A limit on storage counts only on the last day."""
    if len(parts) == 1:
        return tuple(parts[0][1])
    keys = dict.fromkeys((one.kind, one.name) for _, limits in parts[::-1] for one in limits)
    found = (_combined(*key, parts[-1:] if key[0] in STORAGE_KINDS else parts) for key in keys)
    return tuple(limit for limit in found if limit)


def _combined(
    kind: LimitKind, name: Text, parts: Sequence[tuple[Piece, list[Limit]]]
) -> Limit | None:
    """Adds up one limit over the pieces.

    Where a maximum holds on some days only, the other days count at their own tightest limit. An
    outage of two days thus leaves the other five to the turbines' capacity.
    """
    own = [next((x for x in xs if x.kind is kind and x.name is name), None) for _, xs in parts]
    if not (by_cell := _by_cell(own, [piece for piece, _ in parts])):
        return None
    is_partial = len(by_cell[0]) < len(parts)
    counted = list(filter(None, own))
    if is_partial and not kind.is_minimum and not (counted := _tightest_of_each(kind, parts)):
        return None
    value = fsum(limit.value for limit in counted)
    follows = [pair for one in counted for pair in (one.follows if one in own else [(one, 1.0)])]
    first, *others = (
        same[0]._replace(value=value, per_unit=fsum(x.per_unit for x in same), follows=())
        for same in by_cell
    )
    return first._replace(others=tuple(others), follows=tuple(follows), is_partial=is_partial)


def _by_cell(limits: list[Limit | None], pieces: list[Piece]) -> list[list[Limit]]:
    """Groups the pieces' limits by their cell, with the cell that sets most days first."""
    days = Counter[Cell | None]()
    for piece, limit in zip(pieces, limits, strict=True):
        if limit:
            days[limit.cell] += piece.days
    return [[x for x in limits if x and x.cell == cell] for cell, _ in days.most_common()]


def _tightest_of_each(kind: LimitKind, parts: Sequence[tuple[Piece, list[Limit]]]) -> list[Limit]:
    """The limits that add up to the most of this kind over the pieces; none if one is unlimited."""
    by_piece = [_tightest(kind, limits) for _, limits in parts]
    return [limit for limits in by_piece for limit in limits] if all(by_piece) else []


def _tightest(kind: LimitKind, limits: list[Limit]) -> list[Limit]:
    """The limits that add up to the most of this kind; none if it is unlimited."""
    own = sorted((limit for limit in limits if limit.kind is kind), key=lambda limit: limit.value)
    if kind is LimitKind.MAX_RELEASE and not own:  # no rule: all that the works can pass
        works = _tightest(LimitKind.MAX_TURBINED, limits), _tightest(LimitKind.MAX_SPILLED, limits)
        return [*works[0], *works[1]] if all(works) else []
    return own[:1]
