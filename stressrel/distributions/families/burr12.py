"""The Burr XII family: S = (1 + t^shape)^-rate.

It has proportional hazards with H = log(1 + t^shape). With x = log t, the transform is
g = log H = log log(1 + exp(shape · x)). The argument `shape` below is the log of the shape.
"""

import numpy as np

from stressrel.distributions.transformed import Transformed
from stressrel.numerics import Array
from stressrel.numerics.special import log_expm1_exp, log_softplus, softplus


class Burr12(Transformed):
    name = "burr12"

    def transform(self, x: Array, shape: Array) -> Array:
        return log_softplus(x * np.exp(shape))

    def log_slope(self, x: Array, shape: Array) -> Array:
        power = x * np.exp(shape)
        return shape - (softplus(-power) + log_softplus(power))

    def untransform(self, g: Array, shape: Array) -> Array:
        return log_expm1_exp(g) * np.exp(-shape)
