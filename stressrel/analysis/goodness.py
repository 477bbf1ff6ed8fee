"""Tests of a fitted model: of its fit to each sample, and of a common shape.

A test of fit takes a distance between the fitted F and its estimate without a model. Tables of
such distances do not hold under censoring or with estimated parameters, so the p-value is the share
of parametric resamples, censored and fitted alike, that lie at least as far.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from stressrel.analysis.observations import Observations
from stressrel.analysis.result import HypothesisTest
from stressrel.analysis.rounding import rounded_like
from stressrel.analysis.schemes import infer
from stressrel.data.empirical import is_records, survival, survival_at
from stressrel.data.sample import Sample, Samples, tabulate
from stressrel.distributions.family import Parametric
from stressrel.inference.batch import Inference, stream
from stressrel.inference.bootstrap.resampling import refits
from stressrel.inference.engines import maximise
from stressrel.inference.estimate import Estimate
from stressrel.inference.selection import encode
from stressrel.model.model import Model
from stressrel.numerics import Array
from stressrel.numerics.special import chdtrc
from stressrel.schemes.base import Scheme

MAX_FAILURES, MAX_ROWS = 1000, 10_000  # of a sample that is resampled

Distance = Callable[[Sample, Parametric], Array]


def ks_distance(sample: Sample, fitted: Parametric) -> Array:
    """For each test in the batch, the largest gap between the fitted F and the empirical one.

    The latter is Kaplan and Meier's, or Turnbull's, which is defined only at the intervals' ends.
    """

    def model(x: Array) -> Array:
        """With delayed entry the data show F only given survival to the first entry."""
        if sample.entry is None:
            return fitted.cdf(x)
        first = sample.entry.min(axis=0)
        return -np.expm1(fitted.log_sf(x) - np.where(first > -np.inf, fitted.log_sf(first), 0))

    after = survival(sample)
    if sample.lower is None:
        before, curve = np.concatenate([np.ones_like(after[:1]), after[:-1]]), 1 - model(sample.x)
        return np.maximum(curve - after, before - curve).max(axis=0)
    starts = np.where(sample.lower == sample.x, np.nextafter(sample.x, -np.inf), sample.lower)
    gaps = [np.abs(1 - survival_at(sample, after, x) - model(x)) for x in (starts, sample.x)]
    seen = np.array(
        [(sample.failed > 0) & (starts > -np.inf), (sample.units > 0) & np.isfinite(sample.x)]
    )
    return np.where(seen, gaps, 0).max(axis=(0, 1))


def ad_distance(sample: Sample, fitted: Parametric) -> Array:
    """Anderson and Darling's A² = n ∫ (Fₙ - F)² / (F (1 - F)) dF, for each test in the batch.

    Fₙ is Kaplan and Meier's estimate, and the integral ends where that does: at the last time, if
    any unit outlives it. It is NaN for samples that are not just right-censored.
    """
    if not sample.right_censored:
        return np.full(sample.size, np.nan)
    after = survival(sample)
    log_f, log_s = fitted.log_cdf(sample.x), fitted.log_sf(sample.x)
    # While Fₙ stays at c, the integrand is the slope of c² log F - (1 - c)² log S - F.
    level, rise = 1 - after[:-1], np.diff(log_f, axis=0)
    between = np.where(level > 0, level**2 * rise, 0) - after[:-1] ** 2 * np.diff(log_s, axis=0)
    before = -log_s[0] - np.exp(log_f[-1])
    beyond = np.where(after[-1] > 0, 0, -log_f[-1] - np.exp(log_s[-1]))
    return sample.units.sum(axis=0) * (before + between.sum(axis=0) + beyond)


def goodness_of_fit(
    observations: Observations, inference: Inference, resamples: int
) -> tuple[dict[str, HypothesisTest], list[str]]:
    """Each sample's Kolmogorov-Smirnov test, and notes on any limit that the test met."""
    results = resampled_tests(observations.in_user_units, inference, resamples, (ks_distance,))
    tests = {name: test for name, (test,) in zip(observations.names, results, strict=True)}
    if not any(math.isnan(test.p_value) for test in tests.values()):
        part = f"The fit is tested on a random part: about {MAX_FAILURES:,} failures a sample."
        return tests, [part] if _is_large(observations.in_user_units) else []
    limit = f"The fit is not tested: resampling is limited to {MAX_ROWS:,} observations a sample."
    return {}, [limit] if _has_too_many_rows(inference.setting.schemes) else []


