"""Corrects the results in one record: python -m tests.release.record RELEASE CASE [JOB ...]

Names and positions stay those of the release. A record that does not exist yet is written whole.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from tests.release.cases import RELEASES
from tests.release.compare import compare, first_record
from tests.release.front_ends import see

RECORDS = Path(__file__).with_name("records")


def path_of(release, case, job):
    return RECORDS / release / f"{case}.{job}.json"


def load(release, case, job):
    return json.loads(path_of(release, case, job).read_text(encoding="utf-8"))


def correct(release, case, job):
    with tempfile.TemporaryDirectory() as folder:
        today = see(case, job, Path(folder))
    path = path_of(release, case, job)
    recorded = load(release, case, job) if path.exists() else first_record(today)
    differences, record = compare(recorded, today)
    if breaks := [difference for difference in differences if not difference.is_result]:
        print(f"{path.name} is left as it was. Names or positions changed:", *breaks, sep="\n  ")
        return False
    path.write_text(_text(record) + "\n", encoding="utf-8", newline="\n")
    print(f"{path.name}: {len(differences)} corrected", *differences, sep="\n  ")
    return True


def _text(value, indent=""):
    """A line for each row or series, so that a diff shows which ones changed."""
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not any(isinstance(item, dict | list) for item in items):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    inner = indent + " "
    lines = [_text(item, inner) for item in items]
    if isinstance(value, dict):
        lines = [f"{_text(key)}: {line}" for key, line in zip(value, lines, strict=True)]
    start, end = "{}" if isinstance(value, dict) else "[]"
    return f"{start}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{end}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", choices=RELEASES)
    parser.add_argument("case", help='a case of that release, or "all"')
    parser.add_argument("jobs", nargs="*", help="default: all of that case's")
    args = parser.parse_args()
    chosen = [
        (case, job)
        for case, jobs in RELEASES[args.release].items()
        for job in jobs
        if args.case in (case, "all") and job in (args.jobs or jobs)
    ]
    if not chosen:
        parser.error("that release has no such case or job")
    done = [correct(args.release, case, job) for case, job in chosen]
    return 0 if all(done) else 1


if __name__ == "__main__":
    sys.exit(main())
