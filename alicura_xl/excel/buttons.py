"""What the ribbon's buttons do in Python. The rest are VBA alone."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from alicura_xl import jobs
from alicura_xl.drawing.sheet import Sheet
from alicura_xl.excel.failures import explain, listed
from alicura_xl.excel.importing import import_files
from alicura_xl.excel.labels import MESSAGES
from alicura_xl.excel.link import Link
from alicura_xl.excel.live.drawing import Ending, finish, open_as_new
from alicura_xl.excel.live.places import NoRoomError
from alicura_xl.excel.live.writer import write_results
from alicura_xl.excel.note import closing_note
from alicura_xl.excel.snapshot import Snapshot, take_snapshot
from alicura_xl.jobs import comparing
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Cell
from alicura_xl.model.findings import AlicuraError, Finding, SolverError, grouped
from alicura_xl.model.progress import Cancelled
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.case import read_language
from alicura_xl.report.checks import checks_sheet
from alicura_xl.report.inputs import input_reports, inputs_sheet
from alicura_xl.template.examples import example_sheets

_WORKING = 0.89  # the share of a job that comes before writing


def press(link: Link, perform: Callable[[Link], None] | None = None) -> None:
    """Each button ends its own run, in the call that writes its sheets. A failure ends it here."""
    try:
        (perform or _perform)(link)
        return
    except Cancelled:
        ending = Ending("cancelled", _unchanged(MESSAGES["cancelled"]).render(link.language))
    except AlicuraError as error:
        is_here = error.side != "B"  # the other file's cells are not those of the open workbook
        message = listed(error.with_warnings, link.language, on_ribbon=is_here)
        cell = _first(error.findings) if is_here else None
        inputs_are_sound = isinstance(error, SolverError | NoRoomError)
        ending = Ending("broken" if inputs_are_sound else "failed", message, cell)
    except Exception as error:
        words = [MESSAGES["unchanged"].render(link.language), explain(error, link.language)]
        ending = Ending("broken", " ".join(words))
    with suppress(Cancelled):  # the run has ended already
        finish(link, ending)


def _unchanged(cause: Text) -> Text:
    return sentences(cause, MESSAGES["unchanged"])


def _perform(link: Link) -> None:
    verb, _, choice = link.button.partition("_")
    if verb == "new":
        open_as_new(link, example_sheets(choice.replace("_", "-"), link.language))
        finish(link, Ending("done"))
    elif verb == "regenerate":
        open_as_new(link, example_sheets("paper", link.language))
        _run_job(link, "solve")
    elif verb == "check":
        _check(link)
    elif verb == "compare":
        _compare(link)
    elif verb == "import":
        import_files(link, _read(link, tell=False), choice)
    else:
        _run_job(link, verb)


def _read(link: Link, *, tell: bool = True) -> Snapshot:
    """The add-in marks the results that come from other inputs than those it was last told of."""
    link.progress(0, Text("Reading the inputs", "Leyendo los datos"))
    book = take_snapshot(link)
    if book.inputs:
        link.language = read_language(book.grids)
    link.ask("inputs", book.fingerprint if tell else "", link.language)
    return book


def _run_job(link: Link, name: str) -> None:
    book = _read(link)
    case = jobs.read_for(name, book.grids)
    outcome = jobs.run(name, case, lambda done, step: link.progress(done * _WORKING, step))
    link.progress(0.9, Text("Writing the results", "Escribiendo los resultados"))
    note = closing_note(outcome, case.currency if name == "solve" else None, link.language)
    sheets, ending = outcome.sheets, Ending("done", note)
    # Excel is free during a run, so the user may have gone on editing.
    latest = take_snapshot(link, book)
    if latest.fingerprint != book.fingerprint:
        changed = Text(
            "The inputs changed during the run, so its results are marked as out of date.",
            "Los datos cambiaron durante el cálculo, por lo que sus resultados quedan marcados "
            "como desactualizados.",
        )
        ending = Ending("inform", changed.render(link.language), inputs=latest.fingerprint)
    write_results(link, latest, sheets, ending)


def _compare(link: Link) -> None:
    """The result opens as a new workbook, since no later run could tell that B has changed."""
    book, (name, file) = _read(link, tell=False), link.files
    a, b = comparing.read_both(
        comparing.Workbook(name, lambda: book.grids), comparing.on_disk(Path(file), Path(name))
    )
    outcome = comparing.compare(a, b, lambda done, step: link.progress(done * _WORKING, step))
    link.progress(0.9, Text("Writing the results", "Escribiendo los resultados"))
    sheets, ending = outcome.sheets, Ending("done")
    if take_snapshot(link, book).fingerprint != book.fingerprint:
        changed = Text(
            "The inputs changed during the run. The comparison is of those at its start.",
            "Los datos cambiaron durante el cálculo. La comparación usa los de su comienzo.",
        )
        ending = Ending("inform", changed.render(link.language))
    open_as_new(link, sheets)
    finish(link, ending)


def _check(link: Link) -> None:
    book = _read(link)
    case, failure = None, None
    try:
        case = jobs.read_for("solve", book.grids)
        jobs.check(case, link.progress)  # refuses limits that no plan can meet
    except AlicuraError as error:
        failure = error
    errors, warnings = failure.findings if failure else (), case.warnings if case else ()
    doubts = grouped(warning for warning in warnings if not warning.quiet)
    if errors:
        message = listed(errors, link.language)
    elif doubts:
        heading = Text(
            "The inputs can be solved, but some are doubtful:",
            "Los datos se pueden resolver, pero algunos son dudosos:",
        )
        message = f"{heading.render(link.language)}\n\n{listed(doubts, link.language)}"
    else:
        sound = Text(
            "No problem was found in the inputs. Look over how they were understood.",
            "No se hallaron problemas en los datos. Revise cómo se interpretaron.",
        )
        message = sound.render(link.language)
    ending = Ending("failed" if errors else "inform", message, _first([*errors, *doubts]))
    sheets = [checks_sheet([*errors, *warnings], link.language), *_understood(case, failure)]
    latest = take_snapshot(link, book)
    ours = {tab.key for tab in latest.tabs}
    # A workbook with no inputs is probably not meant for us, and a locked one takes no sheet.
    if not book.inputs or latest.is_locked:
        sheets = [sheet for sheet in sheets if sheet.key in ours]
    if latest.fingerprint != book.fingerprint:
        ending = ending._replace(inputs=latest.fingerprint)
    if sheets:
        write_results(
            link, latest, sheets, ending, show=0 if errors or doubts else min(1, len(sheets) - 1)
        )
    else:
        finish(link, ending)


def _understood(case: PlanningCase | None, failure: AlicuraError | None) -> list[Sheet]:
    if case:
        return input_reports(case)
    return [inputs_sheet(failure.inputs, failure.language)] if failure and failure.inputs else []


def _first(findings: Sequence[Finding]) -> Cell | None:
    return next((finding.cell for finding in findings if finding.cell), None)
