"""Where the linear model departs from the plant that was described."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from alicura_xl.drawing.page import Page
from alicura_xl.model.limits import HEAD_KINDS
from alicura_xl.model.text import Text
from alicura_xl.solve.problem import Problem


def list_approximations(page: Page, problems: Sequence[Problem]) -> None:
    if notes := list(_approximations(problems)):
        page.heading(Text("Where the linear model approximates", "Dónde aproxima el modelo lineal"))
        for note in notes:
            page.note(note)
        page.row += 1


def _approximations(problems: Sequence[Problem]) -> Iterator[Text]:
    """Lists the approximations that bear on these plants."""
    if any(problem.efficiency_varies for problem in problems):
        yield Text(
            "Its efficiency is constant, whatever the level of the lake.",
            "Su rendimiento es constante, cualquiera sea la cota del embalse.",
        )
        if any(problem.has(*HEAD_KINDS) for problem in problems):
            yield Text(
                "It counts power and energy at that efficiency, so on the real curve its plan may "
                "pass a limit on power or miss a minimum energy.",
                "Calcula la potencia y la energía con ese rendimiento, por lo que sobre la curva "
                "real su plan puede superar un límite de potencia o no dar una energía mínima.",
            )
    if any(problem.tailwater_loss for problem in problems):
        yield Text(
            "It leaves out the rise of the tailwater with the release.",
            "No considera que la restitución sube con el caudal erogado.",
        )
    if any(problem.area or problem.end_level for problem in problems):
        yield Text(
            "For evaporation and the limits on fall and rise, it takes the lake's shape as "
            "straight at its own plan's volumes. Its values and ranges hold only near that plan.",
            "Para la evaporación y los límites de descenso y ascenso, toma la forma del embalse "
            "como una recta en los volúmenes de su propio plan. Sus valores y rangos solo valen "
            "cerca de ese plan.",
        )
    if any(problem.final_value.concave_hull() is not problem.final_value for problem in problems):
        yield Text(
            "Where the final water value rises with the volume, it uses the mean value over that "
            "stretch, which overvalues a lake that ends inside it.",
            "Donde el valor final del agua crece con el volumen, usa el valor medio de ese tramo, "
            "lo que sobrevalora un embalse que termina dentro de él.",
        )
