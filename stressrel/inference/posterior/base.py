"""The interface of an estimand's posterior, under one model or averaged over many.

Values are z, the estimand on its unbounded scale, such as logit R. A result has the shape (batch,),
and a pair of limits the shape (2, batch). It is NaN where a data set has no posterior.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from stressrel.numerics import Array, Members, zero_where_finite
from stressrel.numerics.roots import Function, derivatives, solve


class Posterior(ABC):
    @abstractmethod
    def quantile(self, probability: float) -> Array:
        """The z that has this probability below it."""

    @abstractmethod
    def expect(
        self, function: Callable[[Array], Array], poles: tuple[float, float] = (0, 0)
    ) -> Array:
        """The mean of function(z), or NaN where that is infinite.

        `poles` tells how fast the function grows at the ends: like R^-poles[0] (1 - R)^-poles[1].
        """

    @abstractmethod
    def shortest(self, level: float) -> Array:
        """The interval of this probability that is shortest in the estimand itself, not in z."""

    @abstractmethod
    def mode(self) -> Array:
        """Where the density of the estimand itself peaks; ±inf if it rises up to an end."""

    def probability_for(self, level: float) -> float:
        """The probability that limits must enclose to have this confidence level.

        It is the level itself, except for the average over families, which needs a margin.
        """
        return level

    def equal_tails(self, level: float) -> Array:
        """The limits at a confidence level. At 2 · level - 1, they are the one-sided bounds."""
        inside = self.probability_for(level)
        return np.array([self.quantile((1 - inside) / 2), self.quantile((1 + inside) / 2)])


def nearest_peak(log_density: Function, start: Array, scale: Array) -> Array:
    """Climb a log density from `start`. `scale` is about its standard deviation."""

    def scaled(x: Array, members: Members) -> Array:
        return log_density(start[members] + scale[members] * x, members)

    peak = solve(derivatives(scaled, 1e-3), zero_where_finite(start), reach=10, tolerance=1e-6)
    return start + scale * peak
