"""Ranked set sampling, with perfect ranking.

F at the i-th smallest of k units follows a Beta(i, k + 1 - i) distribution. So each measured value
is drawn directly, without drawing the rest of its set.
"""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.numerics import Array
from stressrel.schemes.base import Conflict, Observed, Scheme
from stressrel.schemes.lifetimes import Lifetimes
from stressrel.schemes.words import comma_list
from stressrel.text import counted

# Resampling m values within a rank leaves only 1 - 1/m of their variance.
MIN_TO_RESAMPLE = 5


class Cycles(Scheme):
    """Independent values, each with a rank that the plan fixes. The ranks repeat in cycles."""

    cycles: int
    right_censored = has_duration = False

    @property
    @abstractmethod
    def ranks_of_cycle(self) -> tuple[int, ...]: ...

    @abstractmethod
    def with_ranks(self, sample: Sample, ranks: Array) -> Sample:
        """The sample with what these ranks add to its likelihood."""

    @property
    def rows(self) -> int:
        return len(self.ranks_of_cycle) * self.cycles

    @property
    def ranks(self) -> Array:
        """The rank of each value in the order of measuring, with the shape (rows,)."""
        return np.tile(self.ranks_of_cycle, self.cycles)

    @property
    def _counts_up(self) -> bool:
        """Whether a cycle has the ranks 1, 2 and so on."""
        return self.ranks_of_cycle == tuple(range(1, len(self.ranks_of_cycle) + 1))

    @property
    def _ranks_in_words(self) -> str:
        return (
            f"1 to {self.ranks_of_cycle[-1]}"
            if self._counts_up
            else comma_list(self.ranks_of_cycle)
        )

    def observe(self, x: Array, ranks: Array) -> Sample:
        """The sample of the values x (rows, batch), whose rows have these ranks (rows,)."""
        order, ones = np.argsort(x, axis=0), np.ones((self.rows, 1))
        sample = Sample(np.take_along_axis(x, order, axis=0), ones, ones)
        return self.with_ranks(sample, ranks[order] * 1.0)

    def replay(self, observed: Observed) -> Sample:
        rows, x = observed.measured_values()
        ranks = self.ranks if observed.records.rank is None else observed.records.rank[rows]
        if (np.sort(ranks) != np.sort(self.ranks)).any():
            words = self._ranks_in_words
            planned = (
                f"each rank from {words} equally often" if self._counts_up else f"the ranks {words}"
            )
            raise Conflict(f"it has {planned}, but the data do not")
        return self.observe(x, ranks)

    def notes_on(self, observed: Observed) -> list[str]:
        if observed.records.rank is not None:
            return []
        return [
            f"With no rank column, the rows of {observed.name} take the ranks "
            f"{self._ranks_in_words} in turn."
        ]

    @property
    def order_only(self) -> bool:
        return True


@dataclass(frozen=True)
class RankedSets(Cycles):
    """A cycle ranks k sets of k units, and measures only the i-th smallest of the i-th set.

    If ranks are `chosen`, a cycle has one set for each of them, and measures the unit of that rank.
    """

    k: int
    cycles: int
    chosen: tuple[int, ...] = ()
    ranked = True

    @property
    def ranks_of_cycle(self) -> tuple[int, ...]:
        return self.chosen or tuple(range(1, self.k + 1))

    @property
    def _is_balanced(self) -> bool:
        """Whether a cycle measures each rank from 1 to k, in that order."""
        return self._counts_up and len(self.ranks_of_cycle) == self.k

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        # This text keys the random stream, so it must stay if the code is renamed.
        plan = (f"RankedSets(k={self.k}, cycles={self.cycles})",)
        return (), plan if self._is_balanced else (*plan, list(self.chosen))

    def enlarged(self, times: int) -> "RankedSets":
        return replace(self, cycles=times * self.cycles)

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        shares = rng.beta(self.ranks, self.k + 1 - self.ranks, (size, self.rows)).T
        return self.observe(distribution.at_hazard(-np.log1p(-shares)), self.ranks)

    def cut(self, lifetimes: Lifetimes) -> Sample:
        sets = np.sort(lifetimes.at_random(self.rows, self.k), axis=1)
        return self.observe(np.take_along_axis(sets, self.ranks[:, None] - 1, axis=1), self.ranks)

    def with_ranks(self, sample: Sample, ranks: Array) -> Sample:
        return replace(sample, below=ranks - 1, above=self.k - ranks)

    def describe(self, times: Sequence[str]) -> str:
        chosen = (
            "" if self._is_balanced else f" that each measure the ranks {comma_list(self.chosen)}"
        )
        return f"Ranked sets of {self.k}, in {counted(self.cycles, 'cycle')}{chosen}"

    def why_not_resampled(self) -> str | None:
        rarest = min(Counter(self.ranks_of_cycle).values())
        if rarest * self.cycles >= MIN_TO_RESAMPLE:
            return None
        return f"needs {math.ceil(MIN_TO_RESAMPLE / rarest)} cycles to resample within each rank"
