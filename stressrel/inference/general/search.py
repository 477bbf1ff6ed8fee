"""The search for a maximum: from a nearby fit if there is one, and else from the data."""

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

TOLERANCE = 1e-4  # of the last step, in standard errors; the error left is about its square
NEAREST, FARTHEST = 1e-7, 20.0  # a threshold's gap to the first failure, in ranges of the data
LEAPS = np.outer([-1, 1], [2, 4, 6, 9, 12, 16, 21, 27]).ravel()  # in large steps
WORTH_A_SEARCH = 0.01  # a gain in log-likelihood


class Peak(NamedTuple):
    """A maximum in the coordinates of a reparameterisation, whose origin it is."""

    reparameterisation: Reparameterisation
    maximum: Maximum

    def point(self, steps: Array, members: Array) -> Array:
        """The point of the space that lies `steps` standard errors away."""
        maximum = self.maximum.take(members)
        return self.reparameterisation.point(maximum.point + along(maximum.axes, steps), members)

    def only_where(self, kept: Array) -> "Peak":
        outcome = np.where(kept, self.maximum.outcome, Outcome.NONE)
        reparameterisation = Reparameterisation(
            self.reparameterisation.space, np.where(kept, self.reparameterisation.origin, np.nan)
        )
        return Peak(reparameterisation, replace(self.maximum, outcome=outcome).where_found())

    def take(self, members: Members) -> "Peak":
        reparameterisation = Reparameterisation(
            self.reparameterisation.space.take(members), self.reparameterisation.origin[:, members]
        )
        return Peak(reparameterisation, self.maximum.take(members))


def search(
    objective: Objective,
    space: Space,
    near: Array | None = None,
    axes: Array | None = None,
    *,
    is_density: bool = False,
    tolerance: float = TOLERANCE,
) -> Peak:
    """Try each start until one leads to a peak. A peak below an earlier height is no maximum.

    A threshold is the exception: its likelihood is unbounded, so a local peak is what is wanted.
    """
    size, count = space.group.size, len(space.unknowns)
    local = any(isinstance(unknown, Threshold) for unknown in space.unknowns)
    failures = np.sum([sample.failures for sample in space.group.samples], axis=0)
    points, best = np.full((count, size), np.nan), Maximum.lost(count, size)

    def attempt(start: Array, members: Array, axes: Array | None = None) -> None:
        reparameterisation = Reparameterisation(space.take(members), start)
        if axes is None:
            axes = diagonal(reparameterisation.units / np.sqrt(failures[members] + 1))
        carried = reparameterisation.carry(
            lambda point, among: objective(point, members[among]), is_density
        )
        found = find_maximum(
            carried, reparameterisation.start, axes, reparameterisation.units, tolerance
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
    reparameterisation, among = (
        Reparameterisation(space.take(members), points[:, members]),
        np.arange(len(members)),
    )
    carried = reparameterisation.carry(
        lambda point, each: objective(point, members[each]), is_density
    )
    steps = np.kron(LEAPS[:, None], np.eye(len(points)))
    heights = np.fmax(
        around(carried, reparameterisation.start, diagonal(reparameterisation.units), steps, among),
        -np.inf,
    )
    best = reparameterisation.start + steps[heights.argmax(axis=0)].T * reparameterisation.units
    return reparameterisation.point(best, among), heights.max(axis=0)


def _hopeless(space: Space) -> Array:
    """Where the data show no spread, or none of the failures that a side's own parameter needs."""
    samples = space.group.samples
    needs_spread = len(space.unknowns) > len(samples)
    hopeless = np.all([each.tied for each in samples], axis=0) & needs_spread
    for unknown in space.unknowns:
        hopeless |= np.all([samples[side].failures == 0 for side in unknown.sides], axis=0)
    return hopeless


def _ran_off(space: Space, point: Array, outcome: Array) -> Array:
    """Where a threshold reached the first failure, or was still falling far below it.

    In both places rounding ends the climb, and may look like a peak or a failed search.
    """
    gone = np.zeros(len(outcome), dtype=bool)
    for unknown, u in zip(space.unknowns, point, strict=True):
        if isinstance(unknown, Threshold):
            ranges = np.max(
                [np.ptp(space.group.samples[i].x, axis=0) for i in unknown.sides], axis=0
            )
            gaps = np.exp(u) / (ranges if unknown.parameter.axis is LINEAR else 1)
            gone |= (gaps < NEAREST) | ((gaps > FARTHEST) & (outcome == Outcome.LOST))
    return gone
