"""A river's scenarios and backtest, against hand calculations and the single lake's."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from alicura_xl import jobs
from alicura_xl.model.findings import SolverError
from alicura_xl.model.progress import Cancelled
from alicura_xl.solve.engine import WARNING_GAP
from alicura_xl.solve.solution import solve_case
from alicura_xl.studies.backtest import backtest
from alicura_xl.studies.foresight import foresight_over
from alicura_xl.studies.record import driest_to_wettest
from alicura_xl.studies.scenarios import run_scenarios
from alicura_xl.studies.simulation import Simulation
from tests.cases import make_case, with_plant
from tests.report.plants import dated
from tests.river.books import data, newsvendor, outcome
from tests.river.rivers import river_of, run_of_river
from tests.studies.rivers import SEASONAL_PRICES, river_case

pytestmark = pytest.mark.slow

DRY_FEBRUARY = [["Paso", datetime(2030, 2, 1), 15, None]]


def test_the_backtest_by_hand():
    """With one year left out, a hm³ is kept if one of the other two leaves room: 50 against 48."""
    result = data("backtest", newsvendor())
    # Februaries of 5, 25 and 0. The rule releases 2, 2 and 7; with the window it would release 7.
    assert [run["rule"] for run in result["runs"]] == approx([996, 1396, 736])
    assert [run["foresight"] for run in result["runs"]] == approx([1136, 1620, 896])
    assert [run["keep_full"] for run in result["runs"]] == approx([940, 1340, 840])
    assert result["share_of_gain"] == approx(8 / 532)
    assert [run["rule"] for run in result["plants"]["Paso"]["runs"]] == approx([672, 672, 552])
    assert result["share_without_price_foresight"] is None


def test_the_scenarios_by_hand():
    result = data("scenarios", newsvendor(**{"Price factors": "1; 2"}))
    assert [run["benefit"] for run in result["runs"]] == approx([1136, 2272, 1620, 3240, 896, 1792])
    assert [run["rule_benefit"] for run in result["runs"][::2]] == approx([996, 1396, 736])
    assert [result["benefit"]["worst"], result["rule_benefit"]["worst"]] == approx([896, 736])
    lake, below = result["plants"].values()
    assert lake["levels"]["highest"][0] == approx(101) and below["levels"] is None
    assert below["benefit"]["worst"] == approx(3 * (2 * 12 + 10 * 20))


@pytest.mark.parametrize("job", ["scenarios", "backtest"])
def test_a_drought_that_breaks_a_limit_is_in_the_headline(job):
    result = outcome(job, newsvendor(limits=DRY_FEBRUARY))
    assert "the rule misses Minimum release at Paso (Limits!C2) by 5 hm³" in str(result.message)
    assert str(result.warnings[0].cell) == "Limits!C2"
    if job == "scenarios":  # foresight keeps all 12 hm³, and the rule had seen no drought like it
        assert [run["shortfall"] for run in result.data["runs"]] == approx([0, 0, 3])


def test_the_rule_without_later_prices_sees_none():
    def releases(february):
        grids = newsvendor()
        months = [datetime(2029, 12, 1), datetime(2030, 1, 1), datetime(2030, 2, 1)]
        grids["I Prices"] = dated("Price", [12, 12, february], months)
        [window, *_] = backtest(jobs.read_for("backtest", grids)).windows
        return [run.plan.releases[0, 0] for run in (window.rule, window.price_blind)]

    assert [*releases(2), *releases(90)] == approx([12, 10, 0, 10])


@pytest.mark.parametrize("kind", ["snowmelt", "often dry"])
def test_an_unpaid_plant_below_leaves_the_single_lakes_answers(kind):
    lake = river_case(kind, 3, SEASONAL_PRICES, years=6)
    river = river_of(lake, with_plant(run_of_river([0] * 12, max_turbined=50), has_inflow=False))
    ours, theirs = backtest(river), backtest(lake)
    for name in ("kept_full", "foresight"):
        expected = [getattr(window, name).benefit for window in theirs.windows]
        assert [getattr(window, name).benefit for window in ours.windows] == approx(
            expected, rel=2e-4
        )
    # Five years are only five sequences, where the dynamic program chains their months freely.
    assert ours.share("rule") > theirs.share("rule") - 0.1


def test_scenarios_with_a_final_value_match_the_single_lakes():
    lake = river_case("steady", 1, SEASONAL_PRICES, years=2)
    lake = replace(lake, study=replace(lake.study, price_factors=(0.5, 1.5)))
    river = river_of(lake, with_plant(run_of_river([0] * 12, max_turbined=50), has_inflow=False))
    ours, theirs = (
        [run.best.plan.benefit for run in result.runs]
        for result in (run_scenarios(river), run_scenarios(lake))
    )
    assert ours == approx(theirs, rel=2e-4)


def test_a_sample_of_windows_runs_from_the_driest_to_the_wettest():
    windows = {year: np.array([[total]]) for year, total in enumerate([5, 1, 9, 4, 2])}
    assert driest_to_wettest(windows, 3) == [1, 2, 3]
    assert driest_to_wettest(windows, 1) == [1]


@pytest.mark.parametrize("job", ["rule", "scenarios", "backtest"])
def test_progress_never_goes_back_and_can_cancel(job):
    case, seen = jobs.read_for(job, newsvendor()), []
    jobs.run(job, case, lambda done, _: seen.append(done))
    assert len(seen) > 5 and 0 <= min(seen) < max(seen) <= 1
    if job != "rule":
        assert min(np.diff(seen)) > -0.01

    def cancel(done, _):
        if done > 0.4:
            raise Cancelled

    with pytest.raises(Cancelled):
        jobs.run(job, case, cancel)


@pytest.mark.parametrize("plants", [1, 2])
def test_a_rule_that_beats_the_bound_of_foresight_stops_the_backtest(plants):
    """No real plan can, so this one is made to turbine water that it does not have."""
    lake = make_case([10], 0, 5, max_turbined=20)
    case = river_of(lake, run_of_river([10], max_turbined=20)) if plants == 2 else lake
    honest = solve_case(case).nonlinear.plan
    assert foresight_over(Simulation(honest), WARNING_GAP)[0].benefit == approx(50 * plants)

    class Cheat(Simulation):
        relaxed = replace(
            honest,
            plans=tuple(replace(p, turbined_by_band=2 * p.turbined_by_band) for p in honest.plans),
        )

    with pytest.raises(SolverError, match="exceeds the upper bound of foresight"):
        foresight_over(Cheat(honest), WARNING_GAP)
