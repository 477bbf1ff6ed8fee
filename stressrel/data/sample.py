"""The one sample type, which carries every kind of observation under every scheme.

A sample is a table with a row for each time at which units left the test. A row contributes

    f(x)^failed · S(x)^(units - failed)

to the likelihood. The optional arrays change that: `lower` replaces f(x) by F(x) - F(lower),
`entry` divides by S(entry) for each unit, and `below` and `above` multiply by F(x)^below and
S(x)^above. `records_below` and `records_above` multiply by those powers of -log S(x) and -log F(x).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from stressrel.numerics import Array, Members, pick, weighted_sum
from stressrel.numerics.axes import Axis


@dataclass(frozen=True, eq=False)
class Sample:
    """A batch of life tests: a row for each time at which units left, a column for each test.

    x has the shape (rows, batch). So has every other array, or (rows, 1) if all tests share it.
    Rows are in order of time, and hold one exact failure at most. A right-censored sample needs
    only the first three arrays.
    """

    x: Array  # the times, on the family's axis
    failed: Array
    units: Array  # all that left the test there, the failed ones included
    lower: Array | None = None  # the failures lie in (lower, x], or at x if the two are equal
    entry: Array | None = None  # the units were seen only because they outlived this
    # Each failure stands for this many more units below it and above it, as in a ranked set.
    # A record counts -1, since the next one is seen only because it lies beyond this one.
    below: Array | None = None
    above: Array | None = None
    # In a record set, each value is an upper record that follows this many unseen ones below it, or
    # a lower record that follows this many above it.
    records_below: Array | None = None
    records_above: Array | None = None
    run: Array | None = None  # which run of a repeated test the row is from, counting from 0

    @property
    def size(self) -> int:
        """The number of tests in the batch."""
        return int(self.x.shape[1])

    @property
    def right_censored(self) -> bool:
        others = self.below, self.above, self.records_below, self.records_above
        return all(array is None for array in (self.lower, self.entry, *others))

    @property
    def rank(self) -> Array | None:
        """Each value's rank in its ranked set, or its place among its sequence's records."""
        ranked = self.below if self.above is not None else None
        for before in (self.records_below, self.records_above, ranked):
            if before is not None:
                return before + 1
        return None

    @cached_property
    def exact(self) -> Array:
        """The number of failures in each row whose time is known exactly."""
        return self.failed if self.lower is None else self.failed * (self.lower == self.x)

    @cached_property
    def failures(self) -> Array:
        """The number of failures in each test, with the shape (batch,)."""
        return np.full(self.size, self.failed.sum(axis=0))

    @cached_property
    def top(self) -> Array:
        """The last time of each test, with the shape (batch,)."""
        return self.x.max(axis=0)

    @cached_property
    def below_top(self) -> Array:
        """x - top. It is never positive, so its exponential cannot overflow."""
        return self.x - self.top

    @cached_property
    def first_failure(self) -> Array:
        """The time of each test's first failure, or inf if it has none."""
        return np.where(self.failed > 0, self.x, np.inf).min(axis=0)

    @cached_property
    def tied(self) -> Array:
        """For each test, whether all failures are at its last time, so that it shows no spread."""
        return (self.first_failure >= self.top) & (self.exact.sum(axis=0) == self.failures)

    @cached_property
    def censored(self) -> tuple[Array, Array]:
        """The rows at which any test lost unfailed units, and how many."""
        counts = self.units - self.failed
        rows = np.flatnonzero(counts.any(axis=1))
        return rows, counts[rows]

    @property
    def at_risk(self) -> Array:
        """The units that have not left before each row, whether or not they have entered."""
        return np.cumsum(self.units[::-1], axis=0)[::-1]

    def over_failures(self, values: Array) -> Array:
        """Sum values of the shape (rows, batch) over the failures of each test."""
        return weighted_sum(self.failed, values)

    def over_units(self, values: Array) -> Array:
        """Sum values of the shape (rows, batch) over all the units of each test."""
        return weighted_sum(self.units, values)

    @cached_property
    def row_weights(self) -> Array:
        """Equal shares for the rows at which any unit left."""
        return (self.units > 0) / (self.units > 0).sum(axis=0)

    @cached_property
    def hazards(self) -> Array:
        """The Nelson-Aalen estimate of H at each row."""
        return np.cumsum(self.failed / np.maximum(self.at_risk, 1), axis=0)

    @cached_property
    def stopped_share(self) -> Array:
        """The share of the Nelson-Aalen exposure in units censored by time, not by a failure."""
        if self.lower is None and self.failed.all():
            return np.zeros(self.size)
        latest = np.maximum.accumulate(np.where(self.exact > 0, self.x, -np.inf), axis=0)
        stopped = (self.units - self.failed) * (self.x > latest)
        return weighted_sum(stopped, self.hazards) / np.maximum(self.failures, 1)

    def _map(self, change: Callable[[Array], Array]) -> "Sample":
        arrays = (getattr(self, field.name) for field in fields(self))
        return Sample(*(None if array is None else change(array) for array in arrays))

    def take(self, members: Members) -> "Sample":
        """Select tests from the batch."""
        if isinstance(members, slice) and members == slice(None):
            return self
        if self.size == 1 and not isinstance(members, slice):
            # The other arrays can stay as single columns, but x has to show the batch's size.
            return replace(self, x=self.x.take(members, axis=1))
        return self._map(lambda array: pick(array, members))

    def reordered(self, order: Array) -> "Sample":
        """Rearrange or select the rows of each test, by indices with the shape (rows, batch)."""
        return self._map(lambda array: np.take_along_axis(array, order, 0))

    def failures_first(self) -> "Sample":
        """The same tests with the failures moved up, for methods that go by their ranks."""
        return self.reordered(np.argsort(self.failed == 0, axis=0, kind="stable"))

    def without_empty_rows(self) -> "Sample":
        """Leave out rows at which no unit left. Every test loses as many as the one with fewest."""
        empty = np.broadcast_to(self.units == 0, self.x.shape)
        order = np.argsort(empty, axis=0, kind="stable")
        return self.reordered(order[: len(order) - empty.sum(axis=0).min()])

    def with_times(self, change: Callable[[Array], Array]) -> "Sample":
        """Apply a function to all the times: x, `lower` and `entry`."""
        lower, entry = (None if t is None else change(t) for t in (self.lower, self.entry))
        return replace(self, x=change(self.x), lower=lower, entry=entry)

    def encoded(self, axis: Axis) -> "Sample":
        """Carry the times from the user's units to an axis."""
        return self.with_times(axis.encode_within).without_certainties()

    def outside(self, axis: Axis) -> Array:
        """A mask of the rows, in the user's units, that no family on this axis can give."""
        certain = (self.failed == 0) & (self.x <= axis.support[0])
        return axis.outside(self.x) & ~certain

    def decoded(self, axis: Axis) -> "Sample":
        """Carry the times from an axis back to the user's units."""
        return self.with_times(axis.decode)

    def without_certainties(self) -> "Sample":
        """Leave out entries and censoring where S = 1, since they add nothing to the likelihood."""
        sample = self
        if self.entry is not None and (self.entry == -np.inf).all():
            sample = replace(sample, entry=None)
        if (idle := (self.x == -np.inf) & (self.failed == 0)).any():
            first = np.where(idle, np.inf, self.x).min(axis=0)
            x = np.where(idle, first, self.x)
            lower = None if self.lower is None else np.where(idle, x, self.lower)
            sample = replace(sample, x=x, lower=lower, units=np.where(idle, 0, self.units))
        return sample


