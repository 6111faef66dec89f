"""How firm the first period's decision is: the releases that earn nearly as much."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from alicura_xl.drawing.page import Page
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.by_plant import plant_column
from alicura_xl.report.facts import Fact
from alicura_xl.solve.engine import FIRM_LOSS
from alicura_xl.solve.solution import CaseSolution

_ENDS = {
    "lowest_release": Text("Lowest good release", "Menor erogación casi óptima"),
    "highest_release": Text("Highest good release", "Mayor erogación casi óptima"),
}


def _meaning(solution: CaseSolution) -> Text:
    return Text(
        "A first release between these two loses at most {share} % of the benefit, or {loss} "
        "{money}, if the rest of the plan adjusts.",
        "Una primera erogación entre estas dos pierde como máximo el {share} % del beneficio, o "
        "{loss} {money}, si se ajusta el resto del plan.",
        share=100 * FIRM_LOSS,
        loss=words.rounded(FIRM_LOSS * abs(solution.nonlinear.benefit)),
        money=solution.case.currency,
    )


def range_facts(solution: CaseSolution) -> Iterator[Fact]:
    """One lake's range, as rows of its decision."""
    [(low, high)], size = solution.release_ranges, solution.case.spans[0].hm3_per_m3s
    flows = Text(
        "The range is {low:,.2f} to {high:,.2f} m³/s. A wide one means that the decision matters "
        "little.",
        "El rango va de {low:,.2f} a {high:,.2f} m³/s. Si es amplio, la decisión importa poco.",
        low=low / size,
        high=high / size,
    )
    yield Fact(_ENDS["lowest_release"], low, "hm³", _meaning(solution))
    yield Fact(_ENDS["highest_release"], high, "hm³", flows)


def range_columns(solution: CaseSolution) -> list[Column]:
    ends = zip(_ENDS.items(), np.transpose(solution.release_ranges), strict=True)
    return [Column(key, title, values, "hm³") for (key, title), values in ends]


def draw_river_ranges(page: Page, solution: CaseSolution) -> None:
    size, (low, high) = solution.case.spans[0].hm3_per_m3s, range_columns(solution)
    volumes = [
        low,
        Column("release", words.RELEASE, solution.nonlinear.plan.releases[:, 0], "hm³"),
        high,
    ]
    titles = Text("Lowest", "Menor"), words.MEAN_RELEASE, Text("Highest", "Mayor")
    flows = [
        Column(f"{one.key}_flow", title, np.array(one.values) / size, "m³/s")
        for one, title in zip(volumes, titles, strict=True)
    ]
    page.heading(Text("How firm the decision is", "Qué tan firme es la decisión"))
    names = plant_column([plant.name for plant in solution.case.plants])
    page.table(Table([names, *volumes, *flows]))
    one_at_a_time = Text(
        "Each range is for one plant at a time, and the others' releases may have to move with it. "
        "A wide range means that the decision matters little.",
        "Cada rango vale para una central por vez, y las erogaciones de las demás pueden tener que "
        "acompañarla. Si el rango es amplio, la decisión importa poco.",
    )
    page.note(sentences(_meaning(solution), one_at_a_time))
    page.row += 1
