"""Lays plain Python values out as input sheets, so that the API shares the workbook's reader."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any, cast

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Grids, Value
from alicura_xl.model.findings import InputError
from alicura_xl.model.layout import (
    ACTUAL,
    BANDS,
    CURVE,
    LIMITS,
    MONTH,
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
from alicura_xl.read.dated_values import (
    Dated,
    by_period,
    dated_items,
    finer_step,
    first_date,
    is_by_plant,
    is_dated,
    is_missing,
    only_column,
    records_of,
    refusal,
)
from alicura_xl.read.sheets.finding_tables import fields_of
from alicura_xl.read.sheets.settings.horizon import span_from
from alicura_xl.read.sheets.settings.rows import CHOICES, setting_named

Record = Mapping[str, object]
Rows = list[list[Value]]
Numbers = Iterable[object] | Mapping[str, Iterable[object]]  # or by plant
Points = Iterable[Iterable[object] | Record]
Table = Points | Mapping[str, Points]
Placed = dict[int, object]  # by the number of periods from the plan's first

# The headers, beside Month and its aliases, under which a table may have its dates.
OTHER_DATES = set(map(name_key, (*vocabulary.WEEK_HEADERS, *vocabulary.START_HEADERS)))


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

    A series with dates goes by them instead, and `start` may then be `None`.
    A key may carry a unit, as a header does: "minimum_release (m³/s)".
    """
    chosen = {key: value for key, value in settings.items() if value is not None}
    named = {one.key: value for key, value in chosen.items() if (one := setting_named(key))}
    step, river = _step(named.get("step")), records_of(plants)
    by_price, by_inflow, past = (
        _by_plant(one, bool(river), name)
        for one, name in ((prices, "prices"), (inflows, "inflows"), (history, "history"))
    )
    first = _first_period(start, step, by_price, by_inflow)
    price_rows, priced = _prices(by_price, first)
    water = {name: _placed(own, first, "inflows") for name, own in by_inflow.items()}
    count = max(priced, _reach(water))
    for name, own in past.items():
        water[name] = _with_history(water.get(name, {}), own, first, count)
    given = _horizon(first, count, named)
    grids = {
        SETTINGS_SHEET.name.en: _settings(given | chosen),
        PRICES.name.en: price_rows,
        VOLUMES.name.en: _series(VOLUMES, water, first),
        CURVE.name.en: _points(CURVE, curve),
    }
    if (rows := _points(TAILWATER, tailwater))[1:]:
        grids[TAILWATER.name.en] = rows
    for sheet, records in ((LIMITS, limits), (BANDS, bands), (ACTUAL, actual), (PLANTS, river)):
        if (rows := table_rows(sheet, records, step))[1:]:
            grids[sheet.name.en] = rows
    # Without a version, a faulty input would be set aside as a note in a workbook of format 1.
    if "format_version" not in named and not has_bare_evaporation(find_sheets(grids, Log())):
        grids[SETTINGS_SHEET.name.en] += _settings({"format_version": FORMAT_VERSION})[1:]
    return grids


def _horizon(first: Span, count: int, named: Record) -> dict[str, object]:
    """The settings for the plan's start and length, unless they are among those named."""
    start_key, length_key = (
        ("start_month", "months") if first.step == "month" else ("start_date", "periods")
    )
    # Without a length, a missing last value would only shorten the plan.
    given = {length_key: None if named.keys() & {"months", "periods"} else count, start_key: first}
    return {key: value for key, value in given.items() if key not in named and value}


def _reach(series: Mapping[str, Placed]) -> int:
    """How many periods of the plan the longest series spans."""
    return max((max(own) + 1 for own in series.values() if own), default=0)


def _step(word: object) -> Step:
    choice = CHOICES["step"].get(name_key(str(word)))
    return cast(Step, choice.key) if choice else "month"


