"""The manual's examples run, and its links lead somewhere."""

import calendar
import re
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from alicura_xl import Case
from alicura_xl.cli.main import main
from tests.books import run_json

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_links():
    links = [(p, link) for p in PAGES for link in re.findall(r"\]\((.*?)\)", p.read_text("utf-8"))]
    assert links
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), f"{page.name}: {link}"
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            anchors = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
            assert anchor in anchors, f"{page.name}: {link}"


def test_the_python_example():
    for code in re.findall(r"(?s)```python\n(.*?)```", text_of("python.md")):
        exec(code, {})
    assert Path("plan.xlsx").exists()


def test_the_spanish_quick_start_names_real_sheets_and_settings():
    text = text_of("inicio-rapido.md")
    for command in re.findall(r"py run\.py ((?:new|solve) .*)", text):
        assert main(shlex.split(command)) == 0
    book = openpyxl.load_workbook("alicura-solved.xlsx")
    known = {*book.sheetnames, *(cell.value for cell in book["Configuración"]["A"])}
    assert set(re.findall(r"`([A-Z][^`]*)`", text)) <= known


def test_the_tutorial(capsys):
    text = text_of("tutorial.md")

    def enter(name, entries):
        """Each entry has the label of its row, the start of its column's header, and the value."""
        book = openpyxl.load_workbook("plant.xlsx")
        sheet = book[name]
        for label, header, value in entries:
            [row] = [cell.row for cell in sheet["A"] if cell.value == label]
            cells = (
                cell for cells in sheet.iter_rows(max_row=row - 1, min_col=2) for cell in cells
            )
            column = next(cell.column for cell in cells if str(cell.value).startswith(header))
            sheet.cell(row, column).value = value
        book.save("plant.xlsx")

    def solve():
        return run_json(capsys, "solve", "plant.xlsx")[1]

    main(["new", "plant.xlsx", "--example", "plant"])
    first = solve()
    august = first["linear"]["price_ranges"][4]
    assert "between {lower:.2f} and {upper:.2f}".format(**august) in text
    assert sum(first["nonlinear"]["volume"]) > sum(first["linear"]["volume"])
    enter("I Prices", [("1994/95", "Aug", 45)])
    assert solve()["linear"]["turbined"][4] > first["linear"]["turbined"][4]
    enter("Settings", [("Minimum final volume", "Value", "initial")])
    assert solve()["warnings"] == []

    for band, hours, factor in re.findall(r"(?m)^\| (\w+) \| (\d+) \| ([\d.]+) \|$", text):
        enter("Price bands", [(band, "Hours", float(hours)), (band, "Price", float(factor))])
    free = solve()["nonlinear"]
    assert min(free["energy_by_band"]["Valley"]) == 0
    for column, rows, value in re.findall(r"(?m)^\| `(.*)` \| (.*) \| ([\d.]+) \| .* \|$", text):
        months = calendar.month_name[1:] if rows == "Every month" else [rows]
        enter("Limits", [(month, column, float(value)) for month in months])
    enter("Settings", [("Discount rate", "Value", 10)])
    assert solve()["warnings"] == []
    result = Case.load("plant.xlsx").solve()
    plan = result.table("VI")
    hours, levels = 24 * plan["month"].dt.days_in_month, [699.5, *plan["nonlinear_level"]]
    assert (plan["nonlinear_energy_Valley"] > 0).all()
    assert (-np.diff(levels) <= 0.15 * hours / 24 + 1e-5).all()
    assert plan["nonlinear_peak_power"].max() == pytest.approx(1000)
    assert plan["nonlinear_peak_power"][6] == pytest.approx(750)
    assert {"Minimum flow", "Maximum fall", "Available power"} <= set(
        result.table("limits")["limit"]
    )

    enter("Limits", [("February", "Minimum release", 1500)])
    assert solve()["cures"]
    enter("Limits", [("February", "Minimum release", None)])
    for study in ("rule", "scenarios", "backtest"):
        assert run_json(capsys, study, "plant.xlsx")[1]["status"] == "done"
