"""Reads the settings' values, as their declaration describes them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date

from alicura_xl.model import vocabulary
from alicura_xl.model.case import Reading
from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.formats import Formatted, shown_unit
from alicura_xl.model.settings import FORMAT_VERSION, SETTINGS, Setting
from alicura_xl.model.spans import Days, Month, Span, Step
from alicura_xl.model.text import Language, Text
from alicura_xl.model.unit_parser import parse_unit, per_time
from alicura_xl.model.units import PERCENTS, WATER, Quantity, Unit, unit_words
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.dates import not_a_month, parse_month, parse_stamp
from alicura_xl.read.cells.headers import CellText
from alicura_xl.read.cells.names import fold, name_key, shown
from alicura_xl.read.cells.numbers import (
    Numbers,
    broken_cell,
    is_numeric,
    parse_written,
    plain_number,
)
from alicura_xl.read.cells.phrases import Phrase, phrases_in
from alicura_xl.read.sheets.amounts import Amount
from alicura_xl.read.sheets.curve import Extents
from alicura_xl.read.sheets.settings.faults import as_share, not_a_choice, not_a_date, out_of_range
from alicura_xl.read.sheets.settings.rows import CHOICES, SettingRows, Source
from alicura_xl.read.units.messages import not_applied
from alicura_xl.read.units.resolver import Evidence, as_one_of, resolve


@dataclass
class Settings:
    """The settings that were filled in and could be read."""

    rows: Source
    numbers: dict[str, Reading] = field(default_factory=dict)  # hm³, m³/s, m, MW…
    units: dict[str, Unit] = field(default_factory=dict)
    bare: dict[str, Unit | None] = field(default_factory=dict)  # of a number typed alone
    words: dict[str, str] = field(default_factory=dict)  # texts, and the keys of choices
    start: Month | None = None
    start_date: date | None = None
    price_factors: tuple[float, ...] = (1.0,)
    unreadable: set[str] = field(default_factory=set)
    shared: set[str] = field(default_factory=set)  # whose cell serves all of a river's plants

    def number(self, key: str, default: float) -> float:
        return self.numbers[key].value if key in self.numbers else default

    def amount(self, key: str) -> Amount | None:
        if key not in self.numbers:
            return None
        number, quantity = self.numbers[key].value, self.units[key].quantity
        return Amount(number, quantity, self.rows.cell(key), self.bare[key])

    @property
    def step(self) -> Step:
        word = self.words.get("step")
        return "week" if word == "week" else "day" if word == "day" else "month"

    @property
    def missing_share(self) -> float:
        return self.number("missing_days", 0.0) / 100

    def is_filled(self, key: str) -> bool:
        return self.rows.value(key) is not None


def chosen_language(rows: SettingRows, default: Language) -> Language:
    choice = CHOICES["language"].get(name_key(str(rows.value("language"))))
    return default if choice is None else "es" if choice.key == "es" else "en"


def check_version(rows: SettingRows, log: Log) -> bool:
    version = plain_number(rows.value("format_version"))
    log.ledger.version = int(version or 0)
    if version is None or version <= FORMAT_VERSION:
        return True
    message = Text(
        "The workbook has format {version}, and this version of alicura-xl reads up to format "
        "{known}. Install a newer alicura-xl.",
        "El libro tiene el formato {version}, y esta versión de alicura-xl lee hasta el {known}. "
        "Instale una versión más reciente.",
        version=version,
        known=FORMAT_VERSION,
    )
    log.error(message, rows.cell("format_version"))
    return False


def extents_from_settings(rows: Source) -> Extents:
    """The scale that the initial state gives, for settling the curve's numbers."""
    extents = {}
    for key in ("initial_volume", "maximum_volume", "initial_level"):
        quantities, number = SETTINGS[key].quantities, plain_number(rows.value(key))
        if number and (unit := _unit(rows, SETTINGS[key], Log())):
            size = abs(number) * unit.factor
            extents[quantities[0]] = (size / 3, size * 3)
    return extents


