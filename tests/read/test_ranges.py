"""The front ends that take no workbook: ranges and Python values."""

import numpy as np
import pytest

from alicura_xl.model.findings import InputError
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.spans import Month
from alicura_xl.read.case import read_case
from alicura_xl.read.ranges import Block, read_curve_range, read_ranges
from alicura_xl.read.values import grids_from_values
from tests.read.books import by_cell, errors, numbers, paper, small

CURVE = [[100, 0, 1], [110, 100, 1]]
SETTINGS = [["Initial volume", 50], ["Maximum turbined volume", 30]]


def read(prices=((10,), (20,), (30,)), inflows=((1, 2, 3),), more=(), **optional):
    return read_ranges(
        Block("Data", 5, 2, prices),
        Block("Data", 20, 4, inflows),
        Block("Plant", 1, 1, CURVE),
        Block("Plant", 10, 3, [*SETTINGS, *more]),
        **{name: Block("Data", 40, 1, rows) for name, rows in optional.items()},
    )


def refused(**arguments):
    with pytest.raises(InputError) as caught:
        read(**arguments)
    return by_cell(caught.value.findings)


def test_whole_tables_read_as_on_their_sheets():
    settings, *tables = (Block("One", 3, 7, rows) for rows in paper().values())
    assert numbers(read_ranges(*tables, settings)) == numbers(read_case(paper()))


def test_bare_rows_and_columns_run_from_the_start_month():
    case = read(more=[["Start month", 44927]])
    assert numbers(case) == numbers(read_case(small()))
    assert (str(case.plant.periods[2].price.cell), str(case.plant.periods[2].inflow.cell)) == (
        "Data!B7",
        "Data!F20",
    )


def test_one_month_and_trailing_blanks():
    assert len(read([[10]], [[1]]).plant.periods) == 1
    assert len(read([[10], [20], [30], [None], [""]]).plant.periods) == 3


@pytest.mark.parametrize(
    "arguments",
    [
        {"inflows": [["Inflow (m³/s)", 1, 2, 3]]},
        {"inflows": [["2023-01", 1], ["2023-02", 2]]},
        {"more": [["Spillway capacity", 5]]},
        {"limits": [["Month", "Losses"], ["Feb", 1]]},
        {"bands": [["Band", "Hours", "Factor", "Month"], ["Flat", 24, 1, "Feb"]]},
    ],
)
def test_the_start_month_is_required_when_the_calendar_matters(arguments):
    (message,) = refused(**arguments).values()
    assert "Add Start month" in message


def test_a_header_gives_a_bare_range_its_unit():
    case = read([["Price (€/kWh)"], [0.01]], [["Flow", 100]], [["Start month", "Feb 2024"]])
    assert (case.plant.periods[0].price.value, case.currency) == (10, "€")
    assert case.plant.periods[0].inflow.value == pytest.approx(250.56)


def test_faults_name_the_real_cells():
    assert list(refused(prices=[["n/a"], [None], [30]])) == ["Data!B5", "Data!B6"]
    assert list(refused(more=[["Efficiency", -1]])) == ["Plant!D12"]
    assert "same month" in refused(inflows=[[1, 2]])["Data!B5"]


def test_a_curve_with_or_without_its_header():
    headed = Block("A", 1, 1, [["Volume", "Level", "Efficiency"], [0, 100, 1], [100, 110, 1]])
    assert read_curve_range(headed) == read_curve_range(Block("A", 1, 1, CURVE))
    with pytest.raises(InputError, match="A!D4: The volume must rise"):
        read_curve_range(Block("A", 3, 3, [[100, 5, 1], [110, 5, 1]]))


def from_values(**changed):
    given = {"prices": np.array([10, 20, 30]), "inflows": (1, 2, 3), "curve": np.array(CURVE)}
    given |= {"start": Month(2023, 1)}
    given |= {"settings": {"initial_volume": np.float32(50), "maximum_turbined_volume": 30}}
    return grids_from_values(**given | changed)


def test_python_values_give_the_same_case():
    assert numbers(read_case(from_values())) == numbers(read_case(small()))


