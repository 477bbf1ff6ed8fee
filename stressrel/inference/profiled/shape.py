"""Samples that share one shape, and the coordinate u in which the engine moves that shape.

u ranges over the whole line and has no unit, so that one step size and one tolerance suit all data.
For most families u is the shape on its axis, such as the log of the Weibull's. A threshold must
stay below the first failure, so its u measures the distance from there.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stressrel.data.sample import Sample, Samples
from stressrel.distributions.transformed import LocationScale, Profile, Transformed, spread
from stressrel.inference.groups import Group
from stressrel.inference.profiled.intercepts import (
    InterceptLikelihood,
    ShiftLikelihood,
    intercept_likelihood,
)
from stressrel.model.priors import Gamma
from stressrel.numerics import Array, Members
from stressrel.numerics.axes import LOG
from stressrel.numerics.roots import differences

STEP = 3e-4  # for numerical derivatives; truncation and rounding both leave about eight digits


@dataclass(frozen=True, eq=False)
class ProfiledGroup:
    """A group as the profiled engine sees it. Here u is the shape on its axis."""

    family: Transformed
    samples: Samples
    known: float | None  # the shape on its axis, if it is fixed
    positive: bool = False  # whether a threshold must lie above zero

    @staticmethod
    def of(group: Group) -> "ProfiledGroup":
        variable = group.variables[0]
        assert isinstance(variable.family, Transformed)
        kind = ThresholdGroup if variable.family.threshold else ProfiledGroup
        return kind(variable.family, group.samples, variable.known_shape)

    @property
    def size(self) -> int:
        return self.samples[0].size

    @property
    def unbounded(self) -> Array:
        """A mask of the data sets whose likelihood grows without bound in the shape."""
        return np.all([sample.tied for sample in self.samples], axis=0)

    def shape(self, u: Array) -> Array:
        """The shape on its axis, at the coordinate u. A known shape ignores u."""
        return u if self.known is None else np.full_like(u, self.known)

    def log_prior(self, u: Array, prior: Gamma) -> Array:
        """The log density of u under a gamma prior on the shape."""
        return prior.log_density(u, LOG)

    def start(self) -> Array:
        """A first guess at u."""
        return self.family.start(self.samples)

    def take(self, members: Members) -> "ProfiledGroup":
        samples = tuple(sample.take(members) for sample in self.samples)
        return self if samples[0] is self.samples[0] else replace(self, samples=samples)

    def likelihoods(self, u: Array) -> list[InterceptLikelihood]:
        """Each sample's likelihood as a function of its intercept, at this u."""
        return [intercept_likelihood(self.family, sample, self.shape(u)) for sample in self.samples]

    def profile(self, sample: Sample, u: Array) -> Profile:
        """One of the group's samples at its best intercept, with derivatives in u."""
        if isinstance(self.family, LocationScale) and not self.family.proportional_hazards:
            return ShiftLikelihood(self.family, sample, u).profile_of_scale()
        return self.family.profile(sample, u) or self.numerical_profile(sample, u)

    def numerical_profile(self, sample: Sample, u: Array) -> Profile:
        """`profile` by central differences, for a family that has no formula for it."""
        below, at, above = (
            intercept_likelihood(self.family, sample, self.shape(u + sign * STEP))
            for sign in (-1, 0, 1)
        )
        slope = (above.intercept - below.intercept) / (2 * STEP)
        score, curvature = differences(below.value, at.value, above.value, STEP)
        return Profile(at.intercept, slope, at.information, score, curvature)


class ThresholdGroup(ProfiledGroup):
    """A group whose shape is a threshold, which lies e^-u below the first failure.

    If it must be `positive`, that distance is 1/(e^u + 1/first failure) instead.
    """

    @cached_property
    def ceiling(self) -> Array:
        """The first failure in any of the samples."""
        return np.min([sample.first_failure for sample in self.samples], axis=0)

    @property
    def unbounded(self) -> Array:
        """One sample of tied times is enough to make the likelihood unbounded.

        The exception is if other samples have an earlier failure, or as many at that same time.
        """
        # As the threshold nears the ceiling, each likelihood grows like 1/distance to this power.
        gains = [
            np.where(sample.tied, sample.failures, -sample.over_failures(sample.x == self.ceiling))
            * (sample.first_failure == self.ceiling)
            for sample in self.samples
        ]
        return (np.sum(gains, axis=0) > 0) | super().unbounded

    def _log_distance(self, u: Array) -> Array:
        return -np.logaddexp(u, -np.log(self.ceiling)) if self.positive else -u

    def shape(self, u: Array) -> Array:
        if self.known is not None:
            return super().shape(u)
        return self.ceiling - np.exp(self._log_distance(u))

    def profile(self, sample: Sample, u: Array) -> Profile:
        """The family's derivatives in the threshold, converted to u by the chain rule.

        The threshold's first derivative in u is its distance e^-u, and its second is minus that.
        The family's derivatives are per unit of the threshold's distance from the last time.
        """
        threshold = self.shape(u)
        if (analytic := self.family.profile(sample, threshold)) is None:
            return self.numerical_profile(sample, u)
        stretch = np.exp(-u) / (sample.top - threshold)
        return analytic._replace(
            slope=stretch * analytic.slope,
            score=stretch * analytic.score,
            curvature=stretch * (stretch * analytic.curvature - analytic.score),
        )

    def log_stretch(self, u: Array) -> Array:
        """log d threshold / du."""
        return 2 * self._log_distance(u) + u

    def log_prior(self, u: Array, prior: Gamma) -> Array:
        """The log density of u for a uniform threshold. The gamma prior does not apply."""
        return self.log_stretch(u)

    def start(self) -> Array:
        return np.log(1 / spread(self.samples))
