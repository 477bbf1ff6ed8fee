"""The Gompertz family, whose hazard is rate · exp(shape · t).

It has proportional hazards with H = (exp(shape · t) - 1) / shape. That is written with
exprel(u) = (e^u - 1) / u, which stays exact as the shape goes to 0 and H becomes t.
"""

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.transformed import Transformed
from stressrel.numerics import Array
from stressrel.numerics.special import exprel, log_softplus


class Gompertz(Transformed):
    name = "gompertz"
    ordered_pivot = True
    has_limit = True  # At a shape of 0 it is the exponential.

    def transform(self, x: Array, shape: Array) -> Array:
        growth = np.exp(x + shape)
        return x + growth + np.log(exprel(-growth))

    def log_slope(self, x: Array, shape: Array) -> Array:
        return np.log(1 / exprel(-np.exp(x + shape)))

    def untransform(self, g: Array, shape: Array) -> Array:
        return log_softplus(g + shape) - shape

    def start(self, samples: Samples) -> Array:
        return 0.5 - np.max([sample.top for sample in samples], axis=0)
