"""Joins the two tables of inflows, and settles which faults in the series stop the plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from alicura_xl.model.case import Reading
from alicura_xl.model.findings import Finding
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.cells.block import Log
from alicura_xl.read.series.resampling import Resampled, S, resample
from alicura_xl.read.sheets.settings.horizon import horizon_keys, is_fixed, nothing_found, span_of
from alicura_xl.read.sheets.settings.values import Settings

_NOT_NEEDED = Text("The plan does not need it.", "El plan no lo necesita.")


def merge_inflows(sources: Sequence[Resampled[S]]) -> Resampled[S]:
    """Joins the volumes and the flows.

    A filled cell of the first wins, even if it is unreadable.
    """
    if len(sources) == 1:
        return sources[0]
    first, second = sources
    main = first if first.covered or not second.covered else second
    other = second if main is first else first
    straddling = _straddling(first, second)
    spare = second.values | straddling
    taken = (first.covered - straddling.keys()) | (first.partial - spare.keys())
    return replace(
        main,
        values={m: r for m, r in spare.items() if m not in taken} | first.values,
        faults={m: f for m, f in second.faults.items() if m not in taken and m not in spare}
        | {m: f for m, f in first.faults.items() if m in taken},
        partial=(first.partial | second.partial) - first.covered - second.covered - spare.keys(),
        blanks=other.blanks | main.blanks,
        undated_values=first.undated_values + second.undated_values,
        filled={m: f for m, f in second.filled.items() if m not in taken} | first.filled,
    )


def _straddling(first: Resampled[S], second: Resampled[S]) -> dict[S, Reading]:
    """Finds the weeks that have some of their days in one table, and the rest in the other."""
    weeks = [span for span in first.gaps if span.step == "week"]
    if not (weeks and first.source and second.source):
        return {}
    joined = resample(first.source.patched(second.source), weeks[0]).values
    return {week: joined[week] for week in weeks if week in joined}


def check_series(
    series: Resampled[Span],
    spans: list[Span],
    settings: Settings,
    name: Text,
    is_open: bool,
    log: Log,
) -> None:
    """Reports a series' faults: as errors where the plan needs the value, or else as warnings.

    With `is_open`, the series may end anywhere after the first period.
    """
    if is_open and spans:
        last = max(series.covered | {spans[0]})
        spans = [span for span in spans if span <= last]
    needed = set(spans)
    missing = [span for span in spans if span not in series.values and span not in series.faults]
    for span, fault in sorted(series.faults.items()):
        # Weeks seldom start and end with the record.
        is_edge = span in series.partial and span.step == "week"
        if span in needed or not (spans or (is_edge and log.errors)):
            log.errors.append(fault)
        else:
            log.warnings.append(replace(as_not_needed(fault), quiet=is_edge))
    log.warnings += series.filled.values()
    if is_fixed(settings) and not missing:
        log.warnings += map(as_not_needed, series.undated_values)
    else:
        log.errors += series.undated_values
    if series.covered or not missing:
        _report_missing(series, missing, name, settings, log)
    else:
        log.error(nothing_found(name), series.corner)


def warn_unused(series: Resampled[Span], used: Resampled[Span], log: Log) -> None:
    """Warns of faults in flows that are not used, because a volume is given."""
    for span, fault in series.faults.items():
        is_made_up = span.step == "week" and span in series.gaps
        if used.faults.get(span) is not fault and not is_made_up:
            log.warnings.append(as_not_needed(fault))


def as_not_needed(fault: Finding) -> Finding:
    return replace(fault, message=sentences(fault.message, _NOT_NEEDED))


def _report_missing(
    series: Resampled[Span], missing: list[Span], name: Text, settings: Settings, log: Log
) -> None:
    """Reports each blank cell, and each run of periods that has no cell at all."""
    start, length = (SETTINGS[key].label for key in horizon_keys(settings))
    places = ((index, span, series.blanks.get(span)) for index, span in enumerate(missing))
    for (_, blank), found in groupby(places, lambda p: (p[1] - missing[0] - p[0], p[2])):
        run = [span for _, span, _ in found]
        message = Text(
            "There is no {name} for {spans}. {enter}, or change {start} or {length}.",
            "Falta el {name} de {spans}. {enter}, o cambie {start} o {length}.",
            name=name,
            spans=span_of(run[0], run[-1]),
            enter=_ENTER if blank else Text("Add it", "Agréguelo"),
            start=start,
            length=length,
        )
        before = series.values.get(run[0] + -1)
        log.error(message, blank or (before.cell if before else series.corner), run[0])


_ENTER = Text("Enter it (0 if it is zero)", "Escríbalo (0 si es cero)")
