"""Exact results for a known shape and a fixed number of failures.

For a sample with d failures and the exposure W, 2 · rate · W is χ² on 2d degrees of freedom. So the
true ratio of two rates is the fitted ratio times F(2·d1, 2·d2). R depends only on the log of that
ratio, the gap. The results are those of Saraçoğlu, Kinaci and Kundu, "On Estimation of R = P(Y < X)
for Exponential Distribution under Progressive Type-II Censoring".

A family F = G^a is the mirror image, in which the two samples change places. If only one side is
estimated, `inference.exact.one_rate` has the theory.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from stressrel.distributions.family import Distributions
from stressrel.inference.batch import Inference
from stressrel.inference.exact.one_rate import WEIGHTS, OneRate
from stressrel.inference.posterior.mixture import Mixture
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.registry import Kind, method
from stressrel.model.gap import GapFormula, gap
from stressrel.numerics import Array
from stressrel.numerics.special import logit_beta_quantile

EXACT = (
    needs.two_sides,
    needs.rates_or_powers,
    needs.known_shape,
    needs.own_intercepts,
    needs.fixed_failures,
)

Count = TypeVar("Count")


def gap_formula(setting: Setting) -> GapFormula:
    """R from the gap, in a setting that a method's needs have shown to have one."""
    formula = setting.reliability and setting.reliability.by_gap(setting.model)
    assert formula
    return formula


def _mirrored(formula: GapFormula, failures: tuple[Count, Count]) -> tuple[Count, Count]:
    """The two numbers of failures, swapped for a family F = G^a."""
    return failures[::-1] if formula.family.reversed_hazards else failures


def gap_limits(formula: GapFormula, failures: tuple[Array, Array], level: float) -> Array:
    """How far the true gap may lie from the fitted one: two log quantiles of F(2·d1, 2·d2)."""
    tails = np.array([[1 - level], [1 + level]]) / 2
    d1, d2 = _mirrored(formula, failures)
    return logit_beta_quantile(tails, d1, d2) + np.log(d2 / d1)


def shared_failures(inference: Inference) -> tuple[Array, Array]:
    """d1 and d2, each with the shape (1,), since the schemes fix them for all data sets."""
    first, second = (sample.failures[:1] for sample in inference.samples)
    return first, second


def one_rate(setting: Setting, sampled: Distributions) -> OneRate | None:
    """The theory for a single unknown rate, or None if both sides are estimated."""
    scheme, *other = needs.schemes(setting)
    if other or not setting.reliability:
        return None
    return OneRate(setting.model, setting.reliability, sampled, scheme.rows)


@method(Kind.INTERVAL, *EXACT, needs_estimand=needs.reliability)
def exact(inference: Inference) -> Array:
    """The exact interval. For one component, its odds are R̂'s times quantiles of F(2·d1, 2·d2)."""
    if theory := one_rate(inference.setting, inference.estimate.distributions):
        return theory.limits(inference.options.level)
    formula = gap_formula(inference.setting)
    margins = gap_limits(formula, shared_failures(inference), inference.options.level)
    return formula.logit(gap(inference.estimate.distributions) + margins)


@method(
    Kind.ESTIMATE, *EXACT, needs.two_failures, needs.one_component, needs_estimand=needs.reliability
)
def umvue(inference: Inference) -> Array:
    """The unbiased estimate of R with the least variance.

    It is P(W1·B1 < W2·B2), with Bi ~ Beta(1, di - 1). The usual alternating sum for it loses all
    its digits in large samples, so it is integrated over the B of the sample with the smaller W.
    That B is 1 - exp(-e^w / (d - 1)) for a standard extreme value w.
    """
    if theory := one_rate(inference.setting, inference.estimate.distributions):
        return theory.unbiased()
    d1, d2 = _mirrored(gap_formula(inference.setting), shared_failures(inference))
    log_ratio = gap(inference.estimate.distributions) + np.log(d2 / d1)  # log(W2 / W1)
    inner, outer = np.where(log_ratio < 0, d2, d1) - 1, np.where(log_ratio < 0, d1, d2) - 1
    w = np.arange(-36, 4, 0.25)[:, None]
    weights = np.exp(w - np.exp(w))
    log_beyond = outer * np.log1p(np.exp(-np.abs(log_ratio)) * np.expm1(-np.exp(w) / inner))
    within, beyond = (
        (weights * p).sum(axis=0) for p in (-np.expm1(log_beyond), np.exp(log_beyond))
    )
    return np.where(log_ratio < 0, 1, -1) * np.log(within / beyond)


def mle_distribution(formula: GapFormula, true_gap: float, failures: tuple[int, int]) -> Mixture:
    """The sampling distribution of the MLE: the fitted gap is the true one + log F(2·d2, 2·d1)."""
    d1, d2 = (np.array([float(count)]) for count in _mirrored(formula, failures))
    return Mixture(
        formula, d2, d1, shifts=true_gap + np.log(d1 / d2)[None], weights=np.ones((1, 1))
    )


def mle_mean(setting: Setting, truth: Distributions, function: Callable[[Array], Array]) -> float:
    """The exact mean of a function of the MLE of z, over repeated samples."""
    if theory := one_rate(setting, truth):
        return float((WEIGHTS * function(theory.fitted_logits())).sum())
    failures = setting.schemes[0].rows, setting.schemes[1].rows
    distribution = mle_distribution(gap_formula(setting), float(gap(truth)[0]), failures)
    return float(distribution.expect(function)[0])


def has_exact_theory(setting: Setting) -> bool:
    return not any(need(setting) for need in EXACT)
