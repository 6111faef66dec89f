"""Every figure on a river's sheets, against hand calculations.

Lago gives 1 MWh/hm³ and flows into Paso, which stores nothing and gives 3 MWh/hm³. January pays 12
and February 20. Lago starts with 12 hm³, and its level is 100 m plus a tenth of its volume.
"""

from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from alicura_xl.drawing import theme
from tests.books import sheet_text
from tests.report.plants import BANDS
from tests.river.books import book, newsvendor, outcome

JANUARY = 2.6784  # hm³ in a flow of 1 m³/s


def sheets_of(job, grids):
    return {sheet.name: sheet for sheet in outcome(job, grids).sheets}


def rows(sheet, label):
    """What follows the label in each row that starts with it."""
    return [row[1:] for row in sheet.rows if row and row[0] == label]


def spread(values, worst=min):
    return [np.mean(values), *np.percentile(values, [10, 50, 90]), worst(values)]


@pytest.fixture(scope="module")
def solved():
    """Of 17 hm³, February takes the 10 that Paso can turbine, and January the other 7.

    For itself, Lago would keep all 17 for February.
    """
    return sheets_of("solve", book([12, 20], [], now=[1, 4]))


def test_summary(solved):
    sheet = solved["Summary"]
    for label, value in {
        "Benefit": 284 + 852,
        "Revenue from energy": 284 + 852,
        "Energy": 17 + 3 * 17,
        "Turbined, sum of the plants": 2 * 17,
        "Spilled, sum of the plants": 0,
    }.items():
        assert rows(sheet, label)[0][:2] == approx([value, value]), label
    for label, value in {
        "Benefit, each plant for itself": 340 + 600,
        "Gain from planning together": 1136 - 940,
        "Benefit with the lakes kept full": 340 + 600,
        "Gain over keeping them full": 1136 - 940,
        "Linear plan on the real curve": 1136,
    }.items():
        assert rows(sheet, label)[0][0] == approx(value), label
    (lago_now, lago, _), (paso_now, paso, _) = rows(sheet, "Lago"), rows(sheet, "Paso")
    # One more hm³ is sold in January. Releasing it costs Lago 48 − 36, which is its own price.
    assert lago_now == approx([7, 7 / JANUARY, 0, 100.6, 12, 48, 12, 36, 0])
    assert paso_now == approx([7, 7 / JANUARY, 0, None, 12, 36, 36, 0, 0])
    assert lago == approx([284, 340, -56, 17, 17, 0, 0, 100])
    assert paso == approx([852, 600, 252, 51, 17, 0, 0, None])
    assert rows(sheet, "Total")[0][:4] == approx([1136, 940, 196, 68])


def test_whole_river(solved):
    [january], [february] = (rows(solved["Whole river"], m) for m in ("Jan 2030", "Feb 2030"))
    assert january[:10] == approx([1, 28, 336, 28, 336, 7, 7, 21, 84, 252])
    assert february[:10] == approx([4, 40, 800, 40, 800, 10, 10, 30, 200, 600])
    # January's price may rise to February's. It may fall until 4 × it equals February's 20.
    assert january[10:] == approx([12 - 5, 20 - 12])


def test_the_plan_of_each_plant(solved):
    lago, paso = (rows(solved["VI Plan"], name)[0] for name in ("Lago", "Paso"))
    flow = 7 / JANUARY
    assert lago[1:4] == approx([12, 1, 1 / JANUARY])
    assert lago[4:12] == lago[12:20] == approx([0, 6, 7, 0, 100.6, flow, 7, 84])
    assert paso[4:12] == paso[12:20] == approx([7, 0, 7, 0, None, flow, 21, 252])


def test_the_diagram(solved):
    text, hours = sheet_text(solved["River"]), 24 * 59
    assert f"Gives {17 / hours:.4g} MW · earns 284 $" in text
    assert f"Gives {51 / hours:.4g} MW · earns 852 $" in text
    assert f"100 hm³ usable · own inflow {5 / (hours * 0.0036):.4g} m³/s" in text
    assert text.count(f"▼ {17 / (hours * 0.0036):.2f} m³/s") == 2


def test_rule_and_outlook():
    """Paso must pass 8 hm³ in January and can turbine 5. Any more is worth more in February."""
    sheets = sheets_of(
        "rule", newsvendor(now=[2], below=5, limits=[["Paso", datetime(2030, 1, 1), 8, None]])
    )
    assert rows(sheets["Rule"], "Lago") == [approx([8 / JANUARY, 8, 8, 0, 100.6, 6, 0, 2, 0])]
    assert rows(sheets["Rule"], "Paso") == [approx([8 / JANUARY, 8, 5, 3, None, 0, 0, 0, 8])]
    said = "3.0 m³/s at Lago (to end at 100.60 m). There is spill at Paso."
    assert said in sheet_text(sheets["Rule"])
    # The inflows and then the levels of a drought, and of the dry, median and wet years.
    january, february = (row[1:] for row in rows(sheets["Outlook"], "Lago"))
    assert january == approx([12, *[2] * 4, *[100.6] * 4, 100, 110])
    assert february == approx([20, 0, 0, 5, 25, *[100] * 4, 100, 110])


