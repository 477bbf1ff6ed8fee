"""The approximate MLE of the Weibull, which solves a linear form of the likelihood equations.

Let w = intercept + shape · log t. In the equations, each e^w is replaced by its tangent at the
point where that order statistic is expected. Each intercept is then linear in the shape, and what
is left is a quadratic in the shape. The method is that of Asgharzadeh, Kazemi and Kundu,
"Estimation of P(X > Y) for Weibull distribution based on hybrid censored samples".
"""

import numpy as np

from stressrel.data.sample import Sample, Samples
from stressrel.inference.estimate import Estimate
from stressrel.inference.fixed import Fixed
from stressrel.inference.groups import Group, Optimum, groups
from stressrel.inference.profiled.fitting import ProfiledOptimum
from stressrel.inference.profiled.shape import ProfiledGroup
from stressrel.model.model import Model
from stressrel.numerics import Array, weighted_sum


def approximate_mle(model: Model, samples: Samples) -> Estimate:
    """The approximate fit of right-censored Weibull samples, each with a free rate of its own."""
    optima: list[Optimum] = [
        _solve(group) if group.parameter_count else Fixed(group) for group in groups(model, samples)
    ]
    return Estimate(model, optima)


def _expected_hazards(sample: Sample) -> Array:
    """The e^w at which each row's tangent is taken: -log(1 - p), with the shape (rows, batch).

    In a complete sample p = i/(n + 1) at the i-th failure. At a stop time, p is halfway between
    that of the last failure and that which the next one would have had.
    """
    steps = 1 / (sample.at_risk + 1)
    survival = np.cumprod(1 - sample.failed * steps, axis=0)
    return -np.log(survival * (1 - (1 - sample.failed) * np.where(steps < 1, steps, 0) / 2))


def _solve(group: Group) -> ProfiledOptimum:
    """Solve the approximate likelihood equations of one group.

    With d failures in all, they are

        intercept = offset - shape · centre,  for each sample
        d + linear · shape - square · shape² = 0
    """
    offsets, centres = [], []
    failures = linear = square = np.zeros(1)
    for sample in group.samples:
        hazards = _expected_hazards(sample)
        weights = sample.units * hazards
        constants = sample.failed - weights * (1 - np.log(hazards))
        total = np.where(sample.failures > 0, weights.sum(axis=0), np.nan)
        offsets.append(constants.sum(axis=0) / total)
        mean = weighted_sum(weights, sample.below_top) / total
        centres.append(sample.top + mean)
        failures = failures + sample.failures
        linear = linear + weighted_sum(constants, sample.below_top - mean)
        square = square + weighted_sum(weights, (sample.below_top - mean) ** 2)
    u = np.log((linear + np.sqrt(linear**2 + 4 * failures * square)) / (2 * square))
    u = ProfiledGroup.of(group).shape(u)
    return _with_information(group, u, np.array(offsets) - np.exp(u) * np.array(centres))


def _with_information(group: Group, u: Array, intercepts: Array) -> ProfiledOptimum:
    """Add the observed information at this estimate, which is not quite the maximum."""
    profiled = ProfiledGroup.of(group)
    informations, slopes, information = [], [], np.zeros(1)
    for sample, intercept in zip(group.samples, intercepts, strict=True):
        g, origin = profiled.family.centred(sample, u)
        hazards = sample.units * np.exp(g + (intercept + origin))
        informations.append(hazards.sum(axis=0))
        mean = weighted_sum(hazards, g) / informations[-1]
        slopes.append(-mean - origin)
        information = information + sample.failures + weighted_sum(hazards, (g - mean) ** 2)
    variance = (profiled.known is None) / information
    rows = intercepts, np.array(slopes), np.array(informations)
    return ProfiledOptimum(group, u, variance, *rows, lost=np.zeros(group.size, dtype=bool))
