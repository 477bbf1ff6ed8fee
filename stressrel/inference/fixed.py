"""A side that is wholly known, and so has nothing to estimate."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions, Parametric
from stressrel.inference.groups import Group, Optimum
from stressrel.inference.likelihood import Likelihood
from stressrel.inference.posterior.draws import ParameterDraws
from stressrel.numerics import Array, Members


@dataclass(frozen=True, eq=False)
class Fixed(Optimum):
    group: Group

    def _repeated(self, count: int) -> Parametric:
        (side,) = self.group.variables
        return Parametric.of(side.family, {name: np.full(count, v) for name, v in side.fixed})

    @cached_property
    def distributions(self) -> Distributions:
        return (self._repeated(self.group.size),)

    def displaced(self, steps: Array) -> tuple[Distributions, Array]:
        height = Likelihood.of(self.group.samples[0])(self.distributions[0])
        return self.distributions, height

    def take(self, members: Members) -> "Fixed":
        return Fixed(self.group.take(members))

    def refit(self, samples: Samples, parents: Array) -> "Fixed":
        return Fixed(replace(self.group, samples=samples))

    def draws(self, count: int, members: slice) -> ParameterDraws:
        return ParameterDraws((self._repeated(count * (members.stop - members.start)),))
