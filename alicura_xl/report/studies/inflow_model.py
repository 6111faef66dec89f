"""The inflows that the rule expects, beside those of the record."""

from __future__ import annotations

import numpy as np

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page, table_page
from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.studies.inflow_model import mean_inflows
from alicura_xl.studies.policies.sdp import StochasticDP
from alicura_xl.studies.record import Record
from alicura_xl.studies.seasons import per_year, season_of

_FIGURES = {
    "mean": Text("Mean", "Media"),
    "lowest": Text("Lowest", "El menor"),
    "highest": Text("Highest", "El mayor"),
}


def model_table(policy: StochasticDP, record: Record) -> Table:
    """Tabulates the model for the horizon's first year, which the later ones repeat."""
    model, spans = policy.inflows, policy.case.spans[: per_year(record.first)]
    known = np.isfinite(record.values)
    samples = [record.values[known & (record.seasons == season_of(span))] for span in spans]
    seen = [(s.mean(), s.min(), s.max()) if len(s) else (np.nan,) * 3 for s in samples]
    states = list(map(model.states, spans))
    taken = [mean_inflows(model, spans), [s[0] for s in states], [s[-1] for s in states]]
    sides = [
        ("record", Text("The record", "El registro"), np.array(seen).T),
        ("model", Text("The rule's model", "El modelo de la regla"), np.array(taken)),
    ]
    columns = [
        Column(f"{side}_{key}", title, values, "hm³", group=group, width=12)
        for side, group, rows in sides
        for (key, title), values in zip(_FIGURES.items(), rows, strict=True)
    ]
    years = Column(
        "years", Text("Inflows seen", "Aportes vistos"), list(map(len, samples)), "", "0"
    )
    return Table([words.month_column(spans), *columns, years])


def model_page(case: PlanningCase, table: Table) -> Page:
    name = Text("River model", "Modelo del río")
    title = Text("The inflows that the rule expects", "Los aportes que la regla espera")
    page, _ = table_page("river_model", name, case.language, title, words.horizon(case), table)
    page.sheet.tab_color, page.sheet.landscape = theme.GREEN, False
    page.note(
        Text(
            "The model sorts the record's inflows at each time of the year into up to 11 classes, "
            "and takes the mean of each. It foresees no drought or flood beyond the record's. "
            "With a short record, a week or a day borrows the inflows of its neighbours.",
            "El modelo ordena los aportes del registro de cada época del año en hasta 11 clases, y "
            "toma la media de cada una. No prevé sequías ni crecidas mayores que las del registro. "
            "Con un registro corto, una semana o un día toma también los aportes de sus vecinos.",
        )
    )
    return page
