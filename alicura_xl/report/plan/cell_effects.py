"""How each of the user's cells moves the limits that bind, in every period and at every plant."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from alicura_xl.model.case import Limit, Plant
from alicura_xl.model.cells import Cell
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.report.plan.binding import area_at, binding_periods
from alicura_xl.solve.problem import Change
from alicura_xl.solve.solution import CaseSolution, PlantSolution


class _Source(NamedTuple):
    """A cell, and a plant if all share the cell but each would need a number of its own."""

    cell: Cell
    plant: int | None


@dataclass
class CellEffect:
    """What easing one cell by one of its own units does."""

    limit: Limit  # the first that the cell sets
    plant: Plant
    changes: dict[int, Change] = field(default_factory=dict)  # by plant
    together: dict[int, Change] = field(default_factory=dict)  # if those that coincide go with it
    periods: set[int] = field(default_factory=set)  # in which it binds
    blocked_by: dict[Cell | None, Limit] = field(default_factory=dict)  # equally tight in some


def cell_effects(solution: CaseSolution) -> list[CellEffect]:
    """Every cell that sets a limit which binds in either model."""
    found: dict[_Source, CellEffect] = {}
    for part in solution.plants:
        binds = binding_periods(part)
        for kind, index, tightest in _tightest(part, binds):
            rates = [_rates(limit, part) for limit in tightest]
            for source, (limit, rate) in (item for own in rates for item in own.items()):
                effect = found.setdefault(source, CellEffect(limit, part.plant))
                # Limits that coincide give way only as far as the one that moves least.
                moves = [own[source][1] if source in own else 0.0 for own in rates]
                least = max(moves) if kind.is_minimum else min(moves)
                for changes, move in ((effect.changes, least), (effect.together, rate)):
                    change = changes.setdefault(part.index, {})
                    change.setdefault(kind, np.zeros(len(part.problem)))[index] = move
                if binds[kind][index]:
                    effect.periods.add(index)
                    pairs = zip(tightest, rates, strict=True)
                    effect.blocked_by |= {one.cell: one for one, own in pairs if source not in own}
    return [effect for effect in found.values() if effect.periods]


def _tightest(
    part: PlantSolution, binds: dict[LimitKind, np.ndarray]
) -> Iterator[tuple[LimitKind, int, list[Limit]]]:
    """A limit that does not bind in some period gains nothing there, and is passed over."""
    for kind, is_binding in binds.items():
        for index in np.flatnonzero(is_binding).tolist():
            yield kind, index, part.plant.periods[index].tightest(kind)


def _rates(limit: Limit, part: PlantSolution) -> dict[_Source, tuple[Limit, float]]:
    """How far a limit's value moves when each cell behind it is eased by one unit."""
    rates, limits = defaultdict[_Source, float](float), dict[_Source, Limit]()
    for followed, times in _with_followed(limit, 1.0):
        own = _as_level(followed, part.plant)
        if own.cell and (per_unit := _per_unit(own, part.plant)):
            source = _Source(own.cell, None if own.unit else part.index)
            rates[source] += times * per_unit * (-1 if own.kind.is_minimum else 1)
            limits.setdefault(source, own)
    noise = 1e-12 * max(abs(limit.value), 1.0)
    return {source: (limits[source], rate) for source, rate in rates.items() if abs(rate) > noise}


def _as_level(limit: Limit, plant: Plant) -> Limit:
    """An end of the curve is thought of as a level. Any other limit is left as it is."""
    key = "minimum" if limit.kind.is_minimum else "maximum"
    is_end = limit.unit is None and limit.name is SETTINGS[f"{key}_volume"].label
    if not (is_end and plant.reservoir.has_levels):
        return limit
    level = float(plant.reservoir.curve.level_at(limit.value))
    name = SETTINGS[f"{key}_level"].label
    return limit._replace(name=name, entered_as="level", unit="m", typed=level)


def _with_followed(limit: Limit, times: float) -> Iterator[tuple[Limit, float]]:
    for own in (limit, *limit.others):
        yield own, times
    for other, factor in limit.follows:
        yield from _with_followed(other, times * factor)


def _per_unit(limit: Limit, plant: Plant) -> float:
    """What one more of its cell's unit adds to a limit. A cell with no unit counts in hm³."""
    if limit.per_unit or limit.kind not in STORAGE_KINDS:
        return limit.per_unit
    unit = parse_unit(limit.unit or "")
    if unit is None or limit.entered_as != "level":
        return 1.0
    return unit.factor * float(area_at(plant.reservoir.curve, limit.kind, [limit.value])[0])
