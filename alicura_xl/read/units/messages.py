"""What the user is told about a unit."""

from __future__ import annotations

from collections.abc import Sequence

from alicura_xl.model.cells import Cell
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.unit_parser import per_time, without_time
from alicura_xl.model.units import AMOUNTS, PERCENTS, Quantity, Unit, symbols_of, unit_words
from alicura_xl.read.cells.names import shown
from alicura_xl.read.cells.phrases import Phrase

_THIS_CELL = Text("This cell", "Esta celda")


NO_UNIT = Text(
    "If it is no unit, take it out of the brackets.",
    "Si no es una unidad, quítele los paréntesis.",
)


def not_applied(phrase: Phrase, name: Text, unit: Unit, *, is_sheet_name: bool = False) -> Text:
    """Says that a phrase is not applied to an input, how that is read, and what to do."""
    where = Text("The sheet's name", "El nombre de la hoja") if is_sheet_name else _THIS_CELL
    said = phrase.rest or phrase.text
    cause = Text(
        "{where} says “{said}”, which is not applied: {name} is read in {used}.",
        "{where} dice «{said}», y eso no se aplica: {name} se lee en {used}.",
        where=where,
        said=shown(said),
        name=name,
        used=_with_its_time(unit) if phrase.time else unit_words(shown(unit.symbol)),
    )
    meant = per_time(without_time(unit), phrase.time) if phrase.time else phrase.unit
    if meant is None or phrase.rest or meant.quantity is Quantity.PERCENT:
        cure = Text(
            "If that changes the numbers, convert them to that unit; then delete those words.",
            "Si eso cambia los números, conviértalos a esa unidad; luego borre esas palabras.",
        )
    elif meant.currency and meant.same(unit):
        cure = Text(
            "Currencies are not converted. Give all the prices in one, and name it in the header.",
            "Las monedas no se convierten. Dé todos los precios en una, e indíquela en el "
            "encabezado.",
        )
    else:
        cure = Text(
            "If it is all in {meant}, write that in place of its unit, or with its name, as in "
            "{name} ({meant}). If not, convert the numbers that are, and delete those words.",
            "Si todo está en {meant}, escríbalo en lugar de su unidad, o junto a su nombre, como "
            "{name} ({meant}). Si no, convierta los números que lo estén y borre esas palabras.",
            meant=unit_words(shown(meant.symbol)),
            name=name,
        )
    return sentences(cause, cure)


def _with_its_time(unit: Unit) -> Text:
    words = ("{unit}", "{unit}")
    if not unit.per and unit.quantity in PERCENTS:
        words = ("{unit} a year", "{unit} anual")
    elif not unit.per and unit.quantity in AMOUNTS:
        words = (
            "{unit} for each month, or for the one week or day that a row names",
            "{unit} de cada mes, o de la única semana o día que indique la fila",
        )
    return Text(*words, unit=unit_words(shown(unit.symbol)))


def time_taken(time: Phrase, name: Text, unit: Unit) -> Text:
    return Text(
        "This cell says “{said}”, so {name} is read in {unit}. To confirm it, write {name} "
        "({unit}) in the header; if it is wrong, delete those words.",
        "Esta celda dice «{said}», y por eso {name} se lee en {unit}. Para confirmarlo, escriba "
        "{name} ({unit}) en el encabezado; si no es así, borre esas palabras.",
        said=shown(time.text),
        name=name,
        unit=unit_words(shown(unit.symbol)),
    )


def unreadable_unit(text: str, quantities: Sequence[Quantity]) -> Text:
    return Text(
        "The unit “{unit}” is not one that can be read here. Use one of: {units}, and give the "
        "numbers in it.",
        "La unidad «{unit}» no se puede leer aquí. Use una de estas: {units}, y exprese en ella "
        "los números.",
        unit=shown(text),
        units=", ".join(symbols_of(quantities)),
    )


def two_units(unit: Unit, other: Unit, cell: Cell) -> Text:
    return Text(
        "This says {unit}, but {cell} says {other}. Leave only the right unit.",
        "Aquí dice {unit}, pero {cell} dice {other}. Deje solo la unidad correcta.",
        unit=shown(unit.symbol),
        other=shown(other.symbol),
        cell=cell.address,
    )


def changes_midway(phrase: Phrase, unit: Unit) -> Text:
    return Text(
        "A second table seems to start at “{text}”, while the rows above it are in {unit}. Keep "
        "one table on the sheet, in one unit that its header gives.",
        "En «{text}» parece empezar otra tabla, y las filas anteriores están en {unit}. Deje una "
        "sola tabla en la hoja, en una sola unidad indicada en su encabezado.",
        text=shown(phrase.text),
        unit=unit.symbol,
    )
