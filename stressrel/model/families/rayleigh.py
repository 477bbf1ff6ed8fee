"""The two-parameter Rayleigh family: H = (t - location)²."""

import numpy as np

from stressrel.model.axes import LINEAR
from stressrel.model.family import Family
from stressrel.numerics import Array


def _log_excess(x: Array, location: Array) -> Array:
    # A unit may be censored before the location; it then has no exposure to speak of.
    return np.log(np.maximum(x - location, 1e-300))


class Rayleigh(Family):
    name = "rayleigh"
    axis = LINEAR
    shape_name = "location"
    signed = ("log_rate", "location")
    shape_is_location = True

    def transform(self, x: Array, shape: Array) -> Array:
        return 2 * _log_excess(x, shape)

    def log_slope(self, x: Array, shape: Array) -> Array:
        return np.log(2) - _log_excess(x, shape)

    def untransform(self, g: Array, shape: Array) -> Array:
        return shape + np.exp(g / 2)

    def working_shape(self, value: Array) -> Array:
        return value

    def natural_shape(self, shape: Array) -> Array:
        return shape
