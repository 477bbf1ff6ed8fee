"""The log-likelihood of any sample, as a sum of a few kinds of term.

    log L = Σ log f(x)                  exact failures
          + Σ log S(x)                  units that outlived x
          + Σ log F(x)                  units that failed before x
          + Σ log(S(a) - S(b))          units that failed between a and b
          + Σ log(-log S(x))            upper records below x that were not seen
          + Σ log(-log F(x))            lower records above x that were not seen
          - Σ log S(entry)              units that were seen only because they outlived their entry

Each row of a term has a count, so records and ranked sets need nothing more. The general engine
works with this form, and takes its exact derivatives term by term where the family has them. The
profiled engine has its own formulas.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.distributions.closed_form import Part
from stressrel.distributions.family import Parametric
from stressrel.numerics import EVERY, Array, Members, pick
from stressrel.numerics.expansion import Expansion, row_sum

BINS = 500  # the most rows that a binned term has
# Intervals are first put into 10 classes by their width, and each class then gets 100 bins.
WIDTHS, BINS_OF_A_WIDTH = 10, 100
# If a unit's cumulative hazard at entry is larger than this, log S(x) - log S(entry) is mostly
# rounding error. The likelihood is then NaN.
MAX_ENTRY_HAZARD = 1e6


def _log_pdf(distribution: Distribution, x: Array) -> Array:
    return distribution.log_pdf(x)


def _log_sf(distribution: Distribution, x: Array) -> Array:
    return distribution.log_sf(x)


def _log_cdf(distribution: Distribution, x: Array) -> Array:
    return distribution.log_cdf(x)


def _log_upper_record(distribution: Distribution, x: Array) -> Array:
    return np.log(-distribution.log_sf(x))


def _log_lower_record(distribution: Distribution, x: Array) -> Array:
    return np.log(-distribution.log_cdf(x))


def _log_entering(distribution: Distribution, entry: Array) -> Array:
    log_sf = distribution.log_sf(entry)
    return np.where(log_sf > -MAX_ENTRY_HAZARD, log_sf, np.nan)


def _log_interval(distribution: Distribution, lower: Array, upper: Array) -> Array:
    return _log_difference(distribution.log_sf(lower), distribution.log_sf(upper))


def _log_life_table(distribution: Distribution, inspections: Array) -> Array:
    """The log chances of being found failed at each inspection, and then of outliving each."""
    leaving = distribution.log_sf(inspections)
    entering = np.vstack([np.zeros_like(leaving[:1]), leaving[:-1]])
    return np.vstack([_log_difference(entering, leaving), leaving])


def _log_difference(entering: Array, leaving: Array) -> Array:
    """log(S(a) - S(b)) from log S(a) and log S(b)."""
    # This is log S(a) + log(1 - S(b)/S(a)), computed in place so that it stays in the cache.
    share = leaving - entering
    np.log(np.negative(np.expm1(share, out=share), out=share), out=share)
    return np.add(share, entering, out=share)


# The same terms with their derivatives. `expand(part, x)` gives those of log f or log S.
Expand = Callable[[Part, Array], Expansion]


def _expand_entering(expand: Expand, entry: Array) -> Expansion:
    log_sf = expand("log_sf", entry)
    return replace(log_sf, value=np.where(log_sf.value > -MAX_ENTRY_HAZARD, log_sf.value, np.nan))


def _expand_life_table(expand: Expand, inspections: Array) -> Expansion:
    log_sf = expand("log_sf", inspections)
    leaving = log_sf.map(lambda rows: np.broadcast_to(rows, log_sf.value.shape))
    entering = leaving.map(lambda rows: np.vstack([np.zeros_like(rows[:1]), rows[:-1]]))
    return _expand_difference(entering, leaving).map(lambda *both: np.vstack(both), leaving)


def _expand_difference(entering: Expansion, leaving: Expansion) -> Expansion:
    return leaving.map(np.subtract, entering).complement().map(np.add, entering)


EXPANSIONS: dict[Callable[..., Array], Callable[..., Expansion]] = {
    _log_pdf: lambda expand, x: expand("log_pdf", x),
    _log_sf: lambda expand, x: expand("log_sf", x),
    _log_cdf: lambda expand, x: expand("log_sf", x).complement(),
    _log_upper_record: lambda expand, x: expand("log_sf", x).map(np.negative).log(),
    _log_lower_record: lambda expand, x: expand("log_sf", x).complement().map(np.negative).log(),
    _log_entering: _expand_entering,
    _log_interval: lambda expand, *ends: _expand_difference(*(expand("log_sf", x) for x in ends)),
    _log_life_table: _expand_life_table,
}


def _total(counts: Array, values: Array) -> Array:
    """Σ counts · values, over the rows."""
    total = row_sum(counts, values)
    if np.isnan(total).any():  # A row with a count of 0 may have no value, and must not count.
        return row_sum(counts, np.where(counts == 0, 0, values))
    return total


@dataclass(frozen=True, eq=False)
class Term:
    """Σ counts · log_probability(distribution, *times), over the rows."""

    log_probability: Callable[..., Array]
    counts: Array  # (rows, batch), or (rows, 1) if all data sets share them
    times: tuple[Array, ...]  # likewise; two arrays for intervals, and otherwise one

    def __call__(self, distribution: Distribution, members: Members) -> Array:
        values = self.log_probability(distribution, *(pick(t, members) for t in self.times))
        return _total(pick(self.counts, members), values)

    def expansion(self, expand: Expand, members: Members) -> Expansion:
        """The term's value with its first and second derivatives in the parameters."""
        rows = EXPANSIONS[self.log_probability](expand, *(pick(t, members) for t in self.times))
        return rows.map(partial(_total, pick(self.counts, members)))

    def binned(self) -> "Term":
        """The same term with neighbouring rows merged at their mean time, if it has many."""
        if len(self.counts) <= (BINS if len(self.times) == 1 else WIDTHS * BINS_OF_A_WIDTH):
            return self
        counts, *times = np.broadcast_arrays(self.counts, *self.times)
        order, starts = _bins(*times)
        counts, *times = (np.take_along_axis(array, order, axis=0) for array in (counts, *times))
        totals = np.add.reduceat(counts, starts)
        means = (np.add.reduceat(np.where(counts == 0, 0, counts * x), starts) for x in times)
        return replace(self, counts=totals, times=tuple(x / totals for x in means))


