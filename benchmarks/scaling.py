"""How whole commands grow with their work, each in a fresh process."""

import tempfile
from pathlib import Path

import numpy as np
import yaml

from benchmarks.formulas import CASES
from benchmarks.studies import BOOTSTRAP, INSPECTED, Spec, run
from benchmarks.timing import ROOT, Cost, Row, Rows, python, scaled

ROUNDS = 5
MILLION = 1_000_000
TOO_MANY = 3 * MILLION
REFUSED = 2  # the exit status


def study(spec: Spec, count: int, jobs: int) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "study.yaml").write_text(yaml.safe_dump(spec))
        return run(file, "--replications", count, "--jobs", jobs)


def tenfold(what: str, large: Cost, small: Cost) -> Row:
    measured = f"{large.seconds:.1f} against {small.seconds:.1f} s"
    return what, measured, f"{large.seconds / small.seconds:.1f}×", "≤ 10×"


def replications(share: float) -> Rows:
    """Time and memory against replications. With one job, the one process does all the work."""
    for engine, spec, size in (
        ("fast engine", BOOTSTRAP, 40_000),
        ("general engine", INSPECTED, 2000),
        ("formula", CASES[0].spec("boot_t", "hpd"), 500),
    ):
        count = scaled(size, share)
        small, large = study(spec, count, 1), study(spec, 10 * count, 1)
        yield tenfold(f"Ten times the replications, {engine}", large, small)
        memory = f"{large.memory:.0f} against {small.memory:.0f} MB"
        yield "Their memory", memory, f"{large.memory / small.memory:.2f}×", "1×"
        if spec is BOOTSTRAP:
            one, two = large.seconds, study(spec, 10 * count, 2).seconds
            measured = f"{two:.1f} against {one:.1f} s"
            yield "Two cores, against one", measured, f"{one / two:.2f}×", "1.8×"


def write_lifetimes(file: Path, count: int) -> Path:
    """Weibull lifetimes, of which a fifth are censored at a stop time."""
    rng, stop = np.random.default_rng(1), 1.17
    with file.open("w") as out:
        out.write("sample,time,status\n")
        for side, scale in (("stress", 1), ("strength", 2)):
            lives = rng.weibull(3, count // 2).tolist()
            out.writelines(f"{side},{scale * min(t, stop):.8g},{t < stop:d}\n" for t in lives)
    return file


def rows(share: float) -> Rows:
    """Time and memory of `fit` against the rows of a file."""
    count = scaled(MILLION, share)
    with tempfile.TemporaryDirectory() as folder:
        *files, too_long = (
            write_lifetimes(Path(folder) / f"{size}.csv", size)
            for size in (count, count // 10, TOO_MANY)
        )
        for what, options in (
            ("The default fit", ()),
            ("A gamma fit, in the general engine,", ("--family", "gamma")),
        ):
            large, small = (python("-m", "stressrel", "fit", file, *options) for file in files)
            yield tenfold(f"{what} of {count:,} rows, against a tenth of them", large, small)
            yield "Its memory", "", f"{large.memory:.0f} MB", "≤ 1,000 MB"
        refusal = python("-m", "stressrel", "fit", too_long, status=REFUSED)
    yield f"Refusing {TOO_MANY:,} rows", "", f"{refusal.seconds:.1f} s", ""


def startup(share: float) -> Rows:
    """The time of a small `fit`, which is mostly that of its imports."""
    carbon = ROOT / "experiments" / "data" / "carbon.csv"
    commands = ("-m", "stressrel", "fit", carbon, "--stress", "20mm"), ("-c", "import scipy.stats")
    rounds = [
        [python(*command).seconds for command in commands] for _ in range(scaled(ROUNDS, share))
    ]
    ours, scipy = np.min(rounds, axis=0)
    yield (
        "The default fit of the carbon data, in imports of scipy.stats",
        f"{ours:.2f} against {scipy:.2f} s",
        f"{ours / scipy:.1f}",
        "≤ 3",
    )
