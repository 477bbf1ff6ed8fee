"""Tests of a fitted model: of its fit to each sample, and of a common shape.

The test of fit takes the Kolmogorov-Smirnov distance between the fitted F and its estimate without
a model. Tables of that distance do not hold under censoring or with estimated parameters, so the
p-value is the share of parametric resamples, censored and fitted alike, that lie at least as far.
"""

from dataclasses import replace

import numpy as np

from stressrel.analysis.observations import Observations
from stressrel.analysis.result import HypothesisTest
from stressrel.analysis.schemes import infer
from stressrel.data.empirical import survival, survival_at
from stressrel.data.sample import Sample, tabulate
from stressrel.distributions.family import Parametric
from stressrel.inference.batch import Inference, stream
from stressrel.inference.bootstrap.resampling import refits
from stressrel.inference.engines import maximise
from stressrel.inference.estimate import Estimate
from stressrel.inference.selection import encode
from stressrel.model.model import Model
from stressrel.numerics import Array
from stressrel.numerics.special import chdtrc

MAX_FAILURES, MAX_ROWS = 1000, 10_000  # of a sample that is resampled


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


def _distances(fit: Estimate) -> Array:
    """With the shape (samples, batch)."""
    return np.array(list(map(ks_distance, fit.samples, fit.distributions)))


def goodness_of_fit(
    observations: Observations, inference: Inference, resamples: int
) -> tuple[dict[str, HypothesisTest], list[str]]:
    """Each sample's test of fit, and notes on any limit that the test met."""
    fit, schemes, notes = inference.estimate, list(inference.setting.schemes), []
    rng = stream(inference.seed, "goodness of fit")
    if max(map(observations.failures, observations.indices)) > MAX_FAILURES:
        timed = tuple(_thinned(sample, rng) for sample in observations.timed)
        fit = maximise(inference.model, encode(inference.model, timed))
        schemes = list(map(infer, timed))
        notes.append(
            f"The fit is tested on a random part: about {MAX_FAILURES:,} failures a sample."
        )
    if max(scheme.rows for scheme in schemes) > MAX_ROWS:
        return {}, [
            f"The fit is not tested: resampling is limited to {MAX_ROWS:,} observations a sample."
        ]
    if np.isnan(observed := _distances(fit)).any():
        return {}, []
    resampled = np.concatenate(list(map(_distances, refits(fit, schemes, resamples, rng))), axis=1)
    as_far = (resampled >= observed - 1e-9).sum(axis=1)
    p_values = (1 + as_far) / (1 + np.isfinite(resampled).sum(axis=1))
    return {
        name: HypothesisTest(float(distance[0]), float(p))
        for name, distance, p in zip(fit.model.sampled, observed, p_values, strict=True)
    }, notes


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
    """Twice the gain in log-likelihood from separate parameters, against χ²."""
    model, fit = inference.model, inference.estimate
    if not (names := tested_parameters(model)):
        return None
    other = maximise(replace(model, common=() if model.common else names), inference.samples)
    statistic = 2 * abs(float((other.log_likelihood - fit.log_likelihood)[0]))
    freedom = len(names) * (len(model.variables) - 1)
    return (
        None
        if np.isnan(statistic)
        else HypothesisTest(statistic, float(chdtrc(freedom, statistic)))
    )