def test_python_limits_bands_and_units():
    grids = from_values(
        settings={"initial_level": 105, "installed_power (kW)": 50, "price_factors": [0.8, 1]},
        limits=[{"month": 2, "minimum_release (m³/s)": 1, "losses": float("nan")}],
        bands=[{"band": "Flat", "hours_a_day": 24, "price_factor": 1.1}],
    )
    case = read_case(grids)
    assert case.plant.periods[1].tightest(LimitKind.MIN_RELEASE)[0].value == pytest.approx(2.4192)
    assert (case.plant.periods[0].bands[0].price_factor, case.study.price_factors) == (
        1.1,
        (0.8, 1),
    )
    assert case.plant.given["installed_power"].value == 0.05


def test_python_history_and_actual_operation():
    actual = [{"month": "2023-01", "turbined": 4, "spilled": 0, "volume": 47}]
    case = read_case(from_values(history=[8, 9], actual=actual))
    assert (case.spans[0], len(case.spans)) == (Month(2023, 1), 3)
    assert case.plant.history.inflows[Month(2022, 11)].value == 8
    assert case.plant.history.actual[Month(2023, 1)].volume.value == 47


def test_bad_python_values():
    assert list(errors(from_values(prices=[10, 20, None]))) == ["I Prices!B4"]
    assert list(errors(from_values(inflows=[1, float("nan"), 3]))) == ["III Volumes!B3"]
    assert "no inflow for Mar 2023" in errors(from_values(inflows=[1, 2]))["III Volumes!B3"]
    with pytest.raises(InputError, match="Did you mean “initial_volume”"):
        from_values(settings={"inital_volume": 5})
    with pytest.raises(InputError, match="not a month"):
        from_values(start="soon")


def test_ranges_by_the_week_with_efficiency_from_head():
    settings = [*SETTINGS, ["Step", "week"], ["Tailwater level", 60]]
    blocks = [
        Block("A", 1, 1, rows) for rows in ([[10, 20, 30]], [[1, 2, 3]], [[100, 0], [110, 100]])
    ]
    with pytest.raises(InputError, match="Add Start date"):
        read_ranges(*blocks, Block("B", 1, 1, settings))
    case = read_ranges(*blocks, Block("B", 1, 1, [*settings, ["Start date", 44927]]))
    assert [(p.span.iso, p.inflow.value) for p in case.plant.periods][2] == ("2023-01-15", 3)
    assert case.plant.reservoir.curve.efficiencies == pytest.approx((98.1, 122.625))


@pytest.mark.parametrize(
    "curve",
    [[(100, 0), (110, 100)], [{"level": 100, "volume": 0}, {"level": 110, "volume": 100}]],
)
def test_python_curves_without_efficiency(curve):
    reservoir = read_case(from_values(curve=curve, tailwater=[(0, 60), (10, 65)])).plant.reservoir
    assert (*reservoir.curve.efficiencies, reservoir.tailwater.losses[1]) == pytest.approx(
        (98.1, 122.625, 12.2625)
    )


@pytest.mark.parametrize("count", [1, 2, 3])
@pytest.mark.parametrize(("step", "days"), [("week", 7), ("day", 1)])
def test_python_weeks_and_days(step, days, count):
    grids = from_values(
        start="2023-02-01",
        prices=[10, 20, 30][:count],
        inflows=[1, 2, 3][:count],
        settings={"step": step, "initial_volume": 5, "maximum_turbined_volume": 28},
        limits=[{"month": "2023-02-01", "losses": 4}],
    )
    case = read_case(grids)
    found = [
        (p.span.days, p.price.value, p.inflow.value, p.losses.value) for p in case.plant.periods
    ]
    assert np.allclose(found, [(days, 10, 1, 4), (days, 20, 2, 0), (days, 30, 3, 0)][:count])
    assert len(found) == count
    assert not case.warnings


def test_python_river():
    grids = from_values(
        inflows={"Upper": [1, 2, 3]},
        history={"Upper": [9]},
        curve={"Upper": CURVE},
        settings={},
        limits=[{"plant": "Lower", "month": "All", "minimum_flow": 1}],
        plants=[
            {"plant": "Upper", "flows_into": "Lower", "initial_volume": 5, "installed_power": 1},
            {"plant": "Lower", "efficiency": 2, "installed_power": 1},
        ],
    )
    upper, lower = read_case(grids).plants
    assert [one.value for one in upper.history.inflows.values()] == [9, 1, 2, 3]
    assert lower.periods[1].tightest(LimitKind.MIN_FLOW)[0].value == pytest.approx(2.4192)
