"""Evidence for and against a fitted model."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from stressrel.analysis.observations import Observations
from stressrel.analysis.result import Check
from stressrel.analysis.schemes import infer
from stressrel.inference.evidence import Evidence, stream
from stressrel.inference.fitting import Estimate, maximise
from stressrel.inference.methods.nonparametric import known_orders
from stressrel.inference.resampling import refits
from stressrel.inference.selection import encode
from stressrel.model.family import Distribution
from stressrel.model.sample import SIDES, Sample, tabulate
from stressrel.numerics import Array
from stressrel.numerics.special import chdtrc
from stressrel.text import counted

RESAMPLES = 499
MAX_FAILURES, MAX_ROWS = 1000, 10_000  # of a sample that is resampled
FEW = 10
SIGNIFICANT = 0.05
MUCH_HIDDEN = 0.2


def ks_distance(sample: Sample, fitted: Distribution) -> Array:
    """The largest gap between the Kaplan-Meier curve and the fitted one, up to the last time."""
    after, model = 1 - sample.survival(), fitted.cdf(sample.x)
    before = np.concatenate([np.zeros_like(after[:1]), after[:-1]])
    return np.maximum(after - model, model - before).max(axis=0)


def _distances(fit: Estimate) -> Array:
    samples = [sample for optimum in fit.optima for sample in optimum.group.samples]
    return np.array(list(map(ks_distance, samples, fit.distributions)))


def goodness_of_fit(
    observations: Observations, evidence: Evidence
) -> tuple[dict[str, Check], list[str]]:
    """Each sample's Kolmogorov-Smirnov distance, against resamples censored and fitted alike."""
    fit, schemes, notes = evidence.estimate, list(evidence.setting.schemes), []
    rng = stream(evidence.seed, "goodness of fit")
    if max(sample.failures[0] for sample in observations.timed) > MAX_FAILURES:
        timed = tuple(_thinned(sample, rng) for sample in observations.timed)
        fit, schemes = (
            maximise(evidence.model, encode(evidence.model, timed)),
            list(map(infer, timed)),
        )
        notes.append(
            f"The fit is tested on a random part: about {MAX_FAILURES:,} failures a sample."
        )
    if max(scheme.rows for scheme in schemes) > MAX_ROWS:
        return {}, [
            f"The fit is not tested: resampling is limited to {MAX_ROWS:,} observations a sample."
        ]
    observed = _distances(fit)
    resampled = np.concatenate(
        [_distances(each) for each in refits(fit, schemes, RESAMPLES, rng)], axis=1
    )
    if np.isnan(observed).any():
        return {}, []
    p_values = (1 + (resampled >= observed - 1e-9).sum(axis=1)) / (
        1 + np.isfinite(resampled).sum(axis=1)
    )
    return {
        s: Check(float(d[0]), float(p)) for s, d, p in zip(SIDES, observed, p_values, strict=True)
    }, notes


def _thinned(sample: Sample, rng: np.random.Generator) -> Sample:
    share = MAX_FAILURES / max(sample.failures[0], MAX_FAILURES)
    counts = (sample.failed[:, 0], sample.units[:, 0] - sample.failed[:, 0])
    failed, censored = (rng.binomial(count.astype(np.int64), share) for count in counts)
    return tabulate(sample.x[:, 0], failed, censored)


def common_shape_test(evidence: Evidence) -> Check | None:
    """Twice the gain in log-likelihood from separate shapes, against χ² on one degree."""
    model = evidence.model
    if model.families[0] is not model.families[1] or None not in model.known:
        return None
    other = maximise(replace(model, common=not model.common), evidence.samples)
    statistic = 2 * abs(float((other.log_likelihood - evidence.estimate.log_likelihood)[0]))
    return None if np.isnan(statistic) else Check(statistic, float(chdtrc(1, statistic)))


def doubts(
    observations: Observations,
    evidence: Evidence,
    fits: Mapping[str, Check],
    shape_test: Check | None,
) -> Iterator[str]:
    """The warnings that the data give about the model."""
    failures = [int(sample.failures[0]) for sample in observations.timed]
    if few := [
        f"{observations.name(side)} has {counted(d, 'failure')}"
        for side, d in enumerate(failures)
        if d < FEW
    ]:
        yield f"Few failures: {' and '.join(few)}. The model can hardly be checked."
    for side, check in enumerate(fits.values()):
        if check.p_value <= SIGNIFICANT / 2:  # two samples are tested
            yield (
                f"Poor fit: {observations.name(side)} does not look "
                f"{evidence.model.families[side].name} "
                f"(p = {check.p_value:.3f}), so R and its interval may be wrong."
            )
    if evidence.model.common and shape_test and shape_test.p_value < SIGNIFICANT:
        name = evidence.model.families[0].shape_name
        yield f"The data reject a common {name} (p = {shape_test.p_value:.2g}); try --separate."

    wins, losses = (float(chance[0]) for chance in known_orders(evidence))
    if min(wins, losses) < 1e-14:
        order = "a strength below a stress" if losses < wins else "a stress below a strength"
        yield f"Extrapolation: the data never show {order}, so R rests on the model's tails."
    elif (hidden := 1 - wins - losses) > MUCH_HIDDEN:
        yield (
            f"Extrapolation: censoring hides which is larger in {hidden:.0%} of the pairs of "
            "stress and strength, so R rests on the model beyond the data."
        )
