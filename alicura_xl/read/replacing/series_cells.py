"""Types new prices or inflows into their sheets, in the layout and the unit that these have."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import isclose

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Grid, Grids, Value, put_cell
from alicura_xl.model.formats import Formatted, with_rows
from alicura_xl.model.layout import FLOWS, PRICES, VOLUMES, InputSheet
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.read.assembly.coverage import merge_inflows
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.sheet_names import find_sheets
from alicura_xl.read.dated_values import refusal
from alicura_xl.read.importing.draft import Change, Draft
from alicura_xl.read.importing.target import Target
from alicura_xl.read.series.by_plant import series_by_plant
from alicura_xl.read.series.layouts import no_series, series_of
from alicura_xl.read.series.resampling import Resampled, resample
from alicura_xl.read.series.time_series import DAY, Entry, TimeSeries, bounds

# A flow within this share of its period's volume is the same water, and changes with it.
_AGREE = 0.05


@dataclass
class Edit:
    """One plant's new values, in hm³ or in the currency per MWh."""

    values: dict[Span, float] = field(default_factory=dict)
    hours: dict[Span, list[Entry]] = field(default_factory=dict)  # finer prices, of some of those
    dropped: set[Span] = field(default_factory=set)


def is_same(first: float | None, second: float) -> bool:
    """Whether two numbers differ by no more than a change of unit and back leaves."""
    return first is not None and isclose(first, second, rel_tol=1e-11, abs_tol=1e-10)


