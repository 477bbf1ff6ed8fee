"""The notation for the two samples' true parameters."""

from collections.abc import Mapping
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from stressrel.errors import suggest
from stressrel.model.family import Distribution, Distributions, Family
from stressrel.model.model import Model, System
from stressrel.notation.document import Fault, under
from stressrel.notation.fields import Label, Number, Probability, Section, listed
from stressrel.numerics import Array, quiet
from stressrel.numerics.special import logit

SHAREABLE = ("shape", "location", "sd", "sdlog", "scale")


class ParameterSet(Section):
    """The truth. The parameter that can be shared stands here, or inside each side."""

    stress: dict[str, Number] = {}
    strength: dict[str, Number] = {}
    shape: Number | None = None
    location: Number | None = None
    sd: Number | None = None
    sdlog: Number | None = None
    scale: Number | None = None
    reliability: (
        Annotated[
            list[Probability], BeforeValidator(listed, list[float] | float), Field(min_length=1)
        ]
        | None
    ) = None
    """Set the strength's rate or mean so that R has this value. A list makes a set for each."""
    label: Label | None = None
    """How tables show the set."""

    @quiet
    def build(
        self, families: tuple[Family, Family], system: System, reliability: float | None
    ) -> Distributions:
        shared = {key: value for key in SHAREABLE if (value := getattr(self, key)) is not None}
        usable = [family.shape_name for family in families if family.shape_name]
        for key in shared.keys() - set(usable):
            remedy = f"share {usable[0]} instead" if usable else "remove it"
            raise Fault(f"the {families[0].name} family shares no {key}; {remedy}", key)

        shapes = [
            _shape(family, side, getattr(self, side), shared)
            for family, side in zip(families, ("stress", "strength"), strict=True)
        ]
        with under("stress"):
            stress = _distribution(families[0], self.stress, shapes[0])
        if reliability is None:
            with under("strength"):
                return stress, _distribution(families[1], self.strength, shapes[1])
        for key in self.strength.keys() & set(families[1].level_names):
            raise Fault("the reliability already sets this; remove one of them", "strength", key)
        model = true_model((stress, Distribution(families[1], np.zeros(1), shapes[1])), system)
        with under("reliability"):
            return stress, model.strength_for(float(logit(reliability)), stress, shapes[1])


def true_model(truth: Distributions, system: System) -> Model:
    stress, strength = truth
    shapes = (float(stress.shape[0]), float(strength.shape[0]))
    return Model.build((stress.family, strength.family), "known", shapes, system)


def checked(family: Family, name: str, value: float) -> Array:
    if name not in family.signed and value <= 0:
        raise Fault(f"must be positive, not {value:g}", name)
    return np.array([value])


def _shape(
    family: Family, side: str, own: Mapping[str, float], shared: Mapping[str, float]
) -> Array:
    name = family.shape_name
    names = [*family.level_names, *filter(None, [name])]
    for key in own:
        if key not in names:
            raise Fault(
                f"the {family.name} family has no such parameter; {suggest(key, names)}", side, key
            )
    if name is None:
        return np.zeros(1)
    if (name in own) == (name in shared):
        fault = "is given twice" if name in own else "is missing"
        raise Fault(f"the {name} {fault}; give it once, or inside each side", side)
    with under(*([side] if name in own else [])):
        return family.working_shape(checked(family, name, {**shared, **own}[name]))


def _distribution(family: Family, values: Mapping[str, float], shape: Array) -> Distribution:
    given = [name for name in family.level_names if name in values]
    if len(given) != 1:
        raise Fault(f"give exactly one of {', '.join(family.level_names)}")
    level = family.level(given[0], checked(family, given[0], values[given[0]]), shape)
    return Distribution(family, level, shape)
