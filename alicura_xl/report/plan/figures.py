"""The headline figures of a solution, for the Summary sheet and for `=ALICURA_SOLVE("summary")`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.span_words import during, each
from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.report.facts import Fact
from alicura_xl.report.plan.proofs import YES, dual_fact, gap_fact, is_doubtful, proof_word
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.reservoir.sqp import MOST_VARIABLES, suits_sqp
from alicura_xl.solve.solution import CaseSolution, NonlinearSolution, PlantResult, PlantSolution

_ResultRow = tuple[Text, object, object, str]  # a name, each model's figure, and the unit


def _totals_rows(solution: CaseSolution) -> list[_ResultRow]:
    """The figures that add up over the plants."""
    case, best = solution.case, solution.nonlinear
    plans = [solution.linear.plan.plans, best.plan.plans]
    money, revenue = case.currency, Text("Revenue from energy", "Ingreso por energía")
    if case.discount_rate:
        revenue = Text("Revenue from energy, discounted", "Ingreso por energía, descontado")

    def summed(name: Text, unit: str, part: str) -> _ResultRow:
        sums = (sum(float(np.sum(getattr(plan, part))) for plan in model) for model in plans)
        return (name, next(sums), next(sums), unit)

    def added(name: Text) -> Text:
        """The same water counts at each plant that it passes."""
        over = Text("{name}, sum of the plants", "{name}, suma de centrales", name=name)
        return over if case.is_river else name

    bound = Text("Upper bound on any plan", "Cota superior del beneficio")
    return [
        summed(words.BENEFIT, money, "benefit"),
        (bound, solution.linear.dual_objective, best.upper_bound, money),
        (Text("Proven best", "Óptimo demostrado"), YES, proof_word(best), ""),
        summed(revenue, money, "present_revenue"),
        summed(Text("Value of the final water", "Valor del agua final"), money, "final_value"),
        summed(words.ENERGY, "MWh", "energy"),
        summed(added(words.TURBINED), "hm³", "turbined"),
        summed(added(words.SPILLED), "hm³", "spilled"),
    ]


def summary_table(solution: CaseSolution) -> Table:
    rows = _totals_rows(solution)
    if not solution.case.is_river:
        rows += _lake_rows(solution.plants[0])
    names, linear, nonlinear, units = zip(*rows, strict=True)
    return Table(
        [
            words.text_column("figure", Text("Result", "Resultado"), names),
            Column("linear", words.LINEAR, linear),
            Column("nonlinear", words.NONLINEAR, nonlinear),
            words.text_column("unit", words.UNIT, units),
        ]
    )


def _lake_rows(solution: PlantSolution) -> list[_ResultRow]:
    case, linear, nonlinear = solution.case, solution.linear, solution.nonlinear
    step = case.spans[0].words
    first = {
        "name": step.name,
        "first": step.first,
        "of": "de la" if step.name.en == "week" else "del",
    }

    def both(name: Text, unit: str, figure: Callable[[PlantResult], float]) -> _ResultRow:
        return (name, float(figure(linear)), float(figure(nonlinear)), unit)

    level_at = solution.plant.reservoir.curve.level_at
    release = Text("First {name}'s release", "Erogación {of} {first}", **first)
    value = Text("First {name}'s water value", "Valor del agua {of} {first}", **first)
    return [
        both(words.FINAL_VOLUME, "hm³", lambda model: model.plan.volume[-1]),
        both(words.FINAL_LEVEL, "m", lambda model: level_at(model.plan.volume)[-1]),
        both(release, "hm³", lambda model: model.plan.release[0]),
        both(value, f"{case.currency}/hm³", lambda model: model.water_values.single[0]),
    ]


def _on_curve_fact(case: PlanningCase, plans: Sequence[Plan]) -> Fact:
    """The linear plan of each plant, as the real plant would follow it."""
    note = Text(
        "The same volumes, at the real efficiency of {each} and within the real plant's limits.",
        "Los mismos volúmenes, con el rendimiento real de {each} y los límites de la central real.",
        each=each(case.spans[0]),
    )
    if broken := [plan for plan in plans if not plan.is_feasible]:
        plan = broken[0]
        index = int((plan.violations > 10 * plan.problem.tolerance).argmax())
        is_energy = plan.violation(LimitKind.MIN_ENERGY)[index] > 0
        note = Text(
            "It cannot be run: at the real efficiency it breaks {limit}, first {when}.",
            "No se puede operar: con el rendimiento real incumple {limit}, por primera vez {when}.",
            limit=Text("the minimum energy", "la energía mínima")
            if is_energy
            else Text("a limit", "un límite"),
            when=during(case.spans[index]),
        )
    name = Text("Linear plan on the real curve", "Plan lineal sobre la curva real")
    return Fact(name, sum(plan.benefit for plan in plans), case.currency, note)


def comparison_facts(solution: CaseSolution) -> Iterator[Fact]:
    """The proofs, and the linear plan on the measured curve. One lake also has the paper's SQP."""
    case, linear = solution.case, solution.linear_on_curve.plans
    yield _on_curve_fact(case, linear)
    best = solution.nonlinear if case.is_river else solution.best_on_curve
    if not case.is_river:
        yield _best_on_curve_fact(solution, best)
    yield _left_fact(best.benefit if best else None, linear, case.currency)
    yield dual_fact(solution.linear.dual_objective, case.currency)
    yield gap_fact(solution.nonlinear)
    if not case.is_river:
        name = Text("Nonlinear model by SQP", "Modelo no lineal por SQP")
        reached = solution.sqp.benefit if solution.sqp else None
        is_paper = case.plant.reservoir.head_model == "paper"
        note = _about_sqp(solution) if is_paper else None
        yield Fact(name, reached, case.currency, note, is_hidden=not is_paper)


