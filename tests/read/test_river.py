"""A river: its plants, their tables and series, and what is refused."""

import pytest

from alicura_xl.model.findings import InputError
from alicura_xl.model.limits import LimitKind
from alicura_xl.read.case import read_case, read_curve_only
from alicura_xl.read.sheets.outline import outline
from tests.read.books import by_cell, numbers, settings, small

MONTHS = ("2023-01", "2023-02", "2023-03")


def river(**shared):
    """Two lakes that join above a plant with no lake, which is listed first."""
    return {
        "Settings": settings(plant_name="Río", **shared),
        "I Prices": small()["I Prices"],
        "III Volumes": [["Month", "Norte (hm³)", "Sur (m³/s)"], *([m, 5, 10] for m in MONTHS)],
        "IV Curve": [
            ["Plant", "Level", "Volume", "Efficiency"],
            *(["Norte", 100, 0, 1], ["Norte", 110, 100, 1], ["sur", 50, 0], ["Sur", 60, 40]),
        ],
        "Plants": [
            [
                "Plant",
                "Flows into",
                "Installed power (kW)",
                "Initial volume",
                "Efficiency",
                "Tailwater level",
            ],
            ["Boca", None, 90, None, 2],
            ["Norte", "Boca", 40, 50],
            ["Sur", "BOCA", 3000, 20, None, 10],
        ],
    }


def refused(grids):
    with pytest.raises(InputError) as caught:
        read_case(grids)
    return by_cell(caught.value.findings)


def test_plants_come_in_the_rivers_order_with_their_own_inputs():
    case = read_case(river(minimum_final_volume="initial", turbine_efficiency=80, discount_rate=8))
    north, south, mouth = case.plants
    assert [plant.name for plant in case.plants] == ["Norte", "Sur", "Boca"]
    assert (case.name, case.flows_into) == ("Río", (2, 2, None))
    assert [p.periods[0].inflow.value for p in case.plants] == pytest.approx([5, 26.784, 0])
    assert [p.has_inflow for p in case.plants] == [True, True, False]
    assert [p.periods[2].tightest(LimitKind.MIN_VOLUME)[0].value for p in case.plants] == [
        50,
        20,
        0,
    ]
    assert south.reservoir.curve.efficiencies == pytest.approx((87.2, 109))
    assert north.periods[0].tightest(LimitKind.MAX_POWER)[0].value == pytest.approx(29.76)
    assert case.discount_rate == 0.08
    assert (mouth.reservoir.stores, mouth.reservoir.curve.efficiencies) == (
        False,
        (2, 2),
    )
    assert mouth.periods[0].tightest(LimitKind.MAX_VOLUME)[0].value == 0
    assert set(mouth.history.inflows) == set(north.history.inflows)
    assert case.warnings == ()


def test_each_table_may_be_by_plant():
    grids = river() | {
        "I Prices": [["Month", "Price", "Sur"], *([month, 10, 30] for month in MONTHS)],
        "Limits": [["Plant", "Month", "Minimum flow"], ["Boca", "All", 1], ["Norte", "Jan", 2]],
        "Tailwater": [["Plant", "Flow", "Level"], ["Sur", 0, 10], ["Sur", 9, 12]],
        "Price bands": [
            ["Band", "Hours a day", "Price factor", "Plant"],
            *(["Flat", 24, 1], ["Day", 12, 1.5, "Sur"], ["Night", 12, 0.5, "Sur"]),
        ],
        "Actual": [
            ["Plant", "Month", "Turbined", "Spilled", "Volume"],
            *(["Norte", "2023-01", 3, 0, 52], ["Boca", "2023-01", 9, 1]),
        ],
    }
    case = read_case(grids)
    january = [plant.periods[0] for plant in case.plants]
    assert [period.price.value for period in january] == [10, 30, 10]
    assert [len(period.bands) for period in january] == [1, 2, 1]
    flows = [[x.typed for x in period.tightest(LimitKind.MIN_FLOW)] for period in january]
    assert flows == [[pytest.approx(2)], [], [pytest.approx(1)]]
    assert [bool(plant.reservoir.tailwater) for plant in case.plants] == [False, True, False]
    actual = [[r.value for one in p.history.actual.values() for r in one] for p in case.plants]
    assert (actual, case.warnings) == ([[3, 0, 52], [], [9, 1, 0]], ())


