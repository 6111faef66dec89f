"""A river's results, from a workbook to each front end."""

import re
from datetime import datetime, timedelta

import openpyxl
import pytest
from alicura_xl.udfs import functions
from alicura_xl.udfs.inputs import from_ranges, from_sheets
from pytest import approx

from alicura_xl import Case, InputError, jobs
from alicura_xl.read.cells.block import Block
from alicura_xl.report.plan.results import TABLES
from alicura_xl.write.file import workbook_bytes
from tests.books import run_json, sheet_text, write_book
from tests.report.plants import BANDS, CURVE, dated, solved, translated
from tests.report.test_real_plant import ENGLISH
from tests.river.rivers import random_river


def river(upper=30, lower=10, inflow=0, dates=None, **settings):
    """A lake with 20 hm³ over a plant that stores nothing and gives 3 MWh/hm³; prices 10 and 20.

    For itself the lake sells all at 20, for 400, and the plant below passes 10 and earns 600.
    Together they release 10 and 10: 300 and 900.
    """
    return {
        "Settings": [["Setting", "Value"], ["Plant name", "Río"], *map(list, settings.items())],
        "Plants": [
            ["Plant", "Flows into", "Initial volume", "Maximum turbined volume", "Efficiency"],
            ["Lago", "=Paso", 20, upper, None],
            ["=Paso", None, None, lower, 3],
        ],
        "I Prices": dated("Price", [10, 20], dates),
        "III Volumes": dated("Lago", [inflow, 0], dates),
        "IV Curve": [["Plant", *CURVE[0]], *(["Lago", *row] for row in CURVE[1:])],
    }


def plain(grids):
    """A workbook's own "=Paso" would be a formula."""
    return {
        name: [["Paso" if value == "=Paso" else value for value in row] for row in rows]
        for name, rows in grids.items()
    }


def sheets_of(grids):
    return {s.key: s for s in jobs.run("solve", jobs.read_for("solve", grids)).sheets}


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_command_line(language, tmp_path, capsys):
    grids = translated(plain(river()), language)
    status, data = run_json(capsys, "solve", write_book(tmp_path / "a.xlsx", grids))
    assert (status, data["status"], data["periods"]) == (0, "optimal", ["2030-01-01", "2030-02-01"])
    assert [data["linear"]["benefit"], data["nonlinear"]["upper_bound"]] == approx([1200, 1200])
    assert data["decision"]["gain_over_alone"] == approx(200)
    lake, below = data["plants"]["Lago"], data["plants"]["Paso"]
    assert (lake["flows_into"], below["flows_into"]) == ("Paso", None)
    assert [lake["nonlinear"]["benefit"], lake["alone_benefit"]] == approx([300, 400])
    assert [below["nonlinear"]["benefit"], below["alone_benefit"]] == approx([900, 600])
    assert below["linear"]["from_above"] == approx([10, 10])
    assert [lake["decision"]["release"], lake["decision"]["end_level"]] == approx([10, 101])
    assert below["decision"]["end_level"] is None
    book = openpyxl.load_workbook(tmp_path / "a-solved.xlsx")
    assert book.worksheets[0]["C8"].value == approx(1200)
    if language == "es":
        cells = [v for sheet in book if sheet.title not in grids for r in sheet.values for v in r]
        assert not re.findall(ENGLISH, " ".join(v for v in cells if isinstance(v, str)))


def test_summary_says_who_gains_and_what_is_assumed():
    text = sheet_text(sheets_of(river())["summary"])
    for words in (
        "Release in Jan 2030: 3.73 m³/s at Lago (to end at 101.00 m).",
        "200 $ (20 %) more than each plant planning for itself",
        "Better off: =Paso. Worse off: Lago.",
        "reaches the one below within the same month",
        "No inflow was given for =Paso",
    ):
        assert words in text


def test_a_water_value_splits_into_what_each_plant_gains_from_more_water(tmp_path):
    base, more = (solved(tmp_path, plain(river(lower=15, inflow=one))) for one in (0, 1))
    here, below = more.table("plants")["benefit"] - base.table("plants")["benefit"]
    first = base.table("V").iloc[0]
    assert (first["plant"], here, below) == ("Lago", approx(10), approx(30))
    for model in ("", "nonlinear_"):
        parts = [first[f"{model}water_value_{part}"] for part in ("more", "here", "below")]
        assert parts == approx([40, 10, 30])
        assert first[f"{model}water_price"] == approx(10)  # the lake's own turbines break even


