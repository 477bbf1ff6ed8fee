"""What a method aims at: R, a parameter, a percentile, or a user's own function.

An estimand is a function of the variables' distributions, together with a scale on which it ranges
over the whole line. Methods work with z, its value on that scale. For R that is logit R.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from stressrel.distributions.family import Distributions
from stressrel.model.events import SINGLE, Event
from stressrel.model.gap import GapFormula, gap
from stressrel.model.model import Model
from stressrel.model.scales import LOGIT, NONE, Scale
from stressrel.numerics import Array
from stressrel.numerics.axes import MINUS_LOG

Quantity = Callable[[Distributions], Array]  # of the sampled variables' distributions


@dataclass(frozen=True)
class Estimand(ABC):
    name: str
    scale: Scale

    @abstractmethod
    def __call__(self, model: Model, sampled: Distributions, *, rough: bool = False) -> Array:
        """z for each member of the batch. `rough` is whether four digits are enough."""

    def quantity(self, model: Model, *, rough: bool = False) -> Quantity:
        """z as a function of the sampled variables' distributions alone."""
        return partial(self, model, rough=rough)

    def true_value(self, model: Model, truth: Distributions) -> float:
        """z at the true distributions, whose families need not be those of the model."""
        return float(self(model.fixed_at(truth), truth)[0])

    def depends_on(self, variable: str) -> bool:
        """False only if it is sure not to change with this variable."""
        return True

    def direction(self, variable: str) -> int:
        """1 if it is sure to rise with the variable's values, -1 if to fall, and otherwise 0."""
        return 0

    def by_gap(self, model: Model) -> GapFormula | None:
        """Its formula, if in this model it depends only on the gap between two intercepts."""
        return None


@dataclass(frozen=True)
class Reliability(Estimand):
    """R, the probability of an event."""

    event: Event

    @classmethod
    def of(cls, event: Event) -> "Reliability":
        return cls("reliability", LOGIT, event)

    def __call__(self, model: Model, sampled: Distributions, *, rough: bool = False) -> Array:
        if (formula := self.by_gap(model)) and formula.is_closed:
            return formula.logit(gap(sampled))
        if self.event.system == SINGLE and model.sampled == self.event.names:
            stress, strength = sampled
            alike = stress.family is strength.family
            if alike and (closed := stress.family.logit_below(stress, strength)) is not None:
                return closed
        return self.event.logit(model.named(sampled), rough=rough)

    def direction(self, variable: str) -> int:
        return self.event.direction(variable)

    def by_gap(self, model: Model) -> GapFormula | None:
        system = self.event.system
        if system and model.sampled == self.event.names and model.shift_only:
            return GapFormula(model.families[0], system)
        return None


RELIABILITY = Reliability.of(SINGLE.event())  # P(stress < strength)


@dataclass(frozen=True)
class ParameterValue(Estimand):
    """One parameter of a sampled variable."""

    variable: str
    parameter: str

    @classmethod
    def of(cls, model: Model, index: int, parameter: str) -> "ParameterValue":
        """It is named like `stress.rate`, or like `shape` if the variables have it in common."""
        scale = Scale(*model.families[index].parameter(parameter).axis.support)
        if parameter in model.common:
            return cls(parameter, scale, model.sampled[0], parameter)
        return cls(f"{model.sampled[index]}.{parameter}", scale, model.sampled[index], parameter)

    def __call__(self, model: Model, sampled: Distributions, *, rough: bool = False) -> Array:
        distribution = sampled[model.sampled.index(self.variable)]
        value = distribution.values[self.parameter]  # on its axis, which may run against z
        return -value if distribution.family.parameter(self.parameter).axis is MINUS_LOG else value

    def depends_on(self, variable: str) -> bool:
        return variable == self.variable


@dataclass(frozen=True)
class Percentile(Estimand):
    """The value below which a share of a sampled variable lies."""

    variable: str
    share: float

    @classmethod
    def of(cls, variable: str, share: float) -> "Percentile":
        return cls(f"{variable} at {share:g}", NONE, variable, share)

    def __call__(self, model: Model, sampled: Distributions, *, rough: bool = False) -> Array:
        return sampled[model.sampled.index(self.variable)].quantile(np.array([self.share]))

    def depends_on(self, variable: str) -> bool:
        return variable == self.variable

    def direction(self, variable: str) -> int:
        return int(variable == self.variable)


def estimated_names(model: Model, index: int) -> Iterator[str]:
    """Every name of each free parameter of one sampled variable."""
    family = model.families[index]
    free = {family.position(parameter.name) for parameter in model.variables[index].free}
    return (name for name in family.names if family.position(name) in free)
