"""Bootstrap resamples of a whole batch, refitted by the same estimator."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from stressrel.data.sample import Sample, Samples
from stressrel.distributions.base import Distribution
from stressrel.distributions.family import Parametric
from stressrel.inference.estimate import Estimate
from stressrel.model.estimands import Estimand
from stressrel.model.model import Variable
from stressrel.numerics import Array, pick
from stressrel.schemes.base import Scheme

CELLS = 400_000  # rows times resamples at a time: enough to keep NumPy busy, in bounded memory
MIN_ROWS = 20  # a fit's own arrays take about as much room as this many


@dataclass(frozen=True)
class Resamples:
    """A row for each data set; NaN where a resample has no MLE."""

    values: Array  # of an estimand, on its scale
    errors: Array  # the standard error of each

    @property
    def lost(self) -> Array:
        return np.isnan(self.values + self.errors).sum(axis=1)


@dataclass(frozen=True)
class Exposure(Scheme):
    """All that a test with d failures says of a rate: rate · W, which is Gamma(d), in one row."""

    failures: int

    @property
    def rows(self) -> int:
        return 1

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        hazard = rng.standard_gamma(self.failures, (1, size)) / self.failures
        counts = np.full((1, 1), float(self.failures))
        return Sample(distribution.at_hazard(hazard), counts, counts)


def sufficient(scheme: Scheme, side: Variable) -> Scheme:
    """The cheapest scheme whose fits have the same law as this one's."""
    only_rate = side.family.proportional_hazards and side.known_shape is not None
    pivotal = only_rate and scheme.right_censored and scheme.has_pivot(side.family)
    return Exposure(scheme.rows) if pivotal else scheme


def redrawn(
    estimate: Estimate, sources: Sequence[Scheme | Sample], count: int, rng: np.random.Generator
) -> Iterator[tuple[Samples, Array]]:
    """`count` resamples of each data set in turn, a cacheful at a time, with each one's parent.

    A scheme is run again on the fitted model, and a sample is resampled as it is.
    """
    total = estimate.samples[0].size * count
    rows = sum(each.rows if isinstance(each, Scheme) else len(each.x) for each in sources)
    stride = max(CELLS // max(rows, MIN_ROWS), 1)
    sources = [
        each.failures_first() if isinstance(each, Sample) and each.right_censored else each
        for each in sources
    ]
    for first in range(0, total, stride):
        parents = np.arange(first, min(first + stride, total)) // count
        sides = zip(sources, estimate.distributions, strict=True)
        yield tuple(_redraw(source, fitted, parents, rng) for source, fitted in sides), parents


def refits(
    estimate: Estimate, sources: Sequence[Scheme | Sample], count: int, rng: np.random.Generator
) -> Iterator[Estimate]:
    return (estimate.refit(*each) for each in redrawn(estimate, sources, count, rng))


def evaluated(
    fits: Iterable[Estimate], estimands: Sequence[Estimand], count: int
) -> dict[Estimand, Resamples]:
    parts = [[(fit.value(each), fit.error(each)) for each in estimands] for fit in fits]
    rows: Array = np.concatenate(parts, axis=-1).reshape(len(estimands), 2, -1, count)
    return {each: Resamples(*own) for each, own in zip(estimands, rows, strict=True)}


def _redraw(
    source: Scheme | Sample, fitted: Parametric, parents: Array, rng: np.random.Generator
) -> Sample:
    if isinstance(source, Scheme):
        return source.draw(fitted.take(parents), parents.size, rng)
    if source.right_censored:
        return _redraw_failures(source, parents, rng)
    return _redraw_units(source, parents, rng)


def _redraw_failures(sample: Sample, parents: Array, rng: np.random.Generator) -> Sample:
    """Draw failure times with replacement and sort them. Removals and stop rows stay in place."""
    failures, rows = sample.failures[parents, None], np.arange(len(sample.x), dtype=np.int32)
    ranks = (rng.random((parents.size, rows.size)) * failures).astype(np.int32)
    ranks = np.sort(np.where(rows < failures, ranks, rows), axis=1)
    x = sample.x.take(ranks.T * sample.size + parents)
    return Sample(
        np.ascontiguousarray(x), pick(sample.failed, parents), pick(sample.units, parents)
    )


def _redraw_units(sample: Sample, parents: Array, rng: np.random.Generator) -> Sample:
    """Draw whole units with replacement, each with its interval and entry, and within its rank."""
    sample = sample.take(parents)
    counts = np.concatenate(
        np.broadcast_arrays(sample.failed, sample.units - sample.failed, sample.x)[:2]
    )
    ranks = np.zeros((1, 1)) if sample.below is None else np.tile(sample.below, (2, 1))
    drawn = np.zeros(counts.shape)
    for rank in np.unique(ranks):
        own = counts * (ranks == rank)
        drawn += rng.multinomial(own.sum(axis=0).astype(int), (own / own.sum(axis=0)).T).T
    failed, censored = np.split(drawn, 2)
    return replace(sample, failed=failed, units=failed + censored)
