"""Timers. Competing jobs take turns, so that a busy moment of the machine hits both."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def in_turns(*actions: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each action's median time, after one round that warms caches and is not counted."""
    times = [[seconds(action) for action in actions] for _ in range(rounds + 1)]
    return [median(column) for column in zip(*times[1:], strict=True)]


def python(*arguments: object) -> str:
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def peak_megabytes(*arguments: object) -> float:
    """Of a Python process; NaN on Windows, which does not report it."""
    if os.name == "nt":
        return float("nan")
    # A child's peak starts from its parent's size, so a small process stands in between.
    script = (
        "import resource, subprocess, sys;"
        "subprocess.run([sys.executable, *sys.argv[1:]], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return int(python("-c", script, *arguments)) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
