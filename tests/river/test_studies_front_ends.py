"""A river's studies through each front end, in both languages and at each step."""

import re
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from alicura_xl.udfs import functions
from alicura_xl.udfs.inputs import from_sheets
from pytest import approx

from alicura_xl import Case, InputError
from tests.books import run_json, write_book
from tests.report.plants import BANDS, dated, translated
from tests.report.test_real_plant import ENGLISH
from tests.river.books import book, newsvendor

pytestmark = pytest.mark.slow

JOBS = ["rule", "scenarios", "backtest"]


@pytest.mark.parametrize("job", JOBS)
def test_the_command_line_in_spanish(job, tmp_path, capsys):
    limits = [["Paso", datetime(2030, 2, 1), 15, None]]
    grids = newsvendor(limits=limits, Language="es") | {"Price bands": BANDS}
    source, output = write_book(tmp_path / "a.xlsx", translated(grids, "es")), tmp_path / "b.xlsx"
    status, data = run_json(capsys, job, source, "-o", output)
    assert (status, data["status"], list(data["plants"])) == (0, "done", ["Lago", "Paso"])
    sheets = [s for s in openpyxl.load_workbook(output) if s.sheet_properties.tabColor]
    ours = [s for s in sheets if s.sheet_properties.tabColor.rgb.endswith("2E7D4F")]
    texts = " ".join(v for s in ours for row in s.values for v in row if isinstance(v, str))
    assert "en Paso (" in texts
    assert not re.findall(ENGLISH, texts)
    assert Case.load(output).plants == ["Lago", "Paso"]


@pytest.mark.parametrize(("step", "days"), [("week", 7), ("day", 1)])
@pytest.mark.parametrize("job", JOBS)
def test_the_api_by_week_and_day(job, step, days, tmp_path):
    first = datetime(2030, 1, 7)
    grids = book([10], [], start=50)
    grids["Settings"][1:] = [["Step", step], ["Start date", first], ["Periods", 4]]
    dates = [first + timedelta(day) for day in range(-3 * 365 - 20, days)]
    inflows = np.random.default_rng(0).uniform(0.1, 0.5, len(dates)).tolist()
    grids["III Volumes"] = dated("Lago", inflows, dates)
    dates = [first + timedelta(day) for day in range(4 * days)]
    grids["I Prices"] = dated("Price", np.repeat([10, 30, 20, 5], days).tolist(), dates)
    result = getattr(Case.load(write_book(tmp_path / "a.xlsx", grids)), job)()
    assert all(len(result.table(name)) for name in result.table_names)
    result.save(tmp_path / "b.xlsx")
    data = result.to_dict()
    if job == "rule":  # there is water to spare, so the plant below runs flat out
        assert data["periods"][1] == (first + timedelta(days)).date().isoformat()
        assert data["plants"]["Paso"]["recommendation"]["turbined"] == approx(10 * days / 31)
    elif job == "backtest":
        assert len(data["runs"]) == 3
        assert all(0.99 < run["rule"] / run["foresight"] <= 1 for run in data["runs"])
    else:
        assert 0.99 < data["rule_benefit"]["mean"] / data["benefit"]["mean"] <= 1 + 1e-9


def test_the_retrospective_test_refuses_a_river(tmp_path):
    with pytest.raises(InputError, match="takes one plant"):
        Case.load(write_book(tmp_path / "a.xlsx", newsvendor(now=[0, 0]))).retrospective()


def test_the_cell_function_takes_a_plants_name():
    inputs = from_sheets(newsvendor())
    assert [functions.release(inputs, plant) for plant in ("lago", "Paso")] == approx([7, 7])
    assert functions.release(inputs, "Lago", volume=9) == approx(4)
    assert functions.release(inputs, "Lago", month="Jan 2030", inflow=1) == approx(8)
    assert functions.release(inputs, "Paso", inflow=6) == approx(10)
    assert functions.release(inputs, "Lago", price=30) == approx(10)  # at both plants


def test_the_cell_function_refuses_what_a_bare_number_cannot_say():
    inputs = from_sheets(newsvendor())
    with pytest.raises(functions.Refusal, match="Name one of Lago and Paso"):
        functions.release(inputs)
    with pytest.raises(InputError, match="only Jan 2030 can be decided"):
        functions.release(inputs, "Lago", month="Feb 2030", volume=5)
    short = from_sheets(newsvendor(limits=[["Paso", datetime(2030, 1, 1), 15, None]]))
    with pytest.raises(functions.Refusal, match=r"BREAKS Minimum release at Paso \(Limits!C2\)"):
        functions.release(short, "Lago")


def test_no_release_rests_silently_on_a_gross_error():
    grids = book([10], [], start=50)
    months = [datetime(2024 + index // 12, index % 12 + 1, 1) for index in range(73)]
    grids["III Volumes"] = dated("Lago", [20] * 72 + [20_000], months)
    assert "Do NOT act on this before checking the inflow (III Volumes!" in str(Case(grids).rule())
