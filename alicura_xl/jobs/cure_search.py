"""Finds the values to type, and confirms them by reading a copy of the inputs that has them.

The feasibility relaxation takes each cell's effect as linear and independent of the others'. What
the reader makes of the copy may differ. So the search goes on from there until there is a plan, and
then takes back whatever was not needed.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from alicura_xl.jobs.typed_cells import InputCells, TypedCell, rounded
from alicura_xl.model.case import Limit, PlanningCase
from alicura_xl.model.cells import Cell
from alicura_xl.model.findings import InputError, SolverError
from alicura_xl.model.progress import Progress
from alicura_xl.model.text import Text
from alicura_xl.solve.infeasible.cure import CellChange, smallest_change
from alicura_xl.solve.infeasible.feasibility import is_cured
from alicura_xl.solve.infeasible.instance import Instance

_MOST_ROUNDS = 10
_MOST_TRIALS = 150  # in taking back: each reads the inputs again
_FEW_CELLS = 30
_STEP = Text("Looking for a change that gives a plan", "Buscando un cambio que permita un plan")


@dataclass(frozen=True)
class Proposal:
    """A new number for a cell. `change` and `old` are as they were before anything was typed."""

    change: CellChange
    entry: TypedCell
    old: float
    number: float
    decimals: int
    furthest: float

    @property
    def sign(self) -> int:
        return -1 if self.change.furthest < self.change.value else 1

    def moved(self, steps: int) -> Proposal:
        """Moves the number by units of its last digit, away from the old one."""
        number = round(self.number + self.sign * steps / 10**self.decimals, self.decimals) + 0.0
        return self if self.sign * (number - self.furthest) > 0 else replace(self, number=number)


Proposals = dict[Cell, Proposal]


@dataclass
class CureSearch:
    case: PlanningCase
    source: InputCells
    whatever_inflows: bool
    progress: Progress
    _fixed: set[Cell] = field(default_factory=set)  # cells that turned out to be of no use
    _trials: int = 0

    def run(self) -> Proposals:
        """The proposals that together give a plan; none if that could not be confirmed."""
        proposals, instance = Proposals(), Instance.of(self.case)
        for turn in range(_MOST_ROUNDS):
            try:
                changes = smallest_change(instance, self._fixed, self.whatever_inflows)
            except SolverError:
                break
            trial = self._proposed(proposals, changes, instance)
            if changes and trial == proposals:  # these cells are already as far as they go
                self._fixed |= {change.cell for change in changes}
                continue
            if not changes:  # on the very edge, where a plan cannot be told from none
                trial = {cell: proposal.moved(2**turn) for cell, proposal in proposals.items()}
            try:
                typed = Instance.of(self.read(trial))
            except InputError as error:
                named = {finding.cell for finding in error.findings}
                cells = {change.cell for change in changes}
                self._fixed |= cells & named or cells
                continue
            proposals, instance = trial, typed
            if is_cured(instance, self.whatever_inflows):
                return (
                    self._taken_back(proposals)
                    if turn or len(proposals) <= _FEW_CELLS
                    else proposals
                )
        return {}

    def read(self, proposals: Proposals) -> PlanningCase:
        """The case that the inputs would give with these proposals typed in."""
        self._trials += 1
        self.progress(min(self._trials / _MOST_TRIALS, 1.0), _STEP)
        language = self.case.language
        copy = self.source.typed(
            {c: d.entry.holding(d.number, language) for c, d in proposals.items()}
        )
        return copy.reader(copy.blocks, self.case.is_open)

    def _proposed(
        self, proposals: Proposals, changes: list[CellChange], instance: Instance
    ) -> Proposals:
        """Turns changes in the model's units into numbers to type, on top of the
        earlier proposals.
        """
        trial, lines = dict(proposals), self._probed(proposals, changes)
        for change in changes:
            cell, (plant, period, what) = change.cell, change.target
            entry, owner = TypedCell(self.source.at(cell)), instance.case.plants[plant]
            values = change.value, change.needed, change.furthest
            if isinstance(what, Limit):
                span = owner.spans[period]
                now, number, furthest = (entry.number_for(owner, span, what, v) for v in values)
            else:
                now, number, furthest = map(lines.get(cell, lambda _: 0.0), values)
                if change.furthest < change.value:  # it may be one day of a period's losses
                    number, furthest = max(number, 0.0), 0.0
            if math.isnan(number) or math.isclose(now, furthest, abs_tol=1e-12):
                # A limit at its furthest, such as all the power available, follows another cell.
                if not isinstance(what, Limit):
                    self._fixed.add(cell)
                continue
            first = proposals.get(cell) or Proposal(change, entry, now, now, 0, furthest)
            number, decimals = rounded(number, first.old, furthest)
            proposal = replace(first, number=number, decimals=decimals, furthest=furthest)
            trial[cell] = (
                proposal.moved(1) if math.isclose(number, now, rel_tol=1e-12) else proposal
            )
        return trial

    def _probed(
        self, proposals: Proposals, changes: list[CellChange]
    ) -> dict[Cell, Callable[[float], float]]:
        """For each cell of water, a function from a value of the model to the number that gives it.

        It is the straight line through what the reader makes of two trial numbers.
        """
        waters = {one.cell: one for one in changes if isinstance(one.target.what, str)}
        probes = Proposals()
        for cell, change in waters.items():
            entry = TypedCell(self.source.at(cell))
            probes[cell] = proposals.get(cell) or Proposal(change, entry, 0, entry.number, 0, 0)
        others = {c: replace(d, number=d.number + 1 / 64) for c, d in probes.items()}
        try:
            cases = [self.read(proposals | one).plants for one in (probes, others) if one]
        except InputError:
            return {}

        def line(number: float, first: float, second: float) -> Callable[[float], float]:
            return lambda value: number + (value - first) / (second - first) / 64

        values = {c: [change.target.value(one) for one in cases] for c, change in waters.items()}
        return {c: line(probes[c].number, a, b) for c, (a, b) in values.items() if b > a}

    def _taken_back(self, proposals: Proposals) -> Proposals:
        """Moves each cell back as far as still leaves a plan, starting with the cells of water."""
        for cell in sorted(
            proposals, key=lambda c: isinstance(proposals[c].change.target.what, Limit)
        ):
            proposal, rest = proposals[cell], {c: d for c, d in proposals.items() if c != cell}
            if rest and self._works(rest, proposal):
                proposals = rest
                continue
            whole = math.ceil(round(abs(proposal.number - proposal.old) * 10**proposal.decimals, 6))
            good, bad = 0, whole
            # Among several cells, what the others' rounding leaves over is not worth taking.
            while bad - good > (least := max((whole - good) // 100, 1) if rest else 1):
                steps = min(4 * good + least, (good + bad) // 2)  # most are right as they are
                if self._works(proposals | {cell: proposal.moved(-steps)}, proposal):
                    good = steps
                else:
                    bad = steps
            proposals = proposals | {cell: proposal.moved(-good) if good else proposal}
        return proposals

    def _works(self, proposals: Proposals, doubtful: Proposal) -> bool:
        if self._trials >= _MOST_TRIALS:
            return False
        try:
            instance = Instance.of(self.read(proposals))
        except InputError:
            return False
        # It most likely fails by the period that needed the change, and those are quicker to try.
        count = doubtful.change.target.period + 1
        parts = [instance.until(count), instance] if 4 * count < len(instance) else [instance]
        return all(is_cured(part, self.whatever_inflows) for part in parts)
