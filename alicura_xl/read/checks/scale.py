"""Checks that the plant's figures agree with each other in size."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from alicura_xl.model.case import UNKNOWN, Limit, Period, Plant
from alicura_xl.model.cells import Cell
from alicura_xl.model.findings import Finding
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import Quantity
from alicura_xl.read.series.resampling import Monthly
from alicura_xl.read.sheets.curve import CurveTable

HIGHEST_EFFICIENCY = 5500.0  # MWh/hm³: 2,000 m of head, without losses
_AREA_SLACK = 5

_FINAL = [setting.label for key, setting in SETTINGS.items() if key.startswith("minimum_final")]
_UNIT = Text(
    "Check the units, and look for a factor of 1,000.",
    "Revise las unidades y busque un factor de 1.000.",
)


def check_plant(plant: Plant, table: CurveTable) -> list[Finding]:
    if not plant.reservoir.stores:
        return list(_turbines(plant))
    return [
        *_initial_volume(plant),
        *(_efficiency(plant, table) if plant.reservoir.has_efficiency else ()),
        *(_area(plant, table) if plant.reservoir.has_levels else ()),
        *_turbines(plant),
        *_limits_beyond_curve(plant, table),
        *_final_value(plant),
    ]


def _initial_volume(plant: Plant) -> Iterator[Finding]:
    (volume, cell), period = plant.reservoir.initial_volume, plant.periods[0]
    for kind in STORAGE_KINDS:
        # The minimum final volume is no limit on the start, even in a plan of one month.
        limits = [x for x in period.limits if x.kind is kind and x.name not in _FINAL]
        limit = (max if kind.is_minimum else min)(limits, key=lambda limit: limit.value)
        excess = (limit.value - volume) * (1 if kind.is_minimum else -1)
        if excess > 1e-9 * abs(limit.value):
            size, unit = excess, "hm³"
            if limit.entered_as == "level":
                levels = plant.reservoir.curve.level_at([volume, limit.value])
                size, unit = float(abs(levels[1] - levels[0])), "m"
            message = Text(
                "The initial volume, {volume} hm³, is {excess} {side} {name} ({cell}). The "
                "plan must be back within it by the end of {month}; check both values.",
                "El volumen inicial, {volume} hm³, está {excess} {side} {name} ({cell}). El "
                "plan debe cumplir ese límite al final de {month}; revise ambos valores.",
                volume=volume,
                excess=Text("{size} {unit}", "{size} {unit}", size=size, unit=unit),
                side=Text("below", "por debajo de")
                if kind.is_minimum
                else Text("above", "por encima de"),
                name=limit.name,
                cell=limit.cell,
                month=period.span,
            )
            yield Finding(message, cell, None, excess)


def _efficiency(plant: Plant, table: CurveTable) -> Iterator[Finding]:
    reservoir, curve = plant.reservoir, plant.reservoir.curve
    low, high = min(curve.efficiencies), max(curve.efficiencies)
    if high > HIGHEST_EFFICIENCY:
        message = Text(
            "An efficiency of {value} MWh/hm³ would need over 2,000 m of head.",
            "Un rendimiento de {value} MWh/hm³ exigiría más de 2.000 m de salto.",
            value=high,
        )
        yield Finding(sentences(message, _UNIT), table.efficiency)
    elif high > 100 * low and low < curve.mean_efficiency / 100 < high / 100:
        message = Text(
            "The curve's efficiency runs from {low} to {high} MWh/hm³.",
            "El rendimiento de la curva va de {low} a {high} MWh/hm³.",
            low=low,
            high=high,
        )
        yield Finding(sentences(message, _UNIT), table.efficiency)
    implied = {"efficiency": reservoir.efficiency}
    if reservoir.head_model == "paper":
        implied["head_constant"] = reservoir.head_constant * curve.mean_level
    for key, value in implied.items():
        slack = 1.1 if 70 <= value <= 98 else 2  # such a number may be the turbines' percentage
        if key in plant.given and not low / slack <= value <= high * slack:
            message = Text(
                "This makes the efficiency {value} MWh/hm³, where the curve has {low} to {high}. "
                "Check the value and its unit.",
                "Esto da un rendimiento de {value} MWh/hm³, cuando la curva tiene de {low} a "
                "{high}. Revise el valor y su unidad.",
                value=value,
                low=low,
                high=high,
            )
            yield Finding(message, plant.given[key].cell)


def _final_value(plant: Plant) -> Iterator[Finding]:
    """Warns of a final water value that has the size of a price of energy."""
    given, efficiency = plant.given.get("final_water_value"), plant.reservoir.efficiency
    price = plant.periods[0].price.value
    if given and efficiency > 50 and price / 5 < given.value < 5 * price:
        message = Text(
            "This is read per hm³, and one hm³ earns about {earns:,.0f}. If it is per MWh, enter "
            "{meant:,.0f}, which is this times the efficiency.",
            "Se lee por hm³, y un hm³ rinde unos {earns:,.0f}. Si es por MWh, escriba "
            "{meant:,.0f}, que es este valor por el rendimiento.",
            earns=price * efficiency,
            meant=given.value * efficiency,
        )
        yield Finding(message, given.cell)


def _area(plant: Plant, table: CurveTable) -> Iterator[Finding]:
    """A lake's area is the slope of its volume on its level."""
    curve = table.curve
    if not curve.areas or not any(period.evaporation.value for period in plant.periods):
        return
    slices = pairwise(zip(curve.levels, curve.areas, strict=True))
    held = sum((top - bottom) * (small + large) / 2 for (bottom, small), (top, large) in slices)
    ratio = held / (curve.volumes[-1] - curve.volumes[0])
    if not 1 / _AREA_SLACK < ratio < _AREA_SLACK:
        message = Text(
            "The areas are {ratio:.3g} times what the curve's levels and volumes imply, and so is "
            "the evaporation. Check their unit: 1 km² is 100 ha.",
            "Las áreas son {ratio:.3g} veces las que resultan de las cotas y los volúmenes, y "
            "también la evaporación. Revise su unidad: 1 km² son 100 ha.",
            ratio=ratio,
        )
        yield Finding(message, table.areas[0])


