"""The short way to an estimand of one's own."""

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
from stressrel.model.views import DistributionView, Settings
from stressrel.numerics import Array

SCALES = {"logit": LOGIT, "log": LOG, "none": NONE}
FINER_NODES = 157  # Few of them are among the usual ones.
AGREEMENT = 3e-4

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class OwnEstimand(Estimand):
    function: Callable[..., Array]
    settings: Settings = ()

    def __call__(self, model: Model, sides: Distributions, *, rough: bool = False) -> Array:
        return self._evaluated(
            [DistributionView(side) for side in sides], max(s.size for s in sides)
        )

    def true_value(self, model: Model, truth: Distributions) -> float:
        """The usual nodes of `expect` can miss a narrow feature, so finer ones must agree."""
        usual, finer = (
            float(self._evaluated([DistributionView(side.careful, nodes) for side in truth], 1)[0])
            for nodes in (NODES, FINER_NODES)
        )
        # A logit or a logarithm has no unit. Any other value may be 0, up to rounding.
        if not np.isclose(usual, finer, AGREEMENT, 1e-9 if self.scale == NONE else AGREEMENT):
            raise InputError(
                f"the true {self.name} is not a number, or changes with the nodes of its integral; "
                "check that its mean exists, and give `expect` the limits of any narrow range"
            )
        return usual

    def _evaluated(self, sides: list[DistributionView], size: int) -> Array:
        with users_code(f"the estimand {self.name}", self.function, self.settings):
            values = np.asarray(self.function(*sides, **dict(self.settings)), float)
        if values.shape not in ((size,), (1,)):
            raise InputError(
                f"the estimand {self.name} must return an array, with a value for each pair of "
                "distributions that it is given"
            )
        return self.scale.encode(np.broadcast_to(values, size))


ESTIMANDS: dict[str, OwnEstimand] = {}


def register_estimand(scale: str) -> Callable[[Function], Function]:
    """Decorator: make `function(stress, strength, ...)` an estimand of that name.

    It gets the two distributions, and its other parameters are options, which a spec may set.
    `scale` is "logit" for a probability, "log" for what is positive, and else "none".
    """
    if callable(scale):
        raise InputError('an estimand needs a scale; write it like @register_estimand("logit")')
    if scale not in SCALES:
        raise InputError(f"unknown scale {scale!r}; {suggest(scale, SCALES)}")

    def register(function: Function) -> Function:
        name = function.__name__
        if name == RELIABILITY.name:
            raise InputError(f"the estimand {name!r} is built in; give yours another name")
        ESTIMANDS[name] = OwnEstimand(name, SCALES[scale], function)
        return function

    return register
