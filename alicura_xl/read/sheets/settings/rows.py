"""Finds each setting's row on its sheet."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import Protocol

from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.layout import SETTINGS_SHEET
from alicura_xl.model.settings import SETTINGS, Setting
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.read.cells.block import Block, Log, Row
from alicura_xl.read.cells.dates import parse_month
from alicura_xl.read.cells.headers import CellText, looks_like_unit, split_unit
from alicura_xl.read.cells.names import (
    closest,
    did_you_mean,
    field_names,
    name_key,
    shown,
    spellings,
)
from alicura_xl.read.cells.numbers import is_numeric, plain_number
from alicura_xl.read.cells.size import MAX_SETTINGS_ROWS, too_many_rows

_NAMES = {
    name: setting
    for setting in SETTINGS.values()
    for name in spellings(setting.label, (setting.key, *setting.aliases))
}
_STARTS = tuple(_NAMES)
_HEADERS = field_names(SETTINGS_SHEET.fields)
CHOICES = {
    setting.key: {
        name: choice
        for choice in setting.choices
        for name in spellings(choice.label, (choice.key, *choice.aliases))
    }
    for setting in SETTINGS.values()
}


def setting_named(label: Value) -> Setting | None:
    return _setting_of(label) if isinstance(label, str) else None


@lru_cache(maxsize=1024)
def _setting_of(label: str) -> Setting | None:
    if not name_key(label).startswith(_STARTS):  # quicker, and most of the sheet is help
        return None
    return _NAMES.get(name_key(split_unit(label)[0]))


def nearest_setting(label: str) -> Setting | None:
    return closest(split_unit(label)[0], _NAMES, 0.7)


class Source(Protocol):
    """Where settings are typed: the Settings sheet, or a plant's row."""

    def value(self, key: str) -> Value: ...

    def cell(self, key: str) -> Cell:
        """The value's cell, or the place at which to add the setting."""

    def units(self, key: str) -> list[CellText]: ...

    def has(self, key: str) -> bool:
        """Whether the setting has a place, filled or not."""


