"""A sampled variable whose parameters are all known, so that there is nothing to estimate."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions, Parametric
from stressrel.inference.groups import Group, Optimum
from stressrel.inference.likelihood import Likelihood
from stressrel.inference.posterior.draws import ParameterDraws, SelectiveSampler, remembering
from stressrel.inference.posterior.group import GroupPosterior
from stressrel.inference.posterior.uniforms import Uniforms
from stressrel.numerics import Array, Members
from stressrel.numerics.maxima import Outcome


@dataclass(frozen=True, eq=False)
class Fixed(Optimum, GroupPosterior):
    """The known distribution is both the fit and every draw from the posterior."""

    group: Group

    def _copies(self, count: int) -> Distributions:
        """The known distribution, as a batch of `count` members."""
        (variable,) = self.group.variables
        values = {name: np.full(count, value) for name, value in variable.fixed}
        return (Parametric.of(variable.family, values),)

    @cached_property
    def distributions(self) -> Distributions:
        return self._copies(self.group.size)

    @property
    def outcome(self) -> Array:
        return np.full(self.group.size, Outcome.FOUND)

    def displaced(self, steps: Array) -> tuple[Distributions, Array]:
        return self.distributions, Likelihood.of(self.group.samples[0])(self.distributions[0])

    def take(self, members: Members) -> "Fixed":
        return Fixed(self.group.take(members))

    def refit(self, samples: Samples, parents: Array) -> "Fixed":
        return Fixed(replace(self.group, samples=samples))

    def sampler(
        self, draws: int, uniforms: Iterator[Uniforms], nodes: int | None = None
    ) -> SelectiveSampler:
        def draw(members: slice) -> ParameterDraws:
            return ParameterDraws(self._copies(draws * (members.stop - members.start)))

        return remembering(draw)

    def chains(self, members: Array, length: int, rng: np.random.Generator) -> Distributions:
        return self._copies(length * members.size)
