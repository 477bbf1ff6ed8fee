"""The scales on which methods work, such as the logit for a probability.

z is an estimand's value on its scale, and ranges over the whole line. The map itself is an `Axis`.
A scale adds arithmetic on the values, which Wald intervals and a study's measures need. For a
probability it never subtracts R from 1, since the result may round to 0.
"""

from dataclasses import dataclass

import numpy as np

from stressrel.numerics import Array
from stressrel.numerics.axes import axis_over
from stressrel.numerics.special import expit, log_expit, logit


@dataclass(frozen=True)
class Scale:
    """z = log(value - low) - log(high - value), without the term of an end that is infinite."""

    low: float = -np.inf
    high: float = np.inf

    def encode(self, value: Array) -> Array:
        """A value beyond the range counts as its end."""
        return axis_over(self.low, self.high).encode_within(value)

    def decode(self, z: Array) -> Array:
        return axis_over(self.low, self.high).decode(z)

    def log_slope(self, z: Array) -> Array:
        """log d value / dz."""
        return axis_over(self.low, self.high).log_stretch(z)

    def log(self, z: Array) -> Array:
        """The logarithm of the value."""
        return np.log(self.decode(z))

    def offset_value(self, z: Array, near: Array) -> Array:
        """The value less a constant, so that differences keep their digits around z = `near`.

        For a probability near 1 this is R - 1.
        """
        return self.decode(z)

    def stepped(self, z: Array, step: Array) -> Array:
        """The z of value + step · d value / dz, after clipping that to the range."""
        return self.encode(self.decode(z) + np.exp(self.log_slope(z)) * step)

    def step_to(self, z: Array, origin: Array) -> Array:
        """(value at z - value at `origin`) / (d value / dz at z)."""
        return (self.decode(z) - self.decode(origin)) / np.exp(self.log_slope(z))


@dataclass(frozen=True)
class Logit(Scale):
    """z = log(R / (1 - R))."""

    low: float = 0.0
    high: float = 1.0

    def encode(self, value: Array) -> Array:
        return logit(np.clip(value, 0, 1))

    def decode(self, z: Array) -> Array:
        return expit(z)

    def log(self, z: Array) -> Array:
        return log_expit(z)

    def offset_value(self, z: Array, near: Array) -> Array:
        sign = np.where(near > 0, -1, 1)
        return sign * expit(sign * z)

    def stepped(self, z: Array, step: Array) -> Array:
        up, down = np.maximum(expit(-z) * step, -1), np.maximum(-expit(z) * step, -1)
        return z + np.log1p(up) - np.log1p(down)

    def step_to(self, z: Array, origin: Array) -> Array:
        return np.expm1(z - origin) * expit(origin) - np.expm1(origin - z) * expit(-origin)


LOGIT, LOG, NONE = Logit(), Scale(low=0.0), Scale()
