"""Evidence for and against a fitted model."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from stressrel.analysis.observations import Observations
from stressrel.analysis.result import Check
from stressrel.analysis.schemes import infer
from stressrel.data.empirical import is_records, survival, survival_at
from stressrel.data.sample import Sample, tabulate
from stressrel.distributions.family import Parametric
from stressrel.inference.batch import Inference, stream
from stressrel.inference.engines import maximise
from stressrel.inference.estimate import Estimate
from stressrel.inference.resampling import refits
from stressrel.inference.selection import encode
from stressrel.methods.nonparametric import known_orders
from stressrel.model.events import SIDES
from stressrel.model.model import Model, System
from stressrel.numerics import Array
from stressrel.numerics.special import chdtrc, expit
from stressrel.text import counted

RESAMPLES = 499
MAX_FAILURES, MAX_ROWS = 1000, 10_000  # of a sample that is resampled
FEW = 10
OBSERVED = ("observed value", "failure")  # a load is measured, and does not fail
SIGNIFICANT = 0.05
MUCH_HIDDEN = 0.2
MOSTLY_UNSEEN = 0.25  # of the fitted 1 - R, that the data must show without a model


def ks_distance(sample: Sample, fitted: Parametric) -> Array:
    """The largest gap between the fitted curve and the one without a model, where that is seen."""

    def model(x: Array) -> Array:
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
    return np.array([ks_distance(fit.samples[i], fit.distributions[i]) for i in fit.model.sampled])


def goodness_of_fit(
    observations: Observations, inference: Inference
) -> tuple[dict[str, Check], list[str]]:
    """Each sample's Kolmogorov-Smirnov distance, against resamples censored and fitted alike."""
    fit, schemes, notes = inference.estimate, list(inference.setting.schemes), []
    rng = stream(inference.seed, "goodness of fit")
    if max(sample.failures[0] for sample in observations.timed) > MAX_FAILURES:
        timed = tuple(
            _thinned(each, rng) if each.units.any() else each for each in observations.timed
        )
        fit, schemes = (
            maximise(inference.model, encode(inference.model, timed)),
            list(map(infer, timed)),
        )
        notes.append(
            f"The fit is tested on a random part: about {MAX_FAILURES:,} failures a sample."
        )
    if max(scheme.rows for scheme in schemes) > MAX_ROWS:
        return {}, [
            f"The fit is not tested: resampling is limited to {MAX_ROWS:,} observations a sample."
        ]
    if np.isnan(observed := _distances(fit)).any():
        return {}, []
    resampled = np.concatenate(
        [_distances(each) for each in refits(fit, schemes, RESAMPLES, rng)], axis=1
    )
    p_values = (1 + (resampled >= observed - 1e-9).sum(axis=1)) / (
        1 + np.isfinite(resampled).sum(axis=1)
    )
    return {
        SIDES[side]: Check(float(d[0]), float(p))
        for side, d, p in zip(fit.model.sampled, observed, p_values, strict=True)
    }, notes


def _thinned(sample: Sample, rng: np.random.Generator) -> Sample:
    share = MAX_FAILURES / max(sample.failures[0], MAX_FAILURES)
    counts = (sample.failed[:, 0], sample.units[:, 0] - sample.failed[:, 0])
    failed, censored = (rng.binomial(count.astype(np.int64), share) for count in counts)
    lower, entry = (None if t is None else t[:, 0] for t in (sample.lower, sample.entry))
    return tabulate(sample.x[:, 0], failed, censored, lower, entry)


def tested_parameters(model: Model) -> tuple[str, ...]:
    """Those that are common, or else would be by default."""
    known = dict(model.variables[0].fixed), dict(model.variables[1].fixed)
    return model.common or Model.build(model.families, known=known).common


def common_shape_test(inference: Inference) -> Check | None:
    """Twice the gain in log-likelihood from separate parameters, against χ²."""
    model, fit = inference.model, inference.estimate
    if not (names := tested_parameters(model)):
        return None
    other = maximise(replace(model, common=() if model.common else names), inference.samples)
    statistic = 2 * abs(float((other.log_likelihood - fit.log_likelihood)[0]))
    return None if np.isnan(statistic) else Check(statistic, float(chdtrc(len(names), statistic)))


def _single_failure(inference: Inference) -> float:
    """The fitted chance that `known_orders` estimates without a model."""
    model = inference.model
    system = (
        replace(model.system, loads=1) if 0 in model.sampled else System(loads=model.system.loads)
    )
    return float(expit(-replace(model, system=system).logit(inference.estimate.distributions)[0]))


def model_warnings(
    observations: Observations,
    inference: Inference,
    fits: Mapping[str, Check],
    shape_test: Check | None,
) -> Iterator[str]:
    """The warnings that the data give about the model."""
    failures = {side: int(observations.timed[side].failures[0]) for side in observations.sampled}
    if few := [
        f"{observations.name(side)} has {counted(d, OBSERVED[side])}"
        for side, d in failures.items()
        if 0 < d < FEW
    ]:
        yield f"Few data: {' and '.join(few)}. The model can hardly be checked."
    for side, check in zip(observations.sampled, fits.values(), strict=False):
        if check.p_value <= SIGNIFICANT / len(fits):
            yield (
                f"Poor fit: {observations.name(side)} does not look "
                f"{inference.model.families[side].name} "
                f"(p = {check.p_value:.3f}), so R and its interval may be wrong."
            )
    if inference.model.common and shape_test and shape_test.p_value < SIGNIFICANT:
        names = " and ".join(inference.model.common)
        yield f"The data reject a common {names} (p = {shape_test.p_value:.2g}); try separate ones."

    if any(map(is_records, inference.samples)):  # they show only one tail
        return
    wins, losses = (float(chance[0]) for chance in known_orders(inference))
    if min(wins, losses) < 1e-14:
        order = "a strength below a stress" if losses < wins else "a stress below a strength"
        yield f"Extrapolation: the data never show {order}, so R rests on the model's tails."
    elif any(observations.known) and losses < MOSTLY_UNSEEN * _single_failure(inference) < wins:
        yield "Extrapolation: most of 1 - R lies beyond the data, so it rests on the model's tails."
    elif (hidden := 1 - wins - losses) > MUCH_HIDDEN:
        yield (
            f"Extrapolation: censoring hides which is larger in {hidden:.0%} of the pairs of "
            "stress and strength, so R rests on the model beyond the data."
        )
