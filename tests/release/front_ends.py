"""What users' scripts and formulas can see today, through the public front ends alone.

Every table, be it a sheet, a data frame or a spilled array, is its rows by number, from 1.
"""

import inspect
import io
import json
import math
import re
import shutil
import zipfile
from contextlib import redirect_stdout
from pathlib import Path

import openpyxl
from alicura_xl.udfs import server
from openpyxl.utils import get_column_letter

import alicura_xl
from alicura_xl.cli.main import main
from alicura_xl.excel.descriptions import FUNCTIONS
from tests.release.cases import EXAMPLES, JOBS

BOOKS = Path(__file__).with_name("books")
_COMMANDS = ("", "new", *JOBS, "import", "addin install", "addin remove", "addin build", "doctor")
_RANGES = ("I Prices", "III Volumes", "IV Curve", "Settings", "Limits", "Price bands")
_TABLES = ("summary", "V", "VI", "VII", "VIII", "limits", "checks")
_TABLES += ("inputs", "decision", "months", "years")


def see(case, job, folder):
    if case == "interface":
        return INTERFACE[job](folder)
    book = Path(shutil.copy(BOOKS / f"{case}.xlsx", folder))
    status, printed = command(job, book, "--json")
    seen = {"exit": status, "json": json.loads(printed)}
    inputs, words = read_sheets(book), {}
    if status == 0:
        output = Path(seen["json"]["output"])
        seen["json"]["output"] = output.name
        results = read_sheets(output, but=inputs)
        seen["sheets"] = {name: _numbered(rows) for name, rows in results.items()}
        seen["charts"] = _charts(output)
        words = {name: _texts(rows) for name, rows in results.items()}
    # The examples' studies are slow, and their tables have the columns of the short cases'.
    if job == "solve" or case not in EXAMPLES:
        seen["api"], words["str()"] = _api(book, job, seen["json"])
        seen["formulas"] = _formulas(case, job, inputs, seen["json"])
    if job == "solve" and case in EXAMPLES and status == 0:
        # The sheets have these long tables whole; their first rows show the columns' order.
        for front_end in (seen["api"], seen["formulas"]):
            for name in ("V", "VI", "VII", "VIII", "limits"):
                front_end[name] = dict(list(front_end[name].items())[:3])
    return seen | {"words": words}


def command(*arguments):
    with redirect_stdout(io.StringIO()) as printed:
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return status, printed.getvalue()


def read_sheets(path, but=()):
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    try:
        return {sheet.title: list(sheet.values) for sheet in book if sheet.title not in but}
    finally:
        book.close()


def _numbered(rows):
    return {str(number): [_plain(value) for value in row] for number, row in enumerate(rows, 1)}


def _texts(rows):
    return {
        f"{get_column_letter(column)}{row}": _steady(value)
        for row, values in enumerate(rows, 1)
        for column, value in enumerate(values, 1)
        if isinstance(value, str)
    }


def _steady(text):
    """A figure such as 3e-07 is a gap or a rounding error, which differs between computers."""
    return re.sub(r"\d(?:[.,]\d+)?e-\d+", "#", text)


def _charts(path):
    """The cells that each chart plots."""
    with zipfile.ZipFile(path) as package:
        parts = [name for name in package.namelist() if re.match(r"xl/charts/chart\d", name)]
        plotted = [re.findall("<c:f>(.*?)</c:f>", package.read(name).decode()) for name in parts]
    return {" ".join(dict.fromkeys(cells)): True for cells in plotted}


def _plain(value):
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "∞" if value > 0 else "−∞"
    return value if value is None or isinstance(value, int | float) else str(value) or None


def _api(book, job, printed):
    try:
        result = getattr(alicura_xl.Case.load(book), job)()
    except alicura_xl.AlicuraError as error:
        return {"raises": {kind.__name__: True for kind in _public_bases(type(error))}}, _lines(
            error
        )
    seen = {"to_dict is the JSON": {**result.to_dict(), "output": printed["output"]} == printed}
    if job == "solve":
        for name in ("linear_benefit", "nonlinear_benefit", "upper_bound", "proven"):
            seen[name] = getattr(result, name)
    for name in result.table_names:
        frame = result.table(name)
        seen[name] = _numbered([frame.columns, *frame.itertuples(index=False)])
    return seen, _lines(result)


def _lines(shown):
    return {f"line {n}": _steady(line) for n, line in enumerate(str(shown).splitlines(), 1)}


