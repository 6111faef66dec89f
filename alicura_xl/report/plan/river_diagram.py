"""The river drawn in cells: a box for each plant, as wide as all that flows into it."""

from __future__ import annotations

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page
from alicura_xl.drawing.sheet import Area, Style
from alicura_xl.model.text import Text, render
from alicura_xl.report import words
from alicura_xl.solve.solution import CaseSolution, PlantSolution

_PAGE, _NARROWEST, _GAP = 132, 38, 2  # characters
_ROWS = 4  # a name, two lines and the flow out
_LINE = Style(align="center", valign="center", wrap=True)
_FLOW = _LINE._replace(color=theme.BLUE, bold=True)
_BOX = _LINE._replace(fill=theme.PALE)


def diagram_page(solution: CaseSolution) -> Page:
    outlets = [part for part in solution.plants if not part.below]
    branches = sum(map(_branches, outlets))
    width = min(max(_PAGE / branches, _NARROWEST), 64)
    widths = [width, _GAP] * branches
    widths[-1] = max(_PAGE - sum(widths[:-1]), _GAP)
    page = Page(
        "river",
        Text("River", "Río"),
        solution.case.language,
        Text("The river, from the top down", "El río, de arriba hacia abajo"),
        words.horizon(solution.case),
        widths,
    )
    page.note(
        Text(
            "Flows and power are the nonlinear plan's means. A dark box is a lake, and a light one "
            "a plant that stores nothing.",
            "Los caudales y las potencias son las medias del plan no lineal. Un recuadro oscuro es "
            "un embalse, y uno claro, una central de pasada.",
        )
    )
    last = page.row + 1 + _ROWS * (max(map(_depth, outlets)) - 1)
    _draw_all(page, outlets, last, 1)
    page.row = last + _ROWS + 1
    return page


def _branches(part: PlantSolution) -> int:
    return sum(map(_branches, part.above)) or 1


def _depth(part: PlantSolution) -> int:
    return 1 + max(map(_depth, part.above), default=0)


def _draw_all(page: Page, plants: list[PlantSolution], row: int, left: int) -> None:
    for part in plants:
        right = left + 2 * _branches(part) - 2
        room = sum(page.sheet.widths[column] for column in range(left, right + 1))
        for index, (text, style) in enumerate(_lines(part), row):
            area = Area(index, left, index, right)
            page.write(index, left, text)
            page.sheet.style(area, style)
            page.sheet.heights.setdefault(index, 24 if style is _FLOW else 18)
            page.sheet.fit(index, render(text, page.language), room / 1.1)
            if right > left:
                page.sheet.merges.append(area)
        _draw_all(page, part.above, row - _ROWS, left)
        left = right + 2


def _lines(part: PlantSolution) -> list[tuple[object, Style]]:
    case, plant, plan, problem = part.case, part.plant, part.nonlinear.plan, part.problem
    per_flow, hours = problem.hm3_per_m3s.sum(), sum(span.hours for span in case.spans)
    storage = Text("Run of the river", "De pasada")
    name = _LINE._replace(bold=True, color=theme.NAVY, fill=theme.SKY)
    if plant.reservoir.stores:
        usable = words.rounded(float(problem.max_volume.max() - problem.min_volume.min()))
        storage = Text("{usable} hm³ usable", "{usable} hm³ útiles", usable=usable)
        name = name._replace(color=theme.WHITE, fill=theme.NAVY)
    inflow = Text("no inflow of its own", "sin aporte propio")
    if plant.has_inflow:
        own = words.rounded(float(sum(period.inflow.value for period in plant.periods) / per_flow))
        inflow = Text("own inflow {own} m³/s", "aporte propio de {own} m³/s", own=own)
    earns = Text(
        "Gives {power} MW · earns {benefit} {money}",
        "Entrega {power} MW · gana {benefit} {money}",
        power=words.rounded(float(plan.energy.sum()) / hours),
        benefit=words.rounded(plan.benefit),
        money=case.currency,
    )
    flow = words.rounded(float(plan.release.sum() / per_flow))
    return [
        (plant.name, name),
        (
            Text("{storage} · {inflow}", "{storage} · {inflow}", storage=storage, inflow=inflow),
            _BOX,
        ),
        (earns, _BOX),
        (Text("▼ {flow} m³/s", "▼ {flow} m³/s", flow=flow), _FLOW),
    ]
