"""Every setting, declared once. The reader, the template, its validation and the docs follow."""

from __future__ import annotations

from typing import Literal, NamedTuple

from alicura_xl.model.text import Text
from alicura_xl.model.units import WATER, Quantity, unit_words

FORMAT_VERSION = 3
MAX_PERIODS = 6000
MAX_BANDS = 48
MAX_PLANTS = 20


class Choice(NamedTuple):
    key: str
    label: Text
    aliases: tuple[str, ...] = ()


class Setting(NamedTuple):
    """A number may come in a unit of any of `quantities`; the first gives the default unit."""

    key: str
    label: Text
    help: Text
    when_blank: Text
    kind: Literal["number", "whole", "month", "date", "choice", "text", "list"] = "number"
    quantities: tuple[Quantity, ...] = ()
    sign: Literal["any", "not negative", "positive"] = "not negative"
    maximum: float | None = None
    choices: tuple[Choice, ...] = ()  # of a number, the words that may stand for one
    aliases: tuple[str, ...] = ()
    since: int = 1  # the format that brought it

    @property
    def unit(self) -> Text:
        if self.quantities == WATER:
            return Text("hm³ a month", "hm³ por mes")
        return unit_name(self.quantities[0]) if self.kind == "number" else Text("", "")


def unit_name(quantity: Quantity) -> Text:
    """The default unit, as the templates write it."""
    yearly = quantity is Quantity.YEARLY
    return Text("% a year", "% anual") if yearly else unit_words(quantity.unit.symbol)


_NONE = Text("no limit", "sin límite")
_ZERO = Text("0", "0")
_VOLUME, _LEVEL = (Quantity.VOLUME,), (Quantity.LEVEL,)
_INITIAL = Choice("initial", Text("initial", "inicial"))

_REQUIRED = (
    Setting(
        "initial_level",
        Text("Initial level", "Cota inicial"),
        Text("The level when the plan starts.", "Cota del embalse al comenzar el plan."),
        Text("from Initial volume", "según Volumen inicial"),
        quantities=_LEVEL,
        sign="any",
        aliases=("nivel inicial",),
    ),
    Setting(
        "initial_volume",
        Text("Initial volume", "Volumen inicial"),
        Text("The water stored when the plan starts.", "Volumen embalsado al comenzar el plan."),
        Text("from Initial level; one is required", "según Cota inicial; se requiere uno"),
        quantities=_VOLUME,
    ),
    Setting(
        "installed_power",
        Text("Installed power", "Potencia instalada"),
        Text(
            "Of all the turbines together. It caps the output at every hour.",
            "De todas las turbinas juntas. Limita la generación a toda hora.",
        ),
        Text("Maximum turbined volume is required", "se requiere Volumen turbinado máximo"),
        quantities=(Quantity.POWER,),
    ),
    Setting(
        "maximum_turbined_volume",
        Text("Maximum turbined volume", "Volumen turbinado máximo"),
        Text(
            "The turbines' capacity. A flow unit works too.",
            "Capacidad de las turbinas. Admite una unidad de caudal.",
        ),
        Text(
            "Installed power × hours ÷ Efficiency",
            "Potencia instalada × horas ÷ Rendimiento",
        ),
        quantities=WATER,
        aliases=("volumen máximo turbinado",),
    ),
)

