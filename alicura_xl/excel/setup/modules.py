"""The add-in's VBA: the modules of udfs/vba, and three that are written from Python's values."""

from __future__ import annotations

import re
from importlib import resources

from alicura_xl.drawing import theme
from alicura_xl.drawing.sheet import CHART_NAME, EXTENT_NAME, NOTICE_CELL, OWNER_NAME
from alicura_xl.excel.descriptions import FUNCTIONS, help_page
from alicura_xl.excel.folders import OFFICE_FOLDER
from alicura_xl.excel.labels import (
    COPY_JOBS,
    COPY_LABELS,
    COPY_MESSAGES,
    COPY_TIPS,
    LABELS,
    MESSAGES,
    TIPS,
)
from alicura_xl.excel.setup.python import ARGUMENTS, COPY_ARGUMENTS, Python, xlwings_version
from alicura_xl.excel.values import END_MARK, LONGEST_TEXT, excel_color
from alicura_xl.model.text import LANGUAGES, Language, Text
from alicura_xl.read.cells.lookalikes import SAMPLE_COLUMNS, SAMPLE_ROWS
from alicura_xl.read.cells.size import MAX_CELLS

ADDIN_FILE = "alicura_xl.xlam"
APPLE_SCRIPT = "alicura_xl.applescript"

_PIECE = 200  # characters a line, of VBA's 1,023
_OFFERED_ON_A_COPY = sorted({*COPY_JOBS, "check", *(b for b in LABELS if b.startswith("new_"))})


def vba_modules(python: Python) -> dict[str, str]:
    """Source by file name, in ASCII with CRLF so that it reads the same under any code page."""
    folder = resources.files("alicura_xl.udfs") / "vba"
    marks = {
        "XLWINGS": xlwings_version(),
        "OFFICE_FOLDER": OFFICE_FOLDER,
        "APPLE_SCRIPT": APPLE_SCRIPT,
    }
    sources = {
        file.name: re.sub(r"@(\w+)@", lambda mark: marks[mark[1]], file.read_text("ascii"))
        for file in sorted(folder.iterdir(), key=lambda file: file.name)
        if file.name.endswith((".bas", ".cls"))
    }
    sources["AlicuraCopy.bas"] += "\n".join(["", *_copy_texts(python), ""])
    sources["AlicuraBuild.bas"] = _module("AlicuraBuild", _constants(python))
    sources["AlicuraTexts.bas"] = _module("AlicuraTexts", _texts(python))
    sources["AlicuraFunctions.bas"] = _module("AlicuraFunctions", _functions(), private=False)
    return {name: source.replace("\n", "\r\n") for name, source in sources.items()}


def phrases(language: Language, python: Python) -> dict[str, str]:
    """Returns the add-in's texts, by the key that VBA's `Phrase` takes."""
    found = _rendered(MESSAGES, LABELS, TIPS, language)
    for name, (description, arguments) in FUNCTIONS.items():
        found[f"function {name}"] = description.render(language)
        found[f"arguments {name}"] = "\n".join(a.render(language) for a in arguments.values())
    found["help"] = "\n".join("\t".join(row) for row in help_page(language))
    return _with_doctor(found, language, python)


def _rendered(
    messages: dict[str, Text], labels: dict[str, Text], tips: dict[str, Text], language: Language
) -> dict[str, str]:
    texts = {**messages}
    texts |= {f"label {control}": text for control, text in labels.items()}
    texts |= {f"tip {control}": text for control, text in tips.items()}
    return {key: text.render(language) for key, text in texts.items()}


def _with_doctor(texts: dict[str, str], language: Language, python: Python) -> dict[str, str]:
    doctor = python.command("doctor", *(["--language", language] if language != "en" else []))
    return {key: text.replace("{doctor}", doctor) for key, text in texts.items()}


def _module(name: str, lines: list[str], *, private: bool = True) -> str:
    head = [f'Attribute VB_Name = "{name}"', "' Written by alicura-xl addin build."]
    options = ["Option Explicit", *(["Option Private Module"] if private else [])]
    return "\n".join([*head, *options, "", *lines, ""])


def _functions() -> list[str]:
    lines = []
    for name, function in FUNCTIONS.items():
        declared = ", ".join(
            f"{'Optional ' * argument.startswith('[')}{argument.strip('[]')} As Variant"
            for argument in function.arguments
        )
        values, ranges = (
            ", ".join(f"Boxed({argument})" for argument in arguments)
            for arguments in (function.values, function.ranges)
        )
        short = name.removeprefix("ALICURA_").lower()
        lines += [f"Public Function {name}({declared}) As Variant"]
        lines += [f'    {name} = CellResult("{short}", Array({values}), Array({ranges}))']
        lines += ["End Function", ""]
    return lines


