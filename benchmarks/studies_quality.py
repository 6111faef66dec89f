"""The rule's share of foresight's gain, on seeded rivers and on Folsom, beside a plain dynamic
program. It takes some minutes: python -m benchmarks.studies_quality [rivers] [folsom]"""

import sys
from collections.abc import Iterator

import numpy as np

from alicura_xl import jobs
from alicura_xl.read.case import read_case
from tests.cases import with_plant
from tests.studies.rivers import RIVERS, SEASONAL_PRICES, river_case, shares
from tests.test_folsom import DAILY, folsom_grids, since

SEEDS = range(3)


def rivers() -> Iterator[str]:
    yield "| River | Prices | Rule | Plain program |"
    yield "|---|---|---|---|"
    for kind in RIVERS:
        for name, prices in (("flat", 40), ("seasonal", SEASONAL_PRICES)):
            rule, peer = 100 * np.array([shares(river_case(kind, s, prices)) for s in SEEDS]).T
            ranges = (f"{one.min():.0f} to {one.max():.0f} %" for one in (rule, peer))
            yield f"| {kind} | {name} | {' | '.join(ranges)} |"


def folsom() -> Iterator[str]:
    if not DAILY.exists():
        yield "The Folsom record is not here."
        return
    rule, peer = shares(read_case(folsom_grids(24)))
    yield f"Folsom, 24 months: the rule takes {rule:.1%}, and the plain program {peer:.1%}"
    decade = read_case(folsom_grids(weeks=522, start="2006-09-30"))
    for job, case in [
        ("retrospective", read_case(folsom_grids())),
        ("solve", decade),
        ("retrospective", decade),
        ("backtest", since(with_plant(decade, periods=decade.plant.periods[:52]), 1986)),
    ]:
        outcome = jobs.run(job, case)
        gap = outcome.data.get("nonlinear", {}).get("gap", outcome.data.get("gap"))
        yield f"Folsom, {job}, {len(case.plant.periods)} periods, gap {gap:.1e}: {outcome.message}"


if __name__ == "__main__":
    for part in sys.argv[1:] or ["rivers", "folsom"]:
        for line in {"rivers": rivers, "folsom": folsom}[part]():
            print(line, flush=True)
