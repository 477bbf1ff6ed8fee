"""Bayes estimates under six losses, and credible intervals."""

from functools import partial

import numpy as np

from stressrel.inference.evidence import Evidence
from stressrel.inference.methods import needs
from stressrel.inference.methods.registry import Kind, method
from stressrel.inference.posterior.base import Posterior
from stressrel.inference.posterior.marginal import log_posterior_rate
from stressrel.inference.prior import Prior
from stressrel.numerics import Array
from stressrel.numerics.roots import differences
from stressrel.numerics.special import expit, log_expit, logit

IMPROPER = "has no posterior here; it needs a proper prior and, for a location, positive failures"
INFINITE = "the posterior, or the expectation that this loss needs, does not exist for these data"

bayesian = partial(method, bayesian=True, options=("draws",), failure=IMPROPER)


def _logit_of_mean(mean: Array) -> Array:
    return logit(np.clip(mean, 0, 1))  # quadrature may pass 1 by a rounding error


@bayesian(Kind.ESTIMATE)
def bayes(evidence: Evidence, prior: Prior) -> Array:
    """The posterior mean, for squared error."""
    return _logit_of_mean(evidence.posterior(prior).expect(expit))


@bayesian(Kind.ESTIMATE)
def bayes_median(evidence: Evidence, prior: Prior) -> Array:
    """The posterior median, for absolute error."""
    return evidence.posterior(prior).quantile(0.5)


@bayesian(Kind.ESTIMATE)
def bayes_mode(evidence: Evidence, prior: Prior) -> Array:
    """The posterior mode, for 0-1 loss."""
    return evidence.posterior(prior).mode()


def _moment(posterior: Posterior, k: float, l: float) -> Array:
    """E[R^k (1 - R)^l]."""
    poles = (max(-k, 0), max(-l, 0))
    return posterior.expect(lambda z: np.exp((k + l) * log_expit(z) - l * z), poles)


@bayesian(Kind.ESTIMATE, options=("draws", "weights"), failure=INFINITE)
def bayes_weighted(evidence: Evidence, prior: Prior) -> Array:
    """E[R^(k+1) (1 - R)^l] / E[R^k (1 - R)^l], for squared error weighted by R^k (1 - R)^l."""
    posterior, (k, l) = evidence.posterior(prior), evidence.options.weights
    return _logit_of_mean(_moment(posterior, k + 1, l) / _moment(posterior, k, l))


@bayesian(Kind.ESTIMATE, failure=INFINITE)
def bayes_stein(evidence: Evidence, prior: Prior) -> Array:
    """1 / E[1/R], for Stein's loss. Its odds are 1 / E[(1 - R)/R]."""
    return np.log(1 / evidence.posterior(prior).expect(lambda z: np.exp(-z), poles=(1, 0)))


@bayesian(Kind.ESTIMATE, options=("draws", "linex"))
def bayes_linex(evidence: Evidence, prior: Prior) -> Array:
    """-log E[exp(-cR)] / c, for the loss exp(c·error) - c·error - 1."""
    c, posterior = evidence.options.linex, evidence.posterior(prior)
    if abs(c) > 1:
        return _logit_of_mean(-np.log(posterior.expect(lambda z: np.exp(-c * expit(z)))) / c)
    return _logit_of_mean(-np.log1p(posterior.expect(lambda z: np.expm1(-c * expit(z)))) / c)


@bayesian(Kind.SPREAD)
def bayes_sd(evidence: Evidence, prior: Prior) -> Array:
    """The posterior standard deviation, from whichever of R and 1 - R is smaller."""
    posterior = evidence.posterior(prior)
    sign = np.where(posterior.quantile(0.5) > 0, -1, 1)
    mean = posterior.expect(lambda z: expit(sign * z))
    return np.sqrt(posterior.expect(lambda z: (expit(sign * z) - mean) ** 2))


@bayesian(Kind.INTERVAL)
def credible(evidence: Evidence, prior: Prior) -> Array:
    """The equal-tailed posterior interval."""
    return evidence.posterior(prior).equal_tails(evidence.options.level)


@bayesian(Kind.INTERVAL)
def hpd(evidence: Evidence, prior: Prior) -> Array:
    """The shortest posterior interval."""
    return evidence.posterior(prior).shortest(evidence.options.level)


@bayesian(Kind.ESTIMATE, needs.rates, quick=False)
def gibbs(evidence: Evidence, prior: Prior) -> Array:
    """The posterior mean by Metropolis within Gibbs."""
    return _logit_of_mean(evidence.chains(prior).expect(expit))


@bayesian(Kind.INTERVAL, needs.rates, quick=False)
def gibbs_credible(evidence: Evidence, prior: Prior) -> Array:
    """The equal-tailed interval of the same chains."""
    return evidence.chains(prior).equal_tails(evidence.options.level)


@bayesian(
    Kind.ESTIMATE,
    needs.rates,
    needs.known_shape,
    options=(),
    failure="needs failures + prior shape > 1 in each sample",
)
def lindley(evidence: Evidence, prior: Prior) -> Array:
    """Lindley's approximation to the posterior mean, with A = d + a - 1.

    In general r + r'(1/A1 - 1/A2)/2 + r''(1/A1 + 1/A2)/2 at the modal rates A/(W + b), the
    derivatives being in the gap. For one component that is r + r(1 - r)((1 - r)/A1 - r/A2).
    """
    inverse, levels = [], []
    for optimum, gamma in zip(evidence.estimate.optima, prior.rates, strict=True):
        (section,) = optimum.group.sections(optimum.u)
        count = section.precision + gamma[0] - 1
        inverse.append(np.where(count > 0, 1 / count, np.nan))
        levels.append(-np.log(inverse[-1]) - log_posterior_rate(section, gamma))
    below, r, above = (
        expit(evidence.model.link(levels[0] - levels[1] + h)) for h in (-1e-3, 0, 1e-3)
    )
    first, second = differences(below, r, above, 1e-3)
    return _logit_of_mean(r + ((first + second) * inverse[0] + (second - first) * inverse[1]) / 2)
