"""The example river: five plants of the Limay, with public figures where there are any.

It is an illustration. What no source gave is `Assumed`, and is marked on the sheets.
"""

from __future__ import annotations

from functools import cache

from alicura_xl.model import layout
from alicura_xl.model.cells import Value
from alicura_xl.model.layout import InputSheet
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Language, Text
from alicura_xl.template.changes import changes, printed, printed_rows
from alicura_xl.template.wording import BAND_NAMES, NOTES, OUTAGE, header

Rows = list[list[Value]]


class Assumed(float):
    __slots__ = ()


class AssumedWord(str):
    __slots__ = ()


ALICURA, PIEDRA, PICHI = "Alicurá", "Piedra del Águila", "Pichi Picún Leufú"
CHOCON, ARROYITO = "El Chocón", "Arroyito"
_COLLON_CURA = 1.3077  # times Alicurá's inflow: a mean of about 325 m³/s
_A = Assumed

_PLANT_COLUMNS = (
    *("plant", "flows_into", "installed_power", "maximum_turbined_volume"),
    *("spillway_capacity", "efficiency", "initial_volume", "minimum_final_volume", "pondage"),
)
_PLANTS: Rows = [
    [ALICURA, PIEDRA, 1000, 2556.73, 3000, None, 2824],
    [PIEDRA, PICHI, 1400, _A(3702.79), 10_000, None, _A(10_229.01)],
    [PICHI, CHOCON, 261, _A(2554.13), _A(10_000), _A(73.58), None],
    [CHOCON, ARROYITO, 1260, _A(6334.05), 8000, None, _A(17_793.84)],
    [ARROYITO, None, 127.8, _A(2226.66), _A(8000), _A(41.33), None],
]
_PONDS = {PICHI: _A(30), ARROYITO: _A(60)}  # hm³: enough to take the daily peak from above
# Level, volume and efficiency. Only the full lake's level and volume are published.
_CURVES = {
    PIEDRA: (
        (590.0, 12_600.0, 272.23),
        (585.67, 11_374.97, 261.6),
        (581.33, 10_229.01, 250.97),
        (577.0, 9159.8, 240.35),
        (572.67, 8165.0, 229.72),
        (568.33, 7242.23, 219.09),
        (564.0, 6389.12, 208.46),
    ),
    CHOCON: (
        (381.0, 20_155.0, 152.06),
        (379.5, 18_952.79, 148.38),
        (378.0, 17_793.84, 144.7),
        (376.5, 16_677.66, 141.02),
        (375.0, 15_603.78, 137.34),
        (373.5, 14_571.7, 133.66),
        (372.0, 13_580.92, 129.98),
    ),
}
_BANDS = ((4.8, 1.35), (12.0, 1.0), (7.2, 0.77))

_ILLUSTRATION = Text(
    "An illustration, not the real operation of the Limay.",
    "Es una ilustración, no la operación real del Limay.",
)
_REMARKS = {
    "settings": Text(
        "Alicurá's figures and the prices are the paper's, and the other plants' sizes are public. "
        "Every orange cell is assumed.",
        "Los datos de Alicurá y los precios son del artículo, y los tamaños de las demás centrales "
        "son públicos. Toda celda naranja es un supuesto.",
    ),
    "prices": Text("The prices are the paper's.", "Los precios son los del artículo."),
    "volumes": Text(
        "Alicurá's record is the paper's, corrected. The orange column is assumed: the Collón Curá "
        "at its known mean, with Alicurá's pattern.",
        "El registro de Alicurá es el del artículo, corregido. La columna naranja es un supuesto: "
        "el Collón Curá con su media conocida y el régimen de Alicurá.",
    ),
}
_ORANGE = Text("The orange cells are assumed.", "Las celdas naranjas son supuestos.")
SHEETS = (
    *(layout.SETTINGS_SHEET, layout.PLANTS, layout.PRICES, layout.VOLUMES, layout.CURVE),
    *(layout.LIMITS, layout.BANDS),
)


def remark(key: str) -> Text:
    return Text("{a} {b}", "{a} {b}", a=_ILLUSTRATION, b=_REMARKS.get(key, _ORANGE))


def table(sheet: InputSheet, language: Language) -> Rows | None:
    """The header and the rows, of the sheets that differ from one plant's."""
    plant = layout.PLANT.label.render(language)
    if sheet is layout.PLANTS:
        names = [header(sheet.field(key), language) for key in _PLANT_COLUMNS]
        turbined = SETTINGS["maximum_turbined_volume"]
        names[3] = f"{turbined.label.render(language)} ({turbined.unit.render(language)})"
        initial = AssumedWord(SETTINGS["minimum_final_volume"].choices[0].label.render(language))
        plants = ([*row, initial if row[-1] else None, _PONDS.get(str(row[0]))] for row in _PLANTS)
        return [[*names], *plants]
    if sheet is layout.VOLUMES:
        record = printed("volumes") | changes("plant", "volumes")
        month = layout.MONTH.label.render(language)
        rows: Rows = [[month, f"{ALICURA} (hm³)", f"{PIEDRA} (hm³)"]]
        for span, volume in record.items():
            rows.append([span.first, volume, _A(round(volume * _COLLON_CURA, 2))])
        return rows
    if sheet is layout.CURVE:
        rows = [[plant, *(header(known, language) for known in sheet.fields[:3])]]
        rows += [[ALICURA, *map(float, row)] for row in printed_rows("curve")]
        for name, (full, *lower) in _CURVES.items():
            rows.append([name, *full[:2], _A(full[2])])
            rows += [[name, *map(_A, row)] for row in lower]
        return rows
    if sheet is layout.LIMITS:
        keys = (
            "month",
            "until",
            "minimum_flow",
            "available_power",
            "minimum_level",
            "maximum_level",
        )
        every = Text("All", "Todos").render(language)
        names = [header(sheet.field(key), language) for key in keys]
        first, last, power, what = (text.render(language) for text in OUTAGE)
        return [
            [plant, *names, NOTES.render(language)],
            [ARROYITO, every, None, _A(200)],
            [None, first, last, None, power, None, None, what],
        ]
    if sheet is layout.BANDS:
        pairs = zip(BAND_NAMES, _BANDS, strict=True)
        rows = [[header(known, language) for known in sheet.fields[:4]]]
        return rows + [[name.render(language), *map(_A, sizes)] for name, sizes in pairs]
    return None


@cache
def assumed(sheet: InputSheet, top: int, language: Language) -> dict[tuple[int, int], Value]:
    """The assumed figures by row and column, under a header in the row `top`."""
    return {
        (row, column): value
        for row, values in enumerate(table(sheet, language) or (), top)
        for column, value in enumerate(values, 1)
        if isinstance(value, Assumed | AssumedWord)
    }
