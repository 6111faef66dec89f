"""What was understood is shown back: each limit in words, and the solver's numbers by period."""

from datetime import date

import numpy as np
import pytest

from alicura_xl import Case, jobs
from alicura_xl.model.limits import LimitKind
from alicura_xl.read.case import read_case
from alicura_xl.read.cells.lookalikes import is_result_sheet
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.report.inputs_by_period import by_period_table
from alicura_xl.solve.problem import Problem
from tests.read.books import ROOT, small
from tests.read.test_dated_rows import plan

BOOKS = ROOT / "tests" / "release" / "books"
ROWS = [
    ["Month", "Until", "Available power", "Minimum release (hm³/week)", "Maximum level"],
    ["2025-W27", "2025-W28", 0],
    ["All", None, None, 0.125],
    ["June", "August", None, None, 109],
]


def outage(**more):
    grids = plan("week", ROWS)
    grids["Settings"] += [["Installed power", 1], *map(list, more.items())]
    return read_case(grids)


@pytest.mark.parametrize(
    ("language", "sentences"),
    [
        (
            "English",
            [
                "Available power 0 MW from 30 Jun to 13 Jul 2025, 14 days",
                "Minimum release 0.125 hm³/week all year round",
                "Maximum level 109 m from June to August of every year",
            ],
        ),
        (
            "Español",
            [
                "Potencia disponible 0 MW del 30 jun al 13 jul 2025, 14 días",
                "Erogación mínima 0,125 hm³/semana todo el año",
                "Cota máxima 109 m de junio a agosto de cada año",
            ],
        ),
    ],
)
def test_each_row_of_limits_is_given_in_words(language, sentences):
    outcome = jobs.run("solve", outage(Language=language))
    sheet = next(sheet for sheet in outcome.sheets if sheet.key == "inputs read")
    assert [row[-1] for row in sheet.rows[-3:]] == sentences
    assert str(sheet.links[len(sheet.rows) - 2, 2]) == "Limits!C2"
    first = outcome.data["inputs"][-3]
    assert (first["first"], first["last"], first["note"]) == (
        "2025-06-30",
        "2025-07-13",
        sentences[0],
    )


def test_the_outage_shows_in_its_weeks_with_its_cell():
    case = outage()
    table = by_period_table(case)
    assert case.spans[8].first == date(2025, 6, 30)
    assert list(table["max_power"][7:11]) == [1, 0, 0, 1]
    sheet = jobs.run("solve", case).sheets[-1]
    column = [one.key for one in table.columns].index("max_power_cell") + 1
    links = {row: str(cell) for (row, at), cell in sheet.links.items() if at == column}
    top = sheet.freeze[0] + 1
    assert (links[top + 8], links[top + 10]) == ("Limits!C2", links[top]) and len(links) == 3


@pytest.mark.parametrize("name", ["paper", "real_plant", "weeks", "river_weeks"])
def test_the_table_is_what_the_solver_was_given(name):
    case = read_case(load_grids(BOOKS / f"{name}.xlsx"))
    whole, count = by_period_table(case), len(case.spans)
    for index, plant in enumerate(case.plants):
        problem, table = Problem.of(case, index), whole.part(index * count, count)
        keys = {column.key for column in table.columns}

        def numbers(key, blank=0.0, table=table, keys=keys):
            values = table[key].astype(float) if key in keys else np.full(count, np.nan)
            return np.where(np.isnan(values), blank, values)

        assert numbers("price") == pytest.approx(problem.price)
        assert numbers("inflow") - numbers("losses") == pytest.approx(problem.inflow)
        assert numbers("evaporation") / 1e3 == pytest.approx(problem.evaporation)
        rates = {LimitKind.MAX_POWER: 24, LimitKind.MIN_FLOW: 0.0864}
        for kind in LimitKind:
            given = numbers(kind.name.lower(), kind.unlimited)
            given *= rates[kind] * numbers("days") if kind in rates else 1
            if kind is LimitKind.PONDAGE:  # a pond that cannot bind is left out of the problem
                given[~problem.is_limited(kind)] = np.inf
            if plant.reservoir.stores or kind is not LimitKind.MAX_VOLUME:
                assert given == pytest.approx(problem.limit(kind)), kind
        for at, band in enumerate(filter(None, problem.band_names)):
            share = numbers(f"band_hours_{band}") / 24 / numbers("days")
            assert share == pytest.approx(problem.band_share[:, at])
            assert numbers(f"band_price_{band}") == pytest.approx(
                problem.band_price[:, at] * (share > 0)
            )


def test_pandas_has_the_table():
    frame = Case.example("paper").solve().table("inputs_by_period")
    assert (len(frame), frame["max_turbined"].iloc[0]) == (24, pytest.approx(2556.73))


def test_the_users_other_sheets_are_named_and_ours_are_not():
    grids = small() | {"Hoja1": (), "Summary": (), "VI Plan (Alicurá)": ()}
    sheets = jobs.run("solve", read_case(grids)).sheets
    assert sheets[-2].rows[-1][0] == "Sheets that are not read: Hoja1."


def test_every_sheet_of_ours_is_known_by_its_name():
    import json

    records = (
        json.loads(path.read_text("utf-8")) for path in BOOKS.parent.glob("records/*/*.json")
    )
    names = {name for record in records for name in record.get("sheets", ())}
    assert len(names) > 40 and [name for name in names if not is_result_sheet(name)] == []
