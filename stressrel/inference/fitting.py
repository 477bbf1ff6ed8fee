"""Maximum likelihood: each level has its best value given the shape, which leaves one dimension."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stressrel.inference.groups import Group, groups
from stressrel.inference.sections import Criterion, section
from stressrel.model.family import Distribution, Distributions, Profile
from stressrel.model.model import Model
from stressrel.model.sample import Samples
from stressrel.numerics import Array, Members
from stressrel.numerics.roots import solve

TIGHT = 1e-7
FLAT = 1e-4  # a profile with less curvature has no peak: its supremum lies at the boundary


@dataclass(frozen=True)
class Optimum:
    """One group at its maximum. `levels`, `slopes` and `precisions` have a row for each sample."""

    group: Group
    u: Array
    variance: Array  # of u; zero if the shape is known
    levels: Array
    slopes: Array
    precisions: Array

    def take(self, members: Members) -> "Optimum":
        arrays = (self.u, self.variance, self.levels, self.slopes, self.precisions)
        return Optimum(self.group.take(members), *(array[..., members] for array in arrays))


@dataclass(frozen=True)
class Estimate:
    """The fitted model of each data set in a batch; NaN where no maximum exists."""

    model: Model
    optima: list[Optimum]
    rough: bool  # whether R, where it is an integral, needs only four digits

    @cached_property
    def distributions(self) -> Distributions:
        return tuple(
            Distribution(optimum.group.family, level, optimum.group.shape(optimum.u))
            for optimum in self.optima
            for level in optimum.levels
        )

    @cached_property
    def logit(self) -> Array:
        return self.model.logit(self.distributions, rough=self.rough)

    @cached_property
    def log_likelihood(self) -> Array:
        """On the families' axes: without the Jacobian that leads back to the user's units."""
        return self.displaced(np.zeros((self.model.parameter_count, 1)))[1]

    @cached_property
    def standard_error(self) -> Array:
        """Of z, by the delta method and the observed information."""
        if not self.model.proportional_hazards:
            return np.linalg.norm(self._gradient, axis=0)
        first = self.optima[0]
        variance = sum(1 / row for optimum in self.optima for row in optimum.precisions)
        if self.model.common:
            variance = variance + (first.slopes[0] - first.slopes[1]) ** 2 * first.variance
        stress, strength = self.distributions
        return np.sqrt(variance) * self.model.link_slope(stress.level - strength.level)

    @cached_property
    def _gradient(self) -> Array:
        """How far z moves for one standard error of each parameter."""
        steps = 0.01 * np.eye(self.model.parameter_count)[..., None]
        below, above = (
            np.array([self.model.logit(self.displaced(step)[0], rough=self.rough) for step in side])
            for side in (-steps, steps)
        )
        return (above - below) / 0.02

    @property
    def variance_shares(self) -> Array:
        """Each side's share of the variance of z, when they have no parameter in common."""
        own = 1 + (self.model.known[0] is None)
        share = (self._gradient[:own] ** 2).sum(axis=0) / self.standard_error**2
        return np.array([share, 1 - share])

    def displaced(self, steps: Array) -> tuple[Distributions, Array]:
        """The distributions and log-likelihood at `steps` standard errors from the maximum.

        A row moves one parameter. Levels are measured from their best value at the moved shape,
        so the coordinates are uncorrelated in any unit of time.
        """
        rows = iter(steps)
        sides, log_likelihood = [], np.zeros(1)
        for optimum in self.optima:
            group, u = optimum.group, optimum.u
            if group.known is None:
                u = u + next(rows) * np.sqrt(optimum.variance)
            for part in group.sections(u):
                step = next(rows) / np.sqrt(part.precision)
                sides.append(Distribution(group.family, part.level + step, group.shape(u)))
                log_likelihood = log_likelihood + part.value - part.fall(step)
        return tuple(sides), log_likelihood

    def take(self, members: Members) -> "Estimate":
        return replace(self, optima=[optimum.take(members) for optimum in self.optima])


def maximise(
    model: Model,
    samples: Samples,
    *,
    starts: Sequence[Array] | None = None,
    criterion: Criterion = section,
    tolerance: float = TIGHT,
) -> Estimate:
    """Fit every data set. The last step is under `tolerance`, and the error about its square."""
    parts = groups(model, samples)
    starts = starts or [group.start() for group in parts]
    optima = [_climb(*each, criterion, tolerance) for each in zip(parts, starts, strict=True)]
    return Estimate(model, optima, rough=tolerance > TIGHT)


def _climb(group: Group, start: Array, criterion: Criterion, tolerance: float) -> Optimum:
    if group.known is not None:
        zero = np.zeros(group.size)
        peak = criterion(group.family, group.samples[0], group.shape(zero))
        return Optimum(group, zero, zero, peak.level[None], zero[None], peak.precision[None])

    # Each member's last evaluation is kept: its final Newton step then needs no new one.
    last_u = np.empty(group.size)
    last = np.empty((len(group.samples), len(Profile._fields), group.size))

    def score(u: Array, members: Members) -> tuple[Array, Array]:
        active = group.take(members)
        profiles = np.array([active.profile(sample, u, criterion) for sample in active.samples])
        last_u[members], last[..., members] = u, profiles
        value, slope = profiles[:, -2:].sum(axis=0)
        # A score is nearly linear in e^u, so Newton's step is taken there: it saves one in three.
        return value, slope - np.clip(value, -np.abs(slope), np.abs(slope)) * (slope < 0) / 2

    failures = np.min([sample.failures for sample in group.samples], axis=0)
    hopeless = failures == 0
    if group.family.shape_is_location:  # it would climb until rounding stops it, as if at a peak
        hopeless |= group.tied
    u = solve(score, np.where(hopeless, np.nan, start), tolerance=tolerance)
    profile = Profile(*last.swapaxes(0, 1))
    information = -profile.curvature.sum(axis=0)
    settled = np.abs(profile.score.sum(axis=0)) < 0.05 * information
    u = np.where(np.isfinite(u) & settled & (information > FLAT), u, np.nan)
    levels = profile.level + profile.slope * np.expm1(u - last_u)
    return Optimum(group, u, 1 / information, levels, profile.slope, profile.precision)
