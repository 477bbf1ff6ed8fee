"""The independent parts of a model, and what either engine makes of one."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions
from stressrel.model.model import Model, Variable, count_parameters
from stressrel.numerics import Array, Members
from stressrel.numerics.maxima import Outcome


@dataclass(frozen=True, eq=False)
class Group:
    """One variable with its sample, or all of them if they have a parameter in common."""

    variables: tuple[Variable, ...]
    samples: Samples
    common: tuple[str, ...] = ()
    first: int = 0  # the position of its first variable among the model's

    @property
    def size(self) -> int:
        return self.samples[0].size

    @property
    def parameter_count(self) -> int:
        return count_parameters(self.variables, self.common)

    @property
    def places(self) -> slice:
        """Where its variables stand among the model's."""
        return slice(self.first, self.first + len(self.variables))

    def take(self, members: Members) -> "Group":
        return replace(self, samples=tuple(sample.take(members) for sample in self.samples))


def groups(model: Model, samples: Samples) -> list[Group]:
    if model.common:
        return [Group(model.variables, samples, model.common)]
    return [Group((side,), (samples[i],), first=i) for i, side in enumerate(model.variables)]


class Optimum(ABC):
    """One group at the maximum of its likelihood; NaN for the members that have none."""

    group: Group

    @property
    @abstractmethod
    def distributions(self) -> Distributions: ...

    @abstractmethod
    def displaced(self, steps: Array) -> tuple[Distributions, Array]:
        """The distributions and log-likelihood at `steps` standard errors from the maximum.

        Each row moves one coordinate, and the coordinates are uncorrelated.
        """

    @abstractmethod
    def take(self, members: Members) -> "Optimum": ...

    @abstractmethod
    def refit(self, samples: Samples, parents: Array) -> "Optimum":
        """Fit resamples, each from its parent's maximum, to well within the noise of resampling."""

    def nudged(self, steps: Array) -> Distributions:
        """The distributions a very short way from the maximum."""
        return self.displaced(steps)[0]

    @property
    def outcome(self) -> Array:
        return np.where(self.distributions[0].exists, Outcome.FOUND, Outcome.NONE)

    @property
    def gap_variance(self) -> Array | None:
        """What it adds to the variance of the gap between two intercepts, if that is at hand."""
        return None

    @property
    def scale_likeness(self) -> Array | float:
        """How far, from 0 to 1, a parameter acts on the spread as a scale does."""
        return float(self.group.parameter_count > 1)
