"""Evidence for and against a fitted model, and the warnings that follow from it.

The test of fit takes the Kolmogorov-Smirnov distance between the fitted F and its estimate without
a model. Tables of that distance do not hold under censoring or with estimated parameters, so the
p-value is the share of parametric resamples, censored and fitted alike, that lie at least as far.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from stressrel.analysis.observations import Observations
from stressrel.analysis.result import Check
from stressrel.analysis.schemes import infer
from stressrel.data.empirical import is_records, survival, survival_at
from stressrel.data.sample import Sample, tabulate
from stressrel.distributions.family import Parametric
from stressrel.distributions.wrappers import truncated
from stressrel.inference.batch import Inference, stream
from stressrel.inference.bootstrap.resampling import refits
from stressrel.inference.engines import maximise
from stressrel.inference.estimate import Estimate
from stressrel.inference.selection import encode
from stressrel.methods.nonparametric import known_orders
from stressrel.model.estimands import Reliability
from stressrel.model.events import Event, System
from stressrel.model.model import Model
from stressrel.numerics import Array
from stressrel.numerics.special import chdtrc, expit
from stressrel.text import counted

RESAMPLES = 499
MAX_FAILURES, MAX_ROWS = 1000, 10_000  # of a sample that is resampled
FEW = 10  # failures
SIGNIFICANT = 0.05
MUCH_HIDDEN = 0.2  # of the pairs of a stress and a strength, whose order censoring hides
MOSTLY_UNSEEN = 0.25  # If the data show less than this share of the fitted 1 - R, it is a guess.
BEYOND_THE_DATA = (
    "Extrapolation: most of 1 - R lies beyond the data, so it rests on the model's tails."
)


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
    observations: Observations, inference: Inference
) -> tuple[dict[str, Check], list[str]]:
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
    resampled = np.concatenate(list(map(_distances, refits(fit, schemes, RESAMPLES, rng))), axis=1)
    as_far = (resampled >= observed - 1e-9).sum(axis=1)
    p_values = (1 + as_far) / (1 + np.isfinite(resampled).sum(axis=1))
    return {
        name: Check(float(distance[0]), float(p))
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


def common_shape_test(inference: Inference) -> Check | None:
    """Twice the gain in log-likelihood from separate parameters, against χ²."""
    model, fit = inference.model, inference.estimate
    if not (names := tested_parameters(model)):
        return None
    other = maximise(replace(model, common=() if model.common else names), inference.samples)
    statistic = 2 * abs(float((other.log_likelihood - fit.log_likelihood)[0]))
    freedom = len(names) * (len(model.variables) - 1)
    return None if np.isnan(statistic) else Check(statistic, float(chdtrc(freedom, statistic)))


def model_warnings(
    observations: Observations,
    inference: Inference,
    fits: Mapping[str, Check],
    shape_test: Check | None,
) -> Iterator[str]:
    """The warnings that the data give about the model."""
    model, reliability = inference.model, inference.setting.reliability
    few = []
    for index, name in enumerate(observations.names):
        if 0 < (count := observations.failures(index)) < FEW:
            is_load = reliability and reliability.direction(name) < 0
            noun = "observed value" if is_load else "failure"
            few.append(f"{observations.name(index)} has {counted(count, noun)}")
    if few:
        yield f"Few data: {' and '.join(few)}. The model can hardly be checked."
    for index, check in enumerate(fits.values()):
        if check.p_value <= SIGNIFICANT / len(fits):
            at_stake = "R and its interval" if reliability else "its percentiles and their bounds"
            yield (
                f"Poor fit: {observations.name(index)} does not look {model.families[index].name} "
                f"(p = {check.p_value:.3f}), so {at_stake} may be wrong."
            )
    if model.common and shape_test and shape_test.p_value < SIGNIFICANT:
        names = " and ".join(model.common)
        yield f"The data reject a common {names} (p = {shape_test.p_value:.2g}); try separate ones."

    # Record values show only one tail by design, so a warning of extrapolation would say nothing.
    if reliability is None or any(map(is_records, inference.samples)):
        return
    if system := reliability.event.system:
        yield from _extrapolation_of_pairs(inference, system, reliability.event.names)
    elif _failure_within_data(inference, reliability.event) < MOSTLY_UNSEEN * expit(-inference.mle):
        yield BEYOND_THE_DATA


def _extrapolation_of_pairs(
    inference: Inference, system: System, names: tuple[str, ...]
) -> Iterator[str]:
    """For a stress against a strength, whose pairs of values show R without a model."""
    holds, fails = (float(chance[0]) for chance in known_orders(inference))
    if min(holds, fails) < 1e-14:
        order = "a strength below a stress" if fails < holds else "a stress below a strength"
        yield f"Extrapolation: the data never show {order}, so R rests on the model's tails."
    elif inference.model.known and (
        fails < MOSTLY_UNSEEN * _failure_of_one_unit(inference, system, names) < holds
    ):
        yield BEYOND_THE_DATA
    elif (hidden := 1 - holds - fails) > MUCH_HIDDEN:
        yield (
            f"Extrapolation: censoring hides which is larger in {hidden:.0%} of the pairs of "
            "stress and strength, so R rests on the model beyond the data."
        )


def _failure_of_one_unit(inference: Inference, system: System, names: tuple[str, ...]) -> float:
    """The fitted chance of failure for one unit of the sampled side, against the known side."""
    stress_is_sampled = names[0] in inference.model.sampled
    single = replace(system, loads=1) if stress_is_sampled else System(loads=system.loads)
    return float(expit(-inference.estimate.value(Reliability.of(single.event(names)))[0]))


def _failure_within_data(inference: Inference, event: Event) -> float:
    """The fitted 1 - R, if no sampled variable could leave the range of its sample."""
    variables = inference.model.named(inference.estimate.distributions)
    for name, sample in zip(inference.model.sampled, inference.timed, strict=True):
        variables[name] = truncated(variables[name], sample.x.min(), sample.x.max())
    return float(expit(-event.logit(variables, rough=True)[0]))
