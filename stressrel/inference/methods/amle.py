"""The approximate MLE of the Weibull: the likelihood equations, made linear.

With w = level + shape · log t, each e^w is replaced by its tangent at the point where that order
statistic is expected. What is left is a quadratic in the shape.
"""

import numpy as np

from stressrel.inference.evidence import Evidence, Setting, once
from stressrel.inference.fitting import Estimate, Optimum
from stressrel.inference.groups import Group, groups
from stressrel.inference.methods.registry import Kind, method
from stressrel.inference.methods.wald import normal_limits, step_in_r
from stressrel.model.family import LocationScale
from stressrel.model.sample import Sample
from stressrel.numerics import Array, weighted_sum

TIED = "needs a failure in each sample, and times that are not all tied"


def _extreme_value(setting: Setting) -> str | None:
    linear = all(
        isinstance(f, LocationScale) and f.proportional_hazards for f in setting.model.families
    )
    return None if linear else "needs the weibull family"


def _expected_hazards(sample: Sample) -> Array:
    """-log(1 - p), where p = i/(n + 1) at the i-th failure, and halfway to the next at a stop."""
    steps = 1 / (sample.at_risk + 1)
    survival = np.cumprod(1 - sample.failed * steps, axis=0)
    return -np.log(survival * (1 - (1 - sample.failed) * np.where(steps < 1, steps, 0) / 2))


def _solve(group: Group) -> Optimum:
    """Each level is offset - shape · centre, and d + linear · shape - square · shape² = 0."""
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
    u = group.shape(u)
    return _with_information(group, u, np.array(offsets) - np.exp(u) * np.array(centres))


def _with_information(group: Group, u: Array, levels: Array) -> Optimum:
    """The observed information for the log rates and the shape, away from the maximum."""
    precisions, slopes, information = [], [], np.zeros(1)
    for sample, level in zip(group.samples, levels, strict=True):
        g, origin = group.family.centred(sample, u)
        hazards = sample.units * np.exp(g + (level + origin))
        precisions.append(hazards.sum(axis=0))
        mean = weighted_sum(hazards, g) / precisions[-1]
        slopes.append(-mean - origin)
        information = information + sample.failures + weighted_sum(hazards, (g - mean) ** 2)
    variance = (group.known is None) / information
    return Optimum(group, u, variance, levels, np.array(slopes), np.array(precisions))


@once
def _approximate(evidence: Evidence) -> Estimate:
    optima = [_solve(group) for group in groups(evidence.model, evidence.samples)]
    return Estimate(evidence.model, optima, rough=False)


@method(Kind.ESTIMATE, _extreme_value, failure=TIED)
def amle(evidence: Evidence) -> Array:
    """R at the approximate MLE."""
    return _approximate(evidence).logit


@method(Kind.INTERVAL, _extreme_value, failure=TIED)
def wald_amle(evidence: Evidence) -> Array:
    """The Wald interval with the approximate MLE in place of the MLE."""
    fit = _approximate(evidence)
    return step_in_r(fit.logit, normal_limits(evidence.options.level) * fit.standard_error)
