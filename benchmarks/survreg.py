"""Timing R's survreg against our fits, on the same data sets."""

import csv
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from benchmarks.timing import Row, in_turn, rates

SCRIPT = """
library(survival)
options(warn = -1)
sets <- split(d <- read.csv(commandArgs(TRUE)), d$set)
fit <- function(one) survreg(%s, one, weights = weight)$scale
seconds <- min(replicate(2, sum(system.time(scales <<- sapply(sets, fit))[1:2])))
cat(seconds, 1 / scales)
"""
ROUNDS = 3
AGREEING = (
    0.97  # the share of the shapes that must agree. On a few samples survreg does not converge.
)


def against_survreg(
    what: str,
    shapes: Callable[[], np.ndarray],
    formula: str,
    rows: Iterable[dict[str, object]],
    aim: str = "",
) -> Row:
    """Time `shapes`, which fits our Weibulls, against survreg on the first of the data sets.

    Each row has its data `set`, a `weight`, and the columns that the formula names. The two
    programs must find the same shapes.
    """
    what = f"{what}, against R's survreg"
    if not shutil.which("Rscript"):
        return what, "not run: install r-cran-survival", "", aim
    (first, *rest), ours, rounds = rows, shapes(), []
    with tempfile.TemporaryDirectory() as folder:
        with (file := Path(folder) / "sets.csv").open("w", newline="") as out:
            csv.writer(out).writerows([first, *(row.values() for row in (first, *rest))])
        for _ in range(ROUNDS):
            (our_seconds,) = in_turn(shapes, rounds=2)
            output = subprocess.check_output(["Rscript", "-e", SCRIPT % formula, file], text=True)
            seconds, *theirs = map(float, output.split())
            rounds.append((our_seconds / len(ours), seconds / len(theirs)))
    assert np.isclose(theirs, ours[: len(theirs)], rtol=1e-4).mean() > AGREEING
    return rates(what, *np.min(rounds, axis=0), aim)
