"""Reads the notes among a series' rows, and refuses a table that turns into another."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from alicura_xl.model.field import Field
from alicura_xl.model.text import Text
from alicura_xl.model.units import Unit, parse_unit
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.columns import SECOND_TABLE
from alicura_xl.read.cells.headers import CellText, looks_like_unit, split_unit
from alicura_xl.read.cells.names import name_key, shown
from alicura_xl.read.cells.notes import LONGEST_NOTE
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.cells.titles import table_unit, texts_in, units_in
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.missing import is_missing_word
from alicura_xl.read.series.quantities import is_other, kinds_in

_NEAR_TOP = 3  # rows beside which a note speaks of the whole table


class TableNotes:
    """The texts among a table's rows, in three kinds.

    `notes` speak of the whole table, and may give its unit. `subtitles` are rows of text between
    the values, and `side_notes` stand beside some rows only. Those two may repeat the unit, but not
    change it.
    """

    def __init__(
        self,
        block: Block,
        rows: Sequence[int],
        others: Collection[int],
        columns: list[int],
        skip: set[int],
    ) -> None:
        self.block, self.rows, self.columns = block, rows, columns
        data = [row for row in rows if any(c in block.filled[row] for c in columns)]
        first, last = (data[0], data[-1]) if data else (0, 0)
        self.between = [row for row in others if first < row < last]
        self.notes = texts_in(block, (row for row in others if not first < row < last))
        titles = (row for row in self.between if is_title(block, row))
        near = (named for row in titles for named in self._texts(row, max(columns) + 1))
        self.subtitles = list(dict(reversed(list(near))).items())
        self.side_notes: list[CellText] = []
        self._sort_side_texts(data, skip | set(columns))

    def _texts(self, row: int, reach: int) -> Iterator[CellText]:
        for column, value in self.block.filled[row].items():
            if column <= reach and isinstance(value, str) and len(value) <= LONGEST_NOTE:
                yield CellText(value, self.block.cell(row, column))

    def _sort_side_texts(self, data: list[int], skip: set[int]) -> None:
        places: dict[tuple[str, int], list[int]] = {}
        for row in data:
            for column, value in self.block.filled[row].items():
                if column not in skip and isinstance(value, str) and len(value) <= LONGEST_NOTE:
                    places.setdefault((value, column), []).append(row)
        words = [key for key in places if not key[0][-1].isdigit() or not is_numeric(key[0])]
        for text, column in words[:500]:
            rows = places[text, column]
            named, bare = CellText(text, self.block.cell(rows[0], column)), parse_unit(text[:40])
            if bare and column != max(self.columns) + 1:
                continue  # of another column, or of a side calculation
            whole = len(rows) == len(data) or (not bare and rows[0] in data[:_NEAR_TOP])
            (self.notes if whole else self.side_notes).append(named)

    def unit(
        self,
        wanted: Field,
        headers: list[CellText],
        titles: list[CellText],
        given: Unit | None,
        log: Log,
    ) -> Unit | None:
        """Returns the table's unit, or `None` after an error.

        A `given` unit stands in for one that is absent or unknown, and never overrules the table's.
        """
        trial = Log()
        found = table_unit(wanted, headers, titles, self.notes, trial if given else log)
        if given is None:
            return found
        if found is None and any(parse_unit(named.text) for named in headers):
            log.errors += trial.errors
            return None
        if found is None or found is found.quantity.unit:
            return given
        if found.same(given):
            return found if found.monthly or found.currency not in ("", "$") else given
        message = Text(
            "The file says {found}, not {asked}. Leave the unit out, or correct the file's header.",
            "El archivo dice {found}, no {asked}. No indique la unidad, o corrija el encabezado.",
            found=found.symbol,
            asked=given.symbol,
        )
        log.error(message, headers[0].cell if headers else self.block.corner)
        return None

    def check(self, wanted: Field, unit: Unit, log: Log) -> bool:
        """Whether the subtitles and the side notes agree with the table's unit and quantity."""
        for text, cell in (*self.subtitles, *self.side_notes):
            named = CellText(text, cell)
            is_side_note = named in self.side_notes
            stated = table_unit(wanted, [], [] if is_side_note else [named], [named], Log())
            said = [stated] if stated and stated is not stated.quantity.unit else []
            if not is_side_note:
                said += units_in(text)
            titled = not is_side_note and len(text.split()) <= 3 and is_other(text, wanted)
            if stated is None or titled or not all(_alike(one, unit) for one in said):
                log.error(_changes(text, unit), cell)
                return False
            if said:
                log.use([cell])
        return True


def is_title(block: Block, row: int) -> bool:
    return not any(map(is_numeric, block.filled[row].values()))


def _alike(first: Unit, second: Unit) -> bool:
    return first.same(second) and first.monthly == second.monthly


def check_headers(
    listing: DatedList, column: int, body: TableNotes, wanted: Field, log: Log
) -> bool:
    """Whether later headers are harmless: they repeat, or rename a list's only column."""
    table, block = listing.table, listing.table.block
    own = {name_key(split_unit(str(block.at(row, column)))[0]) for row in (table.top, table.bottom)}
    has_several = len(listing.candidates) > 1 and not listing.across
    for row in body.between:
        text = block.at(row, column)
        if not isinstance(text, str) or is_numeric(text) or is_missing_word(text):
            continue
        name = split_unit(text)[0]
        if name_key(name) in own or not is_title(block, row) or looks_like_unit(text):
            continue
        changed = text == name and _changes_measure(listing.name(column), name)
        moved = has_several and len(block.filled[row]) > 1
        if is_other(name, wanted) or changed or moved:
            log.error(SECOND_TABLE, block.cell(row, column))
            return False
    if has_several:  # a unit over another column says nothing of this one
        foreign = set(block.cells(body.between, set(listing.candidates) - {column}))
        body.subtitles = [named for named in body.subtitles if named[1] not in foreign]
    return True


def _changes_measure(old: str, new: str) -> bool:
    """Whether a new header speaks of flows where the old one spoke of volumes, or the reverse."""
    return not kinds_in(new) & {"flow", "volume"} <= kinds_in(old)


def _changes(text: str, unit: Unit) -> Text:
    return Text(
        "A second table seems to start at “{text}”, while the rows above it are in {unit}. Keep "
        "one table on the sheet, in one unit that its header gives.",
        "En «{text}» parece empezar otra tabla, y las filas anteriores están en {unit}. Deje una "
        "sola tabla en la hoja, en una sola unidad indicada en su encabezado.",
        text=shown(text),
        unit=unit.symbol,
    )
