"""The generalized Rayleigh (Burr X) family: F = (1 - exp(-(t/scale)²))^shape.

Its `shape` is the level, as -log shape; the `scale` is what two samples can share.
"""

from collections.abc import Mapping

import numpy as np

from stressrel.model.family import Family
from stressrel.model.laws import LARGEST_EXTREME
from stressrel.model.sample import Samples
from stressrel.numerics import Array
from stressrel.numerics.special import flip, log_flip_slope


class GeneralizedRayleigh(Family):
    name = "generalized_rayleigh"
    law = LARGEST_EXTREME
    level_names = ("shape",)
    shape_name = "scale"

    def transform(self, x: Array, shape: Array) -> Array:
        return -flip(2 * (x - shape))

    def log_slope(self, x: Array, shape: Array) -> Array:
        return log_flip_slope(2 * (x - shape)) + np.log(2)

    def untransform(self, g: Array, shape: Array) -> Array:
        return shape + flip(-g) / 2

    def level(self, name: str, value: Array, shape: Array) -> Array:
        return np.log(1 / value)

    def levels(self, level: Array, shape: Array) -> Mapping[str, Array]:
        return {"shape": np.exp(-level)}

    def start(self, samples: Samples) -> Array:
        return np.max([sample.top for sample in samples], axis=0) - 0.5
