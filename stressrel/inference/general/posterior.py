"""The joint posterior of a group's parameters.

A posterior can have a mode and still be improper. That happens under a flat prior if the likelihood
levels off as a parameter runs to 0 or infinity, where the family tends to a simpler one. Draws
around the mode would then give a number that means nothing. So the density is also followed far out
along each coordinate, and must keep falling there.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stressrel.distributions.family import Distributions, Parameter
from stressrel.inference.general.fitting import log_likelihood
from stressrel.inference.general.matching_prior import MatchingPrior
from stressrel.inference.general.search import Peak, search
from stressrel.inference.general.space import Space, in_chunks
from stressrel.inference.general.start import starts, units
from stressrel.inference.groups import Group
from stressrel.inference.likelihood import Likelihood
from stressrel.model.priors import Density, Normal, Prior
from stressrel.numerics import Array
from stressrel.numerics.maxima import Objective, around, diagonal

PRIOR_ROWS = 12  # about what a prior costs
NEAR, FAR = 17.0, 25.0  # distances from the mode, in large steps or standard errors
LEVEL = 1e-4  # a fall in log density between the two that counts as none
MAX_BEYOND = 0.01  # the mass that may lie further out, against that around the mode


@dataclass(frozen=True, eq=False)
class JointPosterior:
    group: Group
    near: Distributions  # a first guess at where the mass lies; it need not exist
    prior: Prior
    powers: Array  # of each sample's spread, in the reference prior

    @cached_property
    def _priors(self) -> list[dict[Parameter, Density]]:
        """Empty under the reference prior, which needs no names."""
        group = self.group
        if all(self.prior.is_reference(side.family) for side in group.variables if side.free):
            return []
        return self.prior.of(group.variables, group.common)

    @cached_property
    def space(self) -> Space:
        """A threshold with no prior of its own is uniform between zero and the first failure."""
        uniform = bool(self._priors) and not any(
            isinstance(prior, Normal) and parameter.name == side.family.threshold
            for side, priors in zip(self.group.variables, self._priors, strict=True)
            for parameter, prior in priors.items()
        )
        return Space.of(self.group, self._priors, positive=uniform)

    @cached_property
    def _start(self) -> Array:
        point = self.space.point(self.near)
        if (lacking := np.flatnonzero(~np.isfinite(point).all(axis=0))).size:
            point[:, lacking] = starts(self.space, lacking)[0]
        return point

    @cached_property
    def log_density(self) -> Objective:
        """Up to a constant."""
        space, prior = self.space, self._stated_prior
        if not self._priors:
            large = units(space, self._start, np.arange(self.group.size))
            prior = MatchingPrior(space, large, self.powers, self.prior.matching).__call__
        likelihoods = [Likelihood.of(sample).binned() for sample in self.group.samples]
        parts = log_likelihood(space, likelihoods), in_chunks(prior, PRIOR_ROWS)
        return lambda point, members: parts[0](point, members) + parts[1](point, members)

    def _stated_prior(self, point: Array, members: Array) -> Array:
        total = np.zeros(len(members))
        for unknown, u in zip(self.space.unknowns, point, strict=True):
            prior = self._priors[unknown.sides[0]][unknown.parameter]
            total += prior.log_density(unknown.value(u, members), unknown.parameter.axis)
            total += unknown.log_stretch(u, members)
        return total

    @cached_property
    def mode(self) -> Peak:
        """NaN where there is none, or where much of the posterior lies far away from it."""
        peak = search(self.log_density, self.space, self._start, is_density=True, tolerance=1e-3)
        return peak.only_where(self._dies_away(peak))

    def _dies_away(self, peak: Peak) -> Array:
        reparameterisation, top = peak
        errors = np.linalg.norm(top.axes, axis=1)
        lengths = np.maximum(errors, reparameterisation.units)
        density, members = (
            reparameterisation.carry(self.log_density, is_density=True),
            np.arange(self.group.size),
        )
        directions = np.concatenate([np.eye(len(errors)), -np.eye(len(errors))])
        near, far = (
            around(density, top.point, diagonal(lengths), distance * directions, members)
            - top.height
            for distance in (NEAR, FAR)
        )
        # If the log density goes on falling at this slope, the mass beyond is density / slope.
        slope = np.maximum(near - far, LEVEL) / (FAR - NEAR)
        beyond = np.exp(far) / slope * np.tile(lengths / errors, (2, 1)) / np.sqrt(2 * np.pi)
        # The reference prior is found by differences, whose rounding also levels off far out.
        level = (np.abs(near - far) < LEVEL) & bool(self._priors)
        return ~(level | (beyond > MAX_BEYOND)).any(axis=0)
