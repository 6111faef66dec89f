"""Seeded workbooks that have a plan, with every kind of input, and changes to one cell of them."""

import random

from alicura_xl.jobs.cures import check
from alicura_xl.model.cells import Cell
from alicura_xl.model.findings import AlicuraError
from alicura_xl.model.formats import Formatted
from alicura_xl.read.case import read_case
from tests.books import edited
from tests.solve.tight_books import _book


def seeded_book(seed, *, feasible=True, **forced):
    rng = random.Random(seed)
    while True:
        grids = _book(rng, **forced)
        try:
            case = read_case(grids)
            if feasible:
                check(case)
        except AlicuraError:
            continue
        return grids


def nudged(grids, factor=1.01):
    """Each number's cell, with a copy of the workbook in which only that number is changed."""
    for sheet, rows in grids.items():
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                if isinstance(value, float | int):
                    cell, new = Cell(sheet, row, column), value * factor or 0.5
                    new = Formatted(new, value.code) if isinstance(value, Formatted) else new
                    yield cell, edited(grids, {cell: new})
