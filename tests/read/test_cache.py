"""Reading again after an edit gives what a first reading gives."""

import random

import pytest

from alicura_xl.model.findings import InputError
from alicura_xl.model.formats import Formatted
from alicura_xl.read import workbook
from alicura_xl.read.case import read_case
from alicura_xl.read.series.cache import SeriesCache
from alicura_xl.template.examples import example_grids
from tests.read.books import small


def outcome(grids, cache=None):
    try:
        case = read_case(grids, cache=cache)
    except InputError as error:
        return str(error)
    plants = getattr(case, "plants", [case])
    numbers = [[(p.price, p.inflow) for p in plant.periods] for plant in plants]
    records = [plant.history.inflows for plant in plants]
    inputs = [(one.cells, one.unit, str(one.shows)) for one in case.inputs]
    return numbers, records, inputs, [finding.render("en") for finding in case.warnings]


@pytest.mark.parametrize("example", ["paper", "limay"])
def test_any_edit_is_seen(example):
    grids, cache, rng = example_grids(example), SeriesCache(), random.Random(1)
    for _ in range(25):
        name = rng.choice([name for name in grids if name.startswith(("I", "Settings"))])
        rows = [list(row) for row in grids[name]]
        row = rng.choice([row for row in rows if row])
        row[rng.randrange(len(row))] = rng.choice([None, 7.5, "Values in TAF", -999])
        assert outcome(grids | {name: rows}, cache) == outcome(grids | {name: rows})


def test_values_that_are_equal_but_not_the_same():
    cache, found = SeriesCache(), []
    for value in (1.0, True, Formatted(1, "0%")):
        grids = small()
        grids["III Volumes"][1][1] = value
        found.append(outcome(grids, cache))
        assert found[-1] == outcome(grids)
    assert len(set(map(str, found))) == 3


def test_only_the_edited_sheet_is_read_again(monkeypatch):
    cache, grids, read, series_of = SeriesCache(), small(), [], workbook.series_of
    read_case(grids, cache=cache)
    monkeypatch.setattr(
        workbook, "series_of", lambda *args: read.append(args[0].sheet) or series_of(*args)
    )
    grids["I Prices"][1][1] = 11
    assert read_case(grids, cache=cache).plant.periods[0].price.value == 11
    assert read == ["I Prices"]
