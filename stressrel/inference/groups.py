"""The independent parts of a model, and the interface of a fitted part.

Variables without a common parameter have separate likelihoods, so each is fitted alone. Variables
with a common parameter are fitted together. Either set is a `Group`, and its fit is an `Optimum`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions
from stressrel.model.model import Model, Variable, count_parameters
from stressrel.numerics import Array, Members


@dataclass(frozen=True, eq=False)
class Group:
    """One variable with its sample, or all of them if they have a parameter in common."""

    variables: tuple[Variable, ...]
    samples: Samples
    common: tuple[str, ...] = ()  # the names of the parameters that its variables share
    first: int = 0  # the position of its first variable among the model's

    @property
    def size(self) -> int:
        """The number of data sets."""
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
    """One group of all the variables if they share a parameter, and otherwise one for each."""
    if model.common:
        return [Group(model.variables, samples, model.common)]
    return [
        Group((variable,), (samples[i],), first=i) for i, variable in enumerate(model.variables)
    ]


class Optimum(ABC):
    """One group at the maximum of its likelihood. It is NaN for a data set that has none.

    Each engine has its own subclass.
    """

    group: Group

    @property
    @abstractmethod
    def distributions(self) -> Distributions:
        """The fitted distribution of each variable."""

    @abstractmethod
    def displaced(self, steps: Array) -> tuple[Distributions, Array]:
        """The distributions and the log-likelihood at `steps` standard errors from the maximum.

        `steps` has the shape (parameters, batch). Its rows are uncorrelated coordinates, which the
        engine chooses.
        """

    @abstractmethod
    def take(self, members: Members) -> "Optimum": ...

    @abstractmethod
    def refit(self, samples: Samples, parents: Array) -> "Optimum":
        """Fit resamples, to well within the noise of resampling.

        `parents` has the index of each resample's own data set, at whose maximum its search starts.
        """

    def nudged(self, steps: Array) -> Distributions:
        """The distributions of `displaced`, for steps so short that a linear move will do."""
        return self.displaced(steps)[0]

    @property
    @abstractmethod
    def outcome(self) -> Array:
        """How each data set's search ended, as an `Outcome` of `numerics.maxima`."""

    @property
    def gap_variance(self) -> Array | None:
        """What the group adds to the variance of the gap between the two intercepts.

        It is None if the engine has no formula for it.
        """
        return None

    @property
    def scale_likeness(self) -> Array | float:
        """1 if the shape changes the spread as a scale does, and 0 if it acts like a threshold."""
        return float(self.group.parameter_count > 1)
