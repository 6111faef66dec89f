"""Finds the input sheets by name, in either language."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from alicura_xl.model import vocabulary
from alicura_xl.model.cells import Cell, Grids
from alicura_xl.model.layout import INPUT_SHEETS, InputSheet
from alicura_xl.model.text import LANGUAGES, Language, Text, sentences
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.names import closest, did_you_mean, fold, name_key, shown, split_brackets

_NUMERALS = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}

RENAME = Text(
    "If so, rename it; if not, give it a name that is less alike.",
    "Si es así, cámbiele el nombre; si no, póngale uno menos parecido.",
)


_KEEP_THE_UNIT = Text(
    "If its brackets give a unit, write that in the table's header.",
    "Si sus paréntesis indican una unidad, escríbala en el encabezado de la tabla.",
)


class Match(NamedTuple):
    sheet: InputSheet
    language: Language
    loose: bool  # "Prices" for "I Prices"


def _known_names() -> dict[str, Match]:
    known = {}
    for sheet in INPUT_SHEETS:
        for language, aliases in zip(LANGUAGES, sheet.aliases, strict=True):
            name = fold(sheet.name.render(language))
            numeral, _, rest = name.partition(" ")
            if numeral in _NUMERALS:
                known[rest] = Match(sheet, language, True)
                aliases = _NUMERALS[numeral] + rest
            for spelling in filter(None, (name, *aliases.split(","))):
                known[name_key(spelling)] = Match(sheet, language, False)
    return known


_KNOWN = _known_names()


@lru_cache(maxsize=512)
def match_sheet(name: str) -> Match | None:
    """Finds the input that a sheet's name means. It may start with "Table" and end with a unit."""
    bare, brackets = split_brackets(name)
    unit = parse_unit(brackets) if not brackets.isdecimal() else None
    return _KNOWN.get(name_key(re.sub("^tabl[ae] ", "", fold(bare if unit else name))))


def is_input_sheet(name: str) -> bool:
    return match_sheet(name) is not None


def sheets_language(names: Iterable[str]) -> Language:
    languages = [match.language for name in names if (match := match_sheet(name))]
    return "es" if languages.count("es") > languages.count("en") else "en"


def has_numerals(names: Iterable[str]) -> bool:
    matches = filter(None, map(match_sheet, names))
    return any(not match.loose and match.sheet.name.en.startswith("I") for match in matches)


def find_sheets(grids: Grids, log: Log) -> dict[str, Block]:
    """The input sheets by key.

    Where the tables carry their numerals, a plain "Volumes" is the user's own sheet.
    """
    matches = {name: match for name in grids if (match := match_sheet(name))}
    numbered = has_numerals(grids)
    found: dict[str, Block] = {}
    for name, match in matches.items():
        if match.loose and numbered:
            continue
        if match.sheet.key in found:
            message = Text(
                "This sheet and “{other}” are the same input. Rename or delete one of them.",
                "Esta hoja y «{other}» son la misma entrada. Cambie el nombre de una o elimínela.",
                other=found[match.sheet.key].sheet,
            )
            log.error(message, Cell(name, 1, 1))
        else:
            found[match.sheet.key] = Block(name, 1, 1, grids[name])
    return found


def report_missing(grids: Grids, found: dict[str, Block], log: Log) -> None:
    """Name the required sheets that are absent, and any sheet that may be a misspelling of one."""
    absent = [sheet for sheet in INPUT_SHEETS if sheet.key not in found]
    names = {key: match for key, match in _KNOWN.items() if match.sheet in absent}
    used = {block.sheet for block in found.values()}
    numbered, misspelt = has_numerals(grids), set()
    for name in [name for name in grids if name not in used and absent][:500]:
        if sheet := _misspelt_sheet(name, names, numbered, log):
            misspelt.add(sheet.key)
    has_inflows = {"flows", "volumes"} & (set(found) | misspelt)
    required = {"settings", "prices", "curve"} | (set() if has_inflows else {"flows"})
    required -= {"curve"} if "plants" in found else set()  # plants may store nothing
    for sheet in absent:
        if sheet.key in required - misspelt:
            log.error(missing_sheet(sheet))
    if log.errors:  # a sheet that was set aside may be the one that is missing
        log.errors += [finding for finding in log.warnings if required - set(found) - misspelt]


def _misspelt_sheet(
    name: str, names: dict[str, Match], numbered: bool, log: Log
) -> InputSheet | None:
    """Reports a name that is nearly an input's. That stops the run, since data would be lost."""
    words = fold(name).split()
    starts = ("".join(words[:count]) for count in range(1, len(words)))
    longer = next((names[start] for start in starts if start in names), None)
    match = longer or closest(name, names, 0.8)
    if match is None or (words and words[0].rstrip("0123456789") in vocabulary.USERS_OWN_SHEETS):
        return None
    unit = _KEEP_THE_UNIT if split_brackets(name)[1] else None
    message = sentences(not_read(name), did_you_mean(match.sheet.name), RENAME, unit)
    if longer or (match.loose and numbered):  # "Limits old", "Volume": perhaps the user's own
        log.warn(message, Cell(name, 1, 1))
        return None
    log.error(message, Cell(name, 1, 1))
    return match.sheet


def not_read(name: str) -> Text:
    return Text("The sheet “{name}” is not read.", "La hoja «{name}» no se lee.", name=shown(name))


def missing_sheet(sheet: InputSheet) -> Text:
    if sheet.key == "flows":
        return Text(
            "There is no sheet “II Flows” or “III Volumes”. Add one, with the inflows.",
            "No hay una hoja «II Caudales» ni «III Volúmenes». Agregue una, con los aportes.",
        )
    return Text(
        "There is no sheet “{name}”. Add it; a new workbook shows its layout.",
        "No hay una hoja «{name}». Agréguela; un libro nuevo muestra su formato.",
        name=sheet.name,
    )


def nearest_sheet(name: str) -> InputSheet | None:
    """The input that a sheet's name means, or may be a misspelling of."""
    match = match_sheet(name) or closest(name, _KNOWN, 0.8)
    return match and match.sheet
