"""Copies the input sheets into a workbook that we write, styled so that it can be edited again."""

from __future__ import annotations

from collections.abc import Collection
from datetime import date, datetime

from alicura_xl.drawing import theme
from alicura_xl.drawing.sheet import Area, Sheet, Style
from alicura_xl.model import layout
from alicura_xl.model.cells import Grids
from alicura_xl.model.field import Field
from alicura_xl.model.layout import InputSheet
from alicura_xl.model.settings import SETTINGS, Setting
from alicura_xl.model.spans import Month
from alicura_xl.model.text import Language, Text
from alicura_xl.read.case import read_language
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.columns import Columns, Heading
from alicura_xl.read.cells.headers import split_unit
from alicura_xl.read.cells.lookalikes import SAMPLE_COLUMNS, SAMPLE_ROWS, looks_like_input
from alicura_xl.read.cells.names import fold, is_summary
from alicura_xl.read.cells.numbers import is_numeric
from alicura_xl.read.cells.sheet_names import find_sheets
from alicura_xl.read.compatibility import has_bare_evaporation
from alicura_xl.read.series.dated_list import DatedList
from alicura_xl.read.series.layouts import find_series
from alicura_xl.read.series.year_table import YearTable
from alicura_xl.read.sheets.curve import find_curve
from alicura_xl.read.sheets.finding_tables import find_table
from alicura_xl.read.sheets.settings.rows import find_settings
from alicura_xl.template import limay
from alicura_xl.template.changes import changes
from alicura_xl.template.settings_sheet import settings_sheet, validation
from alicura_xl.template.styling import MONTH_FORMAT, SheetStyler, runs
from alicura_xl.template.wording import NOTES, OUTAGE, unit_choices, unit_list

_LEFT = Style(align="left", indent=1)
_EXAMPLE = Style(color=theme.GREY, align="left", indent=1)
_SPARE_ROWS = {"curve": 3, "limits": 12, "bands": 9, "actual": 3, "tailwater": 3, "plants": 3}
_NAMES = ("band", "plant", "flows_into")
_SIGNED = ("losses", "evaporation", "price_factor", "premium", "final_water_value")
_HEADER_ROW = 4  # of the examples
_CORNER = Text(
    "A copy of the values, or of their start if the sheet was large.",
    "Copia de los valores, o de su comienzo si la hoja era grande.",
)


def input_sheets(grids: Grids) -> list[Sheet]:
    """Every cell keeps its address, since messages and links point at it."""
    blocks, language = find_sheets(grids, Log()), read_language(grids)
    example, sheets = None, []
    for sheet in layout.INPUT_SHEETS:
        if (block := blocks.get(sheet.key)) is None:
            continue
        if sheet is layout.SETTINGS_SHEET:
            rows = find_settings(block)
            example = fold(str(rows.value("example")))
            styler = settings_sheet(rows, language, stamp=not has_bare_evaporation(blocks))
        elif len(sheet.fields) == 1:
            styler = _series(sheet, block, changes(example, sheet.key), language)
        else:
            styler = _columns(sheet, block, language)
        marked = limay.assumed(sheet, _HEADER_ROW, language) if example == "limay" else {}
        for (row, column), value in marked.items():
            if styler.block.at(row, column) == value:
                styler.style([row], column, column, theme.MARKED)
        sheets.append(styler.finished())
    return sheets


def lookalike_sheets(grids: Grids, taken: Collection[str], language: Language) -> list[Sheet]:
    """The corners of those that were warned of, so that solving the copy warns again."""
    sheets, names = [], {name.casefold() for name in taken}
    for name, grid in grids.items():
        if name.casefold() not in names and looks_like_input(name, grid):
            rows = [row[:SAMPLE_COLUMNS] for row in grid[:SAMPLE_ROWS]]
            if not any(value in (_CORNER.en, _CORNER.es) for value in rows[-1]):
                rows += [[], [_CORNER.render(language)]]
            sheet = SheetStyler(name, Block(name, 1, 1, rows), language).finished()
            sheet.tab_color = None
            sheet.widths = dict.fromkeys(range(1, max(map(len, rows)) + 1), 16)
            sheets.append(sheet)
    return sheets


def _series(
    sheet: InputSheet, block: Block, marked: dict[Month, float], language: Language
) -> SheetStyler:
    found = find_series(block)
    if found is None:
        styler = SheetStyler(sheet.key, block, language)
        _empty_list(styler)
        return styler
    if isinstance(found, DatedList):
        styler = SheetStyler(sheet.key, found.table.block, language)
        _list(styler, found)
    else:
        styler = SheetStyler(sheet.key, found.block, language)
        _year_table(styler, found, marked)
        _offer_caption(styler, found, sheet.fields[0])
    return styler


