"""The one distribution type.

A `Distribution` is a batch of distributions, such as the fits to 500 data sets, or their posterior
draws. Each one is a member of the batch. A time t is seen in three ways:

    t  --axis.encode-->  x  --standardise-->  w

x ranges over the whole line; for a positive lifetime it is log t. w follows a `standard`
distribution that does not depend on the parameters. For a normal w = (t - mean) / sd, and for any
distribution w = log H will do, where H = -log S is the cumulative hazard. Integrals place their
nodes in w, so the same nodes suit every member of the batch.

The methods take x or w with the shape (..., batch), where a batch of 1 stands for every member.
A family turns parameters into a distribution (`family.py`). The wrappers and the combinations take
distributions and return one, so they can be nested in any order.
"""

from abc import ABC, abstractmethod

import numpy as np

from stressrel.numerics import Array, Members
from stressrel.numerics.axes import LINEAR, Axis
from stressrel.numerics.special import log_complement, log_ndtr

LOST_TAIL = 1e-12  # a tail probability below which a formula or SciPy is not relied on


class Distribution(ABC):
    """A batch of distributions. A subclass gives `standard`, `standardise`, `at` and `log_pdf`."""

    @property
    def axis(self) -> Axis:
        return LINEAR

    @property
    @abstractmethod
    def standard(self) -> "Distribution":
        """The distribution of w."""

    @abstractmethod
    def standardise(self, x: Array) -> Array:
        """w, which rises with x."""

    @abstractmethod
    def at(self, w: Array) -> Array:
        """The x that standardises to w."""

    def roughly_at(self, w: Array) -> Array:
        """Like `at`, but right to only about four digits in w, which may be much quicker."""
        return self.at(w)

    @abstractmethod
    def log_pdf(self, x: Array) -> Array:
        """The log density of x, and not of the time."""

    def log_sf(self, x: Array) -> Array:
        """log S, with all its digits also where S is near 1."""
        return self.standard.log_sf(self.standardise(x))

    def log_cdf(self, x: Array) -> Array:
        return self.standard.log_cdf(self.standardise(x))

    def sf(self, x: Array) -> Array:
        return np.exp(self.log_sf(x))

    def cdf(self, x: Array) -> Array:
        return -np.expm1(self.log_sf(x))

    def cumulative_hazard(self, x: Array) -> Array:
        return -self.log_sf(x)

    def at_hazard(self, cumulative_hazard: Array) -> Array:
        """The x at which -log S takes this value. Unlike a probability, it can name a far tail."""
        return self.at(self.standard.at_hazard(cumulative_hazard))

    # The next three methods work in the user's units.

    def quantile(self, probability: Array) -> Array:
        """The time by which this share has failed."""
        return self.axis.decode(self.at_hazard(-np.log1p(-probability)))

    def time_at_score(self, score: Array) -> Array:
        """The quantile at Φ(score). A normal score can name a far tail on either side."""
        return self.axis.decode(self.at_hazard(-log_ndtr(-score)))

    def standardise_time(self, time: Array) -> Array:
        """w at any time. It is ±inf beyond the ends of the axis."""
        x = self.axis.encode_within(time)
        return np.where(np.isinf(x), x, self.standardise(x))

    # The batch.

    @property
    def size(self) -> int:
        return 1

    @property
    def exists(self) -> Array:
        """For each member, whether it is a distribution at all. A fit without an MLE is not."""
        return np.ones(1, dtype=bool)

    def take(self, members: Members) -> "Distribution":
        return self

    # What the integral for R needs to know.

    @property
    def ends(self) -> Array:
        """The least and the greatest w, with the shape (2, batch)."""
        return np.array([[-np.inf], [np.inf]])

    @property
    def may_have_ends(self) -> bool:
        """Whether its values may end at a finite x, where an integrand then has a kink."""
        return False

    @property
    def has_quick_quantile(self) -> bool:
        """Whether `at` costs about as much as S does."""
        return True

    @property
    def regular(self) -> bool:
        """Whether it is known to have one hump, and tails that keep their digits."""
        return True

    @property
    def lost_chance(self) -> float:
        """The probability of the far tails in which S or F may be lost to rounding."""
        return 0.0

    @property
    def careful(self) -> "Distribution":
        """The same distribution with far tails that can be relied on, at whatever cost."""
        return self


def log_between(distribution: Distribution, low: Array, high: Array) -> Array:
    """log P(low < x < high), as a difference within the smaller tail."""
    beyond, before = distribution.log_sf(low), distribution.log_cdf(high)
    outer = np.minimum(beyond, before)
    inner = np.where(beyond < before, distribution.log_sf(high), distribution.log_cdf(low))
    between = outer + log_complement(np.minimum(inner - outer, 0))
    return np.where((low >= high) | (outer == -np.inf), -np.inf, between)