@dataclass
class SettingRows:
    block: Block
    places: dict[str, int]  # the columns, by the keys of `SETTINGS_SHEET`
    header: int = 0  # 0 without one
    rows: dict[str, list[int]] = field(default_factory=dict)  # by setting
    beside: list[SettingRows] = field(default_factory=list)  # further blocks, with their headers
    named: dict[tuple[int, int], Setting] = field(default_factory=dict)  # anywhere on the sheet
    _values: dict[str, Value] = field(default_factory=dict)

    def _owner(self, key: str) -> SettingRows:
        """The first block that has a value for a setting, or else a row."""
        if not self.beside:
            return self
        blocks = [one for one in (self, *self.beside) if key in one.rows] or [self]
        return next((one for one in blocks if one.at(one.row(key) or 0) is not None), blocks[0])

    def has(self, key: str) -> bool:
        return key in self._owner(key).rows

    def row(self, key: str) -> int | None:
        """The first that has a value."""
        rows = self.rows.get(key, [])
        if len(rows) < 2:
            return rows[0] if rows else None
        return next((row for row in rows if self.at(row) is not None), rows[0] if rows else None)

    def at(self, row: int, column: str = "value") -> Value:
        return self.block.at(row, self.places.get(column, 0))

    def value(self, key: str) -> Value:
        if key not in self._values:
            owner = self._owner(key)
            self._values[key] = owner.at(owner.row(key) or 0)
        return self._values[key]

    def listed(self, key: str) -> list[tuple[Value, Cell]]:
        """The value and the numbers that go on to its right."""
        owner = self._owner(key)
        row, column = owner.row(key) or 0, owner.places["value"] + 1
        found = [(self.value(key), self.cell(key))]
        while is_numeric(value := self.block.at(row, column)):
            if column == owner.places.get("when_blank"):
                break
            found.append((value, self.block.cell(row, column)))
            column += 1
        return found

    def cell(self, key: str) -> Cell:
        """The value's cell, or the first free label cell for a setting without a row."""
        owner = self._owner(key)
        if row := owner.row(key):
            return self.block.cell(row, owner.places["value"])
        return self.block.cell(max(self.block.filled, default=0) + 1, self.places["setting"])

    def units(self, key: str) -> list[CellText]:
        """Returns the units that a setting's label and its column of units give."""
        if (owner := self._owner(key)) is not self:
            return owner.units(key)
        row = self.row(key) or 0
        found = []
        in_label = split_unit(str(self.at(row, "setting")))[1]
        if in_label and name_key(in_label) not in ("k", "v0"):
            found.append(CellText(in_label, self.block.cell(row, self.places["setting"])))
        column = self.places.get("unit", self.places["value"] + 1)
        text = self.block.at(row, column)
        if text is not None and not any(column in one.places.values() for one in self.beside):
            text = str(text)
            # Without a header, the next column may as well hold remarks.
            unheaded = column not in self.places.values() and not self.block.at(self.header, column)
            is_unit = looks_like_unit(text) or (text.isalpha() and text.islower())
            if "unit" in self.places or (is_unit if unheaded else parse_unit(text)):
                found.append(CellText(text, self.block.cell(row, column)))
        return found

    def check(self, log: Log) -> None:
        """Report doubled settings, unknown ones, and values outside the value column."""
        if len(self.block.filled) > MAX_SETTINGS_ROWS:
            log.error(too_many_rows(MAX_SETTINGS_ROWS), self.block.corner)
        for other in self.beside:
            other._check_rows(log)
            for key in other.rows:
                if other.value(key) is not None and self.cell(key) != other.cell(key):
                    log.error(_doubled(SETTINGS[key], self.cell(key)), other.cell(key))
        self._check_rows(log)
        self._check_elsewhere(log)

    def _check_rows(self, log: Log) -> None:
        for key, rows in self.rows.items():
            explained = (
                self.places[name] for name in ("help", "when_blank") if name in self.places
            )
            log.use(self.block.cell(row, column) for column in explained for row in rows)
            filled = [row for row in rows if self.at(row) is not None]
            for row in filled[1:]:
                log.error(
                    _doubled(SETTINGS[key], self._value_cell(filled[0])), self._value_cell(row)
                )
            if not filled:
                self._check_misplaced(key, rows[0], log)
        known = {row for rows in self.rows.values() for row in rows}
        unknown = [r for r in self.block.filled if r > self.header and r not in known]
        for row in [row for row in unknown if self.at(row) is not None][:200]:
            self._check_unknown(row, log)

    def _check_elsewhere(self, log: Log) -> None:
        """A setting's name with a value, outside every block. One that is also given is a note."""
        taken = {column for one in (self, *self.beside) for column in one.places.values()}
        for (row, column), setting in self.named.items():
            if column in taken:
                continue
            value = self.block.at(row, column + 1)
            is_word = name_key(str(value)) in CHOICES[setting.key]
            fits = is_word or (setting.kind not in ("text", "choice") and _could_be_setting(value))
            if fits and column + 1 not in taken and self.value(setting.key) is None:
                message = Text(
                    "{name} is outside the column of settings, so it is not used. Move it "
                    "there, or put the header Setting and Value above it.",
                    "{name} está fuera de la columna de parámetros, y no se usa. Muévalo allí, "
                    "o ponga encima el encabezado Parámetro y Valor.",
                    name=setting.label,
                )
                log.leave_unread(message, [self.block.cell(row, column + n) for n in (0, 1)])

    def _value_cell(self, row: int) -> Cell:
        return self.block.cell(row, self.places["value"])

    def _check_misplaced(self, key: str, row: int, log: Log) -> None:
        for column in (self.places["value"] + 1, self.places["value"] - 1):
            value = self.block.at(row, column)
            if column != self.places.get("when_blank") and isinstance(value, int | float):
                message = Text(
                    "This number is outside the column of values. Move it to {cell}.",
                    "Este número está fuera de la columna de valores. Muévalo a {cell}.",
                    cell=self.cell(key).address,
                )
                if column > self.places["setting"]:
                    log.error(message, self.block.cell(row, column))

    def _check_unknown(self, row: int, log: Log) -> None:
        label = self.at(row, "setting")
        cell = self.block.cell(row, self.places["setting"])
        if label is None:
            if _could_be_setting(self.at(row)):
                message = Text(
                    "This row has a value but no setting's name, so it is not used. Name it.",
                    "Esta fila tiene un valor pero no un nombre, y no se usa. Escriba el nombre.",
                )
                log.warn(message, cell)
            return
        unknown = Text(
            "“{name}” is not a setting.", "«{name}» no es un parámetro.", name=shown(label)
        )
        near = nearest_setting(str(label))
        if near and near.since == 1:
            log.error(sentences(unknown, did_you_mean(near.label)), cell)
        elif near and _could_be_setting(self.at(row)):  # "Caso: base" is no misspelling of "Paso"
            # The names of format 3 are common words, so a near miss may well be the user's own.
            is_older = near.since > 2 or plain_number(self.value("format_version")) == 1
            (log.warn if is_older else log.error)(
                sentences(unknown, did_you_mean(near.label)), cell
            )
        elif _could_be_setting(self.at(row)):
            cure = Text(
                "Its value is not used. Correct the name, or move the row to another sheet.",
                "Su valor no se usa. Corrija el nombre o lleve la fila a otra hoja.",
            )
            log.warn(sentences(unknown, cure), cell)


