"""The commands and their arguments."""

from __future__ import annotations

import argparse
from pathlib import Path

from alicura_xl import __version__
from alicura_xl.cli import addin, commands, importing
from alicura_xl.model.text import LANGUAGES
from alicura_xl.template.examples import EXAMPLES

_JOBS = {
    "solve": "find the plan that earns most, its water values and its ranges",
    "rule": "fit the operating rule and recommend this month's release",
    "scenarios": "solve under every past inflow sequence and price factor",
    "backtest": "test the rule against keeping full and against perfect foresight",
    "retrospective": "set the real operation beside the plans and the rule",
}


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="alicura-xl",
        description="Plan a hydropower reservoir from an Excel workbook.",
        epilog="Exit status: 0 done, 2 bad input, 3 no plan exists, 1 any other failure.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        sub.add_argument("book", type=Path, metavar="BOOK.xlsx")
        if name != "new":
            _add_output(sub, "BOOK")
        return sub

    new = command("new", "write a workbook to fill in")
    new.add_argument("--example", choices=EXAMPLES, default="paper", help="default: paper")
    new.add_argument("--language", choices=LANGUAGES, default="en", help="default: en")
    new.set_defaults(handler=commands.new)
    for name, purpose in _JOBS.items():
        job = command(name, purpose)
        job.add_argument("--json", action="store_true", help="print one JSON object")
        job.set_defaults(handler=commands.run_job, job=name)
    purpose = "solve two workbooks, and show what differs in their inputs and their plans"
    compare = subparsers.add_parser(
        "compare", help=purpose, description=purpose, allow_abbrev=False
    )
    compare.add_argument("book", type=Path, metavar="A.xlsx", help="the base case")
    compare.add_argument("other", type=Path, metavar="B.xlsx", help="every change is B less A")
    _add_output(compare, "A")
    compare.add_argument("--json", action="store_true", help="print one JSON object")
    compare.set_defaults(handler=commands.compare)
    purpose = "bring a series from CSV or Excel files into a copy of the workbook"
    importing.add_arguments(command("import", purpose))
    addin.add_commands(subparsers)
    return parser


def _add_output(command: argparse.ArgumentParser, beside: str) -> None:
    command.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT.xlsx",
        help=f"the workbook to write (default: a new name beside {beside})",
    )
