"""Gathers what a list or a table of years says of its unit, and refuses a second table in it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import islice, pairwise, product

from alicura_xl.model import vocabulary
from alicura_xl.model.field import Field
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import is_currency, same_currency
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.columns import SECOND_TABLE, Heading
from alicura_xl.read.cells.dates import month_number, parse_years
from alicura_xl.read.cells.headers import CellText, is_unit_header, looks_like_unit, split_unit
from alicura_xl.read.cells.names import fold, is_summary, kinds_in, name_key
from alicura_xl.read.cells.numbers import is_numeric, other_currency
from alicura_xl.read.cells.phrases import Phrase, is_foreign_unit, phrases_in
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.missing import is_missing_word
from alicura_xl.read.series.quantities import is_other, may_be
from alicura_xl.read.series.time_series import DAY, MONTH, WEEK, TimeSeries
from alicura_xl.read.series.year_table import YearTable
from alicura_xl.read.units.columns import in_sheet_name, is_about, shared_format, texts_in
from alicura_xl.read.units.resolver import Clue, Evidence, clues_in

_NEAR_TOP = 3  # rows beside which a note speaks of the whole table
_MOST_SIDE_NOTES = 500
_STEPS = {MONTH: "month", WEEK: "week", DAY: "day"}


def list_evidence(
    listing: DatedList, column: int, wanted: Field, log: Log, rows: Sequence[int] | None
) -> Evidence | None:
    """Returns what bears on the unit of a list's column, or `None` after an error."""
    table, block = listing.table, listing.table.block
    rows = list(listing.dated) if rows is None else [row for row in rows if row in listing.dated]
    heading = table.headings.get(column)
    headed = (c for c, own in table.headings.items() if _heads_units(own.name))
    units = sorted(set(headed) - set(listing.candidates), key=lambda c: (abs(c - column), -c))[:1]
    labels = _unit_in_heading(heading) + _unit_cells(block, rows, units, log)
    evidence = Evidence(wanted.label, wanted.quantities, labels, step=_step_of(listing, rows))
    if heading and heading.name not in (label.text for label in labels):
        evidence.in_name = clues_in([CellText(heading.name, heading.cell)])
    body = _Body(block, rows, listing.undated, listing.columns_of(column), wanted)
    body.others = set(listing.candidates) - set(body.columns)
    skip = {*listing.stamps.places.values(), *listing.candidates, *units}
    body.gather(evidence, _titles_of(listing, rows), skip)
    return evidence if _check_headers(listing, column, body, log) and body.check(log) else None


def _titles_of(listing: DatedList, rows: Sequence[int]) -> list[CellText]:
    """The texts above a list, and a note such as "Values in TAF" beside its header."""
    table, block = listing.table, listing.table.block
    titles = texts_in(block, (row for row in block.filled if row < table.top))
    if listing.across:
        return titles + [other.unit for other in table.headings.values() if other.unit]
    for column in table.headings.keys() - listing.candidates if rows else ():
        text = block.at(table.top, column)
        if isinstance(text, str) and block.at(rows[0], column) is None and _is_about_all(text):
            titles.append(CellText(text, block.cell(table.top, column)))
    return titles


def year_table_evidence(
    table: YearTable, wanted: Field, log: Log, rows: Sequence[int] | None
) -> Evidence | None:
    """Returns what bears on the unit of a table of years and months, or `None` after an error."""
    block, header = table.block, table.header
    rows = list(table.years) if rows is None else [row for row in rows if row in table.years]
    units = [c for c, name in block.filled[header].items() if _heads_units(name)]
    first = min(table.years, default=header)
    under = texts_in(block, (row for row in table.rows if row < first and _is_title(block, row)))
    labels = [*_units_in_header(table, under), *_unit_cells(block, rows, units, log)]
    evidence = Evidence(wanted.label, wanted.quantities, labels, step="month")
    undated = [row for row in table.rows if row not in table.years]
    body = _Body(block, rows, undated, [*table.months], wanted)
    titles = texts_in(block, (row for row in block.filled if row < header)) + under
    body.gather(evidence, titles, {table.year_column, *units})
    for row in rows:  # a year's label may give that row another unit
        if isinstance(label := block.at(row, table.year_column), str) and not parse_years(label):
            text = CellText(label, block.cell(row, table.year_column))
            evidence.notes += clues_in([text], gives_unit=False)
    return evidence if body.check(log) else None


