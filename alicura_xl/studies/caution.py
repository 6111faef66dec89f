"""The price of the rule's caution: what it gives up if the inflows turn out to be the median ones.

The rule keeps water for a drought and room for a flood, and a median year needs neither. So it
earns less there than a plan that was made for those inflows alone.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from alicura_xl.model.curve import Array
from alicura_xl.model.findings import SolverError
from alicura_xl.model.progress import Progress, part_of, silent
from alicura_xl.model.text import Text
from alicura_xl.studies.foresight import foresight_over
from alicura_xl.studies.policies.policy import Policy

_FEWEST_RUNS = 4  # that a study could afford; one run is then quick enough for a recommendation
_FOLLOWING = Text(
    "Following the rule under median inflows", "Siguiendo la regla con aportes medianos"
)


class Caution(NamedTuple):
    """Two benefits over the horizon, in $, under the same inflows. NaN if they are not known."""

    rule: float = math.nan
    best: float = math.nan

    @property
    def cost(self) -> float:
        """A difference within the precision of the best plan is none."""
        cost = self.best - self.rule
        return 0.0 if cost <= 1e-6 * abs(self.best) else cost

    @property
    def share(self) -> float:
        """The cost as a share of the best plan's benefit; NaN unless that is positive."""
        return self.cost / self.best if self.best > 0 else math.nan


def price_of_caution(policy: Policy, inflows: Array, progress: Progress = silent) -> Caution:
    """Runs the policy on these inflows, by plant and period, beside the best plan for them."""
    if policy.affordable_runs(policy.river) < _FEWEST_RUNS:
        return Caution()
    try:
        run = policy.simulate(inflows, part_of(progress, 0, 2, _FOLLOWING))
        best, _ = foresight_over(run, math.inf, part_of(progress, 1, 2, _FOLLOWING))
    except SolverError:  # This period's release is sound without the figure, and is still given.
        return Caution()
    return Caution(run.plan.benefit, best.benefit)
