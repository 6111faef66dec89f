"""All the inputs that differ between two cases, with runs of periods and of plants joined.

The cases are compared as the reader understood them, so a layout, a unit or a language is no
difference.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.layout import PLANTS
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text, render
from alicura_xl.read.sheets.tables import plant_key
from alicura_xl.report.comparison import fixed_inputs, period_inputs
from alicura_xl.report.comparison.changes import FOR_STUDIES, NO, YES, Change, Entry
from alicura_xl.report.comparison.sources import Source

_MOST_RUNS = 6  # of one input in a row of periods; more become one difference, with their range
_MOST_STRETCHES = 3  # with the same two values, such as each October; more become one difference


@dataclass(frozen=True)
class Difference:
    """One input, over some periods, at one plant or at several alike."""

    changes: tuple[Change, ...]  # one for each period, or a single one that has no period
    plants: tuple[str, ...] = ()  # none for a setting of the whole case, or for a single lake

    @property
    def name(self) -> Text:
        return self.changes[0].name

    @property
    def note(self) -> Text | None:
        return self.changes[0].note

    @property
    def spans(self) -> list[Span]:
        return [change.span for change in self.changes if change.span]

    @property
    def for_studies(self) -> bool:
        return self.note is FOR_STUDIES

    def entries(self, side: str) -> list[Entry]:
        return [change.a if side == "A" else change.b for change in self.changes]


def paired_plants(a: PlanningCase, b: PlanningCase) -> list[tuple[int | None, int | None]]:
    """The index of each plant in A and in B. Two single lakes are a pair whatever their names."""
    if not (a.is_river or b.is_river):
        return [(0, 0)]
    theirs = {plant_key(plant.name): index for index, plant in enumerate(b.plants)}
    pairs: list[tuple[int | None, int | None]] = [
        (index, theirs.pop(plant_key(plant.name), None)) for index, plant in enumerate(a.plants)
    ]
    return pairs + [(None, index) for index in theirs.values()]


def differences(a: PlanningCase, b: PlanningCase) -> list[Difference]:
    """The horizons must be the same. What only the studies use comes last."""
    found = [Difference((one,)) for one in fixed_inputs.case_changes(Source(a), Source(b))]
    for first, second in paired_plants(a, b):
        ours = None if first is None else Source(a, first)
        theirs = None if second is None else Source(b, second)
        changes = _plant_changes(ours, theirs) if ours and theirs else [_presence(ours, theirs)]
        name = next(filter(None, (ours, theirs))).plant.name
        plants = (name,) if a.is_river or b.is_river else ()
        found += [Difference(run, plants) for run in _runs(changes)]
    return sorted(_across_plants(found), key=lambda one: one.for_studies)


def _presence(a: Source | None, b: Source | None) -> Change:
    first, second = (Entry(YES, "", one.plant.cell) if one else Entry(NO) for one in (a, b))
    return Change(Text("Is in the river", "Está en el río"), first, second)


def _plant_changes(a: Source, b: Source) -> list[Change]:
    found = [
        *_course(a, b),
        *fixed_inputs.lake_changes(a, b),
        *period_inputs.series_changes(a, b),
        *period_inputs.limit_changes(a, b),
        *period_inputs.band_changes(a, b),
    ]
    # A change that has a note shows what a cell comes to, and not the cell's own number.
    own = [change for change in found if not change.note]
    cited = {("A", c.a.cell) for c in own if c.a.cell} | {("B", c.b.cell) for c in own if c.b.cell}
    found = [*fixed_inputs.other_settings(a, b, cited), *found]
    if not own and not any(change.span is None for change in found):
        # These follow from the inputs above, and are listed only where nothing explains them.
        found += period_inputs.kind_changes(LimitKind.PONDAGE, a, b)
        found += fixed_inputs.tailwater_losses(a, b)
    return found + list(period_inputs.record_changes(a, b))


def _course(a: Source, b: Source) -> Iterator[Change]:
    ours, theirs = (one.below.name if one.below else None for one in (a, b))
    if (ours and plant_key(ours)) != (theirs and plant_key(theirs)):
        entries = Entry(ours, "", a.below_cell), Entry(theirs, "", b.below_cell)
        yield Change(PLANTS.field("flows_into").label, *entries)


def _shown(entry: Entry) -> tuple[str, str]:
    value = f"{entry.value:.11g}" if isinstance(entry.value, float) else render(entry.value, "en")
    return value, str(entry.unit)


def _values(change: Change) -> tuple[object, ...]:
    return _shown(change.a), _shown(change.b)


def _runs(changes: Iterable[Change]) -> Iterator[tuple[Change, ...]]:
    """Joins the periods in a row in which one input has the same two values."""
    by_input: dict[object, dict[Span | None, Change]] = {}
    for change in changes:
        # One cell may set two kinds of limit, as Installed power does, and is then listed once.
        kind = [(str(one.unit), one.value is None) for one in (change.a, change.b)]
        key = (str(change.name), str(change.note), *kind)
        while _values(by_input.setdefault(key, {}).get(change.span, change)) != _values(change):
            key = (*key, "another")
        by_input[key][change.span] = change
    for alike in by_input.values():
        stretches = _stretches(list(alike.values()))
        if len(stretches) > _MOST_STRETCHES and len(set(map(_values, alike.values()))) == 1:
            yield tuple(change for stretch in stretches for change in stretch)
            continue
        for stretch in stretches:
            runs = [tuple(run) for _, run in groupby(stretch, _values)]
            yield from runs if len(runs) <= _MOST_RUNS else [tuple(stretch)]


def _stretches(changes: list[Change]) -> list[list[Change]]:
    """Splits the changes of one input wherever a period lies between two of them."""
    stretches: list[list[Change]] = []
    for change in sorted(changes, key=lambda one: one.span.first.toordinal() if one.span else 0):
        before = stretches[-1][-1].span if stretches else None
        if before and before + 1 == change.span:
            stretches[-1].append(change)
        else:
            stretches.append([change])
    return stretches


def _across_plants(found: Iterable[Difference]) -> list[Difference]:
    """Cells that several plants read, as they do the prices, are listed once."""
    joined: dict[object, Difference] = {}
    for one in found:
        cells = tuple((c.span, c.a.cell, c.b.cell, _values(c)) for c in one.changes)
        key = str(one.name), str(one.note), cells
        plants = (*joined[key].plants, *one.plants) if key in joined else one.plants
        joined[key] = replace(one, plants=plants)
    return list(joined.values())
