"""A run's closing note, for the status bar. The sheets say the rest."""

from __future__ import annotations

import re

from alicura_xl.excel.values import LONGEST_TEXT
from alicura_xl.model.text import Language, Text
from alicura_xl.report.outcome import Outcome

_ROOM = LONGEST_TEXT - 15  # the add-in puts its name first


def closing_note(outcome: Outcome, money: str | None, language: Language) -> str:
    """Words the note for the status bar. A plan's benefit goes first, since little may show."""
    lines = outcome.message.render(language).split("\n")
    if money is not None:
        horizon, decision, *_ = lines
        lines = [_benefits(outcome, money).render(language), horizon, decision]
    return _whole_sentences(". ".join(line.removesuffix(".") for line in lines) + ".")


def _benefits(outcome: Outcome, money: str) -> Text:
    best = outcome.data["nonlinear"]
    return Text(
        "Benefit: nonlinear {nonlinear:,.2f} {money}{doubt}, linear {linear:,.2f} {money}",
        "Beneficio: no lineal {nonlinear:,.2f} {money}{doubt}, lineal {linear:,.2f} {money}",
        nonlinear=best["benefit"],
        linear=outcome.data["linear"]["benefit"],
        money=money,
        doubt="" if best["proven"] else Text(" (not proven best)", " (óptimo no demostrado)"),
    )


def _whole_sentences(words: str) -> str:
    """Cuts a text after a sentence, or else after a word: half a figure would mislead."""
    if len(words) <= _ROOM:
        return words
    fitting = re.match(r".*\. ", words[:_ROOM]) or re.match(r".* ", words[:_ROOM])
    return f"{fitting[0] if fitting else ''}…"