def read_settings(rows: Source, keys: Iterable[str], extents: Extents, log: Log) -> Settings:
    found = Settings(rows)
    for key in keys:
        setting, value, before = SETTINGS[key], rows.value(key), len(log.errors)
        if value is None:
            continue
        if fault := _read(setting, value, found, extents, log):
            log.error(fault, rows.cell(key))
        if len(log.errors) > before:
            found.unreadable.add(key)
        else:
            _account(setting, found, log)
    return found


def _account(setting: Setting, found: Settings, log: Log) -> None:
    key, rows = setting.key, found.rows
    if setting.quantities or key == "periods":
        log.use(named.cell for named in rows.units(key) if not is_numeric(named.text))
    cells = [cell for _, cell in _listed(rows, key)] if setting.kind == "list" else [rows.cell(key)]
    if key in ("format_version", "language", "example", "plant_name"):
        log.use(cells)
        return
    unit, note = found.units.get(key) if setting.kind == "number" else None, None
    if unit and (unit.to_model(1) != 1 or isinstance(rows.value(key), str | Formatted)):
        number, symbol = found.numbers[key].value, unit_words(unit.quantity.unit.symbol)
        note = Text("Read as {n} {unit}.", "Se lee como {n} {unit}.", n=number, unit=symbol)
    spans: list[Span] = [found.start] if setting.kind == "month" and found.start else []
    spans += [Days(found.start_date)] if setting.kind == "date" and found.start_date else []
    log.read(setting.label, cells, unit, spans=spans, note=note, quantities=setting.quantities)


def _listed(rows: Source, key: str) -> list[tuple[Value, Cell]]:
    return rows.listed(key) if isinstance(rows, SettingRows) else []


def _read(
    setting: Setting, value: Value, found: Settings, extents: Extents, log: Log
) -> Text | None:
    if fault := broken_cell(value):
        return fault
    if setting.kind == "text":
        found.words[setting.key] = (
            " ".join(value.split())[:100] if isinstance(value, str) else shown(value)
        )
    elif setting.kind == "month":
        found.start = parse_month(value)
        return None if found.start else not_a_month(value)
    elif setting.kind == "date":
        stamp = parse_stamp(value) if parse_month(value) else None
        found.start_date = stamp.date() if stamp else None
        return None if stamp else not_a_date(value)
    elif setting.kind == "list":
        return _read_factors([item for item, _ in _listed(found.rows, setting.key)], found)
    elif choice := CHOICES[setting.key].get(_choice_key(found.rows, setting.key)):
        found.words[setting.key] = choice.key
        found.bare[setting.key] = _bare_unit(found.rows, setting, Log())
    elif setting.kind == "choice" or (setting.choices and not is_numeric(value)):
        return not_a_choice(setting, value)
    else:
        return _read_number(setting, value, found, extents, log)
    return None


def _choice_key(rows: Source, key: str) -> str:
    """Returns a choice's word. A step may also be written with its length, as "7 days"."""
    text = shown(rows.value(key))
    if key != "step":
        return name_key(text)
    length = " ".join([text, *(unit.text for unit in rows.units(key) if is_numeric(text))])
    count, _, noun = fold(length).partition(" ")
    step = vocabulary.TIME_NOUNS.get(noun, "")
    return "week" if (count, step) == ("7", "day") else step if count == "1" else name_key(text)


def _unit(rows: Source, setting: Setting, log: Log) -> Unit | None:
    """Returns a setting's unit. One that is typed after the number counts before any other."""
    value = rows.value(setting.key)
    written = parse_written(value) if isinstance(value, str) else None
    if written and written.unit and setting.quantities:
        return _in_the_cell(written.unit, rows, setting, log)
    return _bare_unit(rows, setting, log)


def _bare_unit(rows: Source, setting: Setting, log: Log) -> Unit | None:
    """Returns the unit of a number typed alone: its format's, or else its label's or column's."""
    if not setting.quantities:
        return Quantity.FACTOR.unit
    shows = shown_unit(rows.value(setting.key))
    if as_one_of(parse_unit(shows), setting.quantities):
        return _in_the_cell(shows, rows, setting, log)
    return resolve(Evidence(setting.label, setting.quantities, rows.units(setting.key)), log)


