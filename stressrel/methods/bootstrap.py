"""Bootstrap intervals. They all share one set of B resamples for each data set.

A star marks what is computed from a resample, so R* is a resample's estimate and se* its standard
error. The estimator is the MLE, unless `repeating` has put another in its place.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from stressrel.data.sample import Samples
from stressrel.errors import InputError
from stressrel.inference.batch import Inference, once
from stressrel.inference.bootstrap import acceleration
from stressrel.inference.bootstrap.resampling import Resamples
from stressrel.inference.engines import maximise
from stressrel.inference.setting import Options, Setting
from stressrel.methods import needs
from stressrel.methods.registry import BUILT_IN, NO_MLE, Kind, Method, Need, find_method, method
from stressrel.methods.wald import normal_limits
from stressrel.model.estimands import Estimand
from stressrel.model.priors import Prior
from stressrel.numerics import Array, element
from stressrel.numerics.special import ndtr, ndtri

MAX_ROWS = 100_000  # of a sample, for any bootstrap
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
        estimator=BUILT_IN["mle"],
    )


def find_estimator(name: str) -> Method:
    """The method of this name, if a bootstrap can repeat it."""
    estimator = find_method(name)
    if estimator.kind is not Kind.ESTIMATE:
        raise InputError(f"{name} is no estimator; the bootstrap repeats one such as mle or mps")
    return estimator


def repeating(interval: Method, estimator: Method) -> Method:
    """The bootstrap interval of this estimator. A method that is no bootstrap stays as it is.

    The interval takes on the estimator's needs and options. If the estimator is Bayesian, the
    interval too runs once for each prior.
    """
    if interval.estimator is None or estimator.is_mle:
        return interval

    def as_repeated(reason: str | None) -> str | None:
        return reason and f"repeats {estimator.name}, which {reason}"

    further_needs = NEEDS_WITHOUT_MLE.get(interval.name, ())
    return replace(
        interval,
        estimator=estimator,
        needs=(*further_needs, *interval.needs),
        needs_prior=lambda setting, prior: as_repeated(estimator.obstacle(setting, prior)),
        needs_estimand=lambda estimand: as_repeated(estimator.declines(estimand)),
        bayesian=estimator.bayesian,
        options=(*interval.options, *estimator.options),
        failure=f"{estimator.name} has no answer for these data, or for most of their resamples",
    )


def _standard_error(setting: Setting) -> str:
    """A need that is never met, since only the MLE has a standard error."""
    return "needs a standard error, so the bootstrap's estimator must be mle"


def _whole_rows(setting: Setting) -> str | None:
    """Only a complete sample is still a sample of its kind when the jackknife removes a unit."""
    if setting.options.bootstrap == "parametric" or not needs.complete(setting):
        return None
    return "needs complete samples to jackknife this estimator; use the parametric bootstrap"


# What some intervals need in addition, if they repeat an estimator other than the MLE.
NEEDS_WITHOUT_MLE: dict[str, tuple[Need, ...]] = {
    "boot_t": (_standard_error,),
    "boot_t_logit": (_standard_error,),
    "boot_bca": (_whole_rows,),
}


def resamples_of(inference: Inference, estimator: Method, prior: Prior) -> Resamples:
    """The estimator's value on each resample."""
    if estimator.is_mle:
        return inference.resamples
    estimands = tuple(other for other in inference.together if not estimator.declines(other))
    return _repeated(inference, estimator, prior, inference.options, estimands)[inference.estimand]


