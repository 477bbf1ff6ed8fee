"""Bootstrap intervals. They all share one set of B resamples for each data set.

A star marks what is computed from a resample, so R* is a resample's MLE and se* its standard error.
"""

from collections.abc import Callable

import numpy as np

from stressrel.inference.batch import Inference
from stressrel.inference.bootstrap import acceleration
from stressrel.inference.setting import Setting
from stressrel.methods.registry import NO_MLE, Kind, Need, method
from stressrel.methods.wald import normal_limits
from stressrel.numerics import Array, element
from stressrel.numerics.special import ndtr, ndtri

MAX_ROWS = 100_000
MAX_JACKKNIFE = 2000  # rows of a sample, since leaving out each one takes a fit of all the others


def _affordable(setting: Setting) -> str | None:
    small = all(scheme.rows <= MAX_ROWS for scheme in setting.schemes)
    return None if small else f"is limited to {MAX_ROWS:,} observations a sample"


def _exchangeable(setting: Setting) -> str | None:
    for scheme in setting.schemes if setting.options.bootstrap == "nonparametric" else ():
        if reason := scheme.why_not_resampled():
            return f"{reason}; use the parametric bootstrap"
    return None


def late_censoring(setting: Setting) -> bool:
    """Whether the nonparametric bootstrap is invalid because units leave after the first failure.

    It resamples only the failure times, and leaves the censored units where they are.
    """
    return setting.options.bootstrap == "nonparametric" and any(
        scheme.censors_late for scheme in setting.schemes
    )


def bootstrap(kind: Kind, *further: Need) -> Callable[[Callable[..., Array]], Callable[..., Array]]:
    """Register a method that rests on resamples. `further` are any needs of its own."""
    return method(
        kind,
        _affordable,
        _exchangeable,
        *further,
        options=("bootstrap", "resamples"),
        failure=f"{NO_MLE}, or for most of their resamples",
        quick=False,
    )


def _quantiles(values: Array, probabilities: Array) -> Array:
    """The (B + 1)p-th smallest value for each probability p, as an array (probabilities, batch).

    `values` has the shape (batch, resamples). B counts only the resamples that have a value, and
    the result is NaN unless most of them do.
    """
    ordered = np.sort(values, axis=1).T
    count = np.count_nonzero(~np.isnan(values), axis=1)
    limits = []
    for probability in probabilities:
        rank = np.clip((count + 1) * probability - 1, 0, count - 1)
        below, above = (element(ordered, near(rank).astype(int)) for near in (np.floor, np.ceil))
        between = below + rank % 1 * (above - below)
        limits.append(np.where(np.isinf(below), below, between))
    return np.where(2 * count > len(ordered), limits, np.nan)


def _tails(values: Array, level: float) -> Array:
    return _quantiles(values, np.array([1 - level, 1 + level]) / 2)


@bootstrap(Kind.INTERVAL)
def boot_p(inference: Inference) -> Array:
    """The percentiles of the resamples' MLEs."""
    return _tails(inference.resamples.values, inference.options.level)


@bootstrap(Kind.INTERVAL)
def boot_t(inference: Inference) -> Array:
    """R̂ - se · (the opposite quantile of T* = (R* - R̂) / se*)."""
    z, scale, resamples = inference.mle, inference.estimand.scale, inference.resamples
    pivots = scale.step_to(resamples.values, z[:, None]) / resamples.errors
    tails = _tails(pivots, inference.options.level)
    return scale.stepped(z, -tails[::-1] * inference.standard_error)


@bootstrap(Kind.INTERVAL)
def boot_t_logit(inference: Inference) -> Array:
    """As `boot_t`, but studentising z, such as logit R, and not the estimand itself."""
    z, resamples = inference.mle, inference.resamples
    pivots = (resamples.values - z[:, None]) / resamples.errors
    return z - _tails(pivots, inference.options.level)[::-1] * inference.standard_error


def _jackknife(setting: Setting) -> str | None:
    small = all(scheme.rows <= MAX_JACKKNIFE for scheme in setting.schemes)
    if small or setting.options.bootstrap == "parametric":
        return None
    return f"is limited to {MAX_JACKKNIFE:,} observations a sample; use the parametric bootstrap"


@bootstrap(Kind.INTERVAL, _jackknife)
def boot_bca(inference: Inference) -> Array:
    """The percentiles at Φ(b + (b + q) / (1 - a(b + q))), for the normal quantiles q.

    Φ(b) is the share of resamples below the MLE, and a is the acceleration.
    """
    fit, estimand, values = inference.estimate, inference.estimand, inference.resamples.values
    if inference.options.bootstrap == "parametric":
        a = acceleration.by_score(fit, estimand, inference.redrawn())
    else:
        a = acceleration.by_jackknife(fit, estimand)
    signs = np.sign(inference.mle[:, None] - values)
    bias = ndtri((1 + np.nansum(signs, axis=1) / np.isfinite(signs).sum(axis=1)) / 2)
    shifted = bias + normal_limits(inference.options.level)
    return _quantiles(values, ndtr(bias + shifted / np.maximum(1 - a * shifted, 0)))
