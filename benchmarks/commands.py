"""Whole commands, each in a fresh process and a fresh folder."""

import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np
import yaml

from benchmarks.estimators import STUDY
from benchmarks.timing import Rows, in_turn

EXPERIMENTS = Path(__file__).parent.parent / "experiments"
PAPERS = ("kumaraswamy", "rayleigh", "exponential", "weibull", "phr")


# A child inherits its parent's peak memory, so a small process in between does the measuring.
MEASURE = """
import resource, subprocess as s, sys
status = s.call(sys.argv[1:], stdout=s.DEVNULL, stderr=s.DEVNULL)
print(status, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def stressrel(*arguments: object, status: int = 0) -> tuple[float, float]:
    """The seconds that a command takes, and the peak memory of its largest process in MB."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "study.yaml").write_text(yaml.safe_dump(STUDY))
        command = [sys.executable, "-m", "stressrel", *map(str, arguments)]
        start = time.perf_counter()
        output = subprocess.check_output([sys.executable, "-c", MEASURE, *command], cwd=folder)
        outcome, peak = map(int, output.split())
        assert outcome == status, command
        return time.perf_counter() - start, peak / (1e6 if sys.platform == "darwin" else 1e3)


@cache
def study(replications: int, jobs: int) -> tuple[float, float]:
    return stressrel("run", "study.yaml", "--replications", replications, "--jobs", jobs)


def cores() -> Rows:
    (one, _), (two, _) = study(200_000, 1), study(200_000, 2)
    yield "Two cores, against one", f"{two:.1f} against {one:.1f} s", f"{one / two:.2f}×", "1.8×"


def scaling() -> Rows:
    """With one job the only process is the worker."""
    (short, small), (long, large) = study(20_000, 1), study(200_000, 1)
    yield (
        "Ten times the replications: time",
        f"{long:.1f} against {short:.1f} s",
        f"{long / short:.1f}×",
        "10×",
    )
    yield (
        "Ten times the replications: memory",
        f"{large:.0f} against {small:.0f} MB",
        f"{large / small:.2f}×",
        "1×, 500 MB",
    )


def startup() -> Rows:
    ours, scipy = in_turn(
        lambda: stressrel("fit", EXPERIMENTS / "data" / "carbon.csv", "--stress", "20mm"),
        lambda: subprocess.run([sys.executable, "-c", "import scipy.stats"], check=True),
    )
    measured = f"{ours:.2f} against {scipy:.2f} s"
    yield (
        "The default fit of the carbon data, in imports of scipy.stats",
        measured,
        f"{ours / scipy:.1f}",
        "3",
    )


def rows() -> Rows:
    """Weibull lifetimes, of which a fifth are censored at a stop time."""
    rng, results = np.random.default_rng(1), []
    with tempfile.TemporaryDirectory() as folder:
        for count, status in ((100_000, 0), (1_000_000, 0), (3_000_000, 2)):
            with (file := Path(folder) / "rows.csv").open("w") as out:
                out.write("sample,time,status\n")
                for side, scale in (("stress", 1), ("strength", 2)) * (count // 20_000):
                    life = rng.weibull(3, 10_000)
                    out.writelines(
                        f"{side},{scale * min(t, 1.17):.8g},{t < 1.17:d}\n" for t in life.tolist()
                    )
            results.append(stressrel("fit", file, status=status))
    (short, _), (long, memory), (refusal, _) = results
    yield (
        "The default fit of a million rows, against 100,000",
        f"{long:.1f} against {short:.1f} s",
        f"{long / short:.1f}×",
        "10×",
    )
    yield "Its memory", "", f"{memory:.0f} MB", "1,000 MB"
    yield "Refusing three million rows", "", f"{refusal:.1f} s", ""


def tables() -> Rows:
    seconds = [stressrel("run", EXPERIMENTS / f"{paper}.yaml", "--jobs", 2)[0] for paper in PAPERS]
    measured = ", ".join(f"{paper} {each:.0f}" for paper, each in zip(PAPERS, seconds, strict=True))
    yield "All five papers, on two cores", measured, f"{sum(seconds):.0f} s", "180 s"
