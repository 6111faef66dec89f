"""Change or add any number or unit: the case changes, or a finding covers that cell."""

import random
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest

from alicura_xl.model.cells import Cell, put_cell
from alicura_xl.model.findings import InputError
from alicura_xl.model.formats import with_rows
from alicura_xl.model.layout import LIMITS
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.read.case import read_case
from alicura_xl.read.cells.dates import month_number
from alicura_xl.read.cells.sheet_names import match_sheet
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.template.examples import example_grids
from tests.read.books import small, turned

pytestmark = pytest.mark.slow

FORMATS = Path(__file__).parents[2] / "formats"
UNITS = ["TAF", "cfs", "ft", "$/kWh", "kW", "m³", "l/s", "GWh/hm³"]  # none is used in the books
WORDINGS = ["{}", "({})", "Values in {}", "Valores en {}", "Unit: {}", "* todos los datos en {}."]
TRIES = 40


def lists():
    """No unit anywhere, tables away from A1, days, and a table on its side."""
    days = [date(2023, 1, 1) + timedelta(count) for count in range(90)]
    grids = small(minimum_volume=5)
    del grids["III Volumes"]
    return grids | {
        "I Prices": turned(grids["I Prices"]),
        "II Flows": [[], [None, "Fecha", "Caudal"], *([None, d, 1 + d.day / 50] for d in days)],
        "Limits": [["Month", "Minimum release", "Losses"], ["All", 1], ["Feb", 2, 0.5]],
        "Price bands": [["Band", "Hours", "Factor"], ["Peak", 6, 2], ["Rest", 18, 0.5]],
        "Actual": [["Month", "Turbined", "Spilled", "Volume"], ["2023-01", 1, 0, 50]],
    }


BOOKS = {"lists": lists, "plant": lambda: example_grids("plant", "es")}
BOOKS |= {"river": lambda: example_grids("limay")}
BOOKS |= {path.stem: lambda path=path: load_grids(path) for path in sorted(FORMATS.glob("*.xlsx"))}


def meaning(case):
    plants = tuple(replace(plant, warnings=()) for plant in case.plants)
    units = [read.unit and read.unit[:2] for read in case.inputs]
    return repr((replace(case, plants=plants, warnings=(), inputs=()), units))


def is_for_other_months(case, cell):
    """A limit for a month that this plan lacks, or in which a dated row replaces it, is read."""
    sheet = match_sheet(cell.sheet).sheet
    rows = case.grids[cell.sheet]
    yearly = cell.row <= len(rows) and any(map(month_number, rows[cell.row - 1]))
    return sheet is LIMITS and yearly and any(read.cells.holds(cell) for read in case.inputs)


class Book:
    def __init__(self, name):
        self.grids = BOOKS[name]()
        self.case = read_case(self.grids)
        self.meaning = meaning(self.case)
        self.filled = {
            Cell(sheet, row, column): value
            for sheet, rows in self.case.grids.items()
            for row, values in enumerate(rows, 1)
            for column, value in enumerate(values, 1)
            if value is not None
        }

    def blank(self, rng):
        """In a table, at its edge or well away."""
        while True:
            sheet = rng.choice(sorted(self.case.grids))
            rows, margin = self.grids[sheet], rng.choice((0, 1, 2, 9))
            width = max(map(len, rows), default=0)
            cell = Cell(sheet, rng.randint(1, len(rows) + margin), rng.randint(1, width + margin))
            if cell not in self.filled:
                return cell

    def notices(self, cell, value):
        rows = [list(row) for row in self.grids[cell.sheet]]
        put_cell(rows, cell.row, cell.column, value)
        try:
            case = read_case(self.grids | {cell.sheet: with_rows(self.grids[cell.sheet], rows)})
        except InputError:
            return True
        # A flow that its volume overrules is named in the finding on that volume.
        covered = any(f.covers(cell) or f"{cell} " in str(f.message) for f in case.warnings)
        return covered or is_for_other_months(case, cell) or meaning(case) != self.meaning


@pytest.fixture(scope="module", params=BOOKS)
def book(request):
    return Book(request.param)


def test_the_books_are_clean(book):
    messages = [str(finding.message) for finding in book.case.warnings]
    on_purpose = ("as allowed", "A date alone")  # one workbook has a gap and a lone date
    assert [text for text in messages if not any(words in text for words in on_purpose)] == []


def test_any_number_changed(book):
    rng = random.Random(1)
    cells = [cell for cell, value in book.filled.items() if type(value) in (int, float)]
    changes = [
        (cell, book.filled[cell] + rng.choice((1, 7, -1)))
        for cell in rng.sample(cells, min(len(cells), TRIES))
    ]
    assert [change for change in changes if not book.notices(*change)] == []


def test_any_number_added(book):
    rng = random.Random(2)
    values = (0, 1, 12, 37.5, 2024, 45000, -3, "1.234,5", "80%")
    changes = [(book.blank(rng), rng.choice(values)) for _ in range(TRIES)]
    # Under a list's dates, 45000 is one more date. It has no value, and so says nothing.
    changes = [(cell, value) for cell, value in changes if (cell.column, value) != (1, 45000)]
    assert [change for change in changes if not book.notices(*change)] == []


def test_any_unit_added(book):
    rng, changes = random.Random(3), []
    written = {(read.cells.first.sheet, read.unit) for read in book.case.inputs if read.unit}
    while len(changes) < TRIES:
        cell, unit = book.blank(rng), rng.choice(UNITS)
        used = [own for sheet, own in written if sheet == cell.sheet]
        if used and not any(map(parse_unit(unit).same, used)):
            changes.append((cell, rng.choice(WORDINGS).format(unit)))
    assert [change for change in changes if not book.notices(*change)] == []
