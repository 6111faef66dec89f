"""Starts an Excel of our own, and works the add-in in it as a user would."""

from __future__ import annotations

import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from alicura_xl.drawing.sheet import Sheet
from alicura_xl.excel.folders import temporary_workbook
from alicura_xl.excel.setup.machine import Machine
from alicura_xl.excel.setup.windows import excel_program
from alicura_xl.excel.xlwings_adapter import macro, patiently, take_over_retries, xlwings
from alicura_xl.write.file import save_workbook

T = TypeVar("T")

_PATIENCE = 180  # seconds; a first start can be slow under a virus scanner
_PAUSE = 0.25


class Driver:
    def __init__(
        self, app: Any, addin: str, *, mac: bool, pause: Callable[[float], None] = time.sleep
    ) -> None:
        take_over_retries()
        self.app, self.mac, self._addin, self._pause = app, mac, addin, pause

    def run(self, name: str, *arguments: str) -> str:
        call = macro(self.app, self._addin, name, mac=self.mac)
        return str(patiently(lambda: call(*arguments)) or "")  # an empty text may come as None

    def press(self, button: str, files: str = "") -> tuple[str, str]:
        """Press a ribbon button by its id, wait, and return the outcome and its message."""

        def ending() -> tuple[str, str] | None:
            outcome, _, message = self.run("AlicuraOutcome").partition(":")
            return None if outcome == "running" else (outcome, message)

        self.run("AlicuraPress", button, files)
        if found := self.wait_for(ending):
            return found
        raise TimeoutError(f"{button} did not end in {_PATIENCE} s")

    def wait_for(self, look: Callable[[], T | None], seconds: float = _PATIENCE) -> T | None:
        for _ in range(int(seconds / _PAUSE)):
            if found := look():
                return found
            self._pause(_PAUSE)
        return None


@contextmanager
def own_excel(machine: Machine) -> Iterator[Driver]:
    """A new Excel, so that the user's open workbooks are out of reach."""
    take_over_retries()
    if machine.system == "darwin":
        app = xlwings.App(visible=True)
        try:
            yield Driver(app, machine.addin_path.name, mac=True)
        finally:
            app.quit()
        return
    with temporary_workbook() as path:
        # Started by automation, Excel would skip its start-up folder. So it opens a file instead.
        save_workbook([Sheet("doctor", "Doctor", is_result=False)], path)
        others = {app.pid for app in xlwings.apps}
        # An Excel that is left open must not hold the pipes of whoever reads our output.
        quiet: Any = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.Popen([excel_program(machine), "/x", str(path)], **quiet)
        driver = Driver(None, machine.addin_path.name, mac=False)
        driver.app = driver.wait_for(lambda: _showing(path.name, others))
        if driver.app is None:
            raise TimeoutError(f"Excel opened no workbook in {_PATIENCE} s")
        try:
            yield driver
        finally:
            patiently(lambda: driver.app.api.Workbooks(path.name).Close(False))
            # xlwings' own quit() discards unsaved work, and kills any Excel without a workbook.
            patiently(driver.app.api.Quit)


def _showing(book_name: str, others: set[int]) -> Any:
    for app in xlwings.apps:
        with suppress(Exception):  # it is still starting, or has no such workbook
            if app.pid not in others and app.api.Workbooks(book_name).Name:
                return app
    return None