def _empty_list(styler: SheetStyler) -> None:
    """Styles a list that has only its header as yet, and so is no series to the reader."""
    filled, month = styler.block.filled, layout.MONTH.label
    if max(filled, default=0) != _HEADER_ROW or filled[_HEADER_ROW].get(1) not in (
        month.en,
        month.es,
    ):
        return
    right, rows = max(filled[_HEADER_ROW]), styler.spare(_HEADER_ROW, 24)
    for column in range(1, right + 1):
        styler.width(column, 24)
    styler.header(_HEADER_ROW, _HEADER_ROW, 1, right)
    styler.style([_HEADER_ROW], 1, 1, _LEFT)
    styler.labels(rows, 1)
    if right > 1:
        styler.numbers(rows, 2, right)
    styler.texts(_HEADER_ROW, {_HEADER_ROW}, max(right, 5))
    styler.sheet.landscape = False


def _year_table(styler: SheetStyler, table: YearTable, marked: dict[Month, float]) -> None:
    block, header, label = table.block, table.header, table.year_column
    left, right = min(table.months), max(table.months)
    edge = max(block.filled[header])
    for column in range(label, edge + 1):
        styler.width(column, 10.5)
    rows = list(table.years)
    rows += styler.spare(max([header, *rows]), 2 if rows else 12)
    styler.header(header, header, min(label, left), edge)
    styler.style([header], label, label, _LEFT)
    dated = any(isinstance(block.at(row, label), date) for row in rows)
    styler.labels(rows, label, None if dated else "@")  # as text, 2001/02 is not February 2001
    styler.numbers(rows, left, right)
    totals = [
        row for row in table.rows if row not in table.years and is_summary(block.at(row, label))
    ]
    styler.style(totals, label, edge, theme.TOTAL._replace(number_format=theme.DECIMAL))
    used = {header, *rows, *totals}
    if list(block.filled.get(header - 1, ())) == [left] and right > left:
        band = styler.area(header - 1, left, header - 1, right)
        styler.merge(band)
        styler.sheet.style(band, theme.GROUP)
        used.add(header - 1)
    styler.texts(header, used, edge)
    if not marked:
        return
    for row, (year, _) in table.years.items():
        for column, offset in table.offsets.items():
            value = block.at(row, column)
            if value is not None and marked.get(Month(year, 1) + offset) == value:
                styler.style([row], column, column, theme.MARKED)


def _offer_caption(styler: SheetStyler, table: YearTable, known: Field) -> None:
    """The caption above the months is a table of years' header."""
    cell = table.block.cell(table.header - 1, min(table.months))
    name, unit = split_unit(str(table.block.at(table.header - 1, min(table.months))))
    if unit:
        units = unit_choices(known.quantities[:1], styler.language, passes=False)
        captions = [f"{name} ({one})" for one in units]
        styler.sheet.validations += unit_list(Area.cell(*cell[1:]), captions, styler.language)


def _list(styler: SheetStyler, listing: DatedList) -> None:
    table, rows = listing.table, list(listing.dated)
    values = listing.candidates[:20]
    columns = [listing.stamps.column, *table.headings, *values]
    for column in columns:
        styler.width(column, 17 if column not in values or len(values) < 2 else 24)
    rows += styler.spare(max([table.bottom, *rows]), 3)
    if table.bottom >= table.top:
        styler.header(table.top, table.bottom, min(columns), max(columns))
    for column in {listing.stamps.column, *table.places.values()}:
        _dates(styler, table, column, rows)
    for column in values:
        styler.numbers(rows, column, column)
    styler.texts(table.top, {table.top, table.bottom, *rows}, max(*columns, min(columns) + 4))
    styler.sheet.landscape = False


def _dates(styler: SheetStyler, table: Columns, column: int, rows: list[int]) -> None:
    """First days of months show as months. Without any, Excel shows a date as it is typed."""
    values = [value for row in rows if (value := table.block.at(row, column)) is not None]
    monthly = any(isinstance(value, date) for value in values) and all(
        isinstance(value, str)
        or (
            isinstance(value, date)
            and value.day == 1
            and not (isinstance(value, datetime) and value.hour)
        )
        for value in values
    )
    is_date = column in map(table.places.get, ("month", "date", "until")) or not table.places
    has_year = "year" in table.places
    styler.labels(rows, column)
    if monthly and is_date and not has_year:
        # An outage that is typed later in a blank row of Limits must show its days.
        typed = [row for row in rows if table.block.at(row, column) is not None]
        months = typed if "until" in table.places else rows
        styler.style(months, column, column, Style(number_format=MONTH_FORMAT))
    styler.style(range(table.top, table.bottom + 1), column, column, _LEFT)


