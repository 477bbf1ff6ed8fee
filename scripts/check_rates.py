"""Measure how often each check of `fit` fails, and write the tables at the end of docs/checks.md.

Each file is simulated, written as CSV, and then read and fitted by `stressrel.fit`. It has an id, a
batch, an operator and a thickness beside its values. A clean file has nothing wrong with it, so any
check that fails is a false alarm. A faulty one has one fault, which one check should find.
"""

import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import stressrel
import stressrel.analysis.fit
from stressrel.analysis.checks import CHECKS
from stressrel.inference.batch import stream
from stressrel.numerics import Array
from stressrel.report.table import Cell, Table, plain_number
from stressrel.report.writers.markdown import to_markdown

PAGE = Path(__file__).parent.parent / "docs" / "checks.md"
MARK = "<!-- scripts/check_rates.py writes the rest of this page. -->\n"
CLEAN_FILES, FAULTY_FILES = 250, 100
DRAWS = 4000  # from each posterior; only `common_shape` depends on them
NAMES = [check.__name__ for check in CHECKS]
OF_THE_DATA = NAMES[:6]

NORMAL, WEIBULL = stats.norm(520, 24), stats.weibull_min(14, scale=540)
LOGNORMAL, LIVES = stats.lognorm(0.12, scale=520), stats.weibull_min(1.7, scale=9000)
LOAD = stats.norm(410, 24)


@dataclass(frozen=True)
class Laboratory:
    """How a file comes about. The defaults make a clean one."""

    rows: int
    strength: Any = NORMAL
    family: str | None = "normal"  # the one that is fitted
    stress: Any = None  # if there is one, its column stands beside the strength's
    batches: int = 3
    decimals: int = 1
    stop: float = np.inf  # Strengths above it are censored there.
    withdrawn: bool = False  # whether each unit also has a random censoring time
    options: dict[str, Any] = field(default_factory=dict)

    # The faults.
    shift: float = 0.0  # of the first batch, in standard deviations
    scatter: float = 1.0  # of the first batch, as a multiple of the others'
    correlation: float = 0.0  # of a row's stress and strength
    errors: tuple[float, ...] = ()  # the factors by which the first few strengths are wrong
    marked: bool = True  # whether the survivors have their +
    factor: float = 1.0  # by which all strengths are multiplied

    def lines(self, rng: np.random.Generator) -> Iterator[str]:
        batch = rng.permutation(self.rows) % self.batches
        own, other = rng.standard_normal((2, self.rows))
        scores = np.where(batch == 0, self.scatter * own - self.shift, own)
        shares = stats.norm.cdf(np.minimum(scores, 8))  # Beyond 8, a share would round to 1.
        strength = self.factor * self.strength.ppf(shares)
        strength[: len(self.errors)] *= self.errors
        limit = np.full(self.rows, self.stop)
        if self.withdrawn:
            limit = np.minimum(limit, self.strength.rvs(self.rows, rng))
        columns = {
            "specimen": [f"S{row + 1:03}" for row in range(self.rows)],
            "batch": [f"B{number + 1}" for number in batch],
            "operator": rng.choice(["day", "night"], self.rows).tolist(),
            "thickness": [f"{value:.2f}" for value in rng.normal(3.2, 0.06, self.rows)],
            "strength": self._cells(strength, limit),
        }
        if self.stress is not None:
            mixed = self.correlation * own + np.sqrt(1 - self.correlation**2) * other
            columns["stress"] = self._cells(self.stress.ppf(stats.norm.cdf(mixed)), np.inf)
        yield ",".join(columns)
        yield from map(",".join, zip(*columns.values(), strict=True))

    def _cells(self, values: Array, limit: Array | float) -> list[str]:
        marks = np.where((values > limit) & self.marked, "+", "")
        seen = np.minimum(values, limit).round(self.decimals)
        return [f"{x:.{max(self.decimals, 0)}f}{mark}" for x, mark in zip(seen, marks, strict=True)]


