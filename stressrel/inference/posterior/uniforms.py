"""The uniform numbers from which posterior draws and pivots are made.

The n draws of a data set use each of the numbers (i + 1/2)/n once in every dimension. Sobol's
sequence decides which of them go together, so the draws fill the space evenly. That makes a limit
two to four times as accurate as independent numbers would.

Each data set rotates each dimension by a random shift of its own (Cranley and Patterson's
randomisation). The errors of different data sets are therefore independent, and average out over a
study's replications as its Monte Carlo errors assume. Since all data sets use the same n numbers, a
costly quantile function is still evaluated only n times.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from stressrel.numerics import Array


@dataclass(frozen=True, eq=False)
class Uniforms:
    """One dimension: a uniform number for each draw of each data set."""

    unshifted: Array  # (draws,): the rank of each draw's number, from 0
    shifts: Array  # (data sets,)

    @property
    def count(self) -> int:
        return len(self.unshifted)

    @property
    def values(self) -> Array:
        """The numbers in rising order, so that a rank is an index into them."""
        return (np.arange(self.count) + 0.5) / self.count

    def ranks_at(self, sets: Array, draws: Array) -> Array:
        """The rank of each of these draws of these data sets. The two indices broadcast."""
        return np.arange(self.count).take(self.unshifted[draws] + self.shifts[sets], mode="wrap")

    def ranks(self, sets: slice) -> Array:
        """The ranks of all draws, with the shape (data sets, draws)."""
        return self.ranks_at(*np.ogrid[sets, : self.count])

    def mapped(self, function: Callable[[Array], Array]) -> Callable[[slice], Array]:
        """Tabulate a function of the numbers once, for all data sets.

        The result looks up its values for some data sets, with the shape (data sets, draws).
        """
        table = function(self.values)
        return lambda sets: table.take(self.ranks(sets))


def sobol(dimensions: int, draws: int, size: int, rng: np.random.Generator) -> Iterator[Uniforms]:
    """The `Uniforms` of each dimension in turn, for `size` data sets."""
    shifts = rng.integers(draws, size=(size, dimensions)).T
    return map(Uniforms, _sobol_ranks(dimensions, draws), shifts)


@lru_cache(maxsize=16)
def _sobol_ranks(dimensions: int, draws: int) -> Array:
    from scipy.stats import qmc  # It is slow to import, and few models need it.

    points = qmc.Sobol(dimensions, scramble=False).random_base2((draws - 1).bit_length())
    return points[:draws].T.argsort(axis=1).argsort(axis=1)
