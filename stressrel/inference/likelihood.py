"""A sample as terms that add up to its log-likelihood: counts times log f, log S, log F and
log(S(a) - S(b)). A negative count is truncation.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.numerics import EVERY, Array, Members, pick, weighted_sum

BINS = 500
WIDTHS, BINS_OF_A_WIDTH = 10, 100  # intervals are classed by their width before they are binned
MAX_ENTRY_HAZARD = 1e6  # beyond it, a unit's terms would cancel and leave only their rounding


def _log_pdf(distribution: Distribution, x: Array) -> Array:
    return distribution.log_pdf(x)


def _log_sf(distribution: Distribution, x: Array) -> Array:
    return distribution.log_sf(x)


def _log_cdf(distribution: Distribution, x: Array) -> Array:
    return distribution.log_cdf(x)


def _log_entering(distribution: Distribution, entry: Array) -> Array:
    log_sf = distribution.log_sf(entry)
    return np.where(log_sf > -MAX_ENTRY_HAZARD, log_sf, np.nan)


def _log_interval(distribution: Distribution, lower: Array, upper: Array) -> Array:
    return _log_difference(distribution.log_sf(lower), distribution.log_sf(upper))


def _log_life_table(distribution: Distribution, inspections: Array) -> Array:
    """A row for being found failed at each inspection, then one for outliving each."""
    leaving = distribution.log_sf(inspections)
    entering = np.vstack([np.zeros_like(leaving[:1]), leaving[:-1]])
    return np.vstack([_log_difference(entering, leaving), leaving])


def _log_difference(entering: Array, leaving: Array) -> Array:
    """log(S(a) - S(b)) from log S(a) and log S(b)."""
    share = leaving - entering  # becomes the log of the share that fails, in place for the cache
    np.log(np.negative(np.expm1(share, out=share), out=share), out=share)
    return np.add(share, entering, out=share)


@dataclass(frozen=True, eq=False)
class Term:
    log_probability: Callable[..., Array]  # of a distribution and the times
    counts: Array
    times: tuple[Array, ...]

    def __call__(self, distribution: Distribution, members: Members) -> Array:
        counts = pick(self.counts, members)
        values = self.log_probability(distribution, *(pick(t, members) for t in self.times))
        total = weighted_sum(counts, values)
        if np.isnan(total).any():  # a row that counts for nothing may have no value
            return weighted_sum(counts, np.where(counts == 0, 0, values))
        return total

    def binned(self) -> "Term":
        """Neighbouring rows merged at their mean."""
        if len(self.counts) <= (BINS if len(self.times) == 1 else WIDTHS * BINS_OF_A_WIDTH):
            return self
        counts, *times = np.broadcast_arrays(self.counts, *self.times)
        order, starts = _bins(*times)
        counts, *times = (np.take_along_axis(each, order, axis=0) for each in (counts, *times))
        totals = np.add.reduceat(counts, starts)
        means = (np.add.reduceat(np.where(counts == 0, 0, counts * x), starts) for x in times)
        return replace(self, counts=totals, times=tuple(x / totals for x in means))


def _bins(x: Array, upper: Array | None = None) -> tuple[Array, Array]:
    """An order of the rows, and where in it each bin starts."""
    if upper is None:
        return np.argsort(x, axis=0), _starts(len(x), BINS)
    firsts = _starts(len(x), WIDTHS)
    width_rank = np.argsort(np.argsort(upper - x, axis=0), axis=0)
    order = np.lexsort([x + upper, np.searchsorted(firsts, width_rank, side="right")], axis=0)
    classes = zip(firsts, np.diff(firsts, append=len(x)), strict=True)
    return order, np.concatenate([first + _starts(n, BINS_OF_A_WIDTH) for first, n in classes])


def _starts(rows: int, bins: int) -> Array:
    """Of bins that narrow toward both tails."""
    shares = np.sin(np.linspace(0, np.pi / 2, bins, endpoint=False)) ** 2
    return np.unique((rows * shares).astype(int))


@dataclass(frozen=True)
class Likelihood:
    terms: tuple[Term, ...]

    @classmethod
    def of(cls, sample: Sample) -> "Likelihood":
        if _is_life_table(sample):  # S is then needed only once at each inspection
            counts = np.vstack([sample.failed, sample.units - sample.failed])
            return cls((Term(_log_life_table, counts, (_once_if_shared(sample.x),)),))
        terms = []
        for log_probability, counts, *times in _parts(sample):
            if (rows := np.flatnonzero(counts.any(axis=1))).size:
                used = tuple(_once_if_shared(time[rows]) for time in times)
                terms.append(Term(log_probability, counts[rows], used))
        return cls(tuple(terms))

    @property
    def rows(self) -> int:
        return sum(len(term.counts) for term in self.terms)

    def __call__(self, distribution: Distribution, members: Members = EVERY) -> Array:
        """The distribution has a member for each of `members`."""
        return sum((term(distribution, members) for term in self.terms), np.zeros(1))

    def binned(self) -> "Likelihood":
        """A likelihood of bounded cost, off by far less than a standard error."""
        return Likelihood(tuple(term.binned() for term in self.terms))


def _is_life_table(sample: Sample) -> bool:
    """Whether all units start together and meet the same inspections, too few to be binned."""
    x, lower = sample.x, sample.lower
    if lower is None or not replace(sample, lower=None).right_censored or 2 * len(x) > BINS:
        return False
    gapless = (lower[0] == -np.inf).all() and (lower[1:] == x[:-1]).all()
    return bool(gapless and not sample.exact.any())


def _once_if_shared(times: Array) -> Array:
    """Inspections come at the same times in every test, and one column needs no gathering."""
    return times[:, :1] if (times == times[:, :1]).all() else times


def _parts(sample: Sample) -> Iterator[tuple[Any, ...]]:
    x, failed = sample.x, sample.failed
    below, above = (0 if each is None else each * failed for each in (sample.below, sample.above))
    yield _log_pdf, sample.exact, x
    yield _log_sf, sample.units - failed + above, x
    if sample.lower is not None:
        below = below + failed * (sample.lower == -np.inf)
        between = (failed - sample.exact) * (sample.lower > -np.inf)
        yield _log_interval, between, sample.lower, x
    yield _log_cdf, below + 0 * failed, x
    if sample.entry is not None:
        yield _log_entering, -sample.units * (sample.entry > -np.inf), sample.entry