_PLAN = (
    Setting(
        "plant_name",
        Text("Plant name", "Nombre de la central"),
        Text("Shown in the titles.", "Aparece en los títulos."),
        Text("no name", "sin nombre"),
        "text",
        aliases=("plant", "name", "central", "nombre"),
    ),
    Setting(
        "start_month",
        Text("Start month", "Mes inicial"),
        Text("The plan's first month, such as Apr 1994.", "Primer mes del plan, como abr 1994."),
        Text("the first with a price and an inflow", "el primero con precio y aporte"),
        "month",
        aliases=("mes de inicio", "first month"),
    ),
    Setting(
        "months",
        Text("Months", "Meses"),
        Text("The length of the plan.", "Duración del plan."),
        Text("up to the last with a price and an inflow", "hasta el último con precio y aporte"),
        "whole",
        (Quantity.MONTHS,),
        "positive",
        MAX_PERIODS,
        aliases=("number of months", "cantidad de meses", "horizon", "horizonte"),
    ),
    Setting(
        "minimum_final_volume",
        Text("Minimum final volume", "Volumen final mínimo"),
        Text(
            "The least stored when the plan ends, or “initial”.",
            "Mínimo embalsado al terminar el plan, o «inicial».",
        ),
        _NONE,
        quantities=_VOLUME,
        choices=(_INITIAL,),
        aliases=("volumen mínimo final",),
    ),
    Setting(
        "minimum_final_level",
        Text("Minimum final level", "Cota final mínima"),
        Text(
            "The lowest level when the plan ends, or “initial”.",
            "Menor cota al terminar el plan, o «inicial».",
        ),
        _NONE,
        quantities=_LEVEL,
        sign="any",
        choices=(_INITIAL,),
        aliases=("cota mínima final", "nivel final mínimo"),
        since=2,
    ),
    Setting(
        "final_water_value",
        Text("Final water value", "Valor final del agua"),
        Text(
            "Counts in the benefit, for the whole final volume.",
            "Se suma al beneficio, por todo el volumen final.",
        ),
        _ZERO,
        quantities=(Quantity.WATER_VALUE,),
        sign="any",
        aliases=("valor del agua final",),
    ),
    Setting(
        "discount_rate",
        Text("Discount rate", "Tasa de descuento"),
        Text(
            "Discounts revenue and the final value from their period's end.",
            "Descuenta los ingresos y el valor final desde el fin de su período.",
        ),
        _ZERO,
        quantities=(Quantity.YEARLY, Quantity.PERCENT),
        since=2,
    ),
)

_WORKS = (
    Setting(
        "minimum_level",
        Text("Minimum level", "Cota mínima"),
        Text("The lowest level at any period's end.", "Menor cota al final de cada período."),
        Text("from Minimum volume", "según Volumen mínimo"),
        quantities=_LEVEL,
        sign="any",
        aliases=("nivel mínimo",),
        since=2,
    ),
    Setting(
        "maximum_level",
        Text("Maximum level", "Cota máxima"),
        Text("The highest level at any period's end.", "Mayor cota al final de cada período."),
        Text("from Maximum volume", "según Volumen máximo"),
        quantities=_LEVEL,
        sign="any",
        aliases=("nivel máximo",),
        since=2,
    ),
    Setting(
        "minimum_volume",
        Text("Minimum volume", "Volumen mínimo"),
        Text("The least stored at any period's end.", "Mínimo embalsado al final de cada período."),
        Text("the bottom of the curve", "el menor de la curva"),
        quantities=_VOLUME,
    ),
    Setting(
        "maximum_volume",
        Text("Maximum volume", "Volumen máximo"),
        Text("The most stored at any period's end.", "Máximo embalsado al final de cada período."),
        Text("the top of the curve", "el mayor de la curva"),
        quantities=_VOLUME,
    ),
    Setting(
        "spillway_capacity",
        Text("Spillway capacity", "Capacidad del vertedero"),
        Text("The largest flow over the spillway.", "Mayor caudal que admite el vertedero."),
        _NONE,
        quantities=(Quantity.FLOW,),
    ),
    Setting(
        "maximum_spilled_volume",
        Text("Maximum spilled volume", "Volumen vertido máximo"),
        Text("The spillway's capacity as a volume.", "Capacidad del vertedero, en volumen."),
        Text("Spillway capacity × seconds", "Capacidad del vertedero × segundos"),
        quantities=WATER,
        aliases=("volumen máximo vertido",),
    ),
    Setting(
        "release_limit",
        Text("Release limit", "Límite de erogación"),
        Text(
            "Caps turbined plus spilled: a number, or “turbine capacity” as in the paper.",
            "Tope de turbinado más vertido: un número, o «capacidad de turbinado» como en el "
            "artículo.",
        ),
        _NONE,
        quantities=WATER,
        choices=(
            Choice(
                "turbine capacity",
                Text("turbine capacity", "capacidad de turbinado"),
                ("capacidad de las turbinas", "capacidad de turbinas"),
            ),
            Choice("none", Text("none", "ninguno"), ("no limit", "sin límite")),
        ),
    ),
    Setting(
        "efficiency",
        Text("Efficiency", "Rendimiento"),
        Text(
            "Energy from water, in the linear model.", "Energía por volumen, en el modelo lineal."
        ),
        Text("the mean of the curve", "el promedio de la curva"),
        quantities=(Quantity.EFFICIENCY,),
        sign="positive",
        aliases=("eficiencia",),
    ),
)

