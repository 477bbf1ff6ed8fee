"""The standard distributions, which have no parameters.

Every other distribution is one of them, seen through a transform of time. For example, a Weibull
time t gives w = log(rate) + shape · log t, which follows the smallest extreme value distribution.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.numerics import Array
from stressrel.numerics.special import (
    erfcx,
    expit,
    log_complement,
    log_ndtr,
    log_sum_exp,
    ndtr,
    ndtri_exp,
    other_tail,
    softplus,
)


class StandardDistribution(Distribution):
    """A distribution without parameters. It is its own standard, so x and w are the same."""

    @property
    def standard(self) -> Distribution:
        return self

    def standardise(self, x: Array) -> Array:
        return x

    def at(self, w: Array) -> Array:
        return w

    @abstractmethod
    def log_sf(self, w: Array) -> Array: ...

    @abstractmethod
    def log_cdf(self, w: Array) -> Array: ...

    @abstractmethod
    def at_hazard(self, cumulative_hazard: Array) -> Array: ...

    def logit_below(self, gap: Array) -> Array:
        """logit P(W1 - W2 < gap) for two independent draws.

        The default suits the extreme value distributions, whose difference is logistic.
        """
        return gap


class SufficientStandard(StandardDistribution):
    """A standard whose shift has a sufficient statistic: a single sum over the failures."""

    @abstractmethod
    def log_pdf_slopes(self, w: Array) -> tuple[Array, Array]:
        """The first two derivatives of the log density, which peaks at zero."""

    def hazard(self, w: Array) -> Array:
        return np.exp(self.log_pdf(w) - self.log_sf(w))

    def log_sf_slopes(self, w: Array) -> tuple[Array, Array]:
        """The first two derivatives of log S."""
        hazard = self.hazard(w)
        return -hazard, np.where(hazard > 0, -hazard * (hazard + self.log_pdf_slopes(w)[0]), 0)

    @abstractmethod
    def best_shift(self, g: Array, sample: Sample) -> Array:
        """The shift a that maximises Σ log f(g + a) over the failures."""


class SmallestExtreme(SufficientStandard):
    """S(w) = exp(-e^w): a shift multiplies the hazard."""

    def log_pdf(self, w: Array) -> Array:
        return w + self.log_sf(w)

    def log_sf(self, w: Array) -> Array:
        return np.negative(np.exp(w))

    def log_cdf(self, w: Array) -> Array:
        return -np.exp(other_tail(w))

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        return np.log(cumulative_hazard)

    def log_pdf_slopes(self, w: Array) -> tuple[Array, Array]:
        return -np.expm1(w), -np.exp(w)

    def best_shift(self, g: Array, sample: Sample) -> Array:
        return np.log(sample.failures) - log_sum_exp(g + np.log(sample.failed))


@dataclass(frozen=True)
class Mirrored(StandardDistribution):
    """The distribution of -w, where w follows the standard `base`."""

    base: Distribution

    @property
    def ends(self) -> Array:
        return -self.base.ends[::-1]

    def log_pdf(self, w: Array) -> Array:
        return self.base.log_pdf(-w)

    def log_sf(self, w: Array) -> Array:
        return self.base.log_cdf(-w)

    def log_cdf(self, w: Array) -> Array:
        return self.base.log_sf(-w)

    def sf(self, w: Array) -> Array:
        return self.base.cdf(-w)

    def cdf(self, w: Array) -> Array:
        return self.base.sf(-w)

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        return -self.base.at_hazard(-log_complement(-cumulative_hazard))


class LargestExtreme(Mirrored, SufficientStandard):
    """F(w) = exp(-e^-w), the mirror image of the smallest extreme value."""

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        return -other_tail(np.log(cumulative_hazard))

    def log_pdf_slopes(self, w: Array) -> tuple[Array, Array]:
        return np.expm1(-w), -np.exp(-w)

    def best_shift(self, g: Array, sample: Sample) -> Array:
        return -SMALLEST_EXTREME.best_shift(-g, sample)


class Gaussian(SufficientStandard):
    """The standard normal distribution."""

    def log_pdf(self, w: Array) -> Array:
        return -0.5 * (w * w + np.log(2 * np.pi))

    def log_sf(self, w: Array) -> Array:
        return log_ndtr(-w)

    def log_cdf(self, w: Array) -> Array:
        return log_ndtr(w)

    def sf(self, w: Array) -> Array:
        return ndtr(-w)

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        return -ndtri_exp(-cumulative_hazard)

    def log_pdf_slopes(self, w: Array) -> tuple[Array, Array]:
        return -w, np.broadcast_to(-1.0, w.shape)

    def hazard(self, w: Array) -> Array:
        return np.sqrt(2 / np.pi) / erfcx(w * 0.5**0.5)

    def best_shift(self, g: Array, sample: Sample) -> Array:
        return -sample.over_failures(g) / sample.failures

    def logit_below(self, gap: Array) -> Array:
        return log_ndtr(gap / 2**0.5) - log_ndtr(-gap / 2**0.5)


class Logistic(StandardDistribution):
    """F(w) = 1 / (1 + e^-w)."""

    def log_pdf(self, w: Array) -> Array:
        return -np.abs(w) - 2 * np.log1p(np.exp(-np.abs(w)))

    def log_sf(self, w: Array) -> Array:
        return np.negative(softplus(w))

    def log_cdf(self, w: Array) -> Array:
        return self.log_sf(-w)

    def sf(self, w: Array) -> Array:
        return expit(-w)

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        return cumulative_hazard + np.log(-np.expm1(-cumulative_hazard))

    def logit_below(self, gap: Array) -> Array:
        """The odds are (e^gap - 1 - gap) / (e^-gap - 1 + gap), which is 0/0 at no gap."""
        d = np.abs(gap)
        exact = d + np.log((-np.expm1(-d) - d * np.exp(-d)) / (np.expm1(-d) + d))
        return np.where(d < 1e-3, gap * 2 / 3, np.sign(gap) * exact)


SMALLEST_EXTREME = SmallestExtreme()
LARGEST_EXTREME = LargestExtreme(SMALLEST_EXTREME)
GAUSSIAN, LOGISTIC = Gaussian(), Logistic()
