"""Maximum likelihood by a search in the shape alone.

With every intercept at its best value for the shape, the log-likelihood is a function of u only:
the profile. Its derivative is the score, whose root is the MLE. The search takes Halley's steps,

    Newton's step / (1 - bend · score / score'),    bend = score'' / (2 · score'),

which converge faster than Newton's. The bend is not computed at each step, but guessed once. A good
guess lets most bootstrap resamples finish in one or two steps.

A family may have a faster, rough profile in single precision. Its resamples take two steps on that,
without a search's safeguards, and then estimate their own error. Any that still miss after two more
steps are searched for in double precision.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions, Parametric
from stressrel.distributions.transformed import Profile
from stressrel.inference.groups import Group, Optimum
from stressrel.inference.profiled.matching_prior import scale_likeness
from stressrel.inference.profiled.shape import ProfiledGroup
from stressrel.numerics import Array, Members, pick, single
from stressrel.numerics.maxima import Outcome
from stressrel.numerics.roots import solve

TOLERANCE = 1e-7  # the length of the last step; the error left is about its square
ROUGH_TOLERANCE = 0.02  # the same for a resample, whose intercepts are then right to 2e-4
FALLBACK_TOLERANCE = 1e-4  # the same for a resample that single precision could not fit
ROUNDING = 1e-6  # the relative error of the score's terms in a rough profile
ASTRAY = 2.0  # Unguarded steps that move u further than this are undone.
BEND = np.array([0.5])  # This guess is exact if the score is linear in e^u, as most nearly are.
BEND_STEP = 0.1  # the change in u over which a bend is measured
HALLEY_LIMITS = (0.5, 3.0)  # the range to which Newton's step divided by Halley's is held
MIN_INFORMATION = 1e-4  # A flatter profile has no peak, and is highest at the edge of its range.
SETTLED = 0.05  # the longest Newton step that may be left at a maximum


@dataclass(frozen=True, eq=False)
class ProfiledOptimum(Optimum):
    """The profiled engine's fit.

    Its uncorrelated coordinates are u, and each intercept's distance from its best value at that u.
    """

    group: Group
    u: Array  # (batch,): the shape's coordinate
    variance: Array  # (batch,): the variance of u, or zero if the shape is known
    intercepts: Array  # (samples, batch)
    slopes: Array  # (samples, batch): how each best intercept changes with u
    informations: Array  # (samples, batch): on each intercept, if the shape were known
    lost: Array  # (batch,): where the search could not start, since the score there was NaN

    @property
    def outcome(self) -> Array:
        failed = np.where(self.lost, Outcome.LOST, Outcome.NONE)
        return np.where(self.distributions[0].exists, Outcome.FOUND, failed)

    @cached_property
    def profiled(self) -> ProfiledGroup:
        return ProfiledGroup.of(self.group)

    @cached_property
    def distributions(self) -> Distributions:
        family, shape = self.profiled.family, self.profiled.shape(self.u)
        return tuple(Parametric(family, (intercept, shape)) for intercept in self.intercepts)

    @property
    def gap_variance(self) -> Array:
        gap_slope = self.slopes[0] - self.slopes[1:].sum(axis=0)
        return (1 / self.informations).sum(axis=0) + gap_slope**2 * self.variance

    @property
    def scale_likeness(self) -> Array:
        return scale_likeness(self.profiled, self.u)

    def displaced(self, steps: Array) -> tuple[Distributions, Array]:
        """The first row of steps moves an unknown shape, and each further row one intercept."""
        profiled, u = self.profiled, self.u
        if profiled.known is None:
            u, steps = u + steps[0] * np.sqrt(self.variance), steps[1:]
        distributions, log_likelihood = [], np.zeros(1)
        for likelihood, row in zip(profiled.likelihoods(u), steps, strict=True):
            step = row / np.sqrt(likelihood.information)
            coordinates = likelihood.intercept + step, profiled.shape(u)
            distributions.append(Parametric(profiled.family, coordinates))
            log_likelihood = log_likelihood + likelihood.value - likelihood.fall(step)
        return tuple(distributions), log_likelihood

    def nudged(self, steps: Array) -> Distributions:
        profiled, change = self.profiled, np.zeros(1)
        if profiled.known is None:
            change, steps = steps[0] * np.sqrt(self.variance), steps[1:]
        moves = self.slopes * np.expm1(change) + steps / np.sqrt(self.informations)
        shape = profiled.shape(self.u + change)
        intercepts = self.intercepts + moves
        return tuple(Parametric(profiled.family, (intercept, shape)) for intercept in intercepts)

    @property
    def arrays(self) -> tuple[Array, ...]:
        """Every field but the group."""
        return self.u, self.variance, self.intercepts, self.slopes, self.informations, self.lost

    def take(self, members: Members) -> "ProfiledOptimum":
        arrays = (array[..., members] for array in self.arrays)
        return ProfiledOptimum(self.group.take(members), *arrays)

    @cached_property
    def _rough_tolerance(self) -> float:
        """The tolerance for resamples. It is tighter where an error in u moves an intercept far."""
        steepest = np.abs(self.slopes[:, np.isfinite(self.u)]).max(initial=0)
        return float(max(ROUGH_TOLERANCE / np.sqrt(1 + steepest), TOLERANCE))

    @cached_property
    def _bend(self) -> Array:
        """The bend at the maximum, which is a good guess for the data set's resamples."""
        profiled = self.profiled
        if profiled.known is not None:  # There is no search, so any value will do.
            return np.zeros_like(self.u)
        below, above = (
            sum(profiled.profile(sample, self.u + step).curvature for sample in profiled.samples)
            for step in (-BEND_STEP, BEND_STEP)
        )
        return np.nan_to_num((above - below) / (above + below) / (2 * BEND_STEP), nan=BEND[0])

    def refit(self, samples: Samples, parents: Array) -> "ProfiledOptimum":
        group = replace(self.group, samples=samples)
        start, bend = self.u[parents], self._bend[parents]
        if self.profiled.family.has_rough_profile and self.profiled.known is None:
            return _maximise_roughly(group, start, bend)
        return maximise(group, start, self._rough_tolerance, bend)


