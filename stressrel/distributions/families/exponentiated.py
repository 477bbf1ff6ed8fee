"""Exponentiated families: F = (1 - exp(-(t/scale)^degree))^shape, with degree 1 or 2.

F is a power of a baseline G, so -log(-log F) = -log shape - log(-log G) follows the largest extreme
value distribution. The intercept is -log shape, and the transform depends on the scale. So the
argument that `Transformed` calls `shape` is here the log of the scale.
"""

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Parameter
from stressrel.distributions.standard import LARGEST_EXTREME
from stressrel.distributions.transformed import Transformed
from stressrel.numerics import Array
from stressrel.numerics.axes import MINUS_LOG
from stressrel.numerics.special import log_other_tail_slope, other_tail


class GeneralizedExponential(Transformed):
    name = "generalized_exponential"
    ordered_pivot = True
    standard = LARGEST_EXTREME
    parameters = (Parameter("shape", MINUS_LOG), Parameter("scale"))
    aliases = ()
    shared = "scale"
    conjugate = "shape"
    degree = 1

    def transform(self, x: Array, shape: Array) -> Array:
        return -other_tail(self.degree * (x - shape))

    def log_slope(self, x: Array, shape: Array) -> Array:
        return log_other_tail_slope(self.degree * (x - shape)) + np.log(self.degree)

    def untransform(self, g: Array, shape: Array) -> Array:
        return shape + other_tail(-g) / self.degree

    def start(self, samples: Samples) -> Array:
        return np.max([sample.top for sample in samples], axis=0) - 1 / self.degree


class GeneralizedRayleigh(GeneralizedExponential):
    """Also known as the Burr X."""

    name = "generalized_rayleigh"
    degree = 2
