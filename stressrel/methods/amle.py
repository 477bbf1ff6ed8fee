"""The approximate MLE of the Weibull, which has a closed form, and its Wald interval."""

from stressrel.distributions.transformed import LocationScale
from stressrel.inference.approximations.amle import approximate_mle
from stressrel.inference.batch import Inference, once
from stressrel.inference.estimate import Estimate
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.registry import Kind, method
from stressrel.methods.wald import wald_limits
from stressrel.numerics import Array

TIED = "needs a failure in each sample, and times that are not all tied"


def _extreme_value(setting: Setting) -> str | None:
    """On its axis, each family must be the smallest extreme value distribution."""
    linear = all(
        isinstance(family, LocationScale) and family.proportional_hazards
        for family in needs.families(setting)
    )
    return None if linear else "needs the weibull family"


WEIBULL = (_extreme_value, needs.right_censored, needs.own_intercepts)


@once
def _approximate(inference: Inference) -> Estimate:
    return approximate_mle(inference.model, inference.samples)


@method(Kind.ESTIMATE, *WEIBULL, fit=_approximate, failure=TIED)
def amle(inference: Inference) -> Array:
    """The estimand at the approximate MLE."""
    return _approximate(inference).value(inference.estimand)


@method(Kind.INTERVAL, *WEIBULL, failure=TIED)
def wald_amle(inference: Inference) -> Array:
    """The Wald interval with the approximate MLE in place of the MLE."""
    fit = _approximate(inference)
    return wald_limits(inference, fit, fit)
