"""Exact theory where a single rate is all that is unknown.

After d failures, the true rate is the fitted one times Gamma(d)/d. R is monotone in that rate,
whatever the other side, the system and the loads are. So limits for the rate give limits for R.

A family F = G^a is the mirror image, with the power a in the place of the rate.
"""

from dataclasses import dataclass

import numpy as np

from stressrel.distributions.base import Distribution
from stressrel.distributions.family import Distributions, Parametric
from stressrel.distributions.standard import Mirrored, StandardDistribution
from stressrel.distributions.wrappers import Reweighted
from stressrel.model.estimands import Reliability
from stressrel.model.model import Model
from stressrel.numerics import Array
from stressrel.numerics.quadrature import normal_weights
from stressrel.numerics.roots import solve, with_slope
from stressrel.numerics.special import expit, gammainc, gammaincinv, log_complement, ndtr

SCORES = np.linspace(-7, 7, 141)  # normal scores of Gamma(d): the nodes of a mean over the samples
WEIGHTS = normal_weights(SCORES)


@dataclass(frozen=True)
class OneRate:
    """Exact results for R, where one variable has an unknown rate and a fixed number of failures.

    For `limits` and `unbiased`, `sampled` holds the fitted distributions. The other methods tell
    how these perform over repeated samples, and for them it holds the true distributions.
    """

    model: Model
    reliability: Reliability
    sampled: Distributions
    failures: int

    @property
    def _index(self) -> int:
        """The position of the variable whose rate is unknown."""
        return self.model.estimated[0]

    @property
    def _mirrored(self) -> bool:
        return self.model.families[self._index].reversed_hazards

    @property
    def _sign(self) -> int:
        """1 if R rises with the rate or the power, else -1. A larger rate means smaller values."""
        direction = self.reliability.direction(self.model.sampled[self._index])
        return direction if self._mirrored else -direction

    def _logit(self, log_factor: Array) -> Array:
        """z, with the rate or the power multiplied by a factor."""
        sampled = list(self.sampled)
        intercept, shape = sampled[self._index].coordinates
        moved = intercept + (-log_factor if self._mirrored else log_factor)
        sampled[self._index] = Parametric(sampled[self._index].family, (moved, shape))
        return self.reliability(self.model, tuple(sampled))

    def _log_ratio(self, probability: Array | float) -> Array:
        """A quantile of log(true / fitted)."""
        return np.log(gammaincinv(self.failures, probability) / self.failures)

    def _margins(self, level: float) -> Array:
        """The logs of the factors on the fitted rate that give the lower and upper limits of R."""
        return self._log_ratio((1 + self._sign * np.array([-level, level])) / 2)

    def limits(self, level: float) -> Array:
        """The exact limits of z, with the shape (2, batch)."""
        return np.array([self._logit(margin) for margin in self._margins(level)])

    def fitted_logits(self, margin: float = 0.0) -> Array:
        """The MLE of z, for the sample whose exposure has each of the normal `SCORES`.

        If `margin` is one of the `_margins`, the result is that confidence limit instead.
        """
        return self._logit(margin - self._log_ratio(ndtr(SCORES)))

    def mean_length(self, level: float) -> float:
        """The expected length of the interval for R."""
        lower, upper = (expit(self.fitted_logits(margin)) for margin in self._margins(level))
        return float((WEIGHTS * (upper - lower)).sum())

    def power(self, z: float, level: float) -> float:
        """The chance that the one-sided lower bound reaches z."""
        shortfall = with_slope(lambda x, _: self._sign * (z - self._logit(x)), 1e-4)
        needed = solve(shortfall, np.zeros(1), reach=600, tolerance=1e-8)[0]
        ratio = np.exp(self._margins(2 * level - 1)[0] - needed)
        below = float(gammainc(self.failures, self.failures * ratio))
        return below if self._sign > 0 else 1 - below

    def unbiased(self) -> Array:
        """The UMVUE of R as a logit.

        R is linear in the sampled variable's S, so an unbiased S gives an unbiased R.
        """
        standard: Distribution = _Unbiased(self.failures)
        unbiased = _Restandardised(
            self.sampled[self._index], Mirrored(standard) if self._mirrored else standard
        )
        variables = self.model.named(self.sampled) | {self.model.sampled[self._index]: unbiased}
        return self.reliability.event.logit(variables)


@dataclass(frozen=True, eq=False)
class _Restandardised(Reweighted):
    """The base distribution, changed so that its standardised value w follows `other`."""

    other: Distribution

    @property
    def standard(self) -> Distribution:
        return self.other

    @property
    def ends(self) -> Array:
        return self.other.ends

    def log_pdf(self, x: Array) -> Array:
        w = self.standardise(x)
        return self.base.log_pdf(x) + self.other.log_pdf(w) - self.base.standard.log_pdf(w)


@dataclass(frozen=True)
class _Unbiased(StandardDistribution):
    """S = (1 - e^w/d)^(d - 1). With the fitted w, it is an unbiased estimate of the true S."""

    failures: int

    @property
    def ends(self) -> Array:
        return np.array([[-np.inf], [np.log(self.failures)]])

    def _log_rest(self, w: Array) -> Array:
        """log(1 - e^w/d)."""
        return log_complement(np.minimum(w - self.ends[1], 0))

    def log_pdf(self, w: Array) -> Array:
        d = self.failures
        return np.where(
            w < self.ends[1], np.log1p(-1 / d) + w + (d - 2) * self._log_rest(w), -np.inf
        )

    def log_sf(self, w: Array) -> Array:
        return (self.failures - 1) * self._log_rest(w)

    def log_cdf(self, w: Array) -> Array:
        return log_complement(self.log_sf(w))

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        return self.ends[1] + log_complement(-cumulative_hazard / (self.failures - 1))