def _units_in_header(table: YearTable, under: list[CellText]) -> Iterator[CellText]:
    for text, cell in texts_in(table.block, [table.header]):
        if unit := _unit_among_months(text):
            yield CellText(unit, cell)
    yield from (CellText(text.strip("()[]"), cell) for text, cell in under if parse_unit(text))


class _Body:
    """The texts among a series' rows. A subtitle is a row of text between two rows of values."""

    def __init__(
        self,
        block: Block,
        rows: Sequence[int],
        undated: Collection[int],
        columns: list[int],
        wanted: Field,
    ) -> None:
        self.block, self.columns, self.wanted = block, columns, wanted
        self.data = [row for row in rows if not block.filled[row].keys().isdisjoint(columns)]
        first, last = (self.data[0], self.data[-1]) if self.data else (0, 0)
        self.between = [row for row in undated if first < row < last]
        self.around = [row for row in undated if not first < row < last]
        self.others: set[int] = set()  # the columns of other series

    @cached_property
    def subtitles(self) -> list[CellText]:
        block, reach = self.block, max(self.columns) + 1
        found = {
            value: block.cell(row, column)
            for row in reversed(self.between)
            if _is_title(block, row)
            for column, value in block.filled[row].items()
            if isinstance(value, str) and column <= reach and column not in self.others
        }
        return [CellText(*one) for one in found.items()]

    def gather(self, evidence: Evidence, titles: list[CellText], skip: set[int]) -> None:
        """Adds the titles, the notes and the number format to the evidence."""
        block, notes = self.block, evidence.notes
        notes += (self._of_title(clue) for clue in clues_in(titles) if self._may_matter(clue))
        notes += in_sheet_name(block)
        beside, local = self._side_notes(skip | set(self.columns))
        for clue in clues_in([*texts_in(block, self.around), *beside]):
            if self._is_statement(clue.phrase):
                # With a subject it may head a side table, and so must not stop the run.
                is_whole = clue.phrase.is_whole_text and not clue.phrase.subject
                notes.append(clue._replace(phrase=clue.phrase._replace(is_whole_text=is_whole)))
        subtitles = clues_in(self.subtitles, gives_unit=False)
        # "From here on, in cfs" is no remark on a source.
        notes += (
            clue._replace(phrase=clue.phrase._replace(is_about_source=False))
            for clue in subtitles
            if self._may_matter(clue)
        )
        notes += (c for c in clues_in(local, gives_unit=False) if self._is_statement(c.phrase))
        evidence.number_format = shared_format(block, product(self.data, self.columns))

    def _is_statement(self, phrase: Phrase) -> bool:
        return phrase.is_statement and is_about(phrase, self.wanted)

    def _may_matter(self, clue: Clue) -> bool:
        """A title's unit counts whatever its subject, which is often the river or the gauge."""
        phrase = clue.phrase
        is_word = phrase.unit is None and not phrase.time and phrase.text.isalpha()
        if phrase.is_adjective or (is_word and not is_foreign_unit(phrase.text)):
            return self._is_statement(phrase) or may_be(" ".join(phrase.subject), self.wanted)
        return True

    def _of_title(self, clue: Clue) -> Clue:
        if clue.phrase.is_about_source:
            return clue._replace(gives_unit=False)
        if self._is_statement(clue.phrase):
            return clue
        return clue._replace(phrase=clue.phrase._replace(is_whole_text=False))

    def _side_notes(self, skip: set[int]) -> tuple[list[CellText], list[CellText]]:
        """Returns the notes beside the values: those on the whole table, and those on some rows."""
        rows_of: dict[tuple[str, int], list[int]] = {}
        filled = self.block.filled
        for row in (row for row in self.data if not filled[row].keys() <= skip):
            for column, value in filled[row].items():
                if column not in skip and isinstance(value, str):
                    rows_of.setdefault((value, column), []).append(row)
        whole: list[CellText] = []
        local: list[CellText] = []
        words = (key for key in rows_of if not key[0][-1].isdigit() or not is_numeric(key[0]))
        for text, column in islice(words, _MOST_SIDE_NOTES):
            rows, is_bare = rows_of[text, column], parse_unit(text) is not None
            is_caption = is_numeric(self.block.at(rows[0], column + 1)) and column + 1 not in skip
            if is_caption or (is_bare and column != max(self.columns) + 1):
                continue  # of another column, or of a side calculation
            is_whole = len(rows) == len(self.data) or (
                not is_bare and rows[0] in self.data[:_NEAR_TOP]
            )
            (whole if is_whole else local).append(CellText(text, self.block.cell(rows[0], column)))
        return whole, local

    def check(self, log: Log) -> bool:
        """Refuses a subtitle that names another quantity."""
        for text, cell in self.subtitles:
            if len(text.split()) <= 3 and is_other(text, self.wanted):
                return log.doubt(SECOND_TABLE, cell)
        return True


