"""Distributions that are made from one other.

`Affine` moves the values, and leaves the probabilities alone. The others leave the values alone,
and change the probabilities:

    Truncated        f(t) / P(low < T < high), between the limits
    Largest          F(t)^n, for the largest of n draws
    OrderStatistic   S(t) = Σ C(k, i) S^i F^(k - i) over i = s … k, for the s-th largest of k draws
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from stressrel.distributions.base import Distribution, log_between
from stressrel.distributions.standard import SMALLEST_EXTREME, Mirrored
from stressrel.numerics import Array, Members, pick
from stressrel.numerics.axes import Axis
from stressrel.numerics.special import betaincinv, log_choose, log_complement

LOG_HALF = -np.log(2)
LOG_EPSILON = -36.0  # A smaller probability is lost in the rounding of 1.


@dataclass(frozen=True, eq=False)
class Constant(Distribution):
    """One value, such as a design load."""

    value: float

    @property
    def standard(self) -> Distribution:
        return SMALLEST_EXTREME

    def standardise(self, x: Array) -> Array:
        return np.where(x < self.value, -np.inf, np.inf)

    def at(self, w: Array) -> Array:
        return np.full(np.shape(w), self.value)

    def log_pdf(self, x: Array) -> Array:
        return np.where(x == self.value, np.inf, -np.inf)


@dataclass(frozen=True, eq=False)
class Wrapper(Distribution):
    """A distribution that is made from `base`, and by default has its batch and its traits."""

    base: Distribution

    @property
    def size(self) -> int:
        return self.base.size

    @property
    def exists(self) -> Array:
        return self.base.exists

    def take(self, members: Members) -> Self:
        return replace(self, base=self.base.take(members))

    @property
    def may_have_ends(self) -> bool:
        return self.base.may_have_ends

    @property
    def has_quick_quantile(self) -> bool:
        return self.base.has_quick_quantile

    @property
    def regular(self) -> bool:
        return self.base.regular

    @property
    def lost_chance(self) -> float:
        return self.base.lost_chance

    @property
    def careful(self) -> Self:
        return self if self.regular else replace(self, base=self.base.careful)


@dataclass(frozen=True, eq=False)
class Affine(Wrapper):
    """shift + factor · T. Its axis is the time itself, whatever that of T is."""

    factor: float
    shift: Array  # (batch,)

    @cached_property
    def standard(self) -> Distribution:
        return self.base.standard if self.factor > 0 else Mirrored(self.base.standard)

    def _base_time(self, x: Array) -> Array:
        return (x - self.shift) / self.factor

    def standardise(self, x: Array) -> Array:
        return np.sign(self.factor) * self.base.standardise_time(self._base_time(x))

    def at(self, w: Array) -> Array:
        return self.shift + self.factor * self.base.axis.decode(
            self.base.at(np.sign(self.factor) * w)
        )

    def log_pdf(self, x: Array) -> Array:
        axis, time = self.base.axis, self._base_time(x)
        log_pdf = self.base.log_pdf(axis.encode_within(time)) + axis.log_jacobian(time)
        return np.where(np.isnan(log_pdf), -np.inf, log_pdf - np.log(abs(self.factor)))

    @property
    def size(self) -> int:
        return max(self.base.size, self.shift.size)

    @property
    def exists(self) -> Array:
        return self.base.exists & ~np.isnan(self.shift)

    def take(self, members: Members) -> Self:
        return replace(self, base=self.base.take(members), shift=pick(self.shift, members))

    @property
    def ends(self) -> Array:
        return self.standard.ends

    @property
    def may_have_ends(self) -> bool:
        return True


def moved(distribution: Distribution, factor: float = 1.0, shift: float = 0.0) -> Distribution:
    """shift + factor · T."""
    if isinstance(distribution, Constant):
        return Constant(shift + factor * distribution.value)
    return Affine(distribution, factor, np.array([shift]))


@dataclass(frozen=True, eq=False)
class Reweighted(Wrapper):
    """A wrapper that keeps the x and the w of its base, and changes their probabilities.

    Its standard is the same wrapper around the base's standard.
    """

    @property
    def axis(self) -> Axis:
        return self.base.axis

    @cached_property
    def standard(self) -> Distribution:
        return self if self.base.standard is self.base else self._on(self.base.standard)

    def _on(self, standard: Distribution) -> Self:
        """The same change, made to the base's standard."""
        return replace(self, base=standard)

    def standardise(self, x: Array) -> Array:
        return self.base.standardise(x)

    def at(self, w: Array) -> Array:
        return self.base.at(w)

    @property
    def ends(self) -> Array:
        return self.base.ends


