"""The two-parameter Rayleigh family: S = exp(-rate · (t - location)²), above the location.

It has proportional hazards with H = (t - location)². So the argument that `Transformed` calls
`shape` is here the location.
"""

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.family import Parameter
from stressrel.distributions.transformed import RATE, Profile, Transformed
from stressrel.numerics import Array, weighted_sum
from stressrel.numerics.axes import LINEAR

TINY = 1e-300  # This stands in for t - location if a unit is censored before the location.


def _log_excess(x: Array, location: Array) -> Array:
    return np.log(np.maximum(x - location, TINY))


class Rayleigh(Transformed):
    name = "rayleigh"
    ordered_pivot = True
    axis = LINEAR
    parameters = (RATE, Parameter("location", LINEAR))
    shared = threshold = "location"

    def transform(self, x: Array, shape: Array) -> Array:
        return 2 * _log_excess(x, shape)

    def log_slope(self, x: Array, shape: Array) -> Array:
        return np.log(2) - _log_excess(x, shape)

    def untransform(self, g: Array, shape: Array) -> Array:
        return shape + np.exp(g / 2)

    def profile(self, sample: Sample, shape: Array) -> Profile:
        """With e = t - location and d failures, the log-likelihood is Σ log e - d · log Σ e²."""
        reach = sample.top - shape
        excess = np.maximum((sample.x - shape) / reach, TINY)
        started = sample.over_units(excess > TINY)
        exposure = sample.over_units(excess * excess)
        slope = 2 * sample.over_units(excess) / exposure
        closeness, failures = sample.failed / excess, sample.failures
        crowding = weighted_sum(closeness, np.divide(1, excess, out=excess))
        return Profile(
            intercept=np.log(failures / exposure) - 2 * np.log(reach),
            slope=slope,
            information=failures,
            score=failures * slope - closeness.sum(axis=0),
            curvature=failures * (slope**2 - 2 * started / exposure) - crowding,
        )
