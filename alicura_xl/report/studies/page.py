"""What the sheets of the four studies share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from alicura_xl.drawing import charts, theme
from alicura_xl.drawing.page import Page, Placed
from alicura_xl.drawing.sheet import Chart, Series
from alicura_xl.model.case import PlanningCase, Plant
from alicura_xl.model.findings import Finding
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language, Text, sentences
from alicura_xl.report import words
from alicura_xl.report.checks import list_warnings

FORESIGHT = Text("Perfect foresight", "Previsión perfecta")

NO_TRAVEL = Text(
    "A release reaches the plant below within the period.",
    "Lo erogado llega a la central de aguas abajo dentro del período.",
)
_LAST_CHART_ROW = 40  # of a printed page: a chart that starts lower would be cut


def study_page(
    key: str,
    name: Text,
    title: Text,
    case: PlanningCase,
    widths: Sequence[float],
    headline: Text,
    warnings: Sequence[Finding],
    *,
    alarming: bool = False,
) -> Page:
    subtitle = Text(
        "{horizon}. Energy follows {head}.",
        "{horizon}. La energía sigue {head}.",
        horizon=words.horizon(case),
        head=words.head_model(case),
    )
    page = Page(key, name, case.language, title, subtitle, widths)
    page.sheet.tab_color = theme.GREEN
    page.note(headline, theme.ALERT if alarming else theme.HEADLINE)
    # A fixed row near the top; the warnings themselves go last, where they move nothing.
    if warnings:
        text = Text(
            "Warnings: {count}, at the foot of this sheet.",
            "Advertencias: {count}, al pie de esta hoja.",
            count=len(warnings),
        )
        page.note(text, theme.ALERT if any(w.gross for w in warnings) else theme.WARNING)
    else:
        page.note(Text("No warnings.", "Sin advertencias."))
    page.row += 1
    return page


def close_page(
    page: Page, case: PlanningCase, notes: Sequence[Text | None], warnings: Sequence[Finding]
) -> None:
    present = Text(
        "Benefits and water values are present values, at {rate} % a year.",
        "Los beneficios y los valores del agua son valores actuales, al {rate} % anual.",
        rate=100 * case.discount_rate,
    )
    page.note(sentences(*notes, present if case.discount_rate else None))
    list_warnings(page, warnings)


def as_if_true(forecast: Text | None) -> Text | None:
    """Words the caveat of a study that pays each run at the very prices that were forecast."""
    caveat = Text(
        "These figures assume that the forecast comes true.",
        "Estas cifras suponen que el pronóstico se cumple.",
    )
    return sentences(forecast, caveat) if forecast else None


def at_end(name: Text, span: Span) -> Text:
    """A name such as "Level at the month's end". In Spanish, "fin de semana" is the weekend."""
    spanish = "{name} a fin de mes" if span.step == "month" else "{name} al final {of_the}"
    fields = {"name": name, "the": span.words.the, "of_the": span.words.of_the}
    return Text("{name} at {the}'s end", spanish, **fields)


def counted(title: Text, span: Span) -> Text:
    """A title after the step's plural."""
    plural = span.words.plural
    periods = Text(plural.en.capitalize(), plural.es.capitalize())
    return sentences(periods, title)


def chart_lakes(
    page: Page,
    lakes: Sequence[Plant],
    placed: Placed,
    chart_of: Callable[[Text, Placed, charts.Place], Chart],
) -> None:
    """A chart across the page for each lake, from its rows of a table made by `under_each`."""
    for index, lake in enumerate(lakes):
        if page.row - max(page.sheet.page_breaks, default=0) > _LAST_CHART_ROW:
            page.sheet.page_breaks.append(page.row)
        count, place = len(lake.periods), (page.reserve(charts.HEIGHT), 1, page.width)
        title = Text("Level of {name}", "Cota de {name}", name=lake.name)
        page.sheet.charts.append(chart_of(title, placed.part(index * count, count), place))


def level_lines(
    language: Language, placed: Placed, runs: Mapping[str, tuple[Text, str]], bold: str
) -> list[Series]:
    """A line for each run, given by its key with a name and a colour, whose levels are shown."""
    return [
        Series(
            name.render(language),
            placed[f"{key}_level"],
            color,
            width=2.25 if key == bold else 1.25,
        )
        for key, (name, color) in runs.items()
        if f"{key}_level" in placed.columns
    ]
