"""A family turns parameters into a distribution.

To define one, name its parameters and give log f and log S. Times are x, on the family's axis. The
parameters come as `coordinates`: an array for each, with a value for each member of the batch.
Unless the family says otherwise, a coordinate is the parameter on its own axis, such as log scale.

A family may also write those functions as expressions, in `formulas`. The general engine then has
exact derivatives, and is several times as fast.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from stressrel.distributions.base import LOST_TAIL, Distribution
from stressrel.distributions.closed_form import (
    ClosedForm,
    Part,
    evaluated,
    expanded,
    parameter,
    solved_for,
)
from stressrel.distributions.interpolated import Interpolated
from stressrel.distributions.quantiles import searched_quantile
from stressrel.distributions.standard import SMALLEST_EXTREME, StandardDistribution
from stressrel.numerics import Array, Members, pick
from stressrel.numerics.axes import LINEAR, LOG, Axis
from stressrel.numerics.expansion import Expansion
from stressrel.numerics.newton import newton
from stressrel.numerics.special import log_complement
from stressrel.numerics.symbolic.expression import Expression, X


@dataclass(frozen=True)
class Parameter:
    """One parameter of a family, under one name."""

    name: str
    axis: Axis = LOG  # its range, and the map from there to the whole line
    shown: bool = True  # whether results list it
    default: float | None = None  # its true value in a study that gives none


class Family(ABC):
    """The functions of a family of distributions, and the traits that other code asks about."""

    name: str
    axis: Axis = LOG
    parameters: tuple[Parameter, ...]
    aliases: tuple[Parameter, ...] = ()  # each can stand in for the first parameter
    shared: str | None = None  # the parameter that two samples have in common by default
    threshold: str | None = None  # the parameter below which nothing fails
    conjugate: str | None = None  # the parameter that has a conjugate gamma prior
    standard: StandardDistribution = SMALLEST_EXTREME  # the distribution of w
    can_solve_first = False  # whether it defines `solve_first`, which spares a search
    has_limit = False  # whether it stays a distribution as the shared parameter goes to zero
    # Whether it is known to have one hump, and functions that keep their digits in both tails. That
    # cannot be assumed of a user's family or SciPy's, so their integrals are checked further.
    regular = True
    moving_ends = False  # whether an end of its support, other than a threshold, can move
    has_slow_tails = False  # whether S costs many times as much as the density
    has_slow_quantile = False  # whether `at` is a search, or costs as much as one

    @abstractmethod
    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        """The log density of x."""

    @abstractmethod
    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        """log S, with all its digits also where S is near 1."""

    def log_cdf(self, x: Array, *coordinates: Array) -> Array:
        return log_complement(self.log_sf(x, *coordinates))

    def standardise(self, x: Array, *coordinates: Array) -> Array:
        """w, which follows `standard`. In any family log H is a smallest extreme value."""
        return np.log(-self.log_sf(x, *coordinates))

    def at(self, w: Array, *coordinates: Array) -> Array:
        """The quantile, as the x that standardises to w. By default it is searched for."""
        return searched_quantile(self, w, coordinates)

    def roughly_at(self, w: Array, *coordinates: Array) -> Array:
        """Like `at`, but right to only about four digits in w, which may be much quicker."""
        return self.at(w, *coordinates)

    def at_hazard(self, cumulative_hazard: Array, *coordinates: Array) -> Array:
        return self.at(self.standard.at_hazard(cumulative_hazard), *coordinates)

    def formulas(self, x: Expression, *values: Expression) -> ClosedForm | None:
        """log f, log S and w as expressions in x and in each of `parameters` on its axis."""
        return None

    @cached_property
    def closed_form(self) -> ClosedForm | None:
        return self.formulas(X, *map(parameter, range(len(self.parameters))))

    @property
    def has_derivatives(self) -> bool:
        """Whether `expansion` may be called."""
        return self.closed_form is not None

    def expansion(
        self, part: Part, x: Array, values: Sequence[Array], free: tuple[int, ...], order: int = 2
    ) -> Expansion:
        """One of its functions, with derivatives in the parameters at the `free` positions.

        `values` has each of `parameters` on its axis. The result is NaN where it cannot be trusted.
        """
        return expanded(getattr(self.closed_form, part), x, values, free, order)

    def solve_for(self, position: int, x: Array, w: Array, values: Sequence[Array]) -> Array:
        """The value of the parameter at `position` that makes `rough_standardise` give w at x.

        It comes from the closed form if that can be solved, and otherwise from Newton's method,
        which gives NaN where it fails. `values` is as in `expansion`, and gives the search its
        start.
        """
        if self.closed_form and (formula := solved_for(self.closed_form.w, position, len(values))):
            return evaluated([formula], x, [*values, w])[0]

        def miss(value: Array, w: Array, x: Array, *values: Array) -> tuple[Array, Array]:
            moved = [*values[:position], value, *values[position + 1 :]]
            reached = self.expansion("w", x, moved, (position,), order=1)
            return reached.value - w, reached.gradient[0]

        return newton(miss, values[position], (w, x, *values))[0]

    def for_resamples(self, *coordinates: Array) -> Distribution:
        """The distribution from which to draw resamples. Its quantiles need only five digits."""
        exact = Parametric(self, coordinates)
        return Interpolated.of(exact) if self.has_slow_quantile else exact

    def rough_standardise(self, x: Array, *coordinates: Array) -> Array:
        """An approximation to w that is near enough to steer a search. `solve_first` uses it."""
        return self.standardise(x, *coordinates)

    def solve_first(self, x: Array, w: Array, *coordinates: Array) -> tuple[Array, ...]:
        """The coordinates, with the first parameter moved until `rough_standardise` is w at x."""
        raise NotImplementedError

    def within_support(self, y: Array, *coordinates: Array) -> tuple[Array, Array | float]:
        """Map any number y to an x within the support, for searches. Also give log dx/dy."""
        if self.threshold is None:
            return y, 0
        threshold = self.parameter(self.threshold).axis.decode(
            self.values(*coordinates)[self.threshold]
        )
        return threshold + np.exp(y), y

    def unit(self, *coordinates: Array) -> Array:
        """A rough guess at the spread of y, the coordinate of `within_support`."""
        if self.axis is not LINEAR or self.threshold or not self.parameters:
            return np.ones(1)
        values = (p.axis.decode(v) for p, v in zip(self.parameters, coordinates, strict=True))
        return np.abs(np.broadcast_arrays(*values)).max(axis=0)

    @property
    def careful(self) -> "Family":
        """The same family with far tails that can be relied on, at whatever cost."""
        return self

    def logit_below(self, stress: "Parametric", strength: "Parametric") -> Array | None:
        """logit P(stress < strength) within this family, if it has a closed form."""
        return None

    def hazard_where(self, w: Array, one: "Parametric", other: "Parametric") -> Array | None:
        """H of `other` at the time where `one` has this w, or None if there is no shortcut."""
        return None

    def coordinates(self, values: Mapping[str, Array]) -> tuple[Array, ...]:
        """The coordinates, from each parameter's value on its axis, under any one of its names."""
        return tuple(values[parameter.name] for parameter in self.parameters)

    def values(self, *coordinates: Array) -> dict[str, Array]:
        """Each parameter's value on its axis, under every one of its names."""
        return {p.name: value for p, value in zip(self.parameters, coordinates, strict=True)}

    @property
    def fixed_support(self) -> bool:
        """Whether all its distributions are sure to have the same support."""
        return not (self.threshold or self.moving_ends)

    @property
    def shared_by_default(self) -> tuple[str, ...]:
        """The parameters that samples of this family have in common, unless the user says not."""
        return (self.shared,) if self.shared else ()

    @property
    def names(self) -> list[str]:
        """The parameters' names, with the aliases directly after the first."""
        return [p.name for p in (self.parameters[0], *self.aliases, *self.parameters[1:])]

    def parameter(self, name: str) -> Parameter:
        return next(p for p in (*self.parameters, *self.aliases) if p.name == name)

    def position(self, name: str) -> int:
        """Which of `parameters` a name stands for."""
        return max(self.names.index(name) - len(self.aliases), 0)

    @property
    def proportional_hazards(self) -> bool:
        """Whether S = S0^rate."""
        return False

    @property
    def reversed_hazards(self) -> bool:
        """Whether F = G^power: the mirror image of proportional hazards."""
        return False

    @property
    def stream_name(self) -> str:
        """The name that a study hashes, with the coordinates, into the key of a random stream.

        Neither may change, or a seed would no longer give the samples behind a published table.
        """
        return self.name

    def __repr__(self) -> str:
        return self.name

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the cached expressions, which cannot be pickled and are quick to rebuild."""
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }


@dataclass(frozen=True, eq=False)
class Parametric(Distribution):
    """A family at given values of its parameters."""

    family: Family
    coordinates: tuple[Array, ...]

    @classmethod
    def of(cls, family: Family, values: Mapping[str, Array]) -> "Parametric":
        """From each parameter's value on its axis, with the shape (batch,)."""
        return cls(family, family.coordinates(values))

    @property
    def axis(self) -> Axis:
        return self.family.axis

    @property
    def standard(self) -> StandardDistribution:
        return self.family.standard

    @property
    def regular(self) -> bool:
        return self.family.regular

    @property
    def may_have_ends(self) -> bool:
        return self.family.moving_ends

    @property
    def lost_chance(self) -> float:
        return 0.0 if self.regular else 2 * LOST_TAIL

    @property
    def size(self) -> int:
        return max(int(coordinate.size) for coordinate in self.coordinates)

    @property
    def exists(self) -> Array:
        return np.isfinite(sum(self.coordinates))

    @property
    def values(self) -> dict[str, Array]:
        return self.family.values(*self.coordinates)

    @property
    def careful(self) -> "Parametric":
        return Parametric(self.family.careful, self.coordinates)

    def log_pdf(self, x: Array) -> Array:
        return self.family.log_pdf(x, *self.coordinates)

    def log_sf(self, x: Array) -> Array:
        return self.family.log_sf(x, *self.coordinates)

    def log_cdf(self, x: Array) -> Array:
        return self.family.log_cdf(x, *self.coordinates)

    def standardise(self, x: Array) -> Array:
        return self.family.standardise(x, *self.coordinates)

    def at(self, w: Array) -> Array:
        return self.family.at(w, *self.coordinates)

    def roughly_at(self, w: Array) -> Array:
        return self.family.roughly_at(w, *self.coordinates)

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        return self.family.at_hazard(cumulative_hazard, *self.coordinates)

    def expansion(self, part: Part, x: Array, free: tuple[int, ...], order: int = 2) -> Expansion:
        by_name = self.values
        values = [by_name[parameter.name] for parameter in self.family.parameters]
        return self.family.expansion(part, x, values, free, order)

    def for_resamples(self) -> Distribution:
        return self.family.for_resamples(*self.coordinates)

    def cdf(self, x: Array) -> Array:
        return self.standard.cdf(self.standardise(x))

    def sf(self, x: Array) -> Array:
        return self.standard.sf(self.standardise(x))

    def take(self, members: Members) -> "Parametric":
        return Parametric(self.family, tuple(pick(array, members) for array in self.coordinates))

    def natural(self, name: str) -> Array:
        """A parameter in the user's terms; NaN if it rounds to the end of its range."""
        axis = self.family.parameter(name).axis
        value = axis.decode(self.values[name])
        return value if axis.includes_low else np.where(value == axis.support[0], np.nan, value)

    def parameters(self) -> dict[str, float]:
        """The first member's parameters, under every customary name."""
        shown = [name for name in self.family.names if self.family.parameter(name).shown]
        return {name: float(self.natural(name)[0]) for name in shown}


Distributions = tuple[Parametric, ...]  # one for each sampled variable
