"""How near to the best a plan is proven to be, in words."""

from __future__ import annotations

from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.report.facts import Fact
from alicura_xl.solve.engine import WARNING_GAP
from alicura_xl.solve.solution import NonlinearSolution

YES = Text("yes", "sí")


def is_doubtful(best: NonlinearSolution) -> bool:
    return best.gap > WARNING_GAP


def verdict(best: NonlinearSolution, money: str) -> Text:
    if best.proven:
        return Text(
            "Both plans are proven best for their model.",
            "Está demostrado que cada plan es el mejor de su modelo.",
        )
    more = {
        "more": words.rounded(best.upper_bound - best.benefit),
        "money": money,
        "share": words.percent(best.gap),
    }
    if is_doubtful(best):
        return Text(
            "The linear plan is proven best. The nonlinear plan is NOT: another might earn up to "
            "{more} {money} ({share} %) more.",
            "El plan lineal es el mejor de su modelo. Del no lineal NO está demostrado: otro "
            "podría ganar hasta {more} {money} ({share} %) más.",
            **more,
        )
    return Text(
        "The linear plan is proven best. No plan can beat the nonlinear one by more than {more} "
        "{money} ({share} %).",
        "El plan lineal es el mejor de su modelo. Ningún plan puede superar al no lineal en más de "
        "{more} {money} ({share} %).",
        **more,
    )


def proof_word(best: NonlinearSolution) -> Text:
    if best.proven:
        return YES
    if is_doubtful(best):
        return Text("NO", "NO")
    return Text("to within {share} %", "a menos de {share} %", share=words.percent(best.gap))


def gap_fact(best: NonlinearSolution) -> Fact:
    return Fact(
        Text("Gap of the nonlinear model", "Brecha del modelo no lineal"),
        best.gap,
        "",
        Text(
            "(Upper bound − benefit) ÷ benefit. At one millionth or less, the plan is proven.",
            "(Cota superior − beneficio) ÷ beneficio. Hasta una millonésima, queda demostrado.",
        ),
        "0.0E+00",
    )


def dual_fact(dual_objective: float, money: str) -> Fact:
    return Fact(
        Text("Dual objective of the linear model", "Objetivo dual del modelo lineal"),
        dual_objective,
        money,
        Text(
            "Equal to the linear benefit, which proves that plan best.",
            "Es igual al beneficio lineal, lo que demuestra que ese plan es el mejor.",
        ),
    )