def cell_value(value: object) -> Value:
    """A Python value as a cell would hold it."""
    if is_missing(value) and not isinstance(value, Real):
        return None
    if isinstance(value, datetime):  # a pandas timestamp, too, which may have a time zone
        return datetime.combine(value.date(), value.time())
    if isinstance(value, str | bool | date):
        return value
    if getattr(value, "freqstr", "").startswith("W"):  # a pandas week prints as two dates
        return str(value).partition("/")[0]
    if isinstance(value, Real | Decimal):
        return value if isinstance(value, int) else float(value)
    if isinstance(value, Iterable):
        return "; ".join(str(cell_value(item)) for item in value)
    return str(value)  # a Month, a pandas Period or a NumPy date all print as ISO


def _by_plant(values: Any, is_river: bool, name: str) -> dict[str, Any]:
    """A river's series may come as a mapping, or as a data frame with a column for each plant."""

    def kept(own: Any) -> Any:
        own = only_column(own, name)
        return own if is_dated(own) else list(own)

    if is_river and is_by_plant(values):
        return {str(plant): kept(own) for plant, own in values.items()}
    return {"": own} if len(own := kept(values)) else {}


def _first_period(
    start: object, step: Step, prices: dict[str, Any], inflows: dict[str, Any]
) -> Span:
    """Without `start`, the plan begins where every series has begun, as a workbook's does."""
    if start is not None:
        stamp = parse_stamp(cell_value(start)) if parse_month(cell_value(start)) else None
        if stamp is None:
            raise refusal(not_a_month(cell_value(start) or ""))
        return span_from(step, stamp.date())
    series = [("prices", own) for own in prices.values()]
    series += [("inflows", own) for own in inflows.values()]
    days = [first_date(own, name, step) for name, own in series]
    # A plain list can borrow its dates only from series that match it value for value.
    are_alike = len({len(own) for _, own in series}) == 1 and len(set(days) - {None}) == 1
    if not days or not (all(days) or are_alike):
        message = Text(
            "Give start, or else give both the prices and the inflows a date index.",
            "Indique start, o bien dé un índice de fechas a los precios y a los aportes.",
        )
        raise refusal(message)
    return span_from(step, max(filter(None, days)))


def _placed(values: Any, first: Span, name: str) -> Placed:
    if not is_dated(values):
        return dict(enumerate(values))
    placed = {span - first: value for span, value in by_period(values, first, name).items()}
    if placed and name != "history" and 0 not in placed:
        message = Text(
            "{name} has no value for {first}, where the plan starts. Change start, or the dates.",
            "{name} no tiene un valor para {first}, donde empieza el plan. Cambie start, o las "
            "fechas.",
            name=name,
            first=first,
        )
        raise refusal(message)
    return placed


def _with_history(inflows: Placed, history: Any, first: Span, count: int) -> Placed:
    if is_dated(history):
        past = {n: v for n, v in _placed(history, first, "history").items() if not is_missing(v)}
    else:
        past = dict(enumerate(history, -len(history)))
    for index, value in past.items():
        if (index in inflows or 0 <= index < count) and inflows.get(index) != value:
            message = Text(
                "history has {span}, which belongs to inflows. Leave it out of history.",
                "history incluye {span}, que corresponde a inflows. Quítelo de history.",
                span=first + index,
            )
            raise refusal(message)
    return past | inflows


def _prices(prices: dict[str, Any], first: Span) -> tuple[Rows, int]:
    """Returns the sheet of prices, and how many of the plan's periods it reaches."""
    dated = {name: dated_items(own, "prices") for name, own in prices.items() if is_dated(own)}
    if not prices or not all(finer_step(dated.get(name, []), first) for name in prices):
        placed = {name: _placed(own, first, "prices") for name, own in prices.items()}
        return _series(PRICES, placed, first), _reach(placed)
    # Hours or days go on the sheet as they are, and the reader makes means and bands of them.
    columns = [_by_stamp(items) for items in dated.values()]
    stamps = sorted(set().union(*columns))
    rows: Rows = [["Date", *(f"{name or 'Price'} ($/MWh)" for name in dated)]]
    rows += [[stamp[0], *(cell_value(own.get(stamp)) for own in columns)] for stamp in stamps]
    return rows, max(first.holding(stamps[-1][0].date()) - first + 1, 0)