def test_a_limit_is_worth_what_the_whole_river_gains(tmp_path):
    base, eased = (solved(tmp_path, plain(river(lower=one))) for one in (15, 16))
    limits = base.table("limits").query("plant == 'Paso'")
    assert list(limits["limit"]) == ["Maximum turbined volume"]
    gain = eased.nonlinear_benefit - base.nonlinear_benefit
    assert list(limits["nonlinear_per_hm3"]) == approx([gain]) == [40]


def test_spill_that_feeds_the_plant_below_says_so(tmp_path):
    plan = solved(tmp_path, plain(river(upper=4, lower=30))).table("VI")
    reasons = plan["nonlinear_spill_reason"].dropna()
    assert reasons.to_dict() == {1: "Feeds a plant below"}
    assert plan.query("plant == 'Paso'")["nonlinear_level"].isna().all()


def test_it_says_so_too_when_the_lake_has_water_to_spare(tmp_path):
    """The lake turbines 4 a month and spills 4 more, which fills the turbines below and
    leaves 4.
    """
    plan = solved(tmp_path, plain(river(upper=4, lower=8))).table("VI").query("plant == 'Lago'")
    for model in ("linear", "nonlinear"):
        assert list(plan[f"{model}_spilled"]) == approx([4, 4])
        assert list(plan[f"{model}_spill_reason"]) == ["Feeds a plant below"] * 2


def test_a_gain_from_water_that_a_plant_for_itself_leaves_unsold_says_so(tmp_path):
    # For itself the lake turbines 4 and 4 of its 20 hm³; together it spills the other 12.
    grids, said = plain(river(upper=4, lower=30)), "Part of that gain is 12 hm³"
    assert said in str(solved(tmp_path, grids))
    [row] = [
        r for r in sheets_of(grids)["summary"].rows if r[:1] == ["Gain from planning together"]
    ]
    assert said in row[3]
    assert "Part of that gain" not in str(solved(tmp_path, plain(river())))


def test_the_headline_says_how_much_of_a_release_is_spill(tmp_path):
    # The plant below takes 10 hm³ in January, of which the lake's turbines pass 4.
    text = str(solved(tmp_path, plain(river(upper=4))))
    assert f"Of that, spill {6e6 / (31 * 86400):.2f} m³/s at Lago." in text
    assert "spill" not in str(solved(tmp_path, plain(river())))


def test_a_plants_price_range_does_not_pass_for_that_of_the_shared_price(tmp_path):
    grids = plain(river(lower=15))
    base = solved(tmp_path, grids)
    first = base.table("VII").dropna(subset="in_words").iloc[0]
    assert first["highest_price"] == approx(50)  # 50 + 3 × 10 = 20 + 3 × 20
    assert "at this plant alone" in first["in_words"]
    assert base.table("river")["price_increase"][0] == approx(10)
    dearer = solved(tmp_path, grids | {"I Prices": dated("Price", [21, 20])})
    assert [one.table("VI")["linear_turbined"][0] for one in (base, dearer)] == approx([5, 15])