class _Sheet:
    """One sheet of series, which is read back after every edit."""

    def __init__(
        self, sheet: InputSheet, block: Block, case: PlanningCase, anchor: Span, version: int
    ) -> None:
        self.sheet, self.case, self.anchor, self.version = sheet, case, anchor, version
        self.draft = Draft(block.sheet, block.rows)
        given = case.plants[0].given.get("missing_days")
        self.missing = given.value / 100 if given else 0.0
        self.series, self.values = self._read(self.draft)

    def _log(self) -> Log:
        log = Log()
        log.ledger.version = self.version
        return log

    def _read(self, draft: Draft) -> tuple[dict[str, TimeSeries], dict[str, Resampled[Span]]]:
        """Reads each plant's series. A lake's, or one for every plant, has an empty key."""
        block, wanted = (
            Block(draft.name, 1, 1, _edited(draft.grid, draft.cells)),
            self.sheet.fields[0],
        )
        if self.case.plants[0].cell:
            names = [plant.name for plant in self.case.plants]
            found = series_by_plant(block, wanted, names, self._log()) or {}
        else:
            found = {"": series_of(block, wanted, self._log()) or no_series(block, wanted)}
        return found, {key: resample(own, self.anchor, self.missing) for key, own in found.items()}

    def key(self, plant: str) -> str:
        """The key of the series that a plant takes."""
        return plant if plant in self.series else ""

    def of(self, plant: str) -> Resampled[Span]:
        """A plant's value for each period."""
        empty = no_series(Block(self.draft.name, 1, 1, ()), self.sheet.fields[0])
        return self.values.get(self.key(plant)) or resample(empty, self.anchor)

    def write(self, key: str, edit: Edit) -> None:
        """Changes one series. A plant that had none of its own starts from the one that it took."""
        source = self.series.get(key) or self.series.get("")
        source = source or no_series(Block(self.draft.name, 1, 1, ()), self.sheet.fields[0])
        old, before = source.converted(source.target.unit), self.of(key)
        entries = [
            entry
            for span in sorted(edit.values)
            for entry in edit.hours.get(span) or _changed(old, before, span, edit.values[span])
        ]
        wanted = {s: one.value for s, one in before.values.items() if s not in edit.dropped}
        wanted |= edit.values
        cleared = self._cleared(old, edit, wanted)
        is_own = key in self.series or not old.entries
        if not is_own:
            entries = sorted([*entries, *_outside(old, edit, self.anchor)], key=lambda e: e.start)
        for trial in self._trials(key, source, replace(old, entries=entries), cleared, is_own):
            series, values = self._read(trial)
            if self._is_right(key, values, wanted, edit):
                self.draft, self.series, self.values = trial, series, values
                return
        message = Text(
            "The layout of the sheet “{name}” has no place for these values. Make it a list with "
            "a row for each date, or build a new case.",
            "La hoja «{name}» no tiene lugar para estos valores. Conviértala en una lista con una "
            "fila por fecha, o arme un caso nuevo.",
            name=self.draft.name,
        )
        raise refusal(message)

    def _cleared(self, old: TimeSeries, edit: Edit, wanted: Mapping[Span, float]) -> Draft:
        """Clears the values of the dropped periods, but for any that another period shares."""
        draft = self.draft.copy()
        for entry in (entry for span in edit.dropped for entry in old.within(span)):
            days = range(max(entry.length // DAY, 1))
            if all(self.anchor.holding((entry.start + n * DAY).date()) not in wanted for n in days):
                draft.write(entry.cell, None)
        return draft

    def _trials(
        self, key: str, source: TimeSeries, new: TimeSeries, draft: Draft, is_own: bool
    ) -> Iterator[Draft]:
        """Yields the sheet with the numbers in their old cells, and then as an import leaves it."""
        cells = {entry[:2]: entry.cell for entry in source.entries}
        typed = new.converted(source.unit)
        if is_own and all(entry[:2] in cells for entry in new.entries):
            trial = draft.copy()
            for entry in typed.entries:
                if isinstance(entry.number, float):
                    trial.write(cells[entry[:2]], entry.number)
            yield trial
        trial, log = draft.copy(), self._log()
        plants = tuple(plant.name for plant in self.case.plants) if self.case.is_river else ()
        wanted, language = self.sheet.fields[0], self.case.language
        target = Target(trial, self.sheet, wanted, key if plants else "", plants, language, log)
        if typed.entries:
            target.write(typed)
        if not log.errors:
            yield trial

    def _is_right(
        self,
        key: str,
        values: Mapping[str, Resampled[Span]],
        wanted: Mapping[Span, float],
        edit: Edit,
    ) -> bool:
        expected = {
            other: {span: one.value for span, one in own.values.items()}
            for other, own in self.values.items()
        }
        for name, own in (expected | {key: dict(wanted)}).items():
            found = values[name].values if name in values else {}
            if not all(span in found and is_same(found[span].value, own[span]) for span in own):
                return False
            if found.keys() - own.keys() - edit.dropped:
                return False
        return True


def _edited(grid: Grid, cells: tuple[Change, ...]) -> Grid:
    """A new number keeps its cell's format, which may be what gives the series its unit."""
    rows: list[list[Value]] = [list(row) for row in grid]
    for row, column, value in cells:
        put_cell(rows, row, column, value)
        held = next(iter(grid[row - 1][column - 1 :]), None) if row <= len(grid) else None
        if isinstance(held, Formatted) and isinstance(value, float):
            rows[row - 1][column - 1] = Formatted(value, held.code)
    return with_rows(grid, rows)


def _changed(old: TimeSeries, before: Resampled[Span], span: Span, value: float) -> list[Entry]:
    """The entries that give a period this value.

    Its hours or days are scaled alike, so that they keep their shape. They are shifted instead
    where no positive factor would do, since a negative one would make the dear hours cheap.
    """
    start, end = bounds(span)
    entries = [entry for entry in old.within(span) if isinstance(entry.number, float)]
    is_inside = all(start <= entry.start and entry.end <= end for entry in entries)
    if span not in before.values or len(entries) < 2 or not is_inside:
        return [Entry(start, end, value, old.corner)]
    was = before.values[span].value
    if not is_same(was, 0.0) and value / was >= 0:
        return [entry.times(value / was) for entry in entries]
    shares = [entry.length / (end - start) if old.is_amount else 1.0 for entry in entries]
    return [
        entry._replace(number=entry.number + (value - was) * share)
        for entry, share in zip(entries, shares, strict=True)
        if isinstance(entry.number, float)
    ]


def _outside(old: TimeSeries, edit: Edit, anchor: Span) -> Iterator[Entry]:
    """Yields what a series has outside the periods that change, cut into days where need be."""
    for entry in (entry for entry in old.entries if isinstance(entry.number, float)):
        days = [entry.start + n * DAY for n in range(max(entry.length // DAY, 1))]
        free = [day for day in days if anchor.holding(day.date()) not in edit.values]
        if free == days:
            yield entry
        else:
            yield from (entry._replace(start=day, end=day + DAY) for day in free)


class SeriesSheets:
    """The sheet of prices, or else the sheets of volumes and of flows, in the order that counts."""

    def __init__(self, case: PlanningCase, anchor: Span, version: int, name: str) -> None:
        blocks, self._case = find_sheets(case.applied_grids, Log()), case
        self._is_price = name == "prices"
        self._sheets = [
            _Sheet(sheet, blocks[sheet.key], case, anchor, version)
            for sheet in ((PRICES,) if self._is_price else (VOLUMES, FLOWS))
            if sheet.key in blocks
        ]

    def record(self) -> dict[str, dict[Span, float]]:
        """Each plant's values as they were entered. One without inflows has those that it gets."""
        found: dict[str, dict[Span, float]] = {}
        for plant in self._case.plants:
            merged = merge_inflows([sheet.of(plant.name) for sheet in self._sheets])
            found[plant.name] = {span: one.value for span, one in merged.values.items()}
        spans = set[Span]().union(*found.values())
        for index, plant in enumerate(self._case.plants):
            if not plant.has_inflow and not self._is_price:
                gauged = self._case.gauged_above(index) if self._case.inflows_are_totals else []
                above = [found[self._case.plants[other].name] for other in gauged]
                known = (span for span in spans if all(span in other for other in above))
                found[plant.name] = {span: sum(one[span] for one in above) + 0.0 for span in known}
        return found

    def edited(self, edits: Mapping[str, Edit], grids: Grids) -> Grids:
        """Returns the sheets that change."""
        for name, edit in self._changes(edits).items():
            for sheet, own in zip(self._sheets, self._by_sheet(name, edit), strict=True):
                if own.values or (own.dropped and sheet.of(name).values):
                    sheet.write(name if self._case.is_river else sheet.key(name), own)
        drafts = [sheet.draft for sheet in self._sheets if sheet.draft.changes]
        return {draft.name: _edited(grids[draft.name], draft.cells) for draft in drafts}

    def _changes(self, edits: Mapping[str, Edit]) -> dict[str, Edit]:
        """What is to be written to each series. Prices that all plants share stay shared."""
        old, plants = self.record(), self._case.plants
        changes = {name: _only_changes(edit, old[name]) for name, edit in edits.items()}
        if self._is_price:
            first, *others = changes.values()
            is_shared = list(self._sheets[0].series) == [""] and len(changes) == len(plants)
            return {"": first} if is_shared and all(one == first for one in others) else changes
        for name in (plant.name for plant in plants if not plant.has_inflow):
            if (edit := changes.get(name)) and edit.values:  # its new series must have no gaps
                kept = {span: one for span, one in old[name].items() if span not in edit.dropped}
                changes[name] = Edit(kept | edit.values)
        return changes

    def _by_sheet(self, plant: str, edit: Edit) -> list[Edit]:
        """A volume overrules a flow, so a value goes where the one that counts is."""
        if len(self._sheets) == 1:
            return [edit]
        volumes, flows = (sheet.of(plant) for sheet in self._sheets)
        as_volumes, as_flows = Edit(dropped=edit.dropped), Edit(dropped=edit.dropped)
        covered = volumes.values.keys() | volumes.faults.keys()
        has_volumes = bool(covered) or not any(
            one.values for one in self._sheets[1].values.values()
        )
        for span, value in edit.values.items():
            volume, flow = volumes.values.get(span), flows.values.get(span)
            in_volumes = span in covered or (has_volumes and flow is None)
            (as_volumes if in_volumes else as_flows).values[span] = value
            # Left as it was, the flow would make the checks call the new volume an error.
            if volume and flow and isclose(volume.value, flow.value, rel_tol=_AGREE):
                as_flows.values[span] = value
        return [as_volumes, as_flows]


def _only_changes(edit: Edit, old: Mapping[Span, float]) -> Edit:
    values = {
        span: value
        for span, value in edit.values.items()
        if span in edit.hours or not is_same(old.get(span), value)
    }
    return replace(edit, values=values)
