"""Reads what the plant really did. The plan does not need it, so nothing here is an error."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alicura_xl.model.case import ActualPeriod, Reading
from alicura_xl.model.layout import ACTUAL
from alicura_xl.model.limits import Restricts
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import Quantity
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.columns import Columns
from alicura_xl.read.cells.numbers import is_numeric, not_a_number
from alicura_xl.read.series.misdated import check_dates
from alicura_xl.read.series.resampling import Resampled, resample
from alicura_xl.read.series.selection import account
from alicura_xl.read.sheets.finding_tables import open_table
from alicura_xl.read.sheets.plant import PlantInputs
from alicura_xl.read.sheets.tables import by_plant, cells_of, has_data, without_side_calculations
from alicura_xl.read.sheets.times import month_list
from alicura_xl.read.units.columns import column_unit

_LEFT_OUT = Text(
    "Until then the retrospective test cannot use it.",
    "Hasta entonces, la prueba retrospectiva no puede usarlo.",
)


def _as_warnings(own: Log, log: Log) -> None:
    unique = {(f.cell, f.month): f for f in own.errors}.values()
    faults = (replace(f, message=sentences(f.message, _LEFT_OUT)) for f in unique)
    log.warnings += (replace(finding, for_studies=True) for finding in (*faults, *own.warnings))


def open_actual(block: Block, plants: list[str], log: Log) -> dict[str, Columns]:
    """Each plant's rows. Only a name that is not a plant's is an error."""
    own = log.separate()
    table = open_table(block, ACTUAL, _required, own)
    named = table and "plant" in table.places and plants != [""]
    found = by_plant(table, plants, log if named else own)
    _as_warnings(own, log)
    return {} if own.errors else found


def _required(table: Columns) -> tuple[str, ...]:
    released = () if "release" in table.places else ("turbined", "spilled")
    stored = () if table.places.keys() & {"level", "plant"} else ("volume",)
    return "month", *stored, *released


def read_actual(
    table: Columns, plant: PlantInputs, anchor: Span, log: Log
) -> dict[Span, ActualPeriod]:
    own = log.separate()
    columns = _read_columns(table, plant, anchor, own)
    found = {}
    if not own.errors:
        for series in columns.values():
            edges = series.partial if anchor.step == "week" else ()  # weeks seldom fit the record
            own.errors += [fault for span, fault in series.faults.items() if span not in edges]
            own.errors += series.undated_values
            own.warnings += series.filled.values()
        for span in sorted({span for series in columns.values() for span in series.covered}):
            if actual := _period(span, columns, plant, own):
                found[span] = actual
    _as_warnings(own, log)
    return found


def _read_columns(
    table: Columns, plant: PlantInputs, anchor: Span, log: Log
) -> dict[str, Resampled[Span]]:
    listing, columns = month_list(table), dict[str, Resampled[Span]]()
    rows = without_side_calculations(table, listing.dated.__contains__).rows
    dated = [
        row
        for row in listing.dated
        if not is_numeric(table.at(row, "month")) or has_data(table, row)
    ]
    log.use(cells_of(table, dated, "month", "year"))
    check_dates(listing, log)
    for source in ACTUAL.fields[1:]:
        stored, cells = (
            source.key in ("volume", "level"),
            cells_of(table, listing.dated, source.key),
        )
        lacks_levels = source.key == "level" and not plant.table.curve.has_levels
        if source.key not in table.places or (stored and not plant.stores) or lacks_levels:
            continue
        if source.key == "level" and "volume" in columns and not _lacks_volume(columns):
            log.leave_unread(_VOLUME_WINS, cells, quiet=True)
        elif unit := column_unit(table, source, log):
            target = source.quantities[0]
            numbers = table.numbers(
                source.key, unit, table.rows, plant.table.extents[target] if stored else None
            )
            series = listing.series(
                table.places[source.key], unit, target, numbers, stored=stored, rows=rows
            )
            columns[source.key] = resample(series, anchor, plant.settings.missing_share)
            account(series, source, log)
    if levels := columns.pop("level", None):
        columns["volume"] = _as_volumes(levels, columns.get("volume"), plant)
    return columns


def _lacks_volume(columns: dict[str, Resampled[Span]]) -> bool:
    return any(series.covered - columns["volume"].covered for series in columns.values())


def _as_volumes(
    levels: Resampled[Span], given: Resampled[Span] | None, plant: PlantInputs
) -> Resampled[Span]:
    """A volume that is given wins."""
    sizes = plant.table.curve.volume_at([reading.value for reading in levels.values.values()])
    pairs = zip(levels.values.items(), sizes.tolist(), strict=True)
    values = {span: Reading(size, reading.cell) for (span, reading), size in pairs}
    if given is None or not given.covered:
        return replace(levels, values=values, target=Quantity.VOLUME)
    faults = {span: f for span, f in levels.faults.items() if span not in given.covered}
    return replace(given, values=values | given.values, faults=faults | given.faults)


_VOLUME_WINS = Text(
    "These levels are not read, because the volumes are given.",
    "Estas cotas no se leen, porque están los volúmenes.",
)


def _period(
    span: Span, columns: dict[str, Resampled[Span]], plant: PlantInputs, log: Log
) -> ActualPeriod | None:
    if any(span in series.faults for series in columns.values()):
        return None
    read = {key: series.values[span] for key, series in columns.items() if span in series.values}
    if negative := [reading for reading in read.values() if reading.value < 0]:
        log.error(_NEGATIVE, negative[0].cell, span)
        return None
    if read.keys() == {"volume"}:  # the volume that the record starts from
        return None
    if not plant.stores:
        read["volume"] = Reading(0.0)
    if "release" in read:
        alone = read.keys().isdisjoint(("turbined", "spilled"))
        capacity = _capacity(plant, span, columns, read["release"].value) if alone else None
        if fault := _split_release(read, capacity):
            log.error(fault, read["release"].cell, span)
            return None
    if missing := [key for key in ("turbined", "spilled", "volume") if key not in read]:
        _report_blanks(missing, span, columns, log)
        return None
    return ActualPeriod(read["turbined"], read["spilled"], read["volume"])


_NEGATIVE = Text(
    "The number cannot be negative. Correct it.", "El número no puede ser negativo. Corríjalo."
)


def _report_blanks(
    keys: list[str], span: Span, columns: dict[str, Resampled[Span]], log: Log
) -> None:
    for key in keys:
        series = columns.get(key) or columns.get("release") or columns["turbined"]
        log.error(not_a_number(None), series.blanks.get(span, series.corner), span)


def _capacity(
    plant: PlantInputs, span: Span, columns: dict[str, Resampled[Span]], release: float
) -> float | None:
    """Returns the hm³ that the turbines could take, by their flow or by their energy at
    that head.
    """
    curve, tailwater, limits = plant.table.curve, plant.tailwater, plant.limits(plant.pieces(span))
    stored = columns["volume"].values if "volume" in columns else {}
    volumes = [stored[end].value for end in (span + -1, span) if end in stored]
    mean = sum(volumes) / max(len(volumes), 1)
    efficiency = float(np.interp(mean, curve.volumes, curve.efficiencies))
    if tailwater:
        efficiency -= float(
            np.interp(release / span.hm3_per_m3s, tailwater.flows, tailwater.losses)
        )
    caps = [limit for limit in limits if not limit.kind.is_minimum]
    flows = [cap.value for cap in caps if cap.kind.restricts is Restricts.TURBINED]
    energies = [cap.value / efficiency for cap in caps if cap.kind.restricts is Restricts.ENERGY]
    return min(flows + energies) if flows else None


def _split_release(read: dict[str, Reading], capacity: float | None) -> Text | None:
    """Complete turbined and spilled from their sum. Alone, it fills the turbines first."""
    release, cell = read["release"]
    if "turbined" not in read:
        if "spilled" in read:
            read["turbined"] = Reading(max(release - read["spilled"].value, 0.0), cell)
        elif capacity is not None:
            read["turbined"] = Reading(min(release, capacity), cell)
        else:
            return Text(
                "The turbines' capacity in this period is unknown. Enter Turbined.",
                "Se desconoce la capacidad de las turbinas en este período. Complete Turbinado.",
            )
    read.setdefault("spilled", Reading(max(release - read["turbined"].value, 0.0), cell))
    if abs(read["turbined"].value + read["spilled"].value - release) > 0.005 * release + 0.01:
        return Text(
            "The release is not turbined plus spilled. Correct one, or clear the release.",
            "El erogado no es turbinado más vertido. Corrija uno, o borre el erogado.",
        )
    return None
