"""Estimators and intervals that users write as plain functions.

Such a function works in the user's terms. It gets samples in their own units, and returns R itself
and not its logit. `OwnMethod` converts both ways and checks the answer. The function may ask for
more by naming a parameter, such as `fit` or `posterior`: see `OFFERED`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeVar, overload

import numpy as np

from stressrel.distributions.family import Distributions, Parametric
from stressrel.errors import InputError, suggest, users_code
from stressrel.inference.batch import Inference
from stressrel.inference.setting import Setting
from stressrel.methods import METHODS, Kind, Method, needs
from stressrel.methods.registry import RESERVED
from stressrel.model.events import SIDES
from stressrel.model.model import Model
from stressrel.model.priors import FLAT, Prior
from stressrel.model.views import (
    REQUIRED,
    Batch,
    DistributionView,
    further_parameters,
    lacking,
    leading,
    only_for_sides,
)
from stressrel.numerics import Array

Function = TypeVar("Function", bound=Callable[..., Any])


def _views(model: Model, sampled: Distributions) -> dict[str, DistributionView]:
    return {name: DistributionView(one) for name, one in model.named(sampled).items()}


class Fit:
    """The MLE of each data set: each variable's distribution, and the estimand with its error."""

    def __init__(self, inference: Inference) -> None:
        self._inference = inference
        self.variables = _views(inference.model, inference.estimate.distributions)
        self.stress, self.strength = map(self.variables.get, SIDES)

    @cached_property
    def estimate(self) -> Array:
        return self._inference.estimand.scale.decode(self._inference.mle)

    @cached_property
    def se(self) -> Array:
        inference = self._inference
        return inference.standard_error * np.exp(inference.estimand.scale.log_slope(inference.mle))

    def estimand_at(self, /, **distributions: DistributionView) -> Array:
        """The estimand for each data set, if these variables have these distributions.

        A variable that is left out keeps its fit. The distributions need not meet the model's
        assumptions, such as a common shape.
        """
        inference, sampled = self._inference, self._inference.model.sampled
        if name := next((name for name in distributions if name not in sampled), None):
            raise InputError(f"{name!r} is no sampled variable; {suggest(name, sampled)}")
        views = self.variables | distributions
        chosen = tuple(_parametric(views[name], name, inference.size) for name in sampled)
        families = {name: one.family for name, one in zip(sampled, chosen, strict=True)}
        model = Model.build(families, common=(), known=inference.model.known)
        z = inference.estimand(model, chosen, rough=inference.rough)
        return inference.estimand.scale.decode(z)


def _parametric(view: object, name: str, size: int) -> Parametric:
    """The distribution behind a view, with a member for each data set."""
    distribution = view._distribution if isinstance(view, DistributionView) else None
    if not isinstance(distribution, Parametric):
        raise InputError(
            f"{name} must be a distribution like fit.variables[{name!r}].with_parameters(…)"
        )
    coordinates = (np.full(size, values) for values in distribution.coordinates)
    return Parametric(distribution.family, tuple(coordinates))


@dataclass(frozen=True)
class PosteriorDraws:
    """Equally weighted draws, with a row for each data set. Their order means nothing."""

    _inference: Inference
    _prior: Prior

    @property
    def draws(self) -> Array:
        """Draws of the estimand."""
        inference, estimand = self._inference, self._inference.estimand
        quantity = estimand.quantity(inference.model, rough=True)
        return estimand.scale.decode(inference.draws_of(quantity, self._prior))

    def of(self, function: Callable[[DistributionView, DistributionView], Array]) -> Array:
        """Draws of any function of the stress and the strength."""
        return self.of_variables(lambda variables: function(*leading(variables, False)))

    def of_variables(self, function: Callable[[Mapping[str, DistributionView]], Array]) -> Array:
        """Draws of any function of all the variables, which it gets by their names."""
        model = self._inference.model
        return self._inference.draws_of(lambda drawn: function(_views(model, drawn)), self._prior)


def _by_name(tables: list[dict[str, Any]], model: Model) -> dict[str, Any]:
    """Merge the sampled variables' tables of parameters into one, with keys like stress.shape.

    A value on which all the variables agree also gets a plain key, like shape.
    """
    pairs = zip(model.sampled, tables, strict=True)
    named = {
        f"{variable}.{key}": value for variable, table in pairs for key, value in table.items()
    }
    agreed = {k: v for k, v in tables[0].items() if all(table.get(k) == v for table in tables)}
    return named | agreed


def _known(model: Model) -> dict[str, float]:
    values = [
        {
            name: float(variable.family.parameter(name).axis.decode(np.array(x)))
            for name, x in variable.fixed
        }
        for variable in model.variables
    ]
    return _by_name(values, model)


def _priors(model: Model, prior: Prior) -> dict[str, Any]:
    priors = prior.of(model.variables, model.common)
    return _by_name([{key.name: density for key, density in one.items()} for one in priors], model)


