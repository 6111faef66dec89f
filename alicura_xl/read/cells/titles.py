"""Finds the unit of a whole table in the text around it, which may also speak of other things."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import islice

from alicura_xl.model.cells import Cell
from alicura_xl.model.field import Field
from alicura_xl.model.text import Text
from alicura_xl.model.units import Quantity, Unit, parse_unit
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.headers import (
    CellText,
    agreed_unit,
    looks_like_unit,
    split_unit,
    two_units,
)
from alicura_xl.read.cells.names import fold, shown
from alicura_xl.read.cells.notes import (
    COUNTS,
    LONGEST_NOTE,
    MEASUREMENT,
    is_about_source,
    names_field,
    statement,
)

LONGEST_TITLE = LONGEST_NOTE
_IN_BRACKETS = re.compile(r"[(\[](?:(?:in|en) )?((?:[^()\[\]]|\([^()]*\)){1,40})[)\]]", re.I)
_LEAD_IN = re.compile(
    r"(?:\b(?:in|en)\s+|\b(?:units?|unidad(?:es)?)\s*:\s*)([^,;:]{1,30}?)[.\s]*$", re.I
)
_MULTIPLE = re.compile(
    r"\b(thousands?|millions?|billions?|miles|millones|cents?|centavos|mills)\b"
    r"|[x×*'] ?1?000?|10[³⁶^]",
    re.I,
)
_IN_THOUSANDS = re.compile(r"\b1(?:[.,]?000)+ ?([^\s,;()]+)")
_ABOUT_VALUES = re.compile(r"(not[ae]s? )?(all |todos los |los )?(val|dat|fig|cifras|uni)")
_ADJECTIVES = re.compile(
    "(mon|mensual|dai|diari|hour|horari|mean|aver|medi|promedi|provis|prelim|estim|fore|pronos|hist"
    "|natur|observ|net|gross|brut|spot|real|nominal|draft|borrador|correct|correg|cont|total|final)"
)


def texts_in(block: Block, rows: Iterable[int]) -> list[CellText]:
    """The words in some rows, which may be titles or notes."""
    found = (
        CellText(value, block.cell(row, column))
        for row in rows
        for column, value in block.filled[row].items()
        if isinstance(value, str)
        and len(value) <= LONGEST_TITLE
        and not _is_sides(block, row, column)
    )
    return list(islice(found, 500))


def _is_sides(block: Block, row: int, column: int) -> bool:
    """A unit after a number is that number's, as in "Total | 3,100 | hm³"."""
    follows = isinstance(block.at(row, column - 1), int | float)
    return follows and parse_unit(str(block.at(row, column))[:40]) is not None


@lru_cache(maxsize=256)
def units_in(title: str) -> tuple[Unit, ...]:
    """The known units that a title gives in brackets or after "in"."""
    texts = (*_IN_BRACKETS.findall(title), *_LEAD_IN.findall(title))
    return tuple(unit for unit in map(parse_unit, texts) if unit)


def table_unit(
    field: Field,
    headers: Sequence[CellText],
    titles: Iterable[CellText],
    notes: Iterable[CellText],
    log: Log,
) -> Unit | None:
    """Returns the header's unit, or else that of the titles or of a note such as "Values in TAF".

    Returns `None` after an error.
    """
    texts = [*titles, *(note for note in notes if _is_about_table(note.text, field))]
    if headers:
        unit = agreed_unit(headers, field.quantities, log)
        if unit:
            _report_other_units(texts, field, unit, headers[0].cell, log)
        return unit
    stated = [CellText(unit, cell) for text, cell in texts for unit in _read_title(text, field)[0]]
    unclear = [title for title in texts if _read_title(title.text, field)[1]]
    if unclear and not stated:
        log.error(_unclear(unclear[0].text, field), unclear[0].cell)
        return None
    return agreed_unit(stated, field.quantities, log)


