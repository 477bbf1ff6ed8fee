"""The notation for priors, losses and the bootstrap."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    field_validator,
)

from stressrel.errors import InputError
from stressrel.inference.setting import Bootstrap, Options
from stressrel.methods.bootstrap import find_estimator
from stressrel.model.priors import Density, Gamma, Normal, Prior
from stressrel.spec.document import under
from stressrel.spec.fields import Count, NotNegative, Number, Section, number, shown, validate

ROLES = ("stress", "strength", "shape", "others")  # the keys of a prior that suit any family
GAMMA_FORM = "a gamma prior is its shape and rate, like [1, 2]"
NORMAL_FORM = "a normal prior is its mean and sd, like normal(0, 10)"


def _two_numbers(value: Any, form: str = GAMMA_FORM) -> Any:
    parts = value.split(",") if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise InputError(f"{form}, not {shown(value)}")
    return parts


GammaPair = Annotated[tuple[NotNegative, NotNegative], BeforeValidator(_two_numbers)]


class _GammaSpec(Section):
    pair: GammaPair


def _normal(arguments: Any) -> Normal:
    mean, sd = map(number, _two_numbers(arguments, NORMAL_FORM))
    if sd <= 0:
        raise InputError(f"the sd of a normal prior must be positive, not {sd:g}")
    return Normal(mean, sd)


def _density(value: Any) -> Density:
    if isinstance(value, Mapping) and set(value) == {"normal"}:
        return _normal(value["normal"])
    if isinstance(value, str) and (call := re.fullmatch(r"\s*normal\((.*)\)\s*", value)):
        return _normal(call[1])
    try:
        return Gamma(*validate(_GammaSpec, {"pair": value}).pair)
    except InputError as fault:
        raise InputError(str(fault)) from None  # without the key, which the user did not write


def _written(value: Any) -> Any:
    """One parameter's prior in a standard form, which JSON can hold."""
    density = _density(value)
    return tuple(density) if isinstance(density, Gamma) else f"normal({density.mean}, {density.sd})"


PriorForm = Annotated[Any, PlainValidator(_written, list[float] | str | dict[str, list[float]])]


class PriorSpec(Section):
    """A gamma shape and rate, or normal(mean, sd), for any parameter. A bare pair is for all."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, PriorForm] = Field(init=False)

    stress: PriorForm = (0.0, 0.0)
    """For the stress's first parameter: its rate, if it has one."""
    strength: PriorForm = (0.0, 0.0)
    shape: PriorForm = (0.0, 0.0)
    others: GammaPair = (0.0, 0.0)
    """For each positive parameter that no key names."""

    @classmethod
    def expand(cls, value: Any) -> Any:
        if isinstance(value, list | tuple | str):
            value = {"others": _two_numbers(value)}
        if isinstance(value, Mapping) and "others" in value:
            value = dict.fromkeys(ROLES, value["others"]) | dict(value)
            # We check it once here, or else every role would report the same mistake.
            with under(next(role for role in ROLES if value[role] is value["others"])):
                _density(value["others"])
        return value

    def build(self) -> Prior:
        others, given = Gamma(*map(float, self.others)), dict(self)
        entries = ((key, _density(value)) for key, value in given.items())
        kept = ((key, density) for key, density in entries if density != others or key not in ROLES)
        return Prior(tuple(kept), others)


class LossSpec(Section):
    k: Annotated[Number, Field(ge=-50, le=50)] = 1
    """bayes_weighted weights squared error by R^k (1 - R)^l."""
    l: Annotated[Number, Field(ge=-50, le=50)] = 1
    linex: Annotated[Number, Field(ge=-500, le=500)] = 1
    """The c of bayes_linex. A positive one makes overestimates cost more."""
    entropy: Annotated[Number, Field(ge=-50, le=50)] = 1
    """The q of bayes_entropy. 1 gives bayes_stein, and -1 the posterior mean."""

    @field_validator("linex", "entropy")
    @classmethod
    def _not_zero(cls, value: float) -> float:
        if value == 0:
            raise InputError("cannot be 0, where the loss vanishes; for squared error use bayes")
        return value


def _estimator(name: str) -> str:
    return find_estimator(name).name


EstimatorName = Annotated[str, AfterValidator(_estimator)]


class BootstrapSpec(Section):
    resamples: Annotated[Count, Field(ge=20, le=10_000)] = 250
    kind: Bootstrap = "parametric"
    estimator: str | None = None
    """The one to repeat on each resample, such as cvm or your own. By default, the MLE."""

    @property
    def other_estimator(self) -> str | None:
        """The estimator's name, unless it is the MLE."""
        return None if self.estimator == "mle" else self.estimator


def build_options(
    level: float,
    kind: Bootstrap,
    resamples: int,
    draws: int,
    loss: LossSpec,
    own: Mapping[str, Mapping[str, Any]] | None = None,
) -> Options:
    """The methods' options. `own` holds those of the user's own methods, by method."""
    settings = tuple((name, tuple(values.items())) for name, values in (own or {}).items())
    losses = (loss.k, loss.l), loss.linex, loss.entropy
    return Options(level, kind, resamples, draws, *losses, settings)
