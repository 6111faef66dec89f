"""The doctor's findings as text: for the terminal, and as a report to send."""

from __future__ import annotations

import locale
import platform
import sys
import textwrap
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from importlib import metadata

from alicura_xl import __version__
from alicura_xl.excel.failures import error_log
from alicura_xl.excel.setup.machine import Diagnosis, Machine
from alicura_xl.excel.setup.windows import excel_program
from alicura_xl.model.text import Language, Text

_PACKAGES = ("xlwings", "pywin32", "appscript", "pyOpenVBA", "XlsxWriter", "numpy", "highspy")


def diagnosis_text(diagnosis: Diagnosis, language: Language) -> str:
    """A cure is not wrapped, since it may hold a command to copy."""
    subject, cure, certain = diagnosis
    mark = Text("ok", "bien")
    if cure:
        mark = Text("FAULT", "FALLA") if certain else Text("note", "aviso")
    lines = [f"{mark.render(language):6} {subject.render(language)}"]
    return "\n".join([*lines, *([textwrap.indent(cure.render(language), " " * 7)] if cure else [])])


def report_text(machine: Machine, diagnoses: Iterable[Diagnosis]) -> str:
    """Writes the report for the maintainers, in English. It reads no workbook of the user's."""
    facts = {
        "Date": f"{datetime.now():%Y-%m-%d %H:%M}",
        "alicura-xl": __version__,
        "System": f"{platform.platform()}, {platform.machine()}",
        "Locale": f"{locale.setlocale(locale.LC_CTYPE)}, {locale.getencoding()}",
        "Python": f"{sys.version.split()[0]}, {machine.python.executable}",
        "Based on": machine.base_python,
    }
    if machine.runs_excel:
        facts |= {"Excel": excel_program(machine) or "-", "Add-in": str(machine.addin_path)}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            facts[package] = metadata.version(package)
    parts = [
        "\n".join(f"{name}: {fact}" for name, fact in facts.items()),
        "\n".join(diagnosis_text(diagnosis, "en") for diagnosis in diagnoses),
    ]
    with suppress(OSError):
        written = datetime.fromtimestamp(error_log().stat().st_mtime)
        log = error_log().read_text("utf-8", "replace")
        parts.append(f"The last unexpected error, {written:%Y-%m-%d %H:%M}:\n{log}")
    return "\n\n".join(parts) + "\n"
