from dataclasses import replace

import numpy as np

from alicura_xl.model.case import ActualPeriod, History, Reading, StudySettings
from alicura_xl.model.cells import Cell
from tests.cases import with_plant, with_records


def before(case, values):
    """Readings for the periods that lead up to the horizon."""
    values = np.ravel(values).astype(float).tolist()
    first = case.spans[0] + -len(values)
    return {first + index: Reading(value) for index, value in enumerate(values)}


def with_history(case, inflows, prices=(), **options):
    case = with_plant(case, history=History(before(case, inflows), before(case, prices)))
    return replace(case, study=StudySettings(**options))


def with_actual(case, rows):
    actual = {
        month: ActualPeriod(
            *(Reading(float(v), Cell("Actual", row, c)) for c, v in enumerate(values, 2))
        )
        for row, (month, values) in enumerate(zip(case.spans, rows, strict=False), 2)
    }
    return with_records(case, actual=actual)


def with_prices(case, prices):
    pairs = zip(case.plant.periods, prices, strict=True)
    return with_plant(case, periods=tuple(replace(p, price=Reading(float(v))) for p, v in pairs))


def from_span(case, first):
    """The same numbers on other spans."""
    periods = tuple(replace(p, span=first + index) for index, p in enumerate(case.plant.periods))
    return with_plant(case, periods=periods)


def inflows_of(case):
    return np.array([period.inflow.value for period in case.plant.periods])


def messages(result, language="en"):
    return " ".join(finding.render(language) for finding in result.warnings)
