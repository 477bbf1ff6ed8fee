"""An exact interval for the shape that two samples share, under proportional hazards.

Take a sample of n units with d failures and the exposure W. Whatever its rate,

    n · H(first failure) / W  is  Beta(1, d - 1).

This pivot falls as the shape rises, so its quantiles give limits for the shape. It is independent
of W, which lets it be combined with the exact interval for the rates. It is the T ~ F(2d - 2, 2) of
Kohansal and Kazemi, "Estimation of Reliability of Stress-strength for a Kumaraswamy Distribution
based on Progressively Censored Sample", in another form.

Shapes are on their axis here, such as the log for the Weibull.
"""

import numpy as np

from stressrel.inference.batch import Inference, once
from stressrel.inference.groups import groups
from stressrel.inference.profiled.intercepts import intercept_likelihood
from stressrel.inference.profiled.shape import ProfiledGroup
from stressrel.numerics import Array, Members
from stressrel.numerics.roots import solve, with_slope

REACH = 30.0  # A limit whose coordinate u is further from its start counts as infinite.


def shape_limits(inference: Inference, level: float) -> Array:
    """The limits, with the shape (2, batch). The lower one is the larger if the set is empty."""
    return _group(inference).shape(_limits_of_u(inference, level))


def shapes_across(inference: Inference, level: float, count: int) -> Array:
    """Shapes spread over the interval, as an array (count, batch); NaN if it is empty."""
    group = _group(inference)
    low, high = _limits_of_u(inference, level)
    finite = np.clip([low, high], group.start() - REACH, group.start() + REACH)
    ends = np.where(low < high, finite, np.nan)
    return group.shape(np.linspace(ends[0], ends[1], count))


def gap_at(inference: Inference, shape: Array) -> Array:
    """The MLE of the gap between the log rates, if each data set's shape were known to be this."""
    family = _group(inference).family
    stress, strength = (intercept_likelihood(family, sample, shape) for sample in inference.samples)
    return stress.intercept - strength.intercept


@once
def _group(inference: Inference) -> ProfiledGroup:
    return ProfiledGroup.of(groups(inference.model, inference.samples)[0])


@once
def _limits_of_u(inference: Inference, level: float) -> Array:
    """The overlap of the two samples' intervals. They are independent, so each is at √level."""
    lower, upper = (
        [_sample_limit(_group(inference), index, (1 + sign * level**0.5) / 2) for index in (0, 1)]
        for sign in (-1, 1)
    )
    limits = np.array([np.max(lower, axis=0), np.min(upper, axis=0)])
    return np.where(limits[0] >= limits[1], [[np.inf], [-np.inf]], limits)


def _sample_limit(group: ProfiledGroup, index: int, probability: float) -> Array:
    """The u at which one sample's pivot has this probability above it."""

    def excess(u: Array, members: Members) -> Array:
        active = group.take(members)
        sample = active.samples[index]
        g, _ = group.family.centred(sample, active.shape(u))
        log_pivot = g[0] + np.log(sample.units.sum(axis=0) / sample.over_units(np.exp(g)))
        return log_pivot - np.log(-np.expm1(np.log(probability) / (sample.failures - 1)))

    return solve(with_slope(excess), group.start(), reach=REACH)
