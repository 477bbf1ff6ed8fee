"""Metropolis within Gibbs, with the chains of all data sets advancing together.

Each sweep updates the shape by a random-walk Metropolis step, and then draws the rates given
the new one. That step holds rate · (W + b) fixed rather than the rate. The target is the same, but
the chain then mixes equally well in any unit of time.
"""

import numpy as np

from stressrel.distributions.family import Distributions, Parametric
from stressrel.inference.fixed import Fixed
from stressrel.inference.profiled.marginal import Marginal
from stressrel.numerics import Array

BURN_IN = 200
LENGTH = 1000  # of one chain; more draws come from more chains
PROPOSAL = 2.4  # standard deviations of the posterior: the optimal step in one dimension
LEAST_ACCEPTED = 0.02  # A chain that accepts fewer of its proposals has not mixed.
NODES = 36  # of the quadrature that tells whether there is a posterior for the chain to settle in
MAX_CELLS = 1_000_000  # rows times chains


def sample_chains(
    parts: list[Marginal | Fixed], draws: int, rng: np.random.Generator
) -> Distributions:
    """The draws of each data set in turn."""
    first = next(part.group for part in parts if isinstance(part, Marginal))
    size, rows = first.size, len(first.samples[0].x)
    chains = max(min(draws // LENGTH, MAX_CELLS // rows), 1)
    members = np.repeat(np.arange(size), chains)
    sides = list[Parametric]()
    for part in parts:
        if isinstance(part, Fixed):
            sides += part.draws(LENGTH, slice(0, members.size)).sides
        else:
            sides += _run(part.take(members), rng)
    return tuple(sides)


def _run(marginal: Marginal, rng: np.random.Generator) -> list[Parametric]:
    group = marginal.group

    def state(u: Array) -> Array:
        return np.vstack([u, marginal.with_rates(u)])

    if group.known is not None:
        path = np.repeat(state(np.zeros(group.size))[..., None], LENGTH, axis=-1)
    else:
        current = state(marginal.span.centre)
        path = np.empty((*current.shape, LENGTH))
        for sweep in range(-BURN_IN, LENGTH):
            step = PROPOSAL * marginal.span.scale * rng.standard_normal(group.size)
            proposed = state(current[0] + step)
            accepted = proposed[1] - current[1] > -rng.standard_exponential(group.size)
            current = path[..., max(sweep, 0)] = np.where(accepted, proposed, current)
        path[:, (np.diff(path[0]) != 0).mean(axis=1) < LEAST_ACCEPTED] = np.nan

    # No sweep depends on the rates of the one before, so all of them can be drawn at once.
    shapes = group.shape(path[0].T).T.ravel()
    sides, exists = [], ~np.isnan(marginal.quadrature(Marginal.with_rates, NODES)[1][0])
    for count, log_rate in zip(marginal.counts, path[2:], strict=True):
        counts = np.where(exists, count, np.nan)[:, None]
        intercepts = np.log(rng.standard_gamma(counts, log_rate.shape)) - log_rate
        sides.append(Parametric(group.family, (intercepts.ravel(), shapes)))
    return sides
