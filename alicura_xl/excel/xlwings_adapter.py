"""xlwings, made safe to use beside a user's Excel. Import it from here."""

from __future__ import annotations

import atexit
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar

from alicura_xl.model.cells import quote_sheet

# xlwings loads each of these that is installed, which would take seconds at every press.
_UNUSED = {"pandas", "polars", "matplotlib", "plotly", "PIL"} - sys.modules.keys()
sys.modules.update(dict.fromkeys(_UNUSED))  # type: ignore[arg-type]
try:
    import xlwings
finally:
    for _name in _UNUSED:
        del sys.modules[_name]
    # At exit xlwings kills any Excel that shows no workbook, or on Mac runs any CleanUp macro.
    for _engine in ("xlwings._xlwindows", "xlwings._xlmac"):
        if _engine in sys.modules:
            atexit.unregister(sys.modules[_engine].cleanup)

__all__ = ["is_busy", "macro", "patiently", "take_over_retries", "xlwings"]

T = TypeVar("T")

# COM's "call rejected", "retry later" and VBA_E_IGNORE. The call has then done nothing.
_BUSY = {-2147418111, -2147417846, -2146777998}


def take_over_retries() -> None:
    """Stops xlwings from retrying rejected calls, so that `patiently` can.

    Left alone, it spins on most of them, and answers `None` to the others.
    """
    engine: Any = sys.modules.get("xlwings._xlwindows")
    if engine:
        engine.N_COM_ATTEMPTS = 1


def patiently(call: Callable[[], T]) -> T:
    """Excel takes no calls while the user types in a cell, drags the mouse or reads a dialog."""
    while True:
        try:
            return call()
        except Exception as error:
            if not is_busy(error):
                raise
        time.sleep(0.1)


def is_busy(error: BaseException | None) -> bool:
    if error is None:
        return False
    if hasattr(error, "hresult"):
        code, _, details, _ = error.args
        return code in _BUSY or bool(details and details[5] in _BUSY)
    # xlwings has a class of its own, and turns some COM errors into a KeyError.
    return type(error).__name__ == "ExcelBusyError" or is_busy(error.__context__)


def macro(app: Any, addin: str, name: str, *, mac: bool) -> Callable[..., Any]:
    """One of the add-in's macros, as a function."""
    address = f"{quote_sheet(addin)}!{name}"
    if not mac:
        return app.macro(address)

    def run(*arguments: object) -> Any:
        numbered = {f"arg{number}": given for number, given in enumerate(arguments, 1)}
        # An Apple event otherwise waits a minute at most, dialogs included.
        return app.api.run_VB_macro(address, **numbered, timeout=-1)

    return run
