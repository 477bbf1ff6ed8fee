"""Maximum likelihood, by Halley's steps in the shape alone."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions, Parametric
from stressrel.distributions.transformed import Profile
from stressrel.inference.groups import Group, Optimum
from stressrel.inference.profiled.matching_prior import scale_likeness
from stressrel.inference.profiled.shape import ProfiledGroup
from stressrel.numerics import Array, Members, pick
from stressrel.numerics.roots import solve

TOLERANCE = 1e-7  # of the last step; the error left is about its square
ROUGH_TOLERANCE = 0.02  # leaves a resample's intercepts right to 2e-4
BEND = np.array([0.5])  # of a score that is linear in e^u, as most nearly are
BEND_STEP = 0.1
HALLEY_LIMITS = (0.5, 3.0)  # of Newton's step over Halley's
MIN_INFORMATION = 1e-4  # a flatter profile has no peak: its supremum lies at the boundary
SETTLED = 0.05  # the longest Newton step that may be left at a maximum


@dataclass(frozen=True, eq=False)
class ProfiledOptimum(Optimum):
    """`intercepts`, `slopes` and `informations` have a row for each sample."""

    group: Group
    u: Array
    variance: Array  # of u; zero if the shape is known
    intercepts: Array
    slopes: Array
    informations: Array

    @cached_property
    def profiled(self) -> ProfiledGroup:
        return ProfiledGroup.of(self.group)

    @cached_property
    def distributions(self) -> Distributions:
        family, shape = self.profiled.family, self.profiled.shape(self.u)
        return tuple(Parametric(family, (each, shape)) for each in self.intercepts)

    @property
    def gap_variance(self) -> Array:
        lean = self.slopes[0] - self.slopes[1:].sum(axis=0)
        return (1 / self.informations).sum(axis=0) + lean**2 * self.variance

    @property
    def scale_likeness(self) -> Array:
        return scale_likeness(self.profiled, self.u)

    def displaced(self, steps: Array) -> tuple[Distributions, Array]:
        """Intercepts are measured from their best value at the moved shape."""
        profiled, u = self.profiled, self.u
        if profiled.known is None:
            u, steps = u + steps[0] * np.sqrt(self.variance), steps[1:]
        sides, height = [], np.zeros(1)
        for likelihood, row in zip(profiled.likelihoods(u), steps, strict=True):
            step = row / np.sqrt(likelihood.information)
            coordinates = likelihood.intercept + step, profiled.shape(u)
            sides.append(Parametric(profiled.family, coordinates))
            height = height + likelihood.value - likelihood.fall(step)
        return tuple(sides), height

    def nudged(self, steps: Array) -> Distributions:
        profiled, change = self.profiled, np.zeros(1)
        if profiled.known is None:
            change, steps = steps[0] * np.sqrt(self.variance), steps[1:]
        moves = self.slopes * np.expm1(change) + steps / np.sqrt(self.informations)
        shape = profiled.shape(self.u + change)
        return tuple(Parametric(profiled.family, (i, shape)) for i in self.intercepts + moves)

    def take(self, members: Members) -> "ProfiledOptimum":
        arrays = (self.u, self.variance, self.intercepts, self.slopes, self.informations)
        return ProfiledOptimum(self.group.take(members), *(each[..., members] for each in arrays))

    @cached_property
    def _rough_tolerance(self) -> float:
        steepest = np.abs(self.slopes[:, np.isfinite(self.u)]).max(initial=0)
        return float(max(ROUGH_TOLERANCE / np.sqrt(1 + steepest), TOLERANCE))

    @cached_property
    def _bend(self) -> Array:
        """The score's second derivative over twice its first, which its resamples nearly share."""
        profiled = self.profiled
        if profiled.known is not None:
            return self.u
        below, above = (
            sum(profiled.profile(each, self.u + step).curvature for each in profiled.samples)
            for step in (-BEND_STEP, BEND_STEP)
        )
        return np.nan_to_num((above - below) / (above + below) / (2 * BEND_STEP), nan=BEND[0])

    def refit(self, samples: Samples, parents: Array) -> "ProfiledOptimum":
        group = replace(self.group, samples=samples)
        return maximise(group, self.u[parents], self._rough_tolerance, self._bend[parents])


def maximise(
    group: Group, start: Array | None = None, tolerance: float = TOLERANCE, bend: Array = BEND
) -> ProfiledOptimum:
    profiled = ProfiledGroup.of(group)
    if profiled.known is not None:
        zero = np.zeros(group.size)
        (best,) = profiled.likelihoods(zero)
        return ProfiledOptimum(
            group, zero, zero, best.intercept[None], zero[None], best.information[None]
        )

    # Each member's last evaluation is kept: its final Newton step then needs no new one.
    last_u = np.empty(group.size)
    last = Profile(*np.empty((len(Profile._fields), len(group.samples), group.size)))

    def score(u: Array, members: Members) -> tuple[Array, Array]:
        active = profiled.take(members)
        profiles = [active.profile(each, u) for each in active.samples]
        last_u[members] = u
        for row, profile in enumerate(profiles):
            for kept, new in zip(last, profile, strict=True):
                kept[row][members] = new
        total, curvature = sum(p.score for p in profiles), sum(p.curvature for p in profiles)
        return total, _halley(total, curvature, pick(bend, members))

    start = profiled.start() if start is None else start
    u = solve(score, np.where(_hopeless(profiled), np.nan, start), tolerance=tolerance)
    information = -last.curvature.sum(axis=0)
    settled = np.abs(last.score.sum(axis=0)) < SETTLED * information
    u = np.where(np.isfinite(u) & settled & (information > MIN_INFORMATION), u, np.nan)
    # For a location-scale family an intercept is linear in e^u, however far the data are from 0.
    growth = np.expm1(u - last_u)
    intercepts, slopes = last.intercept + last.slope * growth, last.slope * (1 + growth)
    return ProfiledOptimum(group, u, 1 / information, intercepts, slopes, last.information)


def _halley(score: Array, curvature: Array, bend: Array) -> Array:
    """The slope that turns Newton's step into Halley's."""
    return curvature * np.clip(1 - bend * score / curvature, *HALLEY_LIMITS)


def _hopeless(group: ProfiledGroup) -> Array:
    hopeless = np.any([sample.failures == 0 for sample in group.samples], axis=0)
    if group.family.threshold:  # it would climb until rounding stops it, as if at a peak
        return hopeless | group.unbounded
    return hopeless
