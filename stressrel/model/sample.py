"""The one sample type, which carries every censoring scheme."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stressrel.numerics import Array, Members, pick, weighted_sum

SIDES = ("stress", "strength")


@dataclass(frozen=True, eq=False)
class Sample:
    """A batch of life tests: a row for each time at which units left, a column for each test.

    Rows are in order of time and hold one failure at most. `failed` and `units` have a single
    column when all tests share it.
    """

    x: Array  # the times, on the family's axis
    failed: Array
    units: Array  # all that left the test there, the failed one included

    @property
    def size(self) -> int:
        return int(self.x.shape[1])

    @cached_property
    def failures(self) -> Array:
        return np.broadcast_to(self.failed.sum(axis=0), self.size)

    @cached_property
    def top(self) -> Array:
        return self.x.max(axis=0)

    @cached_property
    def below_top(self) -> Array:
        return self.x - self.top

    @cached_property
    def first_failure(self) -> Array:
        return np.where(self.failed > 0, self.x, np.inf).min(axis=0)

    @cached_property
    def censored(self) -> tuple[Array, Array]:
        """The rows at which any test lost unfailed units, and how many."""
        counts = self.units - self.failed
        rows = np.flatnonzero(counts.any(axis=1))
        return rows, counts[rows]

    @property
    def at_risk(self) -> Array:
        return np.cumsum(self.units[::-1], axis=0)[::-1]

    def over_failures(self, values: Array) -> Array:
        return weighted_sum(self.failed, values)

    def over_units(self, values: Array) -> Array:
        return weighted_sum(self.units, values)

    @cached_property
    def row_weights(self) -> Array:
        """Equal shares for the rows at which any unit left."""
        return (self.units > 0) / (self.units > 0).sum(axis=0)

    @cached_property
    def stopped_share(self) -> Array:
        """The share of the Nelson-Aalen exposure in units censored by time, not by a failure."""
        hazard = np.cumsum(self.failed / np.maximum(self.at_risk, 1), axis=0)
        return self.over_units((1 - self.failed) * hazard) / np.maximum(self.failures, 1)

    def survival(self) -> Array:
        """The Kaplan-Meier estimate just after each row."""
        steps = 1 - self.failed / np.maximum(self.at_risk, 1)
        return np.broadcast_to(np.cumprod(steps, axis=0), self.x.shape)

    def take(self, members: Members) -> "Sample":
        if isinstance(members, slice) and members == slice(None):
            return self
        x = self.x[:, members] if isinstance(members, slice) else self.x.take(members, axis=1)
        return Sample(x, pick(self.failed, members), pick(self.units, members))

    def failures_first(self) -> "Sample":
        """The same tests with the failures moved up, for methods that go by their ranks."""
        order = np.argsort(self.failed == 0, axis=0, kind="stable")
        return Sample(*(np.take_along_axis(a, order, 0) for a in (self.x, self.failed, self.units)))

    def moved_to(self, x: Array) -> "Sample":
        """The same tests with their times on another axis."""
        return Sample(x, self.failed, self.units)


Samples = tuple[Sample, ...]


def tabulate(x: Array, failed: Array, censored: Array) -> Sample:
    """Build a batch of one from counts of failed and censored units, in any order.

    Units censored at a failure's time leave with the last failure there, so that all ways of
    writing one test down give the same sample.
    """
    present = failed + censored > 0
    times, slot = np.unique(x[present], return_inverse=True)
    failures = np.bincount(slot, failed[present]).astype(int)
    rows = np.maximum(failures, 1)
    is_failure = np.repeat(failures > 0, rows).astype(float)
    units = is_failure.copy()
    units[np.cumsum(rows) - 1] += np.bincount(slot, censored[present])
    return Sample(np.repeat(times, rows)[:, None], is_failure[:, None], units[:, None])
