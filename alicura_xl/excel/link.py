"""The line from a ribbon button's Python to the add-in. See AlicuraRequests.bas."""

from __future__ import annotations

from itertools import count
from typing import Any

from alicura_xl.excel.failures import ExcelError
from alicura_xl.excel.values import END_MARK, LONGEST_TEXT, packed, unpacked
from alicura_xl.excel.xlwings_adapter import is_busy, macro, patiently, take_over_retries, xlwings
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.progress import Cancelled
from alicura_xl.model.text import Language, Text

_REPORTS = 10  # of progress in a run, however long
_PART = 1_000_000  # characters of a reply in one call; VBA's Mid$ refuses a length of 2³⁰
_LONGEST_REPLY = 500 * _PART
_PIECE = LONGEST_TEXT // 2  # a character may be two of VBA's


class Link:
    """A request raises `Cancelled` once the add-in has ended the run."""

    def __init__(self, app: Any, addin: str, token: str, *, mac: bool) -> None:
        self.mac, self._token = mac, token
        self._call = macro(app, addin, "AlicuraRequest", mac=mac)
        self._numbers = count(1)
        self._room = _PART
        self._reported = -1
        self.language: Language = "en"
        self.button, language, files = self.ask("start")
        self.files = files.split("\n") if files else []
        self.language = "es" if language == "es" else "en"  # Excel's, until the workbook's is known

    def ask(self, request: str, *arguments: str) -> list[str]:
        number = next(self._numbers)
        return patiently(lambda: self._exchange(number, request, *arguments))

    def progress(self, done: float, step: Text) -> None:
        """A `Progress`. It does not wait for Excel, so the work goes on while the user types."""
        reached = int(done * _REPORTS)
        if reached <= self._reported:
            return
        self._reported = reached
        status = f"{step.render(self.language)[:200]} ({done:.0%})"
        try:
            self._exchange(next(self._numbers), "progress", status)
        except Exception as error:
            if not is_busy(error):
                raise

    def _exchange(self, number: int, *request: str) -> list[str]:
        """Safe to repeat: the add-in carries out each number once."""
        text = packed(request)
        pieces = [text[start : start + _PIECE] for start in range(0, len(text), _PIECE)]
        try:
            reply = self._reply(number, pieces)
        except Exception as error:
            if self.mac and self._room != _PIECE:
                self._room = _PIECE  # it may have cut or refused a long text
            elif request[0] != "draw" or not _is_excels(error):
                raise  # only a drawing's macro is stopped by Shift; see AlicuraBooks.bas
            reply = self._reply(number, pieces)
        status, *items = unpacked(reply)
        if status == "done":
            return items
        if status == "invalid":
            words = Text("{words}", "{words}", words=items[0])
            raise InputError([Finding(words)], self.language)
        raise Cancelled if status == "gone" else ExcelError(f"{request[0]}: {items[0]}")

    def _reply(self, number: int, pieces: list[str]) -> str:
        reply, first = "", 1
        while not reply.endswith(END_MARK):
            part = self._call(self._token, number, first, self._room, *pieces)
            if not isinstance(part, str) or not part or first > _LONGEST_REPLY:
                raise ExcelError("its reply was cut short")
            reply, first = reply + part, first + self._room
        return reply.removesuffix(END_MARK)


def _is_excels(error: Exception) -> bool:
    return isinstance(error, ExcelError) or hasattr(error, "hresult")


def connect(window: int, addin: str, token: str) -> Link:
    """Find the Excel that started us: by its window, or on Mac by its knowing the token."""
    take_over_retries()
    if window:
        app = patiently(lambda: xlwings.App(impl=xlwings._xlwindows.App(xl=window)))
        return Link(app, addin, token, mac=False)
    failure: Exception = ExcelError("Excel is not running")
    for app in xlwings.apps:
        try:
            return Link(app, addin, token, mac=True)
        except Exception as error:
            failure = error
    raise failure
