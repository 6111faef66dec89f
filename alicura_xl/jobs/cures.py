"""Gives the refusal of an infeasible case its cure. The search is imported only when it runs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from alicura_xl.jobs.typed_cells import Blocks, InputCells, digits
from alicura_xl.model import span_words
from alicura_xl.model.case import Limit, PlanningCase
from alicura_xl.model.findings import Cure, Finding, InfeasibleError, grouped, speaking
from alicura_xl.model.progress import Progress, silent
from alicura_xl.model.text import Text
from alicura_xl.model.units import unit_words
from alicura_xl.read.case import read_case
from alicura_xl.read.cells.block import Block

if TYPE_CHECKING:
    from alicura_xl.jobs.cure_search import Proposal

_NO_CURE = Text(
    "No change could be confirmed to end the conflict. Ease or clear the limits named here.",
    "No se pudo confirmar un cambio que resuelva el conflicto. Flexibilice o borre los límites "
    "indicados.",
)


@contextmanager
def curing(
    case: PlanningCase, progress: Progress = silent, source: InputCells | None = None
) -> Iterator[None]:
    """Adds the cures to an `InfeasibleError` of this case. `source` is for one read from ranges."""
    try:
        yield
    except InfeasibleError as error:
        sheets = [Block(name, 1, 1, grid) for name, grid in case.grids.items()]
        raise _cured(error, case, source or InputCells(sheets, _read_sheets), progress) from None


def check(case: PlanningCase, progress: Progress = silent) -> None:
    """Refuses a case that has no plan, as Solve would, or as the studies would an open one."""
    from alicura_xl.solve.engine import engine_for
    from alicura_xl.solve.infeasible.explain import explain, refuse_contradictions
    from alicura_xl.solve.river import RiverProblem

    with speaking(lambda: case.language), curing(case, progress):
        if case.is_open:
            refuse_contradictions(case)
        elif engine_for(RiverProblem.of(case)).feasible is None:
            raise InfeasibleError(explain(case), case.language)


def _read_sheets(blocks: Blocks, open_future: bool) -> PlanningCase:
    return read_case({b.sheet: b.rows for b in blocks if b}, open_future=open_future)


def _cured(
    error: InfeasibleError, case: PlanningCase, source: InputCells, progress: Progress
) -> InfeasibleError:
    from alicura_xl.jobs.cure_search import CureSearch

    search = CureSearch(case, source, error.whatever_inflows, progress)
    proposals = search.run() if source.blocks else {}
    findings = [] if proposals else [Finding(_NO_CURE)]
    cured = search.read(proposals).plants if proposals else ()
    ordered = sorted(proposals.values(), key=lambda d: (d.change.target.period, d.change.cell))
    for part, proposal in enumerate(ordered, 1):
        change = proposal.change
        message = _introduced(_worded(proposal, case), part, len(proposals), error.whatever_inflows)
        amount = abs(change.target.value(cured) - change.value)
        findings.append(Finding(message, change.cell, case.spans[change.target.period], amount))
    whole = InfeasibleError([*error.findings, *findings], error.language)
    whole.cures = tuple(
        Cure(d.change.cell, d.entry.to_type(d.number, case.language)) for d in ordered
    )
    whole.inputs, whole.whatever_inflows = case.inputs, error.whatever_inflows
    whole.warnings = tuple(grouped(filter(case.in_horizon, case.warnings)))
    return whole


def _introduced(change: Text, part: int, parts: int, whatever_inflows: bool) -> Text:
    aim = Text("gives a plan", "permite un plan")
    if whatever_inflows:
        aim = Text("ends the conflict", "resuelve el conflicto")
    which = Text(", part {part} of {parts}", ", parte {part} de {parts}", part=part, parts=parts)
    return Text(
        "The smallest change that {aim}{which}: {change}.",
        "El menor cambio que {aim}{which}: {change}.",
        aim=aim,
        which=which if parts > 1 else "",
        change=change,
    )


def _worded(proposal: Proposal, case: PlanningCase) -> Text:
    change, entry = proposal.change, proposal.entry
    what, span = change.target.what, case.spans[change.target.period]
    new = digits(proposal.number)
    read = (one.unit.symbol for one in case.inputs if one.unit and one.cells.holds(change.cell))
    if unit := entry.unit or (what.unit if isinstance(what, Limit) else next(read, "")):
        new = Text("{number} {unit}", "{number} {unit}", number=new, unit=unit_words(unit))
    when = span_words.named(span)
    if change.periods == len(case.spans) > 1 or what == "initial_volume":
        when = Text("the whole plan", "todo el plan")
    elif change.periods > 1:
        when = Text(
            "{the} {count} {steps} that this cell sets",
            "{the} {count} {steps} que fija esta celda",
            the=Text("the", "las" if span.step == "week" else "los"),
            count=change.periods,
            steps=span.words.plural,
        )
    if entry.is_word:
        words = (
            "set {name} to {new} in place of “{old}”",
            "fije {name} en {new} en lugar de «{old}»",
        )
        return Text(*words, name=change.name, new=new, old=entry.held)
    return Text(
        "{verb} {name} from {old} to {new} for {when}",
        "{verb} {name} de {old} a {new} para {when}",
        verb=Text("raise", "suba") if proposal.sign > 0 else Text("lower", "baje"),
        name=change.name,
        old=digits(float(f"{proposal.old:.9g}")),
        new=new,
        when=when,
    )
