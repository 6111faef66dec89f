"""The cell functions, on plain values: `solve(from_sheets(grids))` needs no Excel."""

from __future__ import annotations

import numpy as np

from alicura_xl.drawing.sheet import Content
from alicura_xl.drawing.table import Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Grid, Value
from alicura_xl.model.text import Text
from alicura_xl.report.plan.operation import plant_operation
from alicura_xl.report.plan.proofs import is_doubtful
from alicura_xl.report.plan.results import ONLY_OF_A_RIVER, TABLES, plant_table, solution_table

from .arguments import (
    NO_PLANT,
    choice,
    column_in,
    number,
    on_curve,
    plant_in,
    plant_name,
    span_in,
    within,
)
from .arguments import Refusal as Refusal
from .inputs import Inputs

_TABLES = {name.lower(): name for name in TABLES}
_TABLES |= {"resumen": "summary", "limites": "limits", "controles": "checks", "datos": "inputs"}
_TABLES |= {"meses": "months", "anos": "years", "centrales": "plants", "rio": "river"}
_TABLES |= dict.fromkeys(("inputs by period", "datos por periodo"), "inputs_by_period")
_TABLES |= dict.fromkeys(("limit totals", "totales de limites"), "limit_totals")
_TABLES["operacion"] = "operation"
# These are of the linear model alone, or say themselves whether the plan is proven.
_NEED_NO_PROOF = ("VII", "VIII", "summary", "checks", "inputs", "inputs_by_period")
_IS_LINEAR = {"nonlinear": False, "linear": True, "no lineal": False, "lineal": True}
_IS_MORE = {"more": True, "less": False, "mas": True, "menos": False}


def solve(inputs: Inputs, table: Value = "VI", plant: Value = NO_PLANT) -> list[list[Content]]:
    name = choice(table, _TABLES, ", ".join(f'"{name}"' for name in TABLES))
    which = plant_in(inputs, plant)
    if name not in _NEED_NO_PROOF:
        _require_proof(inputs)
    return inputs.once(
        f"table {name} {which}", lambda: _table(inputs, name, which).grid(inputs.case.language)
    )


def benefit(inputs: Inputs, model: Value = "nonlinear", plant: Value = NO_PLANT) -> float:
    which, is_linear = plant_in(inputs, plant), _is_linear(inputs, model)
    solved = inputs.solution if which is None else inputs.solution.plants[which]
    return float((solved.linear if is_linear else solved.nonlinear).benefit)


def water_value(
    inputs: Inputs,
    month: Value,
    model: Value = "nonlinear",
    side: Value = "more",
    plant: Value = NO_PLANT,
) -> float:
    which = plant_in(inputs, plant)
    case, which = inputs.case, _required(inputs.case, which)
    index, more = span_in(case, month) - case.spans[0], choice(side, _IS_MORE, '"more", "less"')
    is_linear, planned = _is_linear(inputs, model), inputs.solution.plants[which]
    values = (planned.linear if is_linear else planned.nonlinear).water_values
    value = float((values.more if more else values.less)[index])
    if not np.isfinite(value):
        reason = Text(
            "With that change in the water there is no plan.",
            "Con ese cambio en el agua no existe ningún plan.",
        )
        raise Refusal("#NUM!", reason)
    return value


def value(
    inputs: Inputs, column: Value = None, period: Value = None, plant: Value = NO_PLANT
) -> float:
    which = plant_in(inputs, plant)
    case, which = inputs.case, _required(inputs.case, which)
    index = span_in(case, period) - case.spans[0]
    _require_proof(inputs)
    table = inputs.once(
        f"operation {which}", lambda: plant_operation(inputs.solution.plants[which])
    )
    found = column_in(table, column)
    figure = float(table[found.key][index])
    if np.isfinite(figure):
        return figure + 0.0
    reason = Text(
        "{name} is not known for this plant and period.",
        "No se conoce el valor de {name} para esta central y este período.",
        name=found.title,
    )
    raise Refusal("#N/A", reason)


