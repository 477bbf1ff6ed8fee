"""Special functions that keep their digits far into both tails.

SciPy's functions are given a type here, since SciPy declares none that the type checker can use.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from stressrel.numerics import Array

Function = Callable[..., Array]

betainc: Function = special.betainc
betaincinv: Function = special.betaincinv
betaln: Function = special.betaln
chdtrc: Function = special.chdtrc
digamma: Function = special.digamma
erf: Function = special.erf
erfcx: Function = special.erfcx
gammainc: Function = special.gammainc
gammaincc: Function = special.gammaincc
gammainccinv: Function = special.gammainccinv
gammaincinv: Function = special.gammaincinv
gammaln: Function = special.gammaln
log_ndtr: Function = special.log_ndtr
logit: Function = special.logit
ndtr: Function = special.ndtr
ndtri: Function = special.ndtri
ndtri_exp: Function = special.ndtri_exp
owens_t: Function = special.owens_t
stdtrit: Function = special.stdtrit
xlogy: Function = special.xlogy
zeta: Function = special.zeta


def expit(x: Array) -> Array:
    """1 / (1 + e^-x). NumPy's exp makes it four times as fast as SciPy's."""
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-x))


def log_expit(x: Array) -> Array:
    """log(1 / (1 + e^-x)), which is log p from logit p."""
    return np.minimum(x, 0) - np.log1p(np.exp(-np.abs(x)))


def exprel(x: Array) -> Array:
    """(e^x - 1) / x, for x ≤ 0."""
    x = np.minimum(x, -np.finfo(float).tiny)
    return np.expm1(x) / x


def softplus(x: Array) -> Array:
    """log(1 + e^x)."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def log_complement(log_p: Array) -> Array:
    """log(1 - p) from log p."""
    return np.where(log_p > -0.7, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


def log_softplus(x: Array) -> Array:
    """log(log(1 + e^x))."""
    return np.where(x < -40, x, np.log(softplus(x)))


def log_expm1_exp(x: Array) -> Array:
    """log(exp(e^x) - 1), the inverse of `log_softplus`."""
    y = np.exp(x)
    return np.where(x < -40, x, y + np.log(-np.expm1(-y)))


def other_tail(w: Array) -> Array:
    """Turn log(-log p) into log(-log(1 - p)). It is its own inverse."""
    # This is log(log1p(1 / expm1(e^w))), computed in place so that it stays in the cache.
    other = np.exp(w)
    np.expm1(other, out=other)
    np.divide(1, other, out=other)
    np.log1p(other, out=other)
    np.log(other, out=other)
    if not (w.min(initial=0) > -600 and w.max(initial=0) < 6):
        other = np.where(w >= 6, -np.exp(w), np.where(w <= -600, np.log(-w), other))
    return other


def log_other_tail_slope(w: Array) -> Array:
    """log |d other_tail / dw|."""
    other = other_tail(w)
    return (-np.exp(w) - other) + (w + np.exp(other))


def log_gamma_tail(shape: Array, time: Array, upper: bool) -> Array:
    """The log of a gamma distribution's lower or upper tail, from whichever is the smaller."""
    shape, time = np.broadcast_arrays(shape, time)
    tail, early = np.empty(time.shape), time < shape + 1
    tail[early] = gammainc(shape[early], time[early])
    tail[~early] = gammaincc(shape[~early], time[~early])
    return np.where(early == upper, np.log1p(-tail), np.log(tail))


def log_sum_exp(values: Array) -> Array:
    """log Σ exp(values) over the first axis."""
    top = values.max(axis=0)
    return np.where(np.isfinite(top), top + np.log(np.exp(values - top).sum(axis=0)), top)


def log_choose(n: int, k: Array) -> Array:
    """The logarithm of the binomial coefficient."""
    return -betaln(k + 1, n - k + 1) - np.log(n + 1)


def logit_beta_quantile(probability: Array | float, a: Array, b: Array) -> Array:
    """The quantile of logit B for B ~ Beta(a, b). B and 1 - B are found apart, to keep digits."""
    odds = betaincinv(a, b, probability) / betaincinv(b, a, 1 - probability)
    return np.log(odds)
