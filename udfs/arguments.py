"""The arguments of the cell functions, and the refusal of those that cannot be used."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import CellError, Grid, Value
from alicura_xl.model.curve import Array
from alicura_xl.model.spans import Days, Span
from alicura_xl.model.text import LANGUAGES, Text, render
from alicura_xl.read.cells.dates import parse_month, parse_stamp
from alicura_xl.read.cells.names import fold, shown
from alicura_xl.read.series.by_plant import unknown_plant
from alicura_xl.read.sheets.tables import plant_key

from .inputs import Inputs

T = TypeVar("T")

_OTHER_NAMES = {  # of the columns of Operation
    "inflow": ("own inflow", "aporte", "aporte propio"),
    "release": ("erogado", "erogación"),
    "mean_flow": ("flow", "caudal"),
    "turbined": ("turbinado",),
    "spilled": ("spill", "vertido"),
    "volume": ("volumen",),
    "level": ("nivel",),
    "head": ("salto",),
    "power": ("potencia",),
    "revenue": ("ingresos",),
}
NO_PLANT = ""  # the argument was left out; a blank cell is None


class Refusal(Exception):
    """A function has no number to give. `code` is the Excel error that it shows."""

    def __init__(self, code: str, reason: Text) -> None:
        super().__init__(code, reason)
        self.code, self.reason = code, reason


def choice(value: Value, choices: Mapping[str, T], listed: str) -> T:
    _pass_on_error(value)
    if isinstance(value, str) and fold(value) in choices:
        return choices[fold(value)]
    reason = Text(
        "“{value}” is not one of {listed}.",
        "«{value}» no es ninguna de estas opciones: {listed}.",
        value="" if value is None else value,
        listed=listed,
    )
    raise Refusal("#VALUE!", reason)


def column_in(table: Table, value: Value) -> Column:
    """The column of figures that has this key, or this header in either language.

    A unit after the name must be the column's own, so that no figure is taken for another.
    """
    figures = {one.key: one for one in table.columns if one.unit}
    names = {fold(name): figures[key] for key, own in _OTHER_NAMES.items() for name in own}
    for column in figures.values():
        own = [column.key.replace("_", " "), *(render(column.title, one) for one in LANGUAGES)]
        names |= dict.fromkeys(map(fold, own), column)
    names |= {fold(f"{name} ({one.unit})"): one for name, one in names.items()}
    flow = figures["mean_flow"]
    names |= {fold(f"{name} ({flow.unit})"): flow for name in ("release", "erogado", "erogación")}
    return choice(value, names, ", ".join(f'"{key}"' for key in figures))


def span_in(case: PlanningCase, value: Value) -> Span:
    """The period that holds a date."""
    _pass_on_error(value)
    first, stamp = case.spans[0], parse_stamp(value)
    is_vague = first.step != "month" and isinstance(value, str) and _names_no_day(value)
    if stamp is None or parse_month(value) is None or is_vague:
        reason = Text("Give {the} as a date.", "Indique {the} como una fecha.", the=first.words.the)
        raise Refusal("#VALUE!", reason)
    span = first.holding(stamp.date())
    if not 0 <= span - first < len(case.spans):
        reason = Text(
            "{span} is outside the horizon.",
            "{span} está fuera del horizonte.",
            span=span if span.step == "month" else Days(stamp.date()),
        )
        raise Refusal("#N/A", reason)
    return span


def plant_in(inputs: Inputs, value: Value) -> int | None:
    """The number of the river's plant that is named. A single plant may be given its own name."""
    if (name := plant_name(inputs, value)) is None:
        return None
    case = inputs.open_case
    names = [one.name for one in case.plants]
    keys = [plant_key(one) for one in names]
    if plant_key(name) in keys:
        return keys.index(plant_key(name)) if case.is_river else None
    if case.is_river:
        raise Refusal("#VALUE!", unknown_plant(name, names))
    reason = Text(
        "The workbook has one plant, and it is not “{name}”. Leave the argument plant out.",
        "El libro tiene una sola central, y no es «{name}». Omita el argumento plant.",
        name=name,
    )
    raise Refusal("#VALUE!", reason)


def plant_name(inputs: Inputs, value: Value) -> str | None:
    _pass_on_error(value)
    if value == NO_PLANT:
        return None
    if inputs.ranges:
        reason = Text(
            "Ranges describe one plant, and cannot describe a river. To name a plant, leave the "
            "ranges out, so that the function reads the workbook's input sheets.",
            "Los rangos describen una sola central, y no un río. Para indicar una central, omita "
            "los rangos, así la función lee las hojas de datos del libro.",
        )
        raise Refusal("#VALUE!", reason)
    if value is None:
        raise Refusal("#VALUE!", Text("The plant is blank.", "La central está en blanco."))
    return value if isinstance(value, str) else shown(value)


def _names_no_day(text: str) -> bool:
    """Whether a date lacks a day, as "Aug 1994" does, and so is read as the first of the month."""
    return re.fullmatch(r"\D*\d{2,4}\D*|\s*\d{1,4}[-/. ]\d{1,4}\s*|\d{6}", text) is not None


def number(value: Value) -> float:
    _pass_on_error(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise Refusal("#VALUE!", Text("A number is needed.", "Se necesita un número."))
    return float(value)


def on_curve(grid: Grid, rows: tuple[float, ...]) -> Array:
    return within(np.array([[number(value) for value in row] for row in grid]), rows)


def within(values: Array, rows: tuple[float, ...]) -> Array:
    slack = 1e-9 * (rows[-1] - rows[0])  # a solver's volume may miss an end by this much
    if np.any(values < rows[0] - slack) or np.any(values > rows[-1] + slack):
        reason = Text("The value is beyond the curve.", "El valor está fuera de la curva.")
        raise Refusal("#NUM!", reason)
    return values


def _pass_on_error(value: Value) -> None:
    if isinstance(value, CellError):
        reason = Text("An argument is an error value.", "Un argumento es un valor de error.")
        raise Refusal(value.code, reason)
