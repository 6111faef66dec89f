"""No policy or baseline of a study changes an early decision when only later inflows change.

The last two periods pay nothing, so a benefit is what the earlier decisions earn. All goes through
a workbook and the command line.
"""

from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from tests.books import run_json, write_book

pytestmark = pytest.mark.slow

PRICES = [50, 55, 48, 60, 57, 52, 0, 0]
YEARS = 2
PER_YEAR = {"month": 12, "week": 52}
# The last two inflows in place of the usual 8 to 12 hm³. The lake can prepare for a flood or a
# drought, and no preparation is enough for a deluge.
SURPRISES = {"flood": 70, "deluge": 150, "drought": 0}


def workbook(step, is_river, last_two=None):
    """The release is held between 6 and 40 hm³ a period, and the lake must end with 60 of 100."""
    past = YEARS * PER_YEAR[step] + 12
    places, start = range(-past, len(PRICES)), datetime(2030, 1, 1)
    dates = [start + timedelta(weeks=t) for t in places]
    if step == "month":
        dates = [datetime(2030 + t // 12, t % 12 + 1, 1) for t in places]
    inflows = np.random.default_rng(0).uniform(8, 12, len(dates)).round(1).tolist()
    if last_two is not None:
        inflows[-2:] = last_two, last_two
    settings = {"Step": step, "Start date": start, "Periods": len(PRICES)}
    lake = {"Initial volume": 90, "Minimum final volume": 60}
    lake["Maximum turbined volume"] = f"40 hm³/{step}"
    limits = ["Month", f"Minimum release (hm³/{step})", f"Maximum release (hm³/{step})"]
    grids = {
        "I Prices": [["Date", "Price"], *zip(dates, [45] * past + PRICES, strict=True)],
        "III Volumes": [
            ["Date", "Lake" if is_river else "Volume"],
            *zip(dates, inflows, strict=True),
        ],
        "IV Curve": [["Level", "Volume", "Efficiency"], [100, 0, 1], [110, 100, 1.5]],
        "Limits": [limits, ["All", 6, 40]],
    }
    if not is_river:
        return grids | {"Settings": [["Setting", "Value"], *(settings | lake).items()]}
    # The limits are the weir's, so the lake must meet them for it.
    for name, plant in (("IV Curve", "Lake"), ("Limits", "Weir")):
        header, *rows = grids[name]
        grids[name] = [["Plant", *header], *([plant, *row] for row in rows)]
    plants = [
        ["Plant", "Flows into", *lake, "Efficiency"],
        ["Lake", "Weir", *lake.values(), None],
        ["Weir", None, None, None, f"25 hm³/{step}", 2],
    ]
    return grids | {"Settings": [["Setting", "Value"], *settings.items()], "Plants": plants}


@pytest.fixture
def runs(capsys, tmp_path):
    def run(job, grids):
        status, data = run_json(capsys, job, write_book(tmp_path / "book.xlsx", grids))
        assert status == 0, data
        return data["runs"]

    return run


@pytest.mark.parametrize("is_river", [False, True], ids=["lake", "river"])
@pytest.mark.parametrize("step", PER_YEAR)
def test_only_foresight_acts_on_later_inflows(step, is_river, runs):
    usual = runs("backtest", workbook(step, is_river))[-1]
    blind = ["rule", "without_price_foresight", "keep_full", *([] if is_river else ["guide_curve"])]
    assert all(usual[key] > 0 for key in blind)
    for inflow in SURPRISES.values():
        changed = runs("backtest", workbook(step, is_river, inflow))[-1]
        assert {key: changed[key] for key in blind} == approx({key: usual[key] for key in blind})
        assert changed["foresight"] != approx(usual["foresight"], rel=1e-4)


@pytest.mark.parametrize("is_river", [False, True], ids=["lake", "river"])
@pytest.mark.parametrize("step", PER_YEAR)
def test_nor_does_the_rule_of_the_scenarios(step, is_river, runs):
    books = workbook(step, is_river), workbook(step, is_river, SURPRISES["flood"])
    usual, changed = (runs("scenarios", grids)[-1] for grids in books)
    assert changed["rule_benefit"] == approx(usual["rule_benefit"])
    assert changed["benefit"] > 1.1 * usual["benefit"]
