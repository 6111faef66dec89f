"""Keeps what was read of the series' sheets, since an edit leaves most of them as they were."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from alicura_xl.read.cells.block import Block, Ledger, Log
from alicura_xl.read.series.time_series import TimeSeries

ByPlant = dict[str, TimeSeries] | None


class SeriesCache:
    """The latest reading of each sheet. No one may change the series that it hands out."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[str, ByPlant, Log]] = {}

    def series(
        self,
        key: str,
        block: Block,
        plants: Sequence[str],
        read: Callable[[Log], ByPlant],
        log: Log,
    ) -> ByPlant:
        """Calls `read`, or replays its result and its findings if the sheet has not changed."""
        # Unlike equality, repr tells TRUE from 1, and shows formats and merges.
        source = repr((block, plants, log.ledger.version))
        known = self._known.get(key)
        if known is None or known[0] != source:
            own = Log(ledger=Ledger(version=log.ledger.version))
            known = self._known[key] = source, read(own), own
        _, found, own = known
        log.errors += own.errors
        log.warnings += own.warnings
        log.ledger.used |= own.ledger.used
        log.ledger.phrases |= own.ledger.phrases
        log.ledger.unit_notes |= own.ledger.unit_notes
        log.ledger.needs_format_1 |= own.ledger.needs_format_1
        log.ledger.inputs += own.ledger.inputs
        return None if found is None else dict(found)
