"""Chen's family, whose hazard can be a bathtub: S = exp(-rate · (exp(t^shape) - 1)).

It has proportional hazards with H = exp(t^shape) - 1, and the transform is g = log H.
"""

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.transformed import Transformed
from stressrel.numerics import Array
from stressrel.numerics.special import exprel, log_expm1_exp, log_softplus


class Chen(Transformed):
    name = "chen"
    ordered_pivot = True

    def transform(self, x: Array, shape: Array) -> Array:
        return log_expm1_exp(x * np.exp(shape))

    def log_slope(self, x: Array, shape: Array) -> Array:
        return shape - np.log(exprel(-np.exp(x * np.exp(shape))))

    def untransform(self, g: Array, shape: Array) -> Array:
        return log_softplus(g) * np.exp(-shape)

    def start(self, samples: Samples) -> Array:
        """A shape small enough that exp(t^shape) cannot overflow at the last time."""
        latest = np.max([sample.top for sample in samples], axis=0)
        return np.log(1 / np.maximum(latest, 1))
