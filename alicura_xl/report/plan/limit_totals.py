"""What easing each of the user's cells would gain over the whole horizon."""

from __future__ import annotations

import math
from typing import NamedTuple

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.findings import with_cell
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import unit_words
from alicura_xl.report import words
from alicura_xl.report.by_plant import plant_column
from alicura_xl.report.plan.binding import area_at
from alicura_xl.report.plan.cell_effects import CellEffect, cell_effects
from alicura_xl.solve.solution import CaseSolution

_ROWS_A_PAGE = 60
_TITLE = Text("Each limit over the whole horizon", "Cada límite en todo el horizonte")


class _Total(NamedTuple):
    effect: CellEffect
    linear: float  # $ for each unit of the cell
    nonlinear: float
    together: float  # in the nonlinear model, if the limits that coincide with it are eased too

    @property
    def is_level(self) -> bool:
        return self.effect.limit.entered_as == "level"

    @property
    def unit(self) -> str:
        """That of a number typed in the cell."""
        limit = self.effect.limit
        unit = parse_unit(limit.unit or "")
        is_flow = limit.kind not in (*STORAGE_KINDS, LimitKind.PONDAGE)
        if (
            unit
            and is_flow
            and limit.entered_as in ("volume", "energy")
            and not (unit.monthly or unit.per)
        ):
            return f"{unit.symbol}/month"
        return limit.unit or "hm³"

    @property
    def value(self) -> float:
        limit = self.effect.limit
        return limit.typed if limit.unit else limit.value

    @property
    def step(self) -> float:
        """One unit, or a smaller round step where a unit would be much of the limit."""
        size = self.value
        if self.is_level:
            levels, unit = self.effect.plant.reservoir.curve.levels, parse_unit(self.unit)
            size = (levels[-1] - levels[0]) / (unit.factor if unit else 1) * 2
        elif not size and self.effect.limit.kind is LimitKind.PONDAGE:
            size = 0.1
        return min(10.0 ** math.floor(math.log10(size / 10) + 1e-9), 1.0) if size > 0 else 1.0


def limit_totals_table(solution: CaseSolution) -> Table:
    case, order = solution.case, list(LimitKind)
    rows = [_total(solution, effect) for effect in cell_effects(solution)]
    rows.sort(key=lambda row: (min(row.effect.changes), order.index(row.effect.limit.kind)))
    limits, money = [row.effect.limit for row in rows], case.currency
    binding = Text("Binding periods", "Períodos activos")
    linear = Text("Linear, per unit", "Lineal, por unidad")
    nonlinear = Text("Nonlinear, per unit", "No lineal, por unidad")
    columns = [
        Column("periods", binding, [len(row.effect.periods) for row in rows], "", theme.WHOLE),
        words.text_column("limit", Text("Limit", "Límite"), [one.name for one in limits], 27),
        words.text_column("cell", words.CELL, [limit.cell for limit in limits], 18),
        Column("value", words.VALUE, [row.value for row in rows]),
        Column("linear_per_unit", linear, [row.linear for row in rows], money),
        Column("nonlinear_per_unit", nonlinear, [row.nonlinear for row in rows], money),
        Column("gain", Text("Gain", "Ganancia"), [r.nonlinear * r.step for r in rows], money),
        Column(
            "step", Text("If eased by", "Si se afloja"), [row.step for row in rows], "", "General"
        ),
        words.text_column("unit", words.UNIT, [unit_words(row.unit) for row in rows], 12),
        words.text_column(
            "in_words", Text("In words", "En palabras"), [_in_words(r, money) for r in rows], 84
        ),
    ]
    if not case.is_river:
        return Table(columns)
    names = [", ".join(case.plants[index].name for index in row.effect.changes) for row in rows]
    return Table([plant_column(names), *columns])


def _total(solution: CaseSolution, effect: CellEffect) -> _Total:
    linear, nonlinear = solution.linear.marginals[0], solution.nonlinear.marginals[0]
    gains = [linear.joint_gain(effect.changes), nonlinear.joint_gain(effect.changes)]
    gains.append(nonlinear.joint_gain(effect.together) if effect.blocked_by else gains[-1])
    return _Total(effect, *(max(gain, 0.0) for gain in gains))


def _in_words(row: _Total, money: str) -> Text:
    limit, unit = row.effect.limit, unit_words(row.unit)
    name = limit.name.en.lower()
    words = Text(
        "{name} {step} {unit} {side} would earn {gain}.",
        "{side} {name} en {step} {unit} {gain}.",
        name=Text(("An " if name[0] in "aeio" else "A ") + name, limit.name.es),
        step=row.step,
        unit=Text("percentage point", "punto porcentual") if row.unit == "%" else unit,
        side=Text("lower", "Bajar") if limit.kind.is_minimum else Text("higher", "Subir"),
        gain=Text("about {it}", "daría unos {it}", it=_about(row.nonlinear * row.step, money))
        if row.nonlinear
        else Text("nothing more", "no daría nada más"),
    )
    together = Text(
        "Easing {others} with it, where they coincide, would earn about {gain}.",
        "Aflojar a la vez {others}, donde coinciden, daría unos {gain}.",
        others=[with_cell(other.name, other.cell) for other in row.effect.blocked_by.values()][:3],
        gain=_about(row.together * row.step, money),
    )
    is_blocked = row.together > 1.01 * row.nonlinear
    return sentences(words, _by_level(row, money), together if is_blocked else None)


def _by_level(row: _Total, money: str) -> Text | None:
    """People think of a lake's limits as levels, even where they enter volumes."""
    limit, curve = row.effect.limit, row.effect.plant.reservoir.curve
    is_volume = limit.kind in STORAGE_KINDS and not row.is_level and len(row.effect.changes) == 1
    if not (is_volume and curve.has_levels and row.nonlinear):
        return None
    per_metre = row.nonlinear / (limit.per_unit or 1) * area_at(curve, limit.kind, [limit.value])[0]
    return Text(
        "That is {gain} for each metre of level.",
        "Equivale a {gain} por metro de cota.",
        gain=_about(per_metre, money),
    )


def _about(amount: float, money: str) -> Text:
    """Two figures, and large sums in millions."""
    amount = float(f"{amount:.2g}")
    millions = "M" + (" " if len(money) > 1 else "")
    size, prefix = (amount / 1e6, millions) if amount >= 1e6 else (amount, "")
    return Text("{size} {money}", "{size} {money}", size=size, money=prefix + money)


def draw_limit_totals(page: Page, table: Table) -> None:
    """Draws the totals under the rest of `Limit values`, whose cells formulas may point at."""
    page.row += 1
    if page.row + 2 * len(table) > _ROWS_A_PAGE:
        page.sheet.page_breaks.append(page.row)
    page.heading(_TITLE)
    for index, width in enumerate(table.widths(page.language), 1):
        page.sheet.widths[index] = max(page.sheet.widths[index], width)
    page.table(table)
    page.note(
        Text(
            "Each row eases one cell in all the periods that it sets, which can gain more than the "
            "sum of the rows above. The gain is the nonlinear model's rate at the cell's value, "
            "times the step. It usually falls as the change grows, so solve again for a large one.",
            "Cada fila afloja una celda en todos los períodos en que rige, lo que puede dar más "
            "que la suma de las filas de arriba. La ganancia es la tasa del modelo no lineal en el "
            "valor actual, por el paso. Suele bajar cuando el cambio crece: para uno grande, "
            "resuelva de nuevo.",
        )
    )