def _mean_inflow(periods: Sequence[Period]) -> float:
    """In hm³ a period, or 0 with less than six months known: a dry week says little of a river."""
    known = [period.inflow.value for period in periods if period.inflow is not UNKNOWN]
    return sum(known) / len(known) if len(known) * periods[0].span.days >= 6 * 28 else 0.0


def _turbines(plant: Plant) -> Iterator[Finding]:
    periods = plant.periods
    limits = [x for p in periods[:366] for x in p.limits if x.kind is LimitKind.MAX_TURBINED]
    largest = max(limits, key=lambda limit: limit.value)
    inflow = _mean_inflow(periods)
    if inflow > 0 < largest.value and not 0.01 < largest.value / inflow < 200:
        message = Text(
            "The turbines pass {capacity} hm³ a {step}, and the mean inflow is {inflow} hm³.",
            "Las turbinas admiten {capacity} hm³ por {step}, y el aporte medio es {inflow} hm³.",
            step=periods[0].span.words.name,
            capacity=largest.value,
            inflow=inflow,
        )
        yield Finding(sentences(message, _UNIT), largest.cell)
    power, volume = plant.given.get("installed_power"), plant.given.get("maximum_turbined_volume")
    if power and volume and power.value > 0 < volume.value:
        implied = volume.value * plant.reservoir.efficiency / periods[0].span.hours
        if not 0.02 < implied / power.value < 50:
            message = Text(
                "Installed power is {power} MW, but Maximum turbined volume means {implied} MW.",
                "Potencia instalada es {power} MW, pero Volumen turbinado máximo da {implied} MW.",
                power=power.value,
                implied=implied,
            )
            yield Finding(sentences(message, _UNIT), power.cell)


def series_without_units(plant: Plant, prices: Monthly, inflows: Monthly) -> Iterator[Finding]:
    """Doubts the assumed unit of tiny prices, or of inflows that dwarf the turbines."""
    doubted = []
    if prices.unit.is_assumed and 0 < max((p.value for p in prices.values.values()), default=0) < 1:
        doubted.append((prices, "$/kWh"))
    if inflows.unit is Quantity.FLOW.unit and (inflow := _mean_inflow(plant.periods[:366])):
        known = (period for period in plant.periods[:366] if period.inflow is not UNKNOWN)
        limits = (x.value for p in known for x in p.limits if x.kind is LimitKind.MAX_TURBINED)
        if inflow > 10 * max(limits) > 0:
            doubted.append((inflows, "ft³/s"))
    for series, other in doubted:
        message = Text(
            "These numbers have no unit, and are read in {unit}, though their size suggests "
            "another. Write the unit in the header: ({other}), or ({unit}) to confirm it.",
            "Estos números no tienen unidad, y se leen en {unit}, aunque su magnitud sugiere otra. "
            "Escriba la unidad en el encabezado: ({other}), o ({unit}) para confirmarlo.",
            unit=series.unit.symbol,
            other=other,
        )
        yield Finding(message, next(iter(series.values.values()), UNKNOWN).cell)


def _limits_beyond_curve(plant: Plant, table: CurveTable) -> Iterator[Finding]:
    """Warns of limits outside the curve, which never bind or can never be met."""
    curve = table.curve
    low, high = curve.volumes[0], curve.volumes[-1]
    outside: dict[Cell | None, tuple[Limit, Span]] = {}
    for period in plant.periods:
        for limit in period.limits:
            if limit.kind in STORAGE_KINDS and limit.value and not table.holds(limit.value):
                outside.setdefault(limit.cell, (limit, period.span))
    for limit, span in outside.values():
        if not low - (high - low) / 2 <= limit.value <= high + (high - low) / 2:
            message = Text(
                "{name} means {value} hm³, far beyond the curve's {low} to {high} hm³.",
                "{name} equivale a {value} hm³, muy fuera de la curva, de {low} a {high} hm³.",
                name=limit.name,
                value=limit.value,
                low=low,
                high=high,
            )
            yield Finding(sentences(message, _UNIT), limit.cell, span)
        elif (limit.value < low) == limit.kind.is_minimum:
            end = 0 if limit.kind.is_minimum else -1
            level = Text("{level} m or ", "{level} m o ", level=curve.levels[end])
            message = Text(
                "{name} has no effect: the curve's {end}, {level}{volume} hm³, still binds. "
                "Check the limit's unit. To let the lake reach it, extend the curve; if it does "
                "not matter, clear it.",
                "{name} no influye: sigue rigiendo el {end} de la curva, {level}{volume} hm³. "
                "Revise la unidad del límite. Para que el embalse llegue a él, extienda la curva; "
                "si no importa, bórrelo.",
                name=limit.name,
                end=Text("top", "tope") if end else Text("bottom", "fondo"),
                level=level if curve.has_levels else "",
                volume=curve.volumes[end],
            )
            yield Finding(message, limit.cell, span)
