"""Lindley's family: S = (1 + rate·t/(1 + rate)) exp(-rate·t)."""

import numpy as np

from stressrel.distributions.closed_form import ClosedForm
from stressrel.distributions.family import Family, Parameter
from stressrel.distributions.quantiles import searched_quantile
from stressrel.numerics import Array
from stressrel.numerics.special import softplus
from stressrel.numerics.symbolic.expression import Expression
from stressrel.numerics.symbolic.functions import exp, log


class Lindley(Family):
    name = "lindley"
    parameters = (Parameter("rate"),)
    has_slow_quantile = True

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        (log_rate,) = coordinates
        return 2 * log_rate - softplus(log_rate) + x + softplus(x) - np.exp(x + log_rate)

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        (log_rate,) = coordinates
        scaled = np.minimum(np.exp(x + log_rate), 1e300)
        return np.minimum(np.log1p(scaled / (1 + np.exp(log_rate))) - scaled, 0)

    def formulas(self, x: Expression, *values: Expression) -> ClosedForm:
        (log_rate,) = values
        scaled, one_more = exp(x + log_rate), exp(log_rate) + 1
        log_pdf = 2 * log_rate - log(one_more) + x + log(exp(x) + 1) - scaled
        log_sf = log(scaled / one_more + 1) - scaled
        return ClosedForm(log_pdf, log_sf, w=log(-log_sf, check=False))

    def roughly_at(self, w: Array, *coordinates: Array) -> Array:
        return searched_quantile(self, w, coordinates, rough=True)
