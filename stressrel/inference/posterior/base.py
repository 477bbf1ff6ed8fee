"""What every form of the posterior can tell. Values are z = logit R unless said otherwise."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from stressrel.numerics import Array, Members
from stressrel.numerics.roots import Function, derivatives, solve


class Posterior(ABC):
    @abstractmethod
    def quantile(self, probability: float) -> Array: ...

    @abstractmethod
    def expect(
        self, function: Callable[[Array], Array], poles: tuple[float, float] = (0, 0)
    ) -> Array:
        """E function(z), for a function that grows like R^-poles[0] (1 - R)^-poles[1].

        It is NaN where the expectation is infinite.
        """

    @abstractmethod
    def shortest(self, level: float) -> Array:
        """The limits of the interval of this probability that is shortest in R."""

    @abstractmethod
    def mode(self) -> Array:
        """Where the density of R peaks; ±inf if it rises all the way to 1 or 0."""

    def equal_tails(self, level: float) -> Array:
        return np.array([self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)])


def climb(log_density: Function, start: Array, scale: Array) -> Array:
    """The nearest peak of a log density."""

    def scaled(x: Array, members: Members) -> Array:
        return log_density(start[members] + scale[members] * x, members)

    return start + scale * solve(derivatives(scaled, 1e-3), 0 * start, reach=10, tolerance=1e-6)
