"""Words for a failure, short enough for a dialog or a cell."""

from __future__ import annotations

import contextlib
import tempfile
import traceback
from collections.abc import Sequence
from pathlib import Path

from alicura_xl.model.findings import AlicuraError, Finding, InputError
from alicura_xl.model.text import Language, Text, sentences

_ROOM = 700  # VBA's MsgBox shows about 1,000 characters, and some are added to these
_SEE_CHECKS = Text(
    "Check inputs lists them all on a sheet.", "Revisar datos los lista todos en una hoja."
)
_RUN_AGAIN = Text(
    "Correct these, and try again to see the rest.",
    "Corrija estos y vuelva a intentarlo para ver los demás.",
)


class ExcelError(Exception):
    """Excel refused a request."""


def listed(findings: Sequence[Finding], language: Language, *, on_ribbon: bool = True) -> str:
    """As many findings as a dialog holds, and a count of the rest."""
    lines: list[str] = []
    for finding in findings:
        line = finding.render(language)
        if lines and sum(map(len, lines)) + len(line) > _ROOM:
            more = Text("And {count} more.", "Y {count} más.", count=len(findings) - len(lines))
            lines.append(sentences(more, _SEE_CHECKS if on_ribbon else _RUN_AGAIN).render(language))
            break
        lines.append(line)
    return "\n\n".join(lines)


def without_the_copys_name(error: AlicuraError, copy: Path, language: Language) -> AlicuraError:
    """The user knows nothing of a copy's file. One that cannot be read has no language either."""
    if str(copy) not in str(error):
        return error
    workbook = Text("this workbook", "este libro").render(language)
    words = error.findings[0].render(language).replace(str(copy), workbook)
    return InputError([Finding(Text("{words}", "{words}", words=words))], language)


def error_log() -> Path:
    return Path(tempfile.gettempdir()) / "alicura_xl_error.log"


def explain(error: BaseException, language: Language) -> str:
    """Explains a failure that is not the inputs' fault, and writes its traceback to a file."""
    log = error_log()
    with contextlib.suppress(OSError):
        log.write_text("".join(traceback.format_exception(error)), encoding="utf-8")
    if isinstance(error, ExcelError):
        message = Text(
            "Excel refused a step ({reason}). Close any open dialog and try again. Details: {log}",
            "Excel rechazó una operación ({reason}). Cierre los cuadros de diálogo abiertos y "
            "vuelva a intentarlo. Detalles: {log}",
            reason=error,
            log=log,
        )
    else:
        message = Text(
            "Something unexpected went wrong ({reason}). Details: {log}",
            "Ocurrió un error inesperado ({reason}). Detalles: {log}",
            reason=f"{type(error).__name__}: {error}"[:200],
            log=log,
        )
    return message.render(language)
