"""Building a case from pandas objects, and what a notebook shows of cases and results."""

import subprocess
import sys

import matplotlib
import pandas as pd
import pytest
from matplotlib import pyplot
from pytest import approx

from alicura_xl import Case, InputError

matplotlib.use("agg")
SETTINGS = {"initial_volume": 50, "maximum_turbined_volume": 30}
MONTHS = pd.period_range("2030-01", periods=2, freq="M")


def build(**given):
    lake = {"curve": [(100, 0, 1), (110, 100, 1)], "settings": SETTINGS, "inflows": [0, 0]}
    return Case.build(**lake | given)


@pytest.mark.parametrize(
    "index",
    [
        MONTHS,
        MONTHS.astype(str),
        pd.date_range("2030-01", periods=2, freq="MS", tz="America/Santiago"),
        pd.date_range("2030-01", periods=2, freq="ME"),
        pd.to_datetime(["2030-01-15", "2030-02-15"]),
    ],
)
def test_a_series_goes_by_its_dates_in_any_order(index):
    case = build(prices=pd.Series([10, 20], index)[::-1], inflows=pd.Series([4, 0], index))
    assert case.months == ["2030-01", "2030-02"]
    assert list(case.solve().table("VI")["nonlinear_turbined"]) == approx([24, 30])


def test_a_series_without_dates_still_runs_from_start():
    case = build(start="2030-01", prices=pd.Series([10, 20], [7, 3]))
    assert case.prices.to_dict() == dict(zip(MONTHS, [10, 20], strict=True))


def test_dated_history_keeps_its_place():
    history = pd.Series([1, 2], MONTHS - 24)
    assert build(prices=pd.Series([10, 20], MONTHS), history=history).history.to_dict() == dict(
        history
    )


@pytest.mark.parametrize(
    ("index", "start"),
    [
        (pd.period_range("2030-01-07", periods=2, freq="W"), None),
        (pd.date_range("2030-01-07", periods=2, freq="7D"), None),
        (pd.date_range("2030-01-07", periods=2, freq="W"), "2030-01-07"),
    ],
)
def test_weeks(index, start):
    prices, settings = pd.Series([10, 20], index), SETTINGS | {"step": "week"}
    case = build(start=start, prices=prices, settings=settings)
    assert case.periods == ["2030-01-07", "2030-01-14"] and list(case.prices) == [10, 20]


WEEKLY = {"settings": SETTINGS | {"step": "week"}}


@pytest.mark.parametrize(
    ("index", "given", "words"),
    [
        (MONTHS, {"start": "2029-12"}, "no value for Dec 2029"),
        (MONTHS, {"inflows": [0, 0, 0]}, "Give start"),
        (MONTHS, {"history": pd.Series([1, 2], MONTHS - 1)}, "belongs to inflows"),
        (MONTHS, {"inflows": pd.Series(1, pd.date_range("2030-01", periods=59))}, "plan's months"),
        (MONTHS[[0, 0]], {}, "twice"),
        (pd.PeriodIndex(["2030-01", "2030-03"], freq="M"), {}, "Feb 2030"),
        (pd.period_range("2030-01", periods=2, freq="Q"), {}, "plan's months"),
        (pd.date_range("2030-01-07", periods=2, freq="7D"), {}, "plan's months"),
        (pd.date_range("2030-01-07", periods=2, freq="W"), WEEKLY, "Sundays"),
        (
            pd.date_range("2030-01-09", periods=2, freq="7D"),
            WEEKLY | {"start": "2030-01-07"},
            "weeks",
        ),
        (None, {}, "Give start"),
    ],
)
def test_a_series_that_does_not_fit_is_refused(index, given, words):
    with pytest.raises(InputError, match=words):
        build(prices=pd.Series([10, 20], index), **given)


def test_a_river_is_built_again_from_its_frames():
    case = Case.example("limay")
    names = ("prices", "inflows", "history", "settings", "curve", "tailwater", "limits", "bands")
    again = Case.build(plants=case.plant_settings, **{name: getattr(case, name) for name in names})
    for old, new in zip(case._case.plants, again._case.plants, strict=True):
        assert new.reservoir.curve == old.reservoir.curve
        for a, b in zip(old.periods, new.periods, strict=True):
            assert (b.span, b.bands) == (a.span, a.bands)
            numbers = [[one.value for one in (p.price, p.inflow, *p.limits)] for p in (a, b)]
            assert numbers[1] == approx(numbers[0])


def test_setting_an_attribute_says_what_to_do():
    case = build(start="2030-01", prices=[10, 20])
    for name, advice in [
        ("prices", r"replace\(prices="),
        ("inflow", r"replace\(inflows="),
        ("initial_level", r"settings=\{'initial_level'"),
        ("colour", "returns a new case"),
    ]:
        with pytest.raises(AttributeError, match=advice):
            setattr(case, name, 1)
    with pytest.raises(AttributeError, match="replace"):
        case.solve().benefit = 1


def test_repr():
    case = build(start="2030-01", prices=[10, 20], settings=SETTINGS | {"plant_name": "Lake"})
    assert repr(case) == "<Case Lake: 2 months from 2030-01>"
    assert "benefit 800 $, proven best" in repr(case.solve())
    assert "river of Alicurá, " in repr(Case.example("limay"))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize(("language", "title"), [("en", "Level and"), ("es", "Cota y")])
def test_plot_draws_the_plan(language, title):
    solution = Case.example("plant", language).solve()
    figure, plan = solution.plot(), solution.table("VI")
    figure.canvas.draw()
    levels, flows, _ = figure.axes
    assert levels.get_title().startswith(title)
    assert levels.lines[1].get_ydata() == approx(plan["nonlinear_level"].to_numpy())
    assert [bar.get_height() for bar in flows.patches] == approx(list(plan["mean_inflow"]))


def test_plot_stacks_a_rivers_energy():
    plants = [
        {"plant": "Upper", "flows_into": "Weir", "spillway_capacity": 0, **SETTINGS},
        {"plant": "Weir", "efficiency": 2, "maximum_turbined_volume": 100},
    ]
    curve = {"Upper": [(100, 0, 1), (110, 100, 1)]}
    given = {"inflows": {"Upper": [0, 0]}, "curve": curve, "settings": {}, "plants": plants}
    energy = build(start="2030-01", prices=[10, 20], **given).solve().plot().axes[0]
    tops = [area.get_paths()[0].vertices[:, 1].max() for area in energy.collections]
    assert tops == approx([30, 90])


def test_plot_without_matplotlib_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        build(start="2030-01", prices=[10, 20]).solve().plot()


def test_only_plot_loads_matplotlib():
    program = (
        "import sys, alicura_xl; case = alicura_xl.Case.example(); "
        "case.replace(prices=case.prices * 2).solve().table('VI'); "
        "assert 'matplotlib' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("month", [pd.Period("2030-03"), pd.Period("2030-10")])
def test_hourly_prices_with_a_clock_change(month):
    hours = pd.date_range(month.start_time, month.end_time, freq="h", tz="Europe/Madrid")
    prices = pd.Series(range(len(hours)), hours) % 50
    case = build(prices=prices, inflows=pd.Series([0], [month]))
    assert list(case.prices) == approx([prices.mean()], rel=1e-3)
    assert list(case.replace(prices=[60]).prices) == approx([60])
