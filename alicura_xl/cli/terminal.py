"""What the command line prints."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TextIO

from alicura_xl.model.findings import AlicuraError, Finding, grouped
from alicura_xl.model.progress import Progress, silent
from alicura_xl.model.text import Language, Text
from alicura_xl.report.json_data import error_data, plain
from alicura_xl.report.outcome import Outcome

_MOST_WARNINGS = 8
_WIDTH = 79


class OutputError(Exception):
    """Standard output is a full disk or a closed pipe."""


class Output:
    """Standard output, whose failures must not pass for those of a workbook's file."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with self._guarded():
            return self._stream.write(text) if self._stream else 0

    def flush(self) -> None:
        with self._guarded():
            if self._stream:
                self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OutputError(
                f"Cannot print the result ({error.strerror}). Send the output somewhere else. "
                "A workbook that the command wrote is whole."
            ) from error


def show_json(data: Mapping[str, Any]) -> None:
    print(json.dumps(plain(data), allow_nan=False))


def show_outcome(outcome: Outcome, language: Language) -> None:
    print(outcome.message.render(language))
    if warnings := grouped(outcome.warnings):
        print(Text("\nWarnings", "\nAdvertencias").render(language))
        for finding in warnings[:_MOST_WARNINGS]:
            print(_item(finding, language))
        if len(warnings) > _MOST_WARNINGS:
            rest = len(warnings) - _MOST_WARNINGS
            more = Text(
                "- and {rest} more in the workbook", "- y {rest} más en el libro", rest=rest
            )
            print(more.render(language))
    print()


def show_error(error: AlicuraError, *, as_json: bool) -> None:
    if as_json:
        show_json(error_data(error))
        return
    for finding in error.with_warnings:
        print(_item(finding, error.language), file=sys.stderr)


@contextmanager
def progress_line(language: Language) -> Iterator[Progress]:
    """One line that rewrites itself, where a person is watching."""
    if not sys.stderr.isatty():
        yield silent
        return
    hint = Text("Ctrl+C cancels", "Ctrl+C cancela").render(language)

    def show(done: float, step: Text) -> None:
        line = f"{done:4.0%} {step.render(language)} ({hint})"
        print(f"\r{line:{_WIDTH}.{_WIDTH}}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(f"\r{'':{_WIDTH}}\r", end="", file=sys.stderr, flush=True)


def _item(finding: Finding, language: Language) -> str:
    """One line a finding, so that a script can search for a cell or a phrase."""
    return f"- {finding.render(language)}"
