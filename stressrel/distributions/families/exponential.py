"""The exponential family: S = exp(-rate · t)."""

import numpy as np

from stressrel.distributions.family import Parameter
from stressrel.distributions.transformed import LOG_RATE, RATE, Transformed
from stressrel.numerics import Array
from stressrel.numerics.axes import MINUS_LOG


class Shapeless(Transformed):
    """A family with a rate alone. Its x is already log H, so the transform does nothing."""

    parameters = (RATE,)
    shared = None
    ordered_pivot = True

    def transform(self, x: Array, shape: Array) -> Array:
        return x

    def log_slope(self, x: Array, shape: Array) -> Array:
        return np.zeros_like(x)

    def untransform(self, g: Array, shape: Array) -> Array:
        return g


class Exponential(Shapeless):
    name = "exponential"
    aliases = (LOG_RATE, Parameter("mean", MINUS_LOG))
