"""The notation for priors, losses, the bootstrap and a system."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from stressrel.errors import InputError
from stressrel.inference.evidence import Bootstrap
from stressrel.inference.prior import Prior
from stressrel.model.model import System
from stressrel.notation.fields import Count, NotNegative, Number, Section, shown


def _two_numbers(value: Any) -> Any:
    parts = value.split(",") if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise InputError(f"a gamma prior is its shape and rate, like [1, 2], not {shown(value)}")
    return parts


Gamma = Annotated[tuple[NotNegative, NotNegative], BeforeValidator(_two_numbers)]


class PriorSpec(Section):
    """Gamma shape and rate for each rate and the shape. A bare pair stands for all three."""

    stress: Gamma = (0, 0)
    strength: Gamma = (0, 0)
    shape: Gamma = (0, 0)

    @classmethod
    def expand(cls, value: Any) -> Any:
        bare = isinstance(value, list | tuple | str)
        return dict.fromkeys(cls.model_fields, _two_numbers(value)) if bare else value

    def build(self) -> Prior:
        stress, strength, shape = ((float(a), float(b)) for a, b in dict(self).values())
        return Prior(stress, strength, shape)


class LossSpec(Section):
    k: Annotated[Number, Field(ge=-50, le=50)] = 1
    """bayes_weighted weights squared error by R^k (1 - R)^l."""
    l: Annotated[Number, Field(ge=-50, le=50)] = 1
    linex: Annotated[Number, Field(ge=-500, le=500)] = 1
    """The c of bayes_linex. A positive one makes overestimates cost more."""

    @field_validator("linex")
    @classmethod
    def _not_zero(cls, value: float) -> float:
        if value == 0:
            raise InputError("cannot be 0; that limit is the method bayes")
        return value


class BootstrapSpec(Section):
    resamples: Annotated[Count, Field(ge=20, le=10_000)] = 250
    kind: Bootstrap = "parametric"


class SystemSpec(Section):
    """At least s of k strengths must withstand the one stress."""

    s: Count = 1
    k: Count = 1

    @classmethod
    def expand(cls, value: Any) -> Any:
        parts = value.split("/") if isinstance(value, str) else value
        if isinstance(parts, list | tuple):
            if len(parts) != 2:
                raise InputError(f"write a system as s/k, like 2/4, not {shown(value)}")
            return {"s": parts[0], "k": parts[1]}
        return value

    def build(self) -> System:
        return System(self.s, self.k)
