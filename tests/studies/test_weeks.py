"""The studies by the week and by the day, from a workbook's cells."""

import re
from datetime import date, datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from alicura_xl import jobs
from alicura_xl.report.json_data import plain
from alicura_xl.write.file import workbook_bytes
from tests.books import sheet_text, small_grids
from tests.studies.studies import messages

pytestmark = pytest.mark.slow

START = datetime(2024, 12, 25)
DAYS = {"week": 7, "day": 1}


def book(step, language="en"):
    """Three past years of 1, 2 and 3 m³/s, then two periods of 2 m³/s, at 10 and at 20."""
    days = [START + timedelta(n) for n in range(-3 * 365 - 20, 2 * DAYS[step])]
    flows = [2 if day >= START else (day + timedelta(90)).year % 3 + 1 for day in days]
    prices = [20 if day >= START + timedelta(DAYS[step]) else 10 for day in days]
    settings = {"Step": step, "Start date": START, "Periods": 2, "Language": language}
    settings |= {"Initial volume": 0, "Maximum turbined volume": "100 hm³/month"}
    grids = small_grids([], [], settings)
    del grids["III Volumes"]
    return grids | {
        "I Prices": [["Date", "Price"], *list(zip(days, prices, strict=True))[-60:]],
        "II Flows": [["Date", "Flow (m³/s)"], *zip(days, flows, strict=True)],
        "Actual": [
            ["Date", "Turbined (m³/s)", "Spilled (m³/s)", "Volume (hm³)"],
            *([day, 2, 0, 0] for day in days if day >= START),
        ],
    }


def run(job, grids):
    return jobs.run(job, jobs.read_for(job, grids))


@pytest.mark.parametrize("step", DAYS)
def test_each_study_by_hand(step):
    unit, grids = 0.0864 * DAYS[step], book(step)  # hm³ from 1 m³/s
    rule = plain(dict(run("rule", grids).data))
    assert rule["recommendation"]["volume"] == approx(2 * unit)  # all is kept for the dearer one
    assert rule["periods"] == [
        "2024-12-25",
        (date(2024, 12, 25) + timedelta(DAYS[step])).isoformat(),
    ]
    scenarios = plain(dict(run("scenarios", grids).data))
    flows = np.array([1, 2, 3, 2])
    assert [one["benefit"] for one in scenarios["runs"]] == approx(40 * unit * flows)
    assert scenarios["firm_energy"] == approx(unit, rel=1e-5)
    starts = ["2021-12-22", "2022-12-28", "2023-12-27"] if step == "week" else []
    assert [str(one["start"]) for one in scenarios["runs"]][: len(starts)] == starts
    tested = run("backtest", grids).data["runs"]
    assert [one["rule"] for one in tested] == approx(40 * unit * flows)
    past = run("retrospective", grids).data
    assert [past[key]["benefit"] / unit for key in ("actual", "rule")] == approx([60, 80])


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("step", DAYS)
def test_no_sheet_speaks_of_months(step, language):
    for job in ("rule", "scenarios", "backtest", "retrospective"):
        outcome = run(job, book(step, language))
        ours = [sheet for sheet in outcome.sheets if sheet.key != "inputs read"]  # it quotes units
        text = "\n".join(f"{sheet.name} {sheet_text(sheet)}" for sheet in ours)
        assert not re.findall(r"(?i).{0,30}\b(month\w*|mes|meses|mensual|fin de semana)\b", text)
        assert workbook_bytes(outcome.sheets).startswith(b"PK")


def test_the_question_of_the_week():
    outcome = run("rule", book("week", "es"))
    assert outcome.sheets[0].rows[0] == ["Cuánto erogar esta semana"]
    assert outcome.message.render("es").startswith("En la semana del 25 dic 2024, erogue 0,00 hm³")
    assert "coarser" not in messages(outcome)


def test_a_record_by_the_month_is_said_to_hide_floods():
    grids = book("week") | {"III Volumes": small_grids([], [5, 6, 7] * 104, {})["III Volumes"]}
    del grids["II Flows"]
    assert "coarser than a week" in messages(run("rule", grids))
