"""What a method is, and the table of all of them."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any

from stressrel.errors import InputError, suggest
from stressrel.inference.evidence import Evidence, Setting
from stressrel.inference.prior import FLAT, Prior
from stressrel.model.family import Distributions
from stressrel.numerics import Array, quiet

Need = Callable[[Setting], str | None]  # says what is lacking, if anything

NO_MLE = "the likelihood has no maximum for these data"


class Kind(Enum):
    """What a method returns: one row of values, or two of limits. NaN means no answer.

    A lower limit above the upper one means an empty set.
    """

    ESTIMATE = "estimate"  # of logit R
    INTERVAL = "interval"  # for logit R
    SPREAD = "spread"  # of R
    SHAPE = "shape"  # an interval for the shared parameter


@dataclass(frozen=True)
class Method:
    name: str
    kind: Kind
    function: Callable[..., Array]  # of the evidence, and of the prior if `bayesian`
    needs: tuple[Need, ...] = ()
    bayesian: bool = False
    options: tuple[str, ...] = ()  # those that it reads, beside the level
    failure: str = NO_MLE  # why a data set may get no answer
    quick: bool = True  # whether `fit` runs it unasked
    covers: Callable[[Evidence, Distributions], Array] | None = None  # if the limits do not tell

    def obstacle(self, setting: Setting, prior: Prior = FLAT) -> str | None:
        """Why the method does not apply, if it does not."""
        if self.bayesian:
            model = setting.model
            for family, known, gamma in zip(model.families, model.known, prior.rates, strict=True):
                if family.has_limit and known is None and not prior.shape[0]:
                    return f"needs a proper prior on the {family.name} shape"
                if not family.proportional_hazards and any(gamma + prior.shape):
                    return f"takes only the flat prior, since the {family.name} family has no rate"
        return next(filter(None, (need(setting) for need in self.needs)), None)

    @quiet
    def __call__(self, evidence: Evidence, prior: Prior = FLAT) -> Array:
        return self.function(evidence, prior) if self.bayesian else self.function(evidence)


METHODS: dict[str, Method] = {}


def method(
    kind: Kind, *needs: Need, **traits: Any
) -> Callable[[Callable[..., Array]], Callable[..., Array]]:
    """Register a function as the method of its own name. `traits` are fields of `Method`."""

    def register(function: Callable[..., Array]) -> Callable[..., Array]:
        METHODS[function.__name__] = Method(function.__name__, kind, function, needs, **traits)
        return function

    return register


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"unknown method {name!r}; {suggest(name, sorted(METHODS))}")
    return METHODS[name]
