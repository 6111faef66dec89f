"""Lays plain Python values out as input sheets, so that the API shares the workbook's reader."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import cast

from alicura_xl.model.cells import Grids, Value
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.layout import (
    ACTUAL,
    BANDS,
    CURVE,
    LIMITS,
    PLANTS,
    PRICES,
    SETTINGS_SHEET,
    TAILWATER,
    VOLUMES,
    InputSheet,
)
from alicura_xl.model.settings import FORMAT_VERSION, SETTINGS
from alicura_xl.model.spans import Span, Step
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.dates import not_a_month, parse_month, parse_stamp
from alicura_xl.read.cells.headers import split_unit
from alicura_xl.read.cells.names import closest, did_you_mean, field_names, name_key, shown
from alicura_xl.read.cells.sheet_names import find_sheets
from alicura_xl.read.compatibility import has_bare_evaporation
from alicura_xl.read.sheets.finding_tables import fields_of
from alicura_xl.read.sheets.settings.horizon import span_from
from alicura_xl.read.sheets.settings.rows import CHOICES, setting_named

Record = Mapping[str, object]
Rows = list[list[Value]]
Numbers = Iterable[object] | Mapping[str, Iterable[object]]  # or by plant
Points = Iterable[Iterable[object] | Record]
Table = Points | Mapping[str, Points]


def grids_from_values(
    *,
    prices: Numbers,
    inflows: Numbers,
    curve: Table,
    start: object,
    settings: Record,
    limits: Iterable[Record] = (),
    bands: Iterable[Record] = (),
    history: Numbers = (),
    actual: Iterable[Record] = (),
    tailwater: Table = (),
    plants: Iterable[Record] = (),
) -> Grids:
    """Prices and inflows (hm³) run from `start`, one a period; `history` ends just before it.

    A key may carry a unit, as a header does: "minimum_release (m³/s)".
    """
    chosen = {key: value for key, value in settings.items() if value is not None}
    named = {one.key: value for key, value in chosen.items() if (one := setting_named(key))}
    step, river = _step(named.get("step")), list(plants)
    stamp = parse_stamp(_value(start)) if parse_month(_value(start)) else None
    if stamp is None:
        raise InputError([Finding(not_a_month(_value(start) or ""))])
    first = span_from(step, stamp.date())
    by_price, by_inflow, past = (_by_plant(one, bool(river)) for one in (prices, inflows, history))
    # Without a length, a missing last value would only shorten the plan.
    count = max(map(len, [*by_price.values(), *by_inflow.values()]), default=0) or None
    start_key, length_key = (
        ("start_month", "months") if step == "month" else ("start_date", "periods")
    )
    given = {length_key: None if named.keys() & {"months", "periods"} else count, start_key: first}
    given = {key: value for key, value in given.items() if key not in named and value}
    grids = {
        SETTINGS_SHEET.name.en: _settings(given | chosen),
        PRICES.name.en: _series(PRICES, by_price, {}, first),
        VOLUMES.name.en: _series(VOLUMES, by_inflow, past, first),
        CURVE.name.en: _points(CURVE, curve),
    }
    if (rows := _points(TAILWATER, tailwater))[1:]:
        grids[TAILWATER.name.en] = rows
    for sheet, records in ((LIMITS, limits), (BANDS, bands), (ACTUAL, actual), (PLANTS, river)):
        if (rows := _records(sheet, list(records), step))[1:]:
            grids[sheet.name.en] = rows
    # Without a version, a faulty input would be set aside as a note in a workbook of format 1.
    if "format_version" not in named and not has_bare_evaporation(find_sheets(grids, Log())):
        grids[SETTINGS_SHEET.name.en] += _settings({"format_version": FORMAT_VERSION})[1:]
    return grids


def _step(word: object) -> Step:
    choice = CHOICES["step"].get(name_key(str(word)))
    return cast(Step, choice.key) if choice else "month"


def _value(value: object) -> Value:
    if value is None or isinstance(value, str | bool | date):
        return value
    if isinstance(value, Real | Decimal):
        return value if isinstance(value, int) else float(value)
    if isinstance(value, Iterable):
        return "; ".join(str(_value(item)) for item in value)
    return str(value)  # a Month, a pandas Period or a NumPy date all print as ISO


def _by_plant(values: Numbers, is_river: bool) -> dict[str, list[object]]:
    """A river's series may come as a mapping, or as a data frame with a column for each plant."""
    if is_river and (isinstance(values, Mapping) or hasattr(values, "columns")):
        return {str(name): list(own) for name, own in values.items()}  # type: ignore[union-attr]
    return {"": listed} if (listed := list[object](values)) else {}


