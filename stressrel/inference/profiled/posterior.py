"""The profiled engine's posterior: the shape's marginal, and the intercepts given the shape."""

from collections.abc import Iterator

import numpy as np

from stressrel.distributions.family import Distributions
from stressrel.inference.posterior.draws import SelectiveSampler
from stressrel.inference.posterior.group import GammaRates, GroupPosterior
from stressrel.inference.posterior.uniforms import Uniforms
from stressrel.inference.profiled.direct import DirectSampler
from stressrel.inference.profiled.gibbs import run_chains
from stressrel.inference.profiled.marginal import Marginal
from stressrel.numerics import Array


class ProfiledPosterior(Marginal, GroupPosterior):
    def sampler(
        self, draws: int, uniforms: Iterator[Uniforms], nodes: int | None = None
    ) -> SelectiveSampler:
        return DirectSampler(self, draws, uniforms, nodes)

    def gamma_rates(self, nodes: int) -> GammaRates | None:
        if not self.group.family.proportional_hazards:
            return None
        _, weights, log_exposures = self.quadrature(Marginal.with_rates, nodes)
        return GammaRates(self.counts, log_exposures, weights)

    def chains(self, members: Array, length: int, rng: np.random.Generator) -> Distributions:
        return run_chains(self.take(members), length, rng)
