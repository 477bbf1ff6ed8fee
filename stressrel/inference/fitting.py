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
    rough: bool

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
            return np.sqrt(
                sum(self._slope(axis) ** 2 for axis in np.eye(self.model.parameter_count))
            )
        first = self.optima[0]
        variance = sum(1 / row for optimum in self.optima for row in optimum.precisions)
        if self.model.common:
            variance = variance + (first.slopes[0] - first.slopes[1]) ** 2 * first.variance
        stress, strength = self.distributions
        return np.sqrt(variance) * self.model.link_slope(stress.level - strength.level)

    def _slope(self, direction: Array, step: float = 0.01) -> Array:
        below, above = (
            self.model.logit(self.displaced(side * direction[:, None])[0], rough=self.rough)
            for side in (-step, step)
        )
        return (above - below) / (2 * step)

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
    rough: bool = False,
) -> Estimate:
    """Fit every data set. `rough` stops at about five digits of z, which suits resamples."""
    parts = groups(model, samples)
    optima = [
        _climb(group, group.start() if start is None else start, criterion, 3e-3 if rough else 1e-7)
        for group, start in zip(parts, starts or [None] * len(parts), strict=True)
    ]
    return Estimate(model, optima, rough)


def _climb(group: Group, start: Array, criterion: Criterion, tolerance: float) -> Optimum:
    if group.known is not None:
        zero = np.zeros(group.size)
        peak = criterion(group.family, group.samples[0], group.shape(zero))
        return Optimum(group, zero, zero, peak.level[None], zero[None], peak.precision[None])

    # Each member's last evaluation is kept: its final Newton step then needs no new one.
    last_u = np.empty(group.size)
    last = np.empty((len(Profile._fields), len(group.samples), group.size))

    def score(u: Array, members: Members) -> tuple[Array, Array]:
        active = group.take(members)
        profiles = np.array([active.profile(sample, u, criterion) for sample in active.samples])
        last_u[members], last[..., members] = u, profiles.swapaxes(0, 1)
        return profiles[:, -2].sum(axis=0), profiles[:, -1].sum(axis=0)

    failures = np.min([sample.failures for sample in group.samples], axis=0)
    u = solve(score, np.where(failures > 0, start, np.nan), tolerance=tolerance)
    profile = Profile(*last)
    information = -profile.curvature.sum(axis=0)
    settled = np.abs(profile.score.sum(axis=0)) < 0.01 * information
    u = np.where(np.isfinite(u) & settled & (information > FLAT), u, np.nan)
    levels = profile.level + profile.slope * (u - last_u)
    return Optimum(group, u, 1 / information, levels, profile.slope, profile.precision)
