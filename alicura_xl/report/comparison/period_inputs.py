"""The changes to what goes by period: the series, the limits, the price bands and the records."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from operator import attrgetter

from alicura_xl.model.case import ALL_DAY, ActualPeriod, Band, Limit, Period, Reading
from alicura_xl.model.layout import ACTUAL, BANDS, LIMITS
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.model.units import unit_words
from alicura_xl.report import words
from alicura_xl.report.comparison.changes import (
    FOR_STUDIES,
    Change,
    Entry,
    changed,
    in_order,
    paired,
    same,
)
from alicura_xl.report.comparison.sources import Source
from alicura_xl.report.inputs_by_period import limit_name

_OVERRIDDEN = Text("A tighter limit applies in both.", "En ambos rige un límite más exigente.")


def _periods(a: Source, b: Source) -> Iterator[tuple[Period, Period]]:
    return zip(a.plant.periods, b.plant.periods, strict=True)


def _entry(reading: Reading | None, unit: str, scale: float = 1.0) -> Entry:
    return Entry(scale * reading.value, unit, reading.cell) if reading else Entry()


def series_changes(a: Source, b: Source) -> Iterator[Change]:
    series = (
        ("price", words.PRICE, f"{a.case.currency}/MWh", 1.0),
        ("inflow", words.OWN_INFLOW if a.case.is_river else words.INFLOW, "hm³", 1.0),
        ("losses", LIMITS.field("losses").label, "hm³", 1.0),
        ("evaporation", LIMITS.field("evaporation").label, "mm", 1e3),
    )
    for key, name, unit, scale in series:
        for ours, theirs in _periods(a, b):
            first, second = (_entry(getattr(one, key), unit, scale) for one in (ours, theirs))
            yield from changed(name, first, second, ours.span)


def record_changes(a: Source, b: Source) -> Iterator[Change]:
    """The inflows and prices outside the horizon, and the actual operation."""
    ours, theirs, horizon = a.plant.history, b.plant.history, set(a.case.spans)
    records: list[tuple[Text, str, Mapping[Span, Reading], Mapping[Span, Reading]]] = []
    for key, name, unit in (
        ("prices", Text("Record of prices", "Registro de precios"), f"{a.case.currency}/MWh"),
        ("inflows", Text("Record of inflows", "Registro de aportes"), "hm³"),
    ):
        # A plant that was given no inflows has zeros as long as the other plants' records.
        if key == "prices" or a.plant.has_inflow or b.plant.has_inflow:
            first, second = (
                {span: one for span, one in getattr(past, key).items() if span not in horizon}
                for past in (ours, theirs)
            )
            records.append((name, unit, first, second))
    for key in ActualPeriod._fields:
        fields = {"sheet": ACTUAL.name, "column": ACTUAL.field(key).label}
        first, second = (
            {span: getattr(one, key) for span, one in past.actual.items()}
            for past in (ours, theirs)
        )
        records.append(
            (Text("{sheet}: {column}", "{sheet}: {column}", **fields), "hm³", first, second)
        )
    for name, unit, one, other in records:
        for span in sorted(one.keys() | other.keys()):
            entries = _entry(one.get(span), unit), _entry(other.get(span), unit)
            yield from changed(name, *entries, span, FOR_STUDIES)


def limit_changes(a: Source, b: Source) -> Iterator[Change]:
    """Every kind but the pond, which the setting Pondage or the other limits explain better."""
    stores = a.plant.reservoir.stores or b.plant.reservoir.stores
    for kind in LimitKind:
        if kind is not LimitKind.PONDAGE and (stores or kind not in STORAGE_KINDS):
            yield from kind_changes(kind, a, b)


def kind_changes(kind: LimitKind, a: Source, b: Source) -> Iterator[Change]:
    """In each period, the limit in force on each side, and then any looser one that changed.

    A setting and a column of Limits may read alike, so names are told apart by identity.
    """
    for ours, theirs in _periods(a, b):
        firsts, seconds = _tightest_first(ours, kind), _tightest_first(theirs, kind)
        first, second = next(iter(firsts), None), next(iter(seconds), None)
        if _differ(kind, first, second):
            yield _limit_change(kind, first, second, ours.span)
            firsts, seconds = firsts[1:], seconds[1:]
            if first and second and first.name is not second.name:
                yield from _displaced(first, seconds, second, firsts, ours.span)
            firsts = [one for one in firsts if not (second and one.name is second.name)]
            seconds = [one for one in seconds if not (first and one.name is first.name)]
        for one, other in paired(firsts, seconds, attrgetter("value"), attrgetter("name")):
            is_typed = any(limit and limit.unit for limit in (one, other))
            if is_typed and _differ(kind, one, other) and not _typed_alike(one, other):
                yield _limit_change(kind, one, other, ours.span)._replace(note=_OVERRIDDEN)


def _displaced(
    first: Limit, seconds: list[Limit], second: Limit, firsts: list[Limit], span: Span
) -> Iterator[Change]:
    """A limit that is in force on one side only may itself have been changed on the other."""
    pairs = [(first, one, "B") for one in seconds if one.name is first.name][:1]
    pairs += [(one, second, "A") for one in firsts if one.name is second.name][:1]
    for a, b, side in pairs:
        if _differ(a.kind, a, b) and not _typed_alike(a, b):
            note = Text(
                "A tighter limit applies in {side}.",
                "En {side} rige un límite más exigente.",
                side=side,
            )
            yield _limit_change(a.kind, a, b, span)._replace(note=note)


def _tightest_first(period: Period, kind: LimitKind) -> list[Limit]:
    limits = (limit for limit in period.limits if limit.kind is kind)
    return sorted(limits, key=attrgetter("value"), reverse=kind.is_minimum)


def _differ(kind: LimitKind, a: Limit | None, b: Limit | None) -> bool:
    return not same(a.value if a else kind.unlimited, b.value if b else kind.unlimited)


def _typed_alike(a: Limit | None, b: Limit | None) -> bool:
    return a is not None and b is not None and a.unit == b.unit and same(a.typed, b.typed)


def _limit_change(kind: LimitKind, a: Limit | None, b: Limit | None, span: Span) -> Change:
    """Shows the numbers as they were typed, unless those would not show the difference."""
    limits = [limit for limit in (a, b) if limit]
    name = limits[0].name
    if limits[-1].name.en != name.en:
        name = Text("{a} (A), {b} (B)", "{a} (A), {b} (B)", a=name, b=limits[-1].name)
    if not _typed_alike(a, b) and not any(limit.is_partial for limit in limits):
        return Change(name, _as_typed(a), _as_typed(b), span)
    unit, size = kind.unit, 1.0
    if kind.row.as_rate:
        unit, size = ("MW", span.hours) if kind.depends_on_head else ("m³/s", span.hm3_per_m3s)
    first, second = (
        Entry(one.value / size, unit, one.cell, tuple(x.cell for x in one.others))
        if one
        else Entry()
        for one in (a, b)
    )
    note = Text(
        "It follows from {name}, taken over the whole period.",
        "Resulta de {name}, en el período completo.",
        name=name,
    )
    return Change(limit_name(kind), first, second, span, note)


def _as_typed(limit: Limit | None) -> Entry:
    if limit is None:
        return Entry()
    if limit.unit is None:
        return Entry(limit.value, limit.kind.unit, limit.cell)
    return Entry(limit.typed, unit_words(limit.unit), limit.cell)


def band_changes(a: Source, b: Source) -> Iterator[Change]:
    """Bands of the same hours and prices are the same, whatever their names and their order."""
    for ours, theirs in _periods(a, b):
        if ours.bands == theirs.bands:
            continue
        firsts, seconds = (() if one.bands == ALL_DAY else one.bands for one in (ours, theirs))
        keys = (lambda band: band[1:]), attrgetter("name"), (lambda band: band[1:4]), in_order
        for one, other in paired(firsts, seconds, *keys):
            band = next(filter(None, (one, other))).name
            first, second = _band_entries(a, one, ours), _band_entries(b, other, theirs)
            found = [
                change
                for key in ("hours_a_day", "price_factor", "premium")
                for change in changed(
                    words.in_band(BANDS.field(key).label, band),
                    first.get(key, Entry()),
                    second.get(key, Entry()),
                    ours.span,
                )
                if (one and other) or change.a.value or change.b.value
            ]
            yield from found
            if one and other and not found and not same(one.runs, other.runs):
                yield _timing_change(one, other, ours, theirs)


def _band_entries(source: Source, band: Band | None, period: Period) -> dict[str, Entry]:
    if band is None:
        return {}
    values = {
        "hours_a_day": (24 * band.share, "h"),
        "price_factor": (band.price_factor, ""),
        "premium": (band.premium, f"{source.case.currency}/MWh"),
    }
    return {
        key: Entry(*value, period.price.cell if band.runs else source.band_cell(key, band.name))
        for key, value in values.items()
    }


def _timing_change(a: Band, b: Band, ours: Period, theirs: Period) -> Change:
    """When a band's hours fall matters to a small pond. This shows the first run that differs."""

    def entry(band: Band, other: Band, period: Period) -> Entry:
        run = next((run for run in band.runs if run not in other.runs), None)
        if run is None:
            return Entry(cell=period.price.cell)
        start, end = (share * period.span.hours for share in run)
        hours = Text("hours {start} to {end}", "horas {start} a {end}", start=start, end=end)
        return Entry(hours, "", period.price.cell)

    name = words.in_band(Text("Timing", "Horario"), a.name)
    note = Text(
        "The same prices fall at other hours of the period.",
        "Los mismos precios caen en otras horas del período.",
    )
    return Change(name, entry(a, b, ours), entry(b, a, theirs), ours.span, note)
