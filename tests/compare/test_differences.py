"""The inputs that differ: none is missed, none is invented, and each has its value and its cell."""

import dataclasses
from datetime import datetime, timedelta

import numpy as np
import pytest

from alicura_xl import Case
from alicura_xl.model.case import Band, Period, Reservoir
from alicura_xl.model.cells import Cell, Range
from alicura_xl.model.curve import Curve
from alicura_xl.model.findings import InputError
from alicura_xl.read.case import read_case
from alicura_xl.report.comparison.differences import differences
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.river import RiverProblem
from alicura_xl.template.examples import example_grids
from tests.books import edited, small_grids
from tests.compare.books import nudged, seeded_book

LAKE = {
    "start": "2030-01",
    "prices": [10, 20, 30, 40],
    "inflows": [5, 5, 5, 5],
    "curve": [(100, 0, 1), (105, 50, 1), (110, 100, 1)],
}
SETTINGS = {"initial_volume": 50, "maximum_turbined_volume": 30}
BANDS = [
    {"band": "Peak", "hours": 6, "price_factor": 2},
    {"band": "Rest", "hours": 18, "price_factor": 1},
]


def lake(settings=(), **changes):
    return Case.build(**LAKE | changes, settings=SETTINGS | dict(settings))


def listed(a, b):
    """Each difference as its name, its periods and the first value of each side."""
    return [
        (one["input"], len(one["periods"]), one["a"]["values"][0], one["b"]["values"][0])
        for one in a.compare(b).to_dict()["differences"]
    ]


def numbers_of(value):
    """All that the solvers are given, as one list."""
    if isinstance(value, Polyline):
        return [*value.xs, *value.ys]
    if dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    if isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, list | tuple):
        return [number for item in value for number in numbers_of(item)]
    return value.ravel().tolist() if isinstance(value, np.ndarray) else [value]


def cites(found, cell):
    cells = (own for one in found for entry in one.entries("B") for own in entry.cells)
    return any(one == cell or (isinstance(one, Range) and one.holds(cell)) for one in cells)


@pytest.mark.parametrize("seed", range(12))
def test_a_cell_that_changes_the_problem_is_always_listed(seed):
    grids = seeded_book(seed, feasible=False, plants=1 + seed % 2, step=("month", "week")[seed > 7])
    case, tried = read_case(grids), 0
    problem = numbers_of(RiverProblem.of(case))
    assert differences(case, read_case(grids)) == []
    for cell, other_grids in nudged(grids):
        try:
            other = read_case(other_grids)
        except InputError:
            continue
        if other.spans == case.spans and numbers_of(RiverProblem.of(other)) != problem:
            found = [one for one in differences(case, other) if not one.for_studies]
            assert found, cell
            # A series or a loss that two cells set within one period keeps only one of them.
            is_loss = str(found[0].name) in ("Losses", "Evaporation")
            is_shared = is_loss or (seed > 7 and str(found[0].name).endswith(("Price", "nflow")))
            assert cites(found, cell) or is_shared, (cell, found)
            tried += 1
    assert tried > 10


def test_a_new_field_of_the_model_must_be_added_to_the_comparison():
    def names(kind):
        return " ".join(field.name for field in dataclasses.fields(kind))

    assert names(Period) == "span price inflow limits losses bands evaporation"
    assert names(Curve) == "levels volumes efficiencies areas final_values has_levels"
    assert Band._fields == ("name", "share", "price_factor", "premium", "runs")
    assert names(Reservoir) == (
        "curve initial_volume efficiency head_model head_constant final_water_value "
        "installed_power tailwater stores has_efficiency"
    )


@pytest.mark.parametrize("example", ["paper", "plant", "limay"])
def test_a_language_is_no_difference(example):
    assert differences(*(read_case(example_grids(example, one)) for one in ("en", "es"))) == []