@once
def _repeated(
    inference: Inference,
    estimator: Method,
    prior: Prior,
    options: Options,  # They are part of the key, since the estimator may read any of them.
    estimands: tuple[Estimand, ...],
) -> dict[Estimand, Resamples]:
    """Run an estimator other than the MLE on every resample, for each of the estimands."""
    fit = estimator.fit(inference) if estimator.fit else inference.estimate
    parts = [
        [estimator(batch.about(estimand, *estimands), prior) for estimand in estimands]
        for batch in inference.resampled(fit)
    ]
    values = np.full((len(estimands), inference.size, options.resamples), np.nan)
    if parts:
        rows: Array = np.concatenate(parts, axis=-1)
        values[:, inference.resamplable(fit)] = rows.reshape(len(estimands), -1, options.resamples)
    return dict(zip(estimands, map(Resamples, values), strict=True))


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
    """The two quantiles that enclose a level, with the shape (2, batch)."""
    return _quantiles(values, np.array([1 - level, 1 + level]) / 2)


@bootstrap(Kind.INTERVAL)
def boot_p(inference: Inference, estimator: Method, prior: Prior) -> Array:
    """The percentiles of the resamples' estimates."""
    return _tails(resamples_of(inference, estimator, prior).values, inference.options.level)


@bootstrap(Kind.INTERVAL)
def boot_t(inference: Inference, *_: object) -> Array:
    """R̂ - se · (the opposite quantile of T* = (R* - R̂) / se*)."""
    z, scale, resamples = inference.mle, inference.estimand.scale, inference.resamples
    pivots = scale.step_to(resamples.values, z[:, None]) / resamples.errors
    tails = _tails(pivots, inference.options.level)
    return scale.stepped(z, -tails[::-1] * inference.standard_error)


@bootstrap(Kind.INTERVAL)
def boot_t_logit(inference: Inference, *_: object) -> Array:
    """As `boot_t`, but studentising z, such as logit R, and not the estimand itself."""
    z, resamples = inference.mle, inference.resamples
    pivots = (resamples.values - z[:, None]) / resamples.errors
    return z - _tails(pivots, inference.options.level)[::-1] * inference.standard_error


def _jackknife(setting: Setting) -> str | None:
    small = all(scheme.rows <= MAX_JACKKNIFE for scheme in setting.schemes)
    if small or setting.options.bootstrap == "parametric":
        return None
    return f"is limited to {MAX_JACKKNIFE:,} observations a sample; use the parametric bootstrap"


def jackknife_acceleration(inference: Inference, estimator: Method, prior: Prior) -> Array:
    """The acceleration of the BCa interval, from the estimates that leave out one unit each."""

    def estimate(samples: Samples, parents: Array) -> Array:
        if estimator.is_mle:
            near = tuple(fitted.take(parents) for fitted in inference.estimate.distributions)
            return maximise(inference.model, samples, near).value(inference.estimand)
        smaller = tuple(sample.without_empty_rows() for sample in samples)
        return estimator(inference.for_samples(smaller, "jackknife"), prior)

    return acceleration.by_jackknife(inference.samples, inference.model.estimated, estimate)


@bootstrap(Kind.INTERVAL, _jackknife)
def boot_bca(inference: Inference, estimator: Method, prior: Prior) -> Array:
    """The percentiles at Φ(b + (b + q) / (1 - a(b + q))), for the normal quantiles q.

    Φ(b) is the share of the resamples' estimates that lie below the value that is true for them.
    That value is the estimate from the data. But if the estimator has no fit of its own, parametric
    resamples are drawn from the MLE, and their true value is the MLE.

    a is the acceleration. The parametric bootstrap takes it from the model's score, whatever the
    estimator is, and the nonparametric bootstrap takes it from the jackknife.
    """
    values = resamples_of(inference, estimator, prior).values
    if inference.options.bootstrap == "parametric":
        a = acceleration.by_score(inference.estimate, inference.estimand, inference.redrawn())
        truth = estimator(inference, prior) if estimator.fit else inference.mle
    else:
        a = jackknife_acceleration(inference, estimator, prior)
        truth = estimator(inference, prior)
    signs = np.sign(truth[:, None] - values)
    bias = ndtri((1 + np.nansum(signs, axis=1) / np.isfinite(signs).sum(axis=1)) / 2)
    shifted = bias + normal_limits(inference.options.level)
    return _quantiles(values, ndtr(bias + shifted / np.maximum(1 - a * shifted, 0)))
