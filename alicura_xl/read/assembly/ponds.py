"""Gives each period the pond within which its plant can move water between the price bands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from alicura_xl.model.case import Limit, Period
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Log
from alicura_xl.read.sheets.plant import PlantInputs

USABLE_VOLUME = Text("Usable volume", "Volumen útil")


def with_ponds(plant: PlantInputs, periods: Sequence[Period], log: Log) -> tuple[Period, ...]:
    """Adds `Pondage`, or a lake's usable volume, to the limits of a plant that has bands."""
    given = plant.settings.amount("pondage")
    if given and plant.stores:
        message = Text(
            "Pondage is not used, since a plant with a curve has its usable volume instead. Clear "
            "the cell. To keep the lake within a narrower range, set its minimum and maximum.",
            "Volumen de regulación no se usa, porque una central con curva cuenta con su volumen "
            "útil. Vacíe la celda. Para acotar más el embalse, indique su mínimo y su máximo.",
        )
        log.warn(message, given.cell)
    if all(len(period.bands) == 1 for period in periods):
        return tuple(periods)
    if plant.stores:
        ponds = _usable_volumes(plant, periods)
    elif given:
        label = SETTINGS["pondage"].label
        ponds = [given.stored(LimitKind.PONDAGE, label, given.number)] * len(periods)
    else:
        return tuple(periods)
    pairs = zip(periods, ponds, strict=True)
    return tuple(replace(period, limits=(*period.limits, pond)) for period, pond in pairs)


def _usable_volumes(plant: PlantInputs, periods: Sequence[Period]) -> list[Limit]:
    """Each period's maximum volume less its minimum, apart from the minimum final volume.

    Where a large lake's limits close in, they are a target for the period's end, and the lake has
    its earlier range until then. A lake is large if it holds six hours of its turbines' flow.
    """
    final = set(plant.final_limits.values())
    size = attrgetter("value")
    lows = [
        max((x for x in p.limits if x.kind is LimitKind.MIN_VOLUME and x not in final), key=size)
        for p in periods
    ]
    highs = [period.tightest(LimitKind.MAX_VOLUME)[0] for period in periods]
    found = []
    for index, period in enumerate(periods):
        # Nothing is known of the limits before the horizon, so the next period's stand for them.
        other = index - 1 if index else min(1, len(periods) - 1)
        low, high = (
            min(lows[index], lows[other], key=size),
            max(highs[index], highs[other], key=size),
        )
        turbines = period.tightest(LimitKind.MAX_TURBINED)[0].value
        if high.value - low.value < turbines / period.span.days / 4:
            low, high = lows[index], highs[index]
        volume, ends = max(high.value - low.value, 0.0), ((high, 1.0), (low, -1.0))
        found.append(
            Limit(LimitKind.PONDAGE, volume, USABLE_VOLUME, high.cell, unit=None, follows=ends)
        )
    return found
