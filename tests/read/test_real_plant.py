"""The inputs of the plant as it is: power, head, river rules, evaporation and the end's value."""

from datetime import date

import pytest

from alicura_xl.model.formats import Formatted
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.spans import Month
from alicura_xl.read.case import read_case, read_curve_only
from tests.books import edited
from tests.read.books import errors, small, warnings

LEVELS = [["Level", "Volume"], [100, 0], [110, 100]]
TAILWATER = [["Flow", "Level"], [10, 65], [0, 60]]


def limits(grids, bound, index=0):
    period = read_case(grids).plant.periods[index]
    return {str(x.name): pytest.approx(x.value) for x in period.limits if x.kind is bound}


def with_limit(header, value, month="All", **settings):
    return small(**settings) | {"Limits": [["Month", header], [month, value]]}


def test_installed_power_caps_the_curve_model_only():
    assert limits(small(installed_power=10), LimitKind.MAX_POWER, 1) == {"Installed power": 6720}
    assert limits(small(installed_power=10), LimitKind.MAX_TURBINED) == {
        "Maximum turbined volume": 30
    }
    assert not limits(small(installed_power=10, head_model="paper"), LimitKind.MAX_POWER)


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Available power", 4),
        ("Potencia disponible (kW)", 4000),
        ("Available power (%)", 40),
        ("Available power (MW)", "40 %"),
        ("Available power (MW)", Formatted(0.4, "0%")),
        ("Available power (%)", Formatted(0.4, "0%")),
    ],
)
def test_available_power_takes_its_share_of_power_and_flow(header, value):
    grids = with_limit(header, value, installed_power=10)
    assert limits(grids, LimitKind.MAX_POWER)["Available power"] == 4 * 744
    assert limits(grids, LimitKind.MAX_TURBINED)["Available power"] == 12


def test_available_power_without_an_installed_power():
    share, power = with_limit("Available power (%)", 50), with_limit("Available power", 0.01)
    assert limits(share, LimitKind.MAX_TURBINED)["Available power"] == 15
    assert not limits(share, LimitKind.MAX_POWER)
    assert limits(power, LimitKind.MAX_POWER) == {"Available power": 7.44}
    paper = with_limit("Available power", 0.01, head_model="paper")
    assert limits(paper, LimitKind.MAX_TURBINED)["Available power"] == 7.44


def test_available_power_that_is_too_much_or_a_share():
    assert (
        "whole plant" in errors(with_limit("Available power", 11, installed_power=10))["Limits!B2"]
    )
    assert "whole plant" in errors(with_limit("Available power (%)", 101))["Limits!B2"]
    assert "write it as 50 %" in warnings(with_limit("Available power (%)", 0.5))["Limits!B2"]


@pytest.mark.parametrize(
    ("header", "value", "bound", "january", "entered_as", "unit"),
    [
        ("Minimum flow", 10, LimitKind.MIN_FLOW, 26.784, "flow", "m³/s"),
        ("Caudal mínimo (l/s)", 500, LimitKind.MIN_FLOW, 1.3392, "flow", "l/s"),
        ("Minimum energy (GWh)", 2, LimitKind.MIN_ENERGY, 2000, "energy", "GWh"),
        ("Minimum energy (MW)", 2, LimitKind.MIN_ENERGY, 1488, "power", "MW"),
        ("Maximum fall", 0.1, LimitKind.MAX_FALL, 3.1, "rate", "m/day"),
        ("Ascenso máximo (cm/día)", 20, LimitKind.MAX_RISE, 6.2, "rate", "cm/día"),
        ("Minimum level (ft)", 105 / 0.3048, LimitKind.MIN_VOLUME, 50, "level", "ft"),
        ("Available power (%)", 50, LimitKind.MAX_TURBINED, 15, "power", "%"),
    ],
)
def test_a_column_knows_what_a_number_typed_in_it_means(
    header, value, bound, january, entered_as, unit
):
    grids = with_limit(header, value)
    (limit,) = read_case(grids).plant.periods[0].tightest(bound)
    assert (limit.value, limit.typed) == pytest.approx((january, value))
    assert (limit.entered_as, limit.unit) == (entered_as, unit)
    if entered_as != "level":
        (more,) = read_case(edited(grids, {limit.cell: value + 1})).plant.periods[0].tightest(bound)
        assert more.value - limit.value == pytest.approx(limit.per_unit)


