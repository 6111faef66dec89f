"""Workbooks as format 2 saved them. They are frozen: never write them again, add new ones."""

from datetime import date
from pathlib import Path

import pytest

from alicura_xl.model.spans import Days, Month
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids

pytestmark = pytest.mark.parametrize("language", ["en", "es"])
PER_METRE = 2.725 * 0.8
DAY = 0.0864  # hm³ that 1 m³/s carries


def read(kind, language):
    return read_case(load_grids(Path(__file__).with_name(f"format_2_{kind}_{language}.xlsx")))


def tightest(period):
    bounds = {limit.kind for limit in period.limits if limit.kind.can_conflict}
    return pytest.approx({bound.name.lower(): period.tightest(bound)[0].value for bound in bounds})


def values(readings):
    return pytest.approx([reading.value for reading in readings])


def test_a_plant_reads_whole(language):
    case = read("plant", language)
    reservoir, curve, periods = case.plant.reservoir, case.plant.reservoir.curve, case.plant.periods
    assert (case.language, case.name, case.discount_rate) == (language, "Río Claro", 0.08)
    lone_date, allowed_gap = case.warnings
    assert "holds from 5 Feb to 11 Feb 2024" in str(lone_date.message)
    assert allowed_gap.month == case.spans[2]
    assert case.spans == [Days(date(2024, 1, 22), 7) + n for n in range(3)]
    assert curve.efficiencies == pytest.approx([PER_METRE * head for head in (38, 43, 48)])
    assert (curve.areas, curve.final_values) == ((8, 10, 12), (4000, 2000, 2000))
    assert reservoir.tailwater == ((0, 50), (60, 65), pytest.approx((0, 5 * PER_METRE)))
    assert values(p.inflow for p in periods) == [70 * DAY] * 3
    assert values(p.price for p in periods) == [30] * 3
    assert values(p.evaporation for p in periods) == [0.014, 0.010, 0.007]
    bands = [[number for band in p.bands for number in band[1:4]] for p in periods]
    assert bands[0] == bands[2] == pytest.approx([0.25, 1, 30, 0.75, 1, -10])

    always = {
        "min_volume": 10,
        "max_volume": 95,
        "min_flow": 14 * DAY,
        "max_fall": 0.7,
        "max_rise": 1.4,
    }
    weeks = [
        {"max_turbined": 12, "max_power": 12 * 24 * 6, "min_energy": 70},
        {"max_turbined": 6 + 62 * 4 / 29, "max_power": 12 * 24 * 7, "min_energy": 30},
        {"max_turbined": 0.75 * 62 * 7 / 29, "max_power": 9 * 24 * 7, "min_volume": 60},
    ]
    assert [tightest(period) for period in periods] == [always | week for week in weeks]
    assert values(case.plant.history.actual[case.spans[0]]) == [7, 0, 59]


def test_a_river_reads_whole(language):
    river = read("river", language)
    north, south, weir = plants = river.plants
    assert (river.language, river.name, river.warnings) == (language, "Río Claro", ())
    assert ([plant.name for plant in plants], river.flows_into) == (
        ["Norte", "Sur", "Azud"],
        (2, 2, None),
    )
    assert (weir.spans, river.discount_rate) == ([Month(2024, 1), Month(2024, 2)], 0.08)
    assert values(plant.reservoir.initial_volume for plant in plants) == [60, 20, 0]
    assert [plant.reservoir.stores for plant in plants] == [True, True, False]
    lake = north.reservoir
    assert (lake.head_model, lake.head_constant, lake.efficiency) == ("paper", 2.4, 250)
    assert (lake.final_water_value, lake.curve.efficiencies) == (7000, (240, 260))
    assert south.reservoir.curve.efficiencies == pytest.approx((38 * PER_METRE, 48 * PER_METRE))
    assert south.reservoir.tailwater.losses == pytest.approx((0, 5 * PER_METRE))

    february = [plant.periods[1] for plant in plants]
    assert values(p.price for p in february) == [40, 45, 40]
    assert values(p.inflow for p in february) == [14, 5 * 29 * DAY, 0]
    assert values(p.losses for p in february) == [0.5, 0, 0]
    bands = [[band[2:4] for band in p.bands] for p in february]
    assert bands == [[(1, 0)], [(1.6, 9), (0.8, 0)], [(1, 0)]]
    assert [tightest(period) for period in february] == [
        {
            "min_volume": 60,
            "max_volume": 95,
            "max_turbined": 33,
            "max_spilled": 110,
            "max_release": 80,
        },
        {
            "min_volume": 16,
            "max_volume": 36,
            "max_turbined": 8 * 696 / (43 * PER_METRE),
            "max_spilled": 40 * 29 * DAY,
            "max_power": 8 * 696,
        },
        {
            "min_volume": 0,
            "max_volume": 0,
            "max_turbined": 5 * 696 / 45,
            "max_spilled": 100 * 29 * DAY,
            "max_power": 5 * 696,
            "min_flow": 2 * 29 * DAY,
        },
    ]
    assert [tightest(plant.periods[0]).expected["min_volume"] for plant in plants] == [10, 4, 0]
    actual = [values(plant.history.actual[Month(2024, 1)]) for plant in plants]
    assert actual == [[20, 0, 52], [22.784, 0, 24], [42.784, 0, 0]]
