"""Builds the case: finds the horizon, fills each plant's periods, and runs the checks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import cast

from alicura_xl.model.case import (
    UNKNOWN,
    History,
    Period,
    PlanningCase,
    Plant,
    Reading,
    StudySettings,
)
from alicura_xl.model.findings import Finding, grouped
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language
from alicura_xl.model.units import Quantity, same_currency
from alicura_xl.read.assembly.coverage import check_series, merge_inflows, warn_unused
from alicura_xl.read.assembly.faults import (
    check_dates,
    check_periods,
    check_plant,
    check_required,
)
from alicura_xl.read.assembly.parts import PlantParts
from alicura_xl.read.assembly.ponds import with_ponds
from alicura_xl.read.assembly.timeline import Timeline, period_bands, plan_anchor
from alicura_xl.read.assembly.total_inflows import doubts_about_totals, with_local_inflows
from alicura_xl.read.cells.block import Log, abridged
from alicura_xl.read.cells.numbers import other_currency
from alicura_xl.read.checks.assumed_units import check_assumed_units
from alicura_xl.read.checks.run import run_checks
from alicura_xl.read.series.resampling import A_MONTH, Monthly, Resampled, S
from alicura_xl.read.sheets.actual import read_actual
from alicura_xl.read.sheets.settings.horizon import INFLOW, PRICE, find_horizon
from alicura_xl.read.sheets.settings.values import Settings

_NO_INFLOW = Reading(0.0)
_MANY = 7  # findings of one kind that do not bear on the plan, from which they count as one


def assemble(
    case_settings: Settings,
    river: Sequence[PlantParts],
    language: Language,
    log: Log,
    *,
    open_future: bool,
) -> PlanningCase:
    """Builds the case, or raises `InputError` if the log has an error."""
    timeline = Timeline(plan_anchor(case_settings, river), case_settings.missing_share)
    prices = [timeline.on(given) if (given := parts.records.prices) else None for parts in river]
    inflows = [timeline.inflows(parts) for parts in river]
    # Each plant's log shares the list of errors, and keeps its own warnings.
    logs = [replace(log, plant=parts.station.name, warnings=[]) for parts in river]

    fed = [one for one, parts in zip(inflows, river, strict=True) if parts.records.has_inflow]
    spans = find_horizon(case_settings, timeline.anchor, prices, fed, log)
    for parts, own_log in zip(river, logs, strict=True):
        parts.read_rules(timeline.anchor, spans, own_log)
    currency = _check_prices(prices, spans, case_settings, open_future, log)
    for parts, inflow, own_log in zip(river, inflows, logs, strict=True):
        sources = timeline.inflow_tables(parts)
        _check_inflows(inflow, sources, spans, case_settings, open_future, own_log)
        _check(parts, spans, currency, own_log)

    plants = []
    if spans and not log.errors:
        for parts, inflow, own_log in zip(river, inflows, logs, strict=True):
            if parts.plant and (inflow or not parts.records.has_inflow):
                values = inflow.values if inflow else _no_inflows(inflows, spans)
                plants.append(
                    _plant(case_settings, parts, timeline, values, spans, language, own_log)
                )
    if log.errors or len(plants) < len(river):
        log.errors[:] = _unique(log.errors)
        raise log.failure(language)

    case = _case(case_settings, river, plants, language, currency)
    log.warnings += doubts_about_totals(case, case_settings)
    case = with_local_inflows(case, case_settings)
    checked = zip(logs, _run_checks(plants, river, timeline, case.inflows_are_totals), strict=True)
    return _with_warnings(case, log.warnings, [own.warnings + found for own, found in checked])


def _check_prices(
    prices: Sequence[Resampled[Span] | None],
    spans: list[Span],
    case_settings: Settings,
    open_future: bool,
    log: Log,
) -> str:
    """Checks each series once, however many plants share it. Returns their currency, if named."""
    distinct = {id(series): series for series in prices if series}.values()
    currency = next((one.currency for one in distinct if one.currency not in ("", "$")), "")
    for series in distinct:
        check_series(series, spans, case_settings, PRICE, open_future, log)
        if not same_currency(series.currency, currency):
            log.error(other_currency(series.currency, currency), series.corner)
    return currency


def _check_inflows(
    merged: Resampled[Span] | None,
    sources: Sequence[Resampled[Span]],
    spans: list[Span],
    case_settings: Settings,
    open_future: bool,
    log: Log,
) -> None:
    """`merged` is made of `sources`: the plant's tables of volumes and of flows."""
    if not merged:
        log.errors += [fault for source in sources for fault in source.faults.values()]
        return
    check_series(merged, spans, case_settings, INFLOW, open_future, log)
    for source in sources:
        warn_unused(source, merged, log)


def _no_inflows(others: Sequence[Resampled[Span] | None], spans: list[Span]) -> dict[Span, Reading]:
    """Zeros over the horizon and the other plants' records, for a plant that has no inflow."""
    record = [span for series in others if series for span in series.values]
    return dict.fromkeys([*record, *spans], _NO_INFLOW)


def _case(
    case_settings: Settings,
    river: Sequence[PlantParts],
    plants: list[Plant],
    language: Language,
    currency: str,
) -> PlanningCase:
    names = [parts.station.name for parts in river]
    below = [parts.station.flows_into for parts in river]
    return PlanningCase(
        tuple(plants),
        tuple(None if name is None else names.index(name) for name in below),
        name=case_settings.words.get("plant_name", "") if len(plants) > 1 else plants[0].name,
        language=language,
        currency=currency or "$",
        discount_rate=case_settings.number("discount_rate", 0.0) / 100,
        study=StudySettings(
            case_settings.price_factors,
            case_settings.number("price_uncertainty", 0.0) / 100,
            case_settings.words.get("flagged_history") == "use",
        ),
        example=case_settings.words.get("example"),
    )


