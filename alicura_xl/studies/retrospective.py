"""The real operation beside the linear plan, the nonlinear plan and the rule."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from alicura_xl.model.case import Limit, PlanningCase
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.limits import STORAGE_KINDS
from alicura_xl.model.progress import Progress, part_of, silent
from alicura_xl.model.span_words import named
from alicura_xl.model.text import Text, sentences
from alicura_xl.solve.bound_propagation import project_volumes
from alicura_xl.solve.engine import TARGET_GAP
from alicura_xl.solve.lp.model import LinearModel
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.river import RiverProblem
from alicura_xl.studies.actual import actual_plan, balance_warnings, outside_warning, recorded_part
from alicura_xl.studies.policies.sdp import FITTING, StochasticDP
from alicura_xl.studies.problems import attainable, perfect_foresight, study_river, under_inflows
from alicura_xl.studies.record import InflowRecord
from alicura_xl.studies.simulation import PlantSimulation, Violation, plant_violations
from alicura_xl.studies.warnings import (
    gap_warnings,
    in_order,
    input_warnings,
    plan_warnings,
    record_warnings,
)

_GAUGE_NOISE = 1e-4  # of the largest volume


@dataclass(frozen=True)
class Retrospective:
    case: PlanningCase  # cut to the recorded periods
    recorded: Plan  # on the inflows as entered, which it may not balance
    runs: dict[
        str, PlantSimulation
    ]  # "actual", "linear", "nonlinear" and, with enough history, "rule"
    gap: float  # of the nonlinear plan
    warnings: list[Finding]

    def settlement(self, plan: Plan) -> float:
        """The worth of the water by which a plan could not help missing the real final volume.

        It is priced as the dearest period's energy, so a plan cannot gain by ending low.
        """
        actual = self.recorded
        missing = float(actual.volume[-1] - plan.volume[-1])
        if abs(missing) <= actual.problem.tolerance:
            return 0.0
        worth = actual.problem.value_scale if missing > 0 else 0.0
        return actual.final_value - plan.final_value - worth * missing

    def benefit(self, name: str) -> float:
        plan = self.runs[name].plan
        return plan.benefit + self.settlement(plan)

    def shortfall_worth(self, name: str) -> float:
        """What a run's violations are worth, at the most that a hm³ can earn."""
        return float(self.runs[name].shortfall.sum()) * self.recorded.problem.value_scale

    def violations(self, name: str) -> list[Violation]:
        case = self.case if name == "actual" else _ending_as_recorded(self.case)
        return plant_violations(case.plant, [self.runs[name]])


def retrospective(whole: PlanningCase, progress: Progress = silent) -> Retrospective:
    """The plans get the water that the record implies, so a meter's error is nobody's gain."""
    if whole.is_river:
        message = Text(
            "This study takes one plant, and the workbook is a river of {count}. Run it on a "
            "workbook with only that plant, whose inflows include the water from above.",
            "Este estudio admite una sola central, y el libro es un río con {count}. Córralo "
            "en un libro con solo esa central, cuyos aportes incluyan el agua de arriba.",
            count=len(whole.plants),
        )
        raise InputError([Finding(message)], whole.language)
    case = recorded_part(whole)
    entered = study_river(case)
    recorded = actual_plan(case, entered.plants[0])
    inflows = np.array(
        [recorded.imbalance + [period.inflow.value for period in case.plant.periods]]
    )
    [implied] = under_inflows(case, entered, inflows).plants
    actual = PlantSimulation(replace(recorded, problem=implied), _GAUGE_NOISE)
    warnings = [*balance_warnings(case, recorded), *outside_warning(case, actual)]
    if len(case.spans) < len(whole.spans):
        message = Text(
            "The Actual sheet has no row for {span}, so the test stops there.",
            "La hoja Operación real no tiene fila para {span}, por lo que la prueba termina allí.",
            span=named(whole.spans[len(case.spans)]),
        )
        warnings.append(Finding(message))

    pinned = _ending_as_recorded(case)
    problem = implied.with_limits(
        {kind: np.append(implied.limit(kind)[:-1], recorded.volume[-1]) for kind in STORAGE_KINDS}
    )
    river = RiverProblem.of_one(problem)
    solving = Text("Solving the plans", "Resolviendo los planes")
    feasible = attainable(pinned, river)
    best = perfect_foresight(feasible, TARGET_GAP, part_of(progress, 0, 2, solving))
    model = LinearModel(best.plan.with_river(feasible.river), [case.plant.reservoir.efficiency])
    linear = project_volumes(feasible.river.plants[0], model.plan.volumes[0])
    runs = {
        "actual": actual,
        "linear": PlantSimulation(replace(linear, problem=problem)),
        "nonlinear": PlantSimulation(replace(best.plan.plans[0], problem=problem)),
    }
    warnings += gap_warnings([best.gap]) + plan_warnings(case, [best.plan])

    record = InflowRecord.of(whole).without(case.spans[0], len(case.spans))
    try:
        policy = StochasticDP.fit(pinned, river, record, part_of(progress, 1, 2, FITTING))
    except InputError as error:
        left_out = Text("The rule is left out.", "Se omite la regla.")
        warnings += [replace(f, message=sentences(left_out, f.message)) for f in error.findings]
    else:
        [runs["rule"]] = policy.simulate(inflows).plants
        warnings += record_warnings(case, record.count)
    warnings = in_order(case, warnings + input_warnings(whole))
    return Retrospective(case, recorded, runs, best.gap, warnings)


def _ending_as_recorded(case: PlanningCase) -> PlanningCase:
    """The case with the real final volume in place of the last period's limits on volume."""
    last = case.plant.periods[-1]
    volume = case.plant.history.actual[last.span].volume
    name = Text("the real final volume", "el volumen final real")
    limits = (
        *(limit for limit in last.limits if limit.kind not in STORAGE_KINDS),
        *(Limit(kind, volume.value, name, volume.cell, unit=None) for kind in STORAGE_KINDS),
    )
    periods = (*case.plant.periods[:-1], replace(last, limits=limits))
    return replace(case, plants=(replace(case.plant, periods=periods),))
