"""A group's free parameters as one point, with a row for each.

Every row ranges over the whole line, so that a search needs no constraints. A positive parameter is
held as its logarithm, for example, and a threshold as the log of its distance from the first
failure. A common parameter has one row, which serves all the variables.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stressrel.distributions.family import Distributions, Parameter, Parametric
from stressrel.inference.groups import Group
from stressrel.numerics import EVERY, Array, Members, pick
from stressrel.numerics.axes import LINEAR, NONNEGATIVE, NonnegativeAxis
from stressrel.numerics.expansion import Expansion, pairs


@dataclass(frozen=True, eq=False)
class Unknown:
    """A free parameter. Its coordinate u is simply its value on the parameter's axis."""

    parameter: Parameter
    variables: tuple[int, ...]  # the positions in the group of those that have this parameter

    def value(self, u: Array, members: Members) -> Array:
        """The parameter on its axis, at the coordinate u."""
        return u

    def coordinate(self, value: Array, members: Members) -> Array:
        """The inverse of `value`."""
        return value

    def log_stretch(self, u: Array, members: Members) -> Array:
        """log |d value / du|."""
        return np.zeros_like(u)

    def slopes(self, u: Array) -> tuple[Array, Array] | None:
        """The value's first two derivatives in u; None where the value is u itself."""
        return None


@dataclass(frozen=True, eq=False)
class Threshold(Unknown):
    """A parameter that must stay below the first failure. It lies e^u below it.

    If it must also be `positive`, that distance is 1/(e^-u + 1/first failure) instead.
    """

    ceiling: Array  # (batch,): the first failure
    positive: bool

    def _log_distance(self, u: Array, members: Members) -> Array:
        return -np.logaddexp(-u, -np.log(pick(self.ceiling, members))) if self.positive else u

    def value(self, u: Array, members: Members) -> Array:
        return pick(self.ceiling, members) - np.exp(self._log_distance(u, members))

    def coordinate(self, value: Array, members: Members) -> Array:
        ceiling = pick(self.ceiling, members)
        return np.log((ceiling - value) * (ceiling / value if self.positive else 1))

    def log_stretch(self, u: Array, members: Members) -> Array:
        return 2 * self._log_distance(u, members) - u

    def slopes(self, u: Array) -> tuple[Array, Array]:
        assert not self.positive, "only a posterior needs that, and it has no exact derivatives"
        return -np.exp(u), -np.exp(u)


class SquareRoot(Unknown):
    """A parameter that may be 0, held as its square root u.

    The likelihood is then symmetric in u, so a maximum at 0 is a smooth peak like any other.
    """

    def value(self, u: Array, members: Members) -> Array:
        return NONNEGATIVE.encode(u * u)

    def coordinate(self, value: Array, members: Members) -> Array:
        return np.sqrt(NONNEGATIVE.decode(value))

    def slopes(self, u: Array) -> tuple[Array, Array]:
        inverse = 1 / (u * u + NonnegativeAxis.zero)
        return 2 * u * inverse, 2 * inverse * (1 - 2 * u * u * inverse)