def _constants(python: Python) -> list[str]:
    values: dict[str, str | int] = {
        "PYTHON_ARGUMENTS": " ".join(ARGUMENTS),
        "ADDIN_FILE": ADDIN_FILE,
        "APPLE_SCRIPT": APPLE_SCRIPT,
        "FUNCTION_NAMES": " ".join(FUNCTIONS),
        "COPY_JOBS": f" {' '.join(_OFFERED_ON_A_COPY)} ",
        "OWNER_NAME": OWNER_NAME,
        "EXTENT_NAME": EXTENT_NAME,
        "CHART_PREFIX": CHART_NAME.format(number=""),
        "NOTICE_ROW": NOTICE_CELL[0],
        "NOTICE_COLUMN": NOTICE_CELL[1],
        "LONGEST_TEXT": LONGEST_TEXT,
        "END_MARK": END_MARK,
        "MAX_CELLS": MAX_CELLS,
        "SAMPLE_ROWS": SAMPLE_ROWS,
        "SAMPLE_COLUMNS": SAMPLE_COLUMNS,
        "ALERT_COLOR": excel_color(theme.RED),
    }
    lines = [
        f"Public Const {name} As String = {_quoted(value)}"
        if isinstance(value, str)
        else f"Public Const {name} As Long = {value}"
        for name, value in values.items()
    ]
    for name, path in (("PythonPath", python.executable), ("DllFolder", python.dll_folder)):
        lines += ["", f"Public Function {name}() As String", "    Dim s As String"]
        lines += [*_appends(path, "    "), f"    {name} = Decoded(s)", "End Function"]
    return lines


def _texts(python: Python) -> list[str]:
    """A function for each language, as VBA limits a procedure to 64 KB."""
    lines = [
        "Public Function TextOf(ByVal key As String, ByVal language As String) As String",
        '    If language = "es" Then TextOf = Text_es(key) Else TextOf = Text_en(key)',
        "End Function",
    ]
    for language in LANGUAGES:
        lines += ["", f"Private Function Text_{language}(ByVal key As String) As String"]
        lines += ["    Dim s As String", "    Select Case key"]
        for key, text in phrases(language, python).items():
            lines += [f'        Case "{key}"', *_appends(text, " " * 12)]
        lines += ["        Case Else", "            Err.Raise 5", "    End Select"]
        lines += [f"    Text_{language} = Decoded(s)", "End Function"]
    return lines


def _copy_texts(python: Python) -> list[str]:
    """AlicuraCopy's own texts, which need no other module to decode them."""
    lines = [
        "' Written by alicura-xl addin build.",
        "Private Function CopyText(ByVal key As String) As String",
        '    Select Case CopyLanguage() & " " & key',
    ]
    for language in LANGUAGES:
        texts = _rendered(COPY_MESSAGES, COPY_LABELS, COPY_TIPS, language)
        texts["command"] = " ".join([f'"{python.with_console}"', *COPY_ARGUMENTS, language])
        texts["mac command"] = "\n".join([python.executable, *COPY_ARGUMENTS, language])
        for key, text in _with_doctor(texts, language, python).items():
            first, *others = _literals(text)
            lines.append(f'        Case "{language} {key}": CopyText = {first}')
            lines += [f"            CopyText = CopyText & {piece}" for piece in others]
    return [*lines, "    End Select", "End Function"]


def _literals(text: str) -> list[str]:
    """VBA expressions that each fit a line, with ChrW for each UTF-16 unit outside ASCII."""
    parts = []
    for printable, other in re.findall(rf"(?s)([ -~]{{1,{_PIECE}}})|(.)", text):
        units = other.encode("utf-16-be").hex(" ", 2).split()
        parts += [_quoted(printable)] if printable else [f"ChrW({int(u, 16)})" for u in units]
    lines = [parts[0]]
    for part in parts[1:]:
        if len(lines[-1]) < 2 * _PIECE:
            lines[-1] += f" & {part}"
        else:
            lines.append(part)
    return lines


def _appends(text: str, indent: str) -> list[str]:
    """Writes a text as statements, in the code that VBA's `Decoded` reads."""

    def units(found: re.Match[str]) -> str:
        return "^" + found[0].encode("utf-16-be").hex("^", 2).upper()

    coded = re.sub(r"[^ -\]_-~]", units, text)
    pieces = (coded[start : start + _PIECE] for start in range(0, len(coded), _PIECE))
    return [f"{indent}s = s & {_quoted(piece)}" for piece in pieces]


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
