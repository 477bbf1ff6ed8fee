"""Ranked set sampling, with perfect ranking."""

from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.numerics import Array
from stressrel.schemes.base import Scheme


@dataclass(frozen=True)
class RankedSets(Scheme):
    """A cycle ranks k sets of k units, and measures only the i-th smallest of the i-th set."""

    k: int
    cycles: int
    right_censored = timed = False

    @property
    def rows(self) -> int:
        return self.k * self.cycles

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        # This text keys the random stream, so it must stay if the code is renamed.
        return (), (f"RankedSets(k={self.k}, cycles={self.cycles})",)

    @property
    def ranks(self) -> Array:
        """In the order of measuring."""
        return np.tile(np.arange(1, self.k + 1), self.cycles)

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        shares = rng.beta(self.ranks, self.k + 1 - self.ranks, (size, self.rows)).T
        return self.observe(distribution.at_hazard(-np.log1p(-shares)), self.ranks)

    def observe(self, x: Array, ranks: Array) -> Sample:
        """The sample of these values, whose rows have these ranks."""
        order, ones = np.argsort(x, axis=0), np.ones((self.rows, 1))
        x, ranks = np.take_along_axis(x, order, axis=0), ranks[order] * 1.0
        return Sample(x, ones, ones, below=ranks - 1, above=self.k - ranks)
