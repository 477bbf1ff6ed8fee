"""Coordinates in which a likelihood is close to normal, whatever the family's parameters are.

Let w be the standardised value of a sample's middle failure. The data fix w far better than they
fix any one parameter. For a Weibull in large units, the rates and shapes that keep w the same lie
along a sharp curve. With a threshold they lie in a narrowing funnel. Newton's method and a normal
proposal both do badly on such a ridge.

So w itself replaces one parameter of each variable, which straightens the ridge. The replaced
parameter must be able to move w anywhere, as a location, a scale or a rate can. Its value is
recovered from w by the family's formula if there is one, and otherwise by a search. Where S is an
integral, that search would cost more than it saves, and the parameters stay as they are.

Exact derivatives carry over to these coordinates by the chain rule. If the parameter r is replaced,
a move along an axis changes r by whatever amount gives w its new value. That map is not linear, so
the Hessian H of a function with the gradient g becomes H - (g_r / w_r) · w''. Here w_r = ∂w/∂r, and
w'' is the Hessian of w.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from stressrel.distributions.family import Family, Parametric
from stressrel.inference.general.space import Space, Unknown
from stressrel.inference.general.start import failure_rows, large_steps
from stressrel.numerics import EVERY, Array, Members, pick, quiet, weighted_sum, zero_where_finite
from stressrel.numerics.axes import LINEAR
from stressrel.numerics.maxima import Derivatives, Differentiable, Objective, projected
from stressrel.numerics.roots import solve, with_slope

STEP = 1e-3  # the change in w for a numerical derivative
# To see what a parameter does, it is swept over a wide range at three values of the others.
SWEEP = np.linspace(-15, 15, 61)[:, None]
TRIALS = np.array([0.3, -0.4, 0.9])


@lru_cache  # It is bounded, since each task brings a worker a new copy of the family.
@quiet
def locating_parameters(family: Family) -> dict[int, float]:
    """The positions of the parameters that take F at a fixed time all the way from 0 to 1.

    Each comes with 1 if F rises with the parameter on its axis, and with -1 if it falls.
    """
    trial = {parameter.name: TRIALS for parameter in family.parameters}
    middle, directions = Parametric.of(family, trial).at(np.zeros(1)), {}
    for position, parameter in enumerate(family.parameters):
        values = np.tile(np.sinh(SWEEP) if parameter.axis is LINEAR else SWEEP, len(TRIALS))
        cdf = Parametric.of(family, trial | {parameter.name: values}).cdf(middle)
        signs = np.sign(cdf[-1] - cdf[0])
        rises = np.diff(cdf, axis=0) * signs
        sweeps = (rises > -1e-9).all() and (rises.sum(axis=0) > 0.99).all()
        if sweeps and parameter.name != family.threshold:
            directions[position] = float(signs[0])
    return directions


class Replacement(NamedTuple):
    """A parameter whose place is taken by w at the time x."""

    variable: int  # its position in the group
    row: int  # the parameter's row in a point
    x: Array  # (batch,): the middle failure
    length: Array  # (batch,): the change in the parameter that adds about 1 to w
    by_formula: bool  # whether the family can solve for it; w is then the family's rough one


@dataclass(frozen=True, eq=False)
class Reparameterisation:
    """The map between these coordinates and the points of a space."""

    space: Space
    origin: Array  # (parameters, batch): a point near those that will be asked for

    def _replaceable(self) -> Iterator[tuple[int, int]]:
        """The pairs (variable, row) of the parameters that w replaces.

        A variable has at most one, and has none if it has only one free parameter.
        """
        unknowns = self.space.unknowns
        for variable, rows in enumerate(self.space.rows):
            family = self.space.group.variables[variable].family
            not_common = {
                family.position(unknowns[row].parameter.name): row
                for row in rows
                if len(unknowns[row].variables) == 1 and type(unknowns[row]) is Unknown
            }
            if len(rows) > 1 and not family.has_slow_tails:
                usable = [not_common[p] for p in locating_parameters(family) if p in not_common]
                if usable:
                    yield variable, usable[0]

    @cached_property
    def _steps_of_space(self) -> Array:
        return large_steps(self.space, self.origin, np.arange(self.origin.shape[1]))

    @cached_property
    def _replacements(self) -> list[Replacement]:
        replacements = []
        for variable, row in self._replaceable():
            sample = self.space.group.samples[variable]
            x = np.take_along_axis(sample.x, failure_rows(sample, 3)[1:2], axis=0)[0]
            by_formula = row == self.space.first_row(variable)
            trial = Replacement(variable, row, x, 0.01 * self._steps_of_space[row], by_formula)
            length = trial.length / self._slope(trial, self.origin, EVERY)
            replacements.append(trial._replace(length=length))
        return replacements

    @cached_property
    def _exact(self) -> bool:
        """Whether each w has exact derivatives.

        A family that can solve for its first parameter has them only for its rough w, which is used
        only if that parameter is the one replaced.
        """
        return self.space.has_derivatives and all(
            row == self.space.first_row(variable)
            or not self.space.group.variables[variable].family.can_solve_first
            for variable, row in self._replaceable()
        )

    @cached_property
    def large_steps(self) -> Array:
        """A large step in each of these coordinates, with the shape (parameters, batch)."""
        steps = self._steps_of_space.copy()
        steps[[replaced.row for replaced in self._replacements]] = 1
        return steps

    @cached_property
    def start(self) -> Array:
        """The origin, in these coordinates."""
        start = self.origin.copy()
        for replaced in self._replacements:
            start[replaced.row] = self._w(replaced, self.origin, 0, EVERY)
        return start

    def _w(
        self, replaced: Replacement, point: Array, lengths: Array | float, members: Members
    ) -> Array:
        """w, after the parameter has moved from the point by so many of its lengths."""
        moved = point.copy()
        moved[replaced.row] += lengths * pick(replaced.length, members)
        distribution = self.space.distribution(replaced.variable, moved, members)
        family = distribution.family
        standardise = family.rough_standardise if replaced.by_formula else family.standardise
        return standardise(pick(replaced.x, members), *distribution.coordinates)

    def _slope(self, replaced: Replacement, point: Array, members: Members) -> Array:
        """The change in w for one length of the parameter."""
        below, above = (self._w(replaced, point, step, members) for step in (-STEP, STEP))
        return (above - below) / (2 * STEP)

    def point(self, coordinates: Array, members: Array, persist: bool = True) -> Array:
        """The point of the space that has these coordinates.

        Where the family's `solve_for` fails, a slower search takes over. Without `persist`, that
        search is skipped and the point is NaN.
        """
        point = coordinates.copy()
        for replaced in self._replacements:
            row, w = replaced.row, coordinates[replaced.row]
            if replaced.by_formula:
                x = pick(replaced.x, members)
                point[row] = self.space.solve_first(row, x, w, point, members)
            else:
                point[row] = pick(self.origin[row], members)
                point[row] = self._searched(w, replaced, point, members, persist)
        return point

    def _searched(
        self, w: Array, replaced: Replacement, point: Array, members: Array, persist: bool
    ) -> Array:
        """The value of the parameter that gives this w. The search starts from the point's."""
        start = point[replaced.row]
        value = np.full_like(start, np.nan)
        if self._exact:
            distribution = self.space.distribution(replaced.variable, point, members)
            family, values = distribution.family, distribution.coordinates
            position = family.position(self.space.unknowns[replaced.row].parameter.name)
            value = family.solve_for(position, pick(replaced.x, members), w, values)
        hard = np.flatnonzero(~np.isfinite(value) & np.isfinite(point.sum(axis=0) + w))
        if persist and hard.size:
            distance = self._distance_to(w[hard], replaced, point[:, hard], members[hard])
            value[hard] = start[hard] + distance
        return value

    def _distance_to(self, w: Array, replaced: Replacement, point: Array, members: Array) -> Array:
        """How far the parameter must move from the point to give this w."""

        def shortfall(lengths: Array, among: Members) -> Array:
            return w[among] - self._w(replaced, pick(point, among), lengths, members[among])

        start = zero_where_finite(point.sum(axis=0))
        lengths = solve(with_slope(shortfall), start, stride=50, reach=1e6, tolerance=1e-5)
        return lengths * pick(replaced.length, members)

    def log_jacobian(self, point: Array, members: Array) -> Array:
        """What must be added to a log density of points to make it one of these coordinates."""
        slopes = (
            self._slope(replaced, point, members) / pick(replaced.length, members)
            for replaced in self._replacements
        )
        return -sum((np.log(np.abs(slope)) for slope in slopes), np.zeros(1))

    def carry(self, objective: Objective, is_density: bool) -> Objective:
        """Turn a function of points into a function of these coordinates."""

        exact = isinstance(objective, Differentiable) and self._exact

        def carried(coordinates: Array, members: Array) -> Array:
            point = self.point(coordinates, members, persist=not exact)
            value = objective(point, members)
            return value + self.log_jacobian(point, members) if is_density else value

        if exact and isinstance(objective, Differentiable):
            return Differentiable(carried, partial(self._derivatives, objective))
        return carried

    def _derivatives(
        self, objective: Differentiable, coordinates: Array, axes: Array, members: Array
    ) -> Derivatives:
        space, point = self.space, self.point(coordinates, members, persist=False)
        value, gradient, hessian = objective.along_axes(point, None, members)
        moves = axes.copy()  # of the point, along each axis
        for variable, row, x, *_ in self._replacements:
            distribution = space.distribution(variable, point, members)
            w = distribution.expansion("w", pick(x, members), space.positions[variable])
            slopes, bend = space.stacked(variable, w, point)
            hessian -= gradient[row] / slopes[row] * bend
            moves[row] += (axes[row] - weighted_sum(slopes[:, None], axes)) / slopes[row]
        return value, *projected(gradient, hessian, moves)
