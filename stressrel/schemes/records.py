"""Records: the values of a sequence that exceed, or fall below, all before them."""

from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.distributions.family import Family
from stressrel.numerics import Array, running_sum
from stressrel.numerics.special import log_complement
from stressrel.schemes.base import Scheme


@dataclass(frozen=True)
class RecordValues(Scheme):
    """At upper records -log S grows by standard exponential steps, and at lower ones -log F."""

    count: int
    upper: bool
    right_censored = timed = False

    @property
    def rows(self) -> int:
        return self.count

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        # This text keys the random stream, so it must stay if the code is renamed.
        return (), (f"RecordValues(count={self.count}, upper={self.upper})",)

    def has_pivot(self, family: Family) -> bool:
        return family.proportional_hazards if self.upper else family.reversed_hazards

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        depth = running_sum(rng.standard_exponential((size, self.count)).T.copy())
        hazard = depth if self.upper else -log_complement(-depth[::-1])
        return self.observe(distribution.at_hazard(hazard))

    def observe(self, x: Array) -> Sample:
        """The sample of these rising values. Each but the last record truncates the next."""
        ones, truncating = np.ones((self.count, 1)), np.full((self.count, 1), -1.0)
        truncating[-1] = 0
        if self.upper:
            return Sample(x, ones, ones, above=truncating)
        return Sample(x, ones, ones, below=truncating[::-1])