def maximise(
    group: Group, start: Array | None = None, tolerance: float = TOLERANCE, bend: Array = BEND
) -> ProfiledOptimum:
    """Fit a group. `start` is a guess at u, and `bend` one at score'' / (2 · score').

    Each has the shape (batch,), though `bend` may also be one value for all.
    """
    profiled = ProfiledGroup.of(group)
    if profiled.known is not None:
        zero = np.zeros(group.size)
        (best,) = profiled.likelihoods(zero)
        rows = best.intercept[None], zero[None], best.information[None]
        return ProfiledOptimum(group, zero, zero, *rows, lost=np.zeros(group.size, dtype=bool))

    # Each member's last evaluation is kept, so that its final step needs no new one.
    last_u, scores = np.empty(group.size), list[Array]()
    last = Profile(*np.empty((len(Profile._fields), len(group.samples), group.size)))

    def score(u: Array, members: Members) -> tuple[Array, Array]:
        active = profiled.take(members)
        profiles = [active.profile(sample, u) for sample in active.samples]
        last_u[members] = u
        for row, profile in enumerate(profiles):
            for kept, new in zip(last, profile, strict=True):
                kept[row][members] = new
        total, curvature = sum(p.score for p in profiles), sum(p.curvature for p in profiles)
        scores.append(total)
        return total, _halley(total, curvature, pick(bend, members))

    start = profiled.start() if start is None else start
    hopeless = _hopeless(profiled)
    u = solve(score, np.where(hopeless, np.nan, start), tolerance=tolerance)
    lost = np.isnan(scores[0]) & ~hopeless
    if lost.any():
        lost &= ~profiled.unbounded  # Tied data have no maximum, wherever the search starts.
    information = -last.curvature.sum(axis=0)
    settled = np.abs(last.score.sum(axis=0)) < SETTLED * information
    u = np.where(np.isfinite(u) & settled & (information > MIN_INFORMATION), u, np.nan)
    # For a location-scale family an intercept is linear in e^u, however far the data are from 0.
    growth = np.expm1(u - last_u)
    intercepts, slopes = last.intercept + last.slope * growth, last.slope * (1 + growth)
    return ProfiledOptimum(group, u, 1 / information, intercepts, slopes, last.information, lost)


