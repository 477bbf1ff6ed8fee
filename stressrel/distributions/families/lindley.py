"""Lindley's family: S = (1 + rate·t/(1 + rate)) exp(-rate·t)."""

import numpy as np

from stressrel.distributions.family import Family, Parameter
from stressrel.numerics import Array
from stressrel.numerics.special import softplus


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
