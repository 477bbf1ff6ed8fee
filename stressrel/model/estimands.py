"""What a method aims at: a function of the two distributions, on a scale. R is the default."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from stressrel.data.sample import SIDES
from stressrel.distributions.family import Distributions
from stressrel.inference.estimate import Estimate
from stressrel.inference.posterior.draws import Quantity
from stressrel.model.model import Model
from stressrel.model.scales import LOGIT, Scale
from stressrel.numerics import Array
from stressrel.numerics.axes import MINUS_LOG


@dataclass(frozen=True)
class Estimand(ABC):
    name: str
    scale: Scale

    @abstractmethod
    def __call__(self, model: Model, sides: Distributions, *, rough: bool = False) -> Array:
        """z for each member. `rough` is whether four digits are enough."""

    def quantity(self, model: Model, *, rough: bool = False) -> Quantity:
        return partial(self, model, rough=rough)

    def true_value(self, model: Model, truth: Distributions) -> float:
        """z for one pair of distributions, on which a whole study's figures will rest."""
        return float(self(model, truth)[0])

    def depends_on(self, side: int) -> bool:
        return True

    def at(self, fit: Estimate) -> Array:
        return self(fit.model, fit.distributions, rough=fit.rough)

    def error(self, fit: Estimate) -> Array:
        """The standard error of z, by the delta method and the observed information."""
        return np.linalg.norm(fit.gradient(self.quantity(fit.model, rough=fit.rough)), axis=0)


@dataclass(frozen=True)
class Reliability(Estimand):
    def __call__(self, model: Model, sides: Distributions, *, rough: bool = False) -> Array:
        return model.logit(sides, rough=rough)

    def at(self, fit: Estimate) -> Array:
        return fit.logit

    def error(self, fit: Estimate) -> Array:
        return fit.standard_error


RELIABILITY = Reliability("reliability", LOGIT)


@dataclass(frozen=True)
class ParameterValue(Estimand):
    side: int
    parameter: str

    @classmethod
    def of(cls, model: Model, side: int, parameter: str) -> "ParameterValue":
        """It is named like stress.rate, or just shape if the sides have it in common."""
        name = parameter if parameter in model.common else f"{SIDES[side]}.{parameter}"
        scale = Scale(*model.families[side].parameter(parameter).axis.support)
        return cls(name, scale, 0 if parameter in model.common else side, parameter)

    def __call__(self, model: Model, sides: Distributions, *, rough: bool = False) -> Array:
        side = sides[self.side]
        value = side.values[self.parameter]
        return -value if side.family.parameter(self.parameter).axis is MINUS_LOG else value

    def depends_on(self, side: int) -> bool:
        return side == self.side


def estimated_names(model: Model, side: int) -> Iterator[str]:
    """Every name of each parameter that is not known."""
    family = model.families[side]
    free = {family.position(parameter.name) for parameter in model.sides[side].free}
    return (name for name in family.names if family.position(name) in free)
