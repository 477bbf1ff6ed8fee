"""The search for the maximum of a likelihood or a posterior density.

Newton's method can stall on a plateau or run off to an edge, so there are three tries. Each is made
only for the data sets that still have no peak:

1. Start from a nearby fit, if one is given.
2. Start from each of a few points that the data suggest.
3. Look far along each coordinate from where the search stalled, and start at the highest point.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from stressrel.inference.general.reparameterisation import Reparameterisation
from stressrel.inference.general.space import Space, Threshold
from stressrel.inference.general.start import starts
from stressrel.numerics import Array, Members
from stressrel.numerics.axes import LINEAR
from stressrel.numerics.maxima import (
    Maximum,
    Objective,
    Outcome,
    along,
    around,
    diagonal,
    find_maximum,
)

TOLERANCE = 1e-4  # the last step, in standard errors; the error left is about its square
# A threshold's gap to the first failure must lie between these multiples of the data's range.
NEAREST, FARTHEST = 1e-7, 20.0
LEAPS = np.outer([-1, 1], [2, 4, 6, 9, 12, 16, 21, 27]).ravel()  # the third try, in large steps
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
    is_density: bool = False,
    tolerance: float = TOLERANCE,
) -> Peak:
    """Find each data set's maximum, and say how its search ended.

    `near` is a point to start from, and `axes` a guess at the covariance's root there. With
    `is_density` the objective is a log density, which gains a Jacobian in other coordinates.

    A peak that is lower than where an earlier try ended is not the maximum, and is rejected. A
    threshold is the exception. Its likelihood is unbounded, so a local peak is what is wanted.
    """
    size, count = space.group.size, len(space.unknowns)
    local = any(isinstance(unknown, Threshold) for unknown in space.unknowns)
    failures = np.sum([sample.failures for sample in space.group.samples], axis=0)
    points, best = np.full((count, size), np.nan), Maximum.lost(count, size)

    def attempt(start: Array, members: Array, axes: Array | None = None) -> None:
        """Climb from a start, and keep the result wherever it beats the best so far."""
        reparameterisation = Reparameterisation(space.take(members), start)
        if axes is None:
            axes = diagonal(reparameterisation.large_steps / np.sqrt(failures[members] + 1))
        carried = reparameterisation.carry(
            lambda point, among: objective(point, members[among]), is_density
        )
        found = find_maximum(
            carried, reparameterisation.start, axes, reparameterisation.large_steps, tolerance
        )
        ends = reparameterisation.point(found.point, np.arange(len(members)))
        found.outcome[_ran_off(reparameterisation.space, ends, found.outcome)] = Outcome.NONE
        higher = found.height > best.height[members] - tolerance
        better = np.flatnonzero(higher | (local & (found.outcome == Outcome.FOUND)))
        best.put(members[better], found.take(better))
        points[:, members[better]] = ends[:, better]

    hopeless = np.zeros(size, dtype=bool) if is_density else _hopeless(space)
    best.outcome[hopeless] = Outcome.NONE
    if near is not None:
        attempt(np.where(hopeless, np.nan, near), np.arange(size), axes)
    if (members := np.flatnonzero((best.outcome != Outcome.FOUND) & ~hopeless)).size:
        for start in starts(space, members):
            if (left := best.outcome[members] != Outcome.FOUND).any():
                attempt(start[:, left], members[left])
    # On a plateau the slope is too faint to follow, so look far along each coordinate instead.
    stalled = (best.outcome != Outcome.FOUND) & np.isfinite(points).all(axis=0) & ~hopeless
    if not local and (members := np.flatnonzero(stalled)).size:
        start, height = _best_leap(objective, space, points, members, is_density)
        if (higher := height > best.height[members] + WORTH_A_SEARCH).any():
            attempt(start[:, higher], members[higher])
    origin = np.where(best.outcome == Outcome.FOUND, points, np.nan)
    return Peak(Reparameterisation(space, origin), best.where_found())


def _best_leap(
    objective: Objective, space: Space, points: Array, members: Array, is_density: bool
) -> tuple[Array, Array]:
    """The highest of the points that lie `LEAPS` away in one coordinate, and its height."""
    reparameterisation = Reparameterisation(space.take(members), points[:, members])
    among = np.arange(len(members))
    carried = reparameterisation.carry(
        lambda point, subset: objective(point, members[subset]), is_density
    )
    steps = np.kron(LEAPS[:, None], np.eye(len(points)))
    heights = np.fmax(
        around(
            carried,
            reparameterisation.start,
            diagonal(reparameterisation.large_steps),
            steps,
            among,
        ),
        -np.inf,
    )
    best = (
        reparameterisation.start + steps[heights.argmax(axis=0)].T * reparameterisation.large_steps
    )
    return reparameterisation.point(best, among), heights.max(axis=0)


def _hopeless(space: Space) -> Array:
    """A mask of the data sets that are known beforehand to have no maximum.

    Either they show no spread though one is to be fitted, or a parameter has no failure to rest on.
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
            gaps = np.exp(u) / (ranges if unknown.parameter.axis is LINEAR else 1)
            gone |= (gaps < NEAREST) | ((gaps > FARTHEST) & (outcome == Outcome.LOST))
    return gone
