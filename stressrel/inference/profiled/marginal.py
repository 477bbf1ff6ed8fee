"""The marginal posterior of a group's shape, with the intercepts integrated out.

Under proportional hazards with a Gamma(a, b) prior, a rate integrates out exactly:

    p(u | data) ∝ prior(u) · Π h(x) / (W + b)^(d + a),

where the product of the hazards h is over the d failures, and W is the exposure. Each sample gives
one such factor. For other families an intercept is integrated by Laplace's approximation, which
`direct` then corrects. The remaining integral over u is done by quadrature.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stressrel.inference.posterior.group import MAX_BEYOND, MAX_NODES
from stressrel.inference.profiled.fitting import ProfiledOptimum
from stressrel.inference.profiled.intercepts import InterceptLikelihood, RateLikelihood
from stressrel.inference.profiled.matching_prior import log_matching_prior
from stressrel.inference.profiled.shape import ProfiledGroup
from stressrel.model.priors import Gamma
from stressrel.numerics import Array, Members, pick, zero_where_finite
from stressrel.numerics.quadrature import (
    Span,
    finite_or_zero_mass,
    halving_error,
    locate,
    mass_beyond,
)
from stressrel.numerics.special import softplus

CELLS = 30_000  # rows times nodes times members in one evaluation: few enough for the cache
# The nodes may reach this far in u, because the Kumaraswamy's posterior falls only as a power of u.
REACH = 300.0
RESOLVED = 0.02  # the error of a rule with half the nodes; the whole rule's is about its square


@dataclass(frozen=True)
class Marginal:
    """The posterior density of u for each data set, and the quadrature over it."""

    optimum: ProfiledOptimum  # a first guess at where the mass lies; it need not exist
    rates: Sequence[Gamma]  # the prior of each of the group's rates
    shape_prior: Gamma | None  # None for the reference prior
    powers: Array  # (samples, batch): the reference prior's corrections, from `spread_powers`
    matching: bool = False  # whether a stop time adds to the count of failures

    @cached_property
    def group(self) -> ProfiledGroup:
        return replace(self.optimum.profiled, positive=self.shape_prior is not None)

    def take(self, members: Members) -> "Marginal":
        return replace(self, optimum=self.optimum.take(members), powers=pick(self.powers, members))

    def log_prior(self, u: Array) -> Array:
        if self.group.known is not None:
            return np.zeros_like(u)
        if self.shape_prior is None:
            return log_matching_prior(self.group, u, self.powers)
        return self.group.log_prior(u, self.shape_prior)

    def evaluate(self, u: Array) -> tuple[Array, list[InterceptLikelihood]]:
        """The log density of u, up to a constant, and the likelihoods that it rests on."""
        likelihoods = self.group.likelihoods(u)
        mass = sum(map(_log_mass, likelihoods, self.rates), self.log_prior(u))
        return finite_or_zero_mass(mass), likelihoods

    def at_nodes(self, function: Callable[["Marginal", Array], Array], nodes: Array) -> Array:
        """Evaluate a function of u at nodes with the shape (nodes, batch).

        The last axis of its result is split into those two. Several nodes are evaluated as one
        wider batch, since a narrow one leaves NumPy idle.
        """
        count, size = nodes.shape
        rows = max(len(sample.x) for sample in self.group.samples)
        parts = np.array_split(nodes, min(math.ceil(nodes.size * rows / CELLS), count))
        repeated = {
            copies: self if copies == 1 else self.take(np.tile(np.arange(size), copies))
            for copies in set(map(len, parts))
        }
        values = np.concatenate([function(repeated[len(u)], u.ravel()) for u in parts], axis=-1)
        return values.reshape(*values.shape[:-1], count, size)

    def with_rates(self, u: Array) -> Array:
        """The log density of u and then each sample's log(W + b), as the rows of one array."""
        log_density, likelihoods = self.evaluate(u)
        return np.array([log_density, *map(_log_posterior_exposure, likelihoods, self.rates)])

    @cached_property
    def span(self) -> Span:
        """The range of u in which the posterior has its mass."""

        def log_density(nodes: Array, members: Members) -> Array:
            return self.take(members).at_nodes(lambda wide, u: wide.evaluate(u)[0], nodes)

        fitted = np.isfinite(self.optimum.u)
        centre = np.where(fitted, self.optimum.u, self.group.start())
        scale = np.where(fitted, np.minimum(np.sqrt(self.optimum.variance), 1), 1)
        return locate(log_density, centre, scale, REACH)

    def quadrature(
        self, function: Callable[["Marginal", Array], Array], count: int
    ) -> tuple[Array, Array, Array]:
        """Nodes over u, their posterior weights, and what else `function` gives at each.

        `function` returns the log density of u as its first row. The nodes are at least `count`,
        and are doubled until the rule passes its check. Where it never does, or where the posterior
        is improper, the weights are NaN. The last two axes of each result are (nodes, data sets).
        """
        if self.group.known is not None:
            nodes = np.zeros((1, self.group.size))
            rows = self.at_nodes(function, nodes)
            return nodes, np.where(self.proper, 1 + zero_where_finite(rows[0]), np.nan), rows[1:]
        while True:
            nodes, log_weights = self.span.nodes(count)
            rows = self.at_nodes(function, nodes)
            log_weights += rows[0]
            weights = np.exp(log_weights - log_weights.max(axis=0))
            exists = self.proper & (mass_beyond(weights) < MAX_BEYOND)
            resolved = halving_error(weights) < RESOLVED
            if resolved[exists].all() or count >= MAX_NODES:
                weights /= weights.sum(axis=0)
                return nodes, np.where(exists & resolved, weights, np.nan), rows[1:]
            count = min(2 * count, MAX_NODES)

    @cached_property
    def counts(self) -> list[Array]:
        """d + a for each sample: the first parameter of its rate's gamma posterior.

        Under the matching prior, a is that of Jeffreys's prior: half the share of the exposure in
        the units that a stop time censored.
        """
        return [
            sample.failures + (sample.stopped_share / 2 if self.matching else a)
            for sample, (a, _) in zip(self.group.samples, self.rates, strict=True)
        ]

    @cached_property
    def proper(self) -> Array:
        """A mask of the data sets that have enough failures for the posterior to exist."""
        failures = [sample.failures for sample in self.group.samples]
        proper = np.min([d + a for d, (a, _) in zip(failures, self.rates, strict=True)], axis=0) > 0
        if self.group.known is not None:
            return proper
        if self.shape_prior is None:
            proper &= np.sum(failures, axis=0) > len(failures)
        if self.shape_prior is None or not self.shape_prior.rate:
            proper &= ~self.group.unbounded
        return proper


def _log_posterior_exposure(likelihood: InterceptLikelihood, prior: Gamma) -> Array:
    """log(W + b): given the shape, the rate is Gamma(d + a, W + b)."""
    assert isinstance(likelihood, RateLikelihood)
    return likelihood.log_exposure + _log_prior_share(likelihood, prior)


def _log_prior_share(likelihood: RateLikelihood, prior: Gamma) -> Array:
    """log(1 + b/W), which is what the prior adds to log W."""
    return softplus(np.log(prior.rate) - likelihood.log_exposure) if prior.rate else np.zeros(1)


def _log_mass(likelihood: InterceptLikelihood, prior: Gamma) -> Array:
    """The log of one sample's likelihood, integrated over its intercept."""
    if not isinstance(likelihood, RateLikelihood):
        return likelihood.value - 0.5 * np.log(likelihood.information)
    a, _ = prior
    shrinkage = (likelihood.failures + a) * _log_prior_share(likelihood, prior)
    return likelihood.kernel - a * likelihood.log_exposure - shrinkage
