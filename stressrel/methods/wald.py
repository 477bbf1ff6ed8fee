"""The MLE, and the intervals that take it to be normal: estimate ± quantile · standard error."""

import numpy as np

from stressrel.inference.batch import Inference, once
from stressrel.inference.engines import maximise
from stressrel.inference.estimate import Estimate
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.registry import Kind, method
from stressrel.numerics import Array
from stressrel.numerics.special import ndtri
from stressrel.schemes.expectation import MAX_UNITS


def normal_limits(level: float) -> Array:
    """The two normal quantiles that enclose a level, with the shape (2, 1)."""
    return ndtri(np.array([[1 - level], [1 + level]]) / 2)


def wald_limits(inference: Inference, centre: Estimate, information: Estimate) -> Array:
    """The estimand at the fit `centre` ± a normal quantile times its standard error.

    The error is taken at the fit `information`. The limits are clipped to the estimand's range.
    """
    estimand = inference.estimand
    steps = normal_limits(inference.options.level) * information.error(estimand)
    return estimand.scale.stepped(centre.value(estimand), steps)


@method(Kind.ESTIMATE, is_mle=True)
def mle(inference: Inference) -> Array:
    """The estimand at the maximum of the likelihood."""
    return inference.mle


@method(Kind.INTERVAL)
def wald(inference: Inference) -> Array:
    """The MLE ± a normal quantile times the delta-method error from the observed information."""
    return wald_limits(inference, inference.estimate, inference.estimate)


@method(Kind.INTERVAL)
def logit(inference: Inference) -> Array:
    """The Wald interval on the estimand's scale: for logit R, or for the log of a rate."""
    return inference.mle + normal_limits(inference.options.level) * inference.standard_error


def _expected_information(setting: Setting) -> str | None:
    for variable in setting.model.variables:
        if (name := variable.family.threshold) and name not in dict(variable.fixed):
            return f"needs a known {name}, whose expected information is infinite"
    if all(scheme.has_expectation for scheme in needs.schemes(setting)):
        return None
    return (
        f"needs a single right-censored test of at most {MAX_UNITS} units whose stop rule is "
        "'earlier'"
    )


@once
def _expected(inference: Inference) -> Estimate:
    """A fit whose observed information is the expected information at the MLE.

    It is the fit of weighted samples whose log-likelihood is the expected log-likelihood.
    """
    fit = inference.estimate
    schemes = inference.setting.schemes
    samples = list(inference.samples)
    for index in inference.model.estimated:
        samples[index] = schemes[index].expected_sample(fit.distributions[index])
    return maximise(inference.model, tuple(samples), near=fit.distributions)


@method(Kind.INTERVAL, needs.stated_scheme, _expected_information)
def wald_expected(inference: Inference) -> Array:
    """The Wald interval with the expected information, given that each sample has a failure."""
    return wald_limits(inference, inference.estimate, _expected(inference))
