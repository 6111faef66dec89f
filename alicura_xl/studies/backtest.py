"""Tests the rule on past inflows, against keeping the lakes full and against perfect foresight.

Each window is a past run of inflows as long as the horizon. The policy is fitted without it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.findings import Finding
from alicura_xl.model.progress import Progress, part_of, silent
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.solve.engine import engine_for, relative_gap
from alicura_xl.solve.plan import solver_failure
from alicura_xl.solve.river import RiverPlan
from alicura_xl.studies.policies.baselines import follow_guide_curve
from alicura_xl.studies.policies.policy import Policy, policy_for
from alicura_xl.studies.prices import can_test_forecasts, with_forecast
from alicura_xl.studies.problems import affordable_gap, perfect_foresight, study_river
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

FEWEST_WINDOWS = 3  # however long they take: the driest, the middle one and the wettest

Contender = Literal["rule", "price_blind", "guide"]


class Window(NamedTuple):
    start: Span
    rule: Simulation
    kept_full: RiverPlan
    foresight: RiverPlan
    gap: float  # of the plan with foresight; infinite where no bound was sought
    price_blind: Simulation | None  # the rule with the later prices forecast, if that can be tested
    guide: Simulation | None  # a fixed guide curve, for one lake


@dataclass(frozen=True)
class Backtest:
    case: PlanningCase  # with any blank prices forecast
    windows: list[Window]
    in_record: int  # how many windows the record has, tested or not
    warnings: list[Finding]
    forecast: Text | None

    def runs(self, name: Contender) -> list[Simulation | None]:
        """One contender's simulation in each window."""
        return [getattr(window, name) for window in self.windows]

    def share(self, name: Contender) -> float:
        """Its `share_of_gain`, over all the windows together."""
        return share_of_gain(
            sum(run.plan.benefit if run else math.nan for run in self.runs(name)),
            sum(window.kept_full.benefit for window in self.windows),
            sum(window.foresight.benefit for window in self.windows),
        )


def share_of_gain(rule: float, keep_full: float, foresight: float) -> float:
    """What the rule takes of foresight's gain over keeping full; NaN where there is no gain."""
    gain = foresight - keep_full
    return (rule - keep_full) / gain if gain > 1e-6 * abs(foresight) else float("nan")


def backtest(given: PlanningCase, progress: Progress = silent) -> Backtest:
    case = with_forecast(given)
    record, river, policy_type = InflowRecord.of(case), study_river(case), policy_for(case)
    sequences = record.windows(case)
    blind = policy_type.forecasting_prices(case, river) if can_test_forecasts(given) else None
    passes = 2 if blind else 1
    count = max(policy_type.affordable_runs(river) // passes, FEWEST_WINDOWS)
    starts = driest_to_wettest(sequences, count)
    gap, windows = affordable_gap(river, len(starts)), []
    for index, start in enumerate(starts):
        step = Text(
            "Testing the window from {start}", "Probando la ventana de {start}", start=start
        )
        part = partial(part_of, part_of(progress, index, len(starts), step), step=step)
        first_pass, inflows = part(0, passes), sequences[start]
        policy = policy_type.fit(case, river, record.without(start, river.periods), first_pass)
        rule = policy.simulate(inflows, first_pass)
        price_blind = blind(policy, inflows, part(1, passes)) if blind else None
        full, best, found = benchmarks(rule, gap, part(99, 100))
        windows.append(Window(start, rule, full, best, found, price_blind, _guided(policy, rule)))

    warnings = [
        *gap_warnings([window.gap for window in windows]),
        *plan_warnings(case, [window.rule.plan for window in windows]),
        *record_warnings(case, record.count - river.periods),
        *policy_type.caveats(case),
        *input_warnings(given),
    ]
    return Backtest(case, windows, len(sequences), in_order(case, warnings), forecast_note(given))


def benchmarks(
    rule: Simulation, gap: float, progress: Progress = silent
) -> tuple[RiverPlan, RiverPlan, float]:
    """The plan that keeps the lakes full, the plan with foresight, and the gap of the latter.

    Where the rule violates a limit, these two may violate it by as much, so the contest is even.
    """
    faced = rule.relaxed
    full = engine_for(faced.river, start=faced).kept_full
    better = max(faced, full, key=lambda plan: plan.benefit)
    best = perfect_foresight(better, gap, progress)
    if better.benefit > best.upper_bound + faced.river.benefit_tolerance:
        raise solver_failure("a plan exceeds the upper bound of foresight")
    # Foresight could follow either of the others, should one fall inside its gap.
    foresight = max(best.plan, better, key=lambda plan: plan.benefit)
    return full, foresight, relative_gap(foresight, best.upper_bound)


def _guided(policy: Policy, rule: Simulation) -> Simulation | None:
    """The guide curve faces the same relaxed limits, but is judged against the real ones."""
    if (curve := policy.guide_curve()) is None:
        return None
    plan = follow_guide_curve(policy.case.plant, rule.relaxed.river.plants[0], curve)
    return Simulation(RiverPlan.of_one(plan).with_river(rule.plan.river))
