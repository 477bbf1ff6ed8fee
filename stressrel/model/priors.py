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
    """(0, 0) is flat in the logarithm. For a parameter with two bounds, it is the beta prior."""

    shape: float = 0.0
    rate: float = 0.0

    def suits(self, axis: Axis) -> bool:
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
    """Independent priors, by key. A positive parameter that no key names has `others`.

    A key is a parameter, or one variable's like `stress.scale`. A variable's name stands for its
    first parameter, and `shape` is the shared one in a family that has no other shape.
    """

    entries: tuple[tuple[str, Density], ...] = ()
    others: Gamma = NO_PRIOR
    matching: bool = False

    def is_reference(self, family: Family) -> bool:
        """Whether the engine supplies the prior. Without a rate, it does so for `flat` too."""
        without_rate = isinstance(family, Transformed) and not family.proportional_hazards
        return self.matching or (without_rate and self == FLAT)

    def of(self, variables: Sequence[Variable], common: Sequence[str]) -> list[Priors]:
        """For each variable, the prior of each free parameter under the name that it applies to."""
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
                readings = _readings(variable, parameter, common, variables[0].name)
                name, key = next(
                    (name, key) for name, key in readings if key is None or key in given
                )
                keys[variable.family.parameter(name)] = key
            yield keys

    def remarks(self, model: Model) -> list[str]:
        """What a stated prior is taken to mean for the parameters that can be negative."""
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
        known = [*model.names, "shape", *names]
        known += [f"{variable}.{name}" for variable in model.names for name in names]
        for key, _ in self.entries:
            if key not in known:
                raise InputError(
                    f"a prior has the unknown key {key!r}; {suggest(key, dict.fromkeys(known))}"
                )

    def obstacle(self, model: Model) -> str | None:
        """Why the prior does not fit the model, if it does not."""
        given, used = dict(self.entries), {"shape"} if model.known else set()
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


def _readings(
    variable: Variable, parameter: Parameter, common: Sequence[str], first: str
) -> Iterator[tuple[str, str | None]]:
    """The keys that can give a parameter its prior, the strongest first and None last.

    Each comes with the name under which it takes the parameter, such as rate or scale. A common
    parameter takes the keys of the `first` variable.
    """
    family = variable.family
    position = family.position(parameter.name)
    names = [name for name in family.names if family.position(name) == position]
    names = [name for name in names if name in common] or names
    usual = family.conjugate if family.conjugate in names else names[0]
    side = first if names[0] in common else variable.name
    if position == 0 and "shape" in names:  # the key `shape` is there even when it is not written
        yield usual, side
    for name in names:
        yield name, f"{side}.{name}"
        yield name, name
    if position == 0:
        yield usual, side
    elif usual == family.shared and usual != family.threshold and "shape" not in family.names:
        yield usual, "shape"
    yield usual, None


FLAT = Prior()
MATCHING = Prior(matching=True)
