"""The special functions. Each probability is held as its logarithm, and knows its complement.

The incomplete gamma and beta functions have no closed derivatives in their shapes, so those are
central differences. At a large shape, a small step in it moves the distribution by many standard
deviations. So these functions take their argument as an `excess` over the distribution's centre:
log(u / shape) for the gamma, and logit u - log(a / b) for the beta. At a fixed excess, a step in a
shape changes the probability only a little.
"""

from collections.abc import Callable

import numpy as np

from stressrel.numerics import Array, special
from stressrel.numerics.symbolic.algebra import collected
from stressrel.numerics.symbolic.expression import ONE, Expression, Function, Slope
from stressrel.numerics.symbolic.functions import COMPLEMENTS, add, exp, expm1, log

STEP = 1e-4  # in the log of a shape
FARTHEST_SCORE = 37.0  # Beyond it, a normal tail underflows.
LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2


def normal_cdf(z: Expression) -> Expression:
    return exp(log_normal_cdf(z))


def erf(u: Expression) -> Expression:
    return -expm1(_LOG_ERFC(u))


def erfc(u: Expression) -> Expression:
    return exp(_LOG_ERFC(u))


def gammainc(shape: Expression, u: Expression) -> Expression:
    log_shape = log(shape, check=False)
    return exp(LOG_GAMMA_BELOW(log_shape, collected(log(u, check=False) - log_shape)))


def betainc(a: Expression, b: Expression, u: Expression) -> Expression:
    log_a, log_b, log_u, log_rest = (log(value, check=False) for value in (a, b, u, add(ONE, -u)))
    return exp(LOG_BETA_BELOW(log_a, log_b, collected(log_u - log_rest - log_a + log_b)))


def _log_normal_cdf(z: Array) -> Array:
    """log Φ(z), or NaN below z = -37. It is several times as fast as SciPy's `log_ndtr`."""
    tail = special.ndtr(-np.abs(z))
    value = np.where(z < 0, np.log(tail), np.log1p(-tail))
    return (
        value
        if z.min(initial=0) > -FARTHEST_SCORE
        else np.where(z > -FARTHEST_SCORE, value, np.nan)
    )


def _log_erfc(u: Array) -> Array:
    return np.where(u < 1, np.log1p(-special.erf(u)), np.log(2) + _log_normal_cdf(-np.sqrt(2) * u))


def _log_beta_below(log_a: Array, log_b: Array, excess: Array) -> Array:
    a, b, logit = np.broadcast_arrays(np.exp(log_a), np.exp(log_b), excess + log_a - log_b)
    below = np.asarray(special.betainc(a, b, special.expit(logit)))
    result, late = np.asarray(np.log(below)), below > 0.9
    result[late] = np.log1p(-special.betainc(b[late], a[late], special.expit(-logit[late])))
    return result


def _log_gamma_density(log_shape: Expression, excess: Expression) -> Expression:
    """The log density of log(u / shape), for a gamma variable u."""
    log_u = collected(log_shape + excess)
    return exp(log_shape) * log_u - exp(log_u) - log_gamma(exp(log_shape))


def _log_beta_density(log_a: Expression, log_b: Expression, excess: Expression) -> Expression:
    """The log density of logit u - log(a / b), for a beta variable u."""
    a, b, logit = exp(log_a), exp(log_b), collected(excess + log_a - log_b)
    kernel = -a * log(exp(-logit) + 1) - b * log(exp(logit) + 1)
    return kernel + log_gamma(a + b) - log_gamma(a) - log_gamma(b)


def _log_tail(
    name: str, evaluate: Callable[..., Array], log_density: Callable[..., Expression], side: int
) -> Function:
    """A `Function` for the log of the lower tail if `side` is 1, or of the upper if it is -1.

    Its arguments are the log shapes, if there are any, and then the value. `evaluate` takes them as
    arrays, and `log_density` as expressions.
    """

    def derivative(d: Slope, result: Expression, *arguments: Expression) -> Expression:
        total = exp(log_density(*arguments) - result) * d(arguments[-1]) * side
        for index, shape in enumerate(arguments[:-1]):
            below, above = (
                tail(*arguments[:index], collected(shape + step), *arguments[index + 1 :])
                for step in (-STEP, STEP)
            )
            total += (above - below) * (d(shape) / (2 * STEP))
        return total

    def inverse(result: Expression, unknown: Expression, *_: Expression) -> Expression | None:
        return _NORMAL_SCORE(result) if tail is log_normal_cdf else None

    tail: Function = Function(name, evaluate, derivative, lambda *_: -1, inverse)
    return tail


log_normal_cdf = _log_tail("log Phi", _log_normal_cdf, lambda z: z * z * -0.5 - LOG_ROOT_TWO_PI, 1)
_NORMAL_SCORE = Function("normal score", special.ndtri_exp, NotImplemented)
LOG_GAMMA_BELOW, LOG_GAMMA_ABOVE = (
    _log_tail(
        f"log gamma tail {side}",
        lambda k, excess, side=side: special.log_gamma_tail(
            np.exp(k), np.exp(k + excess), side < 0
        ),
        _log_gamma_density,
        side,
    )
    for side in (1, -1)
)
LOG_BETA_BELOW = _log_tail("log beta tail", _log_beta_below, _log_beta_density, 1)
COMPLEMENTS.update(
    {
        log_normal_cdf: lambda z: log_normal_cdf(-z),
        LOG_GAMMA_BELOW: LOG_GAMMA_ABOVE,
        LOG_GAMMA_ABOVE: LOG_GAMMA_BELOW,
        LOG_BETA_BELOW: lambda log_a, log_b, excess: LOG_BETA_BELOW(log_b, log_a, -excess),
    }
)

_LOG_ERFC = Function(
    "log erfc",
    _log_erfc,
    lambda d, result, u: exp(-(u * u) - result) * d(u) * (-2 / np.sqrt(np.pi)),
    lambda sign: -sign,
)
log_gamma = Function(
    "log gamma",
    lambda a: np.where(a > 0, special.gammaln(a), np.nan),  # Below 0 the function has a sign too.
    lambda d, _, a: _DIGAMMA(a) * d(a),
)
_DIGAMMA: Function = Function("digamma", special.digamma, lambda d, _, a: _TRIGAMMA(a) * d(a))
_TRIGAMMA: Function = Function("trigamma", lambda a: special.zeta(2, a), NotImplemented)
