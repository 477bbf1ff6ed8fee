"""The exponential family: H = t."""

from collections.abc import Mapping

import numpy as np

from stressrel.model.family import Family
from stressrel.numerics import Array


class Shapeless(Family):
    """A family whose axis is log H itself, which leaves only the rate."""

    shape_name = None

    def transform(self, x: Array, shape: Array) -> Array:
        return x

    def log_slope(self, x: Array, shape: Array) -> Array:
        return np.zeros_like(x)

    def untransform(self, g: Array, shape: Array) -> Array:
        return g


class Exponential(Shapeless):
    name = "exponential"
    level_names = ("rate", "log_rate", "mean")

    def level(self, name: str, value: Array, shape: Array) -> Array:
        return -np.log(value) if name == "mean" else super().level(name, value, shape)

    def levels(self, level: Array, shape: Array) -> Mapping[str, Array]:
        return {**super().levels(level, shape), "mean": np.exp(-level)}