@dataclass(frozen=True, eq=False)
class Truncated(Reweighted):
    """The base, given that its x lies between two limits."""

    limits: Array  # (2, batch)

    def _on(self, standard: Distribution) -> Self:
        w = self.base.careful.standardise(self.limits)
        return replace(self, base=standard, limits=np.where(np.isinf(self.limits), self.limits, w))

    @cached_property
    def log_mass(self) -> Array:
        """The log of the base's probability between the limits."""
        if (standard := self.standard) is not self and isinstance(standard, Truncated):
            return standard.log_mass
        return log_between(self.base, *self.limits)

    def _log_tails(self, x: Array) -> tuple[Array, Array]:
        """log F and log S. The larger is taken from the smaller, to keep its digits."""
        if self.standard is not self:
            w = self.standardise(x)
            return self.standard.log_cdf(w), self.standard.log_sf(w)
        (low, high), x = self.limits, np.clip(x, *self.limits)
        below = log_between(self.base, low, x) - self.log_mass
        above = log_between(self.base, x, high) - self.log_mass
        return (
            np.where(below < above, below, log_complement(above)),
            np.where(below < above, log_complement(below), above),
        )

    def log_pdf(self, x: Array) -> Array:
        outside = (x < self.limits[0]) | (x > self.limits[1])
        return np.where(outside, -np.inf, self.base.log_pdf(x) - self.log_mass)

    def log_sf(self, x: Array) -> Array:
        return self._log_tails(x)[1]

    def log_cdf(self, x: Array) -> Array:
        return self._log_tails(x)[0]

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        if self.standard is not self:
            return super().at_hazard(cumulative_hazard)
        cut_below, cut_above = self.base.log_cdf(self.limits[0]), self.base.log_sf(self.limits[1])
        log_cdf = np.logaddexp(cut_below, self.log_mass + log_complement(-cumulative_hazard))
        log_sf = np.logaddexp(cut_above, self.log_mass - cumulative_hazard)
        hazard = -np.where(log_cdf < LOG_HALF, log_complement(log_cdf), log_sf)
        return np.clip(self.base.at_hazard(hazard), *self.limits)

    @property
    def exists(self) -> Array:
        return self.base.exists & (self.log_mass > -700)

    def take(self, members: Members) -> Self:
        if self.size == 1 == self.limits.shape[1]:  # A copy would lose the cached properties.
            return self
        return replace(self, base=self.base.take(members), limits=pick(self.limits, members))

    @property
    def ends(self) -> Array:
        if self.standard is not self:
            return self.standard.ends
        return np.clip(self.limits, *self.base.ends)

    @property
    def may_have_ends(self) -> bool:
        return True

    @property
    def lost_chance(self) -> float:
        least_mass = np.exp(np.fmin.reduce(self.log_mass))
        return self.base.lost_chance and float(self.base.lost_chance / least_mass)


def truncated(distribution: Distribution, low: float, high: float) -> Truncated:
    """The distribution, given that its time lies between two limits."""
    return Truncated(distribution, distribution.axis.encode_within(np.array([[low], [high]])))


@dataclass(frozen=True, eq=False)
class Largest(Reweighted):
    """The largest of `count` draws, which is the one that matters under repeated loads."""

    count: int

    def log_pdf(self, x: Array) -> Array:
        return self.base.log_pdf(x) + (self.count - 1) * self.base.log_cdf(x) + np.log(self.count)

    def log_sf(self, x: Array) -> Array:
        union = self.base.log_sf(x) + np.log(self.count)  # This bound is exact once it is small.
        return np.where(union < LOG_EPSILON, union, log_complement(self.log_cdf(x)))

    def log_cdf(self, x: Array) -> Array:
        return self.count * self.base.log_cdf(x)

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        return self.base.at_hazard(-log_complement(log_complement(-cumulative_hazard) / self.count))

    @property
    def lost_chance(self) -> float:
        return self.count * self.base.lost_chance


@dataclass(frozen=True, eq=False)
class OrderStatistic(Reweighted):
    """The s-th largest of k draws: the load that an s-out-of-k system just withstands."""

    s: int
    k: int

    def _log_binomial(self, x: Array, draws: int, above: range) -> Array:
        """The log of the chance that, of so many draws, the number above x is in the range."""
        log_sf, log_cdf = (np.maximum(f(x), -1e300) for f in (self.base.log_sf, self.base.log_cdf))
        total = np.full_like(log_sf, -np.inf)
        for i in above:
            term = log_choose(draws, np.array(i)) + i * log_sf + (draws - i) * log_cdf
            total = np.logaddexp(total, term)
        return np.minimum(total, 0)

    def log_pdf(self, x: Array) -> Array:
        others = self._log_binomial(x, self.k - 1, range(self.s - 1, self.s))
        return self.base.log_pdf(x) + others + np.log(self.k)

    def log_sf(self, x: Array) -> Array:
        return self._log_binomial(x, self.k, range(self.s, self.k + 1))

    def log_cdf(self, x: Array) -> Array:
        return self._log_binomial(x, self.k, range(self.s))

    def cdf(self, x: Array) -> Array:
        return np.exp(self.log_cdf(x))

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        rank = self.k - self.s + 1
        cdf = betaincinv(rank, self.s, -np.expm1(-cumulative_hazard))
        sf = betaincinv(self.s, rank, np.exp(-cumulative_hazard))
        return self.base.at_hazard(np.where(cdf < 0.5, -np.log1p(-cdf), -np.log(sf)))

    @property
    def lost_chance(self) -> float:
        return self.k * self.base.lost_chance
