"""Distributions that are made from several independent ones.

    Sum       P(A + B < t) = P(A < t - B), which is an integral like that for R
    AtLeast   The s-th largest is above t if at least s of the parts are. For s = 1 it is the
              maximum, whose F is the product of the parts'. For the minimum the same holds of S.

Neither has a quantile in closed form. So the integral for R runs over the other side if it can.
"""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Self

import numpy as np

from stressrel.distributions.base import Distribution
from stressrel.distributions.overlap import logit_below
from stressrel.distributions.quantiles import searched_quantile
from stressrel.distributions.standard import SMALLEST_EXTREME
from stressrel.distributions.wrappers import Affine
from stressrel.numerics import Array, Members, pick
from stressrel.numerics.special import log_softplus, log_sum_exp

STEP = 1e-4  # of the differences that give the density, as a share of the spread


@dataclass(frozen=True, eq=False)
class Combination(Distribution):
    """A function of independent `parts`. Its x is the time itself, and its w is log H."""

    parts: tuple[Distribution, ...]

    @abstractmethod
    def logit_cdf(self, time: Array) -> Array: ...

    @abstractmethod
    def _middle(self, medians: Array) -> Array:
        """Roughly the median, from those of the parts, which have the shape (parts, batch)."""

    @cached_property
    def middle_and_spread(self) -> tuple[Array, Array]:
        """Roughly the median, and the largest interquartile range among the parts."""
        quartiles = [part.quantile(np.array([[0.25], [0.5], [0.75]])) for part in self.parts]
        low, medians, high = np.stack(np.broadcast_arrays(*quartiles), axis=1)
        return self._middle(medians), (high - low).max(axis=0)

    @property
    def standard(self) -> Distribution:
        return SMALLEST_EXTREME

    def standardise(self, x: Array) -> Array:
        return log_softplus(self.logit_cdf(x))

    def at(self, w: Array) -> Array:
        return searched_quantile(_ByMember(self), w, [np.arange(self.size) * 1.0])

    def log_pdf(self, x: Array) -> Array:
        """f = S · H · dw/dx. Unlike F, w is close to a straight line in both tails."""
        step = STEP * self.middle_and_spread[1]
        below, above = self.standardise(x - step), self.standardise(x + step)
        log_pdf = self.standard.log_pdf((below + above) / 2) + np.log((above - below) / (2 * step))
        return np.where(np.isnan(log_pdf), -np.inf, log_pdf)

    @property
    def size(self) -> int:
        return max(part.size for part in self.parts)

    @property
    def exists(self) -> Array:
        return reduce(np.logical_and, (part.exists for part in self.parts))

    def take(self, members: Members) -> Self:
        return replace(self, parts=tuple(part.take(members) for part in self.parts))

    @property
    def has_quick_quantile(self) -> bool:
        return False

    @property
    def lost_chance(self) -> float:
        return sum(part.lost_chance for part in self.parts)

    @property
    def careful(self) -> Self:
        return replace(self, parts=tuple(part.careful for part in self.parts))


@dataclass(frozen=True, eq=False)
class Sum(Combination):
    """The sum of two parts."""

    rough: bool = False  # whether its integrals need only four digits

    def logit_cdf(self, time: Array) -> Array:
        time, members = np.broadcast_arrays(time, np.arange(self.size))
        logit, finite = time * 1.0, np.isfinite(time)
        if finite.any():
            first, second = (part.take(members[finite]) for part in self.parts)
            logit[finite] = logit_below(first, Affine(second, -1, time[finite]), rough=self.rough)
        return logit

    def _middle(self, medians: Array) -> Array:
        return medians.sum(axis=0)

    @property
    def regular(self) -> bool:
        return all(part.regular for part in self.parts)


@dataclass(frozen=True, eq=False)
class AtLeast(Combination):
    """The s-th largest of the parts."""

    s: int

    def logit_cdf(self, time: Array) -> Array:
        # Entry i is the log of the chance that exactly i of the parts so far exceed the time.
        log_chances: list[Array | float] = [0.0]
        for part in self.parts:
            w = part.standardise_time(time)
            stay = [*(log_chance + part.standard.log_cdf(w) for log_chance in log_chances), -np.inf]
            rise = [-np.inf, *(log_chance + part.standard.log_sf(w) for log_chance in log_chances)]
            log_chances = list(map(np.logaddexp, stay, rise))
        by_count = np.array(np.broadcast_arrays(*log_chances))
        return log_sum_exp(by_count[: self.s]) - log_sum_exp(by_count[self.s :])

    def _middle(self, medians: Array) -> Array:
        return np.sort(medians, axis=0)[-self.s]

    @property
    def regular(self) -> bool:
        """It never is, since a narrow part beside a wide one makes F rise almost in a step."""
        return False


@dataclass(frozen=True)
class _ByMember:
    """A combination, posing as a family so that its quantiles can be searched for.

    The search selects members by indexing a family's coordinates. So the one coordinate here is the
    member's index, as a float.
    """

    combination: Combination

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        return self.combination.take(coordinates[0].astype(int)).log_pdf(x)

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        return self.combination.take(coordinates[0].astype(int)).log_sf(x)

    def within_support(self, y: Array, *coordinates: Array) -> tuple[Array, float]:
        return pick(self.combination.middle_and_spread[0], coordinates[0].astype(int)) + y, 0

    def unit(self, *coordinates: Array) -> Array:
        return pick(self.combination.middle_and_spread[1], coordinates[0].astype(int))
