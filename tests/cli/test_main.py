import subprocess
import sys

import openpyxl
import pytest
from alicura_xl.udfs import functions
from alicura_xl.udfs.inputs import from_sheets
from pytest import approx

from alicura_xl import Case, InputError, jobs
from alicura_xl.cli.main import main
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids
from tests.books import run_json, small_grids, write_book

pytestmark = pytest.mark.slow

SMALL = {"Initial volume": 10, "Maximum turbined volume": 10}


@pytest.fixture
def paper(tmp_path):
    assert main(["new", str(tmp_path / "paper.xlsx")]) == 0
    return tmp_path / "paper.xlsx"


def test_solve_writes_every_sheet_and_leaves_the_input_alone(paper, capsys):
    before = paper.read_bytes()
    assert main(["solve", str(paper)]) == 0
    assert "160,346,912.04" in capsys.readouterr().out
    assert paper.read_bytes() == before
    book = openpyxl.load_workbook(paper.with_name("paper-solved.xlsx"))
    assert book.sheetnames[:12] == [
        *("Summary", "Operation", "V Duals", "VI Plan", "VII Cost ranges", "VIII RHS ranges"),
        *("Limit values", "Checks", "Paper check", "Inputs read", "Inputs by period", "Settings"),
    ]
    assert len(book["Summary"]._charts) == 3
    assert book["VI Plan"].freeze_panes == "B6"


def test_the_output_can_be_edited_and_solved_again(paper, capsys):
    _, first = run_json(capsys, "solve", paper)
    cell = read_case(load_grids(first["output"])).plant.periods[4].price.cell
    book = openpyxl.load_workbook(first["output"])
    book[cell.sheet][cell.address].value += 1  # inside August's range, so the plan stays
    book.save(first["output"])
    _, second = run_json(capsys, "solve", first["output"])
    assert second["linear"]["benefit"] - first["linear"]["benefit"] == approx(281.61 * 997.44)
    assert run_json(capsys, "solve", paper)[1]["output"].endswith("paper-solved-2.xlsx")


def test_json_keys_of_a_bare_workbook(tmp_path, capsys):
    book = write_book(tmp_path / "a.xlsx", small_grids([10, 20], [0, 0], SMALL))
    status, answer = run_json(capsys, "solve", book)
    assert (status, answer["status"], answer["months"]) == (0, "optimal", ["2000-04", "2000-05"])
    shared = {"benefit", "volume", "turbined", "spilled", "energy", "energy_by_band"}
    shared |= {"water_value", "water_value_more", "water_value_less"}
    shared |= {"evaporated", "run_above_price"}
    assert set(answer["nonlinear"]) == shared | {"upper_bound", "gap", "proven"}
    linear = answer["linear"]
    assert set(linear) == shared | {
        *("dual_objective", "release_limit_value", "minimum_release_value", "benefit_on_curve"),
        *("cost_ranges", "rhs_ranges", "price_ranges", "feasible_on_curve"),
    }
    assert (linear["water_value_more"][0], linear["water_value_less"][0]) == (10, 20)
    assert linear["rhs_ranges"][3] == {"lower": 10, "current": None, "upper": None}


def test_bad_cells_are_all_named_and_nothing_is_written(tmp_path, capsys):
    grids = small_grids([10, "ten", 10], [0, 0, "#DIV/0!"], SMALL | {"Months": 3})
    book = write_book(tmp_path / "a.xlsx", grids)
    status, answer = run_json(capsys, "solve", book)
    assert (status, answer["status"]) == (2, "invalid")
    assert {error["cell"] for error in answer["errors"]} == {"I Prices!C2", "III Volumes!D2"}
    assert main(["solve", str(book)]) == 2
    assert "I Prices!C2" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [book]


