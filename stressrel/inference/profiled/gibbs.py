"""Metropolis within Gibbs, with the chains of all data sets advancing together.

Each sweep updates the shape by a random-walk Metropolis step, and then draws each rate from its
Gamma(d + a, W + b) at the new shape. The Metropolis step holds rate · (W + b) fixed, and not the
rate itself. The posterior is the same, but the chain then mixes equally well in any unit of time.
"""

import numpy as np

from stressrel.distributions.family import Distributions, Parametric
from stressrel.inference.profiled.marginal import Marginal
from stressrel.numerics import Array

BURN_IN = 200  # sweeps
PROPOSAL = 2.4  # standard deviations of the posterior: the optimal step in one dimension
LEAST_ACCEPTED = 0.02  # A chain that accepts a smaller share of its proposals has not mixed.
NODES = 36  # of the quadrature that tells whether there is a posterior for the chain to settle in


def run_chains(marginal: Marginal, length: int, rng: np.random.Generator) -> Distributions:
    """One chain for each member of the batch. Their draws follow each other along the result."""
    group, path = marginal.group, _walk(marginal, length, rng)
    shapes = group.shape(path[0].T).T.ravel()
    _, weights, _ = marginal.quadrature(Marginal.with_rates, NODES)
    exists = ~np.isnan(weights[0])

    # No sweep depends on the rates of the one before, so all of them can be drawn at once.
    distributions = []
    for count, log_exposure in zip(marginal.counts, path[2:], strict=True):
        counts = np.where(exists, count, np.nan)[:, None]
        intercepts = np.log(rng.standard_gamma(counts, log_exposure.shape)) - log_exposure
        distributions.append(Parametric(group.family, (intercepts.ravel(), shapes)))
    return tuple(distributions)


def _walk(marginal: Marginal, length: int, rng: np.random.Generator) -> Array:
    """The shape's random walk, as an array (2 + samples, batch, length).

    Its rows are u, the log density of u, and each sample's log(W + b).
    """
    size = marginal.group.size

    def state(u: Array) -> Array:
        return np.vstack([u, marginal.with_rates(u)])

    if marginal.group.known is not None:
        return np.repeat(state(np.zeros(size))[..., None], length, axis=-1)
    current = state(marginal.span.centre)
    path = np.empty((*current.shape, length))
    for sweep in range(-BURN_IN, length):
        step = PROPOSAL * marginal.span.scale * rng.standard_normal(size)
        proposed = state(current[0] + step)
        accepted = proposed[1] - current[1] > -rng.standard_exponential(size)
        current = path[..., max(sweep, 0)] = np.where(accepted, proposed, current)
    path[:, (np.diff(path[0]) != 0).mean(axis=1) < LEAST_ACCEPTED] = np.nan
    return path