def _columns(sheet: InputSheet, block: Block, language: Language) -> SheetStyler:
    table = find_curve(block) if sheet is layout.CURVE else find_table(block, sheet)
    styler = SheetStyler(sheet.key, table.block if table else block, language)
    if table is None:
        return styler
    left, right = min(table.headings), max(table.headings)
    width = 24 if len(table.headings) < 5 else 18 if len(table.headings) < 10 else 15
    for column, heading in table.headings.items():
        is_name = heading.field is not None and heading.field.key in _NAMES
        styler.width(column, 24 if is_name else width)
    examples = [row for row in table.rows if table.at(row, "month") in (OUTAGE[0].en, OUTAGE[0].es)]
    rows = [row for row in table.rows if _is_entry(table, row) and row not in examples]
    spare = _SPARE_ROWS[sheet.key] if rows else 10 if sheet is layout.TAILWATER else 24
    rows += styler.spare(max([table.bottom, *rows, *examples]), spare)
    styler.header(table.top, table.bottom, left, right)
    for key in table.places:
        _style_column(styler, sheet, table, key, rows)
    _add_aids(styler, sheet, table, rows, examples)
    edge = min(max(right, left + 2), left + 7)  # a note should fit on the screen
    styler.texts(table.top, {table.top, table.bottom, *rows, *examples}, edge)
    styler.sheet.landscape = sheet is layout.LIMITS or len(table.headings) > 5
    if sheet is layout.LIMITS:
        _freeze_dates(styler.sheet, table)
    return styler


def _freeze_dates(sheet: Sheet, table: Columns) -> None:
    if sheet.freeze[0] and table.places.get("month") == 1:
        sheet.freeze = (sheet.freeze[0], 2 if table.places.get("until") == 2 else 1)


def _add_aids(
    styler: SheetStyler, sheet: InputSheet, table: Columns, rows: list[int], examples: list[int]
) -> None:
    """Adds the drop-downs of units, and styles the column of notes and the example rows."""
    for column, heading in table.headings.items():
        _offer_units(styler, heading, passes=sheet is not layout.ACTUAL)
        if heading.name in (NOTES.en, NOTES.es):
            styler.width(column, 30)
            styler.labels(rows, column)
            styler.style([table.bottom], column, column, _LEFT)
    styler.style(examples, min(table.headings), max(table.headings), _EXAMPLE)
    for column in table.measured:
        styler.style(examples, column, column, Style(align="right", indent=0))


def _offer_units(styler: SheetStyler, heading: Heading, *, passes: bool) -> None:
    """Gives a header that carries its own unit a drop-down of the same header in other units."""
    known, unit = heading.field, heading.unit
    if known and unit and unit.cell == heading.cell and known not in layout.BANDS.fields:
        units = unit_choices(known.quantities, styler.language, passes=passes)
        area = Area.cell(heading.cell.row, heading.cell.column)
        headers = [f"{heading.name} ({one})" for one in units]
        styler.sheet.validations += unit_list(area, headers, styler.language)


def _style_column(
    styler: SheetStyler, sheet: InputSheet, table: Columns, key: str, rows: list[int]
) -> None:
    column = table.places[key]
    if key in ("month", "year", "until"):
        _dates(styler, table, column, rows)
    elif key in _NAMES:
        styler.labels(rows, column)
        styler.style(range(table.top, table.bottom + 1), column, column, _LEFT)
    elif sheet is layout.PLANTS:
        _plant_setting(styler, SETTINGS[key], rows, column)
    else:
        signed = "level" in key or key in _SIGNED
        styler.numbers(rows, column, column, None if signed else 0)


def _plant_setting(styler: SheetStyler, setting: Setting, rows: list[int], column: int) -> None:
    styler.numbers(rows, column, column, validate=False)
    for top, bottom in runs(rows):
        if rule := validation(setting, styler.area(top, column, bottom, column), styler.language):
            styler.sheet.validations.append(rule)


def _is_entry(table: Columns, row: int) -> bool:
    """A row of the table, filled or waiting to be, rather than a note or a total."""
    values = [table.at(row, key) for key in table.places]
    label = table.at(row, "band") or table.at(row, "month") or table.at(row, "plant")
    if (
        is_summary(label if "month" in table.places or label else values[0])
        and "band" not in table.places
    ):
        return False
    return any(map(is_numeric, values)) or (label is not None and len(str(label)) <= 20)
