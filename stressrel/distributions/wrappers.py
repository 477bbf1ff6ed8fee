"""Laws that are made from another: cut off at either end, or one of several draws by its rank."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stressrel.distributions.standard import Law
from stressrel.numerics import Array
from stressrel.numerics.special import betaincinv, log_choose, log_complement

LOG_HALF = -np.log(2)
LOG_EPSILON = -36.0


@dataclass(frozen=True)
class Truncated(Law):
    """A law, given that w lies between `low` and `high`."""

    law: Law
    low: float
    high: float

    @property
    def ends(self) -> tuple[float, float]:
        return self.low, self.high

    @cached_property
    def log_mass(self) -> float:
        """Of what is kept."""
        return float(self._log_between(np.array([self.low]), np.array([self.high]))[0])

    def _log_between(self, low: Array, high: Array) -> Array:
        """log P(low < W < high), as a difference within the smaller tail."""
        beyond, before = self.law.log_sf(low), self.law.log_cdf(high)
        outer = np.minimum(beyond, before)
        inner = np.where(beyond < before, self.law.log_sf(high), self.law.log_cdf(low))
        between = outer + log_complement(np.minimum(inner - outer, 0))
        return np.where((low >= high) | (outer == -np.inf), -np.inf, between)

    def _log_tails(self, w: Array) -> tuple[Array, Array]:
        w = np.clip(w, self.low, self.high)
        below = self._log_between(np.array([self.low]), w) - self.log_mass
        above = self._log_between(w, np.array([self.high])) - self.log_mass
        return (
            np.where(below < above, below, log_complement(above)),
            np.where(below < above, log_complement(below), above),
        )

    def log_pdf(self, w: Array) -> Array:
        outside = (w < self.low) | (w > self.high)
        return np.where(outside, -np.inf, self.law.log_pdf(w) - self.log_mass)

    def log_sf(self, w: Array) -> Array:
        return self._log_tails(w)[1]

    def log_cdf(self, w: Array) -> Array:
        return self._log_tails(w)[0]

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        cut_below = self.law.log_cdf(np.array([self.low]))
        cut_above = self.law.log_sf(np.array([self.high]))
        log_cdf = np.logaddexp(cut_below, self.log_mass + log_complement(-cumulative_hazard))
        log_sf = np.logaddexp(cut_above, self.log_mass - cumulative_hazard)
        hazard = -np.where(log_cdf < LOG_HALF, log_complement(log_cdf), log_sf)
        return np.clip(self.law.at_hazard(hazard), self.low, self.high)


@dataclass(frozen=True)
class Largest(Law):
    """The largest of `count` draws, with F^count: what decides under repeated loads."""

    law: Law
    count: int

    @property
    def ends(self) -> tuple[float, float]:
        return self.law.ends

    def log_pdf(self, w: Array) -> Array:
        return self.law.log_pdf(w) + (self.count - 1) * self.law.log_cdf(w) + np.log(self.count)

    def log_sf(self, w: Array) -> Array:
        union = self.law.log_sf(w) + np.log(self.count)  # exact once it is small
        return np.where(union < LOG_EPSILON, union, log_complement(self.log_cdf(w)))

    def log_cdf(self, w: Array) -> Array:
        return self.count * self.law.log_cdf(w)

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        return self.law.at_hazard(-log_complement(log_complement(-cumulative_hazard) / self.count))


@dataclass(frozen=True)
class OrderStatistic(Law):
    """The s-th largest of k draws from a law: the load that an s-out-of-k system withstands."""

    law: Law
    s: int
    k: int

    @property
    def ends(self) -> tuple[float, float]:
        return self.law.ends

    def _log_binomial(self, w: Array, survivors: range) -> Array:
        """log P(the number of draws above w is one of `survivors`)."""
        log_sf, log_cdf = (np.maximum(f(w), -1e300) for f in (self.law.log_sf, self.law.log_cdf))
        total = np.full_like(w, -np.inf)
        for i in survivors:
            term = log_choose(self.k, np.array(i)) + i * log_sf + (self.k - i) * log_cdf
            total = np.logaddexp(total, term)
        return np.minimum(total, 0)

    def log_pdf(self, w: Array) -> Array:
        others = OrderStatistic(self.law, self.s, self.k - 1)
        around = others._log_binomial(w, range(self.s - 1, self.s))
        return self.law.log_pdf(w) + around + np.log(self.k)

    def log_sf(self, w: Array) -> Array:
        return self._log_binomial(w, range(self.s, self.k + 1))

    def log_cdf(self, w: Array) -> Array:
        return self._log_binomial(w, range(self.s))

    def cdf(self, w: Array) -> Array:
        return np.exp(self.log_cdf(w))

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        rank = self.k - self.s + 1
        cdf = betaincinv(rank, self.s, -np.expm1(-cumulative_hazard))
        sf = betaincinv(self.s, rank, np.exp(-cumulative_hazard))
        return self.law.at_hazard(np.where(cdf < 0.5, -np.log1p(-cdf), -np.log(sf)))