@dataclass(frozen=True, eq=False)
class Space:
    """The map between points and the distributions of a group's variables."""

    group: Group
    unknowns: tuple[Unknown, ...]

    @classmethod
    def of(
        cls,
        group: Group,
        named: Sequence[Iterable[Parameter]] = (),
        positive: bool = False,
        for_density: bool = False,
    ) -> "Space":
        """The space of a group's free parameters.

        A prior may be on an alias, such as the Weibull's scale in place of its rate. `named` then
        lists each variable's parameters as the prior names them. `positive` keeps thresholds above
        0. With `for_density`, a parameter that may be 0 is held as its logarithm and not as its
        square root, since a density has no mass at exactly 0.
        """
        unknowns: list[Unknown] = []
        for index, variable in enumerate(group.variables):
            family = variable.family
            common = {family.position(name): family.parameter(name) for name in group.common}
            for parameter in named[index] if named else variable.free:
                variables: tuple[int, ...] = (index,)
                if (position := family.position(parameter.name)) in common:
                    if index:  # The first variable has already added it.
                        continue
                    parameter, variables = common[position], tuple(range(len(group.variables)))
                if parameter.name != family.threshold:
                    rooted = parameter.axis is NONNEGATIVE and not for_density
                    unknowns.append((SquareRoot if rooted else Unknown)(parameter, variables))
                    continue
                first = np.min([group.samples[i].first_failure for i in variables], axis=0)
                above_zero = positive and parameter.axis is LINEAR
                unknowns.append(
                    Threshold(parameter, variables, parameter.axis.encode(first), above_zero)
                )
        return cls(group, tuple(unknowns))

    @cached_property
    def rows(self) -> list[list[int]]:
        """The rows on which each variable depends."""
        return [
            [row for row, unknown in enumerate(self.unknowns) if index in unknown.variables]
            for index in range(len(self.group.variables))
        ]

    def take(self, members: Members) -> "Space":
        unknowns = (
            replace(unknown, ceiling=pick(unknown.ceiling, members))
            if isinstance(unknown, Threshold)
            else unknown
            for unknown in self.unknowns
        )
        return Space(self.group.take(members), tuple(unknowns))

    def distribution(self, index: int, point: Array, members: Members = EVERY) -> Parametric:
        """The distribution of the variable at `index`, with a member for each column."""
        variable = self.group.variables[index]
        values = {name: np.full(point.shape[1], value) for name, value in variable.fixed}
        for row in self.rows[index]:
            unknown = self.unknowns[row]
            values[unknown.parameter.name] = unknown.value(point[row], members)
        return Parametric.of(variable.family, values)

    def distributions(self, point: Array, members: Members = EVERY) -> Distributions:
        return tuple(self.distribution(i, point, members) for i in range(len(self.group.variables)))

    @cached_property
    def positions(self) -> list[tuple[int, ...]]:
        """For each variable, the positions in its family of the parameters in its `rows`."""
        return [
            tuple(variable.family.position(self.unknowns[row].parameter.name) for row in rows)
            for variable, rows in zip(self.group.variables, self.rows, strict=True)
        ]

    @cached_property
    def has_derivatives(self) -> bool:
        """Whether the families have exact derivatives, in the parameters that are held here."""
        for variable, rows in zip(self.group.variables, self.rows, strict=True):
            names = {*dict(variable.fixed), *(self.unknowns[row].parameter.name for row in rows)}
            unaliased = {parameter.name for parameter in variable.family.parameters}
            if not variable.family.has_derivatives or names != unaliased:
                return False
        return True

    def stacked(self, index: int, expansion: Expansion, point: Array) -> tuple[Array, Array]:
        """Convert derivatives in one variable's parameters to derivatives in the rows of a point.

        The gradient has the shape (parameters, n), and the Hessian (parameters, parameters, n).
        """
        rows = self.rows[index]
        gradient, hessian = np.zeros(point.shape), np.zeros((len(point), *point.shape))
        for row, entry in zip(rows, expansion.gradient, strict=True):
            gradient[row] = entry
        for (i, j), entry in zip(pairs(len(rows)), expansion.hessian, strict=True):
            hessian[rows[i], rows[j]] = hessian[rows[j], rows[i]] = entry
        for row in rows:
            if slopes := self.unknowns[row].slopes(point[row]):
                hessian[row] *= slopes[0]
                hessian[:, row] *= slopes[0]
                hessian[row, row] += slopes[1] * gradient[row]
                gradient[row] *= slopes[0]
        return gradient, hessian

    def first_row(self, index: int) -> int | None:
        """The row of a variable's first parameter, if `solve_first` can set it.

        It is None if that parameter is fixed or common, or if the family has no formula for it.
        """
        family = self.group.variables[index].family
        rows = (
            row
            for row, unknown in enumerate(self.unknowns)
            if unknown.variables == (index,) and family.position(unknown.parameter.name) == 0
        )
        return next(rows, None) if family.can_solve_first else None

    def solve_first(self, row: int, x: Array, w: Array, point: Array, members: Members) -> Array:
        """The value that a `first_row` must have to give its variable the rough w at the time x."""
        unknown = self.unknowns[row]
        current = self.distribution(unknown.variables[0], point, members)
        moved = current.family.solve_first(x, w, *current.coordinates)
        return current.family.values(*moved)[unknown.parameter.name]

    def point(self, distributions: Distributions) -> Array:
        """The inverse of `distributions`, with the shape (parameters, batch)."""
        values = [distribution.values for distribution in distributions]
        rows = (
            unknown.coordinate(values[unknown.variables[0]][unknown.parameter.name], EVERY)
            for unknown in self.unknowns
        )
        return np.array([np.broadcast_to(row, self.group.size) for row in rows])
