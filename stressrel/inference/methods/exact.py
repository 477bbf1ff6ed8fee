"""Exact results for a known shape and fixed failures, where 2 · rate · W is χ² on 2d degrees."""

import numpy as np

from stressrel.inference.evidence import Evidence, Setting
from stressrel.inference.methods import needs
from stressrel.inference.methods.registry import Kind, method
from stressrel.inference.posterior.mixture import Mixture
from stressrel.model.model import Model
from stressrel.numerics import Array
from stressrel.numerics.special import logit_beta_quantile

EXACT = (needs.rates, needs.known_shape, needs.fixed_failures)


def gap_limits(failures: tuple[Array, Array], level: float) -> Array:
    """The log quantiles of F(2·d1, 2·d2): how far the true gap may lie from the fitted one."""
    tails = np.array([[1 - level], [1 + level]]) / 2
    return logit_beta_quantile(tails, *failures) + np.log(failures[1] / failures[0])


def _fitted(evidence: Evidence) -> tuple[Array, tuple[Array, Array]]:
    stress, strength = evidence.estimate.distributions
    first, second = (sample.failures[:1] for sample in evidence.samples)
    return stress.level - strength.level, (first, second)


@method(Kind.INTERVAL, *EXACT)
def exact(evidence: Evidence) -> Array:
    """The odds of R̂ times quantiles of F(2·d1, 2·d2)."""
    gap, failures = _fitted(evidence)
    return evidence.model.link(gap + gap_limits(failures, evidence.options.level))


@method(Kind.ESTIMATE, *EXACT, needs.two_failures, needs.one_component)
def umvue(evidence: Evidence) -> Array:
    """P(W1·B1 < W2·B2) with Bi ~ Beta(1, di - 1), integrated over the side with the smaller W.

    That side's B is 1 - exp(-e^w / (d - 1)) for a standard extreme value w.
    """
    gap, (d1, d2) = _fitted(evidence)
    log_ratio = gap + np.log(d2 / d1)  # log(W2 / W1)
    inner, outer = np.where(log_ratio < 0, d2, d1) - 1, np.where(log_ratio < 0, d1, d2) - 1
    w = np.arange(-36, 4, 0.25)[:, None]
    weights = np.exp(w - np.exp(w))
    log_beyond = outer * np.log1p(np.exp(-np.abs(log_ratio)) * np.expm1(-np.exp(w) / inner))
    within, beyond = (
        (weights * p).sum(axis=0) for p in (-np.expm1(log_beyond), np.exp(log_beyond))
    )
    return np.where(log_ratio < 0, 1, -1) * np.log(within / beyond)


def mle_law(model: Model, gap: float, failures: tuple[int, int]) -> Mixture:
    """The fitted gap is the true one plus log F(2·d2, 2·d1)."""
    d1, d2 = (np.array([float(count)]) for count in failures)
    return Mixture(model, d2, d1, shifts=gap + np.log(d1 / d2)[None], weights=np.ones((1, 1)))


def has_exact_theory(setting: Setting) -> bool:
    return not any(need(setting) for need in EXACT)
