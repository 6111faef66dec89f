"""What `Summary` says of the ponds that limit a plan."""

from __future__ import annotations

import numpy as np

from alicura_xl.drawing.page import Page
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.text import Text, sentences
from alicura_xl.solve.solution import CaseSolution, PlantSolution

ABOUT_RUN_ABOVE = Text(
    "The cheapest hours in which the turbines run. The pond keeps some dearer hours below full "
    "power.",
    "Las horas más baratas en que se turbina. La regulación no alcanza para ir a plena potencia en "
    "todas las más caras.",
)


def pond_binds(solution: PlantSolution) -> np.ndarray:
    """Returns, for each period, whether the nonlinear plan uses all of the plant's pond."""
    return solution.nonlinear.marginals.binds(LimitKind.PONDAGE)


def list_ponds(page: Page, solution: CaseSolution) -> None:
    limited = [part for part in solution.plants if pond_binds(part).any()]
    if not limited:
        return
    page.heading(Text("Where the pond limits the plan", "Dónde la regulación limita el plan"))
    for part in limited:
        page.note(_of_plant(part))
    page.note(_assumptions(limited))
    page.row += 1


def _of_plant(part: PlantSolution) -> Text:
    binds = pond_binds(part)
    pond = part.plant.periods[int(binds.argmax())].tightest(LimitKind.PONDAGE)[0]
    return Text(
        "{name}, {volume} hm³, limits the water that goes to the dear hours in {count} of "
        "{total} {periods}. The turbines then run in cheaper hours too, before they are at full "
        "power in the dearer ones.",
        "{name}, de {volume} hm³, limita el agua que va a las horas caras en {count} de {total} "
        "{periods}. Las turbinas funcionan entonces también en horas más baratas, sin llegar a "
        "plena potencia en las más caras.",
        name=part.case.at_plant(pond.name, part.index),
        volume=pond.value,
        count=int(binds.sum()),
        total=len(binds),
        periods=part.case.spans[0].words.plural,
    )


def _assumptions(limited: list[PlantSolution]) -> Text:
    words = limited[0].case.spans[0].words
    even = Text(
        "The water is taken to arrive evenly through {the}.",
        "Se supone que el agua llega en forma pareja a lo largo {of_the}.",
        the=words.the,
        of_the=words.of_the,
    )
    from_above = Text(
        "So is the water from above, although the plant above may release it in its own dear "
        "hours. If it arrives within those, the plant earns more than is shown, unless it must "
        "spill that peak.",
        "También la de aguas arriba, aunque la central superior la erogue en sus horas caras. Si "
        "llega dentro de esas horas, la central gana más que lo indicado, salvo que deba verter "
        "ese pico.",
    )
    one_block = Text(
        "The dear hours of typed bands are taken as one block a day.",
        "Las horas caras de las bandas ingresadas se toman como un solo bloque por día.",
    )
    few_percent = Text(
        "On hourly prices the benefit is an estimate. With fewer than 12 bands it can be several "
        "percent too low. For a lake it can be a few percent too high, if the pond is a large part "
        "of a period's water.",
        "Con precios horarios el beneficio es una estimación. Con menos de 12 bandas puede quedar "
        "varios puntos porcentuales por debajo del real. En un embalse puede superarlo en unos "
        "pocos, si su volumen útil es una parte grande del agua de un período.",
    )
    is_hourly = any((pond_binds(part) & part.problem.has_draw_curve).any() for part in limited)
    is_typed = any((pond_binds(part) & ~part.problem.has_draw_curve).any() for part in limited)
    is_fed = any(part.above for part in limited)
    return sentences(
        even,
        from_above if is_fed else None,
        one_block if is_typed else None,
        few_percent if is_hourly else None,
    )
