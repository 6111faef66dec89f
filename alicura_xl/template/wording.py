"""The title and the help of each input sheet.

The reader takes a unit above a table for that table's, so the help of a series names none.
"""

from collections.abc import Sequence

from alicura_xl.drawing.sheet import Area, Validation
from alicura_xl.model import vocabulary
from alicura_xl.model.field import Field
from alicura_xl.model.layout import BANDS
from alicura_xl.model.settings import unit_name
from alicura_xl.model.text import Language, Text
from alicura_xl.model.units import WATER, Quantity, unit_words

TITLES = {
    "settings": Text("Settings", "Configuración"),
    "prices": Text("Table I. Monthly energy prices", "Tabla I. Precios mensuales de la energía"),
    "flows": Text("Table II. Mean inflow by month", "Tabla II. Caudales medios entrantes"),
    "volumes": Text("Table III. Inflow volume by month", "Tabla III. Volúmenes entrantes"),
    "curve": Text("Table IV. The reservoir's curve", "Tabla IV. Curva del embalse"),
    "tailwater": Text("Tailwater", "Restitución"),
    "plants": Text("The river's plants", "Centrales del río"),
    "limits": Text("Operating limits", "Límites de operación"),
    "bands": Text("Price bands", "Bandas de precio"),
    "actual": Text("Actual operation", "Operación real"),
}

HELP = {
    "settings": Text(
        "Fill in the yellow cells. Only the first group is required; the last column says what a "
        "blank means. To work in another unit, change it in the Unit column.",
        "Complete las celdas amarillas. Solo el primer grupo es obligatorio; la última columna "
        "dice qué significa una celda vacía. Para usar otra unidad, cámbiela en la columna Unidad.",
    ),
    "prices": Text(
        "One row a year, labelled like 1994/95; the months may start with any. A list of dates and "
        "values works too. For another currency or unit, change the heading above the months.",
        "Una fila por año, con un rótulo como 1994/95; puede empezar en cualquier mes. También "
        "sirve una lista de fechas y valores. Para otra moneda o unidad, cambie el título sobre "
        "los meses.",
    ),
    "flows": Text(
        "One row a year, labelled like 1994/95. A flow is used where Table III is blank. Enter the "
        "whole record: the operating rule and the scenarios learn from it.",
        "Una fila por año, con un rótulo como 1994/95. El caudal se usa donde la Tabla III está "
        "vacía. Cargue todo el registro: la regla de operación y los escenarios se basan en él.",
    ),
    "volumes": Text(
        "A filled cell is used as it is. A blank one is converted from Table II, with the month's "
        "calendar length. One of the two tables is enough.",
        "Una celda con valor se usa tal cual. Una vacía se calcula con la Tabla II y la duración "
        "real del mes. Basta con una de las dos tablas.",
    ),
    "curve": Text(
        "Two rows or more, in any order; the volume must rise with the level. Without "
        "efficiencies, give Tailwater level on Settings. The columns Area and Final water value "
        "are optional. For another unit, change it in the header.",
        "Dos filas o más, en cualquier orden; el volumen debe crecer con la cota. Sin "
        "rendimientos, indique Cota de restitución en Configuración. Las columnas Área y Valor "
        "final del agua son opcionales. Para usar otra unidad, cámbiela en el encabezado.",
    ),
    "tailwater": Text(
        "Optional: the river's level below the plant against the total release, where it rises "
        "enough to cost head. It is taken as straight between rows, and level beyond them.",
        "Opcional: la cota del río al pie de la central según la erogación total, si sube tanto "
        "que resta salto. Se toma recta entre filas, y constante fuera de ellas.",
    ),
    "plants": Text(
        "A row for each plant; leave Flows into blank for the last. Any setting of a plant may be "
        "a column. A plant with an Efficiency and no curve stores only its Pondage, between "
        "hours. Water reaches the plant below within the period.",
        "Una fila por central; deje Descarga en vacío en la última. Cualquier parámetro de una "
        "central puede ser una columna. Una central con Rendimiento y sin curva solo "
        "embalsa su Volumen de regulación, entre horas. El "
        "agua llega a la central siguiente dentro del período.",
    ),
    "limits": Text(
        "Optional; a blank cell sets no limit. A row holds from Month to Until, both included: "
        "write dates, or months' names or All for every year. A dated row replaces the others. "
        "Volumes and levels are those at the period's end, and release is turbined plus spilled. "
        "To change a unit, click its header and choose from the list. The grey row is an "
        "example of an outage, and is not applied.",
        "Opcional; una celda vacía no impone límite. Una fila rige entre Mes y Hasta, ambos "
        "incluidos: escriba fechas, o nombres de mes o Todos para cada año. Una fila con fecha "
        "reemplaza a las demás. Volúmenes y cotas son los del final del período, y la erogación es "
        "turbinado más vertido. Para cambiar una unidad, haga clic en su encabezado y elíjala. "
        "La fila gris es un ejemplo de parada, y no se aplica.",
    ),
    "bands": Text(
        "Optional. Each band has its hours' share of the turbines, and sells at the month's price "
        "times its factor. The hours must add up to 24. Leave Month blank for all months; rows "
        "with a month's name or a date replace the others for that month.",
        "Opcional. Cada banda tiene la parte de las turbinas que corresponde a sus horas, y vende "
        "al precio del mes por su factor. Las horas deben sumar 24. Deje Mes vacío para todos los "
        "meses; las filas con un mes o una fecha reemplazan a las demás ese mes.",
    ),
    "actual": Text(
        "Optional: what the plant really did, for the retrospective test. One row a month or a "
        "day, with the volume or the level at its end. If you know only the total outflow, put it "
        "in a column headed Release.",
        "Opcional: lo que la central hizo realmente, para la prueba retrospectiva. Una fila por "
        "mes o por día, con el volumen o la cota al final. Si solo conoce el total erogado, "
        "cárguelo en una columna titulada Erogado.",
    ),
}