def _could_be_setting(value: Value) -> bool:
    """Other values, such as an author's name, are the user's own notes."""
    is_choice = any(name_key(str(value)) in choices for choices in CHOICES.values())
    return is_numeric(value) or is_choice or parse_month(value, "day first") is not None


def _named(block: Block) -> dict[tuple[int, int], Setting]:
    return {
        (row, column): setting
        for row, cells in islice(block.filled.items(), MAX_SETTINGS_ROWS)
        for column, value in islice(cells.items(), 50)
        if isinstance(value, str) and (setting := _setting_of(value))
    }


def find_settings(block: Block) -> SettingRows:
    """The labels are the column that names most settings; a header is optional."""
    named = _named(block)
    counts = Counter(column for _, column in named)
    first = next(iter(block.filled.values()), {block.column: None})
    labels = max(counts, key=lambda column: (counts[column], -column), default=min(first))
    found = _block_at(block, labels, named)
    for column in sorted(counts.keys() - set(found.places.values())):
        other = _block_at(block, column, named)
        titled = _HEADERS.get(name_key(str(block.at(other.header, column))))
        taken = {place for one in (found, *found.beside) for place in one.places.values()}
        if titled and titled.key == "setting" and taken.isdisjoint(other.places.values()):
            found.beside.append(other)
    return found


def _block_at(block: Block, labels: int, named: dict[tuple[int, int], Setting]) -> SettingRows:
    found = SettingRows(block, {"setting": labels}, named=named)
    for (row, column), setting in named.items():
        if column == labels:
            found.rows.setdefault(setting.key, []).append(row)
    _find_header(found)
    if "value" not in found.places:
        rows = [row for rows in found.rows.values() for row in rows]
        beside = [column for row in rows for column in block.filled[row] if column > labels]
        found.places["value"] = min(beside, default=labels + 1)
    return found


def _find_header(found: SettingRows) -> None:
    labels = found.places["setting"]
    for row, cells in islice(found.block.filled.items(), MAX_SETTINGS_ROWS):
        places = _header_columns(cells, labels)
        beside = "value" in places and places["value"] != labels
        elsewhere = _names_settings(found.block, places.get("setting", labels), labels)
        if beside and not elsewhere and not setting_named(found.at(row, "setting")):
            found.header = row
            found.places |= {k: c for k, c in places.items() if k != "setting" or not found.rows}
            return


def _header_columns(cells: Row, labels: int) -> dict[str, int]:
    """Finds the columns that a row heads as Setting, Value, Unit and so on."""
    keys = {
        column: _HEADERS[key].key
        for column, value in cells.items()
        if isinstance(value, str) and (key := name_key(value)) in _HEADERS
    }
    # Of blocks side by side, each runs from its "Setting" to the next.
    starts = [column for column, key in keys.items() if key == "setting"]
    if len(starts) > 1 and labels in starts:
        end = min((column for column in starts if column > labels), default=max(keys) + 1)
        keys = {column: key for column, key in keys.items() if labels <= column < end}
    return {key: column for column, key in reversed(keys.items())}


def _names_settings(block: Block, column: int, labels: int) -> bool:
    """Whether a header's "Setting" stands over another block than that of `labels`."""
    rows = islice(block.filled, MAX_SETTINGS_ROWS) if column != labels else ()
    return any(setting_named(block.at(row, column)) for row in rows)


def _doubled(setting: Setting, other: Cell) -> Text:
    return Text(
        "{name} is also given in {cell}. Keep one.",
        "{name} también figura en {cell}. Deje uno solo.",
        name=setting.label,
        cell=other.address,
    )
