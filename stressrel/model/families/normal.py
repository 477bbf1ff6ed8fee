"""The normal and lognormal families: level = -mean/sd, and the working shape is -log sd."""

from collections.abc import Mapping

import numpy as np

from stressrel.model.axes import LINEAR, LOG
from stressrel.model.family import LocationScale
from stressrel.model.laws import GAUSSIAN
from stressrel.numerics import Array


class Normal(LocationScale):
    name = "normal"
    law = GAUSSIAN
    axis = LINEAR
    level_names = signed = ("mean",)
    shape_name = "sd"

    def working_shape(self, value: Array) -> Array:
        return np.log(1 / value)

    def natural_shape(self, shape: Array) -> Array:
        return np.exp(-shape)

    def level(self, name: str, value: Array, shape: Array) -> Array:
        return -self.transform(value, shape)

    def levels(self, level: Array, shape: Array) -> Mapping[str, Array]:
        return {self.level_names[0]: self.untransform(-level, shape)}


class Lognormal(Normal):
    name = "lognormal"
    axis = LOG
    level_names = signed = ("meanlog",)
    shape_name = "sdlog"
