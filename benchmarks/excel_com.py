"""Times Solve and a warm =ALICURA_SOLVE() over real COM, and prints JSON. Run by .ci/windows."""

import json
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

from alicura_xl.udfs import functions, inputs

from alicura_xl.excel.setup.python import this_python
from alicura_xl.read.case import read_case
from alicura_xl.template.examples import example_grids
from benchmarks.excel_calls import emulated
from benchmarks.timing import python, seconds
from tests.books import edited


def solve_button(desk) -> float:
    """Less the time in the emulator's VBA, which says nothing of Excel's."""
    excel = desk.emulator
    before, began = excel.seconds, time.perf_counter()
    desk.succeed("solve")
    return time.perf_counter() - began - (excel.seconds - before)


def main(folder: Path) -> None:
    grids = example_grids("paper")
    cell = read_case(grids).plant.periods[4].price.cell
    times: dict[str, list[float]] = {"button": [], "command": [], "formula": [], "python": []}
    with emulated(folder, this_python(), real_com=True) as desk:
        desk.open(grids, "paper.xlsx")
        command = ("-m", "alicura_xl", "solve", desk.path("paper.xlsx"), "-o", folder / "out.xlsx")
        for _ in range(3):
            times["button"].append(solve_button(desk))
            times["command"].append(seconds(partial(python, *command)))
        book = desk.open({**grids, "Mine": [[None]]}, "formula.xlsx")
        book.sheets["Mine"]["A1"].formula2 = "=ALICURA_SOLVE()"
        calls = desk.emulator.programs.seconds
        for edit in range(6):
            price = 33 + edit / 1000
            calls.clear()
            book.sheets[cell.sheet][cell.address].value = price
            assert book.sheets["Mine"]["A2"].value == "Apr 1994"
            times["formula"].append(sum(calls))
            fresh = inputs.from_sheets(edited(grids, {cell: price}))
            times["python"].append(seconds(partial(functions.solve, fresh)))
    print(json.dumps({name: statistics.median(found[1:]) for name, found in times.items()}))


with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
    main(Path(name))
