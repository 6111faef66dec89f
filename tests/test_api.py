import doctest
import inspect
import math
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx

import alicura_xl
from alicura_xl import Case, InfeasibleError, InputError, api

SMALL = {
    "start": "2030-01",
    "prices": [10, 20],
    "inflows": [0, 0],
    "curve": [(100, 0, 1), (110, 100, 1)],
    "settings": {"initial_volume": 50, "maximum_turbined_volume": 30},
}


def test_the_public_names():
    errors = ["AlicuraError", "InfeasibleError", "InputError", "SolverError"]
    assert sorted(alicura_xl.__all__) == sorted(
        [*errors, "Case", "Comparison", "Result", "Solution"]
    )
    assert all(getattr(alicura_xl, name).__name__ == name for name in alicura_xl.__all__)


def test_dir_and_help_show_the_api_before_it_is_used():
    program = "import alicura_xl as a; print(*(n for n in dir(a) if n[0] != '_')); help(a)"
    shown = subprocess.check_output([sys.executable, "-X", "utf8", "-c", program], encoding="utf-8")
    assert shown.splitlines()[0].split() == sorted(alicura_xl.__all__)
    assert "Find the plan that earns most" in shown


@pytest.mark.parametrize("kind", [Case, alicura_xl.Result, alicura_xl.Solution])
def test_every_public_member_is_explained_with_its_arguments(kind):
    for name, member in [("", kind), *inspect.getmembers(kind)]:
        if not name.startswith("_"):
            assert member.__doc__, name
            arguments = inspect.signature(member).parameters if name and callable(member) else ()
            assert all(one in member.__doc__ for one in arguments if one != "self"), name


@pytest.mark.parametrize("module", [alicura_xl, api.case, api.results])
def test_the_docstrings_examples_hold(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


def test_build_solve_save_and_load(tmp_path):
    solution = Case.build(**SMALL).solve()
    assert (solution.linear_benefit, solution.nonlinear_benefit, solution.proven) == (
        800,
        800,
        True,
    )
    plan = solution.table("VI")
    assert list(plan["month"]) == list(pd.period_range("2030-01", periods=2, freq="M"))
    assert list(plan["linear_turbined"]) == [20, 30]
    assert solution.table("VII")["upper"].max() == math.inf
    solution.save(tmp_path / "a.xlsx")
    loaded = Case.load(tmp_path / "a.xlsx")
    assert loaded.solve().to_dict() == solution.to_dict()
    with pytest.raises(InputError, match="never overwritten"):
        loaded.save(tmp_path / "a.xlsx")


def test_errors_are_typed():
    with pytest.raises(InputError):
        Case.build(**SMALL | {"prices": [10, math.nan]})
    with pytest.raises(InfeasibleError, match="10 hm³ short"):
        Case.build(**SMALL, limits=[{"month": "January", "minimum_release": 60}]).solve()


def test_history_and_actual_reach_the_studies():
    actual = [{"month": "2030-01", "turbined": 30, "spilled": 0, "volume": 20}]
    case = Case.build(**SMALL, history=[5] * 24, actual=actual)
    assert list(case.scenarios().table("runs")["benefit"]) == approx([900, 900, 800])
    assert case.retrospective().to_dict()["actual"]["benefit"] == 300


@pytest.mark.parametrize("job", ["solve", "rule", "scenarios", "backtest"])
def test_every_table_has_the_same_columns_in_both_languages(job):
    english, spanish = (getattr(Case.example("paper", code), job)() for code in ("en", "es"))
    for name in english.table_names:
        assert list(english.table(name)) == list(spanish.table(name))
        assert len(english.table(name))


@pytest.mark.parametrize("job", ["rule", "scenarios", "backtest"])
def test_progress_rises_and_can_cancel(job):
    seen = []

    def watch(done, step):
        seen.append(done)
        if done > 0.4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        getattr(Case.example("plant"), job)(progress=watch)
    assert seen == sorted(seen)
    assert 0 <= seen[0] < 0.1 < 0.4 < seen[-1] < 0.6
