"""The command line as "Solve a copy" runs it: `LANGUAGE JOB NUMBER`. See AlicuraCopy.bas.

The number names three files in the temporary folder, so that no path is part of the command. Excel
saves the workbook as `Alicura_NUMBER_copy.xlsx`. With exit status 0 the results are in
`Alicura_NUMBER.xlsx`, and otherwise the message is in `Alicura_NUMBER.txt`. Nothing here talks to
Excel, or loads xlwings or pywin32.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from alicura_xl.cli.arguments import build_parser
from alicura_xl.cli.main import lenient_output
from alicura_xl.excel.failures import explain, listed, without_the_copys_name
from alicura_xl.excel.folders import OFFICE_FOLDER
from alicura_xl.model.findings import AlicuraError
from alicura_xl.model.text import Language, Text

_WAIT = Text(
    "Alicurá is working on a copy. Excel waits until this window closes; close it to cancel.",
    "Alicurá trabaja en una copia. Excel espera a que se cierre esta ventana; ciérrela para "
    "cancelar.",
)
# VBA reads a text file in the system's own code page.
_VBA_ENCODING = {"win32": "mbcs", "darwin": "mac_roman"}.get(sys.platform, "cp1252")


def main(arguments: Sequence[str]) -> int:
    excel_language, job, number = arguments
    language: Language = "es" if excel_language == "es" else "en"
    stem = _folder() / f"Alicura_{int(number)}"
    copy, results = Path(f"{stem}_copy.xlsx"), Path(f"{stem}.xlsx")
    lenient_output()
    print(_WAIT.render(language), flush=True)
    try:
        for words in _commands(job, str(copy), str(results), language):
            args = build_parser().parse_args(words)
            args.handler(args)
        return 0
    except KeyboardInterrupt:
        return 130
    except AlicuraError as error:
        reworded = without_the_copys_name(error, copy, language)
        message = listed(reworded.with_warnings, reworded.language, on_ribbon=False)
    except Exception as error:
        message = explain(error, language)
    Path(f"{stem}.txt").write_text(message, _VBA_ENCODING, "replace")
    return 1


def _folder() -> Path:
    """Finds the temporary folder as the VBA does. Python's own may be another."""
    return Path.home() / OFFICE_FOLDER if sys.platform == "darwin" else Path(os.environ["TEMP"])


def _commands(job: str, copy: str, results: str, language: Language) -> list[list[str]]:
    """A job is named as its button is."""
    if job.startswith("new_"):
        example = job.removeprefix("new_").replace("_", "-")
        return [["new", results, "--example", example, "--language", language]]
    if job == "regenerate":
        return [["new", copy, "--language", language], ["solve", copy, "-o", results]]
    return [["solve" if job == "check" else job, copy, "-o", results]]


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