@pytest.mark.parametrize(
    ("language", "words"), [("English", "2 hm³ short"), ("Español", "faltan 2")]
)
def test_an_infeasible_case_exits_3(tmp_path, capsys, language, words):
    limits = [["Month", "Minimum release"], ["April", 6], ["May", 6]]
    grids = small_grids([10, 10], [0, 0], SMALL | {"Language": language}, Limits=limits)
    status, answer = run_json(capsys, "solve", write_book(tmp_path / "a.xlsx", grids))
    first = answer["errors"][0]
    assert (status, answer["status"]) == (3, "infeasible")
    assert (first["cell"], first["month"], first["amount"]) == ("Limits!B3", "2000-05", 2)
    assert words in first["message"]


def test_no_command_overwrites_the_users_workbook(paper, capsys):
    before = paper.read_bytes()
    alias = paper.parent / ".." / paper.parent.name / paper.name
    assert main(["solve", str(paper), "-o", str(alias)]) == 2
    assert main(["new", str(paper), "--example", "blank"]) == 2
    assert paper.read_bytes() == before


@pytest.mark.parametrize("name", ["missing/out.xlsx", "out.csv"])
def test_an_output_that_cannot_be_written_is_bad_input(paper, capsys, name):
    assert main(["solve", str(paper), "-o", str(paper.parent / name)]) == 2
    assert "Cannot write" in capsys.readouterr().err


def test_ctrl_c_leaves_no_file(paper, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(jobs, "run", interrupted)
    assert main(["backtest", str(paper)]) == 130
    assert list(paper.parent.iterdir()) == [paper]


def test_import_changes_the_answer(tmp_path, capsys):
    book = write_book(tmp_path / "a.xlsx", small_grids([10, 20], [0, 0], SMALL))
    (tmp_path / "p.csv").write_text("Mes;Precio\n2000-04;30,5\n2000-05;20\n")
    assert main(["import", str(book), "prices", str(tmp_path / "p.csv")]) == 0
    assert run_json(capsys, "solve", tmp_path / "a-imported.xlsx")[1]["linear"]["benefit"] == 305


@pytest.mark.parametrize("job", ["rule", "scenarios", "backtest"])
def test_studies_never_use_a_gross_error_in_silence(paper, capsys, job):
    status, answer = run_json(capsys, job, paper)
    assert status == 0
    assert answer["warnings"][0]["month"] == "1988-04"
    assert "leaves that month out" in answer["warnings"][0]["message"]
    assert not {"1987-04", "1988-04"} & {run["start"] for run in answer.get("runs", [])}


def test_solve_imports_nothing_slow(tmp_path):
    script = (
        "import sys; from alicura_xl.cli.main import main;"
        "main(['new', 'a.xlsx', '--example', 'plant']); main(['solve', 'a.xlsx']);"
        "print({'pandas', 'scipy', 'xlwings', 'pyopenvba'} & set(sys.modules))"
    )
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path)
    assert output.split()[-1] == b"set()"


def test_studies_need_no_inflows_for_months_still_to_come(tmp_path, capsys):
    history = [10] * 24 + [20]  # ends in April 2002, the horizon's first month
    settings = SMALL | {"Start month": "2002-04", "Months": 3, "Maximum turbined volume": 40}
    book = write_book(tmp_path / "a.xlsx", small_grids([0] * 24 + [10, 20, 30], history, settings))
    status, answer = run_json(capsys, "solve", book)
    assert (status, answer["errors"][0]["month"]) == (2, "2002-05")
    assert run_json(capsys, "rule", book)[1]["recommendation"]["volume"] == approx(30)
    for job, key in (("scenarios", "benefit"), ("backtest", "rule")):
        assert [run[key] for run in run_json(capsys, job, book)[1]["runs"]] == approx([1200] * 2)
    inputs = from_sheets(load_grids(book))
    assert functions.release(inputs, month="2002-06", volume=5, inflow=7) == approx(12)
    with pytest.raises(InputError, match="inflow and the price of Jun 2002"):
        functions.release(inputs, month="2002-06", volume=5)
    assert Case.load(book).rule().to_dict()["status"] == "done"
    with pytest.raises(InputError, match="no inflow for May 2002"):
        Case.load(book).solve()
