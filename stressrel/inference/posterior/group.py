"""The posterior of one group's parameters, whichever engine computes it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stressrel.distributions.family import Distributions
from stressrel.inference.posterior.draws import SelectiveSampler
from stressrel.inference.posterior.uniforms import Uniforms
from stressrel.numerics import Array

MAX_NODES = 1200  # of a quadrature over the shape
MAX_BEYOND = 0.01  # the share of a posterior that may lie beyond the reach of those nodes


class GammaRates(NamedTuple):
    """A posterior in closed form: at each node of the shape, each rate is Gamma(d + a, W + b).

    d is the sample's number of failures and W its exposure, and the prior is Gamma(a, b).
    """

    counts: list[Array]  # d + a for each sample, with the shape (batch,)
    log_exposures: Array  # (samples, nodes, batch): log(W + b)
    weights: Array  # (nodes, batch): the posterior probability of each node


class GroupPosterior(ABC):
    """Every such posterior has a `sampler`.

    One with gamma priors on the rates also has a closed form and Markov chains.
    """

    @abstractmethod
    def sampler(
        self, draws: int, uniforms: Iterator[Uniforms], nodes: int | None = None
    ) -> SelectiveSampler:
        """A function that gives `draws` draws for each data set that it is asked for.

        It takes one dimension of `uniforms` for each free parameter. If it draws a shape from
        quadrature nodes, `nodes` overrides their usual number.
        """

    def gamma_rates(self, nodes: int) -> GammaRates | None:
        """The closed form, if there is one. An unknown shape gets at least `nodes` nodes."""
        return None

    def chains(self, members: Array, length: int, rng: np.random.Generator) -> Distributions:
        """A Markov chain for each of `members`, one after the other along the batch."""
        raise NotImplementedError("Gibbs sampling needs gamma priors on the rates")
