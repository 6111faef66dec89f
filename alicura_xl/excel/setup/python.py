"""The Python that an add-in is bound to, and how Excel starts it."""

from __future__ import annotations

import re
import shlex
import sys
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

# -E and -P keep PYTHONPATH and the working folder, often the workbook's, off the import path.
# Warnings are off because nobody reads the process's output while it runs.
_OPTIONS = ("-E", "-P", "-W", "ignore", "-m")
ARGUMENTS = (*_OPTIONS, "alicura_xl.excel")
COPY_ARGUMENTS = (*_OPTIONS, "alicura_xl.cli.on_copy")
FOR_XLWINGS = "alicura_xl.udfs.for_xlwings"


class Python(NamedTuple):
    executable: str
    dll_folder: str  # of xlwings' DLLs, on Windows

    @property
    def with_console(self) -> str:
        """The executable whose output can be seen."""
        return re.sub(r"(?i)pythonw\.exe$", "python.exe", self.executable)

    def command(self, *words: str, module: str = "alicura_xl") -> str:
        """The command to type in a terminal. It needs nothing to be on the path."""
        program = self.with_console
        if re.search(r"[^\w.:/\\-]", program):
            program = f'"{program}"' if "\\" in program else shlex.quote(program)
        return " ".join([program, "-m", module, *words])


def this_python() -> Python:
    executable = Path(sys.executable)  # not resolved: a virtual environment's is a link
    windowless = executable.with_name("pythonw.exe")
    if sys.platform == "win32" and windowless.exists():
        executable = windowless
    # pip puts the DLLs in a folder that depends on how it was run, and records where.
    dlls = [file for file in metadata.files("xlwings") or () if file.match("xlwings64-*.dll")]
    folder = Path(dlls[0].locate()).resolve().parent if dlls else Path(sys.prefix)
    return Python(str(executable), str(folder))


def xlwings_version() -> str:
    return metadata.version("xlwings")
