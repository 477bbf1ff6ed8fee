"""Record sets: the i-th record of the i-th of n independent sequences.

-log S at the i-th upper record is Gamma(i), so that record has the density H^(i-1) f / (i - 1)!,
with H = -log S. A lower record has -log F in place of H. Unlike the records of one sequence, these
values are independent.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.numerics import Array
from stressrel.numerics.special import log_complement
from stressrel.schemes.lifetimes import Lifetimes
from stressrel.schemes.ranked_sets import Cycles
from stressrel.text import counted


@dataclass(frozen=True)
class RecordSets(Cycles):
    """Each cycle is one set of `count` upper records, or lower ones."""

    count: int
    upper: bool
    cycles: int = 1

    @property
    def ranks_of_cycle(self) -> tuple[int, ...]:
        return tuple(range(1, self.count + 1))

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        # This text keys the random stream, so it must stay if the code is renamed.
        return (), ("RecordSets", self.count, self.upper, self.cycles)

    def enlarged(self, times: int) -> "RecordSets":
        return replace(self, cycles=times * self.cycles)

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        gammas = rng.standard_gamma(self.ranks, (size, self.rows)).T
        hazard = gammas if self.upper else -log_complement(-gammas)
        return self.observe(distribution.at_hazard(hazard), self.ranks)

    def cut(self, lifetimes: Lifetimes) -> Sample:
        values = [lifetimes.records(rank, self.upper)[-1:] for rank in self.ranks]
        return self.observe(np.array(values), self.ranks)

    def with_ranks(self, sample: Sample, ranks: Array) -> Sample:
        if self.upper:
            return replace(sample, records_below=ranks - 1)
        return replace(sample, records_above=ranks - 1)

    def describe(self, times: Sequence[str]) -> str:
        sets = counted(self.cycles, "upper record set" if self.upper else "lower record set")
        return f"{sets} of {self.count}"

    def why_not_resampled(self) -> str | None:
        return "cannot resample a record set"
