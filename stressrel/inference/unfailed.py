"""What a sample without a failure says of a side whose shape is known.

Its likelihood L is the chance that all units survive, so every member with L < α is rejected at the
level α. Draws with a uniform L give just those bounds. Under proportional hazards the rate is then
Gamma(1, W), as if one unit had failed: the Weibayes bound. The other limit does not exist.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Parametric
from stressrel.distributions.transformed import Transformed
from stressrel.inference.general.reparameterisation import locating_parameters
from stressrel.inference.groups import Group
from stressrel.inference.likelihood import Likelihood
from stressrel.inference.posterior.draws import ParameterDraws
from stressrel.inference.posterior.uniforms import Uniforms
from stressrel.model.model import Model, Variable
from stressrel.numerics import Array, Members
from stressrel.numerics.roots import bisect

# Of log(-log L), on which the parameter is nearly linear. They are closer where bounds lie.
NODES = np.concatenate([np.arange(-22, 0, 0.2), np.arange(0, 3.2, 0.025)])


def has_known_shape(side: Variable) -> bool:
    """Whether all that is unknown is one parameter, which moves the whole distribution one way."""
    family, free = side.family, side.free
    if isinstance(family, Transformed):
        return len(free) == 1 and side.known_shape is not None
    return len(free) == 1 and family.position(free[0].name) in locating_parameters(family)


def shape_parameters(side: Variable) -> list[str]:
    """The free parameters that must be known for `has_known_shape`; none if that cannot hold."""
    family, names = side.family, [parameter.name for parameter in side.free]
    moving = next(
        (name for name in names if family.position(name) in locating_parameters(family)), None
    )
    return [name for name in names if moving and name != moving]


def bounded_only(model: Model, samples: Samples, index: int) -> Array:
    """The data sets in which this variable alone has no failure, and yet has a bound."""
    possible = has_known_shape(model.variables[index]) and not model.common
    others = [samples[other].failures > 0 for other in model.estimated if other != index]
    return np.all([samples[index].failures == 0, *others], axis=0) & possible


@dataclass(frozen=True, eq=False)
class Unfailed:
    group: Group

    def _member(self, weakness: Array) -> Parametric:
        """The distribution whose free parameter has this value, signed so that F rises with it."""
        (side,) = self.group.variables
        family, (free,) = side.family, side.free
        if isinstance(family, Transformed):
            return Parametric(family, (weakness, np.full(len(weakness), side.known_shape)))
        values = {name: np.full(len(weakness), value) for name, value in side.fixed}
        sign = locating_parameters(family)[family.position(free.name)]
        return Parametric.of(family, values | {free.name: sign * weakness})

    @cached_property
    def _weaknesses(self) -> Array:
        """A row for each data set, and a column for each node."""
        likelihood, size = Likelihood.of(self.group.samples[0]).binned(), self.group.size
        sets, nodes = np.repeat(np.arange(size), len(NODES)), np.tile(NODES, size)

        def room(weakness: Array, members: Members) -> Array:
            among = sets[members]
            return nodes[members] - np.log(np.abs(likelihood(self._member(weakness), among)))

        return bisect(room, 0 * nodes).reshape(size, -1)

    def draws(self, uniforms: Uniforms, members: slice) -> ParameterDraws:
        # At these positions the draws' quantiles are exact, as a planned test needs them to be.
        at = np.log(-np.log((np.arange(uniforms.count) + 2 / 3) / (uniforms.count + 1 / 3)))
        by_rank = np.array([np.interp(at, NODES, row) for row in self._weaknesses[members]])
        weakness = np.take_along_axis(by_rank, uniforms.ranks(members), axis=1)
        return ParameterDraws((self._member(weakness.ravel()),))
