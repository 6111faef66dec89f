"""Workbooks as format 1 saved them. They are frozen: never write them again, add new ones."""

from pathlib import Path

import pytest

from alicura_xl.model.spans import Month
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids


@pytest.mark.parametrize("language", ["en", "es"])
def test_format_1_reads_whole(language):
    case = read_case(load_grids(Path(__file__).with_name(f"format_1_{language}.xlsx")))
    assert (case.language, case.name, case.warnings) == (language, "Río Claro", ())
    assert {key: reading.value for key, reading in case.plant.given.items()} == {
        "months": 3,
        "initial_volume": 60,
        "initial_level": 106,
        "format_version": 1,
        "minimum_volume": 10,
        "maximum_volume": 95,
        "efficiency": 250,
        "installed_power": 12,
        "maximum_turbined_volume": 33,
        "spillway_capacity": 40,
        "maximum_spilled_volume": 110,
        "release_limit": 80,
        "head_constant": 2.4,
        "minimum_final_volume": 25,
        "final_water_value": 7000,
        "price_uncertainty": 15,
    }
    curve, history = case.plant.reservoir.curve, case.plant.history
    assert (curve.levels, curve.volumes, curve.efficiencies) == ((100, 110), (0, 100), (240, 260))
    assert case.plant.reservoir.head_model == "paper"
    assert case.spans == [Month(2023, 12), Month(2024, 1), Month(2024, 2)]
    assert [period.price.value for period in case.plant.periods] == [30, 40, 50]
    inflows = [reading.value for reading in history.inflows.values()]
    assert inflows == pytest.approx([10.368, 13.39, 26.784, 25.056])
    assert [period.losses.value for period in case.plant.periods] == [0, 0.5, 0]

    always = [10, 95, 33, 110, 80]
    expected = [always, [*always, 15, 85, 2, 70, 20], [*always, 25, 20, 80]]
    for period, values in zip(case.plant.periods, expected, strict=True):
        entered = [limit for limit in period.limits if limit.kind.can_conflict]
        assert sorted(limit.value for limit in entered) == pytest.approx(sorted(values))
    assert [band[1:3] for band in case.plant.periods[0].bands] == [
        (0.25, 1.5),
        (0.5, 1),
        (0.25, 0.5),
    ]
    assert [band[:3] for band in case.plant.periods[2].bands] == [("Flat", 1, 1.1)]
    assert (case.study.price_factors, case.study.use_flagged_history) == ((0.8, 1, 1.25), True)
    assert [reading.value for reading in history.actual[Month(2023, 12)]] == [20, 1, 52.39]
