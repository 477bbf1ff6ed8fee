"""Priors: one for each parameter, or the probability-matching prior."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stressrel.data.sample import SIDES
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
        """Of a parameter on its axis."""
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
NO_PRIOR = Gamma()


@dataclass(frozen=True)
class Prior:
    """Independent priors, by key. A positive parameter that no key names has `others`.

    A key is a parameter, or one side's like `stress.scale`. `stress` and `strength` are that side's
    first parameter, and `shape` is the shared one in a family that has no other shape.
    """

    entries: tuple[tuple[str, Density], ...] = ()
    others: Gamma = NO_PRIOR
    matching: bool = False

    def is_reference(self, family: Family) -> bool:
        """A transformed family without a rate takes its reference prior for the flat one."""
        without_rate = isinstance(family, Transformed) and not family.proportional_hazards
        return self.matching or (without_rate and self == FLAT)

    def of(self, side: Variable, index: int, common: tuple[str, ...]) -> dict[Parameter, Density]:
        """The prior of each free parameter, under the name to which it applies."""
        entries = dict(self.entries)
        return {
            parameter: entries[key] if key else self._fallback(parameter)
            for parameter, key in self._keys(side, index, common).items()
        }

    def _fallback(self, parameter: Parameter) -> Density:
        return self.others if self.others.suits(parameter.axis) else NO_PRIOR

    def _keys(
        self, side: Variable, index: int, common: tuple[str, ...]
    ) -> dict[Parameter, str | None]:
        """Each free parameter, under the name to which its prior applies, and that prior's key."""
        family, given, keys = side.family, dict(self.entries), {}
        for parameter in side.free:
            readings = _readings(family, parameter, index, common)
            name, key = next((name, key) for name, key in readings if key is None or key in given)
            keys[family.parameter(name)] = key
        return keys

    def remarks(self, model: Model) -> list[str]:
        """What a stated prior is taken to mean for the parameters that can be negative."""
        if self == FLAT:
            return []
        remarks = {}
        for index, side in enumerate(model.sides):
            for parameter, prior in self.of(side, index, model.common).items():
                if meaning := unstated_meaning(prior, parameter, side.family):
                    remarks[parameter.name] = meaning
        return [f"The {name}'s prior is {remark}." for name, remark in remarks.items()]

    def check_keys(self, model: Model) -> None:
        names = [name for family in model.families for name in family.names]
        known = [*SIDES, "shape", *names, *(f"{side}.{name}" for side in SIDES for name in names)]
        for key, _ in self.entries:
            if key not in known:
                raise InputError(
                    f"a prior has the unknown key {key!r}; {suggest(key, dict.fromkeys(known))}"
                )

    def obstacle(self, model: Model) -> str | None:
        """Why the prior does not fit the model, if it does not."""
        given, used = dict(self.entries), set()
        for index, side in enumerate(model.sides):
            family, priors = side.family, self.of(side, index, model.common)
            used |= {name for name, _ in side.known} | ({"shape"} - {*family.names[:1]})
            for parameter, key in self._keys(side, index, model.common).items():
                used.add(str(key))
                if not (prior := priors[parameter]).suits(parameter.axis):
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
    family: Family, parameter: Parameter, index: int, common: tuple[str, ...]
) -> Iterator[tuple[str, str | None]]:
    """The keys that can give a parameter its prior, the strongest first and None last.

    Each comes with the name under which it takes the parameter, such as rate or scale.
    """
    position = family.position(parameter.name)
    names = [name for name in family.names if family.position(name) == position]
    names = [name for name in names if name in common] or names
    usual = family.conjugate if family.conjugate in names else names[0]
    side = SIDES[0 if names[0] in common else index]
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