def _by_stamp(items: list[Dated]) -> dict[tuple[datetime, bool], object]:
    """Keys each value by its time, and by whether that hour repeats as clocks go back."""
    found: dict[tuple[datetime, bool], object] = {}
    for start, _, value in items:
        found[start, (start, False) in found] = value
    return found


def _series(sheet: InputSheet, values: dict[str, Placed], first: Span) -> Rows:
    """Weeks and days also say where they end, since one alone shows no step."""
    column, values = sheet.fields[0], values or {"": {}}
    times = ["Month"] if first.step == "month" else ["Date", "Until"]
    unit = column.quantities[0].unit.symbol
    if sheet is VOLUMES and first.step == "day":  # a lone first of the month would be the month
        unit += "/day"
    rows: Rows = [[*times, *(f"{name or column.label} ({unit})" for name in values)]]
    places = set[int]().union(*values.values())
    if len(times) > 1:  # one row's two dates would pass for a list that runs across
        places |= {0, 1, 2}
    for index in range(min(places, default=0), max(places, default=-1) + 1):
        span, cells = first + index, (cell_value(own.get(index)) for own in values.values())
        rows.append([*[span.iso, span.last.isoformat()][: len(times)], *cells])
    return rows


def _settings(values: Record) -> Rows:
    rows: Rows = [["Setting", "Value", "Unit"]]
    for key, value in values.items():
        setting = setting_named(key)
        if setting is None:
            raise unknown_name(key, SETTINGS)
        unit = split_unit(key)[1] or str(setting.unit)
        rows.append([setting.label.en, cell_value(value), unit or None])
    return rows


def _point_keys(sheet: InputSheet) -> list[str]:
    return [f"{known.key} ({known.quantities[0].unit.symbol})" for known in sheet.fields]


def table_records(sheet: InputSheet, table: Table) -> list[Record]:
    """A table's rows as mappings. Those of a curve may also have its columns in order."""
    records: list[Record] = []
    groups: Mapping[str, Points] = table if isinstance(table, Mapping) else {"": table}
    for plant, rows in groups.items():
        if not isinstance(rows, Iterable):
            raise refusal(_not_rows(sheet))
        for row in records_of(rows):
            if not isinstance(row, Mapping):
                if sheet not in (CURVE, TAILWATER) or not isinstance(row, Iterable):
                    raise refusal(_not_rows(sheet))
                row = dict(zip(_point_keys(sheet), row, strict=False))
            records.append({"plant": plant, **row} if plant else row)
    return records


def _not_rows(sheet: InputSheet) -> Text:
    return Text(
        "{name} must be a data frame, or a list with a mapping for each row.",
        "{name} debe ser un data frame, o una lista con un diccionario por fila.",
        name=sheet.key,
    )


def table_rows(sheet: InputSheet, table: Table, step: Step) -> Rows:
    """The sheet for a table of named columns, with its header."""
    if sheet in (CURVE, TAILWATER):
        return _points(sheet, table)
    return _records(sheet, table_records(sheet, table), step)


def _points(sheet: InputSheet, table: Table) -> Rows:
    keys, records = _point_keys(sheet), table_records(sheet, table)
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
        if MONTH in sheet.fields and name_key(name) in OTHER_DATES:
            headers.append(name.capitalize())
            continue
        if known is None:
            raise unknown_name(key, [field.key for field in fields_of(sheet)])
        # Under "Month", the first of a month would stand for all of it.
        label = name.capitalize() if known.key == "month" and step != "month" else known.label.en
        headers.append(f"{label} ({unit})" if unit else label)
    values = ([cell_value(record.get(key)) for key in keys] for record in records)
    # A data frame's records have NaN where a row sets no limit.
    return [headers, *([None if value != value else value for value in row] for row in values)]


def unknown_name(key: str, known: Iterable[str]) -> InputError:
    """The error for a key that names no setting or column, with the nearest that does."""
    near = closest(key, {name_key(name): name for name in known}, 0.6)
    message = Text("“{key}” is not known.", "No se reconoce «{key}».", key=shown(key))
    return refusal(sentences(message, did_you_mean(near) if near else None))