_HEAD = (
    Setting(
        "tailwater_level",
        Text("Tailwater level", "Cota de restitución"),
        Text("The river's level below the plant.", "Cota del río al pie de la central."),
        Text("the lowest on Tailwater", "la menor de Restitución"),
        quantities=_LEVEL,
        sign="any",
        aliases=("tailwater", "nivel de restitución"),
        since=2,
    ),
    Setting(
        "head_loss",
        Text("Head loss", "Pérdida de carga"),
        Text("In the intake and the penstocks.", "En la toma y las tuberías forzadas."),
        _ZERO,
        quantities=_LEVEL,
        aliases=("head losses", "pérdidas de carga"),
        since=2,
    ),
    Setting(
        "turbine_efficiency",
        Text("Turbine efficiency", "Rendimiento de la turbina"),
        Text("Of turbine and generator together.", "De la turbina y el generador juntos."),
        Text("90", "90"),
        quantities=(Quantity.PERCENT,),
        sign="positive",
        maximum=100,
        aliases=(
            "rendimiento de turbina",
            "rendimiento de las turbinas",
            "eficiencia de la turbina",
        ),
        since=2,
    ),
)

_INFLOWS = Setting(
    "inflows",
    Text("Inflows", "Aportes"),
    Text(
        "“total” if each plant's inflows include those of the plants above it, or else “local”.",
        "«totales» si los aportes de cada central incluyen los de las de aguas arriba; si no, "
        "«locales».",
    ),
    Text("local", "locales"),
    "choice",
    choices=(
        Choice("local", Text("local", "locales"), ("incremental", "incrementales", "propios")),
        Choice("total", Text("total", "totales"), ("totals", "natural", "naturales")),
    ),
    since=3,
)
_PONDAGE = Setting(
    "pondage",
    Text("Pondage", "Volumen de regulación"),
    Text(
        "What a plant without a curve can store between hours; 0 for none.",
        "Lo que una central sin curva puede embalsar de unas horas a otras; 0 si no puede.",
    ),
    Text("no limit, with a warning", "sin límite, con una advertencia"),
    quantities=_VOLUME,
    since=3,
)
RIVER_SETTINGS = (_INFLOWS, _PONDAGE)

_TIME = (
    Setting(
        "step",
        Text("Step", "Paso"),
        Text(
            "The length of a period: month, week or day.",
            "Duración de un período: mes, semana o día.",
        ),
        Text("month", "mes"),
        "choice",
        choices=(
            Choice("month", Text("month", "mes"), ("months", "monthly", "meses", "mensual")),
            Choice("week", Text("week", "semana"), ("weeks", "weekly", "semanas", "semanal")),
            Choice("day", Text("day", "día"), ("days", "daily", "días", "diario")),
        ),
        aliases=("time step", "paso de tiempo"),
        since=2,
    ),
    Setting(
        "start_date",
        Text("Start date", "Fecha inicial"),
        Text(
            "The plan's first day. Weeks start on its weekday.",
            "Primer día del plan. Las semanas empiezan ese día.",
        ),
        Text("from Start month", "según Mes inicial"),
        "date",
        aliases=("fecha de inicio",),
        since=2,
    ),
    Setting(
        "periods",
        Text("Periods", "Períodos"),
        Text("How many weeks or days to plan.", "Cuántas semanas o días planificar."),
        Text("as many as fit in Months", "los que quepan en Meses"),
        "whole",
        sign="positive",
        maximum=MAX_PERIODS,
        aliases=("number of periods", "cantidad de períodos"),
        since=2,
    ),
    Setting(
        "bands_from_prices",
        Text("Bands from prices", "Bandas según precios"),
        Text(
            "How many price bands to make in each period from finer prices.",
            "Cuántas bandas formar en cada período con precios más detallados.",
        ),
        Text("those of Price bands", "las de Bandas de precio"),
        "whole",
        sign="positive",
        maximum=MAX_BANDS,
        aliases=("bandas de los precios", "bandas desde precios", "bandas a partir de precios"),
        since=2,
    ),
    Setting(
        "missing_days",
        Text("Missing days allowed", "Días faltantes admitidos"),
        Text(
            "The share of a period that a daily or hourly list may lack.",
            "Parte de un período que puede faltar en una lista diaria u horaria.",
        ),
        _ZERO,
        quantities=(Quantity.PERCENT,),
        maximum=50,
        since=2,
    ),
)

