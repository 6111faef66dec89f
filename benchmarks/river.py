"""Plants in cascade, on the known cases. As a script it writes one case's row to a file."""

import json
import math
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from alicura_xl.solve.engine import WARNING_GAP
from alicura_xl.solve.solution import solve_case
from benchmarks.rows import memory_row, row
from benchmarks.timing import in_turns
from tests.peers import scip_river
from tests.river.rivers import CASES, river_from

SCIP_SECONDS = 60
LIMAY_MEGAWATTS = [1000, 1400, 261, 1260, 127.8]


def figures_of(name: str) -> dict:
    return json.loads((CASES / f"{name}.json").read_text())


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def against_pypsa() -> Iterator[str]:
    from benchmarks import river_pypsa  # not in the process whose memory is measured

    figures = figures_of("limay24b")
    case = river_from(figures)
    assert math.isclose(river_pypsa.benefit(figures), solve_case(case).linear.benefit)
    theirs, plan, cell, whole = in_turns(
        lambda: river_pypsa.benefit(figures),
        lambda: solve_case(case).engine.best(math.inf),
        lambda: solve_case(case).engine.best(WARNING_GAP),
        lambda: solve_case(case).nonlinear,
    )
    yield row("`limay24b`, warm PyPSA's linear model ÷ our head-dependent plan", theirs, plan, 5)
    yield row("`limay24b`, the whole bound ÷ a cell function's 0.5 %", whole, cell)


def against_scip() -> Iterator[str]:
    """Both on the CPU clock. Ours takes in the plan, and all else that comes before the bound."""
    case = river_from(figures_of("limay24b"))
    start = time.process_time()
    solution = solve_case(case)
    best, seconds = solution.nonlinear, time.process_time() - start
    model = scip_river(solution.river.plants, case.flows_into)
    model.setParams({"limits/time": SCIP_SECONDS, "timing/clocktype": 1})
    model.optimize()
    assert model.getPrimalbound() <= best.upper_bound and best.benefit <= model.getDualbound()
    # SCIP's bound is set against the best plan known, so a poor plan of its own does not count.
    gap = model.getDualbound() / max(best.benefit, model.getPrimalbound()) - 1
    is_met = gap >= 25 * best.gap and seconds <= SCIP_SECONDS / 10
    yield (
        f"| `limay24b`, SCIP's gap after {SCIP_SECONDS} s ÷ ours after {seconds:.2g} s "
        f"| {gap:.2%} ÷ {best.gap:.4%} | {gap / best.gap:,.0f} "
        f"| ≥ 25 within {SCIP_SECONDS // 10} s, {verdict(is_met)} |"
    )


def known_case(name: str, megawatts: list[float] | None = None) -> str:
    figures = figures_of(name)
    start = time.process_time()
    best = solve_case(river_from(figures, megawatts)).nonlinear
    seconds = time.process_time() - start
    if not megawatts:
        assert best.upper_bound >= figures["best_benefit"] >= best.benefit * (1 - 1e-5)
        assert best.benefit >= figures["best_benefit"] * (1 - 1e-5)
    title = f"`{name}`{' with installed powers' if megawatts else ''}, plan and gap"
    target = f"≤ 0.1 %, {verdict(best.gap <= 1e-3)}"
    return f"| {title} | {seconds:.3g} s of CPU | {best.gap:.4%} | {target} |"


def rows(folder: Path) -> Iterator[str]:
    yield from against_pypsa()
    yield from against_scip()
    yield known_case("limay24b", LIMAY_MEGAWATTS)
    yield from map(known_case, ("limay24", "limay120b", "r2s24", "r5s24", "r10s24"))
    result = folder / "river.txt"
    memory = memory_row(
        "Ten plants, 120 months", ("-m", "benchmarks.river", "r10s120", result), 1000
    )
    yield result.read_text(encoding="utf-8")
    yield memory


if __name__ == "__main__":
    name, path = sys.argv[1:]
    Path(path).write_text(known_case(name), encoding="utf-8")
