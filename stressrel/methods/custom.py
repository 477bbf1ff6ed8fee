"""Estimators and intervals that users write as plain functions.

Such a function works in the user's terms. It gets samples in their own units, and returns R itself
and not its logit. `CustomMethod` converts both ways and checks the answer. The function may ask for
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
from stressrel.model.model import Model
from stressrel.model.priors import FLAT, Prior
from stressrel.model.views import (
    REQUIRED,
    Batch,
    DistributionView,
    missing_option,
    options_of,
    variable_arguments,
    why_not_two_sides,
)
from stressrel.numerics import Array
from stressrel.sides import SIDES

Function = TypeVar("Function", bound=Callable[..., Any])


def _views(model: Model, sampled: Distributions) -> dict[str, DistributionView]:
    """Every variable's distribution by its name, including the known ones."""
    named = model.named(sampled)
    return {name: DistributionView(distribution) for name, distribution in named.items()}


class Fit:
    """The maximum likelihood fit of each data set.

    A user's estimator or interval receives it by naming the parameter `fit`. Each array has one
    value for each data set, which is NaN if the likelihood of that data set has no maximum.

    Attributes
    ----------
    estimate : numpy.ndarray
        The MLE of the estimand, which is R unless another is asked for.
    se : numpy.ndarray
        The standard error of `estimate`, by the delta method with the observed information.
    stress : DistributionView or None
        The fitted distribution of the stress, or its stated one if it is known. It is None if no
        variable is called `stress`.
    strength : DistributionView or None
        The same for the strength.
    variables : dict of str to DistributionView
        The distribution of every variable, by its name.
    """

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

        This lets an estimator choose the parameters in its own way, and leave the calculation of R
        to stressrel. The distributions need not meet the model's assumptions, such as a common
        shape.

        Parameters
        ----------
        **distributions : DistributionView
            A distribution for any of the sampled variables, under the variable's name, such as
            `stress=fit.stress.with_parameters(rate=2)`. A variable that is left out keeps its fit.

        Returns
        -------
        numpy.ndarray
            The estimand for each data set. It is NaN where a parameter is outside its range.

        Raises
        ------
        InputError
            If a keyword does not name a sampled variable, or its value is not such a distribution.
        """
        inference, sampled = self._inference, self._inference.model.sampled
        if name := next((name for name in distributions if name not in sampled), None):
            raise InputError(f"{name!r} is no sampled variable; {suggest(name, sampled)}")
        views = self.variables | distributions
        chosen = tuple(_parametric(views[name], name, inference.size) for name in sampled)
        pairs = zip(sampled, chosen, strict=True)
        families = {name: distribution.family for name, distribution in pairs}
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
    """Draws from the posterior of each data set, under the current prior.

    A user's estimator or interval receives it by naming the parameter `posterior`. Every array of
    draws has the shape (data sets, draws), and its row is NaN for a data set without a posterior.
    The draws have equal weights. Their order means nothing, so two arrays must not be combined draw
    by draw. For a function of several quantities, use `of` or `of_variables`.

    Attributes
    ----------
    draws : numpy.ndarray
        Draws of the estimand, which is R unless another is asked for.
    """

    _inference: Inference
    _prior: Prior

    @property
    def draws(self) -> Array:
        inference, estimand = self._inference, self._inference.estimand
        quantity = estimand.quantity(inference.model, rough=True)
        return estimand.scale.decode(inference.draws_of(quantity, self._prior))

    def of(self, function: Callable[[DistributionView, DistributionView], Array]) -> Array:
        """Draws of any function of the stress and the strength.

        Parameters
        ----------
        function : callable
            `function(stress, strength)` gets two distributions, each of which stands for many
            draws. It returns a value for each draw, as `lambda stress, strength: stress["rate"]`
            does.

        Returns
        -------
        numpy.ndarray
            The function's values, with the shape (data sets, draws).
        """
        return self.of_variables(lambda variables: function(*variable_arguments(variables, False)))

    def of_variables(self, function: Callable[[Mapping[str, DistributionView]], Array]) -> Array:
        """Draws of any function of all the variables.

        Parameters
        ----------
        function : callable
            `function(variables)` gets a mapping from each variable's name to its distribution,
            which stands for many draws. It returns a value for each draw.

        Returns
        -------
        numpy.ndarray
            The function's values, with the shape (data sets, draws).
        """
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
    agreed = {
        key: value
        for key, value in tables[0].items()
        if all(table.get(key) == value for table in tables)
    }
    return named | agreed


def _known(model: Model) -> dict[str, float]:
    """The value of each fixed parameter, as the user gave it and not on its axis."""
    values = [
        {
            name: float(variable.family.parameter(name).axis.decode(np.array(x)))
            for name, x in variable.fixed
        }
        for variable in model.variables
    ]
    return _by_name(values, model)


def _priors(model: Model, prior: Prior) -> dict[str, Any]:
    """The prior of each free parameter."""
    tables = [
        {parameter.name: density for parameter, density in priors.items()}
        for priors in prior.of(model.variables, model.common)
    ]
    return _by_name(tables, model)


# What a function gets by having a parameter of this name. If the parameter has a default, it is
# an option instead, as it was in release 1.0.0.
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
class CustomMethod:
    """A user's function, in the form that a `Method` calls."""

    name: str
    kind: Kind
    function: Callable[..., Any]
    takes_all: bool = False  # whether it takes a mapping of all samples, and not the two sides'

    @property
    def asked(self) -> list[str]:
        """The names in `OFFERED` that the function asks for."""
        parameters = options_of(self.function, self.takes_all)
        return [name for name in OFFERED if parameters.get(name) is REQUIRED]

    @property
    def options(self) -> dict[str, Any]:
        """The function's other parameters, each with its default."""
        parameters, asked = options_of(self.function, self.takes_all), self.asked
        return {name: default for name, default in parameters.items() if name not in asked}

    def unsuited(self, setting: Setting) -> str | None:
        """Why the function cannot be used in this setting, if it cannot."""
        if not self.takes_all:
            if reason := why_not_two_sides(setting.model.names):
                return reason
            uses_fit = {"fit", "posterior"} & set(self.asked)
            if not uses_fit and (reason := needs.two_samples(setting) or needs.two_sides(setting)):
                return reason
        return missing_option(self.options, setting.options.settings_of(self.name))

    def __call__(self, inference: Inference, prior: Prior = FLAT) -> Array:
        batches: dict[str, Batch | None] = dict.fromkeys(inference.model.names)
        batches.update(
            zip(inference.model.sampled, map(Batch.of, inference.in_user_units), strict=True)
        )
        samples = variable_arguments(batches, self.takes_all)
        given = {name: OFFERED[name](inference, prior) for name in self.asked}
        settings = inference.options.settings_of(self.name)
        with users_code(f"the method {self.name}", self.function, settings):
            answer = self.function(*samples, **given, **dict(settings))
        return inference.estimand.scale.encode(self._checked(answer, inference))

    def _checked(self, answer: Any, inference: Inference) -> Array:
        """The function's answer as an array. It raises if the shape or the range is wrong."""
        size, estimand = inference.size, inference.estimand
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
    wrapped = CustomMethod(name, kind, function, takes_all)
    asked = set(wrapped.asked)
    METHODS[name] = Method(
        name,
        kind,
        wrapped,
        (wrapped.unsuited,),
        bayesian=bool(asked & {"prior", "posterior"}),
        options=("draws", "custom") if "posterior" in asked else ("custom",),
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
    """Add an estimator of your own, under the name of its function.

    Use it as a decorator. The name can then be given among the `methods` of a fit or a study.

    Parameters
    ----------
    function : callable
        `function(stress, strength, ...)` gets both samples of many data sets at once. It returns an
        array with R for each data set, or NaN where it has no answer.

        A sample has the arrays `time`, `failed`, `censored` and `lower`, and a ranked set or a
        record set also has `rank`. Each array has a row for each data set. The sample of a known
        side is None, and the function then applies only if it takes `fit` or `posterior`.

        The function gets any of the following by having a parameter of that name, with no default.
        Its other parameters are options, which a fit or a study may set.

        - `fit`: the maximum likelihood fit, with `fit.estimate`, `fit.se`, `fit.stress` and
          `fit.strength`.
        - `known`: a dict of the parameters that are taken as known, with keys like `stress.shape`.
          A value that all the sampled variables share also has a plain key, like `shape`.
        - `prior`: a dict of the priors of the unknown parameters, with the same kind of keys. A
          gamma prior has a `shape` and a `rate`, and a normal prior has a `mean` and an `sd`.
        - `posterior`: draws from the posterior, such as `posterior.draws` of R. A function that
          takes `prior` or `posterior` runs once for each prior.
        - `level`: the confidence level, such as 0.95.
        - `system`: the numbers `s`, `k` and `loads` of an s-out-of-k system, which are all 1 for a
          single component. It is None if the event is not a stress against a strength.
        - `estimand`: the name of what is to be estimated. A function that takes it is asked for
          every estimand, and not only for R.
    variables : bool, default False
        If true, the function takes one mapping in place of `stress` and `strength`. The mapping has
        each variable's sample under its name, so the function suits any event.

    Returns
    -------
    callable
        The function, unchanged. If only `variables` is given, a decorator that takes the function.

    Raises
    ------
    InputError
        If the function has one of the reserved names of built-in methods, such as `mle`.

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
    """Add an interval method of your own, under the name of its function.

    Use it as a decorator. The name can then be given among the `methods` of a fit or a study.

    Parameters
    ----------
    function : callable
        `function(stress, strength, ...)` gets the same arguments as an estimator: see
        `register_estimator`. It returns two arrays with a value for each data set: the lower limits
        and then the upper ones. Limits beyond the estimand's range are clipped to it, and NaN means
        no answer. The function gets the confidence level by having a parameter `level`.
    variables : bool, default False
        If true, the function takes one mapping of all the samples in place of `stress` and
        `strength`, so that it suits any event.

    Returns
    -------
    callable
        The function, unchanged. If only `variables` is given, a decorator that takes the function.

    Raises
    ------
    InputError
        If the function has one of the reserved names of built-in methods, such as `wald`.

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
