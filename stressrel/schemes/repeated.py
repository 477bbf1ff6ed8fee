"""Several independent runs of one test, which together make a sample.

The likelihood of independent runs is the product of theirs, so their rows are simply pooled and put
in order of time. Pooled progressive tests again form a progressive test, whose removals come in a
random order.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import Sample, pooled
from stressrel.distributions.base import Distribution
from stressrel.distributions.family import Family
from stressrel.schemes.base import Conflict, Observed, Scheme
from stressrel.schemes.lifetimes import Lifetimes


@dataclass(frozen=True, eq=False)
class Repeated(Scheme):
    """`runs` runs of a scheme. They go on at the same time, so the longest is the duration."""

    scheme: Scheme
    runs: int

    def __post_init__(self) -> None:
        for trait in ("right_censored", "has_duration"):
            object.__setattr__(self, trait, getattr(self.scheme, trait))

    @property
    def rows(self) -> int:
        return self.runs * self.scheme.rows

    @property
    def size(self) -> tuple[int, int]:
        units, failures = self.scheme.size
        return self.runs * units, self.runs * failures

    @property
    def unit_count(self) -> int:
        return self.runs * self.scheme.unit_count

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        numbers, plan = self.scheme.signature
        return numbers, (*plan, "repeats", self.runs)

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        tests = np.repeat(np.arange(size), self.runs)
        drawn = self.scheme.draw(distribution.take(tests), tests.size, rng)
        return pooled([drawn.take(slice(run, None, self.runs)) for run in range(self.runs)])

    def cut(self, lifetimes: Lifetimes) -> Sample:
        return pooled([self.scheme.cut(lifetimes) for _ in range(self.runs)])

    def replay(self, observed: Observed) -> Sample:
        """The data list one run after another, so counting the units shows where each ends."""
        records, units_per_run = observed.records, self.scheme.unit_count
        runs = np.maximum(np.cumsum(records.failed + records.censored) - 1, 0) // units_per_run
        samples = []
        for run in range(self.runs):
            try:
                samples.append(self.scheme.checked_sample(observed.part(runs == run)))
            except Conflict as conflict:
                raise Conflict(
                    f"in run {run + 1}, {conflict.cause}; the rows must list one run after another"
                ) from None
        return observed.sample if self.right_censored else pooled(samples)

    @property
    def clock_times(self) -> tuple[float, ...]:
        return self.scheme.clock_times

    def describe(self, times: Sequence[str]) -> str:
        return f"{self.runs} independent runs, each of {self.scheme.describe(times)}"

    @property
    def order_only(self) -> bool:
        return self.scheme.order_only

    @property
    def descending(self) -> bool:
        return self.scheme.descending

    def has_pivot(self, family: Family) -> bool:
        return self.scheme.has_pivot(family)

    def why_not_resampled(self) -> str | None:
        return self.scheme.why_not_resampled()


def repeated(scheme: Scheme, runs: int) -> Scheme:
    """The scheme of `runs` runs. That is one larger test, if it would give the same samples."""
    return scheme if runs == 1 else scheme.enlarged(runs) or Repeated(scheme, runs)
