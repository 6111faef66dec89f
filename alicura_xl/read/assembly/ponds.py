"""Gives each period the pond within which its plant can move water between the price bands."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter

from alicura_xl.model.case import Limit, Period
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Log
from alicura_xl.read.sheets.amounts import Amount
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
        _doubt_size(given, periods, log)
        ponds = [given.stored(LimitKind.PONDAGE, label, given.number)] * len(periods)
    else:
        return tuple(periods)
    pairs = zip(periods, ponds, strict=True)
    return tuple(replace(period, limits=(*period.limits, pond)) for period, pond in pairs)


def _doubt_size(pond: Amount, periods: Sequence[Period], log: Log) -> None:
    a_week = max(7 * p.tightest(LimitKind.MAX_TURBINED)[0].value / p.span.days for p in periods)
    if pond.number > a_week > 0:
        message = Text(
            "A Pondage of {pond} hm³ is more than the turbines pass in a week. Check its unit: "
            "1 hm³ is a million m³. If it is right, give the plant a curve, so that it can store "
            "water from one period to the next.",
            "Un Volumen de regulación de {pond} hm³ es más que lo que se turbina en una semana. "
            "Revise su unidad: 1 hm³ es un millón de m³. Si es correcto, dé a la central una "
            "curva, para que pueda embalsar de un período al siguiente.",
            pond=pond.number,
        )
        log.warn(message, pond.cell)


def _usable_volumes(plant: PlantInputs, periods: Sequence[Period]) -> list[Limit]:
    """Each period's maximum volume less its minimum, apart from the minimum final volume.

    Limits hold at a period's end. So a lake that is large at any time keeps that range throughout,
    and so does one whose volume `Limits` fixes in every period. A lake is large if it holds six
    hours of its turbines' flow.
    """
    final, size = set(plant.final_limits.values()), attrgetter("value")

    def ends(limits: Iterable[Limit]) -> tuple[Limit, Limit]:
        own = [limit for limit in limits if limit.kind in STORAGE_KINDS and limit not in final]
        lows, highs = ([x for x in own if x.kind is kind] for kind in STORAGE_KINDS)
        return max(lows, key=size), min(highs, key=size)

    ranges = [ends(period.limits) for period in periods]
    widest = min((low for low, _ in ranges), key=size), max((high for _, high in ranges), key=size)
    if all(low.value >= high.value for low, high in ranges):
        widest = ends(plant.volume_limits)
    a_day = max(p.tightest(LimitKind.MAX_TURBINED)[0].value / p.span.days for p in periods)
    if widest[1].value - widest[0].value >= a_day / 4:
        ranges = [
            (min(low, widest[0], key=size), max(high, widest[1], key=size)) for low, high in ranges
        ]
    return [
        Limit(
            LimitKind.PONDAGE,
            max(high.value - low.value, 0.0),
            USABLE_VOLUME,
            high.cell,
            unit=None,
            follows=((high, 1.0), (low, -1.0)),
        )
        for low, high in ranges
    ]