def test_a_settings_unit_is_that_of_a_bare_number():
    case = read_case(small(maximum_turbined_volume="10 m³/s"))
    (turbines,), (low,) = map(
        case.plant.periods[0].tightest, (LimitKind.MAX_TURBINED, LimitKind.MIN_VOLUME)
    )
    assert (turbines.unit, turbines.typed) == ("hm³", pytest.approx(26.784))
    assert (low.unit, str(low.cell)) == (None, "IV Curve!B2")
    case = read_case(small(maximum_turbined_volume=None, installed_power=2))
    (turbines,) = case.plant.periods[0].tightest(LimitKind.MAX_TURBINED)
    assert (turbines.entered_as, turbines.unit, turbines.typed) == ("power", "MW", 2)


def test_limits_as_levels():
    grids = small(minimum_level=102, maximum_level=109, maximum_volume=80, minimum_final_level=104)
    assert limits(grids, LimitKind.MIN_VOLUME, 2) == {
        "Minimum level": 20,
        "Minimum final level": 40,
    }
    assert limits(grids, LimitKind.MAX_VOLUME) == {"Maximum level": 90, "Maximum volume": 80}
    assert "beyond the curve" in errors(small(maximum_level=111))["Settings!B4"]
    assert (
        "above Maximum volume" in errors(small(minimum_level=109, maximum_volume=80))["Settings!B4"]
    )


@pytest.mark.parametrize("key", ["minimum_final_volume", "minimum_final_level"])
def test_the_lake_may_end_where_it_started(key):
    case = read_case(small(**{key: "Inicial"}))
    assert [p.tightest(LimitKind.MIN_VOLUME)[0].value for p in case.plant.periods] == [0, 0, 50]
    assert case.plant.has_end_condition


@pytest.mark.parametrize(
    ("value", "rate"),
    [(100, 1), ("0.5 %", 0.005), (Formatted(1, "0%"), 1), (Formatted(0.005, "0.0%"), 0.005)],
)
def test_the_discount_rate(value, rate):
    case = read_case(small(discount_rate=value))
    assert (case.discount_rate, case.warnings) == (rate, ())


def test_efficiency_from_head():
    grids = small(tailwater_level=60) | {"IV Curve": LEVELS}
    assert read_case(grids).plant.reservoir.curve.efficiencies == pytest.approx((98.1, 122.625))
    grids = small(tailwater_level=60, head_loss=2, turbine_efficiency=80) | {"IV Curve": LEVELS}
    assert read_case(grids).plant.reservoir.curve.efficiencies == pytest.approx((82.84, 104.64))
    assert read_curve_only({"IV Curve": LEVELS}).level_at(50) == 105


def test_a_tailwater_curve_is_counted_from_its_reference():
    reservoir = read_case(small() | {"IV Curve": LEVELS, "Tailwater": TAILWATER}).plant.reservoir
    assert reservoir.curve.efficiencies == pytest.approx((98.1, 122.625))
    assert reservoir.tailwater == ((0, 10), (60, 65), pytest.approx((0, 12.2625)))
    measured = [["Level", "Volume", "Efficiency"], [100, 0, 90], [110, 100, 120]]
    grids = small(tailwater_level=61) | {"IV Curve": measured, "Restitución": TAILWATER}
    assert read_case(grids).plant.reservoir.tailwater.losses == pytest.approx((-2.4525, 9.81))


@pytest.mark.parametrize(
    ("settings", "sheets", "cell", "words"),
    [
        ({}, {}, "Settings!A5", "Tailwater level is not given"),
        ({"tailwater_level": 99, "head_loss": 1}, {}, "Settings!B4", "no head"),
        ({"tailwater_level": 60, "turbine_efficiency": 0}, {}, "Settings!B5", "above 0"),
        ({}, {"Tailwater": [*TAILWATER, [20, 100]]}, "Tailwater!B4", "below 100 m"),
        ({}, {"Tailwater": [*TAILWATER, [20, 64]]}, "Tailwater!B4", "cannot fall"),
        ({}, {"Tailwater": [*TAILWATER, [10, 66]]}, "Tailwater!B4", "same flow"),
        ({}, {"Tailwater": [*TAILWATER, [20]]}, "Tailwater!B4", "blank"),
    ],
)
def test_a_head_that_cannot_be(settings, sheets, cell, words):
    assert words in errors(small(**settings) | {"IV Curve": LEVELS} | sheets)[cell]


