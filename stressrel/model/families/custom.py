"""The short way to a family of one's own."""

from abc import abstractmethod

import numpy as np

from stressrel.model.family import Family
from stressrel.numerics import Array


class ProportionalHazards(Family):
    """S(t) = exp(-rate · H(t; shape)) for t > 0 and shape > 0.

    Give a `name` and the three functions below, written with NumPy so that they broadcast.
    """

    automatic = False
    ordered_pivot = False

    @abstractmethod
    def cumulative_hazard(self, time: Array, shape: Array) -> Array:
        """H(t; shape)."""

    @abstractmethod
    def hazard(self, time: Array, shape: Array) -> Array:
        """∂H/∂t."""

    @abstractmethod
    def time_at(self, cumulative_hazard: Array, shape: Array) -> Array:
        """The inverse of H."""

    def transform(self, x: Array, shape: Array) -> Array:
        return np.log(self.cumulative_hazard(np.exp(x), np.exp(shape)))

    def log_slope(self, x: Array, shape: Array) -> Array:
        return x + np.log(self.hazard(np.exp(x), np.exp(shape))) - self.transform(x, shape)

    def untransform(self, g: Array, shape: Array) -> Array:
        return np.log(self.time_at(np.exp(g), np.exp(shape)))
