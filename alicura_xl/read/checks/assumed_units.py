"""Checks the units that were assumed, and the datum of the levels, against the physics."""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import date

from alicura_xl.model.findings import Finding
from alicura_xl.model.layout import LIMITS
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.spans import Step
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import WATER, Quantity, unit_words
from alicura_xl.read.sheets.calendar import Piece
from alicura_xl.read.sheets.head import PER_METRE
from alicura_xl.read.sheets.limits.column import by_the_month_warning
from alicura_xl.read.sheets.plant import PlantInputs

_TURBINED = "maximum_turbined_volume"
_TURBINES = (70, 98)  # %, the efficiency of any turbine and generator
_FASTEST = 4.0  # m a day, beyond which a limit on the level would limit no reservoir
_LEAST_IN_A_MONTH = 12.0  # mm; a lake evaporates more than this in its warmest month
_OFF_THE_TABLE = 5.0  # m, by which Tailwater level may lie outside the sheet Tailwater


def check_assumed_units(plant: PlantInputs, step: Step, *, uses_flows: bool) -> list[Finding]:
    """`uses_flows` says that the plant's inflows are given as flows, and not as volumes."""
    found = [*_efficiency(plant), *_tailwater(plant), *_availability(plant)]
    found += _out_of_scale(plant, step)
    found += _volumes_that_may_be_flows(plant, uses_flows)
    for key, unit in plant.settings.units.items():
        is_amount = SETTINGS[key].quantities == WATER and unit.quantity is Quantity.VOLUME
        if is_amount and not unit.monthly and step != "month" and plant.settings.number(key, 0):
            found.append(Finding(by_the_month_warning(unit), plant.settings.rows.cell(key)))
    return found


def _efficiency(plant: PlantInputs) -> Iterator[Finding]:
    """Energy from water rises by about 2.5 MWh/hm³ a metre, and a turbine's share does not."""
    curve, unit = plant.table.curve, plant.table.efficiency_unit
    low, high = min(curve.efficiencies), max(curve.efficiencies)
    if not plant.stores:
        unit = unit or plant.settings.units.get("efficiency")
    if unit is None:
        return
    is_flat = high - low < PER_METRE * (curve.levels[-1] - curve.levels[0]) / 2
    is_percent = _TURBINES[0] <= low <= high <= _TURBINES[1] and is_flat
    if 0.5 < low < high < 1 or (unit.is_assumed and (0 < high < 1 or is_percent)):
        message = Text(
            "An efficiency of {value} is read in MWh/hm³, which means about {head:.3g} m of head. "
            "If it is the turbines' share, clear it, and set Turbine efficiency and Tailwater "
            "level. If not, write its unit beside its name: (MWh/hm³), (kWh/m³) or (MW/(m³/s)).",
            "Un rendimiento de {value} se lee en MWh/hm³, lo que supone unos {head:.3g} m de "
            "salto. Si es el de las turbinas, bórrelo e indique Rendimiento de la turbina y Cota "
            "de restitución. Si no, escriba su unidad junto al nombre: (MWh/hm³), (kWh/m³) o "
            "(MW/(m³/s)).",
            value=high,
            head=high / (0.9 * PER_METRE),
        )
        yield Finding(message, plant.table.efficiency)


def _tailwater(plant: PlantInputs) -> Iterator[Finding]:
    """Finds a tailwater that is measured from another zero than the lake's levels."""
    levels = plant.tailwater.levels if plant.tailwater else ()
    given, curve = plant.settings.numbers.get("tailwater_level"), plant.table.curve
    if (
        levels
        and given
        and not levels[0] - _OFF_THE_TABLE < given.value < levels[-1] + _OFF_THE_TABLE
    ):
        message = Text(
            "Tailwater level is {level} m, but the sheet Tailwater runs from {low} to {high} m, "
            "and the difference counts as head.",
            "Cota de restitución es {level} m, pero la hoja Restitución va de {low} a {high} m, y "
            "la diferencia cuenta como salto.",
            level=given.value,
            low=levels[0],
            high=levels[-1],
        )
        yield Finding(sentences(message, _ONE_DATUM), given.cell)
    elif (
        (given or levels)
        and plant.table.efficiency_unit is None
        and plant.stores
        and _is_head_too_high(plant)
    ):
        message = Text(
            "The lake's levels less the tailwater give about {head:.0f} m of head, which seems too "
            "much for this plant.",
            "Las cotas del embalse menos la restitución dan unos {head:.0f} m de salto, lo que "
            "parece demasiado para esta central.",
            head=curve.mean_level - (given.value if given else levels[0]),
        )
        yield Finding(
            sentences(message, _ONE_DATUM, _CONFIRM_HEAD),
            given.cell if given else plant.table.efficiency,
        )


def _is_head_too_high(plant: PlantInputs) -> bool:
    """Judges a head by the turbines' power and flow, or else by a gauge's small heights."""
    power, water = (
        plant.settings.number("installed_power", 0),
        plant.settings.amount("maximum_turbined_volume"),
    )
    if power and water:
        a_day = water.over(Piece(date(2001, 4, 1), 1, 30))
        return a_day * plant.table.curve.mean_efficiency > 3 * 24 * power
    lowest = plant.tailwater.levels[0] if plant.tailwater else 0.0
    return (
        plant.settings.number("tailwater_level", lowest) < 5 and plant.table.curve.levels[0] > 200
    )


