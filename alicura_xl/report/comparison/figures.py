"""The figures of two solved cases, paired by plant. Every change is B's figure less A's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.findings import Finding
from alicura_xl.model.text import Language, Text
from alicura_xl.report.comparison.differences import Difference, differences, paired_plants
from alicura_xl.solve.solution import CaseSolution, PlantSolution

SIDES = ("A", "B")


class Side(NamedTuple):
    name: str  # of the workbook; empty for a case that has none
    solution: CaseSolution
    warnings: Sequence[Finding]

    @property
    def case(self) -> PlanningCase:
        return self.solution.case

    @property
    def gap(self) -> float:
        """How much more than its plan this case might earn, in money."""
        best = self.solution.nonlinear
        return max(best.upper_bound - best.benefit, 0.0)


class Totals(NamedTuple):
    """Of a nonlinear plan, over the horizon. The fields' names are public keys."""

    benefit: float = 0.0
    energy: float = 0.0  # MWh
    spilled: float = 0.0  # hm³
    final_volume: float = 0.0  # hm³

    @classmethod
    def of(cls, parts: Sequence[PlantSolution | None]) -> Totals:
        plans = [part.nonlinear.plan for part in parts if part]
        figures = [(p.benefit, p.energy.sum(), p.spilled.sum(), p.volume[-1]) for p in plans]
        return cls(*(float(sum(column)) for column in zip(*figures, strict=True)))

    def less(self, other: Totals) -> Totals:
        return Totals(*(mine - theirs for mine, theirs in zip(self, other, strict=True)))


class PlantPair(NamedTuple):
    """A plant that one case lacks is `None` there, and counts as zero."""

    name: str
    a: PlantSolution | None
    b: PlantSolution | None

    @property
    def change(self) -> Totals:
        return Totals.of([self.b]).less(Totals.of([self.a]))


@dataclass(frozen=True)
class Comparison:
    a: Side
    b: Side

    @property
    def sides(self) -> dict[str, Side]:
        return dict(zip(SIDES, (self.a, self.b), strict=True))

    @property
    def language(self) -> Language:
        return self.a.case.language

    @property
    def is_river(self) -> bool:
        return self.a.case.is_river or self.b.case.is_river

    @property
    def names(self) -> Text:
        """Says which workbook is which."""
        return Text(
            "A is {a}, and B is {b}.",
            "A es {a}, y B es {b}.",
            a=self.a.name or Text("the first case", "el primer caso"),
            b=self.b.name or Text("the second case", "el segundo caso"),
        )

    @cached_property
    def differences(self) -> list[Difference]:
        return differences(self.a.case, self.b.case)

    @cached_property
    def plants(self) -> list[PlantPair]:
        pairs = []
        for first, second in paired_plants(self.a.case, self.b.case):
            ours = None if first is None else self.a.solution.plants[first]
            theirs = None if second is None else self.b.solution.plants[second]
            pairs.append(PlantPair(next(filter(None, (ours, theirs))).plant.name, ours, theirs))
        return pairs

    @cached_property
    def totals(self) -> tuple[Totals, Totals]:
        return Totals.of(self.a.solution.plants), Totals.of(self.b.solution.plants)

    @property
    def change(self) -> Totals:
        return self.totals[1].less(self.totals[0])

    @property
    def change_range(self) -> tuple[float, float]:
        """Holds the change between the two best plans, which the plans found may fall short of."""
        return self.change.benefit - self.a.gap, self.change.benefit + self.b.gap

    @property
    def tolerance(self) -> float:
        """Benefits this close are equal."""
        return max(side.solution.river.benefit_tolerance for side in (self.a, self.b))

    @property
    def proven(self) -> bool:
        return self.a.solution.nonlinear.proven and self.b.solution.nonlinear.proven

    @property
    def is_doubtful(self) -> bool:
        """Whether there is a change, and the gaps could explain it."""
        return self.within_gaps and abs(self.change.benefit) > self.tolerance

    @property
    def within_gaps(self) -> bool:
        return abs(self.change.benefit) <= self.a.gap + self.b.gap + self.tolerance