# Where a river's sheet differs from one plant's.
RIVER_HELP = {
    "curve": Text(
        "Two rows or more for each plant that stores water; the volume must rise with the level. "
        "Without efficiencies, give the plant's Tailwater level on Plants.",
        "Dos filas o más por cada central que embalsa; el volumen debe crecer con la cota. Sin "
        "rendimientos, indique su Cota de restitución en Centrales.",
    ),
    "settings": Text(
        "These hold for the whole river. Each plant's own are on the sheet Plants.",
        "Rigen para todo el río. Los de cada central están en la hoja Centrales.",
    ),
    "volumes": Text(
        "Each plant's own inflow, without the water from the plants above. A plant that has none "
        "needs no column.",
        "El aporte propio de cada central, sin el agua de las de arriba. La que no tiene no "
        "necesita columna.",
    ),
}

_LONGEST_LIST = 255  # characters; Excel takes no more in a drop-down
NOTES = Text("Notes", "Notas")
# A row of Limits that is all text, and so limits nothing: its dates, its power and what it is.
OUTAGE = (
    *(Text(f"e.g. {value}", f"ej. {value}") for value in vocabulary.EXAMPLE_OUTAGE),
    Text("An example of an outage", "Un ejemplo de parada"),
)
BAND_NAMES = (Text("Peak", "Pico"), Text("Rest", "Resto"), Text("Valley", "Valle"))


def header(known: Field, language: Language) -> str:
    label = known.label.render(language)
    if not known.quantities or known in BANDS.fields:
        return label
    return f"{label} ({unit_name(known.quantities[0]).render(language)})"


def unit_choices(quantities: Sequence[Quantity], language: Language, *, passes: bool) -> list[str]:
    """The units of a drop-down. An amount that `passes` is offered by the month, week and day."""
    symbols = [symbol for quantity in quantities for symbol in quantity.value[:2]]
    if passes and set(quantities) == set(WATER):
        symbols = ["hm³", "hm³/month", "hm³/week", "hm³/day", "m³/s", "ft³/s"]
    elif Quantity.DEPTH in quantities:
        symbols = ["mm/month", "mm/day"]
    elif len(quantities) == 1 or Quantity.YEARLY in quantities:
        symbols = list(quantities[0].value)
    return [unit_words(symbol).render(language) for symbol in symbols]


def unit_list(area: Area, choices: Sequence[str], language: Language) -> list[Validation]:
    """A drop-down that only suggests, since the reader knows more units than a list can hold."""
    note = Text(
        "This is not on the list. You may keep it: Check inputs shows how it is read.",
        "Esto no está en la lista. Puede dejarlo: Revisar datos muestra cómo se lee.",
    )
    fitting = [
        one for n, one in enumerate(choices, 1) if len(",".join(choices[:n])) <= _LONGEST_LIST
    ]
    is_useful = len(fitting) > 1 and not any("," in one for one in fitting)
    return (
        [Validation(area, note.render(language), tuple(fitting), strict=False)] if is_useful else []
    )
