"""The `import` command."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from alicura_xl.cli.commands import say_written
from alicura_xl.read.case import read_language, with_format_stated
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.read.importing.edits import KINDS, import_series
from alicura_xl.read.importing.notes import not_copied
from alicura_xl.write.output import free_path, refuse_source, save_output


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("kind", choices=list(KINDS), help="what the series is")
    add(
        "files", type=Path, nargs="+", metavar="FILE", help=".csv or .xlsx; several make one series"
    )
    add("--column", metavar="NAME", help="the column or region to take, where a file has several")
    add("--unit", help="the unit of its values, where a file does not say")
    add("--sheet", metavar="NAME", help="the sheet to take, where an .xlsx file has several")
    add("--plant", metavar="NAME", help="the plant that it is for, in a cascade")
    add("--bands", type=int, metavar="N", help="also make N price bands for each period")
    add(
        "--missing-days",
        type=float,
        metavar="PERCENT",
        help="the share of a period that may be missing (default: the workbook's setting)",
    )
    parser.set_defaults(handler=run)


def run(args: Namespace) -> int:
    grids = load_grids(args.book)
    language = read_language(grids)
    imported = import_series(
        grids,
        args.files,
        args.kind,
        column=args.column,
        unit=args.unit,
        sheet=args.sheet,
        plant=args.plant,
        bands=args.bands,
        missing=args.missing_days,
    )
    path = args.output or free_path(args.book, "imported")
    for source in args.files:
        refuse_source(path, source, language)
    save_output([], with_format_stated(imported.apply(grids)), path, args.book, language)
    print(imported.message.render(language))
    print(not_copied(grids, args.book.name).render(language))
    say_written(path, language)
    return 0