def _maximise_roughly(group: Group, start: Array, bend: Array, tries: int = 2) -> ProfiledOptimum:
    """Fit in single precision.

    The members whose fit is not accurate enough try again. After `tries` tries, they are fitted in
    double precision.
    """
    if tries == 0:
        return maximise(group, start, FALLBACK_TOLERANCE, bend)
    optimum, score = _two_steps(group, start, bend)
    if (missed := np.flatnonzero(~_is_accurate(optimum, score))).size:
        start, reached = start[missed], optimum.u[missed]
        start = np.where(np.abs(reached - start) < ASTRAY, reached, start)
        again = _maximise_roughly(group.take(missed), start, bend[missed], tries - 1)
        for kept, better in zip(optimum.arrays, again.arrays, strict=True):
            kept[..., missed] = better
    return optimum


def _two_steps(group: Group, start: Array, bend: Array) -> tuple[ProfiledOptimum, Array]:
    """Where two of Halley's steps on the rough profile end, and the score before the second."""
    family = ProfiledGroup.of(group).family
    functions = [family.rough_profile(sample, start) for sample in group.samples]
    change, bend = single.rounded(np.zeros(1)), single.rounded(bend)
    for _ in range(2):
        profiles = [function(change) for function in functions]
        score, curvature = sum(p.score for p in profiles), sum(p.curvature for p in profiles)
        step = score / np.maximum(bend * score - curvature, -HALLEY_LIMITS[0] * curvature)
        change = change + step
    stretch = np.exp(step)
    optimum = ProfiledOptimum(
        group,
        u=start + change,
        variance=np.divide(-1, curvature, dtype=float),
        intercepts=np.array([p.intercept + p.slope * (stretch - 1) for p in profiles], dtype=float),
        slopes=np.array([p.slope * stretch for p in profiles], dtype=float),
        informations=np.array([p.information for p in profiles], dtype=float),
        lost=np.zeros(group.size, dtype=bool),
    )
    return optimum, score


def _is_accurate(optimum: ProfiledOptimum, score: Array) -> Array:
    """A mask of the members that are at a peak, and as near to it as a resample needs.

    The error in u is about the square of the last Newton step, plus what the score's rounding adds.
    An intercept's error is that times its slope.
    """
    variance, steepness = optimum.variance, 1 + np.abs(optimum.slopes).max(axis=0)
    by_step = (score * variance) ** 2
    by_rounding = ROUNDING * steepness * (1 + optimum.informations.sum(axis=0) * variance)
    close = steepness * (by_step + by_rounding) < ROUGH_TOLERANCE**2
    return close & (variance > 0) & (optimum.informations > 0).all(axis=0)


def _halley(score: Array, curvature: Array, bend: Array) -> Array:
    """The slope that turns Newton's step into Halley's."""
    return curvature * np.clip(1 - bend * score / curvature, *HALLEY_LIMITS)


def _hopeless(group: ProfiledGroup) -> Array:
    """A mask of the data sets that are known beforehand to have no maximum."""
    hopeless = np.any([sample.failures == 0 for sample in group.samples], axis=0)
    if group.family.threshold:  # It would climb until rounding stops it, as if at a peak.
        return hopeless | group.unbounded
    return hopeless
