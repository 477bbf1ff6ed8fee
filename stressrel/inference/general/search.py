"""The search for the maximum of a likelihood or a posterior density.

Newton's method can stall on a plateau or run off to an edge, so there are three tries. Each is made
only for the data sets that still have no peak:

1. Start from a nearby fit, if one is given.
2. Start from each of a few points that the data suggest.
3. Look far along each coordinate from where the search stalled, and start at the highest point.

Where the likelihood has exact derivatives, the tries use those. But they come from plain
arithmetic, which fails at very large or small numbers. If a search cannot start with them, or finds
no peak, it goes on with finite differences of the careful likelihood, which works in logarithms.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from stressrel.inference.general.reparameterisation import Reparameterisation
from stressrel.inference.general.space import Space, SquareRoot, Threshold
from stressrel.inference.general.start import starts
from stressrel.numerics import Array, Members
from stressrel.numerics.axes import LINEAR
from stressrel.numerics.maxima import (
    Differentiable,
    Maximum,
    Objective,
    Outcome,
    along,
    diagonal,
    find_maximum,
    restricted,
)

TOLERANCE = 1e-4  # the last step, in standard errors; the error left is about its square
# A threshold's distance to the first failure must lie between these multiples of the data's range.
NEAREST, FARTHEST = 1e-7, 20.0
LEAPS = np.outer([-1, 1], [2, 4, 6, 9, 12, 16, 21, 27]).ravel()  # the third try, in large steps
# The third try also looks at these values, in case a parameter without a unit was started at the
# data's scale.
PLAIN = np.log([0.02, 0.1, 0.3, 3, 20])[:, None, None]
# Near the 0 of a square root, a faint peak looks like a parabola only from close by. A search that
# is lost there tries again, with differences that are this many times as short.
CLOSER = 20.0
WORTH_A_SEARCH = 0.01  # the least gain in log-likelihood for which a leap is followed up


class Peak(NamedTuple):
    """A maximum, in the coordinates of a reparameterisation that has its origin there."""

    reparameterisation: Reparameterisation
    maximum: Maximum

    @property
    def space(self) -> Space:
        return self.reparameterisation.space

    @property
    def top(self) -> Array:
        """The maximum as a point of the space; NaN where none was found."""
        return self.reparameterisation.origin

    def point(self, steps: Array, members: Array) -> Array:
        """The points that lie `steps` standard errors away. Both have the shape (parameters, n)."""
        maximum = self.maximum.take(members)
        return self.reparameterisation.point(maximum.point + along(maximum.axes, steps), members)

    def only_where(self, kept: Array) -> "Peak":
        """The same peak, but with no maximum outside the mask `kept`."""
        maximum = replace(self.maximum, outcome=np.where(kept, self.maximum.outcome, Outcome.NONE))
        top = np.where(kept, self.top, np.nan)
        return Peak(Reparameterisation(self.space, top), maximum.where_found())

    def take(self, members: Members) -> "Peak":
        taken = Reparameterisation(self.space.take(members), self.top[:, members])
        return Peak(taken, self.maximum.take(members))


def search(
    objective: Objective,
    space: Space,
    near: Array | None = None,
    axes: Array | None = None,
    *,
    exact: Differentiable | None = None,
    is_density: bool = False,
    tolerance: float = TOLERANCE,
    hasty: bool = False,
) -> Peak:
    """Find each data set's maximum, and say how its search ended.

    `near` is a point to start from, and `axes` a guess at a square root of the covariance there.
    `exact` is the same objective with its derivatives. With `is_density` the objective is a log
    density, which gains a Jacobian in other coordinates.

    A `hasty` search is for resamples. If its first try runs off to an edge, it concludes that there
    is no maximum, and makes no more tries. A model with a threshold always gets all the tries.
    """
    tries = _Tries(objective, space, is_density, tolerance, hasty)
    if exact:
        members = tries.unfinished
        if near is not None and members.size:  # Where the start is beyond reach, so is the peak.
            start = near[:, members]
            members = members[np.isfinite(exact(start, members)) | np.isnan(start).any(axis=0)]
        tries.make_all(exact, members, near, axes)
        if not hasty:
            tries.climb(objective, tries.points[:, tries.unfinished], tries.unfinished)
        members = tries.unfinished[tries.best.height[tries.unfinished] == -np.inf]
        tries.make_all(objective, members, near, axes)
    else:
        tries.make_all(objective, tries.unfinished, near, axes)
    origin = np.where(tries.best.outcome == Outcome.FOUND, tries.points, np.nan)
    return Peak(Reparameterisation(space, origin), tries.best.where_found())


class _Tries:
    """The best result so far for each data set.

    A peak that is lower than where an earlier try ended is not the maximum, and is rejected. The
    exception is a threshold, or another end of the support that moves. The likelihood may be
    unbounded where it touches the data, so a `local` peak is what is wanted.
    """

    def __init__(
        self, careful: Objective, space: Space, is_density: bool, tolerance: float, hasty: bool
    ) -> None:
        self.space, self.is_density, self.tolerance = space, is_density, tolerance
        self.careful = careful  # Leaps use it, since they land where the exact one may be NaN.
        size, count = space.group.size, len(space.unknowns)
        self.moving_ends = any(variable.family.moving_ends for variable in space.group.variables)
        has_threshold = any(isinstance(unknown, Threshold) for unknown in space.unknowns)
        self.local, self.hasty = self.moving_ends or has_threshold, hasty and not has_threshold
        self.failures = np.sum([sample.failures for sample in space.group.samples], axis=0)
        self.points, self.best = np.full((count, size), np.nan), Maximum.lost(count, size)
        self.hopeless = np.zeros(size, dtype=bool) if is_density else _hopeless(space)
        self.best.outcome[self.hopeless] = Outcome.NONE

    @property
    def unfinished(self) -> Array:
        """The indices of the data sets that may have a peak, and have none yet."""
        return np.flatnonzero((self.best.outcome != Outcome.FOUND) & ~self.hopeless)

    def make_all(
        self, objective: Objective, members: Array, near: Array | None, axes: Array | None
    ) -> None:
        """Make the three tries in turn, each for those of `members` that still have no peak."""
        outcome = self.best.outcome
        if near is not None:
            self.climb(objective, near[:, members], members, axes)
            believed = (Outcome.FOUND, Outcome.NONE) if self.hasty else (Outcome.FOUND,)
            members = members[~np.isin(outcome[members], believed)]
        for start in starts(self.space, members) if members.size else ():
            left = outcome[members] != Outcome.FOUND
            ends = self.climb(objective, start[:, left], members[left])
            # With a moving end, the highest point so far is often where the likelihood is
            # unbounded. So each start gets its own leap.
            if self.moving_ends:
                self.leap(objective, ends, members[left])
        if not self.local:
            self.leap(objective, self.points[:, members], members)
        if any(isinstance(unknown, SquareRoot) for unknown in self.space.unknowns):
            lost = members[outcome[members] == Outcome.LOST]
            self.climb(objective, self.points[:, lost], lost, closer=CLOSER)

    def leap(self, objective: Objective, points: Array, members: Array) -> None:
        """On a plateau the slope is too faint to follow, so look far along each coordinate."""
        stalled = (self.best.outcome[members] != Outcome.FOUND) & np.isfinite(points).all(axis=0)
        if (members := members[stalled]).size:
            start, height = _best_leap(
                self.careful, self.space, points[:, stalled], members, self.is_density
            )
            higher = self.local | (height > self.best.height[members] + WORTH_A_SEARCH)
            self.climb(objective, start[:, higher], members[higher])

    def climb(
        self,
        objective: Objective,
        start: Array,
        members: Array,
        axes: Array | None = None,
        closer: float = 1,
    ) -> Array:
        """Climb from a start, and keep the result wherever it is the best so far.

        It returns the points at which the climbs ended. The search takes its differences and tests
        its peak at distances `closer` times as short as usual.
        """
        if members.size == 0:
            return start
        space = self.space if members.size == self.space.group.size else self.space.take(members)
        reparameterisation = Reparameterisation(space, start)
        large_steps = reparameterisation.large_steps
        if axes is None:
            axes = diagonal(large_steps / np.sqrt(self.failures[members] + 1))
        else:
            axes = axes[..., members]
        carried = reparameterisation.carry(restricted(objective, members), self.is_density)
        peak = find_maximum(
            carried, reparameterisation.start, axes, large_steps, self.tolerance, closer
        )
        _snap_to_zero(space, peak, self.tolerance)
        ends = reparameterisation.point(peak.point, np.arange(len(members)))
        peak.outcome[_ran_off(space, ends, peak.outcome)] = Outcome.NONE
        higher = peak.height > self.best.height[members] - self.tolerance
        better = np.flatnonzero(higher | (self.local & (peak.outcome == Outcome.FOUND)))
        self.best.put(members[better], peak.take(better))
        self.points[:, members[better]] = ends[:, better]
        return ends


def _best_leap(
    objective: Objective, space: Space, points: Array, members: Array, is_density: bool
) -> tuple[Array, Array]:
    """The highest of the points that differ from these in one coordinate, and its height."""
    reparameterisation = Reparameterisation(space.take(members), points)
    carried = reparameterisation.carry(restricted(objective, members), is_density)
    start, among = reparameterisation.start, np.arange(len(members))
    values = np.concatenate(
        [start + LEAPS[:, None, None] * reparameterisation.large_steps, PLAIN + 0 * start]
    )
    changed = np.eye(len(start), dtype=bool)[..., None]
    trials = np.where(changed, values[:, None], start).reshape(-1, *start.shape)
    heights = carried(np.hstack(list(trials)), np.tile(among, len(trials))).reshape(len(trials), -1)
    heights = np.where(heights < np.inf, heights, -np.inf)
    best = trials[heights.argmax(axis=0), :, among].T
    return reparameterisation.point(best, among), heights.max(axis=0)


def _snap_to_zero(space: Space, peak: Maximum, tolerance: float) -> None:
    """Put a peak at exactly 0 in each square root that is 0 to within the search's tolerance."""
    for unknown, u, axes in zip(space.unknowns, peak.point, peak.axes, strict=True):
        if isinstance(unknown, SquareRoot):
            at_zero = np.abs(u) < tolerance * np.linalg.norm(axes, axis=0)
            u[at_zero & (peak.outcome == Outcome.FOUND)] = 0


