"""Units that were assumed are checked against the physics, and what repeats is grouped."""

from datetime import date

import pytest

from alicura_xl import jobs
from alicura_xl.model.findings import InfeasibleError, grouped
from alicura_xl.read.case import read_case
from alicura_xl.report.json_data import error_data
from alicura_xl.template.examples import example_grids
from tests.read.books import errors, settings, small, warnings


def two_plants(*more):
    rows = [["Plant", "Flows into", "Maximum turbined volume", "Initial volume", "Efficiency"]]
    rows += [["Lake", "Weir", 10, 50, None], ["Weir", None, 50, None, 1]]
    return {
        "Settings": settings(),
        "Plants": [[*row, *cells] for row, *cells in zip(rows, *more, strict=True)],
        "I Prices": [["Month", "Price"], ["2030-01", 10]],
        "III Volumes": [["Month", "Lake"], ["2030-01", 0]],
        "IV Curve": [
            ["Plant", "Level", "Volume", "Efficiency"],
            *(["Lake", 100, 0, 1], ["Lake", 110, 100, 1]),
        ],
    }


def test_a_column_of_text_is_said_not_to_be_applied():
    said = warnings(two_plants(["Spills into", "Canal", None]))
    assert "“Spills into” is not applied" in said["Plants!F1"]
    assert warnings(two_plants(["Notes", "Canal", None], ["River", "Limay", "Limay"])) == {}


@pytest.mark.parametrize(
    ("column", "level", "words"),
    [("Maximum level", 706, "top, 705 m"), ("Minimum level", 691, "bottom, 692 m")],
)
def test_a_limit_beyond_the_curve_says_what_still_binds(column, level, words):
    grids = example_grids("plant") | {"Limits": [["Month", column], ["All", level]]}
    assert words in warnings(grids)["Limits!B2"]
    grids["IV Curve"] = [*grids["IV Curve"], [706, 3215, 298], [691, 2300, 260]]
    assert "Limits!B2" not in warnings(grids)


@pytest.mark.parametrize(("value", "is_doubted"), [(90, True), (0.9, True), (250, False)])
def test_an_efficiency_that_looks_like_the_turbines(value, is_doubted):
    rows = [["Level", "Volume", "Efficiency"], [100, 0, value], [110, 100, value]]
    assert ("IV Curve!C2" in warnings(small() | {"IV Curve": rows})) == is_doubted
    rows[0][2] += " (MWh/hm³)"
    assert warnings(small() | {"IV Curve": rows}) == {}


def test_a_low_head_plant_whose_efficiency_rises_with_its_level_is_let_be():
    rows = [["Level", "Volume", "Efficiency"], [100, 0, 71], [110, 100, 95.5]]
    assert warnings(small() | {"IV Curve": rows}) == {}


@pytest.mark.parametrize(("tailwater", "is_doubted"), [(2, True), (590, False)])
def test_a_head_that_the_turbines_contradict(tailwater, is_doubted):
    """At 110 m of head, 100 m³/s make about 97 MW."""
    grids = small(
        installed_power=100, maximum_turbined_volume="100 m³/s", tailwater_level=tailwater
    )
    grids["IV Curve"] = [["Level", "Volume"], [695, 0], [705, 100]]
    assert ("m of head" in "".join(warnings(grids).values())) == is_doubted


