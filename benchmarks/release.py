"""Today's code against release 1.0.0, which is unpacked from git.

Both run in fresh processes, through the public interface alone, so that one script suits both.
"""

import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import numpy as np
import yaml

from benchmarks.studies import BOOTSTRAP, Spec, run
from benchmarks.timing import ROOT, Cost, Row, Rows, scaled

RELEASE = "5ae654d"  # the commit of 1.0.0
PAPERS = ("kumaraswamy", "rayleigh", "exponential", "weibull", "phr")
ROUNDS = 3

LOGNORMAL = {
    "distribution": "lognormal",
    "parameters": {"p": {"stress": {"meanlog": 0}, "strength": {"meanlog": 1}, "sdlog": 1}},
}
POSTERIOR = BOOTSTRAP | {"methods": ["bayes", "credible", "matching"]}
STUDIES = (  # a name, a spec, the replications, and the speed-up that is aimed at
    ("A Kumaraswamy bootstrap", BOOTSTRAP, 2000, ""),
    ("A censored lognormal bootstrap", BOOTSTRAP | LOGNORMAL, 500, "3×"),
    ("Posteriors with a common shape", POSTERIOR, 3000, ""),
    ("Posteriors with separate shapes", POSTERIOR | {"fit": "separate"}, 500, ""),
)

# This prints a study's processor time. A small run comes first, so that the imports do not count.
TIMED = """
import time, stressrel
stressrel.run({spec}, jobs=1, replications=2)
start = time.process_time()
stressrel.run({spec}, jobs=1, replications={count})
print(time.process_time() - start)
"""


@contextmanager
def released(commit: str = RELEASE) -> Iterator[Path]:
    """A temporary folder with an old release."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        # Compile both, as an installation does, so that neither pays for that at every start.
        for code in (ROOT, folder):
            subprocess.check_call([sys.executable, "-m", "compileall", "-q", "stressrel"], cwd=code)
        yield Path(folder)


def seconds(code: Path, spec: Spec, count: int) -> float:
    """The time that the stressrel in the folder `code` takes for a study."""
    script = TIMED.format(spec=spec, count=count)
    return float(subprocess.check_output([sys.executable, "-c", script], cwd=code))


def studies(share: float) -> Rows:
    with released() as old:
        for name, spec, size, aim in STUDIES:
            count = scaled(size, share)
            rounds = [[seconds(code, spec, count) for code in (ROOT, old)] for _ in range(ROUNDS)]
            now, then = np.min(rounds, axis=0)
            measured = f"{now:.2f} against {then:.2f} s"
            yield f"{name}, against 1.0.0", measured, f"{then / now:.2f}×", aim


def make(paper: str, code: Path, specs: Path, share: float) -> Cost:
    """What `make PAPER` runs, on two cores."""
    spec = specs / "experiments" / f"{paper}.yaml"
    published = specs / "experiments" / "published" / f"{paper}.csv"
    count = scaled(yaml.safe_load(spec.read_text(encoding="utf-8"))["replications"], share)
    return run(spec, "--compare", published, "--jobs", 2, "--replications", count, code=code)


def faster(what: str, now: list[Cost], then: list[Cost], aim: str) -> Row:
    new, old = (Cost(*np.sum(costs, axis=0)) for costs in (now, then))
    measured = f"{new.seconds:.0f} against {old.seconds:.0f} s"
    measured += f" ({new.processor:.0f} against {old.processor:.0f} of processor time)"
    return f"{what}, against 1.0.0", measured, f"{old.seconds / new.seconds:.2f}×", aim


def papers(share: float) -> Rows:
    """Each version runs the papers from its own specs.

    Today's code also runs the old specs, to show how much of the gain is due to the code.
    """
    with released() as old:
        runs = (old, old), (ROOT, ROOT), (ROOT, old)
        costs = [[make(paper, code, specs, share) for code, specs in runs] for paper in PAPERS]
    then, now, same = map(list, zip(*costs, strict=True))
    for what, chosen in (("`make kumaraswamy`", slice(1)), ("All five papers", slice(None))):
        yield faster(what, now[chosen], then[chosen], "2×")
        yield faster(f"{what} with the old specs", same[chosen], then[chosen], "")
    times = (f"{paper} {cost.seconds:.0f}" for paper, cost in zip(PAPERS, now, strict=True))
    yield "Each paper's seconds", ", ".join(times), "", ""
