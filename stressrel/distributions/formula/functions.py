"""The functions that a formula may call, on `LogNumber`s, each with its derivative in t."""

from collections.abc import Callable

import numpy as np

from stressrel.distributions.formula.numbers import ONE, TWO, WHOLE, LogNumber, exp, log
from stressrel.numerics import Array
from stressrel.numerics.special import (
    betainc,
    betaln,
    erf,
    gammainc,
    gammaincc,
    gammaln,
    log_ndtr,
    ndtr,
)

HALF, PI = ONE / TWO, LogNumber.of(np.pi)

# How many of a function's first arguments must be free of t, since it has no derivative in them.
FIXED_VALUES = {"gamma": 1, "gammainc": 1, "betainc": 2}


def _from_tails(below: Array, above: Array) -> LogNumber:
    """A probability, from whichever of itself and its complement is the smaller."""
    return LogNumber(1.0, np.where(below < 0.5, np.log(below), np.log1p(-above)))


def _normal_cdf(x: LogNumber) -> LogNumber:
    peak = ONE / (TWO * PI) ** HALF
    return x.chained(LogNumber(1.0, log_ndtr(x.value)), lambda at: peak * exp(-at * at / TWO))


def _gamma(x: LogNumber) -> LogNumber:
    """The gamma function. Below zero it has a pole at each whole number, where its sign changes."""
    value = x.value
    if np.all(x.sign > 0):
        return LogNumber(1.0, gammaln(value))
    whole = np.round(value)
    pole = (whole < 0) & (np.abs(value - whole) < WHOLE)
    negative = (value < 0) & (np.floor(value) % 2 == 1)
    return LogNumber(np.where(negative, -1.0, 1.0), np.where(pole, np.nan, gammaln(value)))


def _gammainc(shape: LogNumber, x: LogNumber) -> LogNumber:
    a = shape.value
    result = _from_tails(gammainc(a, x.value), gammaincc(a, x.value))
    return x.chained(result, lambda at: at ** (shape - ONE) * exp(-at) / LogNumber(1.0, gammaln(a)))


def _betainc(first: LogNumber, second: LogNumber, x: LogNumber) -> LogNumber:
    a, b = first.value, second.value
    result = _from_tails(betainc(a, b, x.value), betainc(b, a, (ONE - x).value))
    norm = LogNumber(1.0, betaln(a, b))
    return x.chained(result, lambda at: at ** (first - ONE) * (ONE - at) ** (second - ONE) / norm)


def _sin(x: LogNumber) -> LogNumber:
    return x.chained(LogNumber.of(np.sin(x.value)), _cos)


def _cos(x: LogNumber) -> LogNumber:
    half = _sin(x / TWO)
    return ONE - TWO * half * half


def _atan(x: LogNumber) -> LogNumber:
    # Far out it is written as π/2 less a little, whose digits the logarithm keeps.
    far = np.log(np.pi / 2) + np.log1p(-np.arctan(np.exp(-x.log)) / (np.pi / 2))
    result = LogNumber(x.sign, np.where(x.log < 0, np.log(np.arctan(np.exp(x.log))), far))
    return x.chained(result, lambda at: ONE / (ONE + at * at))


def _erf(x: LogNumber) -> LogNumber:
    size = np.exp(x.log)
    result = LogNumber(x.sign, _from_tails(erf(size), 2 * ndtr(-size * np.sqrt(2))).log)
    return x.chained(result, lambda at: TWO * exp(-at * at) / PI**HALF)


def _erfc(x: LogNumber) -> LogNumber:
    """1 - erf(x). Above x = 1 it is taken from the log of a normal tail, which cannot underflow."""
    tail = np.log(2) + log_ndtr(-x.value * np.sqrt(2))
    rest = ONE - _erf(x)
    return LogNumber(1.0, np.where(x.value > 1, tail, rest.log), rest.slope)


def _tanh(x: LogNumber) -> LogNumber:
    decay = exp(-TWO * LogNumber(1.0, x.log))
    result = LogNumber(x.sign, ((ONE - decay) / (ONE + decay)).log)
    return x.chained(result, lambda _: decay * (TWO / (ONE + decay)) ** TWO)


FUNCTIONS: dict[str, Callable[..., LogNumber]] = {
    "exp": exp,
    "log": log,
    "ln": log,
    "expm1": lambda x: exp(x) - ONE,
    "log1p": lambda x: log(ONE + x),
    "sqrt": lambda x: x**HALF,
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _sin(x) / _cos(x),
    "atan": _atan,
    "sinh": lambda x: (exp(x) - exp(-x)) / TWO,
    "cosh": lambda x: (exp(x) + exp(-x)) / TWO,
    "tanh": _tanh,
    "erf": _erf,
    "erfc": _erfc,
    "Phi": _normal_cdf,
    "gamma": _gamma,
    "gammainc": _gammainc,
    "betainc": _betainc,
}
