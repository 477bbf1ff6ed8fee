"""The posterior of a group's shape, with its intercepts integrated out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stressrel.inference.profiled.fitting import ProfiledOptimum
from stressrel.inference.profiled.intercepts import InterceptLikelihood, RateLikelihood
from stressrel.inference.profiled.matching_prior import log_matching_prior
from stressrel.inference.profiled.shape import ProfiledGroup
from stressrel.model.priors import Gamma
from stressrel.numerics import Array, Members, pick
from stressrel.numerics.quadrature import (
    Span,
    finite_or_zero_mass,
    halving_error,
    locate,
    mass_beyond,
)
from stressrel.numerics.special import softplus

CELLS = 30_000  # rows times nodes times members at a time: few enough for the cache
REACH = 300.0  # the Kumaraswamy's posterior falls only as a power of the log shape
MAX_NODES = 1200
RESOLVED = 0.02  # the error of a rule with half the nodes; the whole rule's is about its square
MAX_BEYOND = 0.01  # the share of the posterior that may lie out of reach


@dataclass(frozen=True)
class Marginal:
    optimum: ProfiledOptimum  # a first guess at where the mass lies; it need not exist
    rates: Sequence[Gamma]  # the prior of each of the group's rates
    shape_prior: Gamma | None  # None for the reference prior
    powers: Array  # of each sample's spread, in the reference prior
    matching: bool = False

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
        """A function of each row of nodes, whose last axis becomes those rows and the members.

        Rows go side by side, as one wider batch, since a narrow one leaves NumPy idle.
        """
        count, size = nodes.shape
        rows = max(len(sample.x) for sample in self.group.samples)
        parts = np.array_split(nodes, min(math.ceil(nodes.size * rows / CELLS), count))
        widened = {
            copies: self if copies == 1 else self.take(np.tile(np.arange(size), copies))
            for copies in set(map(len, parts))
        }
        values = np.concatenate([function(widened[len(u)], u.ravel()) for u in parts], axis=-1)
        return values.reshape(*values.shape[:-1], count, size)

    def with_rates(self, u: Array) -> Array:
        """The log density of u, and then log(W + b) for each sample."""
        log_density, likelihoods = self.evaluate(u)
        return np.array([log_density, *map(log_posterior_rate, likelihoods, self.rates)])

    @cached_property
    def span(self) -> Span:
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
            found = self.at_nodes(function, nodes)
            return nodes, np.where(self.proper, 1 + 0 * found[0], np.nan), found[1:]
        while True:
            nodes, log_weights = self.span.nodes(count)
            found = self.at_nodes(function, nodes)
            log_weights += found[0]
            weights = np.exp(log_weights - log_weights.max(axis=0))
            exists = self.proper & (mass_beyond(weights) < MAX_BEYOND)
            resolved = halving_error(weights) < RESOLVED
            if resolved[exists].all() or count >= MAX_NODES:
                weights /= weights.sum(axis=0)
                return nodes, np.where(exists & resolved, weights, np.nan), found[1:]
            count = min(2 * count, MAX_NODES)

    @cached_property
    def counts(self) -> list[Array]:
        """d + a, the shape of each rate's gamma posterior.

        The matching a is that of Jeffreys's prior: half the share of exposure stopped by time.
        """
        return [
            sample.failures + (sample.stopped_share / 2 if self.matching else a)
            for sample, (a, _) in zip(self.group.samples, self.rates, strict=True)
        ]

    @cached_property
    def proper(self) -> Array:
        """Where there are failures enough for the posterior to exist."""
        failures = [sample.failures for sample in self.group.samples]
        proper = np.min([d + a for d, (a, _) in zip(failures, self.rates, strict=True)], axis=0) > 0
        if self.group.known is not None:
            return proper
        if self.shape_prior is None:
            proper &= np.sum(failures, axis=0) > len(failures)
        if self.shape_prior is None or not self.shape_prior.rate:
            proper &= ~self.group.unbounded
        return proper


def log_posterior_rate(likelihood: InterceptLikelihood, prior: Gamma) -> Array:
    """log(W + b): given the shape, the rate is Gamma(d + a, W + b)."""
    assert isinstance(likelihood, RateLikelihood)
    return likelihood.log_exposure + _log_prior_share(likelihood, prior)


def _log_prior_share(likelihood: RateLikelihood, prior: Gamma) -> Array:
    return softplus(np.log(prior[1]) - likelihood.log_exposure) if prior[1] else np.zeros(1)


def _log_mass(likelihood: InterceptLikelihood, prior: Gamma) -> Array:
    """L - (d + a) · log(W + b); without a rate, Laplace's approximation."""
    if not isinstance(likelihood, RateLikelihood):
        return likelihood.value - 0.5 * np.log(likelihood.information)
    a, _ = prior
    shrinkage = (likelihood.failures + a) * _log_prior_share(likelihood, prior)
    return likelihood.kernel - a * likelihood.log_exposure - shrinkage
