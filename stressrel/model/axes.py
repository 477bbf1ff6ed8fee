"""The scales on which families hold their times, so that no draw is lost to rounding."""

import numpy as np

from stressrel.numerics import Array


class Axis:
    """An increasing map from time to x; here the identity."""

    support: tuple[float, float] = (-np.inf, np.inf)

    def encode(self, time: Array) -> Array:
        return time

    def decode(self, x: Array) -> Array:
        return x

    def log_jacobian(self, time: Array) -> Array:
        """log dx/dt."""
        return np.zeros_like(time)

    def encode_within(self, time: Array) -> Array:
        """A time beyond the support counts as its end."""
        return self.encode(np.clip(time, *self.support))

    def outside(self, time: Array) -> Array:
        return ~np.isfinite(self.encode(time))

    def convert(self, x: Array, other: "Axis") -> Array:
        """Carry points from another axis to this one."""
        return x if other is self else self.encode_within(other.decode(x))


class LogAxis(Axis):
    """x = log t."""

    support = (0, np.inf)

    def encode(self, time: Array) -> Array:
        return np.log(time)

    def decode(self, x: Array) -> Array:
        return np.exp(x)

    def log_jacobian(self, time: Array) -> Array:
        return -self.encode(time)


class UnitAxis(Axis):
    """x = -log(-log t), which tells apart times that differ from 1 by less than 1e-308."""

    support = (0, 1)

    def encode(self, time: Array) -> Array:
        return np.negative(np.log(-np.log(time)))

    def decode(self, x: Array) -> Array:
        return np.exp(-np.exp(-x))

    def log_jacobian(self, time: Array) -> Array:
        return self.encode(time) - np.log(time)


LINEAR, LOG, UNIT = Axis(), LogAxis(), UnitAxis()
