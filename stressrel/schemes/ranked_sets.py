"""Ranked set sampling, with perfect ranking.

F at the i-th smallest of k units follows a Beta(i, k + 1 - i) distribution. So each measured value
is drawn directly, without drawing the rest of its set.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.numerics import Array
from stressrel.schemes.base import Conflict, Observed, Scheme
from stressrel.text import counted

# Resampling m values within a rank leaves only 1 - 1/m of their variance.
MIN_CYCLES_TO_RESAMPLE = 5


@dataclass(frozen=True)
class RankedSets(Scheme):
    """A cycle ranks k sets of k units, and measures only the i-th smallest of the i-th set."""

    k: int
    cycles: int
    right_censored = has_duration = False
    ranked = True

    @property
    def rows(self) -> int:
        return self.k * self.cycles

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        # This text keys the random stream, so it must stay if the code is renamed.
        return (), (f"RankedSets(k={self.k}, cycles={self.cycles})",)

    @property
    def ranks(self) -> Array:
        """The rank of each value in the order of measuring, with the shape (rows,)."""
        return np.tile(np.arange(1, self.k + 1), self.cycles)

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        shares = rng.beta(self.ranks, self.k + 1 - self.ranks, (size, self.rows)).T
        return self.observe(distribution.at_hazard(-np.log1p(-shares)), self.ranks)

    def observe(self, x: Array, ranks: Array) -> Sample:
        """The sample of the values x (rows, batch), whose rows have these ranks (rows,)."""
        order, ones = np.argsort(x, axis=0), np.ones((self.rows, 1))
        x, ranks = np.take_along_axis(x, order, axis=0), ranks[order] * 1.0
        return Sample(x, ones, ones, below=ranks - 1, above=self.k - ranks)

    def replay(self, observed: Observed) -> Sample:
        rows, x = observed.measured_values()
        ranks = self.ranks if observed.records.rank is None else observed.records.rank[rows]
        if (np.sort(ranks) != np.sort(self.ranks)).any():
            raise Conflict(
                f"it has each rank from 1 to {self.k} equally often, but the data do not"
            )
        return self.observe(x, ranks)

    def notes_on(self, observed: Observed) -> list[str]:
        if observed.records.rank is not None:
            return []
        return [
            f"With no rank column, the rows of {observed.name} take the ranks 1 to {self.k} "
            "in turn."
        ]

    def describe(self, times: Sequence[str]) -> str:
        return f"Ranked sets of {self.k}, in {counted(self.cycles, 'cycle')}"

    @property
    def order_only(self) -> bool:
        return True

    def why_not_resampled(self) -> str | None:
        if self.cycles >= MIN_CYCLES_TO_RESAMPLE:
            return None
        return f"needs {MIN_CYCLES_TO_RESAMPLE} cycles to resample within each rank"