def _check_headers(listing: DatedList, column: int, body: _Body, log: Log) -> bool:
    """Whether later headers are harmless: they repeat, or rename a list's only column."""
    table, block = listing.table, listing.table.block
    own = {name_key(split_unit(str(block.at(row, column)))[0]) for row in (table.top, table.bottom)}
    for row in body.between:
        text = block.at(row, column)
        if not isinstance(text, str) or is_numeric(text) or is_missing_word(text):
            continue
        name = split_unit(text)[0]
        if name_key(name) in own or not _is_title(block, row) or looks_like_unit(text):
            continue
        measures = kinds_in(name) & {"flow", "volume"}
        changed = text == name and not measures <= kinds_in(listing.name(column))
        moved = body.others and len(block.filled[row]) > 1
        if is_other(name, body.wanted) or changed or moved:
            return log.doubt(SECOND_TABLE, block.cell(row, column))
    return True


def _is_about_all(text: str) -> bool:
    """Whether a text in the header's row is a note such as "Values in TAF", and no header."""
    phrases = phrases_in(text)
    return bool(phrases) and not any(one.subject for one in phrases) and len(text.split()) > 2


def _is_title(block: Block, row: int) -> bool:
    return not any(map(is_numeric, block.filled[row].values()))


def _step_of(listing: DatedList, rows: Sequence[int]) -> str:
    """The time that a row covers, judged by the first of them."""
    if listing.across:
        return {"hours": "hour", "weeks": "week"}.get(listing.across.kind, "day")
    stamps = sorted({listing.dated[row] for row in rows[:40]})
    gap = min((later - earlier for earlier, later in pairwise(stamps)), default=listing.lone_step)
    return next((step for length, step in _STEPS.items() if gap >= length), "hour")


def _heads_units(name: object) -> bool:
    """Whether this heads a column of units. An agency may say more, as in "Discharge unit code"."""
    if not isinstance(name, str):
        return False
    words = (word for word in fold(name).split() if len(word) > 2)
    return is_unit_header(name) or not vocabulary.UNIT_HEADERS.isdisjoint(words)


def _unit_in_heading(heading: Heading | None) -> list[CellText]:
    """Finds the unit of "Flow (m³/s)", or of a header that is only a unit."""
    if heading and heading.unit:
        return [heading.unit]
    name = heading.name if heading else ""
    if heading and (parse_unit(name) or ("/" in name and looks_like_unit(name))):
        return [CellText(name, heading.cell)]
    return []


@lru_cache(maxsize=256)
def _unit_among_months(header: str) -> str:
    name, unit = split_unit(header)
    text = (
        unit if month_number(name) or name_key(name) in vocabulary.MONTH_HEADERS else unit or name
    )
    is_unit = looks_like_unit(text) or (text.isalpha() and text.islower() and unit)
    return text if (is_unit or (unit and month_number(name))) and not is_summary(name) else ""


def _unit_cells(block: Block, rows: Sequence[int], columns: list[int], log: Log) -> list[CellText]:
    """Returns each distinct spelling in the columns of units, with its first cell."""
    cells = [(row, column) for column in columns for row in reversed(rows)]
    log.use(block.cell(*place) for place in cells)
    texts = {str(value): place for place in cells if (value := block.at(*place))}
    ordered = sorted(texts.items(), key=lambda item: item[1])
    return [CellText(text, block.cell(*place)) for text, place in ordered]


def adopt_currency(
    listing: DatedList, rows: Sequence[int] | None, series: TimeSeries, log: Log
) -> bool:
    """Takes the currency from a column of currencies. Returns false if the rows disagree."""
    table = listing.table
    columns = [c for c, h in table.headings.items() if fold(h.name) in vocabulary.CURRENCY_HEADERS]
    if len(columns) != 1:
        return True
    for row in listing.dated if rows is None else rows:
        money = table.block.at(row, columns[0])
        if not isinstance(money, str) or not is_currency(money):
            continue
        if not same_currency(money, series.currency):
            return log.doubt(
                other_currency(money, series.currency), table.block.cell(row, columns[0])
            )
        series.currency = money if series.currency in ("", "$") else series.currency
    return True