def _bins(x: Array, upper: Array | None = None) -> tuple[Array, Array]:
    """An order of the rows, and the positions in that order at which the bins start."""
    if upper is None:
        return np.argsort(x, axis=0), _starts(len(x), BINS)
    firsts = _starts(len(x), WIDTHS)
    width_rank = np.argsort(np.argsort(upper - x, axis=0), axis=0)
    order = np.lexsort([x + upper, np.searchsorted(firsts, width_rank, side="right")], axis=0)
    classes = zip(firsts, np.diff(firsts, append=len(x)), strict=True)
    return order, np.concatenate([first + _starts(n, BINS_OF_A_WIDTH) for first, n in classes])


def _starts(rows: int, bins: int) -> Array:
    """The first row of each bin. Bins narrow toward both tails, where log f bends most."""
    shares = np.sin(np.linspace(0, np.pi / 2, bins, endpoint=False)) ** 2
    return np.unique((rows * shares).astype(int))


@dataclass(frozen=True)
class Likelihood:
    """One sample's log-likelihood, as a function of its distribution."""

    terms: tuple[Term, ...]

    @classmethod
    def of(cls, sample: Sample) -> "Likelihood":
        if _is_life_table(sample):  # S is then needed only once at each inspection.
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
        """The log-likelihood of the data sets `members`, with a distribution for each."""
        return sum((term(distribution, members) for term in self.terms), np.zeros(1))

    def expansion(
        self, distribution: Parametric, free: tuple[int, ...], members: Members
    ) -> Expansion:
        """The log-likelihood with its derivatives in the parameters at the `free` positions."""
        expand = partial(distribution.expansion, free=free)
        first, *others = (term.expansion(expand, members) for term in self.terms)
        return first.map(lambda *parts: sum(parts), *others)

    def binned(self) -> "Likelihood":
        """An approximation with at most 1,000 rows in a term, however large the sample is.

        Its peak lies within a small fraction of a standard error of the true one.
        """
        return Likelihood(tuple(term.binned() for term in self.terms))


def _is_life_table(sample: Sample) -> bool:
    """Whether all units start together and meet the same inspections.

    A table of more than 250 inspections does not count, so that it can be binned as intervals are.
    """
    x, lower = sample.x, sample.lower
    if lower is None or not replace(sample, lower=None).right_censored or 2 * len(x) > BINS:
        return False
    gapless = (lower[0] == -np.inf).all() and (lower[1:] == x[:-1]).all()
    return bool(gapless and not sample.exact.any())


def _once_if_shared(times: Array) -> Array:
    """One column, if all data sets have the same times. That saves gathering them later."""
    return times[:, :1] if (times == times[:, :1]).all() else times


def _parts(sample: Sample) -> Iterator[tuple[Any, ...]]:
    """Each kind of term as (log_probability, counts, *times), before empty rows are dropped."""
    x, failed = sample.x, sample.failed
    below, above = (
        0 if units is None else units * failed for units in (sample.below, sample.above)
    )
    yield _log_pdf, sample.exact, x
    yield _log_sf, sample.units - failed + above, x
    if sample.lower is not None:
        below = below + failed * (sample.lower == -np.inf)
        between = (failed - sample.exact) * (sample.lower > -np.inf)
        yield _log_interval, between, sample.lower, x
    yield _log_cdf, below + np.zeros_like(failed), x
    if sample.entry is not None:
        yield _log_entering, -sample.units * (sample.entry > -np.inf), sample.entry
    if sample.records_below is not None:
        yield _log_upper_record, sample.records_below * failed, x
    if sample.records_above is not None:
        yield _log_lower_record, sample.records_above * failed, x
