"""Timing that holds up on a busy machine, and the rows that report it."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent

Row = tuple[str, str, str, str]  # what, the measurements, the result and the aim
Rows = Iterator[Row]


def scaled(size: int, share: float) -> int:
    """A size at this share of the full one, but at least 2."""
    return max(round(size * share), 2)


def in_turn(*contestants: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each contestant's least processor time, over rounds in which they take turns."""
    best = [float("inf")] * len(contestants)
    for _ in range(rounds):
        for index, contestant in enumerate(contestants):
            start = time.process_time()
            contestant()
            best[index] = min(best[index], time.process_time() - start)
    return best


def rates(what: str, ours: float, theirs: float, aim: str = "") -> Row:
    """A row that compares fits per second, from the seconds that one fit takes."""
    return what, f"{1 / ours:,.0f} against {1 / theirs:,.0f} fits/s", f"{theirs / ours:,.0f}×", aim


class Cost(NamedTuple):
    seconds: float  # on the clock
    processor: float  # seconds, of all processes
    memory: float  # the peak of the largest process, in MB


# A child inherits its parent's peak memory, so a small process in between does the measuring.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(status, time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


def python(*arguments: object, code: Path = ROOT, status: int = 0) -> Cost:
    """Run Python in a folder, whose `stressrel` then comes first on the path."""
    command = [sys.executable, "-c", MEASURE, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=code, capture_output=True, text=True, check=True)
    outcome, seconds, processor, peak = map(float, done.stdout.split())
    assert outcome == status, done.stderr
    return Cost(seconds, processor, peak / (1e6 if sys.platform == "darwin" else 1e3))
