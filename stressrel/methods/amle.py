"""The approximate MLE of the Weibull: the likelihood equations, made linear.

With w = intercept + shape · log t, each e^w is replaced by its tangent at the point where that
order statistic is expected. What is left is a quadratic in the shape. The method is that of
Asgharzadeh, Kazemi and Kundu, "Estimation of P(X > Y) for Weibull distribution based on
hybrid censored samples".
"""

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.transformed import LocationScale
from stressrel.inference.batch import Inference, once
from stressrel.inference.estimate import Estimate
from stressrel.inference.fixed import Fixed
from stressrel.inference.groups import Group, Optimum, groups
from stressrel.inference.profiled.fitting import ProfiledOptimum
from stressrel.inference.profiled.shape import ProfiledGroup
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.registry import Kind, method
from stressrel.methods.wald import wald_limits
from stressrel.numerics import Array, weighted_sum

TIED = "needs a failure in each sample, and times that are not all tied"


def _extreme_value(setting: Setting) -> str | None:
    linear = all(
        isinstance(f, LocationScale) and f.proportional_hazards for f in needs.families(setting)
    )
    return None if linear else "needs the weibull family"


WEIBULL = (_extreme_value, needs.right_censored, needs.own_intercepts)


def _expected_hazards(sample: Sample) -> Array:
    """-log(1 - p), where p = i/(n + 1) at the i-th failure, and halfway to the next at a stop."""
    steps = 1 / (sample.at_risk + 1)
    survival = np.cumprod(1 - sample.failed * steps, axis=0)
    return -np.log(survival * (1 - (1 - sample.failed) * np.where(steps < 1, steps, 0) / 2))


def _solve(group: Group) -> ProfiledOptimum:
    """Each intercept is offset - shape · centre, and d + linear · shape - square · shape² = 0."""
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
    """The observed information for the log rates and the shape, away from the maximum."""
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
    return ProfiledOptimum(group, u, variance, intercepts, np.array(slopes), np.array(informations))


@once
def _approximate(inference: Inference) -> Estimate:
    optima: list[Optimum] = [
        _solve(group) if group.parameter_count else Fixed(group)
        for group in groups(inference.model, inference.samples)
    ]
    return Estimate(inference.model, optima)


@method(Kind.ESTIMATE, *WEIBULL, failure=TIED)
def amle(inference: Inference) -> Array:
    """The estimand at the approximate MLE."""
    return _approximate(inference).value(inference.estimand)


@method(Kind.INTERVAL, *WEIBULL, failure=TIED)
def wald_amle(inference: Inference) -> Array:
    """The Wald interval with the approximate MLE in place of the MLE."""
    fit = _approximate(inference)
    return wald_limits(inference, fit, fit)
