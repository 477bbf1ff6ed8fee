"""Given lifetimes, on which a scheme is run to cut a censored sample from complete data."""

import numpy as np

from stressrel.errors import InputError
from stressrel.numerics import Array


class Lifetimes:
    """Each value is used at most once. A scheme takes them either at random or in their order."""

    def __init__(self, values: Array, rng: np.random.Generator) -> None:
        self.rng, self.count = rng, len(values)
        self.order_matters = False  # whether any were taken in their order
        self._left = values

    @property
    def used(self) -> int:
        return self.count - len(self._left)

    def at_random(self, sets: int, size: int) -> Array:
        """`sets` sets of values in a random order, with the shape (sets, size)."""
        if sets * size > len(self._left):
            raise InputError(f"it needs more than the {self.count:,} values that the data have")
        taken, self._left = np.split(self.rng.permutation(self._left), [sets * size])
        return taken.reshape(sets, size)

    def records(self, count: int, upper: bool) -> Array:
        """The first `count` records among the values left. All up to the last are then used."""
        signed = self._left if upper else -self._left
        best_before = np.append(-np.inf, np.maximum.accumulate(signed))[:-1]
        places = np.flatnonzero(signed > best_before)[:count]
        if len(places) < count:
            raise InputError(
                f"it needs more {'upper' if upper else 'lower'} records than the data have in "
                f"their order: a sequence ends after {len(places)} of {count}"
            )
        records, self._left = self._left[places], self._left[places[-1] + 1 :]
        self.order_matters = True
        return records
