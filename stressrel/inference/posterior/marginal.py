"""The posterior of a group's shape, with its levels integrated out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stressrel.inference.fitting import Estimate, Optimum
from stressrel.inference.groups import Group
from stressrel.inference.posterior.matching_prior import log_matching_prior, spread_powers
from stressrel.inference.prior import Gamma, Prior
from stressrel.inference.sections import HazardSection, Section
from stressrel.numerics import EVERY, Array, Members, pick
from stressrel.numerics.quadrature import Span, finite_or_zero_mass, locate
from stressrel.numerics.special import softplus

REACH = 300.0  # the Kumaraswamy's posterior falls only as a power of the log shape


@dataclass(frozen=True)
class Marginal:
    optimum: Optimum  # a first guess at where the mass lies; it need not exist
    prior: Prior
    rates: Sequence[Gamma]  # the prior of each of the group's rates
    powers: Array  # of each sample's spread, in the matching prior

    @cached_property
    def group(self) -> Group:
        group = self.optimum.group
        return Group(group.family, group.samples, group.known, positive=not self._matching)

    @property
    def _matching(self) -> bool:
        return self.prior.matching or not self.optimum.group.family.proportional_hazards

    def take(self, members: Members) -> "Marginal":
        return Marginal(
            self.optimum.take(members), self.prior, self.rates, pick(self.powers, members)
        )

    def log_prior(self, group: Group, u: Array, members: Members) -> Array:
        if group.known is not None:
            return np.zeros_like(u)
        if self._matching:
            return log_matching_prior(group, u, pick(self.powers, members))
        if group.family.shape_is_location:
            return group.log_stretch(u)
        a, b = self.prior.shape
        return a * u - b * np.exp(u)

    def evaluate(self, u: Array, members: Members = EVERY) -> tuple[Array, list[Section]]:
        """The log density of u, up to a constant, and the sections that it rests on."""
        group = self.group.take(members)
        sections = group.sections(u)
        mass = sum(map(_log_mass, sections, self.rates), self.log_prior(group, u, members))
        return finite_or_zero_mass(mass), sections

    @cached_property
    def span(self) -> Span:
        def log_density(nodes: Array, members: Members) -> Array:
            return np.array([self.evaluate(u, members)[0] for u in nodes])

        fitted = np.isfinite(self.optimum.u)
        centre = np.where(fitted, self.optimum.u, self.group.start())
        scale = np.where(fitted, np.minimum(np.sqrt(self.optimum.variance), 1), 1)
        return locate(log_density, centre, scale, REACH)

    def nodes(self, count: int) -> tuple[Array, Array]:
        """Values of u and the logs of their quadrature weights; one node for a known shape."""
        if self.group.known is not None:
            return np.zeros((1, self.group.size)), np.zeros((1, self.group.size))
        return self.span.nodes(count)

    @cached_property
    def counts(self) -> list[Array]:
        """d + a, the shape of each rate's gamma posterior.

        The matching a is that of Jeffreys's prior: half the share of exposure stopped by time.
        """
        return [
            sample.failures + (sample.stopped_share / 2 if self.prior.matching else a)
            for sample, (a, _) in zip(self.group.samples, self.rates, strict=True)
        ]

    @cached_property
    def proper(self) -> Array:
        """Where there are failures enough for the posterior to exist."""
        failures = [sample.failures for sample in self.group.samples]
        proper = np.min([d + a for d, (a, _) in zip(failures, self.rates, strict=True)], axis=0) > 0
        if self.group.known is not None:
            return proper
        if self._matching:
            proper &= np.sum(failures, axis=0) > len(failures)
        if self._matching or self.group.family.shape_is_location or not self.prior.shape[1]:
            proper &= ~self.group.tied
        return proper


def marginals(estimate: Estimate, prior: Prior) -> list[Marginal]:
    powers = spread_powers(estimate) if prior.matching else np.zeros((2, 1))
    sides = [slice(0, 2)] if estimate.model.common else [slice(0, 1), slice(1, 2)]
    return [
        Marginal(optimum, prior, prior.rates[own], powers[own])
        for optimum, own in zip(estimate.optima, sides, strict=True)
    ]


def log_posterior_rate(section: Section, prior: Gamma) -> Array:
    """log(W + b): given the shape, the rate is Gamma(d + a, W + b)."""
    assert isinstance(section, HazardSection)
    return section.log_exposure + _log_prior_share(section, prior)


def _log_prior_share(section: HazardSection, prior: Gamma) -> Array:
    return softplus(np.log(prior[1]) - section.log_exposure) if prior[1] else np.zeros(1)


def _log_mass(section: Section, prior: Gamma) -> Array:
    """L - (d + a) · log(W + b); without a rate, Laplace's approximation."""
    if not isinstance(section, HazardSection):
        return section.value - 0.5 * np.log(section.precision)
    a, _ = prior
    shrinkage = (section.failures + a) * _log_prior_share(section, prior)
    return section.kernel - a * section.log_exposure - shrinkage


def normalised(log_weights: Array, proper: Array) -> Array:
    weights = np.exp(log_weights - log_weights.max(axis=0))
    return np.where(proper, weights / weights.sum(axis=0), np.nan)