# What a function gets by naming it. A parameter with a default is an option, as in release 1.0.0.
OFFERED: dict[str, Callable[[Inference, Prior], Any]] = {
    "estimand": lambda inference, _: inference.estimand.name,
    "fit": lambda inference, _: Fit(inference),
    "known": lambda inference, _: _known(inference.model),
    "level": lambda inference, _: inference.options.level,
    "posterior": PosteriorDraws,
    "prior": lambda inference, prior: _priors(inference.model, prior),
    "system": lambda inference, _: inference.setting.system,
}


@dataclass(frozen=True, eq=False)
class OwnMethod:
    """A user's function, in the form that a `Method` calls."""

    name: str
    kind: Kind
    function: Callable[..., Any]
    takes_all: bool = False  # whether it takes a mapping of all samples, and not the two sides'

    @property
    def asked(self) -> list[str]:
        """The names in `OFFERED` that the function asks for."""
        parameters = further_parameters(self.function, self.takes_all)
        return [name for name in OFFERED if parameters.get(name) is REQUIRED]

    @property
    def options(self) -> dict[str, Any]:
        """The function's other parameters, each with its default."""
        parameters, asked = further_parameters(self.function, self.takes_all), self.asked
        return {name: default for name, default in parameters.items() if name not in asked}

    def lacking(self, setting: Setting) -> str | None:
        """Why the function cannot be used in this setting, if it cannot."""
        if not self.takes_all:
            if reason := only_for_sides(setting.model.names):
                return reason
            uses_fit = {"fit", "posterior"} & set(self.asked)
            if not uses_fit and (reason := needs.two_samples(setting) or needs.two_sides(setting)):
                return reason
        return lacking(self.options, setting.options.settings_of(self.name))

    def __call__(self, inference: Inference, prior: Prior = FLAT) -> Array:
        batches: dict[str, Batch | None] = dict.fromkeys(inference.model.names)
        batches.update(zip(inference.model.sampled, map(Batch.of, inference.timed), strict=True))
        samples = leading(batches, self.takes_all)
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


def _register(function: Function, kind: Kind, takes_all: bool) -> Function:
    name = function.__name__
    if name in RESERVED:
        raise InputError(f"the method {name!r} is built in; give yours another name")
    wrapped = OwnMethod(name, kind, function, takes_all)
    asked = set(wrapped.asked)
    METHODS[name] = Method(
        name,
        kind,
        wrapped,
        (wrapped.lacking,),
        bayesian=bool(asked & {"prior", "posterior"}),
        options=("draws", "own") if "posterior" in asked else ("own",),
        failure="it returned NaN",
        needs_estimand=None if "estimand" in asked else needs.reliability,
        quick=False,
    )
    return function


@overload
def register_estimator(function: Function) -> Function: ...
@overload
def register_estimator(*, variables: bool) -> Callable[[Function], Function]: ...
def register_estimator(function: Any = None, *, variables: bool = False) -> Any:
    """Decorator: make a function an estimator, under the function's name.

    Parameters
    ----------
    function : callable
        `function(stress, strength, ...)` gets both samples of many data sets. It returns R for
        each, or NaN where it has no answer. It gets any of `fit`, `known`, `prior`, `posterior`,
        `level`, `system` and `estimand` by naming them as parameters. Its other parameters are
        options, which a spec may set.
    variables : bool
        If true, the function takes one mapping in place of `stress` and `strength`. That has every
        variable by name, so the function suits any event.

    Returns
    -------
    callable
        The function, unchanged.

    Examples
    --------
    >>> import stressrel
    >>> @stressrel.register_estimator
    ... def by_last_times(stress, strength):
    ...     return strength.time[:, -1] / (stress.time[:, -1] + strength.time[:, -1])
    >>> result = stressrel.fit([1, 2], [3, 8], family="exponential", methods=["by_last_times"])
    >>> round(result.estimates["by_last_times"], 6)
    0.8
    """
    register = partial(_register, kind=Kind.ESTIMATE, takes_all=variables)
    return register if function is None else register(function)


@overload
def register_interval(function: Function) -> Function: ...
@overload
def register_interval(*, variables: bool) -> Callable[[Function], Function]: ...
def register_interval(function: Any = None, *, variables: bool = False) -> Any:
    """Decorator: make a function an interval method, under the function's name.

    Parameters
    ----------
    function : callable
        As for `register_estimator`, but it returns the lower limits and then the upper ones. Limits
        beyond the estimand's range are clipped to it.
    variables : bool
        If true, the function takes one mapping in place of `stress` and `strength`. That has every
        variable by name, so the function suits any event.

    Returns
    -------
    callable
        The function, unchanged.

    Examples
    --------
    >>> import stressrel
    >>> @stressrel.register_interval
    ... def crude(stress, strength, fit):
    ...     return fit.estimate - 0.3, fit.estimate + 0.3
    >>> result = stressrel.fit([1, 2, 3], [4, 6, 8], family="exponential", methods=["crude"])
    >>> [round(limit, 6) for limit in result.intervals["crude"]]
    [0.45, 1.0]
    """
    register = partial(_register, kind=Kind.INTERVAL, takes_all=variables)
    return register if function is None else register(function)