def changed(sheet, row, column, value):
    grids = river()
    rows = grids[sheet]
    rows[row - 1] = [*rows[row - 1], *[None] * column]
    rows[row - 1][column - 1] = value
    return grids


@pytest.mark.parametrize(
    ("grids", "cell", "words"),
    [
        (changed("Plants", 2, 2, "Sur"), "Plants!B4", "Boca → Sur → Boca"),
        (changed("Plants", 2, 2, "Boca"), "Plants!B2", "Boca → Boca"),
        (changed("Plants", 3, 2, "Bocca"), "Plants!B3", "Did you mean “Boca”"),
        (changed("Plants", 4, 1, "NORTE"), "Plants!A4", "also in A3"),
        (changed("Plants", 4, 1, None), "Plants!A4", "no name"),
        (changed("Plants", 1, 4, "Discount rate"), "Plants!D1", "whole river"),
        (changed("Plants", 1, 4, "Dead storage"), "Plants!D1", "left out"),
        (changed("Plants", 1, 2, None), "Plants!A1", "Flows into"),
        (changed("Plants", 3, 4, None), "Plants!D3", "Neither Initial volume"),
        (changed("Plants", 2, 5, None), "Plants!A2", "no rows on the curve"),
        (changed("Plants", 2, 4, 7), "Plants!D2", "stores no water"),
        (changed("IV Curve", 3, 1, "Este"), "IV Curve!A3", "not a plant"),
        (changed("IV Curve", 3, 1, None), "IV Curve!A3", "names no plant"),
        (changed("III Volumes", 1, 3, "Este"), "III Volumes!C1", "not a plant"),
        (changed("III Volumes", 1, 2, "Boca"), "Plants!A3", "No inflows"),
        (river() | {"III Volumes": small()["III Volumes"]}, "III Volumes!A1", "name none"),
        (river(initial_volume=5), "Settings!B3", "belongs to one plant"),
        (river() | {"Limits": [["Month", "Losses"], ["All", 1]]}, "Limits!A1", "column “Plant”"),
        (
            river() | {"Limits": [["Plant", "Month", "Losses"], ["Este", "All", 1]]},
            "Limits!A2",
            "not a plant",
        ),
        (
            river() | {"Limits": [["Plant", "Month", "Maximum fall"], ["Boca", "All", 1]]},
            "Limits!C2",
            "stores no water",
        ),
        (
            river() | {"Actual": [["Plant", "Month", "Release"], ["Este", "2023-01", 1]]},
            "Actual!A2",
            "not a plant",
        ),
        ({k: v for k, v in river().items() if k != "Plants"}, "IV Curve!A5", "lists none"),
    ],
)
def test_refusals(grids, cell, words):
    assert words in refused(grids)[cell]


def chain(count):
    rows = [[n, n + 1 if n < count else None, 1, 2] for n in range(1, count + 1)]
    return {
        "Settings": [],
        "I Prices": small()["I Prices"],
        "III Volumes": [["Plant", "Month", "Volume"], *([1, month, 5] for month in MONTHS)],
        "Plants": [["Plant", "Flows into", "Installed power", "Efficiency"], *rows],
    }


def test_twenty_plants_and_no_more():
    assert read_case(chain(20)).flows_into == (*range(1, 20), None)
    assert "20 plants" in refused(chain(21))["Plants!A22"]


def test_a_river_of_one_is_a_plain_case():
    grids = small(initial_volume=None) | {"Plants": [["Plant", "Initial volume"], ["Sola", 50]]}
    case = read_case(grids)
    assert not case.is_river
    assert (case.name, numbers(case)) == ("Sola", numbers(read_case(small())))


def test_format_1_may_have_its_own_sheets_of_these_names():
    own = {"Plants": [["Plant", "Installed power"], ["A", 1], ["B", 2]], "Tailwater": [["Q", 1]]}
    assert numbers(read_case(small(format_version=1) | own)) == numbers(read_case(small()))


def test_a_curve_needs_the_plants_name():
    assert read_curve_only(river(), "SUR").volumes == (0, 40)
    for name, words in ((None, "Name one"), ("Boca", "no curve"), ("Este", "not a plant")):
        with pytest.raises(InputError, match=words):
            read_curve_only(river(), name)
    assert outline(river(step="week")) == ("week", None, ("Norte", "Sur", "Boca"), 2)