def test_head_settings_that_do_nothing_are_named():
    assert "not used" in warnings(small(tailwater_level=60))["Settings!B4"]
    grids = small(head_model="paper") | {"Tailwater": TAILWATER}
    assert "no tailwater" in warnings(grids)["Tailwater!B2"]


def valued(*values):
    rows = [[100 + 5 * n, 50 * n, 1, value] for n, value in enumerate(values)]
    return {"IV Curve": [["Level", "Volume", "Efficiency", "Final water value ($/hm³)"], *rows]}


def test_a_final_value_holds_from_its_row_up():
    assert read_case(small() | valued(30, 5, None)).plant.reservoir.curve.final_values == (30, 5, 5)
    assert "blank" in errors(small() | valued(None, 5, 5))["IV Curve!D2"]
    assert "Keep one" in errors(small(final_water_value=3) | valued(30, 5, 5))["Settings!B4"]
    assert "top row" in warnings(small() | valued(30, 5, 1))["IV Curve!D4"]


def with_area(*areas):
    rows = [[100 + 5 * n, 50 * n, 1, area] for n, area in enumerate(areas)]
    return {"IV Curve": [["Level", "Volume", "Efficiency", "Área (ha)"], *rows]}


def test_a_faulty_area_stops_only_a_plan_that_needs_it():
    assert read_case(small() | with_area(800, None, 1200)).plant.reservoir.curve.areas == (
        8,
        10,
        12,
    )
    assert read_case(small() | with_area("?", 9, 9)).plant.reservoir.curve.areas == ()
    assert "IV Curve!D2" in errors(with_limit("Evaporation (mm)", 100) | with_area("?", 9, 9))


def drained(grids):
    period = read_case(grids).plant.periods[1]
    return pytest.approx((period.losses.value, period.evaporation.value))


@pytest.mark.parametrize(
    ("header", "value", "version", "losses", "depth", "says"),
    [
        ("Evaporation (mm)", 100, None, 0, 0.1, None),
        ("Evaporación (mm/día)", -2, 1, 0, -0.056, None),
        ("Evaporation", 2, 2, 0, 0.002, None),
        ("Evaporation (hm³)", 2, 2, 2, 0, None),
        ("Evap (m³/s)", 1, None, 2.4192, 0, None),
        ("Evaporation", 2, None, 2, 0, "losses in hm³"),
        ("Evap", 100, 1, 100, 0, "losses in hm³"),
        ("Evaporation", 100, None, 0, 0.1, "mm a month"),  # as hm³, 10 m of this lake
    ],
)
def test_evaporation_is_a_depth_unless_it_was_losses(header, value, version, losses, depth, says):
    grids = with_limit(header, value, format_version=version)
    assert drained(grids) == (losses, depth)
    said = warnings(grids)
    assert says in said["Limits!B1"] if says else not said


def test_daily_evaporation_is_added_up():
    rows = [[date(2023, 2, day), 3] for day in range(1, 29)]
    grids = small() | {"Limits": [["Date", "Evaporation (mm)"], *rows]}
    assert drained(grids) == (0, 0.084)
    del grids["Limits"][5]
    assert "no value for 2023-02-05" in errors(grids)["Limits!B6"]


def test_evaporation_that_outruns_the_area():
    steep = with_area(0, 50_000, 60_000)  # 10 km² for each hm³
    assert drained(with_limit("Evaporation (mm)", 189) | steep) == (0, 0.189)
    assert "IV Curve!D2" in errors(with_limit("Evaporation (mm)", -191) | steep)["Limits!B2"]


def test_the_actual_level_and_a_release_under_the_power_cap():
    curve = [["Level", "Volume", "Efficiency"], [100, 0, 50], [110, 100, 150]]
    actual = [["Month", "Release", "Level"], ["2022-12", None, 110], ["2023-01", 80, 105]]
    grids = small(installed_power=10, maximum_turbined_volume=99)
    found = read_case(grids | {"IV Curve": curve, "Actual": actual}).plant.history.actual[
        Month(2023, 1)
    ]
    assert [one.value for one in found] == pytest.approx([7440 / 125, 80 - 7440 / 125, 50])


def test_a_final_level_that_the_word_initial_overrules():
    grids = small(minimum_final_volume="initial", minimum_final_level=102)
    assert "no effect" in warnings(grids)["Settings!B5"]
