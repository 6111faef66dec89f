"""Runs the benchmarks, or those named, and prints a table. Peers' answers must equal ours."""

import compileall
import json
import math
import os
import platform
import sys
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from itertools import count
from pathlib import Path

import numpy as np
from alicura_xl.udfs import functions
from alicura_xl.udfs.inputs import from_sheets

from alicura_xl import jobs
from alicura_xl.read.case import read_case
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.proof import prove
from alicura_xl.template.examples import example_grids
from alicura_xl.write.output import save_output
from benchmarks import excel_calls, pypsa_peer, river, short_steps
from benchmarks.cases import for_pypsa, long_grids
from benchmarks.rows import command, memory_row, row
from benchmarks.timing import in_turns, python, seconds
from tests.books import edited, with_settings
from tests.peers import scip_model

PAPER = read_case(example_grids("paper"))
PAPER_BENEFIT = jobs.run("solve", PAPER).data["linear"]["benefit"]


def proof_against_scip() -> Iterator[str]:
    curve, one = PAPER.plant.reservoir.curve, np.ones((24, 1))
    volumes = np.array(curve.volumes)[[0, -1]]
    line = np.polyval(np.polyfit(curve.volumes, curve.efficiencies, 1), volumes)
    plain = replace(Problem.of(PAPER), efficiency=Polyline(volumes, line))
    capped = replace(
        plain,
        max_power=np.array([1000.0 * span.hours for span in PAPER.spans]),
        band_names=("Peak", "Rest", "Valley"),
        band_share=one * [5 / 24, 13 / 24, 6 / 24],
        band_factor=one * [1.3, 1, 0.75],
        band_premium=one * [0, 0, 0],
    )
    times = in_turns(*(partial(prove, problem) for problem in (plain, capped)), rounds=20)
    for problem, ours in zip((plain, capped), times, strict=True):
        model, proof = scip_model(problem), prove(problem)
        model.setParam("limits/time", 60)
        theirs = seconds(model.optimize)
        assert proof.proven and math.isclose(proof.plan.benefit, model.getObjVal(), rel_tol=2e-6)
        if problem is plain:
            yield row("SCIP ÷ our proof", theirs, ours, low=1000)
        else:
            stopped = f", stopped at a gap of {model.getGap():.1e}" * (model.getGap() > 1e-6)
            yield row(f"The same with a power cap and 3 bands{stopped}", theirs, ours)
    yield row("Our proof with ÷ without them", times[1], times[0], high=5)


def processes(folder: Path) -> Iterator[str]:
    book, data = folder / "paper.xlsx", folder / "paper.json"
    python("-m", "alicura_xl", "new", book)
    data.write_text(json.dumps(for_pypsa(PAPER)))
    peer = partial(python, pypsa_peer.__file__, data)
    assert math.isclose(float(peer().split()[-1]), PAPER_BENEFIT)
    solve, rule = (partial(python, *command(job, book)) for job in ("solve", "rule"))
    theirs, ours, with_rule = in_turns(peer, solve, rule, rounds=7)
    yield row("PyPSA script ÷ `solve` process", theirs, ours, low=4)
    yield row("`rule` process ÷ `solve` process", with_rule, ours, high=1)


def cell_function() -> Iterator[str]:
    data, cell, edits = for_pypsa(PAPER), PAPER.plant.periods[4].price.cell, count()

    def recalculate(grids: dict) -> None:
        functions.solve(from_sheets(edited(grids, {cell: 33 + next(edits) / 1000})))

    heads = ("paper", "curve")
    books = [with_settings(example_grids("paper"), {"Head model": head}) for head in heads]
    contenders = [partial(pypsa_peer.benefit, data), *(partial(recalculate, g) for g in books)]
    theirs, *ours = in_turns(*contenders, rounds=15)
    for head, time in zip(heads, ours, strict=True):
        yield row(f"Warm PyPSA ÷ `ALICURA_SOLVE()`, `{head}` head", theirs, time, low=25)


def long_horizons(folder: Path) -> Iterator[str]:
    solves, proofs = [], []
    for months in (1200, 120):
        grids, book = long_grids(months), folder / f"{months}.xlsx"
        save_output([], grids, book, None, "en")
        case = read_case(grids)
        solves.append(partial(python, *command("solve", book)))
        proofs.append(partial(prove, Problem.of(case)))
        assert proofs[-1]().proven
    yield row("1,200 ÷ 120 months, the proof", *in_turns(*proofs), high=12)
    yield row("1,200 ÷ 120 months, `solve` process", *in_turns(*solves, rounds=3), high=12)
    yield memory_row("1,200 months", command("solve", folder / "1200.xlsx"), 500)


def long_records() -> Iterator[str]:
    cases = [read_case(long_grids(24, years - 2)) for years in (80, 20)]
    windows = 79 / 19  # how linear growth looks: 80 years hold this many times the windows
    for job in ("rule", "scenarios", "backtest"):
        times = in_turns(*(partial(jobs.run, job, case) for case in cases), rounds=3)
        yield row(f"80 ÷ 20 years of history, `{job}`", *times, high=round(1.2 * windows))


def main() -> None:
    compileall.compile_dir(Path(jobs.__file__).parents[1], quiet=1)  # as pip has done for the peers
    warnings.simplefilter("ignore", FutureWarning)  # PyPSA's own
    peers = ", ".join(f"{name} {version(name)}" for name in ("PyPSA", "PySCIPOpt", "highspy"))
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, ", end="")
    print(f"Python {platform.python_version()}, {peers}\n")
    print("| Measure | Times | Ratio | Target |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        parts = {
            "proof": proof_against_scip(),
            "processes": processes(folder),
            "cells": cell_function(),
            "months": long_horizons(folder),
            "records": long_records(),
            "steps": short_steps.rows(folder),
            "river": river.rows(folder),
            "excel": excel_calls.rows(),
        }
        for name in sys.argv[1:] or parts:
            for line in parts[name]:
                print(line, flush=True)


main()