def river_with_floods(count):
    """Each plant has three floods in a record of twelve years, all before the plan."""
    names = [f"P{number}" for number in range(count)]
    months = [date(2018 + index // 12, index % 12 + 1, 1) for index in range(145)]
    record = [[month, *[35 if n in (3, 40, 77) else 10] * count] for n, month in enumerate(months)]
    rows = [[name, below, 50, 1] for name, below in zip(names, [*names[1:], None], strict=True)]
    return {
        "Settings": settings(format_version=3, inflows="local"),
        "Plants": [["Plant", "Flows into", "Maximum turbined volume", "Efficiency"], *rows],
        "I Prices": [["Month", "Price"], ["2030-01", 10]],
        "III Volumes": [["Month", *names], *record],
    }


def test_a_rivers_many_floods_are_one_finding_and_checks_lists_each():
    outcome = jobs.run("solve", read_case(river_with_floods(15)))
    [finding] = [one for one in outcome.data["warnings"] if "inflow" in one["message"]]
    assert len(finding["cells"]) == 45 and "44 more like it" in finding["message"]
    assert sum("The inflow of" in str(text) for text in outcome.tables["checks"]()["message"]) == 45
    assert not any("inflow of" in str(one.message) for one in outcome.warnings)


def test_warnings_that_repeat_are_one_paragraph_on_summary():
    rows = [["Month", "Maximum level"], *([month, 111] for month in ("Jan", "Feb", "Mar", "Apr"))]
    grids = small(minimum_final_volume=1) | {"Limits": rows}
    grids["I Prices"] = [*grids["I Prices"], ["2023-04", 5]]
    grids["III Volumes"] = [["Year", "Jan", "Feb", "Mar", "Apr"], [2023, 1, 2, 3, 4]]
    case = read_case(grids)
    [group] = grouped(case.warnings)
    assert "3 more like it, in Limits!B3, Limits!B4 and Limits!B5" in str(group.message)
    assert str(jobs.run("solve", case).sheets[0].rows).count("still binds") == 1


def test_a_fault_in_actual_stays_off_summary_and_reaches_the_studies():
    rows = [["Month", "Turbined", "Spilled", "Volume"], ["2023-01", -1, 0, 50]]
    case = read_case(small() | {"Actual": rows})
    [finding] = case.warnings
    assert not case.in_horizon(finding) and finding in jobs.run("rule", case).warnings


def a_real_plant(limits=(), **more):
    grids = small(installed_power=180, **more) | {"Limits": list(limits)}
    curve = [["Level", "Volume", "Efficiency"], [610, 0, 170], [640, 100, 240]]
    return grids | {"IV Curve": curve}


@pytest.mark.parametrize(
    ("name", "number", "unit"),
    [("Minimum energy", 22, "GWh"), ("Maximum fall", 10, "cm/day"), ("Evaporation", 4, "mm/day")],
)
def test_a_limit_whose_size_asks_for_another_unit(name, number, unit):
    rows = [["Month", name], *([month, number] for month in range(1, 13))]
    assert f"({unit})" in warnings(a_real_plant(rows))["Limits!B2"]
    rows[0][1] += f" ({unit})"
    assert warnings(a_real_plant(rows)) == {}


def test_settings_whose_size_asks_for_another_unit():
    assert "enter 2,460" in warnings(a_real_plant(final_water_value=12))["Settings!B5"]
    assert warnings(a_real_plant(final_water_value=2460)) == {}
    assert "Settings!B5" in warnings(a_real_plant(efficiency=88))


@pytest.mark.parametrize(
    "note", ["Parada del 10 al 20", "Sólo sábados y domingos", "60 MW per unit", "until March"]
)
def test_a_note_that_qualifies_its_row(note):
    rows = [["Month", "Available power (MW)", "Notes"], ["Feb", 60, note]]
    assert "is a note, and is not applied" in warnings(a_real_plant(rows))["Limits!C2"]
    rows[1][2] = "Overhaul of unit 2, by order 15 of 2022"
    assert warnings(a_real_plant(rows)) == {}


def test_an_example_that_was_edited_and_left_as_text():
    rows = [
        ["Month", "Until", "Available power"],
        ["e.g. 2023-02-10", "e.g. 2023-02-24", "e.g. 60"],
    ]
    assert "all text" in warnings(a_real_plant(rows))["Limits!A2"]


def test_a_limit_on_the_sheet_of_plants_is_sent_to_limits():
    assert "sheet Limits" in errors(two_plants(["Minimum flow", 1, 1]))["Plants!F1"]
    moved = {"Limits": [["Plant", "Minimum flow"], ["Lake", 1], ["Weir", 1]]}
    assert warnings(two_plants() | moved) == {}


def test_a_gauges_log_is_doubted_as_a_tailwater_curve():
    log = [["Date", "Flow", "Level"], [date(2019, 1, 1), 10, 540], [date(2019, 2, 1), 20, 541]]
    case = read_case(a_real_plant() | {"Tailwater": log})
    assert [str(one.cell) for one in case.warnings if case.in_horizon(one)] == ["Tailwater!A2"]


@pytest.mark.parametrize(("note", "count"), [("No bajar de 102", 1), ("12 km below the lake", 0)])
def test_a_limit_in_a_plants_note(note, count):
    assert len(warnings(two_plants(["Notes", note, None]))) == count


def in_flows(limits=(), **more):
    """A plant of 180 MW over six months, none of whose water is given as a volume."""
    months = [f"2023-{month:02d}" for month in range(1, 7)]
    grids = a_real_plant(limits, **{"maximum_turbined_volume": "245 m³/s"} | more)
    del grids["III Volumes"]
    return grids | {
        "I Prices": [["Month", "Price"], *([month, 40] for month in months)],
        "II Flows": [["Month", "Flow"], *([month, 100] for month in months)],
    }


@pytest.mark.parametrize("name", ["Minimum release", "Maximum release", "Losses"])
@pytest.mark.parametrize(("unit", "january"), [("m³/s", 45 * 31 * 0.0864), ("hm³", 45)])
def test_water_without_a_unit_among_flows(name, unit, january):
    rows = [["Month", name], ["All", 45]]
    assert "read in hm³, but in Settings!B" in warnings(in_flows(rows))["Limits!B2"]
    rows[0][1] += f" ({unit})"
    case = read_case(in_flows(rows))
    period = case.plant.periods[0]
    given = [one.value for one in (*period.limits, period.losses) if str(one.cell) == "Limits!B2"]
    assert given == [pytest.approx(january)] and not case.warnings


@pytest.mark.parametrize(("number", "count"), [(245, 1), (640, 0)])
def test_turbines_whose_number_fits_the_power_only_as_a_flow(number, count):
    """At 205 MWh/hm³, 180 MW take 244 m³/s, which is 640 hm³ a month."""
    assert len(warnings(in_flows(maximum_turbined_volume=number))) == count


@pytest.mark.parametrize(
    ("sheet", "number", "unit"), [("I Prices", 0.04, "$/kWh"), ("II Flows", 3500, "ft³/s")]
)
def test_a_series_whose_size_asks_for_another_unit(sheet, number, unit):
    grids = in_flows()
    header, *rows = grids[sheet]
    grids[sheet] = [header, *([month, number] for month, _ in rows)]
    assert f"({unit})" in warnings(grids)[f"{sheet}!B2"]
    header[1] += f" ({unit})"
    assert warnings(grids) == {}


def test_a_fall_that_could_never_bind_in_a_month():
    rows = [["Month", "Maximum fall"], ["All", 2]]
    assert "(m/month)" in warnings(in_flows(rows))["Limits!B2"]
    rows[0][1] += " (m/month)"
    assert warnings(in_flows(rows)) == {}


@pytest.mark.parametrize(
    ("header", "note", "cell", "words"),
    [
        ("Minimum release (hm³)", "m3/seg, según las normas de manejo", "C2", "m3/seg"),
        ("Minimum energy (GWh)", "total anual comprometido", "C2", "GWh for each month"),
        ("Available power (MW)", "SUSPENDIDO - pasa a 2024", "C2", "is not applied"),
        ("Available power (MW)", "Unit 2 decommissioned", "A2", "“onwards”"),
    ],
)
def test_a_note_that_changes_its_row_reaches_summary(header, note, cell, words):
    case = read_case(in_flows([["Month", header, "Notes"], ["Feb 2023", 45, note]]))
    [finding] = filter(case.in_horizon, case.warnings)
    assert finding.cell.address == cell and words in str(finding.message)


def test_a_sentence_beside_the_headers_is_no_header():
    rows = [["Flow", "Level (m)", None, "Discharge is in thousands of cfs"], [0, 540], [20, 541]]
    assert "thousands of cfs" in warnings(in_flows() | {"Tailwater": rows})["Tailwater!D1"]


def test_a_day_in_the_middle_of_a_month_says_that_it_took_the_month():
    rows = [["Month", "Available power (MW)"], [date(2023, 2, 15), 60]]
    assert "1 Feb to 28 Feb" in warnings(in_flows(rows))["Limits!A2"]
    assert warnings(in_flows([*rows, [date(2023, 3, 15), 90]])) == {}


def test_a_case_without_a_plan_shows_the_doubts_that_may_be_its_cause():
    grids = in_flows(release_limit=150, maximum_turbined_volume=None)
    with pytest.raises(InfeasibleError) as raised:
        jobs.run("solve", read_case(grids))
    assert "Write (m³/s)" in str(raised.value)
    assert len(error_data(raised.value)["warnings"]) == 1
    grids["Settings"] = [
        [f"{row[0]} (m³/s)", *row[1:]] if row[1] == 150 else row for row in grids["Settings"]
    ]
    cured = read_case(grids)
    assert not cured.warnings and jobs.run("solve", cured).data["status"] == "optimal"


@pytest.mark.parametrize(("name", "count"), [("Gráfico precios", 0), ("Inflow hydrograph", 1)])
def test_a_sheet_of_charts_is_not_taken_for_an_input(name, count):
    assert len(warnings(in_flows() | {name: [["Jan", 1], ["Feb", 2]]})) == count
