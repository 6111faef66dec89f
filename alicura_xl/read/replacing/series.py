"""Works out which periods of the prices or the inflows change, and checks that they did."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import fsum, isfinite
from typing import Any

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Cell, Grids
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import Quantity
from alicura_xl.read.case_values import inflow_record, price_record
from alicura_xl.read.cells.headers import split_unit
from alicura_xl.read.cells.names import shown
from alicura_xl.read.cells.numbers import Numbers
from alicura_xl.read.dated_values import (
    by_period,
    dated_items,
    finer_step,
    is_by_plant,
    is_dated,
    is_frame,
    is_missing,
    only_column,
    refusal,
)
from alicura_xl.read.replacing.series_cells import Edit, SeriesSheets, is_same
from alicura_xl.read.replacing.tables import plant_named
from alicura_xl.read.series.time_series import Entry, bounds
from alicura_xl.read.values import cell_value


def _refuse_other_unit(values: Any, argument: str) -> None:
    """A series that is named "Flow (m³/s)" must not be taken for hm³."""
    own = (Quantity.PRICE if argument == "prices" else Quantity.VOLUME).unit
    series = values.values() if isinstance(values, Mapping) else [values]
    names = values.columns if is_frame(values) else [getattr(one, "name", None) for one in series]
    for name in names:
        unit = parse_unit(split_unit(name)[1] or "") if isinstance(name, str) else None
        if unit and (unit.quantity, unit.factor) != (own.quantity, own.factor):
            message = Text(
                "{argument} is in {own}, but “{name}” names another unit. Convert the values, and "
                "take the unit out of the name.",
                "{argument} va en {own}, pero «{name}» indica otra unidad. Convierta los valores y "
                "quite la unidad del nombre.",
                argument=argument,
                own=own.symbol,
                name=name,
            )
            raise refusal(message)


class SeriesChange:
    """The new prices, or else the new inflows and history. `first` starts the new plan."""

    def __init__(
        self, case: PlanningCase, first: Span, version: int, name: str, given: Mapping[str, Any]
    ) -> None:
        self._case, self._first, self._name = case, first, name
        self._edits: dict[str, Edit] = {}
        self._lengths: dict[str, int] = {}  # of the plain lists
        self._named: dict[str, set[Span]] = {}  # the periods that must be in the data or the plan
        self._history: dict[str, set[Span]] = {}
        keys = ("inflows", "history") if name == "inflows" else (name,)
        arguments = [key for key in keys if key in given]
        if not arguments:
            return
        self._sheets = SeriesSheets(case, first, version, name)
        self._old = self._sheets.record()
        for argument in arguments:
            _refuse_other_unit(given[argument], argument)
            for plant, values in self._by_plant(given[argument], argument).items():
                add = self._add_history if argument == "history" else self._add
                add(plant, self._edits.setdefault(plant, Edit()), only_column(values, argument))

    def _by_plant(self, values: Any, argument: str) -> dict[str, Any]:
        if self._case.is_river and is_by_plant(values):
            return {plant_named(self._case, name): own for name, own in values.items()}
        if self._case.is_river and argument != "prices":
            message = Text(
                "A river's {name} go by plant: a mapping by name, or a column for each.",
                "En un río, {name} va por central: un diccionario por nombre, o una columna para "
                "cada una.",
                name=argument,
            )
            raise refusal(message)
        values = only_column(values, argument)
        values = values if is_dated(values) else list(values)
        return {plant.name: values for plant in self._case.plants}

    def _add(self, plant: str, edit: Edit, values: Any) -> None:
        if not is_dated(values):
            placed = {self._first + index: value for index, value in enumerate(values)}
            self._lengths[plant] = len(placed)
        elif self._name == "prices" and self._add_hours(edit, values):
            placed = {}
        else:
            placed = by_period(values, self._first, self._name)
        self._put(plant, edit, placed, self._name)
        self._named[plant] = set(edit.values)

    def _add_hours(self, edit: Edit, values: Any) -> bool:
        """Takes prices that are finer than the plan's periods, and returns whether they are."""
        items = dated_items(values, self._name)
        if (step := finer_step(items, self._first)) is None:
            return False
        for start, _, value in items:
            span = self._first.holding(start.date())
            number = _number(value, span, self._name)
            edit.hours.setdefault(span, []).append(Entry(start, start + step, number, _NOWHERE))
        for span, entries in edit.hours.items():
            start, end = bounds(span)
            if [e.start for e in entries] != [
                start + n * step for n in range((end - start) // step)
            ]:
                message = Text(
                    "prices: {span} is not whole, or has a clock change. Give each of its hours "
                    "or days once, or give its mean price.",
                    "prices: faltan datos en {span}, o hay un cambio de hora. Dé una vez cada una "
                    "de sus horas o días, o dé su precio medio.",
                    span=span,
                )
                raise refusal(message)
            edit.values[span] = fsum(e.number for e in entries if isinstance(e.number, float))
            edit.values[span] /= len(entries)
        return True

    def _add_history(self, plant: str, edit: Edit, values: Any) -> None:
        """A mapping changes some periods, while a list or a series is the whole history."""
        if is_dated(values):
            placed = by_period(values, self._first, "history")
        else:
            listed = list(values)
            placed = {self._first + n: value for n, value in enumerate(listed, -len(listed))}
        if isinstance(values, Mapping):
            self._named.setdefault(plant, set()).update(placed.keys() - self._old[plant].keys())
        else:
            placed = {span: value for span, value in placed.items() if not is_missing(value)}
            start, end = self._first.first, self._case.spans[-1].last
            outside = (span for span in self._old[plant] if span.first < start or span.first > end)
            edit.dropped = set(outside) - placed.keys() - edit.values.keys()
        self._history[plant] = set(placed)
        self._put(plant, edit, placed, "history")

    def _put(self, plant: str, edit: Edit, placed: dict[Span, object], argument: str) -> None:
        for span, value in placed.items():
            # A forecast's series has no values for the periods still to come.
            if not is_missing(value) or span in self._old[plant]:
                edit.values[span] = _number(value, span, argument)

    def applied_to(self, grids: Grids) -> Grids:
        """Returns the sheets with the new values typed in."""
        return {**grids, **self._sheets.edited(self._edits, grids)} if self._edits else grids

    def check(self, new: PlanningCase, horizon: Sequence[Span]) -> None:
        """Refuses values that have no place in the new case, or that it does not show."""
        if not self._edits:
            return
        record = price_record(new) if self._name == "prices" else inflow_record(new)
        planned = set(horizon)
        for plant, edit in self._edits.items():
            if beyond := self._named.get(plant, set()) - planned - self._old[plant].keys():
                raise refusal(_said(_OUTSIDE, self._name, min(beyond), horizon))
            if inside := self._history.get(plant, set()) & planned:
                raise refusal(_said(_NOT_HISTORY, "history", min(inside), horizon))
            for span, value in edit.values.items():
                if not is_same(record[plant].get(span), value):
                    raise refusal(_said(_NOT_APPLIED, self._name, span, horizon))
        if (self._lengths or self._history) and horizon[0] != self._first:
            raise refusal(_said(_MOVED, self._name, self._first, horizon))
        # A list may stop short only where that leaves no old value behind it.
        for plant, count in self._lengths.items():
            if any(span in self._old[plant] for span in horizon[count:]):
                raise refusal(_said(_SHORT, self._name, horizon[count], horizon))
            if count > len(horizon):
                raise refusal(_said(_LONG, self._name, horizon[-1], horizon))


_NOWHERE = Cell("", 1, 1)


def _number(value: object, span: Span, name: str) -> float:
    cell = cell_value(value)
    number = None if cell is None else Numbers(Quantity.FACTOR.unit, (), ()).read(cell)
    if not isinstance(number, float) or not isfinite(number):
        message = Text(
            "{name}: “{value}” for {span} is not a number.",
            "{name}: «{value}» para {span} no es un número.",
            name=name,
            value=shown(str(value)),
            span=span,
        )
        raise refusal(message)
    return number


def _said(words: tuple[str, str], name: str, span: Span, horizon: Sequence[Span]) -> Text:
    return Text(*words, name=name, span=span, first=horizon[0], last=horizon[-1])


_OUTSIDE = (
    "{name}: {span} is outside the data, and outside the plan, which runs from {first} to {last}. "
    "Leave it out, or change the plan's start or length in settings.",
    "{name}: {span} queda fuera de los datos, y del plan, que va de {first} a {last}. Quítelo, o "
    "cambie en settings el comienzo o la duración del plan.",
)
_NOT_HISTORY = (
    "{name}: {span} is within the plan, which runs from {first} to {last}. Give it in inflows.",
    "{name}: {span} está dentro del plan, que va de {first} a {last}. Indíquelo en inflows.",
)
_NOT_APPLIED = (
    "{name}: the value for {span} would not be applied. Change it in the workbook.",
    "{name}: el valor de {span} no se aplicaría. Cámbielo en el libro.",
)
_SHORT = (
    "{name}: the list has no value for {span}, and the plan runs from {first} to {last}. Give one "
    "for each period, or a mapping by date to change only some.",
    "{name}: la lista no tiene un valor para {span}, y el plan va de {first} a {last}. Dé uno por "
    "período, o un diccionario por fecha para cambiar solo algunos.",
)
_LONG = (
    "{name}: the list goes on after {span}, where the plan ends. Shorten it, or change the plan's "
    "length in settings.",
    "{name}: la lista sigue después de {span}, donde termina el plan. Acórtela, o cambie en "
    "settings la duración del plan.",
)
_MOVED = (
    "{name}: the plan would now start in {first}, and no longer in {span}. Give its start in "
    "settings.",
    "{name}: el plan empezaría ahora en {first}, y ya no en {span}. Indique su comienzo en "
    "settings.",
)
