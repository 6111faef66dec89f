"""`Case.replace`, against hand calculations and the same edit typed into the workbook."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from alicura_xl import Case, InputError

pytestmark = pytest.mark.slow

TESTS = Path(__file__).parent
BOOKS = TESTS / "release" / "books"
SOME = [
    *(BOOKS / f"{name}.xlsx" for name in ("printed", "every_input", "real_plant", "weeks", "days")),
    *(BOOKS / f"{name}.xlsx" for name in ("forecast", "river", "river_weeks", "river_days")),
    *(TESTS / "formats" / f"format_{name}.xlsx" for name in ("1_es", "3_river_es")),
]
TABLES = ("curve", "tailwater", "limits", "bands", "actual")
INPUTS = ("prices", "inflows", "history", "settings", "plant_settings", *TABLES)
CURVE = [(100, 0, 1), (110, 100, 1)]
SETTINGS = {"initial_volume": 50, "maximum_turbined_volume": 30}
SHEETS = {
    "Settings": [
        ["Setting", "Value", "Unit"],
        ["Initial volume", 50],
        ["Maximum turbined volume", 30],
    ],
    "I Prices": [["Month", "Price"], ["2030-01", 10], ["2030-02", 20]],
    "III Volumes": [["Month", "Volume"], ["2030-01", 0], ["2030-02", 0]],
    "IV Curve": [["Level", "Volume", "Efficiency"], *CURVE],
}


def lake(**changes):
    given = {"prices": [10, 20], "inflows": [0, 0], "curve": CURVE, "settings": SETTINGS}
    return Case.build(start="2030-01", **given | changes)


def river(**changes):
    plants = [
        {"plant": "Upper", "flows_into": "Weir", "spillway_capacity": 0, **SETTINGS},
        {"plant": "Weir", "efficiency": 2, "maximum_turbined_volume": 100},
    ]
    given = {"inflows": {"Upper": [0, 0]}, "curve": {"Upper": CURVE}, "settings": {}}
    return lake(**{"plants": plants} | given | changes)


@pytest.fixture
def typed(tmp_path):
    def load(sheets=None, more_settings=()):
        book = openpyxl.Workbook()
        for name, rows in (SHEETS | (sheets or {})).items():
            if rows:
                sheet = book.create_sheet(name)
                for row in [*rows, *(more_settings if name == "Settings" else ())]:
                    sheet.append(row)
        book.save(tmp_path / "typed.xlsx")
        return Case.load(tmp_path / "typed.xlsx")

    return load


def benefit(case):
    return case.solve().nonlinear_benefit


def given(case):
    """Every number that a solver or a study gets, taken from the case and not from its API."""
    numbers = [case._case.discount_rate]
    for plant in case._case.plants:
        reservoir, history = plant.reservoir, plant.history
        numbers += [reservoir.initial_volume.value, *reservoir.curve.efficiencies]
        numbers += [*reservoir.curve.levels, *reservoir.curve.volumes, *reservoir.curve.areas]
        numbers += reservoir.tailwater.losses if reservoir.tailwater else ()
        numbers += [one.value for one in (*history.inflows.values(), *history.prices.values())]
        numbers += [one.value for period in history.actual.values() for one in period]
        for period in plant.periods:
            numbers += [one.value for one in (period.losses, period.evaporation, *period.limits)]
            numbers += [number for band in period.bands for number in band[1:4]]
    return np.array(numbers)


@pytest.mark.parametrize("path", SOME, ids=lambda path: path.stem)
def test_any_workbook_takes_its_own_inputs_and_new_series(path, tmp_path):
    case = Case.load(path)
    before = given(case)
    assert case.replace(**{name: getattr(case, name) for name in INPUTS})._grids == case._grids

    new = case.replace(prices=case.prices * 1.5, inflows=case.inflows * 0.5)
    for old_plant, plant in zip(case._case.plants, new._case.plants, strict=True):
        for old, period in zip(old_plant.periods, plant.periods, strict=True):
            assert period.price.value == approx(1.5 * old.price.value, nan_ok=True)
            assert period.inflow.value == approx(0.5 * old.inflow.value, nan_ok=True)
    assert new.history.to_numpy() == approx(case.history.to_numpy(), nan_ok=True)
    assert given(case) == approx(before, rel=0, abs=0)
    new.save(tmp_path / "new.xlsx")
    assert given(Case.load(tmp_path / "new.xlsx")) == approx(given(new), rel=1e-12)


@pytest.mark.parametrize("path", SOME, ids=lambda path: path.stem)
def test_the_tables_say_all_that_their_sheets_do(path):
    case = Case.load(path)
    bare = case.replace(limits=[], bands=[], actual=[], curve=case.curve.iloc[::-1])
    assert bare.limits.empty and bare.bands.empty and bare.actual.empty
    again = bare.replace(**{name: getattr(case, name) for name in TABLES})
    assert given(again) == approx(given(case), rel=1e-12)


def test_the_inputs_of_a_lake():
    limits = [{"month": "January", "minimum_release (m³/s)": 2}]
    case = lake(history=[3, 4], limits=limits)
    months = pd.period_range("2029-11", periods=4, freq="M")
    assert case.prices.to_dict() == {months[2]: 10, months[3]: 20}
    assert case.history.to_dict() == {months[0]: 3, months[1]: 4}
    assert case.settings.to_dict() == {**SETTINGS, "start_month": "2030-01", "months": 2}
    assert case.limits.to_dict("records") == limits
    assert case.curve.to_dict("list") == {
        "level": [100, 110],
        "volume": [0, 100],
        "efficiency": [1, 1],
    }


@pytest.mark.parametrize(
    "prices",
    [
        [30, 20],
        {"2030-01": 30},
        {"ene 2030": 30},
        {pd.Period("2030-01"): 30},
        pd.Series([30], pd.to_datetime(["2030-01-31"])),
        pd.Series([20, 30], pd.PeriodIndex(["2030-02", "2030-01"], freq="M")),
    ],
)
def test_each_form_of_a_series(prices):
    assert benefit(lake().replace(prices=prices)) == approx(30 * 30 + 20 * 20)


def test_a_price_in_a_table_of_years_is_that_of_the_workbook_edited_by_hand(tmp_path):
    case, book = Case.load(BOOKS / "printed.xlsx"), openpyxl.load_workbook(BOOKS / "printed.xlsx")
    sheet, row, column = case._case.plant.periods[4].price.cell
    book[sheet].cell(row, column, 45)
    book.save(tmp_path / "edited.xlsx")
    new, edited = case.replace(prices={"1994-08": 45}), Case.load(tmp_path / "edited.xlsx")
    assert new.solve().to_dict() == edited.solve().to_dict() != case.solve().to_dict()


def test_units_stay_on_the_sheets_and_not_in_the_arguments(typed):
    case = typed(
        {
            "Settings": [*SHEETS["Settings"][::2], ["Initial volume", 50e6, "m³"]],
            "I Prices": [["Month", "Price (EUR/kWh)"], ["2030-01", 0.01], ["2030-02", 0.02]],
            "III Volumes": None,
            "II Flows": [["Month", "Flow (m³/s)"], ["2030-01", 1], ["2030-02", 0]],
        }
    )
    assert list(case.inflows) == approx([2.6784, 0]) and case.settings["initial_volume"] == 50
    new = case.replace(prices={"2030-02": 40}, inflows=[5, 0], settings={"initial_volume": 40})
    assert benefit(new) == approx(15 * 10 + 30 * 40)
    assert "EUR" in repr(new.solve())


def test_an_inflow_changes_where_it_counts(typed):
    flows = [["Month", "Flow"], ["2030-01", 1], ["2030-02", 1]]
    case = typed({"II Flows": flows, "III Volumes": [["Month", "Volume"], ["2030-01", 2.6784]]})
    solution = case.replace(inflows=[4, 1]).solve()
    assert solution.nonlinear_benefit == approx(25 * 10 + 30 * 20)
    assert solution.warnings == case.solve().warnings


def test_a_week_within_a_month_changes_alone(typed):
    volumes = [["Month", "Volume"], ["2030-01", 31], ["2030-02", 56]]
    weeks = [["Step", "week"], ["Start date", "2030-01-21"], ["Periods", 3]]
    case = typed({"III Volumes": volumes}, weeks)
    new = case.replace(prices={"2030-01-28": 5}, inflows={"2030-01-21": 1})
    assert list(new.prices) == approx([10, 5, 20])
    assert list(new.inflows) == approx([1, 4 + 3 * 2, 14])


@pytest.mark.parametrize(
    ("night", "day", "mean", "bands"),
    [(10, 30, 40, [60, 20]), (-10, 10, 5, [15, -5]), (10, 30, -5, [5, -15])],
)
def test_hourly_prices_follow_their_new_mean(night, day, mean, bands):
    hours = pd.date_range("2030-01-07", periods=2 * 168, freq="h")
    prices = pd.Series(np.where(hours.hour < 12, night, day), hours)
    settings = SETTINGS | {"step": "week", "bands_from_prices": 2}
    case = Case.build(
        start="2030-01-07", prices=prices, inflows=[0, 0], curve=CURVE, settings=settings
    )

    def band_prices(case):
        return case.solve().table("inputs_by_period").filter(like="band_price").to_numpy()

    expected = np.array([bands, [day, night]])
    assert band_prices(case.replace(prices={"2030-01-07": mean})) == approx(expected)
    first_week = pd.Series(np.where(hours.hour < 12, *bands), hours)[:168]
    assert band_prices(case.replace(prices=first_week)) == approx(expected)
    with pytest.raises(InputError, match="not whole"):
        case.replace(prices=first_week[:100])


def test_a_level_takes_the_place_of_its_volume():
    case = lake(settings=SETTINGS | {"minimum_final_volume": 20})
    assert benefit(case) == approx(600)
    assert benefit(case.replace(settings={"initial_level": 104})) == approx(400)
    assert benefit(case.replace(settings={"minimum_final_level": 101})) == approx(700)
    assert benefit(case.replace(settings={"minimum_final_volume": None})) == approx(800)
    flow = case.replace(settings={"maximum_turbined_volume (m³/s)": 10})
    assert benefit(flow) == approx(24.192 * 20 + (30 - 24.192) * 10)


def test_the_horizon_moves_only_with_its_settings(typed):
    longer = lake().replace(prices=[10, 20, 30], inflows={"2030-03": 0}, settings={"months": 3})
    assert benefit(longer) == approx(20 * 20 + 30 * 30)
    later = lake().replace(prices=[7], settings={"start_month": "2030-02", "months": 1})
    assert benefit(later) == approx(30 * 7)
    with pytest.raises(InputError, match="outside the data"):
        typed().replace(prices={"2030-03": 1}, inflows={"2030-03": 1})


def test_a_series_is_the_whole_history_and_a_mapping_a_part():
    case = lake(history=[1, 2, 3, 4])
    assert list(case.replace(history=case.history[2:]).history) == [3, 4]
    assert list(case.replace(history=[9] * 6).history) == [9] * 6
    assert list(case.replace(history={"2029-10": 9}).history) == [1, 9, 3, 4]
    assert list(case.replace(inflows={"2029-12": 9}).history) == [1, 2, 3, 9]


def test_a_river_changes_by_plant():
    case = river()
    assert benefit(case) == approx(3 * 800)
    assert benefit(case.replace(prices=[20, 40])) == approx(3 * 1600)
    own_price = case.replace(prices={"weir": {"2030-02": 30}})
    assert own_price.prices.to_dict("list") == {"Upper": [10, 20], "Weir": [10, 30]}
    assert benefit(own_price) == approx(800 + 2 * (200 + 900))
    assert benefit(case.replace(inflows={"Weir": {"2030-02": 5}})) == approx(2400 + 2 * 5 * 20)
    for settings in ({"Upper": {"initial_level": 104}}, {"initial_level": {"Upper": 104}}):
        assert benefit(case.replace(settings=settings)) == approx(3 * 700)
    table = case.plant_settings
    table.loc["Weir", "efficiency"] = 4
    assert benefit(case.replace(plant_settings=table)) == approx(5 * 800)
    doubled = {"Upper": [(100, 0, 2), (110, 100, 2)]}
    assert benefit(case.replace(curve=doubled)) == approx(4 * 800)


def test_one_plants_rows_leave_the_others():
    case = river(limits=[{"plant": "Weir", "month": "February", "maximum_turbined_volume": 0}])
    new = case.replace(limits={"Upper": [{"month": "January", "maximum_release": 10}]})
    assert benefit(new) == approx(3 * 10 * 10 + 30 * 20)


def test_totals_are_read_and_replaced_as_totals():
    case = river(inflows={"Upper": [4, 0], "Weir": [6, 1]}, settings={"inflows": "total"})
    assert case.inflows.to_dict("list") == {"Upper": [4, 0], "Weir": [6, 1]}
    solved = case.replace(inflows={"Upper": [5, 0]}).solve().table("inputs_by_period")
    assert list(solved["inflow"]) == approx([5, 0, 1, 1])


def test_a_newer_setting_applies_in_an_older_format(tmp_path):
    inflows = {"Upper": [4, 0], "Weir": [6, 1]}
    new = river(inflows=inflows, settings={"format_version": 2}).replace(
        settings={"inflows": "total", "Weir": {"pondage": 0}}
    )
    new.save(tmp_path / "new.xlsx")
    for case in (new, Case.load(tmp_path / "new.xlsx")):
        assert benefit(case) == approx(3 * 840 + 2 * (2 * 10 + 1 * 20))
        assert case.plant_settings.loc["Weir", "pondage"] == 0


def test_format_1_keeps_its_meaning_and_sets_no_change_aside(typed):
    limits = {"Limits": [["Month", "Evaporation"], ["January", 10]]}
    case = typed(limits, [["Format version", 1]])
    assert benefit(case.replace(settings={"minimum_level": 100.5})) == approx(650)
    assert list(case.limits) == ["month", "evaporation (hm³)"]
    with pytest.raises(InputError, match="Minimum level"):
        case.replace(settings={"minimum_level": 200})
    with pytest.raises(InputError, match="needs format 3"):
        case.replace(settings={"inflows": "total"})


@pytest.mark.parametrize(
    ("make", "change", "words"),
    [
        (lake, {"settings": {"initial_volum": 1}}, "initial_volume"),
        (lake, {"settings": {"initial_volume": 500}}, "curve"),
        (lake, {"settings": {"initial_volume": None}}, "Initial"),
        (lake, {"settings": {"format_version": 1}}, "cannot be replaced"),
        (lake, {"prices": {"2031-01": 1}}, "outside the data"),
        (lake, {"prices": {"2030-01-15": 1}}, "not the plan's months"),
        (lake, {"prices": {"soon": 1}}, "not a date"),
        (lake, {"prices": {"2030-01": np.nan}}, "not a number"),
        (lake, {"prices": {"2030-01": True}}, "not a number"),
        (lake, {"prices": [1]}, "no value for Feb 2030"),
        (lake, {"prices": [1, 2, 3]}, "Mar 2030"),
        (lake, {"prices": 5}, "one series"),
        (lake, {"history": {"2030-01": 1}}, "within the plan"),
        (lake, {"limits": [{"month": "May", "minimum_releas": 1}]}, "minimum_release"),
        (lake, {"limits": [{"plant": "Other", "minimum_release": 1}]}, "Other"),
        (lake, {"limits": {"minimum_release": 1}}, "a mapping for each row"),
        (river, {"inflows": [1, 2]}, "by plant"),
        (river, {"inflows": {"Lower": [1, 2]}}, "not a plant"),
        (river, {"limits": {"Lower": []}}, "not a plant"),
        (river, {"settings": {"initial_volume": 5}}, "belongs to one plant"),
        (river, {"settings": {"Upper": {"discount_rate": 5}}}, "whole river"),
        (river, {"plant_settings": {"Upper": {"flows_into": None}}}, "cannot be replaced"),
        (Case.example, {"settings": {"installed_power": 500}}, "would not limit"),
    ],
)
def test_what_cannot_be_applied_is_refused(make, change, words):
    with pytest.raises(InputError, match=words):
        make().replace(**change)


def test_a_refusal_is_in_the_language_of_the_case():
    with pytest.raises(InputError, match="fuera de los datos"):
        Case.example("plant", "es").replace(prices={"2050-01": 1})


def test_a_warning_about_an_old_note_stays(typed):
    case = typed(more_settings=[["Format version", 1], ["Minimum level", 101]])
    warnings = case.replace(settings={"discount_rate": 3}).solve().warnings
    assert any("now applied: Minimum level" in warning for warning in warnings)


def test_one_plant_gets_its_own_hourly_prices():
    case = Case.load(BOOKS / "river_weeks.xlsx")
    new = case.replace(prices={"Sur": {"2030-01-14": 2 * case.prices.iloc[1]}})
    for old, plant in zip(case._case.plants, new._case.plants, strict=True):
        for index, (a, b) in enumerate(zip(old.periods, plant.periods, strict=True)):
            factor = 2 if (plant.name, index) == ("Sur", 1) else 1
            expected = [factor * (a.price.value + band.premium) for band in a.bands]
            assert [b.price.value + band.premium for band in b.bands] == approx(expected)


def test_a_plants_column_keeps_its_unit_for_the_others():
    plants = [
        {"plant": "Upper", "flows_into": "Weir", "initial_volume (m³)": 50e6},
        {"plant": "Weir", "efficiency": 2},
    ]
    plants = [row | {"maximum_turbined_volume (m³/s)": 10} for row in plants]
    new = river(plants=plants).replace(
        settings={"Upper": {"initial_volume": 10, "maximum_turbined_volume": 4}}
    )
    # The weir passes all 10 hm³ in February, of which the lake turbines 4 and spills the rest.
    assert benefit(new) == approx(4 * 20 + 2 * 10 * 20)
    assert new.plant_settings.loc["Weir", "maximum_turbined_volume (m³/s)"] == 10


def test_a_series_that_names_another_unit_is_refused():
    case = Case.example("plant")
    for flows in (case.inflows.rename("Flow (m³/s)"), case.inflows.to_frame("Caudal (l/s)")):
        with pytest.raises(InputError, match="names another unit"):
            case.replace(inflows=flows)
    assert case.replace(inflows=case.inflows.rename("Inflow (hm³)")).inflows.equals(case.inflows)
