"""Tests the rule on past inflows, against keeping the lakes full and against perfect foresight.

Each window is a past run of inflows as long as the horizon. The rule and the baselines are fitted
without it, and see it one period at a time.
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
from alicura_xl.solve.river import RiverPlan
from alicura_xl.studies.foresight import foresight_over, miss_worth, sale_worth, unsold_water
from alicura_xl.studies.inflow_model import median_inflows
from alicura_xl.studies.policies.baselines import Baselines
from alicura_xl.studies.policies.policy import policy_for
from alicura_xl.studies.prices import can_test_forecasts, with_forecast
from alicura_xl.studies.problems import affordable_gap, study_river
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
_CLEAR_LOSS = 1e-4  # of the benefit: more than the rule's grid of volumes can explain

Contender = Literal["rule", "price_blind", "guide", "full"]


class Window(NamedTuple):
    start: Span
    rule: Simulation
    full: Simulation  # the lakes kept full
    foresight: RiverPlan  # which may miss the limits that the rule misses, by as much
    gap: float  # of the plan with foresight; infinite where no bound was sought
    price_blind: Simulation | None  # the rule with the later prices forecast, if that can be tested
    guide: Simulation | None  # a fixed guide curve, for one lake
    miss_worths: dict[Contender, float]  # $ that each gains by missing other limits than the rule
    unsold: float  # hm³ of no value that keeping full leaves in store, beyond foresight's
    sale: float  # $ that foresight gains by not leaving them

    @property
    def kept_full(self) -> RiverPlan:
        return self.full.plan

    def net_benefit(self, name: Contender) -> float:
        """A contender's benefit less the worth of its misses; NaN if it was not tested."""
        run: Simulation | None = getattr(self, name)
        return run.plan.benefit - self.miss_worths[name] if run else math.nan

    def share(self, name: Contender) -> float:
        full = self.net_benefit("full")
        return share_of_gain(self.net_benefit(name), full, self.foresight.benefit)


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

    def is_worse_than_full(self, name: Contender) -> bool:
        """It may be so even where foresight gains nothing, and there is no share."""
        loss = sum(w.net_benefit("full") - w.net_benefit(name) for w in self.windows)
        best = sum(window.foresight.benefit for window in self.windows)
        return self.share(name) < 0 or loss > _CLEAR_LOSS * abs(best)

    def shortfall(self, name: Contender) -> float:
        """Its shortfall in hm³, over all the windows together."""
        return sum(float(run.shortfall.sum()) for run in self.runs(name) if run)

    def share(self, name: Contender, *, without_sale: bool = False) -> float:
        """Its `share_of_gain`, over all the windows together.

        `without_sale` credits keeping full with the worth of the water that it leaves unsold.
        """
        return share_of_gain(
            sum(window.net_benefit(name) for window in self.windows),
            sum(window.net_benefit("full") + without_sale * window.sale for window in self.windows),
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
        others = record.without(start, river.periods)
        policy = policy_type.fit(case, river, others, first_pass)
        rule = policy.simulate(inflows, first_pass)
        price_blind = blind(policy, inflows, part(1, passes)) if blind else None
        baselines, curve = Baselines(policy, median_inflows(case, others)), policy.guide_curve()
        full = baselines.keep_full(inflows, part(99, 100))
        guide = None if curve is None else baselines.follow(curve[None], inflows)
        windows.append(_judged(start, rule, full, price_blind, guide, gap, part(99, 100)))

    warnings = [
        *gap_warnings([window.gap for window in windows]),
        *plan_warnings(case, [window.rule.plan for window in windows]),
        *record_warnings(case, record.count - river.periods),
        *policy_type.caveats(case),
        *input_warnings(given),
    ]
    return Backtest(case, windows, len(sequences), in_order(case, warnings), forecast_note(given))


def _judged(
    start: Span,
    rule: Simulation,
    full: Simulation,
    price_blind: Simulation | None,
    guide: Simulation | None,
    gap: float,
    progress: Progress,
) -> Window:
    """Sets one window's runs against foresight."""
    best, found = foresight_over(rule, gap, progress, rival=full.plan)
    runs: dict[Contender, Simulation | None]
    runs = {"rule": rule, "price_blind": price_blind, "guide": guide, "full": full}
    worths = {
        name: miss_worth(run, rule, best, gap, progress) if run else math.nan
        for name, run in runs.items()
    }
    unsold = unsold_water(full.plan, best)
    sale = sale_worth(full, best.benefit + worths["full"], gap, progress) if unsold else 0.0
    return Window(start, rule, full, best, found, price_blind, guide, worths, unsold, sale)
