"""The process that the add-in starts: `run WINDOW ADDIN TOKEN` for a button, `serve CLSID` for
the cell functions, or `probe`, which imports what those two need, and prints "console" if it
is a Python that opens a console window."""

from __future__ import annotations

import ctypes
import os
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path


def main(arguments: Sequence[str]) -> int:
    # Excel's working folder is often the workbook's, and Windows looks there for programs.
    os.chdir(sys.prefix)
    try:
        _start(*arguments)
    except Exception as error:
        if "probe" in arguments:  # the doctor looks at where it failed
            traceback.print_exc()
        # One short line: the add-in shows it, and reads the pipe only after we end.
        print(ascii(error)[:400], file=sys.stderr)
        return 1
    return 0


def _start(mode: str, *arguments: str) -> None:
    # First, so that xlwings' exit hook is gone whatever fails next.
    xlwings = import_module("alicura_xl.excel.xlwings_adapter").xlwings

    from alicura_xl.excel import buttons, link

    if mode == "run":
        window, addin, token = arguments
        buttons.press(link.connect(int(window), bytes.fromhex(addin).decode("utf-16-be"), token))
        return
    import_module("alicura_xl.udfs.server")
    if mode == "serve":
        xlwings.serve(*arguments)
    elif sys.platform in ("win32", "darwin"):
        xlwings.engines["excel"]  # absent if pywin32 or appscript does not load
        if sys.platform == "win32":
            # Not sys.executable, which names the launcher that a virtual environment has.
            program = ctypes.create_unicode_buffer(32_768)
            ctypes.windll.kernel32.GetModuleFileNameW(None, program, len(program))
            if "pythonw" not in Path(program.value).name.lower():
                print("console")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
