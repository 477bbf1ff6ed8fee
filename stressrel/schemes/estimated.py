"""Schemes for a test whose plan is not known, estimated from its sample in the user's units.

The parametric bootstrap has to censor its resamples somehow. These schemes assume that censoring is
independent of the lifetimes, and draw it from a nonparametric estimate of its distribution.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stressrel.data.empirical import survival, survival_at
from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.numerics import Array
from stressrel.numerics.axes import Axis
from stressrel.schemes.base import Scheme
from stressrel.schemes.words import resampling_note

MAX_INTERVALS = 1000  # If the data have more intervals than this, they are thinned out evenly.


@dataclass(frozen=True, eq=False)
class RandomCensoring(Scheme):
    """Each unit is censored at an independent time."""

    units: int
    times: Array  # the possible censoring times, rising
    cdf: Array  # the chance of being censored by each; the rest is the chance of never
    stated = False

    @classmethod
    def estimate(cls, sample: Sample) -> "RandomCensoring":
        """The Kaplan-Meier estimate, with censoring as the event and failure as the censoring."""
        censored, survivors = sample.units - sample.failed, sample.at_risk - sample.failed
        cdf = 1 - np.cumprod(1 - censored / np.maximum(survivors, 1))
        return cls(int(sample.units.sum()), sample.x[:, 0], cdf)

    @property
    def rows(self) -> int:
        return self.units

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        hazard, uniform = _lives_and_uniforms(self.units, size, rng)
        limits = np.append(distribution.axis.encode_within(self.times), np.inf)
        x, limit = distribution.at_hazard(hazard), limits[np.searchsorted(self.cdf, uniform)]
        seen = np.minimum(x, limit)
        order = np.argsort(seen, axis=0)
        seen, failed = (np.take_along_axis(a, order, 0) for a in (seen, (x <= limit) * 1.0))
        sample = Sample(np.ascontiguousarray(seen), failed, np.ones((self.units, 1)))
        return sample.without_certainties()

    def notes_if_assumed(self, name: str) -> list[str]:
        return [resampling_note(name, "draws its censoring times from their Kaplan-Meier estimate")]


class IntervalChances(NamedTuple):
    """The chance that a lifetime is hidden in each interval of the data.

    The cuts split the time axis into cells. The chances depend only on the cell of the lifetime.
    """

    ends: Array  # (2, intervals)
    cuts: Array  # (cells + 1,)
    chances: Array  # (cells, intervals), as running sums along each row

    def choose(self, cell: Array, uniform: Array) -> Array:
        """The index of the interval that hides each lifetime, or one past the last if none does."""
        cells, intervals = self.chances.shape
        # Adding c to row c makes all the rows one rising sequence, so a single search will do.
        rising = (self.chances + np.arange(cells)[:, None]).ravel()
        return np.searchsorted(rising, cell + uniform) - cell * intervals


@dataclass(frozen=True, eq=False)
class RandomCoarsening(Scheme):
    """Each unit keeps its entry, and its lifetime may be hidden in an interval of the data.

    Suppose that an interval holds n units, and has the probability P by Turnbull's estimate. A
    lifetime within it is then hidden there with a chance in proportion to n/P. For right-censored
    data this is the same as `RandomCensoring`.
    """

    sample: Sample
    right_censored = stated = False

    @property
    def rows(self) -> int:
        return int(self.sample.units.sum())

    @cached_property
    def _entries(self) -> Array:
        """Each unit's time of entry, with the shape (units,)."""
        sample = self.sample
        entry = np.full(len(sample.x), -np.inf) if sample.entry is None else sample.entry[:, 0]
        return np.repeat(entry, sample.units[:, 0].astype(int))

    @cached_property
    def _estimate(self) -> Array:
        return survival(self.sample)

    def _surviving(self, times: Array) -> Array:
        """Turnbull's estimate of S at these times."""
        estimate = survival_at(self.sample, self._estimate, times[:, None])[:, 0]
        return np.where(times < np.inf, estimate, 0)

    def _intervals(self) -> tuple[Array, Array]:
        """The ends of the data's intervals, right censoring included, and n/P for each."""
        sample = self.sample
        x, lower = sample.x[:, 0], (sample.x if sample.lower is None else sample.lower)[:, 0]
        ends = np.array([np.append(lower, x), np.append(x, np.full_like(x, np.inf))])
        counts = np.append(sample.failed - sample.exact, sample.units - sample.failed)
        ends, slot = np.unique(ends[:, counts > 0], axis=1, return_inverse=True)
        counts = np.bincount(slot.ravel(), counts[counts > 0])
        weights = counts / (self._surviving(ends[0]) - self._surviving(ends[1]))
        stride = _stride(counts)
        return ends[:, ::stride], stride * weights[::stride]

    @cached_property
    def _interval_chances(self) -> IntervalChances:
        (ends, weights), entries = self._intervals(), np.sort(self._entries)
        distinct = np.unique(entries)
        cuts = np.union1d([-np.inf, np.inf, *distinct[:: _stride(distinct)]], ends)
        # A unit that entered stands for 1/S(entry) that began life.
        entered = np.append(0, np.cumsum(1 / self._surviving(entries)))
        watched = entered[np.searchsorted(entries, cuts[1:]), None]
        holds = (ends[0] <= cuts[:-1, None]) & (cuts[1:, None] <= ends[1])
        chances = np.nan_to_num(holds * weights / watched)
        return IntervalChances(ends, cuts, np.minimum(np.cumsum(chances, axis=1), 1))

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        axis = distribution.axis
        entry = axis.encode_within(self._entries[:, None])
        hazard, uniform = _lives_and_uniforms(self.rows, size, rng)
        at_entry = np.where(entry > -np.inf, distribution.cumulative_hazard(entry), 0)
        lower, upper = self._hide(distribution.at_hazard(hazard + at_entry), uniform, axis)
        lower, failed = np.maximum(lower, entry), upper < np.inf
        x = np.where(failed, upper, lower)
        starts = None if self.sample.lower is None else lower
        sample = Sample(x, failed * 1.0, np.ones_like(x), starts, entry)
        return sample.reordered(np.lexsort([~failed, x], axis=0)).without_certainties()

    def notes_if_assumed(self, name: str) -> list[str]:
        how = "keeps each unit's entry, and draws its interval from those of the data"
        return [resampling_note(name, how)]

    def _hide(self, x: Array, uniform: Array, axis: Axis) -> Array:
        """The two ends of what is seen of each lifetime, with the shape (2, units, batch).

        If the data have no exact time, a lifetime that no interval hides is seen as its cell.
        """
        chances = self._interval_chances
        ends, cuts = axis.encode_within(chances.ends), axis.encode_within(chances.cuts)
        cell = np.clip(np.searchsorted(cuts, x) - 1, 0, len(cuts) - 2)
        seen = np.array([x, x] if self.sample.exact.any() else [cuts[cell], cuts[cell + 1]])
        chosen = chances.choose(cell, uniform)
        hidden = chosen < ends.shape[1]
        seen[:, hidden] = ends[:, chosen[hidden]]
        return seen


def _lives_and_uniforms(units: int, size: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Each unit's cumulative hazard at failure, and a uniform number that decides what is seen."""
    first, second = rng.standard_exponential((size, 2, units)).transpose(1, 2, 0)
    return first, np.exp(-second)


def _stride(values: Array) -> int:
    """The step that thins these values to at most `MAX_INTERVALS`."""
    return len(values) // MAX_INTERVALS + 1
