"""A case together with its problem, which is what is explained and cured."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from alicura_xl.model.case import PlanningCase
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverProblem


@dataclass(frozen=True)
class Instance:
    """The river may cover only the first periods of the case."""

    case: PlanningCase
    river: RiverProblem

    @classmethod
    def of(cls, case: PlanningCase) -> Instance:
        """An inflow that is still to come counts as zero."""
        river = RiverProblem.of(case)
        return cls(case, river.with_inflows([np.nan_to_num(p.inflow) for p in river.plants]))

    @property
    def problems(self) -> Sequence[Problem]:
        return self.river.plants

    def __len__(self) -> int:
        return self.river.periods

    def until(self, count: int) -> Instance:
        """The first `count` periods alone."""
        first = [problem.at(slice(count)) for problem in self.problems]
        return replace(self, river=self.river.with_plants(first))

    @cached_property
    def extents(self) -> list[tuple[float, float]]:
        """Returns, for each plant, the least and the most (hm³) that the lake can hold, whatever
        its limits.
        """
        extents = []
        for plant, problem in zip(self.case.plants, self.problems, strict=True):
            volumes = plant.reservoir.curve.volumes
            low, high = volumes[0], volumes[-1] if plant.reservoir.stores else 0.0
            extents.append(
                (min(low, problem.min_volume.min()), max(high, problem.max_volume.max()))
            )
        return extents
