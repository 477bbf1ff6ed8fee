"""The contract of a family: named parameters, and log f, log S, log F and a quantile.

Times are x, on the family's axis. A member is given by its `coordinates`: unless the family says
otherwise, the values of its parameters, each on its own axis.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from stressrel.model.axes import LINEAR, LOG, Axis
from stressrel.model.laws import SMALLEST_EXTREME, Law
from stressrel.numerics import Array, Members, pick
from stressrel.numerics.roots import solve
from stressrel.numerics.special import log_complement

LOWEST, HIGHEST = -700.0, 9.0  # log H, beyond which a quantile is the end of the support


@dataclass(frozen=True)
class Parameter:
    name: str
    axis: Axis = LOG  # its range, and the map from there to the whole line
    shown: bool = True  # whether results list it
    default: float | None = None  # for a truth that leaves it out


class Family(ABC):
    name: str
    axis: Axis = LOG
    parameters: tuple[Parameter, ...]
    aliases: tuple[Parameter, ...] = ()  # each can stand in for the first parameter
    shared: str | None = None  # the parameter that two samples have in common by default
    threshold: str | None = None  # the parameter below which nothing fails
    conjugate: str | None = None  # the parameter that has a conjugate gamma prior
    law: Law = SMALLEST_EXTREME  # of `standardise`
    has_through = False  # whether it defines that method, which spares a search
    has_limit = False  # whether it stays a distribution as the shared parameter goes to zero

    @abstractmethod
    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        """The log density of x."""

    @abstractmethod
    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        """log S, with all its digits also where S is near 1."""

    def log_cdf(self, x: Array, *coordinates: Array) -> Array:
        return log_complement(self.log_sf(x, *coordinates))

    def standardise(self, x: Array, *coordinates: Array) -> Array:
        """w, which follows `law`. In any family log H is a smallest extreme value."""
        return np.log(-self.log_sf(x, *coordinates))

    def at(self, w: Array, *coordinates: Array) -> Array:
        """The quantile, as the x that standardises to w. By default it is searched for."""
        members = np.array(np.broadcast_arrays(*coordinates))
        # The middle of each member comes first, and gives the others their start and their unit.
        unit = np.ones(1)
        if self.axis is LINEAR and not self.threshold:  # the largest parameter hints at the unit
            unit = np.abs(
                [p.axis.decode(v) for p, v in zip(self.parameters, members, strict=True)]
            ).max(axis=0)
        middle, unit = self._invert(np.zeros(1), 0 * members.sum(axis=0), unit, members)
        start = middle + unit * np.clip(w, -8, 2)
        y, _ = self._invert(w, np.where((w > LOWEST) & (w < HIGHEST), start, np.nan), unit, members)
        y = np.where(w <= LOWEST, -np.inf, np.where(w >= HIGHEST, np.inf, y))
        return self.within_support(y, *members)[0]

    def at_hazard(self, cumulative_hazard: Array, *coordinates: Array) -> Array:
        return self.at(self.law.at_hazard(cumulative_hazard), *coordinates)

    def _invert(self, w: Array, start: Array, unit: Array, members: Array) -> tuple[Array, Array]:
        """The y at which log H is w, and dy/dw there."""
        flat = np.array([each.ravel() for each in np.broadcast_arrays(w, start, unit, *members)])
        slopes = np.ones(flat.shape[1])

        def shortfall(steps: Array, among: Members) -> tuple[Array, Array]:
            target, origin, length, *member = flat[:, among]
            x, log_stretch = self.within_support(origin + length * steps, *member)
            log_sf = self.log_sf(x, *member)
            reached = np.log(-log_sf)
            slopes[among] = slope = np.exp(
                self.log_pdf(x, *member) + log_stretch - log_sf - reached
            )
            # Further out the slope is the small difference of two huge logarithms.
            return target - reached, np.where(reached < 2 * HIGHEST, -slope * length, 0)

        steps = solve(
            shortfall, 0 * flat[1], stride=8, reach=np.inf, tolerance=1e-13, residual=1e-5
        )
        return (flat[1] + flat[2] * steps).reshape(start.shape), 1 / slopes.reshape(start.shape)

    def rough_standardise(self, x: Array, *coordinates: Array) -> Array:
        """The w that `through` goes by: near enough to the true one to steer a search."""
        return self.standardise(x, *coordinates)

    def through(self, x: Array, w: Array, *coordinates: Array) -> tuple[Array, ...]:
        """The member that differs in the first parameter alone, and has this rough w at x."""
        raise NotImplementedError

    def within_support(self, y: Array, *coordinates: Array) -> tuple[Array, Array | float]:
        """An x that a member can take for any y, and log dx/dy."""
        if self.threshold is None:
            return y, 0
        threshold = self.parameter(self.threshold).axis.decode(
            self.values(*coordinates)[self.threshold]
        )
        return threshold + np.exp(y), y

    def logit_below(self, stress: "Distribution", strength: "Distribution") -> Array | None:
        """logit P(stress < strength) for two members, if it has a closed form."""
        return None

    def hazard_where(self, w: Array, one: "Distribution", other: "Distribution") -> Array | None:
        """The other member's H where one's standardised value is w, if there is a short way."""
        return None

    def coordinates(self, values: Mapping[str, Array]) -> tuple[Array, ...]:
        """From a value for each parameter, on its axis and under any of its names."""
        return tuple(values[parameter.name] for parameter in self.parameters)

    def values(self, *coordinates: Array) -> dict[str, Array]:
        """The reverse, under every name."""
        return {p.name: value for p, value in zip(self.parameters, coordinates, strict=True)}

    @property
    def names(self) -> list[str]:
        return [each.name for each in (self.parameters[0], *self.aliases, *self.parameters[1:])]

    def parameter(self, name: str) -> Parameter:
        return next(each for each in (*self.parameters, *self.aliases) if each.name == name)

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

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True, eq=False)
class Distribution:
    """A batch of members of one family."""

    family: Family
    coordinates: tuple[Array, ...]

    @classmethod
    def of(cls, family: Family, values: Mapping[str, Array]) -> "Distribution":
        return cls(family, family.coordinates(values))

    @property
    def size(self) -> int:
        return max(int(each.size) for each in self.coordinates)

    @property
    def exists(self) -> Array:
        return np.isfinite(sum(self.coordinates))

    @property
    def values(self) -> dict[str, Array]:
        return self.family.values(*self.coordinates)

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

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        return self.family.at_hazard(cumulative_hazard, *self.coordinates)

    def cumulative_hazard(self, x: Array) -> Array:
        return -self.log_sf(x)

    def cdf(self, x: Array) -> Array:
        return self.family.law.cdf(self.standardise(x))

    def quantile(self, probability: Array) -> Array:
        """The time, in the user's units, by which this share has failed."""
        return self.family.axis.decode(self.at_hazard(-np.log1p(-probability)))

    def take(self, members: Members) -> "Distribution":
        return Distribution(self.family, tuple(pick(each, members) for each in self.coordinates))

    def natural(self, name: str) -> Array:
        """A parameter in the user's terms; NaN if it rounds to the end of its range."""
        axis = self.family.parameter(name).axis
        value = axis.decode(self.values[name])
        return np.where(value == axis.support[0], np.nan, value)

    def parameters(self) -> dict[str, float]:
        """The first member's parameters, under every customary name."""
        shown = [name for name in self.family.names if self.family.parameter(name).shown]
        return {name: float(self.natural(name)[0]) for name in shown}


Distributions = tuple[Distribution, ...]
