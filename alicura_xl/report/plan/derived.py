"""The values that the models use, each with where it came from."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from alicura_xl.model.case import Plant
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.span_words import each
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.sheets.head import PER_METRE
from alicura_xl.report.facts import Fact

_PAPER_MONTH_HOURS = 720
_PAPER_MONTH_HM3_PER_M3S = _PAPER_MONTH_HOURS * 3600 / 1e6


def derived_facts(plant: Plant) -> Iterator[Fact]:
    """Always the same rows, so that formulas can point at them."""
    yield from _lake(plant)
    yield from _works(plant)
    is_used = plant.reservoir.head_model == "paper"
    yield from (one if is_used else one._replace(note=None, is_hidden=True) for one in _head(plant))
    yield from _water(plant)


def river_plant_facts(plant: Plant) -> Iterator[Fact]:
    """Returns the rows that bear on this plant."""
    if plant.reservoir.stores:
        yield from _lake(plant)
    yield from _works(plant)
    if plant.reservoir.head_model == "paper":
        yield from _head(plant)
    yield from _water(plant)


def _water(plant: Plant) -> Iterator[Fact]:
    sheets = list(dict.fromkeys(p.inflow.cell.sheet for p in plant.periods if p.inflow.cell))
    source = Text(
        "From {sheets}. A flow becomes a volume with the seconds of {each}.",
        "De {sheets}. Un caudal pasa a volumen con los segundos de {each}.",
        sheets=sheets,
        each=each(plant.spans[0]),
    )
    if not sheets:
        source = Text("None was given.", "No se indicó ninguno.")
    total = sum(period.inflow.value for period in plant.periods)
    yield Fact(Text("Total inflow", "Aporte total"), total, "hm³", source)
    name = Text("Efficiency with the lake full", "Rendimiento con el embalse lleno")
    # That of a plant with no lake is the linear model's, above.
    if plant.reservoir.stores and plant.reservoir.has_efficiency:
        yield Fact(
            name, plant.reservoir.curve.efficiencies[-1], "MWh/hm³", efficiency_source(plant)
        )


def is_from_head(plant: Plant) -> bool:
    """Whether the curve's efficiencies are those that its levels and the tailwater give."""
    curve, (tailwater, loss, percent) = plant.reservoir.curve, _head_terms(plant)
    from_head = PER_METRE * percent / 100 * (np.array(curve.levels) - tailwater - loss)
    return bool(np.allclose(curve.efficiencies, from_head, rtol=1e-12, atol=0))


def _head_terms(plant: Plant) -> list[float]:
    table = plant.reservoir.tailwater
    defaults = {
        "tailwater_level": table.levels[0] if table else np.nan,
        "head_loss": 0.0,
        "turbine_efficiency": 90.0,
    }
    return [plant.given[k].value if k in plant.given else value for k, value in defaults.items()]


def efficiency_source(plant: Plant) -> Text:
    tailwater, loss, percent = _head_terms(plant)
    source = Text("From the curve's Efficiency column.", "De la columna Rendimiento de la curva.")
    if is_from_head(plant):
        source = Text(
            "From the head: {factor:.3f} × {percent} % × (level − {tailwater} m of tailwater − "
            "{loss} m of head loss).",
            "Por el salto: {factor:.3f} × {percent} % × (cota − {tailwater} m de restitución − "
            "{loss} m de pérdida de carga).",
            factor=PER_METRE,
            percent=percent,
            tailwater=tailwater,
            loss=loss,
        )
    elif not plant.reservoir.stores:
        source = _entered(plant, "efficiency") or source
    falls = Text(
        "It falls by {slope} for each metre of tailwater above {tailwater} m.",
        "Baja {slope} por cada metro de restitución sobre los {tailwater} m.",
        slope=PER_METRE * percent / 100,
        tailwater=tailwater,
    )
    return sentences(source, falls if plant.reservoir.tailwater else None)


def _entered(plant: Plant, key: str) -> Text | None:
    if key not in plant.given:
        return None
    return Text("Entered in {cell}.", "Ingresado en {cell}.", cell=plant.given[key].cell)


