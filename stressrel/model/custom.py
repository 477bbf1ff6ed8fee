"""An estimand that a user writes as a Python function of the variables' distributions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from stressrel.distributions.expectation import NODES
from stressrel.distributions.family import Distributions
from stressrel.errors import InputError, suggest, users_code
from stressrel.model.estimands import RELIABILITY, Estimand
from stressrel.model.model import Model
from stressrel.model.scales import LOG, LOGIT, NONE
from stressrel.model.views import (
    DistributionView,
    Settings,
    options_of,
    variable_arguments,
    why_not_two_sides,
)
from stressrel.numerics import Array

SCALES = {"logit": LOGIT, "log": LOG, "none": NONE}
# A true value is computed twice: with the usual nodes of `expect`, and with these, of which few are
# among the usual ones. The two must agree to this tolerance.
FINER_NODES = 157
AGREEMENT = 3e-4

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class CustomEstimand(Estimand):
    """A function that the user has registered, with values for its options."""

    function: Callable[..., Array]
    takes_all: bool = False  # whether it takes a mapping of all variables, and not the two sides
    settings: Settings = ()

    @property
    def options(self) -> dict[str, Any]:
        return options_of(self.function, self.takes_all)

    def obstacle(self, model: Model) -> str | None:
        """Why it does not apply to the model's variables, if it does not."""
        return None if self.takes_all else why_not_two_sides(model.names)

    def __call__(self, model: Model, sampled: Distributions, *, rough: bool = False) -> Array:
        views = {name: DistributionView(fitted) for name, fitted in model.named(sampled).items()}
        return self._evaluated(views, max(fitted.size for fitted in sampled))

    def true_value(self, model: Model, truth: Distributions) -> float:
        """The usual nodes of `expect` can miss a narrow feature, so finer ones must agree."""

        def value_with(nodes: int) -> float:
            named = model.named(truth)
            views = {name: DistributionView(true.careful, nodes) for name, true in named.items()}
            return float(self._evaluated(views, 1)[0])

        usual, finer = value_with(NODES), value_with(FINER_NODES)
        # A logit or a logarithm has no unit, so an absolute tolerance suits it. Any other value
        # gets only enough to allow for rounding, in case it should be 0.
        absolute = 1e-9 if self.scale == NONE else AGREEMENT
        if not np.isclose(usual, finer, rtol=AGREEMENT, atol=absolute):
            raise InputError(
                f"the true {self.name} is not a number, or changes with the nodes of its integral; "
                "check that its mean exists, and give `expect` the limits of any narrow range"
            )
        return usual

    def _evaluated(self, views: dict[str, DistributionView], size: int) -> Array:
        """z from the user's function, with the shape (size,)."""
        with users_code(f"the estimand {self.name}", self.function, self.settings):
            values = np.asarray(
                self.function(*variable_arguments(views, self.takes_all), **dict(self.settings)),
                float,
            )
        if values.shape not in ((size,), (1,)):
            raise InputError(
                f"the estimand {self.name} must return an array, with a value for each pair of "
                "distributions that it is given"
            )
        return self.scale.encode(np.broadcast_to(values, size))


ESTIMANDS: dict[str, CustomEstimand] = {}


def register_estimand(scale: str, *, variables: bool = False) -> Callable[[Function], Function]:
    """Make a decorator that adds a function to the estimands of a study, under its name.

    An estimand is a quantity to estimate, as R is. The function is called as
    `function(stress, strength, ...)`, with a `DistributionView` of each side. A view stands for
    many fits or draws at once, and the function returns an array with a value for each of them.
    Any further parameters are options, which a spec sets under `options`.

    Parameters
    ----------
    scale : {"logit", "log", "none"}
        The scale on which the methods work: "logit" for a probability, "log" for a positive
        quantity, and "none" for any other. The function returns the quantity itself, and not its
        logit or logarithm.
    variables : bool, default False
        If true, the function takes one mapping in place of `stress` and `strength`. The mapping
        has every variable's distribution by name, so the function suits any event.

    Returns
    -------
    callable
        The decorator, which returns the function unchanged.

    Raises
    ------
    InputError
        If the scale is unknown, or if the function is named `reliability`, which is built in.

    Examples
    --------
    >>> import stressrel
    >>> @stressrel.register_estimand("log")
    ... def median_ratio(stress, strength):
    ...     return strength.quantile(0.5) / stress.quantile(0.5)
    >>> spec = {
    ...     "distribution": "exponential",
    ...     "parameters": {"p": {"stress": {"mean": 1}, "strength": {"mean": 3}}},
    ...     "schemes": {"complete": {"units": 20}},
    ...     "estimands": ["median_ratio"],
    ...     "methods": ["mle"],
    ... }
    >>> round(stressrel.run(spec, replications=20, jobs=1).figures[0].truth, 6)
    3.0
    """
    if callable(scale):
        raise InputError('an estimand needs a scale; write it like @register_estimand("logit")')
    if scale not in SCALES:
        raise InputError(f"unknown scale {scale!r}; {suggest(scale, SCALES)}")

    def register(function: Function) -> Function:
        name = function.__name__
        if name == RELIABILITY.name:
            raise InputError(f"the estimand {name!r} is built in; give yours another name")
        ESTIMANDS[name] = CustomEstimand(name, SCALES[scale], function, variables)
        return function

    return register