Samples = tuple[Sample, ...]


def pooled(runs: Sequence[Sample]) -> Sample:
    """One sample with the rows of all the runs, which have the same kinds of observation."""
    labelled = [
        replace(sample, run=np.full((len(sample.x), 1), run)) for run, sample in enumerate(runs)
    ]

    def stacked(name: str) -> Array | None:
        if getattr(labelled[0], name) is None:
            return None
        return np.vstack(
            [np.broadcast_to(getattr(sample, name), sample.x.shape) for sample in labelled]
        )

    whole = Sample(*(stacked(field.name) for field in fields(Sample)))
    return whole.reordered(np.argsort(whole.x, axis=0, kind="stable"))


def tabulate(
    x: Array, failed: Array, censored: Array, lower: Array | None = None, entry: Array | None = None
) -> Sample:
    """Build a batch of one from counts of failed and censored units, in any order.

    The arguments have the shape (rows,), and `lower` and `entry` mean what they do in a Sample.
    Units censored at a failure's time leave with the last failure there, so that all ways of
    writing one test down give the same sample.
    """
    if lower is not None and not failed[lower < x].any():
        lower = None
    if lower is None and entry is None:
        present = failed + censored > 0
        times, slot = np.unique(x[present], return_inverse=True)
        rows, failed, units = _count(slot, failed[present], censored[present], True)
        return Sample(np.repeat(times, rows)[:, None], failed, units)

    # A row's censored units are known to outlive x itself, whatever its failures' interval.
    ends = [np.tile(x, 2), np.append(x if lower is None else lower, x)]
    keys = np.column_stack(ends if entry is None else [*ends, np.tile(entry, 2)])
    failed = np.append(failed, np.zeros_like(failed))
    censored = np.append(np.zeros_like(censored), censored)
    present = failed + censored > 0
    keys, slot = np.unique(keys[present], axis=0, return_inverse=True)
    rows, failed, units = _count(slot, failed[present], censored[present], keys[:, 0] == keys[:, 1])
    x, starts, *entries = np.repeat(keys, rows, axis=0).T[..., None]
    sample = Sample(x, failed, units, None if lower is None else starts, *entries)
    return sample.reordered(np.lexsort([failed == 0, x], axis=0))


def _count(
    slot: Array, failed: Array, censored: Array, exact: Array | bool
) -> tuple[Array, Array, Array]:
    """How many rows each distinct observation takes, and the failures and units of those rows.

    `slot` says which distinct observation each count belongs to. Tied exact failures take a row
    each, and the censored units leave with the last of them.
    """
    slot = slot.ravel()
    failures = np.bincount(slot, failed)
    rows = np.where(exact, np.maximum(failures, 1), 1).astype(int)
    per_row = np.repeat(failures / rows, rows)
    units = per_row.copy()
    units[np.cumsum(rows) - 1] += np.bincount(slot, censored)
    return rows, per_row[:, None], units[:, None]