def _in_the_cell(text: str, rows: Source, setting: Setting, log: Log) -> Unit | None:
    """Resolves a unit that the value's own cell shows. The row's may add a time, as to "3 %"."""
    evidence = Evidence(setting.label, setting.quantities, [CellText(text, rows.cell(setting.key))])
    unit, beside = resolve(evidence, log), rows.units(setting.key)
    of_row = resolve(replace(evidence, labels=beside), Log())
    if unit is None or not beside:
        return unit
    if of_row and of_row.per and not unit.per and of_row.same(per_time(unit, of_row.per) or of_row):
        is_default = of_row.same(setting.quantities[0].unit)
        return unit if is_default or per_time(unit, of_row.per) is None else of_row
    # The template fills the column of units in, so its default there contradicts nothing.
    if of_row is None or not (of_row.same(unit) or of_row.same(setting.quantities[0].unit)):
        for label in (one for one in beside if phrases_in(one.text)):
            log.warn(not_applied(Phrase(label.text, of_row), setting.label, unit), label.cell)
    return unit


def _read_number(
    setting: Setting, value: Value, found: Settings, extents: Extents, log: Log
) -> Text | None:
    rows, cell = found.rows, found.rows.cell(setting.key)
    if (unit := _unit(rows, setting, log)) is None:
        return None
    numbers = _numbers(setting, unit, rows, extents)
    number = numbers.read(value)
    if isinstance(number, Text):
        return number
    is_share = 0 < number < 1 or (number == 1 and setting.key == "turbine_efficiency")
    is_percent = unit.quantity in PERCENTS and unit.factor == 1
    if is_percent and is_share and "%" not in str(value) + shown_unit(value):
        number *= 100  # Excel holds 10% as 0.1, and a range comes without its formats
        log.warn(as_share(number), cell)
    if fault := out_of_range(
        setting, number if unit.quantity not in PERCENTS else number * unit.factor
    ):
        return fault
    found.numbers[setting.key] = Reading(unit.to_model(number), cell)
    found.units[setting.key] = (
        unit._replace(currency=numbers.currency) if numbers.currency != unit.currency else unit
    )
    found.bare[setting.key] = _bare_unit(rows, setting, Log()) if isinstance(value, str) else unit
    return None


def _numbers(setting: Setting, unit: Unit, rows: Source, extents: Extents) -> Numbers:
    """Returns a reader that settles a doubtful number by the size of the curve.

    The curve says much about a stored volume, a level or an efficiency. About a capacity it says
    only that, for a large lake, "1.000" MW is hardly 1 MW.
    """
    others = (rows.value(key) for key, one in SETTINGS.items() if one.kind == "number")
    if setting.quantities == WATER or unit.quantity in (Quantity.POWER, Quantity.FLOW):
        lake = extents.get(Quantity.VOLUME, (0, 0))[1]
        is_large = lake > 1000 and unit.factor == 1
        return Numbers(unit, [lake / 4] if is_large else [], others)
    extent = extents.get(unit.quantity)
    return Numbers(unit, (), others, extent and (extent[0] / unit.factor, extent[1] / unit.factor))


def _split(value: Value) -> list[Value]:
    if not isinstance(value, str) or len(value) >= 1000:
        return [value]
    # A comma separates only where it cannot be the decimal mark.
    commas = "|," if "." in value and ";" not in value else ""
    return [part.strip() for part in re.split(rf";|,\s|\s+(?!\s*%){commas}", value) if part.strip()]


def _read_factors(values: list[Value], found: Settings) -> Text | None:
    items = [item for value in values for item in _split(value)]
    numbers = Numbers(Quantity.FACTOR.unit, (), items, (0.01, 100))
    factors = [numbers.read(item) for item in items]
    good = [factor for factor in factors if isinstance(factor, float) and 0 < factor <= 20]
    if not good or len(good) < len(factors) or len(good) > 20:
        return Text(
            "“{text}” is not a list of price factors. Write up to 20 numbers above 0 and at most "
            "20, such as 0.8; 1; 1.2.",
            "«{text}» no es una lista de factores de precio. Escriba hasta 20 números mayores que "
            "0 y de hasta 20, como 0,8; 1; 1,2.",
            text=shown("; ".join(map(shown, values))),
        )
    found.price_factors = tuple(dict.fromkeys(good))
    return None
