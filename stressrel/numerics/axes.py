"""Axes: maps from a range of times, or of a parameter's values, to the whole line.

For example, positive times t are held as x = log t. A search on an axis needs no constraints, and
values very near an end of the range keep their digits. `encode` goes from t to x, and `decode`
back.
"""

from dataclasses import dataclass
from typing import Any, SupportsIndex

import numpy as np

from stressrel.numerics import Array
from stressrel.numerics.special import expit, log_expit


class Axis:
    """A monotone map from a time, or a parameter's value, to x. This base class is the identity."""

    support: tuple[float, float] = (-np.inf, np.inf)
    includes_low = False  # whether the lower end is itself a possible value

    def encode(self, time: Array) -> Array:
        return time

    def decode(self, x: Array) -> Array:
        return x

    def log_jacobian(self, time: Array) -> Array:
        """log dx/dt."""
        return np.zeros_like(time)

    def log_stretch(self, x: Array) -> Array:
        """log |dt/dx|."""
        return -self.log_jacobian(self.decode(x))

    def encode_within(self, time: Array) -> Array:
        """Encode a time, taking one beyond the support to be at its end."""
        return self.encode(np.clip(time, *self.support))

    def outside(self, time: Array) -> Array:
        """A mask of the times that do not lie strictly within the support."""
        return ~np.isfinite(self.encode(time))

    def convert(self, x: Array, other: "Axis") -> Array:
        """Carry points from another axis to this one."""
        return x if other is self else self.encode_within(other.decode(x))

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """Pickle a named axis such as `LOG` by its name, since code compares axes with `is`."""
        names = (name for name, value in globals().items() if value is self)
        return next(names, None) or super().__reduce_ex__(protocol)


class LogAxis(Axis):
    """x = log t."""

    support = (0, np.inf)

    def encode(self, time: Array) -> Array:
        return np.log(time)

    def decode(self, x: Array) -> Array:
        return np.exp(x)

    def log_jacobian(self, time: Array) -> Array:
        return -np.log(time)

    def log_stretch(self, x: Array) -> Array:
        return x


class NonnegativeAxis(LogAxis):
    """x = log t for a range that includes 0, which is held as 1e-100.

    A formula that is 0/0 at zero, such as expm1(c·t)/c at c = 0, thereby takes its limit.
    """

    includes_low = True
    zero = 1e-100

    def encode(self, time: Array) -> Array:
        return np.log(time + self.zero)

    def decode(self, x: Array) -> Array:
        return np.where(x < np.log(2 * self.zero), 0, np.exp(x))


class MinusLogAxis(LogAxis):
    """x = -log t, for a parameter that a family divides by."""

    def encode(self, time: Array) -> Array:
        return np.negative(np.log(time))

    def decode(self, x: Array) -> Array:
        return np.exp(-x)

    def log_stretch(self, x: Array) -> Array:
        return np.negative(x)


class UnitAxis(Axis):
    """x = -log(-log t), which tells apart times that differ from 1 by less than 1e-308."""

    support = (0, 1)

    def encode(self, time: Array) -> Array:
        return np.negative(np.log(-np.log(time)))

    def decode(self, x: Array) -> Array:
        return np.exp(-np.exp(-x))

    def log_jacobian(self, time: Array) -> Array:
        return self.encode(time) - np.log(time)


@dataclass(unsafe_hash=True)
class RangeAxis(Axis):
    """x = log(t - low) - log(high - t), without the term of an end that is infinite."""

    support: tuple[float, float]

    def encode(self, time: Array) -> Array:
        low, high = self.support
        return (np.log(time - low) if low > -np.inf else 0) - (
            np.log(high - time) if high < np.inf else 0
        )

    def decode(self, x: Array) -> Array:
        low, high = self.support
        if high - low < np.inf:
            return low + (high - low) * expit(x)
        return low + np.exp(x) if low > -np.inf else high - np.exp(-x)

    def log_jacobian(self, time: Array) -> Array:
        return -self.log_stretch(self.encode(time))

    def log_stretch(self, x: Array) -> Array:
        low, high = self.support
        if high - low < np.inf:
            return np.log(high - low) + log_expit(x) + log_expit(-x)
        return x if low > -np.inf else np.negative(x)


LINEAR, LOG, MINUS_LOG, UNIT = Axis(), LogAxis(), MinusLogAxis(), UnitAxis()
NONNEGATIVE = NonnegativeAxis()


def axis_over(low: float, high: float) -> Axis:
    """The axis for values between two limits, either of which may be infinite."""
    known = {axis.support: axis for axis in (LINEAR, LOG)}
    return known.get((low, high)) or RangeAxis((low, high))


def between_ends(x: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """`RangeAxis.decode` and `log_stretch`, where each member has ends of its own."""
    cases = [low == -np.inf, high == np.inf]
    width = high - low
    from_nearer_end = np.where(x < 0, low + width * expit(x), high - width * expit(-x))
    time = np.select(cases, [high - np.exp(-x), low + np.exp(x)], from_nearer_end)
    return time, np.select(cases, [-x, x], np.log(width) + log_expit(x) + log_expit(-x))
