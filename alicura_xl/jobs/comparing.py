"""The one job that takes two cases: it reads and solves both, and reports what differs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from alicura_xl.jobs import read_for
from alicura_xl.jobs.cures import curing
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Grids
from alicura_xl.model.findings import AlicuraError, Finding, InputError
from alicura_xl.model.progress import Progress, part_of, silent
from alicura_xl.model.spans import Days
from alicura_xl.model.text import Language, Text
from alicura_xl.model.units import same_currency
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.report.outcome import Outcome


class Workbook(NamedTuple):
    name: str  # for messages; empty for a case that has no workbook
    load: Callable[[], Grids]


class Contender(NamedTuple):
    side: str  # "A" or "B"
    name: str
    case: PlanningCase


def on_disk(path: Path, other: Path | None = None) -> Workbook:
    """A file is known by its name, or by its path if the `other` file has the same name."""
    is_ambiguous = other is not None and other.name == path.name
    return Workbook(str(path) if is_ambiguous else path.name, partial(load_grids, path))


def in_memory(grids: Grids, source: Path | None, other: Path | None = None) -> Workbook:
    """Inputs that are already loaded, under the name of the file that they came from, if any."""
    return Workbook(on_disk(source, other).name if source else "", lambda: grids)


def read_both(a: Workbook, b: Workbook) -> tuple[Contender, Contender]:
    """Refuses two cases whose benefits cannot be compared. Messages are in A's language."""
    with _blaming("A", a.name):
        first = Contender("A", a.name, read_for("solve", a.load()))
    with _blaming("B", b.name, first.case.language):
        second = Contender("B", b.name, read_for("solve", b.load()))
    if faults := [*_other_horizon(first, second), *_other_currency(first, second)]:
        raise InputError(faults, first.case.language)
    return first, second


def compare(a: Contender, b: Contender, progress: Progress = silent) -> Outcome:
    from alicura_xl.report.comparison.figures import Comparison, Side
    from alicura_xl.report.comparison.results import report
    from alicura_xl.solve.solution import solve_case

    language, sides = a.case.language, []
    for index, (side, name, case) in enumerate((a, b)):
        own = part_of(progress, index, 2, Text("Solving {side}", "Resolviendo {side}", side=side))
        with _blaming(side, name, language), curing(case, own):
            solution = solve_case(case, own)
            # The warnings need both plans, so any failure to solve happens here.
            sides.append(Side(name, solution, solution.warnings))
    return report(Comparison(*sides))


def _called(side: str, name: str) -> str:
    return f"{side} ({name})" if name else side


@contextmanager
def _blaming(side: str, name: str, language: Language | None = None) -> Iterator[None]:
    """Makes each message of an error say which of the two workbooks it is about."""

    def blamed(finding: Finding) -> Finding:
        fields = {"book": _called(side, name), "text": finding.message}
        return replace(finding, message=Text("In {book}: {text}", "En {book}: {text}", **fields))

    try:
        yield
    except AlicuraError as error:
        error.findings = tuple(map(blamed, error.findings))
        error.warnings = tuple(map(blamed, error.warnings))
        error.side, error.language = side, language or error.language
        raise


def _other_horizon(a: Contender, b: Contender) -> Iterator[Finding]:
    def horizon(one: Contender) -> Text:
        spans = one.case.spans
        return Text(
            "{book} runs from {first} to {last}, by the {step}",
            "{book} va del {first} al {last}, por {step}",
            book=_called(one.side, one.name),
            first=Days(spans[0].first),
            last=Days(spans[-1].last),
            step=spans[0].words.name,
        )

    if a.case.spans != b.case.spans:
        yield Finding(
            Text(
                "The horizons differ, so the benefits cannot be compared: {a}, and {b}. On "
                "Settings, give both the same start, length and step.",
                "Los horizontes difieren, y los beneficios no se pueden comparar: {a}, y {b}. En "
                "Configuración, dé a ambos el mismo comienzo, duración y paso.",
                a=horizon(a),
                b=horizon(b),
            )
        )


def _other_currency(a: Contender, b: Contender) -> Iterator[Finding]:
    """A bare "$" may be pesos or dollars, so it is not taken for a currency that has a name."""
    ours, theirs = a.case.currency, b.case.currency
    if not same_currency(ours, theirs) or (ours == "$") != (theirs == "$"):
        yield Finding(
            Text(
                "The currencies differ, so the benefits cannot be compared: {a} is in {ours}, and "
                "{b} in {theirs}. Convert the prices of one, or if the currency is the same, write "
                "it alike above both tables of prices.",
                "Las monedas difieren, y los beneficios no se pueden comparar: {a} está en {ours}, "
                "y {b} en {theirs}. Convierta los precios de uno o, si la moneda es la misma, "
                "escríbala igual sobre ambas tablas de precios.",
                a=_called(a.side, a.name),
                b=_called(b.side, b.name),
                ours=ours,
                theirs=theirs,
            )
        )