def test_the_rules_release_by_band():
    """With one month to go all 12 hm³ leave. Paso's peak takes a quarter of its 10 hm³."""
    sheet = sheets_of("rule", book([10], [[0], [0]]) | {"Price bands": BANDS})["Rule"]
    peak, rest = 0.25 * JANUARY, 0.75 * JANUARY
    assert rows(sheet, "Lago")[1] == approx(["Peak", 186, 25, 12 / peak, 0, 12 / 186])
    assert rows(sheet, "Paso")[1:] == [
        approx(["Peak", 186, 25, 2.5 / peak, 0.5 / peak, 7.5 / 186]),
        approx(["Rest", 558, 5, 7.5 / rest, 1.5 / rest, 22.5 / 558]),
    ]


# In the three past years February brings 5, 25 and 0 hm³. In January foresight then releases 7, 10
# and 2; the rule, which has not seen that year, 2, 2 and 7; and keeping full, nothing.
LAGO = {"foresight": [284, 660, 224], "rule": [324, 724, 184], "full": [340, 740, 240]}
PASO = {"foresight": [852, 960, 672], "rule": [672, 672, 552], "full": [600, 600, 600]}
RIVER = {name: np.add(LAGO[name], PASO[name]) for name in LAGO}


def test_scenarios():
    sheets = sheets_of("scenarios", newsvendor())
    assert [rows(sheets["Scenario runs"], f"Jan {year}")[0] for year in (2027, 2028, 2029)] == [
        approx([1, 5, 1136, 68, 0, 0, 996, 53, 5, 0]),
        approx([1, 25, 1620, 97, 17, 0, 1396, 73, 25, 0]),
        approx([1, 0, 896, 48, 0, 0, 736, 48, 0, 0]),
    ]
    sheet = sheets["Scenarios"]
    for label, expected in {
        "Benefit": spread(RIVER["foresight"]),
        "Benefit of the rule": spread(RIVER["rule"]),
        "Energy": spread([68, 97, 48]),
        "Spilled by the rule": spread([5, 25, 0], worst=max),
    }.items():
        assert rows(sheet, label)[0][:5] == approx(expected), label
    for name, plant in {"Lago": LAGO, "Paso": PASO}.items():
        assert rows(sheet, name) == [approx([*spread(plant["foresight"]), np.mean(plant["rule"])])]
    assert "the river's benefit averages 1,217 $ and is 896 $ at worst" in sheet_text(sheet)
    assert "no later inflow, averages 1,043 $ and earns 736 $ at worst" in sheet_text(sheet)
    levels = np.percentile([100.5, 100.2, 101], [0, 10, 50, 90, 100])
    assert rows(sheets["Scenario levels"], "Lago")[0][1:8] == approx([*levels, 100, 110])


def test_backtest():
    def benefits_and_gains(rule, full, foresight):
        return [rule, full, foresight, rule - full, foresight - full]

    sheet = sheets_of("backtest", newsvendor())["Backtest"]
    for index, year in enumerate((2027, 2028, 2029)):
        figures = benefits_and_gains(*(RIVER[key][index] for key in ("rule", "full", "foresight")))
        [row] = rows(sheet, f"Jan {year}")
        assert row[:8] == approx([*figures, figures[3] / figures[4], 0, 0])
    for label, owner in {"Lago": LAGO, "Paso": PASO, "Mean": RIVER, "Total": RIVER}.items():
        means = (np.mean(owner[key]) for key in ("rule", "full", "foresight"))
        assert rows(sheet, label)[0][:5] == approx(benefits_and_gains(*means)), label
    assert f"the rule takes {100 * 8 / 532:.1f} % of what" in sheet_text(sheet)


@pytest.mark.parametrize(("first", "is_red"), [(10, False), (10_000, True)])
def test_a_gross_first_inflow_turns_the_rules_headline_red(first, is_red):
    past = np.random.default_rng(0).uniform(8, 12, (6, 12)).tolist()
    sheet = sheets_of("rule", book([12, 20], past, now=[first]))["Rule"]
    assert ("Do NOT act on this" in sheet.rows[3][0]) == is_red
    assert (sheet.cell_styles()[4, 1].color == theme.RED) == is_red