def test_a_layout_a_unit_and_an_order_are_no_difference():
    a = lake({"maximum_volume": 50}, bands=BANDS)
    b = Case.build(
        **LAKE | {"curve": LAKE["curve"][::-1]},
        settings={"initial_level": 105, "maximum_level": 105, "maximum_turbined_volume (m³)": 3e7},
        bands=[BANDS[1] | {"band": "Resto"}, BANDS[0] | {"band": "Pico"}],
    )
    assert listed(a, b) == []
    assert "same problem" in str(a.compare(b))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"prices": [10, 25, 30, 40]}, [("Price", 1, 20, 25)]),
        ({"inflows": [5, 7, 7, 5]}, [("Inflow", 2, 5, 7)]),
        ({"settings": {"discount_rate": 8}}, [("Discount rate", 0, 0, 8)]),
        ({"settings": {"final_water_value": 3}}, [("Final water value", 0, 0, 3)]),
        ({"settings": {"spillway_capacity": 9}}, [("Spillway capacity", 4, None, 9)]),
        ({"settings": {"price_uncertainty": 5}}, [("Price uncertainty", 0, 0, 5)]),
        (
            {"settings": {"minimum_final_volume": 20}},
            [("Minimum volume (A), Minimum final volume (B)", 1, 0, 20)],
        ),
        ({"limits": [{"month": "Feb", "losses": 2}]}, [("Losses", 1, 0, 2)]),
        ({"limits": [{"month": "All", "minimum_flow": 1}]}, [("Minimum flow", 4, None, 1)]),
        (
            {"limits": [{"month": "Mar", "maximum_turbined_volume": 99}]},
            [("Maximum turbined volume", 1, None, 99)],
        ),
        (
            {"curve": [(100, 0, 1), (102, 20, 1), (105, 50, 1), (110, 100, 1)]},
            [
                ("Curve at 102 m: Level", 0, None, 102),
                ("Curve at 102 m: Volume", 0, None, 20),
                ("Curve at 102 m: Efficiency", 0, None, 1),
            ],
        ),
        (
            {"bands": BANDS},
            [
                ("Hours a day, Peak", 4, None, 6),
                ("Price factor, Peak", 4, None, 2),
                ("Hours a day, Rest", 4, None, 18),
                ("Price factor, Rest", 4, None, 1),
            ],
        ),
    ],
)
def test_each_change_is_listed_alone(changes, expected):
    other = lake(**changes)
    assert listed(lake(), other) == expected
    mirrored = [(periods, b, a) for _, periods, a, b in expected]
    assert [row[1:] for row in listed(other, lake())] == mirrored


def test_a_limit_on_some_days_is_not_shown_as_the_whole_months():
    def with_flow(until):
        return lake(limits=[{"month": "2030-04-01", "until": until, "minimum_flow": 3}])

    assert listed(lake(), with_flow("2030-04-10")) == [("Minimum flow", 1, None, pytest.approx(1))]
    [row] = listed(with_flow("2030-04-10"), with_flow("2030-04-20"))
    assert row[2:] == pytest.approx((1, 2))


def test_a_limit_that_is_eased_beyond_another_is_still_named():
    a, b = (lake({"maximum_level": 108, "maximum_volume": volume}) for volume in (60, 90))
    assert ("Maximum volume", 4, 60, 90) in listed(a, b)


def test_a_long_run_is_one_row_that_says_how_it_changed():
    prices = np.arange(10.0, 22.0)
    a, b = (lake(prices=p, inflows=[5] * 12) for p in (prices, 1.1 * prices))
    [row] = a.compare(b).table("differences").to_dict("records")
    assert (row["a"], row["b"], row["b_cells"]) == (
        "10.00 to 21.00",
        "11.00 to 23.10",
        "I Prices!B2:B13",
    )
    assert row["note"] == "B is 1.1 × A throughout."


def test_the_same_hourly_prices_at_other_hours_differ():
    def hourly(is_dear):
        hours = (datetime(2000, 4, 1) + timedelta(hours=hour) for hour in range(30 * 24))
        prices = [["Time", "Price"], *([t, 30 if is_dear(t.hour) else 10] for t in hours)]
        settings = {"Initial volume": 50, "Maximum turbined volume": 30, "Bands from prices": 2}
        return read_case(small_grids([], [5], settings) | {"I Prices": prices})

    found = differences(hourly(lambda hour: hour < 12), hourly(lambda hour: hour % 2))
    assert found and all(str(one.name).startswith("Timing") for one in found)


def test_a_rivers_pond_course_and_plants():
    grids = example_grids("limay")
    changes = {Cell("Plants", 7, 9): 4, Cell("Plants", 5, 2): "El Chocón"}
    other = edited(grids, changes | {Cell("Plants", 8, 2): None, Cell("I Prices", 8, 2): 99})
    del other["Plants"][8], other["Limits"][4]
    found = differences(read_case(grids), read_case(other))
    rows = {
        (str(one.name), one.plants, str(b.value), str(b.cell))
        for one in found
        for b in one.entries("B")
    }
    rest = ("Alicurá", "Piedra del Águila", "Pichi Picún Leufú", "El Chocón")
    assert rows == {
        ("Flows into", ("Alicurá",), "El Chocón", "Plants!B5"),
        ("Flows into", ("El Chocón",), "None", "Plants!B8"),
        ("Pondage", ("Pichi Picún Leufú",), "4.0", "Plants!I7"),
        ("Is in the river", ("Arroyito",), "no", "None"),
        ("Price", rest, "99.0", "I Prices!B8"),
    }
