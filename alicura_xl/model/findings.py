"""What we tell the user about their data, and the errors that carry it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import NamedTuple

from alicura_xl.model.cells import Cell, Range
from alicura_xl.model.inputs import InputRead
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language, Text, sentences

_MOST_CELLS = 8  # that a group names


@dataclass(frozen=True)
class Finding:
    """The message gives the cause and the cure; it does not repeat its own cell."""

    message: Text
    cell: Cell | None = None
    month: Span | None = None  # the period, or the month of the data
    amount: float | None = None
    gross: bool = False  # the inflow used for `month` is almost surely wrong
    area: Range | None = None  # all the cells that it is about, where they are more than `cell`
    quiet: bool = False  # listed on Checks, but no warning on Summary
    for_studies: bool = False  # it is about what only the studies use, such as the sheet Actual
    members: tuple[Finding, ...] = ()  # the findings that it stands for, if it is a group

    def covers(self, cell: Cell) -> bool:
        is_own = cell == self.cell or (self.area is not None and self.area.holds(cell))
        return is_own or any(member.covers(cell) for member in self.members)

    def render(self, language: Language) -> str:
        message = self.message.render(language)
        return f"{self.cell}: {message}" if self.cell else message


def grouped(
    findings: Iterable[Finding], fewest: int = 4, only: Callable[[Finding], bool] | None = None
) -> list[Finding]:
    """Joins findings that open with the same sentence, where there are at least `fewest`.

    A gross error is never joined, since each needs its own correction.
    """
    groups: dict[object, list[Finding]] = {}
    for index, finding in enumerate(findings):
        joins = (
            finding.cell and not (finding.gross or finding.members) and (not only or only(finding))
        )
        key = (finding.message.opening, finding.quiet, finding.for_studies) if joins else index
        groups.setdefault(key, []).append(finding)
    return [
        one
        for same in groups.values()
        for one in ([_joined(same)] if len(same) >= fewest else same)
    ]


def ungrouped(findings: Iterable[Finding]) -> list[Finding]:
    """Replaces each group by the findings that it stands for."""
    return [one for finding in findings for one in finding.members or [finding]]


def _joined(members: list[Finding]) -> Finding:
    first, *others = members
    cells: list[object] = [other.cell for other in others[:_MOST_CELLS]]
    if len(others) > _MOST_CELLS:
        cells.append(Text("others", "otras"))
    more = Text(
        "There are {count} more like it, in {cells}.",
        "Hay {count} casos similares, en {cells}.",
        count=len(others),
        cells=cells,
    )
    return replace(first, message=sentences(first.message, more), members=tuple(members))


def with_cell(name: Text, cell: Cell | None) -> Text:
    """A name as a message cites it: "Maximum level (Limits!C7)"."""
    return Text("{name} ({cell})", "{name} ({cell})", name=name, cell=cell) if cell else name


class AlicuraError(Exception):
    """A failure that the user can act on, with every problem found."""

    status = "failed"
    inputs: tuple[InputRead, ...] = ()  # what had been understood, for Check inputs
    warnings: tuple[Finding, ...] = ()  # doubts about the inputs, one of which may be the cause
    side: str | None = None  # in a comparison, the case that it is about: "A" or "B"

    def __init__(self, findings: Iterable[Finding], language: Language = "en") -> None:
        self.findings = tuple(findings)
        self.language: Language = language
        super().__init__(self.findings, language)

    @property
    def with_warnings(self) -> tuple[Finding, ...]:
        """The findings, and then each doubt that may be their cause."""
        lead = Text(
            "Check this too, as it may be the cause.",
            "Revise también esto, que puede ser la causa.",
        )
        doubts = (replace(one, message=sentences(lead, one.message)) for one in self.warnings)
        return (*self.findings, *doubts)

    def __str__(self) -> str:
        return "\n".join(finding.render(self.language) for finding in self.with_warnings)


class InputError(AlicuraError):
    """A file or a cell cannot be used as it is."""

    status = "invalid"
    # The notes that gave an input its unit, and whether each left no doubt of that.
    unit_notes: Mapping[Cell, bool] = MappingProxyType({})


class Cure(NamedTuple):
    """What to type in a cell: a number in the cell's own unit, or text such as "85%"."""

    cell: Cell
    value: float | str


class InfeasibleError(AlicuraError):
    """No plan meets all the limits. With all of `cures` typed in, one does."""

    status = "infeasible"
    cures: tuple[Cure, ...] = ()
    whatever_inflows = False  # a study's refusal, whose cures only end the contradiction


class SolverError(AlicuraError):
    """A solver's answer failed our checks, so none is given."""


@contextmanager
def speaking(language: Callable[[], Language]) -> Iterator[None]:
    """Solvers work on arrays and know no language, so their errors get the case's here."""
    try:
        yield
    except SolverError as error:
        error.language = language()
        raise
