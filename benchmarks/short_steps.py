"""Plans by the week and by the day."""

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from alicura_xl.read.case import read_case
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.proof import prove
from alicura_xl.solve.solution import solve_case
from alicura_xl.write.output import save_output
from benchmarks import pypsa_peer
from benchmarks.cases import for_pypsa, short_step_grids
from benchmarks.rows import command, memory_row, row
from benchmarks.timing import in_turns, python, seconds


def rows(folder: Path) -> Iterator[str]:
    cases = [read_case(short_step_grids(156, 7, capped=cap, bands=5)) for cap in (False, True)]
    peer = partial(pypsa_peer.benefit, for_pypsa(cases[0]))
    assert math.isclose(peer(), solve_case(cases[0]).linear.benefit)
    proofs = [partial(prove, Problem.of(case)) for case in cases]
    assert all(proof().proven for proof in proofs)
    theirs, plain, capped = in_turns(peer, *proofs)
    yield row("156 weeks, 5 bands: warm PyPSA ÷ our proof", theirs, plain, low=5)
    yield row("The same with a power cap", theirs, capped)

    books = [folder / f"{days} days.xlsx" for days in (3650, 365)]
    for book, days in zip(books, (3650, 365), strict=True):
        save_output([], short_step_grids(days, 1, capped=True), book, None, "en")
    times = [seconds(partial(python, *command("solve", book))) for book in books]
    yield row("3,650 ÷ 365 days, `solve` process", *times, high=12)
    yield memory_row("3,650 days", command("solve", books[0]), 500)
