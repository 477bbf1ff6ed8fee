"""What a method is, and the table of all of them.

A method is added by decorating a function with its kind and its needs:

    @method(Kind.ESTIMATE, needs.right_censored)
    def mine(inference: Inference) -> Array: ...
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any

from stressrel.distributions.family import Distributions
from stressrel.errors import InputError, meant_by, suggest
from stressrel.inference.batch import Inference
from stressrel.inference.estimate import Fitted
from stressrel.inference.setting import Setting
from stressrel.model.estimands import Estimand
from stressrel.model.priors import FLAT, Prior
from stressrel.numerics import Array, quiet

Need = Callable[[Setting], str | None]  # It returns what the setting lacks, or None: see `needs`.

# Release 1.0.0 had these names. A user's method may take any other, so this list must never grow.
RESERVED = (
    *("mle", "amle", "mps", "umvue", "nonparametric", "lindley", "gibbs", "bayes", "bayes_linex"),
    *("bayes_median", "bayes_mode", "bayes_sd", "bayes_stein", "bayes_weighted", "matching"),
    *("matching_aicc", "wald", "wald_amle", "wald_expected", "logit", "profile", "exact"),
    *("exact_region", "exact_shape", "credible", "gibbs_credible", "hpd", "boot_p", "boot_t"),
    *("boot_t_logit", "nonparametric_bounds"),
)

NO_MLE = "the likelihood has no maximum for these data"


class Kind(Enum):
    """What a method returns: values with the shape (batch,), or limits with (2, batch).

    NaN means no answer. A lower limit above the upper one means an empty set.
    """

    ESTIMATE = "estimate"  # a value of the estimand on its scale, by default logit R
    INTERVAL = "interval"  # limits on that scale
    SPREAD = "spread"  # a standard deviation of the estimand itself, such as R
    SHAPE = "shape"  # limits for the shared parameter


@dataclass(frozen=True)
class Method:
    """An estimate or an interval, with the conditions under which it applies."""

    name: str
    kind: Kind
    function: Callable[..., Array]  # `__call__` shows which arguments it gets.
    needs: tuple[Need, ...] = ()
    bayesian: bool = False  # whether it takes a prior, and so runs once for each
    options: tuple[str, ...] = ()  # the fields of `Options` that it reads, beside the level
    failure: str = NO_MLE  # why a data set may get no answer
    needs_prior: Callable[[Setting, Prior], str | None] | None = None
    needs_estimand: Callable[[Estimand], str | None] | None = None
    chooses_model: bool = False  # whether it sets the given families aside
    averages: bool = False  # whether it averages over families, as `fit` does if given none
    is_mle: bool = False  # whether the MLE's standard error and exact moments apply to it
    quick: bool = True  # whether `fit` runs it unasked
    # For a joint region: a mask of the data sets whose region holds the true distributions. The
    # limits for the estimand alone cannot tell that.
    covers: Callable[[Inference, Distributions], Array] | None = None
    # An estimator's own fit, if it has one. Its parametric bootstrap draws from that.
    fit: Callable[[Inference], Fitted] | None = None
    estimator: "Method | None" = None  # for a bootstrap: the one that it repeats on each resample

    def obstacle(self, setting: Setting, prior: Prior = FLAT) -> str | None:
        """Why the method does not apply, if it does not."""
        obstacles = [need(setting) for need in self.needs]
        if self.bayesian:
            obstacles.insert(0, prior.obstacle(setting.model))
        if self.needs_prior:
            obstacles.append(self.needs_prior(setting, prior))
        return next(filter(None, obstacles), None)

    def declines(self, estimand: Estimand) -> str | None:
        """Why the method does not apply to this estimand, if it does not."""
        return self.needs_estimand(estimand) if self.needs_estimand else None

    @quiet
    def __call__(self, inference: Inference, prior: Prior = FLAT) -> Array:
        if self.estimator:
            return self.function(inference, self.estimator, prior)
        return self.function(inference, prior) if self.bayesian else self.function(inference)


BUILT_IN: dict[str, Method] = {}
METHODS: dict[str, Method] = {}  # the built-in methods, and those that users have registered


def add(built_in: Method) -> None:
    METHODS[built_in.name] = BUILT_IN[built_in.name] = built_in


def method(
    kind: Kind, *needs: Need, **traits: Any
) -> Callable[[Callable[..., Array]], Callable[..., Array]]:
    """Register a function as the method of its own name. `traits` are fields of `Method`."""

    def register(function: Callable[..., Array]) -> Callable[..., Array]:
        add(Method(function.__name__, kind, function, needs, **traits))
        return function

    return register


def find_method(name: str) -> Method:
    if name not in METHODS:
        remedy = suggest(name, sorted(METHODS))
        if not meant_by(name, METHODS):
            remedy = f"it is not built in, so add it with a plugin, or {remedy}"
        raise InputError(f"unknown method {name!r}; {remedy}")
    return METHODS[name]