def _series(
    sheet: InputSheet, values: dict[str, list[object]], past: dict[str, list[object]], first: Span
) -> Rows:
    """Weeks and days also say where they end, since one alone shows no step."""
    column, names = sheet.fields[0], list(values | past) or [""]
    times = ["Month"] if first.step == "month" else ["Date", "Until"]
    unit = column.quantities[0].unit.symbol
    if sheet is VOLUMES and first.step == "day":  # a lone first of the month would be the month
        unit += "/day"
    rows: Rows = [[*times, *(f"{name or column.label} ({unit})" for name in names)]]
    before, after = (max(map(len, one.values()), default=0) for one in (past, values))
    if len(times) > 1:  # one row's two dates would pass for a list that runs across
        after = max(after, 3)
    for index in range(-before, after):
        lists = ((past if index < 0 else values).get(name, []) for name in names)
        cells = (_value(own[index]) if -len(own) <= index < len(own) else None for own in lists)
        span = first + index
        rows.append([*[span.iso, span.last.isoformat()][: len(times)], *cells])
    return rows


def _settings(values: Record) -> Rows:
    rows: Rows = [["Setting", "Value", "Unit"]]
    for key, value in values.items():
        setting = setting_named(key)
        if setting is None:
            raise _unknown(key, SETTINGS)
        unit = split_unit(key)[1] or str(setting.unit)
        rows.append([setting.label.en, _value(value), unit or None])
    return rows


def _points(sheet: InputSheet, table: Table) -> Rows:
    """Rows that are not mappings have the sheet's columns in order."""
    keys = [f"{known.key} ({known.quantities[0].unit.symbol})" for known in sheet.fields]
    records: list[Record] = []
    groups: Mapping[str, Points] = table if isinstance(table, Mapping) else {"": table}
    for plant, rows in groups.items():
        for row in rows:
            values = row if isinstance(row, Mapping) else dict(zip(keys, row, strict=False))
            records.append({"plant": plant, **values} if plant else values)
    header, *found = _records(sheet, records or [dict.fromkeys(keys[:2])])
    for values_of_row in found:  # a row of missing numbers must not pass for a blank one
        if all(value is None for value in values_of_row):
            values_of_row[:1] = [float("nan")]
    return [header, *found[: len(records)]]


def _records(sheet: InputSheet, records: list[Record], step: Step = "month") -> Rows:
    keys = list(dict.fromkeys(key for record in records for key in record))
    headers: list[Value] = []
    for key in keys:
        name, unit = split_unit(key)
        known = field_names(fields_of(sheet)).get(name_key(name))
        if known is None:
            raise _unknown(key, [field.key for field in fields_of(sheet)])
        # Under "Month", the first of a month would stand for all of it.
        label = name.capitalize() if known.key == "month" and step != "month" else known.label.en
        headers.append(f"{label} ({unit})" if unit else label)
    values = ([_value(record.get(key)) for key in keys] for record in records)
    # A data frame's records have NaN where a row sets no limit.
    return [headers, *([None if value != value else value for value in row] for row in values)]


def _unknown(key: str, known: Iterable[str]) -> InputError:
    near = closest(key, {name_key(name): name for name in known}, 0.6)
    message = Text("“{key}” is not known.", "No se reconoce «{key}».", key=shown(key))
    return InputError([Finding(sentences(message, did_you_mean(near) if near else None))])
