"""Records: the values of a sequence that exceed, or fall below, all before them.

From one upper record to the next, -log S grows by a standard exponential step, and for lower
records -log F does. So records are drawn as running sums, without drawing the sequence itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.distributions.family import Family
from stressrel.errors import InputError
from stressrel.numerics import Array, running_sum
from stressrel.numerics.special import log_complement
from stressrel.schemes.base import Observed, Scheme
from stressrel.schemes.lifetimes import Lifetimes
from stressrel.text import counted


@dataclass(frozen=True)
class RecordValues(Scheme):
    """The first `count` upper records, or lower ones."""

    count: int
    upper: bool
    right_censored = has_duration = False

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
        sums = running_sum(rng.standard_exponential((size, self.count)).T.copy())
        hazard = sums if self.upper else -log_complement(-sums[::-1])
        return self.observe(distribution.at_hazard(hazard))

    def cut(self, lifetimes: Lifetimes) -> Sample:
        return self.observe(np.sort(lifetimes.records(self.count, self.upper))[:, None])

    def observe(self, x: Array) -> Sample:
        """The sample of these rising values, which have the shape (count, batch).

        A record is seen only because it lies beyond the one before. So the likelihood is divided by
        S at each upper record but the last, or by F at each lower one. A count of -1 does that.
        """
        ones, truncating = np.ones((self.count, 1)), np.full((self.count, 1), -1.0)
        truncating[-1] = 0
        if self.upper:
            return Sample(x, ones, ones, above=truncating)
        return Sample(x, ones, ones, below=truncating[::-1])

    def replay(self, observed: Observed) -> Sample:
        rows, x = observed.measured_values()
        sign, beyond = (1, "above") if self.upper else (-1, "below")
        if (wrong := np.flatnonzero(sign * np.diff(x[:, 0]) <= 0)).size:
            raise InputError(
                f"{observed.place(rows[wrong[0] + 1])} is not {beyond} the record before it; "
                "list only the records, in the order in which they came"
            )
        return self.observe(x[::sign])

    def describe(self, times: Sequence[str]) -> str:
        return counted(self.count, "upper record" if self.upper else "lower record")

    @property
    def order_only(self) -> bool:
        return True

    @property
    def descending(self) -> bool:
        return not self.upper

    def why_not_resampled(self) -> str | None:
        return "cannot resample records, which depend on each other"
