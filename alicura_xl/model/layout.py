"""The input sheets and their columns, declared once, with the other names that are read."""

from __future__ import annotations

from dataclasses import dataclass

from alicura_xl.model.field import Field
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.settings import PLANT_SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.model.units import WATER, Quantity


@dataclass(frozen=True, eq=False)
class InputSheet:
    key: str
    name: Text
    fields: tuple[Field, ...]
    aliases: tuple[str, str] = ("", "")  # English and Spanish, without the numeral

    def field(self, key: str) -> Field:
        return next(field for field in self.fields if field.key == key)


_VOLUME, _LEVEL = (Quantity.VOLUME,), (Quantity.LEVEL,)
_INFLOW = "inflow, inflows, aporte, aportes, afluente, afluentes"

MONTH = Field("month", Text("Month", "Mes"), (), "date, fecha, period, período, day, día")
UNTIL = Field(
    "until",
    Text("Until", "Hasta"),
    (),
    "to, till, through, end, end date, end month, fin, fecha final, fecha de fin, mes final",
)
PLANT = Field("plant", Text("Plant", "Central"), (), "plant name, nombre de la central, planta")
YEAR = Field("year", Text("Year", "Año"), (), "years, años, anio, water year, wy, año hidrológico")

SETTINGS_SHEET = InputSheet(
    "settings",
    Text("Settings", "Configuración"),
    (
        Field("setting", Text("Setting", "Parámetro"), (), "settings, parameter, ajuste, dato"),
        Field("value", Text("Value", "Valor"), (), "values, valores"),
        Field(
            "unit",
            Text("Unit", "Unidad"),
            (),
            "units, unidades, uom, unit of measure, unidad de medida, ud, um",
        ),
        Field("help", Text("Help", "Ayuda")),
        Field("when_blank", Text("When blank", "Si queda vacío")),
    ),
    ("", "parámetros, ajustes"),
)
PRICES = InputSheet(
    "prices",
    Text("I Prices", "I Precios"),
    (Field("price", Text("Price", "Precio"), (Quantity.PRICE,), "prices, precios"),),
)
FLOWS = InputSheet(
    "flows",
    Text("II Flows", "II Caudales"),
    (Field("flow", Text("Flow", "Caudal"), WATER[::-1], f"flows, caudales, {_INFLOW}"),),
)
VOLUMES = InputSheet(
    "volumes",
    Text("III Volumes", "III Volúmenes"),
    (Field("volume", Text("Volume", "Volumen"), WATER, f"volumes, volúmenes, {_INFLOW}"),),
)
CURVE = InputSheet(
    "curve",
    Text("IV Curve", "IV Curva"),
    (
        Field("level", Text("Level", "Cota"), _LEVEL, "elevation, nivel, cota de embalse"),
        Field(
            "volume",
            Text("Volume", "Volumen"),
            _VOLUME,
            "storage, stored volume, volumen embalsado, volumen de embalse",
        ),
        Field(
            "efficiency",
            Text("Efficiency", "Rendimiento"),
            (Quantity.EFFICIENCY,),
            "eficiencia, constante de rendimiento",
        ),
        Field(
            "area",
            Text("Area", "Área"),
            (Quantity.AREA,),
            "areas, surface, surface area, superficie",
        ),
        Field(
            "final_water_value",
            Text("Final water value", "Valor final del agua"),
            (Quantity.WATER_VALUE,),
            "valor del agua final",
        ),
    ),
)
TAILWATER = InputSheet(
    "tailwater",
    Text("Tailwater", "Restitución"),
    (
        Field(
            "flow",
            Text("Flow", "Caudal"),
            (Quantity.FLOW,),
            "release, outflow, discharge, caudal erogado, erogación",
        ),
        Field(
            "level",
            Text("Level", "Cota"),
            _LEVEL,
            "tailwater, tailwater level, elevation, nivel, cota de restitución, "
            "nivel de restitución, cota aguas abajo, nivel aguas abajo",
        ),
    ),
    ("tailwater curve", "curva de restitución"),
)
_OTHER_LIMIT_COLUMNS = (
    Field("losses", Text("Losses", "Pérdidas"), WATER),
    # Format 1 took this name for Losses, so a volume or a flow here still is one.
    Field(
        "evaporation",
        Text("Evaporation", "Evaporación"),
        (Quantity.DEPTH, Quantity.RATE, *WATER),
        "evap",
    ),
    # It sets two kinds of limit: on the power, and on the flow through the turbines.
    Field(
        "available_power",
        Text("Available power", "Potencia disponible"),
        (Quantity.POWER, Quantity.PERCENT),
        "availability, disponibilidad",
    ),
)
# The columns of Limits that the released formats have, in their order. These lists are closed: the
# column of a new kind of limit follows them without being named here.
FORMAT_1_LIMITS = (
    *("minimum_volume", "maximum_volume", "minimum_level", "maximum_level"),
    *("minimum_release", "maximum_release", "maximum_turbined_volume", "losses", "evaporation"),
)
_FORMAT_2_LIMITS = (
    *FORMAT_1_LIMITS,
    *("minimum_flow", "available_power", "minimum_energy", "maximum_fall", "maximum_rise"),
)


