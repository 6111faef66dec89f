"""Draws sheets into a new .xlsx file."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter

from alicura_xl.drawing.sheet import (
    EXTENT_NAME,
    HEAT_COLORS,
    OWNER_NAME,
    Area,
    Content,
    Sheet,
    Style,
)
from alicura_xl.model.cells import CellError, column_letters, quote_sheet
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.text import Language, Text
from alicura_xl.write.file_charts import draw_chart
from alicura_xl.write.whole import write_whole

_A4 = 9
_ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}


def save_workbook(
    sheets: Sequence[Sheet], path: Path, language: Language = "en", *, is_1904: bool = False
) -> None:
    if path.suffix.lower() != ".xlsx":
        message = Text(
            "Cannot write {path}: give it a name that ends in .xlsx.",
            "No se puede escribir {path}: use un nombre terminado en .xlsx.",
            path=path,
        )
        raise InputError([Finding(message)], language)
    data = workbook_bytes(sheets, is_1904=is_1904)
    try:
        write_whole(path, data)
    except OSError as error:
        message = Text(
            "Cannot write {path} ({reason}). Close it if it is open in Excel, or choose another "
            "name or folder.",
            "No se puede escribir {path} ({reason}). Ciérrelo si está abierto en Excel, o elija "
            "otro nombre u otra carpeta.",
            path=path,
            reason=error.strerror,
        )
        raise InputError([Finding(message)], language) from error


def workbook_bytes(sheets: Sequence[Sheet], *, is_1904: bool = False) -> bytes:
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(
        buffer, {"in_memory": True, "remove_timezone": True, "date_1904": is_1904}
    )
    formats = cache(lambda style: book.add_format(_properties(style)) if style else None)
    names = {sheet.key: sheet.name for sheet in sheets}
    for sheet in sheets:
        target = book.add_worksheet(sheet.name)
        _draw_cells(sheet, target, formats)
        _draw_rules(sheet, target)
        _set_up(sheet, target)
        for number, chart in enumerate(sheet.charts, 1):
            draw_chart(book, target, chart, number, names[chart.data_sheet])
        if sheet.is_result:
            scope, extent = quote_sheet(sheet.name), sheet.extent
            corner = f"${column_letters(extent.right)}${extent.bottom}"
            book.define_name(f"{scope}!{OWNER_NAME}", f'="{sheet.owner_mark}"')
            book.define_name(f"{scope}!{EXTENT_NAME}", f"={scope}!$A$1:{corner}")
    book.close()
    return buffer.getvalue()


def _properties(style: Style) -> dict[str, object]:
    properties: dict[str, object] = {
        "num_format": style.number_format,
        "bold": style.bold,
        "italic": style.italic,
        "font_size": style.size,
        "font_color": style.color,
        "bg_color": style.fill,
        "align": style.align,
        "valign": "vcenter" if style.valign == "center" else style.valign,
        "text_wrap": style.wrap,
        "indent": style.indent,
    }
    if style.box:
        properties |= {"border": 1, "border_color": style.box}
    elif style.line:
        properties |= {"bottom": 1, "bottom_color": style.line}
    return {name: value for name, value in properties.items() if value}


def _draw_cells(sheet: Sheet, target: Any, formats: Callable[[Style | None], Any]) -> None:
    styles = sheet.cell_styles()
    for area in sheet.merges:
        target.merge_range(*_corners(area), "")
    for (row, column), cell in sheet.links.items():
        target.write_url(row - 1, column - 1, f"internal:{cell.reference}")
    for row, values in enumerate(sheet.rows):
        for column, value in enumerate(values):
            if value is not None:
                style = styles.pop((row + 1, column + 1), None)
                _write(target, row, column, value, formats(style))
    for (row, column), formula in sheet.formulas.items():
        style = styles.pop((row, column), None)
        target.write_formula(row - 1, column - 1, formula, formats(style), "")
    for (row, column), style in styles.items():
        target.write_blank(row - 1, column - 1, None, formats(style))


def _write(target: Any, row: int, column: int, value: Content, cell_format: Any) -> None:
    if isinstance(value, str):
        if re.match("<r>.*</r>$", value, re.DOTALL):
            # XlsxWriter takes such a string for ready-made XML; as runs it is escaped.
            parts = [value[:1], value[1:2], value[2:]] + ([cell_format] if cell_format else [])
            target.write_rich_string(row, column, *parts)
        else:
            target.write_string(row, column, value, cell_format)
    elif isinstance(value, bool):
        target.write_boolean(row, column, value, cell_format)
    elif isinstance(value, date):
        target.write_datetime(row, column, value, cell_format)
    elif isinstance(value, CellError):
        code = value.code if value.code in _ERRORS else "#VALUE!"
        target.write_formula(row, column, f"={code}", cell_format, code)
    elif value is not None and not math.isfinite(value):
        _write(target, row, column, CellError("#NUM!"), cell_format)
    else:
        target.write_number(row, column, value, cell_format)


def _draw_rules(sheet: Sheet, target: Any) -> None:
    if sheet.filtered:
        target.autofilter(*_corners(sheet.filtered))
    for area in sheet.heat_maps:
        colors = dict(zip(("min_color", "mid_color", "max_color"), HEAT_COLORS, strict=True))
        target.conditional_format(*_corners(area), {"type": "3_color_scale", **colors})
    for rule in sheet.validations:
        options: dict[str, object] = {
            "error_message": rule.error,
            "error_type": "stop" if rule.strict else "warning",
        }
        if rule.choices:
            options |= {"validate": "list", "source": list(rule.choices)}
        else:
            options |= {
                "validate": "integer" if rule.whole else "decimal",
                "criteria": "between",
                "minimum": -1e15 if rule.minimum is None else rule.minimum,
                "maximum": 1e15 if rule.maximum is None else rule.maximum,
            }
        target.data_validation(*_corners(rule.area), options)


def _set_up(sheet: Sheet, target: Any) -> None:
    for column, width in sheet.widths.items():
        target.set_column(column - 1, column - 1, width)
    for row, height in sheet.heights.items():
        target.set_row(row - 1, height)
    if any(sheet.freeze):
        target.freeze_panes(*sheet.freeze)
    if sheet.tab_color:
        target.set_tab_color(sheet.tab_color)
    if sheet.landscape:
        target.set_landscape()
    if sheet.repeat_rows:
        target.repeat_rows(sheet.repeat_rows[0] - 1, sheet.repeat_rows[1] - 1)
    target.set_h_pagebreaks([row - 1 for row in sheet.page_breaks])
    target.hide_gridlines(2)
    target.set_paper(_A4)
    target.set_margins(0.5, 0.5, 0.5, 0.7)
    target.fit_to_pages(sheet.pages_wide, 0)
    if sheet.pages_wide > 1:
        target.repeat_columns(0, sheet.freeze[1] - 1)
    target.set_footer("&L&A&R&P / &N")


def _corners(area: Area) -> list[int]:
    return [index - 1 for index in area]