def _lake(plant: Plant) -> Iterator[Fact]:
    curve, start = plant.reservoir.curve, plant.reservoir.initial_volume.value
    by_curve = Text("By the curve's cubic spline.", "Por el spline cúbico de la curva.")
    if not curve.is_spline:
        by_curve = Text(
            "By straight lines between the curve's rows, which do not suit a spline.",
            "Por rectas entre las filas de la curva, que no admiten un spline.",
        )
    name, source = SETTINGS["initial_volume"].label, _entered(plant, "initial_volume")
    yield Fact(name, start, "hm³", source or by_curve)
    name, source = SETTINGS["initial_level"].label, _entered(plant, "initial_level")
    if curve.has_levels:
        yield Fact(name, float(curve.level_at(start)), "m", source or by_curve)
    end = Text("The end of the curve.", "El extremo de la curva.")
    for side, tighter, default in [
        ("minimum", max, curve.volumes[0]),
        ("maximum", min, curve.volumes[-1]),
    ]:
        by_volume, by_level, found = f"{side}_volume", f"{side}_level", []
        if by_volume in plant.given:
            found.append((plant.given[by_volume].value, _entered(plant, by_volume)))
        if level := plant.given.get(by_level):
            how = Text(
                "At the level of {level} m in {cell}.",
                "A la cota de {level} m de {cell}.",
                level=level.value,
                cell=level.cell,
            )
            found.append((float(curve.volume_at(level.value)), how))
        value, source = tighter(found or [(default, end)], key=lambda one: one[0])
        yield Fact(SETTINGS[by_volume].label, value, "hm³", source)


def _works(plant: Plant) -> Iterator[Fact]:
    reservoir, given = plant.reservoir, plant.given
    mean = Text(
        "The mean of the curve is {mean:,.4f}.",
        "La media de la curva es {mean:,.4f}.",
        mean=reservoir.curve.mean_efficiency,
    )
    name = Text("Efficiency of the linear model", "Rendimiento del modelo lineal")
    source = sentences(_entered(plant, "efficiency"), mean if reservoir.stores else None)
    if reservoir.has_efficiency:
        yield Fact(name, reservoir.efficiency, "MWh/hm³", source)

    turbines = spillway = None
    if "installed_power" in given:
        power = given["installed_power"].value
        turbines = (
            power * _PAPER_MONTH_HOURS / reservoir.efficiency,
            Text(
                "{power} MW × 720 h ÷ efficiency", "{power} MW × 720 h ÷ rendimiento", power=power
            ),
        )
    if "spillway_capacity" in given:
        flow = given["spillway_capacity"].value
        spillway = (
            flow * _PAPER_MONTH_HM3_PER_M3S,
            Text("{flow} m³/s × 30 days", "{flow} m³/s × 30 días", flow=flow),
        )
    yield _capacity(plant, "maximum_turbined_volume", turbines)
    yield _capacity(plant, "maximum_spilled_volume", spillway)


def _capacity(plant: Plant, key: str, derived: tuple[float, Text] | None) -> Fact:
    value, source = (
        float("inf"),
        Text("No limit in the settings.", "Sin límite en la configuración."),
    )
    if key in plant.given:
        check = derived and Text(
            "{how} gives {value:,.2f}.", "{how} da {value:,.2f}.", how=derived[1], value=derived[0]
        )
        value, source = plant.given[key].value, sentences(_entered(plant, key), check)
    elif derived:
        value = derived[0]
        source = Text(
            "{how}; {each} uses its own length.",
            "{how}; {each} usa su propia duración.",
            how=derived[1],
            each=each(plant.spans[0]),
        )
    if plant.spans[0].step != "month" and np.isfinite(value):
        source = sentences(Text("For a whole month.", "Para un mes entero."), source)
    return Fact(SETTINGS[key].label, value, "hm³", source)


def _head(plant: Plant) -> Iterator[Fact]:
    reservoir = plant.reservoir
    slope, intercept = reservoir.curve.head_line
    fit = Text(
        "Least squares of level on volume.", "Mínimos cuadrados de la cota sobre el volumen."
    )
    name = Text("Head line: slope a", "Recta de cota: pendiente a")
    yield Fact(name, slope, "m/hm³", fit, "0.0000000")
    name = Text("Head line: intercept b", "Recta de cota: ordenada b")
    yield Fact(name, intercept, "m", fit, "#,##0.00000")
    ratio = Text("Mean efficiency ÷ mean level.", "Rendimiento medio ÷ cota media.")
    source = _entered(plant, "head_constant") or ratio
    name = Text("Head constant k", "Constante k")
    yield Fact(name, reservoir.head_constant, "MWh/(hm³·m)", source, "0.00000000")