def test_a_line_parts_the_plants_and_no_page_break_cuts_their_tables(tmp_path):
    solved(tmp_path, plain(river())).save(tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    for name in ("VI Plan", "VII Cost ranges", "Values used"):
        *others, last = [c.border.bottom.color.rgb for c in book[name]["A"] if c.value == "Lago"]
        assert last not in others
    summary = sheets_of(river())["summary"]
    assert [summary.rows[row - 1][0] for row in summary.page_breaks] == ["The decision of Jan 2030"]


def test_the_picture_puts_a_plant_under_all_that_flows_into_it():
    grids = river()
    grids["Plants"].insert(1, ["Arroyo", "=Paso", None, 5, 1])
    grids["III Volumes"] = [
        [*row, v] for row, v in zip(grids["III Volumes"], ["Arroyo", 1, 1], strict=True)
    ]
    sheet = sheets_of(grids)["river"]
    at = {v: (r, c) for r, row in enumerate(sheet.rows, 1) for c, v in enumerate(row, 1)}
    assert at["Arroyo"][0] == at["Lago"][0] < at["=Paso"][0]
    [box] = [area for area in sheet.merges if area.top == at["=Paso"][0]]
    assert {box.left, box.right} == {at["Arroyo"][1], at["Lago"][1]}


def test_what_is_true_of_several_lakes_is_said_once(tmp_path):
    grids = plain(river(lower=100))
    grids["Plants"][2][2:] = [50, 100, None]
    grids["IV Curve"] += [["Paso", 20, 0, 3], ["Paso", 30, 100, 3]]
    [warning] = [one for one in solved(tmp_path, grids).warnings if "empties" in one]
    assert "Lago and Paso: The plan empties" in warning


def test_charts_draw_each_lakes_own_rows():
    grids = river()
    grids["Plants"][2][2:] = [50, 10, None]
    grids["IV Curve"] += [["=Paso", 20, 0, 3], ["=Paso", 30, 100, 3]]
    sheets = sheets_of(grids)
    for chart, name in zip(sheets["summary"].charts[1:], ["Lago", "=Paso"], strict=True):
        area = chart.series[0].values
        assert chart.title == f"Level of {name}"
        assert [row[0] for row in sheets["plan"].rows[area.top - 1 : area.bottom]] == [name] * 2


def test_one_band_of_its_own_keeps_a_plant_from_peaking(tmp_path):
    bands = [[*row, plant] for row, plant in zip(BANDS, ["Plant", None, None], strict=True)]
    grids = plain(river(upper=100, lower=100)) | {"Price bands": bands}
    assert "needs a pond" in sheet_text(sheets_of(grids)["summary"])
    assert solved(tmp_path, grids).table("plants")["benefit"][1] == approx(20 * 3 * 20 * 2.5)
    bands.append(["Flat", 24, 1, "Paso"])
    assert solved(tmp_path, grids).table("plants")["benefit"][1] == approx(20 * 3 * 20)
    assert "needs a pond" not in sheet_text(sheets_of(grids)["summary"])


def test_a_river_by_the_week(tmp_path):
    dates = [datetime(2030, 1, 28) + timedelta(7 * week) for week in range(2)]
    result = solved(tmp_path, plain(river(dates=dates, Step="week")))
    months = result.table("months")
    assert list(months["days"]) == [4, 10]
    assert months["nonlinear_revenue"].sum() == approx(result.nonlinear_benefit)
    assert "in the week of 28 Jan 2030" in str(result)
    result.save(tmp_path / "out.xlsx")
    assert "Totals" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames


def test_the_api(tmp_path):
    case = Case.load(write_book(tmp_path / "a.xlsx", plain(river())))
    result = case.solve()
    assert case.plants == ["Lago", "Paso"]
    assert all(len(result.table(name).columns) for name in result.table_names)
    assert list(result.table("river")["revenue_of_Paso"]) == approx([300, 600])
    with pytest.raises(InputError, match="takes one plant, and the workbook is a river of 2"):
        case.retrospective()


def test_cell_functions_take_a_plants_name():
    inputs = from_sheets(plain(river(lower=15)))
    assert functions.benefit(inputs) == approx(1400)
    assert functions.benefit(inputs, "linear", "paso") == approx(1050)
    assert functions.water_value(inputs, "Jan 2030", plant="Lago") == approx(40)
    assert functions.level(inputs, [[50]], "Lago") == [[105]]
    assert [len(functions.solve(inputs, "VI", *plant)) for plant in ((), ("Lago",))] == [5, 3]
    assert functions.solve(inputs, "centrales", "Paso")[1][:2] == ["Paso", approx(1050)]
    assert all(functions.solve(inputs, name) for name in TABLES)
    for ask, reason in [
        (lambda: functions.water_value(inputs, "Jan 2030"), "Name one of Lago and Paso"),
        (lambda: functions.benefit(inputs, plant="Pasto"), "“Pasto” is not a plant"),
        (lambda: functions.benefit(inputs, plant=None), "blank"),
        (lambda: functions.solve(inputs, "summary", "Lago"), "of the whole river"),
    ]:
        with pytest.raises(functions.Refusal, match=reason):
            ask()


def test_ranges_cannot_describe_a_river():
    grids = plain(river())
    settings = [["Initial volume", 20], ["Maximum turbined volume", 30]]
    curves = [*grids["IV Curve"], ["Paso", 20, 0, 3], ["Paso", 30, 100, 3]]
    tables = [grids["I Prices"], dated("Volume", [0, 0]), curves, settings]
    inputs = from_ranges([*(Block(str(n), 1, 1, t) for n, t in enumerate(tables)), None, None])
    with pytest.raises(functions.Refusal, match="cannot describe a river"):
        functions.benefit(inputs, plant="Lago")
    with pytest.raises(InputError, match=r"(?i)plant"):
        functions.benefit(inputs)


@pytest.mark.parametrize("seed", range(6))
def test_any_river_can_be_drawn(seed):
    case, _ = random_river(seed, plants=2 + seed % 2, months=2)
    outcome = jobs.run("solve", case)
    assert workbook_bytes(outcome.sheets).startswith(b"PK")
    assert not any("nan" in sheet_text(sheet).split() for sheet in outcome.sheets)
    plants = outcome.tables["plants"]()
    assert plants["benefit"].sum() == approx(outcome.data["nonlinear"]["benefit"])
