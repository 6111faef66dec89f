"""What the function wizard and the Help page say of the cell functions."""

from typing import NamedTuple

from alicura_xl.excel.labels import COPY_LABELS, COPY_TIPS, LABELS, TIPS
from alicura_xl.model.text import Language, Text


class Function(NamedTuple):
    description: Text
    arguments: dict[str, Text]  # in order; an optional one is in brackets

    @property
    def ranges(self) -> list[str]:
        """The names of the arguments that stand in for input sheets."""
        return [argument.strip("[]") for argument in self.arguments if argument in _RANGES]

    @property
    def values(self) -> list[str]:
        """The names of the others."""
        return [argument.strip("[]") for argument in self.arguments if argument not in _RANGES]


_MODEL = Text(
    '"nonlinear" (the default), where efficiency depends on the level, or "linear".',
    '"no lineal" (si se omite), con rendimiento según la cota, o "lineal".',
)
_PERIOD = Text(
    'A date in the month, week or day, or a text such as "Aug 1994".',
    'Una fecha del mes, la semana o el día, o un texto como "ago 1994".',
)
_OWN_CURVE = Text(
    "The curve with its headers. Without it, this workbook's curve sheet is read.",
    "La curva con sus encabezados. Si se omite, se lee la hoja de la curva de este libro.",
)
_PLANT = Text(
    "In a river, the plant's name. Without it, SOLVE and BENEFIT give the whole river.",
    "En un río, el nombre de la central. Si se omite, SOLVE y BENEFIT dan todo el río.",
)
_RANGES = {
    "[prices]": Text(
        "The price table with its headers. Give prices, inflows, curve and settings together, or "
        "none of them to read this workbook's input sheets.",
        "La tabla de precios con sus encabezados. Indique juntos precios, aportes, curva y "
        "configuración, o ninguno para leer las hojas de datos de este libro.",
    ),
    "[inflows]": Text(
        "The inflow table with its headers.", "La tabla de aportes con sus encabezados."
    ),
    "[curve]": Text(
        "Level, volume and efficiency, with their headers.",
        "Cota, volumen y rendimiento, con sus encabezados.",
    ),
    "[settings]": Text(
        "Two columns: the settings' names and their values.",
        "Dos columnas: los nombres de los parámetros y sus valores.",
    ),
    "[limits]": Text(
        "The operating limits with their headers, if there are any.",
        "Los límites de operación con sus encabezados, si los hay.",
    ),
    "[bands]": Text(
        "The price bands with their headers, if there are any.",
        "Las bandas de precio con sus encabezados, si las hay.",
    ),
    "[tailwater]": Text(
        "The tailwater's flow and level with their headers, if it varies.",
        "El caudal y la cota de restitución con sus encabezados, si varía.",
    ),
}

