"""Compares a solution with the paper's printed tables, cell by cell."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.text import Text
from alicura_xl.paper.errata import MISPRINTS, printed_table
from alicura_xl.report import words
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.solution import CaseSolution

TOLERANCE = 0.02  # the paper cuts its figures to two decimals, and rounds the turbine limit


class Verdict(Enum):
    AGREES = auto()
    MISPRINT = auto()
    DIFFERS = auto()


@dataclass(frozen=True)
class Comparison:
    key: str
    title: Text
    labels: list[Text]
    headings: list[Text]
    printed: Array
    computed: Array

    def verdict(self, row: int, column: int) -> Verdict:
        computed = self.computed[row, column]
        if _close(self.printed[row, column], computed):
            return Verdict.AGREES
        known = MISPRINTS.get((self.key, row + 1, column))
        return Verdict.MISPRINT if known and _close(known.right, computed) else Verdict.DIFFERS

    def count(self, verdict: Verdict) -> int:
        return sum(self.verdict(*place) is verdict for place in np.ndindex(*self.printed.shape))


def _close(first: float, second: float) -> bool:
    return bool(first == second or abs(first - second) <= TOLERANCE + 1e-9)


def comparisons(solution: CaseSolution) -> list[Comparison]:
    """The case must have the paper's months and no price bands."""
    linear, months = solution.plants[0].linear, solution.case.spans
    plans = printed_table("table_6_plans")
    lower, current, upper = (values[: 2 * len(months)] for values in linear.rhs_ranges)
    with np.errstate(invalid="ignore"):  # a release limit that was removed has no range
        sides = np.column_stack([current - lower, current, upper - current])
    variables = [words.VOLUME, words.TURBINED, words.SPILLED]
    constraints = [Text("Balance", "Balance"), Text("Release limit", "Límite de erogación")]
    now = Text("Current", "Valor actual")

    def labels(*names: Text | None) -> list[Text]:
        return [
            Text("{n}. {name}{m}", "{n}. {name}{m}", n=number, name=name, m=month)
            for number, (name, month) in enumerate(
                ((Text("{x}, ", "{x}, ", x=n) if n else "", m) for n in names for m in months), 1
            )
        ]

    def columns(plan: Plan) -> Array:
        return np.column_stack([plan.volume, plan.turbined, plan.spilled])

    return [
        Comparison(
            "V",
            Text("Table V", "Tabla V"),
            labels(None),
            [words.WATER_VALUE, constraints[1]],
            printed_table("table_5_duals"),
            np.column_stack([linear.duals.water_value, linear.duals.release_limit_value]),
        ),
        Comparison(
            "VI linear",
            Text("Table VI, linear", "Tabla VI, lineal"),
            labels(None),
            variables,
            plans[:, 0::2],
            columns(linear.plan),
        ),
        Comparison(
            "VI nonlinear",
            Text("Table VI, nonlinear", "Tabla VI, no lineal"),
            labels(None),
            variables,
            plans[:, 1::2],
            columns(solution.nonlinear.plan.plans[0]),
        ),
        Comparison(
            "VII",
            Text("Table VII", "Tabla VII"),
            labels(*variables),
            [Text("Lower limit", "Cota inferior"), now, Text("Upper limit", "Cota superior")],
            printed_table("table_7_cost_ranges"),
            np.column_stack(linear.cost_ranges),
        ),
        Comparison(
            "VIII",
            Text("Table VIII", "Tabla VIII"),
            labels(*constraints),
            [Text("Decrease", "Reducción"), now, Text("Increase", "Aumento")],
            printed_table("table_8_rhs_ranges"),
            sides,
        ),
    ]


def printed_nonlinear_plan(solution: CaseSolution) -> Plan:
    volume, turbined, spilled = printed_table("table_6_plans")[:, 1::2].T
    return Plan(solution.river.plants[0], volume, turbined[:, None], spilled)


def changed_inputs(case: PlanningCase, paper: PlanningCase) -> list[object]:
    """The cells, or else the kinds of input, in which a case with the paper's months differs."""
    changed: list[object] = [
        mine.cell
        for period, original in zip(case.plant.periods, paper.plant.periods, strict=True)
        for mine, theirs in ((period.price, original.price), (period.inflow, original.inflow))
        if not np.isclose(mine.value, theirs.value, rtol=1e-9)
    ]
    if not all(
        mine.shape == theirs.shape and np.allclose(mine, theirs, rtol=1e-9)
        for mine, theirs in zip(_plant(case), _plant(paper), strict=True)
    ):
        changed.append(Text("the plant's data or limits", "los datos o límites de la central"))
    return changed


def _plant(case: PlanningCase) -> list[Array]:
    problem, reservoir = Problem.of(case), case.plant.reservoir
    return [
        *(problem.limit(kind) for kind in LimitKind),
        problem.band_factor,
        np.array([period.losses.value for period in case.plant.periods]),
        np.array([problem.initial_volume, reservoir.efficiency, bool(problem.tailwater_loss)]),
        *(problem.band_premium, problem.discount, problem.evaporation),
        *(problem.efficiency.xs, problem.efficiency.ys, problem.final_value.slopes),
    ]
