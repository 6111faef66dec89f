"""Dresses the settings sheet from the settings' declaration, and stamps the format version."""

from __future__ import annotations

from datetime import date

from alicura_xl.drawing import theme
from alicura_xl.drawing.sheet import Area, Style, Validation
from alicura_xl.model.settings import FORMAT_VERSION, GROUPS, SETTINGS, Setting
from alicura_xl.model.text import LANGUAGES, Language
from alicura_xl.read.sheets.settings.faults import allowed
from alicura_xl.read.sheets.settings.rows import SettingRows
from alicura_xl.template.styling import MONTH_FORMAT, SheetStyler
from alicura_xl.template.wording import unit_choices, unit_list

_WIDTHS = {"setting": 28, "value": 23, "unit": 16, "help": 66, "when_blank": 46}
_TEXT = Style(align="left", valign="center", indent=1)
_HEADINGS = {heading.render(language) for heading in GROUPS for language in LANGUAGES}


def settings_sheet(rows: SettingRows, language: Language, *, stamp: bool) -> SheetStyler:
    styler = SheetStyler("settings", rows.block, language)
    entries = _entries(rows)
    if stamp and rows.value("format_version") is None:
        _, row, column = rows.cell("format_version")
        if not rows.has("format_version"):
            entries[row], column = SETTINGS["format_version"], rows.places["value"]
            styler.sheet.put(row, rows.places["setting"], entries[row].label.render(language))
        styler.sheet.put(row, column, FORMAT_VERSION)
    used, right = _style_block(styler, rows, entries)
    for other in rows.beside:
        used |= _style_block(styler, other, _entries(other))[0]
    styler.texts(rows.header or min(entries, default=1), used, right)
    return styler


def _entries(rows: SettingRows) -> dict[int, Setting]:
    return {row: SETTINGS[key] for key, found in rows.rows.items() for row in found}


def _style_block(
    styler: SheetStyler, rows: SettingRows, entries: dict[int, Setting]
) -> tuple[set[int], int]:
    """The rows that it takes, and its last column."""
    sheet, places, language = styler.sheet, rows.places, styler.language
    left, right = (
        min(places.values()),
        max([*places.values(), *rows.block.filled.get(rows.header, ())]),
    )
    right = max(places.values()) if rows.beside else right
    for key, column in places.items():
        styler.width(column, _WIDTHS[key])
    styler.style(entries, left, right, theme.BODY)
    if rows.header:
        styler.header(rows.header, rows.header, left, right)
        styler.style([rows.header], left, left, Style(align="left"))
    for key in places.keys() - {"setting", "value"}:
        column = places[key]
        styler.style(entries, column, column, Style(color=theme.GREY, wrap=key != "unit"))
        styler.style([*entries, rows.header] if rows.header else entries, column, column, _TEXT)
        for row in entries:
            sheet.fit(row, str(rows.at(row, key) or ""), _WIDTHS[key])
    for row, setting in entries.items():
        area = Area.cell(row, places["value"])
        is_date = setting.kind == "month" and isinstance(rows.at(row), date | None)
        # As text, a Spanish Excel leaves 0,8; 1 alone and does not take 1-2 for a date.
        number_format = MONTH_FORMAT if is_date else "@" if setting.kind == "list" else None
        number_format = "yyyy-mm-dd" if setting.kind == "date" else number_format
        sheet.style(area, theme.INPUT._replace(align="right", number_format=number_format))
        if rule := validation(setting, area, language):
            sheet.validations.append(rule)
        if "unit" in places and setting.kind == "number":
            units = unit_choices(setting.quantities, language, passes=True)
            sheet.validations += unit_list(Area.cell(row, places["unit"]), units, language)
    groups = [row for row in rows.block.filled if rows.at(row, "setting") in _HEADINGS]
    styler.style(groups, left, right, theme.GROUP._replace(align="left", box=None))
    return {rows.header, *entries, *groups}, right


def validation(setting: Setting, area: Area, language: Language) -> Validation | None:
    error = allowed(setting).render(language)
    if setting.choices:
        choices = tuple(choice.label.render(language) for choice in setting.choices)
        if setting.kind == "choice":
            return Validation(area, error, choices)
        return Validation(area, error, choices, strict=False)  # a number is as good
    if setting.kind not in ("number", "whole"):
        return None
    whole = setting.kind == "whole"
    least = {"any": None, "not negative": 0, "positive": 1 if whole else 1e-9}[setting.sign]
    return Validation(area, error, minimum=least, maximum=setting.maximum, whole=whole)
