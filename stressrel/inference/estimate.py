"""The fitted model. Whoever uses it cannot tell which engine fitted its groups."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions
from stressrel.inference.groups import Optimum
from stressrel.inference.posterior.draws import Quantity
from stressrel.model.model import Model, gap
from stressrel.numerics import Array, Members

STEP = 0.01  # of the delta method's differences, in standard errors


@dataclass(frozen=True)
class Estimate:
    """One for each data set in a batch; NaN where no maximum exists."""

    model: Model
    optima: list[Optimum]
    rough: bool = False  # whether R, where it is an integral, needs only four digits

    @property
    def samples(self) -> Samples:
        return tuple(sample for optimum in self.optima for sample in optimum.group.samples)

    @cached_property
    def distributions(self) -> Distributions:
        return tuple(side for optimum in self.optima for side in optimum.distributions)

    @cached_property
    def logit(self) -> Array:
        return self.model.logit(self.distributions, rough=self.rough)

    @cached_property
    def log_likelihood(self) -> Array:
        """On the families' axes: without the Jacobian that leads back to the user's units."""
        return self.displaced(np.zeros((self.model.parameter_count, 1)))[1]

    @cached_property
    def standard_error(self) -> Array:
        """Of z, by the delta method and the observed information."""
        variances = [v for each in self.optima if (v := each.gap_variance) is not None]
        if self.model.proportional_hazards and len(variances) == len(self.optima):
            return np.sqrt(sum(variances)) * self.model.logit_slope(gap(self.distributions))
        return np.linalg.norm(self._gradient, axis=0)

    @cached_property
    def _gradient(self) -> Array:
        return self.gradient(partial(self.model.logit, rough=self.rough))

    def gradient(self, quantity: Quantity) -> Array:
        """How far a quantity moves for one standard error of each coordinate."""
        steps = STEP * np.eye(self.model.parameter_count)[..., None]
        rises = [quantity(self.nudged(step)) - quantity(self.nudged(-step)) for step in steps]
        return np.array(rises) / (2 * STEP)

    def nudged(self, steps: Array) -> Distributions:
        """The distributions at a small fraction of a standard error from the maximum."""
        return tuple(side for each, own in self._split(steps) for side in each.nudged(own))

    @property
    def variance_shares(self) -> Array:
        """Each side's share of the variance of z, when they have no parameter in common."""
        own = self._gradient[: self.optima[0].group.parameter_count]
        share = (own**2).sum(axis=0) / self.standard_error**2
        return np.array([share, 1 - share])

    def displaced(self, steps: Array) -> tuple[Distributions, Array]:
        """The distributions and log-likelihood at `steps` standard errors from the maximum."""
        parts = [optimum.displaced(own) for optimum, own in self._split(steps)]
        return tuple(side for sides, _ in parts for side in sides), sum(top for _, top in parts)

    def _split(self, steps: Array) -> Iterator[tuple[Optimum, Array]]:
        first = self.optima[0].group.parameter_count
        return zip(self.optima, (steps[:first], steps[first:]), strict=False)

    def take(self, members: Members) -> "Estimate":
        return replace(self, optima=[optimum.take(members) for optimum in self.optima])

    def refit(self, samples: Samples, parents: Array) -> "Estimate":
        optima = [each.refit(samples[each.group.places], parents) for each in self.optima]
        return Estimate(self.model, optima, rough=True)