def _with_warnings(
    case: PlanningCase, shared: list[Finding], by_plant: Sequence[list[Finding]]
) -> PlanningCase:
    """Gives each plant its own warnings, and the case all of them, most pressing first."""

    def ranked(findings: Iterable[Finding]) -> tuple[Finding, ...]:
        outside = grouped(_unique(findings), _MANY, lambda one: not case.in_horizon(one))
        return tuple(abridged(case.by_urgency(outside)))

    if not case.is_river:
        warnings = ranked(shared + by_plant[0])
        return replace(case, plants=(replace(case.plant, warnings=warnings),), warnings=warnings)
    pairs = zip(case.plants, by_plant, strict=True)
    plants = tuple(replace(plant, warnings=ranked(own)) for plant, own in pairs)
    every = [*shared, *(finding for own in by_plant for finding in case.by_urgency(own))]
    return replace(case, plants=plants, warnings=ranked(every))


def _unique(findings: Iterable[Finding]) -> list[Finding]:
    """A cell that several plants or periods read is reported once."""
    places: dict[object, list[Finding]] = {}
    unique = []
    for finding in findings:
        same = places.setdefault((finding.cell, finding.month), [])
        if all(str(finding.message) != str(other.message) for other in same):
            same.append(finding)
            unique.append(finding)
    return unique


def _check(parts: PlantParts, spans: list[Span], currency: str, log: Log) -> None:
    settings = parts.settings
    if settings.rows.cell("initial_volume").sheet or not log.errors:  # else the sheet is missing
        check_required(settings, parts.rules, spans, parts.stores, log)
    check_dates(parts.rules, spans, log)
    unit = settings.units.get("final_water_value")
    if unit and not same_currency(unit.currency, currency):
        log.error(other_currency(unit.currency, currency), settings.rows.cell("final_water_value"))
    if parts.curve and not same_currency(parts.curve.currency, currency):
        log.error(other_currency(parts.curve.currency, currency), parts.curve.final_value)
    if parts.plant:
        check_plant(parts.plant, log)
        given_as = {one.unit.quantity for one in parts.records.inflows if one and one.entries}
        step = spans[0].step if spans else "month"
        log.warnings += check_assumed_units(
            parts.plant, step, uses_flows=given_as == {Quantity.FLOW}
        )


def _plant(
    case_settings: Settings,
    parts: PlantParts,
    timeline: Timeline,
    inflows: dict[Span, Reading],
    spans: list[Span],
    language: Language,
    log: Log,
) -> Plant:
    given = parts.plant
    assert given and given.initial_volume and parts.records.prices  # or an error was logged
    prices, periods = timeline.on(parts.records.prices).values, []
    bands = period_bands(case_settings, parts, parts.records.prices, timeline, spans, language, log)
    for span, own_bands in zip(spans, bands, strict=True):
        pieces = given.pieces(span)
        losses = given.rules.loss_in("losses", span, pieces)
        evaporation = given.rules.loss_in("evaporation", span, pieces)
        limits = given.limits(pieces, span is spans[-1])
        price, inflow = prices.get(span, UNKNOWN), inflows.get(span, UNKNOWN)
        periods.append(Period(span, price, inflow, limits, losses, own_bands, evaporation))
    check_periods(given, periods, log)
    table = parts.tables.get("actual")
    actual = read_actual(table, given, timeline.anchor, log) if table else {}
    return Plant(
        given.reservoir(given.initial_volume),
        with_ponds(given, periods, log),
        name=parts.station.name or case_settings.words.get("plant_name", ""),
        history=History(_in_order(inflows), _in_order(prices), actual),
        given=given.given(spans[0]),
        has_inflow=parts.records.has_inflow,
        cell=parts.station.cell,
    )


def _in_order(values: dict[S, Reading]) -> dict[Span, Reading]:
    firsts = [span.first for span in values]
    if firsts == sorted(firsts):  # a copy keeps the keys' hashes
        return cast(dict[Span, Reading], values.copy())
    return dict(sorted(values.items(), key=lambda item: item[0].first))


def _run_checks(
    plants: Sequence[Plant], river: Sequence[PlantParts], timeline: Timeline, are_totals: bool
) -> list[list[Finding]]:
    """The checks look at the records by month, and at all the water that reaches a plant."""
    above = {parts.station.name: [0.0] * len(plants[0].periods) for parts in river}
    found = []
    for plant, parts in zip(plants, river, strict=True):
        assert parts.curve and parts.records.prices
        sources = [timeline.monthly(series) for series in parts.records.inflows if series]
        sources = sources or [Monthly(Quantity.VOLUME.unit, Quantity.VOLUME, parts.curve.bottom)]
        if timeline.anchor is not A_MONTH or not plant.has_inflow:
            record = _in_order(merge_inflows(sources).values)
            plant = replace(plant, history=replace(plant.history, inflows=record))
        if len(river) > 1 and not (are_totals and plant.has_inflow):
            periods = tuple(map(_with_more, plant.periods, above[parts.station.name]))
            plant = replace(plant, periods=periods)
        if below := parts.station.flows_into:
            for index, period in enumerate(plant.periods):
                above[below][index] += period.inflow.value
        prices = timeline.monthly(parts.records.prices)
        found.append(run_checks(plant, parts.curve, prices, sources))
    return found


def _with_more(period: Period, water: float) -> Period:
    total = period.inflow.value + water
    return replace(period, inflow=UNKNOWN if total != total else Reading(total, period.inflow.cell))