def _report_other_units(
    titles: Sequence[CellText], field: Field, unit: Unit, header: Cell, log: Log
) -> None:
    """Reports the titles and notes that contradict the header's unit."""
    stated = [
        (other, cell)
        for text, cell in titles
        for other in map(parse_unit, _read_title(text, field)[0])
        if other
    ]
    # A title over two columns may name two units, and one of them is enough.
    agreeing = {cell for other, cell in stated if other.same(unit)}
    sure = {c for text, c in titles if _read_title(text, field)[0] and _states_unit(text, field)}
    for other, cell in stated:
        if other.quantity in field.quantities and cell not in agreeing:
            report = log.conflict if cell in sure else log.warn
            report(two_units(other, unit, header), cell)


def _states_unit(title: str, field: Field) -> bool:
    """Whether it surely speaks of these numbers, as "Original data in m³/s" may not."""
    said = statement(title)
    return said is not None and names_field(said.subject.partition(" ")[0], field)


def _is_about_table(note: str, field: Field) -> bool:
    said = statement(note)
    if said and said.subject and note.rstrip(". ")[-1] not in ")]":  # no side table's header
        return names_field(said.subject, field)
    return bool(_ABOUT_VALUES.match(fold(note)) or (said and not said.subject))


@lru_cache(maxsize=256)
def _read_title(title: str, field: Field) -> tuple[tuple[str, ...], bool]:
    """The units, known or not, that a title states, and whether it only hints at one."""

    def suits(text: str) -> bool:
        return (unit := parse_unit(text)) is not None and unit.quantity in field.quantities

    if suits(whole := split_unit(title)[1]) and whole not in title:  # "in millions (m³)"
        return (whole,), False
    prose = MEASUREMENT.sub(" ", title)
    bracketed = [text.strip() for text in _IN_BRACKETS.findall(title)]
    trailing = _LEAD_IN.findall(title)
    found = [text for text in (title, *bracketed, *trailing) if suits(text)]
    found = found or [text for text in [split_unit(prose)[1]] if suits(text)]
    found = found or [word for word in re.split(r"[\s,;:()\[\]]+", prose) if suits(word)]
    rest = title
    for text in found:
        rest = rest.replace(text, " ")
    if _MULTIPLE.search(rest) or any(map(suits, _IN_THOUSANDS.findall(rest))):
        return (title,), False
    if not found:
        unknown = _unknown_unit(title, field, bracketed, trailing)
        per_energy = Quantity.PRICE in field.quantities and re.search(r"\b[kg]wh\b", fold(prose))
        return unknown, bool(per_energy)
    if is_about_source(rest):
        default = field.quantities[0].unit
        return (), any(not unit.same(default) for unit in map(parse_unit, found) if unit)
    return tuple(dict.fromkeys(found)), False


def _unknown_unit(
    title: str, field: Field, bracketed: list[str], trailing: list[str]
) -> tuple[str, ...]:
    words = {fold(word) for word in (field.label.en, field.label.es, *field.aliases.split(","))}
    name = fold(_IN_BRACKETS.split(title)[0])
    about_table = not name or words & set(name.split()) or _ABOUT_VALUES.match(name)
    for text in (*bracketed, *trailing):
        known = parse_unit(text)
        if (known and known.quantity in COUNTS) or MEASUREMENT.fullmatch(text):
            continue
        # "Inflows (furlongs)" names a unit, where "Inflows (Limay)" names a river.
        word = text.isalpha() and text.islower() and not _ADJECTIVES.match(fold(text))
        if (word and name in words) or (looks_like_unit(text) and (about_table or not known)):
            return (text,)
    last = title.split()[-1] if title.split() else ""
    return (last,) if about_table and "/" in last and looks_like_unit(last) else ()


def _unclear(title: str, field: Field) -> Text:
    return Text(
        "“{title}” leaves the table's unit unclear. Write it in brackets in the header or the "
        "title, as in ({unit}).",
        "«{title}» no deja clara la unidad de la tabla. Escríbala entre paréntesis en el "
        "encabezado o el título, como ({unit}).",
        title=shown(title),
        unit=field.quantities[0].unit.symbol,
    )
