"""Stand-ins for a plan that is not known, estimated from one sample in the user's units."""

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

MAX_INTERVALS = 1000  # that a resample may use; more are thinned


@dataclass(frozen=True, eq=False)
class RandomCensoring(Scheme):
    """Each unit is censored at an independent time."""

    units: int
    times: Array
    cdf: Array
    stated = False

    @classmethod
    def estimate(cls, sample: Sample) -> "RandomCensoring":
        """Kaplan-Meier with the roles reversed."""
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


class Hiding(NamedTuple):
    """Which intervals may hide a lifetime, for each cell between two neighbouring cuts."""

    ends: Array  # a column for each interval
    cuts: Array
    chances: Array  # a row for each cell: the running sum of the intervals' chances

    def choose(self, cell: Array, uniform: Array) -> Array:
        """The interval that hides a lifetime in this cell; their number if none does."""
        cells, intervals = self.chances.shape
        # One rising sequence serves every cell, since cell c climbs from c to c + 1 at most.
        rising = (self.chances + np.arange(cells)[:, None]).ravel()
        return np.searchsorted(rising, cell + uniform) - cell * intervals


@dataclass(frozen=True, eq=False)
class RandomCoarsening(Scheme):
    """Each unit keeps its entry, and its lifetime may be hidden in an interval of the data.

    An interval that holds n units, and has the chance P by Turnbull's estimate, hides a lifetime
    within it with a chance in proportion to n/P. For right censoring that is `RandomCensoring`.
    """

    sample: Sample
    right_censored = stated = False

    @property
    def rows(self) -> int:
        return int(self.sample.units.sum())

    @cached_property
    def _entries(self) -> Array:
        sample = self.sample
        entry = np.full(len(sample.x), -np.inf) if sample.entry is None else sample.entry[:, 0]
        return np.repeat(entry, sample.units[:, 0].astype(int))

    @cached_property
    def _estimate(self) -> Array:
        return survival(self.sample)

    def _surviving(self, times: Array) -> Array:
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
    def _hiding(self) -> Hiding:
        (ends, weights), entries = self._intervals(), np.sort(self._entries)
        distinct = np.unique(entries)
        cuts = np.union1d([-np.inf, np.inf, *distinct[:: _stride(distinct)]], ends)
        # A unit that entered stands for 1/S(entry) that began life.
        entered = np.append(0, np.cumsum(1 / self._surviving(entries)))
        watched = entered[np.searchsorted(entries, cuts[1:]), None]
        holds = (ends[0] <= cuts[:-1, None]) & (cuts[1:, None] <= ends[1])
        chances = np.nan_to_num(holds * weights / watched)
        return Hiding(ends, cuts, np.minimum(np.cumsum(chances, axis=1), 1))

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

    def _hide(self, x: Array, uniform: Array, axis: Axis) -> Array:
        """The two ends of what is seen of each lifetime. Data without exact times give none."""
        hiding = self._hiding
        ends, cuts = axis.encode_within(hiding.ends), axis.encode_within(hiding.cuts)
        cell = np.clip(np.searchsorted(cuts, x) - 1, 0, len(cuts) - 2)
        seen = np.array([x, x] if self.sample.exact.any() else [cuts[cell], cuts[cell + 1]])
        chosen = hiding.choose(cell, uniform)
        hidden = chosen < ends.shape[1]
        seen[:, hidden] = ends[:, chosen[hidden]]
        return seen


def _lives_and_uniforms(units: int, size: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Each unit's cumulative hazard at failure, and a uniform number that decides what is seen."""
    first, second = rng.standard_exponential((size, 2, units)).transpose(1, 2, 0)
    return first, np.exp(-second)


def _stride(values: Array) -> int:
    return len(values) // MAX_INTERVALS + 1
