"""Coordinates in which a likelihood is close to normal, whatever the parameters are.

The data fix w at a sample's middle failure far better than they fix any one parameter. With a
Weibull's rate and shape, in large units, the points that keep that w lie on a sharp curve; with a
threshold, in a narrowing funnel. So w itself takes the place of one parameter of each side: its
lever, which can move w anywhere, and whose value the family gives or a search finds.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from stressrel.distributions.family import Family, Parametric
from stressrel.inference.general.space import Space
from stressrel.inference.general.start import failure_rows, units
from stressrel.numerics import EVERY, Array, Members, pick, quiet
from stressrel.numerics.axes import LINEAR
from stressrel.numerics.maxima import Objective
from stressrel.numerics.roots import solve, with_slope

STEP = 1e-3  # in w
TRIALS = np.array([0.3, -0.4, 0.9])  # values of the parameters at which a lever is tried
SWEEP = np.linspace(-15, 15, 61)[:, None]


@lru_cache  # bounded, since each task brings a worker its own copy of the family
@quiet
def locating_parameters(family: Family) -> dict[int, float]:
    """The positions of the parameters that take F at a fixed time all the way from 0 to 1.

    Each comes with 1 if F rises with the parameter on its axis, and with -1 if it falls.
    """
    trial = {parameter.name: TRIALS for parameter in family.parameters}
    middle, found = Parametric.of(family, trial).at(np.zeros(1)), {}
    for position, parameter in enumerate(family.parameters):
        values = np.sinh(SWEEP) if parameter.axis is LINEAR else SWEEP
        cdf = Parametric.of(family, trial | {parameter.name: values + 0 * TRIALS}).cdf(middle)
        signs = np.sign(cdf[-1] - cdf[0])
        rises = np.diff(cdf, axis=0) * signs
        sweeps = (rises > -1e-9).all() and (rises.sum(axis=0) > 0.99).all()
        if sweeps and parameter.name != family.threshold:
            found[position] = float(signs[0])
    return found


class Anchor(NamedTuple):
    side: int
    row: int  # the lever's
    x: Array
    length: Array  # the change in the lever that adds about 1 to w
    direct: bool  # whether the family gives the lever, for its rough w


@dataclass(frozen=True, eq=False)
class Reparameterisation:
    """`origin` is a point of the space for each member, near those that will be asked for."""

    space: Space
    origin: Array

    def _levers(self) -> Iterator[tuple[int, int]]:
        for side, rows in enumerate(self.space.rows):
            family, unknowns = self.space.group.variables[side].family, self.space.unknowns
            own = {
                family.position(unknowns[r].parameter.name): r
                for r in rows
                if len(unknowns[r].sides) == 1
            }
            if len(rows) > 1 and (
                usable := [own[each] for each in locating_parameters(family) if each in own]
            ):
                yield side, usable[0]

    @cached_property
    def _raw_units(self) -> Array:
        return units(self.space, self.origin, np.arange(self.origin.shape[1]))

    @cached_property
    def _anchors(self) -> list[Anchor]:
        anchors = []
        for side, row in self._levers():
            sample = self.space.group.samples[side]
            x = np.take_along_axis(sample.x, failure_rows(sample, 3)[1:2], axis=0)[0]
            direct = row == self.space.first_row(side)
            trial = Anchor(side, row, x, 0.01 * self._raw_units[row], direct)
            anchors.append(
                trial._replace(length=trial.length / self._slope(trial, self.origin, EVERY))
            )
        return anchors

    @cached_property
    def units(self) -> Array:
        """A large step in each coordinate."""
        large = self._raw_units.copy()
        large[[anchor.row for anchor in self._anchors]] = 1
        return large

    @cached_property
    def start(self) -> Array:
        """The origin, in these coordinates."""
        start = self.origin.copy()
        for anchor in self._anchors:
            start[anchor.row] = self._w(anchor, self.origin, 0, EVERY)
        return start

    def _w(self, anchor: Anchor, point: Array, lengths: Array | float, members: Members) -> Array:
        moved = point.copy()
        moved[anchor.row] += lengths * pick(anchor.length, members)
        side = self.space.distribution(anchor.side, moved, members)
        standardise = side.family.rough_standardise if anchor.direct else side.family.standardise
        return standardise(pick(anchor.x, members), *side.coordinates)

    def _slope(self, anchor: Anchor, point: Array, members: Members) -> Array:
        below, above = (self._w(anchor, point, side * STEP, members) for side in (-1, 1))
        return (above - below) / (2 * STEP)

    def point(self, coordinates: Array, members: Array) -> Array:
        """The point of the space that has these coordinates."""
        point = coordinates.copy()
        for anchor in self._anchors:
            w = coordinates[anchor.row]
            if anchor.direct:
                x = pick(anchor.x, members)
                point[anchor.row] = self.space.solve_first(anchor.row, x, w, point, members)
            else:
                point[anchor.row] = pick(self.origin[anchor.row], members)
                point[anchor.row] += self._way_to(w, anchor, point, members)
        return point

    def _way_to(self, w: Array, anchor: Anchor, point: Array, members: Array) -> Array:
        """How far the lever must move from the point."""

        def shortfall(lengths: Array, among: Members) -> Array:
            return w[among] - self._w(anchor, pick(point, among), lengths, members[among])

        start = 0 * point.sum(axis=0)
        lengths = solve(with_slope(shortfall), start, stride=50, reach=1e6, tolerance=1e-5)
        return lengths * pick(anchor.length, members)

    def log_jacobian(self, point: Array, members: Array) -> Array:
        """What a log density of points gains in these coordinates."""
        slopes = (self._slope(a, point, members) / pick(a.length, members) for a in self._anchors)
        return -sum((np.log(np.abs(slope)) for slope in slopes), np.zeros(1))

    def carry(self, objective: Objective, is_density: bool) -> Objective:
        """A function of points, as one of these coordinates."""

        def carried(coordinates: Array, members: Array) -> Array:
            point = self.point(coordinates, members)
            value = objective(point, members)
            return value + self.log_jacobian(point, members) if is_density else value

        return carried
