"""The exact interval for a shared shape or location, and the joint region with R.

In each sample n · H(first failure) / W is Beta(1, d - 1), whatever the rate, and falls as the shape
rises. That is the papers' T ~ F(2d - 2, 2) in another form. It is independent of W.
"""

import numpy as np

from stressrel.inference.evidence import Evidence, Setting, once
from stressrel.inference.groups import Group, groups
from stressrel.inference.methods import needs
from stressrel.inference.methods.exact import gap_limits
from stressrel.inference.methods.registry import Kind, method
from stressrel.inference.sections import section
from stressrel.model.family import Distributions
from stressrel.numerics import Array, Members
from stressrel.numerics.roots import solve, with_slope

REACH = 30.0
SLICES = 21


def _falling_pivot(setting: Setting) -> str | None:
    family = setting.model.families[0]
    if not setting.model.common:
        return "needs a common, unknown shape or location"
    return None if family.ordered_pivot else f"needs a monotone pivot, which {family.name} lacks"


PIVOT = (needs.rates, _falling_pivot, needs.two_failures)


@once
def _group(evidence: Evidence) -> Group:
    return groups(evidence.model, evidence.samples)[0]


def _sample_limit(group: Group, side: int, probability: float) -> Array:
    def excess(u: Array, members: Members) -> Array:
        active = group.take(members)
        sample = active.samples[side]
        g, _ = group.family.centred(sample, active.shape(u))
        share = g[0] + np.log(sample.units.sum(axis=0) / sample.over_units(np.exp(g)))
        return share - np.log(-np.expm1(np.log(probability) / (sample.failures - 1)))

    return solve(with_slope(excess), group.start(), reach=REACH)


@once
def _free_limits(evidence: Evidence, level: float) -> Array:
    """Where both samples' intervals, each of level √level, overlap."""
    lower, upper = (
        [_sample_limit(_group(evidence), side, (1 + sign * level**0.5) / 2) for side in (0, 1)]
        for sign in (-1, 1)
    )
    limits = np.array([np.max(lower, axis=0), np.min(upper, axis=0)])
    return np.where(limits[0] >= limits[1], [[np.inf], [-np.inf]], limits)


@method(Kind.SHAPE, *PIVOT, quick=False)
def exact_shape(evidence: Evidence) -> Array:
    """The exact interval for the shared parameter. It is empty if the samples' do not overlap."""
    group = _group(evidence)
    return group.family.natural_shape(group.shape(_free_limits(evidence, evidence.options.level)))


def _gaps_at(evidence: Evidence, shape: Array) -> Array:
    """The exact interval, at level √level, for the gap if the shape were known."""
    stress, strength = (section(evidence.model.families[0], s, shape) for s in evidence.samples)
    limits = gap_limits((stress.precision[:1], strength.precision[:1]), evidence.options.level**0.5)
    return stress.level - strength.level + limits


def region_slices(evidence: Evidence) -> tuple[Array, Array]:
    """Working shapes across the joint region, and the limits of z at each; NaN if it is empty."""
    group = _group(evidence)
    low, high = _free_limits(evidence, evidence.options.level**0.5)
    ends = np.where(
        low < high, np.clip([low, high], group.start() - REACH, group.start() + REACH), np.nan
    )
    shapes = group.shape(np.linspace(ends[0], ends[1], SLICES))
    return shapes, evidence.model.link(np.array([_gaps_at(evidence, shape) for shape in shapes]))


def _region_covers(evidence: Evidence, truth: Distributions) -> Array:
    group, (stress, strength) = _group(evidence), truth
    low, high = group.shape(_free_limits(evidence, evidence.options.level**0.5))
    below, above = _gaps_at(evidence, np.repeat(stress.shape, group.size))
    gap = stress.level - strength.level
    return (low <= stress.shape) & (stress.shape <= high) & (below <= gap) & (gap <= above)


@method(Kind.INTERVAL, *PIVOT, covers=_region_covers, quick=False)
def exact_region(evidence: Evidence) -> Array:
    """The range of R over the exact joint region, which covers if it holds both shape and R."""
    shapes, limits = region_slices(evidence)
    extent = np.array([limits[:, 0].min(axis=0), limits[:, 1].max(axis=0)])
    return np.where(np.isnan(shapes[0]), [[np.inf], [-np.inf]], extent)
