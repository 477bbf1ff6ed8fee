"""What the figures of a fit show beyond its result: profiles, posteriors and all intervals."""

from typing import NamedTuple

import numpy as np

from stressrel.analysis.answers import Answers, requested
from stressrel.analysis.effort import is_slow
from stressrel.analysis.result import Findings
from stressrel.data.empirical import survival, survival_at
from stressrel.data.sample import Sample
from stressrel.distributions.family import Distributions, Parametric
from stressrel.inference.batch import Inference
from stressrel.methods import Kind
from stressrel.methods.profile import profile_limit
from stressrel.methods.wald import normal_limits
from stressrel.model.estimands import ParameterValue, Quantity
from stressrel.model.priors import MATCHING
from stressrel.numerics import Array
from stressrel.numerics.special import ndtr

MAX_CELLS = 300_000  # The rows of the data times the points of a profile stay below this.
MAX_POINTS = 500  # of one sample in a figure
MAX_ROWS = 5000  # With more rows, or a slow R, only the result's own intervals are drawn.


class Curve(NamedTuple):
    x: Array
    y: Array


def profile_of(inference: Inference, quantity: Quantity) -> Curve:
    """The profile likelihood of a quantity: its values, and the log-likelihood less its maximum."""
    fit, rows = inference.estimate, sum(len(sample.x) for sample in inference.samples)
    half = np.linspace(0, 3, int(np.clip(MAX_CELLS // rows, 3, 16)))[1:]
    roots = np.concatenate([-half[::-1], half])  # signed roots of the likelihood-ratio statistic
    z = profile_limit(fit.take(np.zeros(roots.size, dtype=int)), roots, quantity)
    return Curve(
        np.insert(z, half.size, quantity(fit.distributions)[0]),
        -(np.insert(roots, half.size, 0) ** 2) / 2,
    )


def profile_of_r(inference: Inference) -> Curve:
    """The profile likelihood of logit R."""
    rough = is_slow(inference.setting.reliability)
    return profile_of(inference, inference.estimand.quantity(inference.model, rough=rough))


def posterior_of_r(inference: Inference) -> Curve:
    """logit R, and the posterior probability below it."""
    posterior = inference.posterior_of(inference.estimand)
    probabilities = ndtr(np.linspace(-3.2, 3.2, 33))
    return Curve(np.array([posterior.quantile(float(p))[0] for p in probabilities]), probabilities)


def parameter_curves(inference: Inference, index: int, name: str) -> tuple[Curve, Curve]:
    """A parameter's profile likelihood, and its posterior density by a kernel estimate."""
    axis = inference.model.families[index].parameter(name).axis

    def value(sampled: Distributions) -> Array:
        return sampled[index].values[name]

    inference = inference.about(ParameterValue.of(inference.model, index, name))
    profile, (draws,) = profile_of(inference, value), inference.draws_of(value, MATCHING)
    low, quarter, three_quarters, high = np.quantile(draws, [0.002, 0.25, 0.75, 0.998])
    x, bandwidth = np.linspace(low, high, 80), (three_quarters - quarter) / 8
    kernels = np.exp(-0.5 * ((x[:, None] - draws) / bandwidth) ** 2) / np.sqrt(2 * np.pi)
    density = kernels.mean(axis=1) / bandwidth * np.exp(-axis.log_stretch(x))
    return Curve(axis.decode(profile.x), profile.y), Curve(axis.decode(x), density)


def plotting_positions(sample: Sample, fitted: Parametric) -> Curve:
    """The points of a probability plot: each failure's x, and F there without a model.

    An exact failure is plotted halfway up its step in F, and one in an interval at the top.
    """
    after = survival(sample)
    middle = (after + np.concatenate([np.ones((1, 1)), after[:-1]])) / 2
    surviving = np.where(sample.exact > 0, middle, survival_at(sample, after, sample.x))[:, 0]
    if sample.entry is not None and (first := sample.entry.min(axis=0)) > -np.inf:
        surviving = surviving * np.exp(fitted.log_sf(first))  # The data say nothing before it.
    rows = np.flatnonzero((sample.failed[:, 0] > 0) & (surviving > 1e-8) & (surviving < 1))
    if rows.size > MAX_POINTS:  # The middle is thinned, and the tails keep their points.
        shares = np.sin(np.linspace(0, np.pi / 2, MAX_POINTS)) ** 2
        rows = rows[np.unique((shares * (rows.size - 1)).round().astype(int))]
    return Curve(sample.x[rows, 0], 1 - surviving[rows])


def quantile_band(inference: Inference, index: int, shares: Array) -> Array:
    """Wald limits for the quantiles at n probabilities, with the shape (2, n).

    They are in the user's units, and are symmetric on the family's axis.
    """
    fit, hazards = inference.estimate, -np.log1p(-shares)
    gradient = fit.gradient(lambda sampled: sampled[index].at_hazard(hazards))
    errors, fitted = np.linalg.norm(gradient, axis=0), fit.distributions[index]
    limits = fitted.at_hazard(hazards) + normal_limits(inference.options.level) * errors
    return fitted.family.axis.decode(limits)


def all_intervals(result: Findings) -> dict[str, Array]:
    """The limits of logit R by every interval method that answers."""
    answers = Answers(result._inference, result._prior)
    rows = sum(len(sample.x) for sample in answers.inference.samples)
    quick = rows <= MAX_ROWS and not is_slow(answers.inference.setting.reliability)
    reported = [*result.intervals, result.reliability and result.reliability.interval]
    for method in requested(["all"], averaging=bool(result._inference.average)):
        if method.kind is Kind.INTERVAL and (quick or method.name in reported):
            answers.add(method)
    answers.values.pop("nonparametric_bounds", None)  # It is no confidence interval.
    return answers.values
