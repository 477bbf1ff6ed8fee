"""The contract of a scheme."""

from abc import ABC, abstractmethod

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.distributions.family import Family


class Scheme(ABC):
    right_censored = True  # whether its samples hold only exact failures and right censoring
    stated = True  # whether it is the test's own plan, and no stand-in estimated from the data
    timed = True  # whether its last time is how long the test takes

    @property
    @abstractmethod
    def rows(self) -> int:
        """How many rows its samples have."""

    @property
    def size(self) -> tuple[int, int]:
        """The units that go on test, or the groups, and the failures that are planned."""
        return self.rows, self.rows

    @property
    def unit_count(self) -> int:
        """The units that go on test, in groups or not."""
        return self.size[0]

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        """What tells its samples from others: its real numbers, and the rest.

        A study hashes this into the key of its random stream, so any change would give other
        samples for every table that was ever made with the scheme. Write the rest as literal text,
        Python integers and booleans, and never take it from the name of a class or a field. A new
        option may appear only where it differs from its default.

        A scheme that no spec can state needs no signature.
        """
        raise NotImplementedError

    def has_pivot(self, family: Family) -> bool:
        """Whether, given the shape, twice the rate or power times its exposure is χ²."""
        return False

    @abstractmethod
    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        """Run `size` tests. The first n of them do not depend on `size`."""
