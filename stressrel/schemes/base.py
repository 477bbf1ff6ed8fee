"""What every scheme does: it draws samples, checks data against itself, and describes itself.

The rest of the package never asks which class a scheme has. It asks about the traits below, whose
defaults suit a right-censored life test about which nothing more is known. So a new scheme needs a
file in this folder, and its notation in `spec/scheme.py`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from stressrel.data.sample import Sample, tabulate
from stressrel.distributions.base import Distribution
from stressrel.distributions.family import Family
from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.reading import Records
from stressrel.schemes.lifetimes import Lifetimes

# The relative difference up to which two times are the same. A time that the scheme gives as a
# quantile matches the user's file only to the digits that are typed there.
TIME_TOLERANCE = 1e-3


class Scheme(ABC):
    """A plan for a test, which decides what is seen of its units' lifetimes."""

    right_censored = True  # Its samples hold only exact failures and right censoring.
    stated = True  # It is the test's real plan, and not one that was estimated from the data.
    has_duration = True  # The last time in a sample is how long the test took.
    ranked = False  # Its values are order statistics of ranked sets.

    # Its size.

    @property
    @abstractmethod
    def rows(self) -> int:
        """How many rows its samples have."""

    @property
    def size(self) -> tuple[int, int]:
        """The units (or groups of units) that go on test, and the failures that are planned."""
        return self.rows, self.rows

    @property
    def unit_count(self) -> int:
        """The units that go on test, counting every unit of a group."""
        return self.size[0]

    def enlarged(self, times: int) -> "Scheme | None":
        """One larger test that equals `times` runs of this one, or None if there is none."""
        return None

    # Drawing samples.

    @abstractmethod
    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        """Run `size` tests, with their times on the distribution's axis.

        The first n tests do not depend on `size`, so a longer study extends a shorter one.
        """

    def cut(self, lifetimes: Lifetimes) -> Sample:
        """Run one test on units whose lifetimes are given. Its times are in their units.

        A scheme that no spec can state need not cut.
        """
        raise NotImplementedError(f"{type(self).__name__} must define `cut`")

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        """What identifies the scheme, as two tuples: its real numbers, and everything else.

        A study hashes this into the key of its random stream, so any change would give other
        samples for every table that was ever made with the scheme. Write the second tuple with
        literal text, Python integers and booleans, and never take it from the name of a class or a
        field. A new option may appear only where it differs from its default.

        A scheme that no spec can state needs no signature.
        """
        raise NotImplementedError(f"{type(self).__name__} must define `signature`")

    # Checking data.

    def checked_sample(self, observed: "Observed") -> Sample:
        """The user's sample, with what this scheme adds to its likelihood, such as ranks.

        This raises InputError if the scheme could not have given the data.
        """
        units = observed.sample.units.sum()
        if self.unit_count != units:
            raise Conflict(f"it has {self.unit_count} units, but the data have {units:.0f}")
        return self.replay(observed)

    def replay(self, observed: "Observed") -> Sample:
        """Do the rest of `checked_sample`, for data with the right number of units.

        A scheme that no spec can state needs no replay.
        """
        raise NotImplementedError(f"{type(self).__name__} must define `replay`")

    def notes_on(self, observed: "Observed") -> list[str]:
        """What the user should know about how this scheme treats the data."""
        if observed.records.rank is None:
            return []
        return [f"The ranks of {observed.name} are not used, since its scheme is no ranked set."]

    # Describing itself.

    @property
    def clock_times(self) -> tuple[float, ...]:
        """The times that the plan fixes in advance, such as a stop or the inspections."""
        return ()

    def describe(self, times: Sequence[str]) -> str:
        """The plan as a sentence without its full stop. `times` has the `clock_times` in words.

        A scheme that no spec can state needs no description.
        """
        raise NotImplementedError(f"{type(self).__name__} must define `describe`")

    def notes_if_assumed(self, name: str) -> list[str]:
        """What to tell the user if this scheme was inferred from the sample called `name`."""
        return []

    # What methods and reports ask about.

    @property
    def order_only(self) -> bool:
        """Whether only the order of the lifetimes decides what is seen, and no clock does.

        Its samples then shift and scale with the distribution, which pivots rely on.
        """
        return False

    @property
    def complete(self) -> bool:
        """Whether it gives a plain random sample, in which every value is seen."""
        return self.right_censored and self.order_only and self.unit_count == self.rows

    @property
    def descending(self) -> bool:
        """Whether its values are observed from the largest to the smallest."""
        return False

    @property
    def censors_late(self) -> bool:
        """Whether it is right-censored, and units may leave unfailed after the first failure."""
        return self.right_censored

    def has_pivot(self, family: Family) -> bool:
        """Whether, given the shape, 2 · exposure · the family's rate (or power) follows a χ²."""
        return False

    def why_not_resampled(self) -> str | None:
        """Why the nonparametric bootstrap cannot resample its values, if it cannot."""
        return None

    @property
    def has_expectation(self) -> bool:
        """Whether `expected_sample` and `expected_duration` are available."""
        return False

    def expected_sample(self, distribution: Distribution) -> Sample:
        """A sample whose log-likelihood is the expected one, given at least one failure."""
        raise NotImplementedError

    def expected_duration(self, distribution: Distribution) -> Array:
        """The mean time at which the test ends, in the user's units, with the shape (batch,)."""
        raise NotImplementedError


@dataclass(frozen=True)
class Observed:
    """One sample of the user's data, as a scheme needs it to check it."""

    records: Records  # in the order of the file, and in the user's units
    sample: Sample  # the same as a batch of one, in order of time and less the threshold
    threshold: float
    name: str  # for messages, such as "the stress sample"
    place: Callable[[int], str]  # names a row of `records`, as in "data.csv, line 7"

    def part(self, kept: Array) -> "Observed":
        """The same for just the rows of `records` that the mask `kept` marks."""
        rows, records = np.flatnonzero(kept), self.records.take(kept)
        if not rows.size:
            raise Conflict("a row of the data holds more units than the whole test")
        times = records.time, records.lower, records.entry
        x, lower, entry = (None if t is None else t - self.threshold for t in times)
        sample = tabulate(x, records.failed, records.censored, lower, entry)
        return replace(self, records=records, sample=sample, place=lambda i: self.place(rows[i]))

    def require_exact_times(self) -> None:
        if not self.sample.right_censored:
            raise Conflict(
                "it sees each failure's time, but the data have intervals or delayed entry"
            )

    def measured_values(self) -> tuple[Array, Array]:
        """For a scheme that measures every unit: each unit's row in `records`, and its value.

        The values are in the order of the file, less the threshold, with the shape (units, 1).
        """
        self.require_exact_times()
        if self.records.censored.any():
            raise Conflict("it measures every unit, but the data have censored ones")
        rows = np.repeat(np.arange(len(self.records.time)), self.records.failed)
        return rows, self.records.time[rows, None] - self.threshold


class Conflict(InputError):
    """The scheme that the user states could not have given the data."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}; correct the scheme or the data")
        self.cause = cause


def same_time(first: Array, second: Array) -> Array:
    return np.isclose(first, second, rtol=TIME_TOLERANCE, atol=0)
