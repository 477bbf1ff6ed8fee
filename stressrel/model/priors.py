"""Priors: independent ones for the parameters, or the probability-matching prior.

A gamma(a, b) prior on a positive parameter θ has the density θ^a exp(-bθ) in log θ, which is the
axis on which the engines work. So gamma(0, 0) is flat in the logarithm, and stands for no prior.

Most of this module decides which of the user's keys, such as `rate` or `stress.scale`, applies to
which parameter. The matching prior depends on the estimand, so the engines compute it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stressrel.distributions.family import Family, Parameter
from stressrel.distributions.transformed import Transformed
from stressrel.errors import InputError, suggest
from stressrel.model.model import Model, Variable
from stressrel.numerics import Array
from stressrel.numerics.axes import LINEAR, MINUS_LOG, Axis
from stressrel.numerics.special import log_expit


class Gamma(NamedTuple):
    """The gamma prior, of which (0, 0) is flat in the logarithm.

    For a parameter with two bounds, the same two numbers give a beta prior.
    """

    shape: float = 0.0
    rate: float = 0.0

    def suits(self, axis: Axis) -> bool:
        """A parameter without a lower bound can take only the flat prior."""
        return axis.support[0] > -np.inf or not any(self)

    def log_density(self, x: Array, axis: Axis) -> Array:
        """The log density of x, the parameter on its axis, up to a constant."""
        if not any(self):
            return np.zeros_like(x)
        if axis.support[1] < np.inf:
            return self.shape * log_expit(x) + self.rate * log_expit(-x)
        log_value = -x if axis is MINUS_LOG else x
        return self.shape * log_value - self.rate * np.exp(log_value)


@dataclass(frozen=True)
class Normal:
    """A normal prior on the parameter itself, and not on its logarithm."""

    mean: float
    sd: float

    def suits(self, axis: Axis) -> bool:
        return True

    def log_density(self, x: Array, axis: Axis) -> Array:
        return axis.log_stretch(x) - 0.5 * ((axis.decode(x) - self.mean) / self.sd) ** 2


Density = Gamma | Normal
Priors = dict[Parameter, Density]  # of one variable's free parameters
NO_PRIOR = Gamma()


@dataclass(frozen=True)
class Prior:
    """Independent priors, by key. A positive parameter that no key names gets `others`.

    A key is one of these:

        rate           that parameter of every variable
        stress.scale   that parameter of one variable
        stress         the first parameter of that variable
        shape          also the shared parameter of a family that has none named shape
    """

    entries: tuple[tuple[str, Density], ...] = ()
    others: Gamma = NO_PRIOR
    matching: bool = False

    def is_reference(self, family: Family) -> bool:
        """Whether the engine supplies its reference prior, in place of stated ones.

        It does so for the matching prior. It also does so for the flat prior in a `Transformed`
        family that has no rate, such as the normal.
        """
        without_rate = isinstance(family, Transformed) and not family.proportional_hazards
        return self.matching or (without_rate and self == FLAT)

    def of(self, variables: Sequence[Variable], common: Sequence[str]) -> list[Priors]:
        """For each variable, the prior of each free parameter.

        A parameter with two names, such as rate and scale, appears under the one that its prior is
        stated for.
        """
        entries = dict(self.entries)
        return [
            {p: entries[key] if key else self._fallback(p) for p, key in keys.items()}
            for keys in self._keys(variables, common)
        ]

    def _fallback(self, parameter: Parameter) -> Density:
        return self.others if self.others.suits(parameter.axis) else NO_PRIOR

    def _keys(
        self, variables: Sequence[Variable], common: Sequence[str]
    ) -> Iterator[dict[Parameter, str | None]]:
        """For each variable, its free parameters and the key of each one's prior."""
        given = dict(self.entries)
        for variable in variables:
            keys = {}
            for parameter in variable.free:
                possible = _possible_keys(variable, parameter, common, variables[0].name)
                name, key = next(
                    (name, key) for name, key in possible if key is None or key in given
                )
                keys[variable.family.parameter(name)] = key
            yield keys

    def remarks(self, model: Model) -> list[str]:
        """Notes on the parameters that can be negative and that a stated prior leaves out."""
        if self == FLAT:
            return []
        remarks = {}
        for family, priors in zip(
            model.families, self.of(model.variables, model.common), strict=True
        ):
            for parameter, prior in priors.items():
                if meaning := unstated_meaning(prior, parameter, family):
                    remarks[parameter.name] = meaning
        return [f"The {name}'s prior is {remark}." for name, remark in remarks.items()]

    def check_keys(self, model: Model) -> None:
        names = [name for family in model.families for name in family.names]
        valid = [*model.names, "shape", *names]
        valid += [f"{variable}.{name}" for variable in model.names for name in names]
        for key, _ in self.entries:
            if key not in valid:
                raise InputError(
                    f"a prior has the unknown key {key!r}; {suggest(key, dict.fromkeys(valid))}"
                )

    def obstacle(self, model: Model) -> str | None:
        """Why the prior does not fit the model, if it does not."""
        given = dict(self.entries)
        used = {"shape"} if model.known else set()  # the keys that need no complaint
        all_keys = self._keys(model.variables, model.common)
        for variable, keys in zip(model.variables, all_keys, strict=True):
            family = variable.family
            used |= {name for name, _ in variable.fixed} | ({"shape"} - {*family.names[:1]})
            for parameter, key in keys.items():
                used.add(str(key))
                prior = given[key] if key else self._fallback(parameter)
                if not prior.suits(parameter.axis):
                    return f"needs a prior like normal(0, 10) on the {family.name} {parameter.name}"
                improper = isinstance(prior, Gamma) and prior.shape == 0
                if improper and family.has_limit and parameter.name == family.shared:
                    return f"needs a proper prior on the {family.name} {parameter.name}"
        if unused := [key for key in given if key not in used]:
            return f"has a prior on {unused[0]!r}, which no unknown parameter of the model takes"
        return None


def unstated_meaning(density: Density, parameter: Parameter, family: Family) -> str | None:
    """What stands in for a prior on a parameter that can be negative, if it is given none."""
    if density != NO_PRIOR or parameter.axis is not LINEAR:
        return None
    bounded = parameter.name == family.threshold
    return "uniform between 0 and the first failure" if bounded else "flat"


def _possible_keys(
    variable: Variable, parameter: Parameter, common: Sequence[str], first: str
) -> Iterator[tuple[str, str | None]]:
    """The keys that can give a parameter its prior, in order of precedence and with None last.

    Each key comes with the name of the parameter that its prior is on, such as rate or scale. A
    common parameter takes the keys of the variable named `first`.
    """
    family = variable.family
    position = family.position(parameter.name)
    names = [name for name in family.names if family.position(name) == position]
    names = [name for name in names if name in common] or names
    usual = family.conjugate if family.conjugate in names else names[0]
    owner = first if names[0] in common else variable.name
    # The key `shape` mostly means a shared parameter. So if the first parameter has that name, the
    # variable's name takes precedence.
    if position == 0 and "shape" in names:
        yield usual, owner
    for name in names:
        yield name, f"{owner}.{name}"
        yield name, name
    if position == 0:
        yield usual, owner
    elif usual == family.shared and usual != family.threshold and "shape" not in family.names:
        yield usual, "shape"
    yield usual, None


FLAT = Prior()
MATCHING = Prior(matching=True)