_STUDIES = (
    Setting(
        "price_factors",
        Text("Price factors", "Factores de precio"),
        Text(
            "The scenarios multiply all prices by each of these, such as 0.8; 1; 1.2.",
            "Los escenarios multiplican los precios por cada uno, por ejemplo 0,8; 1; 1,2.",
        ),
        Text("1", "1"),
        "list",
        sign="positive",
    ),
    Setting(
        "price_uncertainty",
        Text("Price uncertainty", "Incertidumbre del precio"),
        Text(
            "For the operating rule: the standard deviation of a month's price.",
            "Para la regla de operación: desvío estándar del precio de un mes.",
        ),
        _ZERO,
        quantities=(Quantity.PERCENT,),
        maximum=100,
    ),
    Setting(
        "flagged_history",
        Text("Flagged history", "Historia señalada"),
        Text(
            "What the rule and the scenarios do with inflows that the checks call gross errors.",
            "Qué hacen la regla y los escenarios con los aportes señalados como errores graves.",
        ),
        Text("leave out", "omitir"),
        "choice",
        choices=(
            Choice("leave out", Text("leave out", "omitir"), ("excluir",)),
            Choice("use", Text("use", "usar")),
        ),
    ),
)

_BOOK = (
    Setting(
        "language",
        Text("Language", "Idioma"),
        Text("Of the results and the messages.", "De los resultados y los mensajes."),
        Text("that of the sheet names", "el de los nombres de las hojas"),
        "choice",
        choices=(
            Choice("en", Text("English", "English"), ("inglés",)),
            Choice("es", Text("Español", "Español"), ("spanish", "castellano")),
        ),
    ),
    Setting(
        "format_version",
        Text("Format version", "Versión del formato"),
        Text(
            "The layout of this workbook. Leave it as it is.",
            "Formato de este libro. No lo cambie.",
        ),
        Text("1", "1"),
        "whole",
        sign="positive",
    ),
)

_PAPER = (
    Setting(
        "head_model",
        Text("Head model", "Modelo de salto"),
        Text(
            "The nonlinear model's efficiency: “curve” reads it from the curve, “paper” takes "
            "Head constant × level.",
            "Rendimiento del modelo no lineal: «curva» lo toma de la curva, «artículo» usa "
            "Constante de salto × cota.",
        ),
        Text("curve", "curva"),
        "choice",
        choices=(
            Choice("curve", Text("curve", "curva")),
            Choice("paper", Text("paper", "artículo")),
        ),
    ),
    Setting(
        "head_constant",
        Text("Head constant", "Constante de salto"),
        Text("The k of the “paper” head model.", "La k del modelo de salto «artículo»."),
        Text("mean efficiency ÷ mean level", "rendimiento medio ÷ cota media"),
        quantities=(Quantity.HEAD_CONSTANT,),
        sign="positive",
    ),
    Setting(
        "example",
        Text("Example", "Ejemplo"),
        Text(
            "“paper” and “printed” add a sheet that compares the results with the paper's.",
            "«paper» y «printed» agregan una hoja que compara los resultados con el artículo.",
        ),
        Text("your own case", "un caso propio"),
        "choice",
        choices=tuple(
            Choice(name, Text(name, name)) for name in ("paper", "printed", "plant", "limay")
        ),
    ),
)

# As the Settings sheet lists them, under these headings.
GROUPS: dict[Text, tuple[Setting, ...]] = {
    Text(
        "Required: a level or a volume, and a power or a turbined volume",
        "Obligatorios: una cota o un volumen, y una potencia o un volumen turbinado",
    ): _REQUIRED,
    Text("The plan and its end", "El plan y su final"): _PLAN,
    Text("The lake and the works", "El embalse y las obras"): _WORKS,
    Text(
        "Head, if the curve has no efficiency or the tailwater varies",
        "Salto, si la curva no tiene rendimiento o la restitución varía",
    ): _HEAD,
    Text("Weeks, days and hourly prices", "Semanas, días y precios horarios"): _TIME,
    Text(
        "The operating rule and the scenarios", "La regla de operación y los escenarios"
    ): _STUDIES,
    Text("This workbook", "Este libro"): _BOOK,
    Text("Only for the paper and the examples", "Solo para el artículo y los ejemplos"): _PAPER,
    Text("Only for a river", "Solo para un río"): RIVER_SETTINGS,
}
SETTINGS: dict[str, Setting] = {one.key: one for group in GROUPS.values() for one in group}

# In a river these are columns of the Plants sheet. The others belong to the whole case.
PLANT_SETTINGS: dict[str, Setting] = {
    one.key: one
    for one in (*_REQUIRED, *_PLAN, *_WORKS, *_HEAD, *_PAPER, _PONDAGE)
    if one.key not in ("plant_name", "start_month", "months", "discount_rate", "example")
}
