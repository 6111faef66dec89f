"""Today's product against the record of each release. See README.md before changing either."""

import json

import pytest

from tests.release.cases import PINNED
from tests.release.compare import compare
from tests.release.front_ends import command, see
from tests.release.record import load

pytestmark = pytest.mark.slow


def require_same(recorded, today):
    differences, _ = compare(recorded, today)
    if differences:
        lines = [f"{len(differences)} differences; see tests/release/README.md", *differences[:30]]
        pytest.fail("\n".join(map(str, lines)), pytrace=False)


@pytest.mark.parametrize(("release", "case", "job"), PINNED)
def test_what_the_release_showed_still_holds(release, case, job, tmp_path):
    require_same(load(release, case, job), see(case, job, tmp_path))


@pytest.mark.parametrize("example", ["paper", "printed"])
def test_the_papers_examples_are_still_the_same_cases(example, tmp_path):
    book = tmp_path / f"{example}.xlsx"
    command("new", book, "--example", example)
    recorded = load("1.0.0", example, "solve")["json"]
    del recorded["output"], recorded["warnings"]  # the warnings' cells follow today's template
    require_same(recorded, json.loads(command("solve", book, "--json")[1]))
