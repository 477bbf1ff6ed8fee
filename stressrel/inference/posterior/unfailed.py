"""The one-sided bound from a sample without a failure, if the shape is known.

The likelihood L of such a sample is the chance that all its units survive. A test at the level α
therefore rejects every distribution with L < α. If the free parameter is drawn so that L is
uniform, the quantiles of the draws are just those bounds. Under proportional hazards this makes the
rate Gamma(1, W), as if one unit had failed, which is known as the Weibayes bound. There is no bound
in the other direction.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Parametric
from stressrel.distributions.transformed import Transformed
from stressrel.inference.general.reparameterisation import locating_parameters
from stressrel.inference.groups import Group
from stressrel.inference.likelihood import Likelihood
from stressrel.inference.posterior.draws import ParameterDraws, SelectiveSampler, remembering
from stressrel.inference.posterior.group import GroupPosterior
from stressrel.inference.posterior.uniforms import Uniforms
from stressrel.model.model import Model, Variable
from stressrel.numerics import Array, Members
from stressrel.numerics.roots import bisect

# The parameter is solved for at these values of log(-log L), and is nearly linear between them.
# They lie closer together above 0, where the usual bounds are.
NODES = np.concatenate([np.arange(-22, 0, 0.2), np.arange(0, 3.2, 0.025)])


def has_known_shape(variable: Variable) -> bool:
    """Whether the only free parameter is one that moves the whole distribution up or down."""
    family, free = variable.family, variable.free
    if isinstance(family, Transformed):
        return len(free) == 1 and variable.known_shape is not None
    return len(free) == 1 and family.position(free[0].name) in locating_parameters(family)


def shape_parameters(variable: Variable) -> list[str]:
    """The free parameters to fix so that `has_known_shape` holds. It is empty if none would do."""
    family, names = variable.family, [parameter.name for parameter in variable.free]
    moving = next(
        (name for name in names if family.position(name) in locating_parameters(family)), None
    )
    return [name for name in names if moving and name != moving]


def has_one_sided_bound(model: Model, samples: Samples, index: int) -> Array:
    """A mask of the data sets in which the variable at `index` has no failure, but has this bound.

    Its shape must be known, it must share no parameter, and each other sample must have a failure.
    """
    possible = has_known_shape(model.variables[index]) and not model.common
    others = [samples[other].failures > 0 for other in model.estimated if other != index]
    return np.all([samples[index].failures == 0, *others], axis=0) & possible


@dataclass(frozen=True, eq=False)
class Unfailed(GroupPosterior):
    """Draws that stand in for a posterior. The free parameter is signed so that F rises with it."""

    group: Group

    def _distribution(self, signed: Array) -> Parametric:
        """The distributions with these signed values of the free parameter."""
        (variable,) = self.group.variables
        family, (free,) = variable.family, variable.free
        if isinstance(family, Transformed):
            return Parametric(family, (signed, np.full(len(signed), variable.known_shape)))
        values = {name: np.full(len(signed), value) for name, value in variable.fixed}
        sign = locating_parameters(family)[family.position(free.name)]
        return Parametric.of(family, values | {free.name: sign * signed})

    @cached_property
    def _at_nodes(self) -> Array:
        """The signed parameter at each of the `NODES`, with the shape (batch, nodes)."""
        likelihood, size = Likelihood.of(self.group.samples[0]).binned(), self.group.size
        sets, nodes = np.repeat(np.arange(size), len(NODES)), np.tile(NODES, size)

        def shortfall(signed: Array, members: Members) -> Array:
            log_likelihood = likelihood(self._distribution(signed), sets[members])
            return nodes[members] - np.log(np.abs(log_likelihood))

        return bisect(shortfall, np.zeros_like(nodes)).reshape(size, -1)

    def sampler(
        self, draws: int, uniforms: Iterator[Uniforms], nodes: int | None = None
    ) -> SelectiveSampler:
        return remembering(partial(self._draw, next(uniforms)))

    def _draw(self, uniforms: Uniforms, members: slice) -> ParameterDraws:
        # `Draws.quantile` is exact for these values of L, as the plan of a test needs it to be.
        likelihoods = (np.arange(uniforms.count) + 2 / 3) / (uniforms.count + 1 / 3)
        at = np.log(-np.log(likelihoods))
        by_rank = np.array([np.interp(at, NODES, row) for row in self._at_nodes[members]])
        signed = np.take_along_axis(by_rank, uniforms.ranks(members), axis=1)
        return ParameterDraws((self._distribution(signed.ravel()),))