BOTH = Laboratory(20, stress=LOAD)
STOPPED = Laboratory(30, LIVES, "weibull", decimals=0, stop=8000)
CLEAN = {
    "12 normal": Laboratory(12),
    "24 normal, rounded to 10": Laboratory(24, batches=4, decimals=-1),
    "120 lognormal, 10 batches": Laboratory(120, LOGNORMAL, "lognormal", batches=10),
    "30 Weibull lives, 44% survive a stop": STOPPED,
    "36 Weibull, half censored at random": Laboratory(36, WEIBULL, "weibull", withdrawn=True),
    "20 normal loads beside 20 strengths": BOTH,
    "18 lognormal, no family named": Laboratory(18, LOGNORMAL, None),
    "25 Weibull, fitted as normal": Laboratory(25, WEIBULL),
}
UNEQUAL = replace(BOTH, stress=stats.norm(410, 15))
FAULTY = [
    ("groups", "One of 3 batches is 1 sd low; 18 rows", Laboratory(18, shift=1)),
    ("groups", "One of 3 batches is 2 sd low; 18 rows", Laboratory(18, shift=2)),
    ("groups", "One of 3 batches is 1 sd low; 60 rows", Laboratory(60, shift=1)),
    ("groups", "One of 3 batches is 2 sd low; 30 lives, 44% survive", replace(STOPPED, shift=2)),
    ("groups", "One of 3 batches has 3 times the sd; 60 rows", Laboratory(60, scatter=3)),
    ("paired", "A correlation of -0.5; 20 rows", replace(BOTH, correlation=-0.5)),
    ("paired", "A correlation of -0.8; 20 rows", replace(BOTH, correlation=-0.8)),
    ("outlier", "One value is 20%, or 4.3 sd, low; 20 rows", Laboratory(20, errors=(0.8,))),
    ("outlier", "One value is 30%, or 6.5 sd, low; 20 rows", Laboratory(20, errors=(0.7,))),
    ("outlier", "Two values are 10 times too high; 14 rows", Laboratory(14, errors=(10, 10))),
    (
        "outlier",
        "One is 10 times too low; 14 rows, no family",
        Laboratory(14, family=None, errors=(0.1,)),
    ),
    ("runouts", "44% survive, unmarked; 30 lives", replace(STOPPED, marked=False)),
    ("runouts", "20% survive, unmarked; 16 rows", Laboratory(16, stop=540, marked=False)),
    ("runouts", "The same, in whole numbers", Laboratory(16, stop=540, marked=False, decimals=0)),
    ("magnitude", "Strengths in psi, loads in MPa", replace(BOTH, factor=145)),
    ("magnitude", "Strengths in ksi, loads in MPa", replace(BOTH, factor=0.145)),
    ("sign", "Strengths with a minus sign", Laboratory(12, factor=-1)),
    ("common_shape", "Sds of 15 and 24, shared by default; 20 rows", UNEQUAL),
    ("common_shape", "The same, with --common sd", replace(UNEQUAL, options={"common": "sd"})),
    ("fit", "Weibull lives of shape 1.7, fitted as normal; 30 rows", Laboratory(30, LIVES)),
    ("fit", "The same, with 100 rows", Laboratory(100, LIVES)),
]


def failures(name: str, laboratory: Laboratory, files: int) -> tuple[Counter[str], Counter[str]]:
    """How often each check applied, and how often it failed. "any" is any of the first six."""
    rng, applied, failed = stream("check rates", name), Counter[str](), Counter[str]()
    known = None if laboratory.stress is not None else laboratory.strength.ppf(0.01)
    options = {"known_stress": known, "family": laboratory.family, "methods": ["mle"]}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for seed in range(files):
            path.write_text("\n".join(laboratory.lines(rng)), encoding="utf-8")
            result = stressrel.fit(path, seed=seed, **options | laboratory.options)
            if any(sample.units != laboratory.rows for sample in result.samples.values()):
                raise SystemExit(f"{name}: file {seed} lost a row")
            applied.update([*(check.name for check in result.checks), "any"])
            failed.update(result.failed_checks)
            failed["any"] += any(check in OF_THE_DATA for check in result.failed_checks)
    return applied, failed


def false_alarms() -> Table:
    rows: list[list[Cell]] = []
    for name, laboratory in CLEAN.items():
        rows.append([name, *_rates(*failures(name, laboratory, CLEAN_FILES))])
    note = (
        f"Each row has {CLEAN_FILES} files, so a rate of 5% has a standard error of "
        f"{100 * np.sqrt(0.05 * 0.95 / CLEAN_FILES):.1f} points. A rate is among the files to "
        "which the check applied, and a dash means that it applied to none."
    )
    headings = [*OF_THE_DATA, "Any of the six", *NAMES[6:]]
    return Table("False alarms", ["Clean files"], [("", text) for text in headings], rows, note)


def _rates(applied: Counter[str], failed: Counter[str]) -> list[Cell]:
    return [
        plain_number(failed[name] / applied[name] if applied[name] else np.nan, ".1%")
        for name in (*OF_THE_DATA, "any", *NAMES[6:])
    ]


def power() -> Table:
    rows: list[list[Cell]] = []
    for check, fault, laboratory in FAULTY:
        _, failed = failures(fault, laboratory, FAULTY_FILES)
        rows.append([check, fault, plain_number(failed[check] / FAULTY_FILES, ".0%")])
    note = (
        f"Each row has {FAULTY_FILES} files, so a standard error is at most "
        f"{50 / np.sqrt(FAULTY_FILES):.0f} points."
    )
    return Table("Power", ["Check"], [("", "Fault"), ("", "Found")], rows, note)


def main() -> None:
    stressrel.analysis.fit.DRAWS = DRAWS
    tables = [to_markdown(false_alarms()), to_markdown(power())]
    prose = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text("\n".join([prose + MARK, *tables]), encoding="utf-8")
    print("Wrote docs/checks.md")


if __name__ == "__main__":
    main()
