"""Bayes estimates under several losses, and credible intervals.

Each estimate minimises the posterior mean of its loss. θ is the estimand, which is R unless another
is named. A posterior works with z, the estimand on its unbounded scale, so a mean of θ is taken of
`scale.decode(z)` and then encoded again.
"""

from functools import partial

import numpy as np

from stressrel.inference.batch import Inference
from stressrel.inference.engines import conjugate_priors
from stressrel.inference.posterior.base import Posterior
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.registry import Kind, method
from stressrel.model.priors import Prior
from stressrel.model.scales import LOGIT, Scale
from stressrel.numerics import Array
from stressrel.numerics.special import log_expit

IMPROPER = (
    "has no posterior here, or one that is too spread out; it needs a proper prior that is not "
    "too vague, and positive failures if the family has a threshold"
)
INFINITE = "the posterior, or the expectation that this loss needs, does not exist for these data"

bayesian = partial(method, bayesian=True, options=("draws",), failure=IMPROPER)


def _mean(posterior: Posterior, scale: Scale) -> Array:
    return scale.encode(posterior.expect(scale.decode))


@bayesian(Kind.ESTIMATE)
def bayes(inference: Inference, prior: Prior) -> Array:
    """The posterior mean, for squared error."""
    return _mean(inference.posterior(prior), inference.estimand.scale)


@bayesian(Kind.ESTIMATE)
def bayes_median(inference: Inference, prior: Prior) -> Array:
    """The posterior median, for absolute error."""
    return inference.posterior(prior).quantile(0.5)


@bayesian(Kind.ESTIMATE)
def bayes_mode(inference: Inference, prior: Prior) -> Array:
    """The posterior mode, for 0-1 loss."""
    return inference.posterior(prior).mode()


def _moment(posterior: Posterior, k: float, l: float) -> Array:
    """E[R^k (1 - R)^l]."""
    poles = (max(-k, 0), max(-l, 0))
    return posterior.expect(lambda z: np.exp((k + l) * log_expit(z) - l * z), poles)


@bayesian(
    Kind.ESTIMATE, options=("draws", "weights"), failure=INFINITE, needs_estimand=needs.probability
)
def bayes_weighted(inference: Inference, prior: Prior) -> Array:
    """E[R^(k+1) (1 - R)^l] / E[R^k (1 - R)^l], for squared error weighted by R^k (1 - R)^l."""
    posterior, (k, l) = inference.posterior(prior), inference.options.weights
    return LOGIT.encode(_moment(posterior, k + 1, l) / _moment(posterior, k, l))


def _power_mean(posterior: Posterior, scale: Scale, q: float) -> Array:
    """E[θ^-q]^(-1/q), with θ measured in its median so that no power overflows."""
    centre = scale.log(posterior.quantile(0.5))
    mean = posterior.expect(lambda z: np.exp(-q * (scale.log(z) - centre)), poles=(max(q, 0), 0))
    return scale.encode(np.exp(centre - np.log(mean) / q))


@bayesian(Kind.ESTIMATE, failure=INFINITE, needs_estimand=needs.positive)
def bayes_stein(inference: Inference, prior: Prior) -> Array:
    """1 / E[1/θ], for Stein's loss. For a probability R its odds are 1 / E[(1 - R)/R]."""
    posterior, scale = inference.posterior(prior), inference.estimand.scale
    if scale != LOGIT:
        return _power_mean(posterior, scale, 1)
    return np.log(1 / posterior.expect(lambda z: np.exp(-z), poles=(1, 0)))


@bayesian(
    Kind.ESTIMATE,
    options=("draws", "entropy"),
    failure=INFINITE,
    needs_estimand=needs.positive,
    quick=False,
)
def bayes_entropy(inference: Inference, prior: Prior) -> Array:
    """E[θ^-q]^(-1/q), for the general entropy loss (θ̂/θ)^q - q·log(θ̂/θ) - 1."""
    scale, q = inference.estimand.scale, inference.options.entropy
    return _power_mean(inference.posterior(prior), scale, q)


@bayesian(Kind.ESTIMATE, options=("draws", "linex"))
def bayes_linex(inference: Inference, prior: Prior) -> Array:
    """-log E[exp(-cθ)] / c, for the loss exp(c·error) - c·error - 1."""
    c, scale = inference.options.linex, inference.estimand.scale
    posterior = inference.posterior(prior)
    # Measuring θ from its median keeps exp from overflowing or vanishing.
    centre = scale.decode(posterior.quantile(0.5))
    excess = posterior.expect(lambda z: np.expm1(-c * (scale.decode(z) - centre)))
    return np.where(np.isfinite(excess), scale.encode(centre - np.log1p(excess) / c), np.nan)


@bayesian(Kind.SPREAD)
def bayes_sd(inference: Inference, prior: Prior) -> Array:
    """The posterior standard deviation."""
    posterior = inference.posterior(prior)
    value = partial(inference.estimand.scale.offset_value, near=posterior.quantile(0.5))
    mean = posterior.expect(value)
    return np.sqrt(posterior.expect(lambda z: (value(z) - mean) ** 2))


@bayesian(Kind.INTERVAL)
def credible(inference: Inference, prior: Prior) -> Array:
    """The equal-tailed posterior interval."""
    return inference.posterior(prior).equal_tails(inference.options.level)


@bayesian(Kind.INTERVAL)
def hpd(inference: Inference, prior: Prior) -> Array:
    """The shortest posterior interval."""
    return inference.posterior(prior).shortest(inference.options.level)


GIBBS = (needs.rates, needs.right_censored, needs.own_intercepts)


def _gammas(setting: Setting, prior: Prior) -> str | None:
    """Gibbs sampling draws each rate from a gamma, so the priors must be conjugate."""
    model = setting.model
    priors = prior.of(model.variables, model.common)
    if all(conjugate_priors(model.families[i], priors[i]) for i in model.estimated):
        return None
    return "needs gamma priors on the rates and the shape"


@bayesian(Kind.ESTIMATE, *GIBBS, needs_prior=_gammas, quick=False)
def gibbs(inference: Inference, prior: Prior) -> Array:
    """The posterior mean by Metropolis within Gibbs."""
    return _mean(inference.chains(prior), inference.estimand.scale)


@bayesian(Kind.INTERVAL, *GIBBS, needs_prior=_gammas, quick=False)
def gibbs_credible(inference: Inference, prior: Prior) -> Array:
    """The equal-tailed interval, from the same chains as `gibbs`."""
    return inference.chains(prior).equal_tails(inference.options.level)
