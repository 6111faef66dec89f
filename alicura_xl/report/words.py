"""Terms and columns that several sheets share."""

from __future__ import annotations

from collections.abc import Sequence

from alicura_xl.drawing.table import Column
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.spans import Days, Span
from alicura_xl.model.text import Text

LINEAR = Text("Linear model", "Modelo lineal")
NONLINEAR = Text("Nonlinear model", "Modelo no lineal")
BENEFIT = Text("Benefit", "Beneficio")
PRICE = Text("Price", "Precio")
INFLOW = Text("Inflow", "Aporte")
VOLUME = Text("Volume", "Volumen embalsado")
TURBINED = Text("Turbined", "Volumen turbinado")
SPILLED = Text("Spilled", "Volumen vertido")
RELEASE = Text("Release", "Volumen erogado")
LEVEL = Text("Level", "Cota")
ENERGY = Text("Energy", "Energía")
REVENUE = Text("Revenue", "Ingreso")
WATER_VALUE = Text("Water value", "Valor del agua")
SHORTFALL = Text("Shortfall", "Incumplimiento")
RULE = Text("Rule", "Regla")
INFLOWS_FROM = Text("Inflows from", "Aportes desde")
MONTH = Text("Month", "Mes")
STEPS = {"month": MONTH, "week": Text("Week of", "Semana del"), "day": Text("Day", "Día")}
PLANT = Text("Plant", "Central")
OWN_INFLOW = Text("Own inflow", "Aporte propio")
IF_TRUE = Text(
    "Over the whole horizon, if its inflows and prices come true.",
    "En todo el horizonte, si se cumplen sus aportes y precios.",
)
TOTAL = Text("Total", "Total")
MEAN_RELEASE = Text("Mean release", "Caudal erogado")
FINAL_VOLUME = Text("Final volume", "Volumen final")
FINAL_LEVEL = Text("Final level", "Cota final")
END_LEVEL = Text("Level at the end", "Cota al final")
RUN_ABOVE = Text("Run at prices above", "Turbinar a precios mayores que")
ABOUT_RUN_ABOVE = Text(
    "Hours that pay more run at full power, and those that pay less pass only the minimum flow. "
    "Those at this very price take the rest of the release.",
    "Las horas que pagan más van a plena potencia, y las que pagan menos solo pasan el caudal "
    "mínimo. Las de ese mismo precio llevan el resto de lo erogado.",
)
FOR_THE_RIVER = Text(
    "Values are gains of the whole river, wherever they are earned.",
    "Los valores son ganancias de todo el río, dondequiera que se obtengan.",
)
ABOUT_OWN_INFLOW = Text(
    "An inflow is the plant's own, without the water from above.",
    "Un aporte es el propio de la central, sin el agua de arriba.",
)
FROM_ABOVE = Text("From above", "De aguas arriba")
CELL = Text("Cell", "Celda")
VALUE = Text("Value", "Valor")
UNIT = Text("Unit", "Unidad")
NOTE = Text("Note", "Nota")


def month_column(months: Sequence[Span | None], title: Text | None = None) -> Column:
    """Its key is "month" whatever the step, since scripts use it."""
    steps = {span.step for span in months if span} or {"month"}
    title = title or (STEPS[steps.pop()] if len(steps) == 1 else Text("Period", "Período"))
    width = 13 if any(isinstance(span, Days) for span in months) else 11
    return Column("month", title, months, number_format=None, width=width)


def period_keys(spans: Sequence[Span]) -> dict[str, list[str]]:
    """Returns each period's month and first day, for the JSON."""
    return {
        "months": [span.month.iso for span in spans],
        "periods": [span.first.isoformat() for span in spans],
    }


def text_column(key: str, title: Text, values: Sequence[object], width: float = 12) -> Column:
    return Column(key, title, values, number_format=None, width=width)


def horizon(case: PlanningCase) -> Text:
    """The subtitle that says which case a sheet is about."""
    name: Text | str = f"{case.name} · " if case.name else ""
    if case.example == "limay":
        name = Text(
            "{name}An illustration, with assumed figures · ",
            "{name}Ilustración, con cifras supuestas · ",
            name=name,
        )
    first, last = case.spans[0], case.spans[-1]
    if first == last and first.step != "week":
        return Text("{name}{first}", "{name}{first}", name=name, first=first)
    if first.step == "month":
        return Text(
            "{name}{first} to {last}", "{name}{first} a {last}", name=name, first=first, last=last
        )
    return Text(
        "{name}{first} to {last}, by the {step}",
        "{name}{first} al {last}, por {step}",
        name=name,
        first=first,
        last=Days(last.last),
        step=first.words.name,
    )


def present_values(case: PlanningCase) -> Text | None:
    if not case.discount_rate:
        return None
    return Text(
        "Benefits, water values and limit values are present values on {day}, at {rate} % a year.",
        "Los beneficios y los valores del agua y de los límites son valores actuales al {day}, al "
        "{rate} % anual.",
        day=Days(case.spans[0].first),
        rate=100 * case.discount_rate,
    )


def rounded(money: float) -> float:
    """Rounds money for a sentence, where the cents of a large sum are noise."""
    return float(round(money)) if abs(money) >= 100 else money


def percent(share: float) -> float:
    """Rounds a percentage to two significant figures, or to a whole number."""
    return float(f"{100 * share:.2g}" if abs(share) < 0.1 else round(100 * share))


def in_band(variable: Text, band: str) -> Text:
    """The variable's name, with the band's where the case has bands."""
    if not band:
        return variable
    return Text("{variable}, {band}", "{variable}, {band}", variable=variable, band=band)


def head_model(case: PlanningCase) -> Text:
    if case.plants[0].reservoir.head_model == "paper":
        return Text("the paper's head line", "la recta de cota del artículo")
    return Text("the efficiency at each level", "el rendimiento de cada cota")
