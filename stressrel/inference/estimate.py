"""A model fitted by maximum likelihood, in a form that is the same for both engines.

Standard errors come from the delta method. Each engine offers uncorrelated coordinates around its
maximum, whose unit is one standard error. The variance of any quantity is then the sum of its
squared slopes along those coordinates:

    Var z = Σ (∂z / ∂stepᵢ)²
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions
from stressrel.inference.groups import Optimum
from stressrel.model.estimands import Estimand, Quantity
from stressrel.model.gap import gap
from stressrel.model.model import Model
from stressrel.numerics import Array, Members

STEP = 0.01  # standard errors: the step of the delta method's central differences
ROUGH_STEP = 0.004  # the same for a resample's differences, which are one-sided


class Fitted(Protocol):
    """A model fitted by any criterion. Its distributions are NaN for a data set that has no fit."""

    @property
    def samples(self) -> Samples: ...

    @property
    def distributions(self) -> Distributions: ...


@dataclass(frozen=True)
class Estimate:
    """A fit for each data set in a batch; NaN where no maximum exists."""

    model: Model
    optima: list[Optimum]  # one for each group
    rough: bool = False  # whether an estimand that is an integral needs only four digits
    _values: dict[Estimand, Array] = field(default_factory=dict, init=False, repr=False)
    _gradients: dict[Estimand, Array] = field(default_factory=dict, init=False, repr=False)

    @property
    def samples(self) -> Samples:
        return tuple(sample for optimum in self.optima for sample in optimum.group.samples)

    @cached_property
    def distributions(self) -> Distributions:
        return tuple(fitted for optimum in self.optima for fitted in optimum.distributions)

    @property
    def exists(self) -> Array:
        """Whether each data set has an MLE."""
        masks = np.broadcast_arrays(*(fitted.exists for fitted in self.distributions))
        return np.all(masks, axis=0)

    @cached_property
    def log_likelihood(self) -> Array:
        """The maximum, for times on the families' axes.

        `selection.log_likelihood` gives it in the user's units.
        """
        return self.displaced(np.zeros((self.model.parameter_count, 1)))[1]

    def value(self, estimand: Estimand) -> Array:
        """The estimand's MLE, on its scale."""
        if estimand not in self._values:
            self._values[estimand] = estimand(self.model, self.distributions, rough=self.rough)
        return self._values[estimand]

    def error(self, estimand: Estimand) -> Array:
        """The standard error of the estimand's MLE, on its scale, by the observed information."""
        if (formula := estimand.by_gap(self.model)) and formula.of_rates:
            variances = [v for optimum in self.optima if (v := optimum.gap_variance) is not None]
            if len(variances) == len(self.optima):
                return np.sqrt(sum(variances)) * formula.slope(gap(self.distributions))
        return np.linalg.norm(self._gradient_of(estimand), axis=0)

    def variance_shares(self, estimand: Estimand) -> Array:
        """Each group's share of the estimand's variance, with the shape (groups, batch)."""
        squares = self._gradient_of(estimand) ** 2
        by_group = np.array([rows.sum(axis=0) for _, rows in self._split(squares)])
        return by_group / squares.sum(axis=0)

    def _gradient_of(self, estimand: Estimand) -> Array:
        if estimand not in self._gradients:
            quantity = estimand.quantity(self.model, rough=self.rough)
            self._gradients[estimand] = (
                self._rough_gradient(quantity, self.value(estimand))
                if self.rough
                else self.gradient(quantity)
            )
        return self._gradients[estimand]

    def _rough_gradient(self, quantity: Quantity, value: Array) -> Array:
        """The gradient to about three digits, by one-sided differences, which cost half as much.

        `value` is the quantity at the maximum.
        """
        steps = ROUGH_STEP * np.eye(self.model.parameter_count)[..., None]
        return np.array([quantity(self.nudged(step)) - value for step in steps]) / ROUGH_STEP

    def gradient(self, quantity: Quantity) -> Array:
        """A quantity's slope along each coordinate, with the shape (parameters, batch)."""
        steps = STEP * np.eye(self.model.parameter_count)[..., None]
        rises = [quantity(self.nudged(step)) - quantity(self.nudged(-step)) for step in steps]
        return np.array(rises) / (2 * STEP)

    def nudged(self, steps: Array) -> Distributions:
        """The distributions at a small fraction of a standard error from the maximum."""
        return tuple(
            moved for optimum, rows in self._split(steps) for moved in optimum.nudged(rows)
        )

    def displaced(self, steps: Array) -> tuple[Distributions, Array]:
        """The distributions and log-likelihood at `steps` standard errors from the maximum.

        `steps` has the shape (parameters, batch).
        """
        parts = [optimum.displaced(rows) for optimum, rows in self._split(steps)]
        distributions = tuple(moved for group, _ in parts for moved in group)
        return distributions, sum(log_likelihood for _, log_likelihood in parts)

    def _split(self, rows: Array) -> Iterator[tuple[Optimum, Array]]:
        """Each group with the rows of its own parameters."""
        ends = np.cumsum([optimum.group.parameter_count for optimum in self.optima])
        return zip(self.optima, np.split(rows, ends[:-1]), strict=True)

    def take(self, members: Members) -> "Estimate":
        return Estimate(self.model, [optimum.take(members) for optimum in self.optima], self.rough)

    def refit(self, samples: Samples, parents: Array) -> "Estimate":
        """Fit resamples. Each search starts at the maximum of the data set that `parents` names."""
        optima = [optimum.refit(samples[optimum.group.places], parents) for optimum in self.optima]
        return Estimate(self.model, optima, rough=True)
