"""Workbooks as format 3 saved them. They are frozen: never write them again, add new ones."""

from pathlib import Path

import pytest

from alicura_xl.model.limits import LimitKind
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.solve.solution import solve_case


@pytest.mark.parametrize("language", ["en", "es"])
def test_a_river_reads_whole(language):
    river = read_case(load_grids(Path(__file__).with_name(f"format_3_river_{language}.xlsx")))
    lake, weir = river.plants
    assert (river.language, river.name, river.warnings) == (language, "Río Claro", ())
    assert [[p.inflow.value for p in plant.periods] for plant in river.plants] == [[12, 14], [3, 7]]
    assert (lake.reservoir.curve.volumes, lake.reservoir.has_levels) == ((10, 90), False)
    assert (weir.reservoir.stores, weir.reservoir.curve.areas) == (False, (4, 4))
    assert [p.evaporation.value for p in weir.periods] == [0.125, 0.125]
    assert [p.tightest(LimitKind.PONDAGE)[0].value for p in weir.periods] == [0.2, 0.2]

    # Of 50 + 15 + 21 hm³, 1 evaporates. The peak gets a quarter of the release and one pond a day.
    # That earns the month's price and 0.8 of it on each pond, until the peak's turbines are full.
    turbines = 5 * 29 * 24 / 45
    february = 4 * (turbines / 4 - 29 * 0.2)
    more = 85 - february - 31 * 0.2 / 0.75  # January's first water all goes to the peak, at 48
    earned = 40 * (february + 0.8 * 29 * 0.2) + 48 * 31 * 0.2 / 0.75
    earned += 32 * min(more, turbines - february) + 30 * max(more - (turbines - february), 0)
    assert solve_case(river).nonlinear.benefit == pytest.approx(45 * earned)
