"""Refuses a plant whose figures contradict each other, or that the solvers could not take."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from alicura_xl.model.case import Period
from alicura_xl.model.layout import LIMITS
from alicura_xl.model.limits import KIND_OF_COLUMN
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import Quantity
from alicura_xl.read.cells.block import Log
from alicura_xl.read.sheets.calendar import month_of, pieces_of
from alicura_xl.read.sheets.limits.table import Limits
from alicura_xl.read.sheets.plant import PlantInputs
from alicura_xl.read.sheets.settings.horizon import span_of
from alicura_xl.read.sheets.settings.values import Settings

# Beyond 2, more water at a period's start could leave less at its end.
_STEEPEST = 1.9


def check_plant(plant: PlantInputs, log: Log) -> None:
    settings, table = plant.settings, plant.table
    beyond = [limit for limit in plant.volume_limits if not table.holds(limit.value)]
    for limit in beyond:
        log.error(_beyond(plant, limit.name, limit.value), limit.cell)
    low = max((x for x in plant.volume_limits if x.kind.is_minimum), key=lambda x: x.value)
    high = min((x for x in plant.volume_limits if not x.kind.is_minimum), key=lambda x: x.value)
    if low.value > high.value and not beyond:
        message = Text(
            "{least}, {low} hm³, is above {most}, {high} hm³. Correct one.",
            "{least}, {low} hm³, supera a {most}, {high} hm³. Corrija un valor.",
            least=low.name,
            most=high.name,
            low=low.value,
            high=high.value,
        )
        log.error(message, low.cell)
    if plant.head_model == "paper" and table.curve.levels[0] < 0:
        message = Text(
            "This head model takes the level as the head, so no level may be negative. Choose "
            "“curve”.",
            "Este modelo toma la cota como salto, y no admite cotas negativas. Elija «curva».",
        )
        log.error(message, settings.rows.cell("head_model"))
    if table.final_value and settings.is_filled("final_water_value"):
        message = Text(
            "Final water value is also given by row on the curve, in {cell}. Keep one of the two.",
            "Valor final del agua también figura por fila en la curva, en {cell}. Deje uno solo.",
            cell=table.final_value,
        )
        log.error(message, settings.rows.cell("final_water_value"))
    if "evaporation" in plant.rules.columns:
        log.errors += table.area_faults
    else:
        log.warnings += (replace(fault, quiet=True) for fault in table.area_faults)
    if len({round(limit.value, 6) for limit in plant.final_limits.values()}) > 1:
        loose, tight = sorted(plant.final_limits.values(), key=lambda limit: limit.value)
        message = Text(
            "{tight} ({cell}) asks for more water at the end, so this has no effect. Clear one.",
            "{tight} ({cell}) pide más agua al final, y esto no influye. Borre uno de los dos.",
            tight=tight.name,
            cell=tight.cell,
        )
        log.warn(message, loose.cell)
    _check_available(plant, log)
    _check_initial(plant, log)


def _check_available(plant: PlantInputs, log: Log) -> None:
    installed = plant.settings.number("installed_power", 0.0)
    for amount in plant.rules.amounts("available_power"):
        most = 100.0 if amount.quantity is Quantity.PERCENT else installed
        if 0 < most * (1 + 1e-9) < amount.number:
            message = Text(
                "Available power, {number} {unit}, is more than the whole plant's {most} {unit}. "
                "Correct it or the header's unit.",
                "Potencia disponible, {number} {unit}, supera los {most} {unit} de toda la "
                "central. Corrija el valor o la unidad del encabezado.",
                number=amount.number,
                most=most,
                unit=amount.quantity.unit.symbol,
            )
            log.error(message, amount.cell)


def _check_initial(plant: PlantInputs, log: Log) -> None:
    if plant.initial_volume is None:
        return
    (volume, cell), volumes = plant.initial_volume, plant.table.curve.volumes
    span = volumes[-1] - volumes[0]
    if not max(volumes[0] - span, 0) <= volume <= volumes[-1] + span:
        log.error(_beyond(plant, SETTINGS["initial_volume"].label, volume), cell)
    elif plant.initial_by_level and abs(plant.initial_by_level.value - volume) > 0.005 * span:
        message = Text(
            "Initial level means {other} hm³, but Initial volume says {volume} hm³. Clear one.",
            "Cota inicial equivale a {other} hm³, pero Volumen inicial dice {volume} hm³. "
            "Borre uno de los dos.",
            other=plant.initial_by_level.value,
            volume=volume,
        )
        log.error(message, plant.initial_by_level.cell)


def _beyond(plant: PlantInputs, name: Text, volume: float) -> Text:
    curve = plant.table.curve
    levels = Text(" ({a} to {b} m)", " ({a} a {b} m)", a=curve.levels[0], b=curve.levels[-1])
    message = Text(
        "{name}, {volume} hm³, is beyond the curve, which runs from {low} to {high} hm³"
        "{levels}. Correct it or its unit, or extend the curve.",
        "{name}, {volume} hm³, queda fuera de la curva, que va de {low} a {high} hm³"
        "{levels}. Corrija el valor o su unidad, o extienda la curva.",
        name=name,
        volume=volume,
        low=curve.volumes[0],
        high=curve.volumes[-1],
        levels=levels if curve.has_levels else "",
    )
    is_off_by_1000 = volume > 0 and any(
        plant.table.holds(volume * factor) for factor in (1e3, 1e-3)
    )
    hint = Text("It seems off by a factor of 1,000.", "Parece errado por un factor de 1.000.")
    return sentences(message, hint if is_off_by_1000 else None)


def check_required(
    settings: Settings, limits: Limits, spans: Sequence[Span], stores: bool, log: Log
) -> None:
    """Reports the settings that have no default and were left blank."""
    column = limits.columns.get("maximum_turbined_volume")
    pieces = (piece for span in spans for piece in pieces_of(span, [column] if column else []))
    by_period = column and all(column.at(piece.first) for piece in pieces)
    pairs = [("initial_volume", "initial_level")] if stores else []
    if not by_period or settings.words.get("release_limit") == "turbine capacity":
        pairs.append(("maximum_turbined_volume", "installed_power"))
    for key, other in pairs:
        if not settings.is_filled(key) and not settings.is_filled(other):
            message = Text(
                "Neither {name} nor {other} is given. Enter one of them.",
                "No se indicó {name} ni {other}. Complete uno de los dos.",
                name=SETTINGS[key].label,
                other=SETTINGS[other].label,
            )
            has_row = settings.rows.has(key) or not settings.rows.has(other)
            log.error(message, settings.rows.cell(key if has_row else other))


def check_dates(limits: Limits, spans: Sequence[Span], log: Log) -> None:
    """Reports gaps in the losses, and columns whose dates all lie outside the plan."""
    needed = set(spans)
    for series in limits.series.values():
        log.warnings += series.filled.values()
        for span, fault in series.faults.items():
            (log.errors if span in needed or not spans else log.warnings).append(fault)
    if not spans:
        return
    for key, column in limits.columns.items():
        resampled = limits.series[key].values if key in limits.series else {}
        dated = [(run.first, run.last, amount.cell) for run, amount in column.dated]
        ends = [*dated, *((span.first, span.last, one.cell) for span, one in resampled.items())]
        misses = all(last < spans[0].first or first > spans[-1].last for first, last, _ in ends)
        if ends and misses and not column.yearly:
            message = Text(
                "{name} is given only for {dates}, outside the plan. For a month of every year, "
                "write its name alone.",
                "{name} solo figura para {dates}, fuera del plan. Para un mes de todos los años, "
                "escriba solo su nombre.",
                name=LIMITS.field(key).label,
                dates=span_of(month_of(min(e[0] for e in ends)), month_of(max(e[1] for e in ends))),
            )
            log.warn(message, ends[0][2])


def check_periods(plant: PlantInputs, periods: Sequence[Period], log: Log) -> None:
    """Reports too much evaporation, and rows that are too short to affect their period."""
    _check_evaporation(plant, periods, log)
    used = {x.cell for period in periods for one in period.limits for x in (one, *one.others)}
    start, last = periods[0].span, periods[-1].span.last
    for key in (key for key in plant.rules.columns if key in KIND_OF_COLUMN):
        dated = plant.rules.columns[key].dated
        short = [
            (run, one.cell)
            for run, one in dated
            if start.first <= run.first <= run.last <= last and not run.is_months
        ]
        # Of a list of days, one row in each period is enough.
        told = {start.holding(run.first) for run, cell in short if cell in used and run.is_single}
        for run, cell in short:
            if cell not in used and (span := start.holding(run.first)) not in told:
                told.add(span)
                message = Text(
                    "This row holds for only some days {of_the}, and the plan is not that fine, so "
                    "it has no effect. Extend it to the whole period, or plan by a shorter Step.",
                    "Esta fila rige solo algunos días {of_the}, y el plan no tiene ese detalle: no "
                    "influye. Extiéndala a todo el período, o planifique con un Paso más corto.",
                    of_the=span.words.of_the,
                )
                log.warn(message, cell, span)


def _check_evaporation(plant: PlantInputs, periods: Sequence[Period], log: Log) -> None:
    worst = max(periods, key=lambda period: abs(period.evaporation.value))
    if not worst.evaporation.value:
        return
    curve = plant.table.curve
    slopes = np.abs(np.diff(curve.row_areas) / np.diff(curve.volumes))
    row = int(slopes.argmax())
    if abs(worst.evaporation.value) * slopes[row] >= _STEEPEST:
        message = Text(
            "{depth} mm in {span} is too much for an area that changes as fast as it does from "
            "{lower} to {upper}. Check its unit and those rows, or start the curve at the lowest "
            "level of operation.",
            "{depth} mm en {span} es demasiado para un área que cambia tan rápido como de {lower} "
            "a {upper}. Revise su unidad y esas filas, o empiece la curva en la menor cota de "
            "operación.",
            depth=1e3 * worst.evaporation.value,
            span=worst.span,
            lower=plant.table.areas[row],
            upper=plant.table.areas[row + 1].address,
        )
        log.error(message, worst.evaporation.cell, worst.span)
