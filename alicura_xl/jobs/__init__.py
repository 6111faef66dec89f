"""The table of jobs, and the steps that every front end shares: read, solve, report and write."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from alicura_xl.jobs.cures import check as check
from alicura_xl.jobs.cures import curing
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Grids
from alicura_xl.model.findings import speaking
from alicura_xl.model.progress import Progress, silent
from alicura_xl.model.text import Language, Text
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.report.inputs import with_inputs
from alicura_xl.report.outcome import Outcome
from alicura_xl.write.output import free_path, refuse_source, save_output

# Each job imports its own code when it runs, so that the other commands start quickly.


def _solve(case: PlanningCase, progress: Progress) -> Outcome:
    from alicura_xl.paper.check import paper_page
    from alicura_xl.report.plan.results import report
    from alicura_xl.solve.solution import solve_case

    progress(0, Text("Solving", "Resolviendo"))
    solution = solve_case(case, progress)
    outcome = report(solution)
    if case.example in ("paper", "printed") and not case.is_river:
        return replace(outcome, draw=lambda: [*outcome.sheets, paper_page(solution).sheet])
    return outcome


def _rule(case: PlanningCase, progress: Progress) -> Outcome:
    from alicura_xl.report.studies.rule import report
    from alicura_xl.studies.rule import fit_rule

    return report(fit_rule(case, progress), progress)


def _scenarios(case: PlanningCase, progress: Progress) -> Outcome:
    from alicura_xl.report.studies.scenarios import report
    from alicura_xl.studies.scenarios import run_scenarios

    return report(run_scenarios(case, progress))


def _backtest(case: PlanningCase, progress: Progress) -> Outcome:
    from alicura_xl.report.studies.backtest import report
    from alicura_xl.studies.backtest import backtest

    return report(backtest(case, progress))


def _retrospective(case: PlanningCase, progress: Progress) -> Outcome:
    from alicura_xl.report.studies.retrospective import report
    from alicura_xl.studies.retrospective import retrospective

    return report(retrospective(case, progress))


class _Job(NamedTuple):
    run: Callable[[PlanningCase, Progress], Outcome]
    open_future: bool  # whether it can do without the horizon's later inflows and prices


_JOBS = {
    "solve": _Job(_solve, open_future=False),
    "rule": _Job(_rule, open_future=True),
    "scenarios": _Job(_scenarios, open_future=True),
    "backtest": _Job(_backtest, open_future=True),
    "retrospective": _Job(_retrospective, open_future=False),
}
NAMES = tuple(_JOBS)


def default_output(name: str, book: Path) -> Path:
    """A new file beside the workbook, named after the job."""
    return free_path(book, output_suffix(name))


def output_suffix(name: str) -> str:
    return "solved" if name == "solve" else name


def run_file(
    name: str,
    book: Path,
    output: Path,
    watch: Callable[[Language], AbstractContextManager[Progress]],
) -> tuple[Outcome, Language]:
    """Runs a job on a workbook, and writes the results to a new one."""
    case = read_for(name, load_grids(book))
    refuse_source(output, book, case.language)  # before a long run, not after it
    with watch(case.language) as progress:
        outcome = run(name, case, progress)
        save_output(outcome.sheets, case.grids, output, book, case.language)
    return outcome, case.language


def read_for(name: str, grids: Grids) -> PlanningCase:
    """Reads a case, and refuses blank later inflows or prices unless this job can do
    without them.
    """
    return read_case(grids, open_future=_JOBS[name].open_future)


def run(name: str, case: PlanningCase, progress: Progress = silent) -> Outcome:
    """Runs a job on a case of one plant or of a river.

    An infeasible case is refused with its cure.
    """
    with speaking(lambda: case.language), curing(case, progress):
        return with_inputs(_JOBS[name].run(case, progress), case)
