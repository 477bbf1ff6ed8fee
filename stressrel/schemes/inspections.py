"""Units that are looked at only now and then."""

from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.schemes.base import Scheme


@dataclass(frozen=True)
class Inspections(Scheme):
    """Each inspection counts the failures since the one before. The last one ends the test."""

    units: int
    times: tuple[float, ...]
    right_censored = False

    @property
    def rows(self) -> int:
        return len(self.times)

    @property
    def size(self) -> tuple[int, int]:
        return self.units, self.units

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        # This text keys the random stream, so it must stay if the code is renamed.
        return self.times, ("Inspections", self.units)

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        x = distribution.axis.encode_within(np.array(self.times)[:, None])
        lower, x = np.insert(x[:-1], 0, -np.inf, axis=0), np.repeat(x, size, axis=1)
        chances = np.diff(distribution.cdf(x), axis=0, prepend=0, append=1)
        exists = np.isfinite(chances).all(axis=0)
        counts = rng.multinomial(self.units, np.where(exists, np.maximum(chances, 0), 0).T).T * 1.0
        failed, units = counts[:-1], counts[:-1].copy()
        units[-1] += counts[-1]
        return Sample(x, failed, units, lower=lower)