# The build writes each function's VBA from this. A new argument goes last.
FUNCTIONS = {
    "ALICURA_SOLVE": Function(
        Text(
            "Solves the reservoir's plan and returns a table. On bad input it returns an error, "
            "with the reason in the next cell.",
            "Resuelve el plan del embalse y devuelve una tabla. Si hay datos erróneos devuelve un "
            "error, con el motivo en la celda contigua.",
        ),
        {
            "[table]": Text(
                '"VI", the plan (the default), "V", "VII", "VIII", "summary", "limits", "checks", '
                '"inputs", "decision", "months", "years", "operation" or "limit_totals"; in a '
                'river also "plants" or "river".',
                '"VI", el plan (si se omite), "V", "VII", "VIII", "resumen", "límites", '
                '"controles", "inputs", "decision", "months", "years", "operación" o '
                '"limit_totals"; en un río, también "plants" o "river".',
            ),
            **_RANGES,
            "[plant]": _PLANT,
        },
    ),
    "ALICURA_BENEFIT": Function(
        Text("The benefit of the best plan.", "El beneficio del mejor plan."),
        {"[model]": _MODEL, **_RANGES, "[plant]": _PLANT},
    ),
    "ALICURA_WATER_VALUE": Function(
        Text(
            "What one hm³ of inflow is worth in a period of the plan.",
            "El valor de un hm³ de aporte en un período del plan.",
        ),
        {
            "month": _PERIOD,
            "[model]": _MODEL,
            "[side]": Text(
                '"more" (the default), the gain from more water, or "less", the loss from less.',
                '"más" (si se omite), la ganancia con más agua, o "menos", la pérdida con menos.',
            ),
            **_RANGES,
            "[plant]": _PLANT,
        },
    ),
    "ALICURA_RELEASE": Function(
        Text(
            "The release in hm³ that the operating rule recommends for a month.",
            "El volumen erogado, en hm³, que la regla de operación recomienda para un mes.",
        ),
        {
            "[month]": Text(
                "A date in a period of the horizon. The default is the first period.",
                "Una fecha de un período del horizonte. Si se omite, el primer período.",
            ),
            "[volume]": Text(
                "The volume stored at the start of the month, in hm³. Only the first month has a "
                "default, the initial volume.",
                "El volumen embalsado al comienzo del mes, en hm³. Solo se puede omitir en el "
                "primer mes, que usa el volumen inicial.",
            ),
            "[inflow]": Text(
                "The month's inflow, in hm³. The default is that of the inputs.",
                "El aporte del mes, en hm³. Si se omite, el de los datos.",
            ),
            "[price]": Text(
                "The month's price per MWh. The default is that of the inputs.",
                "El precio del mes por MWh. Si se omite, el de los datos.",
            ),
            **_RANGES,
            "[plant]": _PLANT,
        },
    ),
    "ALICURA_LEVEL": Function(
        Text("The level in m at a stored volume.", "La cota, en m, para un volumen embalsado."),
        {
            "volume": Text("In hm³: one value or a range.", "En hm³: un valor o un rango."),
            "[curve]": _OWN_CURVE,
            "[plant]": _PLANT,
        },
    ),
    "ALICURA_VOLUME": Function(
        Text(
            "The stored volume in hm³ at a level.", "El volumen embalsado, en hm³, para una cota."
        ),
        {
            "level": Text("In m: one value or a range.", "En m: un valor o un rango."),
            "[curve]": _OWN_CURVE,
            "[plant]": _PLANT,
        },
    ),
    "ALICURA_VALUE": Function(
        Text(
            "One figure of the sheet Operation, for a period and a plant.",
            "Una cifra de la hoja Plan de operación, para un período y una central.",
        ),
        {
            "column": Text(
                'A header of that sheet, such as "release", "level", "energy" or "water value".',
                'Un encabezado de esa hoja, como "erogado", "cota", "energía" o "valor del agua".',
            ),
            "period": _PERIOD,
            "[plant]": Text("In a river, the plant's name.", "En un río, el nombre de la central."),
            **_RANGES,
        },
    ),
}

_STEPS = [
    (Text("Getting started", "Primeros pasos"), None),
    (
        Text("1. Inputs", "1. Datos"),
        Text(
            "Press New workbook, then fill in the settings, the prices, the inflows and the curve.",
            "Pulse Libro nuevo y complete la configuración, los precios, los aportes y la curva.",
        ),
    ),
    (
        Text("2. Results", "2. Resultados"),
        Text(
            "Press Solve. The result sheets are rewritten at each run; to keep one, rename or copy "
            "it. Your formulas and charts may point at their cells.",
            "Pulse Resolver. Las hojas de resultados se reescriben en cada cálculo; para conservar "
            "una, cámbiele el nombre o cópiela. Sus fórmulas y gráficos pueden apuntar a ellas.",
        ),
    ),
    (
        Text("If something fails", "Si algo falla"),
        Text(
            "Press Check inputs. If the buttons themselves fail, press Solve a copy, and to find "
            "the cause run this in a terminal: {doctor}",
            "Pulse Revisar datos. Si fallan los propios botones, pulse Resolver una copia, y para "
            "hallar la causa ejecute esto en una terminal: {doctor}",
        ),
    ),
]
_SHARED_RANGES = Text("Inputs as ranges (optional)", "Datos como rangos (opcional)")


def help_page(language: Language) -> list[tuple[str, str]]:
    """Topics with their explanations. A heading has none."""
    rows: list[tuple[Text | str, Text | None]] = [*_STEPS, (Text("Buttons", "Botones"), None)]
    rows += [(LABELS[button], tip) for button, tip in TIPS.items()]
    rows += [(COPY_LABELS[button], tip) for button, tip in COPY_TIPS.items()]
    rows.append((Text("Cell functions (Windows)", "Funciones de celda (Windows)"), None))
    for name, (description, arguments) in FUNCTIONS.items():
        rows.append((name, description))
        rows += [(f"    {a}", text) for a, text in arguments.items() if text is not _RANGES.get(a)]
    rows += [(_SHARED_RANGES, None), *((f"    {a}", text) for a, text in _RANGES.items())]
    return [
        (
            topic if isinstance(topic, str) else topic.render(language),
            text.render(language) if text else "",
        )
        for topic, text in rows
    ]