def _limit_columns() -> list[Field]:
    of_kinds = [column for kind in LimitKind for column in kind.row.columns]
    columns = {column.key: column for column in (*of_kinds, *_OTHER_LIMIT_COLUMNS)}
    released = [columns.pop(key) for key in _FORMAT_2_LIMITS]
    return [*released, *columns.values()]


LIMITS = InputSheet("limits", Text("Limits", "Límites"), (MONTH, *_limit_columns(), UNTIL))
BANDS = InputSheet(
    "bands",
    Text("Price bands", "Bandas de precio"),
    (
        Field("band", Text("Band", "Banda"), (), "banda horaria"),
        Field(
            "hours_a_day",
            Text("Hours a day", "Horas por día"),
            (Quantity.HOURS,),
            "hours, hours per day, horas, horas al día, horas diarias",
        ),
        Field(
            "price_factor",
            Text("Price factor", "Factor de precio"),
            (Quantity.FACTOR, Quantity.PERCENT),
            "factor",
        ),
        MONTH,
        Field("premium", Text("Premium", "Adicional"), (Quantity.PRICE,)),
    ),
    ("", "bandas de precios, bandas horarias"),
)
ACTUAL = InputSheet(
    "actual",
    Text("Actual", "Operación real"),
    (
        MONTH,
        Field(
            "turbined", Text("Turbined", "Turbinado"), WATER, "turbined volume, volumen turbinado"
        ),
        Field(
            "spilled", Text("Spilled", "Vertido"), WATER, "spill, spilled volume, volumen vertido"
        ),
        Field(
            "volume",
            Text("Volume", "Volumen"),
            _VOLUME,
            "storage, end volume, volumen embalsado, embalsado",
        ),
        Field(
            "release",
            Text("Release", "Erogado"),
            WATER,
            "outflow, erogación, volumen erogado",
        ),
        Field(
            "level",
            Text("Level", "Cota"),
            _LEVEL,
            "end level, final level, elevation, nivel, cota de embalse, cota final, "
            "cota fin de mes, cota a fin de mes",
        ),
    ),
    ("", "real"),
)
PLANTS = InputSheet(
    "plants",
    Text("Plants", "Centrales"),
    (
        PLANT,
        Field(
            "flows_into",
            Text("Flows into", "Descarga en"),
            (),
            "flows to, downstream, aguas abajo, desemboca en, vierte en",
        ),
        *(
            Field(key, one.label, one.quantities, ",".join(one.aliases))
            for key, one in PLANT_SETTINGS.items()
        ),
    ),
    ("", "plantas"),
)

INPUT_SHEETS = (
    SETTINGS_SHEET,
    PLANTS,
    PRICES,
    FLOWS,
    VOLUMES,
    CURVE,
    TAILWATER,
    LIMITS,
    BANDS,
    ACTUAL,
)