def _best_on_curve_fact(solution: CaseSolution, best: NonlinearSolution | None) -> Fact:
    source = Text("The nonlinear plan above.", "El plan no lineal de arriba.")
    if best is None:
        source = Text(
            "There is none. To see why, set Head model to curve.",
            "No existe ninguno. Para ver por qué, elija curva como Modelo de salto.",
        )
    elif best is not solution.nonlinear:
        source = Text(
            "To see this plan, set Head model to curve.",
            "Para ver este plan, elija curva como Modelo de salto.",
        )
    name = Text("Best plan on the real curve", "Mejor plan sobre la curva real")
    if best and is_doubtful(best):
        name = Text("Best plan found (not proven)", "Mejor plan hallado (sin demostrar)")
    return Fact(name, best and best.benefit, solution.case.currency, source)


def _left_fact(best: float | None, linear: Sequence[Plan], money: str) -> Fact:
    name = Text("Left on the table by the linear plan", "Lo que deja de ganar el plan lineal")
    if best is None or not all(plan.is_feasible for plan in linear):
        note = Text("Only plans that can be run compare.", "Solo se comparan planes operables.")
        return Fact(name, None, money, note)
    left = max(best - sum(plan.benefit for plan in linear), 0.0)
    return Fact(
        name,
        left,
        money,
        Text(
            "What the best plan earns above that of the linear model.",
            "Lo que el mejor plan gana sobre el del modelo lineal.",
        ),
    )


def _about_sqp(solution: CaseSolution) -> Text:
    if solution.sqp:
        return Text(
            "The paper's method, started from the linear plan. It finds only a local optimum.",
            "El método del artículo, a partir del plan lineal. Solo halla un óptimo local.",
        )
    if not suits_sqp(solution.river.plants[0]):
        return Text(
            "Not run: the paper's method takes only limits on volumes and releases, and one final "
            "water value.",
            "No se corrió: el método del artículo solo admite límites de volumen y de erogación, y "
            "un único valor final del agua.",
        )
    if len(solution.plants[0].linear.duals.reduced_costs) > MOST_VARIABLES:
        return Text("Not run: too many periods for it.", "No se corrió: son demasiados períodos.")
    return Text("Its answer broke a limit.", "Su respuesta violó un límite.")
