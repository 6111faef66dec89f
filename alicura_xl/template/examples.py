"""The example workbooks, and the blank ones."""

from __future__ import annotations

from datetime import date

from alicura_xl.drawing.sheet import Sheet
from alicura_xl.model import layout
from alicura_xl.model.cells import Grids, Value
from alicura_xl.model.layout import InputSheet
from alicura_xl.model.settings import (
    FORMAT_VERSION,
    GROUPS,
    PLANT_SETTINGS,
    RIVER_SETTINGS,
    Setting,
)
from alicura_xl.model.spans import NAMES, Month
from alicura_xl.model.text import Language, Text
from alicura_xl.template import blank_river, limay
from alicura_xl.template.changes import FIRST_MONTH, changes, explanation, printed, printed_rows
from alicura_xl.template.formulas_sheet import formulas_sheet
from alicura_xl.template.inputs import input_sheets
from alicura_xl.template.wording import BAND_NAMES, HELP, NOTES, OUTAGE, RIVER_HELP, TITLES, header

EXAMPLES = ("paper", "printed", "plant", "blank", "limay", "blank-river")
Rows = list[list[Value]]

_ALICURA: dict[str, Value] = {
    "plant_name": "Alicurá",
    "start_month": date(1994, 4, 1),
    "months": 24,
    "installed_power": 1000,
    "spillway_capacity": 3000,
}
_PAPER: dict[str, Value] = _ALICURA | {
    "initial_volume": 2824,
    "efficiency": 281.61,
    "maximum_turbined_volume": 2556.73,
    "maximum_spilled_volume": 7776,
    "release_limit": "turbine capacity",
    "head_model": "paper",
    "head_constant": 0.40309189,
}
_SETTINGS: dict[str, dict[str, Value]] = {
    "paper": _PAPER | {"example": "paper"},
    "printed": _PAPER | {"example": "printed"},
    "plant": _ALICURA | {"initial_level": 699.5, "head_model": "curve", "example": "plant"},
    "blank": {"minimum_final_volume": "initial"},
    "blank-river": {},  # Inflows stays blank, so that inflows that look like totals are warned of
    "limay": {
        "plant_name": "Limay",
        "start_month": date(1994, 4, 1),
        "months": 24,
        "example": "limay",
        "inflows": "local",
    },
}


def example_sheets(name: str, language: Language = "en") -> list[Sheet]:
    formulas = formulas_sheet(language, of_alicura=name in ("paper", "printed", "plant"))
    return [*input_sheets(example_grids(name, language)), formulas]


def example_grids(name: str, language: Language = "en") -> Grids:
    """Every sheet has a title, its help and a spare row above its table."""
    if name not in EXAMPLES:
        raise ValueError(f"no example {name!r}; choose one of {', '.join(EXAMPLES)}")
    grids = {}
    for sheet in _sheets(name):
        texts = [TITLES[sheet.key], HELP[sheet.key], explanation(name, sheet.key)]
        table = None
        if name == "limay":
            texts[1:] = RIVER_HELP.get(sheet.key, texts[1]), limay.remark(sheet.key)
            table = limay.table(sheet, language)
        elif name == "blank-river":
            texts[1] = blank_river.HELP.get(sheet.key, texts[1])
            table = blank_river.table(sheet, language)
        top: Rows = [[text.render(language)] if text else [] for text in texts]
        grids[sheet.name.render(language)] = top + (table or _table(sheet, name, language))
    return grids


def _sheets(example: str) -> list[InputSheet]:
    if example == "limay":
        return list(limay.SHEETS)
    if example == "blank-river":
        return list(blank_river.SHEETS)
    is_paper = example in ("paper", "printed")  # its head model has no tailwater
    left_out = (layout.PLANTS, layout.TAILWATER) if is_paper else (layout.PLANTS,)
    return [sheet for sheet in layout.INPUT_SHEETS if sheet not in left_out]


def _table(sheet: InputSheet, example: str, language: Language) -> Rows:
    if len(sheet.fields) == 1:
        return _years(sheet, example, language)
    count = {layout.BANDS: 4, layout.CURVE: None if example == "blank" else 3}.get(sheet)
    fields = [known for known in sheet.fields[:count] if known.key != "release"]
    if sheet is layout.LIMITS:
        return _limits(language)
    rows: Rows = [[header(known, language) for known in fields]]
    if sheet is layout.SETTINGS_SHEET:
        rows += _settings(example, language)
    elif sheet is layout.CURVE and example != "blank":
        rows += [[float(value) for value in row] for row in printed_rows("curve")]
    elif sheet is layout.BANDS:
        rows += [[name.render(language)] for name in BAND_NAMES]
    return rows


def _limits(language: Language) -> Rows:
    """The dates stand side by side, and the column for an outage right after them."""
    first = [layout.LIMITS.field(key) for key in ("month", "until", "available_power")]
    fields = dict.fromkeys([*first, *layout.LIMITS.fields])
    rows: Rows = [[*(header(known, language) for known in fields), NOTES.render(language)]]
    for name in (*NAMES[language], Text("All", "Todos").render(language)):
        rows.append([name.capitalize()])
    *outage, note = (text.render(language) for text in OUTAGE)
    return [*rows, [*outage, *[None] * (len(fields) - len(outage)), note]]


def _settings(example: str, language: Language) -> Rows:
    """A river lists only the settings of the whole case, and a lake none that are a river's."""
    values = _SETTINGS[example] | {"language": language, "format_version": FORMAT_VERSION}
    is_river = example in ("limay", "blank-river")
    left_out = PLANT_SETTINGS.values() if is_river else RIVER_SETTINGS
    rows: Rows = []
    for heading, group in GROUPS.items():
        shown = [setting for setting in group if setting not in left_out]
        rows += [[heading.render(language)]] if shown else []
        rows += [_setting(setting, values.get(setting.key), language) for setting in shown]
    return rows


def _setting(setting: Setting, value: Value, language: Language) -> list[Value]:
    choice = next((choice for choice in setting.choices if choice.key == value), None)
    label, unit, help_text, blank = (
        text.render(language) or None
        for text in (setting.label, setting.unit, setting.help, setting.when_blank)
    )
    return [label, choice.label.render(language) if choice else value, unit, help_text, blank]


def _years(sheet: InputSheet, example: str, language: Language) -> Rows:
    first = Month(2000, FIRST_MONTH)
    names = [NAMES[language][(first + index).number - 1][:3].capitalize() for index in range(12)]
    year: Text = layout.YEAR.label
    rows: Rows = [[None, header(sheet.fields[0], language)], [year.render(language), *names]]
    if not example.startswith("blank"):
        values = printed(sheet.key) | changes(example, sheet.key)
        for label, *_ in printed_rows(sheet.key):
            start = Month(int(label[:4]), FIRST_MONTH)
            rows.append([label, *(values.get(start + index) for index in range(12))])
    return rows