def _hopeless(space: Space) -> Array:
    """A mask of the data sets that are known beforehand to have no maximum.

    Either the times of each sample are all tied, though a spread is to be fitted, or all the
    samples that depend on some parameter are without a failure.
    """
    samples = space.group.samples
    needs_spread = len(space.unknowns) > len(samples)
    hopeless = np.all([sample.tied for sample in samples], axis=0) & needs_spread
    for unknown in space.unknowns:
        hopeless |= np.all([samples[i].failures == 0 for i in unknown.variables], axis=0)
    return hopeless


def _ran_off(space: Space, point: Array, outcome: Array) -> Array:
    """A mask of the searches whose threshold reached the first failure, or kept falling far below.

    In both places rounding ends the climb, which may then look like a peak or a failed search.
    """
    gone = np.zeros(len(outcome), dtype=bool)
    for unknown, u in zip(space.unknowns, point, strict=True):
        if isinstance(unknown, Threshold):
            ranges = np.max(
                [np.ptp(space.group.samples[i].x, axis=0) for i in unknown.variables], axis=0
            )
            distances = np.exp(u) / (ranges if unknown.parameter.axis is LINEAR else 1)
            gone |= (distances < NEAREST) | ((distances > FARTHEST) & (outcome == Outcome.LOST))
    return gone
