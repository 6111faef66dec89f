"""The range of first releases in a river whose problem is a linear program."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alicura_xl.solve.lp.highs import WarmStartLP
from alicura_xl.solve.lp.program import RiverProgram
from alicura_xl.solve.plan import solver_failure
from alicura_xl.solve.river import RiverProblem


class LinearReleaseRanges:
    """Finds the lowest and the highest first release among the plans that earn `least` or more."""

    def __init__(self, river: RiverProblem, least: float) -> None:
        self._built, self._lp = RiverProgram(river), WarmStartLP(river.volume_scale, 1.0)
        program = self._built.program
        self._program = program.earning_at_least(least - program.constant, river.value_scale)

    def of_plant(self, plant: int) -> tuple[float, float]:
        return self._furthest(plant, -1), self._furthest(plant, 1)

    def _furthest(self, plant: int, side: int) -> float:
        """The highest release if `side` is 1, and the lowest if it is −1, in hm³."""
        program = self._program
        # The rows of the maximum release, which follow the balances, state the release.
        own = program.rows == self._built.first_row[plant] + self._built.river.periods
        release = np.zeros(len(program.cost))
        release[program.columns[own]] = program.entries[own]
        if (solution := self._lp.solve(replace(program, cost=side * release))) is None:
            raise solver_failure("HiGHS: infeasible")
        return float(release @ solution.values)