def resampled_tests(
    in_user_units: Samples, inference: Inference, resamples: int, distances: Sequence[Distance]
) -> list[list[HypothesisTest]]:
    """For each sample, a test by each distance. Its p-value is NaN if it cannot be found."""

    def measured(fit: Estimate) -> Array:
        """The distances, with the shape (samples, distances, batch)."""
        pairs = zip(fit.samples, fit.distributions, strict=True)
        return np.array([[distance(*pair) for distance in distances] for pair in pairs])

    fit, schemes = inference.estimate, inference.setting.schemes
    rng = stream(inference.seed, "goodness of fit")
    if _is_large(in_user_units):
        in_user_units = tuple(_thinned(sample, rng) for sample in in_user_units)
        fit = maximise(inference.model, encode(inference.model, in_user_units))
        schemes = tuple(map(infer, in_user_units))
    observed = measured(fit)
    p_values = np.full(observed.shape[:2], np.nan)
    if fit.exists[0] and not _has_too_many_rows(schemes):
        fits = refits(fit, list(map(rounded_like, in_user_units, schemes)), resamples, rng)
        resampled = np.concatenate(list(map(measured, fits)), axis=2)
        as_far = (resampled >= observed - 1e-9).sum(axis=2)
        answered = np.isfinite(resampled).sum(axis=2)
        p_values = np.where(np.isnan(observed[..., 0]), np.nan, (1 + as_far) / (1 + answered))
    rows = zip(observed[..., 0].tolist(), p_values.tolist(), strict=True)
    return [list(map(HypothesisTest, *row)) for row in rows]


def _is_large(in_user_units: Samples) -> bool:
    """Whether to test only a random part of the samples. Ranks and records cannot be thinned."""
    plain = all(sample.rank is None and not is_records(sample) for sample in in_user_units)
    return plain and any(sample.failures[0] > MAX_FAILURES for sample in in_user_units)


def _has_too_many_rows(schemes: Iterable[Scheme]) -> bool:
    return any(scheme.rows > MAX_ROWS for scheme in schemes)


def _thinned(sample: Sample, rng: np.random.Generator) -> Sample:
    """A random part of the sample, with about MAX_FAILURES failures."""
    share = MAX_FAILURES / max(sample.failures[0], MAX_FAILURES)
    counts = (sample.failed[:, 0], sample.units[:, 0] - sample.failed[:, 0])
    failed, censored = (rng.binomial(count.astype(np.int64), share) for count in counts)
    lower, entry = (None if t is None else t[:, 0] for t in (sample.lower, sample.entry))
    return tabulate(sample.x[:, 0], failed, censored, lower, entry)


def tested_parameters(model: Model) -> tuple[str, ...]:
    """The parameters that are common, or else would be by default."""
    fixed = {variable.name: dict(variable.fixed) for variable in model.variables}
    return model.common or Model.build(model.family_by_name, fixed=fixed).common


def common_shape_test(inference: Inference) -> HypothesisTest | None:
    """The likelihood-ratio test of common parameters against separate ones."""
    model, fit = inference.model, inference.estimate
    if not (names := tested_parameters(model)):
        return None
    other = maximise(replace(model, common=() if model.common else names), inference.samples)
    statistic = 2 * abs(float((other.log_likelihood - fit.log_likelihood)[0]))
    freedom = len(names) * (len(model.variables) - 1)
    if np.isnan(statistic):
        return None
    return HypothesisTest(statistic, float(chdtrc(freedom, statistic)))
