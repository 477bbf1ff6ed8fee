"""The exact interval for a shared shape or location, and the joint region with R.

In each sample n · H(first failure) / W is Beta(1, d - 1), whatever the rate, and falls as the shape
rises. It is independent of W. That is T ~ F(2d - 2, 2) in another form, from Kohansal and Kazemi,
"Estimation of Reliability of Stress-strength for a Kumaraswamy Parametric based on Progressively
Censored Sample".
"""

import numpy as np

from stressrel.distributions.family import Distributions
from stressrel.distributions.transformed import Transformed
from stressrel.inference.batch import Inference, once
from stressrel.inference.groups import groups
from stressrel.inference.profiled.intercepts import intercept_likelihood
from stressrel.inference.profiled.shape import ProfiledGroup
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.exact import gap_formula, gap_limits
from stressrel.methods.registry import Kind, method
from stressrel.model.gap import gap
from stressrel.numerics import Array, Members
from stressrel.numerics.roots import solve, with_slope

REACH = 30.0
SLICES = 21


def _falling_pivot(setting: Setting) -> str | None:
    family = setting.model.families[0]
    if not setting.model.common:
        return "needs a common, unknown shape or location"
    return (
        None
        if isinstance(family, Transformed) and family.ordered_pivot
        else f"needs a monotone pivot, which {family.name} lacks"
    )


PIVOT = (
    needs.two_samples,
    needs.rates,
    needs.right_censored,
    needs.own_intercepts,
    _falling_pivot,
    needs.two_failures,
)


@once
def _group(inference: Inference) -> ProfiledGroup:
    return ProfiledGroup.of(groups(inference.model, inference.samples)[0])


def _sample_limit(group: ProfiledGroup, side: int, probability: float) -> Array:
    def excess(u: Array, members: Members) -> Array:
        active = group.take(members)
        sample = active.samples[side]
        g, _ = group.family.centred(sample, active.shape(u))
        share = g[0] + np.log(sample.units.sum(axis=0) / sample.over_units(np.exp(g)))
        return share - np.log(-np.expm1(np.log(probability) / (sample.failures - 1)))

    return solve(with_slope(excess), group.start(), reach=REACH)


@once
def _free_limits(inference: Inference, level: float) -> Array:
    """Where both samples' intervals, each of level √level, overlap."""
    lower, upper = (
        [_sample_limit(_group(inference), side, (1 + sign * level**0.5) / 2) for side in (0, 1)]
        for sign in (-1, 1)
    )
    limits = np.array([np.max(lower, axis=0), np.min(upper, axis=0)])
    return np.where(limits[0] >= limits[1], [[np.inf], [-np.inf]], limits)


def _natural(group: ProfiledGroup, shape: Array) -> Array:
    return group.family.parameters[1].axis.decode(shape)


@method(Kind.SHAPE, *PIVOT, quick=False)
def exact_shape(inference: Inference) -> Array:
    """The exact interval for the shared parameter. It is empty if the samples' do not overlap."""
    group = _group(inference)
    return _natural(group, group.shape(_free_limits(inference, inference.options.level)))


def _gaps_at(inference: Inference, shape: Array) -> Array:
    """The exact interval, at level √level, for the gap if the shape were known."""
    family = _group(inference).family
    stress, strength = (intercept_likelihood(family, s, shape) for s in inference.samples)
    failures = stress.information[:1], strength.information[:1]
    limits = gap_limits(gap_formula(inference.setting), failures, inference.options.level**0.5)
    return stress.intercept - strength.intercept + limits


def region_slices(inference: Inference) -> tuple[Array, Array]:
    """Shapes across the joint region, and the limits of z at each; NaN if it is empty."""
    group = _group(inference)
    low, high = _free_limits(inference, inference.options.level**0.5)
    ends = np.where(
        low < high, np.clip([low, high], group.start() - REACH, group.start() + REACH), np.nan
    )
    shapes = group.shape(np.linspace(ends[0], ends[1], SLICES))
    gaps = np.array([_gaps_at(inference, each) for each in shapes])
    return _natural(group, shapes), gap_formula(inference.setting).logit(gaps)


def _region_covers(inference: Inference, truth: Distributions) -> Array:
    group, shape = _group(inference), truth[0].coordinates[1]
    low, high = group.shape(_free_limits(inference, inference.options.level**0.5))
    below, above = _gaps_at(inference, np.repeat(shape, group.size))
    return (low <= shape) & (shape <= high) & (below <= gap(truth)) & (gap(truth) <= above)


@method(
    Kind.INTERVAL,
    needs.two_sides,
    *PIVOT,
    covers=_region_covers,
    quick=False,
    needs_estimand=needs.reliability,
)
def exact_region(inference: Inference) -> Array:
    """The range of R over the exact joint region, which covers if it holds both shape and R."""
    shapes, limits = region_slices(inference)
    extent = np.array([limits[:, 0].min(axis=0), limits[:, 1].max(axis=0)])
    return np.where(np.isnan(shapes[0]), [[np.inf], [-np.inf]], extent)
