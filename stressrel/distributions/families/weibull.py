"""The Weibull family: S = exp(-(t/scale)^shape) = exp(-rate · t^shape), so rate = scale^-shape.

It has proportional hazards, and log t has a location and a scale.
"""

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.closed_form import ClosedForm
from stressrel.distributions.family import Parameter
from stressrel.distributions.transformed import LOG_RATE, RATE, LocationScale, Profile
from stressrel.numerics import Array
from stressrel.numerics.symbolic.expression import Expression
from stressrel.numerics.symbolic.functions import exp


class Weibull(LocationScale):
    name = "weibull"
    parameters = (Parameter("scale"), Parameter("shape"))
    aliases = (RATE, LOG_RATE)
    conjugate = "rate"

    def formulas(self, x: Expression, *values: Expression) -> ClosedForm:
        log_scale, log_shape = values
        w = (x - log_scale) * exp(log_shape)
        return ClosedForm(log_pdf=log_shape + w - exp(w), log_sf=-exp(w), w=w)

    def profile(self, sample: Sample, shape: Array) -> Profile:
        """With g = log H, the derivatives of log W are moments of g under the weights e^g."""
        g, origin = self.centred(sample, shape)
        weight = np.exp(g)
        exposure = sample.over_units(weight)
        weight *= g
        mean = sample.over_units(weight) / exposure
        weight *= g
        variance = sample.over_units(weight) / exposure - mean * mean
        failures, total = sample.failures, sample.over_failures(g)
        return Profile(
            intercept=np.log(failures / exposure) - origin,
            slope=-mean - origin,
            information=failures,
            score=failures * (1 - mean) + total,
            curvature=total - failures * (mean + variance),
        )
