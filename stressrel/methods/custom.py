"""The short way to an estimator or an interval of one's own."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from stressrel.data.sample import SIDES
from stressrel.errors import InputError, users_code
from stressrel.inference.batch import Inference
from stressrel.inference.setting import Setting
from stressrel.methods import BUILT_IN, METHODS, Kind, Method, needs
from stressrel.model.model import Model
from stressrel.model.priors import FLAT, Prior
from stressrel.model.views import REQUIRED, Batch, DistributionView, further_parameters, lacking
from stressrel.numerics import Array

Function = TypeVar("Function", bound=Callable[..., Any])


class Fit:
    """The MLE of each data set: the two sides, and the estimand with its standard error."""

    def __init__(self, inference: Inference) -> None:
        scale, z = inference.estimand.scale, inference.mle
        self.stress, self.strength = map(DistributionView, inference.estimate.distributions)
        self.estimate = scale.decode(z)
        self.se = inference.standard_error * np.exp(scale.log_slope(z))


@dataclass(frozen=True)
class PosteriorDraws:
    """Equally weighted draws, with a row for each data set. Their order means nothing."""

    _inference: Inference
    _prior: Prior

    @property
    def draws(self) -> Array:
        """Of the estimand."""
        inference, estimand = self._inference, self._inference.estimand
        quantity = estimand.quantity(inference.model, rough=True)
        return estimand.scale.decode(inference.draws_of(quantity, self._prior))

    def of(self, function: Callable[[DistributionView, DistributionView], Array]) -> Array:
        """Of any function of the stress and the strength."""
        return self._inference.draws_of(lambda s: function(*map(DistributionView, s)), self._prior)


def _by_name(sides: list[dict[str, Any]], model: Model) -> dict[str, Any]:
    """Under stress.NAME and strength.NAME, and under NAME too if the samples agree on it."""
    named = {f"{SIDES[i]}.{name}": value for i in (0, 1) for name, value in sides[i].items()}
    first, last = (sides[model.sampled[end]] for end in (0, -1))
    return named | {name: value for name, value in first.items() if last.get(name) == value}


def _known(model: Model) -> dict[str, float]:
    sides = [
        {
            name: float(side.family.parameter(name).axis.decode(np.array(x)))
            for name, x in side.known
        }
        for side in model.sides
    ]
    return _by_name(sides, model)


def _priors(model: Model, prior: Prior) -> dict[str, Any]:
    sides = (prior.of(side, index, model.common) for index, side in enumerate(model.sides))
    return _by_name([{key.name: density for key, density in s.items()} for s in sides], model)


# What a function gets by naming it. A parameter with a default is an option, as in release 1.0.0.
OFFERED: dict[str, Callable[[Inference, Prior], Any]] = {
    "estimand": lambda inference, _: inference.estimand.name,
    "fit": lambda inference, _: Fit(inference),
    "known": lambda inference, _: _known(inference.model),
    "level": lambda inference, _: inference.options.level,
    "posterior": PosteriorDraws,
    "prior": lambda inference, prior: _priors(inference.model, prior),
    "system": lambda inference, _: inference.model.system,
}


@dataclass(frozen=True, eq=False)
class OwnMethod:
    name: str
    kind: Kind
    function: Callable[..., Any]

    @property
    def asked(self) -> list[str]:
        parameters = further_parameters(self.function)
        return [name for name in OFFERED if parameters.get(name) is REQUIRED]

    @property
    def options(self) -> dict[str, Any]:
        """Each with its default."""
        parameters, asked = further_parameters(self.function), self.asked
        return {name: default for name, default in parameters.items() if name not in asked}

    def lacking(self, setting: Setting) -> str | None:
        return lacking(self.options, setting.options.settings_of(self.name))

    def __call__(self, inference: Inference, prior: Prior = FLAT) -> Array:
        sampled, timed = inference.model.sampled, inference.timed
        samples = (Batch.of(timed[side]) if side in sampled else None for side in (0, 1))
        given = {name: OFFERED[name](inference, prior) for name in self.asked}
        settings = inference.options.settings_of(self.name)
        with users_code(f"the method {self.name}", self.function, settings):
            answer = self.function(*samples, **given, **dict(settings))
        return inference.estimand.scale.encode(self._checked(answer, inference))

    def _checked(self, answer: Any, inference: Inference) -> Array:
        size, estimand = inference.samples[0].size, inference.estimand
        low, high = estimand.scale.low, estimand.scale.high
        try:
            values = np.asarray(answer, dtype=float)
        except (TypeError, ValueError):
            values = np.empty(0)
        if self.kind is Kind.INTERVAL:
            if values.shape == (2, size) and not (values[0] > values[1]).any():
                return values
            wanted = "the lower limits and then the upper ones, with one of each"
        elif values.shape == (size,) and not ((values < low) | (values > high)).any():
            return values
        else:
            what = "R" if needs.reliability(estimand) is None else estimand.name
            wanted = f"one {what} in [{low:g}, {high:g}]"
        noun = "interval" if self.kind is Kind.INTERVAL else "estimator"
        raise InputError(f"the {noun} {self.name} must return {wanted} for each data set")


def _register(function: Callable[..., Any], kind: Kind) -> None:
    name = function.__name__
    if name in BUILT_IN and BUILT_IN[name].reserved:
        raise InputError(f"the method {name!r} is built in; give yours another name")
    own = OwnMethod(name, kind, function)
    asked = set(own.asked)
    METHODS[name] = Method(
        name,
        kind,
        own,
        (own.lacking,) if asked & {"fit", "posterior"} else (own.lacking, needs.two_samples),
        bayesian=bool(asked & {"prior", "posterior"}),
        options=("draws", "own") if "posterior" in asked else ("own",),
        failure="it returned NaN",
        needs_estimand=None if "estimand" in asked else needs.reliability,
        quick=False,
    )


def register_estimator(function: Function) -> Function:
    """Decorator: make `function(stress, strength, ...)` a method of that name.

    It returns R for each data set, and NaN where it has no answer. It gets any of `fit`, `known`,
    `prior`, `posterior`, `level`, `system` and `estimand` by naming them as parameters. Its other
    parameters are options, which a spec may set.
    """
    _register(function, Kind.ESTIMATE)
    return function


def register_interval(function: Function) -> Function:
    """Decorator: as `register_estimator`, for a function that returns lower and upper limits.

    Limits beyond the estimand's range are clipped to it.
    """
    _register(function, Kind.INTERVAL)
    return function