_CONFIRM_HEAD = Text(
    "If the head is right, give Installed power and Maximum turbined volume to match it.",
    "Si el salto es correcto, indique Potencia instalada y Volumen turbinado máximo acordes.",
)
_ONE_DATUM = Text(
    "Give all the levels in one unit and from one zero: to the heights of a gauge, add the level "
    "of its zero.",
    "Dé todas las cotas en una misma unidad y desde un mismo cero: a las alturas de una escala, "
    "súmeles la cota de su cero.",
)


def _availability(plant: PlantInputs) -> Iterator[Finding]:
    installed = plant.settings.number("installed_power", 0.0)
    given = [amount for amount in plant.rules.amounts("available_power") if amount.number]
    wholes = {Quantity.PERCENT: 100.0, Quantity.POWER: installed}
    if given and all(one.number <= 1 and wholes[one.quantity] >= 20 for one in given):
        message = Text(
            "This is read as {number} {unit}, which all but stops the plant. If it is a share, "
            "write it as {percent} %.",
            "Se lee como {number} {unit}, lo que casi detiene la central. Si es una fracción, "
            "escríbala como {percent} %.",
            number=given[0].number,
            unit=given[0].quantity.unit.symbol,
            percent=100 * given[0].number,
        )
        yield Finding(message, given[0].cell)
        return
    bare = [
        one for one in given if one.quantity is Quantity.POWER and one.bare and one.bare.is_assumed
    ]
    most = max((one.number for one in bare), default=0)
    if 0 < most <= 100 and (installed > 100 or (most == 100 and not installed)):
        message = Text(
            "The column has no unit, and is read in MW, though none of its numbers is above 100. "
            "Write (%) in its header if they are percentages, or (MW) to confirm it.",
            "La columna no tiene unidad y se lee en MW, aunque ninguno de sus números supera 100. "
            "Escriba (%) en su encabezado si son porcentajes, o (MW) para confirmarlo.",
        )
        yield Finding(message, min(one.cell for one in bare))


def _out_of_scale(plant: PlantInputs, step: Step) -> Iterator[Finding]:
    """Finds a column of Limits without a unit, whose numbers would only make sense in another."""
    a_month = 720 * plant.settings.number("installed_power", 0.0)  # MWh
    levels = plant.table.curve.levels
    # A rate that would cross the whole curve in one period can never bind.
    fastest = min(_FASTEST, (levels[-1] - levels[0]) / {"month": 28, "week": 7, "day": 1}[step])
    for key, (low, high), fewest, other in (
        ("minimum_energy", (a_month / 1000, math.inf), 1, "(GWh)"),
        ("maximum_fall", (0, fastest), 1, "(cm/day), (m/month)"),
        ("maximum_rise", (0, fastest), 1, "(cm/day), (m/month)"),
        ("evaporation", (_LEAST_IN_A_MONTH, math.inf), 6, "(mm/day)"),
    ):
        given = [one for one in plant.rules.amounts(key) if one.number and one.bare]
        unit = given[0].bare if len(given) >= fewest else None
        has_no_time = unit is not None and unit.quantity is Quantity.DEPTH and not unit.per
        if (
            unit
            and (unit.is_assumed or has_no_time)
            and not any(low <= one.number <= high for one in given)
        ):
            message = Text(
                "{name} is read as {number} {unit}, which is hardly what a plant like this would "
                "have. Write its unit in the header: {other}, or ({unit}) to confirm it.",
                "{name} se lee como {number} {unit}, algo improbable en una central como esta. "
                "Escriba su unidad en el encabezado: {other}, o ({unit}) para confirmarlo.",
                name=LIMITS.field(key).label,
                number=given[0].number,
                unit=unit_words(unit.quantity.unit.symbol),
                other=unit_words(other),
            )
            yield Finding(message, given[0].cell)


def _volumes_that_may_be_flows(plant: PlantInputs, uses_flows: bool) -> Iterator[Finding]:
    """Finds water without a unit that would be the only volume, or fits the power as a flow."""
    settings = plant.settings
    power, turbines = settings.number("installed_power", 0), settings.amount(_TURBINED)
    mw_per_m3s = 3600 / 1e6 * plant.table.curve.mean_efficiency
    as_a_flow = turbines.number * mw_per_m3s if turbines else 0
    doubts = {
        "release_limit": uses_flows and turbines is None,
        _TURBINED: 0.75 * power < as_a_flow < 1.33 * power,
    }
    for key in (key for key, is_doubted in doubts.items() if is_doubted):
        if (amount := settings.amount(key)) and settings.units.get(key) is Quantity.VOLUME.unit:
            message = Text(
                "{name} has no unit, and is read as {number} hm³, though the plant's other figures "
                "suggest a flow. Write (m³/s) beside its name, or (hm³) to confirm it.",
                "{name} no tiene unidad, y se lee como {number} hm³, aunque los demás datos de la "
                "central sugieren un caudal. Escriba (m³/s) junto a su nombre, o (hm³) para "
                "confirmarlo.",
                name=SETTINGS[key].label,
                number=amount.number,
            )
            yield Finding(message, amount.cell)
