"""The limits that bind, each with what easing it gains in the unit that people state it in."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from alicura_xl.model.case import Limit, Period, Plant
from alicura_xl.model.curve import Array, Curve
from alicura_xl.model.limits import RAMP_KINDS, STORAGE_KINDS, LimitKind, Restricts
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.spans import Span
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.solve.sensitivity.marginals import Marginals
from alicura_xl.solve.solution import PlantSolution


class Binding(NamedTuple):
    span: Span
    limit: Limit
    unit: str
    size: float  # of one such unit, in the unit of the limit's kind
    stated: float  # the limit in that unit
    gains: tuple[float, float]  # of the linear and the nonlinear model, per that unit
    coinciding: list[Limit]


class _CellLimits(NamedTuple):
    """A cell in a period, with each kind of which it sets the tightest limit."""

    index_: int
    limits: list[Limit]
    coinciding: list[Limit]
    is_valued: bool  # limits that coincide share one value, shown on the first


def binding_limits(solution: PlantSolution) -> list[Binding]:
    """Every limit that binds in either model, by period and then in the table's order."""
    plant, marginals = solution.plant, (solution.linear.marginals, solution.nonlinear.marginals)
    binds = binding_periods(solution)
    # Cells that set the same kinds of limit are valued together, in one sweep of the horizon.
    by_kinds: dict[tuple[LimitKind, ...], list[_CellLimits]] = defaultdict(list)
    for index, period in enumerate(plant.periods):
        for entry in _entries(index, period, [kind for kind in binds if binds[kind][index]]):
            by_kinds[tuple(limit.kind for limit in entry.limits)].append(entry)
    found = [
        binding
        for kinds, entries in by_kinds.items()
        for binding in _valued(plant, marginals, kinds, entries)
    ]
    order = list(LimitKind)
    return sorted(found, key=lambda one: (one.span.first, order.index(one.limit.kind)))


def binding_periods(solution: PlantSolution) -> dict[LimitKind, np.ndarray]:
    """By kind of limit, the periods in which it binds in either model."""
    linear, nonlinear = solution.linear.marginals, solution.nonlinear.marginals
    kinds = (kind for kind in LimitKind if _is_shown(solution, kind))
    return {kind: linear.may_gain(kind) | nonlinear.may_gain(kind) for kind in kinds}


def area_at(curve: Curve, kind: LimitKind, volumes: Sequence[float]) -> Array:
    """The hm³ in a metre of the lake, on the side to which a limit at each volume is eased."""
    levels, nudge = curve.level_at(volumes), -1e-4 if kind.is_minimum else 1e-4
    return (curve.volume_at(levels + nudge) - curve.volume_at(levels)) / nudge


def _is_shown(solution: PlantSolution, kind: LimitKind) -> bool:
    reservoir = solution.plant.reservoir
    if kind in STORAGE_KINDS:
        return reservoir.stores
    # With no efficiency, nothing can be said of what turbines would earn.
    is_of_turbines = kind.restricts in (Restricts.TURBINED, Restricts.ENERGY)
    return solution.problem.has(kind) and (reservoir.has_efficiency or not is_of_turbines)


def _valued(
    plant: Plant,
    marginals: Sequence[Marginals],
    kinds: tuple[LimitKind, ...],
    entries: list[_CellLimits],
) -> Iterator[Binding]:
    units, sizes, stated = _in_stated_units(plant, entries)
    places = [entry.index_ for entry in entries]
    valued = np.array([entry.is_valued for entry in entries])
    ratios = np.ones((len(kinds), len(plant.periods)))
    ratios[:, np.array(places)[valued]] = (sizes / sizes[:, :1])[valued].T
    gains = np.column_stack(
        [model.limit_values(*kinds, sizes=tuple(ratios))[places] for model in marginals]
    )
    gains = np.where(valued[:, None], gains * sizes[:, :1], 0.0)
    rows = zip(entries, units, sizes[:, 0].tolist(), stated, gains.tolist(), strict=True)
    for entry, unit, size, value, gain in rows:
        span = plant.spans[entry.index_]
        yield Binding(span, entry.limits[0], unit, size, value, tuple(gain), entry.coinciding)


def _in_stated_units(
    plant: Plant, entries: list[_CellLimits]
) -> tuple[list[str], Array, list[float]]:
    """Returns, for each entry, the unit that people use, how far one of it moves each limit, and
    the limit in it.
    """
    kind, curve = entries[0].limits[0].kind, plant.reservoir.curve
    volumes = [entry.limits[0].value for entry in entries]
    if kind is LimitKind.PONDAGE or (kind in STORAGE_KINDS and not curve.has_levels):
        return ["hm³"] * len(entries), np.ones((len(entries), 1)), volumes
    if kind in STORAGE_KINDS:
        return (
            ["m"] * len(entries),
            area_at(curve, kind, volumes)[:, None],
            curve.level_at(volumes).tolist(),
        )
    measures = [_measure(entry.limits, plant.spans[entry.index_]) for entry in entries]
    stated = [
        _stated(entry.limits[0], unit, sizes[0])
        for entry, (unit, sizes) in zip(entries, measures, strict=True)
    ]
    return [unit for unit, _ in measures], np.array([sizes for _, sizes in measures]), stated


def _entries(index: int, period: Period, binding: list[LimitKind]) -> Iterator[_CellLimits]:
    if not binding:
        return
    set_here = {limit.kind for limit in period.limits}
    tightest = {kind: period.tightest(kind) for kind in LimitKind if kind in set_here}
    by_cell: dict[object, list[Limit]] = defaultdict(list)
    for limits in tightest.values():
        for limit in limits:
            by_cell[limit.cell, limit.name.en].append(limit)
    taken: set[LimitKind] = set()
    for limits in by_cell.values():
        kinds = [limit.kind for limit in limits if limit.kind in binding]
        if kinds:
            others = {
                (other.cell, other.name.en): other
                for kind in kinds
                for other in tightest[kind]
                if other not in limits
            }
            is_valued = taken.isdisjoint(kinds)
            yield _CellLimits(index, limits, list(others.values()), is_valued)
            taken.update(kinds)


def _measure(limits: list[Limit], span: Span) -> tuple[str, list[float]]:
    """The unit, and how far one of it moves each of the limits."""
    first = limits[0]
    kind, written = first.kind, parse_unit(first.unit or "")
    as_power = first.entered_as == "power"
    if kind in RAMP_KINDS:
        unit, entered_as, whole = "m/day", "rate", float(span.days)
    elif kind.unit == "MWh" and not kind.by_band and not as_power:
        return "MWh", [1.0]
    elif kind.unit == "MWh" or (as_power and (len(limits) > 1 or not is_turbine_size(first))):
        unit, entered_as, whole = "%" if first.unit == "%" else "MW", "power", float(span.hours)
    else:
        unit, entered_as, whole = "m³/s", "flow", span.hm3_per_m3s
    if first.entered_as == entered_as and written and first.per_unit:
        # The cell's own effect, which may cover only some of the period's days.
        return unit, [limit.per_unit / written.factor for limit in limits]
    return unit, [whole * limit.value / first.value if first.value else whole for limit in limits]


def is_turbine_size(limit: Limit) -> bool:
    """Whether it is Installed power, standing for the turbines' flow."""
    return limit.kind is LimitKind.MAX_TURBINED and limit.name is SETTINGS["installed_power"].label


def _stated(limit: Limit, unit: str, size: float) -> float:
    written = parse_unit(limit.unit or "")
    if written and limit.per_unit and written.quantity.unit.symbol == unit != "MWh":
        return limit.typed * written.factor
    return limit.value / size