def _formulas(case, job, sheets, printed):
    """Arguments go by position, as the add-in sends them."""

    def call(name, arguments, form, blocks):
        grids = [None if argument is None else [[argument]] for argument in arguments]
        return server.answer([name, grids, "en", False, form, blocks])

    def formula(name, *arguments):
        blocks = [(sheet, 1, 1, rows) for sheet, rows in sheets.items()]
        return call(name, arguments, "case sheets", blocks)

    if job not in ("solve", "rule"):
        return {}
    if not (months := printed.get("months")):  # the reply is the error's number, then its reason
        name = "benefit" if job == "solve" else "release"
        return {name: str(formula(name)[0][0])[:4]}
    later = months[3] if len(set(months)) == len(months) else printed["periods"][3]
    plant = next(iter(printed.get("plants", ())), None)  # a river's first
    level = {"every_input": 104.5, "curve": 104.5}.get(case, 699.5 if case in EXAMPLES else 305.0)
    volume = 2800.0 if case in EXAMPLES else 40.0
    if job == "rule" and plant:
        calls = [("release", *[None] * 4, plant), ("release", None, 70.0, 30.0, 45.0, plant)]
    elif job == "rule":
        calls = [("release",), ("release", later, 70.0, 30.0, 45.0)]
    elif plant:
        calls = [("benefit",), ("benefit", "linear", plant), ("level", volume, plant)]
        calls += [("volume", level, plant), ("water_value", later, None, None, plant)]
    else:
        calls = [("benefit",), ("benefit", "linear"), ("level", volume), ("volume", level)]
        calls += [("water_value", later), ("water_value", later, "linear", "less")]
    seen = {" ".join(map(str, words)): _answer(formula(*words)) for words in calls}
    if job == "solve":
        for table in (*_TABLES, *(("plants", "river") if plant else ())):
            seen[table] = _numbered(formula("solve", table))
        if plant:
            seen["decision of a plant"] = _numbered(formula("solve", "decision", plant))
        seen["VI is the default"] = formula("solve") == formula("solve", "VI")
        if case == "curve":
            blocks = [(sheet, 1, 1, sheets[sheet]) for sheet in _RANGES]
            seen["benefit on ranges"] = call("benefit", [None], "case ranges", blocks)[0][0]
    return seen


def _answer(reply):
    """A number, or an error's number without its reason."""
    return reply[0][0][:4] if isinstance(reply[0][0], str) else reply[0][0]


def _commands(folder):
    seen = {}
    for name in _COMMANDS:
        status, text = command(*name.split(), "--help")
        words = re.findall(r"(?<![\w-])--?[a-z][\w-]*", text)
        words += [word for choices in re.findall(r"{(.*?)}", text) for word in choices.split(",")]
        seen[f"alicura-xl {name}".strip()] = {"exit": status, **dict.fromkeys(words, True)}
    for language in ("en", "es"):
        book = folder / f"{language}.xlsx"
        command("new", book, "--example", "blank", "--language", language)
        seen[f"sheets of a new workbook, {language}"] = dict.fromkeys(read_sheets(book), True)

    book, csv = shutil.copy(BOOKS / "curve.xlsx", folder), folder / "prices.csv"
    csv.write_text("month,low,high\n2023-11,0.01,0.09\n2023-12,0.02,0.08\n")
    status, _ = command("import", book, "prices", csv, "--column", "high", "--unit", "$/kWh")
    rows = read_sheets(folder / "curve-imported.xlsx")["I Prices"]
    return seen | {"import": {"exit": status, "prices": [row[1] for row in rows[1:7]]}}


def _names(_folder):
    seen = {}
    for name in alicura_xl.__all__:
        kind = getattr(alicura_xl, name)
        seen[name] = {"is a": {base.__name__: True for base in _public_bases(kind)}}
        if not issubclass(kind, Exception):
            for key, member in inspect.getmembers(kind):
                if not key.startswith("_"):
                    seen[name][key] = _signature(member) if callable(member) else "attribute"
    return seen


def _public_bases(kind):
    public = [getattr(alicura_xl, name) for name in alicura_xl.__all__]
    return [base for base in public if isinstance(base, type) and issubclass(kind, base)]


def _signature(function):
    given = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    return {
        "positional": [p.name for p in given if p.kind is not p.KEYWORD_ONLY],
        "defaults": {p.name: repr(p.default) for p in given if p.default is not p.empty},
        # As one text, so that a new required argument is a change and not an addition.
        "required": " ".join(sorted(p.name for p in given if p.default is p.empty)),
    }


def _functions(_folder):
    return {
        name: {
            "arguments": list(function.arguments),
            "required": " ".join(a for a in function.arguments if not a.startswith("[")),
        }
        for name, function in FUNCTIONS.items()
    }


INTERFACE = {"commands": _commands, "api": _names, "functions": _functions}
