"""Numbers held as a sign and a logarithm, which may carry their derivative along.

In plain floating point, 1 - (1 - exp(-h)) is 0 once h exceeds 37, and a user's tail would be lost.
Here 1 - p is held as log(1 - p), which is about -p and so keeps all the digits of a tiny p. The
tail then survives, however the formula was written.

A number's `slope` is its derivative with respect to t. Each operation passes it on by the chain
rule, which is how a formula for S also gives the density.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stressrel.numerics import Array
from stressrel.numerics.special import log_complement

WHOLE = 1e-12  # A value this near a whole number is taken to be whole, since logarithms round.


@dataclass(frozen=True)
class LogNumber:
    """The value sign · exp(log), for arrays that broadcast against each other."""

    sign: Array
    log: Array
    slope: "LogNumber | None" = None  # None if it is constant

    @classmethod
    def of(cls, value: Array | float) -> "LogNumber":
        return cls(np.copysign(1.0, value), np.log(np.abs(value)))

    @property
    def value(self) -> Array:
        return self.sign * np.exp(self.log)

    @property
    def constant(self) -> "LogNumber":
        return LogNumber(self.sign, self.log)

    def chained(
        self, result: "LogNumber", derivative: Callable[["LogNumber"], "LogNumber"]
    ) -> "LogNumber":
        """The result of a function of this number, with its slope by the chain rule."""
        if self.slope is None:
            return result
        return LogNumber(result.sign, result.log, derivative(self.constant) * self.slope)

    def __neg__(self) -> "LogNumber":
        return LogNumber(-self.sign, self.log, self.slope and -self.slope)

    def __add__(self, other: "LogNumber") -> "LogNumber":
        top, alike = np.maximum(self.log, other.log), self.sign == other.sign
        smaller = np.fmin(-np.abs(self.log - other.log), 0)  # two zeros give NaN
        slope = _sum(self.slope, other.slope)
        if np.all(alike):
            return LogNumber(self.sign, top + np.log1p(np.exp(smaller)), slope)
        change = log_complement(smaller)
        if np.any(alike):
            change = np.where(alike, np.log1p(np.exp(smaller)), change)
        return LogNumber(
            _collapsed(np.where(self.log < other.log, other.sign, self.sign)), top + change, slope
        )

    def __sub__(self, other: "LogNumber") -> "LogNumber":
        return self + -other

    def __mul__(self, other: "LogNumber") -> "LogNumber":
        slope = _sum(
            self.slope and self.slope * other.constant, other.slope and other.slope * self.constant
        )
        return LogNumber(self.sign * other.sign, self.log + other.log, slope)

    def __truediv__(self, other: "LogNumber") -> "LogNumber":
        inverse = LogNumber(other.sign, -other.log)
        return self * other.chained(inverse, lambda _: -inverse * inverse)

    def __pow__(self, other: "LogNumber") -> "LogNumber":
        if other.slope is not None:
            return exp(other * log(self))
        power = other.value
        result = LogNumber(self._sign_to(power), _log_power(self.log, power))
        return self.chained(result, lambda base: other * base ** (other - ONE))

    def _sign_to(self, power: Array) -> Array:
        """The sign of this number to a power. It is NaN for a negative number's fractional one."""
        if np.all(self.sign > 0):
            return 1.0
        whole = np.round(power)
        return self.sign ** np.where(np.abs(power - whole) < WHOLE, whole, power)


def _sum(first: LogNumber | None, second: LogNumber | None) -> LogNumber | None:
    """The sum of two slopes, where None stands for zero."""
    return first + second if first and second else first or second


def _log_power(log_base: Array, power: Array) -> Array:
    """log(base^power), where even zero to the power 0 is 1."""
    return log_base * power if np.all(power) else np.where(power == 0, 0, log_base * power)


def _collapsed(signs: Array) -> Array:
    """If all the signs are equal, a single one stands for them, which is faster."""
    return signs.flat[0] if signs.size and signs.min() == signs.max() else signs


ONE, TWO = LogNumber.of(1.0), LogNumber.of(2.0)


def exp(x: LogNumber) -> LogNumber:
    result = LogNumber(1.0, x.value)
    return x.chained(result, lambda _: result)


def log(x: LogNumber) -> LogNumber:
    return x.chained(LogNumber.of(np.where(x.sign > 0, x.log, np.nan)), lambda at: ONE / at)
