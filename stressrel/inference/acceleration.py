"""The acceleration of the BCa interval: a sixth of the skewness of the estimate's influence."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from stressrel.data.sample import Samples
from stressrel.inference.engines import maximise
from stressrel.inference.estimate import Estimate
from stressrel.inference.likelihood import Likelihood
from stressrel.inference.resampling import CELLS
from stressrel.model.estimands import Estimand
from stressrel.numerics import Array

STEP = 0.01  # standard errors


def by_score(fit: Estimate, estimand: Estimand, drawn: Iterable[tuple[Samples, Array]]) -> Array:
    """From the parametric resamples' scores, in the direction in which the estimand rises most.

    The jackknife would do only for independent units, and takes the wrong sign under Type-II
    censoring.
    """
    gradient = fit.gradient(estimand.quantity(fit.model))
    step = STEP * gradient / np.linalg.norm(gradient, axis=0)
    ahead, behind = fit.nudged(step), fit.nudged(-step)

    def score(samples: Samples, parents: Array) -> Array:
        likelihoods = {side: Likelihood.of(samples[side]) for side in fit.model.estimated}
        return sum(
            each(ahead[side].take(parents)) - each(behind[side].take(parents))
            for side, each in likelihoods.items()
        )

    scores = np.concatenate([score(*each) for each in drawn]).reshape(fit.samples[0].size, -1)
    counts = np.isfinite(scores)
    deviations = _centred(scores, counts)
    return _sixth_of_skewness(deviations, counts) * np.sqrt(counts.sum(axis=1))


def by_jackknife(fit: Estimate, estimand: Estimand) -> Array:
    """Σ U³ / (6 (Σ U²)^1.5) over both samples, with U = (mean z₋ᵢ - z₋ᵢ) · (n - 1)/n.

    z₋ᵢ is the estimate without the i-th of a sample's n units.
    """
    influences, weights = [], []
    for side in fit.model.estimated:
        sample = fit.samples[side]
        failed, units, _ = np.broadcast_arrays(sample.failed, sample.units, sample.x)
        counts = np.concatenate([failed, units - failed]).T
        values = np.full(counts.shape, np.nan)
        for parents, kinds, refit in _without_one(fit, side, counts):
            values[parents, kinds] = refit.value(estimand)
        counts = counts * np.isfinite(values)
        influences.append(-_centred(values, counts) * (1 - 1 / counts.sum(axis=1, keepdims=True)))
        weights.append(counts)
    return _sixth_of_skewness(np.hstack(influences), np.hstack(weights))


def _without_one(
    fit: Estimate, side: int, counts: Array
) -> Iterator[tuple[Array, Array, Estimate]]:
    """Refit without each kind of unit: one that failed at a row, or one that was censored there."""
    pairs, rows = np.array(np.nonzero(counts)), np.arange(len(fit.samples[side].x))[:, None]
    stride = max(CELLS // sum(len(sample.x) for sample in fit.samples), 1)
    for first in range(0, pairs.shape[1], stride):
        parents, kinds = pairs[:, first : first + stride]
        samples = [sample.take(parents) for sample in fit.samples]
        own = samples[side]
        samples[side] = replace(
            own, failed=own.failed - (rows == kinds), units=own.units - (rows == kinds % len(rows))
        )
        near = tuple(each.take(parents) for each in fit.distributions)
        yield parents, kinds, maximise(fit.model, tuple(samples), near)


def _centred(values: Array, counts: Array) -> Array:
    values = np.where(counts > 0, values, 0)
    return values - (counts * values).sum(axis=1, keepdims=True) / counts.sum(axis=1, keepdims=True)


def _sixth_of_skewness(deviations: Array, counts: Array) -> Array:
    """Of a sum of independent terms with these deviations."""
    second, third = ((counts * deviations**power).sum(axis=1) for power in (2, 3))
    return third / (6 * second**1.5)
