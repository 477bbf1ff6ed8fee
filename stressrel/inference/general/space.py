"""A group's unknown parameters as a point: a row for each, ranging over the whole line."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stressrel.distributions.family import Distributions, Parameter, Parametric
from stressrel.inference.groups import Group
from stressrel.numerics import EVERY, Array, Members, pick
from stressrel.numerics.axes import LINEAR
from stressrel.numerics.maxima import Objective

CELLS = 40_000  # rows times points at a time: few enough for the cache


@dataclass(frozen=True, eq=False)
class Unknown:
    """Its coordinate is its value, on its axis."""

    parameter: Parameter
    sides: tuple[int, ...]  # of the group

    def value(self, u: Array, members: Members) -> Array:
        return u

    def coordinate(self, value: Array, members: Members) -> Array:
        return value

    def log_stretch(self, u: Array, members: Members) -> Array:
        """log |d value / du|."""
        return np.zeros_like(u)


@dataclass(frozen=True, eq=False)
class Threshold(Unknown):
    """It lies e^u below the first failure; if it must be positive, 1/(e^-u + 1/first failure)."""

    ceiling: Array
    positive: bool

    def _log_gap(self, u: Array, members: Members) -> Array:
        return -np.logaddexp(-u, -np.log(pick(self.ceiling, members))) if self.positive else u

    def value(self, u: Array, members: Members) -> Array:
        return pick(self.ceiling, members) - np.exp(self._log_gap(u, members))

    def coordinate(self, value: Array, members: Members) -> Array:
        ceiling = pick(self.ceiling, members)
        return np.log((ceiling - value) * (ceiling / value if self.positive else 1))

    def log_stretch(self, u: Array, members: Members) -> Array:
        return 2 * self._log_gap(u, members) - u


@dataclass(frozen=True, eq=False)
class Space:
    group: Group
    unknowns: tuple[Unknown, ...]

    @classmethod
    def of(
        cls, group: Group, named: Sequence[Iterable[Parameter]] = (), positive: bool = False
    ) -> "Space":
        """`named` gives each side's free parameters under the names to use, if not the usual."""
        unknowns: list[Unknown] = []
        for index, side in enumerate(group.variables):
            family = side.family
            common = {family.position(name): family.parameter(name) for name in group.common}
            for parameter in named[index] if named else side.free:
                sides: tuple[int, ...] = (index,)
                if (position := family.position(parameter.name)) in common:
                    if index:
                        continue
                    parameter, sides = common[position], tuple(range(len(group.variables)))
                if parameter.name != family.threshold:
                    unknowns.append(Unknown(parameter, sides))
                    continue
                first = np.min([group.samples[i].first_failure for i in sides], axis=0)
                above_zero = positive and parameter.axis is LINEAR
                unknowns.append(
                    Threshold(parameter, sides, parameter.axis.encode(first), above_zero)
                )
        return cls(group, tuple(unknowns))

    @cached_property
    def rows(self) -> list[list[int]]:
        """The rows on which each side depends."""
        return [
            [row for row, unknown in enumerate(self.unknowns) if index in unknown.sides]
            for index in range(len(self.group.variables))
        ]

    def take(self, members: Members) -> "Space":
        unknowns = (
            replace(each, ceiling=pick(each.ceiling, members))
            if isinstance(each, Threshold)
            else each
            for each in self.unknowns
        )
        return Space(self.group.take(members), tuple(unknowns))

    def distribution(self, index: int, point: Array, members: Members = EVERY) -> Parametric:
        side = self.group.variables[index]
        values = {name: np.full(point.shape[1], value) for name, value in side.fixed}
        for row in self.rows[index]:
            unknown = self.unknowns[row]
            values[unknown.parameter.name] = unknown.value(point[row], members)
        return Parametric.of(side.family, values)

    def distributions(self, point: Array, members: Members = EVERY) -> Distributions:
        return tuple(self.distribution(i, point, members) for i in range(len(self.group.variables)))

    def first_row(self, index: int) -> int | None:
        """That of the side's first parameter, if it is its own and `solve_first` can set it."""
        family = self.group.variables[index].family
        rows = (
            row
            for row, unknown in enumerate(self.unknowns)
            if unknown.sides == (index,) and family.position(unknown.parameter.name) == 0
        )
        return next(rows, None) if family.can_solve_first else None

    def solve_first(self, row: int, x: Array, w: Array, point: Array, members: Members) -> Array:
        """The value in a `first_row` that gives its side this rough w at x."""
        unknown = self.unknowns[row]
        side = self.distribution(unknown.sides[0], point, members)
        moved = side.family.solve_first(x, w, *side.coordinates)
        return side.family.values(*moved)[unknown.parameter.name]

    def point(self, distributions: Distributions) -> Array:
        values = [side.values for side in distributions]
        rows = (e.coordinate(values[e.sides[0]][e.parameter.name], EVERY) for e in self.unknowns)
        return np.array([np.broadcast_to(row, self.group.size) for row in rows])


def in_chunks(function: Callable[[Array, Array], Array], rows: int) -> Objective:
    """Bound the arrays of a function that works on `rows` values for each point."""
    stride = max(CELLS // max(rows, 1), 1)

    def chunked(points: Array, members: Array) -> Array:
        parts = (slice(first, first + stride) for first in range(0, len(members), stride))
        return np.concatenate([function(points[:, part], members[part]) for part in parts], axis=-1)

    return chunked
