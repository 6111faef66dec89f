"""What a job hands to any front end."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from alicura_xl.drawing.sheet import Sheet
from alicura_xl.drawing.table import Table
from alicura_xl.model.findings import Finding
from alicura_xl.model.text import Text


@dataclass(frozen=True)
class Outcome:
    message: Text  # the result in a sentence or two
    warnings: Sequence[Finding]  # those that bear on this result
    data: Mapping[str, Any]  # for --json
    tables: Mapping[str, Callable[[], Table]]  # for pandas, by public name
    draw: Callable[[], list[Sheet]]

    @cached_property
    def sheets(self) -> list[Sheet]:
        return self.draw()


def ready(tables: Mapping[str, Table]) -> dict[str, Callable[[], Table]]:
    """Tables that are already built, in the form that `Outcome` takes."""
    return {name: partial(tables.__getitem__, name) for name in tables}