def release(inputs: Inputs, plant: Value = NO_PLANT, **given: Value) -> float:
    """Takes any of `month`, `volume`, `inflow` and `price`."""
    which = plant_in(inputs, plant)
    case, which = inputs.open_case, _required(inputs.open_case, which)
    month = span_in(case, given["month"]) if "month" in given else None
    volume, inflow, price = (
        number(given[name]) if name in given else None for name in ("volume", "inflow", "price")
    )
    if volume is not None:
        rows = case.plants[which].reservoir.curve.volumes
        volume = float(np.clip(within(np.array(volume), rows), rows[0], rows[-1]))
    if not case.study.use_flagged_history:
        # The rule learns nothing from a gross error, and must not act on one either.
        entered = [one for index, one in enumerate(case.plants) if inflow is None or index != which]
        for finding in (finding for one in entered for finding in one.warnings):
            if finding.gross and finding.month in (month or case.spans[0]).months:
                raise Refusal("#VALUE!", finding.message)
    recommendation = inputs.recommendation(which, month, volume, inflow, price)
    if warnings := recommendation.violations.warnings:  # a bare number could not show them
        raise Refusal("#NUM!", warnings[0].message)
    return float(recommendation.plants[which].release)


def level(inputs: Inputs, volume: Grid, plant: Value = NO_PLANT) -> list[list[float]]:
    curve = inputs.curve(plant_name(inputs, plant))
    return [list(row) for row in curve.level_at(on_curve(volume, curve.volumes)).tolist()]


def volume(inputs: Inputs, level: Grid, plant: Value = NO_PLANT) -> list[list[float]]:
    curve = inputs.curve(plant_name(inputs, plant))
    return [list(row) for row in curve.volume_at(on_curve(level, curve.levels)).tolist()]


def _table(inputs: Inputs, name: str, plant: int | None) -> Table:
    if name in ONLY_OF_A_RIVER and not inputs.case.is_river:
        reason = Text(
            "Only a river has the table “{name}”.",
            "Solo un río tiene la tabla «{name}».",
            name=name,
        )
        raise Refusal("#VALUE!", reason)
    if plant is None:
        return solution_table(inputs.solution, name)
    if (table := plant_table(inputs.solution, name, plant)) is not None:
        return table
    reason = Text(
        'The table “{name}” is of the whole river. Leave the plant out, or ask for "plants".',
        'La tabla «{name}» es de todo el río. Omita la central, o pida "centrales".',
        name=name,
    )
    raise Refusal("#VALUE!", reason)


def _required(case: PlanningCase, plant: int | None) -> int:
    """The index of the plant, which only a river needs to be told."""
    if plant is None and case.is_river:
        reason = Text(
            "The river has several plants. Name one of {names} in the last argument.",
            "El río tiene varias centrales. Indique una entre {names} en el último argumento.",
            names=[one.name for one in case.plants],
        )
        raise Refusal("#VALUE!", reason)
    return plant or 0


def _is_linear(inputs: Inputs, model: Value) -> bool:
    linear = choice(model, _IS_LINEAR, '"nonlinear", "linear"')
    if not linear:
        _require_proof(inputs)
    return linear


def _require_proof(inputs: Inputs) -> None:
    """A bare number in a cell cannot say that it may be far from the best."""
    solution = inputs.solution
    if inputs.once("doubtful", lambda: is_doubtful(solution.nonlinear)):
        reason = Text(
            "The plan is not proven within 0.5 % of the best: {why}. The Solve button shows the "
            'plan and its gap; so does the "summary" table.',
            "No está demostrado que el plan esté a menos de 0,5 % del mejor: {why}. El botón "
            'Resolver muestra el plan y su brecha; la tabla "resumen", también.',
            why=solution.nonlinear.stop.reason,
        )
        raise Refusal("#NUM!", reason)
