"""The changes to what holds for the whole horizon: the settings, the curve and the tailwater."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from alicura_xl.model.layout import CURVE, TAILWATER, InputSheet
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.model.units import Quantity
from alicura_xl.report.comparison.changes import (
    FOR_STUDIES,
    NO,
    YES,
    Change,
    Entry,
    changed,
    in_order,
    paired,
)
from alicura_xl.report.comparison.sources import Source

# The model keeps only what follows from these, so they are compared as they were given.
_CAUSES = ("tailwater_level", "head_loss", "turbine_efficiency", "pondage", "installed_power")
_HEAD_MODELS = {choice.key: choice.label for choice in SETTINGS["head_model"].choices}


def case_changes(a: Source, b: Source) -> Iterator[Change]:
    """The settings that hold for the whole river."""
    ours, theirs = _case_settings(a), _case_settings(b)
    for key in ours:
        note = None if key == "discount_rate" else FOR_STUDIES
        entries = _setting(a, key, ours[key]), _setting(b, key, theirs[key])
        yield from changed(SETTINGS[key].label, *entries, note=note)
    totals = [source.case.inflows_are_totals for source in (a, b)]
    if totals[0] != totals[1]:
        first, second = (
            _setting(source, "inflows", SETTINGS["inflows"].choices[is_total].label)
            for source, is_total in zip((a, b), totals, strict=True)
        )
        note = Text(
            "Each plant's own inflow is what is compared.",
            "Lo que se compara es el aporte propio de cada central.",
        )
        yield Change(SETTINGS["inflows"].label, first, second, note=note)


def _case_settings(source: Source) -> dict[str, float | Text | str]:
    study = source.case.study
    return {
        "discount_rate": 100 * source.case.discount_rate,
        "price_factors": "; ".join(f"{factor:.12g}" for factor in sorted(study.price_factors)),
        "price_uncertainty": 100 * study.price_uncertainty,
        "flagged_history": SETTINGS["flagged_history"].choices[study.use_flagged_history].label,
    }


def _setting(source: Source, key: str, value: float | Text | str | None) -> Entry:
    unit: Text | str = SETTINGS[key].unit
    if Quantity.WATER_VALUE in SETTINGS[key].quantities:
        unit = f"{source.case.currency}/hm³"
    return Entry(value, "" if value is None else unit, source.setting(key))


def lake_changes(a: Source, b: Source) -> Iterator[Change]:
    """A plant's own settings, apart from its limits, and then its curve and its tailwater."""
    lakes = a.plant.reservoir, b.plant.reservoir
    stores = (Entry(YES if s.plant.reservoir.stores else NO, "", s.plant.cell) for s in (a, b))
    yield from changed(Text("Stores water", "Embalsa agua"), next(stores), next(stores))
    yield from _initial(a, b)

    values: dict[str, list[float | Text]] = {
        "final_water_value": [lake.final_water_value for lake in lakes],
        "head_model": [_HEAD_MODELS[lake.head_model] for lake in lakes],
    }
    # Left blank in both, these two follow from the curve, whose own changes are listed.
    given = a.plant.given.keys() | b.plant.given.keys()
    if "efficiency" in given or not all(lake.stores for lake in lakes):
        values["efficiency"] = [lake.efficiency for lake in lakes]
    if "head_constant" in given:
        values["head_constant"] = [lake.head_constant for lake in lakes]
    for key, (ours, theirs) in values.items():
        yield from changed(SETTINGS[key].label, _setting(a, key, ours), _setting(b, key, theirs))
    yield from _row_changes(CURVE, _curve_rows(a), _curve_rows(b))
    yield from _row_changes(TAILWATER, _tailwater_rows(a), _tailwater_rows(b))


def _initial(a: Source, b: Source) -> Iterator[Change]:
    """A level and a volume that mean the same water are the same input."""
    by_level = all("initial_volume" not in source.plant.given for source in (a, b))
    levels = _given(a, "initial_level"), _given(b, "initial_level")
    first, second = (
        Entry(
            source.plant.reservoir.initial_volume.value,
            "hm³",
            source.plant.reservoir.initial_volume.cell,
        )
        for source in (a, b)
    )
    as_levels = list(changed(SETTINGS["initial_level"].label, *levels)) if by_level else []
    yield from as_levels or changed(SETTINGS["initial_volume"].label, first, second)


def _given(source: Source, key: str) -> Entry:
    reading = source.plant.given.get(key)
    return _setting(source, key, reading.value) if reading else Entry()


