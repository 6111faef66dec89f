"""The river to fill in. Its two plants have only names, so that each message can name its plant."""

from __future__ import annotations

from alicura_xl.model import layout
from alicura_xl.model.cells import Value
from alicura_xl.model.layout import InputSheet
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Language, Text, sentences
from alicura_xl.template.wording import HELP as HELP_OF_A_LAKE
from alicura_xl.template.wording import NOTES, OUTAGE, header

Rows = list[list[Value]]

SHEETS = (
    *(layout.SETTINGS_SHEET, layout.PLANTS, layout.PRICES, layout.FLOWS, layout.VOLUMES),
    *(layout.CURVE, layout.LIMITS, layout.BANDS),
)
_NAMES = (Text("Upper", "Superior"), Text("Lower", "Inferior"))
_PLANT_COLUMNS = (
    *("installed_power", "maximum_turbined_volume", "spillway_capacity", "initial_level"),
    *("initial_volume", "minimum_final_volume", "tailwater_level", "efficiency", "pondage"),
)
_BY_PLANT = Text(
    "A row for each date, and a column for each plant, headed by its name on Plants. Give each "
    "plant's own inflow; only a plant below another may stay blank."
    " If yours include the water from the "
    "plants above, choose “total” for Inflows on Settings. Fill in Table II or Table III.",
    "Una fila por fecha y una columna por central, titulada con su nombre en Centrales. Indique el "
    "aporte propio de cada una; solo puede quedar vacía la que está aguas abajo de otra. "
    "Si los suyos incluyen el agua "
    "de las de arriba, elija «totales» en Aportes, en Configuración. Complete la Tabla II o "
    "la III.",
)
# Where the help differs from that of any river.
HELP = {
    "settings": Text(
        "These hold for the whole river, and all may stay as they are. Start on the sheet Plants, "
        "and then fill in the prices, the inflows and each lake's curve.",
        "Rigen para todo el río, y todos pueden quedar como están. Empiece por la hoja Centrales, "
        "y luego complete los precios, los aportes y la curva de cada embalse.",
    ),
    "plants": Text(
        "A row for each plant; leave Flows into blank for the last. Replace the two names with "
        "your own, here and above the inflows. Every plant needs Installed power or Maximum "
        "turbined volume. A lake also needs Initial level or Initial volume, and its rows in "
        "Table IV. A plant without a lake needs Efficiency instead, and Pondage if there are price "
        "bands. The rest is optional, and any other setting of a plant may be added as a column.",
        "Una fila por central; deje Descarga en vacío en la última. Reemplace los dos nombres por "
        "los suyos, aquí y sobre los aportes. Toda central necesita Potencia instalada o Volumen "
        "turbinado máximo. Un embalse necesita además Cota inicial o Volumen inicial, y sus filas "
        "en la Tabla IV. Una central sin embalse necesita en cambio Rendimiento, y Volumen de "
        "regulación si hay bandas de precio. Lo demás es opcional, y puede agregar como columna "
        "cualquier otro parámetro de una central.",
    ),
    "flows": _BY_PLANT,
    "volumes": _BY_PLANT,
    "curve": Text(
        "Two rows or more for each lake, each with its plant's name; the volume must rise with the "
        "level. Without efficiencies, give the plant's Tailwater level on Plants. A plant without "
        "a lake has no rows here.",
        "Dos filas o más por embalse, cada una con el nombre de su central; el volumen debe crecer "
        "con la cota. Sin rendimientos, indique su Cota de restitución en Centrales. Una central "
        "sin embalse no lleva filas aquí.",
    ),
    "limits": sentences(
        HELP_OF_A_LAKE["limits"],
        Text("Each row needs its plant's name.", "Cada fila lleva el nombre de su central."),
    ),
}


def table(sheet: InputSheet, language: Language) -> Rows | None:
    """The header and the rows, of the sheets that differ from one plant's."""
    plant = layout.PLANT.label.render(language)
    upper, lower = (name.render(language) for name in _NAMES)
    if sheet is layout.PLANTS:
        settings = (SETTINGS[key] for key in _PLANT_COLUMNS)
        names = [f"{s.label.render(language)} ({s.unit.render(language)})" for s in settings]
        # As in the blank lake, a plan does not end by emptying the lake unless the user says so.
        initial = SETTINGS["minimum_final_volume"].choices[0].label.render(language)
        given = [initial if key == "minimum_final_volume" else None for key in _PLANT_COLUMNS]
        return [
            [plant, header(sheet.field("flows_into"), language), *names],
            [upper, lower, *given],
            [lower, None, *given],
        ]
    if sheet in (layout.FLOWS, layout.VOLUMES):
        unit = sheet.fields[0].quantities[0].unit.symbol
        return [[layout.MONTH.label.render(language), f"{upper} ({unit})", f"{lower} ({unit})"]]
    if sheet is layout.CURVE:
        return [[plant, *(header(known, language) for known in sheet.fields[:4])]]
    if sheet is layout.LIMITS:
        first = [sheet.field(key) for key in ("month", "until", "available_power")]
        fields = dict.fromkeys([*first, *sheet.fields])
        *outage, note = (text.render(language) for text in OUTAGE)
        return [
            [plant, *(header(known, language) for known in fields), NOTES.render(language)],
            [None, *outage, *[None] * (len(fields) - len(outage)), note],
        ]
    return None
