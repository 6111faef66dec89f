"""What each workbook command does."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from alicura_xl import jobs
from alicura_xl.cli import terminal
from alicura_xl.jobs import comparing
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.text import Language, Text
from alicura_xl.report.outcome import Outcome
from alicura_xl.template.examples import example_sheets
from alicura_xl.write.file import save_workbook
from alicura_xl.write.output import free_path, refuse_source


def new(args: Namespace) -> int:
    if args.book.exists():
        message = Text(
            "{path} exists already. Choose another name, or delete it first.",
            "{path} ya existe. Elija otro nombre, o bórrelo antes.",
            path=args.book,
        )
        raise InputError([Finding(message)], args.language)
    save_workbook(example_sheets(args.example, args.language), args.book, args.language)
    say_written(args.book, args.language)
    return 0


def run_job(args: Namespace) -> int:
    path = args.output or jobs.default_output(args.job, args.book)
    outcome, language = jobs.run_file(args.job, args.book, path, terminal.progress_line)
    return _show(outcome, path, language, as_json=args.json)


def compare(args: Namespace) -> int:
    a, b = comparing.read_both(
        comparing.on_disk(args.book, args.other), comparing.on_disk(args.other, args.book)
    )
    path, language = args.output or free_path(args.book, "compared"), a.case.language
    for source in (args.book, args.other):
        refuse_source(path, source, language)
    with terminal.progress_line(language) as progress:
        outcome = comparing.compare(a, b, progress)
        save_workbook(outcome.sheets, path, language)
    return _show(outcome, path, language, as_json=args.json)


def _show(outcome: Outcome, path: Path, language: Language, *, as_json: bool) -> int:
    if as_json:
        terminal.show_json({**outcome.data, "output": str(path)})
    else:
        terminal.show_outcome(outcome, language)
        say_written(path, language)
    return 0


def say_written(path: Path, language: Language) -> None:
    print(Text("Wrote {path}", "Se escribió {path}", path=path).render(language))