def other_settings(a: Source, b: Source, cited: Collection[tuple[str, object]]) -> Iterator[Change]:
    """The numbers of the settings that differ, unless their side and cell are already `cited`."""
    ours, theirs = a.plant.given, b.plant.given
    for key, setting in SETTINGS.items():
        if key in _CAUSES or (key in ours and key in theirs and _is_of_the_works(key)):
            first, second = _given(a, key), _given(b, key)
            if ("A", first.cell) not in cited and ("B", second.cell) not in cited:
                yield from changed(setting.label, first, second)


def _is_of_the_works(key: str) -> bool:
    """Whether another setting may override this one, so that the model keeps no trace of it."""
    return key in ("spillway_capacity", "initial_level")


class _Row(NamedTuple):
    place: Entry  # what the row is known by: its level, or else its volume or flow
    entries: dict[str, Entry]  # by column


def _rows(
    source: Source, sheet: InputSheet, columns: dict[str, tuple[tuple[float, ...], str]]
) -> list[_Row]:
    """`columns` has each one's values and unit. The rows are sorted by the first that has any."""
    filled = {key: column for key, column in columns.items() if column[0]}
    entries = {}
    for key, (values, unit) in filled.items():
        cells = source.sorted_cells(sheet, key, next(iter(filled)), len(values))
        entries[key] = [Entry(float(v), unit, c) for v, c in zip(values, cells, strict=True)]
    by_row = zip(*entries.values(), strict=True)
    return [_Row(row[0], dict(zip(entries, row, strict=True))) for row in by_row]


def _curve_rows(source: Source) -> list[_Row]:
    lake, curve = source.plant.reservoir, source.plant.reservoir.curve
    if not lake.stores:  # of its stand-in curve, only the efficiency and the area mean anything
        own = {"efficiency": Entry(curve.efficiencies[0], "MWh/hm³")}
        if "efficiency" in source.plant.given and curve.efficiencies[0] == lake.efficiency:
            own = {}
        if curve.areas:
            own["area"] = Entry(curve.areas[0], "km²")
        entries = {k: one._replace(cell=source.column(CURVE, k)) for k, one in own.items()}
        return [_Row(Entry(), entries)] if entries else []
    columns = {
        "level": (curve.levels if curve.has_levels else (), "m"),
        "volume": (curve.volumes, "hm³"),
        "efficiency": (curve.efficiencies if lake.has_efficiency else (), "MWh/hm³"),
        "area": (curve.areas, "km²"),
        "final_water_value": (curve.final_values, f"{source.case.currency}/hm³"),
    }
    return _rows(source, CURVE, columns)


def _tailwater_rows(source: Source) -> list[_Row]:
    table = source.plant.reservoir.tailwater
    if table is None:
        return []
    return _rows(source, TAILWATER, {"flow": (table.flows, "m³/s"), "level": (table.levels, "m")})


def _row_changes(sheet: InputSheet, a: list[_Row], b: list[_Row]) -> Iterator[Change]:
    """Rows are paired by their place, so that one more row does not move all the others."""
    keys = [lambda row: row.place.value, *([in_order] if len(a) == len(b) else [])]
    table = Text("Curve", "Curva") if sheet is CURVE else sheet.name
    for ours, theirs in paired(a, b, *keys):
        place = next(filter(None, (ours, theirs))).place
        at = Text(" at {value} {unit}", " en {value} {unit}", value=place.value, unit=place.unit)
        for column in sheet.fields:
            first, second = (
                row.entries.get(column.key, Entry()) if row else Entry() for row in (ours, theirs)
            )
            fields = {"table": table, "at": at if place.unit else "", "column": column.label}
            name = Text("{table}{at}: {column}", "{table}{at}: {column}", **fields)
            yield from changed(name, first, second)


def tailwater_losses(a: Source, b: Source) -> Iterator[Change]:
    """What the tailwater costs. It follows from other inputs, which explain it better."""
    ours, theirs = a.plant.reservoir.tailwater, b.plant.reservoir.tailwater
    if ours and theirs:
        for flow, *losses in zip(ours.flows, ours.losses, theirs.losses, strict=False):
            name = Text(
                "Efficiency lost to the tailwater at {flow} m³/s",
                "Rendimiento perdido por la restitución con {flow} m³/s",
                flow=flow,
            )
            yield from changed(name, Entry(losses[0], "MWh/hm³"), Entry(losses[1], "MWh/hm³"))
