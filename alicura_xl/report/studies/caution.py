"""The price of the rule's caution, as a sentence, as keys of the JSON and as rows of a sheet."""

from __future__ import annotations

import math

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page
from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.report.facts import Fact, draw_facts
from alicura_xl.studies.caution import Caution

_NOTABLE = 0.01  # of the benefit: a smaller cost stays out of the headline


def caution_note(caution: Caution, money: str) -> Text | None:
    if not caution.share >= _NOTABLE:
        return None
    return Text(
        "Caution has a price: if median inflows follow, guarding against drier and wetter years "
        "costs {cost} {money} over the horizon, {share} % of what a plan for those inflows earns.",
        "La cautela tiene un precio: si siguen aportes medianos, cubrirse de años más secos y más "
        "húmedos cuesta {cost} {money} en el horizonte, el {share} % de lo que gana un plan para "
        "esos aportes.",
        cost=words.rounded(caution.cost),
        money=money,
        share=words.percent(caution.share),
    )


def caution_data(caution: Caution) -> dict[str, float]:
    return {"cost": caution.cost, "rule_benefit": caution.rule, "best_benefit": caution.best}


def draw_caution(page: Page, caution: Caution, money: str) -> None:
    page.heading(Text("If median inflows follow", "Si siguen aportes medianos"))
    if math.isnan(caution.cost):
        unknown = Text(
            "The price of the rule's caution was not measured for a case this large or this tight. "
            "Backtest shows what the rule earns.",
            "El precio de la cautela de la regla no se midió en un caso tan grande o tan ajustado. "
            "La Prueba histórica muestra lo que gana la regla.",
        )
        page.note(unknown)
        return
    rows = [
        (
            Text("Best plan", "Mejor plan"),
            caution.best,
            Text(
                "The horizon's benefit, planned for those inflows alone.",
                "El beneficio del horizonte, planificado solo para esos aportes.",
            ),
        ),
        (
            words.RULE,
            caution.rule,
            Text(
                "The same for the rule, which also allows for drier and wetter years.",
                "Lo mismo con la regla, que prevé también años más secos y más húmedos.",
            ),
        ),
        (
            Text("Price of caution", "Precio de la cautela"),
            caution.cost,
            Text(
                "The difference. Limits that are hard to meet in a drought or a flood raise it.",
                "La diferencia. Crece con límites difíciles de cumplir en sequías o crecidas.",
            ),
        ),
    ]
    draw_facts(page, [Fact(name, value, money, note, theme.WHOLE) for name, value, note in rows])
