"""The MLE, and the intervals that rest on its being normal."""

from typing import cast

import numpy as np

from stressrel.inference.evidence import Evidence, Setting
from stressrel.inference.fitting import maximise
from stressrel.inference.methods import needs
from stressrel.inference.methods.registry import Kind, method
from stressrel.model.expectation import MAX_UNITS, expected_sample, has_expectation
from stressrel.model.schemes import Progressive
from stressrel.numerics import Array
from stressrel.numerics.special import expit, ndtri


def normal_limits(level: float) -> Array:
    return ndtri(np.array([[1 - level], [1 + level]]) / 2)


def step_in_r(z: Array, step: Array) -> Array:
    """logit(R + R(1 - R) · step), clipped to R in [0, 1], without forming 1 - R."""
    up, down = np.maximum(expit(-z) * step, -1), np.maximum(-expit(z) * step, -1)
    return z + np.log1p(up) - np.log1p(down)


@method(Kind.ESTIMATE)
def mle(evidence: Evidence) -> Array:
    """R at the maximum of the likelihood."""
    return evidence.estimate.logit


@method(Kind.INTERVAL)
def wald(evidence: Evidence) -> Array:
    """R̂ ± a normal quantile times the delta-method error from the observed information."""
    fit = evidence.estimate
    return step_in_r(fit.logit, normal_limits(evidence.options.level) * fit.standard_error)


@method(Kind.INTERVAL)
def logit(evidence: Evidence) -> Array:
    """The Wald interval for logit R."""
    fit = evidence.estimate
    return fit.logit + normal_limits(evidence.options.level) * fit.standard_error


def _expected_information(setting: Setting) -> str | None:
    for family, known in zip(setting.model.families, setting.model.known, strict=True):
        if family.shape_is_location and known is None:
            return "needs a known location, whose expected information is infinite"
    if all(map(has_expectation, setting.schemes)):
        return None
    return f"needs a plan of at most {MAX_UNITS} units whose stop rule is 'earlier'"


@method(Kind.INTERVAL, needs.plan, _expected_information)
def wald_expected(evidence: Evidence) -> Array:
    """The Wald interval with the expected information, given a failure in each sample."""
    fit = evidence.estimate
    schemes = cast(tuple[Progressive, Progressive], evidence.setting.schemes)
    samples = tuple(map(expected_sample, schemes, fit.distributions))
    expected = maximise(evidence.model, samples, starts=[optimum.u for optimum in fit.optima])
    return step_in_r(fit.logit, normal_limits(evidence.options.level) * expected.standard_error)
