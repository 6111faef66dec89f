"""The horizon under every past inflow sequence and price factor, with foresight and by the rule."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding, InputError, SolverError
from alicura_xl.model.progress import Progress, part_of, silent
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.solve.engine import BoundedPlan, engine_for, relative_gap
from alicura_xl.solve.river import RiverPlan, RiverProblem
from alicura_xl.studies.firm_energy import firm_energy
from alicura_xl.studies.policies.policy import policy_for
from alicura_xl.studies.prices import with_forecast
from alicura_xl.studies.problems import (
    affordable_gap,
    at_prices,
    least_relaxed,
    perfect_foresight,
    study_river,
    under_inflows,
)
from alicura_xl.studies.record import InflowRecord, driest_to_wettest
from alicura_xl.studies.simulation import Simulation
from alicura_xl.studies.warnings import (
    forecast_note,
    gap_warnings,
    in_order,
    input_warnings,
    plan_warnings,
    record_warnings,
)


class Scenario(NamedTuple):
    start: Span  # of the inflow sequence
    price_factor: float
    inflows: Array  # hm³, by plant and period
    best: Simulation  # with perfect foresight
    gap: float  # of that plan; infinite where no bound was sought
    firm_energy: float  # MWh a period; NaN for a river, where it is not worked out
    rule: (
        Simulation | None
    )  # None where it would take too long, or has no other years to learn from


@dataclass(frozen=True)
class Scenarios:
    case: PlanningCase  # with any blank prices forecast
    river: RiverProblem  # the horizon as it was entered
    runs: list[Scenario]
    rule_is_slow: bool  # too slow to run on any sequence
    warnings: list[Finding]
    forecast: Text | None
    is_undecided: bool = False  # whether some sequence has no plan found, and no proof of none


def run_scenarios(given: PlanningCase, progress: Progress = silent) -> Scenarios:
    case = with_forecast(given)
    base, record, policy_type = study_river(case), InflowRecord.of(case), policy_for(case)
    sequences = record.windows(case)
    # With no final value, a positive factor on all prices changes no decision.
    is_valued = any(plant.final_value.slopes.any() for plant in base.plants)
    solved_at = {f: f if is_valued or f <= 0 else 1.0 for f in case.study.price_factors}
    distinct = list(dict.fromkeys(solved_at.values()))
    with_rule = driest_to_wettest(sequences, policy_type.affordable_runs(base) // len(distinct))
    gap = affordable_gap(base, len(sequences) * len(distinct))

    runs, feasible_plans, undecided = [], {}, []
    for index, (start, inflows) in enumerate(sequences.items()):
        step = Text(
            "Solving the inflows from {start}", "Resolviendo los aportes de {start}", start=start
        )
        window = part_of(progress, index, len(sequences), step)
        river, others = under_inflows(case, base, inflows), record.without(start, base.periods)
        try:  # the test of `solve`, since a search that finds no plan proves nothing
            known = engine_for(river).feasible
        except SolverError:
            known = None
            undecided.append(start)
        feasible = feasible_plans[start] = known or least_relaxed(case, river)
        solved = {}
        for number, factor in enumerate(distinct):
            part, rule = part_of(window, number, len(distinct), step), None
            if start in with_rule:
                with suppress(InputError):  # the other years lack some season of the horizon
                    policy = policy_type.fit(case, at_prices(base, factor), others, part)
                    rule = policy.simulate(inflows, part)
            priced = feasible.with_river(at_prices(feasible.river, factor))
            solved[factor] = _foresight(priced, rule, gap, part_of(part, 99, 100, step)), rule
        for factor, like in solved_at.items():
            (best, rule), paid = solved[like], at_prices(river, factor)
            foreseen = Simulation(best.plan.with_river(paid))
            by_rule = rule and Simulation(rule.plan.with_river(paid))
            found = relative_gap(best.plan, best.upper_bound)
            runs.append(Scenario(start, factor, inflows, foreseen, found, math.nan, by_rule))
    if not case.is_river:
        problems = [plan.river.plants[0] for plan in feasible_plans.values()]
        firm = dict(zip(feasible_plans, firm_energy(problems).tolist(), strict=True))
        runs = [run._replace(firm_energy=firm[run.start]) for run in runs]

    doubts = _undecided_warnings(runs, undecided)
    warnings = doubts + gap_warnings([run.gap for run in runs])
    warnings += plan_warnings(case, [run.best.plan for run in runs])
    if any(run.rule for run in runs):
        warnings += record_warnings(case, record.count - base.periods) + policy_type.caveats(case)
    warnings = in_order(case, warnings + input_warnings(given))
    return Scenarios(case, base, runs, not with_rule, warnings, forecast_note(given), bool(doubts))


def _undecided_warnings(runs: list[Scenario], undecided: list[Span]) -> list[Finding]:
    """Warns of the sequences that are counted as having no plan, though that is not proven."""
    starts = sorted({run.start for run in runs if run.best.has_violations} & set(undecided))
    if not starts:
        return []
    message = Text(
        "Inflow sequences for which no plan was found, though it is NOT proven that none exists: "
        "{count}, the first from {start}. The limits leave next to no room in them.",
        "Series de aportes para las que no se encontró un plan, aunque NO está demostrado que no "
        "exista: {count}, la primera desde {start}. En ellas los límites casi no dejan margen.",
        count=len(starts),
        start=starts[0],
    )
    return [Finding(message)]


def _foresight(
    feasible: RiverPlan, rule: Simulation | None, gap: float, progress: Progress
) -> BoundedPlan[RiverPlan]:
    """A local search starts from the rule's plan, so that foresight is never the worse
    of the two.
    """
    if rule and not rule.has_violations and engine_for(feasible.river).uses_start:
        feasible = rule.relaxed
    return perfect_foresight(feasible, gap, progress)
