"""What the figures of a fit show beyond its result: profiles, posteriors and all intervals."""

from typing import NamedTuple

import numpy as np

from stressrel.analysis.answers import Answers, requested
from stressrel.analysis.result import FitResult
from stressrel.inference.evidence import Evidence
from stressrel.inference.methods import Kind
from stressrel.inference.methods.profile import profile_limit
from stressrel.inference.prior import MATCHING
from stressrel.numerics import Array
from stressrel.numerics.special import ndtr

MAX_CELLS = 300_000  # rows times points of a profile
MAX_ROWS = 5000  # for the slow intervals that were not asked for


class Curve(NamedTuple):
    x: Array
    y: Array


def profile_of_r(evidence: Evidence) -> Curve:
    """z, and the log-likelihood below its maximum."""
    fit, rows = evidence.estimate, sum(len(sample.x) for sample in evidence.samples)
    half = np.linspace(0, 3, int(np.clip(MAX_CELLS // rows, 3, 16)))[1:]
    roots = np.concatenate([-half[::-1], half])
    z = profile_limit(fit.take(np.zeros(roots.size, dtype=int)), roots)
    return Curve(np.insert(z, half.size, fit.logit[0]), -(np.insert(roots, half.size, 0) ** 2) / 2)


def posterior_of_r(evidence: Evidence) -> Curve:
    """z, and the posterior probability below it."""
    posterior, probabilities = evidence.posterior(MATCHING), ndtr(np.linspace(-3.2, 3.2, 33))
    return Curve(np.array([posterior.quantile(float(p))[0] for p in probabilities]), probabilities)


def shape_curves(evidence: Evidence) -> list[tuple[Curve, Curve]]:
    """For each group: the profile and the posterior density of its shape, if that is unknown."""
    curves = []
    for marginal in evidence.marginals(MATCHING):
        optimum, group = marginal.optimum, marginal.group
        if group.known is None:
            nodes = (
                optimum.u
                + np.sqrt(np.minimum(optimum.variance, 1)) * np.linspace(-6, 3.5, 61)[:, None]
            )
            shapes = group.family.natural_shape(group.shape(nodes))[:, 0]
            evaluated = [marginal.evaluate(u) for u in nodes]
            profile = np.array([sum(part.value[0] for part in parts) for _, parts in evaluated])
            log_density = np.array([mass[0] for mass, _ in evaluated])
            density = np.exp(log_density - log_density.max()) / np.abs(np.gradient(shapes))
            density /= abs(np.trapezoid(density, shapes)) if marginal.proper[0] else np.nan
            curves.append((Curve(shapes, profile - np.nanmax(profile)), Curve(shapes, density)))
    return curves


def all_intervals(result: FitResult) -> dict[str, Array]:
    """The limits of z by every interval method that answers."""
    answers = Answers(result._evidence, result._prior)
    small = sum(len(sample.x) for sample in answers.evidence.samples) <= MAX_ROWS
    for method in requested(["all"]):
        if method.kind is Kind.INTERVAL and (small or method.name in result.intervals):
            answers.add(method)
    answers.values.pop("nonparametric_bounds", None)  # no confidence interval
    return answers.values
